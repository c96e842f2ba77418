//! Finds where a sentence ends, in input that may go on.

use super::origin::{Origin, Whole};
use crate::diagnostic::error::Error;
use crate::engine::context::Context;
use crate::engine::fault::Fault;
use crate::engine::sink::Sink;
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::Grammar;
use crate::tables::cell::{Bits, has_bit};
use crate::tables::program::Program;
use crate::tables::token::{END, ErrorKind, Lexed};

/// A sentence ends before a token that cannot continue it, or where none can.
pub struct PrefixSink<'i, G: Grammar> {
    origin: Whole<'i, G>,
    /// The end of the last token.
    end: usize,
    pub outcome: Result<Option<usize>, Error<G>>,
}

impl<'i, G: Grammar> PrefixSink<'i, G> {
    pub fn new(grammar: G, input: &'i G::Text) -> Self {
        Self { origin: Whole::new(grammar, input), end: 0, outcome: Ok(None) }
    }

    /// Junk comes a byte at a time here. An error is to show whole characters.
    fn widen(&self, mut token: Lexed) -> Lexed {
        let rest = self.origin.input.raw().iter().skip(token.end);
        token.end += rest.take_while(|&byte| G::Text::UTF8 && byte & 0xC0 == 0x80).count();
        token
    }
}

impl<G: Grammar> Sink for PrefixSink<'_, G> {
    #[inline(always)]
    fn token(&mut self, token: Lexed, _: &[u8]) {
        self.end = token.end;
    }

    fn waits<P: Program>(&mut self, context: &Context<'_, P>) {
        let mut expected = P::Bits::NONE;
        context.expected(usize::MAX, expected.as_mut());
        let count: u32 = expected.as_ref().iter().map(|byte| byte.count_ones()).sum();
        // An assertion may yet ask for skipped text.
        if count == 1 && !context.program.features().assertions && has_bit(expected.as_ref(), END) {
            self.outcome = Ok(Some(self.end));
        }
    }

    fn fault<P: Program>(&mut self, fault: Fault<'_>, context: &Context<'_, P>) {
        let token = self.widen(fault.token);
        let text = self.origin.input.raw().get(token.span().range()).unwrap_or_default();
        let error = self.origin.explain(&Fault { token, text, ..fault }, context);
        let is_foreign = matches!(error.kind(), ErrorKind::Unexpected | ErrorKind::Unrecognized);
        self.outcome = match is_foreign && has_bit(error.expected.bits.as_ref(), END) {
            true => Ok(Some(self.end)),
            false => Err(error),
        };
    }
}
