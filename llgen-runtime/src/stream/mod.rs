//! Parsers that are fed their input in chunks.

mod buffer;
mod events;
mod lines;
mod state;
mod typed;

pub use events::Stream;
pub use lines::WithLines;
pub use state::Status;
pub use typed::ActionStream;
