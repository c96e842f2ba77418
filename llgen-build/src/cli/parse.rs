//! `llgen parse`: prints what a parser makes of files.

use super::arguments::{Output, ParseArguments};
use super::console::{self, Rejected, print, read};
use crate::report::{self, parsed};
use crate::run::{Options, Runner};
use crate::spec::Recovery;
use anyhow::{Error, Result};
use std::io;

/// `recovery` is in place of the spec's, and without a `stack` of so many slots it grows.
pub fn run(
    runner: &dyn Runner,
    arguments: &ParseArguments,
    recovery: Option<Recovery>,
    stack: Option<usize>,
) -> Result<()> {
    let grammar = &runner.checked().grammar;
    let output = arguments.output;
    let options = Options {
        start: runner.start_named(arguments.start.as_deref()).map_err(Error::msg)?,
        recovery: recovery.unwrap_or(grammar.settings.recovery),
        stack,
        wants_tree: output != Output::None,
    };
    let mut status = 0;
    for file in &arguments.files {
        let Ok(bytes) = read(file).map_err(|error| console::complain(&error)) else {
            status = 2;
            continue;
        };
        let name = file.to_string_lossy();
        let parsed = runner.parse(bytes, &options);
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
