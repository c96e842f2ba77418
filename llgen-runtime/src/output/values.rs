//! The stack of values that typed actions work on.
//!
//! Each production with an action has a fixed layout here, known at build time. Where left
//! factoring has delayed an operation, `lift` is the number of entries that came on top meanwhile.
//!
//! Entries below `floor` began before the last error. No action runs on them. Entries above the
//! top hold no value, so they are overwritten without a drop. All work is done in place: a value
//! that passes through a temporary is copied piecemeal, which stalls the processor.
#![allow(missing_docs)]

use crate::grammar::lexeme::Lexeme;
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::Grammar;
use crate::tables::cell::cold_path;
use crate::tables::program::Program;
use crate::tables::span::Span;
use crate::tables::token::Lexed;
use core::mem::{forget, replace, take};

/// One place on the stack of values.
pub struct Entry<V> {
    start: usize,
    held: Held<V>,
}

#[derive(Default)]
enum Held<V> {
    #[default]
    Nothing,
    /// `at` is where a stream keeps its text.
    Token {
        kind: u16,
        at: u16,
        end: usize,
    },
    Value(V),
}

impl<V> Default for Entry<V> {
    #[inline(always)]
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<V> Entry<V> {
    pub const EMPTY: Self = Self { start: 0, held: Held::Nothing };

    /// Takes the value out.
    #[inline(always)]
    pub fn value(&mut self) -> Option<V> {
        match take(&mut self.held) {
            Held::Value(value) => Some(value),
            other => {
                forget(other);
                None
            }
        }
    }

    /// Drops the value of a part that has no label.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.held = Held::Nothing;
    }

    /// The offset of what it stands for.
    #[inline(always)]
    pub fn start(&self) -> usize {
        self.start
    }

    /// Puts a value in an entry that holds none.
    #[inline(always)]
    pub fn put(&mut self, value: V) {
        self.fill(Held::Value(value));
    }

    /// Lends the value.
    #[inline(always)]
    pub fn value_mut(&mut self) -> Option<&mut V> {
        if let Held::Value(value) = &mut self.held { Some(value) } else { None }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        matches!(self.held, Held::Nothing)
    }

    /// For an entry that holds no value.
    #[inline(always)]
    fn fill(&mut self, held: Held<V>) {
        forget(replace(&mut self.held, held));
    }

    #[inline]
    pub fn token<'i, G: Grammar>(&self, texts: impl Texts<'i, G>) -> Option<Lexeme<'i, G>> {
        let Held::Token { kind, at, end } = self.held else { return None };
        let span = Span { start: self.start, end };
        Some(Lexeme { kind: G::token(kind), span, text: texts.text(span, at)? })
    }
}

/// Where the text of tokens on the stack is: in the whole input, or kept by a stream.
pub trait Texts<'i, G: Grammar>: Copy {
    fn text(self, span: Span, at: u16) -> Option<&'i G::Text>;
}

impl<'i, G: Grammar> Texts<'i, G> for &'i G::Text {
    #[inline(always)]
    fn text(self, span: Span, _: u16) -> Option<&'i G::Text> {
        Some(self.part(span))
    }
}

#[derive(Clone, Copy)]
pub struct Kept<'i>(pub &'i [u8]);

impl<'i, G: Grammar> Texts<'i, G> for Kept<'i> {
    fn text(self, span: Span, at: u16) -> Option<&'i G::Text> {
        self.0.get(at.into()..)?.get(..span.end.wrapping_sub(span.start)).map(G::Text::from_raw)
    }
}

/// `floor` while no action may run.
const MUTED: usize = usize::MAX;

/// All of the stack but its entries.
#[derive(Clone, Copy)]
pub struct Marks {
    /// This goes on counting when the entries are full.
    length: usize,
    floor: usize,
    pub last: Lexed,
    /// The offset of the last error.
    pub error: usize,
    /// Where the entries ran out, until that is reported.
    pub overflow: Option<Span>,
}

impl Marks {
    pub const NEW: Self = Self {
        length: 0,
        floor: 0,
        last: Lexed { kind: 0, start: 0, end: 0 },
        error: 0,
        overflow: None,
    };

