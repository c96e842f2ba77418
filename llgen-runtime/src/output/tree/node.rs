//! Cursors into a tree.

use super::{DROPPED, Entry, HAS_CHILDREN, INDEX, MISSING_TOKEN, NODE, SORT, TOKEN, Tree};
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::Grammar;
use crate::tables::cell::at;
use crate::tables::span::Span;
use crate::tables::token::Lexed;
use alloc::vec::Vec;
use core::hash::{Hash, Hasher};
use core::iter::{from_fn, successors};

/// One use of a rule. Two are equal if they are the same node of the same tree.
pub struct Node<'t, G: Grammar> {
    pub(super) tree: &'t Tree<'t, G>,
    pub(super) index: usize,
}

/// A token, or other text that has no parts. Two are equal if they are the same leaf of the same
/// tree.
pub struct Leaf<'t, G: Grammar> {
    pub(super) tree: &'t Tree<'t, G>,
    /// Among the tree's entries, or among its skipped matches.
    pub(super) index: usize,
    token: Lexed,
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

macro_rules! identified {
    ($($cursor:ident),*) => {$(
        impl<G: Grammar> PartialEq for $cursor<'_, G> {
            fn eq(&self, other: &Self) -> bool { self.identity() == other.identity() }
        }
        impl<G: Grammar> Eq for $cursor<'_, G> {}
        impl<G: Grammar> Hash for $cursor<'_, G> {
            fn hash<H: Hasher>(&self, state: &mut H) { self.identity().hash(state) }
        }
        impl<G: Grammar> From<$cursor<'_, G>> for Span {
            fn from(cursor: $cursor<'_, G>) -> Self { cursor.span() }
        }
    )*};
}
identified!(Node, Leaf, Element);

#[derive(PartialEq, Hash)]
struct Identity {
    tree: *const (),
    index: usize,
    is_skipped: bool,
}

impl<'t, G: Grammar> Element<'t, G> {
    pub(super) fn new(tree: &'t Tree<'t, G>, index: usize) -> Self {
        if tree.entries[index].is_leaf() {
            Self::Leaf(Leaf::new(tree, index))
        } else {
            Self::Node(Node { tree, index })
        }
    }

    fn identity(self) -> Identity {
        match self {
            Self::Node(node) => node.identity(),
            Self::Leaf(leaf) => leaf.identity(),
        }
    }

    /// Where it is in the input.
    pub fn span(self) -> Span {
        match self {
            Self::Node(node) => node.span(),
            Self::Leaf(leaf) => leaf.span(),
        }
    }
}

fn span(start: u32, end: u32) -> Span {
    Span { start: start as usize, end: end as usize }
}

impl<'t, G: Grammar> Node<'t, G> {
    fn identity(self) -> Identity {
        Identity { tree: (&raw const *self.tree).cast(), index: self.index, is_skipped: false }
    }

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

    fn after(self, index: usize) -> Option<usize> {
        self.tree.entries[index].sibling(index)
    }

    pub(super) fn first_child(self) -> Option<usize> {
        (self.entry().kind & HAS_CHILDREN != 0)
            .then(|| self.tree.entries[self.index - 1].next as usize)
    }

    fn child_indices(self) -> impl Iterator<Item = usize> + use<'t, G> {
        successors(self.first_child(), move |&index| self.after(index))
    }

    pub(super) fn element(self, index: usize) -> Element<'t, G> {
        Element::new(self.tree, index)
    }

    /// Its children in order. Skipped text is left out: see [`Leaf::skipped_before`].
    pub fn children(self) -> impl Iterator<Item = Element<'t, G>> + use<'t, G> {
        self.child_indices().map(move |index| self.element(index))
    }

    /// Visits it and all below it, depth first.
    pub fn walk(self) -> impl Iterator<Item = Step<'t, G>> + use<'t, G> {
        let (mut open, mut next) = (Vec::new(), Some(self.index));
        from_fn(move || {
            let Some(index) = next else {
                let node: Self = open.pop()?;
                next = self.after(node.index).filter(|_| !open.is_empty());
                return Some(Step::Exit(node));
            };
            Some(match self.element(index) {
                Element::Leaf(leaf) => {
                    next = self.after(index);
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
    pub(super) fn new(tree: &'t Tree<'t, G>, index: usize) -> Self {
        let entry = tree.entries[index];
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
        Self { tree, index, token, kind }
    }

    pub(super) fn skipped(tree: &'t Tree<'t, G>, index: usize) -> Self {
        let skipped = tree.skipped[index];
        let Span { start, end } = span(skipped.start, skipped.end);
        let token = Lexed { kind: skipped.kind, start, end };
        Self { tree, index, token, kind: LeafKind::Skipped }
    }

    fn identity(self) -> Identity {
        let is_skipped = self.kind == LeafKind::Skipped;
        Identity { tree: (&raw const *self.tree).cast(), index: self.index, is_skipped }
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
}
