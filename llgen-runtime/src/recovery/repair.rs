//! Recovery that edits the tokens.
//!
//! A mistake often shows a token or two after it was made, and events cannot be taken back. So
//! the machine stays a few tokens behind what is known to be valid. On whole input a *scout*, a
//! second machine that reports to no one, runs ahead at full speed to find the next error.

use super::anchor::synchronise;
use super::driver::{drive, never};
use super::edited::{Candidate, Edited};
use super::search::{BACK, Outlook, Search};
use super::stop::Trial;
use super::strategy::{Foresight, Recovery, Strategy, Verdict};
use crate::engine::compiled::Compiled;
use crate::engine::context::{Context, expected_by};
use crate::engine::fault::{Edit, Fault, Snippet};
use crate::engine::machine::{Machine, Manner, Phase, Registers};
use crate::engine::probe::Probe;
use crate::engine::sink::Sink;
use crate::engine::stack::{REACH, Slot, SlotOf};
use crate::lexer::source::{Amendment, Ignore, Source};
use crate::tables::program::{Program, feature};
use crate::tables::span::Span;
use crate::tables::switch::Optional;
use crate::tables::token::{END, Lexed};

/// Slots for a scout's stack, or for trying repairs, unless the machine has more to spare.
const SCRATCH: usize = 256;
/// How many tokens a skipped bracket may hold before its closer counts as lost.
const BRACKET_PATIENCE: u8 = 48;

/// Input that is all errors gets one search for this many bytes, after `FREE_SEARCHES`.
const BYTES_A_SEARCH: usize = 256;
const FREE_SEARCHES: usize = 100;

/// `recovery = "repair"`: looks for the smallest edit after which the input parses furthest.
#[derive(Clone, Copy, Debug)]
pub struct Repair {
    clear_until: usize,
    /// The offset of the last error for which a search was made.
    searched: Option<usize>,
    /// The offset of the last decision whose error ahead had no repair.
    given_up: Option<usize>,
    /// How many bytes of input the searches so far are ahead of.
    debt: usize,
    open_brackets: u8,
    patience: u8,
    junk_text: [u8; Snippet::LENGTH],
}

/// Remembers where the last few tokens began.
struct Trail([usize; BACK]);

impl Sink for Trail {
    const EXACT: bool = false;

    #[inline(always)]
    fn token(&mut self, token: Lexed, _: &[u8]) {
        let [_, a, b] = self.0;
        self.0 = [a, b, token.start];
    }
}

/// Lends `work` the top `REACH` of the first `depth` frames, and scratch.
fn with_scratch<P: Program, T>(
    machine: &mut Machine<'_, P>,
    depth: usize,
    work: impl FnOnce(&[SlotOf<P>], &mut [SlotOf<P>]) -> T,
) -> T {
    let (mut own, is_unbounded) = ([Slot::EMPTY; SCRATCH], machine.program.has(feature::UNBOUNDED));
    let (frames, free) = machine.split();
    let scratch = if is_unbounded && free.len() > SCRATCH { free } else { &mut own };
    work(frames.get(depth.saturating_sub(REACH)..depth).unwrap_or_default(), scratch)
}

/// The offset before which every token is followed by enough valid ones.
fn scout<P: Compiled>(machine: &mut Machine<'_, P>, source: &impl Source) -> usize {
    let (program, now, predicates) = (machine.program, machine.now, machine.predicates);
    with_scratch(machine, now.depth, |frames, stack| {
        stack.iter_mut().zip(frames).for_each(|(place, slot)| *place = *slot);
        let (mut scout, mut trail) = (
            Machine::new(program, Registers { depth: frames.len(), failed: false, ..now }, stack),
            Trail([0; BACK]),
        );
        scout.predicates = predicates;
        drive(&mut scout, &mut Trial, &mut source.clone(), &mut trail, never);
        // A scout with part of the stack takes the bottom of that part for the end of the grammar.
        if scout.now.failed || frames.len() < now.depth { trail.0[0] } else { usize::MAX }
    })
}

