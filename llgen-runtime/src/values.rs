//! The stack of values that typed actions work on.
//!
//! Each production with an action has a fixed layout here, known at build time. Where left
//! factoring has delayed an operation, `lift` is the number of entries that came on top meanwhile.
//!
//! Entries below `floor` began before the last error. No action runs on them.
#![allow(missing_docs)]

use crate::grammar::sealed::Text as _;
use crate::lexer::Lexed;
use crate::{Grammar, Lexeme, Span};
use core::mem::take;

/// One place on the stack of values.
pub struct Entry<V> {
    start: usize,
    held: Held<V>,
}

#[derive(Default)]
pub enum Held<V> {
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

    #[inline(always)]
    pub fn value(self) -> Option<V> {
        if let Held::Value(value) = self.held { Some(value) } else { None }
    }

    #[inline(always)]
    pub fn token<'i, G: Grammar>(self, texts: impl Texts<'i, G>) -> Option<Lexeme<'i, G>> {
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
}

pub struct Values<'a, V> {
    pub(crate) entries: &'a mut [Entry<V>],
    pub(crate) marks: Marks,
}

impl<V> Values<'_, V> {
    pub(crate) fn mute(&mut self, offset: usize) {
        (self.marks.floor, self.marks.error) = (MUTED, offset);
    }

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
    pub(crate) fn push(&mut self, start: usize, held: Held<V>) {
        match self.entries.get_mut(self.marks.length) {
            // Entries above the top are empty, so there is nothing to drop.
            Some(entry) => core::mem::forget(core::mem::replace(entry, Entry { start, held })),
            None => self.overflow(),
        }
        self.marks.length += 1;
    }

    #[cold]
    fn overflow(&mut self) {
        if !self.is_muted() {
            self.marks.overflow = Some(self.marks.last.span());
            self.mute(self.marks.last.start);
        }
    }

    /// The offset of the last token matched.
    #[inline(always)]
    pub fn last_start(&self) -> usize {
        self.marks.last.start
    }

    /// Adds `count` empty entries, for a production that began at `start`.
    #[inline(always)]
    pub fn reserve(&mut self, count: usize, lift: usize, start: usize) {
        for _ in 0..count {
            let index = self.marks.length.saturating_sub(lift);
            let start =
                self.entries.get(index).filter(|_| lift > 0).map_or(start, |entry| entry.start);
            self.push(start, Held::Nothing);
            (index..index + lift).rev().for_each(|index| self.swap(index));
            if lift > 0 && index < self.marks.floor {
                self.marks.floor = self.marks.floor.saturating_add(1);
            }
        }
    }

    fn swap(&mut self, index: usize) {
        if let Some([a, b, ..]) = self.entries.get_mut(index..) {
            core::mem::swap(a, b);
        }
    }

    /// Takes an entry out. It comes back empty if it began before an error.
    #[inline(always)]
    pub fn remove(&mut self, lift: usize) -> Entry<V> {
        self.marks.length = self.marks.length.saturating_sub(1);
        let index = self.marks.length.saturating_sub(lift);
        let entry = self.entries.get_mut(index).map(take).unwrap_or_default();
        (index..index + lift).for_each(|index| self.swap(index));
        if index >= self.marks.floor {
            return entry;
        }
        self.marks.floor -= usize::from(!self.is_muted());
        Entry::EMPTY
    }

    #[inline(always)]
    fn below(&mut self, distance: usize) -> Option<&mut Held<V>> {
        Some(&mut self.entries.get_mut(self.marks.length.checked_sub(distance)?)?.held)
    }

    /// Moves an entry to the reserved one that is `distance` beneath it.
    #[inline(always)]
    pub fn store(&mut self, distance: usize, lift: usize) {
        let entry = self.remove(lift);
        let index = self.marks.length.wrapping_sub(distance + lift);
        if let Some(place) = self.entries.get_mut(index) {
            *place = entry;
        }
    }

    /// Hands an entry to the list that is `distance` beneath it.
    #[inline(always)]
    pub fn fold<E>(
        &mut self,
        distance: usize,
        lift: usize,
        new: impl FnOnce() -> V,
        add: impl FnOnce(&mut V, Entry<V>) -> Option<Result<(), E>>,
    ) -> Result<(), (usize, E)> {
        let entry = self.remove(lift);
        let Some(list) = self.below(distance + lift) else { return Ok(()) };
        if let Held::Nothing = list {
            *list = Held::Value(new());
        }
        let (Held::Value(list), start) = (list, entry.start) else { return Ok(()) };
        add(list, entry).unwrap_or(Ok(())).map_err(|error| (start, error))
    }

    /// Replaces a production's `N` entries with the value of its action, if the rule has one.
    /// An error comes with the offset at which the production began.
    #[inline(always)]
    pub fn reduce<const N: usize, E>(
        &mut self,
        has_value: bool,
        action: impl FnOnce([Entry<V>; N]) -> Option<Result<Option<V>, E>>,
    ) -> Result<(), (usize, E)> {
        let base = self.marks.length.wrapping_sub(N);
        let entries = self.entries.get_mut(base..).and_then(<[_]>::first_chunk_mut::<N>);
        let Some(entries) = entries.filter(|_| base >= self.marks.floor) else {
            self.discard(N, has_value);
            return Ok(());
        };
        let start = entries.first().map_or(0, |entry| entry.start);
        let outcome = action(
            entries
                .each_mut()
                .map(|entry| Entry { start: entry.start, held: take(&mut entry.held) }),
        );
        self.marks.length = base + usize::from(has_value);
        match (outcome, entries.first_mut()) {
            (Some(Ok(Some(value))), Some(first)) => {
                core::mem::forget(core::mem::replace(&mut first.held, Held::Value(value)))
            }
            (Some(Err(error)), _) => return Err((start, error)),
            _ => {}
        }
        Ok(())
    }

    #[cold]
    fn discard(&mut self, count: usize, has_value: bool) {
        for _ in 0..count {
            self.remove(0);
        }
        if has_value {
            self.push(0, Held::Nothing);
            self.taint();
        }
    }

    /// Empties the stack, and returns the start rule's value.
    pub(crate) fn finish(&mut self) -> Option<V> {
        let marks = core::mem::replace(&mut self.marks, Marks::NEW);
        let mut entries = self.entries.iter_mut().take(marks.length).map(take);
        let first = entries.next();
        entries.for_each(drop);
        first?.value()
    }
}
