//! The pushdown automaton. Nothing here knows a grammar's types or names.

mod allowance;
mod automaton;
pub mod compiled;
pub mod context;
mod cover;
pub mod decide;
pub mod descent;
pub mod fast_path;
pub mod fault;
pub mod graph;
pub mod machine;
pub mod memo;
pub mod predicate;
pub mod probe;
pub mod runner;
pub mod sink;
pub mod stack;
