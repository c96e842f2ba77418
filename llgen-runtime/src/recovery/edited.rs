//! A possible repair, and the tokens of a source after it.

use crate::lexer::source::{Amendment, Skips, Source};
use crate::tables::outlook::Spacing;
use crate::tables::token::{END, Kind, Lexed};
use core::borrow::BorrowMut;
use core::marker::PhantomData;

/// Keep `kept` tokens, remove `removed`, then insert up to the first `END`.
#[derive(Clone, Copy, Default)]
pub struct Candidate {
    pub kept: u8,
    pub removed: u8,
    pub inserted: [Kind; 3],
    pub is_spelling: bool,
    pub cost: u8,
    /// The index of the token at which it fails, or the horizon.
    pub reach: usize,
    /// How many tokens it has been followed over.
    pub seen: usize,
    /// Equal for edits that leave the parser in the same state.
    pub state: u32,
}

impl Candidate {
    /// It changes nothing, after so many tokens.
    pub fn after(kept: u8) -> Self {
        Self { kept, ..Self::default() }
    }

    /// The index of the first token after it.
    pub fn end(&self) -> usize {
        usize::from(self.kept + self.removed)
    }
}

/// `B` is the source, or a borrow of it.
#[derive(Clone)]
pub struct Edited<S, B = S> {
    source: B,
    /// What is still to do.
    pub edit: Candidate,
    /// Where inserted tokens stand.
    offset: usize,
    /// Tokens of `source` that a stream is sure to have. Whole input must not decide on more.
    pub left: usize,
    kind: PhantomData<S>,
}

impl<S: Source, B: BorrowMut<S>> Edited<S, B> {
    pub fn new(source: B, edit: Candidate, offset: usize, left: usize) -> Self {
        Self { source, edit, offset, left, kind: PhantomData }
    }

    pub fn source(&self) -> &S {
        self.source.borrow()
    }

    fn source_mut(&mut self) -> &mut S {
        self.source.borrow_mut()
    }

    /// Whether the current token is one that the edit keeps before itself, or inserts.
    pub fn is_in_edit(&self) -> bool {
        self.edit.kept > 0 || self.edit.inserted[0] != END
    }

    /// The current token, if the edit inserts it.
    pub fn inserted(&self) -> Option<Kind> {
        Some(self.edit.inserted[0]).filter(|&kind| kind != END && self.edit.kept == 0)
    }

    /// Passes the tokens that the edit removes here, if any, and shows each to `drop`.
    pub fn remove<K: Skips>(&mut self, sink: &mut K, drop: impl Fn(&mut K, Lexed)) -> Option<()> {
        while self.edit.kept == 0 && self.edit.removed > 0 {
            let token = self.source_mut().peek(sink)?;
            drop(sink, token);
            self.source_mut().amend(Amendment::Remove);
            self.edit.removed -= 1;
            self.left = self.left.saturating_sub(1);
        }
        Some(())
    }
}

impl<S: Source, B: BorrowMut<S>> Source for Edited<S, B> {
    type Fork = Edited<S::Fork>;

    const IS_WHOLE: bool = false;
    const IS_EXCERPT: bool = true;

    fn fork(&self) -> Self::Fork {
        Edited::new(self.source().fork(), self.edit, self.offset, self.left)
    }

    fn peek(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        self.remove(skips, |_, _| {})?;
        let Some(kind) = self.inserted() else {
            return if self.left == 0 { None } else { self.source_mut().peek(skips) };
        };
        // A layout has to know of the line breaks before the next token.
        if self.source().follows_parser() {
            self.source_mut().peek(skips);
        }
        Some(Lexed { kind, start: self.offset, end: self.offset })
    }

    fn text(&self) -> &[u8] {
        self.source().text()
    }

    fn spacing(&self) -> Spacing {
        match self.inserted() {
            Some(_) => self.source().spacing_of_insertion(),
            None => self.source().spacing(),
        }
    }

    /// Where `left` began as `usize::MAX`, it is no limit.
    fn can_wait(&self) -> bool {
        self.left > usize::MAX / 2 && self.source().can_wait()
    }

    #[inline(always)]
    fn expect(&mut self, fill: impl FnOnce(&mut [u8])) {
        self.source_mut().expect(fill);
    }

    #[inline(always)]
    fn start_in(&mut self, start: u8) {
        self.source_mut().start_in(start);
    }

    #[inline(always)]
    fn needs_expectation(&self) -> bool {
        self.source().needs_expectation()
    }

    fn bump(&mut self) {
        if let Some(kind) = self.inserted() {
            let [_, second, third] = self.edit.inserted;
            self.edit.inserted = [second, third, END];
            self.source_mut().amend(Amendment::Insert(kind));
        } else {
            self.edit.kept = self.edit.kept.saturating_sub(1);
            self.left = self.left.saturating_sub(1);
            self.source_mut().bump();
        }
    }
}
