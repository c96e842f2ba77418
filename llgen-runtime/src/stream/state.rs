//! Moves a chunk through the lexer, the queue of waiting tokens and the machine.

use super::Status;
use crate::engine::driver::drive;
use crate::engine::fast::{Track, sprint};
use crate::engine::machine::{Machine, Phase, Registers, SlotOf};
use crate::engine::sink::Sink;
use crate::lexer::incremental::{Incremental, shift_down};
use crate::lexer::queue::{Queue, RECORD, Single, write_record};
use crate::lexer::{END, modes};
use crate::recovery::Strategy;
use crate::tables::{Optional, Program, feature};

/// All of a stream but its arrays, so that its code is the same for any size.
pub struct State<P: Program, R> {
    pub now: Registers<P>,
    pub lexer: Incremental<P>,
    pub strategy: R,
    /// Tokens that wait for a decision fill the buffer up to here.
    pub queued: u16,
}

impl<P: Program, R: Strategy> State<P, R> {
    pub const QUEUES: bool = P::Guesses::PRESENT || R::LAGS;

    pub const fn new(start: usize) -> Self {
        Self { now: Registers::new(start), lexer: Incremental::NEW, strategy: R::NEW, queued: 0 }
    }

    /// `None` for `chunk` is the end of input.
    pub fn feed(
        &mut self,
        program: P,
        stack: &mut [SlotOf<P>],
        buffer: &mut [u8],
        chunk: Option<&[u8]>,
        sink: &mut impl Sink,
    ) -> Status {
        let mut machine = Machine::new(program, self.now, stack);
        let (mut input, last) = (chunk.unwrap_or_default(), chunk.is_none());
        // The last `unchecked` bytes of the chunk are not known to be UTF-8.
        let mut unchecked = input.len();
        while machine.now.phase != Phase::Done {
            if program.fast().is_some() && !R::LAGS && self.queued == 0 {
                self.sprint(&mut machine, buffer.len(), &mut input, &mut unchecked, sink);
            }
            let front = if Self::QUEUES { usize::from(self.queued) + RECORD } else { 0 };
            let room = buffer.get_mut(front..).unwrap_or_default();
            let Some((token, length)) =
                self.lexer.next(program, room, &mut input, last, !Self::QUEUES || self.queued == 0)
            else {
                if !Self::QUEUES || input.is_empty() {
                    break;
                }
                self.drain(&mut machine, buffer, sink);
                continue;
            };
            if token.kind >= program.tables().terminals && !token.is_junk() {
                self.lexer.release(room, length);
            } else if Self::QUEUES {
                // The bytes after the token move up, to leave room for the next record.
                let (at, rest) =
                    (usize::from(self.queued), usize::from(self.lexer.filled) - length);
                write_record(buffer.get_mut(at..).unwrap_or_default(), token, length);
                (self.queued, self.lexer.filled) = ((front + length) as u16, rest as u16);
                self.enqueued(&mut machine, buffer, token.kind != END, sink);
            } else {
                let mut source = Single(Some(token), room.get(..length).unwrap_or_default());
                drive(&mut machine, &mut self.strategy, &mut source, sink);
                self.lexer.release(room, length);
            }
        }
        self.strategy.shrunk_to(machine.low);
        self.now = machine.now;
        if self.now.phase == Phase::Done { Status::Stopped } else { Status::Parsing }
    }

    /// Lets the fast path parse tokens that lie wholly in `input`.
    #[inline(never)]
    fn sprint(
        &mut self,
        machine: &mut Machine<'_, P>,
        capacity: usize,
        input: &mut &[u8],
        unchecked: &mut usize,
        sink: &mut impl Sink,
    ) {
        if machine.now.phase != Phase::Parsing || !self.lexer.is_between_tokens() {
            return;
        }
        if P::FEATURES & feature::UTF8 == 0 {
            *unchecked = 0;
        } else if *unchecked >= input.len() {
            *unchecked =
                str::from_utf8(input).map_or_else(|error| input.len() - error.valid_up_to(), |_| 0);
        }
        let track = Track {
            bytes: input.get(..input.len() - *unchecked).unwrap_or_default(),
            offset: self.lexer.start,
            longest: capacity.saturating_sub(if Self::QUEUES { RECORD } else { 0 }),
            mode: modes::current(&mut self.lexer.modes),
        };
        let used = sprint(machine, track, 0, sink);
        *input = input.get(used..).unwrap_or_default();
        self.lexer.start = self.lexer.start.wrapping_add(used);
    }

    /// Parses from the queue, and returns how many bytes of it that used.
    fn parse_queue(
        &mut self,
        machine: &mut Machine<'_, P>,
        buffer: &[u8],
        has_room: bool,
        sink: &mut impl Sink,
    ) -> usize {
        let mut queue =
            Queue { bytes: buffer.get(..self.queued.into()).unwrap_or_default(), has_room };
        drive(machine, &mut self.strategy, &mut queue, sink);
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
        for index in (from..from + filled).rev() {
            let byte = crate::tables::at(buffer, index) as u8;
            buffer.get_mut(index + RECORD).into_iter().for_each(|place| *place = byte);
        }
    }

    /// The token being scanned needs the room: decides with the tokens that are there.
    fn drain(&mut self, machine: &mut Machine<'_, P>, buffer: &mut [u8], sink: &mut impl Sink) {
        let end = usize::from(self.queued) + RECORD + usize::from(self.lexer.filled);
        let used = self.parse_queue(machine, buffer, false, sink);
        shift_down(buffer, used, end);
    }
}
