//! The pushdown automaton. Nothing here knows a grammar's types or names.

pub mod compiled;
pub mod context;
pub mod decide;
pub mod descent;
pub mod fast_path;
pub mod fault;
pub mod machine;
pub mod probe;
pub mod runner;
pub mod sink;
pub mod stack;