    /// Takes note of where a token that has been matched is.
    #[inline(always)]
    pub fn pass(&mut self, program: impl Program, token: Lexed) {
        self.last.start = token.start;
        // A block ends with its last line, and not where the next one begins.
        if !program.features().layout || token.start != token.end {
            self.last.end = token.end;
        }
    }
}

/// Where the entries are.
pub trait Entries<V>: AsMut<[Entry<V>]> {
    /// Grows to `count` entries, if it can.
    #[inline(always)]
    fn grow(&mut self, _count: usize) {}
}

impl<V> Entries<V> for &mut [Entry<V>] {}

#[cfg(feature = "alloc")]
impl<V> Entries<V> for alloc::vec::Vec<Entry<V>> {
    fn grow(&mut self, count: usize) {
        self.resize_with(count.max(self.len()), Entry::default);
    }
}

/// The end of the last token matched.
#[derive(Clone, Copy)]
pub struct Last(usize);

impl Last {
    /// The span of what began at `start`. An empty production begins at the next token.
    #[inline(always)]
    pub fn since(self, start: usize) -> Span {
        Span { start, end: if (self.0.wrapping_sub(start) as isize) < 0 { start } else { self.0 } }
    }
}

pub struct Values<'a, V> {
    pub(crate) entries: &'a mut [Entry<V>],
    pub(crate) marks: &'a mut Marks,
}

