//! Moves bytes from a chunk into a stream's buffer, and out again once the lexer is done with them.
//!
//! Bytes are moved one by one here, since `copy_within` would link a panic and a large `memmove`.

use crate::lexer::attempt::Stage;
use crate::lexer::text::LexerState;
use crate::lexer::window::Buffered;
use crate::tables::cell::{Cell, at};
use crate::tables::dfa::State;
use crate::tables::program::Program;
use crate::tables::token::TOO_LONG;

/// The chunk that is being fed.
pub struct Input<'a> {
    pub bytes: &'a [u8],
    pub used: usize,
    /// The fast path may read up to here.
    pub checked: usize,
    pub is_last: bool,
}

impl<'a> Input<'a> {
    #[inline(always)]
    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.used..).unwrap_or_default()
    }
}

/// The lexer, and how much of its *room* in the buffer holds input.
pub struct Intake<P: Program> {
    pub lexer: LexerState<P>,
    filled: u16,
}

impl<P: Program> Intake<P> {
    #[inline(always)]
    pub const fn new() -> Self {
        Self { lexer: LexerState::new(), filled: 0 }
    }

    #[inline(always)]
    pub fn filled(&self) -> usize {
        self.filled.into()
    }

    /// Copies up to `most` bytes of `input` to `room`, and gives the lexer's window.
    #[inline(always)]
    pub fn fill<'a>(
        &mut self,
        room: &'a mut [u8],
        input: &mut Input<'_>,
        most: usize,
    ) -> Buffered<'a> {
        let free = room.get_mut(self.filled()..).unwrap_or_default();
        let count = free.len().min(input.rest().len()).min(most);
        free.iter_mut().zip(input.rest()).take(count).for_each(|(place, byte)| *place = *byte);
        input.used += count;
        let following = input.rest().first().copied().filter(|_| count == free.len());
        self.filled += count as u16;
        let bytes = room.get(..self.filled()).unwrap_or_default();
        Buffered { bytes, is_last: input.is_last, following, needed: None }
    }

    /// Takes `byte` if a token begins or goes on with it, and may go on after it. The lexer would do
    /// just the same, and then wait. Every match must count, and `start` is the next token's state.
    #[inline(always)]
    pub fn extend(&mut self, program: P, room: &mut [u8], start: State, byte: u8) -> Option<()> {
        let (dfa, filled) = (&program.tables().lexer, self.filled());
        let attempt = &mut self.lexer.attempt;
        let state = match attempt.stage {
            Stage::Matching | Stage::MatchingExpected => State(attempt.state.get()),
            Stage::Fresh if attempt.start == filled => start,
            _ => return None,
        };
        let target = Some(dfa.next(state, byte)).filter(|&target| !dfa.is_last(target))?;
        *room.get_mut(filled)? = byte;
        if attempt.stage == Stage::Fresh {
            let is_narrow = program.plan().is_narrowed() && start != State::start(0);
            attempt.begin(if is_narrow { Stage::MatchingExpected } else { Stage::Matching }, start);
        }
        attempt.advance(program, target, filled + 1);
        self.filled += 1;
        Some(())
    }

    /// Returns to `input` the bytes that the lexer has not passed, if it can begin them anew.
    #[inline(always)]
    pub fn give_back(&mut self, input: &mut Input<'_>) {
        let attempt = &mut self.lexer.attempt;
        let count = usize::from(self.filled).wrapping_sub(attempt.start);
        if attempt.is_clean() && attempt.lost == 0 && count <= input.used {
            attempt.stage = Stage::Fresh;
            input.used -= count;
            self.filled -= count as u16;
        }
    }

    /// Takes out the bytes that the lexer has passed. If there are none, and the room `is_full`,
    /// it takes those that are missed least.
    #[inline(always)]
    pub fn make_room(&mut self, room: &mut [u8], is_full: bool) {
        let filled = self.filled();
        let attempt = &mut self.lexer.attempt;
        // The text of junk stays while it can, for the message.
        let passed = match attempt.start.checked_sub(attempt.junk) {
            Some(passed) if passed > 0 || !is_full => passed,
            _ => attempt.start,
        };
        let offset = attempt.offset;
        attempt.release(passed);
        let unneeded = if passed == 0 && is_full { attempt.forget() } else { 0..passed };
        if !unneeded.is_empty() {
            self.lexer.let_go(room.get(..unneeded.end).unwrap_or_default(), offset);
            let rest = room.get_mut(unneeded.start..).unwrap_or_default();
            shift_down(rest, unneeded.len(), filled.wrapping_sub(unneeded.start));
            self.filled -= unneeded.len() as u16;
        } else if is_full {
            attempt.settle(TOO_LONG, filled);
        }
    }

    /// Gives up the bytes that the lexer has passed. The last `length` of them stay at the front of
    /// `room`, with its own right behind.
    pub fn hand_over(&mut self, room: &mut [u8], length: usize) {
        let passed = self.lexer.attempt.start;
        shift_down(room, passed.saturating_sub(length), self.filled());
        self.lexer.attempt.release(passed);
        self.filled -= passed as u16;
    }
}

/// Moves `buffer[from..to]` to the front.
pub fn shift_down(buffer: &mut [u8], from: usize, to: usize) {
    for index in from..to {
        let byte = at(buffer, index) as u8;
        if let Some(place) = buffer.get_mut(index - from) {
            *place = byte;
        }
    }
}

/// Moves `buffer[from..to]` up by `distance`, as far as there is room.
pub fn shift_up(buffer: &mut [u8], from: usize, to: usize, distance: usize) {
    for index in (from..to).rev() {
        let byte = at(buffer, index) as u8;
        if let Some(place) = buffer.get_mut(index + distance) {
            *place = byte;
        }
    }
}
