//! Quicker ways to what the exact engine would find. Each agrees with it or gives up, and each
//! file says why. The plan has a flag for each.

pub mod automaton;
#[cfg(feature = "alloc")]
mod backtrack;
pub mod brackets;
#[cfg_attr(not(feature = "alloc"), path = "no_caches.rs")]
pub mod caches;
pub mod compiled;
pub mod fast_path;
#[cfg(feature = "alloc")]
mod memo;
pub mod runner;
#[cfg(feature = "alloc")]
mod table;
