//! The tables of the automata that look ahead. `llgen-runtime`'s `tables/automata.rs` explains them.

use super::Inputs;
use super::compact::Compact;
use super::partitions::Partitions;
use crate::analysis::{State, Target};
use crate::graph::{self, Interner};
use llgen_runtime::__private::{self as rt, AutomatonState, STATE_CELLS, Skip};
use rustc_hash::FxHashMap;

pub struct AutomatonTables {
    pub starts: Vec<u32>,
    pub states: Vec<[u32; STATE_CELLS]>,
    pub partitions: Partitions,
    pub targets: Vec<u32>,
}

/// A state's targets as the runtime has them, with `number` for the states that it leads to.
fn targets_of(state: &State, compact: &Compact, number: impl Fn(usize) -> usize) -> Vec<u32> {
    let choice = |alternative: usize| compact.choices[state.nonterminal][alternative];
    let own = state.edges.iter().map(|(_, target)| match *target {
        Target::State(next) => rt::Target::State(number(next)),
        Target::Sure(alternative) => rt::Target::Sure(choice(alternative)),
        Target::Guess(alternative) => rt::Target::Guess(choice(alternative)),
    });
    [rt::Target::GiveUp].into_iter().chain(own).map(|target| target.encode() as u32).collect()
}

/// A class for each state. Those of one class give the same answers, whichever decisions they serve.
/// The copies of a decision for each level of precedence thus come to share one automaton.
fn classes(states: &[State], partition_of: &[usize], compact: &Compact) -> Vec<usize> {
    let mut outlines = Interner::default();
    let outline = |(state, &partition): (&State, &usize)| {
        let brackets = state.skip.map(|(_, pair, depth)| (pair, depth));
        outlines.number((partition, targets_of(state, compact, |_| 0), brackets))
    };
    let classes = states.iter().zip(partition_of).map(outline).collect();
    let edges: Vec<Vec<_>> = states.iter().map(|state| state.onward().collect()).collect();
    graph::refine(classes, &edges)
}

impl AutomatonTables {
    pub fn new(Inputs { grammar, automata, .. }: &Inputs<'_>, compact: &Compact) -> Self {
        let mut partitions = Interner::default();
        let partition = |state: &State| {
            partitions.number(state.edges.iter().map(|edge| edge.0.clone()).zip(1..).collect())
        };
        let partition_of: Vec<_> = automata.states.iter().map(partition).collect();
        let classes = classes(&automata.states, &partition_of, compact);
        // The runtime's state 0 stands for none.
        let number = |state: usize| classes[state] + 1;
        let mut starts = vec![0; compact.numbers.len()];
        for &(nonterminal, first, _) in &automata.decisions {
            starts[compact.numbers[nonterminal]] = first.map_or(0, number) as u32;
        }
        let (mut states, mut targets, mut shared) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (index, state) in automata.states.iter().enumerate() {
            if classes[index] < states.len() {
                continue;
            }
            let own = targets_of(state, compact, number);
            let first_target = *shared.entry(own).or_insert_with_key(|own| {
                targets.extend_from_slice(own);
                targets.len() - own.len()
            });
            let skip = state.skip.map(|(after, pair, depth)| Skip {
                state: number(after),
                opener: pair[0] as u16,
                depth,
            });
            states.push(AutomatonState { partition: partition_of[index], first_target, skip });
        }
        let partitions = Partitions::new(&partitions.values, grammar.terminals);
        let encode = |state: AutomatonState| {
            AutomatonState { partition: partitions.starts[state.partition], ..state }
                .encode()
                .map(|cell| cell as u32)
        };
        let states = [[0; STATE_CELLS]].into_iter().chain(states.into_iter().map(encode)).collect();
        Self { starts, states, partitions, targets }
    }

    /// The tables that are made of fast cells.
    pub fn cells(&self) -> [&[u32]; 4] {
        [&self.starts, self.states.as_flattened(), &self.partitions.pages, &self.targets]
    }

    pub fn lend(&self) -> rt::Automata<'_, u32> {
        rt::Automata {
            starts: &self.starts,
            states: &self.states,
            partitions: self.partitions.lend(),
            targets: &self.targets,
        }
    }
}
