//! Moves a chunk through the lexer, the queue of waiting tokens and the machine.

use super::window;
use crate::engine::compiled::Compiled;
use crate::engine::fast_path::{Chunk, parse_chunk};
use crate::engine::machine::{Machine, Phase, Registers};
use crate::engine::sink::Sink;
use crate::lexer::extended;
use crate::lexer::incremental::{Incremental, shift_down, shift_up};
use crate::lexer::modes;
use crate::lexer::queue::{Queue, RECORD, Single, write_record};
use crate::lexer::source::{Ignore, Source};
use crate::recovery::driver::{drive, never};
use crate::recovery::strategy::Strategy;
use crate::tables::program::{Program, feature};
use crate::tables::switch::{Maybe, Optional, Switch};
use crate::tables::token::{END, Lexed, UNKNOWN};

/// Whether a stream wants more input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It does.
    Parsing,
    /// An error has ended the parse. Input is ignored until `finish`, which starts a new one.
    Stopped,
}

/// After a chunk of this size, the next is likely to finish a token that it cuts.
const LONG_CHUNK: usize = 16;
/// How much of a chunk is copied to finish a token on the fast path.
const STITCHED: usize = 512;

/// How many of `bytes` the fast path may read.
#[inline(always)]
fn valid_length(program: impl Program, bytes: &[u8]) -> usize {
    match program.has(feature::UTF8) {
        false => bytes.len(),
        true => str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len),
    }
}

/// All of a stream but its arrays, so that its code is the same for any size.
pub struct State<P: Program, R> {
    /// With its item less one. A new stream is then all zeros, and a static one takes no flash.
    resting: Registers<P>,
    pub lexer: Incremental<P>,
    pub extended: Maybe<P::Extended, extended::StateOf<P>>,
    strategy: R,
    /// Tokens that wait for a decision fill the buffer up to here; or the extended lexer's window does.
    queued: u16,
}

impl<P: Compiled, R: Strategy> State<P, R> {
    pub const QUEUES: bool = P::Predicts::ON || R::LAGS;

    const fn at_rest(now: Registers<P>) -> Registers<P> {
        Registers { item: now.item.wrapping_sub(1), ..now }
    }

    #[inline(always)]
    pub fn now(&self) -> Registers<P> {
        Registers { item: self.resting.item.wrapping_add(1), ..self.resting }
    }

    /// Starts anew from the start rule `start`.
    #[inline(always)]
    pub fn reset(&mut self, start: usize) {
        // Field by field, since one assignment would link a large `memcpy`.
        (self.resting, self.extended) = (Self::at_rest(Registers::new(start)), Optional::NEW);
        (self.lexer, self.strategy, self.queued) = (Incremental::NEW, R::NEW, 0);
    }

    pub const fn new(start: usize) -> Self {
        Self {
            resting: Self::at_rest(Registers::new(start)),
            lexer: Incremental::NEW,
            extended: Optional::NEW,
            strategy: R::NEW,
            queued: 0,
        }
    }

    /// The offset of the first byte that the parser has not passed.
    pub fn pending(&mut self, program: P, buffer: &[u8]) -> usize {
        let mut queue = Queue {
            bytes: buffer.get(..self.queued.into()).unwrap_or_default(),
            has_room: false,
            leaves_modes: false,
        };
        match self.extended.get().filter(|_| program.lexicon().is_some()) {
            Some(extended) => extended.pending(),
            None => queue.peek(&mut Ignore).map_or(self.lexer.pending(), |token| token.start),
        }
    }

    /// `None` for `chunk` is the end of input.
    pub fn feed(
        &mut self,
        mut machine: Machine<'_, P>,
        buffer: &mut [u8],
        chunk: Option<&[u8]>,
        sink: &mut impl Sink,
    ) -> Status {
        match self.extended.get().filter(|_| machine.program.lexicon().is_some()) {
            Some(lexer) => window::feed(
                &mut machine,
                &mut self.strategy,
                lexer,
                (buffer, &mut self.queued),
                chunk,
                sink,
            ),
            None => self.feed_tokens(&mut machine, buffer, chunk, sink),
        }
        self.strategy.shrunk_to(machine.low);
        self.resting = Self::at_rest(machine.now);
        if machine.now.phase == Phase::Done { Status::Stopped } else { Status::Parsing }
    }

