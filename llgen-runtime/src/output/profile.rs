//! Listens to the cost of decisions, for `llgen profile`.

use crate::engine::question::Cost;
use crate::engine::sink::Sink;

pub struct Profile<'a>(pub &'a mut dyn FnMut(Cost));

impl Sink for Profile<'_> {
    const EXACT: bool = false;
    const REPORTS: bool = false;

    fn decided(&mut self, cost: Cost) {
        self.0(cost);
    }
}
