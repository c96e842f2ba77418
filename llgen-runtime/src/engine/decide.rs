//! Decisions that one token does not settle.

use super::allowance::Account;
use super::automaton;
use super::context::{Context, expected_by};
use super::fault::Fault;
use super::memo::{self, Memo, Next, Path};
use super::predicate::{Ask, Tokens};
use super::probe::{Holds, Probe};
use super::sink::{Decision, Sink};
use super::stack::SlotOf;
use crate::lexer::source::{Ignore, Source};
use crate::tables::code::Symbol;
use crate::tables::program::{Program, feature};
use crate::tables::switch::{Empty, Maybe, Optional};
use crate::tables::token::{Cause, END};

/// Why a token was not matched.
// With a word for its tag it is not packed, which would take more code on a small target.
#[repr(usize)]
#[derive(PartialEq)]
pub enum Halt {
    Mismatch,
    /// The decision needs tokens that a stream does not have yet.
    Starved,
    /// A decision has been made, and the fast path can go on from it.
    Decided,
    /// Every way fails after so many tokens, and a repair is to come before the decision.
    FailsAhead(u8),
    Limit(Cause),
}

/// A repair reads the tokens up to an error again for each edit, so they may be only this many.
const MOST_REREAD: usize = 200;

const FULL: Halt = Halt::Limit(Cause::Scratch);

/// The offset of an error that looking ahead has reported, but that has not been reached yet.
#[derive(Clone, Copy)]
pub struct Reported(pub Option<usize>);

impl Empty for Reported {
    const EMPTY: Self = Self(None);
}

/// The machine at a decision, with scratch to look ahead in.
pub struct Decider<'a, P: Program> {
    pub program: P,
    pub item: usize,
    pub base: &'a [SlotOf<P>],
    pub scratch: &'a mut [SlotOf<P>],
    pub memo: Option<Memo<'a>>,
    pub predicates: Option<&'a dyn Ask>,
    pub reported: &'a mut Option<usize>,
    pub account: &'a mut Maybe<P::Unbounded, Account>,
    pub failed: &'a mut bool,
    /// An error ahead is left for a repair.
    pub repairs: bool,
}

/// How a probe reads.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// It can tell all about an error ahead.
    Exact,
    /// It takes twins for one.
    Trial,
    /// As `Trial`, and it does not look inside brackets. That keeps alive some ways that would fail
    /// there, so it is sure only if all ways but one fail elsewhere.
    Skimming,
}

/// One decision.
struct Question<'a, P: Program> {
    rule: Option<usize>,
    /// Tells it from others at the same item.
    first: usize,
    /// The most tokens that it may read.
    window: usize,
    start: Start<'a, P>,
}

/// Starts the ways of a decision, and moves them over its first token.
type Start<'a, P> = &'a dyn Fn(&mut Probe<'_, P>, Holds<'_>) -> Option<()>;

/// Why a stream has no further token.
fn ran_out(source: &impl Source) -> Halt {
    if source.can_wait() { Halt::Starved } else { Halt::Limit(Cause::Waiting) }
}

