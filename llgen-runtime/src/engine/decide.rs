//! Decisions that one token does not settle.

use super::context::Context;
use super::fault::Fault;
use super::probe::Probe;
use super::sink::Sink;
use super::stack::SlotOf;
use crate::lexer::source::{Ignore, Source};
use crate::tables::program::Program;
use crate::tables::switch::Empty;
use crate::tables::token::{END, ErrorKind};

/// Backtracking may move this many slots of threads for each byte of input, and `GRACE` more.
const ALLOWANCE: u32 = 1 << 10;
const GRACE: u32 = 1 << 22;

/// Why a token was not matched.
pub enum Halt {
    Mismatch,
    /// The decision needs tokens that a stream does not have yet.
    Starved,
    Limit(ErrorKind),
}

/// What looking ahead has to remember.
#[derive(Clone, Copy, Debug)]
pub struct Lookahead {
    /// The offset of an error that has been reported but not yet reached.
    pub reported: Option<usize>,
    /// The work that backtracking has done, less the allowance earned since.
    debt: u32,
    /// The furthest offset that backtracking has seen.
    furthest: usize,
}

impl Empty for Lookahead {
    const EMPTY: Self = Self { reported: None, debt: 0, furthest: 0 };
}

impl Lookahead {
    /// Pays for moving `slots` over a token that ends at `offset`; `None` if that is too much.
    fn spend(&mut self, slots: usize, offset: usize) -> Option<()> {
        let gained = offset.wrapping_sub(self.furthest);
        if gained as isize > 0 {
            let earned = (gained as u32).saturating_mul(ALLOWANCE);
            (self.furthest, self.debt) = (offset, self.debt.saturating_sub(earned));
        }
        self.debt = self.debt.saturating_add(slots as u32);
        (self.debt <= GRACE).then_some(())
    }
}

/// The machine at a decision, with the free part of its stack as scratch.
pub struct Decider<'a, P: Program> {
    pub program: P,
    pub item: usize,
    pub base: &'a [SlotOf<P>],
    pub scratch: &'a mut [SlotOf<P>],
    pub state: &'a mut Lookahead,
    pub failed: &'a mut bool,
}

impl<P: Program> Decider<'_, P> {
    /// Decides whether a soft keyword is itself or the token that it may stand for.
    pub fn reading<K: Sink>(
        &mut self,
        token: usize,
        source: &impl Source,
        sink: &mut K,
    ) -> Result<usize, Halt> {
        let tables = self.program.tables();
        let Some(other) = tables.other_reading(token) else { return Ok(token) };
        let (item, window) = (self.item, tables.lookahead.into());
        let tag = self.read_ahead(window, source, sink, &|probe| {
            probe.seed(0, item, None, Some(token))?;
            probe.seed(1, item, None, Some(other))
        })?;
        Ok(if tag == 0 { token } else { other })
    }

    /// Decides among the alternatives of `rule` that `token` leaves open.
    pub fn alternative<K: Sink>(
        &mut self,
        rule: usize,
        token: usize,
        window: usize,
        source: &impl Source,
        sink: &mut K,
    ) -> Result<usize, Halt> {
        let program = self.program;
        let candidates = || program.tables().candidates(rule, token);
        let back = Some(self.item + 1);
        let tag = self.read_ahead(window, source, sink, &|probe| {
            candidates()
                .enumerate()
                .try_for_each(|(tag, item)| probe.seed(tag, item, back, Some(token)))
        })?;
        candidates().nth(tag).ok_or(Halt::Mismatch)
    }

    /// Reads ahead until one tag is left, or for `window` tokens; then the lowest tag wins.
    fn read_ahead<K: Sink, S: Source>(
        &mut self,
        window: usize,
        source: &S,
        sink: &mut K,
        seed: &dyn Fn(&mut Probe<'_, P>) -> Option<()>,
    ) -> Result<usize, Halt> {
        const FULL: Halt = Halt::Limit(ErrorKind::TooDeep);
        let state = &mut *self.state;
        let mut probe = Probe::new(self.program, self.base, self.scratch);
        seed(&mut probe).ok_or(FULL)?;
        // A stream that has to wait reads the same tokens again, and must pay only once.
        let (mut ahead, mut winner, mut read, mut account) = (source.clone(), None, 0, *state);
        while read < window {
            let Some(token) = ahead.peek(&mut Ignore) else {
                if S::IS_EXCERPT {
                    break;
                }
                return Err(if ahead.can_wait() {
                    Halt::Starved
                } else {
                    Halt::Limit(ErrorKind::TooLong)
                });
            };
            if window == usize::MAX && account.spend(probe.top, token.end).is_none() {
                (state.debt, state.furthest) = (GRACE / 2, account.furthest);
                return Err(Halt::Limit(ErrorKind::TooAmbiguous));
            }
            probe.advance(token.kind).ok_or(FULL)?;
            let tags = || probe.threads().map(|(tag, _)| tag);
            let Some(lowest) = tags().min() else {
                // The error is reported from here, where all that could have come is known.
                if winner.is_some() && state.reported != Some(token.start) {
                    let mut again = source.clone();
                    seed(&mut probe).ok_or(FULL)?;
                    for _ in 0..read {
                        let token = again.peek(&mut Ignore).ok_or(Halt::Mismatch)?;
                        probe.advance(token.kind).ok_or(FULL)?;
                        again.bump();
                    }
                    let fault =
                        Fault { kind: token.error(), token, text: ahead.text(), edit: None };
                    sink.fault(fault, &Context::ahead(&probe));
                    (state.reported, *self.failed) = (Some(token.start), true);
                }
                break;
            };
            (winner, read) = (Some(lowest), read + 1);
            if token.kind == END || tags().all(|tag| tag == lowest) {
                break;
            }
            ahead.bump();
        }
        (state.debt, state.furthest) = (account.debt, account.furthest);
        winner.ok_or(Halt::Mismatch)
    }
}
