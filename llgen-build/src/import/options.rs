//! What the command line says about an import.

#[derive(Default)]
pub struct Options {
    pub start: Option<String>,
    /// Rules that are each to be one token.
    pub tokens: Vec<String>,
}
