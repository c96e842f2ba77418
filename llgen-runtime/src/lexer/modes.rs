//! The stack of lexer modes.

use crate::tables::cell::Cell;
use crate::tables::dfa::Dfa;
use crate::tables::program::Program;
use crate::tables::switch::{Empty, Maybe, Optional};
use crate::tables::token::TOO_MANY_MODES;

/// How often nested modes may change. Nesting of one mode in itself is only counted.
const RUNS: usize = 32;

/// Runs of equal modes, as a mode and a count.
#[derive(Clone, Copy, Debug)]
pub struct Modes {
    modes: [u8; RUNS],
    counts: [u16; RUNS],
    runs: u8,
}

pub type ModesOf<P> = Maybe<<P as Program>::Modes, Modes>;

impl Empty for Modes {
    const EMPTY: Self = Self { modes: [0; RUNS], counts: [0; RUNS], runs: 0 };
}

impl Modes {
    fn top(&self) -> usize {
        usize::from(self.runs).wrapping_sub(1)
    }

    pub(super) fn push(&mut self, mode: u8) -> Option<()> {
        let top = self.top();
        match self.counts.get_mut(top) {
            Some(count) if *count < u16::MAX && self.modes.get(top) == Some(&mode) => *count += 1,
            _ => {
                *self.modes.get_mut(usize::from(self.runs))? = mode;
                *self.counts.get_mut(usize::from(self.runs))? = 1;
                self.runs += 1;
            }
        }
        Some(())
    }

    pub(super) fn pop(&mut self) {
        let top = self.top();
        if let Some(count) = self.counts.get_mut(top) {
            *count -= 1;
            self.runs -= u8::from(*count == 0);
        }
    }
}

#[inline(always)]
pub fn current(modes: &mut impl Optional<Modes>) -> usize {
    modes.get().and_then(|modes| modes.modes.get(modes.top())).map_or(0, |&mode| mode.into())
}

/// Enters or leaves a mode as `token` asks. Returns `token`, or junk if there is no room.
#[inline]
pub fn apply(modes: &mut impl Optional<Modes>, dfa: &Dfa<'_, impl Cell>, token: u16) -> u16 {
    let Some(modes) = modes.get() else { return token };
    match dfa.effect(token) {
        Dfa::POP => modes.pop(),
        effect @ Dfa::PUSH.. if modes.push(effect - Dfa::PUSH).is_none() => return TOO_MANY_MODES,
        _ => {}
    }
    token
}

/// At the end of input: whether a mode is open that the grammar cannot see, such as a comment.
#[inline]
pub fn unclosed<M: Optional<Modes>>(modes: &mut M, dfa: &Dfa<'_, impl Cell>) -> bool {
    modes.get().is_some() && dfa.must_close(current(&mut core::mem::replace(modes, M::NEW)))
}

/// Leaves all modes, and returns whether there were any.
#[inline]
pub fn leave<M: Optional<Modes>>(modes: &mut M) -> bool {
    let is_inside = current(modes) != 0;
    *modes = M::NEW;
    is_inside
}

/// Whether the `byte`, which starts no token, is a line break that the current mode cannot last
/// beyond. A missing quote then spoils one line, and not all that follow.
#[inline]
pub fn is_cut_off(modes: &mut impl Optional<Modes>, byte: u8) -> bool {
    current(modes) != 0 && matches!(byte, b'\n' | b'\r')
}
