//! The lowest layer: plain data, and how it is encoded.

pub mod automata;
pub mod cell;
pub mod code;
pub mod compact;
pub mod dense;
pub mod dfa;
pub mod lexicon;
pub mod lookup;
pub mod moves;
pub mod names;
pub mod number;
pub mod outlook;
pub mod packed;
pub mod places;
pub mod plan;
pub mod program;
pub mod runs;
pub mod span;
pub mod switch;
pub mod token;
pub mod validate;
pub mod words;
