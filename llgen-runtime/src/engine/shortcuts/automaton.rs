//! Decides by an automaton that the generator built, which is much faster than a probe.
//!
//! The automaton follows each alternative on any stack that it could have. It answers only when all
//! others have failed on all of those, so they fail on the real one too, and the probe would have
//! answered by then. If the one left has matched only by returning to a caller, or by skipping
//! brackets, it may fail as well: then the answer is a guess.

use super::brackets::pass_brackets;
use crate::engine::question::Answer;
use crate::lexer::source::{Ignore, Source};
use crate::tables::automata::Target;
use crate::tables::code::Nonterminal;
use crate::tables::program::Program;
use crate::tables::token::Kind;

pub enum Verdict {
    /// With the number of tokens that it took.
    Answer(Answer, usize),
    /// A bracket is not closed: the search for its end has run from one offset to the other.
    Unclosed(usize, usize),
    GivesUp,
}

/// The current token of `source` is read as `token`. Brackets are skipped only if it `may_guess`.
#[inline]
pub fn predict(
    program: impl Program,
    callee: Nonterminal,
    token: Kind,
    source: &impl Source,
    may_guess: bool,
) -> Verdict {
    run(program, callee, token, source, may_guess).unwrap_or(Verdict::GivesUp)
}

#[inline(always)]
fn run(
    program: impl Program,
    callee: Nonterminal,
    mut kind: Kind,
    source: &impl Source,
    may_guess: bool,
) -> Option<Verdict> {
    let automata = program.automata()?;
    let mut state = automata.start(callee)?;
    let mut ahead = source.fork();
    let mut offset = ahead.peek(&mut Ignore)?.start;
    let mut read = 1;
    loop {
        let next = match automata.target(state, kind) {
            Target::State(next) => {
                ahead.bump();
                next
            }
            Target::Sure(choice) => {
                return Some(Verdict::Answer(Answer { choice, horizon: None }, read));
            }
            Target::Guess(choice) if may_guess => {
                return Some(Verdict::Answer(Answer { choice, horizon: Some(offset) }, read));
            }
            _ => {
                let skip = state.skip.filter(|_| may_guess)?;
                let Some(passed) = pass_brackets(program, &mut ahead, skip.opener, skip.depth)
                else {
                    return Some(Verdict::Unclosed(offset, ahead.peek(&mut Ignore)?.start));
                };
                read += passed - 1;
                skip.state
            }
        };
        if ahead.needs_expectation() {
            return None;
        }
        let token = ahead.peek(&mut Ignore).filter(|token| !token.is_junk())?;
        state = automata.state(next)?;
        kind = token.kind;
        offset = token.start;
        read += 1;
    }
}
