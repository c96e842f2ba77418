//! How the engine asks the user's predicates.
#![allow(missing_docs)]

use crate::lexer::source::{Ignore, Source};
use crate::tables::token::Lexed;

/// The tokens from the current one on.
pub trait Peek {
    fn peek(&mut self, distance: usize) -> Option<(Lexed, &[u8])>;
}

/// The user's state, joined to a grammar's predicates.
pub trait Ask {
    fn holds(&self, predicate: usize, ahead: &mut dyn Peek) -> bool;
}

pub struct Tokens<'a, S: Source> {
    start: &'a S,
    ahead: S::Fork,
    /// A stream did not have a token that was asked for.
    pub ran_out: bool,
}

impl<'a, S: Source> Tokens<'a, S> {
    pub fn new(start: &'a S) -> Self {
        Self { start, ahead: start.fork(), ran_out: false }
    }
}

impl<S: Source> Peek for Tokens<'_, S> {
    fn peek(&mut self, distance: usize) -> Option<(Lexed, &[u8])> {
        self.ahead = self.start.fork();
        for _ in 0..distance {
            self.ahead.peek(&mut Ignore);
            self.ahead.bump();
        }
        let token = self.ahead.peek(&mut Ignore);
        self.ran_out |= token.is_none();
        Some((token?, self.ahead.text()))
    }
}
