//! What is left to do within a rule, as a list of steps. Equal lists have equal numbers.

use super::values::ValueOp;
use super::{Mark, Whole};
use crate::grammar::PartId;
use crate::graph::Interner;

/// The state of left-corner parsing: a `done` has been read, and a `goal` is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Climb {
    pub goal: usize,
    pub done: usize,
    /// The loosest operator level of `goal` that may still be taken. Levels count from 1, and 0
    /// says that the goal is not an operand.
    pub level: usize,
    /// Non-associative levels from this one up may not be taken next.
    pub barred: usize,
    /// The level of what has been read, if an alternative begins with `rule^N` and so has to know.
    pub top: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// With the check that its text has to pass, if any.
    Token(usize, Option<usize>),
    Call(Whole),
    Part(PartId),
    /// A `*` or `+` part, zero or more further times; or the rest of a `&&`.
    Again(PartId),
    Climb(Climb),
    Mark(Mark),
    Value(ValueOp),
    /// The last child is one of some roles: an index into `Rewriter::placings`. Such steps never
    /// change how the grammar is rewritten.
    Place(usize),
}

impl Step {
    pub fn is_operation(self) -> bool {
        matches!(self, Self::Mark(_) | Self::Value(_) | Self::Place(_))
    }

    pub fn is_symbol(self) -> bool {
        matches!(self, Self::Token(..) | Self::Call(_))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sequence(pub usize);

#[derive(Default)]
pub struct Sequences(Interner<(Step, Sequence)>);

impl Sequences {
    pub fn count(&self) -> usize {
        self.0.values.len()
    }

    pub fn split(&self, sequence: Sequence) -> Option<(Step, Sequence)> {
        Some(self.0.values[sequence.0.checked_sub(1)?])
    }

    pub fn join(&mut self, steps: &[Step], rest: Sequence) -> Sequence {
        steps.iter().rev().fold(rest, |rest, &step| Sequence(self.0.number((step, rest)) + 1))
    }

    pub fn steps(&self, mut sequence: Sequence) -> impl Iterator<Item = Step> {
        std::iter::from_fn(move || {
            let step;
            (step, sequence) = self.split(sequence)?;
            Some(step)
        })
    }

    /// All but the places.
    pub fn unplaced(&self, sequence: Sequence) -> impl Iterator<Item = Step> {
        self.steps(sequence).filter(|step| !matches!(step, Step::Place(_)))
    }

    /// The placing of the symbol that `sequence` begins with, and what comes after both.
    pub fn after_symbol(&self, sequence: Sequence) -> (Option<usize>, Sequence) {
        let rest = self.split(sequence).map_or(sequence, |split| split.1);
        match self.split(rest) {
            Some((Step::Place(placing), rest)) => (Some(placing), rest),
            _ => (None, rest),
        }
    }

    /// Splits before the first step that `stops`, of those not inside a group opened on the way.
    pub fn until(
        &self,
        mut sequence: Sequence,
        stops: impl Fn(Step) -> bool,
    ) -> (Vec<Step>, Sequence) {
        let (mut before, mut depth) = (Vec::new(), 0);
        while let Some((step, rest)) =
            self.split(sequence).filter(|&(step, _)| depth > 0 || !stops(step))
        {
            depth += i32::from(matches!(step, Step::Mark(Mark::Open | Mark::Enter(_))));
            depth -= i32::from(matches!(step, Step::Mark(Mark::Close | Mark::Exit(_))));
            before.push(step);
            sequence = rest;
        }
        (before, sequence)
    }

    /// Takes away the end of the innermost open group.
    pub fn unclose(&mut self, sequence: Sequence) -> Sequence {
        let (before, rest) = self.until(sequence, |step| step == Step::Mark(Mark::Close));
        let rest = self.split(rest).map_or(rest, |(_, rest)| rest);
        self.join(&before, rest)
    }

    /// Ends a group that `sequence` has no use for, as late as that can be done.
    pub fn close_late(&mut self, sequence: Sequence) -> Sequence {
        let (mut before, rest) = self.until(sequence, Self::needs_group);
        before.push(Step::Mark(Mark::Close));
        self.join(&before, rest)
    }

    /// Whether a step works on the innermost open group or node.
    pub fn needs_group(step: Step) -> bool {
        matches!(
            step,
            Step::Climb(_) | Step::Mark(Mark::Close | Mark::Wrap(_) | Mark::Exit(_) | Mark::Hoist)
        )
    }
}
