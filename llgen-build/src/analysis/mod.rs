//! Stage 4: Follow sets, and how each decision is made.

mod automata;
mod brackets;
mod canonical;
mod class;
mod conflict;
mod dangling;
mod decide;
mod example;
mod expectations;
mod guards;
mod lookahead;
mod remedies;
mod sentences;
mod shadowed;
mod warnings;
mod ways;

pub use automata::{Automata, Reach, State, Target};
pub use brackets::{after_closing, balanced_brackets};
pub use canonical::{Canonical, Dot};
pub use class::class;
pub use decide::{Choice, decide};
pub use example::Shortest;
pub use expectations::{Expectations, keeps_apart, sets_before};
pub use remedies::recommend;
pub use sentences::two_parses;
pub use warnings::warn;
pub use ways::Ways;

use crate::grammar::END;
use crate::graph;
use crate::rewrite::{Bnf, Item};
use crate::set::Set;
use std::collections::BTreeSet;

/// A call: the item at `index` of an alternative of `caller`.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub caller: usize,
    pub alternative: usize,
    pub index: usize,
}

impl Site {
    pub fn before(self, bnf: &Bnf) -> &[Item] {
        &bnf.nonterminals[self.caller].alternatives[self.alternative].items[..self.index]
    }

    pub fn after(self, bnf: &Bnf) -> &[Item] {
        &bnf.nonterminals[self.caller].alternatives[self.alternative].items[self.index + 1..]
    }
}

/// Where each nonterminal is used.
pub struct Contexts {
    pub follow: Vec<Set>,
    pub reachable: Vec<bool>,
    /// Only those that a start rule reaches.
    pub sites: Vec<Vec<Site>>,
}

impl Contexts {
    pub fn new(bnf: &Bnf) -> Self {
        let count = bnf.nonterminals.len();
        let reachable = graph::reachable(&bnf.calls(), 0..bnf.starts);
        let (mut follow, mut sites, mut inherits) =
            (vec![Set::default(); count], vec![Vec::new(); count], vec![Vec::new(); count]);
        // A callee, its caller, and the only tokens that get past the assertions between their ends.
        let mut narrowed = Vec::new();
        follow[..bnf.starts].fill(Set::of(END));
        for (caller, nonterminal) in
            bnf.nonterminals.iter().enumerate().filter(|(caller, _)| reachable[*caller])
        {
            for (alternative, written) in nonterminal.alternatives.iter().enumerate() {
                for (index, callee) in written.calls() {
                    let rest = &written.items[index + 1..];
                    let (mut first, mut nullable) = bnf.first(rest);
                    if let Some(outlooks) = &bnf.outlooks {
                        let outlook = outlooks.of_items(rest);
                        first = outlook.begins.any();
                        if nullable && outlook.passes.any() != outlooks.terminals {
                            narrowed.push((callee, caller, outlook.passes.any()));
                            nullable = false;
                        }
                    }
                    follow[callee].add(&first);
                    inherits[callee].extend(nullable.then_some(caller));
                    sites[callee].push(Site { caller, alternative, index });
                }
            }
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            graph::propagate(&inherits, &mut follow);
            for (callee, caller, passing) in &narrowed {
                let more = follow[*caller].and(passing).without(&follow[*callee]);
                has_grown |= !more.is_empty();
                follow[*callee].add(&more);
            }
        }
        Self { follow, reachable, sites }
    }

    /// By nonterminal: the tokens that can follow it wherever it is used.
    pub fn sure_follow(&self, bnf: &Bnf) -> Vec<Set> {
        let mut sure = self.follow.clone();
        sure[..bnf.starts].fill(Set::default());
        let mut work: BTreeSet<_> =
            (0..sure.len()).filter(|&index| self.reachable[index]).collect();
        while let Some(caller) = work.pop_first() {
            for alternative in &bnf.nonterminals[caller].alternatives {
                for (index, callee) in alternative.calls() {
                    let after = bnf.surely_next(&alternative.items[index + 1..], &sure[caller]);
                    if !sure[callee].without(&after).is_empty() {
                        sure[callee] = sure[callee].and(&after);
                        work.insert(callee);
                    }
                }
            }
        }
        sure
    }
}

/// Two alternatives of a nonterminal that the same `tokens` predict.
#[derive(Clone, Debug)]
pub struct Clash {
    pub nonterminal: usize,
    pub going: usize,
    pub rival: usize,
    pub kind: ClashKind,
    pub tokens: Set,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClashKind {
    /// Both can begin with the tokens.
    FirstFirst,
    /// The rival can be empty, and the tokens can follow.
    FirstFollow,
    BothEmpty,
}

/// The LL(1) clashes of a nonterminal.
pub fn clashes<'a>(
    bnf: &'a Bnf,
    contexts: &'a Contexts,
    nonterminal: usize,
) -> impl Iterator<Item = Clash> + 'a {
    let (all, follow) =
        (&bnf.nonterminals[nonterminal].alternatives, &contexts.follow[nonterminal]);
    let repeated = Set::repeated(all.iter().map(|alternative| &alternative.first));
    let rivals: Vec<_> =
        (0..all.len()).filter(|&index| all[index].first.meets(&repeated)).collect();
    let empties: Vec<_> = (0..all.len()).filter(|&index| all[index].nullable).collect();
    let clash = move |going, rival, kind, tokens| Clash { nonterminal, going, rival, kind, tokens };
    let pairs = |some: Vec<usize>| {
        (0..some.len()).flat_map(move |at| {
            some[at + 1..].iter().map(|&rival| (some[at], rival)).collect::<Vec<_>>()
        })
    };
    let both_empty = pairs(empties.clone()).map(move |(going, rival)| {
        let tokens = bnf.passing(&all[going], &bnf.passing(&all[rival], follow));
        clash(going, rival, ClashKind::BothEmpty, tokens)
    });
    let first_first = pairs(rivals).map(move |(going, rival)| {
        clash(going, rival, ClashKind::FirstFirst, all[going].first.and(&all[rival].first))
    });
    let first_follow = empties.into_iter().flat_map(move |rival| {
        let others = (0..all.len()).filter(move |&going| going != rival);
        let follow = bnf.passing(&all[rival], follow);
        others.map(move |going| {
            clash(going, rival, ClashKind::FirstFollow, all[going].first.and(&follow))
        })
    });
    both_empty.chain(first_first).chain(first_follow).filter(|clash| !clash.tokens.is_empty())
}
