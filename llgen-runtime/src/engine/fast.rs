//! The fast parser tables: one look-up a token, with chains of predictions folded.
//!
//! They are a cache of what the textbook machine would do, on the same stack.
#![allow(missing_docs)]

use super::machine::SlotOf;
use crate::lexer::fast::FastLexer;
use crate::tables::{Cell, Program, at};

pub struct Fast<'a> {
    pub lexer: FastLexer<'a>,
    /// Where each item's row starts in `cells`.
    pub rows: &'a [u16],
    /// A row has the move for leaving the frame, then a cell a terminal: [`Fast::SLOW`], one of the
    /// two returns, or the move that matches it. Moves are numbered from [`Fast::FIRST_MOVE`].
    pub cells: &'a [u16],
    pub terminals: usize,
    pub moves: &'a [Move],
    /// Lists that end in 0, and hold each entry plus one. In a list of frames an entry is an item,
    /// or 0 for an exit that is owed beneath the next item.
    pub lists: &'a [u16],
    /// The most slots that the textbook machine would use within a move.
    pub headroom: usize,
}

/// The next row and item, or zeros for leaving the frame; exits owed; then indices into `lists`:
/// frames to push, node operations before and after the token, actions before and after it.
pub type Move = [u16; 8];

impl Fast<'_> {
    /// The token is left to the textbook machine.
    pub const SLOW: u16 = 0;
    /// The frame may end before this token, if a frame beneath can match it.
    pub const RETURN: u16 = 1;
    /// A frame beneath is sure to match it.
    pub const SURE_RETURN: u16 = 2;
    pub const FIRST_MOVE: u16 = 3;
    /// In place of the actions before a token: actions take the next move instead, in which a tail
    /// call that an action waits for has a frame.
    pub const NEEDS_FRAME: u16 = u16::MAX;

    pub(crate) const NONE: Self = Self {
        lexer: FastLexer::NONE,
        rows: &[],
        cells: &[],
        terminals: 0,
        moves: &[],
        lists: &[],
        headroom: 0,
    };

    #[inline(always)]
    pub(crate) const fn is_return(cell: usize) -> bool {
        cell == Self::RETURN as usize || cell == Self::SURE_RETURN as usize
    }

    #[inline(always)]
    pub(crate) fn cell(&self, row: usize, token: u16) -> usize {
        at(self.cells, row + 1 + usize::from(token))
    }

    #[inline(always)]
    pub(crate) fn step(&self, cell: usize) -> Option<&Move> {
        self.moves.get(cell.wrapping_sub(Self::FIRST_MOVE.into()))
    }

    /// Returns through `frames` to the first that has no return for `token`: its cell and depth.
    #[inline(always)]
    pub(crate) fn find<P: Program>(&self, token: u16, frames: &[SlotOf<P>]) -> (usize, usize) {
        for (depth, slot) in frames.iter().enumerate().rev() {
            let cell = self.cell(at(self.rows, slot.item.get()), token);
            if !Self::is_return(cell) {
                return (cell, depth);
            }
        }
        (Self::SLOW.into(), 0)
    }
}
