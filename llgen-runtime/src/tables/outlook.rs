//! What the tables say of *assertions*: `&a`, `!a`, `@break` and `@gap`.
//!
//! An assertion is a nonterminal that is empty where it holds. The generator works out what that
//! does to every other nonterminal, for each token and each spacing before it. So only an assertion
//! that looks at several tokens is left to be tried at run time, and the sets take it to hold.
#![allow(missing_docs)]

use super::cell::{Cell, at};
use super::code::Nonterminal;
use super::compact::Set;
use super::switch::Empty;

/// What has been skipped before a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spacing {
    /// It may be any of the others.
    Unknown,
    Touching,
    Gap,
    Break,
}

impl Empty for Spacing {
    const EMPTY: Self = Self::Unknown;
}

impl Spacing {
    /// That of a token after `skipped`. Unicode's separators of lines and paragraphs break lines too.
    pub(crate) fn after(skipped: &[u8]) -> Self {
        let mut rest = skipped;
        loop {
            rest = match rest {
                [b'\n' | b'\r', ..] | [0xE2, 0x80, 0xA8 | 0xA9, ..] => return Self::Break,
                [_, rest @ ..] => rest,
                [] if skipped.is_empty() => return Self::Touching,
                [] => return Self::Gap,
            };
        }
    }
}

/// What a nonterminal can do at the next token.
pub struct Outlook {
    /// The tokens that it may begin with.
    pub begins: Set,
    /// The tokens before which it may be empty.
    pub passes: Set,
    /// Those before which it surely can, at any spacing.
    pub surely_passes: Set,
    /// The tokens that the assertions at its front look for.
    pub watched: Set,
}

impl Outlook {
    /// A row has `begins` and `passes` for each [`Spacing`], and then the other two.
    pub const CELLS: usize = 10;

    #[inline(always)]
    pub(super) fn decode(cells: &[impl Cell], nonterminal: Nonterminal, spacing: Spacing) -> Self {
        let set = |index: usize| Set(at(cells, nonterminal.0 * Self::CELLS + index));
        Self {
            begins: set(2 * spacing as usize),
            passes: set(2 * spacing as usize + 1),
            surely_passes: set(Self::CELLS - 2),
            watched: set(Self::CELLS - 1),
        }
    }
}
