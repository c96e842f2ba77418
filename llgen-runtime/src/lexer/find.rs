//! Takes an attempt from stage to stage, until it has found a token.

use super::attempt::Stage;
use super::behind::Fallback;
use super::broken::likely_rest;
use super::source::Skips;
use super::text::{Expected, Lexer, LexerState};
use super::window::Window;
use crate::tables::cell::{Cell, has_bit};
use crate::tables::dfa::State;
use crate::tables::lexicon::{Detail, Ending};
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::switch::Optional;
use crate::tables::token::{END, Kind, LINE_END, Lexed, TOO_DEEP, TOO_LONG, UNCLOSED, UNKNOWN};
use core::borrow::BorrowMut;

#[inline(always)]
pub(super) fn detail<P: Program>(program: &P, token: Kind) -> Option<&Detail<'_>> {
    if program.features().details { program.lexicon().detail(token) } else { None }
}

/// What rules see `token` as.
#[inline(always)]
pub(super) fn seen_as(program: impl Program, token: Kind) -> Kind {
    detail(&program, token).map_or(token, |detail| detail.kind)
}

/// Methods that give an `Option` give `None` if a stream must wait. They then go on from there.
impl<P: Program, W: Window, S: BorrowMut<LexerState<P>>> Lexer<P, W, S> {
    /// The next token of the text, skipped or not, without passing it. A run of junk is one token.
    #[inline(always)]
    pub(super) fn find(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        // Otherwise each round of the loop sees a match through.
        let plan = self.program.plan();
        let may_be_midway = W::IS_STREAM || plan.is_filtered() || plan.is_narrowed();
        while self.attempt().stage != Stage::Found {
            if !may_be_midway || self.attempt().is_between_tokens() {
                self.begin(skips)?;
            }
            if matches!(self.attempt().stage, Stage::Matching | Stage::MatchingExpected) {
                self.match_longest()?;
                self.end_match()?;
            }
            if self.program.features().details && self.attempt().stage == Stage::Closing {
                self.close()?;
                self.verify();
            }
        }
        Some(self.found())
    }

    #[inline(always)]
    fn found(&self) -> Lexed {
        let attempt = self.attempt();
        let start = attempt.start;
        let token = if W::JOINS_JUNK && attempt.junk > 0 {
            Lexed { kind: UNKNOWN, start: start.wrapping_sub(attempt.junk), end: start }
        } else {
            let kind = seen_as(self.program, attempt.token);
            let is_too_long = self.lost() > 0 && kind < self.program.terminals();
            let end = attempt.end.wrapping_add(self.lost());
            Lexed { kind: if is_too_long { TOO_LONG } else { kind }, start, end }
        };
        token.moved_by(self.offset())
    }

    #[inline(always)]
    fn begin(&mut self, skips: &mut impl Skips) -> Option<()> {
        if self.may_lex_densely()
            && let Some(token) = self.next_dense_token(skips)
        {
            self.attempt_mut().settle(token.kind, token.end);
        } else if self.attempt().from() < self.window.bytes().len() {
            let stage =
                if self.tries_expected_first() { Stage::MatchingExpected } else { Stage::Matching };
            self.start_automaton(stage, self.state().start());
        } else {
            self.window.is_last().then_some(())?;
            self.meet_end();
        }
        Some(())
    }

    /// Whether only expected tokens compete at first. If none matches, all do, to name the error.
    #[inline(always)]
    fn tries_expected_first(&self) -> bool {
        let (program, start) = (self.program, self.state().start());
        if program.features().markers && start == program.lexicon().marker_start.into() {
            return false;
        }
        // The bit of `END` is on once the parser has said what it expects.
        program.plan().is_narrowed() && start != 0
            || self.expected().is_some_and(|bits| has_bit(bits, END))
    }

    #[inline(always)]
    pub(super) fn expected(&self) -> Option<&[u8]> {
        let Expected(bits) = self.state().expected.get()?;
        self.program.plan().is_filtered().then_some(bits)
    }

    /// The state for this `start`. If that is the mode's, it leads only to tokens that may stand here.
    #[inline(always)]
    pub(super) fn start_state(&self, start: usize) -> State {
        let program = self.program;
        let Some(behind) = self.behind() else { return State::start(start) };
        let is_line_start = program.features().line_start
            && behind.is_line_start(self.window.bytes(), self.offset(), self.attempt().from());
        if start != self.state().mode() {
            // With a context to heed, the parser picks a start only to look for a marker.
            return State::start(start + usize::from(is_line_start));
        }
        let mut start = behind.start_state(program, start);
        if is_line_start {
            start += usize::from(program.lexicon().line_start);
        }
        self.fallback_state().unwrap_or(State::start(start))
    }

    #[inline(always)]
    fn start_automaton(&mut self, stage: Stage, start: usize) {
        let start = self.start_state(start);
        if let Some(nesting) = self.state_mut().nesting.get_mut() {
            nesting.depth = 0;
        }
        self.attempt_mut().begin(stage, start);
    }

    #[inline(always)]
    fn meet_end(&mut self) {
        let unseen_modes = self.program.lexicon().unseen_modes;
        let kind = if self.attempt().kept() > 0 || self.program.features().more && self.lost() > 0 {
            UNCLOSED
        } else if self.program.features().modes && unseen_modes >> self.state().mode() & 1 != 0 {
            UNKNOWN
        } else {
            END
        };
        let end = self.attempt().from();
        self.attempt_mut().settle(kind, end);
    }

