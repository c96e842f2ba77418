//! Makes each decision that one token does not settle.
//!
//! The answer is the first choice that leads to a parse; if none does, the first that gets
//! furthest. The probe finds that. Before it, the shortcuts are asked, and a guess of theirs counts
//! once it is confirmed. If the probe has no room, scouts try the choices one after another.

use super::lookahead::{Finding, Inquiry, Outcome, look_ahead};
use super::machine::{Decide, Machine};
use super::question::{Answer, Halt, NEAR, NO_ROOM, Question, Style, ran_out};
use super::scout::{Choice, Mission, scout};
use super::shortcuts::compiled::Compiled;
use super::sink::Sink;
use super::stack::Frames;
use super::suggest::suggest;
use crate::lexer::source::Source;
use crate::tables::lookup::Lookup;
use crate::tables::switch::Optional;
use crate::tables::token::Cause;

/// A scout goes this many bytes beyond the guess that it is sent for, and so confirms the next too.
const STRIDE: usize = 2048;

/// What the parse is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A *trial* is done again if it fails. So it takes guesses unconfirmed, and its own success
    /// confirms them.
    Trial,
    Parse,
    /// As `Parse`, but a near error is left to a repair.
    BeforeRepair,
}

pub struct Decider<'a, S> {
    /// It stands at the token at `offset`.
    pub source: &'a S,
    pub offset: usize,
    pub role: Role,
    pub resumes: bool,
}

impl<P: Compiled, S: Source, K: Sink> Decide<P, K> for Decider<'_, S> {
    #[inline(always)]
    fn resumes(&self) -> bool {
        self.resumes
    }

    #[inline]
    fn decide(
        &self,
        machine: &mut Machine<'_, P>,
        question: Question,
        sink: &mut K,
    ) -> Result<usize, Halt> {
        let predicates = sink.predicates().or(machine.predicates);
        let inquiry = Inquiry {
            question,
            source: self.source,
            offset: self.offset,
            predicates,
            wants_expected: K::EXACT && self.role != Role::Trial,
        };
        // A scout would ask the predicates before the user's code has had its say.
        let may_scout = S::IS_WHOLE
            && machine.program.plan().is_unbounded()
            && !(K::RUNS_USER_CODE && machine.program.features().predicates);
        let may_guess =
            machine.program.shortcuts().guesses && (self.role == Role::Trial || may_scout);
        let finding = find(machine, &inquiry, self.role, may_guess)?;
        sink.decided(question.cost(machine.now.item.0, finding.tokens, finding.steps));
        match finding.outcome {
            Outcome::Answer(answer) => Ok(answer.choice),
            Outcome::DeadEnd { offset, leader: Some(leader) } if self.role != Role::Trial => {
                if finding.tokens <= NEAR && self.role == Role::BeforeRepair {
                    return Err(Halt::FailsAhead(finding.tokens as u8));
                }
                if finding.tokens <= NEAR {
                    sink.error_is_near(offset);
                }
                Ok(leader)
            }
            _ => Err(Halt::Mismatch),
        }
    }
}

/// An answer that holds, or a dead end.
#[inline]
fn find<P: Compiled, S: Source>(
    machine: &mut Machine<'_, P>,
    inquiry: &Inquiry<'_, S>,
    role: Role,
    may_guess: bool,
) -> Result<Finding, Halt> {
    loop {
        let mut finding = suggest(machine, inquiry, may_guess && machine.can_afford_guesses())?;
        let mut guess = None;
        match finding.outcome {
            Outcome::Answer(Answer { horizon: None, .. }) => return Ok(finding),
            Outcome::Answer(_) | Outcome::DeadEnd { .. } if role == Role::Trial => {
                return Ok(finding);
            }
            Outcome::Answer(Answer { choice, horizon: Some(horizon) }) => {
                // The scout starts before the decision, and so makes this same guess itself.
                if confirm(machine, inquiry, horizon)? {
                    return Ok(finding);
                }
                guess = Some(choice);
            }
            _ => {}
        }
        if !matches!(finding.outcome, Outcome::Overdue) {
            let scout_probed_too =
                matches!(finding.outcome, Outcome::Unsure) && machine.can_afford_guesses();
            finding = find_exactly(machine, inquiry)?;
            // What a scout has found holds only while the machine goes the same way.
            if !scout_probed_too && guess != finding.outcome.choice() {
                machine.forget_scout();
            }
        }
        if !matches!(finding.outcome, Outcome::Overdue) {
            return Ok(finding);
        }
        backtrack(machine, inquiry);
    }
}

