//! Tells keywords from names by a hash, where the automaton would take a step for each letter.
//!
//! A *word* is a run of ASCII letters, digits and `_`. Its first eight bytes lead the automaton to
//! its state for plain names, unless they are in this table.
#![allow(missing_docs)]

use super::runs::{HIGH, Run};

/// The bytes of words.
pub const WORD: [(u8, u8); 4] = [(b'0', b'9'), (b'A', b'Z'), (b'_', b'_'), (b'a', b'z')];

#[derive(Clone, Copy)]
pub struct Words<'a, C> {
    /// By byte: its step in the first mode, if the table has the words that it begins. Otherwise
    /// the lexer's `blank`, which is no token's step.
    pub starts: &'a [C],
    /// A power of two of them. Each has a key's two halves and the step after it; and the
    /// displacement of the keys whose bucket has its index.
    pub slots: &'a [[u32; 4]],
    pub hash: WordHash,
    /// The step after a plain name.
    pub name: usize,
}

#[derive(Clone, Copy)]
pub struct WordHash {
    /// Is added to each key: the bits that make letters small, if their case does not matter.
    pub fold: u64,
    pub factor: u64,
    /// There are two to this power of slots.
    pub bits: u32,
}

impl WordHash {
    /// The bucket of `key`, and its slot before it is displaced.
    #[inline(always)]
    pub fn split(self, key: u64) -> (usize, usize) {
        let hash = key.wrapping_mul(self.factor) >> (64 - 2 * self.bits);
        ((hash >> self.bits) as usize, (hash & ((1 << self.bits) - 1)) as usize)
    }
}

impl<C> Words<'_, C> {
    /// How many of `bytes` are a word, and the step that the last of those takes.
    #[inline(always)]
    pub(crate) fn read(&self, bytes: [u8; 8]) -> Option<(usize, usize)> {
        let word = u64::from_le_bytes(bytes);
        let stops = Run::outside(WORD, word) & HIGH;
        let key = (word | self.hash.fold) & ((stops & stops.wrapping_neg()) >> 7).wrapping_sub(1);
        let (bucket, slot) = self.hash.split(key);
        let &[low, high, step, _] = self.slots.get(slot ^ self.slots.get(bucket)?[3] as usize)?;
        let is_listed = u64::from(high) << 32 | u64::from(low) == key;
        let step = core::hint::select_unpredictable(is_listed, step as usize, self.name);
        Some((stops.trailing_zeros() as usize / 8, step))
    }
}
