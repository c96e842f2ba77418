//! The tools for one language, for tests and for programs of the user's own.

use crate::diagnostic::{Diagnostics, plain};
use crate::error::Error;
use crate::examples::{Examples, Mode};
use crate::pipeline::{self, Source};
use crate::run::linked::{Linked, Unlinked};
use crate::run::parsed::Decode;
use crate::run::{self, Runner};
use crate::spec::source::{Store, normalise};
use llgen_runtime::recovery::Recovery;
use llgen_runtime::{Grammar, Parser, Start};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fmt, io};

/// Runs a grammar's examples in a test, or is the `main` of its language server. It needs the
/// feature `testing`, or for [`main`](Self::main) the feature `cli`.
///
/// ```no_run
/// # fn main() -> Result<(), llgen_build::Error> {
/// llgen_build::Workbench::open("calc.toml").test("tests/examples")
/// # }
/// ```
///
/// By itself it runs the spec's tables, as the `llgen` command does. Give it the generated
/// [`parser`](Self::parser), and it runs your scanners and predicates too.
#[must_use]
pub struct Workbench<'a> {
    spec: PathBuf,
    /// `None` for a spec that is read from disk.
    embedded: Option<Embedded>,
    parsers: Vec<Box<dyn Unlinked<'a> + 'a>>,
    requires_coverage: bool,
}

#[derive(Default)]
struct Embedded(BTreeMap<PathBuf, String>);

impl Store for Embedded {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let text = self.0.get(&normalise(path));
        let absent = || io::Error::other("it is not embedded; add it with `Workbench::include`");
        Ok(text.ok_or_else(absent)?.clone().into_bytes())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        normalise(path)
    }
}

impl<'a> Workbench<'a> {
    /// For the spec at `path`, which is read when it is needed. In a test, paths start at the
    /// directory of `Cargo.toml`.
    pub fn open(path: impl Into<PathBuf>) -> Self {
        Self { spec: path.into(), embedded: None, parsers: Vec::new(), requires_coverage: false }
    }

    /// For a spec that is part of the program, as `include_str!` makes it. `path` names it in
    /// messages, and is where its includes are reckoned from.
    pub fn embed(path: &str, text: &str) -> Self {
        Self { embedded: Some(Embedded::default()), ..Self::open(path) }.include(path, text)
    }

    /// Adds a spec that the [embedded](Self::embed) one includes.
    pub fn include(mut self, path: &str, text: &str) -> Self {
        if let Some(embedded) = &mut self.embedded {
            embedded.0.insert(normalise(path.as_ref()), text.into());
        }
        self
    }

    /// Parses with `parser`, which was generated from the spec. Call this once for each start rule
    /// that the examples name; the first is the default. The stack grows, whatever `parser` has.
    pub fn parser<E, R, S>(mut self, parser: Parser<E, R, S>) -> Self
    where
        E: Start<Grammar: Grammar<Text: Decode>> + 'a,
        R: Recovery + 'a,
    {
        self.parsers.push(Box::new(parser.with_stack(())));
        self
    }

    /// Makes [`test`](Self::test) fail if there is an alternative that no example reaches.
    pub fn require_coverage(mut self) -> Self {
        self.requires_coverage = true;
        self
    }

    /// Runs the examples in the file or directory at `path`, as `llgen test` does. With
    /// `LLGEN_UPDATE=1` in the environment, it rewrites what is kept with them.
    ///
    /// # Errors
    /// A diff for each example that fails; or the spec's errors, or a file that cannot be read.
    pub fn test(self, path: impl AsRef<Path>) -> Result<(), Error> {
        let requires_coverage = self.requires_coverage;
        let source = self.source().map_err(Error)?;
        let examples = Examples::find(&[path.as_ref().into()], &source).map_err(Error)?;
        let mut diagnostics = Diagnostics::default();
        let runner = self.runner(&source, &examples.starts(), &mut diagnostics);
        let said = source.render(&diagnostics, false);
        let runner = runner.ok_or_else(|| Error(format!("the spec has errors\n\n{said}\n")))?;

        let updates = std::env::var_os("LLGEN_UPDATE").is_some_and(|value| value == "1");
        let mode = if updates { Mode::Update } else { Mode::Compare };
        let report = examples.run(&*runner, mode).map_err(Error)?;
        if report.failed > 0 {
            let advice = "if what is found is right, run this again with LLGEN_UPDATE=1";
            let text = format!("{}; {advice}\n\n{}{said}", report.summary(), report.failures);
            return Err(Error(text));
        }
        let coverage = report.coverage(&*runner, &source);
        if requires_coverage && !coverage.unreached.is_empty() {
            return Err(Error(format!("some alternatives have no example\n\n{coverage}")));
        }
        Ok(())
    }

    /// Is the `main` of a program with the commands `lsp`, `parse` and `test`. They are those of
    /// `llgen`, without the argument for the spec.
    #[cfg(feature = "cli")]
    pub fn main(self) -> std::process::ExitCode {
        crate::cli::language::main(self.source(), |source, starts, diagnostics| {
            self.runner(source, starts, diagnostics)
        })
    }

    fn source(&self) -> Result<Source, String> {
        let source = match &self.embedded {
            Some(store) => store.read(&self.spec).map(|own| Source::load(&self.spec, &own, store)),
            None => Source::read(&self.spec),
        };
        source.map_err(|error| plain(&format!("cannot read {}: {error}", self.spec.display())))
    }

    /// `None` after an error. Loaded tables can also start at the rules that `starts` names.
    fn runner(
        self,
        source: &Source,
        starts: &[&str],
        diagnostics: &mut Diagnostics,
    ) -> Option<Box<dyn Runner + 'a>> {
        if self.parsers.is_empty() {
            let build = |diagnostics: &mut _| run::build(source, starts, diagnostics);
            return Some(Box::new(pipeline::run_stages(diagnostics, build)?));
        }
        let check = |diagnostics: &mut _| pipeline::check(source, diagnostics);
        let linked = Linked::new(pipeline::run_stages(diagnostics, check)?, self.parsers);
        if linked.is_none() {
            diagnostics.error("stale", &(0..0), "the parser was not generated from this spec").fix(
                "build the program again; if the parser is checked in, run `llgen build` first",
            );
        }
        Some(Box::new(linked?))
    }
}

impl fmt::Debug for Workbench<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Workbench").field("spec", &self.spec).finish_non_exhaustive()
    }
}
