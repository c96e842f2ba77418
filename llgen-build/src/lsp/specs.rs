//! The server for specs.
//!
//! It checks each open spec, and each spec that includes an open file. A file shows what all those
//! checks find in it.

use super::document::Document;
use super::finding::{Finding, diagnostics};
use super::navigation::View;
use super::question::Question;
use super::server::Service;
use super::session::{Open, Session};
use super::transport::{Answer, reply};
use super::workspace::{Mapped, Snapshot, including_specs};
use crate::editor::index::Index;
use crate::editor::items::Items;
use crate::editor::problem::Problem;
use crate::editor::spec::{self, Findings};
use crate::pipeline;
use gen_lsp_types::{CompletionOptions, RenameOptions, ServerCapabilities, Uri};
use serde_json::Value;
use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

/// A larger spec hears of its plainest errors first, since all of `check` takes a while.
const SMALL_SPEC: usize = 16 << 10;

/// These say nothing of a file that is only there to be included, when it is checked by itself.
const CODES_OF_A_WHOLE: [&str; 7] = [
    "conflict",
    "left-recursion",
    "no-rules",
    "no-sentence",
    "undefined-name",
    "unused-rule",
    "unused-token",
];

/// A spec that is checked, with all that it includes.
struct Root {
    spec: Mapped,
    snapshot: Snapshot,
    /// It has no settings, and so may be only a part of other specs.
    may_be_part: bool,
    index: OnceCell<Index>,
    findings: Vec<Finding>,
    /// By rule. While the spec is broken, its last sets are better than none.
    sets: HashMap<String, String>,
    /// A check that is under way, and whether the text has changed since it began.
    work: Option<JoinHandle<Findings>>,
    is_stale: bool,
}

impl Root {
    fn read(path: &Path, session: &Session) -> Option<Self> {
        let (source, snapshot) = Snapshot::take(path, session)?;
        let spec = Mapped::new(source, session);
        Some(Self {
            may_be_part: !Items::new(&spec.documents[0].text).has_settings(),
            spec,
            snapshot,
            index: OnceCell::new(),
            findings: Vec::new(),
            sets: HashMap::new(),
            work: None,
            is_stale: true,
        })
    }

    /// Whether its files are unchanged, and the editor has opened none of them under another URI.
    fn is_current(&self, session: &Session) -> bool {
        let mut files = self.spec.source.files.iter().zip(&self.spec.documents);
        let keeps_uris = files.all(|(file, document)| {
            session.opened_as(&file.identity).is_none_or(|open| open.document.uri == document.uri)
        });
        keeps_uris && self.snapshot.is_current(session)
    }

    fn is_small(&self) -> bool {
        self.spec.source.text.len() < SMALL_SPEC
    }

    fn includes(&self, uri: &Uri) -> bool {
        self.spec.file_of(uri).is_some_and(|file| file > 0)
    }

    fn uris(&self) -> impl Iterator<Item = Uri> {
        self.spec.documents.iter().map(|document| document.uri.clone())
    }

    fn keep(&mut self, problems: Vec<Problem>) {
        let finding = |problem| Finding::new(problem, |span| self.spec.locate(span));
        self.findings = problems.into_iter().map(finding).collect();
    }

    fn start(&mut self) {
        let source = self.spec.source.clone();
        let thread = std::thread::Builder::new().stack_size(pipeline::STACK_BYTES);
        self.work = thread.spawn(move || spec::check_source(&source)).ok();
        self.is_stale = false;
    }

    /// Waits for the check that is under way, and starts another if its text is old.
    fn finish(&mut self) {
        let Some(work) = self.work.take() else { return };
        let findings = work.join().unwrap_or_default();
        if !findings.sets.is_empty() {
            self.sets = findings.sets;
        }
        if self.is_stale { self.start() } else { self.keep(findings.problems) }
    }
}

#[derive(Default)]
pub struct Specs {
    /// By the identity of their file.
    roots: BTreeMap<PathBuf, Root>,
    /// The documents that have been opened, changed or closed since the last look.
    changed: HashSet<Uri>,
    /// The open documents whose includers have been looked for.
    searched: HashSet<Uri>,
    /// The files whose problems are to be published, once they are known.
    pending: HashSet<Uri>,
    /// The files that have problems on show.
    marked: HashSet<Uri>,
}

impl Specs {
    /// Reads the spec at `path` anew, and starts to check it.
    fn load(&mut self, identity: &Path, path: &Path, session: &Session) {
        let old = self.roots.remove(identity);
        self.pending.extend(old.iter().flat_map(Root::uris));
        let Some(mut root) = Root::read(path, session) else { return };
        if let Some(old) = old {
            root.sets = old.sets;
            root.work = old.work;
        }
        self.pending.extend(root.uris());
        let is_large = !root.is_small();
        if is_large {
            root.keep(spec::skim(&root.spec.source));
        }
        if root.work.is_none() {
            root.start();
        }
        let uris: Vec<_> = root.uris().filter(|_| is_large).collect();
        self.roots.insert(identity.into(), root);
        uris.iter().for_each(|uri| self.publish(uri, session));
    }

    /// Takes up a document that is new or has changed.
    fn look_at(&mut self, open: &Open, session: &Session) {
        let text = &open.document.text;
        if !self.searched.contains(&open.document.uri) && Items::new(text).has_a_table_of_specs() {
            self.searched.insert(open.document.uri.clone());
            for includer in including_specs(session, &open.path) {
                let own = &includer.files[0];
                let is_wanted =
                    includer.files[1..].iter().any(|file| file.identity == open.identity);
                if is_wanted && !self.roots.contains_key(&own.identity) {
                    self.load(&own.identity, &own.path, session);
                }
            }
        }
        if self.roots.contains_key(&open.identity) || Items::new(text).is_spec(text) {
            self.load(&open.identity, &open.path, session);
        }
    }

