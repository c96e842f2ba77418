//! Left factoring: threads that begin alike read their common symbol together.
//!
//! Where they begin with different rules, the outermost is written out first, but only for the
//! tokens on which they clash. Threads that cannot be joined stay apart, for lookahead to decide.

use super::sequence::{Sequence, Sequences, Step};
use super::thread::Thread;
use super::values::ValueOp;
use super::{Guard, Mark, Rewriter, Traits, Whole};
use crate::grammar::{END, Shape};
use crate::set::Set;
use std::collections::{HashMap, HashSet};

/// How far a thread may fall behind on its operations. Beyond this, it never catches up.
const MOST_PENDING: usize = 12;

/// A thread, for the tokens that it is to take.
#[derive(Clone)]
pub struct Branch {
    pub thread: Thread,
    pub first: Set,
    pub nullable: bool,
}

/// What a decision must keep of the order of its alternatives.
#[derive(Clone, Copy)]
pub struct Order {
    pub rule: usize,
    /// The first way that leads to a parse wins, so factoring must not change which that is.
    pub is_kept: bool,
    pub puts_empty_last: bool,
}

pub enum Plan {
    Alone(Branch),
    /// `steps` end in the common symbol; then one of `rests` goes on.
    Joined {
        steps: Vec<Step>,
        rests: Vec<Sequence>,
        first: Set,
        nullable: bool,
        traits: Traits,
    },
}

impl Branch {
    fn clashes_with(&self, other: &Self) -> bool {
        let (a, b) = (&self.thread.traits, &other.thread.traits);
        let levels_differ =
            a.operator.is_some() && b.operator.is_some() && a.operator != b.operator;
        self.first.meets(&other.first) && !a.outranks(b) && !b.outranks(a) && !levels_differ
    }
}

/// Groups of indices, in order, such that branches which clash are in one group.
fn clusters(branches: &[Branch]) -> Vec<Vec<usize>> {
    let repeated = Set::repeated(branches.iter().map(|branch| &branch.first));
    let mut rivals: Vec<_> =
        (0..branches.len()).filter(|&index| branches[index].first.meets(&repeated)).collect();
    let (mut clusters, mut placed) = (Vec::new(), vec![false; branches.len()]);
    for index in 0..branches.len() {
        let (mut members, mut next) = (if placed[index] { continue } else { vec![index] }, 0);
        let mut searched = Set::default();
        while let Some(&member) =
            members.get(next).filter(|_| branches[index].first.meets(&repeated))
        {
            // A member that clashes on any common token finds all the rivals for its tokens.
            let Branch { first, thread: Thread { traits, .. }, .. } = &branches[member];
            if !first.without(&searched).is_empty() {
                members.extend(
                    rivals
                        .extract_if(.., |rival| {
                            *rival == index || branches[member].clashes_with(&branches[*rival])
                        })
                        .filter(|&rival| rival != index),
                );
            }
            if !traits.is_greedy && traits.stops == 0 && traits.operator.is_none() {
                searched.add(first);
            }
            next += 1;
        }
        members.sort_unstable();
        members.iter().for_each(|&member| placed[member] = true);
        clusters.push(members);
    }
    clusters
}

