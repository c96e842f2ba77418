//! Gives children their places, from the parser's tags. `tables/places.rs` explains those.

use super::{DROPPED, Entry, SORT};
use crate::tables::cell::cold_path;
use crate::tables::places::{AFTER_ALL, Places, Placing, Tag};
use alloc::vec::Vec;

struct Waiting {
    tag: Tag,
    /// The last child before it.
    child: usize,
    /// How many groups around it have ended.
    level: usize,
}

/// The tags that have to wait for the end of their node.
#[derive(Default)]
pub struct Unplaced(Vec<Waiting>);

/// The last entry that recovery has not dropped.
#[inline(always)]
fn last_kept(entries: &[Entry]) -> usize {
    let is_kept = |entry: &Entry| entry.kind & SORT != DROPPED;
    if entries.last().is_some_and(is_kept) {
        return entries.len() - 1;
    }
    cold_path();
    entries.iter().rposition(is_kept).unwrap_or(0)
}

/// The place of the child after `child`, in a node that is still open.
fn place_after(entries: &[Entry], child: usize) -> usize {
    let mut later =
        core::iter::successors(entries.get(child), |entry| entries.get(entry.next as usize))
            .skip(1);
    let next = later.find(|entry| entry.kind & SORT != DROPPED);
    next.and_then(|entry| entry.place()).unwrap_or(AFTER_ALL)
}

impl Unplaced {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Takes note of what `tag` says of the last child.
    #[inline(always)]
    pub fn add(&mut self, entries: &mut [Entry], tag: Tag) {
        let child = last_kept(entries);
        match tag.placing() {
            Placing::Known(place) if !tag.is_unseen() => entries[child].set_place(place),
            _ => self.0.push(Waiting { tag, child, level: 0 }),
        }
    }

    /// A group ends that holds the tags from `first` on.
    pub fn leave_group(&mut self, first: usize) {
        self.0.iter_mut().skip(first).for_each(|waiting| waiting.level += 1);
    }

    /// Places the children of a node of `production`, whose tags are those from `first` on. It goes
    /// backwards, since the place of each follows from that of the next.
    pub fn resolve(
        &mut self,
        first: usize,
        production: usize,
        entries: &mut [Entry],
        places: &Places<'_>,
    ) {
        // The last unseen part: the child before it, and its place.
        let mut unseen = None;
        for Waiting { tag, child, level } in self.0.drain(first..).rev() {
            let next = || match unseen {
                Some((before, place)) if before == child => place,
                _ => place_after(entries, child),
            };
            let place = match tag.placing() {
                Placing::Known(place) => Some(place),
                Placing::Shared(number) => places.resolve(number, (production, level), next),
            };
            match place {
                Some(place) if tag.is_unseen() => unseen = Some((child, place)),
                Some(place) => entries[child].set_place(place),
                None => {}
            }
        }
    }
}