    /// What the checks find in the file at `uri`.
    fn findings(&self, uri: &Uri, session: &Session) -> Vec<&Finding> {
        let is_included = self.roots.values().any(|root| root.includes(uri));
        let mut found = Vec::<&Finding>::new();
        for (identity, root) in &self.roots {
            if session.opened_as(identity).is_none() && session.opened(uri).is_none() {
                continue;
            }
            let own = &root.spec.documents[0].uri;
            let is_part = is_included
                && root.may_be_part
                && self.roots.values().any(|other| other.includes(own));
            for finding in root.findings.iter().filter(|finding| finding.uri == *uri) {
                let is_known = found.iter().any(|known| known.diagnostic == finding.diagnostic);
                if !(is_known || is_part && CODES_OF_A_WHOLE.contains(&finding.code)) {
                    found.push(finding);
                }
            }
        }
        found
    }

    fn publish(&mut self, uri: &Uri, session: &Session) {
        let diagnostics = diagnostics(self.findings(uri, session));
        let was_marked = self.marked.remove(uri);
        if !diagnostics.is_empty() {
            self.marked.insert(uri.clone());
        }
        if was_marked || !diagnostics.is_empty() || session.opened(uri).is_some() {
            session.publish(uri, diagnostics);
        }
    }

    /// The spec in whose terms questions about the file at `uri` are answered, and its index there.
    fn root_for(&self, uri: &Uri) -> Option<(&Root, usize)> {
        let all = self.roots.values().filter_map(|root| Some((root, root.spec.file_of(uri)?)));
        // A part knows its names only from the largest spec that it is in.
        all.max_by_key(|(root, file)| (*file == 0 && !root.may_be_part, root.spec.documents.len()))
    }

    /// Waits for the checks that bear on the file at `uri`, unless they may take long.
    fn settle(&mut self, uri: &Uri) {
        for root in self.roots.values_mut() {
            while root.work.is_some() && root.is_small() && root.spec.file_of(uri).is_some() {
                root.finish();
            }
        }
    }
}

impl Service for Specs {
    fn capabilities(&self, session: &Session) -> ServerCapabilities {
        let rename = RenameOptions { prepare_provider: Some(true), ..Default::default() };
        let triggers = ["\"", "&", "["].map(String::from).to_vec();
        ServerCapabilities {
            definition_provider: Some(true.into()),
            references_provider: Some(true.into()),
            rename_provider: Some(if session.can_prepare_rename {
                rename.into()
            } else {
                true.into()
            }),
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(triggers),
                ..Default::default()
            }),
            ..Default::default()
        }
    }

    fn invalidate(&mut self, uri: &Uri) {
        self.changed.insert(uri.clone());
    }

    fn catch_up(&mut self, session: &mut Session) {
        for uri in std::mem::take(&mut self.changed) {
            match session.opened(&uri) {
                Some(open) => self.look_at(open, session),
                None => {
                    self.searched.remove(&uri);
                    // Closing a file clears its problems, even if it had none.
                    self.marked.insert(uri.clone());
                    let own = self.roots.values().filter(|root| root.spec.file_of(&uri).is_some());
                    self.pending.extend(own.flat_map(Root::uris));
                }
            }
            self.pending.insert(uri);
        }
        self.roots.retain(|_, root| root.uris().any(|uri| session.opened(&uri).is_some()));
        let outdated = self.roots.iter().filter(|(_, root)| !root.is_current(session));
        let outdated: Vec<_> = outdated
            .map(|(identity, root)| (identity.clone(), root.spec.source.files[0].path.clone()))
            .collect();
        for (identity, path) in outdated {
            self.load(&identity, &path, session);
        }
    }

    fn collect(&mut self, session: &Session) -> bool {
        for root in self.roots.values_mut() {
            if root.work.as_ref().is_some_and(JoinHandle::is_finished) {
                root.finish();
            }
        }
        let busy = self.roots.values().filter(|root| root.work.is_some());
        let unsettled: HashSet<_> = busy.flat_map(Root::uris).collect();
        let settled: Vec<_> = self.pending.difference(&unsettled).cloned().collect();
        for uri in settled {
            self.pending.remove(&uri);
            self.publish(&uri, session);
        }
        !unsettled.is_empty()
    }

    fn answer(
        &mut self,
        question: Question,
        document: &Document,
        session: &Session,
    ) -> Option<Answer> {
        let uri = &document.uri;
        if let Question::CodeActions(_) | Question::Hover(_) = question {
            self.settle(uri);
        }
        self.collect(session);
        let Some((root, file)) = self.root_for(uri) else { return Some(Ok(Value::Null)) };
        let index = root.index.get_or_init(|| Index::new(&root.spec.source));
        let view = View { spec: &root.spec, index, file };
        Some(match question {
            Question::CodeActions(range) => {
                let findings = self.findings(uri, session).into_iter();
                reply(findings.flat_map(|finding| finding.code_actions(range)).collect::<Vec<_>>())
            }
            Question::Completion(position) => reply(view.completions(position)),
            Question::Definition(position) => reply(view.definition(position)),
            Question::Hover(position) => reply(view.hover(position, &root.sets)),
            Question::Outline => session.outline(uri, view.outline()),
            Question::PrepareRename(position) => reply(view.prepare_rename(position)),
            Question::References { position, with_declaration } => {
                reply(view.references(position, with_declaration, session))
            }
            Question::Rename { position, name } => view.rename(position, &name, session),
            Question::FoldingRanges | Question::SelectionRanges(_) | Question::SemanticTokens => {
                return None;
            }
        })
    }
}
