//! The lexer's automaton as a dense table, with tight loops for states that loop on themselves.
#![allow(missing_docs)]

use super::runs::Run;
use super::spine::{Progress, Spine};
use crate::known::Cases;
use crate::tables::{Program, at};
use core::marker::PhantomData;

/// A *step* is 0 for none; below `first_row`, a token that ends with this byte; otherwise
/// `first_row` plus the index in `rows` of the next state.
pub struct FastLexer<'a> {
    /// By mode and byte: an index into `starts`, or [`FastLexer::BLANK`].
    pub first: &'a [[u8; 256]],
    /// The first steps.
    pub starts: &'a [u16],
    pub classes: &'a [u8; 256],
    /// A row has the token accepted or 0, the number of its run or 0, then a step a class.
    /// Zeros at the end let every row be read as 258 cells, with one check of bounds.
    pub rows: &'a [u16],
    pub first_row: u16,
    /// Bit `n` says that the byte is in run `n + 1`.
    pub members: &'a [u8; 256],
    pub runs: &'a [Run],
    /// A skipped token that is just any number of some bytes, or 0. It takes no step.
    pub blank: u16,
}

impl FastLexer<'_> {
    /// Added to the number of a run after which the state has no way on, and accepts.
    pub const ENDS_TOKEN: u16 = 16;
    pub const BLANK: u8 = u8::MAX;

    pub(crate) const NONE: Self = Self {
        first: &[],
        starts: &[],
        classes: &[0; 256],
        rows: &[],
        first_row: 0,
        members: &[0; 256],
        runs: &[],
        blank: 0,
    };

    #[inline(always)]
    fn pass(&self, run: usize, bytes: &[u8], position: usize) -> usize {
        // An arm for each, so that the first runs of a known grammar get their own constants.
        match run {
            1 => self.pass_run(0, bytes, position),
            2 => self.pass_run(1, bytes, position),
            _ => self.pass_listed(run.wrapping_sub(1), bytes, position),
        }
    }

    #[inline(always)]
    fn pass_run(&self, index: usize, bytes: &[u8], position: usize) -> usize {
        match self.runs.get(index).map(|run| run.pass_words(bytes, position)) {
            Some(Err(position)) => self.pass_listed(index, bytes, position),
            Some(Ok(end)) => end,
            None => position,
        }
    }

    #[inline(always)]
    pub(super) fn pass_listed(&self, index: usize, bytes: &[u8], mut position: usize) -> usize {
        let bit = 1 << (index % 8);
        while bytes.get(position).is_some_and(|&byte| self.members[usize::from(byte)] & bit != 0) {
            position += 1;
        }
        position
    }

    /// The end of the blanks at `position`, unless they might go on past `bytes`; and what
    /// [`next`](Self::next) needs to know of the byte there.
    #[inline(always)]
    pub(crate) fn blanks(
        &self,
        bytes: &[u8],
        mut position: usize,
        mode: usize,
    ) -> Option<(usize, u8)> {
        let first = self.first.get(mode)?;
        loop {
            let byte = *bytes.get(position)?;
            if first[usize::from(byte)] != Self::BLANK {
                return Some((position, first[usize::from(byte)]));
            }
            position += 1;
            if byte == b'\n' && first[usize::from(b' ')] == Self::BLANK {
                let (Ok(end) | Err(end)) = Run::Between(b' ', b' ').pass_words(bytes, position);
                position = end;
            }
        }
    }

    /// The kind and the end of the token at `position`. Gives up if the token might go on past
    /// `bytes`, has an effect, or would have to fall back to a shorter match.
    #[inline(always)]
    pub(crate) fn next<P: Program>(
        &self,
        bytes: &[u8],
        position: usize,
        first: u8,
    ) -> Option<(u16, usize)> {
        let progress = if const { P::Starts::COUNT == 0 } {
            Progress::Step(at(self.starts, first.into()), position)
        } else {
            let spine = Spine { lexer: self, bytes, position, program: PhantomData::<P> };
            P::Starts::select(first.into(), P::KNOWN.lexer.starts.len(), spine)?
        };
        match progress {
            Progress::Token(kind, end) => Some((kind, end)),
            Progress::Step(step, position) => self.walk(step, bytes, position).ok(),
        }
    }

    /// Whether `bytes` are blanks, or all of them begin one token.
    pub(crate) fn is_cut_short(&self, bytes: &[u8], mode: usize) -> bool {
        self.blanks(bytes, 0, mode).is_none_or(|(start, first)| {
            start == 0
                && matches!(self.walk(at(self.starts, first.into()), bytes, 0), Err(Miss::CutShort))
        })
    }

    /// Goes on from `step`, which the byte at `position` takes.
    #[inline(always)]
    fn walk(
        &self,
        mut step: usize,
        bytes: &[u8],
        mut position: usize,
    ) -> Result<(u16, usize), Miss> {
        while let Some(start) = step.checked_sub(self.first_row.into()) {
            let row = self
                .rows
                .get(start..start + 258)
                .and_then(<[_]>::first_chunk::<258>)
                .ok_or(Miss::NoToken)?;
            position += 1;
            if row[1] != 0 {
                position = self.pass(usize::from(row[1] & !Self::ENDS_TOKEN), bytes, position);
                if row[1] & Self::ENDS_TOKEN != 0 {
                    return if position < bytes.len() {
                        Ok((row[0], position))
                    } else {
                        Err(Miss::CutShort)
                    };
                }
            }
            let byte = *bytes.get(position).ok_or(Miss::CutShort)?;
            step = row[2 + usize::from(self.classes[usize::from(byte)])].into();
            if step == 0 {
                return if row[0] != 0 { Ok((row[0], position)) } else { Err(Miss::NoToken) };
            }
        }
        if step != 0 { Ok((step as u16, position + 1)) } else { Err(Miss::NoToken) }
    }
}

enum Miss {
    NoToken,
    /// The bytes end inside the token.
    CutShort,
}
