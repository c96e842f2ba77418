//! An edit, and the tokens of a source after it.

use crate::lexer::source::{Amendment, Skips, Source};
use crate::tables::token::{END, Lexed};

/// Keep `kept` tokens, remove `removed`, then insert up to the first 0.
#[derive(Clone, Copy, Default)]
pub struct Candidate {
    pub kept: u8,
    pub removed: u8,
    pub inserted: [u16; 3],
    pub is_spelling: bool,
    pub cost: u8,
    /// The index of the token at which it fails, or the horizon.
    pub reach: usize,
    /// How many tokens it has been followed over.
    pub seen: usize,
    /// Equal for edits that leave the parser in the same state.
    pub state: u32,
}

#[derive(Clone)]
pub struct Edited<S> {
    pub source: S,
    pub edit: Candidate,
    /// Where inserted tokens stand.
    pub offset: usize,
    /// Tokens of `source` that a stream is sure to have. Whole input must not decide on more.
    pub left: usize,
}

impl<S: Source> Edited<S> {
    /// Passes the tokens that the edit removes here, if any, and shows each to `drop`.
    pub fn remove<K: Skips>(
        &mut self,
        sink: &mut K,
        drop: impl Fn(&mut K, Lexed, &[u8]),
    ) -> Option<()> {
        while self.edit.kept == 0 && self.edit.removed > 0 {
            let token = self.source.peek(sink)?;
            drop(sink, token, self.source.text());
            self.source.amend(Amendment::Remove);
            (self.edit.removed, self.left) = (self.edit.removed - 1, self.left.saturating_sub(1));
        }
        Some(())
    }
}

impl<S: Source> Source for Edited<S> {
    const IS_EXCERPT: bool = true;

    fn peek(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        self.remove(skips, |_, _, _| {})?;
        match self.edit.inserted {
            [kind, ..] if kind != END && self.edit.kept == 0 => {
                // A layout has to know of the line breaks before the next token.
                if S::RELEXES {
                    self.source.peek(skips);
                }
                Some(Lexed { kind, start: self.offset, end: self.offset })
            }
            _ if self.left == 0 => None,
            _ => self.source.peek(skips),
        }
    }

    fn text(&self) -> &[u8] {
        self.source.text()
    }

    #[inline(always)]
    fn expect(&mut self, fill: impl FnOnce(&mut [u8])) {
        self.source.expect(fill);
    }

    #[inline(always)]
    fn needs_expectation(&mut self) -> bool {
        self.source.needs_expectation()
    }

    fn bump(&mut self) {
        match self.edit.inserted {
            [a, b, c] if a != END && self.edit.kept == 0 => {
                self.source.amend(Amendment::Insert(a));
                self.edit.inserted = [b, c, 0];
            }
            _ => {
                self.edit.kept = self.edit.kept.saturating_sub(1);
                self.left = self.left.saturating_sub(1);
                self.source.bump();
            }
        }
    }
}
