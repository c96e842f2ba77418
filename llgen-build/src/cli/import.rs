//! `llgen import`: its files.

use super::console::{self, Rejected};
use crate::import::{Options, Sources};
use crate::limits;
use anyhow::{Context, Result, ensure};
use std::io::Read;
use std::path::{Path, PathBuf};

/// No more of a file than shows it to be too large.
fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limits::SPEC_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn run(files: &[PathBuf], options: &Options, output: Option<&Path>) -> Result<()> {
    let mut sources = Sources::default();
    for file in files {
        let bytes = read(file).with_context(|| format!("cannot read {}", file.display()))?;
        let is_output =
            output.is_some_and(|output| output.canonicalize().ok() == file.canonicalize().ok());
        ensure!(!is_output, "the spec would overwrite {}; give `-o` another file", file.display());
        sources.add(&file.to_string_lossy(), &bytes);
    }
    let beside = |name: &str| {
        let mut paths = files.iter().map(|file| file.with_file_name(format!("{name}.g4")));
        paths.find_map(|path| Some((path.to_string_lossy().into(), read(&path).ok()?)))
    };
    let spec = crate::import::import(&mut sources, options, &beside);
    console::show(|colour| sources.render(colour));
    console::write(output, &spec.ok_or_else(|| Rejected::already_told(1))?)
}

/// For tests: the spec made of files with these names and bytes, if any; and what `import` reports.
pub fn import(files: &[(&str, &[u8])]) -> (Option<String>, String) {
    import_with(files, None, &[])
}

/// For tests: the same, with `--start` and each `--token`.
pub fn import_with(
    files: &[(&str, &[u8])],
    start: Option<&str>,
    tokens: &[&str],
) -> (Option<String>, String) {
    let mut sources = Sources::default();
    files.iter().for_each(|(name, bytes)| sources.add(name, bytes));
    let tokens = tokens.iter().map(|&name| name.into()).collect();
    let options = Options { start: start.map(Into::into), tokens };
    (crate::import::import(&mut sources, &options, &|_| None), sources.render(false))
}
