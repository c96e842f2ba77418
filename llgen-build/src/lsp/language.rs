//! The server for files in a spec's language.

use super::document::Document;
use super::finding::{Finding, diagnostics};
use super::question::Question;
use super::server::Service;
use super::session::Session;
use super::transport::{self, Answer, reply};
use super::workspace::Snapshot;
use crate::diagnostic::{Diagnostics, Span, floor_boundary};
use crate::editor::language::{self, HIGHLIGHTS};
use crate::editor::outline::{Entry, outline};
use crate::grammar::Grammar;
use crate::pipeline;
use crate::run::parsed::Parsed;
use crate::run::{self, Options, Runner};
use crate::spec::source::Disk;
use crate::spec::{Outline, Recovery};
use gen_lsp_types::{
    CompletionItem, CompletionItemKind, DocumentSymbol, FoldingRange, MessageType, Position,
    SelectionRange, SemanticToken, SemanticTokens, SemanticTokensLegend, SemanticTokensOptions,
    ServerCapabilities, ShowMessageNotification, ShowMessageParams, SymbolKind, Uri,
};
use serde_json::Value;
use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

/// Editors follow a selection's parents by recursion.
const MOST_SELECTIONS: usize = 60;

/// A spec on disk, and its files as they were last read.
struct Followed {
    path: PathBuf,
    snapshot: Option<Snapshot>,
}

/// What is known of a document's present text.
struct Analysis {
    findings: Vec<Finding>,
    /// Errors are found much sooner without a tree, so that waits until a question needs it.
    tree: OnceCell<Parsed>,
}

pub struct Language<'a> {
    /// For a spec that is followed, its last version that had no errors.
    runner: Option<Box<dyn Runner + 'a>>,
    followed: Option<Followed>,
    analyses: HashMap<Uri, Analysis>,
    changed: Vec<Uri>,
}

impl<'a> Language<'a> {
    pub fn fixed(runner: Box<dyn Runner + 'a>) -> Self {
        Self { runner: Some(runner), followed: None, analyses: HashMap::new(), changed: Vec::new() }
    }

    pub fn following(path: PathBuf) -> Self {
        let followed = Some(Followed { path, snapshot: None });
        Self { runner: None, followed, analyses: HashMap::new(), changed: Vec::new() }
    }
}

impl Followed {
    /// The spec's tables, if it has changed and has no errors.
    fn reload(&mut self) -> Option<run::Built> {
        if self.snapshot.as_ref().is_some_and(|snapshot| snapshot.is_current(&Disk)) {
            return None;
        }
        // An editor may save by removing the file first.
        let (source, snapshot) = Snapshot::take(&self.path, &Disk)?;
        self.snapshot = Some(snapshot);
        let mut diagnostics = Diagnostics::default();
        let built = pipeline::run_stages(&mut diagnostics, |said| run::build(&source, &[], said));
        if let Some(error) = diagnostics.shown().find(|said| said.is_error) {
            let message = format!(
                "{} has errors, so it is not used until they are mended: {}: {}",
                self.path.display(),
                source.locate(error.labels[0].0.start),
                error.message
            );
            let params = ShowMessageParams { kind: MessageType::Error, message };
            transport::notify::<ShowMessageNotification>(params);
        }
        built
    }
}

fn parse(runner: &dyn Runner, document: &Document, wants_tree: bool) -> Parsed {
    let options = Options { wants_tree, ..Options::tree(Recovery::Repair) };
    runner.parse(document.text.clone().into_bytes(), &options)
}

fn analyse(runner: &dyn Runner, document: &Document) -> Analysis {
    let parsed = parse(runner, document, false);
    let problems = language::problems(runner.checked(), &document.text, &parsed);
    let finding = |problem| Finding::new(problem, |span| document.location(span));
    Analysis { findings: problems.into_iter().map(finding).collect(), tree: OnceCell::new() }
}

/// A token may not span lines, and each is placed from the one before.
fn semantic_tokens(grammar: &Grammar, document: &Document, parsed: &Parsed) -> SemanticTokens {
    let width = |from: usize, to: usize| {
        let [from, to] = [from, to].map(|offset| floor_boundary(&document.text, offset));
        document.encoding.width(&document.text[from..to]) as u32
    };
    let mut data = Vec::new();
    let mut last_line = 0;
    let mut last_start = 0;
    for (span, kind) in language::highlights(grammar, parsed) {
        for number in document.line_of(span.start)..=document.line_of(span.end) {
            let line = document.line(number);
            let part = span.start.max(line.start)..span.end.min(line.end);
            if part.is_empty() {
                continue;
            }
            data.push(SemanticToken {
                delta_line: number - last_line,
                delta_start: width(line.start.max(last_start), part.start),
                length: width(part.start, part.end),
                token_type: kind as u32,
                token_modifiers_bitset: 0,
            });
            last_line = number;
            last_start = part.start;
        }
    }
    SemanticTokens { result_id: None, data }
}

