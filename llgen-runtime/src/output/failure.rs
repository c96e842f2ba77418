//! Why actions gave no value.

use crate::diagnostic::error::Error;
use crate::diagnostic::message::write_place;
use crate::grammar::traits::Grammar;
use crate::tables::span::{Position, Span};
use core::fmt;

/// Why [`Parser::evaluate`](crate::Parser::evaluate) has no value.
#[derive(Clone)]
#[non_exhaustive]
pub enum Failure<G: Grammar, E> {
    /// The input is not a sentence.
    Syntax(Error<G>),
    /// An action returned an error.
    #[non_exhaustive]
    Action {
        /// What it returned.
        error: E,
        /// The text that it was called for.
        span: Span,
        /// Where `span` starts; `None` in a stream.
        position: Option<Position>,
    },
}

impl<G: Grammar, E> Failure<G, E> {
    /// The text at fault.
    pub fn span(&self) -> Span {
        match self {
            Self::Syntax(error) => error.span(),
            Self::Action { span, .. } => *span,
        }
    }
}

impl<G: Grammar, E: fmt::Display> fmt::Display for Failure<G, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax(error) => fmt::Display::fmt(error, f),
            Self::Action { error, span, position } => {
                write_place(f, *position, span.start).and_then(|()| error.fmt(f))
            }
        }
    }
}

impl<G: Grammar, E: fmt::Debug> fmt::Debug for Failure<G, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax(error) => fmt::Display::fmt(error, f),
            Self::Action { error, span, position } => {
                write_place(f, *position, span.start).and_then(|()| error.fmt(f))
            }
        }
    }
}

impl<G: Grammar, E: fmt::Debug + fmt::Display> core::error::Error for Failure<G, E> {}
