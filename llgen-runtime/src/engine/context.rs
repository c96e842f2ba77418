//! What the parser was in the middle of at an error.

use super::probe::{Probe, Threads};
use super::stack::{Frames, REACH};
use crate::tables::code::Symbol;
use crate::tables::program::Program;

/// The stacks that the parser could have been in at an error: one, unless it was looking ahead.
pub struct Context<'a, P: Program> {
    pub program: P,
    pub only: Option<Frames<'a, P>>,
    pub threads: Option<Threads<'a, P>>,
}

impl<'a, P: Program> Context<'a, P> {
    pub fn ahead(probe: &'a Probe<'_, P>) -> Self {
        Self { program: probe.program, only: None, threads: Some(probe.threads()) }
    }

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