    #[inline(always)]
    fn feed_tokens(
        &mut self,
        machine: &mut Machine<'_, P>,
        buffer: &mut [u8],
        chunk: Option<&[u8]>,
        sink: &mut impl Sink,
    ) {
        let program = machine.program;
        let (mut input, last) = (chunk.unwrap_or_default(), chunk.is_none());
        let is_long = input.len() >= LONG_CHUNK;
        if is_long && self.may_go_fast(machine) {
            self.stitch(machine, buffer, &mut input, sink);
        }
        // The last `unchecked` bytes of the chunk are not known to be UTF-8.
        let mut unchecked = input.len();
        while machine.now.phase != Phase::Done {
            if self.may_go_fast(machine) && self.lexer.filled == 0 {
                if unchecked >= input.len() {
                    unchecked = input.len() - valid_length(program, input);
                }
                let (valid, longest) =
                    (input.get(..input.len() - unchecked), Self::room(buffer).len());
                let used = self.go_fast(machine, valid.unwrap_or_default(), longest, sink);
                input = input.get(used..).unwrap_or_default();
                if is_long && self.stash(program, buffer, input) {
                    break;
                }
            }
            let front = if Self::QUEUES { usize::from(self.queued) + RECORD } else { 0 };
            let room = buffer.get_mut(front..).unwrap_or_default();
            let Some((token, length)) = self.lexer.next(
                program,
                room,
                &mut input,
                last,
                !Self::QUEUES || self.queued == 0,
                self.strategy.junk_text(),
            ) else {
                if !Self::QUEUES || input.is_empty() {
                    break;
                }
                self.drain(machine, buffer, sink);
                continue;
            };
            if token.kind >= program.tables().terminals && !token.is_junk() {
                self.lexer.release(room, length);
            } else if Self::QUEUES {
                let length =
                    if R::LAGS && length == 0 { self.restore_junk(room, token) } else { length };
                // The bytes after the token move up, to leave room for the next record.
                let (place, rest) =
                    (usize::from(self.queued), usize::from(self.lexer.filled) - length);
                write_record(buffer.get_mut(place..).unwrap_or_default(), token, length);
                (self.queued, self.lexer.filled) = ((front + length) as u16, rest as u16);
                self.enqueued(machine, buffer, token.kind != END, sink);
            } else {
                let mut source = Single(Some(token), room.get(..length).unwrap_or_default(), false);
                drive(machine, &mut self.strategy, &mut source, sink, never);
                if P::Modes::ON && source.2 {
                    modes::leave(&mut self.lexer.modes);
                }
                self.lexer.release(room, length);
            }
        }
    }

    /// Puts the first bytes of `token` back before the lexer's, if it is junk and they fit. Returns
    /// how many they are.
    fn restore_junk(&mut self, room: &mut [u8], token: Lexed) -> usize {
        let (text, filled) = (self.strategy.junk_text(), usize::from(self.lexer.filled));
        let length = token.end.wrapping_sub(token.start).min(text.len());
        if token.kind != UNKNOWN || filled + length + RECORD >= room.len() {
            return 0;
        }
        shift_up(room, 0, filled, length);
        room.iter_mut().zip(text).take(length).for_each(|(place, byte)| *place = *byte);
        self.lexer.filled += length as u16;
        length
    }

    #[inline(always)]
    fn may_go_fast(&self, machine: &Machine<'_, P>) -> bool {
        machine.program.fast().is_some()
            && !R::LAGS
            && self.queued == 0
            && machine.now.phase == Phase::Parsing
            && self.lexer.is_between_tokens()
    }

    /// The lexer's part of the buffer while no token waits.
    #[inline(always)]
    fn room(buffer: &mut [u8]) -> &mut [u8] {
        buffer.get_mut(if Self::QUEUES { RECORD } else { 0 }..).unwrap_or_default()
    }

