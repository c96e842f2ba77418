//! What an editor shows, in byte offsets. It knows nothing of a protocol or a page.

pub mod completion;
pub mod index;
pub mod items;
pub mod language;
pub mod outline;
pub mod problem;
pub mod rename;
pub mod spec;
