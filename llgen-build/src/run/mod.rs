//! Runs a spec's tables without compiling them, for the command and the tools beside it.
#![allow(missing_docs)]

mod loaded;
mod parse;

pub use loaded::{Built, Loaded, Slot};
pub use parse::{Options, complete, parse};
