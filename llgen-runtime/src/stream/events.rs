//! A stream that gives events.

use super::state::{State, Status};
use crate::engine::machine::{Machine, Room};
use crate::engine::sink::Sink;
use crate::engine::stack::{Slot, SlotOf};
use crate::grammar::predicates::{Asks, WithState, assert_can_ask};
use crate::grammar::traits::{Fixed, Grammar, ProgramOf, Start};
use crate::lexer::queue::RECORD;
use crate::output::events::{EventSink, Handler};
use crate::output::origin::Streamed;
use crate::recovery::Recovery;
use crate::tables::program::Program;
use crate::tables::switch::Switch;

/// A parser that takes its input in chunks of any size, and gives events.
///
/// It holds a stack of `DEPTH` slots, and `BUFFER` bytes for the longest token. Skipped text needs
/// no room. Where a decision looks ahead, and with [`Repair`](crate::recovery::Repair), the
/// buffer also holds the waiting tokens: their text and two words and four bytes each. If
/// the spec has contextual lexing, a layout or tokens with further keys, it holds instead all
/// the input from the first of them on.
///
/// A generated module has this type as `Stream<BUFFER>`.
pub struct Stream<E: Start, R, const BUFFER: usize, const DEPTH: usize> {
    start: E,
    state: State<ProgramOf<E>, R>,
    stack: [SlotOf<ProgramOf<E>>; DEPTH],
    buffer: [u8; BUFFER],
}

impl<E: Start, R: Recovery, const BUFFER: usize, const DEPTH: usize> Stream<E, R, BUFFER, DEPTH> {
    #[doc(hidden)]
    pub const fn from_parts(start: E, index: usize) -> Self {
        const {
            let least = if <ProgramOf<E> as Program>::LooksAhead::ON || R::LAGS {
                2 * RECORD + 2
            } else {
                1
            };
            assert!(
                BUFFER >= least,
                "the buffer is too small to hold a token; with lookahead or repair, two"
            );
            assert!(BUFFER < u16::MAX as usize, "the buffer must be under 65,535 bytes");
        }
        Self { start, state: State::new(index), stack: [Slot::EMPTY; DEPTH], buffer: [0; BUFFER] }
    }

    /// A stream at the start of its input.
    pub const fn new() -> Self
    where
        E: Fixed,
    {
        Self::from_parts(E::IT, E::INDEX)
    }

    /// Answers the spec's predicates from `state`, which implements the generated `Predicates`.
    pub fn with_state<T>(self, state: &T) -> Stream<WithState<'_, E, T>, R, BUFFER, DEPTH>
    where
        E::Grammar: Asks<T>,
    {
        Stream {
            start: WithState::new(self.start, state),
            state: self.state,
            stack: self.stack,
            buffer: self.buffer,
        }
    }

    #[inline]
    pub(super) fn origin(&self) -> Streamed<E::Grammar> {
        Streamed { grammar: self.start.grammar(), is_first: !self.state.now.failed }
    }

    #[inline]
    pub(super) fn run<K: Sink>(&mut self, chunk: Option<&[u8]>, sink: &mut K) -> (usize, Status) {
        const { assert_can_ask::<E, K>() }
        let mut machine = Machine::new(
            self.start.grammar().program(),
            self.state.now,
            Room::only(&mut self.stack),
        );
        machine.predicates = self.start.predicates();
        self.state.feed(machine, &mut self.buffer, chunk, sink)
    }

    /// Takes `byte`, if no token ends with it or before it.
    #[inline(never)]
    pub(super) fn extend(&mut self, byte: u8) -> bool {
        self.state.extend(self.start.grammar().program(), &mut self.buffer, byte)
    }

    /// Starts anew, and returns whether there had been no error.
    #[inline]
    pub(super) fn reset(&mut self) -> bool {
        let has_failed = self.state.now.failed;
        self.state.reset(self.start.index());
        !has_failed
    }

    /// Parses `chunk`. A token that cannot grow is handled at once.
    pub fn feed(&mut self, chunk: &[u8], handler: &mut impl Handler<E::Grammar>) -> Status {
        self.feed_pieces(chunk, handler)
    }

    #[inline(always)]
    fn feed_pieces<H: Handler<E::Grammar>>(&mut self, mut chunk: &[u8], handler: &mut H) -> Status {
        loop {
            let (piece, rest) = chunk.split_at_checked(H::PIECE).unwrap_or((chunk, &[]));
            if H::PIECE != usize::MAX {
                handler.read(Some(piece), self.state.pending(&self.buffer));
            }
            let (_, status) = self.run(Some(piece), &mut EventSink::new(self.origin(), handler));
            if H::PIECE == usize::MAX || rest.is_empty() {
                return status;
            }
            chunk = rest;
        }
    }

    /// Ends the input, and makes the stream ready for a new one. Returns whether there was no error.
    pub fn finish(&mut self, handler: &mut impl Handler<E::Grammar>) -> bool {
        self.run(None, &mut EventSink::new(self.origin(), handler));
        handler.read(None, 0);
        self.reset()
    }

    /// Counts offsets from `offset`: for input that is part of something longer. Call it before
    /// the first chunk.
    pub fn set_offset(&mut self, offset: usize) {
        self.state.intake.lexer.attempt.offset = offset;
    }
}

impl<E: Fixed, R: Recovery, const BUFFER: usize, const DEPTH: usize> Default
    for Stream<E, R, BUFFER, DEPTH>
{
    fn default() -> Self {
        Self::new()
    }
}
