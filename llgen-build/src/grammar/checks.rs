//! Faults that show in the grammar as written.

use super::facts::nullable_at_end;
use super::{Detail, Facts, Grammar, PartId, Repeat, Shape, Symbol};
use crate::diagnostic::Diagnostics;
use crate::graph::{self, Components};
use crate::spec::Pattern;
use std::collections::HashMap;

impl Grammar {
    /// Rules that derive nothing, precedence that makes no sense, and what is never used.
    pub fn check(&self, facts: &Facts, is_complete: bool, diagnostics: &mut Diagnostics) {
        // An included spec may offer more than this one needs.
        let is_own = |span| !self.settings.is_included(span);
        for (index, rule) in self.rules.iter().enumerate() {
            if !facts.productive[index] {
                let error = diagnostics.error(
                    "no-sentence",
                    &rule.span,
                    format!("`{}` derives no sentence", rule.name),
                );
                error
                    .note("each alternative needs this rule again, or another that never ends")
                    .fix("add an alternative that ends the recursion");
            } else if !facts.reachable[index] && is_complete && is_own(&rule.span) {
                let warning = diagnostics.warning(
                    "unused-rule",
                    &rule.span,
                    format!("the rule `{}` is never used", rule.name),
                );
                warning.fix("remove it, use it, or list it in `start`");
            }
            self.check_precedence(index, diagnostics);
        }
        for part in &self.parts {
            if let Detail::Bounded(bound) = part.detail
                && facts.rule_first[self.rules.len() + bound].is_empty()
            {
                let (rule, precedence) = self.bounds[bound];
                let message = format!("nothing can begin `{}^{precedence}`", self.rules[rule].name);
                diagnostics
                    .error("no-sentence", &part.span, message)
                    .fix("lower the number, or add an alternative with no `prec`");
            }
        }
        if is_complete {
            self.check_modes(facts, diagnostics);
            self.check_default_start(facts, diagnostics);
        }
        let mut used = vec![false; self.tokens.len()];
        for part in &self.parts {
            if let Shape::Symbol(Symbol::Token(token), _) = part.shape {
                used[token] = true;
            }
        }
        for (index, value) in self.values.iter().enumerate() {
            let is_used = self.checks.iter().any(|check| check.value == index);
            if !is_used && is_complete && is_own(&value.name.span) {
                let message = format!("the value `{}` is never used", value.name.value);
                let warning = diagnostics.warning("unused-token", &value.name.span, message);
                warning.fix("remove it, or write its name in a rule in place of its token");
            }
        }
        for (index, token) in self.tokens[..self.terminals].iter().enumerate().skip(1) {
            if !used[index] && !token.reject && is_complete && is_own(&token.name.span) {
                let warning = diagnostics.warning(
                    "unused-token",
                    &token.name.span,
                    format!("the token `{}` is never used", token.name.value),
                );
                warning.fix(match token.pattern {
                    Pattern::Layout if index > 1 => {
                        "use it in a rule, or set `indent = false` in `[layout]`"
                    }
                    Pattern::Layout => "end each line with it in the rules, or remove `[layout]`",
                    _ => "remove it, use it in a rule, or move it to `[skip]`",
                });
            }
        }
    }

    /// A dialect whose first rule replaces an inner one of its base has that for its start rule.
    fn check_default_start(&self, facts: &Facts, diagnostics: &mut Diagnostics) {
        let start = &self.rules[0];
        if self.settings.names_start || self.settings.is_included(&start.span) {
            return;
        }
        let mut callers = vec![Vec::new(); self.rules.len()];
        for (caller, callees) in facts.calls.iter().enumerate() {
            callees.iter().for_each(|&callee| callers[callee].push(caller));
        }
        let leads_to_start = graph::reachable(&callers, [0]);
        let outer = self.rules.iter().enumerate().find(|&(index, rule)| {
            leads_to_start[index]
                && !facts.reachable[index]
                && self.settings.is_included(&rule.span)
        });
        if let Some((_, outer)) = outer {
            let message = format!(
                "`{}` is the start rule, so the included `{}` is never used",
                start.name, outer.name
            );
            diagnostics
                .warning("unused-rule", &start.span, message)
                .label(&outer.span, "this rule is built on it")
                .note("the start rule is the first that the spec itself defines")
                .setting("", "start", format!("\"{}\"", outer.name));
        }
    }

    fn check_precedence(&self, rule: usize, diagnostics: &mut Diagnostics) {
        let mut infix = HashMap::new();
        for index in self.rules[rule].productions.clone() {
            let Some((level, assoc)) = self.productions[index].precedence else { continue };
            let span = &self[self.productions[index].body].span;
            match self.operands(index) {
                (false, false) if !self.bounds.iter().any(|bound| bound.0 == rule) => {
                    let warning =
                        diagnostics.warning("idle-precedence", span, "`prec` has no effect here");
                    warning.fix(format!(
                        "remove it: it is for alternatives that begin or end with `{}`",
                        self.rules[rule].name
                    ));
                }
                (true, true) => {
                    let (other, other_span) = *infix.entry(level).or_insert((assoc, span));
                    if other != assoc {
                        let error = diagnostics.error(
                            "mixed-associativity",
                            span,
                            format!("operators with `prec = {level}` differ in `assoc`"),
                        );
                        error
                            .label(other_span, "the other one")
                            .fix("give them the same `assoc`, or different `prec`");
                    }
                }
                _ => {}
            }
        }
    }