/// Does `work`, with the answers of the predicates at the current token of `source`.
fn asking<S: Source, K: Sink, T>(
    program: impl Program,
    state: Option<&dyn Ask>,
    source: &S,
    sink: &K,
    work: impl FnOnce(Holds<'_>) -> Option<T>,
) -> Result<T, Halt> {
    let mut is_starved = false;
    let outcome = work(&mut |predicate| {
        !program.has(feature::PREDICATES) || {
            let mut tokens = Tokens::new(source);
            let answer = sink
                .holds(predicate, &mut tokens)
                .or_else(|| Some(state?.holds(predicate, &mut tokens)));
            is_starved |= tokens.ran_out && !S::IS_EXCERPT;
            answer.unwrap_or(true)
        }
    });
    if is_starved { Err(ran_out(source)) } else { outcome.ok_or(FULL) }
}

impl<P: Program> Decider<'_, P> {
    /// Decides whether a soft keyword is itself or the other of its `readings`.
    pub fn reading<K: Sink>(
        &mut self,
        readings: [usize; 2],
        is_trial: bool,
        source: &impl Source,
        sink: &mut K,
    ) -> Result<usize, Halt> {
        let item = self.item;
        let start: Start<'_, P> = &|probe, holds| {
            readings.into_iter().enumerate().try_for_each(|(way, token)| {
                probe.keep_matched();
                probe.seed(way, item, None)?;
                probe.read(token, holds)
            })
        };
        let question = Question { rule: None, first: !readings[0], window: usize::MAX, start };
        let way = self.answer(&question, is_trial, source, sink)?;
        Ok(readings[way % 2])
    }

    /// Decides among the alternatives of `rule` that `token` leaves open. `is_trial`: the parse is
    /// done again if it fails, so its errors need not be exact.
    pub fn alternative<K: Sink>(
        &mut self,
        rule: usize,
        token: usize,
        is_trial: bool,
        source: &impl Source,
        sink: &mut K,
    ) -> Result<usize, Halt> {
        let program = self.program;
        let tables = program.tables();
        if program.has(feature::PREDICATES)
            && let Some(Some(predicate)) = tables.guard(rule)
        {
            let holds =
                asking(program, self.predicates, source, sink, |holds| Some(holds(predicate)))?;
            return tables.empty(rule).filter(|_| holds).ok_or(Halt::Mismatch);
        }
        if let Some((item, tokens)) = program
            .fast()
            .and_then(|fast| automaton::predict(fast, rule, token as u16, source, is_trial))
        {
            sink.decided(Decision { rule: Some(rule), item: self.item, tokens, steps: 0 });
            return Ok(item);
        }
        let window = tables.window(rule, token).unwrap_or(1);
        let back = matches!(tables.symbol(self.item), Symbol::Call { tail: false, .. })
            .then_some(self.item + 1);
        let start: Start<'_, P> = &|probe, holds| {
            tables
                .candidates(rule, token)
                .try_for_each(|(way, item)| probe.seed(way, item, back))?;
            probe.read(token, holds)
        };
        let way = self.answer(
            &Question { rule: Some(rule), first: token, window, start },
            is_trial,
            source,
            sink,
        )?;
        Ok(tables.alternative(rule, way))
    }

    /// The number of the way to take, by the cheapest style that is sure.
    fn answer<K: Sink>(
        &mut self,
        question: &Question<'_, P>,
        is_trial: bool,
        source: &impl Source,
        sink: &mut K,
    ) -> Result<usize, Halt> {
        let has_twins = self.program.fast().is_some_and(|fast| !fast.twins.is_empty());
        let mut style = match question.window {
            _ if !is_trial || !has_twins => Style::Exact,
            usize::MAX => Style::Skimming,
            _ => Style::Trial,
        };
        loop {
            match self.read_ahead(question, style, source, sink) {
                Ok(Next::Answer(way)) => return Ok(way),
                // Skimming keeps more ways alive, and so may need more room.
                Ok(_) | Err(FULL) if style == Style::Skimming => style = Style::Trial,
                outcome => return outcome.and(Err(Halt::Mismatch)),
            }
        }
    }

    /// Reads ahead until one way is left, or to the end of the window; then the first way wins. If
    /// all ways fail, the error is reported from there, where all that could have come is known.
    fn read_ahead<K: Sink, S: Source>(
        &mut self,
        &Question { rule, first, mut window, start }: &Question<'_, P>,
        style: Style,
        source: &S,
        sink: &mut K,
    ) -> Result<Next, Halt> {
        let (program, slots) = (self.program, self.scratch.len());
        let mut probe = Probe::new(program, self.base, self.scratch);
        probe.base.uses_twins = style != Style::Exact;
        let remembers = program.has(feature::UNBOUNDED)
            && !program.has(feature::PREDICATES | feature::CONTEXTUAL);
        let mut path = self
            .memo
            .as_ref()
            .filter(|_| remembers)
            .map(|_| Path::new(probe.base.twin(self.item), first, style as u32));
        if let Some((next, tokens)) = path
            .zip(self.memo.as_ref())
            .and_then(|(path, memo)| memo::recall(memo.edges, path, &probe.base, source))
        {
            sink.decided(Decision { rule, item: self.item, tokens, steps: 0 });
            return Ok(next);
        }
        // A stream that has to wait reads the same tokens again, and must pay only once.
        let (mut ahead, mut outcome, mut read, mut account) =
            (source.clone(), None, 0, *self.account);
        let (mut steps, mut is_rereading, mut has_skimmed) = (0, false, false);
        loop {
            ahead.expect(|bits| expected_by(&mut probe, bits));
            let Some(token) = ahead.peek(&mut Ignore) else {
                if S::IS_EXCERPT {
                    break;
                }
                return Err(ran_out(&ahead));
            };
            if is_rereading && read == window {
                let fault = Fault { cause: token.error(), token, text: ahead.text(), edit: None };
                sink.fault(fault, &Context::ahead(&mut probe));
                (*self.reported, *self.failed) = (Some(token.start), true);
                break;
            }
            asking(program, self.predicates, &ahead, sink, |holds| match read {
                0 => start(&mut probe, holds).map(|()| probe.finish()),
                _ => probe.advance(token.kind, holds),
            })?;
            if let Some(account) = account.get().filter(|_| program.has(feature::UNBOUNDED)) {
                let work = core::mem::take(&mut probe.work);
                steps = work.saturating_add(steps);
                if account.spend(work, token.end, slots).is_none() {
                    self.account.get().into_iter().for_each(|kept| *kept = account.halved());
                    return Err(Halt::Limit(Cause::Work));
                }
            }
            let Some(ways) = probe.threads().map(|thread| thread.link).reduce(|a, b| a.join(b))
            else {
                if style != Style::Exact {
                    return Err(Halt::Mismatch);
                }
                if outcome.is_none() || is_rereading || *self.reported == Some(token.start) {
                    break;
                }
                if self.repairs && read <= MOST_REREAD {
                    return Err(Halt::FailsAhead(read as u8));
                }
                probe.graph.clear();
                (ahead, window, read, is_rereading) = (source.clone(), read, 0, true);
                continue;
            };
            (outcome, read) = (Some(Next::Answer(ways.first_way())), read + 1);
            let is_last = token.kind == END || read == window;
            let closer = program.tables().closer_of(token.kind.into());
            let next = if has_skimmed && (probe.base.has_crossed || is_last && !ways.has_one_way())
            {
                Next::Unsure
            } else if !is_rereading && (is_last || ways.has_one_way()) {
                Next::Answer(ways.first_way())
            } else if style == Style::Skimming
                && closer.is_some()
                && probe.is_inside_brackets(token.kind)
            {
                Next::Brackets
            } else {
                Next::Token
            };
            path = path
                .zip(self.memo.as_mut())
                .filter(|_| !is_rereading && read <= memo::MOST_TOKENS)
                .and_then(|(path, memo)| {
                    let path = if read == 1 { path } else { path.with_token(token.kind) };
                    memo.record(path, &probe.base, next)
                });
            if let Next::Answer(_) | Next::Unsure = next {
                outcome = Some(next);
                break;
            }
            ahead.bump();
            if let Some(closer) = closer.filter(|_| next == Next::Brackets) {
                probe.work +=
                    ahead.pass_brackets([token.kind.into(), closer], 1).ok_or(Halt::Mismatch)?;
                (has_skimmed, probe.base.has_crossed) = (true, false);
                probe.pass_brackets(token.kind).ok_or(FULL)?;
            }
        }
        *self.account = account;
        sink.decided(Decision { rule, item: self.item, tokens: read, steps });
        outcome.ok_or(Halt::Mismatch)
    }
}