#[inline]
fn find_exactly<P: Compiled, S: Source>(
    machine: &mut Machine<'_, P>,
    inquiry: &Inquiry<'_, S>,
) -> Result<Finding, Halt> {
    let may_race = machine.program.plan().is_unbounded() && !S::IS_EXCERPT;
    match look_ahead(machine, inquiry, Style::Exact) {
        Err(NO_ROOM) if may_race && !machine.room.can_grow => {
            let outcome =
                Outcome::Answer(Answer { choice: race(machine, inquiry)?, horizon: None });
            Ok(Finding { outcome, tokens: 0, steps: 0 })
        }
        finding => finding,
    }
}

/// Whether a scout that takes the same guesses as the machine matches the token at `horizon`.
fn confirm<P: Compiled, S: Source>(
    machine: &mut Machine<'_, P>,
    inquiry: &Inquiry<'_, S>,
    horizon: usize,
) -> Result<bool, Halt> {
    let Some(scouted) = machine.now.ledger.get().map(|ledger| ledger.scouted) else {
        return Ok(false);
    };
    if horizon < scouted.until {
        return Ok(true);
    }
    // An earlier scout has taken this very guess, and has failed before the horizon.
    if scouted.has_failed && inquiry.offset <= scouted.until {
        return Ok(false);
    }
    let mission = Mission {
        until: horizon.saturating_add(STRIDE),
        predicates: inquiry.predicates,
        choice: None,
    };
    let report = scout(machine, inquiry.source.fork(), &mission);
    if let Some(full) = report.halt.filter(|halt| halt.is_full() && machine.room.can_grow) {
        return Err(full);
    }
    machine.trust(report.offset, report.halt);
    Ok(horizon < report.offset)
}

/// Sends a scout for each choice in turn, and picks the first that gets furthest. A scout needs
/// only the stack that the parse itself would, and it skips brackets.
#[cold]
fn race<P: Compiled, S: Source>(
    machine: &mut Machine<'_, P>,
    inquiry: &Inquiry<'_, S>,
) -> Result<usize, Halt> {
    let program = machine.program;
    // The furthest offset so far, with its choice; and whether it is where a stream runs dry.
    let mut best: Option<(usize, usize)> = None;
    let mut is_waiting = false;
    let mut send = |number: usize, choice: Choice| {
        let mission =
            Mission { until: usize::MAX, predicates: inquiry.predicates, choice: Some(choice) };
        let report = scout(machine, inquiry.source.fork(), &mission);
        let is_starved = matches!(report.halt, Some(Halt::Starved | Halt::Limit(Cause::Waiting)));
        match report.halt {
            _ if is_starved && core::mem::replace(&mut is_waiting, true) => {
                return Err(ran_out(inquiry.source));
            }
            Some(limit @ Halt::Limit(_)) if !is_starved => return Err(limit),
            _ => {}
        }
        let offset =
            if is_starved { usize::MAX } else { report.offset.wrapping_sub(inquiry.offset) };
        if best.is_none_or(|(furthest, _)| offset > furthest) {
            best = Some((offset, number));
        }
        Ok(report.halt.is_none())
    };
    match inquiry.question {
        Question::Alternative(callee, token) => {
            for (number, alternative) in program.candidates(callee, token) {
                if send(number, Choice { token, alternative: Some(alternative) })? {
                    break;
                }
            }
        }
        Question::Reading([keyword, name]) => {
            if !send(0, Choice { token: keyword, alternative: None })? {
                send(1, Choice { token: name, alternative: None })?;
            }
        }
    }
    machine.forget_scout();
    best.map(|(_, number)| number).ok_or(Halt::Mismatch)
}

/// Has the backtracker find a route from here.
#[cold]
fn backtrack<P: Compiled, S: Source>(machine: &mut Machine<'_, P>, inquiry: &Inquiry<'_, S>) {
    let Machine { program, now, room, .. } = machine;
    let (base, _, Some(caches)) = room.split(now.depth) else { return };
    let stack = Frames { item: Some(now.item), base };
    let dead_end =
        caches.backtrack(*program, stack, inquiry.question, inquiry.source, inquiry.wants_expected);
    if let Some((known, found)) = now.dead_end.get_mut().zip(dead_end)
        && known.at(found.offset).is_none()
    {
        *known = found;
    }
    if let Some(ledger) = now.ledger.get_mut() {
        ledger.route_used = 0;
    }
    machine.forget_scout();
}
