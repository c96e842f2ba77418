//! What the recursive-descent back end's generated functions call.
//!
//! They keep the machine's stack up to date as they go. So at an error, a soft keyword or the
//! depth limit they return `None` all the way out, and the tables carry on from that very state.
#![allow(missing_docs)]

use super::machine::{Machine, Manner, Registers, leave_pending};
use super::predicate::Peek;
use super::runner::find;
use super::sink::Sink;
use crate::lexer::source::Source;
use crate::lexer::text::Text;
use crate::tables::cell::cold_path;
use crate::tables::code::Op;
use crate::tables::fast::case;
use crate::tables::program::Program;
use crate::tables::switch::Optional;
use crate::tables::token::Lexed;
use core::mem::replace;

/// Once generated functions use this many bytes of the call stack, the tables take over. A count of
/// calls would bound nothing: an unoptimised frame can be a hundred times an optimised one.
const NATIVE_BYTES: usize = (if usize::BITS < 64 { 2 } else { 32 }) << 10;

#[inline(always)]
fn stack_address() -> usize {
    let marker = core::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// Passes only the questions of predicates on to a sink.
struct Quiet<'a, K>(&'a K);

impl<K: Sink> Sink for Quiet<'_, K> {
    fn holds(&self, predicate: usize, ahead: &mut dyn Peek) -> Option<bool> {
        self.0.holds(predicate, ahead)
    }
}

pub struct Descent<'a, 'i, P: Program, K> {
    machine: Machine<'a, P>,
    source: Text<'i, P>,
    sink: &'a mut K,
    token: Lexed,
    /// The offset of the last token found to be one that can be matched.
    certain: usize,
    /// [`NATIVE_BYTES`] below where the call stack stood at the start.
    lowest_address: usize,
    manner: Manner,
}

// Nothing that generated functions call is `inline(always)`: without an optimiser, that would make
// their frames huge.
impl<'a, 'i, P: Program, K: Sink> Descent<'a, 'i, P, K> {
    pub(crate) fn run(
        machine: Machine<'a, P>,
        mut source: Text<'i, P>,
        sink: &'a mut K,
        manner: Manner,
        start: impl FnOnce(&mut Self, usize) -> Option<()>,
    ) -> (Registers<P>, Text<'i, P>) {
        let (token, item) = (source.lex(sink), machine.now.item);
        let lowest_address = stack_address().wrapping_sub(NATIVE_BYTES);
        let mut parser =
            Self { machine, source, sink, token, certain: usize::MAX, lowest_address, manner };
        if start(&mut parser, item).is_some() {
            parser.machine.now.item = item + 1;
        }
        parser.machine.settle(parser.token.start, parser.sink);
        parser.source.hold(parser.token);
        (parser.machine.now, parser.source)
    }

    #[inline]
    pub fn token(&self) -> u16 {
        self.token.kind
    }

    /// Holds whichever way the call stack grows.
    #[inline(always)]
    fn is_too_deep(&self) -> bool {
        stack_address().wrapping_sub(self.lowest_address) > 2 * NATIVE_BYTES
    }

    /// Hands the parse to the tables at `item`.
    #[inline]
    pub fn stop(&mut self, item: usize) -> Option<()> {
        cold_path();
        self.machine.now.item = item;
        None
    }

    /// Matches `token`. [`advance`](Self::advance) must follow, after what the token completes.
    #[inline]
    pub fn expect(&mut self, item: usize, token: u16) -> Option<()> {
        if self.token.kind != token || !self.sink.has_room(token) {
            return self.stop(item);
        }
        self.sink.token(Lexed { kind: token, ..self.token }, &[]);
        Some(())
    }

    /// Reads the next token. A small lexer is copied to each place, where its branches are
    /// predicted better.
    #[inline]
    pub fn advance(&mut self) {
        if P::SCANS && self.machine.program.tables().terminals <= 8 {
            self.advance_here();
        } else {
            self.advance_apart();
        }
    }

    #[inline(never)]
    fn advance_apart(&mut self) {
        self.advance_here();
    }

    #[inline]
    fn advance_here(&mut self) {
        match self.source.lex_quickly(self.sink) {
            Some(token) if token.kind < self.machine.program.tables().terminals => {
                self.token = token
            }
            Some(Lexed { kind, start, end }) => self.advance_after(kind, start, end),
            None => self.advance_slowly(),
        }
    }

