//! Runs the user's typed actions in a stream, where a failure spoils only one message.

use super::actions::{Act, Call};
use super::failure::Failure;
use super::origin::{Origin, Streamed};
use super::values::{Kept, Values};
use crate::diagnostic::error::Error;
use crate::engine::context::Context;
use crate::engine::fault::Fault;
use crate::engine::predicate::{Ask, Peek};
use crate::engine::sink::Sink;
use crate::grammar::predicates::Ahead;
use crate::grammar::traits::Grammar;
use crate::tables::code::Nonterminal;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::span::Span;
use crate::tables::token::{Cause, Lexed, UNKNOWN};

/// Tells from the actions whether a stream is to pause; `()` never does.
pub trait Until<A> {
    const PAUSES: bool = true;
    fn holds(&self, actions: &A) -> bool;
}

impl<A> Until<A> for () {
    const PAUSES: bool = false;

    #[inline(always)]
    fn holds(&self, _: &A) -> bool {
        false
    }
}

impl<A> Until<A> for &dyn Fn(&A) -> bool {
    fn holds(&self, actions: &A) -> bool {
        self(actions)
    }
}

/// Stops all actions from a failure to the next token that the spec synchronises on.
pub struct StreamSink<'a, G: Grammar, V, A, F, U> {
    pub origin: Streamed<G>,
    pub values: Values<'a, V>,
    pub kept: &'a mut [u8],
    pub actions: &'a mut A,
    pub report: F,
    pub until: U,
    /// The offset of the last marker, if the machine has come to one in this chunk.
    pub marker: Option<usize>,
}

impl<G: Grammar, V, A, F, U> StreamSink<'_, G, V, A, F, U> {
    /// Lets actions run again, unless the error lies beyond `offset`.
    fn resume_at(&mut self, offset: usize) {
        let is_past_error = offset.wrapping_sub(self.values.marks.error) as isize >= 0;
        if self.values.is_muted() && is_past_error {
            self.values.unmute();
        }
    }

    #[inline(always)]
    fn resume_after(&mut self, token: Lexed) {
        if self.values.is_muted() && self.origin.grammar.program().is_sync(token.kind) {
            self.resume_at(token.start);
        }
    }
}

impl<G: Grammar, V, A, F, U> StreamSink<'_, G, V, A, F, U> {
    /// Out of line, so that the error takes no room on the call stack while all is well.
    #[cold]
    #[inline(never)]
    fn report_limit<E>(&mut self, cause: Cause, token: Lexed)
    where
        F: FnMut(Failure<G, E>),
    {
        (self.report)(Failure::Syntax(Error::new(self.origin.grammar, cause, token)));
    }

    #[inline(always)]
    pub fn report_overflow<E>(&mut self)
    where
        F: FnMut(Failure<G, E>),
    {
        if let Some(Span { start, end }) = self.values.marks.overflow.take() {
            self.report_limit(Cause::Values, Lexed { kind: UNKNOWN, start, end });
        }
    }
}

impl<G: for<'i> Act<'i, A>, V, A, F, U> Ask for StreamSink<'_, G, V, A, F, U> {
    fn holds(&self, predicate: usize, ahead: &mut dyn Peek) -> bool {
        G::holds(self.actions, predicate, &mut Ahead::new(ahead))
    }
}

impl<G, V, E, A, F, U> Sink for StreamSink<'_, G, V, A, F, U>
where
    G: for<'i> Act<'i, A, Value = V, Error = E>,
    F: FnMut(Failure<G, E>),
    U: Until<A>,
{
    const ACTIONS: bool = true;
    const ASKS: bool = true;
    const RUNS_USER_CODE: bool = true;
    const PAUSES: bool = U::PAUSES;

    #[inline(always)]
    fn is_paused(&self) -> bool {
        self.until.holds(self.actions)
    }

    fn marker(&mut self, token: Lexed) {
        self.marker = Some(token.start);
        self.resume_at(token.start);
    }

    #[inline(always)]
    fn predicates(&self) -> Option<&dyn Ask> {
        if G::HAS_PREDICATES { Some(self) } else { None }
    }

    fn error_is_near(&mut self, offset: usize) {
        self.values.mute(offset);
    }

    fn action(&mut self, action: usize, next: usize) {
        let values = Values { entries: self.values.entries, marks: self.values.marks };
        if let Err((start, error)) =
            G::act(action, Call { actions: self.actions, values, texts: Kept(self.kept), next })
        {
            (self.report)(Failure::Action {
                error,
                span: self.values.last().since(start),
                position: None,
            });
            self.values.mute(self.values.last_start());
            self.resume_after(self.values.marks.last);
            // It took the next message's marker to show that this one had ended.
            let has_markers = self.origin.grammar.program().features().markers;
            if has_markers && self.marker == Some(next) && next != self.values.last_start() {
                self.resume_at(next);
            }
        }
    }

    fn token(&mut self, token: Lexed, text: &[u8]) {
        self.values.marks.pass(self.origin.grammar.program(), token);
        self.values.marks.last.kind = token.kind;
        if !self.values.is_muted() {
            G::show(self.actions, token.kind, text);
        }
        if G::has_label(token.kind) {
            let at = self.values.kept_end();
            let held = match self.kept.get_mut(at..at + text.len()) {
                Some(room) => {
                    room.iter_mut().zip(text).for_each(|(place, byte)| *place = *byte);
                    Some((token.kind, at as u16, token.end))
                }
                None if self.values.is_muted() => None,
                None => {
                    self.report_limit(Cause::Token, token);
                    self.values.mute(token.start);
                    None
                }
            };
            self.values.push(token.start, held);
        }
        self.report_overflow();
        self.resume_after(token);
    }

    fn dropped(&mut self, token: Lexed) {
        // Recovery may go on after a sync token: that is part of the same error.
        self.values.mute(if self.values.is_muted() {
            self.values.marks.error
        } else {
            token.start
        });
        self.resume_after(token);
    }

    fn missing_token(&mut self, token: u16) {
        if G::has_label(token) {
            self.values.push(0, None);
        }
        self.values.taint();
    }

    fn missing_rule(&mut self, rule: Nonterminal) {
        if G::has_entry(rule.0) {
            self.values.push(0, None);
        }
        self.values.taint();
    }

    fn fault<P: Program>(&mut self, fault: Fault<'_>, context: &Context<'_, P>) {
        self.values.mute(fault.token.start);
        (self.report)(Failure::Syntax(self.origin.explain(&fault, context)));
    }
}
