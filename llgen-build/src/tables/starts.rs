//! Picks the lexer's start states: for what the parser expects, and for the search for a marker.

use super::Inputs;
use super::code::{Cell, Code};
use crate::analysis::{Expectations, sets_before};
use crate::grammar::END;
use crate::lexer::Lexer;
use crate::set::Set;
use llgen_runtime::__private::BY_STACK;

/// All empty unless lexing is narrowed.
#[derive(Default)]
pub struct Starts {
    /// All that the parser can expect, from the smallest set on.
    pub sets: Vec<Set>,
    pub of_set: Vec<u8>,
    pub of_item: Vec<u8>,
    /// The machine can rest at an item whose start state depends on the stack.
    pub depend_on_stack: bool,
}

impl Starts {
    /// For `lexing = "contextual"`: a lexer that needs no filter, if the grammar allows one.
    pub fn narrow(inputs: &Inputs<'_>, code: &Code) -> Option<(Lexer, Self)> {
        let Inputs { grammar, bnf, lexer, .. } = *inputs;
        // A probe expects what any of its threads does, and a `&&` what its count allows.
        let has_fixed_sets = !inputs.looks_ahead() && !inputs.has_any_order();
        let has_one_start = lexer.dfa.starts == 1 && grammar.layout.is_none();
        (lexer.is_filtered && has_fixed_sets && has_one_start).then_some(())?;
        let Expectations { follows, sets } = Expectations::new(bnf)?;
        let (lexer, starts) = lexer.narrowed(grammar, &sets)?;
        if starts.iter().all(|&start| start == 0) {
            return Some((lexer, Self::default()));
        }
        let of_set = starts.into_iter().map(|start| start as u8).collect();
        let mut starts = Self { sets, of_set, ..Self::default() };
        for (item, cell) in code.cells.iter().enumerate() {
            let follows = match item < 2 * bnf.starts {
                true => &[Set::of(END)][..],
                false => &follows[code.owner(item)],
            };
            let start = starts.agreed(&sets_before(code.first(bnf, item), follows));
            let is_symbol = matches!(cell, Cell::Token(_) | Cell::Call { .. });
            starts.depend_on_stack |= is_symbol && start == BY_STACK;
            starts.of_item.push(start);
        }
        Some((lexer, starts))
    }

    /// The start state for all of `sets`. Only recovery leads to a set that is not listed, and the
    /// least one that has all of it stands in.
    fn agreed(&self, sets: &[Set]) -> u8 {
        let start = |set: &Set| {
            let row = self.sets.iter().position(|listed| set.without(listed).is_empty());
            row.map_or(0, |row| self.of_set[row])
        };
        let mut starts = sets.iter().map(start);
        let first = starts.next().unwrap_or(0);
        if starts.all(|other| other == first) { first } else { BY_STACK }
    }
}
