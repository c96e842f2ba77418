//! A way to go on at a decision, and how its next step unfolds.

use super::sequence::{Sequence, Step};
use super::{Guard, Mark, Rewriter, Role, Traits, Whole};
use crate::grammar::{Detail, END, Member, PartId, Repeat, Shape, Symbol};
use crate::set::Set;
use llgen_runtime::__private::Turn;

#[derive(Clone, Debug, Default)]
pub struct Thread {
    /// The operations before `rest`.
    pub operations: Vec<Step>,
    /// Empty, or begins with a symbol or with something to decide.
    pub rest: Sequence,
    pub traits: Traits,
}

impl Rewriter<'_> {
    pub(super) fn thread(&mut self, sequence: Sequence) -> Thread {
        self.resume(&Thread::default(), &[], sequence)
    }

    /// `thread` with `steps` and `rest` in place of its own rest.
    pub(super) fn resume(&mut self, thread: &Thread, steps: &[Step], rest: Sequence) -> Thread {
        let (grammar, mut thread) = (self.grammar, thread.clone());
        thread.rest = self.sequences.join(steps, rest);
        while let Some((step, rest)) = self.sequences.split(thread.rest) {
            if let Step::Part(id) | Step::Again(id) = step {
                thread.traits.part = thread.traits.part.or(Some(id));
                thread.traits.is_greedy |= grammar.productions[grammar[id].production].greedy;
            }
            let steps: Vec<_> = match step {
                Step::Mark(_) | Step::Value(_) | Step::Place(_) => {
                    thread.traits.stops += usize::from(step == Step::Mark(Mark::Close));
                    thread.operations.push(step);
                    Vec::new()
                }
                Step::Part(id) => match &grammar[id].shape {
                    _ if grammar.assertion(id).is_some() => {
                        let guard = grammar.assertion(id).map(Guard::Assertion);
                        Vec::from_iter(
                            guard.map(|own| Step::Call(Whole::Guard(grammar.owner(id), own))),
                        )
                    }
                    Shape::Symbol(symbol, _) => {
                        let step = match *symbol {
                            Symbol::Token(token) => match grammar[id].detail {
                                Detail::Checked(check) => Step::Token(token, Some(check)),
                                _ => Step::Token(token, None),
                            },
                            Symbol::Rule(rule) => Step::Call(self.callee(id, rule)),
                        };
                        let place = (!grammar.asserted.contains(id.0))
                            .then(|| self.placings.number(vec![Role { part: id, level: 0 }]));
                        [step]
                            .into_iter()
                            .chain(place.map(Step::Place))
                            .chain(self.layouts.after_part[id.0].map(Step::Value))
                            .collect()
                    }
                    Shape::Sequence(parts) => parts.iter().copied().map(Step::Part).collect(),
                    Shape::Repeat(Repeat::Some, inner) => vec![Step::Part(*inner), Step::Again(id)],
                    Shape::Repeat(Repeat::Any, _) => vec![Step::Again(id)],
                    Shape::Choice(_) | Shape::AnyOrder(_) | Shape::Repeat(..) => break,
                },
                _ => break,
            };
            thread.rest = self.sequences.join(&steps, rest);
        }
        thread
    }

    pub(super) fn head(&self, thread: &Thread) -> Option<Step> {
        self.sequences.split(thread.rest).map(|(step, _)| step)
    }

    pub(super) fn guard(&self, production: usize) -> Option<Step> {
        let written = &self.grammar.productions[production];
        Some(Step::Call(Whole::Guard(written.rule, Guard::Predicate(written.predicate?))))
    }

    /// The steps of one use of a production.
    pub(super) fn steps_of(&self, production: usize) -> Vec<Step> {
        let layout = &self.layouts.of[production];
        let (mut steps, written) =
            (vec![Step::Mark(Mark::Open)], &self.grammar.productions[production]);
        steps.extend(layout.before.iter().copied().map(Step::Value));
        // `find_corners` puts the guard of a left-recursive alternative where it can be asked.
        steps.extend(
            self.guard(production).filter(|_| !self.facts.leads_back(self.grammar, written.body)),
        );
        steps.push(Step::Part(written.body));
        steps.extend(layout.after.map(Step::Value));
        steps.extend([Mark::Wrap(production), Mark::Close].map(Step::Mark));
        steps
    }

    /// Makes the choice that `thread` begins with, or writes out the rule that it begins with.
    pub(super) fn unfold(&mut self, thread: &Thread) -> Vec<Thread> {
        let Some((step, rest)) = self.sequences.split(thread.rest) else {
            return vec![thread.clone()];
        };
        let (grammar, mut base) = (self.grammar, thread.clone());
        base.traits.part = None;
        match step {
            Step::Call(whole) => {
                let bodies = self.bodies(whole);
                bodies.iter().map(|steps| self.resume(&base, steps, rest)).collect()
            }
            Step::Climb(climb) => self.climb(&base, climb, rest),
            Step::Part(id) if matches!(grammar[id].shape, Shape::Choice(_)) => grammar
                .children(id)
                .iter()
                .map(|&branch| self.resume(&base, &[Step::Part(branch)], rest))
                .collect(),
            Step::Part(id) | Step::Again(id) if grammar.is_any_order(id) => {
                self.turns(&base, id, step == Step::Part(id), rest)
            }
            Step::Part(id) | Step::Again(id) => {
                let again = if step == Step::Again(id) { thread.rest } else { rest };
                let is_lazy = grammar[id].detail == Detail::Lazy;
                base.traits.is_lazy |= is_lazy;
                let mut going = self.resume(&base, &[Step::Part(grammar.children(id)[0])], again);
                going.traits.repeats |= step == Step::Again(id);
                base.traits.stops +=
                    usize::from(grammar.productions[grammar[id].production].greedy);
                base.traits.part = Some(id);
                let stopping = self.resume(&base, &[], rest);
                if is_lazy { vec![stopping, going] } else { vec![going, stopping] }
            }
            _ => vec![thread.clone()],
        }
    }

    /// A way for each part of the `&&` at `id`, and one to leave it. That is a loop, of which
    /// the parser counts the rounds. `opens`: no part has come yet.
    fn turns(&mut self, base: &Thread, id: PartId, opens: bool, rest: Sequence) -> Vec<Thread> {
        let members = self.grammar.members(id);
        let required = members.iter().filter(|member| member.is_required).count();
        let again = self.sequences.join(&[Step::Again(id)], rest);
        let (mut next_required, mut next_optional) = (0.., required..);
        let mut threads = Vec::new();
        for Member { part, is_required, repeats } in members {
            let number = if is_required { next_required.next() } else { next_optional.next() };
            let mut thread = self.resume(base, &[Step::Part(part)], again);
            thread.traits.repeats |= !opens;
            thread.traits.turn = number.map(match (opens, repeats) {
                (true, _) => Turn::Opens,
                (false, true) => Turn::Again,
                (false, false) => Turn::Once,
            });
            threads.push(thread);
        }
        if !opens || required == 0 {
            let mut leaving = base.clone();
            let is_greedy = self.grammar.productions[self.grammar[id].production].greedy;
            leaving.traits.stops += usize::from(is_greedy);
            leaving.traits.part = Some(id);
            leaving.traits.turn = (!opens).then_some(Turn::Closes(required));
            threads.push(self.resume(&leaving, &[], rest));
        }
        threads
    }

    fn step_first(&mut self, step: Step) -> (Set, bool) {
        let (grammar, facts) = (self.grammar, self.facts);
        match step {
            Step::Token(token, _) => (Set::of(token), false),
            Step::Part(id) | Step::Call(Whole::Ahead(_, id)) => {
                (facts.first(grammar, id), facts.nullable(id))
            }
            Step::Again(id) => (facts.first(grammar, id).without(&Set::of(END)), true),
            Step::Mark(_) | Step::Value(_) | Step::Place(_) | Step::Call(Whole::Guard(..)) => {
                (Set::default(), true)
            }
            Step::Call(Whole::Solid(rule)) => (facts.rule_first[rule].clone(), false),
            Step::Call(Whole::Rule(rule) | Whole::Operand(rule, _)) => {
                (facts.rule_first[rule].clone(), facts.rule_nullable[rule])
            }
            // Only a report leaves left recursion in, and unfolding that would never end.
            Step::Call(Whole::Bounded(rule, _))
                if !self.rewrites && facts.is_left_recursive(rule) =>
            {
                (facts.rule_first[rule].clone(), facts.rule_nullable[rule])
            }
            Step::Call(Whole::Seeds(..) | Whole::Bounded(..)) | Step::Climb(_) => {
                let alone = self.sequences.join(&[step], Sequence::default());
                if let Some(known) = self.firsts.get(&alone) {
                    return known.clone();
                }
                let mut all = (Set::default(), false);
                for thread in self.unfold(&Thread { rest: alone, ..Thread::default() }) {
                    let (first, nullable) = self.first(thread.rest);
                    all.0.add(&first);
                    all.1 |= nullable;
                }
                self.firsts.insert(alone, all.clone());
                all
            }
        }
    }

    /// The tokens that `sequence` can begin with, and whether it can be empty.
    pub(super) fn first(&mut self, sequence: Sequence) -> (Set, bool) {
        let Some((step, rest)) = self.sequences.split(sequence) else {
            return (Set::default(), true);
        };
        if let Some(known) = self.firsts.get(&sequence) {
            return known.clone();
        }
        let (mut first, mut nullable) = self.step_first(step);
        if nullable {
            let after = self.first(rest);
            first.add(&after.0);
            nullable = after.1;
            self.firsts.insert(sequence, (first.clone(), nullable));
        }
        (first, nullable)
    }

    /// Whether `id` begins with a loop over statements or the like, rather than over operators or
    /// separators. Recovery holds on to those.
    pub(super) fn begins_list(&self, id: PartId, depth: usize) -> bool {
        let grammar = self.grammar;
        let is_token = |id: Option<&PartId>| {
            id.is_some_and(|&id| matches!(grammar.symbol(id), Some(Symbol::Token(_))))
        };
        match &grammar[id].shape {
            Shape::Repeat(Repeat::Any | Repeat::Some, inner) => match &grammar[*inner].shape {
                Shape::Sequence(parts) => {
                    let leads = parts.first().is_some_and(|&first| {
                        matches!(grammar.symbol(first), Some(Symbol::Rule(_)))
                    });
                    leads || parts.len() > 2 && is_token(parts.last())
                }
                _ => true,
            },
            Shape::Symbol(Symbol::Rule(rule), _) => {
                depth > 0
                    && grammar.rules[*rule].productions.len() == 1
                    && grammar.bodies(*rule).any(|body| self.begins_list(body, depth - 1))
            }
            Shape::Sequence(parts) => {
                let solid = parts
                    .iter()
                    .position(|&part| !self.facts.nullable(part))
                    .map_or(parts.len(), |index| index + 1);
                parts[..solid].iter().any(|&part| self.begins_list(part, depth))
            }
            _ => false,
        }
    }
}