    /// The automaton is done.
    #[inline(always)]
    fn end_match(&mut self) -> Option<()> {
        if self.attempt().token == END {
            return self.fail();
        }
        let has_details = self.program.features().details;
        let attempt = self.attempt_mut();
        attempt.stage = if has_details { Stage::Closing } else { Stage::Found };
        if let Some(detailed) = attempt.detailed.get_mut() {
            detailed.open = 1;
            attempt.scanned = attempt.end;
        }
        if !has_details {
            self.verify();
        }
        Some(())
    }

    /// Nothing has matched.
    #[inline(always)]
    fn fail(&mut self) -> Option<()> {
        let from = self.attempt().from();
        // A missing quote then spoils one line, and not all that follow.
        let is_cut_off = self.state().mode() != 0
            && matches!(self.window.bytes().get(from), Some(b'\n' | b'\r'));
        let may_be_narrow = self.program.plan().is_narrowed() || self.expected().is_some();
        if self.lost() > 0 {
            let scanned = self.attempt().scanned;
            self.attempt_mut().settle(TOO_LONG, scanned);
        } else if may_be_narrow && self.attempt().stage == Stage::MatchingExpected {
            self.start_automaton(Stage::Matching, self.state().mode());
        } else if self.fallback_state().is_some() {
            self.set_fallback(Fallback::Failed);
            self.attempt_mut().stage = Stage::Fresh;
        } else if is_cut_off {
            self.attempt_mut().settle(LINE_END, from);
        } else {
            let end = self.end_of_junk()?;
            self.add_junk(end);
        }
        Some(())
    }

    /// Where the scan has failed inside a token, that is junk to its likely end. Otherwise one byte is.
    #[inline(always)]
    fn end_of_junk(&self) -> Option<usize> {
        let (program, attempt) = (self.program, self.attempt());
        let state = State(attempt.state.get());
        if W::JOINS_JUNK
            && program.features().breaks_off
            && program.lexicon().inside(state).is_some()
        {
            let rest = self.window.rest(attempt.scanned);
            Some(attempt.scanned + likely_rest(program, state, rest, self.window.is_last())?)
        } else {
            Some(attempt.from() + 1)
        }
    }

    /// All up to `end` is junk.
    #[inline(always)]
    fn add_junk(&mut self, end: usize) {
        if !W::JOINS_JUNK {
            return self.attempt_mut().settle(UNKNOWN, end);
        }
        let attempt = self.attempt_mut();
        attempt.junk = attempt.junk.saturating_add(end - attempt.start);
        self.move_to(end);
    }

    /// Makes junk of a token that has been found, if it cannot be one after all.
    #[inline(always)]
    fn verify(&mut self) {
        let (program, attempt) = (self.program, self.attempt());
        let detail = detail(&program, attempt.token);
        let is_counted = detail
            .is_some_and(|detail| matches!(detail.ending, Ending::Length { .. } | Ending::Scanner));
        let is_unchecked = W::IS_STREAM && seen_as(program, attempt.token) < program.terminals();
        let text = self.window.bytes().get(attempt.start..attempt.end).unwrap_or_default();
        if program.features().utf8
            && (is_counted || is_unchecked)
            && self.lost() == 0
            && !text.is_ascii()
            && str::from_utf8(text).is_err()
        {
            self.add_junk(attempt.end);
        } else if let Some((mut modes, detail)) = self.state().modes.get().copied().zip(detail)
            && modes.change(detail).is_none()
        {
            self.attempt_mut().token = TOO_DEEP;
        }
    }

    #[inline(always)]
    fn move_to(&mut self, end: usize) {
        let attempt = self.attempt_mut();
        if W::IS_STREAM {
            attempt.offset = attempt.offset.wrapping_add(core::mem::take(&mut attempt.lost));
        }
        attempt.stage = Stage::Fresh;
        attempt.start = end;
        attempt.keep(0);
    }

    /// Whether what was found is only the start of the next token.
    #[inline(always)]
    pub(super) fn is_more(&self) -> bool {
        self.program.features().more
            && detail(&self.program, self.attempt().token).is_some_and(|detail| detail.is_more)
    }

    #[inline(always)]
    pub(super) fn change_modes(&mut self, token: Kind) {
        let program = self.program;
        if let Some((modes, detail)) = self.state_mut().modes.get_mut().zip(detail(&program, token))
        {
            modes.change(detail);
        }
    }

    /// Passes what [`find`](Self::find) gave. Unless it `counts`, it changes no mode.
    #[inline(always)]
    pub(super) fn pass_found(&mut self, counts: bool) {
        if W::JOINS_JUNK && core::mem::take(&mut self.attempt_mut().junk) > 0 {
            return;
        }
        let token = self.attempt().token;
        if matches!(token, LINE_END | UNKNOWN) {
            self.state_mut().leave_modes();
        } else if counts {
            self.change_modes(token);
        }
        let (start, end) = (self.attempt().start, self.attempt().end);
        if self.is_more() {
            self.attempt_mut().stage = Stage::Fresh;
            self.attempt_mut().keep(end - start);
        } else {
            self.move_to(end);
        }
    }
}
