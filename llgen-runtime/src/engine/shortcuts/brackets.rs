//! Finds a closing bracket by counting.
//!
//! The generator allows that only for pairs of which each rule closes all that it opens. Then every
//! choice that matches the opening bracket either fails inside, or matches that very closing one.

use crate::lexer::source::{Ignore, Source};
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::token::{END, Kind};

/// Goes past the bracket that closes the last of `depth` open ones, and returns how many tokens
/// that took. Stops at junk and at the end of input.
#[inline]
pub fn pass_brackets(
    program: impl Program,
    tokens: &mut impl Source,
    opener: Kind,
    mut depth: usize,
) -> Option<usize> {
    let closer = program.closer_of(opener)?;
    let mut passed = 0;
    while depth > 0 {
        let token =
            tokens.peek(&mut Ignore).filter(|token| token.kind != END && !token.is_junk())?;
        depth = depth + usize::from(token.kind == opener) - usize::from(token.kind == closer);
        passed += 1;
        tokens.bump();
    }
    Some(passed)
}
