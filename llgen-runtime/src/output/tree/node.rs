//! Cursors into a tree.

use super::{DROPPED, Entry, HAS_CHILDREN, INDEX, MISSING_TOKEN, NODE, SORT, Skipped, TOKEN, Tree};
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::Grammar;
use crate::tables::cell::at;
use crate::tables::span::Span;
use crate::tables::token::Lexed;
use alloc::vec::Vec;
use core::iter::{from_fn, successors};

/// One use of a rule.
pub struct Node<'t, G: Grammar> {
    pub(super) tree: &'t Tree<'t, G>,
    pub(super) index: usize,
}

/// A token, or other text that has no parts.
pub struct Leaf<'t, G: Grammar> {
    pub(super) tree: &'t Tree<'t, G>,
    pub(super) token: Lexed,
    kind: LeafKind,
}

/// How a leaf came to be in the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LeafKind {
    /// The grammar matched it.
    Matched,
    /// A `[skip]` pattern matched it.
    Skipped,
    /// Recovery threw it away.
    Dropped,
    /// Recovery went on as if it were there. It has no text.
    Missing,
}

/// A child of a node.
#[derive(Debug)]
pub enum Element<'t, G: Grammar> {
    /// A rule.
    Node(Node<'t, G>),
    /// A token.
    Leaf(Leaf<'t, G>),
}

/// One step of [`Node::walk`].
#[derive(Debug)]
pub enum Step<'t, G: Grammar> {
    /// Before a node's children.
    Enter(Node<'t, G>),
    /// A token.
    Leaf(Leaf<'t, G>),
    /// After a node's children.
    Exit(Node<'t, G>),
}

macro_rules! copy {
    ($($cursor:ident),*) => {$(
        impl<G: Grammar> Clone for $cursor<'_, G> {
            fn clone(&self) -> Self { *self }
        }
        impl<G: Grammar> Copy for $cursor<'_, G> {}
    )*};
}
copy!(Node, Leaf, Element, Step);

fn span(start: u32, end: u32) -> Span {
    Span { start: start as usize, end: end as usize }
}

impl<'t, G: Grammar> Node<'t, G> {
    pub(super) fn entry(self) -> Entry {
        self.tree.entries[self.index]
    }

    pub(super) fn production_index(self) -> Option<usize> {
        let kind = self.entry().kind;
        (kind & SORT == NODE).then_some((kind & INDEX) as usize)
    }

    pub(super) fn rule_index(self) -> usize {
        let owner = |production| at(self.tree.grammar.names().owners, production);
        self.production_index().map_or((self.entry().kind & INDEX) as usize, owner)
    }

    /// The rule.
    pub fn rule(self) -> G::Rule {
        G::rule(self.rule_index())
    }

    /// The alternative that was parsed; `None` if recovery found the rule missing.
    pub fn production(self) -> Option<G::Production> {
        self.production_index().map(G::production)
    }

    /// From its first token to its last, without the skipped text around them.
    pub fn span(self) -> Span {
        span(self.entry().start, self.entry().end)
    }

    /// The input at [`span`](Self::span).
    pub fn text(self) -> &'t G::Text {
        self.tree.input.part(self.span())
    }

    fn next_sibling(self, index: usize) -> Option<usize> {
        self.tree.entries[index].sibling(index)
    }

    pub(super) fn first_child(self) -> Option<usize> {
        (self.entry().kind & HAS_CHILDREN != 0)
            .then(|| self.tree.entries[self.index - 1].next as usize)
    }

    fn child_indices(self) -> impl Iterator<Item = usize> + use<'t, G> {
        successors(self.first_child(), move |&index| self.next_sibling(index))
    }

    pub(super) fn element(self, index: usize) -> Element<'t, G> {
        match self.tree.entries[index] {
            entry if entry.kind & SORT < NODE => Element::Leaf(Leaf::new(self.tree, entry)),
            _ => Element::Node(Node { index, ..self }),
        }
    }

    /// Its children in order. Skipped text is left out: see [`Leaf::skipped_before`].
    pub fn children(self) -> impl Iterator<Item = Element<'t, G>> + use<'t, G> {
        self.child_indices().map(move |index| self.element(index))
    }

    /// The node that holds it. This takes time in proportion to its later siblings.
    pub fn parent(self) -> Option<Self> {
        let index = successors(Some(self.index), |&index| self.next_sibling(index)).last()? + 1;
        (index < self.tree.entries.len()).then_some(Node { index, ..self })
    }

    /// Visits it and all below it, depth first.
    pub fn walk(self) -> impl Iterator<Item = Step<'t, G>> + use<'t, G> {
        let (mut open, mut next) = (Vec::new(), Some(self.index));
        from_fn(move || {
            let Some(index) = next else {
                let node: Self = open.pop()?;
                next = self.next_sibling(node.index).filter(|_| !open.is_empty());
                return Some(Step::Exit(node));
            };
            Some(match self.element(index) {
                Element::Leaf(leaf) => {
                    next = self.next_sibling(index);
                    Step::Leaf(leaf)
                }
                Element::Node(node) => {
                    open.push(node);
                    next = node.first_child();
                    Step::Enter(node)
                }
            })
        })
    }
}

impl<'t, G: Grammar> Leaf<'t, G> {
    pub(super) fn new(tree: &'t Tree<'t, G>, entry: Entry) -> Self {
        let kind = match entry.kind & SORT {
            TOKEN => LeafKind::Matched,
            DROPPED => LeafKind::Dropped,
            tag => {
                debug_assert_eq!(tag, MISSING_TOKEN);
                LeafKind::Missing
            }
        };
        let token =
            Lexed { kind: entry.kind as u16, start: entry.start as usize, end: entry.end as usize };
        Self { tree, token, kind }
    }

    pub(super) fn skipped(tree: &'t Tree<'t, G>, skipped: Skipped) -> Self {
        let Span { start, end } = span(skipped.start, skipped.end);
        Self { tree, token: Lexed { kind: skipped.kind, start, end }, kind: LeafKind::Skipped }
    }

    /// How it came to be in the tree.
    pub fn kind(self) -> LeafKind {
        self.kind
    }

    /// Its token; `None` for dropped text that is no token, and for a byte-order mark.
    pub fn token(self) -> Option<G::Token> {
        (!self.token.is_junk()).then(|| G::token(self.token.kind))
    }

    /// Where it is in the input.
    pub fn span(self) -> Span {
        self.token.span()
    }

    /// The input at [`span`](Self::span).
    pub fn text(self) -> &'t G::Text {
        self.tree.input.part(self.span())
    }

    /// The white space and comments between the token before and this one.
    pub fn skipped_before(self) -> impl Iterator<Item = Self> + use<'t, G> {
        let all = self.tree.skipped.as_slice();
        let before =
            &all[..all.partition_point(|skipped| (skipped.start as usize) < self.token.start)];
        let mut start = self.token.start as u32;
        let touching = before
            .iter()
            .rev()
            .take_while(|skipped| core::mem::replace(&mut start, skipped.start) == skipped.end);
        before[before.len() - touching.count()..]
            .iter()
            .map(move |skipped| Self::skipped(self.tree, *skipped))
    }
}
