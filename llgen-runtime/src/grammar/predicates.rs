//! What the function behind an `if` sees, and how its state reaches a parser.

use super::lexeme::Lexeme;
use super::text::sealed::Text as _;
use super::traits::{Grammar, Start};
use crate::engine::predicate::{Ask, Peek};
use crate::engine::sink::Sink;
use core::marker::PhantomData;

/// The tokens from the place of a predicate on.
pub struct Ahead<'a, G> {
    tokens: &'a mut dyn Peek,
    grammar: PhantomData<G>,
}

impl<'a, G: Grammar> Ahead<'a, G> {
    pub(crate) fn new(tokens: &'a mut dyn Peek) -> Self {
        Self { tokens, grammar: PhantomData }
    }

    /// The token `distance` after the next one, so `peek(0)` is the next. It is `None` for text that
    /// is no token, and where a stream does not have it yet; the predicate is then asked again.
    pub fn peek(&mut self, distance: usize) -> Option<Lexeme<'_, G>> {
        let (token, text) = self.tokens.peek(distance).filter(|(token, _)| !token.is_junk())?;
        Some(Lexeme {
            kind: G::token(token.kind),
            span: token.span(),
            text: G::Text::from_raw(text),
        })
    }
}

/// Joins a generated grammar to the state `T`, which answers its predicates.
#[allow(missing_docs)]
pub trait Asks<T>: Grammar {
    fn holds(state: &T, predicate: usize, ahead: &mut Ahead<'_, Self>) -> bool;
}

/// The start rule `E`, with the state that answers its predicates. `with_state` makes one.
#[derive(Debug)]
pub struct WithState<'a, E, T> {
    start: E,
    state: &'a T,
}

impl<'a, E, T> WithState<'a, E, T> {
    pub(crate) fn new(start: E, state: &'a T) -> Self {
        Self { start, state }
    }
}

impl<E: Copy, T> Clone for WithState<'_, E, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E: Copy, T> Copy for WithState<'_, E, T> {}

impl<E: Start<Grammar: Asks<T>>, T> Ask for WithState<'_, E, T> {
    fn holds(&self, predicate: usize, ahead: &mut dyn Peek) -> bool {
        E::Grammar::holds(self.state, predicate, &mut Ahead::new(ahead))
    }
}

impl<E: Start<Grammar: Asks<T>>, T> Start for WithState<'_, E, T> {
    type Grammar = E::Grammar;
    const HAS_STATE: bool = true;

    fn grammar(self) -> E::Grammar {
        self.start.grammar()
    }

    fn index(self) -> usize {
        self.start.index()
    }

    fn predicates(&self) -> Option<&dyn Ask> {
        Some(self)
    }
}

pub(crate) const fn assert_can_ask<E: Start, K: Sink>() {
    assert!(
        !<E::Grammar as Grammar>::HAS_PREDICATES || E::HAS_STATE || K::ASKS,
        "this grammar has predicates: call `with_state` on the parser, after `starting_at`"
    );
}
