//! Parsers that are fed their input in chunks.

mod events;
mod lines;
mod state;
mod typed;
mod window;

pub use events::Stream;
pub use lines::WithLines;
pub use state::Status;
pub use typed::ActionStream;
