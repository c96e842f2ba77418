//! Stage 2: the grammar as written, with its names looked up and checked.

mod any_order;
mod checks;
mod facts;
pub mod fields;
mod modes;
mod operands;
mod resolve;

pub use any_order::Member;
pub use checks::check_recursion;
pub use facts::Facts;
pub use resolve::resolve;

use crate::diagnostic::Span;
use crate::set::Set;
use crate::spec::conversion::Conversion;
pub use crate::spec::notation::{Repeat, Skipped};
use crate::spec::{self, Assoc, Pattern, Settings};

pub const END: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Token(usize),
    Rule(usize),
}

/// An index into [`Grammar::parts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PartId(pub usize);

#[derive(Clone, Debug)]
pub enum Shape {
    Symbol(Symbol, Option<String>),
    Sequence(Vec<PartId>),
    Choice(Vec<PartId>),
    AnyOrder(Vec<PartId>),
    Repeat(Repeat, PartId),
}

/// A piece of a production.
#[derive(Clone, Debug)]
pub struct Part {
    pub shape: Shape,
    pub span: Span,
    pub production: usize,
    pub detail: Detail,
}

/// What sets a part apart from others of its shape.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Detail {
    #[default]
    Plain,
    /// A repetition that stops before it goes on.
    Lazy,
    /// `rule^N`: an index into [`Grammar::bounds`].
    Bounded(usize),
    /// A use of the production's own rule that can end it, so that its `prec` binds it.
    Operand,
    /// A choice of tokens that was written as this.
    Wildcard(String),
    /// A token whose text has to fit a value: an index into [`Grammar::checks`].
    Checked(usize),
    Assertion(Assertion),
}

/// A use of a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    /// An index into [`Grammar::values`].
    pub value: usize,
    /// What errors call it: its label, or else the value's name.
    pub subject: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Skipped(Skipped),
    /// What comes next begins with this part.
    Ahead(PartId),
}

/// `&a`, `!a`, `@break` or `@gap`. Its part is an empty sequence, so whatever has no use for it sees
/// nothing. The parts of its operand are in no production's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Assertion {
    pub subject: Subject,
    pub is_negated: bool,
}

