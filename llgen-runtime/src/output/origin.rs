//! What differs between whole input and a stream, for those who listen to a parse.

use crate::diagnostic::error::Error;
use crate::diagnostic::explain::{Explainer, describe};
use crate::engine::context::Context;
use crate::engine::fault::Fault;
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::Grammar;
use crate::tables::program::Program;
use crate::tables::token::Lexed;

/// Where a sink gets token text, and the details of errors.
pub trait Origin<G: Grammar> {
    fn grammar(&self) -> G;
    fn text<'a>(&'a self, token: Lexed, held: &'a [u8]) -> &'a G::Text;
    fn explain<P: Program>(&mut self, fault: &Fault<'_>, context: &Context<'_, P>) -> Error<G>;
}

pub struct Whole<'i, G: Grammar> {
    pub grammar: G,
    pub input: &'i G::Text,
    pub explainer: Explainer<'i, G>,
}

impl<'i, G: Grammar> Whole<'i, G> {
    #[inline(always)]
    pub fn new(grammar: G, input: &'i G::Text) -> Self {
        Self { grammar, input, explainer: Explainer::new(grammar, input.raw()) }
    }
}

impl<G: Grammar> Origin<G> for Whole<'_, G> {
    #[inline(always)]
    fn grammar(&self) -> G {
        self.grammar
    }

    #[inline(always)]
    fn text<'a>(&'a self, token: Lexed, _: &'a [u8]) -> &'a G::Text {
        self.input.part(token.span())
    }

    fn explain<P: Program>(&mut self, fault: &Fault<'_>, context: &Context<'_, P>) -> Error<G> {
        self.explainer.explain(fault, context)
    }
}

pub struct Streamed<G> {
    pub grammar: G,
    pub is_first: bool,
}

impl<G: Grammar> Origin<G> for Streamed<G> {
    #[inline(always)]
    fn grammar(&self) -> G {
        self.grammar
    }

    #[inline(always)]
    fn text<'a>(&'a self, _: Lexed, held: &'a [u8]) -> &'a G::Text {
        G::Text::from_raw(held)
    }

    fn explain<P: Program>(&mut self, fault: &Fault<'_>, context: &Context<'_, P>) -> Error<G> {
        describe(self.grammar, fault, context, core::mem::take(&mut self.is_first))
    }
}
