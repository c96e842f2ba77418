//! Whichever lexer a grammar needs, for jobs where speed matters little.

use super::extended::Extended;
use super::source::{Amendment, Skips, Source};
use super::text::Text;
use crate::tables::program::Program;
use crate::tables::switch::Switch;
use crate::tables::token::Lexed;

#[derive(Clone)]
pub enum Lexer<'a, P: Program> {
    Text(Text<'a, P>),
    /// Takes no room in a grammar that never has it.
    Extended(<P::Extended as Switch>::Present<Extended<'a, P>>),
}

/// Does `$work` with the lexer inside.
macro_rules! with {
    ($either:expr, $open:ident, |$lexer:ident| $work:expr) => {
        match $either {
            Self::Text($lexer) => $work,
            Self::Extended(present) => {
                let $lexer = P::Extended::$open(present);
                $work
            }
        }
    };
}

impl<'a, P: Program> Lexer<'a, P> {
    /// With `has_cursor`, the text is to go on.
    #[inline]
    pub fn new(program: P, bytes: &'a [u8], has_cursor: bool) -> Self {
        let extended = program.lexicon().and_then(|_| {
            P::Extended::present(|| Extended::new(program, bytes).with_cursor(has_cursor))
        });
        extended.map_or_else(|| Self::Text(Text::new(program, bytes)), Self::Extended)
    }
}

impl<P: Program> Source for Lexer<'_, P> {
    fn peek(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        with!(self, open_mut, |lexer| lexer.peek(skips))
    }

    fn text(&self) -> &[u8] {
        with!(self, open, |lexer| lexer.text())
    }

    fn bump(&mut self) {
        with!(self, open_mut, |lexer| lexer.bump());
    }

    fn expect(&mut self, fill: impl FnOnce(&mut [u8])) {
        with!(self, open_mut, |lexer| lexer.expect(fill));
    }

    fn needs_expectation(&mut self) -> bool {
        with!(self, open_mut, |lexer| lexer.needs_expectation())
    }

    fn amend(&mut self, amendment: Amendment) {
        with!(self, open_mut, |lexer| lexer.amend(amendment));
    }

    fn realign(&mut self) -> bool {
        with!(self, open_mut, |lexer| lexer.realign())
    }
}
