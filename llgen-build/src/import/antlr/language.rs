//! The texts that a lexer rule matches, as automata.

use super::model::{Expr, Rule};
use super::pattern;
use crate::import::regular::{Budget, Count, Cutoff, Dfa, END, Ranges, Regex, ordered};
use regex_syntax::hir::{Class, HirKind};
use std::collections::HashMap;

/// How often a rule is written out inside itself.
const UNROLLED: usize = 2;
/// How many rules deep names are followed.
const DEEPEST: usize = 40;
/// The most sets in a pattern that is made from an automaton.
const LARGEST_PATTERN: usize = 500;

pub struct Languages {
    bodies: HashMap<String, Expr>,
    pub budget: Budget,
}

/// What some alternatives of a rule match.
pub struct Matches {
    /// By alternative: the texts for which it is the one that counts. None is empty.
    pub texts: Vec<Dfa>,
    /// False if a rule stands inside itself, so that deeper texts are missing.
    pub is_complete: bool,
}

struct Walk<'a> {
    /// The rules that are being written out.
    path: Vec<&'a str>,
    is_complete: bool,
}

fn characters(set: &Expr) -> Option<Ranges> {
    match regex_syntax::parse(&pattern::regex(set, 0)).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => {
            let listed: Ranges =
                class.iter().map(|it| (it.start().into(), it.end().into())).collect();
            Some(listed.intersection(&Ranges::characters()))
        }
        HirKind::Literal(literal) => Some(Ranges::of(str::from_utf8(&literal.0).ok()?.chars())),
        _ => Some(Ranges::default()),
    }
}

impl Languages {
    pub fn new(rules: &[Rule]) -> Self {
        let bodies = rules.iter().map(|rule| (rule.name.clone(), rule.body())).collect();
        Self { bodies, budget: Budget::default() }
    }

    /// Whether `expr`, or a rule that it uses, has `EOF`.
    pub fn reads_end(&self, expr: &Expr) -> bool {
        let mut seen = std::collections::HashSet::new();
        let mut work = vec![expr];
        while let Some(expr) = work.pop() {
            match expr {
                Expr::End => return true,
                Expr::Exact(regex) if regex.symbols().contains(END) => return true,
                Expr::Name(name, _) if seen.insert(name) => work.extend(self.bodies.get(name)),
                _ => work.extend(expr.parts()),
            }
        }
        false
    }

    /// Whether `expr` matches the empty text anywhere, and not just at the end. In doubt it does.
    pub fn matches_empty(&self, expr: &Expr) -> bool {
        let mut walk = Walk { path: Vec::new(), is_complete: true };
        self.regex(expr, &mut walk).is_none_or(|regex| regex.is_nullable())
    }

    /// With its choices in their order, which the constructors of [`Regex`] would not keep.
    fn regex<'a>(&'a self, expr: &'a Expr, walk: &mut Walk<'a>) -> Option<Regex> {
        self.budget.spend(100)?;
        let text = |text: &str, set: fn(char) -> Ranges| {
            Regex::Sequence(text.chars().map(set).map(Regex::Set).collect())
        };
        let mut parts = Vec::new();
        for part in expr.parts() {
            parts.push(self.regex(part, walk)?);
        }
        Some(match expr {
            Expr::Name(name, _)
                if walk.path.iter().filter(|it| *it == name).count() == UNROLLED =>
            {
                walk.is_complete = false;
                Regex::Set(Ranges::default())
            }
            Expr::Name(..) if walk.path.len() > DEEPEST => return None,
            Expr::Name(name, _) => {
                walk.path.push(name);
                let regex = self.regex(self.bodies.get(name)?, walk)?;
                walk.path.pop();
                regex
            }
            Expr::Literal(literal) => text(literal, Ranges::one),
            Expr::AnyCase(literal) => text(literal, Ranges::any_ascii_case),
            Expr::Set(..) | Expr::Any => Regex::Set(characters(expr)?),
            Expr::End => Regex::Set(Ranges::one(END)),
            Expr::Exact(regex) => regex.clone(),
            Expr::Choice(_) => Regex::Choice(parts),
            Expr::Repeat(_, suffix) => {
                let count = suffix.chars().next().and_then(Count::of_sign)?;
                let repeat = if suffix.len() > 1 { Regex::Lazy } else { Regex::Repeat };
                repeat(Box::new(parts.pop()?), count)
            }
            _ => Regex::Sequence(parts),
        })
    }

    /// `None` if the automaton is too large.
    pub fn matches(&self, alternatives: &[Expr], cutoff: Cutoff) -> Option<Matches> {
        let mut walk = Walk { path: Vec::new(), is_complete: true };
        let regexes: Option<Vec<_>> =
            alternatives.iter().map(|it| self.regex(it, &mut walk)).collect();
        let graph = ordered(&regexes?, cutoff, &self.budget)?;
        let nothing = Regex::Set(Ranges::one(END)).repeat(Count::OPTIONAL).dfa(&self.budget)?;
        let texts = |index| {
            let all = graph.language(&self.budget, |subset| subset.accepted == Some(index))?;
            all.without(&nothing, &self.budget)
        };
        let texts = (0..alternatives.len()).map(texts).collect::<Option<_>>()?;
        Some(Matches { texts, is_complete: walk.is_complete })
    }
}

/// An expression with no lazy repetition for just `texts`, unless it would be too long.
pub fn exactly(texts: &Dfa) -> Option<Expr> {
    if texts.is_empty() {
        return Some(Expr::Set(Vec::new(), false));
    }
    texts.regex(LARGEST_PATTERN).map(Expr::Exact)
}
