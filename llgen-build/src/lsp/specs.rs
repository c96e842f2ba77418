//! The server for specs.

use super::document::Document;
use super::service::{Service, publish};
use super::transport::Answer;
use crate::editor::completion::{complete, describe};
use crate::editor::index::Index;
use crate::editor::items::{Items, Kind};
use crate::editor::spec::{self, Findings};
use crate::spec::notation::is_name;
use crate::{encoding, limits, pipeline};
use lsp_server::ErrorCode;
use serde_json::{Value, json};
use std::cell::OnceCell;
use std::thread::JoinHandle;

/// A larger spec hears of its plainest errors first, since all of `check` takes a while.
const SMALL_SPEC: usize = 16 << 10;

pub struct Specs;

#[derive(Default)]
pub struct State {
    /// The file as llgen reads it, with LF and no byte-order mark; `None` unless it is a spec.
    spec: Option<Document>,
    outline: OnceCell<(Items, Index)>,
    findings: Findings,
    /// A check that is under way, and whether the text has changed since it began.
    work: Option<JoinHandle<Findings>>,
    is_stale: bool,
}

impl State {
    fn start(&mut self) {
        let text = self.spec.as_ref().map(|spec| spec.text.clone()).unwrap_or_default();
        self.work = std::thread::Builder::new()
            .stack_size(pipeline::STACK_BYTES)
            .spawn(move || spec::check(&text))
            .ok();
        self.is_stale = false;
    }

    /// Waits for the check that is under way, and starts another if its text is old.
    fn finish(&mut self) {
        let Some((work, spec)) = self.work.take().zip(self.spec.as_ref()) else { return };
        let findings = work.join().unwrap_or_default();
        // While the spec is broken, its last sets are better than none.
        if !findings.sets.is_empty() {
            self.findings.sets = findings.sets;
        }
        if self.is_stale {
            return self.start();
        }
        self.findings.problems = findings.problems;
        publish(spec, &self.findings.problems);
    }
}

fn symbol_kind(table: &str) -> [u8; 2] {
    // The protocol's numbers for a symbol and for a completion.
    match table {
        "rules" => [12, 3],
        "key" => [20, 10],
        "value" | "modes" => [22, 20],
        "patterns" => [13, 6],
        _ => [14, 21],
    }
}

fn hover(
    state: &State,
    spec: &Document,
    (items, index): &(Items, Index),
    offset: usize,
) -> Option<Value> {
    let (span, text) = match index.at(offset) {
        Some(mention) => {
            let extent = &index.definition(mention.space, &mention.name)?.extent;
            let lines = &spec.text[spec.line(spec.line_of(extent.start)).start
                ..spec.line(spec.line_of(extent.end)).end];
            let written: String =
                lines.lines().take(12).map(|line| format!("    {line}\n")).collect();
            (
                &mention.span,
                format!(
                    "{written}\n{}",
                    state.findings.sets.get(&mention.name).map_or("", String::as_str)
                ),
            )
        }
        None => {
            let key = items.all.iter().find(|item| {
                matches!(item.kind, Kind::Key | Kind::Header) && item.span.contains(&offset)
            })?;
            (&key.span, describe(&key.path)?.into())
        }
    };
    Some(json!({ "range": spec.range(span), "contents": { "kind": "markdown", "value": text } }))
}

fn navigate(
    method: &str,
    params: &Value,
    spec: &Document,
    index: &Index,
    offset: usize,
) -> Option<Answer> {
    let mention = index.at(offset)?;
    let (definition, all) = (
        &index.mentions[index.definition(mention.space, &mention.name)?.mention],
        index.alike(mention),
    );
    let name = params["newName"].as_str().unwrap_or_default();
    let refuse = |message: String| Some(Err((ErrorCode::RequestFailed, message)));
    Some(Ok(match method {
        "definition" => spec.location(&definition.span),
        "references" => {
            let is_wanted =
                |span| params["context"]["includeDeclaration"] != false || span != definition.span;
            all.iter()
                .filter(|other| is_wanted(other.span.clone()))
                .map(|other| spec.location(&other.span))
                .collect()
        }
        "prepareRename" => spec.range(&mention.span),
        _ if !is_name(name) => {
            return refuse(format!(
                "`{name}` cannot be a name: use ASCII letters, digits, `_` and `-`"
            ));
        }
        _ if name != mention.name && index.definition(mention.space, name).is_some() => {
            return refuse(format!("`{name}` is defined already"));
        }
        _ => {
            json!({ "changes": { &spec.uri: all.iter().map(|other| spec.edit(&other.span, name)).collect::<Value>() } })
        }
    }))
}

