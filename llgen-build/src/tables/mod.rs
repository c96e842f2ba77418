//! Stage 6: the tables that the runtime reads.

mod bounds;
pub mod cases;
pub mod code;
mod compact;
mod fast_lexer;
mod folded;
mod names;

use crate::analysis::{Choice, Contexts};
use crate::grammar::fields::Fields;
use crate::grammar::{Facts, Grammar};
use crate::lexer::Lexer;
use crate::rewrite::Bnf;
use code::{Cell, Code};
use llgen_runtime::__private::feature;

#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub grammar: &'a Grammar,
    pub bnf: &'a Bnf,
    pub contexts: &'a Contexts,
    pub choices: &'a [Choice],
    pub lexer: &'a Lexer,
}

pub struct Tables {
    pub code: Code,
    pub compact: compact::Compact,
    pub fast: Option<(fast_lexer::FastLexer, folded::Folded)>,
    pub names: names::Names,
    pub bounds: bounds::Bounds,
    pub features: u8,
    /// Which kinds of optional state the engine needs.
    pub owes: bool,
    pub guesses: bool,
    pub has_modes: bool,
}

impl Tables {
    pub fn new(
        inputs: &Inputs<'_>,
        facts: &Facts,
        fields: &Fields,
        wants_fast: bool,
        descends: bool,
    ) -> Self {
        let (grammar, code) = (inputs.grammar, Code::new(inputs.bnf, descends));
        let compact = compact::Compact::new(inputs, &code);
        let fast = || {
            let folded = folded::Folded::new(inputs, &code)?;
            Some((
                fast_lexer::FastLexer::new(
                    &inputs.lexer.dfa,
                    grammar.tokens.len(),
                    grammar.terminals,
                    &compact.effects,
                )?,
                folded,
            ))
        };
        let flags = [
            (feature::SYNC, !grammar.sync.is_empty()),
            (feature::SCANNER, grammar.tokens.iter().any(|token| token.scanner)),
            (feature::HELPERS, (compact.first_loop as usize) < compact.order.len()),
        ];
        Self {
            fast: wants_fast.then(fast).flatten(),
            names: names::Names::new(inputs, facts, &compact.order),
            bounds: bounds::Bounds::new(inputs, &code, fields),
            features: flags
                .iter()
                .filter(|flag| flag.1)
                .fold(inputs.lexer.features, |all, flag| all | flag.0),
            owes: code
                .cells
                .windows(2)
                .any(|pair| matches!(pair, [Cell::Call { tail: true, .. }, Cell::Op(_)])),
            guesses: !compact.choices.is_empty() || !compact.soft.is_empty(),
            has_modes: grammar.tokens.iter().any(|token| token.push.is_some()),
            compact,
            code,
        }
    }
}
