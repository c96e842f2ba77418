//! `llgen parse`: prints what a parser makes of files.

use super::arguments::{Output, ParseArguments};
use super::console::{self, Rejected, print, read};
use crate::report::{self, parsed};
use crate::run::parsed::{Extent, Parsed};
use crate::run::{Built, Options, Runner, extent};
use crate::spec::Recovery;
use anyhow::{Error, Result};
use std::io;

/// Parses just the sentence that `input` begins with.
fn parse_prefix(built: &Built, mut input: Vec<u8>, options: &Options) -> Parsed {
    let extent = extent(built, &input, options.start);
    let parsed = match extent {
        Extent::Length(length) => {
            input.truncate(length);
            built.parse(input, options)
        }
        Extent::Partial => Parsed::default(),
        Extent::Broken => built.parse(input, &Options { recovery: Recovery::None, ..*options }),
    };
    Parsed { extent: Some(extent), ..parsed }
}

/// `recovery` is in place of the spec's, and without a `stack` of so many slots it grows. With the
/// tables of `prefix`, each file need only begin with a sentence.
pub fn run(
    runner: &dyn Runner,
    arguments: &ParseArguments,
    recovery: Option<Recovery>,
    stack: Option<usize>,
    prefix: Option<&Built>,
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
        let parsed = match prefix {
            Some(built) => parse_prefix(built, bytes, &options),
            None => runner.parse(bytes, &options),
        };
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
