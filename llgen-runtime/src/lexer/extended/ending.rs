//! Finds the end of a token that its pattern only opens.

use super::attempt::{Attempt, Stage, Window};
use crate::tables::lexicon::{Detail, Ending, Lexicon};
use crate::tables::program::{Program, feature};
use crate::tables::token::{Scan, TOO_LONG, UNCLOSED, UNKNOWN};

/// Whether `bytes` begin with `text`; `None` if they end too soon to tell.
fn begins<'a>(bytes: &[u8], text: impl Iterator<Item = &'a u8>) -> Option<Option<usize>> {
    let mut length = 0;
    for wanted in text {
        if bytes.get(length)? != wanted {
            return Some(None);
        }
        length += 1;
    }
    Some(Some(length))
}

fn count(digits: &[u8], radix: u16, is_low_first: bool) -> Option<usize> {
    let add = |sum: usize, &byte: &u8| {
        let digit = if radix > 16 { byte.into() } else { char::from(byte).to_digit(16)? };
        sum.checked_mul(radix.into())?.checked_add(digit as usize)
    };
    if is_low_first { digits.iter().rev().try_fold(0, add) } else { digits.iter().try_fold(0, add) }
}

struct Closing<'a> {
    attempt: &'a mut Attempt,
    window: Window<'a>,
}

impl Closing<'_> {
    /// The window has ended inside the token.
    fn run_out(&mut self) -> Option<()> {
        self.window.is_last.then(|| self.attempt.settle(UNCLOSED, self.window.bytes.len()))
    }

    /// Ends the token `total` bytes after its pattern's start.
    fn count_off(&mut self, total: usize) -> Option<()> {
        let attempt = &mut *self.attempt;
        let end =
            attempt.from().saturating_add(total.saturating_sub(attempt.lost)).max(attempt.end);
        attempt.scanned = end.min(self.window.bytes.len());
        if end > attempt.scanned {
            return self.run_out();
        }
        attempt.settle(attempt.token, end);
        Some(())
    }

    /// `reopens` gives the length of a further opening at the start of some bytes.
    fn search<'t>(
        &mut self,
        closer: impl Iterator<Item = &'t u8> + Clone,
        reopens: impl Fn(&[u8]) -> Option<Option<usize>>,
    ) -> Option<()> {
        let (is_last, first) = (self.window.is_last, closer.clone().next());
        let known = |answer: Option<Option<usize>>| answer.or(is_last.then_some(None));
        while let Stage::Closing(open) = self.attempt.stage {
            let rest = self.window.rest(self.attempt.scanned);
            if rest.is_empty() && first.is_some() {
                return self.run_out();
            }
            let may_close = first.is_none() || rest.first() == first;
            let (length, open) =
                match known(if may_close { begins(rest, closer.clone()) } else { Some(None) })? {
                    Some(length) => (length, open - 1),
                    None => known(reopens(rest))?
                        .map_or((1, open), |length| (length, open.saturating_add(1))),
                };
            (self.attempt.scanned, self.attempt.stage) =
                (self.attempt.scanned + length, Stage::Closing(open));
            if open == 0 {
                self.attempt.settle(self.attempt.token, self.attempt.scanned);
            }
        }
        Some(())
    }
}

/// Goes on to the end of the token; `None` if a stream must wait for it.
pub fn close(
    program: impl Program,
    lexicon: &Lexicon<'_>,
    detail: &Detail<'_>,
    attempt: &mut Attempt,
    window: Window<'_>,
) -> Option<()> {
    let (rest, end) = (window.rest(attempt.from()), attempt.end);
    let opening = window.bytes.get(attempt.from()..end).unwrap_or_default();
    let has_group = program.has(feature::UNTIL | feature::LENGTH) && detail.group[1] != 0;
    let Some(group) =
        (if has_group { lexicon.group(detail.group, opening) } else { Some(&[][..]) })
    else {
        attempt.settle(TOO_LONG, end);
        return Some(());
    };
    let mut closing = Closing { attempt, window };
    match detail.ending {
        Ending::Until(pieces, again) if program.has(feature::UNTIL) => {
            let closer = pieces.iter().enumerate().flat_map(|(index, piece)| {
                if index == 0 { &[] } else { group }.iter().chain(*piece)
            });
            return closing.search(closer, |bytes| match again {
                0 => Some(None),
                // Each opening must be closed by the same text.
                _ if has_group => begins(bytes, opening.iter()),
                _ if !window.is_last && lexicon.may_go_on(again, bytes) => None,
                _ => Some(lexicon.ends(again, bytes).last()),
            });
        }
        Ending::Length(radix, is_low_first) if program.has(feature::LENGTH) => {
            match count(group, radix, is_low_first)
                .and_then(|count| count.checked_add(opening.len()))
            {
                Some(total) => return closing.count_off(total),
                None => closing.attempt.settle(UNCLOSED, end),
            }
        }
        Ending::Scanner if program.has(feature::SCANNER) => {
            match program.tables().scanner.map(|scan| scan(detail.token, rest)) {
                Some(Scan::Length(total)) => return closing.count_off(total),
                Some(Scan::More) => return closing.run_out(),
                Some(Scan::Reject) => closing.attempt.settle(UNKNOWN, end),
                None => closing.attempt.settle(detail.token, end),
            }
        }
        _ => closing.attempt.settle(detail.token, end),
    }
    Some(())
}
