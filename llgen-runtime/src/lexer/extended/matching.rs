//! Finds the longest match that counts.

use super::attempt::{Attempt, Stage, Window};
use crate::lexer::failed_scans::{FailedScans, SHORT_SCAN};
use crate::tables::cell::{at, has_bit};
use crate::tables::lexicon::{Ending, Lexicon};
use crate::tables::program::{Program, feature};
use crate::tables::token::{END, Scan, TOO_MANY_MODES, ends_wide};

/// The failed scans, as they stand at an index.
#[derive(Clone, Copy)]
pub struct Memory<C>(pub FailedScans<C>, pub usize);

pub struct Matcher<'a, P: Program> {
    pub program: P,
    pub lexicon: &'a Lexicon<'a>,
    pub window: Window<'a>,
    pub attempt: &'a mut Attempt,
    /// With contextual lexing, the tokens that compete.
    pub expected: &'a [u8],
    /// Only for whole input.
    pub memory: Option<&'a mut Memory<P::LexerCell>>,
    /// The end of the last match, or the scan, that was passed over for being unexpected.
    pub passed_over: usize,
}

impl<P: Program> Matcher<'_, P> {
    /// Whether the match of `token` up to `end` counts. All methods give `None` if a stream must wait.
    fn counts(&mut self, token: u16, end: usize, is_narrow: bool) -> Option<bool> {
        let (program, lexicon, rest) = (self.program, self.lexicon, self.window.rest(end));
        let (tables, detail) = (program.tables(), lexicon.detail(token));
        let kind = detail.map_or(token, |detail| detail.kind);
        if is_narrow && kind < tables.terminals && !has_bit(self.expected, kind) {
            self.passed_over = end;
            return Some(false);
        }
        let Some(detail) = detail else { return Some(true) };
        if program.has(feature::NOT_BEFORE) && detail.not_before != 0 {
            if lexicon.ends(detail.not_before, rest).next().is_some() {
                return Some(false);
            }
            (self.window.is_last || !lexicon.may_go_on(detail.not_before, rest)).then_some(())?;
        }
        match (detail.ending, tables.scanner) {
            (Ending::Scanner, Some(scan)) if program.has(feature::SCANNER) => {
                match scan(token, self.window.rest(self.attempt.from())) {
                    Scan::More if !self.window.is_last => None,
                    answer => Some(answer != Scan::Reject),
                }
            }
            _ => Some(true),
        }
    }

    /// The best token that ends in `state` at `end`, or `END`.
    fn accepted(&mut self, state: usize, end: usize, is_narrow: bool) -> Option<u16> {
        let is_at_edge = end == self.window.bytes.len() && self.window.following.is_none();
        for &entry in self.lexicon.matches(state) {
            let (token, needs_end) = (entry / 2, entry % 2 != 0);
            if needs_end && is_at_edge && !self.window.is_last {
                return None;
            }
            if token == END {
                return Some(TOO_MANY_MODES);
            }
            if (is_at_edge || !needs_end) && self.counts(token, end, is_narrow)? {
                return Some(token);
            }
        }
        Some(END)
    }

    fn leads_to_expected(&self, state: usize) -> bool {
        let onward =
            self.lexicon.set(at(self.lexicon.onward, state), self.program.tables().terminals);
        onward.iter().zip(self.expected).any(|(a, b)| a & b != 0)
    }

    /// Whether a scan in `state` is over, though a stream has more to come.
    fn is_over(&self, state: usize) -> bool {
        let (dfa, text) = (&self.program.tables().lexer, self.window.rest(self.attempt.from()));
        match self.window.following {
            Some(byte) => dfa.next(state, byte) == 0,
            None => {
                dfa.is_last(state)
                    || self.program.has(feature::WIDE_END)
                        && dfa.only_continues(state)
                        && ends_wide(text)
            }
        }
    }

    /// Moves the failed scans on to `index`, and returns them.
    fn recall(&mut self, index: usize) -> FailedScans<P::LexerCell> {
        let Some(Memory(failed, since)) = self.memory.as_deref_mut() else {
            return FailedScans::NONE;
        };
        match self.window.bytes.get(core::mem::replace(since, index)..index) {
            Some(bytes) if !failed.is_empty() => {
                bytes.iter().for_each(|&byte| failed.advance(&self.program.tables().lexer, byte))
            }
            _ => *failed = FailedScans::NONE,
        }
        *failed
    }

    /// Remembers the scan that has just ended, if it went far beyond its best match in vain.
    fn remember(&mut self, mode: usize) {
        let (program, from) = (self.program, self.attempt.from());
        let end = self.attempt.end.max(from + 1);
        if self.memory.is_some()
            && self.attempt.scanned > end + SHORT_SCAN
            && self.passed_over <= end
        {
            let text = self.window.bytes.get(from..end).unwrap_or_default();
            let state =
                text.iter().fold(1 + mode, |state, &byte| program.tables().lexer.next(state, byte));
            self.recall(end);
            self.memory.iter_mut().for_each(|memory| memory.0.add(state));
        }
    }

    /// Runs the automaton until no match can be longer.
    pub fn run(&mut self, mode: usize) -> Option<()> {
        let program = self.program;
        let (dfa, mut failed) = (&program.tables().lexer, self.recall(self.attempt.from()));
        while let Stage::Matching(state, is_narrow) = self.attempt.stage {
            let (state, is_narrow) = (state.into(), is_narrow && program.has(feature::CONTEXTUAL));
            if is_narrow && !self.leads_to_expected(state) {
                self.passed_over = self.attempt.scanned;
                break;
            }
            let Some(&byte) = self.window.bytes.get(self.attempt.scanned) else {
                return (self.window.is_last || self.is_over(state)).then(|| self.remember(mode));
            };
            let (next, end) = (dfa.next(state, byte), self.attempt.scanned + 1);
            if next == 0 {
                break;
            }
            let token = self.accepted(next, end, is_narrow)?;
            (self.attempt.stage, self.attempt.scanned) =
                (Stage::Matching(next as u16, is_narrow), end);
            if token != END {
                (self.attempt.token, self.attempt.end) = (token, end);
            }
            if self.memory.is_some() && !failed.is_empty() {
                failed.advance(dfa, byte);
            }
            if token == TOO_MANY_MODES || self.memory.is_some() && failed.contains(next) {
                break;
            }
        }
        self.remember(mode);
        Some(())
    }
}
