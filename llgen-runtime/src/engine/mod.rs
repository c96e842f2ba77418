//! The pushdown automaton. Nothing here knows a grammar's types or names.
//!
//! The exact engine is [`machine`], which takes one token at a time, and [`probe`], which looks
//! ahead for it. [`decide`] is the one place that chooses between the probe and its [`shortcuts`].

mod any_order;
pub mod assertion;
pub mod context;
pub mod decide;
pub mod descent;
pub mod due;
pub mod fault;
mod first;
pub mod ledger;
pub mod lookahead;
pub mod machine;
mod outlook;
pub mod predicate;
pub mod probe;
pub mod question;
pub mod scout;
pub mod shortcuts;
pub mod sink;
pub mod stack;
mod suggest;
