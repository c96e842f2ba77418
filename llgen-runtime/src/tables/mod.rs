//! The lowest layer: plain data, and how it is encoded.

pub mod cell;
pub mod code;
pub mod compact;
pub mod dfa;
pub mod fast;
pub mod fast_lexer;
pub mod lexicon;
pub mod names;
pub mod program;
pub mod runs;
pub mod span;
pub mod switch;
pub mod token;
pub mod words;