/// For each line, the largest node or comment that begins on it and ends on a later one.
fn folds(document: &Document, parsed: &Parsed) -> Vec<FoldingRange> {
    let text = |span: &Span| &parsed.input[span.clone()];
    let is_bracketed =
        |span: &Span| matches!(text(span), [b'{' | b'[' | b'(', .., b'}' | b']' | b')']);
    let whole = language::spans(parsed).next();
    let nodes = language::spans(parsed).filter(|span| Some(*span) != whole || is_bracketed(span));
    let skips = parsed.skips.iter().map(|(_, span)| span);
    let comments = skips.filter(|span| !text(span).trim_ascii().is_empty());
    let mut folds = BTreeMap::new();
    for span in nodes.chain(comments) {
        let first = document.line_of(span.start);
        let last = document.line_of(span.start + text(span).trim_ascii_end().len());
        if first < last {
            folds.entry(first).or_insert(last);
        }
    }
    let fold = |(start_line, end_line)| FoldingRange { start_line, end_line, ..Default::default() };
    folds.into_iter().map(fold).collect()
}

fn selection(document: &Document, parsed: &Parsed, position: Position) -> SelectionRange {
    let offset = document.offset(position);
    let spans = language::selections(parsed, offset);
    let innermost = &spans[spans.len().saturating_sub(MOST_SELECTIONS)..];
    let nested = innermost.iter().fold(None, |parent: Option<SelectionRange>, span| {
        Some(SelectionRange { range: document.range(span), parent: parent.map(Box::new) })
    });
    nested.unwrap_or(SelectionRange { range: document.range(&(offset..offset)), parent: None })
}

fn completions(
    runner: &dyn Runner,
    document: &Document,
    position: Position,
) -> Vec<CompletionItem> {
    let (word, tokens) = runner.complete(&document.text[..document.offset(position)]);
    let literals = tokens.into_iter().filter_map(|token| runner.checked().grammar.literal(token));
    let item = |text: &str| {
        let is_word = text.contains(char::is_alphabetic);
        let kind = if is_word { CompletionItemKind::Keyword } else { CompletionItemKind::Operator };
        document.completion(&word, text, kind)
    };
    literals.filter(|text| !text.trim().is_empty()).map(item).collect()
}

fn symbols(grammar: &Grammar, document: &Document, entries: &[Entry]) -> Vec<DocumentSymbol> {
    let symbol = |entry: &Entry| {
        let kind = match entry.kind {
            Outline::Function => SymbolKind::Function,
            Outline::Type => SymbolKind::Class,
            Outline::Variable => SymbolKind::Variable,
            Outline::Constant => SymbolKind::Constant,
            Outline::Module => SymbolKind::Module,
            Outline::Property => SymbolKind::Property,
        };
        DocumentSymbol {
            detail: Some(grammar.rules[entry.rule].name.clone()),
            children: Some(symbols(grammar, document, &entry.children)),
            ..document.symbol(&entry.name, kind, &entry.span, &entry.name_span)
        }
    };
    entries.iter().map(symbol).collect()
}

impl Service for Language<'_> {
    fn capabilities(&self, _: &Session) -> ServerCapabilities {
        let token_types = HIGHLIGHTS.map(String::from).to_vec();
        let colours = SemanticTokensOptions {
            legend: SemanticTokensLegend { token_types, token_modifiers: Vec::new() },
            full: Some(true.into()),
            ..Default::default()
        };
        ServerCapabilities {
            completion_provider: Some(Default::default()),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(colours.into()),
            ..Default::default()
        }
    }

    fn invalidate(&mut self, uri: &Uri) {
        self.analyses.remove(uri);
        self.changed.push(uri.clone());
    }

    fn catch_up(&mut self, session: &mut Session) {
        for uri in self.changed.drain(..).filter(|uri| session.opened(uri).is_none()) {
            session.publish(&uri, Vec::new());
        }
        if let Some(built) = self.followed.as_mut().and_then(Followed::reload) {
            self.runner = Some(Box::new(built));
            self.analyses.clear();
            session.refresh_colours();
        }
        let Some(runner) = &self.runner else { return };
        for document in session.all_open().map(|open| &open.document) {
            if !self.analyses.contains_key(&document.uri) {
                let analysis = analyse(&**runner, document);
                session.publish(&document.uri, diagnostics(&analysis.findings));
                self.analyses.insert(document.uri.clone(), analysis);
            }
        }
    }

    fn answer(
        &mut self,
        question: Question,
        document: &Document,
        session: &Session,
    ) -> Option<Answer> {
        let Some((runner, analysis)) = self.runner.as_deref().zip(self.analyses.get(&document.uri))
        else {
            return Some(Ok(Value::Null));
        };
        let grammar = &runner.checked().grammar;
        let tree = || analysis.tree.get_or_init(|| parse(runner, document, true));
        Some(match question {
            Question::CodeActions(range) => {
                let actions = analysis.findings.iter().flat_map(|one| one.code_actions(range));
                reply(actions.collect::<Vec<_>>())
            }
            Question::Completion(position) => reply(completions(runner, document, position)),
            Question::FoldingRanges => reply(folds(document, tree())),
            Question::Outline => session
                .outline(&document.uri, symbols(grammar, document, &outline(grammar, tree()))),
            Question::SelectionRanges(positions) => {
                let ranges = positions.into_iter().map(|at| selection(document, tree(), at));
                reply(ranges.collect::<Vec<_>>())
            }
            Question::SemanticTokens => reply(semantic_tokens(grammar, document, tree())),
            _ => return None,
        })
    }
}
