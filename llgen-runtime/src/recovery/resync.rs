//! Recovery at the tokens that end a command.

use super::strategy::{Recovery, Strategy};
use crate::engine::machine::Phase;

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
