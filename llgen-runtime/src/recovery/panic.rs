//! Panic mode on the failing rule's own sets.

use super::strategy::{Recovery, Strategy, Verdict};
use crate::engine::machine::{Machine, Phase};
use crate::engine::sink::Sink;
use crate::lexer::source::Source;
use crate::tables::code::Symbol;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::token::{END, Lexed};

/// `recovery = "follow"`: skips to a token that may follow the failing rule, and gives the rule up.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Follow;

/// `recovery = "first-follow"`: as [`Follow`], but tries the rule again at a token that begins it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FirstFollow;

macro_rules! panic_mode {
    ($mode:ty, $retries:literal) => {
        impl Recovery for $mode {}
        impl Strategy for $mode {
            const NEW: Self = Self;

            #[inline]
            fn recover<P: Program>(
                &mut self,
                machine: &mut Machine<'_, P>,
                token: Lexed,
                _: &impl Source,
                sink: &mut impl Sink,
            ) -> Verdict {
                recover(machine, token, sink, $retries)
            }
        }
    };
}
panic_mode!(Follow, false);
panic_mode!(FirstFollow, true);

/// Does what the textbook machine does until it fails; `None` then.
#[inline]
pub(super) fn run_to_failure<P: Program>(
    machine: &mut Machine<'_, P>,
    token: Lexed,
    sink: &mut impl Sink,
) -> Option<Verdict> {
    let program = machine.program;
    loop {
        match machine.symbol() {
            _ if machine.takes(token.kind) => return Some(Verdict::Resume),
            Symbol::Call { callee, .. } if program.is_helper(callee) => {
                return Some(machine.leave_loop(callee, token, sink));
            }
            Symbol::Call { callee, .. } => {
                let empty = program.empty_before(callee, token.kind)?;
                machine.pass(Some(empty), token.start, sink);
            }
            _ if machine.is_at_end() => return Some(Verdict::Stop),
            _ => return None,
        }
    }
}

fn recover<P: Program>(
    machine: &mut Machine<'_, P>,
    token: Lexed,
    sink: &mut impl Sink,
    retries: bool,
) -> Verdict {
    let program = machine.program;
    loop {
        if (retries || machine.now.phase != Phase::Skipping)
            && let Some(verdict) = run_to_failure(machine, token, sink)
        {
            return verdict;
        }
        if let Symbol::Call { callee, .. } = machine.symbol()
            && token.kind != END
            && !program.contains(program.follow(callee), token.kind)
        {
            machine.now.phase = Phase::Skipping;
            return Verdict::Skip;
        }
        machine.now.phase = Phase::Quiet;
        machine.abandon(token.start, sink);
    }
}
