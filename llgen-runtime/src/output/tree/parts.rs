//! What generated views are made of: the parts of a node or a group, found on demand.
//!
//! They follow the same steps as the typed tree, so the two agree on each round and branch.
#![allow(missing_docs)]

use super::fields::{Child, first_placed, next_placed};
use super::node::{Element, Leaf, LeafKind, Node};
use crate::grammar::traits::Grammar;
use crate::tables::places::{MARKER, NONE, Step};
use crate::tables::span::Span;
use core::{fmt, iter::from_fn};

/// How the children of each production go to its fields.
pub struct Steps {
    pub steps: &'static [Step],
    /// By production: its first step; or `NONE` if it is a plain sequence, whose fields are
    /// numbered by their places.
    pub starts: &'static [u32],
}

/// A point in a node's steps, from which the rest of the node or of one group can be read.
pub struct Parts<'t, G: Grammar> {
    node: Node<'t, G>,
    table: &'static Steps,
    step: u32,
    variant: u32,
    child: Option<Child>,
}

impl<G: Grammar> Clone for Parts<'_, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Grammar> Copy for Parts<'_, G> {}

impl<G: Grammar> fmt::Debug for Parts<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.span().range())
    }
}

impl<'t, G: Grammar> Parts<'t, G> {
    pub fn new(node: Node<'t, G>, table: &'static Steps) -> Self {
        let step = node.production_index().map_or(NONE, |production| table.starts[production]);
        Self { node, table, step, variant: 0, child: first_placed(node) }
    }

    fn pass_child(&mut self) {
        self.child = self.child.and_then(|child| next_placed(&self.node.tree.entries, child));
    }

    /// Passes one child or one whole group. Gives its field, and the point where it begins.
    fn pass_part(&mut self) -> Option<(u32, Self)> {
        if self.step == NONE {
            let part = (self.child?.place as u32, *self);
            self.pass_child();
            return Some(part);
        }
        loop {
            let step = self.table.steps[self.step as usize];
            if matches!(step, Step::Close | Step::Done) {
                return None;
            }
            self.step += 1;
            match step {
                Step::Read(field) => {
                    let part = *self;
                    self.pass_child();
                    return Some((field, part));
                }
                Step::Open(field, variant) => {
                    let part = Self { variant, ..*self };
                    while self.pass_part().is_some() {}
                    self.step += 1;
                    return Some((field, part));
                }
                Step::Unless(first, end, _)
                    if self.child.is_some_and(|child| child.is_within(first, end)) => {}
                Step::Unless(.., target) | Step::Jump(target) => self.step = target,
                Step::Close | Step::Done => {}
            }
        }
    }

    fn first_element(self) -> Option<Element<'t, G>> {
        Some(self.node.element(self.child?.index))
    }

    fn first_leaf(self) -> Option<Leaf<'t, G>> {
        match self.first_element()? {
            Element::Leaf(leaf) if leaf.kind() == LeafKind::Matched => Some(leaf),
            _ => None,
        }
    }

    pub fn groups(mut self, field: u32) -> impl Iterator<Item = Self> + use<'t, G> {
        from_fn(move || self.pass_part()).filter(move |part| part.0 == field).map(|part| part.1)
    }

    pub fn nodes(self, field: u32) -> impl Iterator<Item = Node<'t, G>> + use<'t, G> {
        self.groups(field).filter_map(|part| match part.first_element()? {
            Element::Node(node) => Some(node),
            Element::Leaf(_) => None,
        })
    }

    /// The tokens in `field`, or the first token of each of its groups.
    pub fn leaves(self, field: u32) -> impl Iterator<Item = Leaf<'t, G>> + use<'t, G> {
        self.groups(field).filter_map(Self::first_leaf)
    }

    pub fn group(self, field: u32) -> Option<Self> {
        self.groups(field).next()
    }

    pub fn node(self, field: u32) -> Option<Node<'t, G>> {
        self.nodes(field).next()
    }

    pub fn leaf(self, field: u32) -> Option<Leaf<'t, G>> {
        self.leaves(field).next()
    }

    /// The branch of a choice. There is none if its only token is missing.
    pub fn variant(self) -> Option<u32> {
        let is_token = matches!(self.table.steps[self.step as usize], Step::Read(MARKER));
        (!is_token || self.first_leaf().is_some()).then_some(self.variant)
    }

    /// From a group's first child to its last.
    pub fn span(self) -> Span {
        let entries = &self.node.tree.entries;
        let mut after = self;
        while after.pass_part().is_some() {}
        let children = core::iter::successors(self.child, |&child| next_placed(entries, child));
        let start = self.first_element().map_or(self.node.span().end, |first| first.span().start);
        let last = children.take_while(|&child| Some(child) != after.child).last();
        Span { start, end: last.map_or(start, |last| entries[last.index].end as usize) }
    }
}

/// The node of an alternative whose one symbol is `inner`.
pub fn above<G: Grammar>(inner: Node<'_, G>) -> Node<'_, G> {
    inner.parent().unwrap_or(inner)
}

/// The methods that the view of every alternative has.
#[doc(hidden)]
#[macro_export]
macro_rules! __view_of {
    ($view:ident, $production:ident) => {
        impl<'t> $view<'t> {
            /// The view of `node`, if it is of this kind.
            pub fn cast(node: super::Node<'t>) -> ::core::option::Option<Self> {
                (node.production()? == super::Production::$production).then_some(Self(node))
            }
            /// The node itself.
            pub fn node(self) -> super::Node<'t> {
                self.0
            }
        }
    };
}
