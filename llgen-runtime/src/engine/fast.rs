//! The fast path: one look-up a token, on tables in which chains of predictions are folded.
//!
//! It is a cache of what the textbook machine would do, on the same stack. At anything out of the
//! ordinary it stops before the token, and leaves that token to the machine.
#![allow(missing_docs)]

use super::machine::{Machine, Slot, SlotOf};
use super::sink::Sink;
use crate::lexer::Lexed;
use crate::lexer::fast::FastLexer;
use crate::tables::{Cell, Op, Optional, Program, at};

pub struct Fast<'a> {
    pub lexer: FastLexer<'a>,
    /// Where each item's row starts in `cells`.
    pub rows: &'a [u16],
    /// A row has the move for leaving the frame, then a cell a terminal: [`Fast::SLOW`],
    /// [`Fast::RETURN`] or the move that matches it.
    pub cells: &'a [u16],
    pub moves: &'a [Move],
    /// Lists that end in 0. A list of frames has pairs: an item, and exits owed beneath it. Lists
    /// of operations and of actions hold each plus one.
    pub lists: &'a [u16],
    /// The most slots that the textbook machine would use within a move.
    pub headroom: usize,
}

/// The next row and item; exits owed; then indices into `lists`: frames to push, node operations
/// before and after the token, actions before and after it.
pub type Move = [u16; 8];

impl Fast<'_> {
    pub const SLOW: u16 = 0;
    pub const RETURN: u16 = 1;
    /// In place of the actions before a token: an action waits for a tail call.
    pub const NEEDS_FRAME: u16 = u16::MAX;

    #[inline(always)]
    fn each(&self, list: u16, mut visit: impl FnMut(usize)) {
        let mut entries = self.lists.get(list.into()..).unwrap_or_default().iter();
        while let Some(entry @ 1..) = entries.next().copied() {
            visit(usize::from(entry) - 1);
        }
    }

    #[inline(always)]
    fn tell<K: Sink>(&self, nodes: u16, actions: u16, next: usize, sink: &mut K) {
        if K::NODES && nodes != 0 {
            self.each(
                nodes,
                #[inline(always)]
                |op| sink.node(Op::decode(op)),
            );
        }
        if K::ACTIONS && actions != 0 {
            self.each(
                actions,
                #[inline(always)]
                |action| sink.action(action, next),
            );
        }
    }

    /// The move in `cell`, unless the textbook machine must make it.
    #[inline(always)]
    fn step<K: Sink>(&self, cell: usize) -> Option<&Move> {
        self.moves
            .get(cell.wrapping_sub(2))
            .filter(|step| !K::ACTIONS || step[6] != Self::NEEDS_FRAME)
    }

    /// From `row`, returns through frames to the one that has a cell for `token`.
    #[inline(always)]
    pub(crate) fn find<P: Program>(
        &self,
        row: usize,
        token: u16,
        stack: &[SlotOf<P>],
        mut depth: usize,
    ) -> (usize, usize) {
        let column = usize::from(token) + 1;
        let mut cell = at(self.cells, row + column);
        while cell == usize::from(Self::RETURN) {
            depth = depth.wrapping_sub(1);
            let Some(slot) = stack.get(depth) else { return (Self::SLOW.into(), 0) };
            cell = at(self.cells, at(self.rows, slot.item.get()) + column);
        }
        (cell, depth)
    }
}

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

/// Parses `track` from `position` while nothing unusual happens, and returns where it got to.
#[inline(always)]
pub fn sprint<P: Program, K: Sink>(
    machine: &mut Machine<'_, P>,
    track: Track<'_>,
    mut position: usize,
    sink: &mut K,
) -> usize {
    let program = machine.program;
    let Some(fast) = program.fast() else { return position };
    let terminals = program.tables().terminals;
    let room = machine.stack.len().saturating_sub(fast.headroom);
    let (mut item, mut depth, mut owed) = (machine.now.item, machine.now.depth, machine.now.owed);
    if depth > room {
        return position;
    }
    let stack = &mut *machine.stack;
    let mut row = at(fast.rows, item);
    while let Some(end) = fast.lexer.blanks(track.bytes, position) {
        if end != position {
            let start = position.wrapping_add(track.offset);
            sink.skipped(Lexed {
                kind: fast.lexer.blank.0,
                start,
                end: end.wrapping_add(track.offset),
            });
            position = end;
        }
        let Some((kind, end)) = fast.lexer.next(track.bytes, position, track.mode) else { break };
        let start = position.wrapping_add(track.offset);
        let token = Lexed { kind, start, end: end.wrapping_add(track.offset) };
        if kind >= terminals {
            sink.skipped(token);
            position = end;
            continue;
        }
        if end.wrapping_sub(position) > track.longest {
            break;
        }
        let mut cell = at(fast.cells, row + 1 + usize::from(kind));
        if cell == usize::from(Fast::RETURN) {
            let found_at;
            (cell, found_at) = fast.find::<P>(row, kind, stack, depth);
            if fast.step::<K>(cell).is_none() {
                break;
            }
            while (K::NODES || K::ACTIONS) && depth > found_at {
                if let Some(leave) = fast.moves.get(at(fast.cells, row)) {
                    fast.tell(leave[4], leave[6], start, sink);
                }
                if let Some(owed) = owed.get().filter(|_| K::NODES) {
                    owed.pay(sink);
                }
                depth -= 1;
                let slot = stack.get(depth).copied().unwrap_or(Slot::EMPTY);
                (row, owed) = (at(fast.rows, slot.item.get()), slot.owed);
            }
            depth = found_at;
            machine.low = machine.low.min(depth);
        }
        let Some(&[next_row, next_item, owes, pushes, nodes, later_nodes, actions, later_actions]) =
            fast.step::<K>(cell)
        else {
            break;
        };
        fast.tell(nodes, actions, start, sink);
        sink.token(token, track.bytes.get(position..end).unwrap_or_default());
        fast.tell(later_nodes, later_actions, start, sink);
        (row, item, position) = (next_row.into(), next_item.into(), end);
        let mut list = usize::from(pushes);
        while list != 0
            && let back @ 1.. = at(fast.lists, list)
            && let Some(slot) = stack.get_mut(depth)
        {
            if let Some(owed) = owed.get().filter(|_| K::NODES) {
                owed.add(at(fast.lists, list + 1));
            }
            *slot = Slot { item: Cell::new(back), owed };
            (owed, depth, list) = (Optional::NEW, depth + 1, list + 2);
        }
        if let Some(owed) = owed.get().filter(|_| K::NODES) {
            owed.add(owes.into());
        }
        if list != 0 && depth > room {
            break;
        }
    }
    (machine.now.item, machine.now.depth, machine.now.owed) = (item, depth, owed);
    machine.settle(position.wrapping_add(track.offset), sink);
    position
}
