//! All the tokens of an input, lexed before the parse. Looking ahead then costs no lexing.

use super::source::{Skips, Source};
use crate::tables::cell::HAS_ROOM;
use crate::tables::token::{END, Lexed};
use alloc::vec::Vec;

#[derive(Clone, Copy)]
pub struct Token {
    kind: u16,
    start: u32,
    end: u32,
}

/// The tokens of `source`, up to its end or its first junk. It has `length` bytes, which must fit a
/// `u32`, and its tokens must not depend on the parser.
#[inline(never)]
pub fn list(mut source: impl Source, length: usize, skips: &mut impl Skips) -> Vec<Token> {
    let mut tokens =
        Vec::with_capacity(if HAS_ROOM { (length as u32).min(1 << 26) as usize / 4 } else { 0 });
    let mut add = |Lexed { kind, start, end }| {
        tokens.push(Token { kind, start: start as u32, end: end as u32 })
    };
    while let Some(token) = source.peek(skips) {
        add(token);
        if token.kind == END || token.is_junk() {
            break;
        }
        source.bump();
        source.pass_plain(skips, &mut add);
    }
    tokens
}

#[derive(Clone)]
pub struct Listed<'a> {
    pub bytes: &'a [u8],
    pub rest: &'a [Token],
}

impl Source for Listed<'_> {
    #[inline(always)]
    fn peek(&mut self, _: &mut impl Skips) -> Option<Lexed> {
        let &Token { kind, start, end } = self.rest.first()?;
        Some(Lexed { kind, start: start as usize, end: end as usize })
    }

    fn text(&self) -> &[u8] {
        let text = |token: &Token| self.bytes.get(token.start as usize..token.end as usize);
        self.rest.first().and_then(text).unwrap_or_default()
    }

    #[inline(always)]
    fn bump(&mut self) {
        // The last token stays, as the end of input does in a lexer.
        if let [_, rest @ ..] = self.rest
            && !rest.is_empty()
        {
            self.rest = rest;
        }
    }
}
