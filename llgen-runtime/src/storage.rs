//! Where a parser keeps its stack: in slots that the user gives it, or on the heap.

use crate::engine::stack::Slot;
use crate::tables::token::Cause;
#[cfg(feature = "alloc")]
use {
    crate::engine::stack::Exits, crate::tables::cell::Cell, crate::tables::switch::Optional,
    alloc::vec::Vec,
};

/// A stack of the slots `T`.
pub trait Storage<T> {
    /// Whether to ask it for more room.
    const GROWS: bool = false;

    /// The stack, and where to look ahead if not in its free part.
    fn slots(&mut self) -> (&mut [T], Option<&mut [T]>);

    /// Makes more room where `cause` says that there is none. Returns whether it could.
    fn grow(&mut self, _cause: Cause) -> bool {
        false
    }
}

impl<C, O, S: AsMut<[Slot<C, O>]>> Storage<Slot<C, O>> for S {
    #[inline(always)]
    fn slots(&mut self) -> (&mut [Slot<C, O>], Option<&mut [Slot<C, O>]>) {
        (self.as_mut(), None)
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
}

#[cfg(feature = "alloc")]
impl<C: Cell, O: Optional<Exits>> Growing<Slot<C, O>> {
    /// `looks_ahead`: the grammar needs scratch.
    #[doc(hidden)]
    pub fn new(looks_ahead: bool) -> Self {
        let scratch = if looks_ahead { 8_192 } else { 0 };
        Self { stack: alloc::vec![Slot::EMPTY; 256], scratch: alloc::vec![Slot::EMPTY; scratch] }
    }
}

#[cfg(feature = "alloc")]
impl<C: Cell, O: Optional<Exits>> Storage<Slot<C, O>> for Growing<Slot<C, O>> {
    const GROWS: bool = true;

    #[inline]
    fn slots(&mut self) -> (&mut [Slot<C, O>], Option<&mut [Slot<C, O>]>) {
        (&mut self.stack, Some(&mut self.scratch))
    }

    fn grow(&mut self, cause: Cause) -> bool {
        let slots = if cause == Cause::Stack { &mut self.stack } else { &mut self.scratch };
        let length = (2 * slots.len()).clamp(256, MOST_SLOTS);
        let grows = length > slots.len() && slots.try_reserve_exact(length - slots.len()).is_ok();
        slots.resize(if grows { length } else { slots.len() }, Slot::EMPTY);
        grows
    }
}
