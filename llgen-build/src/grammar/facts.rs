//! What each rule and part can derive: the empty string, any sentence, its first tokens.

use super::{Detail, END, Grammar, PartId, Repeat, Shape, Symbol};
use crate::graph::{self, Components};
use crate::set::Set;

pub struct Facts {
    /// By part.
    nullable: Vec<bool>,
    pub rule_nullable: Vec<bool>,
    /// By rule, then by each `rule^N`.
    pub rule_first: Vec<Set>,
    pub productive: Vec<bool>,
    pub reachable: Vec<bool>,
    /// The rules that each rule uses.
    pub calls: Vec<Vec<usize>>,
    /// The rules that each rule can begin with.
    pub corners: Vec<Vec<usize>>,
    pub corner_groups: Components,
}

/// Which parts and rules derive a string that has no tokens but for those that are `free`.
fn derives(grammar: &Grammar, free: fn(usize) -> bool, assumed: &[bool]) -> (Vec<bool>, Vec<bool>) {
    // Parts, then rules. Each waits for a number of others.
    let count = grammar.parts.len();
    let mut waiting = vec![1; count + grammar.rules.len()];
    let mut waiters = vec![Vec::new(); waiting.len()];
    for (index, part) in grammar.parts.iter().enumerate() {
        grammar.children(PartId(index)).iter().for_each(|child| waiters[child.0].push(index));
        match &part.shape {
            Shape::Symbol(Symbol::Token(token), _) => waiting[index] = usize::from(!free(*token)),
            Shape::Symbol(Symbol::Rule(rule), _) => waiters[count + rule].push(index),
            Shape::Sequence(parts) | Shape::AnyOrder(parts) => waiting[index] = parts.len(),
            Shape::Repeat(Repeat::Optional | Repeat::Any, _) => waiting[index] = 0,
            Shape::Choice(_) | Shape::Repeat(..) => {}
        }
    }
    grammar
        .productions
        .iter()
        .for_each(|production| waiters[production.body.0].push(count + production.rule));
    assumed
        .iter()
        .enumerate()
        .for_each(|(rule, &assumed)| waiting[count + rule] = usize::from(!assumed));
    let mut work: Vec<_> = (0..waiting.len()).filter(|&index| waiting[index] == 0).collect();
    while let Some(done) = work.pop() {
        for &waiter in &waiters[done] {
            work.extend((waiting[waiter] == 1).then_some(waiter));
            waiting[waiter] = waiting[waiter].saturating_sub(1);
        }
    }
    let mut parts: Vec<_> = waiting.iter().map(|&left| left == 0).collect();
    let rules = parts.split_off(count);
    (parts, rules)
}

/// By part: whether it can take nothing at the end of input, where a `$` does.
pub fn nullable_at_end(grammar: &Grammar) -> Vec<bool> {
    derives(grammar, |token| token == END, &[]).0
}

impl Facts {
    /// `broken` rules are taken to derive something.
    pub fn new(grammar: &Grammar, broken: &[bool]) -> Self {
        let count = grammar.rules.len();
        let (nullable, rule_nullable) = derives(grammar, |_| false, &[]);
        let (mut calls, mut corners) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for id in (0..grammar.parts.len()).map(PartId) {
            if let Some(Symbol::Rule(rule)) = grammar.symbol(id) {
                calls[grammar.owner(id)].push(rule);
            }
        }
        for production in &grammar.productions {
            leading(grammar, &nullable, production.body, &mut |id| {
                if let Some(Symbol::Rule(rule)) = grammar.symbol(id) {
                    corners[production.rule].push(rule);
                }
            });
        }
        let rule_first = first_sets(grammar, &nullable);
        let (productive, reachable) = (
            derives(grammar, |_| true, broken).1,
            graph::reachable(&calls, grammar.starts.clone()),
        );
        Self {
            nullable,
            rule_nullable,
            rule_first,
            productive,
            reachable,
            calls,
            corner_groups: Components::new(&corners),
            corners,
        }
    }

    pub fn nullable(&self, id: PartId) -> bool {
        self.nullable[id.0]
    }

    pub fn first(&self, grammar: &Grammar, id: PartId) -> Set {
        let mut first = Set::default();
        leading(grammar, &self.nullable, id, &mut |id| match grammar.symbol(id) {
            Some(Symbol::Rule(rule)) => first.add(&self.rule_first[first_index(grammar, id, rule)]),
            Some(Symbol::Token(token)) => first.insert(token),
            None => {}
        });
        first
    }

    /// Visits each part that `id` can begin with.
    pub fn each_leading(&self, grammar: &Grammar, id: PartId, visit: &mut dyn FnMut(PartId)) {
        leading(grammar, &self.nullable, id, visit);
    }

