//! A graph-structured stack: many stacks that share their frames, in a flat piece of scratch.
//!
//! An *entry* is an item and a link to what lies beneath it. A link leads to the real stack, or to
//! a *node*: a run of entries, one for each caller. If `a` and `b` both call `x` at the same
//! place, `x` is parsed once, above a node with an entry for `a` and one for `b`:
//!
//! ```text
//!                  ┌ a = x • 'a' ── real stack, choice 0
//! x = '(' • x ')' ─┤
//!                  └ b = x • 'b' ── real stack, choice 1
//! ```
//!
//! Nodes grow from the bottom of the scratch, with the calls that have no node yet above them.
//! *Threads*, the tops of the stacks, grow down from the other end.

use crate::engine::stack::SlotOf;
use crate::tables::cell::Cell;
use crate::tables::code::{Item, Nonterminal};
use crate::tables::program::Program;
use core::ops::Range;

/// The slots in an entry. `llgen-build` reserves stack by the same number.
pub const ENTRY: usize = 4;

/// What lies beneath an entry, and which choices of the decision lead through there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Link {
    /// The last entry of a node; or how many frames of the real stack have been left.
    pub target: usize,
    /// The first choice, above the two flags.
    packed: usize,
}

impl Link {
    const IS_NODE: usize = 1;
    const HAS_SEVERAL_CHOICES: usize = 2;

    /// The whole of the real stack.
    pub fn base(choice: usize) -> Self {
        Self { target: 0, packed: choice << 2 }
    }

    #[inline]
    pub fn is_node(self) -> bool {
        self.packed & Self::IS_NODE != 0
    }

    #[inline]
    pub fn first_choice(self) -> usize {
        self.packed >> 2
    }

    pub fn has_one_choice(self) -> bool {
        self.packed & Self::HAS_SEVERAL_CHOICES == 0
    }

    /// The same link, with the choices of both.
    pub fn join(self, other: Self) -> Self {
        let mut flags = self.packed & 3 | other.packed & Self::HAS_SEVERAL_CHOICES;
        if self.first_choice() != other.first_choice() {
            flags |= Self::HAS_SEVERAL_CHOICES;
        }
        Self { packed: self.first_choice().min(other.first_choice()) << 2 | flags, ..self }
    }

    /// Whether it leads to the same stacks as `other`, by a choice that is no later.
    #[inline]
    pub fn includes(self, other: Self) -> bool {
        self.target == other.target
            && self.is_node() == other.is_node()
            && self.packed <= other.packed
    }
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub item: Item,
    pub link: Link,
}

/// Where a thread is, as to the current token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// The last token has left it here.
    Waiting,
    /// It was reached on the way to the current one.
    Passed,
    Matched,
}

// The fourth slot of an entry is its *note*: a thread's status, a call's callee, or these in a node.
/// The entry before belongs to the same node.
const CONTINUES: usize = 1;
/// Only during a collection.
const IS_ALIVE: usize = 2;

/// Methods give `None` when the scratch is full.
pub struct Graph<'a, P: Program> {
    entries: &'a mut [[SlotOf<P>; ENTRY]],
    /// Nodes end here, and calls end at `calls`.
    nodes: usize,
    calls: usize,
    /// Threads begin here, with the newest.
    threads: usize,
    /// Where nodes ended after the last collection.
    live: usize,
    /// Copies of the threads that [`save`](Self::save) has kept. Nothing up to their end moves.
    saved: Range<usize>,
}

impl<'a, P: Program> Graph<'a, P> {
    pub fn new(scratch: &'a mut [SlotOf<P>]) -> Self {
        let entries = scratch.as_chunks_mut().0;
        // Collecting keeps an index and a flag in one word.
        let room = entries.len().min(P::Word::MAX / 2);
        let entries = entries.get_mut(..room).unwrap_or_default();
        Self { threads: entries.len(), entries, nodes: 0, calls: 0, live: 0, saved: 0..0 }
    }

    /// The indices of the threads, from the newest to the oldest.
    #[inline]
    pub fn threads(&self) -> Range<usize> {
        self.threads..self.entries.len()
    }

