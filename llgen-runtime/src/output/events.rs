//! The parse as a flat sequence of events.

use super::origin::Origin;
use crate::diagnostic::error::Error;
use crate::engine::context::Context;
use crate::engine::fault::Fault;
use crate::engine::sink::Sink;
use crate::grammar::lexeme::Lexeme;
use crate::grammar::traits::Grammar;
use crate::tables::cell::at;
use crate::tables::code::Nonterminal;
use crate::tables::moves::Mark;
use crate::tables::program::Program;
use crate::tables::span::Span;
use crate::tables::token::Lexed;

/// One step of a parse. Each `Enter`, `Group` and `Adopt` has its `Exit`, even after errors.
///
/// A grammar that needs no rewriting has no `Group` or `Adopt`, and its `Enter` events are the
/// left parse.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a, G: Grammar> {
    /// A node begins.
    Enter(G::Production),
    /// Nodes begin here whose productions are not known yet. A group is not a node itself: what
    /// it holds at its `Exit` belongs to the node around it.
    Group,
    /// A node begins that takes, as its first children, all that the innermost open group or node
    /// holds so far. This is how left recursion leans left.
    Adopt(G::Production),
    /// The innermost open node or group ends.
    Exit,
    /// A token was matched.
    Token(Lexeme<'a, G>),
    /// A syntax error.
    Error(&'a Error<G>),
    /// Recovery threw this part of the input away.
    Dropped(Span),
    /// Recovery went on as if this token were there.
    MissingToken(G::Token),
    /// Recovery went on as if this rule were there.
    MissingRule(G::Rule),
    /// The empty nodes in the innermost open group belong before all that the group around it
    /// holds. Only left recursion behind a rule that can be empty gives this.
    Hoist,
}

/// Receives events. A closure `|event: Event<'_, _>| …` is a handler.
pub trait Handler<G: Grammar> {
    /// Set this to `false` to get only [`Event::Error`]. The code for the rest is then not linked.
    const EVENTS: bool = true;
    /// Set this to `false` to get errors with only their kind, span and found token. Names and the
    /// code for the rest are then not linked.
    const DETAILS: bool = true;

    /// Called for each event, in order.
    fn event(&mut self, event: Event<'_, G>);

    /// The most bytes that a stream may parse for one call of `read`.
    #[doc(hidden)]
    const PIECE: usize = usize::MAX;
    /// Shows the `bytes` that a stream parses next, or with `None` that it has ended. No error
    /// will be before the offset `pending`.
    #[doc(hidden)]
    fn read(&mut self, _bytes: Option<&[u8]>, _pending: usize) {}
}

impl<G: Grammar, F: FnMut(Event<'_, G>)> Handler<G> for F {
    #[inline(always)]
    fn event(&mut self, event: Event<'_, G>) {
        self(event);
    }
}

/// Passes only errors on.
pub struct Errors<F>(pub F);

impl<G: Grammar, F: FnMut(&Error<G>)> Handler<G> for Errors<F> {
    const EVENTS: bool = false;

    fn event(&mut self, event: Event<'_, G>) {
        if let Event::Error(error) = event {
            self.0(error);
        }
    }
}

pub struct EventSink<'h, G, O, H> {
    pub origin: O,
    pub handler: &'h mut H,
    pub grammar: core::marker::PhantomData<G>,
}

impl<'h, G: Grammar, O: Origin<G>, H: Handler<G>> EventSink<'h, G, O, H> {
    #[inline(always)]
    pub fn new(origin: O, handler: &'h mut H) -> Self {
        Self { origin, handler, grammar: core::marker::PhantomData }
    }

    #[inline(always)]
    fn send<'e>(&mut self, event: impl FnOnce(G) -> Event<'e, G>)
    where
        G: 'e,
    {
        if H::EVENTS {
            self.handler.event(event(self.origin.grammar()));
        }
    }
}

impl<G: Grammar, O: Origin<G>, H: Handler<G>> Sink for EventSink<'_, G, O, H> {
    const MARKS: bool = H::EVENTS;
    const RUNS_USER_CODE: bool = H::EVENTS;
    const EXACT: bool = H::EVENTS || H::DETAILS;

    #[inline(always)]
    fn mark(&mut self, mark: Mark) {
        match mark {
            Mark::Exit => self.send(|_| Event::Exit),
            Mark::Group => self.send(|_| Event::Group),
            Mark::Hoist => self.send(|_| Event::Hoist),
            Mark::Enter(production) => self.send(|_| Event::Enter(G::production(production))),
            Mark::Adopt(production) => self.send(|_| Event::Adopt(G::production(production))),
            Mark::Wrap(production) => {
                self.send(|_| Event::Adopt(G::production(production)));
                self.send(|_| Event::Exit);
            }
            Mark::Place(_) | Mark::TailCall(_) => {}
        }
    }

    #[inline(always)]
    fn token(&mut self, token: Lexed, held: &[u8]) {
        if H::EVENTS {
            let (kind, text) = (G::token(token.kind), self.origin.text(token, held));
            self.handler.event(Event::Token(Lexeme { kind, span: token.span(), text }));
        }
    }

    #[inline(always)]
    fn dropped(&mut self, token: Lexed) {
        self.send(|_| Event::Dropped(token.span()));
    }

    #[inline(always)]
    fn missing_token(&mut self, token: u16) {
        self.send(|_| Event::MissingToken(G::token(token)));
    }

    #[inline(always)]
    fn missing_rule(&mut self, nonterminal: Nonterminal) {
        self.send(|grammar| {
            Event::MissingRule(G::rule(at(grammar.names().origins, nonterminal.0)))
        });
    }

    #[inline]
    fn fault<P: Program>(&mut self, fault: Fault<'_>, context: &Context<'_, P>) {
        let error = match H::DETAILS {
            true => self.origin.explain(&fault, context),
            false => Error::new(self.origin.grammar(), fault.cause, fault.token),
        };
        self.handler.event(Event::Error(&error));
    }
}
