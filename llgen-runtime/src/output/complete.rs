//! What may come next at a cursor.

use crate::diagnostic::error::TokenSet;
use crate::engine::context::Context;
use crate::engine::fault::Fault;
use crate::engine::sink::Sink;
use crate::grammar::traits::Grammar;
use crate::lexer::source::{Amendment, Ignore, Skips, Source};
use crate::tables::outlook::Spacing;
use crate::tables::program::Program;
use crate::tables::span::Span;
use crate::tables::token::{END, Lexed, UNKNOWN};

/// The tokens that can stand at a cursor.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Completion<G: Grammar> {
    /// The unfinished word before the cursor, which a completion would replace. It may be empty.
    pub span: Span,
    /// The tokens that can begin where `span` does.
    pub tokens: TokenSet<G>,
}

/// Turns the word at the cursor into junk, so that the parser says what it expected there.
#[derive(Clone)]
pub struct UpToCursor<S> {
    pub source: S,
    pub cursor: usize,
    pub reached: bool,
}

impl<S: Source> UpToCursor<S> {
    fn is_at_cursor(&mut self) -> bool {
        self.peek(&mut Ignore).is_some_and(|token| token.is_junk() && token.end == self.cursor)
    }
}

impl<S: Source> Source for UpToCursor<S> {
    type Fork = UpToCursor<S::Fork>;

    fn fork(&self) -> Self::Fork {
        UpToCursor { source: self.source.fork(), cursor: self.cursor, reached: self.reached }
    }

    fn peek(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        let token = self.source.peek(skips)?;
        let is_word = self
            .source
            .text()
            .last()
            .is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte > 0x7F);
        Some(match self.reached {
            true => Lexed { kind: END, ..token },
            false if token.kind == END || token.end == self.cursor && is_word => {
                Lexed { kind: UNKNOWN, ..token }
            }
            false => token,
        })
    }

    fn text(&self) -> &[u8] {
        self.source.text()
    }

    fn spacing(&self) -> Spacing {
        self.source.spacing()
    }

    fn expect(&mut self, fill: impl FnOnce(&mut [u8])) {
        self.source.expect(fill);
    }

    fn start_in(&mut self, start: u8) {
        self.source.start_in(start);
    }

    fn needs_expectation(&self) -> bool {
        self.source.needs_expectation()
    }

    fn realign(&mut self) -> bool {
        !self.reached && self.source.realign()
    }

    fn amend(&mut self, amendment: Amendment) {
        self.reached |= !matches!(amendment, Amendment::LeaveModes) && self.is_at_cursor();
        self.source.amend(amendment);
    }

    fn bump(&mut self) {
        self.reached |= self.is_at_cursor();
        self.source.bump();
    }
}

impl<G: Grammar> Sink for Completion<G> {
    fn fault<P: Program>(&mut self, fault: Fault<'_>, context: &Context<'_, P>) {
        let is_found = self.span.start < self.span.end;
        if fault.token.end != self.span.end || is_found {
            return;
        }
        let mut tokens = self.tokens;
        context.expected(usize::MAX, tokens.bits.as_mut());
        // `--` may lex as some other token, and yet be the start of `--all`.
        let begins = |literal: &str| {
            literal.len() > fault.text.len()
                && fault.text.iter().zip(literal.bytes()).all(|(a, b)| *a == b)
        };
        if fault.token.is_junk() || !fault.text.is_empty() && tokens.literals().any(begins) {
            self.span = fault.token.span();
            self.tokens = tokens;
        }
    }
}
