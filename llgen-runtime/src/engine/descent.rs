//! What the recursive-descent back end's generated functions call.
//!
//! They keep the machine's stack up to date as they go. So at an error, a soft keyword or the
//! depth limit they return `None` all the way out, and the tables carry on from that very state.
#![allow(missing_docs)]

use super::machine::{Machine, Slot};
use super::sink::{Silent, Sink};
use crate::lexer::text::Text;
use crate::lexer::{Lexed, Source};
use crate::tables::{Op, Optional, Program, at};

/// Generated functions nest no deeper than this; the tables take over below it.
const NATIVE_DEPTH: usize = 200;

pub struct Descent<'a, 'm, P: Program, K> {
    machine: &'a mut Machine<'m, P>,
    source: Text<'m, P>,
    sink: &'a mut K,
    token: Lexed,
    /// The offset of the last token found to be one that can be matched.
    certain: usize,
    /// Recovery follows an error.
    goes_on: bool,
}

impl<'a, 'm, P: Program, K: Sink> Descent<'a, 'm, P, K> {
    pub(crate) fn run(
        machine: &'a mut Machine<'m, P>,
        mut source: Text<'m, P>,
        sink: &'a mut K,
        goes_on: bool,
    ) -> Text<'m, P> {
        let (token, item) = (source.lex(sink), machine.now.item);
        let mut parser = Self { machine, source, sink, token, certain: usize::MAX, goes_on };
        if P::descend(item, &mut parser).is_some() {
            parser.machine.now.item = item + 1;
        }
        parser.machine.settle(parser.token.start, parser.sink);
        parser.source.hold(parser.token);
        parser.source
    }

    #[inline(always)]
    pub fn token(&self) -> u16 {
        self.token.kind
    }

    /// Hands the parse to the tables at `item`.
    #[cold]
    pub fn stop(&mut self, item: usize) -> Option<()> {
        self.machine.now.item = item;
        None
    }

    #[inline(always)]
    pub fn shift(&mut self) {
        self.sink.token(self.token, &[]);
        self.advance();
    }

    #[inline(never)]
    fn advance(&mut self) {
        match self.source.lex_quickly(self.sink) {
            Some(token) if token.kind < self.machine.program.tables().terminals => {
                self.token = token
            }
            skipped => self.advance_slowly(skipped),
        }
    }

    #[inline(never)]
    fn advance_slowly(&mut self, skipped: Option<Lexed>) {
        skipped.into_iter().for_each(|token| self.sink.skipped(token));
        self.token = self.source.lex(self.sink);
    }

    #[inline(always)]
    pub fn expect(&mut self, item: usize, token: u16) -> Option<()> {
        if self.token.kind != token {
            return self.stop(item);
        }
        self.shift();
        Some(())
    }

    #[inline(always)]
    pub fn call(&mut self, item: usize, rule: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let (depth, owed) = (self.machine.now.depth, self.machine.now.owed);
        if depth >= NATIVE_DEPTH || self.machine.push(item + 1).is_none() {
            return self.stop(item);
        }
        rule(self)?;
        if let Some(owed) = self.machine.now.owed.get().filter(|_| K::NODES) {
            owed.pay(self.sink);
        }
        (self.machine.now.depth, self.machine.now.owed) = (depth, owed);
        Some(())
    }

    /// Before an empty alternative: makes sure that the token can be matched after it.
    #[inline(always)]
    pub fn may_end(&mut self, item: usize) -> Option<()> {
        if !K::EXACT && !self.goes_on || self.certain == self.token.start {
            return Some(());
        }
        self.certain = self.token.start;
        let (machine, token) = (&*self.machine, self.token.kind);
        let found = token < machine.program.tables().terminals
            && machine.program.fast().is_some_and(|fast| {
                let (stack, depth): (&[Slot<_, _>], _) = (machine.stack, machine.now.depth);
                fast.find::<P>(at(fast.rows, item), token, stack, depth).0 != 0
            });
        if found { Some(()) } else { self.confirm(item) }
    }

    #[cold]
    fn confirm(&mut self, item: usize) -> Option<()> {
        self.machine.now.item = item;
        self.machine.acceptor(self.token.kind.into()).ok()
    }

    /// Looks ahead to pick an alternative of `rule`, which `item` calls; returns its item.
    pub fn choose(&mut self, item: usize, rule: usize) -> Option<usize> {
        let (machine, token) = (&mut *self.machine, self.token.kind.into());
        machine.now.item = item;
        self.source.hold(self.token);
        let (before, window) = (machine.now, machine.program.tables().window(rule, token)?);
        let choice = machine.choose_alternative(rule, token, window, &self.source, &mut Silent);
        self.source.bump();
        if choice.is_err() || machine.now.failed {
            machine.now = before;
            return None;
        }
        choice.ok()
    }

    /// Before a right-recursive call: notes the nodes to leave after it. If an `action` follows
    /// it too, the call needs a frame, which the tables provide.
    #[inline(always)]
    pub fn owe(&mut self, item: usize, exits: usize, action: bool) -> Option<()> {
        if K::ACTIONS && action {
            return self.stop(item);
        }
        if let Some(owed) = self.machine.now.owed.get().filter(|_| K::NODES) {
            owed.add(exits);
        }
        Some(())
    }

    #[inline(always)]
    pub fn enter(&mut self, production: usize) {
        self.sink.node(Op::Enter(production));
    }

    #[inline(always)]
    pub fn adopt(&mut self, production: usize) {
        self.sink.node(Op::Adopt(production));
    }

    #[inline(always)]
    pub fn group(&mut self) {
        self.sink.node(Op::Group);
    }

    #[inline(always)]
    pub fn exit(&mut self) {
        self.sink.node(Op::Exit);
    }

    #[inline(always)]
    pub fn act(&mut self, action: usize) {
        self.sink.action(action, self.token.start);
    }
}
