//! Looks ahead without changing the parse: LL(k), backtracking, soft keywords and repair.
//!
//! A probe follows every way to go on, a token at a time, against the real stack. That is what
//! makes it full LL(k) without a table for each context. Each way is a *thread*, kept in scratch
//! slots as the frames that it has pushed, then a header. Threads that become equal merge, and
//! the lower tag stays.

use super::stack::{Frames, Slot, SlotOf};
use crate::tables::cell::Cell;
use crate::tables::code::Symbol;
use crate::tables::program::Program;
use crate::tables::switch::Switch;

/// Slots in a header. `llgen-build` reserves stack by the same number.
pub const HEADER: usize = 6;
/// Comparing threads is quadratic, so their number is limited.
const MAX_THREADS: usize = 1024;

#[derive(Clone, Copy)]
struct Thread {
    item: usize,
    tag: usize,
    /// The terminal that the current token is read as, plus one; 0 if that is still open.
    reading: usize,
    pushed: usize,
    /// Frames of the real stack that it has returned from.
    popped: usize,
}

impl Thread {
    /// Splits the last thread off `slots`; its overlay is the end of the rest.
    #[inline]
    fn read<P: Program>(slots: &[SlotOf<P>]) -> Option<(&[SlotOf<P>], Self)> {
        let (rest, header) = slots.split_last_chunk::<HEADER>()?;
        let [item, tag, reading, pushed, low, high] = header.map(|slot| slot.item.get());
        let popped = low + high.wrapping_mul(P::Cell::MAX.wrapping_add(1));
        Some((rest, Self { item, tag, reading, pushed, popped }))
    }

    #[inline]
    fn write<P: Program>(self, slots: &mut [SlotOf<P>], at: usize) -> Option<()> {
        let high = self.popped.checked_shr(P::Cell::MAX.count_ones()).unwrap_or(0);
        let header = [self.item, self.tag, self.reading, self.pushed, self.popped, high];
        *slots.get_mut(at..)?.first_chunk_mut()? = header.map(Slot::new);
        (self.pushed.max(self.tag).max(high) <= P::Cell::MAX).then_some(())
    }
}

/// The tag and the stack of each thread.
#[derive(Clone)]
pub struct Threads<'a, P: Program> {
    slots: &'a [SlotOf<P>],
    base: &'a [SlotOf<P>],
}

impl<'a, P: Program> Iterator for Threads<'a, P> {
    type Item = (usize, Frames<'a, P>);

    fn next(&mut self) -> Option<Self::Item> {
        let (rest, thread) = Thread::read::<P>(self.slots)?;
        let (slots, overlay) = rest.split_at_checked(rest.len().checked_sub(thread.pushed)?)?;
        self.slots = slots;
        let base = self.base.get(..self.base.len().checked_sub(thread.popped)?)?;
        Some((thread.tag, Frames { item: Some(thread.item), overlay, base }))
    }
}

pub struct Probe<'a, P: Program> {
    pub program: P,
    base: &'a [SlotOf<P>],
    scratch: &'a mut [SlotOf<P>],
    /// Threads fill the scratch up to here.
    pub top: usize,
    hit_bottom: bool,
}

/// Methods give `None` when the scratch is full.
impl<'a, P: Program> Probe<'a, P> {
    pub fn new(program: P, base: &'a [SlotOf<P>], scratch: &'a mut [SlotOf<P>]) -> Self {
        Self { program, base, scratch, top: 0, hit_bottom: false }
    }

    pub fn clear(&mut self) {
        self.top = 0;
    }

    /// Whether a thread returned from the last frame of a base that is only part of a stack.
    pub fn hit_bottom(&self) -> bool {
        self.hit_bottom
    }

    pub fn is_alive(&self) -> bool {
        self.top != 0
    }

    /// Starts a thread at `item`. It returns to `back` and reads the next token as `reading`.
    pub fn seed(
        &mut self,
        tag: usize,
        item: usize,
        back: Option<usize>,
        reading: Option<usize>,
    ) -> Option<()> {
        if let Some(back) = back {
            *self.scratch.get_mut(self.top)? = Slot::new(back);
            self.top += 1;
        }
        let (pushed, reading) = (back.is_some().into(), reading.map_or(0, |token| token + 1));
        Thread { item, tag, reading, pushed, popped: 0 }.write::<P>(self.scratch, self.top)?;
        self.top += HEADER;
        Some(())
    }

