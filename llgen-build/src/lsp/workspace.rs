//! Specs as they stand: in the editor if they are open, and otherwise on disk.

use super::document::Document;
use super::session::Session;
use crate::diagnostic::Span;
use crate::encoding::BYTE_ORDER_MARK;
use crate::pipeline::Source;
use crate::spec::source::{Disk, File, Store};
use gen_lsp_types::{Location, Uri};
use std::cell::RefCell;
use std::collections::{BTreeSet, VecDeque};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A search for specs stops after so many entries of directories.
const MOST_ENTRIES: usize = 20_000;
const BUILD_DIRECTORIES: [&str; 2] = ["node_modules", "target"];

impl Store for Session {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let Some(open) = self.opened_as(&Disk.identity(path)) else { return Disk.read(path) };
        let text = &open.document.text;
        let Some(rest) = text.strip_prefix(BYTE_ORDER_MARK) else { return Ok(text.clone().into()) };
        // Spaces in place of the mark leave all columns as they are.
        Ok((" ".repeat(self.encoding.width(BYTE_ORDER_MARK)) + rest).into())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }
}

/// What each file of a spec held when it was read, if it could be.
#[derive(Default)]
pub struct Snapshot(Vec<(PathBuf, Option<Vec<u8>>)>);

struct Recorder<'a> {
    store: &'a dyn Store,
    snapshot: RefCell<Snapshot>,
}

impl Store for Recorder<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let outcome = self.store.read(path);
        self.snapshot.borrow_mut().0.push((path.into(), outcome.as_ref().ok().cloned()));
        outcome
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.store.identity(path)
    }
}

impl Snapshot {
    /// Reads the spec at `path`.
    pub fn take(path: &Path, store: &dyn Store) -> Option<(Source, Self)> {
        let recorder = Recorder { store, snapshot: RefCell::default() };
        let source = Source::load(path, &recorder.read(path).ok()?, &recorder);
        Some((source, recorder.snapshot.into_inner()))
    }

    /// Times would miss two changes within one tick of the clock, so this compares the contents.
    pub fn is_current(&self, store: &dyn Store) -> bool {
        self.0.iter().all(|(path, content)| store.read(path).ok() == *content)
    }
}

/// A spec, with a document for each of its files.
pub struct Mapped {
    pub source: Arc<Source>,
    pub documents: Vec<Document>,
}

impl Mapped {
    pub fn new(source: Source, session: &Session) -> Self {
        let document = |file: &File| {
            let uri = session.uri_for(&file.path, &file.identity);
            Document::new(uri, source.text_of(file).into(), session.encoding)
        };
        Self { documents: source.files.iter().map(document).collect(), source: source.into() }
    }

    pub fn file_of(&self, uri: &Uri) -> Option<usize> {
        self.documents.iter().position(|document| document.uri == *uri)
    }

    /// The document that holds `span`, and where it is there.
    pub fn place(&self, span: &Span) -> (&Document, Span) {
        let file = self.source.file_at(span.start);
        let start = self.source.files[file].span.start;
        (&self.documents[file], span.start - start..span.end.max(span.start) - start)
    }

    pub fn locate(&self, span: &Span) -> Location {
        let (document, span) = self.place(span);
        document.location(&span)
    }
}

/// The TOML files in the editor's folders, and in the directories of `near` and above it.
fn toml_files(session: &Session, near: &Path) -> BTreeSet<PathBuf> {
    let beside = near.ancestors().skip(1).take(2).map(|directory| (directory.to_owned(), false));
    let folders = session.folders.iter().map(|folder| (folder.clone(), true));
    let mut work: VecDeque<_> = beside.chain(folders).collect();
    let mut files = BTreeSet::new();
    let mut room = MOST_ENTRIES;
    while let Some((directory, descends)) = work.pop_front() {
        for entry in directory.read_dir().into_iter().flatten().flatten().take(room) {
            room -= 1;
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_wanted = !name.starts_with('.') && !BUILD_DIRECTORIES.contains(&name.as_str());
            if name.ends_with(".toml") {
                files.insert(entry.path());
            } else if descends && is_wanted && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                work.push_back((entry.path(), true));
            }
        }
    }
    files
}

/// The specs that include another: those that are open, in the editor's folders, or `near` a file.
pub fn including_specs(session: &Session, near: &Path) -> Vec<Source> {
    let open = session.all_open().map(|open| open.path.clone());
    let mut seen = BTreeSet::new();
    let mut specs = Vec::new();
    for path in open.chain(toml_files(session, near)) {
        let Ok(bytes) = session.read(&path) else { continue };
        if String::from_utf8_lossy(&bytes).contains("include") && seen.insert(Disk.identity(&path))
        {
            specs.push(Source::load(&path, &bytes, session));
        }
    }
    specs.retain(|spec| spec.files.len() > 1);
    specs
}
