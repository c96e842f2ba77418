//! What a generated module tells the runtime about its grammar.

use crate::engine::machine::SlotOf;
use crate::tables::Program;
use core::{fmt::Debug, hash::Hash};

/// A grammar. Generated code implements this; you only name it, to write code that is generic
/// over grammars.
pub trait Grammar: Copy + Debug {
    /// The generated enum of tokens.
    type Token: Copy + Debug + Eq + Hash;
    /// The generated enum of rules.
    type Rule: Copy + Debug + Eq + Hash;
    /// The generated enum of productions.
    type Production: Copy + Debug + Eq + Hash;
    /// `str`, or `[u8]` for a spec with `input = "bytes"`.
    type Text: Text + ?Sized;

    #[doc(hidden)]
    type Program: Program;
    /// One bit a terminal.
    #[doc(hidden)]
    type Bits: Copy + AsRef<[u8]> + AsMut<[u8]>;
    #[doc(hidden)]
    const NO_BITS: Self::Bits;
    #[doc(hidden)]
    fn program(self) -> Self::Program;
    #[doc(hidden)]
    fn names(&self) -> &Names<'_>;
    #[doc(hidden)]
    fn token(index: u16) -> Self::Token;
    #[doc(hidden)]
    fn token_index(token: Self::Token) -> u16;
    #[doc(hidden)]
    fn rule(index: usize) -> Self::Rule;
    #[doc(hidden)]
    fn production(index: usize) -> Self::Production;
}

/// A start rule. A generated `Grammar` stands for its first one, and the types in the generated
/// `start` module for the others.
pub trait Start: Copy {
    /// The grammar that it belongs to.
    type Grammar: Grammar;
    #[doc(hidden)]
    fn grammar(self) -> Self::Grammar;
    #[doc(hidden)]
    fn index(self) -> usize;
}

/// A start rule that is known at compile time.
#[allow(missing_docs)]
pub trait Fixed: Start {
    const IT: Self;
    const INDEX: usize;
}

pub(crate) type ProgramOf<E> = <<E as Start>::Grammar as Grammar>::Program;
pub(crate) type TextOf<E> = <<E as Start>::Grammar as Grammar>::Text;
pub(crate) type StartSlot<E> = SlotOf<ProgramOf<E>>;

/// What a parser reads: `str` or `[u8]`.
pub trait Text: Debug + PartialEq + sealed::Text + 'static {}
impl Text for str {}
impl Text for [u8] {}

pub(crate) mod sealed {
    use crate::Span;

    pub trait Text {
        const UTF8: bool;
        fn raw(&self) -> &[u8];
        fn part(&self, span: Span) -> &Self;
        fn from_raw(bytes: &[u8]) -> &Self;
    }

    impl Text for str {
        const UTF8: bool = true;
        #[inline(always)]
        fn raw(&self) -> &[u8] {
            self.as_bytes()
        }
        #[inline(always)]
        fn part(&self, span: Span) -> &Self {
            if let Some((text, _)) = self.split_at_checked(span.end)
                && let Some((_, text)) = text.split_at_checked(span.start)
            {
                return text;
            }
            core::hint::cold_path();
            ""
        }
        #[inline]
        fn from_raw(bytes: &[u8]) -> &Self {
            core::str::from_utf8(bytes).unwrap_or_default()
        }
    }

    impl Text for [u8] {
        const UTF8: bool = false;
        #[inline(always)]
        fn raw(&self) -> &[u8] {
            self
        }
        #[inline(always)]
        fn part(&self, span: Span) -> &Self {
            self.get(span.range()).unwrap_or_default()
        }
        #[inline(always)]
        fn from_raw(bytes: &[u8]) -> &Self {
            bytes
        }
    }
}

/// What only messages and trees need.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct Names<'a> {
    /// As messages show them; a literal is in backticks.
    pub tokens: &'a [&'a str],
    pub rules: &'a [RuleInfo<'a>],
    /// The rule as written that each rule of the tables came from.
    pub origins: &'a [u16],
    /// The rule of each production.
    pub owners: &'a [u16],
}

/// A rule's name in messages, its hint, and its First set if that can sum up an expected set.
#[derive(Debug)]
pub struct RuleInfo<'a>(pub &'a str, pub &'a str, pub &'a [u16]);

impl Names<'_> {
    pub(crate) fn token(&self, token: u16) -> &str {
        self.tokens.get(usize::from(token)).copied().unwrap_or_default()
    }

    pub(crate) fn literal(&self, token: u16) -> Option<&str> {
        self.token(token).strip_prefix('`')?.strip_suffix('`')
    }
}
