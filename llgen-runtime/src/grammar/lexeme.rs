//! A token with its text.

use super::traits::Grammar;
use crate::tables::span::Span;
use core::{fmt, ops::Deref};

/// A token with its text. It dereferences to the text.
pub struct Lexeme<'a, G: Grammar> {
    pub(crate) kind: G::Token,
    pub(crate) span: Span,
    pub(crate) text: &'a G::Text,
}

impl<'a, G: Grammar> Lexeme<'a, G> {
    /// Which token it is.
    pub fn kind(&self) -> G::Token {
        self.kind
    }

    /// Where it is in the input.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Its text, borrowed from the input rather than from `self`.
    pub fn text(&self) -> &'a G::Text {
        self.text
    }
}

impl<G: Grammar> Deref for Lexeme<'_, G> {
    type Target = G::Text;

    fn deref(&self) -> &G::Text {
        self.text
    }
}

impl<G: Grammar> Clone for Lexeme<'_, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Grammar> Copy for Lexeme<'_, G> {}

impl<G: Grammar<Text = str>> fmt::Display for Lexeme<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

impl<G: Grammar> fmt::Debug for Lexeme<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?} at {:?}", self.kind, self.text, self.span.range())
    }
}
