//! The part of a generated module that is the same for every grammar.
//!
//! A generated file only states facts, as arguments to these macros. They name one another's items,
//! and expect `__private` to be in scope as `rt`.

mod actions;
mod grammar;
pub mod packed;
mod views;
