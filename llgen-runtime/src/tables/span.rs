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

/// A line and a column, both counted from 1. Columns count characters; lines end in LF, CRLF or CR.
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
        Self::START.after(text.as_bytes(), offset, true)
    }

    /// Where it is after the first `count` of `bytes`.
    pub(crate) fn after(mut self, bytes: &[u8], count: usize, utf8: bool) -> Self {
        for (index, &byte) in bytes.iter().enumerate().take(count) {
            if byte == b'\n' || byte == b'\r' && bytes.get(index + 1) != Some(&b'\n') {
                self = Self { line: self.line + 1, column: 1 };
            } else {
                self.column += usize::from(!utf8 || byte & 0xC0 != 0x80);
            }
        }
        self
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}
