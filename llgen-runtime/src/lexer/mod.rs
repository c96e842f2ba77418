//! From bytes to tokens.
//!
//! There is one lexer, [`text::Lexer`]. It works on a window of the input and can stop at any byte,
//! so it serves whole input and streams alike. [`dense`] is its shortcut. The other sources only
//! hand on tokens that have been found before.

pub mod attempt;
pub mod behind;
mod broken;
pub mod dense;
mod ending;
pub mod failed_scans;
mod fallback;
mod find;
pub mod foreign;
mod layout;
#[cfg(feature = "alloc")]
pub mod listed;
mod matching;
mod modes;
pub mod nesting;
pub mod queue;
pub mod source;
pub mod text;
pub mod window;
