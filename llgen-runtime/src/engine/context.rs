//! What the parser was in the middle of at an error.

use super::graph::Entry;
use super::probe::Probe;
use super::stack::{Frames, REACH};
use crate::tables::code::Symbol;
use crate::tables::program::Program;

/// The stacks that the parser could have been in at an error: one, unless it was looking ahead.
pub struct Context<'a, P: Program> {
    pub program: P,
    only: Option<Frames<'a, P>>,
    probe: Option<&'a Probe<'a, P>>,
}

/// The items of one of the stacks of `thread`, from the top down.
pub fn path<P: Program>(probe: &Probe<'_, P>, thread: Entry) -> impl Iterator<Item = usize> {
    let beneath = |&Entry { link, .. }: &Entry| {
        if link.is_node() { Some(probe.graph.get(link.target)) } else { probe.base.frame(link) }
    };
    core::iter::successors(Some(thread), beneath).map(|entry| entry.item)
}

impl<'a, P: Program> Context<'a, P> {
    #[inline]
    pub fn here(program: P, frames: Frames<'a, P>) -> Self {
        Self { program, only: Some(frames), probe: None }
    }

    pub fn ahead(probe: &'a mut Probe<'_, P>) -> Self {
        probe.spread();
        Self { program: probe.base.program, only: None, probe: Some(probe) }
    }

    /// Sets the bit of each token that could come next, looking through `reach` frames.
    pub fn expected(&self, reach: usize, bits: &mut [u8]) {
        let mut add = |items: &mut dyn Iterator<Item = usize>| {
            items.take(reach).all(|item| add_first(self.program, item, bits))
        };
        if let Some(mut frames) = self.only.clone() {
            add(&mut frames);
        }
        if let Some(probe) = self.probe {
            probe.threads().for_each(|thread| _ = add(&mut path(probe, thread)));
        }
    }

    /// The rule about to be called, then the open rules from the inside out.
    pub fn rules(&self) -> impl Iterator<Item = usize> {
        let tables = self.program.tables();
        let ahead = self.probe.and_then(|probe| Some(path(probe, probe.threads().last()?)));
        let mut items = self
            .only
            .clone()
            .into_iter()
            .flatten()
            .chain(ahead.into_iter().flatten())
            .take(REACH)
            .peekable();
        let called = items.peek().and_then(|&item| match tables.symbol(item) {
            Symbol::Call { rule, .. } => Some(rule),
            _ => None,
        });
        called.into_iter().chain(items.filter_map(|item| tables.owner(item)))
    }
}

/// Sets the bit of each token that a thread of `probe` can take next.
pub fn expected_by<P: Program>(probe: &mut Probe<'_, P>, bits: &mut [u8]) {
    let threads = probe.graph.threads;
    Context::ahead(probe).expected(usize::MAX, bits);
    probe.graph.threads = threads;
}

/// Sets the bit of each token that can come next from `item`. Returns whether its frame can end.
fn add_first<P: Program>(program: P, mut item: usize, bits: &mut [u8]) -> bool {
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
    loop {
        match tables.symbol(item) {
            Symbol::Terminal(token) => {
                add(token);
                return false;
            }
            Symbol::Call { rule, .. } => {
                tables.alternatives(rule).for_each(|(set, _)| add(set));
                if tables.empty(rule).is_none() {
                    return false;
                }
            }
            Symbol::End(_) => return true,
            Symbol::Op(_) => {}
        }
        item += 1;
    }
}
