//! Why text that looks like a token is not one. The lexer's automaton reads the text again to tell.

use crate::engine::fault::Snippet;
use crate::tables::cell::{at, has_bit};
use crate::tables::dfa::State;
use crate::tables::lexicon::{Match, Part};
use crate::tables::program::Program;
use crate::tables::switch::Empty;
use crate::tables::token::Kind;

/// Each has the token that the text looks like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remark {
    None,
    /// The error's text is that at which it does so.
    BreaksOff(Kind),
    IsNotClosed(Kind),
    /// By `before` or `not_before`.
    IsRuledOut(Kind),
}

impl Empty for Remark {
    const EMPTY: Self = Self::None;
}

/// The mode in which the text was lexed is not known any more, so each start is tried.
fn starts(program: impl Program) -> impl Iterator<Item = State> {
    let runs = 1 + usize::from(program.features().line_start);
    (0..runs * usize::from(program.lexicon().line_start)).map(State::start)
}

/// For junk that is a token which has broken off: the remark, and the text to show.
pub fn on_broken(program: impl Program, text: &[u8]) -> Option<(Remark, Snippet)> {
    let (dfa, lexicon) = (&program.tables().lexer, program.lexicon());
    starts(program).find_map(|mut state| {
        // Where the token was last in its plain inside, and so where an escape begins.
        let mut plain = 0;
        for (index, &byte) in text.iter().enumerate() {
            let inside = lexicon.inside(state);
            plain = if inside.is_some_and(|own| own.0 == state) { index } else { plain };
            state = dfa.next(state, byte);
            if state == State::DEAD {
                let rest = text.iter().skip(index + 1).take_while(|&byte| byte & 0xC0 == 0x80);
                let shown = text.get(plain..=index + rest.count())?;
                return Some((Remark::BreaksOff(inside?.1), Snippet::new(shown)));
            }
        }
        Some((Remark::IsNotClosed(lexicon.inside(state)?.1), Snippet::new(text)))
    })
}

/// The token that the start of junk would be but for what follows. Of text that is a token, all must
/// be one of the `expected`.
pub fn on_ruled_out(program: impl Program, text: &[u8], expected: Option<&[u8]>) -> Option<Remark> {
    let (dfa, lexicon) = (&program.tables().lexer, program.lexicon());
    let remark = |found: Match| {
        let (Match::Here(token) | Match::AtEnd(token)) = found else { return None };
        let detail = lexicon.detail(token)?;
        expected.is_none_or(|bits| has_bit(bits, detail.kind)).then_some(())?;
        let looks_ahead = at(lexicon.before, token.into()) != 0 || detail.not_before != Part::NONE;
        looks_ahead.then_some(Remark::IsRuledOut(detail.kind))
    };
    starts(program).find_map(|start| {
        let states = text.iter().scan(start, |state, &byte| {
            *state = dfa.next(*state, byte);
            (*state != State::DEAD).then_some(*state)
        });
        let too_short = if expected.is_some() { text.len().saturating_sub(1) } else { 0 };
        states.skip(too_short).filter_map(|state| lexicon.matches(state).find_map(remark)).last()
    })
}
