//! The parser for input that is all in memory.

use crate::diagnostic::error::{Error, TokenSet};
use crate::engine::decide::Role;
use crate::engine::descent::{Descends, Descent};
use crate::engine::machine::{Care, Machine, Registers};
use crate::engine::question::Cost;
use crate::engine::sink::{Silent, Sink};
use crate::engine::stack::{Exits, Slot};
use crate::grammar::input::Input;
use crate::grammar::predicates::{Asks, WithState, assert_can_ask};
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::{Fixed, Grammar, ProgramOf, Start, StartSlot, TextOf};

use crate::lexer::source::Source;
use crate::lexer::text::Lexer;
use crate::lexer::window;
use crate::output::actions::{self, Act, FailureOf, Mended, OutputOf, ValueOf, WholeSink, Yields};
use crate::output::complete::{Completion, UpToCursor};
use crate::output::events::{Errors, EventSink, Handler};
use crate::output::failure::Failure;
use crate::output::origin::Whole;
use crate::output::prefix::PrefixSink;
use crate::output::profile::Profile;
use crate::output::values::{Entries, Entry, Marks};
use crate::recovery::driver::{Pause, drive};
use crate::recovery::stop::Trial;
use crate::recovery::strategy::Strategy;
use crate::recovery::{FirstFollow, Recovery, Repair, Stop};
use crate::storage::Storage;
use crate::tables::cell::{Bits, Cell};
use crate::tables::program::Program;
use crate::tables::span::Span;
use crate::tables::switch::Optional;
use crate::tables::token::{Cause, Lexed, UNKNOWN};
use core::marker::PhantomData;
#[cfg(feature = "alloc")]
use {
    crate::lexer::listed::{Listed, list},
    crate::output::tree::fold::{Ast, Folder, HasAst},
    crate::output::tree::{Tree, build::Builder, build::Folding},
    crate::storage::{Growing, Remembering},
    crate::tables::switch::Switch,
};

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

impl<E: Start, R, S> Parser<E, R, S> {
    /// Keeps the stack, the values and the room for looking ahead on the heap, where they grow as
    /// the input needs. The stack and that room each stop at 16,777,216 slots.
    ///
    /// It also remembers decisions that looked far ahead, so use one parser for many inputs. Where
    /// a grammar has such decisions, it lists the tokens before it parses, at 12 bytes each.
    ///
    /// A generated module has the type of the result as `GrowingParser`.
    #[cfg(feature = "alloc")]
    pub fn growing(self) -> Parser<E, R, Growing<StartSlot<E>>> {
        let looks_ahead = self.grammar().program().plan().looks_ahead();
        self.with_stack(Growing::new(looks_ahead))
    }

    /// Answers the spec's predicates from `state`, which implements the generated `Predicates`.
    /// [`evaluate`](Self::evaluate) asks its actions instead.
    pub fn with_state<T>(self, state: &T) -> Parser<WithState<'_, E, T>, R, S>
    where
        E::Grammar: Asks<T>,
    {
        Parser::from_parts(WithState::new(self.start, state), self.stack)
    }

    #[inline(always)]
    fn grammar(&self) -> E::Grammar {
        self.start.grammar()
    }
}

