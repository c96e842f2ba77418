//! The text of a spec, and of all the specs that it includes.
//!
//! The files stand one after another in one string. So a span is still two offsets, and no later
//! stage knows that there is more than one file.

use super::table;
use super::text::Text;
use crate::diagnostic::{Diagnostics, Excerpt, Span};
use crate::{encoding, limits};
use llgen_runtime::Position;
use std::fmt;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

/// Where included specs are found.
pub trait Store {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;
    /// What all the paths to one file have in common.
    fn identity(&self, path: &Path) -> PathBuf;
}

/// The file system.
pub struct Disk;

impl Store for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Opening a pipe would wait for a writer.
        if !std::fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        read_bounded(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        // A file that has not been saved yet is known by its directory.
        let unsaved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        path.canonicalize().ok().or_else(unsaved).unwrap_or_else(|| normalise(path))
    }
}

/// `path` without the `.` and `..` that its text alone can settle.
pub fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    normal
}

/// For a spec that is only text, as in the playground.
struct Nowhere;

impl Store for Nowhere {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::Error::other("this spec is not a file, so nothing is beside it"))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.into()
    }
}

/// No more of a file than shows it to be too large.
fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limits::SPEC_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub struct File {
    /// The path by which it was first reached.
    pub path: PathBuf,
    pub identity: PathBuf,
    /// Where it is in [`Source::text`].
    pub span: Span,
    /// The indices of the files that it includes, directly or through others.
    pub includes: Vec<usize>,
}

#[derive(Default)]
pub struct Source {
    /// All the files, with LF for line ends and without byte-order marks.
    pub text: String,
    /// The spec itself comes first, and each file is followed by those that it brings in.
    pub files: Vec<File>,
    /// The included files that could not be read.
    pub missing: Vec<PathBuf>,
    /// What keeps the files from being a spec.
    pub faults: Diagnostics,
}

/// A place in one of the files. It displays as `path:line:column`.
pub struct Location {
    pub path: String,
    pub is_included: bool,
    pub position: Position,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.path, self.position.line, self.position.column)
    }
}

impl Source {
    pub fn read(path: &Path) -> io::Result<Self> {
        Ok(Self::load(path, &read_bounded(path)?, &Disk))
    }

    /// A spec that can include nothing.
    pub fn new(path: &str, bytes: &[u8]) -> Self {
        Self::load(Path::new(path), bytes, &Nowhere)
    }

    /// The spec at `path`, which holds `bytes`, with what it includes from `store`.
    pub fn load(path: &Path, bytes: &[u8], store: &dyn Store) -> Self {
        let mut loader = Loader { source: Self::default(), store, open: Vec::new() };
        loader.add(path.into(), bytes);
        loader.source
    }

    /// The index of the file that holds `offset`.
    pub fn file_at(&self, offset: usize) -> usize {
        self.files.partition_point(|file| file.span.start <= offset).saturating_sub(1)
    }

    pub fn text_of(&self, file: &File) -> &str {
        &self.text[file.span.clone()]
    }

    pub fn locate(&self, offset: usize) -> Location {
        let index = self.file_at(offset);
        let file = &self.files[index];
        Location {
            path: file.path.to_string_lossy().into(),
            is_included: index > 0,
            position: Position::of(self.text_of(file), offset - file.span.start),
        }
    }

    /// Every file that has a bearing on the spec, whether it exists or not.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().map(|file| &file.path).chain(&self.missing)
    }

    pub fn render(&self, diagnostics: &Diagnostics, colour: bool) -> String {
        let excerpt = |file: &File| Excerpt {
            path: file.path.to_string_lossy().into(),
            text: self.text_of(file),
            start: file.span.start,
        };
        let files: Vec<_> = self.files.iter().map(excerpt).collect();
        diagnostics.render_in(&files, colour)
    }
}

struct Loader<'a> {
    source: Source,
    store: &'a dyn Store,
    /// The files whose includes are being read, from the outside in.
    open: Vec<usize>,
}

