//! Where a parser keeps its stack: in slots that the user gives it, or on the heap.

use crate::engine::machine::Room;
use crate::engine::stack::Slot;
use crate::tables::program::Program;
use crate::tables::token::Cause;
#[cfg(feature = "alloc")]
use {
    crate::engine::lookahead::SPARE_SLOTS, crate::engine::shortcuts::caches::Caches,
    crate::engine::stack::Exits, crate::tables::cell::Cell, crate::tables::switch::Optional,
    alloc::vec::Vec,
};

/// A stack of the slots `T`.
pub trait Storage<T> {
    /// Whether it may ever get more room.
    const GROWS: bool = false;

    /// Gets ready for an input of so many bytes.
    #[inline(always)]
    fn begin(&mut self, _program: impl Program, _length: usize) {}

    /// Lends all that it has.
    fn room(&mut self) -> Room<'_, T>;

    /// Makes more room where `cause` says that there is none. Returns whether it could.
    fn grow(&mut self, _cause: Cause) -> bool {
        false
    }
}

impl<C, O, S: AsMut<[Slot<C, O>]>> Storage<Slot<C, O>> for S {
    #[inline(always)]
    fn room(&mut self) -> Room<'_, Slot<C, O>> {
        Room::only(self.as_mut())
    }
}

/// The most slots that a [`Growing`] stack has, and as many for looking ahead.
#[cfg(feature = "alloc")]
const MOST_SLOTS: usize = 1 << if usize::BITS > 24 { 24 } else { 12 };

/// A stack on the heap, from [`Parser::growing`](crate::Parser::growing).
#[cfg(feature = "alloc")]
#[derive(Debug)]
pub struct Growing<T> {
    stack: Vec<T>,
    scratch: Vec<T>,
    caches: Caches,
    /// The address of the tables whose decisions the caches hold.
    owner: usize,
    is_impatient: bool,
}

#[cfg(feature = "alloc")]
impl<C: Cell, O: Optional<Exits>> Growing<Slot<C, O>> {
    /// `looks_ahead`: the grammar needs scratch.
    #[doc(hidden)]
    pub fn new(looks_ahead: bool) -> Self {
        let scratch = if looks_ahead { SPARE_SLOTS } else { 0 };
        Self {
            stack: alloc::vec![Slot::EMPTY; 256],
            scratch: alloc::vec![Slot::EMPTY; scratch],
            caches: Caches::default(),
            owner: 0,
            is_impatient: false,
        }
    }

    /// For tests: the backtracker takes over at the first chance.
    #[doc(hidden)]
    pub fn impatient(self) -> Self {
        Self { is_impatient: true, ..self }
    }
}

#[cfg(feature = "alloc")]
impl<C: Cell, O: Optional<Exits>> Storage<Slot<C, O>> for Growing<Slot<C, O>> {
    const GROWS: bool = true;

    #[inline]
    fn begin(&mut self, program: impl Program, length: usize) {
        if !program.plan().is_unbounded() {
            return;
        }
        let owner = program.tables().code.as_ptr().addr();
        if core::mem::replace(&mut self.owner, owner) != owner {
            self.caches = Caches::default();
        }
        self.caches.begin(program, length);
        if self.is_impatient {
            self.caches.lose_patience();
        }
    }

    #[inline]
    fn room(&mut self) -> Room<'_, Slot<C, O>> {
        Room {
            stack: &mut self.stack,
            scratch: Some(&mut self.scratch),
            caches: Some(&mut self.caches),
            can_grow: true,
        }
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
    pub stack: &'a mut S,
    pub caches: Caches,
}

#[cfg(feature = "alloc")]
impl<C, O, S: Storage<Slot<C, O>>> Storage<Slot<C, O>> for Remembering<'_, S> {
    const GROWS: bool = S::GROWS;

    #[inline]
    fn room(&mut self) -> Room<'_, Slot<C, O>> {
        let room = self.stack.room();
        Room { caches: room.caches.or(Some(&mut self.caches)), ..room }
    }

    fn grow(&mut self, cause: Cause) -> bool {
        self.stack.grow(cause)
    }
}
