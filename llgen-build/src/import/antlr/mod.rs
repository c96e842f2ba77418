//! Imports an ANTLR 4 grammar.

mod case;
mod differences;
mod ending;
mod fallback;
mod language;
mod lazy;
mod model;
mod pattern;
mod read;
mod rules;
mod start;
mod text;
mod tokens;

use super::draft::{self, Draft, Line, quoted};
use super::sources::Sources;
use crate::diagnostic::nearest;
use crate::limits;
use crate::run::Built;
use model::{Expr, Grammar};
use std::collections::HashSet;

/// Gives the path and the bytes of the grammar with this name.
pub type Finder<'a> = &'a dyn Fn(&str) -> Option<(String, Vec<u8>)>;

const MOST_FILES: usize = 100;

/// The grammars in `sources`, and those that they name.
fn read_all(sources: &mut Sources, find: Finder<'_>) -> Option<Vec<Grammar>> {
    let parser = Built::new(include_bytes!("antlr.toml")).ok()?;
    let mut grammars: Vec<Grammar> = Vec::new();
    loop {
        while grammars.len() < sources.files.len() {
            grammars.push(read::read(&parser, sources, grammars.len())?);
        }
        let has_lexer = grammars.iter().any(|grammar| grammar.is_lexer);
        let mut named = grammars.iter().flat_map(|grammar| {
            grammar.imports.iter().chain(grammar.vocabulary.iter().filter(|_| !has_lexer))
        });
        let Some((name, place)) =
            named.find(|(name, _)| grammars.iter().all(|grammar| grammar.name != *name))
        else {
            return Some(grammars);
        };
        let is_new = |(path, _): &(String, _)| {
            sources.files.len() < MOST_FILES && sources.files.iter().all(|file| file.path != *path)
        };
        let Some((path, bytes)) = find(name).filter(is_new) else {
            sources
                .error(place, format!("the grammar `{name}` is missing"))
                .fix(format!("name its file too, or put it beside this one as {name}.g4"));
            return None;
        };
        sources.add(&path, &bytes);
        sources.are_sound().then_some(())?;
    }
}

/// One grammar of all. The importing grammar's rules come first, and hide those of the same name.
fn merge(grammars: Vec<Grammar>, sources: &mut Sources) -> Option<Grammar> {
    let is_root = |grammar: &Grammar| {
        grammars.iter().flat_map(|other| &other.imports).all(|import| import.0 != grammar.name)
    };
    let mut work: Vec<_> = grammars.iter().filter(|grammar| is_root(grammar)).collect();
    work.sort_by_key(|grammar| !grammar.is_lexer);
    if let Some(pair) = work.windows(2).find(|pair| pair[0].is_lexer == pair[1].is_lexer) {
        let error = sources.error(
            &pair[0].place,
            format!("`{}` and `{}` are two grammars", pair[0].name, pair[1].name),
        );
        error.fix("import one combined grammar, or one lexer with its parser");
        return None;
    }
    let mut all =
        Grammar { place: work.last().unwrap_or(&&grammars[0]).place.clone(), ..Grammar::default() };
    // The option counts only in the lexer's own file, and there for what it imports too.
    all.ignores_case = work.first().is_some_and(|lexer| lexer.ignores_case);
    let (mut seen, mut defined) = (HashSet::new(), HashSet::new());
    while let Some(grammar) = work.pop() {
        if !seen.insert(&grammar.name) {
            continue;
        }
        let mut own = HashSet::new();
        for rule in grammar
            .lexer_rules
            .iter()
            .chain(&grammar.parser_rules)
            .filter(|rule| !own.insert(&rule.name))
        {
            sources
                .error(&rule.place, format!("`{}` is defined twice", rule.name))
                .fix("join the two with `|`, or rename one");
        }
        all.lexer_rules
            .extend(grammar.lexer_rules.iter().filter(|rule| defined.insert(&rule.name)).cloned());
        all.parser_rules
            .extend(grammar.parser_rules.iter().filter(|rule| defined.insert(&rule.name)).cloned());
        all.declared.extend(grammar.declared.iter().cloned());
        if all.comments != grammar.comments {
            all.comments.extend(
                (!all.comments.is_empty())
                    .then(String::new)
                    .into_iter()
                    .chain(grammar.comments.clone()),
            );
        }
        work.extend(
            grammar
                .imports
                .iter()
                .rev()
                .filter_map(|(name, _)| grammars.iter().find(|other| other.name == *name)),
        );
    }
    Some(all)
}

