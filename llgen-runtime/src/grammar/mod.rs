//! Gives the engine's numbers the types of a generated module.

pub mod input;
pub mod lexeme;
pub mod predicates;
pub mod text;
pub mod traits;
