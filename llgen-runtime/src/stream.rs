//! Parsers that are fed their input in chunks.

use crate::actions::{self, Act, StreamSink, Yields};
use crate::engine::driver::drive;
use crate::engine::fast::{Track, sprint};
use crate::engine::machine::{Machine, Phase, Registers, Slot, SlotOf};
use crate::engine::sink::Sink;
use crate::events::{EventSink, Streamed};
use crate::grammar::ProgramOf;
use crate::lexer::incremental::{Incremental, shift_down};
use crate::lexer::queue::{Queue, RECORD, Single, write_record};
use crate::lexer::{END, modes};
use crate::recovery::{Recovery, Strategy};
use crate::tables::{Optional, Program, feature};
use crate::values::{Entry, Marks, Values};
use crate::{Failure, Grammar, Handler, Start};

/// Whether a stream wants more input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It does.
    Parsing,
    /// An error has ended the parse. Input is ignored until `finish`, which starts a new one.
    Stopped,
}

/// All of a stream but its arrays, so that its code is the same for any size.
struct State<P: Program, R> {
    now: Registers<P>,
    lexer: Incremental<P>,
    strategy: R,
    /// Tokens that wait for a decision fill the buffer up to here.
    queued: u16,
}

impl<P: Program, R: Strategy> State<P, R> {
    const QUEUES: bool = P::Guesses::PRESENT || R::LAGS;

    const fn new(start: usize) -> Self {
        Self { now: Registers::new(start), lexer: Incremental::NEW, strategy: R::NEW, queued: 0 }
    }

    /// `None` for `chunk` is the end of input.
    fn feed(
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
                if input.is_empty() {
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

/// A parser that takes its input in chunks of any size, and gives events.
///
/// It holds a stack of `DEPTH` slots, and `BUFFER` bytes for the longest token. Skipped text needs
/// no room. Where a decision looks ahead, and with [`Repair`](crate::recovery::Repair), the
/// buffer also holds the waiting tokens: their text and two words and four bytes each.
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
            let least = if State::<ProgramOf<E>, R>::QUEUES { 2 * RECORD + 2 } else { 1 };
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

    #[inline]
    fn origin(&self) -> Streamed<E::Grammar> {
        Streamed { grammar: self.start.grammar(), is_first: !self.state.now.failed }
    }

    #[inline]
    fn run(&mut self, chunk: Option<&[u8]>, sink: &mut impl Sink) -> Status {
        self.state.feed(
            self.start.grammar().program(),
            &mut self.stack,
            &mut self.buffer,
            chunk,
            sink,
        )
    }

    /// Starts anew, and returns whether there had been no error.
    #[inline]
    fn reset(&mut self) -> bool {
        !core::mem::replace(&mut self.state, State::new(self.start.index())).now.failed
    }

    /// Parses `chunk`. A token that cannot grow is handled at once.
    pub fn feed(&mut self, chunk: &[u8], handler: &mut impl Handler<E::Grammar>) -> Status {
        self.run(Some(chunk), &mut EventSink::new(self.origin(), handler))
    }

    /// Ends the input, and makes the stream ready for a new one. Returns whether there was no error.
    pub fn finish(&mut self, handler: &mut impl Handler<E::Grammar>) -> bool {
        self.run(None, &mut EventSink::new(self.origin(), handler));
        self.reset()
    }

    /// Counts offsets from `offset`: for input that is part of something longer. Call it before
    /// the first chunk.
    pub fn set_offset(&mut self, offset: usize) {
        self.state.lexer.start = offset;
    }
}

impl<E: Fixed, R: Recovery, const BUFFER: usize, const DEPTH: usize> Default
    for Stream<E, R, BUFFER, DEPTH>
{
    fn default() -> Self {
        Self::new()
    }
}

/// A start rule that is known at compile time.
#[allow(missing_docs)]
pub trait Fixed: Start {
    const IT: Self;
    const INDEX: usize;
}

/// A [`Stream`] that runs typed actions. It holds up to `VALUES` values, and another
/// `BUFFER` bytes for the text of labelled tokens.
///
/// The actions must implement `Actions<'i>` for every `'i`: token text lasts only for the call. After a
/// failure no action runs until one of the spec's `sync` tokens has gone by, and none ever runs
/// for an alternative that began before that.
///
/// A generated module has this type as `ActionStream<A, BUFFER>`.
pub struct ActionStream<
    E: Start,
    R,
    V,
    const BUFFER: usize,
    const DEPTH: usize,
    const VALUES: usize,
> {
    stream: Stream<E, R, BUFFER, DEPTH>,
    entries: [Entry<V>; VALUES],
    marks: Marks,
    kept: [u8; BUFFER],
    failed: bool,
}

impl<E: Fixed, R: Recovery, V, const BUFFER: usize, const DEPTH: usize, const VALUES: usize> Default
    for ActionStream<E, R, V, BUFFER, DEPTH, VALUES>
{
    fn default() -> Self {
        Self::new()
    }
}

impl<E: Fixed, R: Recovery, V, const BUFFER: usize, const DEPTH: usize, const VALUES: usize>
    ActionStream<E, R, V, BUFFER, DEPTH, VALUES>
{
    /// A stream at the start of its input.
    pub const fn new() -> Self {
        let entries = [const { Entry::EMPTY }; VALUES];
        Self { stream: Stream::new(), entries, marks: Marks::NEW, kept: [0; BUFFER], failed: false }
    }

    fn run<A, X>(
        &mut self,
        chunk: Option<&[u8]>,
        actions: &mut A,
        report: &mut dyn FnMut(Failure<E::Grammar, X>),
    ) -> Status
    where
        E::Grammar: for<'i> Act<'i, A, Value = V, Error = X>,
    {
        let report = |failure| {
            self.failed = true;
            report(failure);
        };
        let values = Values { entries: &mut self.entries, marks: self.marks };
        let mut sink = StreamSink {
            origin: self.stream.origin(),
            values,
            kept: &mut self.kept,
            actions,
            report,
        };
        let status = self.stream.run(chunk, &mut sink);
        if let Some(error) = actions::overflow(sink.origin.grammar, &mut sink.values) {
            (sink.report)(Failure::Syntax(error));
        }
        self.marks = sink.values.marks;
        status
    }

    /// Parses `chunk`, runs the actions that it completes, and gives each failure to `report`.
    pub fn feed<A, X>(
        &mut self,
        chunk: &[u8],
        actions: &mut A,
        mut report: impl FnMut(Failure<E::Grammar, X>),
    ) -> Status
    where
        E::Grammar: for<'i> Act<'i, A, Value = V, Error = X>,
    {
        self.run(Some(chunk), actions, &mut report)
    }

    /// Ends the input, and makes the stream ready for a new one. Returns the start rule's value,
    /// unless there was a failure.
    pub fn finish<A, X>(
        &mut self,
        actions: &mut A,
        mut report: impl FnMut(Failure<E::Grammar, X>),
    ) -> Option<E::Output>
    where
        E::Grammar: for<'i> Act<'i, A, Value = V, Error = X>,
        E: Yields<V>,
    {
        self.run(None, actions, &mut report);
        self.stream.reset();
        let marks = core::mem::replace(&mut self.marks, Marks::NEW);
        let value = Values { entries: &mut self.entries, marks }.finish();
        if core::mem::take(&mut self.failed) { None } else { E::output(value) }
    }
}