    pub fn threads(&self) -> Threads<'_, P> {
        Threads { slots: self.scratch.get(..self.top).unwrap_or_default(), base: self.base }
    }

    /// Moves every thread over `token`, dropping those that cannot match it.
    pub fn advance(&mut self, token: u16) -> Option<()> {
        // Threads that have matched it pile up from the far end.
        let (mut done, mut count) = (self.scratch.len(), 0);
        while let Some((_, mut thread)) = Thread::read::<P>(self.scratch.get(..self.top)?) {
            self.top -= HEADER;
            let matched = self.run(&mut thread, token.into(), done)?;
            let from = self.top.checked_sub(thread.pushed)?;
            if matched && !self.merge(thread, from, done)? {
                done = done.checked_sub(thread.pushed + HEADER).filter(|&to| to >= from)?;
                self.copy(from, done, thread.pushed)?;
                thread.write::<P>(self.scratch, done + thread.pushed)?;
                count = Some(count + 1).filter(|&count| count <= MAX_THREADS)?;
            }
            self.top = from;
        }
        self.top = self.scratch.len() - done;
        self.copy(done, 0, self.top)
    }

    /// As `copy_within`, which can panic.
    #[inline]
    fn copy(&mut self, from: usize, to: usize, count: usize) -> Option<()> {
        for step in 0..count {
            let offset = if to > from { count - 1 - step } else { step };
            *self.scratch.get_mut(to + offset)? = *self.scratch.get(from + offset)?;
        }
        Some(())
    }

    /// Leaves `twin` beneath the running thread, whose overlay it shares.
    fn fork(&mut self, twin: Thread, limit: usize) -> Option<()> {
        let top = Some(self.top + HEADER + twin.pushed).filter(|&top| top <= limit)?;
        self.copy(self.top - twin.pushed, self.top + HEADER, twin.pushed)?;
        twin.write::<P>(self.scratch, self.top)?;
        self.top = top;
        Some(())
    }

    /// Runs the thread whose overlay ends at `top` over `token`, and on to its next symbol.
    fn run(&mut self, thread: &mut Thread, token: usize, limit: usize) -> Option<bool> {
        let program = self.program;
        let tables = program.tables();
        if P::Predicts::ON
            && thread.reading == 0
            && let Some(other) = tables.other_reading(token)
        {
            self.fork(Thread { reading: other + 1, ..*thread }, limit)?;
        }
        let token = thread.reading.checked_sub(1).unwrap_or(token);
        let mut matched = false;
        loop {
            match tables.symbol(thread.item) {
                Symbol::Op(_) => thread.item += 1,
                Symbol::End(_) if thread.pushed > 0 => {
                    (thread.pushed, self.top) = (thread.pushed - 1, self.top - 1);
                    thread.item = self.scratch.get(self.top)?.item.get();
                }
                Symbol::End(_) => {
                    thread.popped += 1;
                    let Some(depth) = self.base.len().checked_sub(thread.popped) else {
                        (thread.popped, self.hit_bottom) = (thread.popped - 1, true);
                        return Some(matched);
                    };
                    thread.item = self.base.get(depth)?.item.get();
                }
                _ if matched => return Some(true),
                Symbol::Terminal(next) if next != token => return Some(false),
                Symbol::Terminal(_) if token == 0 => return Some(true),
                Symbol::Terminal(_) => {
                    (matched, thread.reading, thread.item) = (true, 0, thread.item + 1);
                }
                Symbol::Call { rule, tail } => {
                    let first = tables.predict(rule, token).or(tables.empty_before(rule, token));
                    let Some(first) = first else { return Some(false) };
                    if !tail {
                        *self.scratch.get_mut(..limit)?.get_mut(self.top)? =
                            Slot::new(thread.item + 1);
                        (thread.pushed, self.top) = (thread.pushed + 1, self.top + 1);
                    }
                    if P::Predicts::ON && tables.window(rule, token).is_some() {
                        for item in tables.candidates(rule, token).filter(|&item| item != first) {
                            self.fork(Thread { item, reading: token + 1, ..*thread }, limit)?;
                        }
                    }
                    thread.item = first;
                }
            }
        }
    }

    /// Looks for an equal thread among those from `done` on, and gives it the lower tag.
    fn merge(&mut self, thread: Thread, from: usize, done: usize) -> Option<bool> {
        let mut end = self.scratch.len();
        while let Some((rest, other)) = Thread::read::<P>(self.scratch.get(done..end)?) {
            let mine = self.scratch.get(from..from + thread.pushed)?.iter().rev();
            if (other.item, other.pushed, other.popped)
                == (thread.item, thread.pushed, thread.popped)
                && mine.zip(rest.iter().rev()).all(|(a, b)| a.item == b.item)
            {
                let tag = other.tag.min(thread.tag);
                Thread { tag, ..other }.write::<P>(self.scratch, end - HEADER)?;
                return Some(true);
            }
            end -= HEADER + other.pushed;
        }
        Some(false)
    }
}
