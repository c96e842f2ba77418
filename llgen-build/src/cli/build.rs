//! `llgen build`: a parser to check in.

use super::arguments::{BackendName, BuildArguments};
use super::console::{self, Rejected};
use crate::builder::Builder;
use crate::tables::Backend;
use anyhow::{Error, Result};

pub fn run(arguments: &BuildArguments) -> Result<()> {
    let mut builder = Builder::new().specialise(!arguments.no_specialise);
    builder = builder.backend(match arguments.backend {
        BackendName::FastTables => Backend::FastTables,
        BackendName::SmallTables => Backend::SmallTables,
        BackendName::RecursiveDescent => Backend::RecursiveDescent,
    });
    if let Some(slots) = arguments.stack_depth {
        builder = builder.stack_depth(slots as usize);
    }
    let source = console::read_spec(&arguments.spec)?;
    let module = console::run_stages(&source, |diagnostics| builder.module(&source, diagnostics))?;
    if !arguments.check {
        return module.write(&arguments.output).map_err(Error::msg);
    }
    match module.staleness(&arguments.output).map_err(Error::msg)? {
        Some(advice) => Err(Rejected::because(advice)),
        None => Ok(()),
    }
}
