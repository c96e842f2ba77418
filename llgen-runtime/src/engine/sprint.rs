//! The fast path's loop. At anything out of the ordinary it stops before the token, and leaves
//! that token to the textbook machine.

use super::column::{Column, MOST_KNOWN_ITEMS, UNSURE};
use super::fast::Fast;
use super::machine::{Machine, Slot, SlotOf};
use super::plan::{Known, Plan, Read};
use super::sink::Sink;
use crate::known::{Case, Cases};
use crate::lexer::Lexed;
use crate::tables::{Cell, Optional, Program, at};
use core::marker::PhantomData;

/// The part of the input that the fast path may read.
#[derive(Clone, Copy)]
pub struct Track<'a> {
    /// A token that reaches the end of these might go on, so it is left alone.
    pub bytes: &'a [u8],
    /// The offset of `bytes` in the input.
    pub offset: usize,
    /// Longer tokens are left alone.
    pub longest: usize,
    pub mode: usize,
}

/// The machine's registers, apart from it so that they can stay in the processor's.
struct Runner<'a, P: Program, K> {
    fast: &'a Fast<'a>,
    track: Track<'a>,
    sink: &'a mut K,
    stack: &'a mut [SlotOf<P>],
    row: usize,
    item: usize,
    depth: usize,
    low: usize,
    owed: P::Owed,
    /// The next token, as positions in the track.
    token: Lexed,
}

/// What a move did.
enum Outcome {
    Left,
    Matched,
    /// It matched, and the stack has no room for another move.
    Filled,
}

impl<P: Program, K: Sink> Runner<'_, P, K> {
    /// Nearer the top than this, only the textbook machine knows where the stack overflows.
    #[inline(always)]
    fn has_room(&self) -> bool {
        self.depth + self.fast.headroom <= self.stack.len()
    }

    #[inline(always)]
    fn placed(&self, Lexed { kind, start, end }: Lexed) -> Lexed {
        let offset = self.track.offset;
        Lexed { kind, start: start.wrapping_add(offset), end: end.wrapping_add(offset) }
    }

    #[inline(always)]
    fn token_fits(&self) -> Option<()> {
        (self.token.end.wrapping_sub(self.token.start) <= self.track.longest.max(1)).then_some(())
    }

    /// The cell and the depth of the frame that matches the token, after those that end before it.
    /// Nothing is left until this is known: an error must find the machine as the last token left it.
    #[inline(always)]
    fn find(&self) -> Option<(usize, usize)> {
        let found = self.fast.find::<P>(self.token.kind, self.stack.get(..self.depth)?);
        (found.0 != usize::from(Fast::SLOW)).then_some(found)
    }

    #[inline(always)]
    fn owe(&mut self, exits: usize) {
        if let Some(owed) = self.owed.get().filter(|_| K::NODES) {
            owed.add(exits);
        }
    }

    #[inline(always)]
    fn resume_at(&mut self, depth: usize) -> Option<()> {
        let slot = *self.stack.get(depth)?;
        if K::NODES {
            self.owed = slot.owed;
        }
        (self.item, self.depth, self.low) = (slot.item.get(), depth, self.low.min(depth));
        self.row = at(self.fast.rows, self.item);
        Some(())
    }

    #[inline(always)]
    fn leave(&mut self, plan: impl Plan<K>) -> Option<Outcome> {
        plan.before(self.placed(self.token).start, self.sink);
        if let Some(owed) = self.owed.get().filter(|_| K::NODES) {
            owed.pay(self.sink);
        }
        self.resume_at(self.depth.wrapping_sub(1))?;
        Some(Outcome::Left)
    }

    #[inline(always)]
    fn shift(&mut self, plan: impl Plan<K>, may_push: bool) -> Outcome {
        let (token, [row, item, owes, frames, ..]) = (self.placed(self.token), plan.step());
        let text = self.track.bytes.get(self.token.start..self.token.end).unwrap_or_default();
        plan.before(token.start, self.sink);
        self.sink.token(token, text);
        plan.after(token.start, self.sink);
        (self.row, self.item) = (row.into(), item.into());
        let pushes = may_push && frames != 0;
        if pushes {
            plan.frames(
                #[inline(always)]
                |back, exits| {
                    self.owe(exits);
                    if let Some(slot) = self.stack.get_mut(self.depth) {
                        *slot = Slot { item: Cell::new(back), owed: self.owed };
                    }
                    (self.owed, self.depth) = (Optional::NEW, self.depth + 1);
                },
            );
        }
        self.owe(owes.into());
        if pushes && !self.has_room() { Outcome::Filled } else { Outcome::Matched }
    }

    /// Takes the token by reading the tables. The flags leave out what it never needs.
    #[inline(always)]
    fn take(&mut self, may_return: bool, may_push: bool) -> Option<Outcome> {
        self.token_fits()?;
        let (fast, kind) = (self.fast, self.token.kind);
        let mut cell = fast.cell(self.row, kind);
        if may_return && Fast::is_return(cell) {
            if !K::NODES && !K::ACTIONS {
                let depth;
                (cell, depth) = self.find()?;
                self.resume_at(depth)?;
            } else if cell == usize::from(Fast::RETURN) {
                self.find()?;
            }
            while (K::NODES || K::ACTIONS) && Fast::is_return(cell) {
                self.leave(Read::new::<K>(fast, at(fast.cells, self.row))?)?;
                cell = fast.cell(self.row, kind);
            }
        }
        Some(self.shift(Read::new::<K>(fast, cell)?, may_push))
    }

    /// Lexes and takes tokens from `position` on, and returns where it stopped.
    #[inline(always)]
    fn run(&mut self, mut position: usize) -> usize {
        let (lexer, Track { bytes, mode, .. }) = (&self.fast.lexer, self.track);
        while let Some((start, first)) = lexer.blanks(bytes, position, mode) {
            if start != position {
                self.sink.skipped(self.placed(Lexed {
                    kind: lexer.blank,
                    start: position,
                    end: start,
                }));
            }
            let Some((kind, end)) = lexer.next::<P>(bytes, start, first) else { return start };
            (self.token, position) = (Lexed { kind, start, end }, end);
            let outcome = if usize::from(kind) >= self.fast.terminals {
                self.sink.skipped(self.placed(self.token));
                continue;
            } else if const { P::Tokens::COUNT == 0 } {
                self.take(true, true)
            } else {
                P::Tokens::select(kind.into(), P::KNOWN.terminals, ByToken(self))
            };
            match outcome {
                Some(Outcome::Matched) => {}
                Some(_) => return end,
                None => return start,
            }
        }
        position
    }
}

