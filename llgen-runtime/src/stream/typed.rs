//! A stream with typed actions.

use super::events::Stream;
use super::state::Status;
use crate::grammar::traits::{Fixed, Start};
use crate::output::actions::{Act, Yields};
use crate::output::failure::Failure;
use crate::output::stream_actions::{StreamSink, Until};
use crate::output::values::{Entry, Marks, Values};
use crate::recovery::Recovery;

/// A [`Stream`] that runs typed actions. It holds up to `VALUES` values, and another
/// `BUFFER` bytes for the text of labelled tokens.
///
/// The actions must implement `Actions<'i>` for every `'i`: token text lasts only for the call. After a
/// failure no action runs until one of the spec's `sync` tokens has gone by, or a
/// `sync_before` token has come, and none ever runs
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
        until: impl Until<A>,
    ) -> (usize, Status)
    where
        E::Grammar: for<'i> Act<'i, A, Value = V, Error = X>,
    {
        let report = |failure| {
            self.failed = true;
            report(failure);
        };
        let values = Values { entries: &mut self.entries, marks: &mut self.marks };
        let mut sink = StreamSink {
            origin: self.stream.origin(),
            values,
            kept: &mut self.kept,
            actions,
            report,
            until,
            marker: None,
        };
        let outcome = self.stream.run(chunk, &mut sink);
        sink.report_overflow();
        outcome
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
        match *chunk {
            [byte] if self.stream.extend(byte) => Status::Parsing,
            _ => self.run(Some(chunk), actions, &mut report, ()).1,
        }
    }

    /// As [`feed`](Self::feed), but pauses as soon as `until` is true of the actions. Returns how
    /// many bytes of `chunk` it took, and [`Status::Paused`] if it has paused.
    ///
    /// So an action can leave a command in `actions`, and the caller can take it out and await it.
    /// After a pause, feed the rest of the chunk even if that is empty: the stream may hold more.
    pub fn feed_until<A, X>(
        &mut self,
        chunk: &[u8],
        actions: &mut A,
        mut report: impl FnMut(Failure<E::Grammar, X>),
        until: impl Fn(&A) -> bool,
    ) -> (usize, Status)
    where
        E::Grammar: for<'i> Act<'i, A, Value = V, Error = X>,
    {
        self.run(Some(chunk), actions, &mut report, &until as &dyn Fn(&A) -> bool)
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
        self.run(None, actions, &mut report, ());
        self.stream.reset();
        let value = Values { entries: &mut self.entries, marks: &mut self.marks }.finish();
        if core::mem::take(&mut self.failed) { None } else { E::output(value) }
    }
}
