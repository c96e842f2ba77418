//! Removes left recursion, and applies precedence.
//!
//! A left-recursive rule is parsed from the bottom left: first a *seed*, an alternative that does
//! not lead back; then a *climb* through the alternatives that begin with what has been read, each
//! of which wraps it in a new node. Operators are climbs too. An operand's climb takes only the
//! operators that bind tightly enough, so it pays nothing for the other levels.

use super::sequence::{Climb, Sequence, Step};
use super::thread::Thread;
use super::{Mark, Rewriter, Whole};
use crate::grammar::{Grammar, PartId};
use crate::spec::Assoc;

const NOTHING_BARRED: usize = usize::MAX;

/// A left-recursive rule's alternatives, taken apart.
#[derive(Default)]
pub struct Corners {
    pub seeds: Vec<(usize, Vec<Step>)>,
    /// For each alternative that begins with this rule: its production and what comes after.
    pub climbs: Vec<(usize, Vec<Step>)>,
}

/// A rule's precedences in order, and whether each is non-associative.
pub fn levels(grammar: &Grammar, rule: usize) -> Vec<(i64, bool)> {
    let mut levels = std::collections::BTreeMap::new();
    for index in grammar.rules[rule].productions.clone() {
        if let Some((level, assoc)) = grammar.productions[index].precedence {
            *levels.entry(level).or_default() |=
                assoc == Assoc::None && grammar.operands(index) == (true, true);
        }
    }
    levels.into_iter().collect()
}

