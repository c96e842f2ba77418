//! No recovery.

use super::strategy::{Recovery, Strategy};
use crate::engine::decide::Role;

/// `recovery = "none"`: the first error ends the parse.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stop;

impl Recovery for Stop {}
impl Strategy for Stop {
    const NEW: Self = Self;
    const GOES_ON: bool = false;
}

/// Finds out, as fast as it can, whether the input is a sentence. An error may show too early.
pub struct Trial;

impl Strategy for Trial {
    const NEW: Self = Self;
    const GOES_ON: bool = false;

    const ROLE: Role = Role::Trial;
}
