//! Moving up and sideways in a tree, and finding what is at an offset.
//!
//! In post-order no entry ends before an earlier one does, so a binary search finds an offset.

use super::large::LARGE;
use super::node::{Element, Leaf, LeafKind, Node};
use super::{HAS_CHILDREN, Tree};
use crate::grammar::traits::Grammar;
use crate::tables::span::Span;
use core::iter::successors;

impl<G: Grammar> Tree<'_, G> {
    /// The leaf that has the byte at `offset`, which may be skipped text. There is none at the end
    /// of the input.
    pub fn leaf_at(&self, offset: usize) -> Option<Leaf<'_, G>> {
        let skipped = self.skipped.partition_point(|skipped| skipped.end as usize <= offset);
        let candidates =
            [self.skipped_leaf(skipped), self.token_from(self.first_ending_after(offset))];
        candidates.into_iter().flatten().find(|leaf| leaf.span().range().contains(&offset))
    }

    /// The innermost node that has all of `span`, or else the root. An empty span stands for the
    /// byte after it.
    pub fn node_covering(&self, span: impl Into<Span>) -> Node<'_, G> {
        let Span { start, end } = span.into();
        let last_byte = end.saturating_sub(1).max(start);
        let lowest = Some(self.first_ending_after(last_byte)).filter(|&at| at < self.entries.len());
        let covers = |&index: &usize| {
            let entry = self.entries[index];
            !entry.is_leaf() && entry.start as usize <= start
        };
        let found = successors(lowest, |&index| self.parent_of(index)).find(covers);
        found.map_or(self.root(), |index| Node { tree: self, index })
    }

    /// The innermost node of `rule` at `span`. Generated typed nodes find theirs with this.
    #[doc(hidden)]
    pub fn node_of(&self, rule: G::Rule, span: impl Into<Span>) -> Option<Node<'_, G>> {
        let span = span.into();
        let first = self.entries.partition_point(|entry| (entry.end as usize) < span.end).max(1);
        let ending_there = (first..self.entries.len())
            .map(|index| Element::new(self, index))
            .take_while(|element| span.start == span.end && element.span().end == span.end);
        let empty = ending_there.filter_map(|element| match element {
            Element::Node(node) if node.span() == span => Some(node),
            _ => None,
        });
        empty.chain(self.node_covering(span).ancestors()).find(|node| node.rule() == rule)
    }

    fn first_ending_after(&self, offset: usize) -> usize {
        self.entries.partition_point(|entry| entry.end as usize <= offset)
    }

    fn skipped_leaf(&self, index: usize) -> Option<Leaf<'_, G>> {
        (index < self.skipped.len()).then(|| Leaf::skipped(self, index))
    }

    /// The first token among the entries from `index` on.
    fn token_from(&self, index: usize) -> Option<Leaf<'_, G>> {
        let offset = self.entries.get(index..)?.iter().position(|entry| entry.is_leaf())?;
        Some(Leaf::new(self, index + offset))
    }

    /// The last token among the entries before `index`.
    fn token_before(&self, index: usize) -> Option<Leaf<'_, G>> {
        let found = self.entries[..index].iter().rposition(|entry| entry.is_leaf())?;
        Some(Leaf::new(self, found))
    }

    fn parent_of(&self, index: usize) -> Option<usize> {
        let mut last = index;
        while let Some(next) = self.entries[last].sibling(last) {
            if next - index >= LARGE {
                return Some(self.large.around(index));
            }
            last = next;
        }
        Some(last + 1).filter(|&parent| parent < self.entries.len())
    }

    /// The first entry below the one at `index`, or that one if it has no children.
    fn first_entry_of(&self, index: usize) -> usize {
        let mut first = index;
        while self.entries[first].kind & HAS_CHILDREN != 0 {
            first = self.entries[first - 1].next as usize;
            if index - first >= LARGE {
                return self.large.first_entry(index);
            }
        }
        first
    }

    fn sibling_after(&self, index: usize) -> Option<Element<'_, G>> {
        Some(Element::new(self, self.entries[index].sibling(index)?))
    }

    fn sibling_before(&self, index: usize) -> Option<Element<'_, G>> {
        // Before a first child stands an entry that leads to one of that child's ancestors.
        let before = self.first_entry_of(index) - 1;
        let is_sibling = before > 0 && self.entries[before].next as usize == index;
        is_sibling.then(|| Element::new(self, before))
    }
}

