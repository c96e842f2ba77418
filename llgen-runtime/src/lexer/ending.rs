//! Finds the end of a token that its pattern only opens.

use super::attempt::Stage;
use super::find::detail;
use super::text::{Lexer, LexerState};
use super::window::Window;
use crate::tables::lexicon::{Detail, Ending, Part};
use crate::tables::program::Program;
use crate::tables::switch::Optional;
use crate::tables::token::{Kind, Scan, TOO_LONG, UNCLOSED, UNKNOWN};
use core::borrow::BorrowMut;

/// Whether some bytes begin with a text.
#[derive(Clone, Copy)]
enum Begins {
    /// They do, and it has this length.
    Yes(usize),
    No,
    /// They end too soon to tell.
    Perhaps,
}

fn begins<'a>(bytes: &[u8], text: impl Iterator<Item = &'a u8>) -> Begins {
    let mut length = 0;
    for wanted in text {
        match bytes.get(length) {
            None => return Begins::Perhaps,
            Some(byte) if byte != wanted => return Begins::No,
            Some(_) => length += 1,
        }
    }
    Begins::Yes(length)
}

/// The bytes of `pieces`, with `group` between them.
#[inline(always)]
fn joined<'a>(pieces: &'a [&[u8]], group: &'a [u8]) -> impl Iterator<Item = &'a u8> + Clone {
    let with_group = move |(index, piece): (usize, &'a &[u8])| {
        if index == 0 { &[] } else { group }.iter().chain(*piece)
    };
    pieces.iter().enumerate().flat_map(with_group)
}

/// Whether the first line of `bytes` is just `text`.
fn is_line<'a>(bytes: &[u8], text: impl Iterator<Item = &'a u8>, is_last: bool) -> Begins {
    match begins(bytes, text) {
        Begins::Yes(length) => match bytes.get(length) {
            Some(b'\n' | b'\r') => Begins::Yes(length),
            Some(_) => Begins::No,
            None if is_last => Begins::Yes(length),
            None => Begins::Perhaps,
        },
        Begins::Perhaps if is_last => Begins::No,
        answer => answer,
    }
}

// A token with `until_line` does not nest, so its count of openings says where the search is.
const JUST_OPENED: u32 = 1;
const AT_LINE_START: u32 = 2;
const INSIDE_LINE: u32 = 3;

fn count(digits: &[u8], radix: u16, is_low_first: bool) -> Option<usize> {
    let add = |sum: usize, &byte: &u8| {
        let digit = if radix > 16 { byte.into() } else { char::from(byte).to_digit(16)? };
        sum.checked_mul(radix.into())?.checked_add(digit as usize)
    };
    if is_low_first { digits.iter().rev().try_fold(0, add) } else { digits.iter().try_fold(0, add) }
}

/// Methods give `None` if a stream must wait.
impl<P: Program, W: Window, S: BorrowMut<LexerState<P>>> Lexer<P, W, S> {
    /// Goes on to the end of the token whose pattern has matched.
    #[inline(always)]
    pub(super) fn close(&mut self) -> Option<()> {
        let program = self.program;
        match detail(&program, self.attempt().token) {
            Some(detail) => self.close_detailed(detail),
            None => self.end_as(self.attempt().token),
        }
    }

    /// Ends the token with its pattern.
    #[inline(always)]
    fn end_as(&mut self, kind: Kind) -> Option<()> {
        let attempt = self.attempt_mut();
        attempt.settle(kind, attempt.end);
        Some(())
    }

    fn close_detailed(&mut self, detail: &Detail<'_>) -> Option<()> {
        let (program, window) = (self.program, self.window);
        let (features, lexicon) = (program.features(), program.lexicon());
        let (token, from) = (self.attempt().token, self.attempt().from());
        let opening = window.bytes().get(from..self.attempt().end).unwrap_or_default();
        let has_group = (features.until || features.until_line || features.length)
            && detail.group[1] != Part::NONE;
        let group = if has_group { lexicon.group(detail.group, opening) } else { Some(&[][..]) };
        // The opening has its group, unless a stream has lost some of it.
        let Some(group) = group else { return self.end_as(TOO_LONG) };
        match detail.ending {
            Ending::Until { pieces, reopening } if features.until => {
                self.search(joined(pieces, group), |bytes| match reopening {
                    Part::NONE => Begins::No,
                    // Each opening must be closed by the same text.
                    _ if has_group => begins(bytes, opening.iter()),
                    _ if !window.is_last() && lexicon.may_go_on(reopening, bytes) => {
                        Begins::Perhaps
                    }
                    _ => lexicon.ends(reopening, bytes).last().map_or(Begins::No, Begins::Yes),
                })
            }
            Ending::Line { pieces, is_indented } if features.until_line => {
                self.search_line(joined(pieces, group), is_indented)
            }
            Ending::Length { radix, is_low_first } if features.length => {
                let count = count(group, radix, is_low_first);
                match count.and_then(|count| count.checked_add(opening.len())) {
                    Some(total) => self.count_off(total),
                    None => self.end_as(UNCLOSED),
                }
            }
            Ending::Scanner if features.scanner => {
                match lexicon.scanner.map(|scan| scan(token, window.rest(from))) {
                    Some(Scan::Length(total)) => self.count_off(total),
                    Some(Scan::More) => self.run_out(),
                    Some(Scan::Reject) => self.end_as(UNKNOWN),
                    None => self.end_as(token),
                }
            }
            _ => self.end_as(token),
        }
    }

