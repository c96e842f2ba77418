//! Finds the brackets that whoever looks ahead may skip.

use super::canonical::{Canonical, Dot};
use crate::grammar::Grammar;
use crate::graph;
use crate::rewrite::{Bnf, Item};
use rustc_hash::FxHashSet;

/// Brackets with more inside one another in one rule are not skipped, which bounds the work here.
const DEEPEST: usize = 16;

/// Whether each nonterminal closes all the brackets of `pair` that it opens. A helper may close its caller's.
fn is_balanced(bnf: &Bnf, [open, close]: [usize; 2]) -> bool {
    let mut depths: Vec<_> =
        bnf.nonterminals.iter().map(|nonterminal| nonterminal.whole.map(|_| 0)).collect();
    // What assertions look for is never parsed.
    let is_parsed = graph::reachable(&bnf.calls(), 0..bnf.starts);
    // A helper is numbered after the first nonterminal that calls it.
    bnf.nonterminals.iter().enumerate().filter(|own| is_parsed[own.0]).all(
        |(index, nonterminal)| {
            depths[index].get_or_insert(0);
            nonterminal.alternatives.iter().all(|alternative| {
                let last = alternative.items.iter().try_fold(
                    depths[index].unwrap_or(0usize),
                    |depth, &item| match item {
                        Item::Token(token) => (depth + usize::from(token == open))
                            .checked_sub((token == close).into()),
                        Item::Call(callee) if bnf.nonterminals[callee].whole.is_none() => {
                            (*depths[callee].get_or_insert(depth) == depth).then_some(0)
                        }
                        _ => Some(depth),
                    },
                );
                last == Some(0)
            })
        },
    )
}

/// The pairs whose closing token is always found by counting.
pub fn balanced_brackets(grammar: &Grammar, bnf: &Bnf) -> Vec<[usize; 2]> {
    // Without the parser, the text of a fallback would be taken for other tokens.
    if grammar.tokens.iter().any(|token| token.position.is_fallback) {
        return Vec::new();
    }
    grammar.brackets().filter(|&pair| is_balanced(bnf, pair)).collect()
}

/// The canonical dots just after the bracket that closes the one before `inside`, with `None` for
/// the end of the rule. There are none if the brackets cannot be skipped.
pub fn after_closing(
    bnf: &Bnf,
    canonical: &Canonical,
    inside: Dot,
    [open, close]: [usize; 2],
) -> Vec<Option<Dot>> {
    let (mut work, mut seen, mut found) =
        (vec![(Some(inside), 1)], FxHashSet::default(), Vec::new());
    while let Some((dot, depth)) = work.pop() {
        if depth > DEEPEST {
            return Vec::new();
        }
        if !seen.insert((dot, depth)) {
            continue;
        }
        let Some(dot) = dot.filter(|_| depth > 0) else {
            found.push(dot);
            continue;
        };
        let [nonterminal, alternative, index] =
            [dot.nonterminal, dot.alternative, dot.index].map(|own| own as usize);
        let next = canonical.first(nonterminal, alternative, index + 1);
        match bnf.nonterminals[nonterminal].alternatives[alternative].items[index] {
            Item::Token(token) => {
                work.push((next, depth + usize::from(token == open) - usize::from(token == close)))
            }
            Item::Call(helper) if bnf.nonterminals[helper].whole.is_none() => {
                let alternatives = 0..bnf.nonterminals[helper].alternatives.len();
                work.extend(alternatives.map(|own| (canonical.first(helper, own, 0), depth)));
            }
            _ => work.push((next, depth)),
        }
    }
    found
}
