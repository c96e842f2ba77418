//! Stage 4: Follow sets, and how each decision is made.

mod class;
mod conflict;
mod example;
mod lookahead;

pub use class::class;
pub use example::Shortest;

use crate::diagnostic::Diagnostics;
use crate::grammar::{END, Grammar};
use crate::graph;
use crate::rewrite::{Alternative, Bnf, Item};
use crate::set::Set;
use lookahead::{Explorer, Outcome, Strength};
use std::collections::BTreeSet;

/// A call: the item at `index` of an alternative of `caller`.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub caller: usize,
    pub alternative: usize,
    pub index: usize,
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
        follow[..bnf.starts].fill(Set::of(END));
        for (caller, nonterminal) in
            bnf.nonterminals.iter().enumerate().filter(|(caller, _)| reachable[*caller])
        {
            for (alternative, written) in nonterminal.alternatives.iter().enumerate() {
                for (index, callee) in written.calls() {
                    let (first, nullable) = bnf.first(&written.items[index + 1..]);
                    follow[callee].add(&first);
                    inherits[callee].extend(nullable.then_some(caller));
                    sites[callee].push(Site { caller, alternative, index });
                }
            }
        }
        graph::propagate(&inherits, &mut follow);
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
                    let (mut after, nullable) = bnf.first(&alternative.items[index + 1..]);
                    if nullable {
                        after.add(&sure[caller]);
                    }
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
    let both_empty = pairs(empties.clone())
        .map(move |(going, rival)| clash(going, rival, ClashKind::BothEmpty, follow.clone()));
    let first_first = pairs(rivals).map(move |(going, rival)| {
        clash(going, rival, ClashKind::FirstFirst, all[going].first.and(&all[rival].first))
    });
    let first_follow = empties.into_iter().flat_map(move |rival| {
        let others = (0..all.len()).filter(move |&going| going != rival);
        others.map(move |going| {
            clash(going, rival, ClashKind::FirstFollow, all[going].first.and(follow))
        })
    });
    both_empty.chain(first_first).chain(first_follow).filter(|clash| !clash.tokens.is_empty())
}

/// What a nonterminal does where one token does not decide.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    pub contested: Set,
    /// How many tokens decide, unless it backtracks.
    pub window: usize,
    pub backtracks: bool,
}

/// Whether `alternative` takes `token` by a greedy production, perhaps inside a helper.
fn is_greedy(bnf: &Bnf, alternative: &Alternative, token: usize) -> bool {
    let helper = match alternative
        .items
        .iter()
        .find(|item| matches!(item, Item::Token(_) | Item::Call(_)))
    {
        Some(&Item::Call(callee)) => {
            Some(&bnf.nonterminals[callee]).filter(|callee| callee.whole.is_none())
        }
        _ => None,
    };
    let mut inner = helper
        .into_iter()
        .flat_map(|helper| &helper.alternatives)
        .filter(|inner| inner.first.contains(token));
    alternative.traits.is_greedy || inner.any(|inner| is_greedy(bnf, inner, token))
}

/// Settles every clash, or reports it. Takes from alternatives the tokens that `greedy` gives to
/// others.
pub fn decide(
    grammar: &Grammar,
    bnf: &mut Bnf,
    contexts: &Contexts,
    diagnostics: &mut Diagnostics,
) -> Vec<Choice> {
    let mut choices = vec![Choice::default(); bnf.nonterminals.len()];
    let (mut explorer, mut reporter, mut losses) =
        (Explorer::new(bnf, contexts), conflict::Reporter::default(), Vec::new());
    for (index, nonterminal) in
        bnf.nonterminals.iter().enumerate().filter(|(index, _)| contexts.reachable[*index])
    {
        let (rule, choice) = (&grammar.rules[nonterminal.rule], &mut choices[index]);
        choice.backtracks = rule.backtracks;
        'clashes: for clash in clashes(bnf, contexts, index) {
            if reporter.has_enough(nonterminal.rule) {
                break;
            }
            let (going, rival) =
                (&nonterminal.alternatives[clash.going], &nonterminal.alternatives[clash.rival]);
            for token in clash.tokens.iter() {
                let loser = match clash.kind {
                    ClashKind::FirstFollow if is_greedy(bnf, going, token) => Some(clash.rival),
                    ClashKind::FirstFirst if going.traits.outranks(&rival.traits) => {
                        Some(clash.rival)
                    }
                    ClashKind::FirstFirst if rival.traits.outranks(&going.traits) => {
                        Some(clash.going)
                    }
                    _ => None,
                };
                let limit = if rule.backtracks { 1 } else { grammar.settings.lookahead };
                match explorer.tokens_needed(&clash, token, limit, Strength::Full) {
                    Outcome::Needs(1) => {}
                    Outcome::Needs(tokens) => {
                        choice.contested.insert(token);
                        choice.window = choice.window.max(tokens);
                    }
                    _ if loser.is_some() => losses.extend(
                        loser
                            .filter(|_| clash.kind == ClashKind::FirstFirst)
                            .map(|loser| (index, loser, token)),
                    ),
                    _ if rule.backtracks => choice.contested.insert(token),
                    Outcome::Undecided(witness) => {
                        reporter.conflict(grammar, &mut explorer, &clash, &witness, diagnostics);
                        continue 'clashes;
                    }
                    Outcome::TooCostly => {
                        let message = format!(
                            "working out {limit} tokens of lookahead for `{}` takes too long",
                            rule.name
                        );
                        let fix = format!(
                            "lower `lookahead`, give the alternatives a common start, or add `backtrack = [\"{}\"]`",
                            rule.name
                        );
                        diagnostics.error("limit", &rule.span, message).fix(fix);
                        return choices;
                    }
                }
            }
        }
    }
    for (index, loser, token) in losses {
        let first = &mut bnf.nonterminals[index].alternatives[loser].first;
        *first = first.without(&Set::of(token));
    }
    choices
}
