//! Lossless syntax trees.
//!
//! A tree keeps every byte of its input, whether that was matched, skipped or dropped. It is one
//! flat list, so building, walking, printing and dropping it never recurse.

pub(crate) mod build;
mod edits;
pub(crate) mod fields;
pub(crate) mod fold;
mod large;
mod moves;
mod node;
pub(crate) mod parts;
mod placing;
mod print;
mod skipped;
pub(crate) mod typed;
pub(crate) mod walks;

pub use edits::{EditError, Edits};
pub use node::{Element, Leaf, LeafKind, Node, Step};

use crate::diagnostic::error::Error;
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::Grammar;
use alloc::boxed::Box;
use alloc::vec::Vec;
use large::LargeNodes;

/// A node or a token. Entries are in post-order, so a node's last child is right before it. The first
/// entry is no part of the tree.
#[derive(Clone, Copy)]
struct Entry {
    /// From the low bits up: a production, a rule or a token; what sort of entry it is; and its
    /// place plus one, or 0 if that is the one after its elder sibling's.
    kind: u32,
    start: u32,
    end: u32,
    /// The next sibling; for the last one, the first.
    next: u32,
}

impl Entry {
    #[inline]
    fn is_leaf(self) -> bool {
        self.kind & SORT < NODE
    }

    /// The next sibling of this entry, which is at `index`.
    #[inline]
    fn sibling(self, index: usize) -> Option<usize> {
        Some(self.next as usize).filter(|&next| next > index)
    }

    /// Its place, if the parser has given it one.
    #[inline]
    fn place(self) -> Option<usize> {
        ((self.kind >> PLACE_SHIFT) as usize).checked_sub(1)
    }

    #[inline(always)]
    fn set_place(&mut self, place: usize) {
        self.kind = self.kind & ((1 << PLACE_SHIFT) - 1) | (place as u32 + 1) << PLACE_SHIFT;
    }
}

const _: () = assert!(size_of::<Entry>() == 16);

const INDEX: u32 = (1 << 16) - 1;
const TOKEN: u32 = 0;
const DROPPED: u32 = 1 << 16;
const MISSING_TOKEN: u32 = 2 << 16;
const NODE: u32 = 3 << 16;
const MISSING_RULE: u32 = 4 << 16;
/// A node that has become a typed value. A lossless tree has none.
const FOLDED: u32 = 5 << 16;
const SORT: u32 = 7 << 16;
const HAS_CHILDREN: u32 = 1 << 19;
const PLACE_SHIFT: u32 = 20;

/// A match of a `[skip]` pattern.
#[derive(Clone, Copy)]
struct Skipped {
    kind: u16,
    start: u32,
    end: u32,
}

/// The text of a tree.
enum Input<'i, T: ?Sized> {
    Borrowed(&'i T),
    Owned(Box<T>),
}

impl<T: ?Sized> core::ops::Deref for Input<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        match self {
            Self::Borrowed(text) => text,
            Self::Owned(text) => text,
        }
    }
}

/// The tree of one input, and its errors. `Display` prints it as an outline.
pub struct Tree<'i, G: Grammar> {
    grammar: G,
    input: Input<'i, G::Text>,
    entries: Vec<Entry>,
    skipped: Vec<Skipped>,
    large: LargeNodes,
    errors: Vec<Error<G>>,
}

impl<G: Grammar> Tree<'_, G> {
    /// The start rule's node.
    pub fn root(&self) -> Node<'_, G> {
        Node { tree: self, index: self.entries.len() - 1 }
    }

    /// The whole input.
    pub fn text(&self) -> &G::Text {
        &self.input
    }

    /// The same with a copy of its text, so that it can outlive the input or go to another thread.
    pub fn into_owned(self) -> Tree<'static, G> {
        let Self { grammar, input, entries, skipped, large, errors } = self;
        let input = Input::Owned(match input {
            Input::Borrowed(text) => text.boxed(),
            Input::Owned(text) => text,
        });
        Tree { grammar, input, entries, skipped, large, errors }
    }

    /// Begins to collect changes to its text.
    pub fn edits(&self) -> Edits<'_, G::Text> {
        Edits::new(self.text())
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
        let mut skipped = self.skipped.iter().enumerate().peekable();
        let entries = self.entries.iter().enumerate();
        let mut tokens = entries.filter(|(_, entry)| entry.is_leaf()).peekable();
        core::iter::from_fn(move || {
            let next_token = tokens.peek().map_or(u32::MAX, |(_, entry)| entry.start);
            match skipped.next_if(|(_, skipped)| skipped.start < next_token) {
                Some((index, _)) => Some(Leaf::skipped(self, index)),
                None => tokens.next().map(|(index, _)| Leaf::new(self, index)),
            }
        })
    }
}
