//! Keeps lexing linear where a scan can run far and then fail.
//!
//! In `/* /* /* …` with no `*/`, the scan from each `/*` would run to the end of the input. So the
//! lexer remembers the state that the first one was in, and moves it along. A later scan that
//! reaches the same state at the same place must fail too, and stops there.

use crate::tables::cell::{Cell, at};
use crate::tables::dfa::{Dfa, State};
use crate::tables::switch::Empty;

/// How many failed scans the lexer follows at once. `llgen-build` warns if that may be too few.
pub const FAILED_SCANS: usize = 32;

/// A scan that fails within this many bytes is not worth remembering.
pub const SHORT_SCAN: usize = 32;

/// The state of each failed scan at `position`.
#[derive(Clone, Copy)]
pub struct FailedScans<C> {
    states: [C; FAILED_SCANS],
    count: usize,
    position: usize,
}

impl<C: Cell> Empty for FailedScans<C> {
    const EMPTY: Self = Self { states: [Cell::ZERO; FAILED_SCANS], count: 0, position: 0 };
}

impl<C: Cell> FailedScans<C> {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    fn state(&self, index: usize) -> State {
        State(at(&self.states, index))
    }

    /// Copies them one by one, since a plain copy would link a large `memcpy`.
    #[inline(always)]
    pub fn add_all(&mut self, other: &Self) {
        (0..other.count).for_each(|index| self.add(other.state(index)));
    }

    pub fn contains(&self, state: State) -> bool {
        (0..self.count).any(|index| self.state(index) == state)
    }

    pub fn add(&mut self, state: State) {
        if state != State::DEAD
            && !self.contains(state)
            && let Some(free) = self.states.get_mut(self.count)
        {
            *free = C::new(state.0);
            self.count += 1;
        }
    }

    pub fn advance(&mut self, dfa: &Dfa<'_, C>, byte: u8) {
        for index in 0..core::mem::take(&mut self.count) {
            self.add(dfa.next(self.state(index), byte));
        }
    }

    /// Moves them over `input` up to `position`. They are forgotten if that lies behind them.
    pub fn move_to(&mut self, position: usize, dfa: &Dfa<'_, C>, input: &[u8]) {
        match input.get(core::mem::replace(&mut self.position, position)..position) {
            Some(bytes) if !self.is_empty() => {
                bytes.iter().for_each(|&byte| self.advance(dfa, byte))
            }
            _ => self.count = 0,
        }
    }
}
