//! How the parser tells a tree which part of its production each child is.
//!
//! The symbols of a production are its *places*, numbered from the left. In
//! `list = '[' (item (',' item)*)? ']'` the `]` is place 4. After the parser has matched a child it
//! gives a [`Tag`]. It gives none where the child can only be at the place after that of the child
//! before it, so a plain sequence needs none at all.
//!
//! Factoring reads one child for several alternatives at once. In `a:id? b:id`, the first `id` is
//! *shared* by places 0 and 1. It gets its place when its node ends: the one that leads to the
//! place of the next child. A rule may be factored with a use of itself, so the node is known by its
//! production and its *level*: how many groups have ended between the child and the node.
#![allow(missing_docs)]

use super::cell::at;
use super::code::Item;

pub struct Places<'a> {
    /// By item: the [`Tag`] that the machine gives when it gets there, or 0.
    pub tags: &'a [u32],
    /// For each shared child, and one more: its first candidate.
    pub shared: &'a [u32],
    /// In order of priority: a production, a level, a place, and its list of followers.
    pub candidates: &'a [[u32; 4]],
    /// A length, then as many places that can come next. [`AFTER_ALL`] is the node's end.
    pub followers: &'a [u16],
}

/// Stands for the place after the last child.
pub const AFTER_ALL: usize = 0xFFF;

/// What the parser says of the last child, as a number above 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Placing {
    Known(usize),
    /// It is the shared child with this number.
    Shared(usize),
}

impl Tag {
    /// A part that takes no text, such as `$`, is a child too, but is *unseen*.
    pub fn new(placing: Placing, is_unseen: bool) -> Self {
        let (number, is_shared) = match placing {
            Placing::Known(place) => (place, false),
            Placing::Shared(number) => (number, true),
        };
        Self((number + 1) << 2 | usize::from(is_shared) << 1 | usize::from(is_unseen))
    }

    #[inline(always)]
    pub fn placing(self) -> Placing {
        let number = (self.0 >> 2).wrapping_sub(1);
        if self.0 & 2 == 0 { Placing::Known(number) } else { Placing::Shared(number) }
    }

    #[inline(always)]
    pub fn is_unseen(self) -> bool {
        self.0 & 1 != 0
    }
}

impl Places<'_> {
    #[inline(always)]
    pub fn tag(&self, item: Item) -> Option<Tag> {
        Some(Tag(at(self.tags, item.0))).filter(|tag| tag.0 != 0)
    }

    /// The place of the shared child `number` in a `node`, before a child at the place `next`.
    /// That is asked for only if the production and the level have several candidates.
    pub fn resolve(
        &self,
        number: usize,
        node: (usize, usize),
        next: impl Fn() -> usize,
    ) -> Option<usize> {
        let all = self.candidates.get(at(self.shared, number)..at(self.shared, number + 1))?;
        let leads_on = |list: usize| {
            let followers = self.followers.get(list + 1..list + 1 + at(self.followers, list));
            list == 0 || followers.is_some_and(|places| places.contains(&(next() as u16)))
        };
        let mut own = all
            .iter()
            .filter(|[production, level, ..]| (*production as usize, *level as usize) == node);
        own.clone()
            .find(|[.., list]| leads_on(*list as usize))
            .or(own.next())
            .map(|[.., place, _]| *place as usize)
    }
}

/// In place of a field.
pub const NONE: u32 = u32::MAX;
/// The field of the token that a choice among literals begins with.
pub const MARKER: u32 = NONE - 1;

/// A typed node has a value for each round or branch of a group. A production's steps say where
/// those begin and end. They only follow the places, and so never have to try or go back.
#[derive(Clone, Copy)]
pub enum Step {
    /// The next child goes to this field.
    Read(u32),
    /// Unless the next child's place is from the first number up to the second, goes to this step.
    Unless(u16, u16, u32),
    Jump(u32),
    /// Begins a group in this field, as this variant.
    Open(u32, u32),
    Close,
    Done,
}
