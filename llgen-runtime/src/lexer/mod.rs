//! From bytes to tokens.

pub mod either;
pub mod extended;
pub mod failed_scans;
pub mod foreign;
pub mod incremental;
#[cfg(feature = "alloc")]
pub mod listed;
pub mod modes;
pub mod queue;
pub mod source;
pub mod text;
