//! No recovery.

use super::strategy::{Recovery, Strategy};

/// `recovery = "none"`: the first error ends the parse.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stop;

impl Recovery for Stop {}
impl Strategy for Stop {
    const NEW: Self = Self;
    const GOES_ON: bool = false;
}
