//! What the parser can expect between two tokens, so that lexing can be settled at build time.

use super::Contexts;
use crate::grammar::END;
use crate::graph::Interner;
use crate::rewrite::{Bnf, Item};
use crate::set::Set;
use std::collections::BTreeSet;

/// With more distinct sets than this, the lexer filters instead.
const MOST_SETS: usize = 250;
/// The same for the sets that can follow a nonterminal.
const MOST_FOLLOWS: usize = 2_000;

/// What comes after each token of the grammar: its nonterminal, and the items up to the end.
fn after_tokens(bnf: &Bnf) -> impl Iterator<Item = (usize, &[Item])> {
    bnf.nonterminals.iter().enumerate().flat_map(|(owner, nonterminal)| {
        nonterminal.alternatives.iter().flat_map(move |alternative| {
            let items = &alternative.items;
            let tokens = (0..items.len()).filter(|&index| matches!(items[index], Item::Token(_)));
            tokens.map(move |index| (owner, &items[index + 1..]))
        })
    })
}

/// Whether no place takes both tokens of one of the `pairs`, so that one token tells which it is.
pub fn keeps_apart(bnf: &Bnf, contexts: &Contexts, pairs: &[(usize, usize)]) -> bool {
    let expected = after_tokens(bnf).map(|(owner, items)| {
        let (mut first, is_nullable) = bnf.first(items);
        if is_nullable {
            first.add(&contexts.follow[owner]);
        }
        first
    });
    let at_start = bnf.nonterminals[..bnf.starts].iter().map(|start| start.first.clone());
    let has_both = |set: Set| pairs.iter().any(|&(a, b)| set.contains(a) && set.contains(b));
    pairs.is_empty() || !expected.chain(at_start).any(has_both)
}

pub struct Expectations {
    /// By nonterminal: each set of tokens that can come after it on some stack.
    pub follows: Vec<Vec<Set>>,
    /// Each set that can come after a token or at the start, from the smallest on.
    pub sets: Vec<Set>,
}

/// The sets that can be expected before `first`, or if that `is_nullable` before one of `follows`.
pub fn sets_before((first, is_nullable): (Set, bool), follows: &[Set]) -> Vec<Set> {
    if !is_nullable {
        return vec![first];
    }
    let join = |follow: &Set| {
        let mut set = first.clone();
        set.add(follow);
        set
    };
    follows.iter().map(join).collect()
}

impl Expectations {
    /// `None` if there are too many.
    pub fn new(bnf: &Bnf) -> Option<Self> {
        let mut known = Interner::default();
        let end = known.number(Set::of(END));
        let mut follows = vec![BTreeSet::new(); bnf.nonterminals.len()];
        let mut work: Vec<_> = (0..bnf.starts).map(|start| (start, end)).collect();
        while let Some((caller, follow)) = work.pop() {
            if !follows[caller].insert(follow) {
                continue;
            }
            for alternative in &bnf.nonterminals[caller].alternatives {
                for (index, callee) in alternative.calls() {
                    let (mut after, is_nullable) = bnf.first(&alternative.items[index + 1..]);
                    if is_nullable {
                        after.add(&known.values[follow]);
                    }
                    work.push((callee, known.number(after)));
                }
            }
            (known.values.len() <= MOST_FOLLOWS && follows[caller].len() <= MOST_SETS)
                .then_some(())?;
        }
        let spell =
            |own: &BTreeSet<usize>| own.iter().map(|&set| known.values[set].clone()).collect();
        let follows: Vec<Vec<_>> = follows.iter().map(spell).collect();

        let at_start = (0..bnf.starts)
            .flat_map(|start| sets_before(bnf.first(&[Item::Call(start)]), &[Set::of(END)]));
        let later = after_tokens(bnf)
            .flat_map(|(owner, items)| sets_before(bnf.first(items), &follows[owner]));
        let mut sets = Interner::default();
        for set in at_start.chain(later) {
            (sets.number(set) < MOST_SETS).then_some(())?;
        }
        let mut sets = sets.values;
        sets.sort_by_key(Set::len);
        Some(Self { follows, sets })
    }
}
