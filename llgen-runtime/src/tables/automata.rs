//! The automata that make decisions from the tokens ahead, without looking at the stack.
#![allow(missing_docs)]

use super::cell::{Cell, at};
use super::code::Nonterminal;
use super::moves::Partitions;
use super::token::Kind;

pub struct Automata<'a, C> {
    /// By nonterminal: its first state. State 0 stands for none.
    pub starts: &'a [C],
    pub states: &'a [[C; STATE_CELLS]],
    pub partitions: Partitions<'a, C>,
    /// For each state and each number of its partition: a [`Target`].
    pub targets: &'a [C],
}

pub const STATE_CELLS: usize = 5;

#[derive(Clone, Copy)]
pub struct AutomatonState {
    pub partition: usize,
    pub first_target: usize,
    /// Where to go on, if it is inside brackets and has no target for a token.
    pub skip: Option<Skip>,
}

#[derive(Clone, Copy)]
pub struct Skip {
    /// The state after the brackets.
    pub state: usize,
    pub opener: Kind,
    /// How many are open.
    pub depth: usize,
}

impl AutomatonState {
    pub fn encode(&self) -> [usize; STATE_CELLS] {
        let Skip { state, opener, depth } =
            self.skip.unwrap_or(Skip { state: 0, opener: 0, depth: 0 });
        [self.partition, self.first_target, state, opener.into(), depth]
    }

    #[inline(always)]
    fn decode<C: Cell>([partition, first_target, state, opener, depth]: [C; STATE_CELLS]) -> Self {
        let skip = Skip { state: state.get(), opener: opener.get() as Kind, depth: depth.get() };
        Self {
            partition: partition.get(),
            first_target: first_target.get(),
            skip: (skip.state != 0).then_some(skip),
        }
    }
}

/// Where a token leads. An alternative is named by its index among the predictions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    GiveUp,
    State(usize),
    /// All other alternatives have failed, and this one has matched the tokens read.
    Sure(usize),
    /// All other alternatives have failed. On the real stack this one may have failed too.
    Guess(usize),
}

impl Target {
    pub fn encode(self) -> usize {
        match self {
            Self::GiveUp => 0,
            Self::State(state) => state << 2 | 1,
            Self::Sure(alternative) => alternative << 2 | 2,
            Self::Guess(alternative) => alternative << 2 | 3,
        }
    }

    #[inline(always)]
    pub(super) fn decode(cell: usize) -> Self {
        match (cell >> 2, cell & 3) {
            (state, 1) => Self::State(state),
            (alternative, 2) => Self::Sure(alternative),
            (alternative, 3) => Self::Guess(alternative),
            _ => Self::GiveUp,
        }
    }
}

impl<C: Cell> Automata<'_, C> {
    #[inline(always)]
    pub(crate) fn start(&self, nonterminal: Nonterminal) -> Option<AutomatonState> {
        Some(at(self.starts, nonterminal.0)).filter(|&state| state != 0).and_then(|s| self.state(s))
    }

    #[inline(always)]
    pub(crate) fn state(&self, state: usize) -> Option<AutomatonState> {
        self.states.get(state).map(|&cells| AutomatonState::decode(cells))
    }

    #[inline(always)]
    pub(crate) fn target(&self, state: AutomatonState, token: Kind) -> Target {
        let number = self.partitions.number(state.partition, token);
        Target::decode(at(self.targets, state.first_target + number))
    }
}
