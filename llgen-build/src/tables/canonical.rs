//! The tables that speed up looking ahead without bound: canonical items, and where brackets lead.

use super::Inputs;
use super::code::{Cell, Code};
use crate::analysis::{Dot, after_closing, balanced_brackets};
use std::collections::{BTreeSet, HashMap};

#[derive(Default)]
pub struct CanonicalItems {
    /// By item.
    pub of: Vec<usize>,
    /// An opening bracket, a canonical item just after it, and one just after its closing one.
    pub closings: BTreeSet<[usize; 3]>,
}

impl CanonicalItems {
    pub fn new(&Inputs { grammar, bnf, canonical, .. }: &Inputs<'_>, code: &Code) -> Self {
        let mut of: Vec<_> = (0..code.cells.len()).collect();
        let mut dots = vec![None; of.len()];
        let mut item_of: HashMap<Option<Dot>, usize> = HashMap::new();
        for (nonterminal, starts) in code.alternatives.iter().enumerate() {
            for (alternative, &start) in starts.iter().enumerate() {
                let items = &bnf.nonterminals[nonterminal].alternatives[alternative].items;
                let mut symbols = (0..items.len()).rev().filter(|&index| items[index].is_symbol());
                for item in (start..=start + code.items(start).count()).rev() {
                    dots[item] = match code.cells[item] {
                        Cell::End(_) => None,
                        Cell::Op(_) => dots[item + 1],
                        _ => symbols
                            .next()
                            .and_then(|index| canonical.first(nonterminal, alternative, index)),
                    };
                    of[item] = *item_of.entry(dots[item]).or_insert(item);
                }
            }
        }
        let mut closings = BTreeSet::new();
        for pair in balanced_brackets(grammar, bnf) {
            let openings = (0..of.len()).filter(|&item| code.cells[item] == Cell::Token(pair[0]));
            for inside in openings.map(|item| of[item + 1]).collect::<BTreeSet<_>>() {
                let after = dots[inside]
                    .into_iter()
                    .flat_map(|dot| after_closing(bnf, canonical, dot, pair));
                closings.extend(after.map(|dot| [pair[0], inside, item_of[&dot]]));
            }
        }
        Self { of, closings }
    }
}