impl<E: Start, R: Recovery, S: Storage<StartSlot<E>>> Parser<E, R, S> {
    #[inline(always)]
    fn machine(&mut self, now: Registers<ProgramOf<E>>) -> Machine<'_, ProgramOf<E>> {
        let machine = Machine::new(self.start.grammar().program(), now, self.stack.room());
        Machine { predicates: self.start.predicates(), ..machine }
    }

    /// The registers at the start of `text`.
    #[inline(always)]
    fn begin(&mut self, text: &TextOf<E>) -> Registers<ProgramOf<E>> {
        self.stack.begin(self.start.grammar().program(), text.raw().len());
        Registers::new(self.start.index())
    }

    /// Parses on from `now`, with as much room as the stack can get. Returns whether there was no error.
    #[inline(always)]
    fn finish<T: Strategy>(
        &mut self,
        mut now: Registers<ProgramOf<E>>,
        source: &mut impl Source,
        sink: &mut impl Sink,
    ) -> bool {
        let mut strategy = T::NEW;
        if const { !S::GROWS } {
            let mut machine = self.machine(now);
            drive::<_, _, _, _, false>(&mut machine, &mut strategy, source, sink);
            return !machine.now.failed;
        }
        let mut has_grown = true;
        loop {
            let mut machine = self.machine(now);
            machine.room.can_grow &= has_grown;
            sink.make_room(machine.room.stack.len());
            let Pause::Grow(cause) =
                drive::<_, _, _, _, true>(&mut machine, &mut strategy, source, sink)
            else {
                return !machine.now.failed;
            };
            strategy.shrunk_to(machine.low);
            now = machine.now;
            has_grown = self.stack.grow(cause);
        }
    }

    /// Returns whether there was no error.
    #[inline(always)]
    fn run<'i, T: Strategy, I: Input<'i, E::Grammar>, K: Sink>(
        &mut self,
        input: I,
        sink: &mut K,
    ) -> bool {
        const { assert_can_ask::<E, K>() }
        let program = self.grammar().program();
        let now = self.begin(input.whole());
        if const { ProgramOf::<E>::DESCENDS && I::IS_TEXT && !T::LAGS } {
            let machine = self.machine(now);
            sink.make_room(machine.room.stack.len());
            let lexer = Lexer::new(program, window::Whole(input.whole().raw()));
            let care = if T::ROLE == Role::Trial {
                Care::None
            } else {
                Care::least::<K>(program, T::GOES_ON)
            };
            let (now, mut rest) = Descent::run(machine, lexer, sink, care, T::ROLE);
            self.finish::<T>(now, &mut rest, sink)
        } else if const { T::GOES_ON || K::REPORTS } {
            self.finish::<T>(now, &mut input.source::<true>(program), sink)
        } else {
            self.finish::<T>(now, &mut input.source::<false>(program), sink)
        }
    }

    /// Finds out whether `input` is a sentence, as fast as it can.
    #[inline(always)]
    fn trial<'i, I: Input<'i, E::Grammar>, K: Sink>(&mut self, input: I, sink: &mut K) -> bool {
        // A tree or a growing stack shows that the heap may be used.
        #[cfg(feature = "alloc")]
        if const { <ProgramOf<E> as Program>::Unbounded::ON && I::IS_TEXT && (K::MARKS || S::GROWS) }
            && let (program, bytes) = (self.grammar().program(), input.whole().raw())
            && program.shortcuts().token_list
            && u32::try_from(bytes.len()).is_ok()
        {
            const { assert_can_ask::<E, K>() }
            let tokens = list(program, window::Whole::<false>(bytes), sink);
            let now = self.begin(input.whole());
            let stack = Remembering { stack: &mut self.stack, caches: Default::default() };
            let mut parser = Parser::<_, R, _>::from_parts(self.start, stack);
            return parser.finish::<Trial>(now, &mut Listed { bytes, rest: &tokens }, sink);
        }
        self.run::<Trial, _, _>(input, sink)
    }

    /// Whether a trial is so much faster than a parse with `T` that valid input should have one.
    #[inline(always)]
    fn tries_first<T: Strategy>(&self) -> bool {
        let program = self.grammar().program();
        !program.features().predicates && (T::LAGS || program.shortcuts().guesses)
    }

    /// Whether `input` is a sentence that fits the stack. This is the smallest and fastest job.
    pub fn matches<'i>(&mut self, input: impl Input<'i, E::Grammar>) -> bool {
        self.trial(input, &mut Silent)
    }

    /// As [`matches`](Self::matches), and tells `note` what each decision cost.
    #[doc(hidden)]
    pub fn profile<'i>(
        &mut self,
        input: impl Input<'i, E::Grammar>,
        note: &mut dyn FnMut(Cost),
    ) -> bool {
        self.trial(input, &mut Profile(note))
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
        if self.tries_first::<Stop>() && self.matches(input.clone()) {
            return outcome;
        }
        let mut handler = Errors(|error: &Error<_>| outcome = Err(error.clone()));
        let mut sink = EventSink::new(Whole::new(self.grammar(), input.whole()), &mut handler);
        self.run::<Stop, _, _>(input, &mut sink);
        outcome
    }

    /// The length of the sentence that `input` begins with, or `None` if more input is needed to
    /// tell. The sentence ends before the first token that cannot continue it.
    ///
    /// Call it again from the start when more input has come. Then hand just the sentence to
    /// [`evaluate`](Self::evaluate), so that each action runs once.
    ///
    /// # Errors
    /// The first syntax error, if no sentence ends just before it.
    pub fn prefix(&mut self, input: &TextOf<E>) -> Result<Option<usize>, Error<E::Grammar>> {
        const { assert_can_ask::<E, Silent>() }
        let mut sink = PrefixSink::new(self.grammar(), input);
        let mut lexer = Lexer::new(self.grammar().program(), window::Unfinished(input.raw()));
        let now = self.begin(input);
        self.finish::<Stop>(now, &mut lexer, &mut sink);
        sink.outcome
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
        if !H::EVENTS && self.tries_first::<R>() && self.matches(input.clone()) {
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
        #[cfg(feature = "alloc")]
        if const { S::GROWS } {
            return self.evaluate_with::<Stop, _>(input, actions, alloc::vec::Vec::new(), ());
        }
        let mut entries = <E::Grammar as Act<'i, A>>::ENTRIES;
        self.evaluate_in(input, actions, entries.as_mut())
    }

    /// As [`evaluate`](Self::evaluate), but repairs syntax errors, gives each to `report`, and goes
    /// on with the repaired input. A token that a repair has put in has no text.
    ///
    /// # Errors
    /// The first syntax error that has no repair, or the first error that an action returns.
    pub fn evaluate_repaired<'i, A>(
        &mut self,
        input: impl Input<'i, E::Grammar>,
        actions: &mut A,
        mut report: impl FnMut(&Error<E::Grammar>),
    ) -> Result<OutputOf<'i, E, A>, FailureOf<'i, E, A>>
    where
        E::Grammar: Act<'i, A>,
        E: Yields<ValueOf<'i, E, A>>,
    {
        let report: &mut dyn FnMut(&Error<E::Grammar>) = &mut report;
        #[cfg(feature = "alloc")]
        if const { S::GROWS } {
            return self.evaluate_with::<Repair, _>(input, actions, alloc::vec::Vec::new(), report);
        }
        let mut entries = <E::Grammar as Act<'i, A>>::ENTRIES;
        self.evaluate_with::<Repair, _>(input, actions, entries.as_mut(), report)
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
        self.evaluate_with::<Stop, _>(input, actions, entries, ())
    }

    #[inline(always)]
    fn evaluate_with<'i, T: Strategy, A>(
        &mut self,
        input: impl Input<'i, E::Grammar>,
        actions: &mut A,
        entries: impl Entries<ValueOf<'i, E, A>>,
        mended: impl Mended<E::Grammar>,
    ) -> Result<OutputOf<'i, E, A>, FailureOf<'i, E, A>>
    where
        E::Grammar: Act<'i, A>,
        E: Yields<ValueOf<'i, E, A>>,
    {
        let (grammar, origin) = (self.grammar(), Whole::new(self.grammar(), input.whole()));
        let mut sink =
            WholeSink { mended, origin, entries, marks: Marks::NEW, actions, failure: None };
        self.run::<T, _, _>(input, &mut sink);
        let overflow = actions::overflow(grammar, &mut sink.marks);
        let last = Lexed { kind: UNKNOWN, ..sink.marks.last };
        let output = E::output(sink.values().finish());
        match (sink.failure, output) {
            (Some(Failure::Action { error, span, .. }), _) => {
                let position = sink.origin.explainer.place(span.start).get();
                Err(Failure::Action { error, span, position })
            }
            (Some(failure), _) => Err(failure),
            (None, Some(output)) if overflow.is_none() => Ok(output),
            (None, _) => {
                let mut error = overflow.unwrap_or(Error::new(grammar, Cause::Values, last));
                error.place = sink.origin.explainer.place(error.span.start);
                Err(Failure::Syntax(error))
            }
        }
    }

    /// Builds the lossless tree of `input`, with or without errors. Input of 2 GiB or more gives
    /// an empty tree and [`TooLong`](crate::ErrorKind::TooLong).
    #[cfg(feature = "alloc")]
    pub fn tree<'i>(&mut self, input: impl Input<'i, E::Grammar>) -> Tree<'i, E::Grammar> {
        self.build_tree(input, None)
    }

    #[cfg(feature = "alloc")]
    #[inline(never)]
    fn build_tree<'i>(
        &mut self,
        input: impl Input<'i, E::Grammar>,
        folding: Folding<'_, 'i, E::Grammar>,
    ) -> Tree<'i, E::Grammar> {
        let (grammar, text, is_lexed) = (self.grammar(), input.whole(), input.is_text());
        if let Some(refusal) = Builder::refuse(grammar, text) {
            return refusal;
        }
        let mut builder = Builder::new(grammar, text, is_lexed, folding);
        if self.tries_first::<R>() {
            if self.trial(input.clone(), &mut builder) {
                return builder.finish();
            }
            builder = Builder::new(grammar, text, is_lexed, builder.abandon());
        }
        self.run::<R, _, _>(input, &mut builder);
        builder.finish()
    }

    /// Builds the typed tree of `input`, with or without errors. The spec must have `ast = true`.
    #[cfg(feature = "alloc")]
    // With `E::Root` in the result, rustc would not show the advice of `HasAst`.
    pub fn ast<'i, T>(&mut self, input: impl Input<'i, E::Grammar>) -> Ast<T, E::Grammar>
    where
        E: HasAst<'i, Root = T>,
    {
        let mut folder = Folder::new(input.whole());
        let rest = self.build_tree(input, Some(&mut folder));
        folder.finish::<E>(rest)
    }

    /// The tokens that can stand at the end of `before`, the text up to a cursor. Errors earlier
    /// in it are passed over.
    pub fn complete(&mut self, before: &TextOf<E>) -> Completion<E::Grammar> {
        let (cursor, grammar) = (before.raw().len(), self.grammar());
        let tokens = TokenSet { grammar, bits: Bits::NONE };
        let mut completion = Completion { span: Span { start: cursor, end: cursor }, tokens };
        let lexer =
            Lexer::new(grammar.program(), window::Whole::<true>(before.raw())).up_to_cursor();
        let now = self.begin(before);
        self.finish::<FirstFollow>(
            now,
            &mut UpToCursor { source: lexer, cursor, reached: false },
            &mut completion,
        );
        completion
    }
}
