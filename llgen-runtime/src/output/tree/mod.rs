//! Lossless syntax trees.
//!
//! A tree keeps every byte of its input, whether that was matched, skipped or dropped. It is one
//! flat list, so building, walking, printing and dropping it never recurse.

pub(crate) mod build;
pub(crate) mod labels;
mod node;
mod print;
pub(crate) mod shape;
pub(crate) mod typed;

pub use node::{Element, Leaf, LeafKind, Node, Step};

use crate::diagnostic::error::Error;
use crate::grammar::traits::Grammar;
use alloc::vec::Vec;

/// A node or a token. Entries are in post-order, so a node's last child is right before it. The first
/// entry is no part of the tree.
#[derive(Clone, Copy)]
struct Entry {
    /// A tag in the high bits; a production, a rule or a token in the rest.
    kind: u32,
    start: u32,
    end: u32,
    /// The next sibling; for the last one, the first.
    next: u32,
}

impl Entry {
    /// The next sibling of this entry, which is at `index`.
    #[inline]
    fn sibling(self, index: usize) -> Option<usize> {
        Some(self.next as usize).filter(|&next| next > index)
    }
}

const _: () = assert!(size_of::<Entry>() == 16);

const INDEX: u32 = (1 << 24) - 1;
const TOKEN: u32 = 0;
const DROPPED: u32 = 1 << 24;
const MISSING_TOKEN: u32 = 2 << 24;
const NODE: u32 = 3 << 24;
const MISSING_RULE: u32 = 4 << 24;
const TAG: u32 = 7 << 24;
const HAS_CHILDREN: u32 = 1 << 27;

/// A match of a `[skip]` pattern.
#[derive(Clone, Copy)]
struct Skipped {
    kind: u16,
    start: u32,
    end: u32,
}

/// The tree of one input, and its errors. `Display` prints it as an outline.
pub struct Tree<'i, G: Grammar> {
    grammar: G,
    input: &'i G::Text,
    entries: Vec<Entry>,
    skipped: Vec<Skipped>,
    errors: Vec<Error<G>>,
}

impl<G: Grammar> Tree<'_, G> {
    /// The start rule's node.
    pub fn root(&self) -> Node<'_, G> {
        Node { tree: self, index: self.entries.len() - 1 }
    }

    /// The syntax errors, in order.
    pub fn errors(&self) -> &[Error<G>] {
        &self.errors
    }

    /// The productions in pre-order.
    pub fn left_parse(&self) -> impl Iterator<Item = G::Production> {
        self.root().walk().filter_map(|step| match step {
            Step::Enter(node) => node.production(),
            _ => None,
        })
    }

    /// Every leaf in order, skipped text too. Their texts add up to the input.
    pub fn leaves(&self) -> impl Iterator<Item = Leaf<'_, G>> {
        let mut skipped = self.skipped.iter().peekable();
        let mut tokens = self.entries.iter().filter(|entry| entry.kind & TAG < NODE).peekable();
        core::iter::from_fn(move || {
            let next_token = tokens.peek().map_or(u32::MAX, |entry| entry.start);
            match skipped.next_if(|skipped| skipped.start < next_token) {
                Some(skipped) => Some(Leaf::skipped(self, *skipped)),
                None => tokens.next().map(|entry| Leaf::new(self, *entry)),
            }
        })
    }
}