impl<'t, G: Grammar> Node<'t, G> {
    /// The node that holds it.
    pub fn parent(self) -> Option<Self> {
        Some(Node { index: self.tree.parent_of(self.index)?, ..self })
    }

    /// This node, its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + use<'t, G> {
        successors(Some(self), |node| node.parent())
    }

    /// The child of its parent that comes after it.
    pub fn next_sibling(self) -> Option<Element<'t, G>> {
        self.tree.sibling_after(self.index)
    }

    /// The child of its parent that comes before it.
    pub fn previous_sibling(self) -> Option<Element<'t, G>> {
        self.tree.sibling_before(self.index)
    }

    /// The first leaf below it. That is never skipped text.
    pub fn first_leaf(self) -> Option<Leaf<'t, G>> {
        let mut below = self.tree.first_entry_of(self.index)..self.index;
        Some(Leaf::new(self.tree, below.find(|&index| self.tree.entries[index].is_leaf())?))
    }

    /// The last leaf below it. That is never skipped text.
    pub fn last_leaf(self) -> Option<Leaf<'t, G>> {
        let mut below = self.tree.first_entry_of(self.index)..self.index;
        Some(Leaf::new(self.tree, below.rfind(|&index| self.tree.entries[index].is_leaf())?))
    }
}

impl<'t, G: Grammar> Leaf<'t, G> {
    /// Its entry. Skipped text has none.
    fn entry_index(self) -> Option<usize> {
        (self.kind() != LeafKind::Skipped).then_some(self.index)
    }

    /// The node that holds it. For skipped text, that is the innermost node around it, or else
    /// the root.
    pub fn parent(self) -> Node<'t, G> {
        match self.entry_index().and_then(|index| self.tree.parent_of(index)) {
            Some(index) => Node { tree: self.tree, index },
            None => self.tree.node_covering(self.span()),
        }
    }

    /// Its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'t, G>> + use<'t, G> {
        self.parent().ancestors()
    }

    /// The child of its parent that comes after it. Skipped text is no child, and has no siblings.
    pub fn next_sibling(self) -> Option<Element<'t, G>> {
        self.tree.sibling_after(self.entry_index()?)
    }

    /// The child of its parent that comes before it.
    pub fn previous_sibling(self) -> Option<Element<'t, G>> {
        self.tree.sibling_before(self.entry_index()?)
    }

    /// How many entries and how many skipped matches come before it.
    fn counts_before(self) -> (usize, usize) {
        let (tree, start) = (self.tree, self.span().start);
        match self.entry_index() {
            Some(index) => (index, tree.skipped_up_to(start)),
            None => (tree.first_ending_after(start), self.index),
        }
    }

    /// The leaf after it in [`Tree::leaves`], which may be skipped text.
    pub fn next_leaf(self) -> Option<Self> {
        let (entries, skipped) = self.counts_before();
        let is_skipped = self.kind() == LeafKind::Skipped;
        let token = self.tree.token_from(entries + usize::from(!is_skipped));
        let skipped = self.tree.skipped_leaf(skipped + usize::from(is_skipped));
        match token.zip(skipped) {
            Some((token, skipped)) if token.span().start <= skipped.span().start => Some(token),
            _ => skipped.or(token),
        }
    }

    /// The leaf before it in [`Tree::leaves`], which may be skipped text.
    pub fn previous_leaf(self) -> Option<Self> {
        let (entries, skipped) = self.counts_before();
        let token = self.tree.token_before(entries);
        let skipped = skipped.checked_sub(1).and_then(|index| self.tree.skipped_leaf(index));
        match token.zip(skipped) {
            Some((token, skipped)) if token.span().start > skipped.span().start => Some(token),
            _ => skipped.or(token),
        }
    }
}

impl<'t, G: Grammar> Element<'t, G> {
    /// The node that holds it.
    pub fn parent(self) -> Option<Node<'t, G>> {
        match self {
            Self::Node(node) => node.parent(),
            Self::Leaf(leaf) => Some(leaf.parent()),
        }
    }

    /// The child of its parent that comes after it.
    pub fn next_sibling(self) -> Option<Self> {
        match self {
            Self::Node(node) => node.next_sibling(),
            Self::Leaf(leaf) => leaf.next_sibling(),
        }
    }

    /// The child of its parent that comes before it.
    pub fn previous_sibling(self) -> Option<Self> {
        match self {
            Self::Node(node) => node.previous_sibling(),
            Self::Leaf(leaf) => leaf.previous_sibling(),
        }
    }
}
