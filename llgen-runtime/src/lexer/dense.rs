//! The lexer's shortcut: finds a plain token by the dense tables, or by the code made from them.
//!
//! It is safe because those tables are the lexer's own automaton. It gives up at a token with
//! details, where a match would have to fall back to a shorter one, and at the end of the bytes.

use super::behind::Behind;
use super::source::Skips;
use crate::tables::dense::{Cursor, DenseLexer, Progress};
use crate::tables::program::Program;
use crate::tables::token::Lexed;

/// Bytes to lex, and where they are in the input.
#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    pub bytes: &'a [u8],
    pub offset: usize,
    /// The number of the start state.
    pub start_state: usize,
}

/// Moves `position` past any blanks, and gives the token there, skipped or not, without passing it.
/// The token's span is in indices of the chunk.
#[inline(always)]
pub fn next_token<P: Program>(
    program: P,
    lexer: &DenseLexer<'_, P::FastCell>,
    chunk: Chunk<'_>,
    behind: Option<&Behind>,
    position: &mut usize,
    skips: &mut impl Skips,
) -> Option<Lexed> {
    let Some(behind) = behind else { return scan::<P>(lexer, chunk, position, skips) };
    // Its tables have no start states for the start of a line.
    let is_known = |index: usize| {
        !program.features().line_start || !behind.is_line_start(chunk.bytes, chunk.offset, index)
    };
    is_known(*position).then_some(())?;
    let start_state = behind.start_state(program, chunk.start_state);
    scan::<P>(lexer, Chunk { start_state, ..chunk }, position, skips)
        .filter(|token| is_known(token.start))
}

#[inline(always)]
fn scan<P: Program>(
    lexer: &DenseLexer<'_, P::FastCell>,
    Chunk { bytes, offset, start_state }: Chunk<'_>,
    position: &mut usize,
    skips: &mut impl Skips,
) -> Option<Lexed> {
    let opening = lexer.pass_blanks(bytes, *position, start_state)?;
    let start = opening.position;
    if start != *position {
        skips.skip(Lexed { kind: lexer.blank, start: *position, end: start }.moved_by(offset));
        *position = start;
    }
    let progress = if lexer.begins_word(opening) {
        lexer.word(bytes, start).unwrap_or(Progress::Step(opening.step, start))
    } else if P::SCANS {
        P::scan(Cursor { lexer, bytes, position: start + 1 }, opening.byte)?
    } else {
        Progress::Step(opening.step, start)
    };
    let (kind, end) = match progress {
        Progress::Token(kind, end) => (kind, end),
        Progress::Step(step, position) => lexer.walk(step, bytes, position)?,
    };
    Some(Lexed { kind, start, end })
}
