//! Where the engine sends what it finds. Events, trees and actions are each a sink.
#![allow(missing_docs)]

use super::context::Context;
use super::fault::Fault;
use super::predicate::Peek;
use crate::lexer::source::Skips;
use crate::tables::code::Op;
use crate::tables::program::Program;
use crate::tables::token::Lexed;

/// What one decision cost.
#[derive(Clone, Copy)]
pub struct Decision {
    /// `None` for the reading of a soft keyword.
    pub rule: Option<usize>,
    /// The item that the machine was at.
    pub item: usize,
    pub tokens: usize,
    /// The work of the probe; 0 if an automaton or the memo decided.
    pub steps: usize,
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
    /// Answers `holds`.
    const ASKS: bool = false;
    /// Wants `fault` calls.
    const REPORTS: bool = true;

    /// False if `token` would overflow something. The fast paths leave that to the textbook
    /// machine, so that the compiler can join their `token` with the action after it.
    #[inline(always)]
    fn has_room(&mut self, token: u16) -> bool {
        true
    }
    #[inline(always)]
    fn node(&mut self, op: Op) {}
    /// An entry of a move's list of node operations.
    #[inline(always)]
    fn listed_node(&mut self, code: usize) {
        match Op::decode(code) {
            Op::Action(production) => {
                self.node(Op::Adopt(production));
                self.node(Op::Exit);
            }
            op => self.node(op),
        }
    }

    /// `next` is the offset of the token being looked at.
    #[inline(always)]
    fn action(&mut self, action: usize, next: usize) {}
    #[inline(always)]
    fn token(&mut self, token: Lexed, text: &[u8]) {}
    /// [`action`](Self::action), from generated code that knows its number.
    #[inline(always)]
    fn known_action<const ACTION: usize>(&mut self, next: usize) {
        self.action(ACTION, next);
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
    /// The answer of a predicate, if the sink is the one to ask.
    #[inline(always)]
    fn holds(&self, predicate: usize, ahead: &mut dyn Peek) -> Option<bool> {
        None
    }
    #[inline(always)]
    fn decided(&mut self, decision: Decision) {}
    /// The stack has grown to this many slots.
    #[inline(always)]
    fn make_room(&mut self, slots: usize) {}
    #[inline(always)]
    fn fault<P: Program>(&mut self, fault: Fault<'_>, context: &Context<'_, P>) {}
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
