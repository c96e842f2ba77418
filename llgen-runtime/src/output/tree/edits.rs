//! Changes to a text, collected by node and made all at once.

use crate::grammar::text::Text;
use crate::tables::span::Span;
use alloc::string::String;
use alloc::vec::Vec;
use core::{fmt, ops::Range};

/// Replacements, insertions and removals, from [`Tree::edits`](super::Tree::edits).
///
/// A target is a node, a leaf or a span, and always refers to the text as it was parsed. So the
/// order of the calls matters only among insertions on the same side of one offset.
#[derive(Debug)]
pub struct Edits<'t, T: Text + ?Sized> {
    text: &'t T,
    edits: Vec<Edit>,
    /// The new text of all edits.
    inserted: Vec<u8>,
}

#[derive(Clone, Debug)]
struct Edit {
    span: Span,
    side: Side,
    inserted: Range<usize>,
}

/// Where an edit is to its target. This orders the edits at one offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    After,
    Instead,
    Before,
}

/// Why [`Edits`] cannot be applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// Two edits change the same text, or the second inserts into what the first replaces.
    Overlap(Span, Span),
    /// This span is not in the text, or splits a character.
    OutOfBounds(Span),
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overlap(first, second) => write!(
                f,
                "the edits of bytes {:?} and {:?} overlap; apply one, and parse again for the other",
                first.range(),
                second.range()
            ),
            Self::OutOfBounds(span) => write!(
                f,
                "bytes {:?} are not whole characters of the text; take targets from its own tree",
                span.range()
            ),
        }
    }
}

impl core::error::Error for EditError {}

impl<'t, T: Text + ?Sized> Edits<'t, T> {
    /// No edits yet to `text`.
    pub fn new(text: &'t T) -> Self {
        Self { text, edits: Vec::new(), inserted: Vec::new() }
    }

    fn add(&mut self, span: Span, side: Side, text: &[u8]) -> &mut Self {
        let start = self.inserted.len();
        self.inserted.extend_from_slice(text);
        self.edits.push(Edit { span, side, inserted: start..self.inserted.len() });
        self
    }

    /// Puts `text` in place of `target`.
    pub fn replace(&mut self, target: impl Into<Span>, text: impl AsRef<T>) -> &mut Self {
        self.add(target.into(), Side::Instead, text.as_ref().raw())
    }

    /// Takes out `target`. The skipped text around it stays.
    pub fn remove(&mut self, target: impl Into<Span>) -> &mut Self {
        self.add(target.into(), Side::Instead, &[])
    }

    /// Puts `text` right before `target`.
    pub fn insert_before(&mut self, target: impl Into<Span>, text: impl AsRef<T>) -> &mut Self {
        let Span { start, .. } = target.into();
        self.add(Span { start, end: start }, Side::Before, text.as_ref().raw())
    }

    /// Puts `text` right after `target`.
    pub fn insert_after(&mut self, target: impl Into<Span>, text: impl AsRef<T>) -> &mut Self {
        let Span { end, .. } = target.into();
        self.add(Span { start: end, end }, Side::After, text.as_ref().raw())
    }

    fn to_bytes(&self, is_in_text: impl Fn(Span) -> bool) -> Result<Vec<u8>, EditError> {
        let mut edits: Vec<_> = self.edits.iter().collect();
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end, edit.side));
        let old = self.text.raw();
        let mut new = Vec::with_capacity(old.len() + self.inserted.len());
        let mut previous = Span::default();
        for edit in edits {
            if !is_in_text(edit.span) {
                return Err(EditError::OutOfBounds(edit.span));
            }
            if edit.span.start < previous.end {
                return Err(EditError::Overlap(previous, edit.span));
            }
            new.extend_from_slice(&old[previous.end..edit.span.start]);
            new.extend_from_slice(&self.inserted[edit.inserted.clone()]);
            previous = edit.span;
        }
        new.extend_from_slice(&old[previous.end..]);
        Ok(new)
    }
}

impl Edits<'_, str> {
    /// The text with all edits made, and every other byte as it was.
    ///
    /// # Errors
    /// The first edits that overlap, or the first span that is not of this text.
    pub fn apply(&self) -> Result<String, EditError> {
        let bytes = self.to_bytes(|span| self.text.get(span.range()).is_some())?;
        Ok(String::from_utf8(bytes).expect("each piece is whole characters"))
    }
}

impl Edits<'_, [u8]> {
    /// The bytes with all edits made, and every other one as it was.
    ///
    /// # Errors
    /// The first edits that overlap, or the first span that is not of these bytes.
    pub fn apply(&self) -> Result<Vec<u8>, EditError> {
        self.to_bytes(|span| self.text.get(span.range()).is_some())
    }
}
