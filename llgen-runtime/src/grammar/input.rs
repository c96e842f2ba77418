//! What a parser reads: text, or the tokens that another lexer found in it.

use super::text::sealed::Text as _;
use super::traits::Grammar;
use crate::lexer::foreign::Foreign;
use crate::lexer::source::Source;
use crate::lexer::text::Lexer;
use crate::lexer::window::Whole;
use crate::tables::program::Program;
use crate::tables::token::{Lexed, UNKNOWN};
use core::ops::Range;

/// Something to parse: a reference to text (`&str`, `&String`, `&[u8]`), or [`Tokens`].
pub trait Input<'i, G: Grammar>: sealed::Input<'i, G> {}

mod sealed {
    use super::{Grammar, Source};

    pub trait Input<'i, G: Grammar>: Clone {
        /// Whether the grammar's own lexer finds the tokens.
        const IS_TEXT: bool;
        fn whole(&self) -> &'i G::Text;
        fn is_text(&self) -> bool {
            Self::IS_TEXT
        }
        /// Unless `JOINS_JUNK`, junk must end the parse.
        fn source<const JOINS_JUNK: bool>(self, program: G::Program) -> impl Source;
    }
}

impl<'i, G: Grammar, T: AsRef<G::Text> + ?Sized> Input<'i, G> for &'i T {}
impl<'i, G: Grammar, T: AsRef<G::Text> + ?Sized> sealed::Input<'i, G> for &'i T {
    const IS_TEXT: bool = true;

    #[inline(always)]
    fn whole(&self) -> &'i G::Text {
        T::as_ref(self)
    }

    #[inline(always)]
    fn source<const JOINS_JUNK: bool>(self, program: G::Program) -> impl Source {
        Lexer::new(program, Whole::<JOINS_JUNK>(T::as_ref(self).raw()))
    }
}

/// The tokens that another lexer, such as logos, finds in a text.
#[derive(Debug)]
pub struct Tokens<'i, T: ?Sized, I> {
    text: &'i T,
    tokens: I,
}

impl<'i, T: ?Sized, I> Tokens<'i, T, I> {
    /// `tokens` is an iterator that can be cloned, to look ahead. Each item is a token of the
    /// grammar, or `None` for text that is none, and its range in `text`.
    pub fn new(text: &'i T, tokens: I) -> Self {
        Self { text, tokens }
    }
}

impl<T: ?Sized, I: Clone> Clone for Tokens<'_, T, I> {
    fn clone(&self) -> Self {
        Self { text: self.text, tokens: self.tokens.clone() }
    }
}

impl<'i, G: Grammar, I> Input<'i, G> for Tokens<'i, G::Text, I> where
    I: Iterator<Item = (Option<G::Token>, Range<usize>)> + Clone
{
}
impl<'i, G: Grammar, I> sealed::Input<'i, G> for Tokens<'i, G::Text, I>
where
    I: Iterator<Item = (Option<G::Token>, Range<usize>)> + Clone,
{
    const IS_TEXT: bool = false;

    fn whole(&self) -> &'i G::Text {
        self.text
    }

    fn source<const JOINS_JUNK: bool>(self, program: G::Program) -> impl Source {
        let lexed = |(token, range): (Option<G::Token>, Range<usize>)| Lexed {
            kind: token.map_or(UNKNOWN, G::token_index),
            start: range.start,
            end: range.end,
        };
        let terminals = program.tables().terminals;
        Foreign::new(self.text.raw(), self.tokens.map(lexed), terminals)
    }
}
