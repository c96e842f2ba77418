//! Listens to the cost of decisions, for `llgen profile`.

use crate::engine::sink::{Decision, Sink};

pub struct Profile<'a>(pub &'a mut dyn FnMut(Decision));

impl Sink for Profile<'_> {
    const EXACT: bool = false;
    const REPORTS: bool = false;

    fn decided(&mut self, decision: Decision) {
        self.0(decision);
    }
}
