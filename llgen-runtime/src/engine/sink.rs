//! Where the engine sends what it finds. Events, trees and actions are each a sink.
#![allow(missing_docs)]

use super::context::Context;
use super::fault::Fault;
use super::predicate::Ask;
use super::question::Cost;
use crate::lexer::source::Skips;
use crate::tables::code::{Item, Nonterminal};
use crate::tables::moves::Mark;
use crate::tables::program::Program;
use crate::tables::token::{Kind, Lexed};

/// `text` arguments matter only to streams: a sink for whole input has the input itself.
#[allow(unused_variables)]
pub trait Sink {
    /// Wants `mark` calls.
    const MARKS: bool = false;
    /// Wants to know which part of its rule each child is.
    const PLACES: bool = false;
    /// Wants `action` calls.
    const ACTIONS: bool = false;
    /// Wants to know exactly what could have come at an error.
    const EXACT: bool = true;
    /// Wants `fault` calls.
    const REPORTS: bool = true;
    /// Answers the predicates itself.
    const ASKS: bool = false;
    /// Runs the user's code between tokens, which may change what the predicates say.
    const RUNS_USER_CODE: bool = false;
    /// May ask a stream to pause.
    const PAUSES: bool = false;

    #[inline(always)]
    fn is_paused(&self) -> bool {
        false
    }

    /// False if `token` would overflow something. The fast paths leave that to the machine, so
    /// that the compiler can join their `token` with the action after it.
    #[inline(always)]
    fn has_room(&mut self, token: Kind) -> bool {
        true
    }
    #[inline(always)]
    fn mark(&mut self, mark: Mark) {}
    /// The machine has come to `item`, which may have a tag for the last child.
    #[inline(always)]
    fn arrive(&mut self, item: Item) {}
    /// `next` is the offset of the token being looked at.
    #[inline(always)]
    fn action(&mut self, action: usize, next: usize) {}
    /// [`action`](Self::action), from generated code that knows its number.
    #[inline(always)]
    fn known_action<const ACTION: usize>(&mut self, next: usize) {
        self.action(ACTION, next);
    }
    #[inline(always)]
    fn token(&mut self, token: Lexed, text: &[u8]) {}
    /// A token that is all of a node of `production`.
    #[inline(always)]
    fn lone_token(&mut self, production: usize, token: Lexed, text: &[u8]) {
        self.mark(Mark::Enter(production));
        self.token(token, text);
        self.mark(Mark::Exit);
    }
    /// A match of a `[skip]` pattern.
    #[inline(always)]
    fn skipped(&mut self, token: Lexed) {}
    /// The machine is about to reach `token`, which begins a message.
    #[inline(always)]
    fn marker(&mut self, token: Lexed) {}
    /// The source does not have the next token yet.
    #[inline(always)]
    fn waits<P: Program>(&mut self, context: &Context<'_, P>) {}
    /// Recovery threw this away.
    #[inline(always)]
    fn dropped(&mut self, token: Lexed) {}
    #[inline(always)]
    fn missing_token(&mut self, token: Kind) {}
    #[inline(always)]
    fn missing_rule(&mut self, nonterminal: Nonterminal) {}
    /// A decision has found that every choice fails at this offset, which is near.
    #[inline(always)]
    fn error_is_near(&mut self, offset: usize) {}
    #[inline(always)]
    fn fault<P: Program>(&mut self, fault: Fault<'_>, context: &Context<'_, P>) {}
    /// What answers the predicates, if the sink `ASKS`.
    #[inline(always)]
    fn predicates(&self) -> Option<&dyn Ask> {
        None
    }
    #[inline(always)]
    fn decided(&mut self, cost: Cost) {}
    /// The stack has grown to this many slots.
    #[inline(always)]
    fn make_room(&mut self, slots: usize) {}
}

impl<K: Sink> Skips for K {
    #[inline(always)]
    fn skip(&mut self, token: Lexed) {
        self.skipped(token);
    }
}

/// Listens to nothing.
pub struct Silent;

impl Sink for Silent {
    const EXACT: bool = false;
    const REPORTS: bool = false;
}
