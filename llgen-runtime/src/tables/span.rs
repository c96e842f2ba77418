//! Places in the input.

use core::{fmt, ops::Range};

/// A range of byte offsets. In a stream, offsets wrap around after `usize::MAX`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    /// The same offsets, for slicing.
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// A line and a column, both counted from 1. Columns count characters; lines end at `\n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    /// Where byte `offset` of the UTF-8 `text` is. This takes time in proportion to `offset`.
    pub fn of(text: &str, offset: usize) -> Self {
        Self::START.after(text.as_bytes().get(..offset).unwrap_or(text.as_bytes()), true)
    }

    pub(crate) fn after(mut self, mut bytes: &[u8], utf8: bool) -> Self {
        if let Some(last) = bytes.iter().rposition(|&byte| byte == b'\n') {
            self.line += bytes.iter().filter(|&&byte| byte == b'\n').count();
            self.column = 1;
            bytes = bytes.get(last + 1..).unwrap_or_default();
        }
        self.column += bytes.iter().filter(|&&byte| !utf8 || byte & 0xC0 != 0x80).count();
        self
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}
