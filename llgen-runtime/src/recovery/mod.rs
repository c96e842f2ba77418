//! What a parser does after a syntax error.
//!
//! Each mode is a type, so a program links only the modes that it names. The spec sets the
//! default; [`Parser::with_recovery`](crate::Parser::with_recovery) picks another.

mod anchor;
pub(crate) mod driver;
mod edited;
mod hartmann;
mod panic;
mod repair;
mod replay;
mod resync;
mod search;
pub(crate) mod stop;
pub(crate) mod strategy;

pub use hartmann::Hartmann;
pub use panic::{FirstFollow, Follow};
pub use repair::Repair;
pub use resync::Resync;
pub use stop::Stop;
pub use strategy::Recovery;