impl Rewriter<'_> {
    pub(super) fn branch(&mut self, thread: Thread) -> Branch {
        let (first, nullable) = self.first(thread.rest);
        // A `$` takes nothing, so a loop that went on for it would never end.
        let first = if thread.traits.repeats { first.without(&Set::of(END)) } else { first };
        Branch { thread, first, nullable }
    }

    /// The alternatives of one decision.
    pub(super) fn plan(
        &mut self,
        branches: Vec<Branch>,
        order: Order,
        effort: &mut usize,
    ) -> Vec<Plan> {
        if !self.rewrites
            || branches.len() == 1
            || branches.iter().any(|branch| branch.thread.traits.is_lazy)
            || branches.iter().any(|branch| branch.thread.traits.turn.is_some())
        {
            return branches.into_iter().map(Plan::Alone).collect();
        }
        let mut plans = Vec::new();
        for members in clusters(&branches) {
            let cluster: Vec<_> = members.iter().map(|&index| branches[index].clone()).collect();
            let may_factor =
                cluster.len() > 1 && !self.competes_with_empty(&branches, &members, order);
            match may_factor.then(|| self.factor(&cluster, order, effort)).flatten() {
                Some(factored) => {
                    // A way to be empty must not overtake an earlier one.
                    let (empty, mut place) =
                        (members.iter().find(|&&member| branches[member].nullable), members[0]);
                    for plan in factored {
                        let (Plan::Alone(Branch { nullable, .. }) | Plan::Joined { nullable, .. }) =
                            &plan;
                        place = empty.filter(|_| *nullable).map_or(place, |&empty| empty);
                        plans.push((place, plan));
                    }
                }
                None => plans.extend(members.into_iter().zip(cluster.into_iter().map(Plan::Alone))),
            }
        }
        if !order.puts_empty_last {
            plans.sort_by_key(|plan| plan.0);
        }
        plans.into_iter().map(|plan| plan.1).collect()
    }

    /// Whether, on some token of a cluster, matching nothing comes before one of its `members`.
    fn competes_with_empty(&self, branches: &[Branch], members: &[usize], order: Order) -> bool {
        let Some(extents) = self.extents.as_ref().filter(|_| order.is_kept) else { return false };
        let between = &branches[members[0]..=members[members.len() - 1]];
        let has_empty = if order.puts_empty_last {
            members.iter().any(|&member| branches[member].nullable)
        } else {
            between.iter().any(|branch| branch.nullable)
        };
        has_empty
            && members
                .iter()
                .any(|&member| branches[member].first.meets(&extents.follow[order.rule]))
    }

    /// Whether the rule that all of `cluster` begin with ends at the same place, whichever goes on.
    fn has_one_extent(&mut self, cluster: &[Branch], order: Order) -> bool {
        let mut after = Set::default();
        let (mut common, mut ends) = (None, false);
        for branch in cluster.iter().filter(|_| order.is_kept) {
            let Some((Step::Call(whole), rest)) = self.sequences.split(branch.thread.rest) else {
                return true;
            };
            let (first, nullable) = self.first(rest);
            after.add(&first);
            (common, ends) = (Some(whole), ends || nullable);
        }
        let Some((extents, whole)) = self.extents.as_ref().zip(common) else { return true };
        let continuations = &extents.continuations[whole.rule()];
        matches!(whole, Whole::Guard(..))
            || !(continuations.meets(&after)
                || ends && continuations.meets(&extents.follow[order.rule]))
    }

    /// `None` if nothing is gained.
    fn factor(
        &mut self,
        cluster: &[Branch],
        order: Order,
        effort: &mut usize,
    ) -> Option<Vec<Plan>> {
        *effort = effort.checked_sub(cluster.len()).filter(|_| !self.is_too_large())?;
        let head = self.head(&cluster[0].thread);
        let is_common = head.is_some_and(Step::is_symbol)
            && cluster.iter().all(|branch| self.head(&branch.thread) == head);
        if is_common
            && self.has_one_extent(cluster, order)
            && let Some(plan) = self.join(cluster)
        {
            return Some(vec![plan]);
        }
        if let Some(split) = self.past_assertions(cluster).filter(|_| !is_common) {
            let plans = self.plan(split, order, effort);
            return plans.iter().any(|plan| matches!(plan, Plan::Joined { .. })).then_some(plans);
        }
        let ranks: Vec<_> = cluster.iter().map(|branch| self.rank(&branch.thread, order)).collect();
        let outermost = ranks.iter().copied().max()?.filter(|_| !is_common)?;
        let contested = self.contested(cluster);
        let mut unfolded = Vec::new();
        for (branch, rank) in cluster.iter().zip(ranks) {
            if rank != Some(outermost) {
                unfolded.push(branch.clone());
                continue;
            }
            let wanted = branch.first.and(&contested);
            for thread in self.unfold(&branch.thread) {
                let first = self.first(thread.rest).0.and(&wanted);
                unfolded.extend((!first.is_empty()).then_some(Branch {
                    thread,
                    first,
                    nullable: false,
                }));
            }
            let first = branch.first.without(&contested);
            unfolded.extend(
                (branch.nullable || !first.is_empty()).then(|| Branch { first, ..branch.clone() }),
            );
        }
        // A lazy repetition keeps a decision of its own, which alone goes by order.
        unfolded.iter().all(|branch| !branch.thread.traits.is_lazy).then_some(())?;
        let plans = self.plan(unfolded, order, effort);
        plans.iter().any(|plan| matches!(plan, Plan::Joined { .. })).then_some(plans)
    }

    /// Whether some way in `rule` can be empty and is not written last, where `backtrack` puts it.
    fn has_early_empty(&self, rule: usize) -> bool {
        let mut work: Vec<_> = self.grammar.bodies(rule).collect();
        while let Some(id) = work.pop() {
            let children = self.grammar.children(id);
            let early = children.split_last().map_or(children, |split| split.1);
            if matches!(self.grammar[id].shape, Shape::Choice(_))
                && early.iter().any(|&child| self.facts.nullable(child))
            {
                return true;
            }
            work.extend(children);
        }
        self.facts.rule_nullable[rule]
    }

    /// `cluster` with each `!a` at a head kept only for the tokens that can begin `a`, so that what
    /// comes after it can be joined for all others. `None` if that changes nothing.
    fn past_assertions(&mut self, cluster: &[Branch]) -> Option<Vec<Branch>> {
        let (mut split, mut has_changed) = (Vec::new(), false);
        for branch in cluster {
            let Some((watched, thread)) = self.past_assertion(branch) else {
                split.push(branch.clone());
                continue;
            };
            let (first, doubted) = (branch.first.without(&watched), branch.first.and(&watched));
            has_changed |= !first.is_empty();
            let both = [
                Branch { thread, first, nullable: false },
                Branch { first: doubted, ..branch.clone() },
            ];
            split.extend(both.into_iter().filter(|own| !own.first.is_empty()));
        }
        has_changed.then_some(split)
    }

    /// If `branch` begins with `!a`: the tokens at which that may fail, and the thread after it.
    fn past_assertion(&mut self, branch: &Branch) -> Option<(Set, Thread)> {
        let (head, rest) = self.sequences.split(branch.thread.rest)?;
        let Step::Call(Whole::Guard(_, Guard::Assertion(assertion))) = head else { return None };
        let operand =
            assertion.operand().filter(|&own| assertion.is_negated && !self.facts.nullable(own))?;
        // A name may be a keyword that it looks for; and an empty way would be open to all tokens.
        (self.grammar.soft_keywords.is_empty() && !self.first(rest).1).then_some(())?;
        Some((self.facts.first(self.grammar, operand), self.resume(&branch.thread, &[], rest)))
    }

    /// The tokens for which heads have to be written out. Where the first way wins, those on which
    /// only equal heads clash are left to be joined as they are.
    fn contested(&self, cluster: &[Branch]) -> Set {
        let mut firsts = HashMap::<_, Set>::new();
        for (index, Branch { thread, first, .. }) in cluster.iter().enumerate() {
            let head = self
                .head(thread)
                .filter(|head| self.grammar.settings.takes_first && head.is_symbol());
            firsts.entry(head.ok_or(index)).or_default().add(first);
        }
        Set::repeated(firsts.values())
    }

    /// The order in which heads are unfolded, highest first; `None` for one that is not.
    fn rank(&self, thread: &Thread, order: Order) -> Option<usize> {
        let (rule, is_seeds) = match self.head(thread)? {
            // Its parts must stay the alternatives of one helper.
            Step::Part(id) | Step::Again(id) if self.grammar.is_any_order(id) => return None,
            Step::Token(..)
            | Step::Call(
                Whole::Operand(..) | Whole::Bounded(..) | Whole::Solid(_) | Whole::Guard(..),
            ) => return None,
            Step::Call(Whole::Rule(rule)) => (rule, false),
            Step::Call(Whole::Seeds(rule, _)) => (rule, true),
            _ => return Some(usize::MAX),
        };
        // A rule that is being written out already might be so forever.
        let is_own = |step: &Step| matches!(step, Step::Mark(Mark::Wrap(production)) if self.grammar.productions[*production].rule == rule);
        let is_endless = self.sequences.steps(thread.rest).filter(is_own).nth(1).is_some();
        // What order settles in a rule can only be left to another that goes by order.
        let keeps_order = !self.grammar.rules[rule].backtracks
            || self.grammar.rules[order.rule].backtracks && !self.has_early_empty(rule);
        (!is_endless && keeps_order)
            .then(|| self.facts.corner_groups.of[rule] * 2 + usize::from(!is_seeds))
    }

    /// Joins branches that begin with the same symbol, if their operations can be made to agree.
    fn join(&mut self, cluster: &[Branch]) -> Option<Plan> {
        let (symbol, _) = self.sequences.split(cluster[0].thread.rest)?;
        let mut threads: Vec<_> = cluster.iter().map(|branch| branch.thread.clone()).collect();
        let mut placings = Vec::new();
        for thread in &mut threads {
            let (placing, rest) = self.sequences.after_symbol(thread.rest);
            placings.push(placing);
            thread.rest = rest;
        }
        let marks = self.agree_on_marks(&mut threads)?;
        let mut steps = self.with_places(&marks, &threads);
        let growth = match symbol {
            Step::Call(whole) => whole.leaves_entry(self.fields),
            Step::Token(token, _) => self.fields.labelled_tokens.contains(token),
            _ => return None,
        };
        steps.extend(self.agree_on_values(&mut threads, growth)?);
        steps.push(symbol);
        steps.extend(self.shared_place(&placings, &[], &threads));
        let rests: Vec<_> = threads.iter().map(|thread| thread.rest).collect();
        let closes = |&rest: &Sequence| {
            self.sequences.steps(rest).filter(|&step| step == Step::Mark(Mark::Close)).count()
        };
        let is_ambiguous = rests
            .iter()
            .map(|&rest| self.sequences.unplaced(rest).collect())
            .collect::<HashSet<Vec<_>>>()
            .len()
            < rests.len();
        if is_ambiguous || rests.iter().map(closes).max() > Some(4 * MOST_PENDING) {
            return None;
        }
        let (mut first, mut traits) = (Set::default(), threads[0].traits);
        for branch in cluster {
            first.add(&branch.first);
            traits.is_greedy |= branch.thread.traits.is_greedy;
            traits.operator =
                traits.operator.filter(|&operator| branch.thread.traits.operator == Some(operator));
        }
        let nullable = cluster.iter().any(|branch| branch.nullable);
        Some(Plan::Joined { steps, rests, first, nullable, traits })
    }

    /// The marks that all threads make now. One group serves for all the nodes that any of them
    /// opens here, and ends of groups are put off where the threads differ.
    fn agree_on_marks(&mut self, threads: &mut [Thread]) -> Option<Vec<Step>> {
        const OPEN: Step = Step::Mark(Mark::Open);
        const CLOSE: Step = Step::Mark(Mark::Close);
        let marks: Vec<Vec<_>> = threads
            .iter()
            .map(|thread| {
                thread
                    .operations
                    .iter()
                    .copied()
                    .filter(|step| matches!(step, Step::Mark(_)))
                    .collect()
            })
            .collect();
        let trailing =
            |marks: &[Step], mark| marks.iter().rev().take_while(|&&step| step == mark).count();
        let opens: Vec<_> = marks.iter().map(|marks| trailing(marks, OPEN)).collect();
        let closes: Vec<_> = marks
            .iter()
            .zip(&opens)
            .map(|(marks, opens)| trailing(&marks[..marks.len() - opens], CLOSE))
            .collect();
        let (fewest_closes, any_opens) =
            (closes.iter().copied().min()?, opens.iter().any(|&count| count > 0));
        let shared = |index: usize| {
            &marks[index][..marks[index].len() - opens[index] - closes[index] + fewest_closes]
        };
        (1..threads.len()).all(|index| shared(index) == shared(0)).then_some(())?;
        for (index, thread) in threads.iter_mut().enumerate() {
            (1..opens[index]).for_each(|_| thread.rest = self.sequences.unclose(thread.rest));
            let (mut inside, mut after) = (Vec::new(), thread.rest);
            if opens[index] > 0 {
                (inside, after) = self.sequences.until(after, |step| step == CLOSE);
                inside.push(CLOSE);
                after = self.sequences.split(after)?.1;
            }
            let late = closes[index] - fewest_closes + usize::from(any_opens && opens[index] == 0);
            (0..late).for_each(|_| after = self.sequences.close_late(after));
            thread.rest = self.sequences.join(&inside, after);
        }
        Some(shared(0).iter().copied().chain(any_opens.then_some(OPEN)).collect())
    }

    /// The operations on values that all threads make now. The others wait until after the symbol.
    fn agree_on_values(
        &mut self,
        threads: &mut [Thread],
        symbol_leaves_entry: bool,
    ) -> Option<Vec<Step>> {
        let values = |thread: &Thread| -> Vec<_> {
            thread
                .operations
                .iter()
                .filter_map(|step| if let Step::Value(op) = step { Some(*op) } else { None })
                .collect()
        };
        let (mut pending, mut shared): (Vec<_>, _) =
            (threads.iter().map(values).collect(), Vec::new());
        if pending.iter().all(|ops| *ops == pending[0]) {
            return Some(pending[0].iter().copied().map(Step::Value).collect());
        }
        // What is left of `ops` if `op` goes first. Of equal ones the last is the innermost rule's.
        let without = |ops: &Vec<ValueOp>, op: ValueOp| {
            (0..ops.len()).rev().filter(|&index| ops[index] == op).find_map(|index| {
                let delayed: Option<Vec<_>> =
                    ops[..index].iter().map(|other| other.delayed(op.effect())).collect();
                Some([&delayed?, &ops[index + 1..]].concat())
            })
        };
        while let Some((op, rests)) = pending[0].iter().find_map(|&op| {
            Some((op, pending.iter().map(|ops| without(ops, op)).collect::<Option<Vec<_>>>()?))
        }) {
            shared.push(Step::Value(op));
            pending = rests;
        }
        for (thread, ops) in threads.iter_mut().zip(pending) {
            let delay = |op: &ValueOp| {
                op.delayed((0, symbol_leaves_entry.into()))
                    .filter(|op| op.lift <= 4 * MOST_PENDING)
                    .map(Step::Value)
            };
            let delayed: Vec<_> = ops
                .iter()
                .map(delay)
                .collect::<Option<_>>()
                .filter(|_| ops.len() <= MOST_PENDING)?;
            thread.rest = self.sequences.join(&delayed, thread.rest);
        }
        Some(shared)
    }

    /// Turns each group that a lone thread opens, and that will become just one node, into that node.
    pub(super) fn commit(&mut self, thread: &Thread) -> Sequence {
        let mut sequence = thread.rest;
        for &step in thread.operations.iter().rev() {
            let mut steps = vec![step];
            if step == Step::Mark(Mark::Open)
                && let (inside, end) = self.sequences.until(sequence, Sequences::needs_group)
                && let Some((Step::Mark(Mark::Wrap(production)), end)) = self.sequences.split(end)
                && let Some((Step::Mark(Mark::Close), after)) = self.sequences.split(end)
            {
                steps = [
                    &[Step::Mark(Mark::Enter(production))],
                    &inside[..],
                    &[Step::Mark(Mark::Exit(production))],
                ]
                .concat();
                sequence = after;
            }
            sequence = self.sequences.join(&steps, sequence);
        }
        sequence
    }
}