impl Rewriter<'_> {
    /// An operator's level, counted from 1.
    fn level(&self, production: usize) -> Option<(usize, Assoc)> {
        let written = &self.grammar.productions[production];
        let (precedence, assoc) =
            written.precedence.filter(|_| self.grammar.operands(production) != (false, false))?;
        Some((self.levels[written.rule].partition_point(|level| level.0 < precedence) + 1, assoc))
    }

    fn is_climbed(&self, rule: usize) -> bool {
        self.rewrites && self.facts.is_left_recursive(rule)
    }

    /// What the use of `rule` at `id` calls.
    pub(super) fn callee(&self, id: PartId, rule: usize) -> Whole {
        let production = self.grammar[id].production;
        let is_operand = self.grammar.operands(production).1
            && self.grammar.body(production).last() == Some(&id);
        match self.level(production).filter(|_| is_operand && self.is_climbed(rule)) {
            Some((level, assoc)) => {
                // A prefix operator that shares a level with infix ones groups as they do.
                let peers = self.grammar.rules[rule]
                    .productions
                    .clone()
                    .filter(|&other| self.grammar.operands(other) == (true, true));
                let assoc = peers
                    .filter_map(|other| self.level(other))
                    .find(|other| other.0 == level)
                    .map_or(assoc, |other| other.1);
                Whole::Operand(rule, level + usize::from(assoc != Assoc::Right))
            }
            None => Whole::Rule(rule),
        }
    }

    /// The lowest non-associative level that may not follow this production's operand.
    fn barred_after(&self, production: usize) -> usize {
        let Some((level, _)) =
            self.level(production).filter(|_| self.grammar.operands(production).1)
        else {
            return NOTHING_BARRED;
        };
        let levels = &self.levels[self.grammar.productions[production].rule];
        (level..=levels.len()).find(|&level| levels[level - 1].1).unwrap_or(NOTHING_BARRED)
    }

    /// Sorts the alternatives of all left-recursive rules into seeds and climbs.
    pub(super) fn find_corners(&mut self) {
        for (production, written) in self.grammar.productions.iter().enumerate() {
            if !self.is_climbed(written.rule) || !self.facts.reachable[written.rule] {
                continue;
            }
            let steps = self.steps_of(production);
            let mut work = vec![self.resume(&Thread::default(), &steps, Sequence::default())];
            while let Some(thread) = work.pop().filter(|_| !self.is_too_large()) {
                let group = |rule: usize| self.facts.corner_groups.of[rule];
                match self.sequences.split(thread.rest) {
                    Some((Step::Call(Whole::Rule(corner)), rest))
                        if group(corner) == group(written.rule) =>
                    {
                        let effect = (0, self.fields.has_value[corner].into());
                        let delayed = thread.operations.iter().filter_map(|step| match step {
                            Step::Value(op) => op.delayed(effect).map(Step::Value),
                            _ => None,
                        });
                        let rest = self.sequences.unclose(rest);
                        let steps = delayed.chain(self.sequences.steps(rest)).collect();
                        self.corners[corner].climbs.push((production, steps));
                    }
                    Some((Step::Part(_) | Step::Again(_), _)) if self.leads_back(thread.rest) => {
                        work.extend(self.unfold(&thread).into_iter().rev())
                    }
                    _ => {
                        let is_whole = !self.facts.leads_back(self.grammar, written.body);
                        let unfolded = thread
                            .operations
                            .iter()
                            .copied()
                            .chain(self.sequences.steps(thread.rest));
                        let seed = if is_whole { steps.clone() } else { unfolded.collect() };
                        self.corners[written.rule].seeds.push((production, seed));
                    }
                }
            }
        }
    }

    fn leads_back(&self, sequence: Sequence) -> bool {
        for step in self.sequences.steps(sequence) {
            match step {
                Step::Part(id) | Step::Again(id) if self.facts.leads_back(self.grammar, id) => {
                    return true;
                }
                Step::Part(id) if !self.facts.nullable(id) => break,
                _ => {}
            }
        }
        false
    }

    /// Whether no operator binds tightly enough for an operand at `level`.
    fn is_just_a_seed(&self, rule: usize, level: usize) -> bool {
        let (groups, Corners { seeds, climbs }) = (&self.facts.corner_groups, &self.corners[rule]);
        groups.members[groups.of[rule]].len() == 1
            && climbs.iter().all(|climb| self.level(climb.0).is_some_and(|own| own.0 < level))
            && seeds.iter().all(|seed| self.barred_after(seed.0) == NOTHING_BARRED)
    }

    /// The alternatives of something that is called.
    pub(super) fn bodies(&self, whole: Whole) -> Vec<Vec<Step>> {
        let (goal, level) = match whole {
            Whole::Rule(rule) if !self.is_climbed(rule) => {
                return self.grammar.rules[rule]
                    .productions
                    .clone()
                    .map(|production| self.steps_of(production))
                    .collect();
            }
            Whole::Seeds(rule) => {
                let shared = self.corners[rule]
                    .seeds
                    .iter()
                    .filter(|seed| self.barred_after(seed.0) == NOTHING_BARRED);
                return shared.map(|seed| seed.1.clone()).collect();
            }
            Whole::Rule(rule) => (rule, 0),
            Whole::Operand(rule, level) => (rule, level),
        };
        if self.is_just_a_seed(goal, level) {
            return vec![vec![Step::Call(Whole::Seeds(goal))]];
        }
        let mut bodies = Vec::new();
        for &done in &self.facts.corner_groups.members[self.facts.corner_groups.of[goal]] {
            let mut add = |seed: &[Step], barred| {
                let climb = Step::Climb(Climb { goal, done, level, barred });
                bodies.push(
                    [&[Step::Mark(Mark::Open)], seed, &[climb, Step::Mark(Mark::Close)]].concat(),
                );
            };
            let (shared, apart): (Vec<_>, _) = self.corners[done]
                .seeds
                .iter()
                .partition(|seed| self.barred_after(seed.0) == NOTHING_BARRED);
            if !shared.is_empty() {
                add(&[Step::Call(Whole::Seeds(done))], NOTHING_BARRED);
            }
            apart.iter().for_each(|seed| add(&seed.1, self.barred_after(seed.0)));
        }
        bodies
    }

    /// The ways to go on from `climb`.
    pub(super) fn climb(&mut self, base: &Thread, climb: Climb, rest: Sequence) -> Vec<Thread> {
        let mut threads = Vec::new();
        for (production, mut steps) in self.corners[climb.done].climbs.clone() {
            let (written, mut base) = (&self.grammar.productions[production], base.clone());
            if let Some((level, _)) = self.level(production).filter(|_| written.rule == climb.done)
            {
                let is_barred = level >= climb.barred && self.levels[written.rule][level - 1].1;
                if is_barred || written.rule == climb.goal && level < climb.level {
                    continue;
                }
                base.traits.operator = Some((written.rule, level));
            }
            base.traits.is_greedy |= written.greedy;
            steps.push(Step::Climb(Climb {
                done: written.rule,
                barred: self.barred_after(production),
                ..climb
            }));
            threads.push(self.resume(&base, &steps, rest));
        }
        if climb.done == climb.goal {
            let mut base = base.clone();
            base.traits.ends_operand = climb.level > 0;
            threads.push(self.resume(&base, &[], rest));
        }
        threads
    }
}