    fn path(&self, edges: &[Vec<usize>], from: usize, through: usize) -> String {
        let rest = if from == through { Vec::new() } else { graph::path(edges, through, from) };
        let rules = [from, through].into_iter().chain(rest).take(30);
        rules.map(|rule| self.rules[rule].name.as_str()).collect::<Vec<_>>().join(" -> ")
    }
}

/// Collects the rules that `id` can derive with nothing beside them.
fn alone(grammar: &Grammar, nullable: &[bool], id: PartId, found: &mut Vec<(usize, PartId)>) {
    if let Some(Symbol::Rule(rule)) = grammar.symbol(id) {
        found.push((rule, id));
    }
    let children = grammar.children(id);
    let solid = children.iter().filter(|child| !nullable[child.0]).count();
    for &child in children {
        if !matches!(grammar[id].shape, Shape::Sequence(_) | Shape::AnyOrder(_))
            || solid == usize::from(!nullable[child.0])
        {
            alone(grammar, nullable, child, found);
        }
    }
}

/// A leading use of a left-recursive rule that stands behind a rule which can be empty. `behind`
/// says whether such a rule has been passed; the result says so for what comes after `id`.
fn hidden(
    grammar: &Grammar,
    facts: &Facts,
    id: PartId,
    behind: bool,
    found: &mut Option<PartId>,
) -> bool {
    if grammar.symbol(id).is_some() {
        *found = found.or(Some(id).filter(|&id| behind && facts.leads_back(grammar, id)));
        return facts.nullable(id);
    }
    let is_sequence = matches!(grammar[id].shape, Shape::Sequence(_));
    let (mut after, mut visit) =
        (behind, |child, behind| hidden(grammar, facts, child, behind, found));
    for &child in grammar.children(id) {
        after |= visit(child, if is_sequence { after } else { behind }) && facts.nullable(child);
        if is_sequence && !facts.nullable(child) {
            break;
        }
    }
    after
}

impl Facts {
    /// Whether `production` can begin with left recursion that stands behind a rule which can be empty.
    pub fn hides_left_recursion(&self, grammar: &Grammar, production: usize) -> bool {
        let mut found = None;
        hidden(grammar, self, grammar.productions[production].body, false, &mut found);
        found.is_some()
    }
}

/// Recursion and repetition that no rewriting can make LL.
pub fn check_recursion(grammar: &Grammar, facts: &Facts, diagnostics: &mut Diagnostics) {
    let (mut units, nullable) = (vec![Vec::new(); grammar.rules.len()], nullable_at_end(grammar));
    grammar.productions.iter().for_each(|production| {
        alone(grammar, &nullable, production.body, &mut units[production.rule])
    });
    let edges: Vec<Vec<_>> =
        units.iter().map(|units| units.iter().map(|unit| unit.0).collect()).collect();
    let (cycles, errors) = (Components::new(&edges), diagnostics.error_count());
    for members in cycles.members.iter().filter(|members| facts.reachable[members[0]]) {
        if let Some(&(next, id)) =
            units[members[0]].iter().find(|unit| cycles.of[unit.0] == cycles.of[members[0]])
        {
            let message = format!(
                "`{}` can derive just itself: {}",
                grammar.rules[members[0]].name,
                grammar.path(&edges, members[0], next)
            );
            let error = diagnostics
                .error("cycle", &grammar[id].span, message)
                .note("so its sentences have endlessly many trees");
            error.fix("remove this alternative, or add something to it that cannot be empty");
        }
    }
    let has_cycles = diagnostics.error_count() > errors;
    for (index, part) in grammar.parts.iter().enumerate() {
        if let Shape::Repeat(Repeat::Any | Repeat::Some, inner) = part.shape
            && facts.nullable(inner)
            && facts.reachable[grammar.owner(PartId(index))]
        {
            let error =
                diagnostics.error("empty-loop", &part.span, "what is repeated here can be empty");
            error
                .note("so it could repeat forever without reading anything")
                .fix("make it need at least one token");
        }
    }
    let mut told = vec![has_cycles; grammar.rules.len()];
    for production in
        grammar.productions.iter().filter(|production| facts.reachable[production.rule])
    {
        let (rule, mut found) = (production.rule, None);
        let group = facts.corner_groups.of[rule];
        if told[group] || !facts.leads_back(grammar, production.body) {
            continue;
        }
        hidden(grammar, facts, production.body, false, &mut found);
        let is_removed = grammar.settings.takes_first && grammar.settings.rewrite;
        if let Some(Symbol::Rule(next)) =
            found.filter(|_| !is_removed).and_then(|id| grammar.symbol(id))
        {
            let message = format!(
                "left recursion that cannot be removed: {}",
                grammar.path(&facts.corners, rule, next)
            );
            let error =
                diagnostics.error("left-recursion", &grammar[production.body].span, message);
            error.note(format!("what stands before `{}` can be empty", grammar.rules[next].name));
            error.setting("", "conflicts", "\"first\"".into()).fix(
                "or write two alternatives: one with that part, made not empty, and one without it",
            );
        } else if !grammar.settings.rewrite {
            let next = facts.corners[rule]
                .iter()
                .copied()
                .find(|&next| facts.corner_groups.of[next] == group)
                .unwrap_or(rule);
            let message = format!("left recursion: {}", grammar.path(&facts.corners, rule, next));
            diagnostics
                .error("left-recursion", &grammar[production.body].span, message)
                .fix("remove `rewrite = false`, or write the list with `*`");
        } else {
            continue;
        }
        told[group] = true;
    }
}