    #[cold]
    #[inline(never)]
    fn advance_after(&mut self, kind: u16, start: usize, end: usize) {
        self.sink.skipped(Lexed { kind, start, end });
        self.advance_slowly();
    }

    #[cold]
    #[inline(never)]
    fn advance_slowly(&mut self) {
        self.token = self.source.lex(self.sink);
    }

    #[inline]
    pub fn call(&mut self, item: usize, rule: fn(&mut Self) -> Option<()>) -> Option<()> {
        let (depth, exits) = (self.machine.now.depth, self.machine.now.exits);
        if self.is_too_deep() {
            return self.stop(item);
        }
        if self.machine.push::<K>(item + 1).is_none() {
            return self.stop(item);
        }
        rule(self)?;
        leave_pending::<P, K>(self.machine.now.exits, self.sink);
        self.machine.now.depth = depth;
        if K::NODES {
            self.machine.now.exits = exits;
        }
        Some(())
    }

    /// A right-recursive call of a rule that is too large to copy. `exits` is as for
    /// [`leave_later`](Self::leave_later).
    pub fn tail(
        &mut self,
        item: usize,
        exits: usize,
        rule: fn(&mut Self) -> Option<()>,
    ) -> Option<()> {
        if self.is_too_deep() {
            return self.stop(item);
        }
        self.leave_later(exits);
        rule(self)
    }

    /// Before an empty alternative: makes sure that the token can be matched after it.
    #[inline]
    pub fn may_end(&mut self, item: usize) -> Option<()> {
        if !K::EXACT && !self.manner.goes_on {
            return Some(());
        }
        let (program, token) = (self.machine.program, self.token.kind);
        let fast = program.fast().filter(|fast| usize::from(token) < fast.terminals);
        let case = fast.map_or(case::SLOW, |fast| fast.case(fast.row(item), token));
        if case == case::SURE_RETURN
            || replace(&mut self.certain, self.token.start) == self.token.start
        {
            return Some(());
        }
        let frames = self.machine.stack.get(..self.machine.now.depth).unwrap_or_default();
        match fast.filter(|_| case == case::RETURN).and_then(|fast| find::<P>(fast, token, frames))
        {
            Some(_) => Some(()),
            None => self.confirm(item),
        }
    }

    #[cold]
    fn confirm(&mut self, item: usize) -> Option<()> {
        self.machine.now.item = item;
        self.machine.acceptor(self.token.kind.into()).ok()
    }

    /// Looks ahead to pick an alternative of `rule`, which `item` calls; returns its item.
    pub fn choose(&mut self, item: usize, rule: usize) -> Option<usize> {
        let (machine, token) = (&mut self.machine, self.token.kind.into());
        machine.now.item = item;
        self.source.hold(self.token);
        // An error ahead is left for the tables to report.
        let (before, mut quiet) = (machine.now, Quiet(&*self.sink));
        let choice = machine.decider(false)?.alternative(
            rule,
            token,
            self.manner.is_trial,
            &self.source,
            &mut quiet,
        );
        self.source.bump();
        if choice.is_err() || machine.now.failed {
            machine.now = before;
            return None;
        }
        choice.ok()
    }

    /// Before a right-recursive call that takes no frame: notes the nodes to leave after it.
    #[inline]
    pub fn leave_later(&mut self, exits: usize) {
        if let Some(pending) = self.machine.now.exits.get().filter(|_| K::NODES) {
            pending.add(exits);
        }
    }

    #[inline]
    pub fn enter(&mut self, production: usize) {
        self.sink.node(Op::Enter(production));
    }

    #[inline]
    pub fn adopt(&mut self, production: usize) {
        self.sink.node(Op::Adopt(production));
    }

    #[inline]
    pub fn group(&mut self) {
        self.sink.node(Op::Group);
    }

    #[inline]
    pub fn hoist(&mut self) {
        self.sink.node(Op::Hoist);
    }

    #[inline]
    pub fn exit(&mut self) {
        self.sink.node(Op::Exit);
    }

    #[inline]
    pub fn act<const ACTION: usize>(&mut self) {
        self.sink.known_action::<ACTION>(self.token.start);
    }
}