    /// Lets the fast path parse tokens that lie wholly in `bytes`, and returns how many it used.
    #[inline(never)]
    fn go_fast(
        &mut self,
        machine: &mut Machine<'_, P>,
        bytes: &[u8],
        longest: usize,
        sink: &mut impl Sink,
    ) -> usize {
        let (offset, mode) = (self.lexer.start, modes::current(&mut self.lexer.modes));
        let used = parse_chunk(machine, Chunk { bytes, offset, longest, mode }, 0, sink);
        self.lexer.start = offset.wrapping_add(used);
        machine.settle(self.lexer.start, sink);
        used
    }

    /// Keeps the `rest` of a chunk unscanned, if it is the start of a token that can still grow.
    fn stash(&mut self, program: P, buffer: &mut [u8], rest: &[u8]) -> bool {
        // The dense tables cannot tell whether a token with an effect, or a wide end, is finished.
        let fast = program.fast().filter(|_| {
            program.tables().lexer.effects.is_empty() && !program.has(feature::WIDE_END)
        });
        let room = Self::room(buffer);
        let fits =
            rest.len() < room.len() && fast.is_some_and(|fast| fast.lexer.is_cut_short(rest, 0));
        if fits {
            room.iter_mut().zip(rest).for_each(|(place, byte)| *place = *byte);
            self.lexer.filled = rest.len() as u16;
        }
        fits
    }

    /// Lets the fast path parse unscanned bytes in the buffer, with the start of `input` after them.
    fn stitch(
        &mut self,
        machine: &mut Machine<'_, P>,
        buffer: &mut [u8],
        input: &mut &[u8],
        sink: &mut impl Sink,
    ) {
        let (room, kept) = (Self::room(buffer), usize::from(self.lexer.filled));
        let Some(free) = room.get_mut(kept..).filter(|_| kept > 0) else { return };
        let more = input.get(..STITCHED).unwrap_or(input);
        let count = free.len().min(more.len());
        free.iter_mut().zip(more).for_each(|(place, byte)| *place = *byte);
        let joined = room.get(..kept + count).unwrap_or_default();
        let valid = joined.get(..valid_length(machine.program, joined)).unwrap_or_default();
        let used = self.go_fast(machine, valid, room.len(), sink);
        self.lexer.release(room, used.min(kept));
        *input = input.get(used.saturating_sub(kept)..).unwrap_or_default();
    }

    /// Parses from the queue, and returns how many bytes of it that used.
    fn parse_queue(
        &mut self,
        machine: &mut Machine<'_, P>,
        buffer: &[u8],
        has_room: bool,
        sink: &mut impl Sink,
    ) -> usize {
        let mut queue = Queue {
            bytes: buffer.get(..self.queued.into()).unwrap_or_default(),
            has_room,
            leaves_modes: false,
        };
        drive(machine, &mut self.strategy, &mut queue, sink, never);
        if P::Modes::ON && queue.leaves_modes {
            modes::leave(&mut self.lexer.modes);
        }
        let left = if machine.now.phase == Phase::Done { 0 } else { queue.bytes.len() as u16 };
        usize::from(core::mem::replace(&mut self.queued, left) - left)
    }

    /// After a token has joined the queue, with the lexer's bytes right behind it.
    fn enqueued(
        &mut self,
        machine: &mut Machine<'_, P>,
        buffer: &mut [u8],
        more: bool,
        sink: &mut impl Sink,
    ) {
        let filled = usize::from(self.lexer.filled);
        let end = usize::from(self.queued) + filled;
        let mut used = self.parse_queue(machine, buffer, more, sink);
        if self.queued > 0 && end - used + RECORD >= buffer.len() {
            let rest = buffer.get(used..).unwrap_or_default();
            used += self.parse_queue(machine, rest, false, sink);
        }
        shift_down(buffer, used, end);
        let from = usize::from(self.queued);
        shift_up(buffer, from, from + filled, RECORD);
    }

    /// The token being scanned needs the room: decides with the tokens that are there.
    fn drain(&mut self, machine: &mut Machine<'_, P>, buffer: &mut [u8], sink: &mut impl Sink) {
        let end = usize::from(self.queued) + RECORD + usize::from(self.lexer.filled);
        let used = self.parse_queue(machine, buffer, false, sink);
        shift_down(buffer, used, end);
    }
}
