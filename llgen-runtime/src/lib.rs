//! The engine behind parsers that `llgen-build` generates.
//!
//! It needs no heap and by default has no dependencies. [`include_parser!`] brings a
//! generated module into your crate; that module's `Parser` and `Stream` are the [`Parser`] and
//! [`Stream`] described here, set up for your grammar.
//!
//! | You want | Use |
//! |---|---|
//! | yes or no | [`Parser::matches`] |
//! | the first error, or all of them | [`Parser::validate`], [`Parser::check`] |
//! | values of your own types | [`Parser::evaluate`], [`ActionStream`] |
//! | events | [`Parser::parse`], [`Stream`] |
//! | a typed tree (feature `alloc`) | `Parser::ast` |
//! | a lossless tree (feature `alloc`) | `Parser::tree` |
//! | where a sentence ends, in input that goes on | [`Parser::prefix`] |
//! | what may come next | [`Parser::complete`] |
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(feature = "alloc")]
extern crate alloc;

// Each layer uses only those before it. `docs/architecture.md` draws them.
mod tables;

mod lexer;

mod engine;

pub mod recovery;

mod grammar;

mod diagnostic;

mod output;

#[cfg(feature = "defmt")]
mod logging;
mod parser;
mod storage;
mod stream;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use diagnostic::error::{Error, Fix, TokenSet};
pub use grammar::help::Help;
pub use grammar::input::{Input, Tokens};
pub use grammar::lexeme::Lexeme;
pub use grammar::predicates::{Ahead, WithState};
pub use grammar::quoted::Quoted;
pub use grammar::text::Text;
pub use grammar::traits::{Grammar, Start};
pub use output::complete::Completion;
pub use output::events::{Event, Handler};
pub use output::failure::Failure;
#[cfg(feature = "alloc")]
pub use output::tree;
#[cfg(feature = "alloc")]
pub use output::tree::fold::Ast;
pub use parser::Parser;
#[cfg(feature = "alloc")]
pub use storage::Growing;
pub use stream::{ActionStream, Status, Stream, WithLines};
pub use tables::span::{Position, Span};
pub use tables::token::{ErrorKind, Scan};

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
            // The file finds this crate under any name, and its scanners even inside a function.
            use $crate::__private::runtime as llgen_runtime;
            #[allow(unused_macros)]
            macro_rules! scanners_in_parent {
                () => {};
            }
            ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/", $name, ".rs"));
        }
        $module::link_scanners!($module);
    };
    ($visibility:vis $module:ident) => {
        $crate::include_parser!($visibility $module = ::core::stringify!($module));
    };
}
