//! Finds the recursion that an assertion makes impossible to parse.

use super::empty::rules_to_split;
use crate::diagnostic::Diagnostics;
use crate::grammar::{Facts, Grammar, PartId, Shape, Symbol};
use crate::graph::{self, Components};

/// The assertions that `id` can begin with, or that their operands can; and then the rules.
fn front(grammar: &Grammar, facts: &Facts, id: PartId) -> (Vec<PartId>, Vec<usize>) {
    let (mut assertions, mut rules) = (Vec::new(), Vec::new());
    let mut work = vec![id];
    while let Some(id) = work.pop() {
        facts.each_leading(grammar, id, &mut |id| {
            if let Some(Symbol::Rule(rule)) = grammar.symbol(id) {
                rules.push(rule);
            } else if let Some(assertion) = grammar.assertion(id) {
                assertions.push(id);
                work.extend(assertion.operand());
            }
        });
    }
    (assertions, rules)
}

/// Whether left recursion can come right after `assertion`, which stands at the front of `id`.
fn hides_recursion(grammar: &Grammar, facts: &Facts, id: PartId, assertion: PartId) -> bool {
    let holds = |part: PartId| front(grammar, facts, part).0.contains(&assertion);
    let children = grammar.children(id);
    let Some(index) = children.iter().position(|&child| holds(child)) else { return false };
    let mut later = children[index..].windows(2).take_while(|pair| facts.nullable(pair[0]));
    hides_recursion(grammar, facts, children[index], assertion)
        || matches!(grammar[id].shape, Shape::Sequence(_))
            && later.any(|pair| facts.leads_back(grammar, pair[1]))
}

/// Reports an assertion that needs its own answer, or that stands before left recursion.
pub fn check_assertions(grammar: &Grammar, facts: &Facts, diagnostics: &mut Diagnostics) {
    if !grammar.has_assertions {
        return;
    }
    let mut edges = vec![Vec::new(); grammar.rules.len()];
    let mut leading = Vec::new();
    for production in grammar.productions.iter().filter(|own| facts.reachable[own.rule]) {
        let (assertions, rules) = front(grammar, facts, production.body);
        edges[production.rule].extend(rules);
        leading.extend(assertions.into_iter().map(|id| (production, id)));
    }
    let groups = Components::new(&edges).of;
    let is_split = rules_to_split(grammar, facts, grammar.settings.rewrite);
    for (production, id) in leading {
        let (rule, spelled) = (production.rule, grammar.spell_part(id));
        let is_hiding = hides_recursion(grammar, facts, production.body, id)
            || is_split[rule] && facts.nullable(production.body);
        let looped =
            front(grammar, facts, id).1.into_iter().find(|&own| groups[own] == groups[rule]);
        if let Some(next) = looped {
            let rest = if next == rule { Vec::new() } else { graph::path(&edges, next, rule) };
            let path = [rule, next].into_iter().chain(rest).take(30);
            let names: Vec<_> = path.map(|rule| grammar.rules[rule].name.as_str()).collect();
            let message = format!("`{spelled}` needs its own answer: {}", names.join(" -> "));
            diagnostics
                .error("left-recursion", &grammar[id].span, message)
                .fix("look for something that does not begin with this rule");
        } else if is_hiding {
            let message = format!("left recursion cannot be removed from behind `{spelled}`");
            diagnostics
                .error("left-recursion", &grammar[id].span, message)
                .fix("put it where the left-recursive rule is used, or after the first operand");
        }
    }
}
