//! Turns the engine's faults into errors: the expected set, line and column, the open bracket.
//!
//! Valid input pays for none of this. Each figure is worked out at an error, going on from the
//! last one, so that all errors together take linear time.

use super::error::{Error, Opener, Place};
use super::remark::{on_broken, on_ruled_out};
use crate::engine::context::Context;
use crate::engine::fault::{Fault, Snippet};
use crate::engine::stack::REACH;
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::Grammar;

use crate::lexer::source::{Ignore, Source};
use crate::lexer::text::{Lexer, text_start};
use crate::lexer::window::Whole;
use crate::tables::cell::{clear_bit, has_bit};
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::span::Position;
use crate::tables::switch::{Empty, Maybe, Optional};
use crate::tables::token::{Cause, END};

/// How many nested brackets are remembered.
const OPENERS: usize = 32;

/// What a stream can say.
pub fn describe<G: Grammar, P: Program>(
    grammar: G,
    fault: &Fault<'_>,
    context: &Context<'_, P>,
    is_first: bool,
) -> Error<G> {
    let mut error = Error::new(grammar, fault.cause, fault.token);
    context.expected(if is_first { usize::MAX } else { REACH }, error.expected.bits.as_mut());
    if context.program.features().has_guards() && fault.cause == Cause::Unexpected {
        // A predicate, or an assertion that reads on, may have refused this very token.
        clear_bit(error.expected.bits.as_mut(), fault.token.kind);
    }
    if let Some(due) = error.due.get_mut().filter(|_| context.program.features().long_lists) {
        *due = context.due();
    }
    (error.text, error.edit) = (Snippet::new(fault.text), fault.edit.copied());
    add_remark(context.program, fault, &mut error);
    if context.program.features().values
        && let Some(check) = context.check()
    {
        error.hint = (context.program.tables().rules + check) as u16;
    } else if context.program.features().hints {
        let names = grammar.names();
        let has_hint =
            |rule: &u16| names.rules.get(usize::from(*rule)).is_some_and(|info| !info.1.is_empty());
        let mut rules = context.nonterminals().filter_map(|own| names.origins.get(own.0).copied());
        error.hint = rules.find(has_hint).unwrap_or(u16::MAX);
    }
    error
}

#[inline(always)]
fn add_remark<G: Grammar>(program: impl Program, fault: &Fault<'_>, error: &mut Error<G>) {
    let features = program.features();
    let is_junk = fault.cause == Cause::Unrecognized;
    let Some(remark) = error.remark.get_mut() else { return };
    if features.breaks_off
        && is_junk
        && let Some(broken) = on_broken(program, fault.text)
    {
        (*remark, error.text) = broken;
    } else if (features.before || features.not_before)
        && (is_junk || fault.cause == Cause::Unexpected)
    {
        let expected = (!is_junk).then_some(error.expected.bits.as_ref());
        *remark = on_ruled_out(program, fault.text, expected).unwrap_or(*remark);
    }
}

#[derive(Clone, Copy)]
struct Cursor(usize, Position);

impl Cursor {
    const START: Self = Self(0, Position::START);

    fn place<G: Grammar>(&mut self, grammar: G, input: &[u8], offset: usize) -> Place {
        let Self(from, position) = if offset < self.0 { Self::START } else { *self };
        // A byte-order mark takes no column.
        let from = from.max(text_start(grammar.program(), input));
        *self = Self(
            offset,
            position.after(
                input.get(from..).unwrap_or_default(),
                offset.saturating_sub(from),
                G::Text::UTF8,
            ),
        );
        Place::new(self.1)
    }
}

/// The open brackets: the innermost is at `depth - 1`, and `kept` of them are still there.
#[derive(Clone, Copy)]
struct Ring {
    open: [Option<Opener>; OPENERS],
    depth: usize,
    kept: usize,
}

impl Empty for Ring {
    const EMPTY: Self = Self { open: [None; OPENERS], depth: 0, kept: 0 };
}

