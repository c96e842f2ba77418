//! The textbook machine: one symbol at a time, on the compact tables.
//!
//! It takes no empty alternative before it knows that the token can be matched. So an error
//! always finds it just as the last token left it.
#![allow(missing_docs)]

use super::allowance::Account;
use super::context::Context;
use super::decide::{Decider, Halt, Reported};
use super::fault::Fault;
use super::memo::Memo;
use super::predicate::Ask;
use super::sink::Sink;
use super::stack::{Exits, ExitsOf, Frames, REACH, Slot, SlotOf};
use crate::lexer::source::Source;
use crate::tables::cell::Cell;
use crate::tables::code::{Op, Symbol};
use crate::tables::program::{Program, feature};
use crate::tables::switch::{Maybe, Optional, Switch};
use crate::tables::token::{Cause, Lexed};
use core::mem::replace;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Parsing,
    /// An error was reported, and no token has been matched since.
    Quiet,
    /// As `Quiet`, and recovery is throwing tokens away.
    Skipping,
    /// Throwing tokens away up to one that the spec synchronises on.
    Syncing,
    Done,
}

/// All of the machine but its stack.
#[derive(Clone, Copy)]
pub struct Registers<P: Program> {
    pub item: usize,
    pub depth: usize,
    pub exits: ExitsOf<P>,
    pub reported: Maybe<P::Predicts, Reported>,
    pub account: Maybe<P::Unbounded, Account>,
    pub phase: Phase,
    pub failed: bool,
}

impl<P: Program> Registers<P> {
    pub const fn new(start: usize) -> Self {
        Self {
            item: 1 + 2 * start,
            depth: 0,
            exits: Optional::NEW,
            reported: Optional::NEW,
            account: Optional::NEW,
            phase: Phase::Parsing,
            failed: false,
        }
    }
}

pub struct Machine<'a, P: Program> {
    pub program: P,
    pub now: Registers<P>,
    pub stack: &'a mut [SlotOf<P>],
    /// The least depth since recovery last reset this.
    pub low: usize,
    /// Where to look ahead, if not in the free part of the stack.
    pub scratch: Option<&'a mut [SlotOf<P>]>,
    pub memo: Option<Memo<'a>>,
    pub predicates: Option<&'a dyn Ask>,
}

/// What a step may take for granted.
#[derive(Clone, Copy)]
pub struct Manner {
    /// Recovery follows an error.
    pub goes_on: bool,
    /// The parse is done again if it fails, so its errors need not be exact.
    pub is_trial: bool,
    /// The fast path can go on after a decision.
    pub resumes: bool,
    /// An error ahead of a decision is left for a repair.
    pub repairs: bool,
}

impl<'a, P: Program> Machine<'a, P> {
    #[inline(always)]
    pub fn new(program: P, now: Registers<P>, stack: &'a mut [SlotOf<P>]) -> Self {
        Self { program, now, stack, low: now.depth, scratch: None, memo: None, predicates: None }
    }

    #[inline]
    pub fn symbol(&self) -> Symbol {
        self.program.tables().symbol(self.now.item)
    }

    #[inline]
    pub fn is_at_end(&self) -> bool {
        matches!(self.symbol(), Symbol::Terminal(0))
            && (!self.program.has(feature::MATCHES_END) || self.now.depth == 0)
    }

