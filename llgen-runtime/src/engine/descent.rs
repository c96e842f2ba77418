//! What the recursive-descent back end's generated functions call.
//!
//! They keep the machine's stack up to date as they go. So at an error, a soft keyword or the
//! depth limit they return `None` all the way out, and the tables carry on from that very state.
#![allow(missing_docs)]

use super::decide::{Decider, Role};
use super::machine::{Care, Decide, Machine, Registers, leave_pending};
use super::question::Question;
use super::shortcuts::compiled::Compiled;
use super::shortcuts::runner::find;
use super::sink::Sink;
use crate::lexer::source::Source;
use crate::lexer::text::Lexer;
use crate::lexer::window::Whole;
use crate::tables::cell::cold_path;
use crate::tables::code::{Item, Nonterminal};
use crate::tables::lookup::Lookup;
use crate::tables::moves::{Case, Mark};
use crate::tables::switch::Optional;
use crate::tables::token::{END, Kind, Lexed};
use core::mem::replace;

/// Once generated functions use this many bytes of the call stack, the tables take over. A count of
/// calls would bound nothing: an unoptimised frame can be a hundred times an optimised one.
const NATIVE_BYTES: usize = (if usize::BITS < 64 { 2 } else { 32 }) << 10;

/// A program that may have a function for each rule.
pub trait Descends: Compiled {
    /// The generator wrote [`descend`](Self::descend).
    const DESCENDS: bool = false;

    /// Parses the start rule that `item` calls.
    fn descend<K: Sink>(_parser: &mut Descent<'_, '_, Self, K>, _item: usize) -> Option<()> {
        None
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = core::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

pub struct Descent<'a, 'i, P: Compiled, K> {
    machine: Machine<'a, P>,
    lexer: Lexer<P, Whole<'i>>,
    sink: &'a mut K,
    token: Lexed,
    /// The offset of the last token found to be one that can be matched.
    certain: usize,
    /// [`NATIVE_BYTES`] below where the call stack stood at the start.
    lowest_address: usize,
    care: Care,
    role: Role,
}

// Nothing that generated functions call is `inline(always)`: without an optimiser, that would make
// their frames huge.
impl<'a, 'i, P: Descends, K: Sink> Descent<'a, 'i, P, K> {
    pub(crate) fn run(
        machine: Machine<'a, P>,
        lexer: Lexer<P, Whole<'i>>,
        sink: &'a mut K,
        care: Care,
        role: Role,
    ) -> (Registers<P>, Lexer<P, Whole<'i>>) {
        let item = machine.now.item;
        let mut parser = Self {
            machine,
            lexer,
            sink,
            token: Lexed { kind: END, start: 0, end: 0 },
            certain: usize::MAX,
            lowest_address: stack_address().wrapping_sub(NATIVE_BYTES),
            care,
            role,
        };
        parser.read_token();
        if P::descend(&mut parser, item.0).is_some() {
            parser.machine.now.item = item.next();
        }
        parser.machine.settle(parser.token.start, parser.sink);
        (parser.machine.now, parser.lexer)
    }

    #[inline]
    pub fn token(&self) -> Kind {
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
        self.machine.now.item = Item(item);
        None
    }

    /// Matches `token`. [`advance`](Self::advance) must follow, after what the token completes.
    #[inline]
    pub fn expect(&mut self, item: usize, token: Kind) -> Option<()> {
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
        if P::SCANS && self.machine.program.terminals() <= 8 {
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
        match self.lexer.next_plain(self.token, self.sink) {
            Some(token) => self.token = token,
            None => self.read_token(),
        }
    }

    #[inline(never)]
    fn read_token(&mut self) {
        // Whole input always has a next token.
        if let Some(token) = self.lexer.peek(self.sink) {
            self.token = token;
        }
    }

    #[inline]
    pub fn call(&mut self, item: usize, rule: fn(&mut Self) -> Option<()>) -> Option<()> {
        let Registers { depth, exits, .. } = self.machine.now;
        if self.is_too_deep() || self.machine.push::<K>(Item(item).next()).is_none() {
            return self.stop(item);
        }
        rule(self)?;
        leave_pending::<P, K>(self.machine.now.exits, self.sink);
        self.machine.now.depth = depth;
        if K::MARKS {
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
        self.leave_later(item, exits);
        rule(self)
    }

    /// Before an empty alternative: makes sure that the token can be matched after it.
    #[inline]
    pub fn may_end(&mut self, item: usize) -> Option<()> {
        if !K::EXACT && self.care == Care::None {
            return Some(());
        }
        let (program, token) = (self.machine.program, self.token.kind);
        let moves = program.moves().filter(|_| token < program.terminals());
        let case = moves.map_or(Case::Slow, |moves| moves.case(moves.row(Item(item)), token));
        if case == Case::SureReturn
            || replace(&mut self.certain, self.token.start) == self.token.start
        {
            return Some(());
        }
        let frames = self.machine.frames().base;
        match moves
            .filter(|_| case == Case::Return)
            .and_then(|moves| find::<P>(moves, token, frames))
        {
            Some(_) => Some(()),
            None => self.confirm(item),
        }
    }

    #[cold]
    fn confirm(&mut self, item: usize) -> Option<()> {
        self.machine.now.item = Item(item);
        self.machine.can_take(self.token.kind).ok()
    }

    /// Looks ahead to pick an alternative of `callee`, which `item` calls; returns its item.
    pub fn choose(&mut self, item: usize, callee: usize) -> Option<usize> {
        let callee = Nonterminal(callee);
        self.machine.now.item = Item(item);
        let decider = Decider {
            source: &self.lexer,
            offset: self.token.start,
            role: self.role,
            resumes: false,
        };
        let choice = decider.decide(
            &mut self.machine,
            Question::Alternative(callee, self.token.kind),
            self.sink,
        );
        Some(self.machine.program.alternative(callee, choice.ok()?).0)
    }

    /// Before the right-recursive call at `item`, which takes no frame: notes the nodes to leave after it.
    #[inline]
    pub fn leave_later(&mut self, item: usize, exits: usize) {
        if let Some(pending) = self.machine.now.exits.get_mut().filter(|_| K::MARKS && exits > 0) {
            pending.add(exits);
            self.sink.mark(Mark::TailCall(item));
        }
    }

    #[inline]
    pub fn mark(&mut self, mark: Mark) {
        self.sink.mark(mark);
    }

    #[inline]
    pub fn act<const ACTION: usize>(&mut self) {
        self.sink.known_action::<ACTION>(self.token.start);
    }
}
