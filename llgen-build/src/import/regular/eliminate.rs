//! From an automaton back to an expression, by taking its states out one at a time.

use super::dfa::{Budget, Dfa};
use super::regex::{Count, Regex};
use std::collections::{BTreeMap, BTreeSet};

/// Well within what a spec allows for groups inside groups.
const DEEPEST: usize = 40;

/// An automaton whose edges are expressions.
struct Paths {
    /// By source, then by target.
    onward: Vec<BTreeMap<usize, Regex>>,
    sources: Vec<BTreeSet<usize>>,
}

/// Either of two expressions, with what they begin and end with written once.
fn either(one: Regex, other: Regex) -> Regex {
    let mut one = one.into_sequence();
    let mut other = other.into_sequence();
    let shared_start = one.iter().zip(&other).take_while(|(a, b)| a == b).count();
    let start: Vec<_> = one.drain(..shared_start).collect();
    other.drain(..shared_start);
    let shared_end = one.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
    let end = one.split_off(one.len() - shared_end);
    other.truncate(other.len() - shared_end);
    let middle = Regex::choice([Regex::sequence(one), Regex::sequence(other)]);
    Regex::sequence(start.into_iter().chain([middle]).chain(end))
}

impl Paths {
    fn add(&mut self, source: usize, target: usize, regex: Regex) -> &Regex {
        let joined = match self.onward[source].remove(&target) {
            Some(known) => either(known, regex),
            None => regex,
        };
        self.sources[target].insert(source);
        self.onward[source].entry(target).or_insert(joined)
    }

    /// How many copies of expressions it makes to take `state` out.
    fn cost(&self, state: usize) -> usize {
        let loops = usize::from(self.sources[state].contains(&state));
        // Edges to the end are cheap: they become a `?`.
        let ends = usize::from(self.onward[state].contains_key(&(self.onward.len() - 1)));
        let entries = self.sources[state].len() - loops;
        let exits = self.onward[state].len() - loops - ends;
        entries * exits
    }

    fn remove(&mut self, state: usize, most: usize) -> Option<()> {
        let mut exits = std::mem::take(&mut self.onward[state]);
        let cycle = exits.remove(&state).map_or(Regex::EMPTY, |cycle| cycle.repeat(Count::ANY));
        for target in exits.keys() {
            self.sources[*target].remove(&state);
        }
        for source in std::mem::take(&mut self.sources[state]) {
            let Some(entry) = self.onward[source].remove(&state) else { continue };
            for (&target, exit) in &exits {
                let through = Regex::sequence([entry.clone(), cycle.clone(), exit.clone()]);
                let joined = self.add(source, target, through);
                if joined.size() > most || joined.depth() > DEEPEST {
                    return None;
                }
            }
        }
        Some(())
    }
}

impl Dfa {
    /// An expression for its language, unless that would have more than `most` sets.
    pub fn regex(&self, most: usize) -> Option<Regex> {
        let start = self.states.len();
        let end = start + 1;
        let mut paths = Paths {
            onward: vec![BTreeMap::new(); end + 1],
            sources: vec![BTreeSet::new(); end + 1],
        };
        paths.add(start, 0, Regex::EMPTY);
        for (index, state) in self.states.iter().enumerate() {
            for (target, symbols) in state.targets() {
                paths.add(index, target, Regex::Set(symbols));
            }
            if state.accepts {
                paths.add(index, end, Regex::EMPTY);
            }
        }
        // Among equals the last goes first, which turns a chain into `a{1,4}`.
        let mut left: Vec<_> = (0..start).rev().collect();
        while let Some(cheapest) = (0..left.len()).min_by_key(|&index| paths.cost(left[index])) {
            if paths.cost(left[cheapest]) > most {
                return None;
            }
            paths.remove(left.remove(cheapest), most)?;
        }
        Some(paths.onward[start].remove(&end).unwrap_or(Regex::choice([])))
    }
}

impl Regex {
    /// All its matches but the empty one.
    pub fn without_empty(&self, budget: &Budget) -> Option<Self> {
        match self {
            _ if !self.is_nullable() => Some(self.clone()),
            Self::Repeat(part, count) if !part.is_nullable() => {
                Some(part.clone().repeat(Count { min: 1, ..*count }))
            }
            _ => {
                let solid = self.dfa(budget)?.without(&Self::EMPTY.dfa(budget)?, budget)?;
                solid.regex(100 * self.size())
            }
        }
    }
}
