//! Recovery by the real stack: go on at the token's *anchor*, the nearest pending symbol that takes it.

use super::strategy::Verdict;
use crate::engine::machine::{Machine, Phase};
use crate::engine::sink::Sink;
use crate::engine::stack::REACH;
use crate::tables::code::{Item, Nonterminal, Symbol};
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::token::{END, Kind, Lexed};

/// Which symbols count as anchors.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchors {
    All,
    /// Only calls of helpers.
    Loops,
}

impl<P: Program> Machine<'_, P> {
    /// The first item from `item` to the end of its frame that takes `token`.
    pub(super) fn anchor_in(&self, mut item: Item, token: Kind, anchors: Anchors) -> Option<Item> {
        let program = self.program;
        loop {
            item = match program.symbol(item) {
                Symbol::Terminal(next) if next == token && anchors == Anchors::All => {
                    return Some(item);
                }
                Symbol::End(_) | Symbol::Terminal(END) => return None,
                Symbol::Call { callee, .. } => {
                    let counts = anchors == Anchors::All || program.is_helper(callee);
                    if counts && program.predict(callee, token).is_some() {
                        return Some(item);
                    }
                    program.shortest(callee).unwrap_or(item.next())
                }
                _ => item.next(),
            };
        }
    }

    /// The depth and the item of the anchor of `token`, within `reach` frames.
    pub(super) fn anchor(&self, token: Kind, reach: usize) -> Option<(usize, Item)> {
        let mut depth = self.now.depth;
        for item in self.frames().take(reach) {
            if let Some(anchor) = self.anchor_in(item, token, Anchors::All) {
                return Some((depth, anchor));
            }
            depth = depth.wrapping_sub(1);
        }
        None
    }

    /// After recovery has gone on at `token`: whether that ends a command, and no token that
    /// leaves a lexer mode is awaited any more.
    pub(super) fn has_left_modes(&self, token: Kind) -> bool {
        let lexicon = self.program.lexicon();
        let mut closers = lexicon.details.iter().filter(|detail| detail.pops > 0);
        self.program.is_sync(token)
            && lexicon.detail(token).is_none()
            && closers.all(|closer| self.anchor(closer.kind, REACH).is_none())
    }

    /// Whether the next symbol itself takes `token`.
    #[inline]
    pub(super) fn takes(&self, token: Kind) -> bool {
        match self.symbol() {
            Symbol::Call { callee, .. } => self.program.predict(callee, token).is_some(),
            symbol => matches!(symbol, Symbol::Terminal(next) if next == token),
        }
    }

    /// Takes the next nonterminal's empty `alternative`; without one, gives up on the next symbol.
    pub(super) fn pass<K: Sink>(&mut self, alternative: Option<Item>, next: usize, sink: &mut K) {
        match alternative.map(|item| self.enter(item, sink)) {
            Some(Ok(())) => self.settle(next, sink),
            _ => self.abandon(next, sink),
        }
    }

    /// Passes symbols up to the anchor of `token`.
    pub(super) fn seek(&mut self, token: Lexed, sink: &mut impl Sink) {
        while !self.takes(token.kind) && !self.is_at_end() {
            let empty = match self.symbol() {
                Symbol::Call { callee, .. } => self.program.empty(callee),
                _ => None,
            };
            self.pass(empty, token.start, sink);
        }
    }

    /// At a loop that does not take `token`: leaves the loop if something after it does.
    pub(super) fn leave_loop(
        &mut self,
        helper: Nonterminal,
        token: Lexed,
        sink: &mut impl Sink,
    ) -> Verdict {
        // A stray token must not end a list of statements.
        let may_leave = !self.program.is_list(helper)
            || self.program.empty_before(helper, token.kind).is_some();
        if token.kind == END
            || self.can_take(token.kind).is_ok()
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
    let is_marker = machine.program.is_marker(token.kind);
    if token.kind != END && !machine.program.is_sync(token.kind) && !is_marker {
        return Verdict::Skip;
    }
    if machine.anchor(token.kind, usize::MAX).is_some() {
        machine.seek(token, sink);
        return Verdict::Resume;
    }
    // The search went through the whole stack; it must not do so for every line.
    machine.unwind(REACH, token.start, sink);
    if !is_marker {
        machine.now.phase = Phase::Parsing;
    }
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
