//! What a parser reads: text, or the tokens that another lexer found in it.

use crate::engine::sink::Sink;
use crate::grammar::sealed::Text as _;
use crate::lexer::text::Text;
use crate::lexer::{END, Lexed, Source, UNKNOWN};
use crate::tables::Program;
use crate::{Grammar, Span};
use core::{fmt, ops::Deref, ops::Range};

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

/// Something to parse: a reference to text (`&str`, `&String`, `&[u8]`), or [`Tokens`].
pub trait Input<'i, G: Grammar>: sealed::Input<'i, G> {}

mod sealed {
    use super::{Grammar, Source};

    pub trait Input<'i, G: Grammar>: Clone {
        /// Whether the grammar's own lexer finds the tokens.
        const IS_TEXT: bool;
        fn whole(&self) -> &'i G::Text;
        /// Unless `GUARDED`, junk must end the parse.
        fn source<const GUARDED: bool>(self, program: G::Program) -> impl Source;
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
    fn source<const GUARDED: bool>(self, program: G::Program) -> impl Source {
        Text::<_, GUARDED>::new(program, T::as_ref(self).raw())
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

    fn source<const GUARDED: bool>(self, program: G::Program) -> impl Source {
        let lexed = |(token, range): (Option<G::Token>, Range<usize>)| Lexed {
            kind: token.map_or(UNKNOWN, G::token_index),
            start: range.start,
            end: range.end,
        };
        let terminals = program.tables().terminals;
        Foreign { bytes: self.text.raw(), tokens: self.tokens.map(lexed), terminals, current: None }
    }
}

#[derive(Clone)]
struct Foreign<'i, I> {
    bytes: &'i [u8],
    tokens: I,
    terminals: u16,
    current: Option<Lexed>,
}

impl<I: Iterator<Item = Lexed> + Clone> Source for Foreign<'_, I> {
    fn peek(&mut self, sink: &mut impl Sink) -> Option<Lexed> {
        while self.current.is_none() {
            let end = self.bytes.len();
            match self.tokens.next().unwrap_or(Lexed { kind: END, start: end, end }) {
                token if token.kind >= self.terminals && !token.is_junk() => sink.skipped(token),
                token => self.current = Some(token),
            }
        }
        self.current
    }

    fn text(&self) -> &[u8] {
        self.current.and_then(|token| self.bytes.get(token.start..token.end)).unwrap_or_default()
    }

    fn bump(&mut self) {
        self.current = None;
    }
}
