//! A graph-structured stack: many stacks that share their frames, in a flat piece of scratch.
//!
//! An *entry* is an item and a link to what lies beneath it. A link leads to the real stack, or to
//! a *node*: a run of entries, one for each caller. If `a` and `b` both call `x` at the same
//! place, `x` is parsed once, above a node with an entry for `a` and one for `b`:
//!
//! ```text
//!                  ┌ a = x • 'a' ── real stack, way 0
//! x = '(' • x ')' ─┤
//!                  └ b = x • 'b' ── real stack, way 1
//! ```
//!
//! Nodes grow from the bottom of the scratch, with the calls that have no node yet above them.
//! *Threads*, the tops of the stacks, grow down from the other end.

use super::stack::{Slot, SlotOf};
use crate::tables::cell::Cell;
use crate::tables::program::Program;

/// The slots in an entry. `llgen-build` reserves stack by the same number.
pub const ENTRY: usize = 4;

/// What lies beneath an entry, and which ways of the decision lead through there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Link {
    /// The last entry of a node; or how many frames of the real stack have been left.
    pub target: usize,
    /// From the low bit up: it leads to a node; several ways do; the first such way.
    ways: usize,
}

impl Link {
    /// The whole of the real stack, for way number `way`.
    pub fn base(way: usize) -> Self {
        Self { target: 0, ways: way << 2 }
    }

    #[inline]
    pub fn is_node(self) -> bool {
        self.ways & 1 != 0
    }

    #[inline]
    pub fn first_way(self) -> usize {
        self.ways >> 2
    }

    pub fn has_one_way(self) -> bool {
        self.ways & 2 == 0
    }

    /// A link with the ways of both.
    pub fn join(self, other: Self) -> Self {
        let several =
            (self.ways | other.ways) & 2 | usize::from(self.first_way() != other.first_way()) << 1;
        Self {
            ways: self.first_way().min(other.first_way()) << 2 | several | self.ways & 1,
            ..self
        }
    }

    /// Whether it leads to the same stacks as `other`, by a way that is no later.
    #[inline]
    pub fn includes(self, other: Self) -> bool {
        self.target == other.target && self.is_node() == other.is_node() && self.ways <= other.ways
    }
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub item: usize,
    pub link: Link,
    /// In a node: 1 if the entry before belongs to it too. Elsewhere it is the probe's to use.
    pub mark: usize,
}

/// Methods give `None` when the scratch is full.
pub struct Graph<'a, P: Program> {
    entries: &'a mut [[SlotOf<P>; ENTRY]],
    /// Nodes end here, and calls end at `calls`.
    pub nodes: usize,
    pub calls: usize,
    /// Threads begin here, with the newest.
    pub threads: usize,
    /// Where nodes ended after the last collection.
    live: usize,
}

impl<'a, P: Program> Graph<'a, P> {
    pub fn new(scratch: &'a mut [SlotOf<P>]) -> Self {
        let entries = scratch.as_chunks_mut().0;
        // Collecting keeps an index and a flag in one word.
        let room = entries.len().min(P::Word::MAX / 2);
        let entries = entries.get_mut(..room).unwrap_or_default();
        Self { threads: entries.len(), entries, nodes: 0, calls: 0, live: 0 }
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.entries.len()
    }

    pub fn clear(&mut self) {
        (self.nodes, self.calls, self.threads, self.live) = (0, 0, self.end(), 0);
    }

    #[inline]
    pub fn get(&self, index: usize) -> Entry {
        // No `map` on the array: that is slow without an optimiser.
        let Some([item, target, ways, mark]) = self.entries.get(index) else {
            return Entry { item: 0, link: Link::base(0), mark: 0 };
        };
        let link = Link { target: target.item.get(), ways: ways.item.get() };
        Entry { item: item.item.get(), link, mark: mark.item.get() }
    }

    #[inline]
    pub fn set(&mut self, index: usize, Entry { item, link, mark }: Entry) {
        if let Some(slots) = self.entries.get_mut(index) {
            *slots =
                [Slot::new(item), Slot::new(link.target), Slot::new(link.ways), Slot::new(mark)];
        }
    }

    #[inline]
    pub fn add_thread(&mut self, thread: Entry) -> Option<()> {
        (self.calls < self.threads).then(|| {
            self.threads -= 1;
            self.set(self.threads, thread);
        })
    }

    #[inline]
    pub fn add_call(&mut self, call: Entry) -> Option<()> {
        (self.calls < self.threads).then(|| {
            self.set(self.calls, call);
            self.calls += 1;
        })
    }

    /// Keeps the threads that `mark` gives a new mark, in their order.
    pub fn keep_threads(&mut self, mark: fn(usize) -> Option<usize>) {
        let mut kept = self.end();
        for index in (self.threads..self.end()).rev() {
            let thread = self.get(index);
            if let Some(mark) = mark(thread.mark) {
                kept -= 1;
                self.set(kept, Entry { mark, ..thread });
            }
        }
        self.threads = kept;
    }

    /// Makes a node of the calls before `end`, and returns the link to it.
    pub fn close_node(&mut self, end: usize) -> Link {
        let mut link = self.get(self.nodes).link;
        for index in self.nodes..end {
            let entry = self.get(index);
            self.set(index, Entry { mark: (index > self.nodes).into(), ..entry });
            link = link.join(entry.link);
        }
        self.nodes = end;
        Link { target: end.wrapping_sub(1), ways: link.ways | 1 }
    }

    /// The indices of the entries of the node that `link` leads to.
    #[inline]
    pub fn node(&self, link: Link) -> core::ops::Range<usize> {
        let mut first = link.target;
        while self.get(first).mark & 1 != 0 {
            first -= 1;
        }
        first..link.target + 1
    }

    fn set_mark(&mut self, index: usize, mark: usize) {
        if let Some([.., slot]) = self.entries.get_mut(index) {
            *slot = Slot::new(mark);
        }
    }

    fn keep_alive(&mut self, index: usize) {
        self.set_mark(index, self.get(index).mark | 2);
    }

    /// Drops the nodes that no thread leads to, if they may be many. Links only lead to older nodes,
    /// so one sweep finds them.
    pub fn collect(&mut self) {
        if self.nodes <= self.live + (self.live + 256).min((self.threads - self.live) / 16) {
            return;
        }
        let (threads, nodes) = (self.threads..self.end(), 0..self.nodes);
        for index in nodes.clone().chain(threads.clone()).rev() {
            let (Entry { link, mark, .. }, is_thread) = (self.get(index), index >= self.threads);
            if (is_thread || mark > 1) && link.is_node() {
                self.keep_alive(link.target);
            }
            if !is_thread && mark == 3 {
                self.keep_alive(index - 1);
            }
        }
        // A live entry's mark now gets its new index plus one, above its low bit.
        self.live = 0;
        for index in nodes.clone().chain(threads) {
            let mut entry = self.get(index);
            if entry.link.is_node() {
                entry.link.target = (self.get(entry.link.target).mark / 2).wrapping_sub(1);
            }
            if index < self.nodes && entry.mark > 1 {
                self.live += 1;
                entry.mark = entry.mark % 2 + 2 * self.live;
            }
            self.set(index, entry);
        }
        for index in nodes {
            let entry = self.get(index);
            self.set((entry.mark / 2).wrapping_sub(1), Entry { mark: entry.mark % 2, ..entry });
        }
        (self.nodes, self.calls) = (self.live, self.live);
    }
}
