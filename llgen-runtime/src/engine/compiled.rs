//! The code that the generator writes beside a grammar's tables.
#![allow(missing_docs)]

use super::descent::Descent;
use super::runner::{Outcome, Runner};
use super::sink::Sink;
use crate::tables::cell::Cell;
use crate::tables::program::{Program, Shared};

pub trait Compiled: Program {
    /// The generator wrote [`descend`](Self::descend).
    const DESCENDS: bool = false;

    /// Matches `token` on the fast path. The generator may write the moves out as code.
    #[inline(always)]
    fn shift<K: Sink>(runner: &mut Runner<'_, Self, K>, token: u16) -> Option<Outcome> {
        runner.look_up(token, true, true)
    }

    /// Runs the recursive-descent back end from the start rule that `item` calls.
    fn descend<K: Sink>(_parser: &mut Descent<'_, '_, Self, K>, _item: usize) -> Option<()> {
        None
    }
}

impl<C: Cell, L: Cell, S, const FEATURES: u32, X> Compiled for Shared<C, L, S, FEATURES, X> where
    Self: Program
{
}
