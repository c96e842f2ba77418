//! One move of the fast path: read from the tables, or known to the compiler.

use super::column::Column;
use super::fast::{Fast, Move};
use super::sink::Sink;
use crate::tables::{Op, Program, at};
use core::marker::PhantomData;

/// Where a [`Move`] has each of its lists. The one for after the token follows the one for before.
const FRAMES: usize = 3;
const NODES: usize = 4;
const ACTIONS: usize = 6;

pub trait Plan<K: Sink>: Copy {
    fn step(self) -> Move;

    /// Visits the entries of the list that the move has at `PLACE`.
    fn each<const PLACE: usize>(self, visit: impl FnMut(usize));

    #[inline(always)]
    fn tell<const NODES: usize, const ACTIONS: usize>(self, next: usize, sink: &mut K) {
        if K::NODES {
            self.each::<NODES>(
                #[inline(always)]
                |op| sink.node(Op::decode(op)),
            );
        }
        if K::ACTIONS {
            self.each::<ACTIONS>(
                #[inline(always)]
                |action| sink.action(action, next),
            );
        }
    }

    /// Tells what happens before the token, which is at offset `next`.
    #[inline(always)]
    fn before(self, next: usize, sink: &mut K) {
        self.tell::<NODES, ACTIONS>(next, sink);
    }

    #[inline(always)]
    fn after(self, next: usize, sink: &mut K) {
        self.tell::<{ NODES + 1 }, { ACTIONS + 1 }>(next, sink);
    }

    /// Visits each frame to push: its item, and the exits owed beneath it.
    #[inline(always)]
    fn frames(self, mut push: impl FnMut(usize, usize)) {
        let mut exits = 0;
        self.each::<FRAMES>(
            #[inline(always)]
            |entry| {
                if entry == 0 { exits += 1 } else { push(entry, core::mem::take(&mut exits)) }
            },
        );
    }
}

#[inline(always)]
fn each_from(lists: &[u16], mut index: usize, mut visit: impl FnMut(usize)) {
    while index != 0
        && let entry @ 1.. = at(lists, index)
    {
        visit(entry - 1);
        index += 1;
    }
}

#[derive(Clone, Copy)]
pub struct Read<'a>(&'a Move, &'a [u16]);

impl<'a> Read<'a> {
    /// The move in `cell`, if there is one.
    #[inline(always)]
    pub fn new<K: Sink>(fast: &'a Fast<'a>, cell: usize) -> Option<Self> {
        let step = fast.step(cell)?;
        let needs_frame = K::ACTIONS && step[ACTIONS] == Fast::NEEDS_FRAME;
        Some(Self(if needs_frame { fast.step(cell + 1)? } else { step }, fast.lists))
    }
}

impl<K: Sink> Plan<K> for Read<'_> {
    #[inline(always)]
    fn step(self) -> Move {
        *self.0
    }

    #[inline(always)]
    fn each<const PLACE: usize>(self, visit: impl FnMut(usize)) {
        each_from(self.1, self.0[PLACE].into(), visit);
    }
}

/// The move for one case of a token's [`Column`].
#[derive(Clone, Copy)]
pub struct Known<P, const TOKEN: usize, const CASE: usize>(pub PhantomData<P>);

const fn known_step(fast: &Fast<'_>, cell: u16, acts: bool) -> Move {
    let Some(index) = (cell as usize).checked_sub(Fast::FIRST_MOVE as usize) else { return [0; _] };
    fast.moves[index + (acts && fast.moves[index][ACTIONS] == Fast::NEEDS_FRAME) as usize]
}

/// The start of a list, which gets straight code; and where the rest is, or 0.
const fn unroll(lists: &[u16], start: usize) -> ([usize; 6], usize) {
    let (mut entries, mut count) = ([0; _], 0);
    while start != 0 && start < lists.len() && lists[start + count] != 0 {
        if count == entries.len() {
            return (entries, start + count);
        }
        entries[count] = lists[start + count] as usize;
        count += 1;
    }
    (entries, 0)
}

struct Step<P, K, const TOKEN: usize, const CASE: usize>(P, K);

impl<P: Program, K: Sink, const TOKEN: usize, const CASE: usize> Step<P, K, TOKEN, CASE> {
    const STEP: Move = known_step(P::KNOWN, Column::<P, TOKEN>::MOVES[CASE], K::ACTIONS);
}

impl<P: Program, K: Sink, const TOKEN: usize, const CASE: usize> Plan<K> for Known<P, TOKEN, CASE> {
    #[inline(always)]
    fn step(self) -> Move {
        Step::<P, K, TOKEN, CASE>::STEP
    }

    #[inline(always)]
    fn each<const PLACE: usize>(self, mut visit: impl FnMut(usize)) {
        let ([a, b, c, d, e, f], rest) =
            const { unroll(P::KNOWN.lists, Step::<P, K, TOKEN, CASE>::STEP[PLACE] as usize) };
        macro_rules! straight {
            ($($entry:ident)*) => {$(
                if $entry != 0 {
                    visit($entry - 1);
                }
            )*};
        }
        straight!(a b c d e f);
        each_from(P::KNOWN.lists, rest, visit);
    }
}
