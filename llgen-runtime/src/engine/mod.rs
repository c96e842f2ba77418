//! The pushdown automaton. Nothing here knows a grammar's types or names.

pub mod column;
pub mod descent;
pub mod driver;
pub mod fast;
pub mod frames;
pub mod machine;
mod plan;
pub mod probe;
pub mod sink;
pub mod sprint;
