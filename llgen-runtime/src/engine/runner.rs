//! The moves of the fast path, as the tables hold them or as generated code spells them out.
//!
//! At anything out of the ordinary a method gives `None`, before the token, and the textbook
//! machine takes over.
#![allow(missing_docs)]

use super::machine::{Machine, leave_pending};
use super::sink::Sink;
use super::stack::{ExitsOf, Slot, SlotOf};
use crate::tables::cell::Cell;
use crate::tables::code::Op;
use crate::tables::fast::{Fast, Jump, Move, RETURNS, case, field};
use crate::tables::program::Program;
use crate::tables::switch::Optional;
use crate::tables::token::Lexed;

/// The machine's registers, apart from it so that they can stay in the processor's.
pub struct Runner<'a, P: Program, K> {
    pub(super) fast: &'a Fast<'a, P::FastCell>,
    pub(super) sink: &'a mut K,
    stack: &'a mut [SlotOf<P>],
    row: [usize; 2],
    item: usize,
    depth: usize,
    low: usize,
    exits: ExitsOf<P>,
    /// The next token, and its text if a stream must hand that on.
    pub(super) token: Lexed,
    pub(super) text: &'a [u8],
}

/// How a token was matched.
pub enum Outcome {
    Matched,
    /// The stack has no room for another move.
    Filled,
}

/// Returns through `frames` to the first that has no return for `token`: its case and depth.
#[inline(always)]
pub(super) fn find<P: Program>(
    fast: &Fast<'_, P::FastCell>,
    token: u16,
    frames: &[SlotOf<P>],
) -> Option<(usize, usize)> {
    for (depth, slot) in frames.iter().enumerate().rev() {
        match fast.case(fast.row(slot.item.get()), token) {
            case::SLOW => break,
            case::RETURN | case::SURE_RETURN => {}
            found => return Some((found, depth)),
        }
    }
    None
}

impl<P: Program, K: Sink> Runner<'_, P, K> {
    /// Does `work` with the registers of `machine`, if there are fast tables and room on the stack.
    #[inline(always)]
    pub(super) fn borrow<'a, T>(
        program: &'a P,
        machine: &'a mut Machine<'_, P>,
        sink: &'a mut K,
        work: impl FnOnce(&mut Runner<'a, P, K>) -> T,
    ) -> Option<T> {
        let (fast, Machine { now, stack, low, .. }) = (program.fast()?, machine);
        let mut runner = Runner {
            fast,
            sink,
            stack,
            row: fast.row(now.item),
            item: now.item,
            depth: now.depth,
            low: *low,
            exits: if K::NODES { now.exits } else { Optional::NEW },
            token: Lexed { kind: 0, start: 0, end: 0 },
            text: &[],
        };
        let outcome = if runner.has_room() { Some(work(&mut runner)) } else { None };
        (now.item, now.depth, now.exits, *low) =
            (runner.item, runner.depth, runner.exits, runner.low);
        outcome
    }

    /// Nearer the top than this, only the textbook machine knows where the stack overflows.
    #[inline(always)]
    fn has_room(&self) -> bool {
        self.depth + self.fast.headroom <= self.stack.len()
    }

    #[inline(always)]
    fn resume_at(&mut self, depth: usize) -> Option<()> {
        let slot = *self.stack.get(depth)?;
        if K::NODES {
            self.exits = slot.exits;
        }
        (self.item, self.depth, self.low) = (slot.item.get(), depth, self.low.min(depth));
        self.row = self.fast.row(self.item);
        Some(())
    }

    /// Tells the sink of what `step` does before the token, or with `side` 1 after it.
    #[inline(always)]
    fn tell(&mut self, step: &Move<P::FastCell>, side: usize) {
        let (fast, next) = (self.fast, self.token.start);
        if K::NODES {
            fast.each(
                step[field::NODES + side],
                #[inline(always)]
                |code| self.sink.listed_node(code),
            );
        }
        if K::ACTIONS {
            fast.each(
                step[field::ACTIONS + side],
                #[inline(always)]
                |action| self.sink.action(action, next),
            );
        }
    }

    /// Ends the frames that `token` comes after, and returns its case in the one that takes it.
    /// Nothing is left until that is known: an error must find the machine as the last token left it.
    #[inline(always)]
    fn return_for(&mut self, token: u16, mut case: usize) -> Option<usize> {
        if !Self::LISTENS {
            let (case, depth) = find::<P>(self.fast, token, self.stack.get(..self.depth)?)?;
            self.resume_at(depth)?;
            return Some(case);
        }
        if case == case::RETURN {
            self.may_return(token)?;
        }
        while case::is_return(case) {
            self.tell(self.fast.step(self.row, 0, K::ACTIONS)?, 0);
            self.leave()?;
            case = self.fast.case(self.row, token);
        }
        Some(case)
    }

    /// Matches `token` by the tables. The flags leave out what it never needs.
    #[inline(always)]
    pub fn look_up(&mut self, token: u16, may_return: bool, may_push: bool) -> Option<Outcome> {
        let fast = self.fast;
        let mut case = fast.case(self.row, token);
        if may_return && case::is_return(case) {
            case = self.return_for(token, case)?;
        }
        loop {
            let step = fast.step(self.row, case.checked_sub(case::MOVES + 1)? + 1, K::ACTIONS)?;
            let stops_short = !P::SPELLS_MOVES && step[field::EXITS].get() % 2 != 0;
            self.tell(step, 0);
            if !stops_short {
                self.shift(token);
                self.tell(step, 1);
            }
            self.row = [step[field::ROW].get(), step[field::ROW + 1].get()];
            self.item = step[field::ITEM].get();
            let pushes = may_push && step[field::FRAMES].get() != 0;
            if pushes {
                fast.each(
                    step[field::FRAMES],
                    #[inline(always)]
                    |back| if back == 0 { self.leave_later(1) } else { self.push(back) },
                );
            }
            self.leave_later(step[field::EXITS].get() / 2);
            match (stops_short, pushes && !self.has_room()) {
                (false, false) => return Some(Outcome::Matched),
                (false, true) => return Some(Outcome::Filled),
                (true, false) => case = fast.case(self.row, token),
                (true, true) => return None,
            }
        }
    }
}

