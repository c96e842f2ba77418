//! The lexer's automaton as a dense table, with tight loops for states that loop on themselves.
#![allow(missing_docs)]

use crate::tables::at;

/// A *step* is 0 for none; below `first_row`, a token that ends with this byte; otherwise
/// `first_row` plus the index in `rows` of the next state.
pub struct FastLexer<'a> {
    /// The first step, by mode and byte.
    pub first: &'a [[u16; 256]],
    pub classes: &'a [u8; 256],
    /// A row has the token accepted or 0, the number of its run or 0, then a step a class.
    pub rows: &'a [u16],
    pub first_row: u16,
    /// Bit `n` says that the byte is in run `n + 1`.
    pub members: &'a [u8; 256],
    pub runs: &'a [Run],
}

/// The bytes on which a state stays put, in a form that allows testing many at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Run {
    /// No such form: see [`FastLexer::members`].
    Listed,
    /// ASCII from the first to the second.
    Between(u8, u8),
    /// Any byte that is not below the first, which is ASCII, and is neither of the others.
    Except(u8, u8, u8),
}

const ONES: u64 = u64::MAX / 255;
const HIGH: u64 = ONES * 0x80;

/// Moves on by whole words until `stops` sets a byte's high bit. Only the lowest need be right.
#[inline(always)]
fn words(bytes: &[u8], mut position: usize, stops: impl Fn(u64) -> u64) -> Result<usize, usize> {
    while let Some(word) =
        bytes.get(position..position.wrapping_add(8)).and_then(<[u8]>::first_chunk)
    {
        let found = stops(u64::from_le_bytes(*word)) & HIGH;
        if found != 0 {
            return Ok(position + found.trailing_zeros() as usize / 8);
        }
        position += 8;
    }
    Err(position)
}

impl FastLexer<'_> {
    #[inline(always)]
    fn pass(&self, run: usize, bytes: &[u8], position: usize) -> usize {
        let splat = |byte: u8| ONES * u64::from(byte);
        let below = |word: u64, bound: u8| word.wrapping_sub(splat(bound)) & !word;
        let mut reached = Err(position);
        // A loop, so that each run of a known grammar gets code with its own constants.
        for (index, &shape) in self.runs.iter().enumerate() {
            match shape {
                Run::Between(low, high) if index + 1 == run => {
                    reached = words(bytes, position, |word| {
                        word | word.wrapping_sub(splat(low)) | word.wrapping_add(splat(0x7F - high))
                    });
                }
                Run::Except(low, a, b) if index + 1 == run => {
                    reached = words(bytes, position, |word| {
                        below(word, low) | below(word ^ splat(a), 1) | below(word ^ splat(b), 1)
                    });
                }
                _ => {}
            }
        }
        reached.unwrap_or_else(|mut position| {
            let bit = 1u8.wrapping_shl(run as u32 - 1);
            while bytes
                .get(position)
                .is_some_and(|&byte| self.members[usize::from(byte)] & bit != 0)
            {
                position += 1;
            }
            position
        })
    }

    /// The kind and the end of the token at `position`. Gives up if the token might go on past
    /// `bytes`, has an effect, or would have to fall back to a shorter match.
    #[inline(always)]
    pub(crate) fn next(
        &self,
        bytes: &[u8],
        mut position: usize,
        mode: usize,
    ) -> Option<(u16, usize)> {
        let mut step = self.first.get(mode)?[usize::from(*bytes.get(position)?)];
        let mut accepted = 0;
        while step >= self.first_row {
            let row = usize::from(step - self.first_row);
            position += 1;
            let run = at(self.rows, row + 1);
            if run != 0 {
                position = self.pass(run, bytes, position);
            }
            let class = self.classes[usize::from(*bytes.get(position)?)];
            step = at(self.rows, row + 2 + usize::from(class)) as u16;
            accepted = at(self.rows, row) as u16;
        }
        if step != 0 {
            return Some((step, position + 1));
        }
        (accepted != 0).then_some((accepted, position))
    }
}
