//! Recovery that edits the tokens.
//!
//! A mistake often shows a token or two after it was made, and events cannot be taken back. So
//! the machine stays a few tokens behind what is known to be valid. On whole input a scout runs
//! ahead at full speed to find the next error.

use super::anchor::synchronise;
use super::edited::{Candidate, Edited};
use super::replay::{BACK, PROOF, Replay, Starved};
use super::search::Search;
use super::strategy::{Foresight, Recovery, Strategy, Verdict};
use crate::engine::context::expected_by;
use crate::engine::decide::{Decider, Role};
use crate::engine::fault::{Edit, Fault, Snippet};
use crate::engine::lookahead::{SPARE_SLOTS, in_spare_slots};
use crate::engine::machine::{Care, Machine, Phase};
use crate::engine::probe::Probe;
use crate::engine::scout::{Mission, scout};
use crate::engine::shortcuts::compiled::Compiled;
use crate::engine::sink::Sink;
use crate::engine::stack::{REACH, Slot, SlotOf};
use crate::lexer::source::{Amendment, Ignore, Source};
use crate::tables::cell::HAS_ROOM;
use crate::tables::code::Item;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::span::Span;
use crate::tables::switch::Optional;
use crate::tables::token::{Cause, END, Lexed};

/// Slots for trying repairs, where decisions are bounded.
const SCRATCH: usize = 256;
/// How many tokens a skipped bracket may hold before its closer counts as lost.
const BRACKET_PATIENCE: u8 = 48;

/// Input that is all errors gets one search for this many bytes, after `FREE_SEARCHES`.
const BYTES_A_SEARCH: usize = 256;
const FREE_SEARCHES: usize = 100;

/// `recovery = "repair"`: looks for the smallest edit after which the input parses furthest.
#[derive(Clone, Copy, Debug)]
pub struct Repair {
    /// Each token before this offset is followed by enough valid ones.
    clear_until: usize,
    /// The offset of the last error for which a search was made.
    searched: Option<usize>,
    /// The offset of the last decision whose error ahead had no repair.
    given_up: Option<usize>,
    /// How many bytes of input the searches so far are ahead of.
    debt: usize,
    open_brackets: u8,
    patience: u8,
}

