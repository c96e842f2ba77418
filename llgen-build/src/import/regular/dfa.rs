//! Deterministic automata, whose edges are ranges of symbols.

use super::ranges::{END, Ranges};
use crate::graph::{self, Interner};
use std::cell::Cell;
use std::hash::Hash;

const MOST_STATES: usize = 10_000;

/// Bounds the time that automata take. Whatever runs out of it gives `None`.
pub struct Budget(Cell<usize>);

impl Default for Budget {
    /// A few seconds.
    fn default() -> Self {
        Self(Cell::new(100_000_000))
    }
}

impl Budget {
    pub fn spend(&self, steps: usize) -> Option<()> {
        let left = self.0.get().checked_sub(steps);
        self.0.set(left.unwrap_or(0));
        left.map(drop)
    }
}

/// The symbols from `low` through `high` lead to `target`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge<T = usize> {
    pub low: u32,
    pub high: u32,
    pub target: T,
}

impl<T> Edge<T> {
    pub fn to<U>(&self, target: U) -> Edge<U> {
        Edge { low: self.low, high: self.high, target }
    }

    pub fn symbols(&self) -> Ranges {
        Ranges::between(self.low, self.high)
    }
}

/// Cuts `edges` so that none overlap. Each piece has the targets of all that cover it, in order.
pub fn disjoint<T: Copy>(edges: &[Edge<T>], budget: &Budget) -> Option<Vec<Edge<Vec<T>>>> {
    let mut bounds: Vec<_> = edges.iter().flat_map(|edge| [edge.low, edge.high + 1]).collect();
    bounds.sort_unstable();
    bounds.dedup();
    let piece = |pair: &[u32]| Edge { low: pair[0], high: pair[1] - 1, target: Vec::new() };
    let mut pieces: Vec<_> = bounds.windows(2).map(piece).collect();
    for edge in edges {
        let first = bounds.partition_point(|&bound| bound < edge.low);
        let end = bounds.partition_point(|&bound| bound <= edge.high);
        budget.spend(end - first)?;
        pieces[first..end].iter_mut().for_each(|piece| piece.target.push(edge.target));
    }
    pieces.retain(|piece| !piece.target.is_empty());
    Some(pieces)
}

/// Joins neighbours that have the same target.
fn joined(edges: impl IntoIterator<Item = Edge>) -> Vec<Edge> {
    let mut all: Vec<Edge> = Vec::new();
    for edge in edges {
        match all.last_mut() {
            Some(last) if last.target == edge.target && last.high + 1 == edge.low => {
                last.high = edge.high;
            }
            _ => all.push(edge),
        }
    }
    all
}

/// An automaton whose states still say what they stand for. It starts in state 0.
pub struct Graph<K> {
    pub keys: Vec<K>,
    pub edges: Vec<Vec<Edge>>,
}

/// Runs several automata at once. A key has the index and the state of each that is still alive.
pub type Product = Graph<Vec<(usize, usize)>>;

impl<K: Clone + Eq + Hash> Graph<K> {
    /// All that can be reached from `start`. `moves` gives edges that are in order and disjoint.
    pub fn explore(
        start: K,
        budget: &Budget,
        mut moves: impl FnMut(&K) -> Option<Vec<Edge<K>>>,
    ) -> Option<Self> {
        let mut keys = Interner::default();
        keys.number(start);
        let mut edges = Vec::new();
        while let Some(key) = keys.values.get(edges.len()) {
            let found = moves(key)?;
            budget.spend(1 + found.len())?;
            let numbered = found.iter().map(|edge| edge.to(keys.number(edge.target.clone())));
            edges.push(joined(numbered));
            if keys.values.len() > MOST_STATES {
                return None;
            }
        }
        Some(Self { keys: keys.values, edges })
    }

    /// The texts that lead to a key which `accepts`.
    pub fn language(&self, budget: &Budget, accepts: impl Fn(&K) -> bool) -> Option<Dfa> {
        let state =
            |(key, edges): (&K, &Vec<Edge>)| State { accepts: accepts(key), edges: edges.clone() };
        Dfa::minimal(self.keys.iter().zip(&self.edges).map(state).collect(), budget)
    }

    /// One of the shortest texts that lead to `state`, of printable symbols where it can be.
    pub fn text_to(&self, mut state: usize) -> Vec<u32> {
        let mut text = Vec::new();
        // States are numbered breadth first, so the first that leads here is nearest to the start.
        while let Some(before) =
            (0..state).find(|&before| self.edges[before].iter().any(|edge| edge.target == state))
        {
            let leading = self.edges[before].iter().filter(|edge| edge.target == state);
            text.push(leading.map(|edge| (edge.low, edge.high)).collect::<Ranges>().example());
            state = before;
        }
        text.reverse();
        text
    }
}

