//! Tries the shortcuts for a decision, from the quickest on.

use super::lookahead::{Finding, Inquiry, Outcome, look_ahead};
use super::machine::Machine;
use super::question::{Answer, Halt, NO_ROOM, Question, Style};
use super::shortcuts::automaton::{self, Verdict};
use crate::lexer::source::Source;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::switch::Optional;

const UNSURE: Finding = Finding { outcome: Outcome::Unsure, tokens: 0, steps: 0 };

/// An answer by the route, an automaton or, if it `may_guess`, a probe that skips brackets. A dead
/// end here only shows that the input has an error somewhere.
#[inline]
pub fn suggest<P: Program, S: Source>(
    machine: &mut Machine<'_, P>,
    inquiry: &Inquiry<'_, S>,
    may_guess: bool,
) -> Result<Finding, Halt> {
    let program = machine.program;
    if let Some(finding) = by_route(machine, inquiry) {
        return Ok(finding);
    }
    if let Some(finding) = by_automaton(machine, inquiry, may_guess) {
        return Ok(finding);
    }
    let is_unbounded = match inquiry.question {
        Question::Alternative(callee, token) => program.window(callee, token) == Some(usize::MAX),
        Question::Reading(_) => true,
    };
    if !(program.plan().is_unbounded() && may_guess && is_unbounded) {
        return Ok(UNSURE);
    }
    match look_ahead(machine, inquiry, Style::SkipsBrackets) {
        // Skipping keeps more threads alive, and so may need more room.
        Err(NO_ROOM) => Ok(UNSURE),
        finding => finding,
    }
}

/// The answer of the route; or that it is time for one.
#[inline(always)]
fn by_route<P: Program, S: Source>(
    machine: &mut Machine<'_, P>,
    inquiry: &Inquiry<'_, S>,
) -> Option<Finding> {
    let caches =
        machine.room.caches.as_deref_mut().filter(|_| machine.program.shortcuts().backtracking)?;
    let used = &mut machine.now.ledger.get_mut()?.route_used;
    let outcome = match caches.follow_route(used, inquiry.question, inquiry.offset) {
        Some(choice) => Outcome::Answer(Answer { choice, horizon: None }),
        None => caches.is_overdue().then_some(Outcome::Overdue)?,
    };
    Some(Finding { outcome, tokens: 1, steps: 0 })
}

#[inline(always)]
fn by_automaton<P: Program, S: Source>(
    machine: &mut Machine<'_, P>,
    inquiry: &Inquiry<'_, S>,
    may_guess: bool,
) -> Option<Finding> {
    let Question::Alternative(callee, token) = inquiry.question else { return None };
    let (outcome, tokens) =
        match automaton::predict(machine.program, callee, token, inquiry.source, may_guess) {
            Verdict::GivesUp => return None,
            Verdict::Answer(answer, tokens) => (Outcome::Answer(answer), tokens),
            Verdict::Unclosed(start, end) => {
                machine.now.ledger.get_mut()?.budget.waste(start, end);
                (Outcome::DeadEnd { offset: end, leader: None }, 0)
            }
        };
    if let Some(caches) = &mut machine.room.caches {
        caches.note_work(tokens, tokens);
    }
    Some(Finding { outcome, tokens, steps: 0 })
}