impl Loader<'_> {
    /// Adds a file and all that it includes. Returns its index.
    fn add(&mut self, path: PathBuf, bytes: &[u8]) -> usize {
        let index = self.source.files.len();
        let span = self.append(bytes);
        let entries = self.include_entries(&span);
        let directory = path.parent().unwrap_or(&path).to_owned();
        let identity = self.store.identity(&path);
        self.source.files.push(File { path, identity, span, includes: Vec::new() });

        self.open.push(index);
        let mut includes = Vec::new();
        for entry in entries {
            let path = directory.join(&entry.value).components().collect();
            if let Some(included) = self.include(path, &entry.span) {
                includes.push(included);
                includes.extend(&self.source.files[included].includes);
            }
        }
        self.open.pop();

        includes.sort_unstable();
        includes.dedup();
        self.source.files[index].includes = includes;
        index
    }

    /// Adds a file's text, as far as it is text.
    fn append(&mut self, bytes: &[u8]) -> Span {
        let Source { text, faults, files, .. } = &mut self.source;
        if !files.is_empty() {
            // The end of one file must not be the start of the next.
            text.push('\n');
        }
        let start = text.len();
        let mark = encoding::BYTE_ORDER_MARK.as_bytes();
        let bytes = bytes.strip_prefix(mark).unwrap_or(bytes);
        if start + bytes.len() + mark.len() > limits::SPEC_BYTES {
            let mebibytes = limits::SPEC_BYTES >> 20;
            let scope = if files.is_empty() { "" } else { ", with all that it includes" };
            let message = format!("the spec is too large: the limit is {mebibytes} MiB{scope}");
            faults.error("file", &(start..start + 1), message);
            return start..start;
        }
        match encoding::decode(bytes) {
            // A line break inside a string must mean the same however the file was saved.
            Ok(decoded) => text.push_str(&decoded.replace("\r\n", "\n")),
            Err((offset, message)) => {
                text.push_str(&String::from_utf8_lossy(bytes));
                faults.error("file", &(start + offset..start + offset + 1), message);
            }
        }
        start..text.len()
    }

    /// The strings that `include` has in the file at `span`. The reader reports any other value.
    fn include_entries(&self, span: &Span) -> Vec<Text> {
        let text = &self.source.text;
        let (document, _) = table::parse(text, span);
        let Some(value) =
            table::section(&document, "grammar").and_then(|grammar| grammar.get("include"))
        else {
            return Vec::new();
        };
        let items = match value.get_ref().as_array() {
            Some(items) => items,
            None => std::slice::from_ref(value),
        };
        items
            .iter()
            .filter_map(|item| Some(Text::new(item.get_ref().as_str()?, item.span(), text)))
            .collect()
    }

    /// The index of the file at `path`, which the `entry` of an `include` names.
    fn include(&mut self, path: PathBuf, entry: &Span) -> Option<usize> {
        let identity = self.store.identity(&path);
        let Source { files, missing, faults, .. } = &mut self.source;
        if let Some(known) = files.iter().position(|file| file.identity == identity) {
            return self.refuse_circle(known, entry);
        }
        let count = files.len() + missing.len();
        if !faults.within(count, limits::INCLUDED_FILES, "included files", entry) {
            return None;
        }
        match self.store.read(&path) {
            Ok(bytes) => Some(self.add(path, &bytes)),
            Err(error) => {
                faults
                    .error("include", entry, format!("cannot read {}: {error}", path.display()))
                    .fix("a path here starts at the directory of the spec that it stands in");
                missing.push(path);
                None
            }
        }
    }

    /// `file`, unless its own includes have led to it.
    fn refuse_circle(&mut self, file: usize, entry: &Span) -> Option<usize> {
        let Some(depth) = self.open.iter().position(|&open| open == file) else {
            return Some(file);
        };
        let members = self.open[depth..].iter().chain([&file]);
        let names: Vec<_> =
            members.map(|&member| self.source.files[member].path.to_string_lossy()).collect();
        let message = format!("a spec includes itself: {}", names.join(" -> "));
        self.source.faults.error("include", entry, message).fix(
            "remove this entry; an included spec can use the names of the one that includes it",
        );
        None
    }
}
