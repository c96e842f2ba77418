//! Finds out which field of a typed node each of its children belongs to.
//!
//! A production is a small program that reads the node's children. Where it could go two ways it
//! tries the first, as the parser did, and comes back to the other if that fails.
#![allow(missing_docs)]

use super::{DROPPED, Entry, INDEX, NODE, TAG};
use crate::tables::cell::at;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

/// In place of a field, or of a symbol for any.
pub const NONE: u32 = u32::MAX;
/// After so many returns to an earlier choice, each is remembered, so that none is tried twice.
const FREE_RETURNS: usize = 16;

/// A symbol is twice a token, or twice a rule plus one.
#[derive(Clone, Copy)]
pub enum Step {
    /// Reads a child that is this symbol, into this field.
    Read(u32, u32),
    /// Goes on if the next child is this symbol; otherwise, or if that fails, goes to this step.
    Try(u32, u32),
    /// Fails if the next child is this symbol.
    Refuse(u32),
    Jump(u32),
    /// A jump back in a loop that may have read nothing.
    Again(u32),
    /// Begins a group in this field, as this variant.
    Open(u32, u32),
    Close,
    Done,
}

/// A child or a group, and its field.
#[derive(Clone, Copy)]
pub struct Part {
    pub(super) field: u32,
    /// A child's entry, or a group's variant.
    pub(super) value: u32,
    /// The index of the next part that is not inside it.
    pub(super) end: u32,
}

/// A place to go back to.
#[derive(Clone, Copy)]
struct Choice {
    step: usize,
    child: Option<usize>,
    parts: usize,
}

#[derive(Default)]
pub struct Matcher {
    choices: Vec<Choice>,
    tried: BTreeSet<(usize, Option<usize>)>,
    open: Vec<usize>,
}

/// The `field` of a part that closes a group. It is in no scope's way, as no field has its number.
const CLOSE: u32 = NONE - 1;

/// The first child from `child` on that recovery has not dropped.
#[inline]
pub(super) fn kept(entries: &[Entry], mut child: Option<usize>) -> Option<usize> {
    while let Some(index) = child
        && entries[index].kind & TAG == DROPPED
    {
        child = entries[index].sibling(index);
    }
    child
}

impl Matcher {
    /// Runs `steps` over `child` and its later siblings, and adds what they read to `parts`. `None`
    /// if the children do not fit.
    #[inline]
    pub(super) fn run(
        &mut self,
        (steps, mut step): (&[Step], usize),
        (entries, child): (&[Entry], Option<usize>),
        owners: &[u16],
        parts: &mut Vec<Part>,
    ) -> Option<()> {
        self.choices.clear();
        if !self.tried.is_empty() {
            self.tried.clear();
        }
        let symbol = |index: usize| match (entries[index].kind & TAG, entries[index].kind & INDEX) {
            (NODE, production) => 2 * at(owners, production as usize) as u32 + 1,
            (tag, index) => 2 * index + u32::from(tag > NODE),
        };
        let (first, mut child, mut returns) = (parts.len(), kept(entries, child), 0);
        let (mut next, mut has_groups) = (child.map(symbol), false);
        loop {
            let is_next = |symbol| next == Some(symbol);
            let mut add =
                |field, value| parts.push(Part { field, value, end: parts.len() as u32 + 1 });
            step += 1;
            match *steps.get(step - 1)? {
                Step::Read(wanted, field)
                    if is_next(wanted)
                        || wanted == NONE && next.is_some_and(|next| next % 2 == 0) =>
                {
                    let index = child?;
                    if field != NONE {
                        add(field, index as u32);
                    }
                    child = kept(entries, entries[index].sibling(index));
                    next = child.map(symbol);
                }
                Step::Try(symbol, other) if symbol == NONE || is_next(symbol) => {
                    self.choices.push(Choice { step: other as usize, child, parts: parts.len() });
                }
                Step::Try(_, target) | Step::Jump(target) => step = target as usize,
                Step::Refuse(symbol) if !is_next(symbol) => {}
                Step::Again(target) if self.tried.insert((step - 1, child)) => {
                    step = target as usize
                }
                Step::Open(field, variant) => parts.push(Part { field, value: variant, end: NONE }),
                Step::Close => {
                    add(CLOSE, 0);
                    has_groups = true;
                }
                Step::Done if next.is_none() => break,
                _ => {
                    returns += 1;
                    let mut earlier = core::iter::from_fn(|| self.choices.pop());
                    let choice = earlier.find(|choice| {
                        returns < FREE_RETURNS || self.tried.insert((choice.step, choice.child))
                    })?;
                    (step, child, next) = (choice.step, choice.child, choice.child.map(symbol));
                    parts.truncate(choice.parts);
                }
            }
        }
        for index in first..if has_groups { parts.len() } else { first } {
            if parts[index].end == NONE {
                self.open.push(index);
            } else if parts[index].field == CLOSE {
                parts[self.open.pop()?].end = index as u32 + 1;
            }
        }
        Some(())
    }
}
