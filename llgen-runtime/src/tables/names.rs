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

/// What messages say of a value where it is used.
#[derive(Debug)]
pub struct CheckInfo<'a> {
    /// For text that does not fit, as in "duty must be from 0 to 100".
    pub demand: &'a str,
    /// For another token in its place.
    pub hint: &'a str,
    /// Otherwise a message says so of text that has one.
    pub allows_fraction: bool,
}

/// A rule's name in messages, its hint, and its First set if that can sum up an expected set.
#[derive(Debug)]
pub struct RuleInfo<'a>(pub &'a str, pub &'a str, pub &'a [u16]);

impl Names<'_> {
    pub(crate) fn token(&self, token: u16) -> &str {
        self.tokens.get(usize::from(token)).copied().unwrap_or_default()
    }

    pub(crate) fn literal(&self, token: u16) -> Option<&str> {
        // `strip_prefix` would link a panic.
        let name = self.token(token);
        let [b'`', text @ .., b'`'] = name.as_bytes() else { return None };
        name.get(1..1 + text.len())
    }
}
