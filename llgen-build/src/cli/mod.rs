//! The `llgen` command. Not part of the public API.
#![allow(missing_docs)]

mod arguments;
mod build;
mod console;
mod generate;
mod import;
pub(crate) mod language;
mod parse;
mod profile;
mod spell;
mod test;

pub use crate::report::schema::schema;
pub use crate::run::{Built, Loaded, Slot};
pub use import::{import, import_with};

use crate::diagnostic::Diagnostics;
use crate::lsp;
use crate::pipeline::{self, Source};
use crate::report;
use crate::report::study::Study;
use crate::run::{self, Runner};
use crate::tables::Backend;
use anyhow::{Context, Error, Result};
use arguments::Command;
use clap::Parser;
use console::{Rejected, open, print, read, read_spec, tell};
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The spec's tables, which can also start at the rules that `starts` names.
fn load(source: &Source, starts: &[&str]) -> Result<Built> {
    console::run_stages(source, |diagnostics| run::build(source, starts, diagnostics))
}

/// The spec's tables, and the index of `start` among their start rules.
fn load_from(source: &Source, start: Option<&str>) -> Result<(Built, usize)> {
    let built = load(source, start.as_slice())?;
    let index = built.start_named(start).map_err(Error::msg)?;
    Ok((built, index))
}

fn generate(mut generator: generate::Generator<'_>, count: usize, json: bool) -> Result<()> {
    for _ in 0..count {
        let cause = "found no short sentence that parses: tokens may run together with nothing to skip between them, or need a scanner or another lexer";
        let sentence = generator.sentence().ok_or_else(|| Rejected::because(cause))?;
        let line = match std::str::from_utf8(&sentence) {
            _ if !json => sentence,
            Ok(text) => serde_json::to_vec(text)?,
            Err(_) => serde_json::to_vec(&sentence)?,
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

fn write_report(spec: &Path, output: Option<PathBuf>, input: Option<PathBuf>) -> Result<()> {
    let mut study = open(spec, Study::new)?;
    let (input, has_errors) = (input.as_deref().map(read).transpose()?, study.compiled.is_none());
    let mut parsed = None;
    if let Some(compiled) = study.compiled.take() {
        let built = Built { checked: study.checked, compiled };
        let options = run::Options {
            start: 0,
            recovery: built.checked.grammar.settings.recovery,
            stack: None,
            wants_tree: true,
        };
        parsed = input.map(|bytes| run::parse(&built, bytes, &options));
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
    console::write(output.as_deref(), &page)
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Check { spec } => open(&spec, |source, diagnostics| {
            let checked = pipeline::check(source, diagnostics)?;
            crate::emit::suggest_labels(&checked, diagnostics);
            checked.compile(Backend::SmallTables, diagnostics)
        })
        .map(drop),
        Command::Analyze { spec, json, k, items } => {
            let study = open(&spec, Study::new)?;
            let sets = k
                .map(|k| report::first_k::sets(&study, k.into()).map_err(Rejected::because))
                .transpose()?;
            print(|out| {
                if json {
                    serde_json::to_writer_pretty(&mut *out, &report::json::Analysis::new(&study))?;
                    writeln!(out)
                } else {
                    report::text::print(out, &study, sets, items)
                }
            })
            .map(drop)
        }
        Command::Build(arguments) => build::run(&arguments),
        Command::Parse { spec, arguments, recovery, stack, prefix } => {
            let built = load(&read_spec(&spec)?, arguments.start.as_deref().as_slice())?;
            let stack = stack.map(|slots| slots as usize);
            parse::run(&built, &arguments, recovery, stack, prefix.then_some(&built))
        }
        Command::Test { spec, arguments } => {
            let source = read_spec(&spec)?;
            test::run(&source, &arguments, |starts| Ok(Box::new(load(&source, starts)?)))
        }
        Command::Profile { spec, files, start } => {
            let source = read_spec(&spec)?;
            let (built, start) = load_from(&source, start.as_deref())?;
            profile::run(&built, start, &source, &files)
        }
        Command::Generate { spec, count, seed, size, start, json } => {
            let (built, start) = load_from(&read_spec(&spec)?, start.as_deref())?;
            generate(generate::Generator::new(&built, start, seed, size as usize), count, json)
        }
        Command::Report { spec, output, input } => write_report(&spec, output, input),
        Command::Import { files, start, tokens, output } => {
            import::run(&files, &crate::import::Options { start, tokens }, output.as_deref())
        }
        Command::Lsp { grammar: None, .. } => language::serve(lsp::Subject::Specs),
        Command::Lsp { grammar: Some(spec), .. } => {
            read_spec(&spec)?;
            language::serve(lsp::Subject::LanguageOf(spec))
        }
        Command::Schema => print(|out| writeln!(out, "{:#}", schema())).map(drop),
    }
}

pub fn main() -> ExitCode {
    let command = Command::parse();
    let outcome = pipeline::with_large_stack(|| run(command)).context("cannot start a thread");
    console::exit_code(outcome.and_then(|outcome| outcome))
}

/// For tests: what `analyze --json` prints.
pub fn analyze(spec: &[u8]) -> Option<serde_json::Value> {
    let study = Study::new(&Source::new("spec.toml", spec), &mut Diagnostics::default())?;
    serde_json::to_value(report::json::Analysis::new(&study)).ok()
}

/// For fuzzing: all that `check` does, and the text that it would print.
pub fn check(spec: &[u8]) -> String {
    check_source(&Source::new("spec.toml", spec))
}

/// For tests: the same for a spec that may include others.
pub fn check_file(spec: &Path) -> io::Result<String> {
    Ok(check_source(&Source::read(spec)?))
}

fn check_source(source: &Source) -> String {
    let mut diagnostics = Diagnostics::default();
    crate::Builder::new()
        .backend(Backend::RecursiveDescent)
        .specialise(true)
        .generate(source, &mut diagnostics);
    source.render(&diagnostics, false)
}

/// For tests: up to `count` sentences, as `generate` prints them.
pub fn sentences(built: &Built, count: usize) -> Vec<Vec<u8>> {
    let mut generator = generate::Generator::new(built, 0, 0, 40);
    std::iter::from_fn(|| generator.sentence()).take(count).collect()
}
