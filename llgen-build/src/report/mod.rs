//! The other last stage: what the command shows of a grammar and of a parse.

pub mod decisions;
mod diagrams;
mod escape;
pub mod first_k;
pub mod html;
pub mod json;
pub mod parsed;
mod plan;
pub mod schema;
pub mod study;
pub mod text;
pub mod trace;
