//! Where a parser keeps its stack: in slots that the user gives it, or on the heap.

use crate::engine::memo::Memo;
use crate::engine::stack::Slot;
use crate::tables::token::Cause;
#[cfg(feature = "alloc")]
use {
    crate::engine::memo::Edge, crate::engine::stack::Exits, crate::tables::cell::Cell,
    crate::tables::switch::Optional, alloc::vec::Vec,
};

/// What a parse works in.
pub struct Room<'a, T> {
    pub(crate) stack: &'a mut [T],
    /// Where to look ahead, if not in the free part of the stack.
    pub(crate) scratch: Option<&'a mut [T]>,
    pub(crate) memo: Option<Memo<'a>>,
}

/// A stack of the slots `T`.
pub trait Storage<T> {
    /// Whether to ask it for more room.
    const GROWS: bool = false;

    /// Lends all that it has, to the grammar whose tables are at the address `owner`.
    fn room(&mut self, owner: usize) -> Room<'_, T>;

    /// Makes more room where `cause` says that there is none. Returns whether it could.
    fn grow(&mut self, _cause: Cause) -> bool {
        false
    }
}

impl<C, O, S: AsMut<[Slot<C, O>]>> Storage<Slot<C, O>> for S {
    #[inline(always)]
    fn room(&mut self, _: usize) -> Room<'_, Slot<C, O>> {
        Room { stack: self.as_mut(), scratch: None, memo: None }
    }
}

/// The most slots that a [`Growing`] stack has, and as many for looking ahead.
#[cfg(feature = "alloc")]
const MOST_SLOTS: usize = 1 << if usize::BITS > 24 { 24 } else { 12 };

/// The size of the memo of decisions. Pages of it that are never used take no memory.
#[cfg(feature = "alloc")]
const MEMO_EDGES: usize = 1 << if usize::BITS > 32 { 17 } else { 9 };

/// A stack on the heap, from [`Parser::growing`](crate::Parser::growing).
#[cfg(feature = "alloc")]
#[derive(Debug)]
pub struct Growing<T> {
    stack: Vec<T>,
    scratch: Vec<T>,
    edges: Vec<Edge>,
    edge_count: usize,
    /// The address of the tables whose decisions the edges hold.
    owner: usize,
}

#[cfg(feature = "alloc")]
impl<C: Cell, O: Optional<Exits>> Growing<Slot<C, O>> {
    /// `looks_ahead`: the grammar needs scratch.
    #[doc(hidden)]
    pub fn new(looks_ahead: bool) -> Self {
        let scratch = if looks_ahead { 8_192 } else { 0 };
        Self {
            stack: alloc::vec![Slot::EMPTY; 256],
            scratch: alloc::vec![Slot::EMPTY; scratch],
            edges: alloc::vec![[0; 3]; if looks_ahead { MEMO_EDGES } else { 0 }],
            edge_count: 0,
            owner: 0,
        }
    }
}

#[cfg(feature = "alloc")]
impl<C: Cell, O: Optional<Exits>> Storage<Slot<C, O>> for Growing<Slot<C, O>> {
    const GROWS: bool = true;

    #[inline]
    fn room(&mut self, owner: usize) -> Room<'_, Slot<C, O>> {
        if core::mem::replace(&mut self.owner, owner) != owner
            && core::mem::take(&mut self.edge_count) > 0
        {
            self.edges.fill([0; 3]);
        }
        let memo = Memo { count: &mut self.edge_count, edges: &mut self.edges };
        Room { stack: &mut self.stack, scratch: Some(&mut self.scratch), memo: Some(memo) }
    }

    fn grow(&mut self, cause: Cause) -> bool {
        let slots = if cause == Cause::Stack { &mut self.stack } else { &mut self.scratch };
        let length = (2 * slots.len()).clamp(256, MOST_SLOTS);
        let grows = length > slots.len() && slots.try_reserve_exact(length - slots.len()).is_ok();
        slots.resize(if grows { length } else { slots.len() }, Slot::EMPTY);
        grows
    }
}

/// Another stack, for one input. If that has no memo of decisions, this adds one.
#[cfg(feature = "alloc")]
pub struct Remembering<'a, S> {
    stack: &'a mut S,
    edges: Vec<Edge>,
    edge_count: usize,
}

#[cfg(feature = "alloc")]
impl<'a, S> Remembering<'a, S> {
    /// For an input of so many `tokens`.
    pub fn new<T>(stack: &'a mut S, tokens: usize) -> Self
    where
        S: Storage<T>,
    {
        let edges = if S::GROWS {
            0
        } else {
            (tokens.min(MEMO_EDGES / 4) * 4).next_power_of_two().max(MEMO_EDGES.min(1024))
        };
        Self { stack, edges: alloc::vec![[0; 3]; edges], edge_count: 0 }
    }
}

#[cfg(feature = "alloc")]
impl<C, O, S: Storage<Slot<C, O>>> Storage<Slot<C, O>> for Remembering<'_, S> {
    const GROWS: bool = S::GROWS;

    #[inline]
    fn room(&mut self, owner: usize) -> Room<'_, Slot<C, O>> {
        let (room, own) =
            (self.stack.room(owner), Memo { count: &mut self.edge_count, edges: &mut self.edges });
        Room { memo: room.memo.or(Some(own)), ..room }
    }

    fn grow(&mut self, cause: Cause) -> bool {
        self.stack.grow(cause)
    }
}
