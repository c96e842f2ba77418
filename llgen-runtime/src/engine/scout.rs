//! A *scout* is a second machine that runs ahead, takes every guess, and reports to no one.
//!
//! It shows how far the input is valid. That confirms the guesses on the way, and tells repair where
//! to look. It works on the real stack, whose top frames are put back afterwards.

use super::lookahead::{Inquiry, Outcome, look_ahead};
use super::machine::{Care, Decide, Machine, Registers};
use super::predicate::Ask;
use super::question::{Halt, Question, Style};
use super::shortcuts::compiled::Compiled;
use super::shortcuts::fast_path;
use super::sink::Sink;
use super::stack::{REACH, Slot};
use super::suggest::suggest;
use crate::lexer::source::Source;
use crate::tables::code::Item;
use crate::tables::program::Program;
use crate::tables::switch::Optional;
use crate::tables::token::{END, Kind, Lexed};

/// How many tokens back a [`Report`] remembers.
pub const TRAIL: usize = 3;

pub struct Mission<'a> {
    /// It stops at the first token from this offset on.
    pub until: usize,
    pub predicates: Option<&'a dyn Ask>,
    /// It begins with this choice, in place of making the decision.
    pub choice: Option<Choice>,
}

/// How the current token is read, and which alternative is taken for it.
#[derive(Clone, Copy)]
pub struct Choice {
    pub token: Kind,
    pub alternative: Option<Item>,
}

pub struct Report {
    /// It has matched all tokens before this offset. After the end of input that is `usize::MAX`.
    pub offset: usize,
    /// The offset of the token that is [`TRAIL`] before the one at which it stopped, or 0.
    pub trail: usize,
    /// Why it could go no further.
    pub halt: Option<Halt>,
}

/// Remembers where the last few tokens began.
struct Trail([usize; TRAIL]);

impl Sink for Trail {
    const EXACT: bool = false;

    #[inline(always)]
    fn token(&mut self, token: Lexed, _: &[u8]) {
        let [_, second, third] = self.0;
        self.0 = [second, third, token.start];
    }
}

struct Guesser<'a, S> {
    source: &'a S,
    offset: usize,
    predicates: Option<&'a dyn Ask>,
    resumes: bool,
    /// At a dead end it goes on to the error itself, so that a race can tell how far it got.
    is_racing: bool,
}

impl<P: Program, S: Source> Decide<P, Trail> for Guesser<'_, S> {
    fn resumes(&self) -> bool {
        self.resumes
    }

    fn decide(
        &self,
        machine: &mut Machine<'_, P>,
        question: Question,
        _: &mut Trail,
    ) -> Result<usize, Halt> {
        let Self { source, offset, predicates, .. } = *self;
        let inquiry = Inquiry { question, source, offset, predicates, wants_expected: false };
        let mut outcome = suggest(machine, &inquiry, machine.can_afford_guesses())?.outcome;
        if let Outcome::Unsure = outcome {
            outcome = look_ahead(machine, &inquiry, Style::Exact)?.outcome;
        }
        match outcome {
            Outcome::Answer(answer) => Ok(answer.choice),
            Outcome::DeadEnd { leader: Some(leader), .. } if self.is_racing => Ok(leader),
            _ => Err(Halt::Mismatch),
        }
    }
}

/// Sends a scout from where `machine` is, over the tokens of `source`.
pub fn scout<P: Compiled>(
    machine: &mut Machine<'_, P>,
    mut source: impl Source,
    mission: &Mission<'_>,
) -> Report {
    let floor = machine.now.depth.saturating_sub(REACH);
    let now = Registers { depth: machine.now.depth - floor, ..machine.now };
    let mut scout = Machine::new(machine.program, now, machine.room.above(floor));
    scout.is_partial = floor > 0;
    let mut saved = [Slot::EMPTY; REACH];
    saved.iter_mut().zip(&*scout.room.stack).take(now.depth).for_each(|(copy, slot)| *copy = *slot);

    let mut trail = Trail([0; TRAIL]);
    let mut offset = 0;
    let halt = run(&mut scout, &mut source, mission, &mut trail, &mut offset).err();

    scout.room.stack.iter_mut().zip(&saved).take(now.depth).for_each(|(slot, copy)| *slot = *copy);
    let spent = scout.now.ledger.get().map(|ledger| ledger.budget);
    if let Some((ledger, spent)) = machine.now.ledger.get_mut().zip(spent) {
        ledger.budget = spent;
    }
    Report { offset, trail: trail.0[0], halt }
}

/// Keeps `offset` at the token that is to be matched next.
fn run<P: Compiled, S: Source>(
    scout: &mut Machine<'_, P>,
    source: &mut S,
    mission: &Mission<'_>,
    trail: &mut Trail,
    offset: &mut usize,
) -> Result<(), Halt> {
    let mut choice = mission.choice.filter(|_| scout.program.plan().is_unbounded());
    let is_racing = choice.is_some();
    loop {
        if choice.is_none() {
            fast_path::parse(scout, source, trail, mission.until);
        }
        let token = scout.peek(source, trail).ok_or(Halt::Starved)?;
        *offset = token.start;
        if token.start >= mission.until {
            return Ok(());
        }
        let resumes = choice.is_none() && fast_path::can_resume::<S>(scout.program, token);
        let predicates = mission.predicates;
        let guesser = Guesser { source, offset: token.start, predicates, resumes, is_racing };
        let reached = match choice.take() {
            _ if token.is_junk() => Err(Halt::Mismatch),
            None => scout.reach(token, Care::None, &guesser, trail).map(drop),
            Some(Choice { token: kind, alternative }) => {
                alternative.map_or(Ok(()), |alternative| scout.enter(alternative, trail))?;
                scout.reach_as(Lexed { kind, ..token }, Care::None, &guesser, trail)
            }
        };
        match reached {
            Err(Halt::Decided) => scout.settle(token.start, trail),
            Err(halt) => return Err(halt),
            // It takes the bottom of its part of the stack for the end of the grammar.
            Ok(()) if token.kind == END && scout.is_partial => return Err(Halt::Mismatch),
            Ok(()) if token.kind == END => {
                *offset = usize::MAX;
                return Ok(());
            }
            Ok(()) => {
                trail.token(token, &[]);
                scout.pass_terminal(trail);
                scout.settle(token.start, trail);
                source.bump();
            }
        }
    }
}
