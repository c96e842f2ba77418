//! The names of a grammar's tokens and rules.

/// A message counts expected tokens beyond so many, and does not name them.
pub const MOST_NAMED: usize = 10;

/// What only messages and trees need.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct Names<'a> {
    /// As messages show them; a literal is in backticks.
    pub tokens: &'a [&'a str],
    pub rules: &'a [RuleInfo<'a>],
    /// The tokens that a long list sums up as "an operator".
    pub operators: &'a [u16],
    /// The rule as written that each rule of the tables came from.
    pub origins: &'a [u16],
    /// The rule of each production.
    pub owners: &'a [u16],
    pub checks: &'a [CheckInfo<'a>],
}

/// What a check demands, as in "duty must be from 0 to 100"; and whether it allows no fraction.
#[derive(Debug)]
pub struct CheckInfo<'a>(pub &'a str, pub bool);

/// A rule's name in messages, its hint, and its First set if that can sum up an expected set.
#[derive(Debug)]
pub struct RuleInfo<'a>(pub &'a str, pub &'a str, pub &'a [u16]);

impl Names<'_> {
    pub(crate) fn token(&self, token: u16) -> &str {
        self.tokens.get(usize::from(token)).copied().unwrap_or_default()
    }

    pub(crate) fn literal(&self, token: u16) -> Option<&str> {
        self.token(token).strip_prefix('`')?.strip_suffix('`')
    }
}
