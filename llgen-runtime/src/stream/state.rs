//! Moves a chunk through the lexer and the machine.
//!
//! The fast path reads the chunk where it is. What it leaves is copied to the buffer, which the
//! machine reads in one of two ways. Mostly the buffer is a *window* on the input. But where tokens
//! have to wait for a decision or a repair, and the parser cannot change them, they wait in a
//! *queue*, so that the comments between them take no room.

use super::buffer::{Input, Intake, shift_down, shift_up};
use crate::engine::machine::{Machine, Phase, Registers};
use crate::engine::shortcuts::compiled::Compiled;
use crate::engine::shortcuts::fast_path::parse_chunk;
use crate::engine::sink::Sink;
use crate::lexer::attempt::Stage;
use crate::lexer::dense::Chunk;
use crate::lexer::queue::{Queue, RECORD, write_record};
use crate::lexer::source::{Ignore, Source};
use crate::lexer::text::Lexer;
use crate::recovery::driver::drive;
use crate::recovery::strategy::Strategy;
use crate::tables::dfa;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::token::{END, TOO_LONG};

/// Whether a stream wants more input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It does.
    Parsing,
    /// An error has ended the parse. Input is ignored until `finish`, which starts a new one.
    Stopped,
    /// [`feed_until`](crate::ActionStream::feed_until) has paused.
    Paused,
}

/// So many bytes more than the buffer holds are copied at a time, where only one token is wanted.
const BITE: usize = 8;

/// All of a stream but its arrays, so that its code is the same for any size.
pub struct State<P: Program, R> {
    pub now: Registers<P>,
    pub intake: Intake<P>,
    strategy: R,
    /// The queue fills the buffer up to here. Then come the next token's record, and the lexer's room.
    queued: u16,
}

impl<P: Compiled, R: Strategy> State<P, R> {
    pub const fn new(start: usize) -> Self {
        Self { now: Registers::new(start), intake: Intake::new(), strategy: R::NEW, queued: 0 }
    }

    /// Starts anew from the start rule `start`.
    #[inline(always)]
    pub fn reset(&mut self, start: usize) {
        // Field by field, since one assignment would link a large `memcpy`.
        self.now = Registers::new(start);
        self.intake = Intake::new();
        self.strategy = R::NEW;
        self.queued = 0;
    }

    #[inline(always)]
    fn has_queue(program: P) -> bool {
        (program.plan().looks_ahead() || R::LAGS) && !program.features().lexer_follows_parser
    }

    #[inline(always)]
    fn has_fast_path(program: P) -> bool {
        let shortcuts = program.shortcuts();
        shortcuts.moves && shortcuts.dense_lexer && !program.features().layout && !R::LAGS
    }

