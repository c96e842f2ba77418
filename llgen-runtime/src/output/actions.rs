//! Runs the user's typed actions.

use super::failure::Failure;
use super::origin::{Origin, Whole};
use super::values::{Entries, Entry, Marks, Texts, Values};
use crate::diagnostic::error::Error;
use crate::engine::context::Context;
use crate::engine::fault::Fault;
use crate::engine::predicate::{Ask, Peek};
use crate::engine::sink::Sink;
use crate::grammar::predicates::Ahead;
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::{Grammar, Start};
use crate::tables::cell::cold_path;
use crate::tables::code::Nonterminal;
use crate::tables::program::Program;
use crate::tables::span::Span;
use crate::tables::token::{Cause, Lexed, UNKNOWN};

/// Joins a generated grammar to the actions `A`.
#[allow(missing_docs)]
pub trait Act<'i, A>: Grammar {
    /// An enum of the types that `A` chose.
    type Value;
    type Error;
    type Entries: AsMut<[Entry<Self::Value>]>;
    const ENTRIES: Self::Entries;
    /// The most entries that one frame of the parser's stack can have.
    const WIDEST: usize;

    fn has_label(token: u16) -> bool;
    fn has_entry(rule: usize) -> bool;
    fn holds(_actions: &A, _predicate: usize, _ahead: &mut Ahead<'_, Self>) -> bool {
        true
    }

    /// Shows the actions the text of a token that has been matched.
    fn show(actions: &mut A, token: u16, text: &[u8]);

    /// Does operation number `action`.
    fn act(
        action: usize,
        call: Call<'_, A, Self::Value, impl Texts<'i, Self>>,
    ) -> Acted<Self::Error>;

    /// The same, for an operation that the compiler can see.
    #[inline(always)]
    fn act_known<const ACTION: usize>(
        call: Call<'_, A, Self::Value, impl Texts<'i, Self>>,
    ) -> Acted<Self::Error> {
        Self::act(ACTION, call)
    }
}

/// What an operation on the stack of values works with.
#[allow(missing_docs)]
pub struct Call<'a, A, V, X> {
    pub actions: &'a mut A,
    pub values: Values<'a, V>,
    pub texts: X,
    /// The offset of the token being looked at.
    pub next: usize,
}

/// An action's error comes with the offset of what it was called for.
pub type Acted<E> = Result<(), (usize, E)>;

/// Picks a start rule's value out of the enum `V`.
#[allow(missing_docs)]
pub trait Yields<V> {
    type Output;
    fn output(value: Option<V>) -> Option<Self::Output>;
}

/// The enum of the types that `A` chose.
pub type ValueOf<'i, E, A> = <<E as Start>::Grammar as Act<'i, A>>::Value;
pub type OutputOf<'i, E, A> = <E as Yields<ValueOf<'i, E, A>>>::Output;
pub type FailureOf<'i, E, A> =
    Failure<<E as Start>::Grammar, <<E as Start>::Grammar as Act<'i, A>>::Error>;

/// The error for a full stack of values, once.
pub fn overflow<G: Grammar>(grammar: G, marks: &mut Marks) -> Option<Error<G>> {
    let Span { start, end } = marks.overflow.take()?;
    Some(Error::new(grammar, Cause::Values, Lexed { kind: UNKNOWN, start, end }))
}

/// Hears of the errors that a repair has mended; `()` lets none pass.
pub trait Mended<G: Grammar> {
    const GOES_ON: bool = true;
    fn report(&mut self, error: &Error<G>);
}

impl<G: Grammar> Mended<G> for () {
    const GOES_ON: bool = false;
    fn report(&mut self, _: &Error<G>) {}
}

impl<G: Grammar> Mended<G> for &mut dyn FnMut(&Error<G>) {
    fn report(&mut self, error: &Error<G>) {
        self(error);
    }
}

/// Stops all actions at the first failure that is not mended.
pub struct WholeSink<'a, 'i, G: Act<'i, A>, A, W, M> {
    pub mended: M,
    pub origin: Whole<'i, G>,
    pub entries: W,
    pub marks: Marks,
    pub actions: &'a mut A,
    pub failure: Option<Failure<G, G::Error>>,
}

