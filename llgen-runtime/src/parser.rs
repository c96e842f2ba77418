//! The parser for input that is all in memory.

use crate::diagnostic::error::{Error, TokenSet};
use crate::engine::compiled::Compiled;
use crate::engine::descent::Descent;
use crate::engine::machine::{Machine, Registers};
use crate::engine::sink::{Silent, Sink};
use crate::engine::stack::{Exits, Slot};
use crate::grammar::input::Input;
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::{Fixed, Grammar, ProgramOf, Start, StartSlot, TextOf};
use crate::lexer::text::Text;
use crate::output::actions::{self, Act, FailureOf, OutputOf, ValueOf, WholeSink, Yields};
use crate::output::complete::{Completion, UpToCursor};
use crate::output::events::{Errors, EventSink, Handler};
use crate::output::failure::Failure;
use crate::output::origin::Whole;
#[cfg(feature = "alloc")]
use crate::output::tree::{Tree, build::Builder};
use crate::output::values::{Entry, Marks, Values};
use crate::recovery::driver::drive;
use crate::recovery::strategy::Strategy;
use crate::recovery::{FirstFollow, Recovery, Stop};
use crate::tables::cell::Cell;
use crate::tables::span::Span;
use crate::tables::switch::Optional;
use crate::tables::token::{ErrorKind, Lexed, UNKNOWN};
use core::marker::PhantomData;

/// Parses from the start rule `E`, recovers as `R` does, and nests as deep as the stack `S` allows.
///
/// A generated module has this type as `Parser`, with all three filled in.
#[derive(Debug)]
pub struct Parser<E, R, S> {
    start: E,
    stack: S,
    recovery: PhantomData<R>,
}

