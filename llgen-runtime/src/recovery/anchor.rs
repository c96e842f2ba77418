//! Recovery by the real stack: go on at the nearest pending symbol that takes the token.

use super::strategy::Verdict;
use crate::engine::machine::{Machine, Phase};
use crate::engine::sink::Sink;
use crate::engine::stack::REACH;
use crate::tables::cell::Cell;
use crate::tables::code::Symbol;
use crate::tables::dfa::Dfa;
use crate::tables::program::Program;
use crate::tables::token::{END, Lexed};

impl<P: Program> Machine<'_, P> {
    /// The first item from `item` to the end of its frame that takes `token`, and is a loop if
    /// `loops_only`.
    pub(super) fn anchor_in(
        &self,
        mut item: usize,
        token: usize,
        loops_only: bool,
    ) -> Option<usize> {
        let tables = self.program.tables();
        loop {
            item = match tables.symbol(item) {
                Symbol::Terminal(next) if next == token && !loops_only => return Some(item),
                Symbol::End(_) | Symbol::Terminal(0) => return None,
                Symbol::Call { rule, .. } => {
                    if tables.predict(rule, token).is_some()
                        && (!loops_only || tables.is_loop(rule))
                    {
                        return Some(item);
                    }
                    tables.shortest(rule).unwrap_or(item + 1)
                }
                _ => item + 1,
            };
        }
    }

    /// The depth and item of the nearest pending symbol that takes `token`.
    pub(super) fn anchor(&self, token: u16, reach: usize) -> Option<(usize, usize)> {
        let frames = self.frames().take(reach).zip((0..=self.now.depth).rev());
        frames
            .filter_map(|(item, depth)| Some((depth, self.anchor_in(item, token.into(), false)?)))
            .next()
    }

    /// After recovery has gone on at `token`: whether that ends a command, and no token that
    /// leaves a lexer mode is awaited any more.
    pub(super) fn has_left_modes(&self, token: u16) -> bool {
        let tables = self.program.tables();
        let pops = |&token: &u16| match self.program.lexicon() {
            Some(lexicon) => {
                lexicon.details.iter().any(|detail| detail.kind == token && detail.pops > 0)
            }
            None => tables.lexer.effect(token) == Dfa::POP,
        };
        tables.is_sync(token.into())
            && tables.lexer.effect(token) == 0
            && (1..tables.terminals).filter(pops).all(|token| self.anchor(token, REACH).is_none())
    }

    /// Whether the next symbol itself takes `token`.
    #[inline]
    pub(super) fn takes(&self, token: u16) -> bool {
        match self.symbol() {
            Symbol::Call { rule, .. } => {
                self.program.tables().predict(rule, token.into()).is_some()
            }
            symbol => matches!(symbol, Symbol::Terminal(next) if next == token.into()),
        }
    }

    /// Takes the next rule's empty `alternative`; without one, gives up on the next symbol.
    pub(super) fn pass<K: Sink>(&mut self, alternative: Option<usize>, next: usize, sink: &mut K) {
        let tail = matches!(self.symbol(), Symbol::Call { tail: true, .. });
        match alternative.and_then(|item| self.enter::<K>(item, tail)) {
            Some(()) => _ = self.settle(next, sink),
            None => self.abandon(next, sink),
        }
    }

    /// Passes symbols up to the anchor of `token`.
    pub(super) fn seek(&mut self, token: Lexed, sink: &mut impl Sink) {
        while !self.takes(token.kind) && !self.is_at_end() {
            let empty = match self.symbol() {
                Symbol::Call { rule, .. } => self.program.tables().empty(rule),
                _ => None,
            };
            self.pass(empty, token.start, sink);
        }
    }

    /// At a loop that does not take `token`: leaves the loop if something after it does.
    pub(super) fn leave_loop(
        &mut self,
        rule: usize,
        token: Lexed,
        sink: &mut impl Sink,
    ) -> Verdict {
        let tables = self.program.tables();
        // A stray token must not end a list of statements.
        let may_leave = rule < tables.first_list.get()
            || tables.empty_before(rule, token.kind.into()).is_some();
        if token.kind == END
            || self.acceptor(token.kind.into()).is_ok()
            || may_leave && self.anchor(token.kind, REACH).is_some()
        {
            self.seek(token, sink);
            return Verdict::Resume;
        }
        self.drop_rejecting_frames(token, sink);
        Verdict::Skip
    }
}

/// Skips all but a token to synchronise on, and goes on from there.
pub fn synchronise<P: Program>(
    machine: &mut Machine<'_, P>,
    token: Lexed,
    sink: &mut impl Sink,
) -> Verdict {
    if token.kind != END && !machine.program.tables().is_sync(token.kind.into()) {
        return Verdict::Skip;
    }
    if machine.anchor(token.kind, usize::MAX).is_some() {
        machine.seek(token, sink);
        return Verdict::Resume;
    }
    // The search went through the whole stack; it must not do so for every line.
    machine.unwind(REACH, token.start, sink);
    machine.now.phase = Phase::Parsing;
    Verdict::Skip
}

/// After `token` ran into a limit. The caller drops it.
pub fn start_syncing<P: Program>(machine: &mut Machine<'_, P>, token: Lexed, sink: &mut impl Sink) {
    machine.now.phase = Phase::Syncing;
    if let Verdict::Resume = synchronise(machine, token, sink) {
        machine.abandon(token.start, sink);
        machine.now.phase = Phase::Parsing;
    }
}
