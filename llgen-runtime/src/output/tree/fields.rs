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

/// The index and the place of each child of `node` that recovery has not dropped.
#[inline]
fn placed<G: Grammar>(node: Node<'_, G>) -> impl Iterator<Item = (usize, usize)> {
    let entries = &node.tree.entries;
    let at = |child: Option<usize>, implied: usize| {
        kept(entries, child).map(|index| (index, entries[index].place().unwrap_or(implied)))
    };
    core::iter::successors(at(node.first_child(), 0), move |&(index, place)| {
        at(entries[index].sibling(index), place + 1)
    })
}

/// For tests: the place of each child that recovery has not dropped.
pub fn child_places<G: Grammar>(node: Node<'_, G>) -> impl Iterator<Item = usize> {
    placed(node).map(|(_, place)| place)
}

fn children_at<'t, G: Grammar>(
    node: Node<'t, G>,
    places: &'static [u16],
) -> impl Iterator<Item = Element<'t, G>> + use<'t, G> {
    let wanted = placed(node).filter(|&(_, place)| places.contains(&(place as u16)));
    wanted.map(move |(index, _)| node.element(index))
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
    let mut children = placed(node);
    let mut next = children.next();
    let mut group = NONE;
    loop {
        let count = parts.len() as u32;
        step += 1;
        match steps[step - 1] {
            Step::Read(field) => {
                debug_assert!(next.is_some(), "a node has a child for each symbol on its way");
                if let Some((child, _)) = next.filter(|_| field != NONE) {
                    parts.push(Part { field, value: child as u32, end: count + 1 });
                }
                next = children.next();
            }
            Step::Unless(first, end, _)
                if next.is_some_and(|(_, place)| (first..end).contains(&(place as u16))) => {}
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
