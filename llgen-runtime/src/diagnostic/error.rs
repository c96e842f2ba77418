//! Syntax errors, as data. `message.rs` puts them into words.

use super::remark::Remark;
use crate::engine::due::Due;
use crate::engine::fault::{Edit, Snippet};
use crate::grammar::traits::Grammar;
use crate::tables::cell::{Bits, has_bit};
use crate::tables::program::Program;
use crate::tables::span::{Position, Span};
use crate::tables::switch::{Maybe, Optional};
use crate::tables::token::{Cause, END, ErrorKind, Lexed};
use core::fmt;

/// A position in half the room. Line 0 is none.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place(u32, u32);

impl Place {
    pub(crate) fn new(position: Position) -> Self {
        position
            .line
            .try_into()
            .ok()
            .zip(position.column.try_into().ok())
            .map_or(Self(0, 0), |(line, column)| Self(line, column))
    }

    pub(crate) fn get(self) -> Option<Position> {
        (self.0 != 0).then_some(Position { line: self.0 as usize, column: self.1 as usize })
    }
}

/// Narrow, to keep errors under the size at which clippy warns those who return them.
#[derive(Clone, Copy)]
pub(crate) struct Opener {
    pub start: u32,
    pub place: Place,
    pub token: u16,
    pub length: u16,
}

/// A syntax error. It borrows nothing and needs no heap. `Display` gives the place and the
/// [`message`](Self::message), and `Debug` does the same.
#[derive(Clone)]
pub struct Error<G: Grammar> {
    pub(crate) cause: Cause,
    pub(crate) span: Span,
    pub(crate) found: u16,
    pub(crate) text: Snippet,
    pub(crate) place: Place,
    pub(crate) expected: TokenSet<G>,
    pub(crate) due: Maybe<<G::Program as Program>::LongLists, Due>,
    /// Token 0 is none.
    pub(crate) opener: Opener,
    pub(crate) edit: Option<Edit>,
    /// What has advice for it: a rule, or counting on from the rules a value's check, or nothing.
    pub(crate) hint: u16,
    pub(super) remark: Maybe<<G::Program as Program>::Remarks, Remark>,
}

impl<G: Grammar> Error<G> {
    #[inline]
    pub(crate) fn new(grammar: G, cause: Cause, token: Lexed) -> Self {
        Self {
            cause,
            span: token.span(),
            found: token.kind,
            text: Snippet::new(&[]),
            place: Place::default(),
            expected: TokenSet { grammar, bits: Bits::NONE },
            due: Optional::NEW,
            opener: Opener { start: 0, place: Place::default(), token: END, length: 0 },
            edit: None,
            hint: u16::MAX,
            remark: Optional::NEW,
        }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.cause.kind()
    }

    /// The token at which the error shows. It is empty at the end of input.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Where [`span`](Self::span) starts. A stream gives `None`, unless its handler is
    /// [`WithLines`](crate::WithLines).
    pub fn position(&self) -> Option<Position> {
        self.place.get()
    }

    /// The token at [`span`](Self::span); `None` for text that is no token.
    pub fn found(&self) -> Option<G::Token> {
        (!Lexed { kind: self.found, start: 0, end: 0 }.is_junk()).then(|| G::token(self.found))
    }

    /// The tokens that could have stood there. For the first error the set is exact.
    pub fn expected(&self) -> &TokenSet<G> {
        &self.expected
    }

    /// The opening bracket that this error leaves unclosed. A stream gives `None`.
    pub fn opener(&self) -> Option<Span> {
        let Opener { start, length, token, .. } = self.opener;
        (token != END)
            .then(|| Span { start: start as usize, end: start as usize + usize::from(length) })
    }

    /// The edit with which [`Repair`](crate::recovery::Repair) went on.
    pub fn fix(&self) -> Option<Fix<G>> {
        let edit = self.edit?;
        Some(Fix { grammar: self.expected.grammar, span: edit.span, inserted: edit.inserted })
    }
}

/// An edit that mends a syntax error: put [`tokens`](Self::tokens) in place of
/// [`span`](Self::span).
#[derive(Clone, Copy, Debug)]
pub struct Fix<G> {
    pub(super) grammar: G,
    span: Span,
    inserted: [u16; 3],
}

impl<G: Grammar> Fix<G> {
    /// The text to remove. It is empty if the fix only inserts.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The tokens to insert, each with its text if it is a literal.
    pub fn tokens(&self) -> impl Iterator<Item = (G::Token, Option<&str>)> {
        let kinds = self.inserted.into_iter().take_while(|&kind| kind != END);
        kinds.map(|kind| (G::token(kind), self.grammar.names().literal(kind)))
    }
}

/// A set of tokens.
#[derive(Clone, Copy)]
pub struct TokenSet<G: Grammar> {
    pub(crate) grammar: G,
    pub(crate) bits: <G::Program as Program>::Bits,
}

impl<G: Grammar> TokenSet<G> {
    pub(crate) fn indices(&self) -> impl Iterator<Item = u16> + Clone {
        let bits = self.bits.as_ref();
        (0..(bits.len() * 8) as u16).filter(|&index| has_bit(bits, index))
    }

    /// Whether `token` is in the set.
    pub fn contains(&self, token: G::Token) -> bool {
        has_bit(self.bits.as_ref(), G::token_index(token))
    }

    /// The tokens, in the order of their enum.
    pub fn iter(&self) -> impl Iterator<Item = G::Token> {
        self.indices().map(G::token)
    }

    /// The text of each literal in the set: what tab completion can offer.
    pub fn literals(&self) -> impl Iterator<Item = &str> {
        self.indices().filter_map(|index| self.grammar.names().literal(index))
    }
}

impl<G: Grammar> fmt::Debug for TokenSet<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
