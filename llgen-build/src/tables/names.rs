//! What messages and trees need to know about the grammar.

use super::Inputs;
use crate::diagnostic::plain;
use crate::grammar::{Check, Facts};
use std::collections::HashSet;

/// A rule whose First set is larger than this is not used to sum up expected tokens.
const WIDEST_SUMMARY: usize = 200;

pub struct Names {
    pub tokens: Vec<String>,
    /// A name, a hint and a First set.
    pub rules: Vec<(String, String, Vec<u16>)>,
    pub origins: Vec<u16>,
    pub owners: Vec<u16>,
    /// What each demands, and whether it allows no fraction.
    pub checks: Vec<(String, bool)>,
}

/// A rule's name as it stands after "expected": "an item", "a unit", "args".
fn with_article(name: &str) -> String {
    let lower = name.to_ascii_lowercase();
    let begins = |prefixes: &[&str]| prefixes.iter().any(|prefix| lower.starts_with(prefix));
    let is_singular = !lower.ends_with('s')
        || lower.len() < 3
        || ["ss", "us", "is", "alias"].iter().any(|end| lower.ends_with(end));
    let sounds_like_you = begins(&[
        "uni", "unary", "usa", "use", "usi", "usu", "ur", "uti", "utf", "uu", "eu", "one",
    ]) && !begins(&["unin", "unid", "unim"]);
    let article = match begins(&["a", "e", "i", "o", "u", "hour", "html", "http", "xml", "sql"]) {
        _ if !is_singular => "",
        true if !sounds_like_you => "an ",
        _ => "a ",
    };
    format!("{article}{name}")
}

impl Names {
    pub fn new(Inputs { grammar, bnf, .. }: &Inputs<'_>, facts: &Facts, order: &[usize]) -> Self {
        let token = |(index, token): (usize, &crate::spec::Token)| match (
            &token.shown,
            grammar.literal(index),
        ) {
            // The runtime takes a name that is all in backticks for a literal's text.
            (Some(shown), _) if shown.starts_with('`') && shown.ends_with('`') => {
                plain(shown).replace('`', "'")
            }
            (Some(shown), _) => plain(shown),
            (None, Some(text)) => format!("`{text}`"),
            (None, None) if index == 0 => "the end of input".into(),
            (None, None) => token.name.value.clone(),
        };
        let mut rules = vec![Default::default(); grammar.rules.len()];
        // Of rules with the same First set, a named one speaks; else the innermost, as `expr` and
        // not `expr-list`; and of those the first.
        let (mut speakers, mut spoken): (Vec<_>, _) =
            ((0..grammar.rules.len()).collect(), HashSet::new());
        let only_wraps = |rule: usize| {
            grammar.rules[rule].productions.len() == 1
                && facts.corners[rule].iter().any(|&inner| {
                    inner != rule && facts.rule_first[inner] == facts.rule_first[rule]
                })
        };
        speakers.sort_by_key(|&rule| (grammar.rules[rule].shown.is_none(), only_wraps(rule)));
        for index in speakers {
            let (rule, first) = (&grammar.rules[index], &facts.rule_first[index]);
            let speaks = facts.reachable[index]
                && !facts.rule_nullable[index]
                && (2..=WIDEST_SUMMARY).contains(&first.len())
                && spoken.insert(first);
            let name = rule.shown.as_deref().map_or_else(|| with_article(&rule.name), plain);
            let first = first.iter().filter(|_| speaks).map(|token| token as u16).collect();
            rules[index] = (
                if speaks { name } else { String::new() },
                rule.hint.as_deref().map(plain).unwrap_or_default(),
                first,
            );
        }
        let check = |check: &Check| {
            let value = &grammar.values[check.value];
            (format!("{} must be {}", check.subject, value.demand()), value.reader.is_whole())
        };
        Self {
            checks: grammar.checks.iter().map(check).collect(),
            tokens: grammar.tokens.iter().enumerate().map(token).collect(),
            rules,
            origins: order.iter().map(|&index| bnf.nonterminals[index].rule as u16).collect(),
            owners: grammar.productions.iter().map(|production| production.rule as u16).collect(),
        }
    }
}
