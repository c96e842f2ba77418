//! From expressions to automata, with or without a preference among the ways to match.

use super::dfa::{Budget, Dfa, Edge, Graph, disjoint};
use super::ranges::{END, Ranges};
use super::regex::{Count, Regex};
use rustc_hash::{FxHashMap, FxHashSet};

const MOST_NODES: usize = 200_000;

enum Node<'a> {
    Read(&'a Ranges, usize),
    /// The targets are in order of preference.
    Fork {
        targets: Vec<usize>,
        is_lazy: bool,
    },
    /// The end of the expression with this index.
    Accept(usize),
}

/// Which threads end as soon as one that is preferred to them has matched.
#[derive(Clone, Copy, PartialEq)]
pub enum Cutoff {
    /// All, as in the `regex` crate.
    All,
    /// Those that have come to a lazy repetition, as in ANTLR.
    AfterLazy,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Thread {
    node: usize,
    can_be_cut_off: bool,
}

/// A state of the subset construction.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Subset {
    threads: Vec<Thread>,
    /// The expression that the best match here belongs to.
    pub accepted: Option<usize>,
}

/// Thompson's automaton.
#[derive(Default)]
struct Nfa<'a> {
    nodes: Vec<Node<'a>>,
    has_order: bool,
}

impl<'a> Nfa<'a> {
    fn add(&mut self, node: Node<'a>) -> Option<usize> {
        self.nodes.push(node);
        (self.nodes.len() < MOST_NODES).then(|| self.nodes.len() - 1)
    }

    /// The node from which a match of `regex` leads to `next`.
    fn build(&mut self, regex: &'a Regex, next: usize) -> Option<usize> {
        match regex {
            Regex::Set(ranges) => self.add(Node::Read(ranges, next)),
            Regex::Sequence(parts) if parts.is_empty() => self.fork(vec![next]),
            Regex::Sequence(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.build(part, next))
            }
            Regex::Choice(parts) => {
                let targets =
                    parts.iter().map(|part| self.build(part, next)).collect::<Option<_>>();
                self.fork(targets?)
            }
            Regex::Repeat(part, count) => self.repeat(part, *count, false, next),
            Regex::Lazy(part, count) => self.repeat(part, *count, true, next),
        }
    }

    fn fork(&mut self, targets: Vec<usize>) -> Option<usize> {
        self.add(Node::Fork { targets, is_lazy: false })
    }

    fn repeat(
        &mut self,
        part: &'a Regex,
        count: Count,
        is_lazy: bool,
        next: usize,
    ) -> Option<usize> {
        self.has_order |= is_lazy;
        let again_or_on = |again: usize| {
            let targets = if is_lazy { vec![next, again] } else { vec![again, next] };
            Node::Fork { targets, is_lazy }
        };
        let mut start = next;
        let mut needed = count.min;
        match count.max {
            Some(max) => {
                for _ in count.min..max {
                    let again = self.build(part, start)?;
                    start = self.add(again_or_on(again))?;
                }
            }
            None => {
                let fork = self.fork(Vec::new())?;
                let again = self.build(part, fork)?;
                self.nodes[fork] = again_or_on(again);
                start = if needed == 0 { fork } else { again };
                needed = needed.saturating_sub(1);
            }
        }
        (0..needed).try_fold(start, |next, _| self.build(part, next))
    }

    /// All that `seeds` lead to without reading. The end of input can be read many times at once.
    fn closure(&self, seeds: &[Thread], is_at_end: bool, budget: &Budget) -> Option<Subset> {
        let mut subset = Subset::default();
        let mut seen = FxHashSet::default();
        let mut work: Vec<_> = seeds.iter().rev().copied().collect();
        while let Some(thread) = work.pop() {
            budget.spend(1)?;
            if !seen.insert(thread) || subset.accepted.is_some() && thread.can_be_cut_off {
                continue;
            }
            match &self.nodes[thread.node] {
                Node::Read(ranges, next) if is_at_end => {
                    work.extend(ranges.contains(END).then_some(Thread { node: *next, ..thread }));
                }
                Node::Read(..) => subset.threads.push(thread),
                Node::Fork { targets, is_lazy } => {
                    let can_be_cut_off = thread.can_be_cut_off || *is_lazy;
                    work.extend(targets.iter().rev().map(|&node| Thread { node, can_be_cut_off }));
                }
                Node::Accept(index) => subset.accepted = subset.accepted.or(Some(*index)),
            }
        }
        if !self.has_order {
            // Nodes were added from the last to the first.
            subset.threads.sort_unstable_by(|a, b| b.cmp(a));
        }
        Some(subset)
    }

    fn moves(&self, subset: &Subset, budget: &Budget) -> Option<Vec<Edge<Subset>>> {
        let mut edges = Vec::new();
        for thread in &subset.threads {
            let Node::Read(ranges, next) = self.nodes[thread.node] else { continue };
            let target = Thread { node: next, ..*thread };
            for (low, high) in ranges.iter() {
                edges.push(Edge { low, high, target });
            }
        }
        // A class with many ranges leads to the same threads many times.
        let mut known: FxHashMap<Vec<Thread>, Subset> = FxHashMap::default();
        let mut moves = Vec::new();
        for piece in disjoint(&edges, budget)? {
            let subset = match known.get(&piece.target) {
                _ if piece.low == END => self.closure(&piece.target, true, budget)?,
                Some(subset) => subset.clone(),
                None => self.closure(&piece.target, false, budget)?,
            };
            budget.spend(subset.threads.len())?;
            moves.push(piece.to(subset.clone()));
            known.insert(piece.target, subset);
        }
        Some(moves)
    }
}

/// The automaton of `alternatives`, of which the earlier are preferred.
///
/// With [`Cutoff::AfterLazy`], `(a|ab)(c.*?d)?` matches `ab`: its thread never came to the lazy
/// loop, so the match of `a` does not end it. With [`Cutoff::All`] it does.
pub fn ordered(alternatives: &[Regex], cutoff: Cutoff, budget: &Budget) -> Option<Graph<Subset>> {
    let can_be_cut_off = cutoff == Cutoff::All;
    let mut nfa = Nfa { has_order: can_be_cut_off, ..Nfa::default() };
    let mut seeds = Vec::new();
    for (index, regex) in alternatives.iter().enumerate().rev() {
        let accept = nfa.add(Node::Accept(index))?;
        let node = nfa.build(regex, accept);
        budget.spend(nfa.nodes.len() - accept)?;
        seeds.insert(0, Thread { node: node?, can_be_cut_off });
    }
    let start = nfa.closure(&seeds, false, budget)?;
    Graph::explore(start, budget, |subset| nfa.moves(subset, budget))
}

impl Regex {
    /// All that it matches. It must have no lazy repetition.
    pub fn dfa(&self, budget: &Budget) -> Option<Dfa> {
        let graph = ordered(std::slice::from_ref(self), Cutoff::AfterLazy, budget)?;
        graph.language(budget, |subset| subset.accepted.is_some())
    }
}
