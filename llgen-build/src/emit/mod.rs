//! Stage 7: Rust source for the generated module.
//!
//! Items are built with `quote`, and `print` parses and formats them. The spec's text gets into
//! them only as identifiers that `idents` makes, as documentation that `tokens` escapes, and as
//! string literals.

mod actions;
mod api;
mod arrays;
mod ast;
mod data;
mod descent;
mod engine;
mod glue;
mod help;
mod idents;
mod predicates;
mod print;
mod prose;
mod scan;
mod shift;
mod shortcut_data;
mod tokens;
mod values;
mod views;

use crate::grammar::Grammar;
use crate::pipeline::{Checked, Compiled};
use crate::tables::Tables;
use idents::Idents;
use print::Printer;
use quote::quote;

pub use ast::AstOptions;
#[cfg(feature = "cli")]
pub use ast::advice::suggest_labels;

pub struct Options {
    pub stack_depth: usize,
    pub specialises: bool,
    pub ast: AstOptions,
}

struct Emitter<'a> {
    checked: &'a Checked,
    compiled: &'a Compiled,
    grammar: &'a Grammar,
    tables: &'a Tables,
    idents: Idents,
    options: Options,
}

/// An error is a fault of the generator's.
pub fn emit(checked: &Checked, compiled: &Compiled, options: Options) -> syn::Result<String> {
    let (grammar, tables) = (&checked.grammar, &compiled.tables);
    let idents = Idents::new(grammar, &checked.fields);
    let emitter = Emitter { checked, compiled, grammar, tables, idents, options };
    let (mut printer, members) = (Printer::default(), emitter.members());
    printer.items(quote! {
        #[doc(hidden)]
        pub(crate) use llgen_runtime::__private as rt;
        #[allow(unused_imports, clippy::wildcard_imports)]
        use rt::prelude::*;
    })?;
    printer.items(emitter.kinds())?;
    printer.items(emitter.aliases())?;
    printer.items(emitter.help())?;
    printer.items(members.as_ref().map(|members| emitter.actions(members)).unwrap_or_default())?;
    let mut model = ast::model::Model::new(grammar, &checked.facts);
    printer.inside("rt::if_alloc!", |printer| {
        printer.items(emitter.heap_aliases())?;
        printer.items(emitter.views(&model, emitter.steps(&model)))?;
        if grammar.settings.has_ast {
            printer.items(emitter.ast(&mut model))?;
        }
        Ok(())
    })?;
    printer.items(emitter.scanners())?;
    printer.items(emitter.engine())?;
    printer.items(members.as_ref().map(|members| emitter.glue(members)).unwrap_or_default())?;
    printer.items(emitter.descent())?;
    printer.inside(data::MODULE, |printer| emitter.data(printer))?;
    Ok(printer.finish())
}
