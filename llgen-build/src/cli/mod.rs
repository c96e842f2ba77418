//! The `llgen` command. Not part of the public API.
#![allow(missing_docs)]

mod generate;
mod loaded;
mod parse;

pub use crate::report::schema::schema;
pub use loaded::{Built, Loaded, Slot};

use crate::diagnostic::{Diagnostics, plain};
use crate::pipeline::{self, Source};
use crate::report::study::Study;
use crate::report::{self, parsed};
use crate::spec::keys::RECOVERY_MODES;
use clap::{Parser, ValueEnum, value_parser};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const DEFAULT_STACK: u32 = 500_000;

/// A workbench for llgen grammars.
#[derive(Parser)]
#[command(
    name = "llgen",
    version,
    after_help = "Exit status: 0 all is well; 1 the grammar or the input has errors; 2 wrong usage, or a file that cannot be read."
)]
enum Command {
    /// Report all that `compile` would
    Check { spec: PathBuf },
    /// Print the sets, the LL(1) table, the class and the conflicts of the grammar as written
    Analyze {
        spec: PathBuf,
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// Also print First_k and Follow_k
        #[arg(short, value_name = "K", value_parser = value_parser!(u8).range(1..=crate::limits::LOOKAHEAD as i64), conflicts_with = "json")]
        k: Option<u8>,
        /// Also print the rewritten grammar and the moves of its item automaton
        #[arg(long, conflicts_with = "json")]
        items: bool,
    },
    /// Parse files; `-` is stdin
    Parse {
        spec: PathBuf,
        #[arg(required = true)]
        files: Vec<PathBuf>,
        /// What to print
        #[arg(long, value_enum, default_value = "tree")]
        output: Output,
        /// In place of the spec's recovery mode
        #[arg(long, value_parser = RECOVERY_MODES)]
        recovery: Option<String>,
        /// One of the spec's start rules
        #[arg(long, value_name = "RULE")]
        start: Option<String>,
        /// The slots in the parser's stack
        #[arg(long, value_name = "SLOTS", default_value_t = DEFAULT_STACK, value_parser = value_parser!(u32).range(1..=crate::limits::STACK_DEPTH as i64))]
        stack: u32,
    },
    /// Print random sentences that together use every production
    Generate {
        spec: PathBuf,
        /// How many
        #[arg(long, default_value_t = 10)]
        count: usize,
        /// The same seed gives the same sentences
        #[arg(long, default_value_t = 0)]
        seed: u64,
        /// After this many tokens a sentence ends by the shortest way
        #[arg(long, default_value_t = 40, value_parser = value_parser!(u32).range(0..=10_000))]
        size: u32,
        /// One of the spec's start rules
        #[arg(long, value_name = "RULE")]
        start: Option<String>,
        /// Print each as a JSON string
        #[arg(long)]
        json: bool,
    },
    /// Write a self-contained HTML page about the grammar
    Report {
        spec: PathBuf,
        /// Where to write it; by default stdout
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// A file whose parse the page steps through
        #[arg(long, value_name = "FILE")]
        input: Option<PathBuf>,
    },
    /// Print the JSON Schema of the spec format
    Schema,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Output {
    Tree,
    LeftParse,
    Trace,
    Json,
    None,
}

/// An exit status. The cause has been printed.
struct Exit(u8);

fn tell(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

fn fail(status: u8, message: String) -> Exit {
    tell(format_args!("error: {}", plain(&message)));
    Exit(status)
}

fn read(path: &Path) -> Result<Vec<u8>, Exit> {
    let mut bytes = Vec::new();
    let outcome = if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    outcome.map_err(|error| fail(2, format!("cannot read {}: {error}", path.display())))
}

/// A reader that has seen enough is no error.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<bool, Exit> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(fail(2, format!("cannot write the output: {error}")))
        }
        outcome => Ok(outcome.is_ok()),
    }
}

/// Runs `stages` on a spec, and prints what they report.
fn open<T>(
    spec: &Path,
    stages: impl FnOnce(&Source, &mut Diagnostics) -> Option<T>,
) -> Result<T, Exit> {
    let source = Source::read(spec)
        .map_err(|error| fail(2, format!("cannot read {}: {error}", spec.display())))?;
    let mut diagnostics = Diagnostics::default();
    let result = stages(&source, &mut diagnostics);
    if !diagnostics.0.is_empty() {
        let colour = io::stderr().is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        tell(source.render(&diagnostics, colour));
    }
    result.filter(|_| diagnostics.error_count() == 0).ok_or(Exit(1))
}

fn build(spec: &Path, start: Option<String>) -> Result<(Built, usize), Exit> {
    let built = open(spec, |source, diagnostics| {
        let checked = pipeline::check(source, diagnostics)?;
        for token in checked.grammar.tokens.iter().filter(|token| token.scanner) {
            diagnostics.warning("no-scanner", &token.name.span, "this command has no scanner function, so the token is just what its pattern matches");
        }
        Some(Built { compiled: checked.compile(true, false, diagnostics)?, checked })
    })?;
    let grammar = &built.checked.grammar;
    let names: Vec<_> =
        grammar.starts.iter().map(|&rule| grammar.rules[rule].name.as_str()).collect();
    let index = start.map_or(Ok(0), |start| {
        let unknown = || fail(2, format!("`{start}` is not a start rule; use {}, or list it in `start` under `[grammar]`", names.join(" or ")));
        names.iter().position(|name| *name == start).ok_or_else(unknown)
    })?;
    Ok((built, index))
}

fn default_recovery(built: &Built) -> &str {
    built.checked.grammar.settings.recovery.as_ref().map_or("first-follow", |mode| &mode.value)
}