struct ByToken<'a, 'r, P: Program, K>(&'a mut Runner<'r, P, K>);

impl<P: Program, K: Sink> Case for ByToken<'_, '_, P, K> {
    type Output = Outcome;

    #[inline(always)]
    fn known<const TOKEN: usize>(self) -> Option<Outcome> {
        if const { Column::<P, TOKEN>::SUMMARY.count == 0 } {
            return None;
        }
        let (runner, summary) = (self.0, Column::<P, TOKEN>::SUMMARY);
        runner.token.kind = TOKEN as u16;
        // With nothing to tell, moves differ only in numbers, which are cheaper to read.
        if const { !K::NODES && !K::ACTIONS } {
            return runner.take(summary.returns, summary.pushes);
        }
        runner.token_fits()?;
        let mut case = Column::<P, TOKEN>::CASES[runner.item % MOST_KNOWN_ITEMS];
        if summary.returns_unsurely && case >= UNSURE {
            runner.find()?;
        }
        loop {
            let index = if summary.returns_unsurely { case % UNSURE } else { case };
            match P::Moves::select(index.into(), summary.count + 1, ByMove::<P, K, TOKEN>(runner))?
            {
                Outcome::Left => case = Column::<P, TOKEN>::CASES[runner.item % MOST_KNOWN_ITEMS],
                matched => return Some(matched),
            }
        }
    }
}

struct ByMove<'a, 'r, P: Program, K, const TOKEN: usize>(&'a mut Runner<'r, P, K>);

impl<P: Program, K: Sink, const TOKEN: usize> Case for ByMove<'_, '_, P, K, TOKEN> {
    type Output = Outcome;

    #[inline(always)]
    fn known<const CASE: usize>(self) -> Option<Outcome> {
        if const { CASE >= Column::<P, TOKEN>::SUMMARY.count } {
            return None;
        }
        let plan = Known::<P, TOKEN, CASE>(PhantomData);
        match Plan::<K>::step(plan) {
            [_, 0, ..] => self.0.leave(plan),
            _ if self.0.sink.has_room(TOKEN as u16) => Some(self.0.shift(plan, true)),
            _ => None,
        }
    }
}

/// Parses `track` from `position` while nothing unusual happens, and returns where it got to.
/// [`Machine::settle`] must follow.
#[inline(always)]
pub fn sprint<P: Program, K: Sink>(
    machine: &mut Machine<'_, P>,
    track: Track<'_>,
    position: usize,
    sink: &mut K,
) -> usize {
    let (program, now) = (machine.program, machine.now);
    let Some(fast) = program.fast() else { return position };
    let mut runner = Runner::<P, K> {
        fast,
        track,
        sink,
        stack: machine.stack,
        row: at(fast.rows, now.item),
        item: now.item,
        depth: now.depth,
        low: machine.low,
        owed: if K::NODES { now.owed } else { Optional::NEW },
        token: Lexed { kind: 0, start: 0, end: 0 },
    };
    let position = if runner.has_room() { runner.run(position) } else { position };
    let Runner { item, depth, low, owed, .. } = runner;
    (machine.now.item, machine.now.depth, machine.now.owed, machine.low) = (item, depth, owed, low);
    position
}
