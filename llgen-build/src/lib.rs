//! Turns a grammar in TOML into a parser, from a build script.
//!
//! ```no_run
//! // build.rs
//! fn main() -> Result<(), llgen_build::Error> {
//!     llgen_build::compile("calc.toml")
//! }
//! ```
//!
//! Then `llgen_runtime::include_parser!(calc);` declares the module `calc`. [`Builder`] has the
//! options.
#![forbid(unsafe_code)]
#![warn(missing_docs)]
#![allow(clippy::needless_doctest_main)]
// Some stages offer more than `compile` needs, for the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod builder;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostic;
#[cfg(feature = "tools")]
mod editor;
mod emit;
mod encoding;
mod grammar;
mod graph;
#[cfg(feature = "tools")]
mod import;
mod lexer;
mod limits;
#[cfg(feature = "cli")]
mod lsp;
mod out_dir;
mod pipeline;
#[cfg(feature = "tools")]
#[doc(hidden)]
pub mod playground;
mod random;
#[cfg(feature = "tools")]
mod report;
mod rewrite;
#[cfg(feature = "tools")]
mod run;
mod set;
mod spec;
mod tables;

pub use builder::{Builder, Error, compile};
pub use tables::Backend;
