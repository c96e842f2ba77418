//! What generated code and `llgen-build` need. Not part of the public API: it changes whenever
//! the table format does.

pub use crate::engine::descent::{Descends, Descent};
pub use crate::engine::machine::Room;
pub use crate::engine::probe::graph::ENTRY;
pub use crate::engine::question::Cost;
pub use crate::engine::shortcuts::compiled::Compiled;
pub use crate::engine::shortcuts::runner::{Outcome, Runner};
pub use crate::engine::sink::Sink;
pub use crate::engine::stack::{Exits, Slot};
pub use crate::grammar::help::help;
pub use crate::grammar::predicates::Asks;
pub use crate::grammar::quoted::Quoting;
pub use crate::grammar::traits::{Fixed, Grammar, Start};
pub use crate::lexer::failed_scans::FAILED_SCANS;
pub use crate::lexer::nesting::MOST_LEVELS;
pub use crate::output::actions::{Act, Acted, Call, ValueOf, Yields};
#[cfg(feature = "alloc")]
pub use crate::output::tree::fields::{child_places, leaves_at, nodes_at};
#[cfg(feature = "alloc")]
pub use crate::output::tree::parts::{Parts, Steps, above};
#[cfg(feature = "alloc")]
pub use crate::output::tree::typed::{Build, Origin, Scope, Shapes, Typed, convert_each};
#[cfg(feature = "alloc")]
pub use crate::output::tree::walks::compare::{Compare, Comparer, equal};
#[cfg(feature = "alloc")]
pub use crate::output::tree::walks::duplicate::{Copier, CopyText, Duplicate, cloned, owned};
#[cfg(feature = "alloc")]
pub use crate::output::tree::walks::inspect::{Form, Inspect, print};
#[cfg(feature = "alloc")]
pub use crate::output::tree::{fold::HasAst, fold::ast_of_tree};
pub use crate::output::values::{Entry, Texts, absent, bytes_of};
pub use crate::storage::Storage;
pub use crate::tables::automata::{Automata, AutomatonState, STATE_CELLS, Skip, Target};
pub use crate::tables::cell::Cell;
pub use crate::tables::code::{Item, Nonterminal, Op, Symbol};
pub use crate::tables::compact::{Definition, Guard, Set, Tables, Turn};
pub use crate::tables::dense::{Cursor, DenseLexer, ENDS_TOKEN, Progress, ROW_HEAD};
pub use crate::tables::dfa::Dfa;
pub use crate::tables::lexicon::{
    BY_STACK, Detail, Ending, FILTERED_TERMINALS, LayoutRules, Lexicon, Match, Nest, Part,
};
pub use crate::tables::moves::{
    Case, Jump, List, MOVE_CELLS, Mark, Move, Moves, Notes, PAGE, Partitions, RETURNS, Row,
};
pub use crate::tables::names::{CheckInfo, MOST_NAMED, Names, RuleInfo};
pub use crate::tables::number::{Digits, Float, Integer};
pub use crate::tables::outlook::Outlook;
pub use crate::tables::packed::repeat_each;
pub use crate::tables::places::{AFTER_ALL, MARKER, NONE, Places, Placing, Step, Tag};
pub use crate::tables::plan::{Deciding, Features, Lexing, Plan, Shortcuts};
pub use crate::tables::program::Program;
pub use crate::tables::runs::Run;
pub use crate::tables::switch::{Off, On, Unused};
pub use crate::tables::token::{BYTE_ORDER_MARK, Cause, Scan, Scanners};
pub use crate::tables::validate::validate;
pub use crate::tables::words::{WORD, WordHash, Words};
#[cfg(feature = "alloc")]
pub use crate::{
    __compare as compare, __held_by as held_by, __view_of as view_of, __walks as walks,
};
pub use crate::{
    __format_tokens as format_tokens, __if_alloc as if_alloc, __ignore as ignore,
    __scanners_in_parent as scanners_in_parent,
};
#[cfg(feature = "alloc")]
pub use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};
#[cfg(feature = "defmt")]
pub use {crate::logging::format_token, defmt};

/// Generated code asserts that it was written for this table format.
pub const FORMAT: u32 = 3;

/// Keeps the items of a checked-in parser only if it was written for [`FORMAT`], whose number the
/// first rule repeats. Any other gets one error, and none about the items that it no longer fits.
/// Files of every age call this, so its name and its syntax must never change.
#[doc(hidden)]
#[macro_export]
macro_rules! __checked_in {
    (format 3 else $message:expr; $($items:tt)*) => { $($items)* };
    (format $other:tt else $message:expr; $($items:tt)*) => { ::core::compile_error!($message); };
}

/// The names that generated code uses, for modules with `no_implicit_prelude`.
pub mod prelude {
    pub use core::default::Default;
    pub use core::iter::Iterator;
    pub use core::option::Option::{self, None, Some};
    pub use core::result::Result::{self, Err, Ok};
}

/// Expands to nothing.
#[doc(hidden)]
#[macro_export]
macro_rules! __ignore {
    ($($anything:tt)*) => {};
}

/// For a generated file that is a module by itself, without [`include_parser!`](crate::include_parser).
#[doc(hidden)]
#[macro_export]
macro_rules! __scanners_in_parent {
    () => {
        link_scanners!(self, super);
    };
}

/// Keeps items only if this crate has the feature `alloc`, which a build script cannot see.
#[doc(hidden)]
#[macro_export]
#[cfg(feature = "alloc")]
macro_rules! __if_alloc {
    ($($items:tt)*) => { $($items)* };
}

#[doc(hidden)]
#[macro_export]
#[cfg(not(feature = "alloc"))]
macro_rules! __if_alloc {
    ($($items:tt)*) => {};
}

/// Implements `defmt::Format` for a generated `Token`, if this crate has the feature `defmt`.
#[doc(hidden)]
#[macro_export]
#[cfg(feature = "defmt")]
macro_rules! __format_tokens {
    ($grammar:ident, $token:ident) => {
        impl $crate::__private::defmt::Format for $token {
            fn format(&self, f: $crate::__private::defmt::Formatter<'_>) {
                $crate::__private::format_token($grammar, *self, f);
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
#[cfg(not(feature = "defmt"))]
macro_rules! __format_tokens {
    ($grammar:ident, $token:ident) => {};
}

/// Rust 1.88 cannot import `$crate` itself.
pub use crate as runtime;
