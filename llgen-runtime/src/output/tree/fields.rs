//! Finds a node's fields by the places that the parser has given its children.
#![allow(missing_docs)]

use super::node::{Element, Leaf, LeafKind, Node};
use super::{DROPPED, Entry, SORT};
use crate::grammar::traits::Grammar;
use crate::tables::places::{NONE, Step};
use alloc::vec::Vec;

/// The first child from `child` on that recovery has not dropped.
#[inline]
pub(super) fn kept(entries: &[Entry], mut child: Option<usize>) -> Option<usize> {
    while let Some(index) = child
        && entries[index].kind & SORT == DROPPED
    {
        child = entries[index].sibling(index);
    }
    child
}

/// A child that recovery has not dropped.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Child {
    pub index: usize,
    pub place: usize,
}

impl Child {
    #[inline]
    fn new(entries: &[Entry], child: Option<usize>, implied_place: usize) -> Option<Self> {
        let index = kept(entries, child)?;
        Some(Self { index, place: entries[index].place().unwrap_or(implied_place) })
    }

    #[inline]
    pub fn is_within(self, first: u16, end: u16) -> bool {
        (usize::from(first)..usize::from(end)).contains(&self.place)
    }
}

#[inline]
pub(super) fn first_placed<G: Grammar>(node: Node<'_, G>) -> Option<Child> {
    Child::new(&node.tree.entries, node.first_child(), 0)
}

#[inline]
pub(super) fn next_placed(entries: &[Entry], child: Child) -> Option<Child> {
    Child::new(entries, entries[child.index].sibling(child.index), child.place + 1)
}

fn placed<G: Grammar>(node: Node<'_, G>) -> impl Iterator<Item = Child> {
    core::iter::successors(first_placed(node), move |&child| next_placed(&node.tree.entries, child))
}

/// For tests: the place of each child that recovery has not dropped.
pub fn child_places<G: Grammar>(node: Node<'_, G>) -> impl Iterator<Item = usize> {
    placed(node).map(|child| child.place)
}

fn children_at<'t, G: Grammar>(
    node: Node<'t, G>,
    places: &'static [u16],
) -> impl Iterator<Item = Element<'t, G>> + use<'t, G> {
    let wanted = placed(node).filter(|child| places.contains(&(child.place as u16)));
    wanted.map(move |child| node.element(child.index))
}

/// For views: the rules at `places` that are not missing.
pub fn nodes_at<'t, G: Grammar>(
    node: Node<'t, G>,
    places: &'static [u16],
) -> impl Iterator<Item = Node<'t, G>> + use<'t, G> {
    children_at(node, places).filter_map(|child| match child {
        Element::Node(node) if node.production_index().is_some() => Some(node),
        _ => None,
    })
}

/// For views: the tokens at `places` that are not missing.
pub fn leaves_at<'t, G: Grammar>(
    node: Node<'t, G>,
    places: &'static [u16],
) -> impl Iterator<Item = Leaf<'t, G>> + use<'t, G> {
    children_at(node, places).filter_map(|child| match child {
        Element::Leaf(leaf) if leaf.kind() == LeafKind::Matched => Some(leaf),
        _ => None,
    })
}

/// A child or a group, and its field.
#[derive(Clone, Copy)]
pub struct Part {
    pub(super) field: u32,
    /// A child's entry, or a group's variant.
    pub(super) value: u32,
    /// The index of the next part that is not inside it. While a group is open: the group around it.
    pub(super) end: u32,
}

/// Adds the parts of `node` to `parts`, by the `steps` from `step` on.
#[inline]
pub(super) fn sort_into_fields<G: Grammar>(
    node: Node<'_, G>,
    steps: &[Step],
    mut step: usize,
    parts: &mut Vec<Part>,
) {
    let mut next = first_placed(node);
    let mut group = NONE;
    loop {
        let count = parts.len() as u32;
        step += 1;
        match steps[step - 1] {
            Step::Read(field) => {
                debug_assert!(next.is_some(), "a node has a child for each symbol on its way");
                if let Some(child) = next.filter(|_| field != NONE) {
                    parts.push(Part { field, value: child.index as u32, end: count + 1 });
                }
                next = next.and_then(|child| next_placed(&node.tree.entries, child));
            }
            Step::Unless(first, end, _)
                if next.is_some_and(|child| child.is_within(first, end)) => {}
            Step::Unless(.., target) | Step::Jump(target) => step = target as usize,
            Step::Open(field, variant) => {
                parts.push(Part { field, value: variant, end: group });
                group = count;
            }
            Step::Close => group = core::mem::replace(&mut parts[group as usize].end, count),
            Step::Done => {
                return debug_assert!(next.is_none(), "each child has a place in its production");
            }
        }
    }
}
