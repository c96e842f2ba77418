//! The parts of a `&&`, and what they may not be.

use super::{Facts, Grammar, PartId, Repeat, Shape, Symbol};
use crate::diagnostic::Diagnostics;
use crate::limits;

/// A part of a `&&`, without its repeat mark.
pub struct Member {
    pub part: PartId,
    pub is_required: bool,
    pub repeats: bool,
}

impl Grammar {
    pub fn members(&self, id: PartId) -> Vec<Member> {
        let member = |&child: &PartId| match self[child].shape {
            Shape::Repeat(repeat, part) => Member {
                part,
                is_required: repeat == Repeat::Some,
                repeats: repeat != Repeat::Optional,
            },
            _ => Member { part: child, is_required: true, repeats: false },
        };
        self.children(id).iter().map(member).collect()
    }

    /// By part: whether an assertion reads it, in its own operand or through a rule.
    fn asserted_parts(&self) -> Vec<bool> {
        let mut is_read = vec![false; self.parts.len()];
        let all = (0..self.parts.len()).map(PartId);
        let mut work: Vec<_> = all.filter_map(|id| self.assertion(id)?.operand()).collect();
        while let Some(id) = work.pop() {
            if !std::mem::replace(&mut is_read[id.0], true) {
                work.extend(self.children(id));
                if let Some(Symbol::Rule(rule)) = self.symbol(id) {
                    work.extend(self.bodies(rule));
                }
            }
        }
        is_read
    }

    pub fn check_any_order(&self, facts: &Facts, diagnostics: &mut Diagnostics) {
        let is_asserted = self.asserted_parts();
        for id in (0..self.parts.len()).map(PartId).filter(|&id| self.is_any_order(id)) {
            let (members, span) = (self.members(id), &self[id].span);
            diagnostics.within(
                members.len(),
                limits::PARTS_IN_ANY_ORDER,
                "parts in one `&&`",
                span,
            );
            for member in members.iter().filter(|member| facts.nullable(member.part)) {
                diagnostics
                    .error(
                        "empty-loop",
                        &self[member.part].span,
                        "this part of a `&&` can be empty",
                    )
                    .note("so the parser could not tell whether it has come")
                    .fix("make it need a token, and put `?` or `*` after the whole part");
            }
            if is_asserted[id.0] {
                diagnostics
                    .error("notation", span, "`&` and `!` cannot look ahead through a `&&`")
                    .fix("have the assertion test only the tokens before it");
            }
            let mut is_corner = false;
            for body in self.bodies(self.owner(id)) {
                facts.visit_leading(self, body, &mut |part| is_corner |= part == id);
            }
            if is_corner && facts.leads_back(self, id) {
                diagnostics
                    .error("left-recursion", span, "left recursion through a `&&`")
                    .fix("put a token before it, or before the part that leads back to this rule");
            }
        }
    }
}
