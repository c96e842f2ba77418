//! Keeps lexing linear where a scan can run far and then fail.
//!
//! In `/* /* /* …` with no `*/`, the scan from each `/*` would run to the end of the input. So the
//! lexer remembers the state that the first one was in, and moves it along. A later scan that
//! reaches the same state at the same place must fail too, and stops there.

use crate::tables::cell::{Cell, at};
use crate::tables::dfa::Dfa;

/// How many failed scans the lexer follows at once. `llgen-build` warns if that may be too few.
pub const FAILED_SCANS: usize = 32;

/// A scan that fails within this many bytes is not worth remembering.
pub const SHORT_SCAN: usize = 32;

/// The state of each failed scan at the lexer's position.
#[derive(Clone, Copy)]
pub struct FailedScans<C> {
    states: [C; FAILED_SCANS],
    count: usize,
}

impl<C: Cell> FailedScans<C> {
    pub const NONE: Self = Self { states: [Cell::ZERO; FAILED_SCANS], count: 0 };

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// One by one, since a plain copy would link a large `memcpy`.
    #[inline(always)]
    pub fn add_all(&mut self, other: &Self) {
        (0..other.count).for_each(|index| self.add(at(&other.states, index)));
    }

    pub fn contains(&self, state: usize) -> bool {
        (0..self.count).any(|index| at(&self.states, index) == state)
    }

    pub fn add(&mut self, state: usize) {
        if state != 0
            && !self.contains(state)
            && let Some(free) = self.states.get_mut(self.count)
        {
            *free = C::new(state);
            self.count += 1;
        }
    }

    pub fn advance(&mut self, dfa: &Dfa<'_, C>, byte: u8) {
        for index in 0..core::mem::take(&mut self.count) {
            self.add(dfa.next(at(&self.states, index), byte));
        }
    }
}
