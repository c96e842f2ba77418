//! Panic mode on the Follow sets of all open rules.
//!
//! A rule that ended in a tail call has no frame, and needs none here: the Follow set of the rule
//! that it called holds its own.

use super::anchor::Anchors;
use super::panic::run_to_failure;
use super::strategy::{Recovery, Strategy, Verdict};
use crate::engine::machine::{Machine, Phase};
use crate::engine::sink::Sink;
use crate::lexer::source::Source;
use crate::tables::code::{Item, Symbol};
use crate::tables::compact::Set;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::token::{END, Kind, Lexed};

/// `recovery = "hartmann"`: skips to a token that may follow any open rule, and closes the rules
/// up to the innermost such one.
#[derive(Clone, Copy, Debug)]
pub struct Hartmann {
    /// The lowest slot with each distinct Follow set, among the first `surveyed` slots. They tell
    /// whether any frame has a token, without a walk down a deep stack for each one.
    landmarks: [u32; 64],
    count: usize,
    surveyed: usize,
}

fn follow_of<P: Program>(machine: &Machine<'_, P>, item: Item) -> Option<Set> {
    machine.program.owner(item).map(|owner| machine.program.follow(owner))
}

impl Hartmann {
    fn landmarks(&self) -> impl Iterator<Item = usize> {
        self.landmarks.iter().take(self.count).map(|&slot| slot as usize)
    }

    /// Whether the Follow set of some rule on the stack has `token`.
    fn is_awaited<P: Program>(&mut self, machine: &mut Machine<'_, P>, token: Kind) -> bool {
        self.shrunk_to(core::mem::replace(&mut machine.low, machine.now.depth));
        let follow = |slot: usize| follow_of(machine, machine.room.stack.get(slot)?.item());
        // Slot 0 only waits for the end of input.
        for slot in self.surveyed.max(1)..machine.now.depth {
            let set = follow(slot);
            if !self.landmarks().any(|other| follow(other) == set) {
                let Some(free) = self.landmarks.get_mut(self.count) else { break };
                *free = slot as u32;
                self.count += 1;
            }
            self.surveyed = slot + 1;
        }
        let slots = self.landmarks().chain(self.surveyed.max(1)..machine.now.depth);
        slots.filter_map(follow).any(|set| machine.program.contains(set, token))
    }

    /// Closes rules for `token`, if any open rule may be followed by it.
    fn close<P: Program>(
        &mut self,
        machine: &mut Machine<'_, P>,
        token: Lexed,
        sink: &mut impl Sink,
    ) -> bool {
        let (program, kind) = (machine.program, token.kind);
        let has_it = |set| program.contains(set, kind);
        if let Symbol::Call { callee, .. } = machine.symbol()
            && has_it(program.follow(callee))
        {
            machine.abandon(token.start, sink);
        } else if machine.anchor_in(machine.now.item, kind, Anchors::Loops).is_some() {
            machine.seek(token, sink);
        } else {
            let reach = if self.is_awaited(machine, kind) { usize::MAX } else { 1 };
            let mut frames = machine.frames().take(reach).zip((0..machine.now.depth).rev());
            let found = frames.find(|&(item, _)| follow_of(machine, item).is_some_and(has_it));
            let Some((_, depth)) = found else { return false };
            machine.unwind(depth, token.start, sink);
        }
        true
    }
}

impl Recovery for Hartmann {}
impl Strategy for Hartmann {
    const NEW: Self = Self { landmarks: [0; 64], count: 0, surveyed: 0 };

    fn shrunk_to(&mut self, depth: usize) {
        if depth < self.surveyed {
            self.surveyed = depth;
            self.count = self.landmarks().take_while(|&slot| slot < depth).count();
        }
    }

    fn recover<P: Program>(
        &mut self,
        machine: &mut Machine<'_, P>,
        token: Lexed,
        _: &impl Source,
        sink: &mut impl Sink,
    ) -> Verdict {
        loop {
            if machine.now.phase != Phase::Skipping
                && let Some(verdict) = run_to_failure(machine, token, sink)
            {
                return verdict;
            }
            if !self.close(machine, token, sink) {
                machine.now.phase = Phase::Skipping;
                return if token.kind == END { Verdict::Stop } else { Verdict::Skip };
            }
            machine.now.phase = Phase::Quiet;
        }
    }
}
