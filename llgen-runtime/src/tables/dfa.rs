//! The lexer's automaton in its compact form.
#![allow(missing_docs)]

use super::cell::{Cell, at};

/// State 0 is dead, and mode `n` starts in state `1 + n`.
pub struct Dfa<'a, C> {
    /// Three cells a state, then one more: its first edge; the token that it accepts, or 0; a
    /// state to ask about bytes for which it has no edge, or 0.
    pub states: &'a [C],
    /// Three cells an edge: its lowest byte, its highest, and the state that it leads to.
    pub edges: &'a [C],
    /// For each token, or for none: 0, [`Dfa::POP`], [`Dfa::SCAN`], or [`Dfa::PUSH`] plus a mode.
    /// The extended lexer has [`Dfa::SCAN`] for each token with details.
    /// Then for each mode 1 if the input must not end in it.
    pub effects: &'a [u8],
}

impl Dfa<'_, u8> {
    pub const POP: u8 = 1;
    pub const SCAN: u8 = 2;
    pub const PUSH: u8 = 3;
}

impl<C: Cell> Dfa<'_, C> {
    #[inline]
    pub(crate) fn next(&self, state: usize, byte: u8) -> usize {
        self.edge(state, byte).0
    }

    /// The state that `byte` leads to, and the range of bytes on the same edge.
    #[inline(always)]
    pub(crate) fn edge(&self, mut state: usize, byte: u8) -> (usize, [usize; 2]) {
        let byte = usize::from(byte);
        while let Some(&[first, _, other, end]) = self.states.get(state * 3..state * 3 + 4)
            && state != 0
        {
            let mut edges = self.edges.get(first.get() * 3..end.get() * 3).unwrap_or_default();
            while let [low, high, target, rest @ ..] = edges {
                if byte <= high.get() && byte >= low.get() {
                    return (target.get(), [low.get(), high.get()]);
                }
                edges = rest;
            }
            state = other.get();
        }
        (0, [1, 0])
    }

    #[inline]
    pub(crate) fn accepts(&self, state: usize) -> u16 {
        at(self.states, state * 3 + 1) as u16
    }

    /// Whether no byte leads on from `state`.
    pub(crate) fn is_last(&self, state: usize) -> bool {
        let cell = |offset| at(self.states, state * 3 + offset);
        cell(0) == cell(3) && cell(2) == 0
    }

    /// Whether only the rest of a character leads on from `state`.
    pub(crate) fn only_continues(&self, state: usize) -> bool {
        let cell = |offset| at(self.states, state * 3 + offset);
        cell(0) + 1 == cell(3)
            && cell(2) == 0
            && at(self.edges, cell(0) * 3) == 0x80
            && at(self.edges, cell(0) * 3 + 1) == 0xBF
    }

    pub(crate) fn effect(&self, token: u16) -> u8 {
        at(self.effects, token.into()) as u8
    }

    /// Modes are listed last, in reverse, so that their place needs no count of tokens.
    pub(crate) fn must_close(&self, mode: usize) -> bool {
        at(self.effects, self.effects.len().wrapping_sub(1 + mode)) != 0
    }
}
