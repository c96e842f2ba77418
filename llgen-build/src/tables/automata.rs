//! The tables of the automata that look ahead. `llgen-runtime`'s `tables/automata.rs` explains them.

use super::Inputs;
use super::compact::Compact;
use super::partitions::Partitions;
use crate::analysis::Target;
use crate::graph::Interner;
use llgen_runtime::__private::{self as rt, AutomatonState, STATE_CELLS, Skip};
use std::collections::HashMap;

pub struct AutomatonTables {
    pub starts: Vec<u32>,
    pub states: Vec<[u32; STATE_CELLS]>,
    pub partitions: Partitions,
    pub targets: Vec<u32>,
}

impl AutomatonTables {
    /// The runtime's state 0 stands for none, so each state's number is one higher there.
    pub fn new(Inputs { grammar, automata, .. }: &Inputs<'_>, compact: &Compact) -> Self {
        let mut starts = vec![0; compact.numbers.len()];
        for &(nonterminal, first, _) in &automata.decisions {
            starts[compact.numbers[nonterminal]] = first.map_or(0, |state| state as u32 + 1);
        }
        let (mut partitions, mut shared, mut targets) =
            (Interner::default(), HashMap::new(), Vec::new());
        let mut states = Vec::new();
        for state in &automata.states {
            let choice = |alternative: usize| compact.choices[state.nonterminal][alternative];
            let own = state.edges.iter().map(|(_, target)| match *target {
                Target::State(next) => rt::Target::State(next + 1),
                Target::Sure(alternative) => rt::Target::Sure(choice(alternative)),
                Target::Guess(alternative) => rt::Target::Guess(choice(alternative)),
            });
            let own: Vec<_> = [rt::Target::GiveUp].into_iter().chain(own).collect();
            let first_target = *shared.entry(own).or_insert_with_key(|own| {
                targets.extend(own.iter().map(|target| target.encode() as u32));
                targets.len() - own.len()
            });
            let partition =
                partitions.number(state.edges.iter().map(|edge| edge.0.clone()).zip(1..).collect());
            let skip = state.skip.map(|(after, pair, depth)| Skip {
                state: after + 1,
                opener: pair[0] as u16,
                depth,
            });
            states.push(AutomatonState { partition, first_target, skip });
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