impl Product {
    pub fn of(automata: &[&Dfa], budget: &Budget) -> Option<Self> {
        let start = (0..automata.len()).map(|index| (index, 0)).collect();
        Self::explore(start, budget, |alive| {
            let mut edges = Vec::new();
            for &(index, state) in alive {
                let own = automata[index].states[state].edges.iter();
                edges.extend(own.map(|edge| edge.to((index, edge.target))));
            }
            disjoint(&edges, budget)
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    pub accepts: bool,
    pub edges: Vec<Edge>,
}

impl State {
    /// The symbols that lead on from here.
    pub fn symbols(&self) -> Ranges {
        self.edges.iter().map(|edge| (edge.low, edge.high)).collect()
    }

    /// Its edges, as far as they are among `symbols`.
    pub fn edges_on(&self, symbols: &Ranges) -> Vec<Edge> {
        let mut edges = Vec::new();
        for edge in &self.edges {
            let shared = edge.symbols().intersection(symbols);
            edges.extend(shared.iter().map(|(low, high)| Edge { low, high, ..*edge }));
        }
        edges
    }

    /// Each state that it leads to, with all the symbols that do.
    pub fn targets(&self) -> Vec<(usize, Ranges)> {
        let mut edges = self.edges.clone();
        edges.sort_by_key(|edge| edge.target);
        let gather =
            |same: &[Edge]| (same[0].target, same.iter().map(|e| (e.low, e.high)).collect());
        edges.chunk_by(|a, b| a.target == b.target).map(gather).collect()
    }
}

/// A minimal automaton, numbered breadth first. So two are equal just if their languages are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dfa {
    pub states: Vec<State>,
}

impl Dfa {
    /// Moore's algorithm: states stay in one block until their edges tell them apart.
    pub fn minimal(mut states: Vec<State>, budget: &Budget) -> Option<Self> {
        let live = remove_dead_ends(&mut states);
        let edge_count: usize = live.iter().map(|&state| 1 + states[state].edges.len()).sum();
        budget.spend(states.len())?;
        let in_blocks = |state: &State, blocks: &[usize]| {
            joined(state.edges.iter().map(|edge| edge.to(blocks[edge.target])))
        };
        let mut blocks = vec![0; states.len()];
        let mut merged = Vec::new();
        loop {
            budget.spend(edge_count)?;
            let mut refined = Interner::default();
            let mut next = blocks.clone();
            for &index in &live {
                let edges = in_blocks(&states[index], &blocks);
                next[index] = refined.number(State { accepts: states[index].accepts, edges });
            }
            // Blocks are numbered by their first state, so if none was split, none was renumbered.
            let is_stable = refined.values.len() == merged.len();
            merged = refined.values;
            blocks = next;
            if is_stable {
                break;
            }
        }
        let graph = Graph::explore(0, budget, |&block| Some(merged[block].edges.clone()))?;
        let state = |(&block, edges): (&usize, _)| State { accepts: merged[block].accepts, edges };
        Some(Self { states: graph.keys.iter().zip(graph.edges).map(state).collect() })
    }

    pub fn is_empty(&self) -> bool {
        self.states.iter().all(|state| !state.accepts)
    }

    /// The set at each place, if all its texts are one row of sets.
    pub fn as_row(&self) -> Option<Vec<Ranges>> {
        let (last, others) = self.states.split_last()?;
        let step = |(index, state): (usize, &State)| {
            let is_straight = state.edges.iter().all(|edge| edge.target == index + 1);
            (is_straight && !state.accepts).then(|| state.symbols())
        };
        let row = others.iter().enumerate().map(step).collect();
        if last.accepts && last.edges.is_empty() { row } else { None }
    }

    /// The texts for which `keeps` holds, given which of the two accept them: 0 for this one.
    fn combine(&self, other: &Self, budget: &Budget, keeps: fn(&[usize]) -> bool) -> Option<Self> {
        let both = [self, other];
        Product::of(&both, budget)?.language(budget, |alive| {
            let accepting =
                alive.iter().filter(|&&(index, state)| both[index].states[state].accepts);
            keeps(&accepting.map(|&(index, _)| index).collect::<Vec<_>>())
        })
    }

    pub fn without(&self, other: &Self, budget: &Budget) -> Option<Self> {
        self.combine(other, budget, |accepting| accepting == [0])
    }

    pub fn union(&self, other: &Self, budget: &Budget) -> Option<Self> {
        self.combine(other, budget, |accepting| !accepting.is_empty())
    }

    /// The texts that begin with one of its own, and go on. The result is not for comparing.
    pub fn extended(&self) -> Self {
        let mut states = self.states.clone();
        let any = vec![Edge { low: 0, high: END, target: states.len() }];
        for state in states.iter_mut().filter(|state| state.accepts) {
            *state = State { accepts: false, edges: any.clone() };
        }
        states.push(State { accepts: true, edges: any });
        Self { states }
    }

    /// Its texts that lack `symbol`, each with that after it. No symbol may be higher. The result
    /// need not be minimal, so it is not for comparing.
    pub fn followed_by(&self, symbol: u32) -> Self {
        let mut states = self.states.clone();
        let end = Edge { low: symbol, high: symbol, target: states.len() };
        for state in &mut states {
            state.edges = state.edges_on(&Ranges::between(0_u32, symbol - 1));
            state.edges.extend(std::mem::take(&mut state.accepts).then_some(end));
        }
        states.push(State { accepts: true, edges: Vec::new() });
        Self { states }
    }
}

/// Removes the edges to states from which nothing is accepted. Gives the others, and the start.
fn remove_dead_ends(states: &mut [State]) -> Vec<usize> {
    let mut sources = vec![Vec::new(); states.len()];
    for (index, state) in states.iter().enumerate() {
        state.edges.iter().for_each(|edge| sources[edge.target].push(index));
    }
    let is_live = graph::reachable(&sources, (0..states.len()).filter(|&i| states[i].accepts));
    for state in states.iter_mut() {
        state.edges.retain(|edge| is_live[edge.target]);
    }
    (0..states.len()).filter(|&index| index == 0 || is_live[index]).collect()
}
