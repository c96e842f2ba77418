//! Answers a question with a probe: reads tokens until one choice is left.

use super::assertion::Judge;
use super::context::{DeadEnd, expected_by, keep_allowed};
use super::ledger::Budget;
use super::machine::{Machine, Registers};
use super::predicate::Ask;
use super::probe::{Holds, Probe, Test};
use super::question::{Answer, Halt, NO_ROOM, Next, Question, Style, ran_out};
use super::shortcuts::brackets::pass_brackets;
use super::shortcuts::caches::Recorder;
use super::stack::{Slot, SlotOf};
use crate::lexer::source::{Ignore, Source};
use crate::tables::cell::{Bits, HAS_ROOM};
use crate::tables::code::{Item, Symbol};
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::switch::Optional;
use crate::tables::token::{Cause, END, Kind, Lexed};

/// Where memory is cheap, a probe has at least this many slots, however full the stack is. So the
/// shortcuts, which need none, accept no more than it does.
pub const SPARE_SLOTS: usize = 8192;

#[derive(Clone, Copy)]
pub enum Outcome {
    Answer(Answer),
    /// No choice can match the token at `offset`. The `leader` is the first that got there.
    DeadEnd {
        offset: usize,
        leader: Option<usize>,
    },
    /// Skipping brackets has left it open.
    Unsure,
    /// The backtracker is to take over.
    Overdue,
}

impl Outcome {
    /// The choice that the machine takes.
    pub fn choice(self) -> Option<usize> {
        match self {
            Self::Answer(answer) => Some(answer.choice),
            Self::DeadEnd { leader, .. } => leader,
            Self::Unsure | Self::Overdue => None,
        }
    }
}

/// An outcome, and what it took.
#[derive(Clone, Copy)]
pub struct Finding {
    pub outcome: Outcome,
    pub tokens: usize,
    pub steps: usize,
}

/// What a decision is about.
pub struct Inquiry<'a, S> {
    pub question: Question,
    /// It stands at the token at `offset`.
    pub source: &'a S,
    pub offset: usize,
    pub predicates: Option<&'a dyn Ask>,
    /// An error ahead will be reported with all that was expected there.
    pub wants_expected: bool,
}

/// Looks the answer up in the memo, or else finds it with a probe.
#[inline]
pub fn look_ahead<P: Program, S: Source>(
    machine: &mut Machine<'_, P>,
    inquiry: &Inquiry<'_, S>,
    style: Style,
) -> Result<Finding, Halt> {
    let Machine { program, now, room, is_partial, .. } = machine;
    let (frames, scratch, mut caches) = room.split(now.depth);
    let key = (program.canonical(now.item), inquiry.question, style);
    if let Some(caches) = caches.as_deref_mut()
        && let Some((answer, tokens)) = caches.recall(*program, key, frames, inquiry.source)
    {
        return Ok(Finding {
            outcome: answer.map_or(Outcome::Unsure, Outcome::Answer),
            tokens,
            steps: 0,
        });
    }
    let has_little_room = HAS_ROOM && scratch.len() < SPARE_SLOTS;
    let mut probe_in = |scratch: &mut [SlotOf<P>]| {
        let reader = Reader {
            slots: scratch.len(),
            probe: Probe::new(*program, frames, scratch),
            item: now.item,
            is_partial: *is_partial,
            inquiry,
            style,
            tokens: inquiry.source.fork(),
            read: 0,
            steps: 0,
            has_skipped: false,
            budget: now.ledger.get().map_or(Budget::FULL, |ledger| ledger.budget),
            recorder: Recorder::new(*program, caches.as_deref_mut(), key),
        };
        reader.run(now)
    };
    match probe_in(scratch) {
        Err(NO_ROOM) if has_little_room => in_spare_slots::<P, _>(probe_in),
        finding => finding,
    }
}

#[cold]
#[inline(never)]
pub fn in_spare_slots<P: Program, T>(work: impl FnOnce(&mut [SlotOf<P>]) -> T) -> T {
    work(&mut [Slot::EMPTY; SPARE_SLOTS])
}

/// A probe, and the tokens that it reads.
struct Reader<'a, P: Program, S: Source> {
    probe: Probe<'a, P>,
    slots: usize,
    item: Item,
    is_partial: bool,
    inquiry: &'a Inquiry<'a, S>,
    style: Style,
    tokens: S::Fork,
    /// How many tokens some choice has matched.
    read: usize,
    steps: usize,
    has_skipped: bool,
    budget: Budget,
    recorder: Recorder<'a>,
}

