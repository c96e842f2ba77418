//! Runs the automaton, to find the longest match that counts.

use super::attempt::Stage;
use super::failed_scans::{FailedScans, SHORT_SCAN};
use super::find::{detail, seen_as};
use super::text::{Lexer, LexerState};
use super::window::Window;
use crate::tables::cell::{Cell, HAS_ROOM, at, has_bit};
use crate::tables::dfa::State;
use crate::tables::lexicon::{Detail, Ending, Match, Part};
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::switch::{Empty, Optional};
use crate::tables::token::{END, Kind, Scan, TOO_DEEP, ends_wide};
use core::borrow::BorrowMut;

/// Methods that give an `Option` give `None` if a stream must wait.
impl<P: Program, W: Window, S: BorrowMut<LexerState<P>>> Lexer<P, W, S> {
    /// Goes on until no match can be longer.
    #[inline(always)]
    pub(super) fn match_longest(&mut self) -> Option<()> {
        let (program, window) = (self.program, self.window);
        let dfa = &program.tables().lexer;
        let mut failed = None;
        if let Some(earlier) = self.failed_scans_at(self.attempt().from()) {
            failed.insert(FailedScans::EMPTY).add_all(earlier);
        }
        // The end of the last match that was passed over, and that another scan might take.
        let mut passed_over = 0;
        // Narrowed lexing is for tokens that overlap, which are mostly long text.
        let has_long_runs = program.plan().is_narrowed() && !program.features().conditions;
        if has_long_runs && failed.is_none() && !self.attempt_mut().run(program, window.bytes()) {
            self.remember_if_failed(passed_over);
            return Some(());
        }
        loop {
            let state = State(self.attempt().state.get());
            let mut scanned = self.attempt().scanned;
            if self.filter().is_some_and(|expected| !self.leads_to(state, expected)) {
                passed_over = scanned;
                break;
            }
            let in_window = window.bytes().get(scanned).copied();
            let Some(byte) = in_window.or(window.following()) else {
                (window.is_last() || self.is_over(state)).then_some(())?;
                break;
            };
            let Some(edge) = dfa.edge(state, byte).filter(|edge| edge.target != State::DEAD) else {
                break;
            };
            // The token goes on with a byte that a stream has yet to make room for.
            in_window?;
            scanned += 1;
            // A state that loops has no model, so all the bytes of its edge do the same.
            if HAS_ROOM
                && edge.target == state
                && failed.is_none()
                && !program.features().conditions
            {
                while window.bytes().get(scanned).is_some_and(|&byte| edge.has(byte)) {
                    scanned += 1;
                }
            }
            let (target, token) = self.arrive(edge.target, scanned)?;
            if self.filter().is_some() && program.lexicon().matches(target).next().is_some() {
                passed_over = scanned;
            }
            let attempt = self.attempt_mut();
            attempt.state = Cell::new(target.0);
            attempt.scanned = scanned;
            if token != END {
                attempt.token = token;
                attempt.end = scanned;
            }
            if self.remembers()
                && let Some(failed) = &mut failed
            {
                failed.advance(dfa, byte);
                if failed.contains(target) {
                    break;
                }
            }
            if program.features().conditions && token == TOO_DEEP {
                break;
            }
        }
        self.remember_if_failed(passed_over);
        Some(())
    }

    /// Takes the automaton to `state` at `end`. Gives the state that it is then in, and the best token
    /// that ends there.
    #[inline(always)]
    fn arrive(&mut self, state: State, end: usize) -> Option<(State, Kind)> {
        let program = self.program;
        let Some(nesting) = self.state_mut().nesting.get_mut().filter(|_| program.features().nests)
        else {
            return Some((state, self.accepted(state, end)?));
        };
        let Some((state, depth)) = nesting.follow(program.lexicon(), state) else {
            return Some((state, TOO_DEEP));
        };
        let token = self.accepted(state, end)?;
        self.state_mut().nesting.get_mut()?.depth = depth;
        Some((state, token))
    }

    /// The tokens that compete, unless all do.
    #[inline(always)]
    fn filter(&self) -> Option<&[u8]> {
        self.expected().filter(|_| self.attempt().stage == Stage::MatchingExpected)
    }

    /// Whether more bytes can lead from `state` to one of the `expected` tokens.
    fn leads_to(&self, state: State, expected: &[u8]) -> bool {
        let lexicon = self.program.lexicon();
        let onward = lexicon.set(at(lexicon.onward, state.0), self.program.terminals());
        onward.iter().zip(expected).any(|(a, b)| a & b != 0)
    }

