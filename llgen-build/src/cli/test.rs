//! `llgen test`: runs examples.

use super::arguments::TestArguments;
use super::console::{Rejected, print};
use crate::examples::{Examples, Mode};
use crate::pipeline::Source;
use crate::run::Runner;
use anyhow::{Error, Result};

/// `runner` gives a parser that can start at the rules which the examples name.
pub fn run<'a>(
    source: &Source,
    arguments: &TestArguments,
    runner: impl FnOnce(&[&str]) -> Result<Box<dyn Runner + 'a>>,
) -> Result<()> {
    let examples = Examples::find(&arguments.paths, source).map_err(Error::msg)?;
    let runner = runner(&examples.starts())?;
    let mode = if arguments.update { Mode::Update } else { Mode::Compare };
    let report = examples.run(&*runner, mode).map_err(Error::msg)?;
    print(|out| {
        write!(out, "{}", report.failures)?;
        if report.failed > 0 && mode == Mode::Compare {
            writeln!(out, "If what is found is right, keep it with `--update`.")?;
        }
        if arguments.coverage {
            write!(out, "{}", report.coverage(&*runner, source))?;
        }
        writeln!(out, "{}", report.summary())
    })?;
    if report.failed == 0 { Ok(()) } else { Err(Rejected::already_told(1)) }
}
