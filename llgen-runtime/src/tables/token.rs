//! A token as the engine sees it, and the ways in which one can be wrong.

use super::span::Span;

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token, or the end of input, that cannot stand here.
    Unexpected,
    /// Characters that start no token.
    Unrecognized,
    /// A stack is full. The message says which, and how to get a larger one.
    TooDeep,
    /// A token, or the tokens that a decision must see, do not fit a stream's buffer.
    TooLong,
    /// Looking ahead has read the input too many times over.
    TooAmbiguous,
    /// A token's text does not fit the type or the range that `[values]` gives it.
    BadValue,
}

/// What went wrong, in the detail that messages need. Those for junk are in the order of its kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Cause {
    Unrecognized,
    /// A stream's buffer cannot hold one token.
    Token,
    /// The lexer cannot nest deeper: its modes, a layout's blocks, or a token in itself.
    Lexer,
    /// A token has an opening and no end.
    Unclosed,
    /// A line ends in a lexer mode that has no token for that.
    LineEnd,
    /// A line goes back to a column that no open block has.
    Misaligned,
    Unexpected,
    /// These are full: the stack, its part for looking ahead, the values.
    Stack,
    Scratch,
    Values,
    /// A stream's buffer cannot hold all the tokens that wait for a decision.
    Waiting,
    /// A tree cannot hold the input's offsets.
    Input,
    /// Looking ahead has used up its budget.
    Work,
    /// A typed tree has too many levels.
    Tree,
    /// A token's text does not fit its value.
    Value,
}

impl Cause {
    pub(crate) fn kind(self) -> ErrorKind {
        match self {
            Self::Unexpected | Self::Misaligned => ErrorKind::Unexpected,
            Self::Unrecognized | Self::Unclosed | Self::LineEnd => ErrorKind::Unrecognized,
            Self::Stack | Self::Scratch | Self::Values | Self::Lexer | Self::Tree => {
                ErrorKind::TooDeep
            }
            Self::Token | Self::Waiting | Self::Input => ErrorKind::TooLong,
            Self::Work => ErrorKind::TooAmbiguous,
            Self::Value => ErrorKind::BadValue,
        }
    }
}

/// A kind of token. Kinds are numbered: the end of input, the terminals, the `[skip]` patterns;
/// and at the top *junk*, which is text that is no token.
pub type Kind = u16;

pub const END: Kind = 0;
pub const UNKNOWN: Kind = Kind::MAX;
pub const TOO_LONG: Kind = Kind::MAX - 1;
pub const TOO_DEEP: Kind = Kind::MAX - 2;
pub const UNCLOSED: Kind = Kind::MAX - 3;
pub const LINE_END: Kind = Kind::MAX - 4;
pub const MISALIGNED: Kind = Kind::MAX - 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexed {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

impl Lexed {
    #[inline(always)]
    pub fn is_junk(self) -> bool {
        self.kind >= MISALIGNED
    }

    /// What it is to meet this where it cannot stand.
    pub fn error(self) -> Cause {
        match self.kind {
            UNKNOWN => Cause::Unrecognized,
            TOO_LONG => Cause::Token,
            TOO_DEEP => Cause::Lexer,
            UNCLOSED => Cause::Unclosed,
            LINE_END => Cause::LineEnd,
            MISALIGNED => Cause::Misaligned,
            _ => Cause::Unexpected,
        }
    }

    /// The same, `distance` further on in the input. A stream's offsets wrap around.
    #[inline(always)]
    pub fn moved_by(self, distance: usize) -> Self {
        Self {
            start: self.start.wrapping_add(distance),
            end: self.end.wrapping_add(distance),
            ..self
        }
    }

    #[inline(always)]
    pub fn span(self) -> Span {
        Span { start: self.start, end: self.end }
    }
}

/// A scanner function's answer. The function gets the input from the token's first byte on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scan {
    /// The token is this many bytes long. They need not all have arrived.
    Length(usize),
    /// More bytes are needed to tell. At the end of input, all that is left is an error.
    More,
    /// There is no such token here, so the next longest match counts.
    Reject,
}

/// What some editors put at the start of a UTF-8 file.
pub const BYTE_ORDER_MARK: [u8; 3] = [0xEF, 0xBB, 0xBF];

/// Whether the UTF-8 `text` ends with a whole character of several bytes.
pub(crate) fn ends_wide(text: &[u8]) -> bool {
    let rest = text.iter().rev().take_while(|&&byte| byte & 0xC0 == 0x80).count();
    text.iter()
        .nth_back(rest)
        .is_some_and(|lead| rest > 0 && lead.leading_ones() as usize == rest + 1)
}

/// Joins a generated grammar to the user's scanner functions.
#[allow(missing_docs)]
pub trait Scanners {
    fn scan(token: u16, bytes: &[u8]) -> Scan;
}
