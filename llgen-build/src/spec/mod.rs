//! Stage 1: reads the TOML. Names are not looked up yet.

pub mod format;
mod macros;
pub mod notation;
mod read;
mod slips;
mod table;
mod text;
pub mod values;

pub use format::{Assoc, Recovery};
pub use read::read;
pub use text::Text;

use crate::diagnostic::Span;
use notation::Syntax;

#[derive(Clone, Debug)]
pub struct Settings {
    pub name: Option<Text>,
    pub recovery: Recovery,
    /// Where `recovery` is set.
    pub recovery_span: Span,
    pub lookahead: usize,
    /// `conflicts = "first"`.
    pub takes_first: bool,
    pub rewrite: bool,
    pub ignore_case: bool,
    pub is_bytes: bool,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Regex(Text),
    Literal(String),
    External,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub name: Text,
    pub pattern: Pattern,
    pub is_skipped: bool,
    pub shown: Option<String>,
    pub ignore_case: Option<bool>,
    pub modes: Vec<Text>,
    pub push: Option<Text>,
    pub pop: bool,
    pub scanner: bool,
    pub reject: bool,
}

impl Token {
    pub fn new(name: Text, pattern: Pattern, is_skipped: bool) -> Self {
        let modes = Vec::new();
        Self {
            name,
            pattern,
            is_skipped,
            shown: None,
            ignore_case: None,
            modes,
            push: None,
            pop: false,
            scanner: false,
            reject: false,
        }
    }
}

pub struct Alternative {
    pub name: Option<String>,
    pub syntax: Syntax,
    pub precedence: Option<(i64, Assoc)>,
    pub greedy: bool,
    pub predicate: Option<Text>,
}

pub struct Rule {
    pub name: Text,
    pub alternatives: Vec<Alternative>,
    /// An alternative could not be read.
    pub is_broken: bool,
}

pub struct Hint {
    pub rule: Text,
    pub name: Option<String>,
    pub message: Option<String>,
}

pub struct Spec {
    pub settings: Settings,
    pub starts: Vec<Text>,
    pub backtrack: Vec<Text>,
    pub soft_keywords: Vec<Text>,
    pub sync: Vec<Text>,
    pub tokens: Vec<Token>,
    pub rules: Vec<Rule>,
    pub hints: Vec<Hint>,
}
