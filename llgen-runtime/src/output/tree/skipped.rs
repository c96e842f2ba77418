//! The white space and the comments around a node or a token.
//!
//! The skipped matches between two tokens are a *gap*. Those that begin on the line of the token
//! before the gap belong to that token, and the rest to the token after it.

use super::Tree;
use super::node::{Leaf, LeafKind, Node};
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::Grammar;
use core::ops::Range;

impl<G: Grammar> Tree<'_, G> {
    /// How many skipped matches start before `offset`.
    pub(super) fn skipped_up_to(&self, offset: usize) -> usize {
        self.skipped.partition_point(|skipped| (skipped.start as usize) < offset)
    }

    fn gap_ending_at(&self, mut offset: usize) -> Range<usize> {
        let end = self.skipped_up_to(offset);
        let mut first = end;
        while first > 0 && self.skipped[first - 1].end as usize == offset {
            first -= 1;
            offset = self.skipped[first].start as usize;
        }
        first..end
    }

    fn gap_starting_at(&self, mut offset: usize) -> Range<usize> {
        let first = self.skipped_up_to(offset);
        let mut end = first;
        while let Some(next) = self.skipped.get(end).filter(|next| next.start as usize == offset) {
            end += 1;
            offset = next.end as usize;
        }
        first..end
    }

    /// The first match in `gap` that does not begin on the line of the token before the gap.
    fn first_on_a_new_line(&self, mut gap: Range<usize>) -> usize {
        let (bytes, end) = (self.input.raw(), gap.end);
        let Some(first) = self.skipped.get(gap.start).filter(|first| first.start > 0) else {
            return gap.start;
        };
        // The token may itself end in a line break.
        let mut checked = first.start as usize - 1;
        let is_on_a_new_line = |&index: &usize| {
            let start = self.skipped[index].start as usize;
            let between = &bytes[core::mem::replace(&mut checked, start)..start];
            between.iter().any(|byte| matches!(byte, b'\n' | b'\r'))
        };
        gap.find(is_on_a_new_line).unwrap_or(end)
    }

    fn leaves_of(&self, gap: Range<usize>) -> impl Iterator<Item = Leaf<'_, G>> {
        gap.map(|index| Leaf::skipped(self, index))
    }

    fn comments_ending_at(&self, offset: usize) -> impl Iterator<Item = Leaf<'_, G>> {
        let gap = self.gap_ending_at(offset);
        let own = self.first_on_a_new_line(gap.clone())..gap.end;
        self.leaves_of(own).filter(|leaf| leaf.is_comment())
    }

    fn comments_starting_at(&self, offset: usize) -> impl Iterator<Item = Leaf<'_, G>> {
        let gap = self.gap_starting_at(offset);
        let own = gap.start..self.first_on_a_new_line(gap);
        self.leaves_of(own).filter(|leaf| leaf.is_comment())
    }
}

impl<'t, G: Grammar> Leaf<'t, G> {
    /// Whether it is skipped text other than white space or a byte-order mark.
    pub fn is_comment(self) -> bool {
        let text = self.text().raw();
        let is_blank = || match str::from_utf8(text) {
            Ok(text) => text.chars().all(|letter| letter.is_whitespace() || letter == '\u{feff}'),
            Err(_) => false,
        };
        self.kind() == LeafKind::Skipped && !is_blank()
    }

    /// The white space and comments between the token before and this one.
    pub fn skipped_before(self) -> impl Iterator<Item = Self> + use<'t, G> {
        self.tree.leaves_of(self.tree.gap_ending_at(self.span().start))
    }

    /// The white space and comments between this token and the next.
    pub fn skipped_after(self) -> impl Iterator<Item = Self> + use<'t, G> {
        self.tree.leaves_of(self.tree.gap_starting_at(self.span().end))
    }

    /// The comments right before it, but for those on the line of the token before.
    pub fn comments_before(self) -> impl Iterator<Item = Self> + use<'t, G> {
        self.tree.comments_ending_at(self.span().start)
    }

    /// The comments right after it that begin on its last line.
    pub fn comments_after(self) -> impl Iterator<Item = Self> + use<'t, G> {
        self.tree.comments_starting_at(self.span().end)
    }
}

impl<'t, G: Grammar> Node<'t, G> {
    /// The comments right before it, but for those on the line of the token before.
    pub fn comments_before(self) -> impl Iterator<Item = Leaf<'t, G>> + use<'t, G> {
        self.tree.comments_ending_at(self.span().start)
    }

    /// The comments right after it that begin on its last line.
    pub fn comments_after(self) -> impl Iterator<Item = Leaf<'t, G>> + use<'t, G> {
        self.tree.comments_starting_at(self.span().end)
    }
}
