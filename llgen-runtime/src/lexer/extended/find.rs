//! Takes an attempt from stage to stage, until it has found a token.

use super::attempt::Stage;
use super::matching::Matcher;
use super::{Extended, ending};
use crate::lexer::modes::{self, ModesOf};
use crate::lexer::text::scan;
use crate::tables::cell::at;
use crate::tables::lexicon::{Detail, Ending, Lexicon};
use crate::tables::program::{Program, feature};
use crate::tables::switch::Optional;
use crate::tables::token::{END, LINE_END, Lexed, TOO_LONG, TOO_MANY_MODES, UNCLOSED, UNKNOWN};

/// Leaves and enters modes as `detail` asks; `None` if there is no room.
pub(super) fn change_modes<P: Program>(modes: &mut ModesOf<P>, detail: &Detail<'_>) -> Option<()> {
    let Some(modes) = modes.get() else { return Some(()) };
    (0..detail.pops).for_each(|_| modes.pop());
    detail.pushes.iter().try_for_each(|&mode| modes.push(mode))
}

impl<P: Program, const WHOLE: bool> Extended<'_, P, WHOLE> {
    /// The token at `start` by the dense tables, which leave out all that have details.
    #[inline(always)]
    pub(super) fn scan_quickly(&mut self) -> Option<(u16, usize)> {
        let lexer =
            &self.program.fast().filter(|_| WHOLE && !self.program.has(feature::CONTEXTUAL))?.lexer;
        let (bytes, start) = (self.window.bytes, self.now.attempt.from());
        match lexer.blanks(bytes, start, modes::current(&mut self.now.modes))? {
            (end, ..) if end != start => Some((lexer.blank, end)),
            (_, byte, step) => scan::<P>(lexer, bytes, start, byte, step),
        }
    }

    fn begin(&mut self, is_narrow: bool) {
        let (mode, attempt) = (modes::current(&mut self.now.modes), &mut self.now.attempt);
        (attempt.token, attempt.end, attempt.scanned) = (END, attempt.from(), attempt.from());
        attempt.stage = Stage::Matching(1 + mode as u16, is_narrow);
    }

    /// The automaton is done, and nothing has matched.
    fn fail(&mut self, is_narrow: bool) {
        let (attempt, bytes) = (&mut self.now.attempt, self.window.bytes);
        let from = attempt.from();
        if attempt.lost > 0 {
            attempt.settle(TOO_LONG, attempt.scanned);
        } else if is_narrow {
            self.begin(false);
        } else if modes::is_cut_off(&mut self.now.modes, at(bytes, from) as u8) {
            attempt.settle(LINE_END, from);
        } else {
            attempt.move_to(from + 1, true);
        }
    }

    /// Makes junk of a token that has been found, if it cannot be one after all.
    fn verify(&mut self, lexicon: &Lexicon<'_>) {
        let (program, attempt) = (self.program, &mut self.now.attempt);
        let detail = lexicon.detail(attempt.token);
        let is_terminal =
            detail.map_or(attempt.token, |detail| detail.kind) < program.tables().terminals;
        let is_counted = detail
            .is_some_and(|detail| matches!(detail.ending, Ending::Length(..) | Ending::Scanner));
        let text = self.window.bytes.get(attempt.start..attempt.end).unwrap_or_default();
        if program.has(feature::UTF8)
            && attempt.lost == 0
            && (is_counted || is_terminal && !WHOLE)
            && str::from_utf8(text).is_err()
        {
            attempt.move_to(attempt.end, true);
        } else if detail
            .is_some_and(|detail| change_modes::<P>(&mut { self.now.modes }, detail).is_none())
        {
            attempt.token = TOO_MANY_MODES;
        }
    }

    #[inline(never)]
    fn go_on(&mut self, lexicon: &Lexicon<'_>) -> Option<()> {
        let (program, window, mode) =
            (self.program, self.window, modes::current(&mut self.now.modes));
        let attempt = &mut self.now.attempt;
        match attempt.stage {
            Stage::Plain | Stage::Fresh if attempt.from() < window.bytes.len() => {
                let is_narrow = self.now.expected.get().is_some_and(|expected| expected.is_given());
                self.begin(is_narrow);
            }
            Stage::Plain | Stage::Fresh => {
                window.is_last.then_some(())?;
                let is_unseen =
                    self.now.modes.get().is_some() && program.tables().lexer.must_close(mode);
                let kind = if attempt.kept + attempt.lost > 0 {
                    UNCLOSED
                } else if is_unseen {
                    UNKNOWN
                } else {
                    END
                };
                attempt.settle(kind, attempt.from());
            }
            Stage::Matching(_, is_narrow) => {
                let expected = self.now.expected.get().map_or(&[][..], |expected| &expected.0);
                let memory =
                    (WHOLE && program.has(feature::FAILS_LATE)).then_some(&mut self.memory);
                Matcher { program, lexicon, window, attempt, expected, memory, passed_over: 0 }
                    .run(mode)?;
                (attempt.stage, attempt.scanned) = (
                    Stage::Closing(1),
                    if attempt.token == END { attempt.scanned } else { attempt.end },
                );
                if attempt.token == END {
                    self.fail(is_narrow);
                }
            }
            Stage::Closing(_) => {
                match lexicon.detail(attempt.token) {
                    Some(detail) => ending::close(program, lexicon, detail, attempt, window)?,
                    None => attempt.stage = Stage::Found,
                }
                self.verify(lexicon);
            }
            Stage::Found => {}
        }
        Some(())
    }

    /// The next token of the text, skipped or not, without passing it. A run of junk is one token.
    #[inline]
    pub(super) fn find(&mut self, lexicon: &Lexicon<'_>) -> Option<Lexed> {
        while self.now.attempt.stage != Stage::Found {
            let is_fresh = matches!(self.now.attempt.stage, Stage::Plain | Stage::Fresh);
            match if is_fresh && self.memory.0.is_empty() { self.scan_quickly() } else { None } {
                Some((token, end)) => self.now.attempt.settle(token, end),
                None => self.go_on(lexicon)?,
            }
        }
        let attempt = &self.now.attempt;
        Some(match attempt.junk {
            0 => {
                attempt.place(attempt.token, attempt.start, attempt.end.wrapping_add(attempt.lost))
            }
            junk => attempt.place(UNKNOWN, attempt.start.wrapping_sub(junk), attempt.start),
        })
    }

    #[inline]
    pub(super) fn detail<'l>(&self, lexicon: &Lexicon<'l>, token: u16) -> Option<&'l Detail<'l>> {
        if self.program.tables().lexer.effect(token) == 0 { None } else { lexicon.detail(token) }
    }

    /// Passes what [`find`](Self::find) gave. Unless it `counts`, it changes no mode.
    #[inline]
    pub(super) fn pass_found(&mut self, lexicon: &Lexicon<'_>, counts: bool) {
        if core::mem::take(&mut self.now.attempt.junk) > 0 {
            return;
        }
        let (detail, attempt) =
            (self.detail(lexicon, self.now.attempt.token), &mut self.now.attempt);
        if let Some(detail) = detail.filter(|_| counts) {
            change_modes::<P>(&mut self.now.modes, detail);
        } else if matches!(attempt.token, LINE_END | UNKNOWN) {
            modes::leave(&mut self.now.modes);
        }
        match detail {
            Some(detail) if detail.is_more => {
                (attempt.stage, attempt.kept) = (Stage::Fresh, attempt.end - attempt.start)
            }
            _ => attempt.move_to(attempt.end, false),
        }
    }
}