impl Ring {
    fn inside_out(&self) -> impl Iterator<Item = Opener> {
        (1..=self.kept).filter_map(|back| *self.open.get((self.depth - back) % OPENERS)?)
    }
}

/// Lexes the input again to see which brackets are open.
struct Brackets<'i, G: Grammar> {
    tokens: Lexer<G::Program, Whole<'i>>,
    cursor: Cursor,
    ring: Maybe<<G::Program as Program>::Brackets, Ring>,
}

impl<G: Grammar> Brackets<'_, G> {
    fn read_to(&mut self, grammar: G, input: &[u8], offset: usize) {
        let program = grammar.program();
        let Some(ring) = self.ring.get_mut() else { return };
        while let Some(token) = self.tokens.peek(&mut Ignore).filter(|token| token.start < offset) {
            let kind = token.kind;
            if program.closer_of(kind).is_some() {
                let (place, length) = (
                    self.cursor.place(grammar, input, token.start),
                    (token.end - token.start) as u16,
                );
                ring.open[ring.depth % OPENERS] = token.start.try_into().ok().map(|start| Opener {
                    start,
                    place,
                    token: token.kind,
                    length,
                });
                ring.depth += 1;
                ring.kept = OPENERS.min(ring.kept + 1);
            } else if program.is_closer(kind) {
                let closes = |opener: Opener| program.closer_of(opener.token) == Some(kind);
                let count = ring.inside_out().take(2).position(closes).map_or(0, |index| index + 1);
                ring.depth -= count;
                ring.kept -= count;
            }
            self.tokens.bump();
        }
    }
}

/// Adds what only the whole input can tell.
pub struct Explainer<'i, G: Grammar> {
    grammar: G,
    input: &'i [u8],
    cursor: Cursor,
    brackets: Option<Brackets<'i, G>>,
    is_first: bool,
}

impl<'i, G: Grammar> Explainer<'i, G> {
    #[inline(always)]
    pub fn new(grammar: G, input: &'i [u8]) -> Self {
        Self { grammar, input, cursor: Cursor::START, brackets: None, is_first: true }
    }

    pub fn place(&mut self, offset: usize) -> Place {
        self.cursor.place(self.grammar, self.input, offset)
    }

    #[cold]
    pub fn explain<P: Program>(&mut self, fault: &Fault<'_>, context: &Context<'_, P>) -> Error<G> {
        let mut error = describe(self.grammar, fault, context, core::mem::take(&mut self.is_first));
        error.place = self.place(fault.token.start);
        error.opener = self.unclosed(&error).unwrap_or(error.opener);
        error
    }

    fn unclosed(&mut self, error: &Error<G>) -> Option<Opener> {
        let (program, input) = (self.grammar.program(), self.input);
        if !program.features().brackets || error.cause == Cause::Value {
            return None;
        }
        let is_closer = |&token: &u16| program.is_closer(token);
        let (closer, offset) = match error.edit {
            Some(edit) if edit.removed_count > 1 => return None,
            Some(edit) => (edit.inserted.into_iter().find(is_closer)?, edit.span.start),
            None => {
                let closer = error.expected.indices().find(is_closer)?;
                let only_choice = error.expected.indices().count() == 1;
                // A closer that is merely early, or a token that the list might have had, is not it.
                let is_missing = only_choice
                    || error.found == END
                    || is_closer(&error.found)
                    || program.is_sync(error.found);
                (is_missing && !has_bit(error.expected.bits.as_ref(), error.found))
                    .then_some((closer, error.span.start))?
            }
        };
        let brackets = self.brackets.get_or_insert_with(|| Brackets {
            tokens: Lexer::new(program, Whole(input)),
            cursor: Cursor::START,
            ring: Optional::NEW,
        });
        brackets.read_to(self.grammar, input, offset);
        brackets
            .ring
            .get()?
            .inside_out()
            .find(|opener| program.closer_of(opener.token) == Some(closer))
    }
}