impl<E: Fixed, R, C: Cell, O: Optional<Exits>, const N: usize> Default
    for Parser<E, R, [Slot<C, O>; N]>
{
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl<E: Fixed, R, C: Cell, O: Optional<Exits>, const N: usize> Parser<E, R, [Slot<C, O>; N]> {
    /// A parser with the spec's start rule and recovery mode, which holds its stack.
    #[inline]
    pub const fn new() -> Self {
        Self::from_parts(E::IT, [Slot::EMPTY; N])
    }
}

impl<E, R, S> Parser<E, R, S> {
    #[doc(hidden)]
    #[inline]
    pub const fn from_parts(start: E, stack: S) -> Self {
        Self { start, stack, recovery: PhantomData }
    }

    /// Uses another stack: an array, a slice or a `Vec` of the generated `Slot::EMPTY`.
    #[inline]
    pub fn with_stack<T>(self, stack: T) -> Parser<E, R, T> {
        Parser::from_parts(self.start, stack)
    }

    /// Uses another mode from [`recovery`](crate::recovery).
    #[inline]
    pub fn with_recovery<T: Recovery>(self) -> Parser<E, T, S> {
        Parser::from_parts(self.start, self.stack)
    }

    /// Uses another start rule, from the generated `start` module.
    #[inline]
    pub fn starting_at<T: Start>(self, start: T) -> Parser<T, R, S> {
        Parser::from_parts(start, self.stack)
    }
}

impl<E: Start, R: Recovery, S: AsMut<[StartSlot<E>]>> Parser<E, R, S> {
    #[inline(always)]
    fn machine(&mut self) -> Machine<'_, ProgramOf<E>> {
        Machine::new(
            self.start.grammar().program(),
            Registers::new(self.start.index()),
            self.stack.as_mut(),
        )
    }

    #[inline(always)]
    fn grammar(&self) -> E::Grammar {
        self.start.grammar()
    }

    /// Returns whether there was no error.
    #[inline(always)]
    fn run<'i, T: Strategy, I: Input<'i, E::Grammar>, K: Sink>(
        &mut self,
        input: I,
        sink: &mut K,
    ) -> bool {
        let (mut machine, mut strategy) = (self.machine(), T::NEW);
        let program = machine.program;
        if ProgramOf::<E>::DESCENDS && I::IS_TEXT && !T::LAGS {
            let mut rest = Text::new(program, input.whole().raw());
            (machine, rest) = Descent::run(machine, rest, sink, T::GOES_ON, Compiled::descend);
            drive(&mut machine, &mut strategy, &mut rest, sink);
        } else if T::GOES_ON || K::REPORTS {
            drive(&mut machine, &mut strategy, &mut input.source::<true>(program), sink);
        } else {
            drive(&mut machine, &mut strategy, &mut input.source::<false>(program), sink);
        }
        !machine.now.failed
    }

    /// Whether `input` is a sentence that fits the stack. This is the smallest and fastest job.
    pub fn matches<'i>(&mut self, input: impl Input<'i, E::Grammar>) -> bool {
        self.run::<Stop, _, _>(input, &mut Silent)
    }

    /// Checks `input` up to its first error.
    ///
    /// # Errors
    /// The first syntax error.
    pub fn validate<'i>(
        &mut self,
        input: impl Input<'i, E::Grammar>,
    ) -> Result<(), Error<E::Grammar>> {
        let mut outcome = Ok(());
        let mut handler = Errors(|error: &Error<_>| outcome = Err(error.clone()));
        let mut sink = EventSink::new(Whole::new(self.grammar(), input.whole()), &mut handler);
        self.run::<Stop, _, _>(input, &mut sink);
        outcome
    }

    /// Gives each syntax error to `report`. Returns whether there was none.
    pub fn check<'i>(
        &mut self,
        input: impl Input<'i, E::Grammar>,
        report: impl FnMut(&Error<E::Grammar>),
    ) -> bool {
        self.parse(input, &mut Errors(report))
    }

    /// Gives each event and error to `handler`. Returns whether there was no error.
    pub fn parse<'i, H: Handler<E::Grammar>>(
        &mut self,
        input: impl Input<'i, E::Grammar>,
        handler: &mut H,
    ) -> bool {
        if R::LAGS && !H::EVENTS && self.matches(input.clone()) {
            return true;
        }
        let mut sink = EventSink::new(Whole::new(self.grammar(), input.whole()), handler);
        self.run::<R, _, _>(input, &mut sink)
    }

    /// Computes the start rule's value with `actions`.
    ///
    /// An action runs as soon as its alternative is complete. None runs after a failure.
    ///
    /// # Errors
    /// The first syntax error, or the first error that an action returns.
    pub fn evaluate<'i, A>(
        &mut self,
        input: impl Input<'i, E::Grammar>,
        actions: &mut A,
    ) -> Result<OutputOf<'i, E, A>, FailureOf<'i, E, A>>
    where
        E::Grammar: Act<'i, A>,
        E: Yields<ValueOf<'i, E, A>>,
    {
        let mut entries = <E::Grammar as Act<'i, A>>::ENTRIES;
        self.evaluate_in(input, actions, entries.as_mut())
    }

    /// As [`evaluate`](Self::evaluate), with another stack for the values: a slice that is filled
    /// with `Default::default()`.
    ///
    /// # Errors
    /// As for `evaluate`.
    pub fn evaluate_in<'i, A>(
        &mut self,
        input: impl Input<'i, E::Grammar>,
        actions: &mut A,
        entries: &mut [Entry<ValueOf<'i, E, A>>],
    ) -> Result<OutputOf<'i, E, A>, FailureOf<'i, E, A>>
    where
        E::Grammar: Act<'i, A>,
        E: Yields<ValueOf<'i, E, A>>,
    {
        let (grammar, values) = (self.grammar(), Values { entries, marks: Marks::NEW });
        let origin = Whole::new(grammar, input.whole());
        let mut sink = WholeSink { origin, values, actions, failure: None };
        self.run::<Stop, _, _>(input, &mut sink);
        let overflow = actions::overflow(grammar, &mut sink.values);
        let last = Lexed { kind: UNKNOWN, ..sink.values.marks.last };
        let output = E::output(sink.values.finish());
        match (sink.failure, output) {
            (Some(Failure::Action { error, span, .. }), _) => {
                let position = sink.origin.explainer.place(span.start).get();
                Err(Failure::Action { error, span, position })
            }
            (Some(failure), _) => Err(failure),
            (None, Some(output)) if overflow.is_none() => Ok(output),
            (None, _) => {
                let mut error = overflow.unwrap_or(Error::new(grammar, ErrorKind::TooDeep, last));
                error.place = sink.origin.explainer.place(error.span.start);
                Err(Failure::Syntax(error))
            }
        }
    }

    /// Builds the lossless tree of `input`, with or without errors. Input of 2 GiB or more gives
    /// an empty tree and [`ErrorKind::TooLong`].
    #[cfg(feature = "alloc")]
    pub fn tree<'i>(&mut self, input: impl Input<'i, E::Grammar>) -> Tree<'i, E::Grammar> {
        let (grammar, text, is_lexed) = (self.grammar(), input.whole(), input.is_text());
        if let Some(refusal) = Builder::refuse(grammar, text) {
            return refusal;
        }
        let mut builder = Builder::new(grammar, text, is_lexed);
        if R::LAGS {
            // Valid input need not pay for looking ahead.
            if self.run::<Stop, _, _>(input.clone(), &mut builder) {
                return builder.finish();
            }
            builder = Builder::new(grammar, text, is_lexed);
        }
        self.run::<R, _, _>(input, &mut builder);
        builder.finish()
    }

    /// The tokens that can stand at the end of `before`, the text up to a cursor. Errors earlier
    /// in it are passed over.
    pub fn complete(&mut self, before: &TextOf<E>) -> Completion<E::Grammar> {
        let (cursor, grammar) = (before.raw().len(), self.grammar());
        let tokens = TokenSet { grammar, bits: <E::Grammar as Grammar>::NO_BITS };
        let mut completion = Completion { span: Span { start: cursor, end: cursor }, tokens };
        let mut source = UpToCursor {
            source: Text::<_>::new(grammar.program(), before.raw()),
            cursor,
            reached: false,
        };
        let mut strategy = FirstFollow::NEW;
        drive(&mut self.machine(), &mut strategy, &mut source, &mut completion);
        completion
    }
}
