//! The token that the extended lexer is working on. All places are indices into its window.

use crate::tables::token::{END, Lexed};
use core::ops::Range;

/// The part of the input that the lexer can see: all of it, or what a stream has in its buffer.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    pub bytes: &'a [u8],
    /// The input ends with it.
    pub is_last: bool,
    /// The next byte, which a full buffer has no room for.
    pub following: Option<u8>,
    /// A decision may wait for more.
    pub has_room: bool,
}

impl<'a> Window<'a> {
    pub fn whole(bytes: &'a [u8]) -> Self {
        Self { bytes, is_last: true, following: None, has_room: false }
    }

    pub fn rest(&self, from: usize) -> &'a [u8] {
        self.bytes.get(from..).unwrap_or_default()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Fresh,
    /// Between tokens, with nothing to see to before the next.
    Plain,
    /// The automaton is in this state; and only expected tokens compete.
    Matching(u16, bool),
    /// The opening has matched, and so many are open.
    Closing(u32),
    Found,
}

#[derive(Clone, Copy)]
pub struct Attempt {
    pub stage: Stage,
    /// The offset of the window in the input.
    pub offset: usize,
    pub start: usize,
    /// So many bytes from `start` on are text that a `more` token has left.
    pub kept: usize,
    /// The best match so far, and its end. The pattern may only open the token.
    pub token: u16,
    pub end: usize,
    pub scanned: usize,
    /// Bytes of the token that are no longer in the window.
    pub lost: usize,
    /// The length of the run of junk that ends at `start`.
    pub junk: usize,
}

impl Attempt {
    pub const NEW: Self = Self {
        stage: Stage::Fresh,
        offset: 0,
        start: 0,
        kept: 0,
        token: END,
        end: 0,
        scanned: 0,
        lost: 0,
        junk: 0,
    };

    /// Where the pattern begins.
    pub fn from(&self) -> usize {
        self.start + self.kept
    }

    #[inline(always)]
    pub fn place(&self, kind: u16, start: usize, end: usize) -> Lexed {
        Lexed { kind, start: self.offset.wrapping_add(start), end: self.offset.wrapping_add(end) }
    }

    pub fn settle(&mut self, token: u16, end: usize) {
        (self.stage, self.token, self.end) = (Stage::Found, token, end);
    }

    /// Goes on at `end`, after a token or with `is_junk` after more of that.
    pub fn move_to(&mut self, end: usize, is_junk: bool) {
        if is_junk {
            self.junk = self.junk.saturating_add(end - self.start).saturating_add(self.lost);
        }
        self.offset = self.offset.wrapping_add(self.lost);
        (self.stage, self.start, self.kept, self.lost) = (Stage::Fresh, end, 0, 0);
    }

    /// Takes the bytes before the token out of the window, and returns how many they are.
    pub fn release(&mut self) -> usize {
        let count = core::mem::take(&mut self.start);
        self.offset = self.offset.wrapping_add(count);
        (self.end, self.scanned) =
            (self.end.saturating_sub(count), self.scanned.saturating_sub(count));
        count
    }

    /// Takes bytes of a token that fills the window out of it, and returns which. That is no loss
    /// for a skip. Bytes that may be needed again go last.
    pub fn forget(&mut self) -> Range<usize> {
        let range = match self.stage {
            _ if self.kept > 0 => 0..core::mem::take(&mut self.kept),
            Stage::Matching(..) if self.token != END && self.end > 0 => 0..self.end,
            Stage::Matching(..) => {
                self.token = END;
                0..self.scanned
            }
            Stage::Closing(_) => self.end..self.scanned,
            _ => 0..0,
        };
        if range.start == 0 {
            self.end = self.end.saturating_sub(range.len());
        }
        (self.scanned, self.lost) =
            (self.scanned.saturating_sub(range.len()), self.lost.saturating_add(range.len()));
        range
    }
}
