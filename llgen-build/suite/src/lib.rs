//! What the tests and the benchmarks share: oracles, random grammars and seeded input.

pub mod backtracker;
pub mod c_samples;
pub mod context;
pub mod js_samples;
pub mod json;
pub mod model;
pub mod oracle;
pub mod random;
pub mod record;
pub mod samples;
pub mod transcript;
pub mod user_crate;