    #[inline]
    pub fn calls(&self) -> Range<usize> {
        self.nodes..self.calls
    }

    /// The scratch that is not in use.
    #[inline]
    pub fn free(&mut self) -> &mut [SlotOf<P>] {
        self.entries.get_mut(self.calls..self.threads).unwrap_or_default().as_flattened_mut()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Entry {
        // No `map` on the array: that is slow without an optimiser.
        let Some([item, target, packed, _]) = self.entries.get(index) else {
            return Entry { item: Item::BOTTOM, link: Link::base(0) };
        };
        Entry {
            item: item.item(),
            link: Link { target: target.word.get(), packed: packed.word.get() },
        }
    }

    #[inline]
    fn note(&self, index: usize) -> usize {
        self.entries.get(index).map_or(0, |[.., note]| note.word.get())
    }

    #[inline]
    pub fn has_status(&self, thread: usize, status: Status) -> bool {
        self.note(thread) == status as usize
    }

    #[inline]
    pub fn callee(&self, call: usize) -> Nonterminal {
        Nonterminal(self.note(call))
    }

    #[inline]
    fn set(&mut self, index: usize, Entry { item, link }: Entry, own_note: usize) {
        debug_assert!(link.target.max(link.packed) <= P::Word::MAX, "a slot can hold a link");
        if let Some([own_item, target, packed, note]) = self.entries.get_mut(index) {
            own_item.word = Cell::new(item.0);
            target.word = Cell::new(link.target);
            packed.word = Cell::new(link.packed);
            note.word = Cell::new(own_note);
        }
    }

    #[inline]
    fn set_note(&mut self, index: usize, own_note: usize) {
        if let Some([.., note]) = self.entries.get_mut(index) {
            note.word = Cell::new(own_note);
        }
    }

    #[inline]
    pub fn replace_thread(&mut self, index: usize, thread: Entry, status: Status) {
        self.set(index, thread, status as usize);
    }

    #[inline]
    pub fn add_thread(&mut self, thread: Entry, status: Status) -> Option<()> {
        (self.calls < self.threads).then(|| {
            self.threads -= 1;
            self.set(self.threads, thread, status as usize);
        })
    }

    /// `caller` is where the call returns to.
    #[inline]
    pub fn add_call(&mut self, caller: Entry, callee: Nonterminal) -> Option<()> {
        (self.calls < self.threads).then(|| {
            self.set(self.calls, caller, callee.0);
            self.calls += 1;
        })
    }

    /// The last call takes its place.
    pub fn remove_call(&mut self, call: usize) {
        self.calls -= 1;
        self.set(call, self.get(self.calls), self.note(self.calls));
    }

    pub fn drop_calls(&mut self) {
        self.calls = self.nodes;
    }

    /// Keeps the threads that have the status `wanted`, in their order, and gives them `new`.
    pub fn keep_threads(&mut self, wanted: Status, new: Status) {
        let mut kept = self.entries.len();
        for index in self.threads().rev() {
            if self.has_status(index, wanted) {
                kept -= 1;
                self.set(kept, self.get(index), new as usize);
            }
        }
        self.threads = kept;
    }

    /// Drops the threads that have only been passed.
    pub fn drop_passed(&mut self) {
        let mut kept = self.entries.len();
        for index in self.threads().rev() {
            if !self.has_status(index, Status::Passed) {
                kept -= 1;
                self.set(kept, self.get(index), self.note(index));
            }
        }
        self.threads = kept;
    }

    /// Makes a node of all the calls of `callee`, of which there must be one, and returns the link to it.
    pub fn close_node(&mut self, callee: Nonterminal) -> Link {
        let first = self.nodes;
        let mut link: Option<Link> = None;
        for index in self.calls() {
            if self.callee(index) != callee {
                continue;
            }
            let caller = self.get(index);
            self.set(index, self.get(self.nodes), self.note(self.nodes));
            self.set(self.nodes, caller, if self.nodes > first { CONTINUES } else { 0 });
            self.nodes += 1;
            link = Some(link.map_or(caller.link, |link| link.join(caller.link)));
        }
        debug_assert!(link.is_some());
        let packed = link.map_or(0, |link| link.packed) | Link::IS_NODE;
        Link { target: self.nodes.wrapping_sub(1), packed }
    }

    /// Makes a node with just `caller` in it. There must be no calls.
    pub fn push(&mut self, caller: Entry) -> Option<Link> {
        debug_assert!(self.calls().is_empty());
        self.add_call(caller, Nonterminal(0))?;
        self.nodes = self.calls;
        Some(Link { target: self.nodes - 1, packed: caller.link.packed | Link::IS_NODE })
    }

    /// The indices of the entries of the node that `link` leads to.
    #[inline]
    pub fn node(&self, link: Link) -> Range<usize> {
        debug_assert!(link.is_node() && link.target < self.nodes);
        let mut first = link.target;
        while self.note(first) & CONTINUES != 0 {
            first -= 1;
        }
        first..link.target + 1
    }

    /// Keeps the present state, for [`restore`](Self::restore) to go back to.
    pub fn save(&mut self) -> Option<()> {
        let first = self.nodes;
        for index in self.threads().rev() {
            self.push(self.get(index))?;
        }
        self.saved = first..self.nodes;
        Some(())
    }

    /// Goes back to what was saved, or to nothing.
    pub fn restore(&mut self) {
        self.nodes = self.saved.end;
        self.calls = self.saved.end;
        self.live = self.saved.end;
        self.threads = self.entries.len();
        for index in self.saved.clone() {
            self.add_thread(self.get(index), Status::Waiting);
        }
    }

    pub fn clear(&mut self) {
        self.saved = 0..0;
        self.restore();
    }

    /// Drops the nodes that no thread leads to, if they may be many.
    pub fn collect(&mut self) {
        let allowance = (self.live + 256).min((self.threads - self.live) / 16);
        if self.nodes > self.live + allowance {
            self.find_live_nodes();
            self.number_live_nodes();
            self.move_live_nodes();
        }
    }

    fn movable_nodes(&self) -> Range<usize> {
        self.saved.end..self.nodes
    }

    fn leads_to_movable_node(&self, link: Link) -> bool {
        link.is_node() && link.target >= self.saved.end
    }

    /// Links only lead to older nodes, so one sweep finds them.
    fn find_live_nodes(&mut self) {
        for index in self.movable_nodes().chain(self.threads()).rev() {
            let is_thread = index >= self.threads;
            if !is_thread && self.note(index) & IS_ALIVE == 0 {
                continue;
            }
            let link = self.get(index).link;
            if self.leads_to_movable_node(link) {
                self.set_note(link.target, self.note(link.target) | IS_ALIVE);
            }
            if !is_thread && self.note(index) & CONTINUES != 0 {
                self.set_note(index - 1, self.note(index - 1) | IS_ALIVE);
            }
        }
    }

    /// The index that [`number_live_nodes`](Self::number_live_nodes) has given an entry. That of a
    /// dead one is out of range.
    fn new_index(&self, index: usize) -> usize {
        (self.note(index) / 2).wrapping_sub(1)
    }

    /// Puts the new index of each live entry in its note, and in the links to it.
    fn number_live_nodes(&mut self) {
        self.live = self.saved.end;
        for index in self.movable_nodes().chain(self.threads()) {
            let mut entry = self.get(index);
            let mut note = self.note(index);
            if index < self.nodes {
                if note & IS_ALIVE == 0 {
                    continue;
                }
                self.live += 1;
                note = (note & CONTINUES) + 2 * self.live;
            }
            if self.leads_to_movable_node(entry.link) {
                entry.link.target = self.new_index(entry.link.target);
            }
            self.set(index, entry, note);
        }
    }

    fn move_live_nodes(&mut self) {
        for index in self.movable_nodes() {
            self.set(self.new_index(index), self.get(index), self.note(index) & CONTINUES);
        }
        self.nodes = self.live;
        self.calls = self.live;
    }
}
