//! Runs a grammar for the command and the tools beside it: from tables that are loaded without
//! compiling them, or from a generated parser.
#![allow(missing_docs)]

pub mod fragment;
#[cfg(feature = "testing")]
pub mod linked;
mod loaded;
mod parse;
pub mod parsed;
mod runner;

pub use loaded::{Built, Loaded, Slot};
pub use parse::{Options, extent, parse};
pub use runner::{Runner, build};
