//! Tokens with `fallback`, which are tried only where the parser cannot take the one that is found.
//!
//! In `x = /a/`, the lexer finds `/`. The parser does not expect that, but does expect a regular
//! expression, which can begin with the same byte. So the lexer tries again with just the fallbacks.
//! Whatever the parser can take is never tried again, which lets the fast path do without all this.

use super::behind::Fallback;
use super::source::{Ignore, Source};
use super::text::{Lexer, LexerState};
use super::window::Window;
use crate::tables::cell::{Bits, has_bit};
use crate::tables::dfa::State;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use core::borrow::BorrowMut;

impl<P: Program, W: Window, S: BorrowMut<LexerState<P>>> Lexer<P, W, S> {
    /// Has the next token lexed as a fallback, if that is called for. `fill` sets the bits of the
    /// tokens that the parser can take.
    pub(super) fn consider_fallback(&mut self, fill: impl FnOnce(&mut [u8])) {
        if self.behind().is_some_and(|behind| behind.fallback == Fallback::Unneeded)
            && let Some(wanted) = self.wanted_fallback(fill)
        {
            self.set_fallback(wanted);
            self.reconsider();
        }
    }

    fn wanted_fallback(&self, fill: impl FnOnce(&mut [u8])) -> Option<Fallback> {
        let program = self.program;
        let mut ahead = self.fork();
        let token = ahead.peek(&mut Ignore).filter(|token| !token.is_junk())?;
        let (first, own_mode) = (*ahead.text().first()?, ahead.state().mode());
        let mut fitting = program.lexicon().fallbacks.iter().filter(|&&[mode, _, own, _]| {
            usize::from(mode) == own_mode
                && program.tables().lexer.next(State(own.into()), first) != State::DEAD
        });
        fitting.clone().next()?;
        let mut expected = P::Bits::NONE;
        fill(expected.as_mut());
        let is_expected = |kind| has_bit(expected.as_ref(), kind);
        if is_expected(token.kind) || program.other_reading(token.kind).is_some_and(is_expected) {
            return None;
        }
        let &[.., state] = fitting.find(|&&[_, kind, ..]| is_expected(kind))?;
        Some(Fallback::Wanted { offset: token.start, state })
    }

    pub(super) fn set_fallback(&mut self, fallback: Fallback) {
        if let Some(behind) = self.behind_mut() {
            behind.fallback = fallback;
        }
    }

    /// Whether a fallback is to be tried here, or after the skipped text that comes next.
    #[inline(always)]
    pub(super) fn awaits_fallback(&self) -> bool {
        self.program.features().fallbacks
            && self.behind().is_some_and(|own| matches!(own.fallback, Fallback::Wanted { .. }))
    }

    /// The start state of the fallbacks, if they are to be tried here.
    #[inline(always)]
    pub(super) fn fallback_state(&self) -> Option<State> {
        let here = self.offset().wrapping_add(self.attempt().from());
        match self.behind().filter(|_| self.program.features().fallbacks)?.fallback {
            Fallback::Wanted { offset, state } if offset == here => Some(State(state.into())),
            _ => None,
        }
    }
}
