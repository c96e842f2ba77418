//! Finds the operands of operators: the uses of a rule at either end of its own alternatives.

use super::facts::{Facts, edge};
use super::{Detail, Grammar, Symbol};

impl Grammar {
    pub fn find_operands(&mut self, facts: &Facts) {
        for index in 0..self.productions.len() {
            let (own, body) =
                (Some(Symbol::Rule(self.productions[index].rule)), self.productions[index].body);
            let [first, mut last] = [false, true].map(|is_last| {
                let mut found = Vec::new();
                edge(self, &|id| facts.nullable(id), body, is_last, &mut |id| {
                    found.extend((self.symbol(id) == own).then_some(id))
                });
                found
            });
            // A use that is at both ends is the left operand.
            last.retain(|id| !first.contains(id));
            self.productions[index].operands = (!first.is_empty(), !last.is_empty());
            for id in last {
                if self[id].detail == Detail::Plain {
                    self.parts[id.0].detail = Detail::Operand;
                }
            }
        }
    }
}
