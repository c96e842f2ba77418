//! The server for files in a spec's language.

use super::document::Document;
use super::service::{Service, publish};
use super::transport::{self, Answer};
use crate::diagnostic::{Diagnostics, Span, floor_boundary};
use crate::editor::language::{self, HIGHLIGHTS};
use crate::editor::problem::Problem;
use crate::pipeline::{self, Source};
use crate::report::parsed::Parsed;
use crate::run::{self, Built, Options};
use crate::spec::Recovery;
use crate::tables::Backend;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// Editors follow a selection's parents by recursion.
const MOST_SELECTIONS: usize = 60;

pub struct Language {
    path: PathBuf,
    /// The spec as it was last read, and its last version that had no errors.
    text: Option<String>,
    built: Option<Built>,
}

#[derive(Default)]
pub struct State {
    parsed: Parsed,
    problems: Vec<Problem>,
}

impl Language {
    pub fn new(path: PathBuf) -> Self {
        Self { path, text: None, built: None }
    }
}

/// A token may not span lines, and each is placed from the one before.
fn semantic_tokens(built: &Built, document: &Document, parsed: &Parsed) -> Value {
    let (mut data, mut last) = (Vec::new(), (0, 0));
    let width = |from: usize, to: usize| {
        document.encoding.width(
            &document.text
                [floor_boundary(&document.text, from)..floor_boundary(&document.text, to)],
        )
    };
    for (span, kind) in language::highlights(&built.checked.grammar, parsed) {
        for number in document.line_of(span.start)..=document.line_of(span.end) {
            let line = document.line(number);
            let (start, end) = (span.start.max(line.start), span.end.min(line.end));
            if start < end {
                data.extend([
                    number - last.0,
                    width(line.start.max(last.1), start),
                    width(start, end),
                    kind,
                    0,
                ]);
                last = (number, start);
            }
        }
    }
    json!({ "data": data })
}

/// For each line, the largest node or comment that begins on it and ends on a later one.
fn folds(document: &Document, parsed: &Parsed) -> Value {
    let mut folds = BTreeMap::new();
    let comments = parsed
        .skips
        .iter()
        .map(|skip| &skip.1)
        .filter(|span| !parsed.input[(*span).clone()].trim_ascii().is_empty());
    let lines = |span: &Span| {
        (
            document.line_of(span.start),
            document.line_of(span.start + parsed.input[span.clone()].trim_ascii_end().len()),
        )
    };
    let whole = language::spans(parsed).next();
    let is_bracketed = |span: &Span| {
        matches!(parsed.input[span.clone()], [b'{' | b'[' | b'(', .., b'}' | b']' | b')'])
    };
    for span in language::spans(parsed)
        .filter(|span| Some(*span) != whole || is_bracketed(span))
        .chain(comments)
    {
        let (first, last) = lines(span);
        if first < last {
            folds.entry(first).or_insert(last);
        }
    }
    folds.into_iter().map(|(first, last)| json!({ "startLine": first, "endLine": last })).collect()
}

impl Service for Language {
    type State = State;

    fn capabilities(&self) -> Value {
        json!({
            "completionProvider": {},
            "foldingRangeProvider": true,
            "selectionRangeProvider": true,
            "semanticTokensProvider": { "legend": { "tokenTypes": HIGHLIGHTS, "tokenModifiers": [] }, "full": true },
        })
    }

    fn has_news(&mut self) -> bool {
        // An editor may save by removing the file first.
        let Some(source) =
            Source::read(&self.path).ok().filter(|source| self.text.as_ref() != Some(&source.text))
        else {
            return false;
        };
        let mut diagnostics = Diagnostics::default();
        let checked = pipeline::check(&source, &mut diagnostics);
        let built = checked.and_then(|checked| {
            Some(Built {
                compiled: checked.compile(Backend::FastTables, &mut diagnostics)?,
                checked,
            })
        });
        if let Some(error) = diagnostics.shown().find(|said| said.is_error) {
            let message = format!(
                "{} has errors, so it is not used until they are mended: {}",
                source.locate(error.labels[0].0.start).path,
                error.message
            );
            transport::notify("window/showMessage", json!({ "type": 1, "message": message }));
        }
        self.text = Some(source.text);
        built.map(|built| self.built = Some(built)).is_some()
    }

    fn analyse(&mut self, document: &Document, state: &mut State) {
        let Some(built) = &self.built else { return };
        state.parsed =
            run::parse(built, document.text.clone().into_bytes(), &Options::tree(Recovery::Repair));
        state.problems = language::problems(built, &document.text, &state.parsed);
        publish(document, &state.problems);
    }

    fn answer(
        &mut self,
        method: &str,
        params: &Value,
        document: &Document,
        state: &mut State,
    ) -> Option<Answer> {
        let Some(built) = &self.built else { return Some(Ok(Value::Null)) };
        Some(Ok(match method {
            "codeAction" => document.code_actions(&state.problems, &params["range"]),
            "semanticTokens/full" => semantic_tokens(built, document, &state.parsed),
            "foldingRange" => folds(document, &state.parsed),
            "completion" => {
                let (word, tokens) =
                    run::complete(built, &document.text[..document.offset(&params["position"])]);
                let literals = tokens
                    .into_iter()
                    .filter_map(|token| built.checked.grammar.literal(token))
                    .filter(|text| !text.trim().is_empty());
                literals.map(|text| json!({ "label": text, "kind": if text.contains(char::is_alphabetic) { 14 } else { 24 }, "textEdit": document.edit(&word, text) })).collect()
            }
            "selectionRange" => {
                let selection = |position: &Value| {
                    let (offset, mut inner) = (document.offset(position), Value::Null);
                    let spans = language::selections(&state.parsed, offset);
                    for span in spans
                        .iter()
                        .skip(spans.len().saturating_sub(MOST_SELECTIONS))
                        .chain(spans.is_empty().then_some(&(offset..offset)))
                    {
                        inner = if inner.is_null() {
                            json!({ "range": document.range(span) })
                        } else {
                            json!({ "range": document.range(span), "parent": inner })
                        };
                    }
                    inner
                };
                params["positions"].as_array().into_iter().flatten().map(selection).collect()
            }
            _ => return None,
        }))
    }
}
