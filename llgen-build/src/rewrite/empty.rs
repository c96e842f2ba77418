//! Splits rules into their empty form and the rest, to bring hidden left recursion to light.
//!
//! `a = b a 'x'`, where `b` can be empty, becomes `b.solid a 'x'` and `a 'x'`. The second is plain
//! left recursion. It still owes the node and the value of the empty `b`, and makes them after `a`.

use super::sequence::{Sequence, Step};
use super::thread::Thread;
use super::values::{ValueKind, ValueOp};
use super::{Mark, Rewriter, Whole};
use crate::diagnostic::Diagnostics;
use crate::grammar::{Facts, Grammar};
use crate::graph;

/// By rule: whether it has hidden left recursion, or is what such a rule can begin with.
pub fn rules_to_split(grammar: &Grammar, facts: &Facts, rewrites: bool) -> Vec<bool> {
    let hiding = (0..grammar.productions.len())
        .filter(|&index| rewrites && facts.hides_left_recursion(grammar, index));
    let rules: Vec<_> = hiding.map(|index| grammar.productions[index].rule).collect();
    let is_followed = |rule: usize, corner: usize| {
        facts.rule_nullable[corner]
            || facts.corner_groups.of[corner] == facts.corner_groups.of[rule]
    };
    let edges: Vec<Vec<_>> = facts
        .corners
        .iter()
        .enumerate()
        .map(|(rule, corners)| {
            corners.iter().copied().filter(|&corner| is_followed(rule, corner)).collect()
        })
        .collect();
    graph::reachable(&edges, rules)
}

/// Splitting would take the parts of a `&&` out of their helper. `None` if a rule needs that.
pub fn refuse_any_order(
    grammar: &Grammar,
    facts: &Facts,
    rewrites: bool,
    diagnostics: &mut Diagnostics,
) -> Option<()> {
    let (is_split, mut found) = (rules_to_split(grammar, facts, rewrites), None);
    for production in grammar.productions.iter().filter(|production| is_split[production.rule]) {
        facts.visit_leading(grammar, production.body, &mut |id| {
            found = found.or(grammar.is_any_order(id).then_some(id));
        });
    }
    let Some(id) = found else { return Some(()) };
    diagnostics
        .error("left-recursion", &grammar[id].span, "this `&&` stands before hidden left recursion")
        .fix("put a token before it");
    None
}

impl Rewriter<'_> {
    /// The operations of the first way in which `rule` is empty.
    pub(super) fn empty_form(&mut self, rule: usize) -> Vec<Step> {
        let productions = self.grammar.rules[rule].productions.clone();
        let steps = productions
            .filter(|&index| self.facts.nullable(self.grammar.productions[index].body))
            .map(|index| self.steps_of(index))
            .next();
        let mut thread =
            self.resume(&Thread::default(), &steps.unwrap_or_default(), Sequence::default());
        while let Some((step, rest)) =
            self.sequences.split(thread.rest).filter(|_| !self.is_too_large())
        {
            let ways = match step {
                Step::Call(Whole::Guard(..)) => vec![self.resume(&thread, &[], rest)],
                Step::Call(whole) => {
                    let steps = self.empty_form(whole.rule());
                    vec![self.resume(&thread, &steps, rest)]
                }
                _ => self.unfold(&thread),
            };
            let Some(way) = ways.into_iter().find(|way| self.first(way.rest).1) else { break };
            thread = way;
        }
        thread.operations
    }

    /// Whether the first alternative of `rule` takes no token, and so goes before all that do.
    fn is_empty_first(&mut self, rule: usize) -> bool {
        let Some(first) = self.grammar.rules[rule].productions.clone().next() else { return false };
        let steps = self.steps_of(first);
        let thread = self.resume(&Thread::default(), &steps, Sequence::default());
        self.first(thread.rest).0.is_empty()
    }

    /// The ways of a production, each of which begins with a symbol that is not empty there.
    pub(super) fn solid_ways(&mut self, production: usize) -> Vec<Thread> {
        let steps = self.steps_of(production);
        let (mut work, mut ways) =
            (vec![self.resume(&Thread::default(), &steps, Sequence::default())], Vec::new());
        while let Some(thread) = work.pop().filter(|_| !self.is_too_large()) {
            match self.sequences.split(thread.rest) {
                None => {}
                Some((guard @ Step::Call(Whole::Guard(..)), rest)) => {
                    // The guard stays at the front of the ways that it leads to.
                    let inner = self.resume(&thread, &[], rest);
                    work.push(Thread {
                        operations: inner.operations.iter().copied().chain([guard]).collect(),
                        ..inner
                    });
                }
                Some((Step::Call(whole), rest))
                    if self.facts.rule_nullable[whole.rule()]
                        && whole != Whole::Solid(whole.rule()) =>
                {
                    let empty = self.empty_form(whole.rule());
                    let mut both = [
                        self.resume(&thread, &empty, rest),
                        self.resume(&thread, &[Step::Call(Whole::Solid(whole.rule()))], rest),
                    ];
                    if self.is_empty_first(whole.rule()) {
                        both.reverse();
                    }
                    work.extend(both);
                }
                Some((step, _)) if step.is_symbol() => ways.push(thread),
                Some(_) => work.extend(self.unfold(&thread).into_iter().rev()),
            }
        }
        ways
    }

    /// The `operations` that a production begins with, put off until after its left corner.
    pub(super) fn after_corner(&self, operations: &[Step], corner: usize) -> Vec<Step> {
        let has_entry = self.fields.has_entry[corner];
        let values = operations
            .iter()
            .filter_map(|step| if let Step::Value(op) = step { Some(*op) } else { None });
        // The first mark opens the production's own group, which the corner's stands in for.
        let marks: Vec<_> = operations
            .iter()
            .copied()
            .filter(|step| matches!(step, Step::Mark(_) | Step::Place(_)))
            .skip(1)
            .collect();
        if marks.is_empty() {
            return values
                .filter_map(|op| op.delayed((0, has_entry.into())))
                .map(Step::Value)
                .collect();
        }
        let count = values.clone().map(|op| op.effect().1).sum::<isize>().unsigned_abs();
        let raise = (has_entry && count > 0).then_some(ValueOp::new(ValueKind::Raise { count }));
        let nodes = [Step::Mark(Mark::Open)]
            .into_iter()
            .chain(marks)
            .chain([Mark::Hoist, Mark::Close].map(Step::Mark));
        nodes.chain(values.chain(raise).map(Step::Value)).collect()
    }
}
