//! The command's files, its two output streams, and its exit status.

use crate::diagnostic::{Diagnostics, plain};
use crate::pipeline::Source;
use anyhow::{Context, Error, Result};
use std::fmt;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

/// An error with its own exit status. Any other is wrong usage or a file that cannot be read.
#[derive(Debug)]
pub struct Rejected {
    status: u8,
    /// `None` if it has been printed.
    cause: Option<String>,
}

impl Rejected {
    /// The grammar or the input is at fault.
    pub fn because(cause: impl Into<String>) -> Error {
        Error::msg(Self { status: 1, cause: Some(cause.into()) })
    }

    pub fn already_told(status: u8) -> Error {
        Error::msg(Self { status, cause: None })
    }
}

impl fmt::Display for Rejected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.cause.as_deref().unwrap_or_default())
    }
}

pub fn tell(message: impl fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Prints `error`, and gives its exit status.
pub fn complain(error: &Error) -> ExitCode {
    let rejected = error.downcast_ref::<Rejected>();
    if rejected.is_none_or(|rejected| rejected.cause.is_some()) {
        tell(format_args!("error: {}", plain(&format!("{error:#}"))));
    }
    ExitCode::from(rejected.map_or(2, |rejected| rejected.status))
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let outcome = if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    outcome.with_context(|| format!("cannot read {}", path.display()))
}

/// Returns whether the reader wants more: one that has seen enough is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<bool> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        outcome => outcome.map(|()| true).context("cannot write the output"),
    }
}

/// Prints the report that `render` gives, with or without colour, unless it is empty.
pub fn show(render: impl FnOnce(bool) -> String) {
    let colour = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let report = render(colour);
    if !report.is_empty() {
        tell(report);
    }
}

pub fn exit_code(outcome: Result<()>) -> ExitCode {
    outcome.map_or_else(|error| complain(&error), |()| ExitCode::SUCCESS)
}

pub fn read_spec(spec: &Path) -> Result<Source> {
    Source::read(spec).with_context(|| format!("cannot read {}", spec.display()))
}

/// Runs `stages`, and prints what they report about `source`.
pub fn run_stages<T>(
    source: &Source,
    stages: impl FnOnce(&mut Diagnostics) -> Option<T>,
) -> Result<T> {
    let mut diagnostics = Diagnostics::default();
    let result = stages(&mut diagnostics);
    show(|colour| source.render(&diagnostics, colour));
    result.filter(|_| diagnostics.error_count() == 0).ok_or_else(|| Rejected::already_told(1))
}

/// Reads a spec, runs `stages` on it, and prints what they report.
pub fn open<T>(
    spec: &Path,
    stages: impl FnOnce(&Source, &mut Diagnostics) -> Option<T>,
) -> Result<T> {
    let source = read_spec(spec)?;
    run_stages(&source, |diagnostics| stages(&source, diagnostics))
}

/// Writes all of `text` or none of it to `path`, or else to stdout.
pub fn write(path: Option<&Path>, text: &str) -> Result<()> {
    match path {
        Some(path) => crate::out_dir::write_if_changed(path, text)
            .with_context(|| format!("cannot write {}", path.display())),
        None => print(|out| out.write_all(text.as_bytes())).map(drop),
    }
}
