//! What the two servers each have to do.

use super::document::Document;
use super::transport::{self, Answer};
use crate::editor::problem::Problem;
use serde_json::{Value, json};

pub trait Service {
    /// What it keeps for each open file.
    type State: Default;

    /// Those beside the ones that both have.
    fn capabilities(&self) -> Value;
    /// The text is new, or the grammar is.
    fn analyse(&mut self, document: &Document, state: &mut Self::State);
    /// Looks for news from outside the editor. Returns whether all files need analysing.
    fn has_news(&mut self) -> bool {
        false
    }
    /// Takes up work that has been finished meanwhile. Returns whether more is under way.
    fn collect(&mut self, _document: &Document, _state: &mut Self::State) -> bool {
        false
    }
    /// `None` for a method that it lacks.
    fn answer(
        &mut self,
        method: &str,
        params: &Value,
        document: &Document,
        state: &mut Self::State,
    ) -> Option<Answer>;
}

pub fn publish(document: &Document, problems: &[Problem]) {
    let diagnostics: Value = problems.iter().map(|problem| document.diagnostic(problem)).collect();
    transport::notify(
        "textDocument/publishDiagnostics",
        json!({ "uri": document.uri, "diagnostics": diagnostics }),
    );
}
