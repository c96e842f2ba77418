//! What the engine asks of a lexer.

use crate::tables::token::{END, Lexed};

/// Tokens for the engine. A clone reads ahead without moving the original.
pub trait Source: Clone {
    /// The current token, or `None` if a stream does not have it yet.
    fn peek(&mut self, skips: &mut impl Skips) -> Option<Lexed>;
    /// The text of the token that `peek` gave.
    fn text(&self) -> &[u8];
    fn bump(&mut self);

    /// Passes the next tokens, for as long as that is quicker than one by one, and gives them to `take`.
    #[inline(always)]
    fn pass_plain(&mut self, _skips: &mut impl Skips, _take: impl FnMut(Lexed)) {}

    /// Goes past the bracket that closes the last of `depth` open ones. Returns the tokens passed.
    #[inline]
    fn pass_brackets(&mut self, [open, close]: [usize; 2], mut depth: usize) -> Option<usize> {
        let mut passed = 0;
        while depth > 0 {
            let token =
                self.peek(&mut Ignore).filter(|token| token.kind != END && !token.is_junk())?;
            let kind = usize::from(token.kind);
            depth = depth + usize::from(kind == open) - usize::from(kind == close);
            passed += 1;
            self.bump();
        }
        Some(passed)
    }

    /// Tells which tokens may come next, unless that one has been lexed: `fill` sets their bits.
    #[inline(always)]
    fn expect(&mut self, _fill: impl FnOnce(&mut [u8])) {}

    /// Whether the next token depends on [`expect`](Self::expect).
    #[inline(always)]
    fn needs_expectation(&mut self) -> bool {
        false
    }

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

    /// Whether an amendment or an expectation can change the tokens after it.
    const RELEXES: bool = false;

    /// Tells that the parser itself has come this far, so that a stream can let go of what is before.
    #[inline(always)]
    fn arrive(&mut self) {}

    /// After `peek` gave `None`: whether there is room to wait for more.
    fn can_wait(&self) -> bool {
        false
    }

    /// Whether decisions must make do with the tokens that there are.
    const IS_EXCERPT: bool = false;

    /// Whether all tokens are there already.
    const WHOLE: bool = true;

    /// The bytes of the input, if the fast path may lex them itself from the current place.
    #[inline(always)]
    fn unread(&mut self) -> Option<Unread<'_>> {
        None
    }
}

/// What recovery does, as far as it matters to a lexer.
#[derive(Clone, Copy)]
pub enum Amendment {
    /// Passes the token, on the way to a place from which to go on.
    Skip,
    /// Goes on as if the token were not there.
    Remove,
    /// Goes on as if this stood before the token.
    Insert(u16),
    /// Has given up on all that the lexer's modes were entered for.
    LeaveModes,
}

/// Whole input, lent to the fast path.
pub struct Unread<'a> {
    pub bytes: &'a [u8],
    pub position: &'a mut usize,
    pub mode: usize,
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
