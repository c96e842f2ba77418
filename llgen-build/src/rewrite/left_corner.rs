//! Removes left recursion, and applies precedence.
//!
//! A left-recursive rule is parsed from the bottom left: first a *seed*, an alternative that does
//! not lead back; then a *climb* through the alternatives that begin with what has been read, each
//! of which wraps it in a new node. Operators are climbs too. An operand's climb takes only the
//! operators that bind tightly enough, so it pays nothing for the other levels.

use super::sequence::{Climb, Sequence, Step};
use super::thread::Thread;
use super::{Mark, Rewriter, Whole};
use crate::grammar::{Detail, Grammar, PartId};
use crate::spec::Assoc;

const NOTHING_BARRED: usize = usize::MAX;
/// The level of an alternative with no `prec`.
const TIGHTEST: usize = usize::MAX;

/// A left-recursive rule's alternatives, taken apart.
#[derive(Default)]
pub struct Corners {
    pub seeds: Vec<(usize, Vec<Step>)>,
    /// For each alternative that begins with this rule: its production, what comes after, and the
    /// least level that it takes as its left operand.
    pub climbs: Vec<(usize, Vec<Step>, usize)>,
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
        Some((self.level_from(written.rule, precedence), assoc))
    }

    /// The lowest level of `rule` with at least this `precedence`.
    fn level_from(&self, rule: usize, precedence: i64) -> usize {
        self.levels[rule].partition_point(|level| level.0 < precedence) + 1
    }

    /// The level of any alternative, as `rule^N` sees it.
    fn height(&self, production: usize) -> usize {
        let written = &self.grammar.productions[production];
        written
            .precedence
            .map_or(TIGHTEST, |(precedence, _)| self.level_from(written.rule, precedence))
    }

    /// What a climb remembers of `production`.
    fn top(&self, production: usize) -> usize {
        let is_asked = self.corners[self.grammar.productions[production].rule]
            .climbs
            .iter()
            .any(|climb| climb.2 > 0);
        if is_asked { self.height(production) } else { TIGHTEST }
    }

    /// The highest level up to `top` that some climb from `rule` asks of its left operand. No climb
    /// can tell the two apart, so all the levels between them share one helper.
    fn rounded_down(&self, rule: usize, top: usize) -> usize {
        let asked = self.corners[rule].climbs.iter().map(|climb| climb.2);
        asked.filter(|&least| least <= top).max().unwrap_or(0)
    }

    fn is_climbed(&self, rule: usize) -> bool {
        self.rewrites && self.facts.is_left_recursive(rule)
    }

    /// What the use of `rule` at `id` calls.
    pub(super) fn callee(&self, id: PartId, rule: usize) -> Whole {
        let production = self.grammar[id].production;
        if let Detail::Bounded(bound) = self.grammar[id].detail {
            return Whole::Bounded(rule, self.level_from(rule, self.grammar.bounds[bound].1));
        }
        let is_operand = self.grammar[id].detail == Detail::Operand;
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
            let (steps, splits) = (self.steps_of(production), self.splits_empty[written.rule]);
            let mut work = if splits {
                self.solid_ways(production)
            } else {
                vec![self.resume(&Thread::default(), &steps, Sequence::default())]
            };
            let leads_back = self.facts.leads_back(self.grammar, written.body);
            let guard = self.guard(production).filter(|_| leads_back);
            work.reverse();
            while let Some(thread) = work.pop().filter(|_| !self.is_too_large()) {
                let group = |rule: usize| self.facts.corner_groups.of[rule];
                match self.sequences.split(thread.rest) {
                    Some((Step::Call(corner), _))
                        if leads_back
                            && !matches!(corner, Whole::Guard(..))
                            && group(corner.rule()) == group(written.rule) =>
                    {
                        let least = if let Whole::Bounded(_, level) = corner { level } else { 0 };
                        let (placing, rest) = self.sequences.after_symbol(thread.rest);
                        let delayed = self.after_corner(&thread.operations, corner.rule());
                        let rest = self.sequences.unclose(rest);
                        let steps = placing
                            .map(Step::Place)
                            .into_iter()
                            .chain(guard)
                            .chain(delayed)
                            .chain(self.sequences.steps(rest))
                            .collect();
                        self.corners[corner.rule()].climbs.push((production, steps, least));
                    }
                    Some((Step::Part(_) | Step::Again(_), _)) if self.leads_back(thread.rest) => {
                        work.extend(self.unfold(&thread).into_iter().rev())
                    }
                    _ => {
                        let unfolded = thread
                            .operations
                            .iter()
                            .copied()
                            .chain(guard)
                            .chain(self.sequences.steps(thread.rest));
                        let seed =
                            if leads_back || splits { unfolded.collect() } else { steps.clone() };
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

    /// Whether a seed leaves a climb nothing to remember, so that all such can share one call.
    fn is_shared(&self, seed: usize) -> bool {
        self.barred_after(seed) == NOTHING_BARRED && self.top(seed) == TIGHTEST
    }

    /// Whether no operator binds tightly enough for an operand at `level`.
    fn is_just_a_seed(&self, rule: usize, level: usize) -> bool {
        let (groups, Corners { seeds, climbs }) = (&self.facts.corner_groups, &self.corners[rule]);
        groups.members[groups.of[rule]].len() == 1
            && climbs.iter().all(|climb| self.level(climb.0).is_some_and(|own| own.0 < level))
            && seeds.iter().all(|seed| self.is_shared(seed.0))
    }

    /// The ways to parse `goal` from the bottom left, with operators from `level` up and its own
    /// seeds from `least` up.
    fn climbing(&self, goal: usize, level: usize, least: usize) -> Vec<Vec<Step>> {
        if self.is_just_a_seed(goal, level) {
            return vec![vec![Step::Call(Whole::Seeds(goal, least))]];
        }
        let mut bodies = Vec::new();
        for &done in &self.facts.corner_groups.members[self.facts.corner_groups.of[goal]] {
            let least = if done == goal { least } else { 0 };
            let mut add = |seed: &[Step], barred, top| {
                let top = self.rounded_down(done, top);
                let climb = Step::Climb(Climb { goal, done, level, barred, top });
                bodies.push(
                    [&[Step::Mark(Mark::Open)], seed, &[climb, Step::Mark(Mark::Close)]].concat(),
                );
            };
            let allowed =
                self.corners[done].seeds.iter().filter(|seed| self.height(seed.0) >= least);
            let (shared, apart): (Vec<_>, _) = allowed.partition(|seed| self.is_shared(seed.0));
            if !shared.is_empty() {
                add(&[Step::Call(Whole::Seeds(done, least))], NOTHING_BARRED, TIGHTEST);
            }
            apart.iter().for_each(|seed| add(&seed.1, self.barred_after(seed.0), self.top(seed.0)));
        }
        bodies
    }

    /// The alternatives of something that is called.
    pub(super) fn bodies(&mut self, whole: Whole) -> Vec<Vec<Step>> {
        let (rule, productions) =
            (whole.rule(), self.grammar.rules[whole.rule()].productions.clone());
        let (level, least) = match whole {
            Whole::Guard(..) => return vec![Vec::new()],
            Whole::Ahead(_, operand) => return vec![vec![Step::Part(operand)]],
            Whole::Seeds(_, least) => {
                let shared = self.corners[rule]
                    .seeds
                    .iter()
                    .filter(|seed| self.is_shared(seed.0) && self.height(seed.0) >= least);
                return shared.map(|seed| seed.1.clone()).collect();
            }
            Whole::Solid(_) if !self.is_climbed(rule) => {
                let ways: Vec<_> =
                    productions.flat_map(|production| self.solid_ways(production)).collect();
                return ways
                    .into_iter()
                    .map(|way| {
                        way.operations.into_iter().chain(self.sequences.steps(way.rest)).collect()
                    })
                    .collect();
            }
            Whole::Rule(_) | Whole::Solid(_) => (0, 0),
            Whole::Operand(_, level) => (level, 0),
            Whole::Bounded(_, level) => (level, level),
        };
        if !self.is_climbed(rule) {
            return productions
                .filter(|&production| self.height(production) >= least)
                .map(|production| self.steps_of(production))
                .collect();
        }
        let mut bodies = self.climbing(rule, level, least);
        if self.splits_empty[rule] && self.facts.rule_nullable[rule] && whole != Whole::Solid(rule)
        {
            bodies.push(self.empty_form(rule));
        }
        bodies
    }

    /// The ways to go on from `climb`.
    pub(super) fn climb(&mut self, base: &Thread, climb: Climb, rest: Sequence) -> Vec<Thread> {
        let mut threads = Vec::new();
        for (production, mut steps, least) in self.corners[climb.done].climbs.clone() {
            if climb.top < least {
                continue;
            }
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
                top: self.rounded_down(written.rule, self.top(production)),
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
