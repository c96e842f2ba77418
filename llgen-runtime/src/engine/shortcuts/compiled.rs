//! The moves that the generator may write out as code, beside a grammar's tables.
#![allow(missing_docs)]

use super::runner::{Outcome, Runner};
use crate::engine::sink::Sink;
use crate::tables::program::Program;
use crate::tables::token::Kind;

pub trait Compiled: Program {
    /// Matches `token` on the fast path.
    #[inline(always)]
    fn shift<K: Sink>(runner: &mut Runner<'_, Self, K>, token: Kind) -> Option<Outcome> {
        runner.look_up(token)
    }
}
