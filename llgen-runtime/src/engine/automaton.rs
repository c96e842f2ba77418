//! Looks ahead by an automaton that the generator built, which is much faster than a probe.

use crate::lexer::source::{Ignore, Source};
use crate::tables::cell::{Cell, at};
use crate::tables::fast::{Fast, target};

/// The alternative of `rule` to take, and how many tokens decided it; `None` leaves it to a probe.
/// The current token is read as `token`. Only a trial may take an alternative that is not sure.
pub fn predict<C: Cell>(
    fast: &Fast<'_, C>,
    rule: usize,
    mut token: u16,
    source: &impl Source,
    is_trial: bool,
) -> Option<(usize, usize)> {
    let mut state = Some(at(fast.automata, rule)).filter(|&state| state != 0)?;
    let (mut ahead, mut read) = (source.clone(), 1);
    loop {
        let [cases, targets, after, open, close, depth] = fast.states.get(state)?.map(Cell::get);
        let next = at(fast.targets, targets + fast.case([cases, 0], token));
        match next % 4 {
            target::STATE => {
                ahead.bump();
                state = next / 4;
            }
            target::SURE => return Some((next / 4, read)),
            target::LIKELY if is_trial => return Some((next / 4, read)),
            _ if is_trial && after != 0 => {
                read += ahead.pass_brackets([open, close], depth)? - 1;
                state = after;
            }
            _ => return None,
        }
        (!ahead.needs_expectation()).then_some(())?;
        token = ahead.peek(&mut Ignore).filter(|token| !token.is_junk())?.kind;
        read += 1;
    }
}
