//! The real stack beneath a probe, which it reads and never changes.

use super::graph::{Entry, Link};
use crate::engine::stack::SlotOf;
use crate::tables::cell::Cell;
use crate::tables::code::Item;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;

pub struct Base<'a, P: Program> {
    pub program: P,
    frames: &'a [SlotOf<P>],
    /// So many frames from the top are known to be able to end.
    can_end: usize,
    /// The frame after those is known not to.
    is_stopped: bool,
    /// How many frames from the top have been looked at. What the probe finds depends on no others.
    seen: core::cell::Cell<usize>,
    /// Each item gives way to its canonical one. Only the hint of an error could tell the difference.
    pub is_canonical: bool,
}

impl<'a, P: Program> Base<'a, P> {
    pub fn new(program: P, frames: &'a [SlotOf<P>]) -> Self {
        Self { program, frames, can_end: 0, is_stopped: false, seen: 0.into(), is_canonical: true }
    }

    #[inline(always)]
    pub fn canonical(&self, item: Item) -> Item {
        if self.is_canonical { self.program.canonical(item) } else { item }
    }

    pub fn seen(&self) -> usize {
        self.seen.get()
    }

    /// Whether a frame has been asked for that is not there.
    pub fn has_run_out(&self) -> bool {
        self.seen() > self.frames.len()
    }

    /// The item of the frame that has `above` others on top of it.
    #[inline]
    pub fn item(&self, above: usize) -> Option<Item> {
        if self.program.plan().is_unbounded() {
            self.seen.set(self.seen.get().max(above + 1));
        }
        self.frames.iter().nth_back(above).map(|slot| self.canonical(slot.item()))
    }

    /// The frame that a link to the real stack returns to.
    #[inline]
    pub fn frame(&self, mut link: Link) -> Option<Entry> {
        debug_assert!(!link.is_node());
        let item = self.item(link.target)?;
        link.target += 1;
        (link.target <= P::Word::MAX).then_some(Entry { item, link })
    }

    /// Whether a frame at `item` can end, whatever comes next.
    pub fn can_end(&self, item: Item) -> bool {
        let program = self.program;
        !program.features().greedy
            && program.can_end(item, |callee| program.guard(callee).is_none())
    }

    /// Whether the top `count` frames all can.
    pub fn top_can_end(&mut self, count: usize) -> bool {
        while !self.is_stopped && self.can_end < count {
            if self.item(self.can_end).is_some_and(|item| self.can_end(item)) {
                self.can_end += 1;
            } else {
                self.is_stopped = true;
            }
        }
        count <= self.can_end
    }
}
