//! Gives the engine's numbers the types of a generated module.

pub mod help;
pub mod input;
pub mod lexeme;
pub mod predicates;
pub mod quoted;
pub mod text;
pub mod traits;
