//! Imports a grammar as a textbook or a slide prints it.

mod body;
mod lines;
mod piece;
mod terminators;

pub use piece::is_empty_word;

use super::draft::{self, Draft, Line, free_name, quoted};
use super::review;
use super::sources::Sources;
use crate::diagnostic::nearest;
use crate::limits;
use body::{Reader, Style};
use lines::Rule;
use piece::{Kind, Piece};
use std::collections::{BTreeMap, HashSet};

fn style(rules: &[Rule]) -> Style {
    let (mut names, mut taken) = (BTreeMap::new(), HashSet::from(["space".to_string()]));
    for head in rules.iter().map(|rule| &rule.head.text) {
        names
            .entry(head.clone())
            .or_insert_with(|| free_name(&draft::name(head), |name| taken.insert(name.clone())));
    }
    let pieces = || rules.iter().flat_map(|rule| &rule.body);
    let is_notation = |piece: &Piece| {
        piece.is(&[
            "|", "(", ")", "[", "]", "{", "}", "*", "+", "?", ",", "..", "...", "…", "$", "∊",
        ])
    };
    let quotes_terminals = pieces()
        .any(|piece| piece.kind == Kind::Quoted && !piece.text.is_empty())
        && pieces().all(|piece| piece.kind != Kind::Sign || is_notation(piece));
    let mut style = Style { names, quotes_terminals, is_compact: false, has_ebnf: true };
    let is_letter = |name: &String| {
        name.starts_with(char::is_uppercase)
            && name.chars().skip(1).all(|rest| rest == '\'' || rest.is_numeric())
    };
    let hides_nonterminal = |word: &str| {
        let symbols = style.split(word);
        symbols.len() > 1
            && symbols.iter().any(|symbol| style.names.contains_key(*symbol))
            && symbols.iter().all(|symbol| {
                style.names.contains_key(*symbol) || !symbol.contains(char::is_uppercase)
            })
    };
    style.is_compact = style.names.keys().all(is_letter)
        && pieces().any(|piece| piece.kind == Kind::Word && hides_nonterminal(&piece.text));
    style
}

fn write(rules: &[Rule], reader: &mut Reader<'_>) -> Draft {
    let space = Line {
        name: "space".into(),
        keys: vec![("regex", quoted("\\s+", true))],
        ..Line::default()
    };
    let mut draft = Draft { entries: vec![("skip", space)], ..Draft::default() };
    for rule in rules {
        let name = &reader.style.names[&rule.head.text];
        let index =
            draft.rules.iter().position(|known| known.head.name == *name).unwrap_or_else(|| {
                let head = Line {
                    name: name.clone(),
                    place: (0, rule.head.span.clone()),
                    ..Line::default()
                };
                draft.rules.push(draft::Rule { head, alternatives: Vec::new() });
                draft.rules.len() - 1
            });
        let lines = reader.alternatives(&rule.body, 0).into_iter().map(|(part, span)| {
            Line::alternative(&part, (0, span.unwrap_or(rule.head.span.clone())))
        });
        draft.rules[index].alternatives.extend(lines);
        draft.rules[index].head.comments.extend(rule.comments.iter().cloned());
    }
    draft
}

pub fn draft(sources: &mut Sources, start: Option<&str>) -> Option<Draft> {
    let rules = lines::read(sources)?;
    if let Some(rule) = rules.get(limits::RULES / 10) {
        sources.error(
            &(0, rule.head.span.clone()),
            format!("too many rules: the limit for a textbook grammar is {}", limits::RULES / 10),
        );
        return None;
    }
    let mut style = style(&rules);
    let has_error = |draft: &mut Draft, codes: &[&str]| {
        review::check(draft).iter().any(|said| codes.contains(&said.code))
    };
    // In `S -> [ S ] S | ε`, brackets as notation would make no sense.
    let mut trial = write(&rules, &mut Reader { style: &style, choices: BTreeMap::new() });
    style.has_ebnf = !has_error(&mut trial, &["cycle", "empty-loop"]);
    let mut reader = Reader { style: &style, choices: BTreeMap::new() };
    let mut draft = write(&rules, &mut reader);
    for (span, taken, remedy) in reader.choices.into_values() {
        sources.warning(&(0, span), &taken).fix(format!("if that is not meant, {remedy}"));
        draft.comments.push(format!("Note: {taken}."));
    }
    if let Some(start) = start {
        let Some(name) = style
            .names
            .get(start.trim_matches(['<', '>']))
            .or(style.names.values().find(|name| *name == start))
        else {
            let near = nearest(start, style.names.keys().map(String::as_str))
                .unwrap_or(&rules[0].head.text);
            sources
                .error(
                    &(0, rules[0].head.span.clone()),
                    format!("there is no rule `{start}` to start at"),
                )
                .fix(format!("try `--start {near}`"));
            return None;
        };
        draft.settings.push(("start", quoted(name, false)));
    }
    if has_error(&mut draft, &["conflict", "left-recursion"]) {
        draft.comments.push("Note: the grammar has conflicts, which `llgen analyze` shows. The first alternative that parses wins.".into());
        draft.settings.push(("conflicts", quoted("first", false)));
    }
    Some(draft)
}
