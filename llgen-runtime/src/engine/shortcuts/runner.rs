//! Makes moves, as the tables hold them or as generated code spells them out.
//!
//! A move is the machine's own steps, run by the generator. At anything out of the ordinary a
//! method gives `None`, before the token, and the machine takes over: at an error, a decision, a
//! soft keyword, the end of input, or a stack that is nearly full.
#![allow(missing_docs)]

use crate::engine::machine::{Machine, leave_pending};
use crate::engine::sink::Sink;
use crate::engine::stack::{ExitsOf, Slot, SlotOf};
use crate::tables::code::Item;
use crate::tables::moves::{Case, Jump, List, Mark, Moves, Notes, RETURNS, Row};
use crate::tables::program::Program;
use crate::tables::switch::Optional;
use crate::tables::token::{END, Kind, Lexed};

/// The machine's registers, apart from it so that they can stay in the processor's.
pub struct Runner<'a, P: Program, K> {
    moves: &'a Moves<'a, P::FastCell>,
    pub(super) sink: &'a mut K,
    stack: &'a mut [SlotOf<P>],
    row: Row,
    item: Item,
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
pub(in crate::engine) fn find<P: Program>(
    moves: &Moves<'_, P::FastCell>,
    token: Kind,
    frames: &[SlotOf<P>],
) -> Option<(Case, usize)> {
    for (depth, slot) in frames.iter().enumerate().rev() {
        match moves.case(moves.row(slot.item()), token) {
            Case::Slow => break,
            Case::Return | Case::SureReturn => {}
            found => return Some((found, depth)),
        }
    }
    None
}

impl<P: Program, K: Sink> Runner<'_, P, K> {
    /// Whether the sink hears of more than tokens.
    const LISTENS: bool = K::MARKS || K::ACTIONS;

    /// Does `work` with the registers of `machine`, if there are moves and room on the stack.
    #[inline(always)]
    pub(super) fn borrow<'a, T>(
        program: &'a P,
        machine: &'a mut Machine<'_, P>,
        sink: &'a mut K,
        work: impl FnOnce(&mut Runner<'a, P, K>) -> T,
    ) -> Option<T> {
        let moves = program.moves()?;
        let Machine { now, room, low, .. } = machine;
        let mut runner = Runner {
            moves,
            sink,
            stack: room.stack,
            row: moves.row(now.item),
            item: now.item,
            depth: now.depth,
            low: *low,
            exits: if K::MARKS { now.exits } else { Optional::NEW },
            token: Lexed { kind: END, start: 0, end: 0 },
            text: &[],
        };
        let outcome = if runner.has_room() { Some(work(&mut runner)) } else { None };
        now.item = runner.item;
        now.depth = runner.depth;
        now.exits = runner.exits;
        *low = runner.low;
        outcome
    }

    /// Nearer the top than this, only the machine knows where the stack overflows.
    #[inline(always)]
    fn has_room(&self) -> bool {
        self.depth + self.moves.headroom <= self.stack.len()
    }

    #[inline(always)]
    fn resume_at(&mut self, depth: usize) -> Option<()> {
        let slot = *self.stack.get(depth)?;
        if K::MARKS {
            self.exits = slot.exits;
        }
        self.item = slot.item();
        self.row = self.moves.row(self.item);
        self.depth = depth;
        self.low = self.low.min(depth);
        if K::PLACES {
            self.sink.arrive(self.item);
        }
        Some(())
    }

    #[inline(always)]
    fn tell(&mut self, notes: Notes) {
        let next = self.token.start;
        if K::MARKS {
            self.moves.each(
                notes.marks,
                #[inline(always)]
                |mark| self.sink.mark(Mark::decode(mark)),
            );
        }
        if K::ACTIONS {
            self.moves.each(
                notes.actions,
                #[inline(always)]
                |action| self.sink.action(action, next),
            );
        }
    }

    /// Ends the frames that `token` comes after, and returns its case in the one that takes it.
    /// Nothing is left until that is known: an error must find the machine as the last token left it.
    #[inline(always)]
    fn return_for(&mut self, token: Kind, mut case: Case) -> Option<Case> {
        if !Self::LISTENS {
            let (case, depth) = find::<P>(self.moves, token, self.stack.get(..self.depth)?)?;
            self.resume_at(depth)?;
            return Some(case);
        }
        if case == Case::Return {
            self.may_return(token)?;
        }
        while matches!(case, Case::Return | Case::SureReturn) {
            self.tell(self.moves.get(self.row, 0, K::ACTIONS)?.before);
            self.leave()?;
            case = self.moves.case(self.row, token);
        }
        Some(case)
    }

    /// Matches `token` by the tables.
    #[inline(always)]
    pub fn look_up(&mut self, token: Kind) -> Option<Outcome> {
        let mut case = self.moves.case(self.row, token);
        if matches!(case, Case::Return | Case::SureReturn) {
            case = self.return_for(token, case)?;
        }
        loop {
            let Case::Move(number) = case else { return None };
            let step = self.moves.get(self.row, number, K::ACTIONS)?;
            self.tell(step.before);
            if !step.stops_short {
                self.shift(token);
                self.tell(step.after);
            }
            self.row = step.row;
            self.item = step.item;
            self.moves.each(
                step.frames,
                #[inline(always)]
                |back| match back {
                    0 => self.leave_later(1),
                    back => self.push(back),
                },
            );
            self.leave_later(step.exits);
            let is_filled = step.frames != List::EMPTY && !self.has_room();
            match (step.stops_short, is_filled) {
                (false, false) => return Some(Outcome::Matched),
                (false, true) => return Some(Outcome::Filled),
                (true, false) => case = self.moves.case(self.row, token),
                (true, true) => return None,
            }
        }
    }
}

