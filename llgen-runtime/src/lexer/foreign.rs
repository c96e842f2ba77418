//! The tokens of another lexer, as a source.

use super::source::{Skips, Source};
use crate::tables::outlook::Spacing;
use crate::tables::token::{END, Kind, Lexed};

#[derive(Clone)]
pub struct Foreign<'i, I> {
    bytes: &'i [u8],
    tokens: I,
    terminals: Kind,
    current: Option<Lexed>,
    /// Where the token before it ends.
    last_end: usize,
}

impl<'i, I> Foreign<'i, I> {
    pub fn new(bytes: &'i [u8], tokens: I, terminals: Kind) -> Self {
        Self { bytes, tokens, terminals, current: None, last_end: 0 }
    }
}

impl<I: Iterator<Item = Lexed> + Clone> Source for Foreign<'_, I> {
    type Fork = Self;

    fn fork(&self) -> Self {
        self.clone()
    }

    fn peek(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        while self.current.is_none() {
            let end = self.bytes.len();
            match self.tokens.next().unwrap_or(Lexed { kind: END, start: end, end }) {
                token if token.kind >= self.terminals && !token.is_junk() => skips.skip(token),
                token => self.current = Some(token),
            }
        }
        self.current
    }

    fn text(&self) -> &[u8] {
        self.current.and_then(|token| self.bytes.get(token.start..token.end)).unwrap_or_default()
    }

    fn spacing(&self) -> Spacing {
        let skipped = self.current.and_then(|token| self.bytes.get(self.last_end..token.start));
        Spacing::after(skipped.unwrap_or_default())
    }

    fn bump(&mut self) {
        self.last_end = self.current.take().map_or(self.last_end, |token| token.end);
    }
}