impl<'i, G: Act<'i, A>, A, W: Entries<G::Value>, M> WholeSink<'_, 'i, G, A, W, M> {
    #[inline(always)]
    pub fn values(&mut self) -> Values<'_, G::Value> {
        Values { entries: self.entries.as_mut(), marks: &mut self.marks }
    }

    #[inline(always)]
    fn call(&mut self, next: usize) -> Call<'_, A, G::Value, &'i G::Text> {
        let values = Values { entries: self.entries.as_mut(), marks: &mut self.marks };
        Call { actions: self.actions, values, texts: self.origin.input, next }
    }

    /// Inline, and without the position, so that the sink's address does not escape the hot loop.
    #[inline(always)]
    fn fail(&mut self, start: usize, error: G::Error) {
        cold_path();
        let failure =
            Failure::Action { error, span: self.values().last().since(start), position: None };
        self.values().mute(start);
        // No action runs after a failure, so there is none to drop.
        core::mem::forget(self.failure.replace(failure));
    }
}

impl<'i, G: Act<'i, A>, A, W, M> Ask for WholeSink<'_, 'i, G, A, W, M> {
    fn holds(&self, predicate: usize, ahead: &mut dyn Peek) -> bool {
        G::holds(self.actions, predicate, &mut Ahead::new(ahead))
    }
}

impl<'i, G: Act<'i, A>, A, W: Entries<G::Value>, M: Mended<G>> Sink
    for WholeSink<'_, 'i, G, A, W, M>
{
    const ACTIONS: bool = true;
    const ASKS: bool = true;
    const RUNS_USER_CODE: bool = true;

    #[inline(always)]
    fn has_room(&mut self, token: u16) -> bool {
        !G::has_label(token) || self.values().has_room()
    }

    #[inline(always)]
    fn action(&mut self, action: usize, next: usize) {
        if let Err((start, error)) = G::act(action, self.call(next)) {
            self.fail(start, error);
        }
    }

    #[inline(always)]
    fn known_action<const ACTION: usize>(&mut self, next: usize) {
        if let Err((start, error)) = G::act_known::<ACTION>(self.call(next)) {
            self.fail(start, error);
        }
    }

    #[inline(always)]
    fn token(&mut self, token: Lexed, _: &[u8]) {
        self.marks.pass(self.origin.grammar.program(), token);
        if !self.values().is_muted() {
            let text = self.origin.input.raw().get(token.span().range()).unwrap_or_default();
            G::show(self.actions, token.kind, text);
        }
        if G::has_label(token.kind) {
            self.values().push(token.start, Some((token.kind, 0, token.end)));
        }
    }

    fn missing_token(&mut self, kind: u16) {
        if M::GOES_ON {
            let end = self.marks.last.end;
            self.token(Lexed { kind, start: end, end }, &[]);
        }
    }

    fn missing_rule(&mut self, rule: Nonterminal) {
        if M::GOES_ON && G::has_entry(rule.0) {
            self.values().push(0, None);
        }
    }

    #[inline(always)]
    fn predicates(&self) -> Option<&dyn Ask> {
        if G::HAS_PREDICATES { Some(self) } else { None }
    }

    fn error_is_near(&mut self, offset: usize) {
        self.values().mute(offset);
    }

    fn make_room(&mut self, slots: usize) {
        self.entries.grow(G::WIDEST.saturating_mul(slots + 1));
    }

    fn fault<P: Program>(&mut self, fault: Fault<'_>, context: &Context<'_, P>) {
        if self.failure.is_some() || self.marks.overflow.is_some() {
            return;
        }
        let error = self.origin.explain(&fault, context);
        if M::GOES_ON && fault.edit.is_some() && !self.values().is_muted() {
            return self.mended.report(&error);
        }
        self.values().mute(fault.token.start);
        self.failure = Some(Failure::Syntax(error));
    }
}
