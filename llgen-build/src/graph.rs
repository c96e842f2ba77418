//! Graphs as lists of successors, and a table that numbers distinct values.

use crate::set::Set;
use rustc_hash::FxHashMap as HashMap;
use std::collections::VecDeque;
use std::hash::Hash;

/// Strongly connected components, numbered so that edges never lead to a higher one.
pub struct Components {
    pub of: Vec<usize>,
    pub members: Vec<Vec<usize>>,
}

impl Components {
    /// Tarjan's algorithm.
    pub fn new(edges: &[Vec<usize>]) -> Self {
        const UNSEEN: usize = usize::MAX;
        let mut found = Self { of: vec![UNSEEN; edges.len()], members: Vec::new() };
        let (mut low, mut pending) = (vec![UNSEEN; edges.len()], Vec::new());
        for root in 0..edges.len() {
            let mut path = if low[root] == UNSEEN { vec![(root, 0, 0)] } else { Vec::new() };
            while let Some((node, next, mut place)) = path.pop() {
                if next == 0 {
                    (place, low[node]) = (pending.len(), pending.len());
                    pending.push(node);
                } else if found.of[edges[node][next - 1]] == UNSEEN {
                    low[node] = low[node].min(low[edges[node][next - 1]]);
                }
                if let Some(&target) = edges[node].get(next) {
                    path.push((node, next + 1, place));
                    path.extend((low[target] == UNSEEN).then_some((target, 0, 0)));
                } else if low[node] == place {
                    let mut members = pending.split_off(place);
                    members.sort_unstable();
                    members.iter().for_each(|&member| found.of[member] = found.members.len());
                    found.members.push(members);
                }
            }
        }
        found
    }

    pub fn is_cyclic(&self, edges: &[Vec<usize>], node: usize) -> bool {
        self.members[self.of[node]].len() > 1 || edges[node].contains(&node)
    }
}

/// Adds to each set those of all the nodes that it reaches.
pub fn propagate(edges: &[Vec<usize>], sets: &mut [Set]) {
    for members in Components::new(edges).members {
        let mut all = Set::default();
        for &member in &members {
            all.add(&sets[member]);
            edges[member].iter().for_each(|&target| all.add(&sets[target]));
        }
        members.iter().for_each(|&member| sets[member] = all.clone());
    }
}

pub fn reachable(edges: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let (mut seen, mut work) = (vec![false; edges.len()], Vec::from_iter(roots));
    while let Some(node) = work.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            work.extend(&edges[node]);
        }
    }
    seen
}

/// The nodes after `from` on a shortest path of one or more edges to `to`.
pub fn path(edges: &[Vec<usize>], from: usize, to: usize) -> Vec<usize> {
    let (mut before, mut work) = (HashMap::default(), VecDeque::from([from]));
    while let Some(node) = work.pop_front().filter(|_| !before.contains_key(&to)) {
        for &target in &edges[node] {
            before.entry(target).or_insert_with(|| {
                work.push_back(target);
                node
            });
        }
    }
    let steps = std::iter::successors(Some(to), |node| {
        before.get(node).copied().filter(|&node| node != from)
    });
    let mut nodes: Vec<_> = steps.collect();
    nodes.reverse();
    nodes
}

/// Numbers values in the order in which they first come.
pub struct Interner<T> {
    pub values: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: HashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    pub fn find(&self, value: &T) -> Option<usize> {
        self.numbers.get(value).copied()
    }

    pub fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}
