//! From bytes to tokens.

pub mod dfa;
pub mod fast;
pub mod incremental;
pub mod modes;
pub mod queue;
pub mod runs;
mod spine;
pub mod text;

use crate::ErrorKind;
use crate::engine::machine::Machine;
use crate::engine::sink::Sink;
use crate::tables::Program;

// Kinds are numbered: the end of input, the terminals, the `[skip]` patterns; and junk at the top.
pub const END: u16 = 0;
pub const UNKNOWN: u16 = u16::MAX;
pub const TOO_LONG: u16 = u16::MAX - 1;
pub const TOO_MANY_MODES: u16 = u16::MAX - 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexed {
    pub kind: u16,
    pub start: usize,
    pub end: usize,
}

impl Lexed {
    #[inline(always)]
    pub fn is_junk(self) -> bool {
        self.kind >= TOO_MANY_MODES
    }

    /// What it is to meet this where it cannot stand.
    pub fn error(self) -> ErrorKind {
        match self.kind {
            UNKNOWN => ErrorKind::Unrecognized,
            TOO_LONG => ErrorKind::TooLong,
            TOO_MANY_MODES => ErrorKind::TooDeep,
            _ => ErrorKind::Unexpected,
        }
    }

    #[inline(always)]
    pub fn span(self) -> crate::Span {
        crate::Span { start: self.start, end: self.end }
    }
}

/// A scanner function's answer. The function gets the input from the token's first byte on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scan {
    /// The token is this many bytes long. They need not all have arrived.
    Length(usize),
    /// More bytes are needed to tell. At the end of input this is the same as `Reject`.
    More,
    /// There is no such token here.
    Reject,
}

/// Tokens for the engine. A clone reads ahead without moving the original.
pub trait Source: Clone {
    /// The current token, or `None` if a stream does not have it yet.
    fn peek(&mut self, sink: &mut impl Sink) -> Option<Lexed>;
    /// The text of the token that `peek` gave.
    fn text(&self) -> &[u8];
    fn bump(&mut self);

    /// After `peek` gave `None`: whether there is room to wait for more.
    fn can_wait(&self) -> bool {
        false
    }

    /// Whether decisions must make do with the tokens that there are.
    const IS_EXCERPT: bool = false;

    /// Whether all tokens are there already.
    const WHOLE: bool = true;

    /// Lets the fast path parse tokens that end before offset `until`.
    #[inline(always)]
    fn sprint<P: Program>(&mut self, _: &mut Machine<'_, P>, _: &mut impl Sink, _until: usize) {}
}
