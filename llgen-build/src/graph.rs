//! Graphs as lists of successors, and a table that numbers distinct values.

use crate::set::Set;
use rustc_hash::{FxBuildHasher, FxHashMap as HashMap};
use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash};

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

/// Splits `classes` until the members of each lead on alike, edge for edge, as in minimising an
/// automaton. Classes are numbered in the order of their first members. Nodes that differ only far
/// on would take too long to tell apart, and then each node gets a class of its own.
pub fn refine(mut classes: Vec<usize>, edges: &[Vec<usize>]) -> Vec<usize> {
    const MOST_ROUNDS: usize = 64;
    for _ in 0..MOST_ROUNDS {
        let mut signatures = Interner::default();
        let split = |(&class, targets): (&usize, &Vec<usize>)| {
            let onward: Vec<_> = targets.iter().map(|&target| classes[target]).collect();
            signatures.number((class, onward))
        };
        let refined: Vec<_> = classes.iter().zip(edges).map(split).collect();
        if refined == classes {
            return classes;
        }
        classes = refined;
    }
    (0..classes.len()).collect()
}

/// Numbers values in the order in which they first come.
///
/// It has a hash table of its own. The standard one would need a copy of each value, and is several
/// times slower in a build script, which runs unoptimised.
pub struct Interner<T> {
    pub values: Vec<T>,
    /// A power of two of them, at most half full, searched in order from a value's hash on.
    slots: Vec<Slot>,
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    number: u32,
}

const FREE: Slot = Slot { hash: 0, number: u32::MAX };

/// The same slots in a table twice as large.
fn doubled(slots: &[Slot]) -> Vec<Slot> {
    let mut larger = vec![FREE; (2 * slots.len()).max(8)];
    for slot in slots.iter().filter(|slot| slot.number != FREE.number) {
        let mut index = slot.hash as usize % larger.len();
        while larger[index].number != FREE.number {
            index = (index + 1) % larger.len();
        }
        larger[index] = *slot;
    }
    larger
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), slots: Vec::new() }
    }
}

impl<T: Eq + Hash> Interner<T> {
    /// The index of the slot that has `value`, or else of the free one for it.
    fn search(&self, value: &T, hash: u32) -> usize {
        let slots = self.slots.as_slice();
        let mut index = hash as usize % slots.len();
        loop {
            let slot = slots[index];
            if slot.number == FREE.number
                || slot.hash == hash && self.values[slot.number as usize] == *value
            {
                return index;
            }
            index = (index + 1) % slots.len();
        }
    }

    pub fn find(&self, value: &T) -> Option<usize> {
        if self.values.is_empty() {
            return None;
        }
        let slot = self.slots[self.search(value, FxBuildHasher.hash_one(value) as u32)];
        (slot.number != FREE.number).then_some(slot.number as usize)
    }

    pub fn number(&mut self, value: T) -> usize {
        if 2 * self.values.len() >= self.slots.len() {
            self.slots = doubled(&self.slots);
        }
        let hash = FxBuildHasher.hash_one(&value) as u32;
        let index = self.search(&value, hash);
        let slot = &mut self.slots[index];
        if slot.number == FREE.number {
            *slot = Slot { hash, number: self.values.len() as u32 };
            self.values.push(value);
        }
        slot.number as usize
    }
}
