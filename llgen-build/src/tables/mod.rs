//! Stage 6: the tables that the runtime reads.

mod bounds;
pub mod code;
mod compact;
pub mod fast_lexer;
pub mod folded;
pub mod lexicon;
pub mod moves;
mod names;
mod twins;
mod words;

use crate::analysis::{Automata, Choice, Contexts, Twins};
use crate::grammar::fields::Fields;
use crate::grammar::{END, Facts, Grammar};
use crate::lexer::Lexer;
use crate::rewrite::Bnf;
use code::{Cell, Code};
use llgen_runtime::__private::{Op, feature};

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
    /// A spec that needs the extended lexer, such as one with a layout, gets `FastTables` instead.
    RecursiveDescent,
}

#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub grammar: &'a Grammar,
    pub bnf: &'a Bnf,
    pub contexts: &'a Contexts,
    pub choices: &'a [Choice],
    pub automata: &'a Automata,
    pub twins: &'a Twins,
    pub lexer: &'a Lexer,
}

impl Inputs<'_> {
    /// Whether trials skim. They cannot if the parser's answers change what comes next.
    fn skims(&self) -> bool {
        self.is_unbounded()
            && self.grammar.predicates.is_empty()
            && !self.grammar.settings.is_contextual
    }

    /// Whether some decision reads as far ahead as it takes.
    fn is_unbounded(&self) -> bool {
        !self.lexer.soft.is_empty() || self.choices.iter().any(|choice| choice.is_unbounded)
    }
}

pub struct Tables {
    pub code: Code,
    pub compact: compact::Compact,
    pub fast: Option<(fast_lexer::FastLexer, folded::Folded)>,
    pub lexicon: Option<lexicon::Lexicon>,
    pub names: names::Names,
    pub bounds: bounds::Bounds,
    pub features: u32,
    /// Which kinds of optional state the engine needs.
    pub has_tail_exits: bool,
    pub predicts: bool,
    pub has_modes: bool,
}

impl Tables {
    pub fn new(inputs: &Inputs<'_>, facts: &Facts, fields: &Fields, backend: Backend) -> Self {
        let (grammar, is_wide) = (inputs.grammar, moves::wide_rules(inputs.bnf));
        let code = Code::new(inputs.bnf, |index| match backend {
            Backend::FastTables => is_wide[index],
            Backend::SmallTables => false,
            Backend::RecursiveDescent => true,
        });
        let compact = compact::Compact::new(inputs, &code);
        let fast = || {
            let (dfa, tokens) = (&inputs.lexer.dfa, grammar.tokens.len());
            (
                fast_lexer::FastLexer::new(dfa, tokens, grammar.terminals, &compact.effects),
                folded::Folded::new(inputs, &code, &is_wide, &compact.numbers),
            )
        };
        let is_unbounded = inputs.is_unbounded();
        let flags = [
            (feature::UNBOUNDED, is_unbounded),
            (
                feature::GREEDY,
                inputs.choices.iter().any(|choice| !choice.losses.is_empty()) && is_unbounded,
            ),
            (feature::PREDICATES, !compact.guards.is_empty()),
            (
                feature::MATCHES_END,
                code.cells[2 * inputs.bnf.starts + 1..].contains(&Cell::Token(END)),
            ),
            (feature::SOFT, !compact.soft.is_empty()),
            (feature::HOISTS, code.cells.contains(&Cell::Op(Op::Hoist))),
            (feature::HINTS, grammar.rules.iter().any(|rule| rule.hint.is_some())),
            (feature::SYNC, !grammar.sync.is_empty()),
            (feature::HELPERS, (compact.first_loop as usize) < compact.order.len()),
        ];
        Self {
            fast: (backend != Backend::SmallTables).then(fast),
            lexicon: inputs
                .lexer
                .is_extended()
                .then(|| lexicon::Lexicon::new(inputs, &compact.effects))
                .flatten(),
            names: names::Names::new(inputs, facts, &compact.order),
            bounds: bounds::Bounds::new(inputs, &code, fields),
            features: flags
                .iter()
                .filter(|flag| flag.1)
                .fold(inputs.lexer.features, |all, flag| all | flag.0),
            has_tail_exits: code
                .cells
                .windows(2)
                .any(|pair| matches!(pair, [Cell::Call { tail: true, .. }, Cell::Op(_)])),
            predicts: !compact.choices.is_empty() || !compact.soft.is_empty(),
            has_modes: grammar.tokens.iter().any(|token| !token.pushes.is_empty()),
            compact,
            code,
        }
    }
}

impl Tables {
    /// The bytes of the item in a slot of the stack. Looking ahead keeps its links in slots too.
    pub fn word_width(&self) -> usize {
        // A link has two bits beside the index of an alternative.
        let has_many_ways =
            self.predicts && self.code.alternatives.iter().any(|own| own.len() > 0x3FFF);
        let least = if self.features & feature::UNBOUNDED != 0 || has_many_ways {
            4
        } else {
            1 + usize::from(self.predicts)
        };
        self.compact.widths().0.max(least)
    }

    /// The bytes in a cell of the fast tables.
    pub fn fast_width(&self) -> usize {
        let is_wide = |(lexer, folded): &(fast_lexer::FastLexer, folded::Folded)| {
            let mut tables =
                [lexer.first.as_flattened(), &lexer.rows].into_iter().chain(folded.cells());
            tables.any(|cells| cells.iter().any(|&cell| cell > 0xFFFF))
        };
        if self.fast.as_ref().is_some_and(is_wide) { 4 } else { 2 }
    }
}
