//! Parsers that are fed their input in chunks.

mod events;
mod state;
mod typed;

pub use events::Stream;
pub use state::Status;
pub use typed::ActionStream;
