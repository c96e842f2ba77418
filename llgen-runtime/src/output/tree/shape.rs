//! Finds out which field of a typed node each of its children belongs to.
//!
//! A production is a small program that reads the node's children. Where it could go two ways it
//! tries the first, as the parser did, and comes back to the other if that fails.
#![allow(missing_docs)]

use super::{Entry, INDEX, NODE, TAG};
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
    child: usize,
    parts: usize,
}

#[derive(Default)]
pub struct Matcher {
    /// The symbol and the entry of each child.
    children: Vec<(u32, u32)>,
    choices: Vec<Choice>,
    tried: BTreeSet<(usize, usize)>,
    open: Vec<usize>,
}

/// The `field` of a part that closes a group. It is in no scope's way, as no field has its number.
const CLOSE: u32 = NONE - 1;

impl Matcher {
    pub(super) fn begin(&mut self, children: impl Iterator<Item = (usize, Entry)>, owners: &[u16]) {
        let symbol = |Entry { kind, .. }| match kind & TAG {
            NODE => 2 * at(owners, (kind & INDEX) as usize) as u32 + 1,
            tag => 2 * (kind & INDEX) + u32::from(tag > NODE),
        };
        self.children.clear();
        self.children.extend(children.map(|(index, entry)| (symbol(entry), index as u32)));
        self.choices.clear();
        if !self.tried.is_empty() {
            self.tried.clear();
        }
    }

    /// Runs `steps` from `step`, and adds what they read to `parts`. `None` if the children do not fit.
    pub(super) fn run(
        &mut self,
        steps: &[Step],
        mut step: usize,
        parts: &mut Vec<Part>,
    ) -> Option<()> {
        let (first, mut child, mut returns) = (parts.len(), 0, 0);
        loop {
            let next = self.children.get(child).copied();
            let is_next = |symbol| next.is_some_and(|next| next.0 == symbol);
            let mut add =
                |field, value| parts.push(Part { field, value, end: parts.len() as u32 + 1 });
            step += 1;
            match *steps.get(step - 1)? {
                Step::Read(symbol, field)
                    if is_next(symbol)
                        || symbol == NONE && next.is_some_and(|next| next.0 % 2 == 0) =>
                {
                    if field != NONE {
                        add(field, next?.1);
                    }
                    child += 1;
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
                Step::Close => add(CLOSE, 0),
                Step::Done if next.is_none() => break,
                _ => {
                    returns += 1;
                    let mut earlier = core::iter::from_fn(|| self.choices.pop());
                    let choice = earlier.find(|choice| {
                        returns < FREE_RETURNS || self.tried.insert((choice.step, choice.child))
                    })?;
                    (step, child) = (choice.step, choice.child);
                    parts.truncate(choice.parts);
                }
            }
        }
        for index in first..parts.len() {
            if parts[index].end == NONE {
                self.open.push(index);
            } else if parts[index].field == CLOSE {
                parts[self.open.pop()?].end = index as u32 + 1;
            }
        }
        Some(())
    }
}
