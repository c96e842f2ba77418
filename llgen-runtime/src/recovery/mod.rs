//! What a parser does after a syntax error.
//!
//! Each mode is a type, so a program links only the modes that it names. The spec sets the
//! default; [`Parser::with_recovery`](crate::Parser::with_recovery) picks another.

mod anchor;
mod hartmann;
mod panic;
mod repair;
mod search;

pub(crate) use anchor::{start_syncing, synchronise};
pub use hartmann::Hartmann;
pub use panic::{FirstFollow, Follow};
pub use repair::Repair;
pub(crate) use sealed::{Edit, Foresight, Strategy, Verdict};

use crate::engine::machine::Phase;

/// A recovery mode. The types in this module are the only ones.
pub trait Recovery: Strategy {}

/// `recovery = "none"`: the first error ends the parse.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stop;

impl Recovery for Stop {}
impl Strategy for Stop {
    const NEW: Self = Self;
    const GOES_ON: bool = false;
}

/// `recovery = "sync"`: skips to the next of the spec's `sync` tokens, so that a bad line or
/// statement gives one error. With no such tokens, the first error ends the parse.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Resync;

impl Recovery for Resync {}
impl Strategy for Resync {
    const NEW: Self = Self;
    const REPORTS_ALL_JUNK: bool = false;
    const AFTER_ERROR: Phase = Phase::Syncing;
}

mod sealed {
    use crate::Span;
    use crate::engine::machine::{Machine, Phase};
    use crate::engine::sink::Sink;
    use crate::error::Snippet;
    use crate::lexer::{Lexed, Source};
    use crate::tables::Program;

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

    /// A repair: the tokens in `span` give way to `inserted`.
    #[derive(Clone, Copy, Debug)]
    pub struct Edit {
        pub span: Span,
        /// Up to the first 0.
        pub inserted: [u16; 3],
        /// The text of the first token in `span`.
        pub removed: Snippet,
        pub removed_count: u8,
        pub is_spelling: bool,
    }

    #[allow(unused_variables)]
    pub trait Strategy: Sized {
        const NEW: Self;
        const GOES_ON: bool = true;
        const REPORTS_ALL_JUNK: bool = true;
        const AFTER_ERROR: Phase = Phase::Quiet;
        /// Keeps some tokens behind the lexer, so that it can change them.
        const LAGS: bool = false;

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
        fn foresee<P: Program, S: Source, K: Sink>(
            &mut self,
            machine: &mut Machine<'_, P>,
            token: Lexed,
            source: &mut S,
            sink: &mut K,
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
}
