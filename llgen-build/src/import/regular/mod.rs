//! Regular languages over numbered symbols, for the questions that an import must answer exactly.
//!
//! The symbols are characters or bytes while tokens are worked out, and tokens while rules are.

mod dfa;
mod eliminate;
mod nfa;
mod print;
mod ranges;
mod regex;

pub use dfa::{Budget, Dfa, Edge, Graph, Product, State};
pub use nfa::{Cutoff, ordered};
pub use print::{Alphabet, pattern};
pub use ranges::{END, Ranges};
pub use regex::{Count, Regex};
