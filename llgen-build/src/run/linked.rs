//! Runs parsers that were generated and compiled, and so have the user's scanners and predicates.

use super::parse::Options;
use super::parsed::{Candidates, Decode, Numbering, Parsed, Piece, candidates};
use super::runner::Runner;
use crate::grammar;
use crate::pipeline::Checked;
use crate::spec::Recovery;
use llgen_runtime::recovery::{self, Repair};
use llgen_runtime::{Grammar, Parser, Start};
use std::cell::Cell;
use std::collections::HashMap;
use std::hash::Hash;

/// A generated parser that has not been held against its spec yet.
pub trait Unlinked<'a> {
    /// `None` if it was generated from another grammar.
    fn link(self: Box<Self>, grammar: &grammar::Grammar) -> Option<Box<dyn Generated + 'a>>;
}

/// A generated parser, whatever its type.
pub trait Generated {
    /// It repairs if `options` say so, and otherwise recovers in its own way.
    fn parse(&self, input: Vec<u8>, options: &Options) -> Parsed;
    fn complete(&self, before: &str) -> Candidates;
}

/// The index of each of the `count` variants of a generated enum. `None` if it has more or fewer:
/// past its end, `variant` gives one of them again.
fn number<T: Eq + Hash>(count: usize, variant: impl Fn(usize) -> T) -> Option<HashMap<T, usize>> {
    let indices: HashMap<_, _> = (0..count).map(|index| (variant(index), index)).collect();
    (indices.len() == count && indices.contains_key(&variant(count))).then_some(indices)
}

struct Numbers<G: Grammar> {
    rules: HashMap<G::Rule, usize>,
    productions: HashMap<G::Production, usize>,
}

impl<G: Grammar> Numbering<G> for Numbers<G> {
    fn rule(&self, rule: G::Rule) -> usize {
        self.rules[&rule]
    }

    fn production(&self, production: G::Production) -> usize {
        self.productions[&production]
    }
}

struct Typed<E: Start, R> {
    /// A parser changes its type by value, so it is taken out for each parse.
    parser: Cell<Option<Parser<E, R, ()>>>,
    numbers: Numbers<E::Grammar>,
}

impl<'a, E, R> Unlinked<'a> for Parser<E, R, ()>
where
    E: Start<Grammar: Grammar<Text: Decode>> + 'a,
    R: recovery::Recovery + 'a,
{
    fn link(self: Box<Self>, grammar: &grammar::Grammar) -> Option<Box<dyn Generated + 'a>> {
        number(grammar.tokens.len(), |index| E::Grammar::token(index as u16))?;
        let numbers = Numbers {
            rules: number(grammar.rules.len(), E::Grammar::rule)?,
            productions: number(grammar.productions.len(), E::Grammar::production)?,
        };
        Some(Box::new(Typed { parser: Cell::new(Some(*self)), numbers }))
    }
}

impl<E: Start<Grammar: Grammar<Text: Decode>>, R: recovery::Recovery> Typed<E, R> {
    fn parse_with<Mode: recovery::Recovery>(&self, input: Vec<u8>, wants_tree: bool) -> Parsed {
        Parsed::of(input, |text: &<E::Grammar as Grammar>::Text, parsed| {
            let Some(parser) = self.parser.take() else { return };
            let mut parser = parser.with_recovery::<Mode>().growing();
            if wants_tree {
                parsed.add_tree(&parser.tree(text), &self.numbers);
            } else {
                parser.check(text, |error| parsed.add_error(error));
            }
            self.parser.set(Some(parser.with_recovery().with_stack(())));
        })
    }
}

impl<E: Start<Grammar: Grammar<Text: Decode>>, R: recovery::Recovery> Generated for Typed<E, R> {
    fn parse(&self, input: Vec<u8>, options: &Options) -> Parsed {
        match options.recovery {
            Recovery::Repair => self.parse_with::<Repair>(input, options.wants_tree),
            _ => self.parse_with::<R>(input, options.wants_tree),
        }
    }

    fn complete(&self, before: &str) -> Candidates {
        let none = (before.len()..before.len(), Vec::new());
        let Ok(text) = Decode::decode(before.as_bytes()) else { return none };
        let Some(parser) = self.parser.take() else { return none };
        let mut parser = parser.growing();
        let completion = parser.complete(text);
        self.parser.set(Some(parser.with_stack(())));
        candidates(&completion)
    }
}

/// A spec, with a generated parser for each of some start rules.
pub struct Linked<'a> {
    checked: Checked,
    parsers: Vec<Box<dyn Generated + 'a>>,
    /// The start rule of each parser.
    rules: Vec<usize>,
}

impl<'a> Linked<'a> {
    /// `None` if one of `unlinked` was generated from another grammar.
    pub fn new(checked: Checked, unlinked: Vec<Box<dyn Unlinked<'a> + 'a>>) -> Option<Self> {
        let options = Options::tree(checked.grammar.settings.recovery);
        let mut linked = Self { checked, parsers: Vec::new(), rules: Vec::new() };
        for parser in unlinked {
            let parser = parser.link(&linked.checked.grammar)?;
            // The root of any tree shows where a parser starts.
            if let Some(&Piece::Enter { rule, .. }) =
                parser.parse(Vec::new(), &options).pieces.first()
            {
                linked.rules.push(rule);
                linked.parsers.push(parser);
            }
        }
        Some(linked)
    }
}

impl Runner for Linked<'_> {
    fn checked(&self) -> &Checked {
        &self.checked
    }

    fn start_rules(&self) -> Vec<usize> {
        self.rules.clone()
    }

    fn parse(&self, input: Vec<u8>, options: &Options) -> Parsed {
        self.parsers[options.start].parse(input, options)
    }

    fn complete(&self, before: &str) -> Candidates {
        self.parsers[0].complete(before)
    }
}
