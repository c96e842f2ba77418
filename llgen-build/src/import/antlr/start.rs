//! Chooses the start rule, which an ANTLR grammar does not name.

use super::model::{Expr, Grammar, Rule};
use crate::diagnostic::nearest;
use crate::import::sources::{Sources, some_names};
use std::collections::HashSet;

fn ends_in_eof(rule: &Rule) -> bool {
    rule.alternatives.iter().any(|alternative| alternative.elements.last() == Some(&Expr::End))
}

fn used_by_others(rules: &[Rule]) -> HashSet<String> {
    let mut used = HashSet::new();
    for rule in rules {
        let body = rule.body();
        let names = body.names().into_iter().map(|(name, _)| name);
        used.extend(names.filter(|name| *name != rule.name).map(String::from));
    }
    used
}

/// The first rule that ends in `EOF` and that no other uses, or else the first of all.
fn guess(rules: &[Rule], sources: &mut Sources) -> usize {
    let used = used_by_others(rules);
    let mut candidates: Vec<_> =
        (0..rules.len()).filter(|&it| !used.contains(&rules[it].name)).collect();
    if candidates.iter().any(|&rule| ends_in_eof(&rules[rule])) {
        candidates.retain(|&rule| ends_in_eof(&rules[rule]));
    } else if candidates.first() != Some(&0) {
        candidates.insert(0, 0);
    }
    let start = &rules[candidates[0]];
    if candidates.len() > 1 {
        let others = some_names(candidates[1..].iter().map(|&rule| rules[rule].name.as_str()));
        sources
            .warning(
                &start.place,
                format!("the spec starts at `{}`, but {others} could be meant", start.name),
            )
            .fix("name the start rule with `--start`, or change `start` in the spec");
    }
    candidates[0]
}

/// The end of input follows the start rule by itself, so its last `EOF` goes if no rule uses it.
pub fn choose(grammar: &mut Grammar, wanted: Option<&str>, sources: &mut Sources) -> Option<usize> {
    let rules = &grammar.parser_rules;
    let start = match wanted {
        None => guess(rules, sources),
        Some(wanted) => {
            let found = rules.iter().position(|rule| rule.name == wanted);
            if found.is_none() {
                let near = nearest(wanted, rules.iter().map(|rule| rule.name.as_str()));
                sources
                    .error(
                        &grammar.place,
                        format!("there is no parser rule `{wanted}` to start at"),
                    )
                    .fix(format!("try `--start {}`", near.unwrap_or(&rules[0].name)));
            }
            found?
        }
    };
    let uses_start =
        |rule: &Rule| rule.body().names().iter().any(|(name, _)| *name == rules[start].name);
    if !rules.iter().any(uses_start) {
        for alternative in &mut grammar.parser_rules[start].alternatives {
            alternative.elements.pop_if(|last| *last == Expr::End);
        }
    }
    Some(start)
}