/// What generated code calls.
impl<P: Program, K: Sink> Runner<'_, P, K> {
    /// Whether the sink hears of more than tokens.
    const LISTENS: bool = K::NODES || K::ACTIONS;

    /// The dotted rule that the parser is at.
    #[inline(always)]
    pub fn item(&self) -> usize {
        self.item
    }

    /// As [`look_up`](Self::look_up), for a sink that hears only of tokens. `jumps` are by token
    /// and item. That is one load from token to token, where the tables take two.
    #[inline(always)]
    pub fn jump<const ITEMS: usize>(
        &mut self,
        token: u16,
        jumps: &[[Jump; ITEMS]],
        may_return: bool,
        may_push: bool,
    ) -> Option<Outcome> {
        let jumps = jumps.get(usize::from(token))?;
        let (mut jump, mut depth) = (*jumps.get(self.item)?, self.depth);
        while may_return && jump == RETURNS.into() {
            depth = depth.wrapping_sub(1);
            jump = *jumps.get(self.stack.get(depth)?.item.get())?;
        }
        let (item, mut frames) =
            (Some(usize::from(jump as u8)).filter(|&item| item != 0)?, jump >> 8);
        (self.item, self.depth, self.low) = (item, depth, self.low.min(depth));
        self.shift(token);
        if !may_push || frames == 0 {
            return Some(Outcome::Matched);
        }
        while frames != 0 {
            self.push((frames as u8).into());
            frames >>= 8;
        }
        Some(if self.has_room() { Outcome::Matched } else { Outcome::Filled })
    }

    /// Makes sure that a frame beneath can match `token`.
    #[inline(always)]
    pub fn may_return(&self, token: u16) -> Option<()> {
        find::<P>(self.fast, token, self.stack.get(..self.depth)?).map(drop)
    }

    /// Makes sure that the sink has room for `token`.
    #[inline(always)]
    pub fn may_shift(&mut self, token: u16) -> Option<()> {
        self.sink.has_room(token).then_some(())
    }

    #[inline(always)]
    pub fn shift(&mut self, token: u16) {
        self.sink.token(Lexed { kind: token, ..self.token }, self.text);
    }

    /// Ends the frame.
    #[inline(always)]
    pub fn leave(&mut self) -> Option<()> {
        leave_pending::<P, K>(self.exits, self.sink);
        self.resume_at(self.depth.wrapping_sub(1))
    }

    /// Notes nodes to leave when the frame ends.
    #[inline(always)]
    pub fn leave_later(&mut self, exits: usize) {
        if let Some(pending) = self.exits.get().filter(|_| K::NODES) {
            pending.add(exits);
        }
    }

    /// Begins a frame that returns to `item`.
    #[inline(always)]
    pub fn push(&mut self, item: usize) {
        if let Some(slot) = self.stack.get_mut(self.depth) {
            *slot = Slot { item: Cell::new(item), exits: self.exits };
        }
        (self.exits, self.depth) = (Optional::NEW, self.depth + 1);
    }

    /// Ends a move that pushed no frame at `item`.
    #[inline(always)]
    pub fn go_to(&mut self, item: usize) -> Option<Outcome> {
        (self.item, self.row) = (item, self.fast.row(item));
        Some(Outcome::Matched)
    }

    /// Ends a move that pushed frames at `item`.
    #[inline(always)]
    pub fn go_into(&mut self, item: usize) -> Option<Outcome> {
        self.go_to(item);
        Some(if self.has_room() { Outcome::Matched } else { Outcome::Filled })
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
    pub fn hoist(&mut self) {
        self.sink.node(Op::Hoist);
    }

    #[inline(always)]
    pub fn exit(&mut self) {
        self.sink.node(Op::Exit);
    }

    #[inline(always)]
    pub fn act<const ACTION: usize>(&mut self) {
        self.sink.known_action::<ACTION>(self.token.start);
    }
}
