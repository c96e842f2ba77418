//! Checks a draft as `llgen check` would, and turns what that says into comments.

use super::draft::{Draft, list};
use super::sources::Sources;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::pipeline::{self, Source};
use crate::tables::Backend;

/// All that `check` says of `draft`.
pub fn check(draft: &mut Draft) -> Vec<Diagnostic> {
    let (source, mut diagnostics) =
        (Source::new("", draft.write().as_bytes()), Diagnostics::default());
    pipeline::check(&source, &mut diagnostics)
        .and_then(|checked| checked.compile(Backend::SmallTables, &mut diagnostics));
    diagnostics.shown().cloned().collect()
}

/// The spec. What the grammar had all along is noted where it is, and allowed.
pub fn finish(mut draft: Draft, sources: &mut Sources) -> String {
    let mut allowed = Vec::new();
    for Diagnostic { is_error, code, message, labels, notes, fixes } in check(&mut draft) {
        let line = draft.line_at(labels[0].0.start);
        if is_error {
            let place = line.map(|line| line.place.clone()).unwrap_or_default();
            // A spec that is only a little wrong is easier to mend than to write.
            let is_hopeless = ["file", "toml", "regex", "notation"].contains(&code);
            let said = if is_hopeless {
                sources.error(&place, message)
            } else {
                sources.warning(&place, format!("the spec will not pass `check`: {message}"))
            };
            (said.notes, said.fixes) = (notes, fixes);
        } else if let Some(line) = line.filter(|_| code != "limit") {
            let mut note = format!("Note: {message}.");
            note.truncate(crate::diagnostic::floor_boundary(&note, 200));
            line.comments
                .extend((code != "unused-token" && !line.comments.contains(&note)).then_some(note));
            allowed.push(code.to_string());
        }
    }
    allowed.sort();
    allowed.dedup();
    draft.settings.extend((!allowed.is_empty()).then(|| ("allow", list(&allowed))));
    draft.write()
}