impl Service for Specs {
    type State = State;

    fn capabilities(&self) -> Value {
        json!({
            "definitionProvider": true,
            "referencesProvider": true,
            "renameProvider": { "prepareProvider": true },
            "hoverProvider": true,
            "documentSymbolProvider": true,
            "completionProvider": { "triggerCharacters": ["\"", "&", "["] },
        })
    }

    fn analyse(&mut self, document: &Document, state: &mut State) {
        // Spaces in place of the mark leave all columns as they are.
        let mark = encoding::BYTE_ORDER_MARK;
        let text = document
            .text
            .strip_prefix(mark)
            .map_or_else(
                || document.text.clone(),
                |rest| " ".repeat(document.encoding.width(mark)) + rest,
            )
            .replace("\r\n", "\n");
        if state.spec.is_none() && !Items::new(&text).is_spec(&text) {
            return publish(document, &[]);
        }
        let spec = state.spec.insert(Document::new(&document.uri, text, document.encoding));
        (state.outline, state.is_stale) = (OnceCell::new(), true);
        if (SMALL_SPEC..limits::SPEC_BYTES).contains(&spec.text.len()) {
            state.findings.problems = spec::skim(&spec.text);
            publish(spec, &state.findings.problems);
        }
        if state.work.is_none() {
            state.start();
        }
    }

    fn collect(&mut self, _: &Document, state: &mut State) -> bool {
        if state.work.as_ref().is_some_and(JoinHandle::is_finished) {
            state.finish();
        }
        state.work.is_some()
    }

    fn answer(
        &mut self,
        method: &str,
        params: &Value,
        _: &Document,
        state: &mut State,
    ) -> Option<Answer> {
        let is_small = state.spec.as_ref().is_some_and(|spec| spec.text.len() < SMALL_SPEC);
        while is_small && state.work.is_some() && ["codeAction", "hover"].contains(&method) {
            state.finish();
        }
        let Some(spec) = &state.spec else { return Some(Ok(Value::Null)) };
        let outline @ (_, index) = state.outline.get_or_init(|| {
            let items = Items::new(&spec.text);
            let index = Index::new(&spec.text, &items);
            (items, index)
        });
        let offset = spec.offset(&params["position"]);
        Some(Ok(match method {
            "codeAction" => spec.code_actions(&state.findings.problems, &params["range"]),
            "hover" => hover(state, spec, outline, offset).into(),
            "definition" | "references" | "prepareRename" | "rename" => {
                return navigate(method, params, spec, index, offset).or(Some(Ok(Value::Null)));
            }
            "completion" => {
                let (word, offers) = complete(&spec.text, index, offset);
                let item = |offer: &crate::editor::completion::Offer| json!({ "label": offer.text, "kind": symbol_kind(&offer.kind)[1], "detail": offer.about, "textEdit": spec.edit(&word, &offer.text) });
                offers.iter().map(item).collect()
            }
            "documentSymbol" => {
                let symbols = index.definitions.iter().filter(|definition| definition.table != "modes").map(|definition| {
                    let (mention, table) = (&index.mentions[definition.mention], &definition.table);
                    json!({ "name": mention.name, "detail": table, "kind": symbol_kind(table)[0], "range": spec.range(&definition.extent), "selectionRange": spec.range(&mention.span) })
                });
                symbols.collect()
            }
            _ => return None,
        }))
    }
}
