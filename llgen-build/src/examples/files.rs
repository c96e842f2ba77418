//! Finds, reads and rewrites the files of examples.

use super::collection::Collection;
use crate::diagnostic::plain;
use crate::encoding;
use crate::out_dir::write_if_changed;
use crate::pipeline::Source;
use crate::spec::source::{Disk, Store};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// A file with this extension holds many examples. Any other is the input of one.
const COLLECTION: &str = "examples";
/// What is kept of such an input is in a file that has this added to its name.
const KEPT: &str = "tree";

pub enum Content {
    Collection(Collection),
    Single { input: Vec<u8>, kept: String },
}

pub struct ExampleFile {
    pub path: PathBuf,
    pub content: Content,
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own == extension)
}

fn kept_path(input: &Path) -> PathBuf {
    let mut path = input.as_os_str().to_owned();
    path.push(format!(".{KEPT}"));
    path.into()
}

fn cannot(verb: &str, path: &Path, error: &io::Error) -> String {
    plain(&format!("cannot {verb} {}: {error}", path.display()))
}

fn decode<'a>(path: &Path, bytes: &'a [u8]) -> Result<&'a str, String> {
    encoding::decode(bytes).map_err(|(offset, message)| {
        let line = 1 + bytes[..offset].iter().filter(|&&byte| byte == b'\n').count();
        plain(&format!("{}:{line}: {message}", path.display()))
    })
}

impl ExampleFile {
    fn read(path: &Path) -> Result<Self, String> {
        let bytes = fs::read(path).map_err(|error| cannot("read", path, &error))?;
        let content = if has_extension(path, COLLECTION) {
            let collection = Collection::read(decode(path, &bytes)?);
            Content::Collection(collection.map_err(|(line, message)| {
                plain(&format!("{}:{line}: {message}", path.display()))
            })?)
        } else {
            Content::Single { input: bytes, kept: read_kept(&kept_path(path))? }
        };
        Ok(Self { path: path.into(), content })
    }

    /// Saves what is kept.
    pub fn write(&self) -> Result<(), String> {
        let (path, text) = match &self.content {
            Content::Collection(collection) => (self.path.clone(), collection.write()),
            Content::Single { kept, .. } => (kept_path(&self.path), kept.clone()),
        };
        write_if_changed(&path, &text).map_err(|error| cannot("write", &path, &error))
    }
}

fn read_kept(path: &Path) -> Result<String, String> {
    match fs::read(path) {
        Ok(bytes) => Ok(decode(path, &bytes)?.trim_start_matches(encoding::BYTE_ORDER_MARK).into()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(String::new()),
        Err(error) => Err(cannot("read", path, &error)),
    }
}

struct Search {
    /// What has been visited, so that a link cannot lead round in a circle; and the spec's own files.
    seen: HashSet<PathBuf>,
    files: Vec<ExampleFile>,
}

impl Search {
    fn visit(&mut self, path: &Path) -> Result<(), String> {
        let metadata = fs::metadata(path).map_err(|error| cannot("read", path, &error))?;
        if !self.seen.insert(Disk.identity(path)) {
            return Ok(());
        }
        if metadata.is_dir() {
            return self.visit_directory(path);
        }
        if !metadata.is_file() {
            return Err(plain(&format!("{} is neither a file nor a directory", path.display())));
        }
        if !has_extension(path, KEPT) {
            self.files.push(ExampleFile::read(path)?);
            return Ok(());
        }
        let input = path.with_extension("");
        if !input.exists() {
            let message =
                format!("{} is kept for an input that is gone; remove it", path.display());
            return Err(plain(&message));
        }
        self.visit(&input)
    }

    fn visit_directory(&mut self, directory: &Path) -> Result<(), String> {
        let entries = fs::read_dir(directory).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let entries = entries.map_err(|error| cannot("read", directory, &error))?;
        let mut names: Vec<_> = entries.iter().map(fs::DirEntry::file_name).collect();
        names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
        names.sort();
        names.iter().try_for_each(|name| self.visit(&directory.join(name)))
    }
}

/// The files at and under `paths`, but for hidden ones and those of the `spec`.
pub fn find(paths: &[PathBuf], spec: &Source) -> Result<Vec<ExampleFile>, String> {
    let seen = spec.files.iter().map(|file| file.identity.clone()).collect();
    let mut search = Search { seen, files: Vec::new() };
    paths.iter().try_for_each(|path| search.visit(path))?;
    if search.files.is_empty() {
        let names: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
        return Err(plain(&format!("there are no examples in {}", names.join(" or "))));
    }
    Ok(search.files)
}
