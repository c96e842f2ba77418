//! What a parse gives: events, trees, the values of actions, completions.

pub mod actions;
pub mod complete;
pub mod events;
pub mod failure;
pub mod origin;
pub mod prefix;
pub mod profile;
pub mod stream_actions;
#[cfg(feature = "alloc")]
pub mod tree;
pub mod values;
