//! The engine behind parsers that `llgen-build` generates.
//!
//! It needs no heap, never recurses, and has no dependencies. [`include_parser!`] brings a
//! generated module into your crate; that module's `Parser` and `Stream` are the [`Parser`] and
//! [`Stream`] described here, set up for your grammar.
//!
//! | You want | Use |
//! |---|---|
//! | yes or no | [`Parser::matches`] |
//! | the first error, or all of them | [`Parser::validate`], [`Parser::check`] |
//! | values of your own types | [`Parser::evaluate`], [`ActionStream`] |
//! | events | [`Parser::parse`], [`Stream`] |
//! | a lossless tree (feature `alloc`) | `Parser::tree` |
//! | what may come next | [`Parser::complete`] |
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(feature = "alloc")]
extern crate alloc;

mod actions;
mod complete;
mod engine;
mod error;
mod events;
mod explain;
mod generated;
mod grammar;
mod input;
mod known;
mod lexer;
mod message;
mod parser;
pub mod recovery;
mod span;
mod stream;
mod tables;
#[cfg(feature = "alloc")]
pub mod tree;
mod values;

pub use actions::Failure;
pub use complete::Completion;
pub use error::{Error, ErrorKind, Fix, TokenSet};
pub use events::{Event, Handler};
pub use grammar::{Grammar, Start, Text};
pub use input::{Input, Lexeme, Tokens};
pub use lexer::Scan;
pub use parser::Parser;
pub use span::{Position, Span};
pub use stream::{ActionStream, Status, Stream};

/// What generated code and `llgen-build` need. Not part of the public API: it changes whenever
/// the table format does.
#[doc(hidden)]
pub mod __private {
    pub use crate::actions::{Act, ValueOf, Yields};
    pub use crate::engine::column::MOST_KNOWN_ITEMS;
    pub use crate::engine::descent::Descent;
    pub use crate::engine::fast::{Fast, Move};
    pub use crate::engine::machine::{Guesses, Owed, Slot};
    pub use crate::engine::probe::HEADER as THREAD_HEADER;
    pub use crate::engine::sink::Sink;
    pub use crate::generated::packed::{self, Packed};
    pub use crate::grammar::{Fixed, Names, RuleInfo};
    pub use crate::known::{Below, MOST_CASES};
    pub use crate::lexer::dfa::Dfa;
    pub use crate::lexer::fast::FastLexer;
    pub use crate::lexer::modes::Modes;
    pub use crate::lexer::runs::Run;
    pub use crate::lexer::text::DOOMED_RUNS;
    pub use crate::tables::{Cell, Op, Program, Shared, Tables, Unused, feature};
    #[cfg(feature = "alloc")]
    pub use crate::tree::labels::{labelled_nodes, labelled_tokens};
    pub use crate::values::{Entry, Texts, Values};
    pub use crate::{
        __actions as actions, __grammar as grammar, __kinds as kinds, __program as program,
        __table as table, __views as views,
    };

    /// Generated code asserts that it was written for this table format.
    pub const FORMAT: u32 = 1;
}

/// Declares a module that holds the parser which `llgen_build::compile` generated.
///
/// `include_parser!(calc)` is for the grammar named `calc`. Give the name as a string when the
/// module should be called something else: `include_parser!(pub syntax = "my-language")`.
#[macro_export]
macro_rules! include_parser {
    ($visibility:vis $module:ident = $name:expr) => {
        /// A parser that llgen generated.
        #[allow(dead_code)]
        $visibility mod $module {
            include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"));
        }
    };
    ($visibility:vis $module:ident) => {
        $crate::include_parser!($visibility $module = stringify!($module));
    };
}
