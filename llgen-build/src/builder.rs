//! The entry points that generate a parser: for a build script, or to check in.

use crate::checked_in::{Module, Recipe};
use crate::diagnostic::{Diagnostics, plain};
use crate::error::Error;
use crate::out_dir::{self, Claim};
use crate::pipeline::{self, Source};
use crate::tables::Backend;
use crate::{emit, limits};
use std::path::{Path, PathBuf};

const DEFAULT_STACK_DEPTH: usize = 256;

/// Generates the parser for the spec at `path` into `OUT_DIR`, and has cargo run the build script
/// again when the spec, or one that it includes, changes. Call it once for each spec.
///
/// # Errors
/// All the spec's errors at once, or a file that cannot be read or written.
pub fn compile(path: impl AsRef<Path>) -> Result<(), Error> {
    Builder::new().compile(path)
}

/// Checks that `file` is the module that `llgen build` would write for `spec` today.
///
/// ```no_run
/// // In a `#[test]`, paths start at the directory of Cargo.toml.
/// llgen_build::check_module("calc.toml", "src/parser.rs")?;
/// # Ok::<(), llgen_build::Error>(())
/// ```
///
/// # Errors
/// The command to run, if the file is stale; or else as for [`compile`].
pub fn check_module(spec: impl AsRef<Path>, file: impl AsRef<Path>) -> Result<(), Error> {
    Builder::new().check_module(spec, file)
}

/// [`compile`] and [`check_module`], with options.
///
/// ```no_run
/// use llgen_build::{Backend, Builder};
/// Builder::new().backend(Backend::SmallTables).stack_depth(32).compile("commands.toml")?;
/// # Ok::<(), llgen_build::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    backend: Option<Backend>,
    stack_depth: Option<usize>,
    specialises: Option<bool>,
    name: Option<String>,
    out_dir: Option<PathBuf>,
    is_quiet: bool,
    ast: emit::AstOptions,
}

pub(crate) struct Generated {
    /// What the spec calls itself.
    name: Option<String>,
    code: String,
}

impl Builder {
    /// The defaults, which are those of [`compile`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses between speed and size. Without this call, `opt-level` "s" and "z" get
    /// [`Backend::SmallTables`], and the others [`Backend::FastTables`].
    pub fn backend(mut self, backend: Backend) -> Self {
        self.backend = Some(backend);
        self
    }

    /// How many slots the default stacks have where rules nest without bound; otherwise 256.
    pub fn stack_depth(mut self, slots: usize) -> Self {
        self.stack_depth = Some(slots);
        self
    }

    /// Whether small dense tables are also written out as code. That is faster, and takes more flash
    /// and compile time. Without this call, they are at `opt-level` 2 and 3.
    pub fn specialise(mut self, specialises: bool) -> Self {
        self.specialises = Some(specialises);
        self
    }

    /// Puts `attribute` on a type of the typed tree, or with `"."` on all of them.
    ///
    /// ```
    /// let builder = llgen_build::Builder::new().ast_attribute(".", "#[derive(serde::Serialize)]");
    /// ```
    pub fn ast_attribute(mut self, name: impl Into<String>, attribute: impl Into<String>) -> Self {
        self.ast.on_types.push((name.into(), attribute.into()));
        self
    }

    /// Puts `attribute` on fields of the typed tree: on `"Type.field"`, or with `"field"` on all of
    /// that name.
    pub fn ast_field_attribute(
        mut self,
        name: impl Into<String>,
        attribute: impl Into<String>,
    ) -> Self {
        self.ast.on_fields.push((name.into(), attribute.into()));
        self
    }

    /// How many levels a typed tree may have. Each takes up to 2 KiB of the call stack, and a node of
    /// a large type counts for several. Without this call, a tree may be as deep as is safe on a
    /// 2 MiB stack.
    pub fn ast_depth(mut self, levels: usize) -> Self {
        self.ast.depth = Some(levels);
        self
    }