fn parse_files(
    built: &Built,
    files: &[PathBuf],
    output: Output,
    options: &parse::Options<'_>,
) -> Result<(), Exit> {
    let (grammar, mut status) = (&built.checked.grammar, 0);
    for file in files {
        let Ok(bytes) = read(file) else {
            status = 2;
            continue;
        };
        let (parsed, name) = (parse::parse(built, bytes, options), file.to_string_lossy());
        status = status.max(u8::from(!parsed.faults.is_empty()));
        if output != Output::Json {
            let _ = parsed::errors(&mut io::BufWriter::new(io::stderr().lock()), &name, &parsed);
        }
        print(|out| match output {
            Output::Tree => parsed::outline(out, grammar, &parsed),
            Output::LeftParse => parsed::left_parse(out, &parsed),
            Output::Trace => report::trace::print(out, grammar, &parsed),
            Output::Json => parsed::json(out, grammar, &name, &parsed),
            Output::None => Ok(()),
        })?;
    }
    if status == 0 { Ok(()) } else { Err(Exit(status)) }
}

fn generate(mut generator: generate::Generator<'_>, count: usize, json: bool) -> Result<(), Exit> {
    for _ in 0..count {
        let cause = "found no short sentence that parses: tokens may run together with nothing to skip between them, or need a scanner or another lexer";
        let sentence = generator.sentence().ok_or_else(|| fail(1, cause.into()))?;
        let line = match std::str::from_utf8(&sentence) {
            _ if !json => sentence,
            Ok(text) => serde_json::Value::from(text).to_string().into_bytes(),
            Err(_) => serde_json::Value::from(sentence).to_string().into_bytes(),
        };
        if !print(|out| out.write_all(&line).and_then(|()| writeln!(out)))? {
            return Ok(());
        }
    }
    if !generator.unused.is_empty() {
        tell(format_args!(
            "note: {} productions were not used; raise --count",
            generator.unused.len()
        ));
    }
    Ok(())
}

fn write_report(spec: &Path, output: Option<PathBuf>, input: Option<PathBuf>) -> Result<(), Exit> {
    let mut study = open(spec, Study::new)?;
    let (input, has_errors) = (input.as_deref().map(read).transpose()?, study.compiled.is_none());
    let mut parsed = None;
    if let Some(compiled) = study.compiled.take() {
        let built = Built { checked: study.checked, compiled };
        let options = parse::Options {
            start: 0,
            recovery: default_recovery(&built),
            stack: DEFAULT_STACK as usize,
            wants_tree: true,
        };
        parsed = input.map(|bytes| parse::parse(&built, bytes, &options));
        (study.checked, study.compiled) = (built.checked, Some(built.compiled));
    }
    if has_errors {
        tell("note: this grammar has no parser yet; the page explains why");
    }
    let page = report::html::page(
        &spec.file_stem().unwrap_or_default().to_string_lossy(),
        &study,
        parsed.as_ref(),
    );
    match output {
        Some(path) => crate::builder::write_if_changed(&path, &page)
            .map_err(|error| fail(2, format!("cannot write {}: {error}", path.display()))),
        None => print(|out| out.write_all(page.as_bytes())).map(drop),
    }
}

fn run(command: Command) -> Result<(), Exit> {
    match command {
        Command::Check { spec } => {
            open(&spec, |source, diagnostics| crate::Builder::new().generate(source, diagnostics))
                .map(drop)
        }
        Command::Analyze { spec, json, k, items } => {
            let study = open(&spec, Study::new)?;
            let sets = k
                .map(|k| report::first_k::sets(&study, k.into()).map_err(|cause| fail(1, cause)))
                .transpose()?;
            print(|out| {
                if json {
                    writeln!(out, "{:#}", study.json())
                } else {
                    report::text::print(out, &study, sets, items)
                }
            })
            .map(drop)
        }
        Command::Parse { spec, files, output, recovery, start, stack } => {
            let (built, start) = build(&spec, start)?;
            let recovery = recovery.as_deref().unwrap_or(default_recovery(&built));
            parse_files(
                &built,
                &files,
                output,
                &parse::Options {
                    start,
                    recovery,
                    stack: stack as usize,
                    wants_tree: output != Output::None,
                },
            )
        }
        Command::Generate { spec, count, seed, size, start, json } => {
            let (built, start) = build(&spec, start)?;
            generate(generate::Generator::new(&built, start, seed, size as usize), count, json)
        }
        Command::Report { spec, output, input } => write_report(&spec, output, input),
        Command::Schema => print(|out| writeln!(out, "{:#}", schema())).map(drop),
    }
}

pub fn main() -> ExitCode {
    let command = Command::parse();
    match pipeline::with_large_stack(|| run(command))
        .unwrap_or_else(|error| Err(fail(2, format!("cannot start a thread: {error}"))))
    {
        Ok(()) => ExitCode::SUCCESS,
        Err(Exit(status)) => ExitCode::from(status),
    }
}

/// For tests: what `analyze --json` prints.
pub fn analyze(spec: &[u8]) -> Option<serde_json::Value> {
    Some(Study::new(&Source::new("spec.toml", spec), &mut Diagnostics::default())?.json())
}

/// For fuzzing: all that `check` does, and the text that it would print.
pub fn check(spec: &[u8]) -> String {
    let (source, mut diagnostics) = (Source::new("spec.toml", spec), Diagnostics::default());
    crate::Builder::new()
        .backend(crate::Backend::RecursiveDescent)
        .generate(&source, &mut diagnostics);
    source.render(&diagnostics, false)
}
