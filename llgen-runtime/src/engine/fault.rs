//! An error as the engine knows it, before it has names or a line.

use crate::tables::span::Span;
use crate::tables::token::{Cause, Kind, Lexed};

pub struct Fault<'a> {
    pub cause: Cause,
    pub token: Lexed,
    /// The token's text, where a stream still has it.
    pub text: &'a [u8],
    pub edit: Option<&'a Edit>,
}

/// A repair: the tokens in `span` give way to `inserted`.
#[derive(Clone, Copy, Debug)]
pub struct Edit {
    pub span: Span,
    /// Up to the first `END`.
    pub inserted: [Kind; 3],
    /// The text of the first token in `span`.
    pub removed: Snippet,
    pub removed_count: u8,
    pub is_spelling: bool,
}

/// The first bytes of a token.
#[derive(Clone, Copy, Debug)]
pub struct Snippet {
    bytes: [u8; Self::LENGTH],
    length: u8,
}

impl Snippet {
    pub(crate) const LENGTH: usize = 16;

    pub(crate) fn new(text: &[u8]) -> Self {
        let mut bytes = [0; Self::LENGTH];
        bytes.iter_mut().zip(text).for_each(|(place, byte)| *place = *byte);
        Self { bytes, length: text.len().min(bytes.len()) as u8 }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.bytes.get(..self.length.into()).unwrap_or(&self.bytes)
    }

    /// A full snippet counts as cut, so that a snippet of it is the same.
    pub(crate) fn is_cut(&self) -> bool {
        usize::from(self.length) == self.bytes.len()
    }
}
