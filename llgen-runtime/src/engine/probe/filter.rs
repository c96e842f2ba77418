//! Spares a probe most searches through its threads and calls.

use crate::tables::cell::HAS_ROOM;
use crate::tables::switch::Empty;

const WORDS: usize = if HAS_ROOM { 32 } else { 1 };

/// A set of numbers that may hold more than was put in.
#[derive(Clone, Copy)]
pub struct Filter([u32; WORDS]);

impl Empty for Filter {
    const EMPTY: Self = Self([0; WORDS]);
}

impl Filter {
    /// Adds `number`, and returns whether it may have been there.
    #[inline]
    pub fn add(&mut self, number: usize) -> bool {
        let word = &mut self.0[number / 32 % WORDS];
        let bit = 1 << (number % 32);
        core::mem::replace(word, *word | bit) & bit != 0
    }
}

/// What a probe has come across at the current token.
#[derive(Clone, Copy)]
pub struct Filters {
    pub passed_items: Filter,
    pub matched_items: Filter,
    pub callees: Filter,
}

impl Empty for Filters {
    const EMPTY: Self =
        Self { passed_items: Filter::EMPTY, matched_items: Filter::EMPTY, callees: Filter::EMPTY };
}