    fn queue<'a>(&self, buffer: &'a [u8], has_room: bool) -> Queue<'a> {
        let bytes = buffer.get(..self.queued.into()).unwrap_or_default();
        Queue { bytes, has_room, leaves_modes: false }
    }

    /// The offset of the first byte that the parser has not passed.
    pub fn pending(&self, buffer: &[u8]) -> usize {
        let first = self.queue(buffer, false).peek(&mut Ignore);
        first.map_or(self.intake.lexer.attempt.pending(), |token| token.start)
    }

    /// Takes a `byte` that leaves a token unfinished, without waking the machine. Most bytes from a
    /// serial port are such. Returns false if it is one for [`feed`](Self::feed).
    #[inline(always)]
    pub fn extend(&mut self, program: P, buffer: &mut [u8], byte: u8) -> bool {
        let features = program.features();
        // These need to see the bytes together.
        let is_ascii = byte.is_ascii() || !(features.wide_end || features.skips_mark);
        let start = match program.lexer_start(self.now.item) {
            None if program.plan().is_narrowed() => return false,
            start => dfa::State::start(start.unwrap_or(0).into()),
        };
        features.has_only_patterns()
            && is_ascii
            && !Self::has_queue(program)
            && self.now.phase == Phase::Parsing
            && self.intake.extend(program, buffer, start, byte).is_some()
    }

    /// `None` for `chunk` is the end of input. Returns how many bytes it took.
    pub fn feed<K: Sink>(
        &mut self,
        mut machine: Machine<'_, P>,
        buffer: &mut [u8],
        chunk: Option<&[u8]>,
        sink: &mut K,
    ) -> (usize, Status) {
        let program = machine.program;
        let mut input = Input {
            bytes: chunk.unwrap_or_default(),
            used: 0,
            checked: 0,
            is_last: chunk.is_none(),
        };
        if K::PAUSES && Self::has_queue(program) && self.queued > 0 {
            self.drain_queue(&mut machine, buffer, true, sink);
        }
        let mut goes_on = true;
        while goes_on && machine.now.phase != Phase::Done && !sink.is_paused() {
            // One byte seldom holds a token and shows its end too.
            let is_long = input.rest().len() > 1;
            if Self::has_fast_path(program) && !K::PAUSES && is_long && self.is_idle(&machine) {
                self.parse_in_place(&mut machine, buffer.len(), &mut input, sink);
            }
            goes_on = if Self::has_queue(program) {
                self.queue_token(&mut machine, buffer, &mut input, sink)
            } else {
                self.parse_window(&mut machine, buffer, &mut input, sink)
            };
        }
        self.strategy.shrunk_to(machine.low);
        self.now = machine.now;
        let status = match machine.now.phase {
            _ if sink.is_paused() => Status::Paused,
            Phase::Done => Status::Stopped,
            _ => Status::Parsing,
        };
        (input.used, status)
    }

    /// The most bytes to copy into the buffer at once, where the machine needs just one token. A
    /// stream that may pause takes no byte that it does not need.
    #[inline(always)]
    fn bite<K: Sink>(&self) -> usize {
        if K::PAUSES { 1 } else { self.intake.filled() + BITE }
    }

    /// Whether nothing waits in the buffer, and no recovery is under way.
    #[inline(always)]
    fn is_idle(&self, machine: &Machine<'_, P>) -> bool {
        let attempt = &self.intake.lexer.attempt;
        self.intake.filled() == 0
            && self.queued == 0
            && machine.now.phase == Phase::Parsing
            && attempt.is_between_tokens()
            && attempt.is_clean()
    }

    /// Lets the fast path parse the tokens that lie wholly in `input`, and that `buffer` bytes would
    /// have room for.
    #[inline(never)]
    fn parse_in_place(
        &mut self,
        machine: &mut Machine<'_, P>,
        buffer: usize,
        input: &mut Input<'_>,
        sink: &mut impl Sink,
    ) {
        let lexer = &mut self.intake.lexer;
        let program = machine.program;
        if input.checked <= input.used {
            input.checked = input.used + readable_length(program, input.rest());
        }
        let bytes = input.bytes.get(input.used..input.checked).unwrap_or_default();
        let longest = buffer - if Self::has_queue(program) { RECORD } else { 0 };
        let chunk = Chunk { bytes, offset: lexer.attempt.offset, start_state: lexer.mode() };
        let used = parse_chunk(machine, chunk, lexer.behind_mut(program), 0, longest, sink);
        lexer.let_go(bytes.get(..used).unwrap_or_default(), chunk.offset);
        input.used += used;
        lexer.attempt.offset = chunk.offset.wrapping_add(used);
        machine.settle(lexer.attempt.offset, sink);
    }

    /// Parses as far as the window goes. Returns whether there is more to do.
    #[inline(always)]
    fn parse_window<K: Sink>(
        &mut self,
        machine: &mut Machine<'_, P>,
        buffer: &mut [u8],
        input: &mut Input<'_>,
        sink: &mut K,
    ) -> bool {
        let program = machine.program;
        let has_fast_path = Self::has_fast_path(program) && !K::PAUSES;
        let most = if has_fast_path || K::PAUSES { self.bite::<K>() } else { usize::MAX };
        let window = self.intake.fill(buffer, input, most);
        let is_full = window.following.is_some();
        let mut lexer = Lexer::resume(program, window, &mut self.intake.lexer);
        drive::<_, _, _, _, false>(machine, &mut self.strategy, &mut lexer, sink);
        let goes_on = !input.rest().is_empty();
        let attempt = &self.intake.lexer.attempt;
        if has_fast_path && goes_on && attempt.start > 0 && attempt.stage != Stage::Found {
            self.intake.give_back(input);
        }
        self.intake.make_room(buffer, is_full && !sink.is_paused());
        goes_on
    }

    /// Adds a token to the queue, and parses what then can be. Returns whether there is more to do.
    #[inline(always)]
    fn queue_token<K: Sink>(
        &mut self,
        machine: &mut Machine<'_, P>,
        buffer: &mut [u8],
        input: &mut Input<'_>,
        sink: &mut K,
    ) -> bool {
        let record = usize::from(self.queued);
        let room = buffer.get_mut(record + RECORD..).unwrap_or_default();
        let window = self.intake.fill(room, input, self.bite::<K>());
        let is_full = window.following.is_some();
        let mut lexer = Lexer::resume(machine.program, window, &mut self.intake.lexer);
        let Some(token) = lexer.peek(&mut Ignore) else {
            if is_full && self.queued > 0 && self.intake.lexer.attempt.start == 0 {
                // The token needs the room, so decisions must do with those that are there.
                self.drain_queue(machine, buffer, false, sink);
            } else {
                self.intake.make_room(room, is_full);
            }
            return !input.rest().is_empty();
        };
        let length = if token.kind == TOO_LONG { 0 } else { lexer.text().len() };
        lexer.bump();
        self.intake.give_back(input);
        self.intake.hand_over(room, length);
        write_record(buffer.get_mut(record..).unwrap_or_default(), token, length);
        self.queued = (record + RECORD + length) as u16;
        self.after_token(machine, buffer, token.kind != END, sink);
        true
    }

    /// Parses from the queue while the lexer is at work behind it.
    #[inline(always)]
    fn drain_queue(
        &mut self,
        machine: &mut Machine<'_, P>,
        buffer: &mut [u8],
        has_room: bool,
        sink: &mut impl Sink,
    ) {
        let end = usize::from(self.queued) + RECORD + self.intake.filled();
        let used = self.parse_queue(machine, buffer, has_room, sink);
        shift_down(buffer, used, end);
    }

    /// After a token has joined the queue, with the lexer's bytes right behind it.
    fn after_token(
        &mut self,
        machine: &mut Machine<'_, P>,
        buffer: &mut [u8],
        has_more: bool,
        sink: &mut impl Sink,
    ) {
        let filled = self.intake.filled();
        let end = usize::from(self.queued) + filled;
        let mut used = self.parse_queue(machine, buffer, has_more, sink);
        if self.queued > 0 && end - used + RECORD >= buffer.len() {
            let rest = buffer.get(used..).unwrap_or_default();
            used += self.parse_queue(machine, rest, false, sink);
        }
        shift_down(buffer, used, end);
        let from = usize::from(self.queued);
        shift_up(buffer, from, from + filled, RECORD);
    }

    /// Parses from the queue, and returns how many bytes of it that used.
    fn parse_queue(
        &mut self,
        machine: &mut Machine<'_, P>,
        buffer: &[u8],
        has_room: bool,
        sink: &mut impl Sink,
    ) -> usize {
        let mut queue = self.queue(buffer, has_room);
        drive::<_, _, _, _, false>(machine, &mut self.strategy, &mut queue, sink);
        if queue.leaves_modes {
            self.intake.lexer.leave_modes();
        }
        let left = if machine.now.phase == Phase::Done { 0 } else { queue.bytes.len() as u16 };
        usize::from(core::mem::replace(&mut self.queued, left) - left)
    }
}

/// How many of `bytes` the fast path may read. It takes text to be UTF-8.
#[inline(always)]
fn readable_length(program: impl Program, bytes: &[u8]) -> usize {
    match program.features().utf8 {
        false => bytes.len(),
        true => str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len),
    }
}
