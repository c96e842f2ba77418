//! A shortcut for trials: all the tokens of an input, lexed before the parse. Looking ahead then
//! costs no lexing. It is safe because a trial ends at its first error, and until then the parser
//! changes no token. With filtered lexing it does, and the plan has this off.

use super::source::{Skips, Source};
use super::text::Lexer;
use super::window::Window;
use crate::tables::cell::HAS_ROOM;
use crate::tables::program::Program;
use crate::tables::token::{END, Kind, Lexed};
use alloc::vec::Vec;

#[derive(Clone, Copy)]
pub struct Token {
    kind: Kind,
    start: u32,
    end: u32,
}

/// The tokens up to the end of input or the first junk. The input's length must fit a `u32`.
#[inline(never)]
pub fn list<P: Program>(program: P, input: impl Window, skips: &mut impl Skips) -> Vec<Token> {
    // With virtual memory, room that is not used costs nothing, and moving to more costs much.
    let likely = (input.bytes().len() as u32).min(1 << 26) as usize / 4;
    let mut tokens = Vec::with_capacity(if HAS_ROOM { likely } else { 0 });
    let mut add = |Lexed { kind, start, end }| {
        tokens.push(Token { kind, start: start as u32, end: end as u32 });
    };
    let mut lexer = Lexer::new(program, input);
    while let Some(token) = lexer.peek(skips) {
        add(token);
        if token.kind == END || token.is_junk() {
            break;
        }
        lexer.bump();
        lexer.take_plain(skips, &mut add);
    }
    tokens
}

#[derive(Clone)]
pub struct Listed<'a> {
    pub bytes: &'a [u8],
    pub rest: &'a [Token],
}

impl Source for Listed<'_> {
    type Fork = Self;

    #[inline(always)]
    fn fork(&self) -> Self {
        self.clone()
    }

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
