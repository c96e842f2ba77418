//! The lexer's automaton in its compact form.
#![allow(missing_docs)]

use super::cell::{Cell, at};
use super::token::Kind;

/// A state of a [`Dfa`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State(pub usize);

impl State {
    /// No match can come of it.
    pub const DEAD: Self = Self(0);

    /// Start state number `start`. The lexer has one for each mode, and then those that the
    /// parser picks.
    #[inline(always)]
    pub const fn start(start: usize) -> Self {
        Self(1 + start)
    }
}

/// The bytes from `low` to `high` lead to `target`.
#[derive(Clone, Copy)]
pub struct Edge {
    pub low: usize,
    pub high: usize,
    pub target: State,
}

impl Edge {
    #[inline(always)]
    pub(crate) fn has(self, byte: u8) -> bool {
        let byte = usize::from(byte);
        byte <= self.high && byte >= self.low
    }

    /// How many of `bytes`, from the first on, take this edge.
    #[inline(always)]
    pub(crate) fn run(self, bytes: &[u8]) -> usize {
        let width = self.high.wrapping_sub(self.low);
        let mut count = 0;
        while bytes
            .get(count)
            .is_some_and(|&byte| usize::from(byte).wrapping_sub(self.low) <= width)
        {
            count += 1;
        }
        count
    }
}

pub struct Dfa<'a, C> {
    /// Three cells a state, then one more: its first edge; the token that it accepts, or 0; its
    /// *model*, which is asked about bytes that it has no edge for, or 0. A keyword's prefix has
    /// the state for names as its model, and so needs just one edge.
    pub states: &'a [C],
    /// Three cells an edge: its lowest byte, its highest, and its target.
    pub edges: &'a [C],
}

impl<C: Cell> Dfa<'_, C> {
    /// The cells of the edges of `state`, and its model.
    #[inline(always)]
    fn row(&self, state: State) -> Option<(&[C], State)> {
        let &[first, _, model, end] = self.states.get(state.0 * 3..state.0 * 3 + 4)? else {
            return None;
        };
        Some((self.edges.get(first.get() * 3..end.get() * 3)?, State(model.get())))
    }

    /// The edge that `byte` takes. One to [`State::DEAD`] overrides the model's.
    #[inline(always)]
    pub(crate) fn edge(&self, mut state: State, byte: u8) -> Option<Edge> {
        while state != State::DEAD {
            let (mut edges, model) = self.row(state)?;
            while let [low, high, target, rest @ ..] = edges {
                let edge = Edge { low: low.get(), high: high.get(), target: State(target.get()) };
                if edge.has(byte) {
                    return Some(edge);
                }
                edges = rest;
            }
            state = model;
        }
        None
    }

    #[inline]
    pub(crate) fn next(&self, state: State, byte: u8) -> State {
        self.edge(state, byte).map_or(State::DEAD, |edge| edge.target)
    }

    /// The state that `bytes` lead to.
    pub(crate) fn after<'b>(&self, state: State, bytes: impl IntoIterator<Item = &'b u8>) -> State {
        bytes.into_iter().fold(state, |state, &byte| self.next(state, byte))
    }

    /// The best token that ends in `state`, or `END`.
    #[inline(always)]
    pub(crate) fn accepts(&self, state: State) -> Kind {
        at(self.states, state.0 * 3 + 1) as Kind
    }

    /// Whether no byte leads on from `state`.
    #[inline(always)]
    pub(crate) fn is_last(&self, state: State) -> bool {
        let cell = |index: usize| at(self.states, state.0 * 3 + index);
        cell(0) == cell(3) && State(cell(2)) == State::DEAD
    }

    /// Whether only the rest of a character leads on from `state`.
    pub(crate) fn only_continues(&self, state: State) -> bool {
        matches!(self.row(state), Some((&[low, high, _], State::DEAD)) if low.get() == 0x80 && high.get() == 0xBF)
    }

    pub(super) fn count(&self) -> usize {
        self.states.len() / 3
    }
}
