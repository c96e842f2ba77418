//! The help that a spec gives for its commands.

/// One command, as an entry of a generated module's `HELP`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Help {
    /// How it is written, as in `pwm <channel> <duty>`.
    pub usage: &'static str,
    /// The alternative's `help`, or nothing.
    pub text: &'static str,
}

/// An entry, for generated code.
pub const fn help(usage: &'static str, text: &'static str) -> Help {
    Help { usage, text }
}