/// What generated code calls.
impl<P: Program, K: Sink> Runner<'_, P, K> {
    /// The dotted rule that the parser is at.
    #[inline(always)]
    pub fn item(&self) -> usize {
        self.item.0
    }

    /// As [`look_up`](Self::look_up), for a sink that hears only of tokens. `jumps` are by token
    /// and item. That is one load from token to token, where the tables take two. The flags leave
    /// out what this token never needs.
    #[inline(always)]
    pub fn jump<const ITEMS: usize>(
        &mut self,
        token: Kind,
        jumps: &[[Jump; ITEMS]],
        may_return: bool,
        may_push: bool,
    ) -> Option<Outcome> {
        let jumps = jumps.get(usize::from(token))?;
        let mut jump = *jumps.get(self.item.0)?;
        let mut depth = self.depth;
        while may_return && jump == RETURNS.into() {
            depth = depth.wrapping_sub(1);
            jump = *jumps.get(self.stack.get(depth)?.item().0)?;
        }
        self.item = Item::of_alternative(usize::from(jump as u8))?;
        self.depth = depth;
        self.low = self.low.min(depth);
        self.shift(token);
        let mut frames = jump >> 8;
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
    pub fn may_return(&self, token: Kind) -> Option<()> {
        find::<P>(self.moves, token, self.stack.get(..self.depth)?).map(drop)
    }

    /// Makes sure that the sink has room for `token`.
    #[inline(always)]
    pub fn may_shift(&mut self, token: Kind) -> Option<()> {
        self.sink.has_room(token).then_some(())
    }

    #[inline(always)]
    pub fn shift(&mut self, token: Kind) {
        self.sink.token(Lexed { kind: token, ..self.token }, self.text);
    }

    /// Matches a token that is all of a node of `production`.
    #[inline(always)]
    pub fn shift_alone(&mut self, production: usize, token: Kind) {
        self.sink.lone_token(production, Lexed { kind: token, ..self.token }, self.text);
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
        if let Some(pending) = self.exits.get_mut().filter(|_| K::MARKS) {
            pending.add(exits);
        }
    }

    /// Begins a frame that returns to `item`.
    #[inline(always)]
    pub fn push(&mut self, item: usize) {
        debug_assert!(self.depth < self.stack.len(), "the headroom is enough for any move");
        if let Some(slot) = self.stack.get_mut(self.depth) {
            *slot = Slot::frame(Item(item), self.exits);
        }
        self.exits = Optional::NEW;
        self.depth += 1;
    }

    /// Ends a move that pushed no frame at `item`.
    #[inline(always)]
    pub fn go_to(&mut self, item: usize) -> Option<Outcome> {
        self.item = Item(item);
        self.row = self.moves.row(self.item);
        Some(Outcome::Matched)
    }

    /// Ends a move that pushed frames at `item`.
    #[inline(always)]
    pub fn go_into(&mut self, item: usize) -> Option<Outcome> {
        self.go_to(item);
        Some(if self.has_room() { Outcome::Matched } else { Outcome::Filled })
    }

    #[inline(always)]
    pub fn mark(&mut self, mark: Mark) {
        self.sink.mark(mark);
    }

    #[inline(always)]
    pub fn act<const ACTION: usize>(&mut self) {
        self.sink.known_action::<ACTION>(self.token.start);
    }
}