/// The edit in terms of the text. `source` stands at its first token.
fn describe(mut source: impl Source, candidate: Candidate) -> Edit {
    let start = source.peek(&mut Ignore).map_or(0, |token| token.start);
    let mut edit = Edit {
        span: Span { start, end: start },
        inserted: candidate.inserted,
        removed: Snippet::new(source.text()),
        removed_count: candidate.removed,
        is_spelling: candidate.is_spelling,
    };
    for _ in 0..candidate.removed {
        edit.span.end = source.peek(&mut Ignore).map_or(edit.span.end, |token| token.end);
        source.amend(Amendment::Remove);
    }
    edit
}

/// Parses up to the end of the edit.
fn apply<P: Program, S: Source>(
    machine: &mut Machine<'_, P>,
    edited: &mut Edited<S>,
    sink: &mut impl Sink,
) {
    loop {
        edited.expect(|bits| {
            Context::here(machine.program, machine.frames()).expected(usize::MAX, bits)
        });
        let goes_on = edited.remove(sink, Sink::dropped).is_some()
            && (edited.edit.kept > 0 || edited.edit.inserted[0] != END);
        let Some(token) = goes_on.then(|| edited.peek(sink)).flatten() else { return };
        let Ok(kind) = machine.step(
            token,
            edited,
            sink,
            Manner { goes_on: true, is_trial: false, resumes: false, repairs: false },
        ) else {
            machine.now.phase = Phase::Quiet;
            return;
        };
        match edited.edit.kept {
            0 => sink.missing_token(kind),
            _ => sink.token(Lexed { kind, ..token }, edited.text()),
        }
        machine.settle(token.start, sink);
        edited.bump();
    }
}

impl Repair {
    /// Looks for an error in the next few tokens, and reports it if an edit mends it. Gives the tokens
    /// after that edit.
    fn search<P: Program, S: Source>(
        &mut self,
        mut search: Search<'_, P, S>,
        reported: Option<usize>,
        sink: &mut impl Sink,
    ) -> Result<Edited<S>, Foresight> {
        let found = match search.outlook() {
            Outlook::Starved => return Err(Foresight::Starved),
            Outlook::Error(found) if self.searched != Some(found.start) => found,
            _ => return Err(Foresight::Clear),
        };
        let debt = self.debt.saturating_sub(found.start.wrapping_sub(self.searched.unwrap_or(0)));
        let may_search = debt < FREE_SEARCHES * BYTES_A_SEARCH;
        let best = if may_search { search.best().map_err(|_| Foresight::Starved)? } else { None };
        (self.searched, self.debt) =
            (Some(found.start), debt + usize::from(may_search) * BYTES_A_SEARCH);
        let candidate = best.ok_or(Foresight::Clear)?;
        let edit = describe(search.source_at(candidate.kept.into()), candidate);
        if reported != Some(found.start) {
            let (context, text) = search.context_of_error();
            sink.fault(
                Fault { cause: found.error(), token: found, text: text.bytes(), edit: Some(&edit) },
                &context,
            );
        }
        Ok(search.edited(candidate, edit.span.start))
    }

    /// Parses through the best edit for an error in the few tokens after `passed`, if there is one.
    fn mend<P: Program, S: Source>(
        &mut self,
        machine: &mut Machine<'_, P>,
        passed: u8,
        source: &mut S,
        sink: &mut impl Sink,
    ) -> Foresight {
        let (program, mut now) = (machine.program, machine.now);
        let reported = now.reported.get().and_then(|reported| reported.0);
        let found = with_scratch(machine, now.depth, |frames, scratch| {
            self.search(
                Search::new(now.item, Probe::new(program, frames, scratch), source, passed),
                reported,
                sink,
            )
        });
        found.map_or_else(
            |foresight| foresight,
            |mut edited| {
                machine.now.failed = true;
                apply(machine, &mut edited, sink);
                *source = edited.source;
                Foresight::Moved
            },
        )
    }
}

