//! Errors as data, and their wording.

pub mod error;
pub mod explain;
pub mod message;
mod remark;
