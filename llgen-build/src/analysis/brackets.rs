//! Finds the brackets that whoever looks ahead may skip.

use crate::grammar::Grammar;
use crate::rewrite::{Bnf, Item};

/// Whether each nonterminal closes all the brackets of `pair` that it opens. A helper may close its caller's.
fn is_balanced(bnf: &Bnf, [open, close]: [usize; 2]) -> bool {
    let mut depths: Vec<_> =
        bnf.nonterminals.iter().map(|nonterminal| nonterminal.whole.map(|_| 0)).collect();
    // A helper is numbered after the first nonterminal that calls it.
    bnf.nonterminals.iter().enumerate().all(|(index, nonterminal)| {
        nonterminal.alternatives.iter().all(|alternative| {
            let last = alternative.items.iter().try_fold(
                depths[index].unwrap_or(0usize),
                |depth, &item| match item {
                    Item::Token(token) => {
                        (depth + usize::from(token == open)).checked_sub((token == close).into())
                    }
                    Item::Call(callee) if bnf.nonterminals[callee].whole.is_none() => {
                        (*depths[callee].get_or_insert(depth) == depth).then_some(0)
                    }
                    _ => Some(depth),
                },
            );
            last == Some(0)
        })
    })
}

/// The pairs whose closing token is always found by counting.
pub fn balanced_brackets(grammar: &Grammar, bnf: &Bnf) -> Vec<[usize; 2]> {
    grammar.brackets().filter(|&pair| is_balanced(bnf, pair)).collect()
}
