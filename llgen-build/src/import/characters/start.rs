//! Chooses the start rules.

use super::model::Grammar;
use crate::graph;
use crate::import::sources::{Sources, some_names};

/// The rules of the first file from which all its other rules can be reached.
fn roots(grammar: &Grammar) -> Vec<usize> {
    let uses = grammar.uses();
    let is_own =
        |&rule: &usize| grammar.rules[rule].place.0 == 0 && !grammar.rules[rule].is_built_in;
    let components = graph::Components::new(&uses);
    let mut is_reached = vec![false; uses.len()];
    let mut roots = Vec::new();
    for members in components.members.iter().rev() {
        let first = members.iter().copied().find(is_own);
        if let Some(root) = first.filter(|&rule| !is_reached[rule]) {
            roots.push(root);
            is_reached = graph::reachable(&uses, roots.iter().copied());
        }
    }
    roots.sort_unstable();
    roots
}

/// Without `wanted`, a grammar starts at its only root; or else at its first rule and each root.
pub fn choose(grammar: &mut Grammar, wanted: Option<&str>, sources: &mut Sources) -> Option<()> {
    if let Some(wanted) = wanted {
        let start = grammar.find(wanted, "--start", sources)?;
        grammar.starts = vec![start];
        let is_needed = graph::reachable(&grammar.uses(), [start]);
        if grammar
            .rules
            .iter()
            .zip(is_needed)
            .any(|(rule, is_needed)| !is_needed && !rule.is_built_in)
        {
            let name = &grammar.rules[start].name;
            grammar.comments.push(format!("Note: rules that `{name}` does not need are left out."));
        }
        return Some(());
    }
    let mut starts = roots(grammar);
    if starts.len() > 1 && starts[0] != 0 {
        starts.insert(0, 0);
    }
    let start = &grammar.rules[starts[0]];
    if starts.len() > 1 {
        let others = some_names(starts[1..].iter().map(|&rule| grammar.rules[rule].name.as_str()));
        let message =
            format!("the spec starts at `{}`, and can also start at {others}", start.name);
        sources
            .warning(&start.place, message)
            .fix("name one with `--start`; that leaves the others out, which allows longer tokens");
    } else if starts[0] != 0 {
        let message =
            format!("the spec starts at `{}`, the only rule that no other uses", start.name);
        sources.warning(&start.place, message).fix("to start at another, name it with `--start`");
    }
    grammar.starts = starts;
    Some(())
}