impl Assertion {
    pub fn operand(self) -> Option<PartId> {
        match self.subject {
            Subject::Ahead(operand) => Some(operand),
            Subject::Skipped(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Production {
    pub rule: usize,
    pub name: Option<String>,
    /// Always a sequence.
    pub body: PartId,
    pub precedence: Option<(i64, Assoc)>,
    pub greedy: bool,
    /// An index into [`Grammar::predicates`].
    pub predicate: Option<usize>,
    pub outline: Option<spec::Outline>,
    pub help: Option<String>,
    /// Whether it can begin, and whether it can end, with its own rule.
    pub operands: (bool, bool),
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub span: Span,
    pub productions: std::ops::Range<usize>,
    pub backtracks: bool,
    pub shown: Option<String>,
    pub hint: Option<String>,
}

/// Tokens are numbered: the end of input, patterns, literals, then what is skipped.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub settings: Settings,
    /// A literal that only the rules mention has an empty name.
    pub tokens: Vec<spec::Token>,
    pub first_literal: usize,
    pub terminals: usize,
    pub modes: Vec<String>,
    pub rules: Vec<Rule>,
    pub productions: Vec<Production>,
    /// Each part comes after those inside it.
    pub parts: Vec<Part>,
    pub has_assertions: bool,
    /// The parts that are only looked for, by `&` or `!`.
    pub asserted: Set,
    /// Each rule and precedence that a `^` names.
    pub bounds: Vec<(usize, i64)>,
    pub predicates: Vec<spec::Text>,
    pub starts: Vec<usize>,
    pub sync: Set,
    /// The tokens of `sync_before`.
    pub markers: Set,
    pub values: Vec<Conversion>,
    pub checks: Vec<Check>,
    pub soft_keywords: Vec<(usize, Span)>,
    /// The names and the texts of `[patterns]`.
    pub patterns: Vec<(spec::Text, spec::Text)>,
    /// What rules see each token as.
    pub seen_as: Vec<usize>,
    /// Each token with `after` or `not_after`, and the terminals that it may follow. The end of
    /// input stands for none.
    pub predecessors: Vec<(usize, Set)>,
    pub word: Option<usize>,
    pub layout: Option<spec::Layout>,
    /// The tokens of the layout's brackets, and whether each opens one.
    pub layout_brackets: Vec<(usize, bool)>,
}

impl std::ops::Index<PartId> for Grammar {
    type Output = Part;

    fn index(&self, id: PartId) -> &Part {
        &self.parts[id.0]
    }
}

impl Grammar {
    pub fn rule_named(&self, name: &str) -> Option<usize> {
        self.rules.iter().position(|rule| rule.name == name)
    }

    pub fn literal(&self, token: usize) -> Option<&str> {
        match &self.tokens[token].pattern {
            Pattern::Literal(text) => Some(text),
            _ => None,
        }
    }

    /// A token as a rule would have it.
    pub fn spell(&self, token: usize) -> String {
        match (self.tokens[token].name.value.as_str(), self.literal(token)) {
            ("", Some(text)) => format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'")),
            ("", None) => "$".into(),
            (name, _) => name.into(),
        }
    }

    pub fn spell_all(&self, tokens: impl IntoIterator<Item = usize>) -> String {
        tokens.into_iter().map(|token| self.spell(token)).collect::<Vec<_>>().join(" ")
    }

    pub fn spell_symbol(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Token(token) => self.spell(token),
            Symbol::Rule(rule) => self.rules[rule].name.clone(),
        }
    }

    /// A part as it would stand in a sequence.
    fn spell_nested(&self, id: PartId) -> String {
        match (&self[id].shape, &self[id].detail) {
            (_, Detail::Wildcard(_) | Detail::Assertion(_)) => self.spell_part(id),
            (Shape::Choice(_) | Shape::Sequence(_) | Shape::AnyOrder(_), _) => {
                format!("({})", self.spell_part(id))
            }
            _ => self.spell_part(id),
        }
    }

    pub fn spell_assertion(&self, assertion: Assertion) -> String {
        let (plain, subject) = match assertion.subject {
            Subject::Skipped(Skipped::Break) => ("", "@break".into()),
            Subject::Skipped(Skipped::Gap) => ("", "@gap".into()),
            Subject::Ahead(operand) => ("&", self.spell_nested(operand)),
        };
        format!("{}{subject}", if assertion.is_negated { "!" } else { plain })
    }

    /// A part in the spec's notation, without its labels.
    pub fn spell_part(&self, id: PartId) -> String {
        let nested = |&id: &PartId| self.spell_nested(id);
        let lazy = match &self[id].detail {
            Detail::Wildcard(written) => return written.clone(),
            Detail::Assertion(assertion) => return self.spell_assertion(*assertion),
            &Detail::Bounded(index) => {
                return format!(
                    "{}^{}",
                    self.rules[self.bounds[index].0].name, self.bounds[index].1
                );
            }
            &Detail::Checked(check) => {
                return self.values[self.checks[check].value].name.value.clone();
            }
            Detail::Lazy => "?",
            _ => "",
        };
        match &self[id].shape {
            Shape::Symbol(symbol, _) => self.spell_symbol(*symbol),
            Shape::Sequence(parts) if parts.is_empty() => "ε".into(),
            Shape::Sequence(parts) if matches!(parts[..], [only] if self.is_any_order(only)) => {
                self.spell_part(parts[0])
            }
            Shape::Sequence(parts) => parts.iter().map(nested).collect::<Vec<_>>().join(" "),
            Shape::AnyOrder(parts) => parts.iter().map(nested).collect::<Vec<_>>().join(" && "),
            Shape::Choice(parts) => {
                parts.iter().map(|&part| self.spell_part(part)).collect::<Vec<_>>().join(" | ")
            }
            Shape::Repeat(Repeat::Optional, inner) => nested(inner) + "?" + lazy,
            Shape::Repeat(Repeat::Any, inner) => nested(inner) + "*" + lazy,
            Shape::Repeat(Repeat::Some, inner) => nested(inner) + "+" + lazy,
        }
    }

    pub fn spell_production(&self, production: usize) -> String {
        let Production { rule, body, .. } = self.productions[production];
        format!("{} = {}", self.rules[rule].name, self.spell_part(body))
    }

    /// A production as messages speak of it.
    pub fn name_production(&self, production: usize) -> String {
        let rule = &self.rules[self.productions[production].rule];
        match &self.productions[production].name {
            Some(name) => format!("`{}.{name}`", rule.name),
            None => {
                let number = production - rule.productions.start + 1;
                format!("alternative {number} of `{}`", rule.name)
            }
        }
    }

    pub fn children(&self, id: PartId) -> &[PartId] {
        match &self[id].shape {
            Shape::Symbol(..) => &[],
            Shape::Sequence(parts) | Shape::Choice(parts) | Shape::AnyOrder(parts) => parts,
            Shape::Repeat(_, inner) => std::slice::from_ref(inner),
        }
    }

    pub fn symbol(&self, id: PartId) -> Option<Symbol> {
        match self[id].shape {
            Shape::Symbol(symbol, _) => Some(symbol),
            _ => None,
        }
    }

    pub fn assertion(&self, id: PartId) -> Option<Assertion> {
        match self[id].detail {
            Detail::Assertion(assertion) => Some(assertion),
            _ => None,
        }
    }

    pub fn is_any_order(&self, id: PartId) -> bool {
        matches!(self[id].shape, Shape::AnyOrder(_))
    }

    /// The value that `id` is converted to: an index into [`values`](Self::values).
    pub fn value(&self, id: PartId) -> Option<usize> {
        match self[id].detail {
            Detail::Checked(check) => Some(self.checks[check].value),
            _ => None,
        }
    }

    /// The top-level parts of a production.
    pub fn body(&self, production: usize) -> &[PartId] {
        self.children(self.productions[production].body)
    }

    pub fn bodies(&self, rule: usize) -> impl Iterator<Item = PartId> {
        self.productions[self.rules[rule].productions.clone()]
            .iter()
            .map(|production| production.body)
    }

    pub fn owner(&self, id: PartId) -> usize {
        self.productions[self[id].production].rule
    }

    pub fn operands(&self, production: usize) -> (bool, bool) {
        self.productions[production].operands
    }

    /// Whether `rule^precedence` may take `production` as its top alternative.
    pub fn binds_at(&self, production: usize, precedence: i64) -> bool {
        self.productions[production].precedence.is_none_or(|(own, _)| own >= precedence)
    }

    /// The pairs of round, square and curly brackets that are tokens.
    pub fn brackets(&self) -> impl Iterator<Item = [usize; 2]> {
        let literal =
            |text: &str| (1..self.terminals).find(|&token| self.literal(token) == Some(text));
        [("(", ")"), ("[", "]"), ("{", "}")]
            .into_iter()
            .filter_map(move |(open, close)| Some([literal(open)?, literal(close)?]))
    }

    pub fn mode(&self, name: &str) -> Option<usize> {
        self.modes.iter().position(|mode| mode == name)
    }

    pub fn pushes(&self, token: usize) -> impl Iterator<Item = usize> {
        self.tokens[token].pushes.iter().filter_map(|name| self.mode(&name.value))
    }

    /// The tokens that rules see as `terminal`.
    pub fn spellings(&self, terminal: usize) -> impl Iterator<Item = usize> {
        let others = (self.terminals..self.tokens.len())
            .filter(move |&token| self.seen_as[token] == terminal);
        let is_own = !matches!(self.tokens[terminal].pattern, Pattern::External);
        is_own.then_some(terminal).into_iter().chain(others)
    }

    pub fn modes_of(&self, token: usize) -> Vec<usize> {
        match &self.tokens[token].modes[..] {
            _ if self.tokens[token].is_line_break => (0..self.modes.len()).collect(),
            [] => vec![0],
            names => names.iter().filter_map(|name| self.mode(&name.value)).collect(),
        }
    }
}
