//! Shortest inputs, for examples and for finishing a rule after an error.

use super::{Contexts, Site};
use crate::rewrite::{Bnf, Item};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// An example stops after this many tokens.
pub const LONGEST_EXAMPLE: usize = 60;

pub struct Shortest {
    /// By nonterminal: the length of its shortest sentence, and the alternative that gives it.
    pub sentence: Vec<(usize, usize)>,
}

impl Shortest {
    /// Knuth's extension of Dijkstra's algorithm, so that the chosen alternatives form no cycle.
    pub fn new(bnf: &Bnf) -> Self {
        let mut shortest = Self { sentence: vec![(usize::MAX, 0); bnf.nonterminals.len()] };
        let (mut users, mut waiting, mut heap) =
            (vec![Vec::new(); bnf.nonterminals.len()], Vec::new(), BinaryHeap::new());
        for (index, nonterminal) in bnf.nonterminals.iter().enumerate() {
            for (alternative, written) in nonterminal.alternatives.iter().enumerate() {
                written.calls().for_each(|(_, callee)| users[callee].push(waiting.len()));
                waiting.push((written.calls().count(), index, alternative));
                heap.extend(
                    written
                        .calls()
                        .next()
                        .is_none()
                        .then(|| Reverse((shortest.length(&written.items), index, alternative))),
                );
            }
        }
        while let Some(Reverse((length, index, alternative))) = heap.pop() {
            if shortest.sentence[index].0 == usize::MAX {
                shortest.sentence[index] = (length, alternative);
                for &user in &users[index] {
                    waiting[user].0 -= 1;
                    let (left, index, alternative) = waiting[user];
                    heap.extend((left == 0).then(|| {
                        Reverse((
                            shortest
                                .length(&bnf.nonterminals[index].alternatives[alternative].items),
                            index,
                            alternative,
                        ))
                    }));
                }
            }
        }
        shortest
    }

    pub fn length(&self, items: &[Item]) -> usize {
        let lengths = items.iter().map(|item| match *item {
            Item::Call(callee) => self.sentence[callee].0,
            item => matches!(item, Item::Token(_)).into(),
        });
        lengths.fold(0, usize::saturating_add).min(usize::MAX - 1)
    }

    pub fn items<'b>(&self, bnf: &'b Bnf, nonterminal: usize) -> &'b [Item] {
        &bnf.nonterminals[nonterminal].alternatives[self.sentence[nonterminal].1].items
    }

    pub fn spell(&self, bnf: &Bnf, items: &[Item], tokens: &mut Vec<usize>) {
        let mut work: Vec<_> = items.iter().rev().collect();
        while let Some(item) = work.pop().filter(|_| tokens.len() < LONGEST_EXAMPLE) {
            match *item {
                Item::Token(token) => tokens.push(token),
                Item::Call(callee) if self.sentence[callee].0 > 0 => {
                    work.extend(self.items(bnf, callee).iter().rev())
                }
                _ => {}
            }
        }
    }

    /// A shortest input after which the parser is at `nonterminal`, called through `sites`.
    pub fn lead_in(
        &self,
        bnf: &Bnf,
        contexts: &Contexts,
        nonterminal: usize,
        sites: &[Site],
    ) -> Vec<usize> {
        let mut tokens = Vec::new();
        self.calls(bnf, contexts, nonterminal, sites)
            .iter()
            .for_each(|site| self.spell(bnf, site.before(bnf), &mut tokens));
        tokens
    }

    /// The calls from a start rule to `nonterminal`, which end in `sites` and have the least before them.
    pub fn calls(
        &self,
        bnf: &Bnf,
        contexts: &Contexts,
        nonterminal: usize,
        sites: &[Site],
    ) -> Vec<Site> {
        let outermost = sites.last().map_or(nonterminal, |site| site.caller);
        let (mut heap, mut via) = (
            BinaryHeap::from([Reverse((0usize, outermost, outermost, 0))]),
            vec![None; bnf.nonterminals.len()],
        );
        let mut at = outermost;
        while let Some(Reverse((length, caller, callee, site))) = heap.pop() {
            if via[caller].is_some() {
                continue;
            }
            (via[caller], at) = (Some((callee, site)), caller);
            if caller < bnf.starts {
                break;
            }
            let sites = contexts.sites[caller].iter().enumerate();
            heap.extend(sites.map(|(index, site)| {
                Reverse((
                    length.saturating_add(self.length(site.before(bnf))),
                    site.caller,
                    caller,
                    index,
                ))
            }));
        }
        let mut calls = Vec::new();
        while let Some((callee, site)) = via[at].filter(|_| at != outermost) {
            calls.push(contexts.sites[callee][site]);
            at = callee;
        }
        calls.extend(sites.iter().rev());
        calls
    }
}
