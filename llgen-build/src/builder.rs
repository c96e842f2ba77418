//! The entry points for build scripts.

use crate::diagnostic::{Diagnostics, plain};
use crate::pipeline::{self, Source};
use crate::{emit, limits};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fmt, fs, io};

/// Generates the parser for the spec at `path` into `OUT_DIR`, and has cargo run the build script
/// again when the spec changes. Call it once for each spec.
///
/// # Errors
/// All the spec's errors at once, or a file that cannot be read or written.
pub fn compile(path: impl AsRef<Path>) -> Result<(), Error> {
    Builder::new().compile(path)
}

/// The form of the generated parser. All have the same API, events, errors and recovery.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Dense tables with one look-up a token, beside the compact ones.
    #[default]
    FastTables,
    /// Only the compact tables: the least flash, at a fraction of the speed.
    SmallTables,
    /// A function for each rule. Streams, errors and very deep input still go to the tables.
    RecursiveDescent,
}

/// [`compile`], with options.
///
/// ```no_run
/// use llgen_build::{Backend, Builder};
/// Builder::new().backend(Backend::SmallTables).stack_depth(32).compile("commands.toml")?;
/// # Ok::<(), llgen_build::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    backend: Backend,
    stack_depth: Option<usize>,
    specialises: Option<bool>,
    name: Option<String>,
    out_dir: Option<PathBuf>,
    is_quiet: bool,
}

/// Why no parser was generated. `Display` and `Debug` both show the diagnostics in full.
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

pub(crate) struct Generated {
    /// What the spec calls itself.
    name: Option<String>,
    code: String,
    has_dense_tables: bool,
}

/// The spec that each file was generated from, to catch two specs with one name.
static WRITTEN: Mutex<BTreeMap<PathBuf, PathBuf>> = Mutex::new(BTreeMap::new());

impl Builder {
    /// The defaults, which are those of [`compile`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses between speed and size.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
        self
    }

    /// How many slots the default stacks have where rules nest without bound; otherwise 256.
    pub fn stack_depth(mut self, slots: usize) -> Self {
        self.stack_depth = Some(slots);
        self
    }

    /// Whether the compiler makes code of its own from small dense tables. That is faster, and takes
    /// more code and compile time. Without this call, it does at `opt-level` 2 and 3.
    pub fn specialise(mut self, specialises: bool) -> Self {
        self.specialises = Some(specialises);
        self
    }

    /// Names the generated file, in place of the spec's `name` or its stem. With this, one spec can
    /// be compiled in several ways.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Writes to `directory` in place of `OUT_DIR`.
    pub fn out_dir(mut self, directory: impl Into<PathBuf>) -> Self {
        self.out_dir = Some(directory.into());
        self
    }

    /// Tells cargo nothing: no warnings, and no file to watch. For specs that the build script
    /// writes itself.
    pub fn quiet(mut self) -> Self {
        self.is_quiet = true;
        self
    }

    /// Generates the parser for the spec at `path`.
    ///
    /// # Errors
    /// All the spec's errors at once, or a file that cannot be read or written.
    pub fn compile(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (path, cargo_dir) = (path.as_ref(), std::env::var_os("OUT_DIR"));
        let shown = plain(&path.to_string_lossy());
        let tell_cargo = |line: String| {
            if cargo_dir.is_some() && !self.is_quiet {
                println!("cargo:{line}");
            }
        };
        tell_cargo(format!("rerun-if-changed={shown}"));
        let directory = self.out_dir.clone().or(cargo_dir.clone().map(Into::into));
        let directory = directory.ok_or_else(|| {
            Error("OUT_DIR is not set: call this from build.rs, or use `Builder::out_dir`".into())
        })?;
        if self.stack_depth.is_some_and(|slots| !(1..=limits::STACK_DEPTH).contains(&slots)) {
            return Err(Error(format!("`stack_depth` must be from 1 to {}", limits::STACK_DEPTH)));
        }
        let source = Source::read(path).map_err(|error| Error(format!("cannot read {shown}: {error}; in build.rs, paths start at the directory of Cargo.toml")))?;
        let mut diagnostics = Diagnostics::default();
        let generated = pipeline::with_large_stack(|| self.generate(&source, &mut diagnostics))
            .map_err(|error| Error(format!("cannot start a thread: {error}")))?;
        let report = source.render(&diagnostics, false);
        let Generated { name, code, has_dense_tables } =
            generated.ok_or_else(|| Error(format!("{shown} has errors\n\n{report}\n")))?;
        report.lines().for_each(|line| tell_cargo(format!("warning={}", plain(line))));
        if !has_dense_tables && self.backend != Backend::SmallTables {
            tell_cargo(format!(
                "warning={shown} is too large for dense tables, so its parser is several times slower; \
                make it smaller, or choose `Backend::SmallTables`"
            ));
        }
        let name = self
            .name
            .clone()
            .or(name)
            .unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into());
        if name.contains(['/', '\\']) {
            return Err(Error(format!(
                "the name `{}` is a path; use `Builder::out_dir` for the directory",
                plain(&name)
            )));
        }
        let (target, spec) =
            (directory.join(format!("{name}.rs")), path.canonicalize().unwrap_or(path.into()));
        let first = WRITTEN
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(target.clone())
            .or_insert(spec.clone())
            .clone();
        if first != spec {
            return Err(Error(format!(
                "{shown} and {} both have the name `{name}`; set `name` in `[grammar]`",
                first.display()
            )));
        }
        fs::create_dir_all(&directory)
            .and_then(|()| write_if_changed(&target, &code))
            .map_err(|error| Error(format!("cannot write {}: {error}", target.display())))
    }

    pub(crate) fn generate(
        &self,
        source: &Source,
        diagnostics: &mut Diagnostics,
    ) -> Option<Generated> {
        let checked = pipeline::check(source, diagnostics)?;
        let compiled = checked.compile(
            self.backend != Backend::SmallTables,
            self.backend == Backend::RecursiveDescent,
            diagnostics,
        )?;
        let is_optimised =
            || std::env::var("OPT_LEVEL").is_ok_and(|level| level == "2" || level == "3");
        let options = emit::Options {
            stack_depth: self.stack_depth.unwrap_or(256),
            specialises: self.specialises.unwrap_or_else(is_optimised),
        };
        let code = emit::emit(&checked, &compiled, options);
        let name = checked.grammar.settings.name.map(|name| name.value);
        Some(Generated { name, code, has_dense_tables: compiled.tables.fast.is_some() })
    }
}

/// Replaces the file in one step, so that no reader finds half of it.
pub fn write_if_changed(path: &Path, content: &str) -> io::Result<()> {
    if fs::metadata(path).is_ok_and(|file| !file.is_file()) {
        return fs::write(path, content);
    }
    if fs::read(path).is_ok_and(|old| old == content.as_bytes()) {
        return Ok(());
    }
    let mut partial = path.as_os_str().to_owned();
    partial.push(format!(".{}.partial", std::process::id()));
    fs::write(&partial, content)
        .and_then(|()| fs::rename(&partial, path))
        .inspect_err(|_| _ = fs::remove_file(&partial))
}
