//! What the tools need of a parser, be it loaded from a spec or compiled with the user's code.

use super::fragment;
use super::loaded::Built;
use super::parse::{Options, complete, parse};
use super::parsed::{Candidates, Parsed};
use crate::diagnostic::{Diagnostics, nearest, plain};
use crate::grammar::Grammar;
use crate::pipeline::{self, Checked, Source};
use crate::spec::Pattern;
use crate::tables::Backend;
use std::borrow::Borrow;

pub trait Runner {
    fn checked(&self) -> &Checked;
    /// The rules that [`Options::start`] counts through.
    fn start_rules(&self) -> Vec<usize>;
    fn parse(&self, input: Vec<u8>, options: &Options) -> Parsed;
    /// What can follow `before`, from the first start rule.
    fn complete(&self, before: &str) -> Candidates;

    /// The [`Options::start`] for the rule with this `name`, or else for the first start rule.
    fn start_named(&self, name: Option<&str>) -> Result<usize, String> {
        let Some(name) = name else { return Ok(0) };
        let grammar = &self.checked().grammar;
        let shown = plain(name);
        let Some(rule) = grammar.rule_named(name) else {
            let names = grammar.rules.iter().map(|rule| rule.name.as_str());
            let advice = nearest(name, names).map(|near| format!("; did you mean `{near}`?"));
            return Err(format!("there is no rule `{shown}`{}", advice.unwrap_or_default()));
        };
        self.start_rules().iter().position(|&start| start == rule).ok_or_else(|| {
            format!(
                "no parser here starts at `{shown}`; list it in `start` under `[grammar]`, \
                 and give its parser to `Workbench::parser`"
            )
        })
    }
}

impl Runner for Built {
    fn checked(&self) -> &Checked {
        &self.checked
    }

    fn start_rules(&self) -> Vec<usize> {
        let grammar = &self.checked.grammar;
        grammar.starts.iter().map(|&start| fragment::written_rule(grammar, start)).collect()
    }

    fn parse(&self, input: Vec<u8>, options: &Options) -> Parsed {
        let mut parsed = parse(self, input, options);
        fragment::unwrap(&self.checked.grammar, &mut parsed);
        parsed
    }

    fn complete(&self, before: &str) -> Candidates {
        complete(self, before)
    }
}

impl Borrow<Checked> for Built {
    fn borrow(&self) -> &Checked {
        &self.checked
    }
}

/// The tables of a spec, which can also start at the rules that `starts` names.
pub fn build(source: &Source, starts: &[&str], diagnostics: &mut Diagnostics) -> Option<Built> {
    let mut checked = pipeline::check(source, diagnostics)?;
    warn_of_missing_code(&checked.grammar, diagnostics);
    let mut rules = Vec::new();
    for name in starts {
        if let Some(rule) = checked.grammar.rule_named(name) {
            rules.push(fragment::start_for(&mut checked.grammar, &checked.facts, rule));
        }
    }
    checked = checked.with_starts(&rules);
    Some(Built { compiled: checked.compile(Backend::FastTables, diagnostics)?, checked })
}

/// Says where the spec needs Rust code, which loaded tables cannot run.
fn warn_of_missing_code(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    const FIX: &str = "to run your code, give the generated parser to `llgen_build::Workbench`";
    for (index, token) in grammar.tokens.iter().enumerate().skip(1) {
        let is_external = matches!(token.pattern, Pattern::External);
        if token.has_scanner() {
            let message = "this command has no scanner function, so the token is just what its pattern matches";
            diagnostics.warning("no-scanner", &token.name.span, message).fix(FIX);
        } else if is_external && grammar.spellings(index).next().is_none() {
            let message = "this command has no other lexer, so it never finds this token";
            diagnostics.warning("no-lexer", &token.name.span, message);
        }
    }
    for name in &grammar.predicates {
        let message = format!(
            "this command cannot run the Rust function `{}`, and takes it to be true",
            name.value
        );
        diagnostics.warning("no-predicate", &name.span, message).fix(FIX);
    }
}
