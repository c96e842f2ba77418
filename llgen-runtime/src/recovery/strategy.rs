//! What the driver asks of a recovery mode.

use crate::engine::decide::Role;
use crate::engine::machine::{Machine, Phase};
use crate::engine::shortcuts::compiled::Compiled;
use crate::engine::sink::Sink;
use crate::lexer::source::Source;
use crate::tables::program::Program;
use crate::tables::token::Lexed;

/// A recovery mode. The types in this module are the only ones.
pub trait Recovery: Strategy {}

/// What to do with the current token.
pub enum Verdict {
    /// The machine is to match it.
    Resume,
    Skip,
    Stop,
    /// A stream must wait for more tokens to tell.
    Starved,
}

/// What has come of looking for an error ahead.
pub enum Foresight {
    Clear,
    /// The machine has moved on: past a repair, or to the end.
    Moved,
    Starved,
}

#[allow(unused_variables)]
pub trait Strategy: Sized {
    const NEW: Self;
    const GOES_ON: bool = true;
    const REPORTS_ALL_JUNK: bool = true;
    const AFTER_ERROR: Phase = Phase::Quiet;
    /// Keeps some tokens behind the lexer, so that it can change them.
    const LAGS: bool = false;
    const ROLE: Role = Role::Parse;

    /// What a decision at `token` is to do, while all is well.
    #[inline(always)]
    fn role(&self, token: Lexed) -> Role {
        Self::ROLE
    }

    /// The offset up to which tokens need no `foresee`.
    #[inline(always)]
    fn clear_until(&self) -> usize {
        usize::MAX
    }

    /// Tells how far the stack has shrunk since the last call.
    #[inline(always)]
    fn shrunk_to(&mut self, depth: usize) {}

    /// Called before each token while all is well.
    #[inline(always)]
    fn foresee<P: Compiled, S: Source, K: Sink>(
        &mut self,
        machine: &mut Machine<'_, P>,
        token: Lexed,
        source: &mut S,
        sink: &mut K,
    ) -> Foresight {
        Foresight::Clear
    }

    /// A decision at `token` has found an error `distance` tokens ahead.
    #[inline(always)]
    fn repair_ahead<P: Compiled>(
        &mut self,
        machine: &mut Machine<'_, P>,
        token: Lexed,
        distance: u8,
        source: &mut impl Source,
        sink: &mut impl Sink,
    ) -> Foresight {
        Foresight::Clear
    }

    /// Called for each token from an error until one is matched.
    #[inline(always)]
    fn recover<P: Program>(
        &mut self,
        machine: &mut Machine<'_, P>,
        token: Lexed,
        source: &impl Source,
        sink: &mut impl Sink,
    ) -> Verdict {
        Verdict::Stop
    }
}
