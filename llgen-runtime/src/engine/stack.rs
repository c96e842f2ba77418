//! The parser's stack: an item to return to for each open call.
#![allow(missing_docs)]

use crate::tables::cell::Cell;
use crate::tables::code::Item;
use crate::tables::program::Program;
use crate::tables::switch::{Empty, Maybe, Optional};

/// How many nodes are to be left when a frame ends.
///
/// In `list = item list` the last call takes no frame, but each round begins a node. Counting them
/// keeps the stack flat however long the list is. The count is in bytes, to keep slots unpadded.
#[derive(Clone, Copy, Debug)]
pub struct Exits([u8; 4]);

pub type ExitsOf<P> = Maybe<<P as Program>::PendingExits, Exits>;

impl Empty for Exits {
    const EMPTY: Self = Self([0; 4]);
}

impl Exits {
    #[inline(always)]
    pub(crate) fn add(&mut self, exits: usize) {
        self.0 = self.count().saturating_add(exits as u32).to_ne_bytes();
    }

    #[inline(always)]
    pub(crate) fn count(self) -> u32 {
        u32::from_ne_bytes(self.0)
    }
}

/// One place on a parser's stack.
#[derive(Clone, Copy, Debug)]
pub struct Slot<C, O> {
    pub(crate) word: C,
    pub(crate) exits: O,
}

pub type SlotOf<P> = Slot<<P as Program>::Word, ExitsOf<P>>;

impl<C: Cell, O: Optional<Exits>> Slot<C, O> {
    /// An unused slot, to fill a stack with.
    pub const EMPTY: Self = Self { word: C::ZERO, exits: O::NEW };

    #[inline(always)]
    pub(crate) fn frame(item: Item, exits: O) -> Self {
        debug_assert!(item.0 <= C::MAX, "a slot is wide enough for any item");
        Self { word: C::new(item.0), exits }
    }

    #[inline(always)]
    pub(crate) fn item(&self) -> Item {
        Item(self.word.get())
    }
}

/// How many frames recovery, scouts and later errors look at, so that their cost does not grow
/// with the depth of the stack.
pub const REACH: usize = 64;

/// The items of a stack from the top down: `item`, then `base`.
#[derive(Clone)]
pub struct Frames<'a, P: Program> {
    pub item: Option<Item>,
    pub base: &'a [SlotOf<P>],
}

impl<P: Program> Iterator for Frames<'_, P> {
    type Item = Item;

    #[inline]
    fn next(&mut self) -> Option<Item> {
        self.item.take().or_else(|| self.base.split_off_last().map(Slot::item))
    }
}
