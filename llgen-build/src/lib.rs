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
//! options. To do without a build script, check in the module that `llgen build` writes, and call
//! [`check_module`] from a test. With the feature `testing`, `Workbench` runs a grammar's examples.
#![forbid(unsafe_code)]
#![warn(missing_docs)]
#![allow(clippy::needless_doctest_main)]
// Some stages offer more than `compile` needs, for the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod builder;
mod checked_in;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod comments;
mod diagnostic;
#[cfg(feature = "tools")]
mod editor;
mod emit;
mod encoding;
mod error;
#[cfg(feature = "testing")]
mod examples;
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
#[cfg(any(feature = "testing", feature = "tools"))]
mod run;
mod set;
mod spec;
mod tables;
#[cfg(feature = "testing")]
mod workbench;

pub use builder::{Builder, check_module, compile};
pub use error::Error;
pub use tables::Backend;
#[cfg(feature = "testing")]
pub use workbench::Workbench;