/// Lends `work` a probe above the top `REACH` of the first `depth` frames. Where memory is cheap
/// its room is the same on any stack, so that the repair is too.
fn with_probe<P: Program, T>(
    machine: &mut Machine<'_, P>,
    depth: usize,
    work: impl FnOnce(Probe<'_, P>) -> T,
) -> T {
    let program = machine.program;
    let (frames, free, _) = machine.room.split(machine.now.depth);
    let frames = frames.get(depth.saturating_sub(REACH)..depth).unwrap_or_default();
    let work = |scratch: &mut [SlotOf<P>]| work(Probe::new(program, frames, scratch));
    if !program.plan().is_unbounded() || !HAS_ROOM && free.len() <= SCRATCH {
        work(&mut [Slot::EMPTY; SCRATCH])
    } else if !HAS_ROOM {
        work(free)
    } else if let Some(scratch) = free.get_mut(..SPARE_SLOTS) {
        work(scratch)
    } else {
        in_spare_slots::<P, _>(work)
    }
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
fn apply<P: Compiled, S: Source>(
    machine: &mut Machine<'_, P>,
    mut edited: Edited<S, &mut S>,
    sink: &mut impl Sink,
) {
    loop {
        machine.tell_expectation(&mut edited);
        if edited.remove(sink, Sink::dropped).is_none() || !edited.is_in_edit() {
            return;
        }
        let Some(token) = edited.peek(sink) else { return };
        machine.note_spacing(&edited);
        let decider =
            Decider { source: &edited, offset: token.start, role: Role::Parse, resumes: false };
        let Ok(kind) = machine.reach(token, Care::Exact, &decider, sink) else {
            // The search does not count the parts of a `&&`, so here is a further error.
            if machine.program.features().any_order {
                machine.report(Cause::Unexpected, token, edited.text(), sink);
            }
            machine.now.phase = Phase::Quiet;
            return;
        };
        match edited.inserted() {
            Some(_) => sink.missing_token(kind),
            None => {
                machine.check_value(Lexed { kind, ..token }, &edited, sink);
                sink.token(Lexed { kind, ..token }, edited.text());
            }
        }
        machine.pass_terminal(sink);
        machine.settle(token.start, sink);
        edited.bump();
    }
}

/// Whether the sink `K` would hear nothing of input that a scout has got through.
#[inline(always)]
fn has_nothing_to_tell<K: Sink>(program: impl Program) -> bool {
    // A scout does not read values.
    HAS_ROOM && !K::MARKS && !K::ACTIONS && !program.features().values
}

/// An edit that has been found, and where it is.
struct Mend {
    candidate: Candidate,
    offset: usize,
    /// How many tokens have been seen, from the machine's on.
    seen: usize,
}

impl Repair {
    /// The best edit for the error at `offset`, unless there have been too many searches.
    fn search<P: Program, S: Source<Fork = S> + Clone>(
        &mut self,
        replay: &mut Replay<'_, P, S>,
        offset: usize,
    ) -> Result<Option<Candidate>, Starved> {
        let mut debt = self.debt.saturating_sub(offset.wrapping_sub(self.searched.unwrap_or(0)));
        let mut best = None;
        if debt < FREE_SEARCHES * BYTES_A_SEARCH {
            best = Search::best(replay)?;
            debt += BYTES_A_SEARCH;
        }
        self.searched = Some(offset);
        self.debt = debt;
        Ok(best)
    }

    /// Looks for an error in the few tokens after `passed`, and reports it if an edit mends it.
    fn find_mend<P: Program>(
        &mut self,
        machine: &mut Machine<'_, P>,
        passed: u8,
        source: &impl Source,
        sink: &mut impl Sink,
    ) -> Result<Option<Mend>, Starved> {
        let (item, dead_end) = (machine.now.item, machine.now.dead_end);
        with_probe(machine, machine.now.depth, |probe| {
            let mut replay = Replay::new(item, probe, source.fork(), passed);
            let error = replay.find_error()?.filter(|token| self.searched != Some(token.start));
            let Some(token) = error else { return Ok(None) };
            let Some(best) = self.search(&mut replay, token.start)? else { return Ok(None) };
            let edit = describe(replay.source_at(best.kept.into()), best);
            let (candidate, seen) = replay.for_machine(best);
            let at_error = replay.source_at(replay.error);
            let allowed = replay.allowed_at_error();
            let mut context = replay.context_of_error(source);
            context.foreseen = dead_end.get().and_then(|dead_end| dead_end.at(token.start));
            context.foreseen = context.foreseen.or(allowed.as_ref().map(AsRef::as_ref));
            sink.fault(
                Fault { cause: token.error(), token, text: at_error.text(), edit: Some(&edit) },
                &context,
            );
            Ok(Some(Mend { candidate, offset: edit.span.start, seen }))
        })
    }

    /// Parses through the best edit for an error in the few tokens after `passed`, if there is one.
    fn mend<P: Compiled, S: Source>(
        &mut self,
        machine: &mut Machine<'_, P>,
        passed: u8,
        source: &mut S,
        sink: &mut impl Sink,
    ) -> Foresight {
        match self.find_mend(machine, passed, source, sink) {
            Err(Starved) => Foresight::Starved,
            Ok(None) => Foresight::Clear,
            Ok(Some(Mend { candidate, offset, seen })) => {
                machine.fail();
                apply(machine, Edited::new(source, candidate, offset, seen), sink);
                Foresight::Moved
            }
        }
    }

    /// Whether the parse can go on at `token`; `None` if a stream must wait to tell.
    fn is_usable<P: Program>(
        machine: &mut Machine<'_, P>,
        token: Lexed,
        source: &impl Source,
    ) -> Option<bool> {
        match machine.anchor(token.kind, REACH) {
            Some((depth, item)) => {
                with_probe(machine, depth, |probe| leads_on(probe, item, source.fork()))
            }
            None => Some(false),
        }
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
    };
    const REPORTS_ALL_JUNK: bool = false;
    const LAGS: bool = true;

    #[inline(always)]
    fn role(&self, token: Lexed) -> Role {
        if self.given_up == Some(token.start) { Role::Parse } else { Role::BeforeRepair }
    }

    #[inline(always)]
    fn clear_until(&self) -> usize {
        self.clear_until
    }

    fn foresee<P: Compiled, S: Source, K: Sink>(
        &mut self,
        machine: &mut Machine<'_, P>,
        token: Lexed,
        source: &mut S,
        sink: &mut K,
    ) -> Foresight {
        self.open_brackets = 0;
        if S::IS_WHOLE && token.start >= self.clear_until {
            let predicates = sink.predicates().or(machine.predicates);
            let report = scout(
                machine,
                source.fork(),
                &Mission { until: usize::MAX, predicates, choice: None },
            );
            if report.offset == usize::MAX && has_nothing_to_tell::<K>(machine.program) {
                machine.now.phase = Phase::Done;
                return Foresight::Moved;
            }
            self.clear_until = if report.halt.is_some() { report.trail } else { usize::MAX };
            machine.trust(report.offset, report.halt);
        }
        if token.start < self.clear_until {
            Foresight::Clear
        } else {
            self.mend(machine, 0, source, sink)
        }
    }

    fn repair_ahead<P: Compiled>(
        &mut self,
        machine: &mut Machine<'_, P>,
        token: Lexed,
        distance: u8,
        source: &mut impl Source,
        sink: &mut impl Sink,
    ) -> Foresight {
        let foresight = self.mend(machine, distance.saturating_sub(BACK as u8), source, sink);
        if let Foresight::Clear = foresight {
            self.given_up = Some(token.start);
        }
        foresight
    }

    /// No edit helped: skips to a token from which the real stack can go on, passing over whole
    /// pairs of brackets.
    fn recover<P: Program>(
        &mut self,
        machine: &mut Machine<'_, P>,
        token: Lexed,
        source: &impl Source,
        sink: &mut impl Sink,
    ) -> Verdict {
        machine.drop_rejecting_frames(token, sink);
        let program = machine.program;
        if token.kind == END || program.is_sync(token.kind) {
            return synchronise(machine, token, sink);
        }
        if self.open_brackets == 0 || self.patience == 0 {
            let Some(is_usable) = Self::is_usable(machine, token, source) else {
                return Verdict::Starved;
            };
            if is_usable {
                machine.seek(token, sink);
                return Verdict::Resume;
            }
            self.open_brackets = 0;
            self.patience = BRACKET_PATIENCE;
        }
        self.patience -= 1;
        self.open_brackets += u8::from(program.closer_of(token.kind).is_some());
        self.open_brackets =
            self.open_brackets.saturating_sub(program.is_closer(token.kind).into());
        Verdict::Skip
    }
}

/// Whether the next few `tokens` parse from `item`; `None` if a stream must wait to tell.
fn leads_on<P: Program>(
    mut probe: Probe<'_, P>,
    item: Item,
    mut tokens: impl Source,
) -> Option<bool> {
    probe.seed(0, item, None);
    for _ in 0..PROOF {
        tokens.expect(|bits| expected_by(&mut probe, usize::MAX, bits));
        let Some(token) = tokens.peek(&mut Ignore) else {
            return (!tokens.can_wait()).then_some(true);
        };
        if probe.advance(token.kind, &mut |_| true) != Some(true) {
            return Some(false);
        }
        if token.kind == END || probe.base.program.is_sync(token.kind) {
            break;
        }
        tokens.bump();
    }
    Some(true)
}