impl Recovery for Repair {}
impl Strategy for Repair {
    const NEW: Self = Self {
        clear_until: 0,
        searched: None,
        given_up: None,
        debt: 0,
        open_brackets: 0,
        patience: 0,
        junk_text: [0; Snippet::LENGTH],
    };
    const REPORTS_ALL_JUNK: bool = false;
    const LAGS: bool = true;

    #[inline(always)]
    fn clear_until(&self) -> usize {
        self.clear_until
    }

    fn junk_text(&mut self) -> &mut [u8] {
        &mut self.junk_text
    }

    fn foresee<P: Compiled, S: Source, K: Sink>(
        &mut self,
        machine: &mut Machine<'_, P>,
        token: Lexed,
        source: &mut S,
        sink: &mut K,
    ) -> Foresight {
        self.open_brackets = 0;
        if S::WHOLE && token.start >= self.clear_until {
            self.clear_until = scout(machine, source);
        }
        if token.start < self.clear_until {
            Foresight::Clear
        } else {
            self.mend(machine, 0, source, sink)
        }
    }

    fn may_repair(&self, token: Lexed) -> bool {
        self.given_up != Some(token.start)
    }

    fn repair_ahead<P: Program, S: Source>(
        &mut self,
        machine: &mut Machine<'_, P>,
        (token, distance): (Lexed, u8),
        source: &mut S,
        sink: &mut impl Sink,
    ) -> Foresight {
        let foresight = self.mend(machine, distance.saturating_sub(BACK as u8), source, sink);
        if let Foresight::Clear = foresight {
            self.given_up = Some(token.start);
        }
        foresight
    }

    /// No edit helped: skips to a token from which the real stack can go on.
    fn recover<P: Program>(
        &mut self,
        machine: &mut Machine<'_, P>,
        token: Lexed,
        source: &impl Source,
        sink: &mut impl Sink,
    ) -> Verdict {
        machine.drop_rejecting_frames(token, sink);
        let (program, kind) = (machine.program, usize::from(token.kind));
        let tables = program.tables();
        let must_stop = token.kind == END || tables.is_sync(kind);
        if must_stop || self.open_brackets == 0 || self.patience == 0 {
            let usable =
                match machine.anchor(token.kind, if must_stop { usize::MAX } else { REACH }) {
                    Some(_) if must_stop => Some(true),
                    Some(anchor) => leads_on(machine, anchor, source),
                    None if must_stop => return synchronise(machine, token, sink),
                    None => Some(false),
                };
            match usable {
                None => return Verdict::Starved,
                Some(false) => (self.open_brackets, self.patience) = (0, BRACKET_PATIENCE),
                Some(true) => {
                    machine.seek(token, sink);
                    return Verdict::Resume;
                }
            }
        }
        self.patience -= 1;
        self.open_brackets += u8::from(tables.closer_of(kind).is_some());
        self.open_brackets = self.open_brackets.saturating_sub(tables.is_closer(kind).into());
        Verdict::Skip
    }
}

/// Whether the next few tokens parse from `anchor`; `None` if a stream must wait to tell.
fn leads_on<P: Program>(
    machine: &mut Machine<'_, P>,
    (depth, item): (usize, usize),
    source: &impl Source,
) -> Option<bool> {
    let (program, mut ahead) = (machine.program, source.clone());
    with_scratch(machine, depth, |frames, scratch| {
        let mut probe = Probe::new(program, frames, scratch);
        probe.seed(0, item, None);
        for _ in 0..3 {
            ahead.expect(|bits| expected_by(&mut probe, bits));
            let Some(token) = ahead.peek(&mut Ignore) else {
                return (!ahead.can_wait()).then_some(true);
            };
            if probe.advance(token.kind, &mut |_| true).is_none() || !probe.is_alive() {
                return Some(false);
            }
            if token.kind == END || program.tables().is_sync(token.kind.into()) {
                break;
            }
            ahead.bump();
        }
        Some(true)
    })
}