/// Reports names that nothing defines, and grammars beyond the limits.
fn check(grammar: &Grammar, sources: &mut Sources) {
    if grammar.parser_rules.is_empty() {
        sources
            .error(&grammar.place, "this grammar has no parser rules")
            .fix("name the parser's file too");
    }
    if grammar.parser_rules.len() > limits::RULES || grammar.lexer_rules.len() > limits::TOKENS {
        sources.error(
            &grammar.place,
            format!(
                "too many rules: the limits are {} and, for the lexer, {}",
                limits::RULES,
                limits::TOKENS
            ),
        );
        return;
    }
    for (rules, is_lexer) in [(&grammar.lexer_rules, true), (&grammar.parser_rules, false)] {
        let defined: HashSet<_> = rules.iter().map(|rule| rule.name.as_str()).collect();
        let mut room = 0..50;
        let mut check = |expr: &Expr| {
            if let Expr::Name(name, place) = expr
                && (is_lexer || !name.starts_with(char::is_uppercase))
                && !defined.contains(name.as_str())
                && room.next().is_some()
            {
                let error = sources.error(place, format!("`{name}` is not defined"));
                match nearest(name, rules.iter().map(|rule| rule.name.as_str())) {
                    Some(near) => error.suggest(near),
                    None => error.fix("define it, or import the grammar that does"),
                };
            }
        };
        rules.iter().for_each(|rule| rule.each(&mut check));
    }
}

pub fn draft(sources: &mut Sources, start: Option<&str>, find: Finder<'_>) -> Option<Draft> {
    let mut grammar = merge(read_all(sources, find)?, sources)?;
    check(&grammar, sources);
    sources.are_sound().then_some(())?;
    let start = start::choose(&mut grammar, start, sources)?;
    case::write_out(&mut grammar);
    let fallbacks = fallback::Fallbacks::new(&grammar);
    differences::warn(&grammar, &fallbacks.replaced, sources);
    fallbacks.apply(&mut grammar);
    ending::settle_ties(&mut grammar, sources);
    lazy::mend(&mut grammar, sources);
    let tokens::Vocabulary { mut entries, names } = tokens::vocabulary(&grammar);
    let [productive, nullable] =
        [false, true].map(|needs_none| rules::deriving(&grammar.parser_rules, needs_none));
    let mut writer = rules::Writer::new(sources, names);
    let mut rules: Vec<_> = grammar
        .parser_rules
        .iter()
        .map(|rule| {
            writer.rule(
                rule,
                &grammar.parser_rules,
                !productive.contains(rule.name.as_str()),
                &nullable,
            )
        })
        .collect();
    rules.append(&mut writer.guards);
    if productive.len() < grammar.parser_rules.len() {
        let place = entries.iter().rposition(|entry| entry.0 != "skip").map_or(0, |last| last + 1);
        entries.insert(
            place,
            (
                "tokens",
                Line {
                    name: rules::NEVER.into(),
                    keys: vec![("external", "true".into())],
                    ..Line::default()
                },
            ),
        );
    }
    let mut settings = vec![
        ("start", quoted(&draft::name(&grammar.parser_rules[start].name), false)),
        ("conflicts", quoted("first", false)),
    ];
    settings.extend(grammar.ignores_case.then(|| ("ignore_case", "true".into())));
    Some(Draft { comments: grammar.comments, settings, entries, rules })
}

/// Where each line such as `lexer grammar Name;` begins in `text`, which has no comments.
pub fn declarations(text: &str) -> Vec<usize> {
    let is_name =
        |name: &str| !name.is_empty() && name.chars().all(|it| it.is_alphanumeric() || it == '_');
    let mut found = Vec::new();
    let mut end = 0;
    for statement in text.split_inclusive(';') {
        end += statement.len();
        let line = statement.rfind("grammar").and_then(|at| statement[..at].rfind('\n'));
        let rest = statement[line.unwrap_or(0)..].trim_start();
        let words: Vec<_> = rest.strip_suffix(';').unwrap_or_default().split_whitespace().collect();
        if let ["grammar", name] | ["lexer" | "parser", "grammar", name] = words[..]
            && is_name(name)
        {
            found.push(end - rest.len());
        }
    }
    found
}