impl<V> Values<'_, V> {
    #[inline(always)]
    pub(crate) fn mute(&mut self, offset: usize) {
        (self.marks.floor, self.marks.error) = (MUTED, offset);
    }

    #[inline(always)]
    pub(crate) fn is_muted(&self) -> bool {
        self.marks.floor == MUTED
    }

    /// Lets actions run again, on what begins from here on.
    pub(crate) fn unmute(&mut self) {
        if self.marks.length <= self.entries.len() {
            self.marks.floor = self.marks.length;
        }
    }

    /// Keeps actions from running on all that has begun.
    pub(crate) fn taint(&mut self) {
        self.marks.floor = self.marks.floor.max(self.marks.length);
    }

    /// The first free byte for a stream's kept text.
    pub(crate) fn kept_end(&self) -> usize {
        let ends = self.entries.iter().take(self.marks.length).map(|entry| match entry.held {
            Held::Token { at, end, .. } => usize::from(at) + end.wrapping_sub(entry.start),
            _ => 0,
        });
        ends.max().unwrap_or(0)
    }

    #[inline(always)]
    pub(crate) fn has_room(&self) -> bool {
        self.marks.length < self.entries.len()
    }

    /// Adds an entry for a token, or an empty one.
    #[inline(always)]
    pub(crate) fn push(&mut self, start: usize, token: Option<(u16, u16, usize)>) {
        let index = self.marks.length;
        self.marks.length = index + 1;
        let Some(entry) = self.entries.get_mut(index) else { return self.overflow() };
        entry.start = start;
        match token {
            Some((kind, at, end)) => entry.fill(Held::Token { kind, at, end }),
            None => entry.fill(Held::Nothing),
        }
    }

    #[inline(always)]
    fn overflow(&mut self) {
        cold_path();
        if !self.is_muted() {
            self.marks.overflow = Some(self.marks.last.span());
            self.mute(self.marks.last.start);
        }
    }

    #[inline(always)]
    pub fn last(&self) -> Last {
        Last(self.marks.last.end)
    }

    /// The offset of the last token matched.
    #[inline(always)]
    pub fn last_start(&self) -> usize {
        self.marks.last.start
    }

    /// Adds `count` empty entries, for a production that began at `start`.
    #[inline]
    pub fn reserve(&mut self, count: usize, lift: usize, start: usize) {
        for _ in 0..count {
            let index = self.marks.length.saturating_sub(lift);
            let start =
                self.entries.get(index).filter(|_| lift > 0).map_or(start, |entry| entry.start);
            self.push(start, None);
            if lift > 0 {
                (index..index + lift).rev().for_each(|index| self.swap(index));
            }
            if lift > 0 && index < self.marks.floor {
                self.marks.floor = self.marks.floor.saturating_add(1);
            }
        }
    }

    /// Moves an entry above the `count` that came after it, which stand for empty text before it.
    pub fn raise(&mut self, count: usize) {
        let index = self.marks.length.saturating_sub(count + 1);
        let start = self.entries.get(index).map_or(0, |entry| entry.start);
        for index in index..index + count {
            self.swap(index);
            self.entries.get_mut(index).into_iter().for_each(|entry| entry.start = start);
        }
        if index < self.marks.floor {
            self.taint();
        }
    }

    fn swap(&mut self, index: usize) {
        if let Some([a, b, ..]) = self.entries.get_mut(index..) {
            core::mem::swap(a, b);
        }
    }

    /// Takes an entry off the stack, and returns where it now lies: just above the top. It is empty
    /// if it began before an error. The caller must leave no value in it.
    #[inline(always)]
    fn detach(&mut self, lift: usize) -> usize {
        let top = self.marks.length.saturating_sub(1);
        let index = top.saturating_sub(lift);
        self.marks.length = top;
        if lift > 0 {
            (index..top).for_each(|index| self.swap(index));
        }
        if index < self.marks.floor {
            cold_path();
            self.marks.floor -= usize::from(!self.is_muted());
            self.clear(top);
        }
        top
    }

    #[inline(always)]
    fn clear(&mut self, index: usize) {
        if let Some(entry) = self.entries.get_mut(index) {
            entry.clear();
        }
    }

    /// Drops an entry.
    #[inline]
    pub fn remove(&mut self, lift: usize) {
        let top = self.detach(lift);
        self.clear(top);
    }

    /// Takes an entry off the stack, and lends it with the one that was `distance` beneath it.
    #[inline]
    pub fn pair(&mut self, distance: usize, lift: usize) -> Option<(&mut Entry<V>, &mut Entry<V>)> {
        let top = self.detach(lift);
        match self.entries.get_mut(top.checked_sub(distance + lift)?..=top)? {
            [beneath, .., entry] => Some((beneath, entry)),
            _ => None,
        }
    }

    /// Moves an entry to the reserved one that is `distance` beneath it. That may mark where its
    /// production began, so its start stays unless it is a token's.
    #[inline]
    pub fn store(&mut self, distance: usize, lift: usize) {
        if let Some((place, entry)) = self.pair(distance, lift) {
            if matches!(entry.held, Held::Token { .. }) {
                place.start = entry.start;
            }
            place.held = take(&mut entry.held);
        }
    }

    /// Takes a production's `N` entries off the stack, and lends them to its action, which must
    /// leave no value in them. If the rule `has_entry`, the first stays, for the action to fill.
    #[inline]
    pub fn reduce<const N: usize>(&mut self, has_entry: bool) -> Option<&mut [Entry<V>; N]> {
        let (length, base) = (self.marks.length, self.marks.length.wrapping_sub(N));
        if base < self.marks.floor || base > length || length > self.entries.len() {
            (self.marks.length, self.marks.floor) =
                Self::discard(self.entries, length, self.marks.floor, N, has_entry);
            return None;
        }
        self.marks.length = base + usize::from(has_entry);
        self.entries.get_mut(base..length)?.first_chunk_mut()
    }

    /// Reduces a production that began before an error, without its action. It takes and gives the
    /// length and the floor by value, so that callers can keep them in registers.
    #[cold]
    fn discard(
        entries: &mut [Entry<V>],
        length: usize,
        floor: usize,
        count: usize,
        has_entry: bool,
    ) -> (usize, usize) {
        let base = length.saturating_sub(count);
        entries.iter_mut().take(length).skip(base).for_each(Entry::clear);
        let top = base + usize::from(has_entry);
        (top, if floor == MUTED { MUTED } else { top })
    }

    /// Empties the stack, and returns the start rule's value.
    pub(crate) fn finish(&mut self) -> Option<V> {
        let marks = replace(self.marks, Marks::NEW);
        let mut entries = self.entries.iter_mut().take(marks.length).map(take);
        let first = entries.next();
        entries.for_each(drop);
        first?.value()
    }
}

/// Stands where an entry holds another type than its place in the layout says, which is never.
/// A drop here would keep the value out of registers.
#[inline(always)]
pub fn absent<V, T>(other: Option<V>, instead: T) -> T {
    forget(other);
    instead
}

/// The text of a token, for the reader of its value.
#[inline(always)]
pub fn bytes_of<G: Grammar>(token: Lexeme<'_, G>) -> &[u8] {
    token.text.raw()
}