    /// The window has ended inside the token.
    fn run_out(&mut self) -> Option<()> {
        let length = self.window.bytes().len();
        self.window.is_last().then(|| self.attempt_mut().settle(UNCLOSED, length))
    }

    /// Ends the token `total` bytes after its pattern's start.
    fn count_off(&mut self, total: usize) -> Option<()> {
        let (length, lost) = (self.window.bytes().len(), self.lost());
        let attempt = self.attempt_mut();
        let end = attempt.from().saturating_add(total.saturating_sub(lost)).max(attempt.end);
        attempt.scanned = end.min(length);
        if end > length {
            return self.run_out();
        }
        attempt.settle(attempt.token, end);
        Some(())
    }

    /// Ends the token after a line that is just `closer`.
    fn search_line<'t>(
        &mut self,
        closer: impl Iterator<Item = &'t u8> + Clone,
        is_indented: bool,
    ) -> Option<()> {
        let window = self.window;
        loop {
            let attempt = self.attempt_mut();
            let rest = window.rest(attempt.scanned);
            let place = &mut attempt.detailed.get_mut()?.open;
            let (passed, next_place) = match (*place, rest) {
                (JUST_OPENED, _) => match window.bytes().get(attempt.end.wrapping_sub(1)) {
                    Some(b'\n' | b'\r') => (0, AT_LINE_START),
                    _ => (0, INSIDE_LINE),
                },
                (AT_LINE_START, _) => match is_line(rest, closer.clone(), window.is_last()) {
                    Begins::Yes(length) => {
                        attempt.settle(attempt.token, attempt.scanned + length);
                        return Some(());
                    }
                    Begins::Perhaps => return None,
                    _ if is_indented && matches!(rest, [b' ' | b'\t', ..]) => (1, AT_LINE_START),
                    Begins::No => (0, INSIDE_LINE),
                },
                (_, []) => return self.run_out(),
                (_, [b'\r']) if !window.is_last() => return None,
                (_, [b'\r', b'\n', ..]) => (2, AT_LINE_START),
                (_, [b'\r' | b'\n', ..]) => (1, AT_LINE_START),
                _ => (1, INSIDE_LINE),
            };
            *place = next_place;
            attempt.scanned += passed;
        }
    }

    /// Ends the token after `closer`. Each further opening that `reopens` finds needs one more.
    fn search<'t>(
        &mut self,
        closer: impl Iterator<Item = &'t u8> + Clone,
        reopens: impl Fn(&[u8]) -> Begins,
    ) -> Option<()> {
        let window = self.window;
        let first = closer.clone().next();
        let length_of = |answer: Begins| match answer {
            Begins::Yes(length) => Some(Some(length)),
            Begins::No => Some(None),
            Begins::Perhaps => window.is_last().then_some(None),
        };
        while self.attempt().stage == Stage::Closing {
            let rest = window.rest(self.attempt().scanned);
            if rest.is_empty() && first.is_some() {
                return self.run_out();
            }
            let may_close = first.is_none() || rest.first() == first;
            let closing = if may_close { length_of(begins(rest, closer.clone()))? } else { None };
            let opening = if closing.is_none() { length_of(reopens(rest))? } else { None };
            let attempt = self.attempt_mut();
            attempt.scanned += closing.or(opening).unwrap_or(1);
            let open = &mut attempt.detailed.get_mut()?.open;
            *open = open.saturating_add(opening.is_some().into()) - u32::from(closing.is_some());
            if *open == 0 {
                attempt.settle(attempt.token, attempt.scanned);
            }
        }
        Some(())
    }
}