    /// Names the generated file, in place of the spec's `name` or its stem. With this, one spec can
    /// be compiled in several ways.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Writes `<name>.rs` to `directory`, which is created if need be, in place of `OUT_DIR`. So
    /// [`compile`](Self::compile) also works outside a build script, as in a test.
    ///
    /// `include_parser!` looks only in `OUT_DIR`, so bring such a file in with `include!`, inside
    /// a module of its own. A file there that the same spec gave under an earlier name is removed.
    /// For a file to check in, use [`write_module`](Self::write_module).
    ///
    /// ```no_run
    /// llgen_build::Builder::new().out_dir("target/parsers").compile("calc.toml")?;
    /// assert!(std::path::Path::new("target/parsers/calc.rs").exists());
    /// # Ok::<(), llgen_build::Error>(())
    /// ```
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
        let source = self.read(path)?;
        for included in source.paths().skip(1) {
            tell_cargo(format!("rerun-if-changed={}", plain(&included.to_string_lossy())));
        }
        let (Generated { name, code }, report) =
            run_stages(&source, |diagnostics| self.generate(&source, diagnostics))?;
        report.lines().for_each(|line| tell_cargo(format!("warning={}", plain(line))));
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
        let options =
            format!("{:?}", (self.backend, self.stack_depth, self.specialises, &self.ast));
        let claim = Claim { spec: path.into(), options, is_named: self.name.is_some() };
        let is_private = cargo_dir.is_some_and(|cargo_dir| cargo_dir == directory);
        out_dir::write(&directory, is_private, &name, claim, &code).map_err(Error)
    }

    /// Writes the parser for `spec` as a module to check in, as `llgen build` does. The module is
    /// the same at every `opt-level`: unless told otherwise, it is what level 3 gets.
    ///
    /// # Errors
    /// As for [`compile`](Self::compile).
    pub fn write_module(
        &self,
        spec: impl AsRef<Path>,
        file: impl AsRef<Path>,
    ) -> Result<(), Error> {
        let source = self.read(spec.as_ref())?;
        let (module, _) = run_stages(&source, |diagnostics| self.module(&source, diagnostics))?;
        module.write(file.as_ref()).map_err(Error)
    }

    /// Checks that `file` is what [`write_module`](Self::write_module) would write, but for its
    /// line ends.
    ///
    /// # Errors
    /// What to do, if the file is stale; or else as for [`compile`](Self::compile).
    pub fn check_module(
        &self,
        spec: impl AsRef<Path>,
        file: impl AsRef<Path>,
    ) -> Result<(), Error> {
        let source = self.read(spec.as_ref())?;
        let (module, _) = run_stages(&source, |diagnostics| self.module(&source, diagnostics))?;
        match module.staleness(file.as_ref()).map_err(Error)? {
            Some(advice) => Err(Error(advice)),
            None => Ok(()),
        }
    }

    /// Checks the options, and reads the spec at `path`.
    fn read(&self, path: &Path) -> Result<Source, Error> {
        if self.stack_depth.is_some_and(|slots| !(1..=limits::STACK_DEPTH).contains(&slots)) {
            return Err(Error(format!("`stack_depth` must be from 1 to {}", limits::STACK_DEPTH)));
        }
        Source::read(path).map_err(|error| {
            let advice = "in build.rs and in tests, paths start at the directory of Cargo.toml";
            Error(plain(&format!("cannot read {}: {error}; {advice}", path.display())))
        })
    }

    pub(crate) fn module<'a>(
        &self,
        source: &'a Source,
        diagnostics: &mut Diagnostics,
    ) -> Option<Module<'a>> {
        // Nothing is left to the environment.
        let settled = self
            .clone()
            .backend(self.backend.unwrap_or(Backend::FastTables))
            .specialise(self.specialises.unwrap_or(true));
        let generated = settled.generate(source, diagnostics)?;
        Some(Module::new(source, self.recipe(), &generated.code))
    }

    fn recipe(&self) -> Recipe {
        let ast = &self.ast;
        if !ast.on_types.is_empty() || !ast.on_fields.is_empty() || ast.depth.is_some() {
            return Recipe::Builder;
        }
        let mut flags = String::from(match self.backend {
            None | Some(Backend::FastTables) => "",
            Some(Backend::SmallTables) => " --backend small-tables",
            Some(Backend::RecursiveDescent) => " --backend recursive-descent",
        });
        if let Some(slots) = self.stack_depth.filter(|&slots| slots != DEFAULT_STACK_DEPTH) {
            flags += &format!(" --stack-depth {slots}");
        }
        if self.specialises == Some(false) {
            flags += " --no-specialise";
        }
        Recipe::Command(flags)
    }

    pub(crate) fn generate(
        &self,
        source: &Source,
        diagnostics: &mut Diagnostics,
    ) -> Option<Generated> {
        let level = std::env::var("OPT_LEVEL").unwrap_or_default();
        let usual =
            if level == "s" || level == "z" { Backend::SmallTables } else { Backend::FastTables };
        let checked = pipeline::check(source, diagnostics)?;
        let options = emit::Options {
            stack_depth: self.stack_depth.unwrap_or(DEFAULT_STACK_DEPTH),
            specialises: self.specialises.unwrap_or(level == "2" || level == "3"),
            ast: self.ast.clone(),
        };
        self.ast.check(&checked, diagnostics);

        let compiled = checked.compile(self.backend.unwrap_or(usual), diagnostics)?;
        let code = emit::emit(&checked, &compiled, options)
            .map_err(|error| {
                let message = format!("llgen wrote Rust that does not parse: {error}");
                diagnostics
                    .error("internal", &(0..0), message)
                    .fix("this is a fault in llgen; please report it with this spec");
            })
            .ok()?;
        Some(Generated { name: checked.grammar.settings.name.map(|name| name.value), code })
    }
}

/// What `stages` give, and the text of their warnings.
fn run_stages<T: Send>(
    source: &Source,
    stages: impl FnOnce(&mut Diagnostics) -> Option<T> + Send,
) -> Result<(T, String), Error> {
    let mut diagnostics = Diagnostics::default();
    let outcome = pipeline::run_stages(&mut diagnostics, stages);
    let report = source.render(&diagnostics, false);
    let shown = plain(&source.files[0].path.to_string_lossy());
    let made = outcome.ok_or_else(|| Error(format!("{shown} has errors\n\n{report}\n")))?;
    Ok((made, report))
}
