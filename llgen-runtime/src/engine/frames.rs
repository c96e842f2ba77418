//! Questions about a stack that leave it untouched.

use super::machine::SlotOf;
use super::probe::Threads;
use crate::tables::{Cell, Program, Symbol};

/// How many frames recovery and later errors look at, so that their cost does not grow with the
/// depth of the stack.
pub const REACH: usize = 64;

/// The items of a stack from the top down: `item`, then `overlay`, then `base`.
#[derive(Clone)]
pub struct Frames<'a, P: Program> {
    pub item: Option<usize>,
    pub overlay: &'a [SlotOf<P>],
    pub base: &'a [SlotOf<P>],
}

impl<P: Program> Iterator for Frames<'_, P> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.item.take().or_else(|| {
            let slot = self.overlay.split_off_last().or_else(|| self.base.split_off_last());
            slot.map(|slot| slot.item.get())
        })
    }
}

/// The stacks that the parser could have been in at an error: one, unless it was looking ahead.
pub struct Context<'a, P: Program> {
    pub program: P,
    pub only: Option<Frames<'a, P>>,
    pub threads: Option<Threads<'a, P>>,
}

impl<'a, P: Program> Context<'a, P> {
    fn stacks(&self) -> impl Iterator<Item = Frames<'a, P>> {
        let threads = self.threads.clone().into_iter().flatten();
        self.only.clone().into_iter().chain(threads.map(|(_, frames)| frames))
    }

    /// Sets the bit of each token that could come next, looking through `reach` frames.
    pub fn expected(&self, reach: usize, bits: &mut [u8]) {
        for frames in self.stacks() {
            expected(self.program, frames.take(reach), bits);
        }
    }

    /// The rule about to be called, then the open rules from the inside out.
    pub fn rules(&self) -> impl Iterator<Item = usize> {
        let tables = self.program.tables();
        let frames = self.stacks().take(1).flatten().take(REACH);
        let called = self.stacks().flatten().next().and_then(|item| match tables.symbol(item) {
            Symbol::Call { rule, .. } => Some(rule),
            _ => None,
        });
        called.into_iter().chain(frames.filter_map(|item| tables.owner(item)))
    }
}

fn expected<P: Program>(program: P, frames: impl Iterator<Item = usize>, bits: &mut [u8]) {
    let tables = program.tables();
    let terminals = usize::from(tables.terminals);
    let mut add = |set: usize| match set.checked_sub(terminals) {
        None => bits.iter_mut().skip(set / 8).take(1).for_each(|byte| *byte |= 1 << (set % 8)),
        Some(index) => {
            let width = terminals.div_ceil(8);
            let set = tables.sets.iter().skip(index * width).take(width);
            bits.iter_mut().zip(set).for_each(|(byte, more)| *byte |= more);
        }
    };
    for start in frames {
        for item in start.. {
            match tables.symbol(item) {
                Symbol::Terminal(token) => return add(token),
                Symbol::Call { rule, .. } => {
                    tables.alternatives(rule).for_each(|(set, _)| add(set));
                    if tables.empty(rule).is_none() {
                        return;
                    }
                }
                Symbol::End(_) => break,
                Symbol::Op(_) => {}
            }
        }
    }
}
