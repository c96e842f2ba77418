//! What the engine asks of a lexer.

use crate::tables::token::Lexed;

/// Tokens for the engine. A clone reads ahead without moving the original.
pub trait Source: Clone {
    /// The current token, or `None` if a stream does not have it yet.
    fn peek(&mut self, skips: &mut impl Skips) -> Option<Lexed>;
    /// The text of the token that `peek` gave.
    fn text(&self) -> &[u8];
    fn bump(&mut self);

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