    /// By rule: the tokens that can follow it.
    pub fn follow(&self, grammar: &Grammar) -> Vec<Set> {
        let (mut follow, mut inherits) =
            (vec![Set::default(); grammar.rules.len()], vec![Vec::new(); grammar.rules.len()]);
        grammar.starts.iter().for_each(|&start| follow[start].insert(END));
        let mut work: Vec<_> = grammar
            .productions
            .iter()
            .map(|production| (production.body, Set::default(), true))
            .collect();
        while let Some((id, mut after, mut ends)) = work.pop() {
            match &grammar[id].shape {
                &Shape::Symbol(Symbol::Rule(rule), _) => {
                    follow[rule].add(&after);
                    inherits[rule].extend(ends.then(|| grammar.owner(id)));
                }
                Shape::Repeat(Repeat::Any | Repeat::Some, inner) => {
                    after.add(&self.first(grammar, *inner))
                }
                Shape::AnyOrder(_) => after.add(&self.first(grammar, id)),
                _ => {}
            }
            for &child in grammar.children(id).iter().rev() {
                work.push((child, after.clone(), ends));
                if matches!(grammar[id].shape, Shape::Sequence(_)) {
                    (after, ends) =
                        if self.nullable(child) { (after, ends) } else { (Set::default(), false) };
                    after.add(&self.first(grammar, child));
                }
            }
        }
        graph::propagate(&inherits, &mut follow);
        follow
    }

    /// Visits each part that `id` can begin with.
    pub fn visit_leading(&self, grammar: &Grammar, id: PartId, visit: &mut dyn FnMut(PartId)) {
        leading(grammar, &self.nullable, id, visit);
    }

    pub fn is_left_recursive(&self, rule: usize) -> bool {
        self.corner_groups.is_cyclic(&self.corners, rule)
    }

    /// Whether `id` can begin with a rule that can begin with its own rule.
    pub fn leads_back(&self, grammar: &Grammar, id: PartId) -> bool {
        let (group, mut found) = (self.corner_groups.of[grammar.owner(id)], false);
        leading(grammar, &self.nullable, id, &mut |id| {
            found |= matches!(grammar.symbol(id), Some(Symbol::Rule(rule)) if self.corner_groups.of[rule] == group);
        });
        found
    }
}

/// Visits each part that `id` can begin with, or if `is_last` end with.
pub fn edge(
    grammar: &Grammar,
    nullable: &dyn Fn(PartId) -> bool,
    id: PartId,
    is_last: bool,
    visit: &mut dyn FnMut(PartId),
) {
    visit(id);
    let children = grammar.children(id);
    for index in 0..children.len() {
        let child = children[if is_last { children.len() - 1 - index } else { index }];
        edge(grammar, nullable, child, is_last, visit);
        if !nullable(child) && matches!(grammar[id].shape, Shape::Sequence(_)) {
            break;
        }
    }
}

fn leading(grammar: &Grammar, nullable: &[bool], id: PartId, visit: &mut dyn FnMut(PartId)) {
    edge(grammar, &|id| nullable[id.0], id, false, visit);
}

/// Where the First set of the rule that `id` uses is. Those of `rule^N` come after the rules'.
fn first_index(grammar: &Grammar, id: PartId, rule: usize) -> usize {
    if let Detail::Bounded(bound) = grammar[id].detail { grammar.rules.len() + bound } else { rule }
}

/// The First set of each rule, then of each `rule^N`.
fn first_sets(grammar: &Grammar, nullable: &[bool]) -> Vec<Set> {
    let all =
        (0..grammar.rules.len()).map(|rule| (rule, i64::MIN)).chain(grammar.bounds.iter().copied());
    let (mut edges, mut sets) = (Vec::new(), Vec::new());
    for (own, (rule, precedence)) in all.enumerate() {
        let (mut corners, mut first) = (Vec::new(), Set::default());
        for production in grammar.rules[rule]
            .productions
            .clone()
            .filter(|&index| grammar.binds_at(index, precedence))
        {
            leading(
                grammar,
                nullable,
                grammar.productions[production].body,
                &mut |id| match grammar.symbol(id) {
                    Some(Symbol::Rule(corner)) => corners.push(if corner == rule {
                        own
                    } else {
                        first_index(grammar, id, corner)
                    }),
                    Some(Symbol::Token(token)) => first.insert(token),
                    None => {}
                },
            );
        }
        edges.push(corners);
        sets.push(first);
    }
    graph::propagate(&edges, &mut sets);
    sets
}
