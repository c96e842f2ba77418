//! Tries the assertions that the tables leave open.
//!
//! For `&a` and `!a`, a second probe parses an `a` from the current token on, in the scratch that the
//! first is not using. It has no stack beneath it, and has found an `a` once it returns to that.

use super::context::expected_by;
use super::ledger::Budget;
use super::predicate::{Ask, Tokens};
use super::probe::{Probe, Test};
use super::question::{Halt, NO_ROOM, ran_out};
use super::stack::SlotOf;
use crate::lexer::source::{Ignore, Source};
use crate::tables::cell::HAS_ROOM;
use crate::tables::code::Nonterminal;
use crate::tables::compact::Guard;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::switch::Empty;
use crate::tables::token::Cause;

/// How many assertions may be under way inside each other. Each takes some of the call stack.
const MOST_NESTED: u8 = if HAS_ROOM { 32 } else { 4 };

/// Answers the tests of a probe.
#[derive(Clone, Copy)]
pub struct Judge {
    pub budget: Budget,
    /// Why some test has no answer. From then on, all are said to hold.
    pub halt: Option<Halt>,
    /// Some answer has depended on more than the current token's kind.
    pub was_asked: bool,
    nested: u8,
}

impl Empty for Judge {
    const EMPTY: Self = Self::new(Budget::FULL);
}

impl Judge {
    pub const fn new(budget: Budget) -> Self {
        Self { budget, halt: None, was_asked: false, nested: 0 }
    }

    /// Whether `test` holds at the current one of `tokens`.
    pub fn holds<P: Program, S: Source>(
        &mut self,
        program: P,
        test: Test<'_, P>,
        tokens: &S,
        predicates: Option<&dyn Ask>,
    ) -> bool {
        self.was_asked = true;
        let answer = match test.guard {
            _ if self.halt.is_some() => Ok(None),
            Guard::Inside => Ok(None),
            Guard::Predicate(predicate) => {
                let mut ahead = Tokens::new(tokens);
                let answer = predicates.map(|own| own.holds(predicate, &mut ahead));
                if ahead.ran_out { Self::run_dry(tokens).and(Ok(answer)) } else { Ok(answer) }
            }
            Guard::Spacing => {
                let outlook = program.outlook(test.callee, tokens.spacing());
                Ok(Some(program.contains(outlook.passes, test.token)))
            }
            Guard::Ahead { .. } if self.nested == MOST_NESTED => Err(Halt::Limit(Cause::Work)),
            Guard::Ahead { operand, is_negated } => {
                self.nested += 1;
                let found = self.finds(program, operand, tokens.fork(), test.scratch, predicates);
                self.nested -= 1;
                found.map(|found| found.map(|found| found != is_negated))
            }
        };
        self.halt = self.halt.or(answer.err());
        answer != Ok(Some(false))
    }

    /// What comes of needing a token that `tokens` do not have.
    fn run_dry<S: Source>(tokens: &S) -> Result<Option<bool>, Halt> {
        if S::IS_EXCERPT && !tokens.can_wait() { Ok(None) } else { Err(ran_out(tokens)) }
    }

    /// Whether `tokens` begin with an `operand`. `None` if junk comes before that is settled: the
    /// error is then left to show there, and a completion at the cursor gets all that may come.
    fn finds<P: Program>(
        &mut self,
        program: P,
        operand: Nonterminal,
        mut tokens: impl Source,
        scratch: &mut [SlotOf<P>],
        predicates: Option<&dyn Ask>,
    ) -> Result<Option<bool>, Halt> {
        let slots = scratch.len();
        let mut probe = Probe::for_assertion(program, scratch);
        for (_, alternative) in program.alternatives(operand) {
            probe.seed(0, alternative, None).ok_or(NO_ROOM)?;
        }
        while !probe.can_end() {
            tokens.expect(|bits| expected_by(&mut probe, usize::MAX, bits));
            let Some(token) = tokens.peek(&mut Ignore) else { return Self::run_dry(&tokens) };
            let is_alive = probe
                .advance(token.kind, &mut |test| self.holds(program, test, &tokens, predicates));
            self.halt.map_or(Ok(()), Err)?;
            if !self.budget.spend(core::mem::take(&mut probe.work), token.end, slots) {
                return Err(Halt::Limit(Cause::Work));
            }
            match is_alive.ok_or(NO_ROOM)? {
                _ if probe.hit_bottom => break,
                true => tokens.bump(),
                false => return Ok((!token.is_junk()).then_some(false)),
            }
        }
        Ok(Some(true))
    }
}
