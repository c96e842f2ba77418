//! What each rule and part can derive: the empty string, any sentence, its first tokens.

use super::{Grammar, PartId, Repeat, Shape, Symbol};
use crate::graph::{self, Components};
use crate::set::Set;

pub struct Facts {
    /// By part.
    nullable: Vec<bool>,
    pub rule_nullable: Vec<bool>,
    pub rule_first: Vec<Set>,
    pub productive: Vec<bool>,
    pub reachable: Vec<bool>,
    /// The rules that each rule uses.
    pub calls: Vec<Vec<usize>>,
    /// The rules that each rule can begin with.
    pub corners: Vec<Vec<usize>>,
    pub corner_groups: Components,
}

/// Which parts and rules derive a string that has no tokens, or with `tokens` any string.
fn derives(grammar: &Grammar, tokens: bool, assumed: &[bool]) -> (Vec<bool>, Vec<bool>) {
    // Parts, then rules. Each waits for a number of others.
    let count = grammar.parts.len();
    let mut waiting = vec![1; count + grammar.rules.len()];
    let mut waiters = vec![Vec::new(); waiting.len()];
    for (index, part) in grammar.parts.iter().enumerate() {
        grammar.children(PartId(index)).iter().for_each(|child| waiters[child.0].push(index));
        match &part.shape {
            Shape::Symbol(Symbol::Token(_), _) => waiting[index] = usize::from(!tokens),
            Shape::Symbol(Symbol::Rule(rule), _) => waiters[count + rule].push(index),
            Shape::Sequence(parts) => waiting[index] = parts.len(),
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

impl Facts {
    /// `broken` rules are taken to derive something.
    pub fn new(grammar: &Grammar, broken: &[bool]) -> Self {
        let count = grammar.rules.len();
        let (nullable, rule_nullable) = derives(grammar, false, &[]);
        let (mut calls, mut corners) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let mut rule_first = vec![Set::default(); count];
        for id in (0..grammar.parts.len()).map(PartId) {
            if let Some(Symbol::Rule(rule)) = grammar.symbol(id) {
                calls[grammar.owner(id)].push(rule);
            }
        }
        for production in &grammar.productions {
            leading(grammar, &nullable, production.body, &mut |id| match grammar.symbol(id) {
                Some(Symbol::Rule(rule)) => corners[production.rule].push(rule),
                Some(Symbol::Token(token)) => rule_first[production.rule].insert(token),
                None => {}
            });
        }
        graph::propagate(&corners, &mut rule_first);
        let (productive, reachable) =
            (derives(grammar, true, broken).1, graph::reachable(&calls, grammar.starts.clone()));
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
            Some(Symbol::Rule(rule)) => first.add(&self.rule_first[rule]),
            Some(Symbol::Token(token)) => first.insert(token),
            None => {}
        });
        first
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

/// Visits each symbol that `id` can begin with.
fn leading(grammar: &Grammar, nullable: &[bool], id: PartId, visit: &mut impl FnMut(PartId)) {
    visit(id);
    for &child in grammar.children(id) {
        leading(grammar, nullable, child, visit);
        if !nullable[child.0] && matches!(grammar[id].shape, Shape::Sequence(_)) {
            break;
        }
    }
}
