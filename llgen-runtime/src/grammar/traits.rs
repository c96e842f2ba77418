//! What a generated module tells the runtime about its grammar.

use super::text::Text;
use crate::engine::descent::Descends;
use crate::engine::predicate::Ask;
use crate::engine::stack::SlotOf;
use crate::tables::names::Names;
use crate::tables::places::Places;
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
    type Program: Descends;
    #[doc(hidden)]
    const HAS_PREDICATES: bool = false;
    #[doc(hidden)]
    fn program(self) -> Self::Program;
    #[doc(hidden)]
    fn names(&self) -> &Names<'_>;
    #[doc(hidden)]
    fn places(&self) -> &Places<'_>;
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
    #[doc(hidden)]
    const HAS_STATE: bool = false;
    #[doc(hidden)]
    #[inline(always)]
    fn predicates(&self) -> Option<&dyn Ask> {
        None
    }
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
