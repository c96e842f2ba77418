//! The command of a user's own language, which `Workbench::main` runs.

use super::arguments::LanguageCommand;
use super::console::{self, Rejected};
use super::{parse, test};
use crate::diagnostic::Diagnostics;
use crate::lsp;
use crate::pipeline::Source;
use crate::run::Runner;
use anyhow::{Error, Result};
use clap::Parser;
use std::process::ExitCode;

/// `load` gives a parser for the spec, which can also start at the rules that are named.
pub fn main<'a>(
    source: Result<Source, String>,
    load: impl FnOnce(&Source, &[&str], &mut Diagnostics) -> Option<Box<dyn Runner + 'a>>,
) -> ExitCode {
    let command = LanguageCommand::parse();
    console::exit_code(source.map_err(Error::msg).and_then(|source| {
        run(command, &source, |starts| {
            console::run_stages(&source, |diagnostics| load(&source, starts, diagnostics))
        })
    }))
}

fn run<'a>(
    command: LanguageCommand,
    source: &Source,
    runner: impl FnOnce(&[&str]) -> Result<Box<dyn Runner + 'a>>,
) -> Result<()> {
    match command {
        LanguageCommand::Parse(arguments) => {
            let runner = runner(arguments.start.as_deref().as_slice())?;
            parse::run(&*runner, &arguments, None, None, None)
        }
        LanguageCommand::Test(arguments) => test::run(source, &arguments, runner),
        LanguageCommand::Lsp { .. } => serve(lsp::Subject::Language(runner(&[])?)),
    }
}

pub(super) fn serve(subject: lsp::Subject<'_>) -> Result<()> {
    match lsp::serve(subject)? {
        lsp::Ending::Orderly => Ok(()),
        lsp::Ending::Abrupt => Err(Rejected::already_told(1)),
    }
}