    #[inline]
    pub fn frames(&self) -> Frames<'_, P> {
        let base = self.stack.get(..self.now.depth).unwrap_or_default();
        Frames { item: Some(self.now.item), base }
    }

    /// The frames, and the slots that are free to look ahead in.
    pub fn split(&mut self) -> (&[SlotOf<P>], &mut [SlotOf<P>]) {
        let (base, free) = self.stack.split_at_mut_checked(self.now.depth).unwrap_or_default();
        (base, self.scratch.as_deref_mut().unwrap_or(free))
    }

    /// What looks ahead from here, if the grammar ever has to.
    #[inline]
    pub fn decider(&mut self, repairs: bool) -> Option<Decider<'_, P>> {
        let Registers { item, depth, reported, account, failed, .. } = &mut self.now;
        let (base, scratch) = self.stack.split_at_mut_checked(*depth)?;
        let (scratch, predicates) =
            (self.scratch.as_deref_mut().unwrap_or(scratch), self.predicates);
        Some(Decider {
            program: self.program,
            item: *item,
            base,
            scratch,
            predicates,
            memo: self.memo.as_mut().map(Memo::lend),
            reported: &mut reported.get()?.0,
            account,
            failed,
            repairs,
        })
    }

    /// Expands rules up to `token` and steps over it. Returns the terminal that it was read as.
    pub fn step<K: Sink>(
        &mut self,
        token: Lexed,
        source: &impl Source,
        sink: &mut K,
        Manner { goes_on, is_trial, resumes, repairs }: Manner,
    ) -> Result<u16, Halt> {
        let program = self.program;
        let tables = program.tables();
        let mut kind = usize::from(token.kind);
        let other = tables.other_reading(kind).filter(|_| program.has(feature::SOFT));
        if let Some(other) = other {
            kind = self.decider(repairs).ok_or(Halt::Mismatch)?.reading(
                [kind, other],
                is_trial,
                source,
                sink,
            )?;
        }
        // With no one to notice, the textbook's own test of the Follow set will do.
        let mut certain =
            is_trial || !K::EXACT && (!goes_on || !self.program.has(feature::HELPERS));
        let checks_follow = certain && goes_on;
        loop {
            let (rule, tail) = match self.settle(token.start, sink) {
                Symbol::Call { rule, tail } => (rule, tail),
                Symbol::Terminal(next) if next == kind => {
                    // A `$` takes nothing.
                    let is_matched =
                        !program.has(feature::MATCHES_END) || kind != 0 || self.is_at_end();
                    self.now.item += 1;
                    if is_matched {
                        return Ok(kind as u16);
                    }
                    continue;
                }
                _ => return Err(Halt::Mismatch),
            };
            let looks_ahead = P::Predicts::ON && tables.window(rule, kind).is_some();
            let mut alternative =
                if looks_ahead && certain { None } else { tables.predict(rule, kind) };
            if alternative.is_none() && !certain && self.acceptor(kind).is_err() {
                return Err(Halt::Mismatch);
            }
            certain = true;
            if looks_ahead {
                alternative = Some(
                    self.decider(repairs)
                        .ok_or(Halt::Mismatch)?
                        .alternative(rule, kind, is_trial, source, sink)?,
                );
            }
            let alternative = alternative
                .or_else(|| {
                    if checks_follow { tables.empty_before(rule, kind) } else { tables.empty(rule) }
                })
                .ok_or(Halt::Mismatch)?;
            self.enter::<K>(alternative, tail).ok_or(Halt::Limit(Cause::Stack))?;
            if looks_ahead && resumes && other.is_none() && program.fast().is_some() {
                return Err(Halt::Decided);
            }
        }
    }

    /// Takes `alternative` of the rule that the current item calls, if the stack has room.
    pub fn enter<K: Sink>(&mut self, alternative: usize, mut tail: bool) -> Option<()> {
        let next = self.now.item + 1;
        if tail && P::TailCalls::ON && (K::NODES || K::ACTIONS) {
            let tables = self.program.tables();
            let mut exits = 0;
            for item in next.. {
                let Symbol::Op(op) = tables.symbol(item) else { break };
                exits += usize::from(op == Op::Exit.encode());
                // An action must wait for the call, which takes a frame after all.
                tail &= !(K::ACTIONS && matches!(Op::decode(op), Op::Action(_)));
            }
            if let Some(pending) = self.now.exits.get().filter(|_| K::NODES) {
                pending.add(exits);
            }
        }
        if !tail {
            self.push::<K>(next)?;
        }
        self.now.item = alternative;
        Some(())
    }

    #[inline(always)]
    pub fn push<K: Sink>(&mut self, item: usize) -> Option<()> {
        let exits =
            if K::NODES { replace(&mut self.now.exits, Optional::NEW) } else { Optional::NEW };
        *self.stack.get_mut(self.now.depth)? = Slot { item: Cell::new(item), exits };
        self.now.depth += 1;
        Some(())
    }

    #[inline(always)]
    pub fn pop<K: Sink>(&mut self, sink: &mut K) {
        leave_pending::<P, K>(self.now.exits, sink);
        let Registers { item, exits, depth, .. } = &mut self.now;
        (*item, *exits, *depth) = match self.stack.get(depth.wrapping_sub(1)) {
            Some(slot) => {
                (slot.item.get(), if K::NODES { slot.exits } else { Optional::NEW }, *depth - 1)
            }
            None => (0, Optional::NEW, 0),
        };
        self.low = self.low.min(self.now.depth);
    }

    /// Does all that needs no token, so that a finished command is acted on at once. Returns the
    /// symbol that does need one.
    pub fn settle<K: Sink>(&mut self, next: usize, sink: &mut K) -> Symbol {
        loop {
            match self.symbol() {
                Symbol::End(_) => self.pop(sink),
                Symbol::Op(op) => {
                    match Op::decode(op) {
                        Op::Action(action) => sink.action(action, next),
                        op => sink.node(op),
                    }
                    self.now.item += 1;
                }
                symbol => return symbol,
            }
        }
    }

    /// Whether `token` can be matched next; if not, the depth at which that shows.
    pub fn acceptor(&self, token: usize) -> Result<(), usize> {
        let tables = self.program.tables();
        let (mut item, mut depth) = (self.now.item, self.now.depth);
        loop {
            match tables.symbol(item) {
                Symbol::Terminal(next) => return if next == token { Ok(()) } else { Err(depth) },
                Symbol::Call { rule, .. } if tables.predict(rule, token).is_some() => return Ok(()),
                Symbol::Call { rule, .. } if tables.empty_before(rule, token).is_none() => {
                    return Err(depth);
                }
                Symbol::End(_) => {
                    depth = depth.checked_sub(1).ok_or(depth)?;
                    item = self.stack.get(depth).map_or(0, |slot| slot.item.get());
                    continue;
                }
                _ => {}
            }
            item += 1;
        }
    }

    pub fn report<K: Sink>(&mut self, cause: Cause, token: Lexed, text: &[u8], sink: &mut K) {
        self.now.failed = true;
        let reported = self.now.reported.get().and_then(|reported| reported.0.take());
        if reported != Some(token.start) {
            let context = Context::here(self.program, self.frames());
            sink.fault(Fault { cause, token, text, edit: None }, &context);
        }
    }

    /// Gives up on the next symbol. A helper rule is finished the shortest way instead, since its
    /// operations close what the rule that it serves has opened.
    pub fn abandon<K: Sink>(&mut self, next: usize, sink: &mut K) {
        let shortest = |rule| {
            self.program.tables().shortest(rule).filter(|_| self.program.has(feature::HELPERS))
        };
        self.now.item = match self.symbol() {
            Symbol::Terminal(token) => {
                if token != 0 || !self.program.has(feature::MATCHES_END) {
                    sink.missing_token(token as u16);
                }
                self.now.item + 1
            }
            Symbol::Call { rule, .. }
                if self.program.has(feature::PREDICATES)
                    && self.program.tables().guard(rule).flatten().is_some() =>
            {
                self.now.item + 1
            }
            // Helpers are only ever called last in an alternative.
            Symbol::Call { rule, .. } => shortest(rule).unwrap_or_else(|| {
                sink.missing_rule(rule);
                self.now.item + 1
            }),
            _ => self.now.item,
        };
        self.settle(next, sink);
    }

    /// Gives up on all frames above `depth`.
    pub fn unwind<K: Sink>(&mut self, depth: usize, next: usize, sink: &mut K) {
        while self.now.depth > depth {
            self.abandon(next, sink);
        }
    }

    /// Unwinds the frames that `token` was tried against in vain, if they are many. Otherwise
    /// every further error would pay for them again.
    pub fn drop_rejecting_frames<K: Sink>(&mut self, token: Lexed, sink: &mut K) {
        if let Err(depth) = self.acceptor(token.kind.into())
            && self.now.depth - depth > REACH
        {
            self.unwind(depth, token.start, sink);
        }
    }

    /// Ends the parse with every node left.
    pub fn stop<K: Sink>(&mut self, next: usize, sink: &mut K) {
        while K::NODES && !self.is_at_end() {
            self.abandon(next, sink);
        }
        self.now.phase = Phase::Done;
    }
}

/// Leaves the nodes that tail calls have left open in a frame.
#[inline(always)]
pub fn leave_pending<P: Program, K: Sink>(mut exits: ExitsOf<P>, sink: &mut K) {
    if let Some(pending) = exits.get().filter(|_| K::NODES) {
        (0..Exits::count(*pending)).for_each(|_| sink.node(Op::Exit));
    }
}
