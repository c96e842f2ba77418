//! Where the engine sends what it finds. Events, trees and actions are each a sink.
#![allow(missing_docs)]

use super::frames::Context;
use crate::ErrorKind;
use crate::lexer::Lexed;
use crate::recovery::Edit;
use crate::tables::{Op, Program};

pub struct Fault<'a> {
    pub kind: ErrorKind,
    pub token: Lexed,
    /// The token's text, where a stream still has it.
    pub text: &'a [u8],
    pub edit: Option<&'a Edit>,
}

/// `text` arguments matter only to streams: a sink for whole input has the input itself.
#[allow(unused_variables)]
pub trait Sink {
    /// Wants `node` calls.
    const NODES: bool = false;
    /// Wants `action` calls.
    const ACTIONS: bool = false;
    /// Wants to know exactly where the automaton stood at an error.
    const EXACT: bool = true;
    /// Wants `fault` calls.
    const REPORTS: bool = true;

    /// False if `token` would overflow something. The fast paths leave that to the textbook
    /// machine, so that the compiler can join their `token` with the action after it.
    #[inline(always)]
    fn has_room(&self, token: u16) -> bool {
        true
    }
    #[inline(always)]
    fn node(&mut self, op: Op) {}
    /// `next` is the offset of the token being looked at.
    #[inline(always)]
    fn action(&mut self, action: usize, next: usize) {}
    #[inline(always)]
    fn token(&mut self, token: Lexed, text: &[u8]) {}
    /// A token, and an action right after it.
    #[inline(always)]
    fn token_then(&mut self, token: Lexed, action: usize) {
        self.token(token, &[]);
        self.action(action, token.start);
    }
    /// A match of a `[skip]` pattern.
    #[inline(always)]
    fn skipped(&mut self, token: Lexed) {}
    /// Recovery threw this away.
    #[inline(always)]
    fn dropped(&mut self, token: Lexed, text: &[u8]) {}
    #[inline(always)]
    fn missing_token(&mut self, token: u16) {}
    #[inline(always)]
    fn missing_rule(&mut self, rule: usize) {}
    #[inline(always)]
    fn fault<P: Program>(&mut self, fault: Fault<'_>, context: &Context<'_, P>) {}
}

/// Listens to nothing.
pub struct Silent;

impl Sink for Silent {
    const EXACT: bool = false;
    const REPORTS: bool = false;
}
