//! Stage 1: reads the TOML. Names are not looked up yet.

pub mod conversion;
mod declare;
pub mod format;
mod macros;
mod merge;
pub mod notation;
mod read;
mod slips;
pub mod source;
mod table;
mod text;
mod tokens;
pub mod values;

pub use format::{Assoc, Highlight, Length, Outline, Recovery, ValueType};
pub use read::{read, read_source};
pub use text::Text;

use crate::diagnostic::Span;
use conversion::Conversion;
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
    pub is_contextual: bool,
    pub has_ast: bool,
    /// `start` is set.
    pub names_start: bool,
    /// Where the spec's own text ends, and that of the included ones begins.
    pub own_length: usize,
}

impl Settings {
    /// Whether `span` is in an included spec.
    pub fn is_included(&self, span: &Span) -> bool {
        span.start > self.own_length
    }
}

#[derive(Clone, Debug, Default)]
pub enum Pattern {
    Regex(Text),
    Literal(String),
    #[default]
    External,
    /// The layout makes the token.
    Layout,
}

/// Where a token ends.
#[derive(Clone, Debug, Default)]
pub enum Ending {
    #[default]
    Pattern,
    Scanner,
    /// After these pieces, with the pattern's first group between them; and whether it nests.
    Until(Vec<String>, bool),
    /// After a line of just these pieces, joined in the same way; and whether it may be indented.
    Line(Vec<String>, bool),
    Length(Length),
}

/// Where a token competes, by what has come before it.
#[derive(Clone, Debug, Default)]
pub struct Position {
    pub after: Vec<Text>,
    pub not_after: Vec<Text>,
    pub is_line_start: bool,
    pub is_fallback: bool,
}

impl Position {
    pub fn names_tokens(&self) -> bool {
        !self.after.is_empty() || !self.not_after.is_empty()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Token {
    pub name: Text,
    pub pattern: Pattern,
    /// No rule can name it: it is a skip, or has `as` or `more`.
    pub is_skipped: bool,
    pub shown: Option<String>,
    pub ignore_case: Option<bool>,
    pub modes: Vec<Text>,
    /// So many modes are left after it, and then these are entered.
    pub pops: u8,
    pub pushes: Vec<Text>,
    pub ending: Ending,
    pub not_before: Option<Text>,
    pub before: Option<Text>,
    pub position: Position,
    pub seen_as: Option<Text>,
    pub is_more: bool,
    pub reject: bool,
    pub highlight: Option<Highlight>,
    /// It is the skip that a layout declares.
    pub is_line_break: bool,
}

impl Token {
    pub fn new(name: Text, pattern: Pattern, is_skipped: bool) -> Self {
        Self { name, pattern, is_skipped, ..Self::default() }
    }

    pub fn has_scanner(&self) -> bool {
        matches!(self.ending, Ending::Scanner)
    }

    /// Whether it matches only in some surroundings, and otherwise leaves its text to the next best.
    pub fn has_context(&self) -> bool {
        let Position { is_line_start, is_fallback, .. } = self.position;
        self.before.is_some() || self.position.names_tokens() || is_line_start || is_fallback
    }

    pub fn changes_modes(&self) -> bool {
        self.pops > 0 || !self.pushes.is_empty()
    }

    /// Whether its match is dropped.
    pub fn is_skip(&self) -> bool {
        self.is_skipped && self.seen_as.is_none() && !self.is_more
    }
}

#[derive(Clone, Debug)]
pub struct Layout {
    pub brackets: Vec<[Text; 2]>,
    pub tab: u16,
    pub indents: bool,
}

pub struct Alternative {
    pub name: Option<String>,
    pub syntax: Syntax,
    pub precedence: Option<(i64, Assoc)>,
    pub greedy: bool,
    pub predicate: Option<Text>,
    pub outline: Option<Outline>,
    pub help: Option<String>,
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
    pub sync_before: Vec<Text>,
    pub tokens: Vec<Token>,
    pub values: Vec<Conversion>,
    pub patterns: Vec<(Text, Text)>,
    pub layout: Option<Layout>,
    pub word: Option<Text>,
    pub rules: Vec<Rule>,
    pub hints: Vec<Hint>,
}
