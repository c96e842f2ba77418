//! Imports EBNF as ISO 14977 or the W3C defines it.

mod class;
mod read;
mod tokens;

pub use tokens::Dialect;

use super::characters::{Expr, Grammar, Rule, Spacing};
use super::cursor::{MOST_RULES, Slip, slip};
use super::draft::{self, free_name};
use super::regular::Alphabet;
use super::sources::Sources;
use read::Outline;
use std::collections::{HashMap, HashSet};
use tokens::{Kind, Token};

/// The number of each rule, by its key.
fn numbers(outlines: &[Outline<'_, '_>]) -> HashMap<String, usize> {
    let mut numbers = HashMap::new();
    for outline in outlines {
        let next = numbers.len();
        numbers.entry(read::key(&[&outline.name])).or_insert(next);
    }
    numbers
}

/// The rules of `text`. Adds the places that can be read in another way to `doubts`.
fn rules(text: &str, dialect: Dialect, doubts: &mut Vec<Slip>) -> Result<Vec<Rule>, Slip> {
    let tokens = tokens::tokens(text, dialect);
    let outlines = read::outlines(&tokens, dialect);
    let first = tokens.first().map_or(0..0, |token| token.span.clone());
    if outlines.first().is_none_or(|outline| outline.whole.start != first.start) {
        return slip(
            first,
            "this is not a rule",
            "begin with a name and an arrow, and put a remark in a comment",
        );
    }
    if let Some(outline) = outlines.get(MOST_RULES) {
        return slip(
            outline.span.clone(),
            format!("too many rules: the limit is {MOST_RULES}"),
            "import a part of the grammar",
        );
    }
    let numbers = numbers(&outlines);
    let mut rules: Vec<Rule> = Vec::new();
    let mut taken = HashSet::new();
    let mut done = 0;
    for (index, outline) in outlines.iter().enumerate() {
        let number = numbers[&read::key(&[&outline.name])];
        if number == rules.len() {
            let name = free_name(&draft::name(&outline.name), |name| taken.insert(name.clone()));
            rules.push(Rule::new(name, Expr::Choice(Vec::new()), (0, outline.span.clone())));
        }
        let rule = &mut rules[number];
        rule.body =
            Expr::choice(vec![rule.body.clone(), read::body(outline, dialect, &numbers, doubts)?]);
        // The spec has the rule as it was written above its own, with the comments around it.
        let next = outlines.get(index + 1).map_or(text.len(), |next| next.whole.start);
        let end = text[outline.whole.end..next]
            .find('\n')
            .map_or(next, |length| outline.whole.end + length);
        let lines = text[done..end].lines().filter(|line| !line.trim().is_empty());
        rule.comments.extend(lines.map(|line| line.trim_end().to_string()));
        done = end;
    }
    Ok(rules)
}

fn has(tokens: &[Token<'_>], kind: Kind) -> bool {
    tokens.iter().any(|token| token.kind == kind)
}

fn is_iso(text: &str) -> bool {
    let tokens = tokens::tokens(text, Dialect::Iso);
    let outlines = read::outlines(&tokens, Dialect::Iso);
    let Some(first) = outlines.first() else { return false };
    let has_commas = tokens.iter().any(|token| token.is(&[","]));
    let is_ended =
        |outline: &Outline<'_, '_>| outline.body.last().is_some_and(|last| last.is(&[";", "."]));
    let are_ended = outlines.iter().all(is_ended);
    let has_terminals = has(&tokens, Kind::Quoted) || has(&tokens, Kind::Special);
    let is_readable = || rules(text, Dialect::Iso, &mut Vec::new()).is_ok();
    has_terminals
        && match first.arrow {
            "=" if has_commas && outlines.iter().any(is_ended) => true,
            "=" => (has_commas || are_ended) && is_readable(),
            _ => has_commas && are_ended && is_readable(),
        }
}

/// How sure it is that a text is in the W3C's notation.
#[derive(PartialEq)]
enum Evidence {
    None,
    /// Only if it can be read that way with no doubts.
    Weak,
    /// It has a class that can be nothing else, or the code of a character.
    Class,
    Code,
}

fn w3c_evidence(text: &str) -> Evidence {
    let tokens = tokens::tokens(text, Dialect::W3c);
    let outlines = read::outlines(&tokens, Dialect::W3c);
    let numbers = numbers(&outlines);
    let used = || outlines.iter().flat_map(|outline| outline.body);
    let classes =
        || used().filter(|it| it.kind == Kind::Class && !read::is_optional_part(it.text, &numbers));
    let is_marked =
        outlines.iter().any(|outline| outline.is_numbered) || used().any(|it| it.is(&["-"]));
    let has_tight_class = classes().any(|class| !class.text.contains(char::is_whitespace));
    if classes().any(|class| class::is_surely_class(class.text)) {
        Evidence::Class
    } else if used().any(|token| token.kind == Kind::Code) {
        Evidence::Code
    } else if outlines.first().is_some_and(|first| first.arrow == "::=")
        && (has_tight_class || is_marked && has(&tokens, Kind::Quoted))
    {
        Evidence::Weak
    } else {
        Evidence::None
    }
}

/// The dialect of `text`, if it is one of these and not just as a textbook would have it.
pub fn dialect(text: &str) -> Option<Dialect> {
    let is_beyond_doubt = || {
        let mut doubts = Vec::new();
        rules(text, Dialect::W3c, &mut doubts).is_ok() && doubts.is_empty()
    };
    match w3c_evidence(text) {
        Evidence::Class => Some(Dialect::W3c),
        _ if is_iso(text) => Some(Dialect::Iso),
        Evidence::Code => Some(Dialect::W3c),
        Evidence::Weak if is_beyond_doubt() => Some(Dialect::W3c),
        _ => None,
    }
}

pub fn grammar(sources: &mut Sources, dialect: Dialect) -> Option<Grammar> {
    let mut doubts = Vec::new();
    let rules = rules(&sources.files[0].text, dialect, &mut doubts);
    let rules = rules.map_err(|slip| sources.report(0, slip)).ok()?;
    let mut told = HashSet::new();
    for doubt in doubts.into_iter().filter(|doubt| told.insert(doubt.cause.clone())) {
        sources.warning(&(0, doubt.span), doubt.cause).fix(doubt.fix);
    }
    let spacing = match dialect {
        Dialect::Iso => Spacing::Free,
        Dialect::W3c => Spacing::IfWordsTouch,
    };
    Some(Grammar::new(rules, Alphabet::Text, spacing))
}
