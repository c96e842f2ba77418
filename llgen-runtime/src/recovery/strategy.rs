//! What the driver asks of a recovery mode.

use crate::engine::compiled::Compiled;
use crate::engine::machine::{Machine, Phase};
use crate::engine::sink::Sink;
use crate::lexer::source::Source;
use crate::tables::program::Program;
use crate::tables::token::Lexed;

/// A recovery mode. The types in this module are the only ones.
pub trait Recovery: Strategy {}

pub enum Verdict {
    /// The machine can match the token now.
    Resume,
    Skip,
    Stop,
    Starved,
}

pub enum Foresight {
    Clear,
    /// The machine is no longer at the token.
    Moved,
    Starved,
}

#[allow(unused_variables)]
pub trait Strategy: Sized {
    const NEW: Self;
    const GOES_ON: bool = true;
    const REPORTS_ALL_JUNK: bool = true;
    const AFTER_ERROR: Phase = Phase::Quiet;
    /// The parse is done again if it fails, so its errors need not be exact.
    const IS_TRIAL: bool = false;
    /// Keeps some tokens behind the lexer, so that it can change them.
    const LAGS: bool = false;

    /// The offset up to which tokens need no `foresee`.
    #[inline(always)]
    fn clear_until(&self) -> usize {
        usize::MAX
    }

    /// Room for the first bytes of a stream's junk, if the mode reads them.
    #[inline(always)]
    fn junk_text(&mut self) -> &mut [u8] {
        &mut []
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

    /// Whether a decision at `token` is to leave an error ahead to `repair_ahead`.
    #[inline(always)]
    fn may_repair(&self, token: Lexed) -> bool {
        false
    }

    /// A decision at a token has found an error so many tokens ahead.
    #[inline(always)]
    fn repair_ahead<P: Program, S: Source>(
        &mut self,
        machine: &mut Machine<'_, P>,
        place: (Lexed, u8),
        source: &mut S,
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