impl<P: Program, S: Source> Reader<'_, P, S> {
    fn run(mut self, now: &mut Registers<P>) -> Result<Finding, Halt> {
        let outcome = self.read_on();
        // A stream that has to wait reads the same tokens again, and must pay only once.
        if let Some(ledger) =
            now.ledger.get_mut().filter(|_| !matches!(outcome, Err(Halt::Starved)))
        {
            ledger.budget = self.budget;
        }
        if let Ok(Outcome::DeadEnd { offset, leader: Some(_) }) = outcome
            && self.inquiry.wants_expected
            && !self.has_skipped
            && let Some(known) = now.dead_end.get_mut().filter(|known| known.at(offset).is_none())
        {
            *known = DeadEnd { offset, expected: P::Bits::NONE };
            expected_by(&mut self.probe, usize::MAX, known.expected.as_mut());
            if self.probe.base.program.features().assertions {
                keep_allowed(&mut self.probe, self.tokens.spacing(), known.expected.as_mut());
            }
        }
        Ok(Finding { outcome: outcome?, tokens: self.read, steps: self.steps })
    }

    fn read_on(&mut self) -> Result<Outcome, Halt> {
        let mut leader = None;
        loop {
            self.tokens.expect(|bits| expected_by(&mut self.probe, usize::MAX, bits));
            let Some(token) = self.tokens.peek(&mut Ignore) else {
                return match leader.filter(|_| S::IS_EXCERPT) {
                    Some(choice) => Ok(Outcome::Answer(Answer { choice, horizon: None })),
                    None => Err(ran_out(&self.tokens)),
                };
            };
            let is_alive = self.advance(token)?;
            self.pay(token)?;
            let Some((choice, is_alone)) = self.probe.leader().filter(|_| is_alive) else {
                return Ok(Outcome::DeadEnd { offset: token.start, leader });
            };
            leader = Some(choice);
            self.read += 1;
            let next = self.next_step(token.kind, choice, is_alone);
            self.recorder.record(token.kind, self.read, &self.probe.base, next);
            match next {
                Next::Answer(choice) => {
                    let horizon = self.has_skipped.then_some(token.start);
                    return Ok(Outcome::Answer(Answer { choice, horizon }));
                }
                Next::Unsure => return Ok(Outcome::Unsure),
                _ if self.recorder.is_overdue() => return Ok(Outcome::Overdue),
                Next::Token => self.tokens.bump(),
                Next::Brackets if self.skip_brackets(token)? => {}
                Next::Brackets => {
                    return Ok(Outcome::DeadEnd { offset: token.start, leader: None });
                }
            }
        }
    }

    /// Moves the probe over `token`. Returns whether some choice has matched it.
    fn advance(&mut self, token: Lexed) -> Result<bool, Halt> {
        let Self { probe, tokens, inquiry, .. } = self;
        let program = probe.base.program;
        let mut judge = program.features().has_guards().then(|| Judge::new(self.budget));
        let mut holds = |test: Test<'_, P>| match &mut judge {
            Some(judge) if program.features().has_guards() => {
                judge.holds(program, test, tokens, inquiry.predicates)
            }
            _ => true,
        };
        let is_alive = match self.read {
            0 => start(probe, self.item, inquiry.question, &mut holds),
            _ => probe.advance(token.kind, &mut holds),
        };
        if let Some(judge) = judge.filter(|own| program.features().has_guards() && own.was_asked) {
            self.recorder.stop();
            self.budget = judge.budget;
            judge.halt.map_or(Ok(()), Err)?;
        }
        // A scout cannot know what lies beneath its part of the stack.
        if self.is_partial && self.probe.base.has_run_out() {
            return Err(Halt::Mismatch);
        }
        is_alive.ok_or(NO_ROOM)
    }

    fn pay(&mut self, token: Lexed) -> Result<(), Halt> {
        let steps = core::mem::take(&mut self.probe.work);
        self.steps = self.steps.saturating_add(steps);
        if !self.probe.base.program.plan().is_unbounded() {
            return Ok(());
        }
        self.recorder.note_work(self.read, steps);
        if self.budget.spend(steps, token.end, self.slots) {
            Ok(())
        } else {
            Err(Halt::Limit(Cause::Work))
        }
    }

    /// What to do after `token`, with which `choice` is the first that is alive.
    fn next_step(&self, token: Kind, choice: usize, is_alone: bool) -> Next {
        let program = self.probe.base.program;
        let window = match self.inquiry.question {
            Question::Alternative(callee, first) => program.window(callee, first),
            Question::Reading(_) => None,
        };
        let is_last = token == END || Some(self.read) == window;
        // Skipping keeps choices alive that would fail inside. So order must not decide after it.
        if self.has_skipped && (self.probe.has_preferred || is_last && !is_alone) {
            Next::Unsure
        } else if is_last || is_alone {
            Next::Answer(choice)
        } else if self.style == Style::SkipsBrackets
            && program.closer_of(token).is_some()
            && self.probe.can_skip_brackets(token)
        {
            Next::Brackets
        } else {
            Next::Token
        }
    }

    /// Goes past the bracket that closes `opener`. Returns whether there is one.
    fn skip_brackets(&mut self, opener: Lexed) -> Result<bool, Halt> {
        let program = self.probe.base.program;
        self.tokens.bump();
        self.has_skipped = true;
        self.probe.has_preferred = false;
        let Some(passed) = pass_brackets(program, &mut self.tokens, opener.kind, 1) else {
            let end = self.tokens.peek(&mut Ignore).ok_or_else(|| ran_out(&self.tokens))?;
            self.budget.waste(opener.start, end.start);
            return Ok(false);
        };
        self.recorder.note_work(self.read + passed, passed);
        self.probe.skip_brackets(opener.kind).ok_or(NO_ROOM)?;
        Ok(true)
    }
}

/// Starts each choice of `question` from the machine's `item`, and moves it over the first token.
fn start<P: Program>(
    probe: &mut Probe<'_, P>,
    item: Item,
    question: Question,
    holds: Holds<'_, P>,
) -> Option<bool> {
    let program = probe.base.program;
    match question {
        Question::Alternative(callee, token) => {
            let is_tail = matches!(program.symbol(item), Symbol::Call { is_tail: true, .. });
            let back = (!is_tail).then(|| item.next());
            let is_refused = probe.passes_guard(callee, token, holds) == Some(false);
            for (choice, alternative) in program.candidates(callee, token).filter(|_| !is_refused) {
                probe.seed(choice, alternative, back)?;
            }
            probe.read(token, holds)?;
        }
        Question::Reading(readings) => {
            for (choice, token) in
                readings.into_iter().enumerate().filter(|_| program.features().soft_keywords)
            {
                probe.keep_matched();
                probe.seed(choice, item, None)?;
                probe.read(token, holds)?;
            }
        }
    }
    Some(probe.finish())
}
