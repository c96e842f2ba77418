//! A problem and its fixes, in the protocol's terms.

use crate::diagnostic::Span;
use crate::editor::problem::Problem;
use gen_lsp_types::{
    CodeAction, CodeActionKind, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity,
    Location, Range, TextEdit, Uri, WorkspaceEdit,
};
use std::collections::HashMap;

#[derive(Clone)]
struct QuickFix {
    title: String,
    place: Location,
    text: String,
}

#[derive(Clone)]
pub struct Finding {
    pub uri: Uri,
    pub code: &'static str,
    pub diagnostic: Diagnostic,
    fixes: Vec<QuickFix>,
}

/// Puts each text in its place.
pub fn workspace_edit<'a>(edits: impl IntoIterator<Item = (Location, &'a str)>) -> WorkspaceEdit {
    let mut changes = HashMap::<_, Vec<_>>::new();
    for (Location { uri, range }, text) in edits {
        changes.entry(uri).or_default().push(TextEdit { range, new_text: text.into() });
    }
    WorkspaceEdit { changes: Some(changes), ..Default::default() }
}

fn share_a_line(a: Range, b: Range) -> bool {
    a.start.line <= b.end.line && b.start.line <= a.end.line
}

impl Finding {
    pub fn new(problem: Problem, locate: impl Fn(&Span) -> Location) -> Self {
        let Location { uri, range } = locate(&problem.span);
        let related = problem.related.into_iter().map(|(span, message)| {
            DiagnosticRelatedInformation { location: locate(&span), message }
        });
        let severity =
            if problem.is_error { DiagnosticSeverity::Error } else { DiagnosticSeverity::Warning };
        let diagnostic = Diagnostic {
            range,
            severity: Some(severity),
            code: Some(String::from(problem.code).into()),
            source: Some("llgen".into()),
            message: problem.message.into(),
            related_information: Some(related.collect()),
            ..Default::default()
        };
        let fixes = problem.fixes.into_iter();
        let fixes = fixes.map(|fix| QuickFix {
            place: locate(&fix.span),
            title: fix.title,
            text: fix.text,
        });
        Self { uri, code: problem.code, diagnostic, fixes: fixes.collect() }
    }

    /// Its fixes, if it is on the lines of `range`. A repair counts on its own line too.
    pub fn code_actions(&self, range: Range) -> impl Iterator<Item = CodeAction> {
        let is_repaired_here = |fix: &QuickFix| share_a_line(fix.place.range, range);
        let is_near = share_a_line(self.diagnostic.range, range)
            || self.code == "syntax" && self.fixes.iter().any(is_repaired_here);
        self.fixes.iter().filter(move |_| is_near).map(|fix| CodeAction {
            title: fix.title.clone(),
            kind: Some(CodeActionKind::QuickFix),
            diagnostics: Some(vec![self.diagnostic.clone()]),
            edit: Some(workspace_edit([(fix.place.clone(), fix.text.as_str())])),
            ..Default::default()
        })
    }
}

pub fn diagnostics<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Vec<Diagnostic> {
    findings.into_iter().map(|finding| finding.diagnostic.clone()).collect()
}