    /// Whether a scan in `state` is over, though a stream has more to come.
    #[inline(always)]
    fn is_over(&self, state: State) -> bool {
        let dfa = &self.program.tables().lexer;

        dfa.is_last(state)
            || self.program.features().wide_end
                && dfa.only_continues(state)
                && ends_wide(self.window.rest(self.attempt().from()))
    }

    /// The best token that ends in `state` at `end`, or `END`.
    #[inline(always)]
    fn accepted(&self, state: State, end: usize) -> Option<Kind> {
        if !self.program.features().conditions {
            return Some(self.program.tables().lexer.accepts(state));
        }
        let is_at_edge = end == self.window.bytes().len() && self.window.following().is_none();
        for found in self.program.lexicon().matches(state) {
            let token = match found {
                Match::TooDeep => return Some(TOO_DEEP),
                Match::Here(token) => token,
                Match::AtEnd(_) if !is_at_edge => continue,
                Match::AtEnd(token) => self.window.is_last().then_some(token)?,
            };
            if self.counts(token, end)? {
                return Some(token);
            }
        }
        Some(END)
    }

    /// Whether the match of `token` up to `end` counts.
    fn counts(&self, token: Kind, end: usize) -> Option<bool> {
        let kind = seen_as(self.program, token);
        if kind < self.program.terminals()
            && self.filter().is_some_and(|expected| !has_bit(expected, kind))
        {
            return Some(false);
        }
        let Some(detail) = detail(&self.program, token) else { return Some(true) };
        if detail.not_before != Part::NONE && self.is_followed_by(detail.not_before, end)? {
            return Some(false);
        }
        let lexicon = self.program.lexicon();
        let before = Part(at(lexicon.before, token.into()) as u16);
        if self.program.features().before
            && before != Part::NONE
            && !lexicon.follows(before, self.window.rest(end), self.window.is_last())?
        {
            return Some(false);
        }
        self.scanner_allows(token, detail)
    }

    fn is_followed_by(&self, part: Part, end: usize) -> Option<bool> {
        let (lexicon, rest) = (self.program.lexicon(), self.window.rest(end));
        if lexicon.ends(part, rest).next().is_some() {
            return Some(true);
        }
        (self.window.is_last() || !lexicon.may_go_on(part, rest)).then_some(false)
    }

    fn scanner_allows(&self, token: Kind, detail: &Detail<'_>) -> Option<bool> {
        let is_scanned =
            self.program.features().scanner && matches!(detail.ending, Ending::Scanner);
        let Some(scan) = self.program.lexicon().scanner.filter(|_| is_scanned) else {
            return Some(true);
        };
        match scan(token, self.window.rest(self.attempt().from())) {
            Scan::More if !self.window.is_last() => None,
            answer => Some(answer != Scan::Reject),
        }
    }

    /// Whether failed scans are remembered. A stream's buffer bounds how far one can run. A parse
    /// that stops at the first junk needs them only where a scan falls back to a token.
    #[inline(always)]
    fn remembers(&self) -> bool {
        let features = self.program.features();
        !W::IS_STREAM && (features.falls_back_late || W::JOINS_JUNK && features.fails_late)
    }

    /// Moves the failed scans on to `index`, and gives them if there are any.
    #[inline(always)]
    fn failed_scans_at(&mut self, index: usize) -> Option<&FailedScans<P::LexerCell>> {
        if !self.remembers() {
            return None;
        }
        let failed = self.failed.get_mut().filter(|failed| !failed.is_empty())?;
        failed.move_to(index, &self.program.tables().lexer, self.window.bytes());
        Some(failed)
    }

    /// Remembers the scan that has just ended, if it went far beyond its best match in vain.
    #[inline(always)]
    fn remember_if_failed(&mut self, passed_over: usize) {
        let attempt = self.attempt();
        let from = attempt.from();
        let end = attempt.end.max(from + 1);
        if !self.remembers() || attempt.scanned <= end + SHORT_SCAN || passed_over > end {
            return;
        }
        let (dfa, bytes) = (&self.program.tables().lexer, self.window.bytes());
        let is_second_try = self.program.plan().is_narrowed() && attempt.stage == Stage::Matching;
        let start = if is_second_try { self.state().mode() } else { self.state().start() };
        let state = dfa.after(self.start_state(start), bytes.get(from..end).unwrap_or_default());
        if let Some(failed) = self.failed.get_mut() {
            failed.move_to(end, dfa, bytes);
            failed.add(state);
        }
    }
}
