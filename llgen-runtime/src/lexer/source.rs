//! What the engine asks of a lexer.

use super::behind::Behind;
use crate::tables::outlook::Spacing;
use crate::tables::token::{Kind, Lexed};

/// Tokens for the engine.
pub trait Source {
    /// A copy that reads ahead without moving the original.
    type Fork: Source<Fork = Self::Fork> + Clone;

    /// All the input is in memory.
    const IS_WHOLE: bool = true;
    /// Decisions must make do with the tokens that there are.
    const IS_EXCERPT: bool = false;

    fn fork(&self) -> Self::Fork;

    /// The current token, or `None` if a stream does not have it yet.
    fn peek(&mut self, skips: &mut impl Skips) -> Option<Lexed>;

    /// The text of the token that `peek` gave, as far as a stream still has it.
    fn text(&self) -> &[u8];

    /// Passes the token that `peek` gave.
    fn bump(&mut self);

    /// What was skipped before the token that `peek` gave. Only a grammar with assertions asks.
    #[inline(always)]
    fn spacing(&self) -> Spacing {
        Spacing::Unknown
    }

    /// The same, for a token that a repair puts in before that one.
    #[inline(always)]
    fn spacing_of_insertion(&self) -> Spacing {
        self.spacing()
    }

    /// After `peek` gave `None`: whether there is room to wait for more.
    fn can_wait(&self) -> bool {
        false
    }

    /// False if tokens have to be passed now, to make room.
    #[inline(always)]
    fn can_pause(&self) -> bool {
        true
    }

    /// Whether an expectation or an amendment can change the tokens after it.
    #[inline(always)]
    fn follows_parser(&self) -> bool {
        false
    }

    /// Whether the next token depends on [`expect`](Self::expect).
    #[inline(always)]
    fn needs_expectation(&self) -> bool {
        false
    }

    /// Tells which tokens may come next, if that is needed: `fill` sets their bits.
    #[inline(always)]
    fn expect(&mut self, _fill: impl FnOnce(&mut [u8])) {}

    /// In place of [`expect`](Self::expect): has the next token lexed from this start state.
    #[inline(always)]
    fn start_in(&mut self, _start: u8) {}

    /// Tells what recovery does at the current token.
    #[inline(always)]
    fn amend(&mut self, amendment: Amendment) {
        if matches!(amendment, Amendment::Skip | Amendment::Remove) {
            self.bump();
        }
    }

    /// After an error: gives up brackets that a new statement shows to be unclosed. Returns
    /// whether the current token has changed.
    #[inline(always)]
    fn realign(&mut self) -> bool {
        false
    }

    /// The bytes of the input, if the fast path may lex them itself from the current place.
    #[inline(always)]
    fn unread(&mut self) -> Option<Unread<'_>> {
        None
    }
}

/// What recovery does, as far as it matters to a lexer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Amendment {
    /// Passes the token, on the way to a place from which to go on.
    Skip,
    /// Goes on as if the token were not there.
    Remove,
    /// Goes on as if this stood before the token.
    Insert(Kind),
    /// Has given up on all that the lexer's modes were entered for.
    LeaveModes,
}

/// Whole input, lent to the fast path.
pub struct Unread<'a> {
    pub bytes: &'a [u8],
    pub position: &'a mut usize,
    pub mode: usize,
    /// If the grammar needs it.
    pub behind: Option<&'a mut Behind>,
}

/// Hears of the matches of `[skip]` patterns.
pub trait Skips {
    fn skip(&mut self, token: Lexed);
}

/// For reading ahead, where no one listens.
pub struct Ignore;

impl Skips for Ignore {
    #[inline(always)]
    fn skip(&mut self, _: Lexed) {}
}
