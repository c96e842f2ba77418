//! The `llgen` command. Not part of the public API.
#![allow(missing_docs)]

mod arguments;
mod console;
mod generate;
mod import;
mod profile;
mod spell;

pub use crate::report::schema::schema;
pub use crate::run::{Built, Loaded, Slot};
pub use import::{import, import_with};

use crate::diagnostic::Diagnostics;
use crate::grammar::Grammar;
use crate::pipeline::{self, Source};
use crate::report::study::Study;
use crate::report::{self, parsed};
use crate::run;
use crate::spec::Pattern;
use crate::tables::Backend;
use anyhow::{Context, Result};
use arguments::{Command, Output};
use clap::Parser;
use console::{Rejected, open, print, read, tell};
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Says where the spec needs Rust code, which this command cannot run.
fn warn_of_missing_code(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    for (index, token) in grammar.tokens.iter().enumerate().skip(1) {
        if token.has_scanner() {
            diagnostics.warning("no-scanner", &token.name.span, "this command has no scanner function, so the token is just what its pattern matches");
        } else if matches!(token.pattern, Pattern::External)
            && grammar.spellings(index).next().is_none()
        {
            diagnostics.warning(
                "no-lexer",
                &token.name.span,
                "this command has no other lexer, so it never finds this token",
            );
        }
    }
    for name in &grammar.predicates {
        diagnostics.warning(
            "no-predicate",
            &name.span,
            format!(
                "this command cannot run the Rust function `{}`, and takes it to be true",
                name.value
            ),
        );
    }
}

fn build(spec: &Path, start: Option<String>) -> Result<(Built, usize)> {
    let built = open(spec, |source, diagnostics| {
        let checked = pipeline::check(source, diagnostics)?;
        warn_of_missing_code(&checked.grammar, diagnostics);
        Some(Built { compiled: checked.compile(Backend::FastTables, diagnostics)?, checked })
    })?;
    let grammar = &built.checked.grammar;
    let names: Vec<_> =
        grammar.starts.iter().map(|&rule| grammar.rules[rule].name.as_str()).collect();
    let index = start.map_or(Ok(0), |start| {
        names.iter().position(|name| *name == start).with_context(|| {
            format!(
                "`{start}` is not a start rule; use {}, or list it in `start` under `[grammar]`",
                names.join(" or ")
            )
        })
    })?;
    Ok((built, index))
}

fn parse_files(
    built: &Built,
    files: &[PathBuf],
    output: Output,
    options: &run::Options,
) -> Result<()> {
    let (grammar, mut status) = (&built.checked.grammar, 0);
    for file in files {
        let Ok(bytes) = read(file).map_err(|error| console::complain(&error)) else {
            status = 2;
            continue;
        };
        let (parsed, name) = (run::parse(built, bytes, options), file.to_string_lossy());
        status = status.max(u8::from(!parsed.faults.is_empty()));
        if output != Output::Json {
            let _ = parsed::errors(&mut io::BufWriter::new(io::stderr().lock()), &name, &parsed);
        }
        print(|out| match output {
            Output::Tree => parsed::outline(out, grammar, &parsed),
            Output::LeftParse => parsed::left_parse(out, &parsed),
            Output::Trace => report::trace::print(out, grammar, &parsed),
            Output::Json => report::json::parse(out, grammar, &name, &parsed),
            Output::None => Ok(()),
        })?;
    }
    if status == 0 { Ok(()) } else { Err(Rejected::already_told(status)) }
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
            pipeline::check(source, diagnostics)?.compile(Backend::SmallTables, diagnostics)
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
        Command::Parse { spec, files, output, recovery, start, stack } => {
            let (built, start) = build(&spec, start)?;
            let recovery = recovery.unwrap_or(built.checked.grammar.settings.recovery);
            parse_files(
                &built,
                &files,
                output,
                &run::Options {
                    start,
                    recovery,
                    stack: stack.map(|slots| slots as usize),
                    wants_tree: output != Output::None,
                },
            )
        }
        Command::Profile { spec, files, start } => {
            let (built, start) = build(&spec, start)?;
            profile::run(&built, start, &Source::read(&spec)?, &files)
        }
        Command::Generate { spec, count, seed, size, start, json } => {
            let (built, start) = build(&spec, start)?;
            generate(generate::Generator::new(&built, start, seed, size as usize), count, json)
        }
        Command::Report { spec, output, input } => write_report(&spec, output, input),
        Command::Import { files, start, tokens, output } => {
            import::run(&files, &crate::import::Options { start, tokens }, output.as_deref())
        }
        Command::Lsp { grammar, .. } => {
            grammar.as_deref().map(read).transpose()?;
            if crate::lsp::serve(grammar)? { Ok(()) } else { Err(Rejected::already_told(1)) }
        }
        Command::Schema => print(|out| writeln!(out, "{:#}", schema())).map(drop),
    }
}

pub fn main() -> ExitCode {
    let command = Command::parse();
    let outcome = pipeline::with_large_stack(|| run(command)).context("cannot start a thread");
    outcome
        .and_then(|outcome| outcome)
        .map_or_else(|error| console::complain(&error), |()| ExitCode::SUCCESS)
}

/// For tests: what `analyze --json` prints.
pub fn analyze(spec: &[u8]) -> Option<serde_json::Value> {
    let study = Study::new(&Source::new("spec.toml", spec), &mut Diagnostics::default())?;
    serde_json::to_value(report::json::Analysis::new(&study)).ok()
}

/// For fuzzing: all that `check` does, and the text that it would print.
pub fn check(spec: &[u8]) -> String {
    let (source, mut diagnostics) = (Source::new("spec.toml", spec), Diagnostics::default());
    crate::Builder::new()
        .backend(Backend::RecursiveDescent)
        .specialise(true)
        .generate(&source, &mut diagnostics);
    source.render(&diagnostics, false)
}

/// For tests: up to `count` sentences, as `generate` prints them.
pub fn sentences(built: &Built, count: usize) -> Vec<Vec<u8>> {
    let mut generator = generate::Generator::new(built, 0, 0, 40);
    std::iter::from_fn(|| generator.sentence()).take(count).collect()
}
