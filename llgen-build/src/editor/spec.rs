//! What `check` says of a spec, with the remedies that an editor can apply.

use super::items::{Items, Kind};
use super::problem::{Fix, Problem};
use crate::analysis::Contexts;
use crate::diagnostic::{Diagnostic, Diagnostics, Edit, Span, plain};
use crate::pipeline::{self, Checked, Source};
use crate::set::Set;
use crate::tables::Backend;
use crate::{grammar, spec};
use std::collections::HashMap;

const MOST_PROBLEMS: usize = 100;

#[derive(Default)]
pub struct Findings {
    pub problems: Vec<Problem>,
    /// By rule: its First and Follow sets, in Markdown. It is empty if errors keep them unknown.
    pub sets: HashMap<String, String>,
}

/// The edit that gives `key` in `[grammar]` this `value`, wherever and however that table is written.
fn setting(source: &str, items: &Items, key: &str, value: &str) -> (Span, String) {
    let at = |offset: usize, text: String| (offset..offset, text);
    let line_start = |offset: usize| source[..offset].rfind('\n').map_or(0, |end| end + 1);
    if let Some(old) = items.find(&[Kind::String, Kind::Other], &["grammar", key]) {
        return (old.span.clone(), value.into());
    }
    if let Some(header) = items.find(&[Kind::Header], &["grammar"]) {
        return at(
            source[header.span.end..]
                .find('\n')
                .map_or(source.len(), |length| header.span.end + length),
            format!("\n{key} = {value}"),
        );
    }
    match (items.find(&[Kind::Other], &["grammar"]), items.all.first()) {
        (Some(open), _) => at(open.span.end, format!(" {key} = {value},")),
        (_, Some(first)) if first.kind == Kind::Key => {
            at(line_start(first.span.start), format!("grammar.{key} = {value}\n"))
        }
        (_, first) => at(
            first.map_or(0, |first| line_start(first.span.start)),
            format!("[grammar]\n{key} = {value}\n\n"),
        ),
    }
}

/// The edit that adds `word` to the list that `key` has in `[grammar]`.
fn adding(source: &str, items: &Items, key: &str, word: &str) -> (Span, String) {
    match items.find(&[Kind::String, Kind::Other], &["grammar", key]) {
        Some(old) if old.kind == Kind::String => {
            (old.span.clone(), format!("[{}, \"{word}\"]", &source[old.span.clone()]))
        }
        Some(open) => (open.span.end..open.span.end, format!("\"{word}\", ")),
        None => setting(source, items, key, &format!("[\"{word}\"]")),
    }
}

fn allowing(source: &str, items: &Items, code: &str) -> Fix {
    let (span, text) = adding(source, items, "allow", code);
    Fix { title: format!("Allow `{code}`"), span, text }
}

/// Settings go into the spec's own file, which has these `items` and begins at offset 0.
fn problem(spec: &Source, items: &Items, said: &Diagnostic) -> Problem {
    let source = spec.text_of(&spec.files[0]);
    let (span, label) = &said.labels[0];
    let fix = |edit: &Edit| match edit {
        Edit::Replace(near) => {
            let is_quoted = spec
                .text
                .get(span.clone())
                .is_some_and(|text| text.len() > 1 && text.starts_with(['"', '\'']));
            Fix {
                title: format!("Change to `{near}`"),
                span: if is_quoted { span.start + 1..span.end - 1 } else { span.clone() },
                text: near.clone(),
            }
        }
        Edit::Set(key, value) => {
            let (span, text) = setting(source, items, key, value);
            Fix { title: format!("Set `{key} = {value}`"), span, text }
        }
        Edit::Add(key, word) => {
            let (span, text) = adding(source, items, key, word);
            Fix { title: format!("Add `{word}` to `{key}`"), span, text }
        }
    };
    let edits = said.fixes.iter().filter_map(|(_, edit)| edit.as_ref()).map(fix);
    let lines = [&said.message, label].into_iter().filter(|line| !line.is_empty()).cloned();
    let lines = lines
        .chain(said.notes.iter().map(|note| format!("note: {note}")))
        .chain(said.fixes.iter().map(|fix| format!("help: {}", fix.0)));
    Problem {
        span: span.clone(),
        is_error: said.is_error,
        code: said.code,
        message: lines.map(|line| plain(&line)).collect::<Vec<_>>().join("\n"),
        related: said.labels[1..].to_vec(),
        fixes: edits.chain((!said.is_error).then(|| allowing(source, items, said.code))).collect(),
    }
}

fn problems(source: &Source, diagnostics: &Diagnostics) -> Vec<Problem> {
    let mut said: Vec<_> = diagnostics.shown().collect();
    said.sort_by_key(|said| !said.is_error);
    let own = if said.is_empty() { "" } else { source.text_of(&source.files[0]) };
    let items = Items::new(own);
    said.into_iter().take(MOST_PROBLEMS).map(|said| problem(source, &items, said)).collect()
}

fn sets(checked: &Checked) -> Option<HashMap<String, String>> {
    let (Checked { grammar, facts, .. }, bnf) =
        (checked, checked.bnf(false, &mut Diagnostics::default())?);
    let mut follow = vec![Set::default(); grammar.rules.len()];
    for (nonterminal, after) in bnf
        .nonterminals
        .iter()
        .zip(Contexts::new(&bnf).follow)
        .filter(|(nonterminal, _)| nonterminal.whole.is_some())
    {
        follow[nonterminal.rule].add(&after);
    }
    let spell = |set: &Set| {
        plain(&grammar.spell_all(set.iter().take(200))) + if set.len() > 200 { " …" } else { "" }
    };
    let text = |index: usize| {
        let empty = if facts.rule_nullable[index] { " ε" } else { "" };
        format!(
            "```text\nFirst:  {}{empty}\nFollow: {}\n```",
            spell(&facts.rule_first[index]),
            spell(&follow[index])
        )
    };
    Some(
        grammar
            .rules
            .iter()
            .enumerate()
            .map(|(index, rule)| (rule.name.clone(), text(index)))
            .collect(),
    )
}

/// All of `check`, for a spec that includes nothing. `text` has no CRLF and no byte-order mark.
pub fn check(text: &str) -> Findings {
    check_source(&Source::new("", text.as_bytes()))
}

pub fn check_source(source: &Source) -> Findings {
    let mut diagnostics = Diagnostics::default();
    let checked = pipeline::check(source, &mut diagnostics);
    checked.as_ref().and_then(|checked| checked.compile(Backend::SmallTables, &mut diagnostics));
    Findings {
        problems: problems(source, &diagnostics),
        sets: checked.as_ref().and_then(sets).unwrap_or_default(),
    }
}

/// The errors in the TOML, the notation and the names, which are quick to find.
pub fn skim(source: &Source) -> Vec<Problem> {
    let mut diagnostics = Diagnostics::default();
    if let Some(spec) = spec::read_source(source, &mut diagnostics) {
        grammar::resolve(spec, &mut diagnostics);
    }
    problems(source, &diagnostics)
}
