//! A decision that one token does not settle, and what can come of it.
#![allow(missing_docs)]

use crate::lexer::source::Source;
use crate::tables::code::Nonterminal;
use crate::tables::token::{Cause, Kind};

/// A *choice* is the number of an answer. The lowest that leads to a parse wins.
#[derive(Clone, Copy)]
pub enum Question {
    /// Which alternative, by its index among the predictions, if the current token is this one?
    Alternative(Nonterminal, Kind),
    /// Which of these is the current token: a soft keyword, or the name that it spells?
    Reading([Kind; 2]),
}

#[derive(Clone, Copy)]
pub struct Answer {
    pub choice: usize,
    /// For a *guess*: the offset of the last token that was read. No other choice can match up to
    /// there, so the guess is right if it can. On valid input it always is.
    pub horizon: Option<usize>,
}

/// How a probe reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Exact,
    /// It takes each choice to match all that is inside brackets, so its answer is then a guess.
    SkipsBrackets,
}

/// What a probe does after a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Next {
    Token,
    /// Goes to the token after the brackets that this one opens.
    Brackets,
    /// Finds that skipping brackets cannot settle the question.
    Unsure,
    Answer(usize),
}

/// Why a token was not matched.
// With a word for its tag it is not packed, which would take more code on a small target.
#[repr(usize)]
#[derive(Clone, Copy, PartialEq)]
pub enum Halt {
    Mismatch,
    /// A decision needs tokens that a stream does not have yet.
    Starved,
    /// A decision has been made, and the fast path can go on from it.
    Decided,
    /// Every choice fails after so many tokens, and a repair is to come before the decision.
    FailsAhead(u8),
    Limit(Cause),
}

impl Halt {
    /// Whether a larger stack would help.
    pub fn is_full(self) -> bool {
        matches!(self, Self::Limit(Cause::Stack | Cause::Scratch))
    }
}

pub const NO_ROOM: Halt = Halt::Limit(Cause::Scratch);

/// Why a stream has no further token.
pub fn ran_out(source: &impl Source) -> Halt {
    if source.can_wait() { Halt::Starved } else { Halt::Limit(Cause::Waiting) }
}

/// An error at most this many tokens ahead of a decision is *near*. A repair then comes before the
/// decision, and no action runs for a choice that is bound to fail.
pub const NEAR: usize = 200;

/// What one decision cost.
#[derive(Clone, Copy)]
pub struct Cost {
    /// `None` for the reading of a soft keyword.
    pub nonterminal: Option<usize>,
    /// The item that the machine was at.
    pub item: usize,
    pub tokens: usize,
    /// The work of the probe; 0 if a shortcut decided.
    pub steps: usize,
}

impl Question {
    #[inline(always)]
    pub fn cost(self, item: usize, tokens: usize, steps: usize) -> Cost {
        let nonterminal = match self {
            Self::Alternative(nonterminal, _) => Some(nonterminal.0),
            Self::Reading(_) => None,
        };
        Cost { nonterminal, item, tokens, steps }
    }
}
