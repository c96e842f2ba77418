//! A token that begins well and breaks off, such as a string with a bad escape.
//!
//! All of it is junk, so that its text is not read as code. To find its likely end, the automaton
//! goes on from the token's plain inside, and passes over what does not fit there.

use crate::tables::dfa::State;
use crate::tables::program::Program;

/// The length of the rest of a token that has broken off in `state`, before `bytes`. It ends with
/// its closing text, or before a line end that it cannot hold. `None` if a stream must wait.
#[cold]
pub fn likely_rest(
    program: impl Program,
    mut state: State,
    bytes: &[u8],
    is_last: bool,
) -> Option<usize> {
    let (dfa, lexicon) = (&program.tables().lexer, program.lexicon());
    for (index, &byte) in bytes.iter().enumerate() {
        let is_inside_character = byte & 0xC0 == 0x80;
        let Some((plain, _)) = lexicon.inside(state) else {
            if is_inside_character {
                continue;
            }
            return Some(index);
        };
        state = match (dfa.next(state, byte), dfa.next(plain, byte)) {
            (State::DEAD, State::DEAD) if matches!(byte, b'\n' | b'\r') => return Some(index),
            (State::DEAD, State::DEAD) => plain,
            (State::DEAD, next) | (next, _) => next,
        };
    }
    is_last.then_some(bytes.len())
}
