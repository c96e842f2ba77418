//! Stage 6: the tables that the runtime reads.

pub mod automata;
mod bounds;
mod canonical;
pub mod code;
mod compact;
pub mod dense;
pub mod lexicon;
pub mod moves;
mod names;
pub mod partitions;
pub mod places;
mod plan;
mod starts;
pub mod trace;
mod words;

use crate::analysis::{Automata, Canonical, Choice, Contexts};
use crate::grammar::fields::Fields;
use crate::grammar::{Facts, Grammar};
use crate::lexer::Lexer;
use crate::rewrite::{Bnf, Nonterminal};
use code::Code;
use llgen_runtime::__private::Plan;
use starts::Starts;

/// The form of the generated parser. All have the same API, events, errors and recovery.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Dense tables with one look-up a token, beside the compact ones. This is the default, except
    /// at `opt-level` "s" and "z".
    #[default]
    FastTables,
    /// Only the compact tables: the least flash, at a fraction of the speed.
    SmallTables,
    /// A function for each rule. Streams, errors and very deep input still go to the tables.
    /// A spec whose lexer follows the parser, such as one with a layout, or that has values,
    /// assertions or `&&`, gets `FastTables` instead.
    RecursiveDescent,
}

#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub grammar: &'a Grammar,
    pub bnf: &'a Bnf,
    pub contexts: &'a Contexts,
    pub choices: &'a [Choice],
    pub automata: &'a Automata,
    pub canonical: &'a Canonical,
    pub lexer: &'a Lexer,
    /// It takes looking ahead to tell some soft keyword from a name.
    pub has_open_readings: bool,
}

impl Inputs<'_> {
    /// Whether some decision needs more than one token.
    fn looks_ahead(&self) -> bool {
        self.has_open_readings
            || self.bnf.outlooks.is_some()
            || self.choices.iter().any(|choice| !choice.contested.is_empty())
    }

    /// Whether some decision reads as far ahead as it takes.
    fn is_unbounded(&self) -> bool {
        self.has_open_readings || self.choices.iter().any(|choice| choice.is_unbounded)
    }

    fn has_any_order(&self) -> bool {
        self.bnf.nonterminals.iter().any(Nonterminal::has_turns)
    }
}

pub struct Tables {
    pub plan: Plan,
    pub code: Code,
    pub compact: compact::Compact,
    pub lexicon: lexicon::Lexicon,
    pub places: places::Places,
    pub names: names::Names,
    pub bounds: bounds::Bounds,
    /// The tables of the shortcuts that the plan has.
    pub dense_lexer: Option<dense::DenseLexer>,
    pub moves: Option<moves::Moves>,
    pub automata: Option<automata::AutomatonTables>,
}

impl Tables {
    /// `None` if the lexicon outgrows its cells.
    pub fn new(
        inputs: &Inputs<'_>,
        facts: &Facts,
        fields: &Fields,
        backend: Backend,
    ) -> Option<Self> {
        let Inputs { grammar, bnf, .. } = *inputs;
        let is_wide = trace::wide_rules(bnf);
        let places = places::Places::new(grammar, bnf);
        let code = Code::new(bnf, &places, |index| match backend {
            Backend::FastTables => is_wide[index],
            Backend::SmallTables => false,
            Backend::RecursiveDescent => true,
        });
        let (narrowed, starts) = Starts::narrow(inputs, &code).unzip();
        let mut lexer = narrowed.as_ref().unwrap_or(inputs.lexer);
        let with_markers;
        if !grammar.markers.is_empty() {
            with_markers = lexer.with_marker_start(grammar)?;
            lexer = &with_markers;
        }
        let (inputs, starts) = (&Inputs { lexer, ..*inputs }, starts.unwrap_or_default());
        let compact = compact::Compact::new(inputs, &code);
        let plan = plan::plan(inputs, &code, &places, &starts, backend);
        let shortcuts = plan.shortcuts;
        let dense_lexer = || {
            dense::DenseLexer::new(
                &lexer.dfa,
                lexer.dense_starts(),
                grammar.tokens.len(),
                grammar.terminals,
                &lexer.is_detailed,
            )
        };
        let mut tables = Self {
            plan,
            lexicon: lexicon::Lexicon::new(inputs, starts)?,
            names: names::Names::new(inputs, facts, &compact.order, plan),
            bounds: bounds::Bounds::new(inputs, &code, fields),
            dense_lexer: shortcuts.dense_lexer.then(dense_lexer),
            moves: shortcuts.moves.then(|| moves::Moves::new(inputs, &code, &is_wide)),
            automata: shortcuts.automata.then(|| automata::AutomatonTables::new(inputs, &compact)),
            compact,
            places,
            code,
        };
        // Not every lexer has names that a hash can tell from its keywords.
        tables.plan.shortcuts.keyword_hash =
            tables.dense_lexer.as_ref().is_some_and(|lexer| lexer.words.is_some());
        Some(tables)
    }

    /// The bytes of the item in a slot of the stack. Looking ahead keeps its links in slots too.
    pub fn word_width(&self) -> usize {
        let looks_ahead = self.plan.looks_ahead();
        // A link has two bits beside the index of an alternative.
        let has_many_choices =
            looks_ahead && self.code.alternatives.iter().any(|own| own.len() > 0x3FFF);
        let least = if self.plan.is_unbounded() || has_many_choices {
            4
        } else {
            1 + usize::from(looks_ahead)
        };
        self.compact.widths().0.max(least)
    }

    /// The shortcuts' tables that are made of fast cells.
    pub fn fast_cells(&self) -> impl Iterator<Item = &[u32]> {
        let lexer =
            self.dense_lexer.iter().flat_map(|lexer| [lexer.first.as_flattened(), &lexer.rows]);
        lexer
            .chain(self.moves.iter().flat_map(|own| own.cells()))
            .chain(self.automata.iter().flat_map(|own| own.cells()))
    }

    /// The bytes in a fast cell.
    pub fn fast_width(&self) -> usize {
        if self.fast_cells().flatten().any(|&cell| cell > 0xFFFF) { 4 } else { 2 }
    }

    /// By item: its tag, or 0. The zeros at the end are left out.
    pub fn tags(&self) -> Vec<u32> {
        let mut tags = vec![0; self.code.tags.last_key_value().map_or(0, |(item, _)| item + 1)];
        self.code.tags.iter().for_each(|(&item, tag)| tags[item] = tag.0 as u32);
        tags
    }
}
