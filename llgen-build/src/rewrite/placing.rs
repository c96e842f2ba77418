//! Joins the places that threads give to a child which they read together.

use super::sequence::Step;
use super::thread::Thread;
use super::{Mark, Rewriter, Role};

fn ends_node(step: &Step) -> bool {
    matches!(step, Step::Mark(Mark::Wrap(_) | Mark::Exit(_)))
}

/// How many groups around a child the `steps` after it end, before they end its node.
fn level(steps: impl Iterator<Item = Step>) -> usize {
    let (mut level, mut opened) = (0, 0);
    for step in steps {
        match step {
            _ if opened == 0 && ends_node(&step) => break,
            Step::Mark(Mark::Close) if opened == 0 => level += 1,
            Step::Mark(Mark::Open | Mark::Enter(_)) => opened += 1,
            Step::Mark(Mark::Close | Mark::Exit(_)) => opened -= 1,
            _ => {}
        }
    }
    level
}

impl Rewriter<'_> {
    /// One step for the `placings` that `threads` have for a child. `marks` come before their rests.
    pub(super) fn shared_place(
        &mut self,
        placings: &[Option<usize>],
        marks: &[Step],
        threads: &[Thread],
    ) -> Option<Step> {
        let mut roles = Vec::new();
        for (placing, thread) in placings.iter().zip(threads) {
            let Some(placing) = *placing else { continue };
            let level = level(marks.iter().copied().chain(self.sequences.steps(thread.rest)));
            roles.extend(self.placings.values[placing].iter().map(|&role| Role { level, ..role }));
        }
        (!roles.is_empty()).then(|| Step::Place(self.placings.number(roles)))
    }

    /// The `marks` that `threads` share, with the place of the child before them and of each node
    /// that they end.
    pub(super) fn with_places(&mut self, marks: &[Step], threads: &[Thread]) -> Vec<Step> {
        let placing = |steps: &[Step]| {
            steps
                .iter()
                .find_map(|step| if let Step::Place(own) = step { Some(*own) } else { None })
        };
        let mut stretches: Vec<_> =
            threads.iter().map(|thread| thread.operations.split(ends_node)).collect();
        let mut steps = Vec::new();
        for index in 0..=marks.len() {
            if index == 0 || ends_node(&marks[index - 1]) {
                let placings: Vec<_> =
                    stretches.iter_mut().map(|own| own.next().and_then(placing)).collect();
                steps.extend(self.shared_place(&placings, &marks[index..], threads));
            }
            steps.extend(marks.get(index));
        }
        steps
    }
}
