//! Warns of what a lexer does in ANTLR and cannot do in a spec.

use super::model::{Alternative, Grammar, Rule};
use super::pattern::Rules;
use crate::graph::Components;
use crate::import::sources::Sources;
use std::collections::{HashMap, HashSet};

fn warn_of_empty_match(rule: &Rule, arm: &[Alternative], sources: &mut Sources) {
    let commands = &arm[0].commands;
    let fix = if commands.pops > 0 || !commands.pushes.is_empty() {
        "ANTLR changes the mode there; put the command on the token before, or add the next mode's tokens to this one"
    } else if commands.is_hidden || commands.is_more {
        return;
    } else {
        "if the parser needs an empty one, make the token optional in its rules"
    };
    let message = format!("`{}` can match nothing, and the spec leaves that match out", rule.name);
    sources.warning(&rule.place, message).fix(fix);
}

fn warn_of_recursion(rules: &[Rule], sources: &mut Sources) {
    let numbers: HashMap<_, _> = rules.iter().map(|rule| rule.name.as_str()).zip(0..).collect();
    let used = |rule: &Rule| -> Vec<usize> {
        rule.body().names().iter().filter_map(|(name, _)| numbers.get(name).copied()).collect()
    };
    let uses: Vec<_> = rules.iter().map(used).collect();
    let components = Components::new(&uses);
    for members in components.members.iter().filter(|it| components.is_cyclic(&uses, it[0])) {
        let rule = &rules[members[0]];
        sources
            .warning(&rule.place, format!("`{}` can contain itself only so deep", rule.name))
            .note("the limit is 31, and deeper input is an error")
            .fix("for any depth, write a loop, or give the token `until` and `nests` in the spec");
    }
}

/// The empty matches of the `replaced` rules are no difference.
pub fn warn(grammar: &Grammar, replaced: &HashSet<String>, sources: &mut Sources) {
    warn_of_recursion(&grammar.lexer_rules, sources);
    let rules = Rules::new(&grammar.lexer_rules);
    let mut has_told_of_more = false;
    for rule in grammar.lexer_rules.iter().filter(|rule| !rule.is_fragment) {
        for arm in rule.arms() {
            let Alternative { commands, place, .. } = &arm[0];
            if rules.is_nullable(&Alternative::choice(arm)) && !replaced.contains(&rule.name) {
                warn_of_empty_match(rule, arm, sources);
            }
            if commands.is_more && commands.is_hidden {
                sources
                    .warning(place, "the channel is left out, since this only begins a token")
                    .fix("put `channel` on the rule that ends the token");
            }
            if commands.kind.as_deref() == Some("EOF") {
                sources
                    .warning(place, "a token cannot stand for the end of input")
                    .fix("skip it with all that follows: add `.*`, and write `-> skip`");
            }
            if commands.is_more && !std::mem::replace(&mut has_told_of_more, true) {
                sources
                    .warning(place, "input that ends after a `more` is an error in the spec")
                    .note("ANTLR drops such an unfinished token without a word")
                    .fix("to allow it, add a skip for the same text followed by `\\z`");
            }
        }
    }
}
