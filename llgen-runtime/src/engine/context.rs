//! What the parser is in the middle of: the tokens that may come next, and the open rules.

use super::any_order;
use super::due::Due;
use super::first::{add_all, add_allowed, add_first};
use super::probe::{Probe, Test};
use super::stack::{Frames, REACH};
use crate::tables::cell::{Bits, clear_bit, has_bit};
use crate::tables::code::{Item, Nonterminal, Symbol};
use crate::tables::lookup::Lookup;
use crate::tables::outlook::Spacing;
use crate::tables::program::Program;
use crate::tables::switch::{Empty, Maybe, Optional};

/// An error that a decision has found ahead. The machine gets there by only one of the choices, so
/// this keeps what all of them expected.
#[derive(Clone, Copy)]
pub struct DeadEnd<B> {
    pub offset: usize,
    /// Empty if there is no such error.
    pub expected: B,
}

impl<B: Bits> Empty for DeadEnd<B> {
    const EMPTY: Self = Self { offset: 0, expected: B::NONE };
}

impl<B: Bits> DeadEnd<B> {
    /// The tokens that were expected, if it is at `offset`.
    pub fn at(&self, offset: usize) -> Option<&[u8]> {
        let bits = self.expected.as_ref();
        (self.offset == offset && bits.iter().any(|&byte| byte != 0)).then_some(bits)
    }
}

/// The stacks that the parser could be in: the machine's own, or those of a probe.
pub struct Context<'a, P: Program> {
    pub program: P,
    own: Option<Frames<'a, P>>,
    probe: Option<&'a Probe<'a, P>>,
    /// What a decision has found to be expected here.
    pub foreseen: Option<&'a [u8]>,
    /// That of the next token.
    pub spacing: Maybe<P::LooksBehind, Spacing>,
}

impl<'a, P: Program> Context<'a, P> {
    #[inline]
    pub fn here(program: P, frames: Frames<'a, P>) -> Self {
        Self { program, own: Some(frames), probe: None, foreseen: None, spacing: Optional::NEW }
    }

    /// [`Probe::spread`] must have been called.
    pub fn ahead(probe: &'a Probe<'_, P>) -> Self {
        Self {
            program: probe.base.program,
            own: None,
            probe: Some(probe),
            foreseen: None,
            spacing: Optional::NEW,
        }
    }

    /// Sets the bit of each token that could come next, looking through `reach` frames.
    pub fn expected(&self, reach: usize, bits: &mut [u8]) {
        if let Some(foreseen) = self.foreseen.filter(|_| self.program.plan().looks_ahead()) {
            return add_all(bits, foreseen);
        }
        let mut add = |items: &mut dyn Iterator<Item = Item>| match self
            .spacing
            .get()
            .filter(|_| self.program.features().assertions)
        {
            Some(&spacing) => add_allowed(self.program, items.take(reach), spacing, bits),
            None => _ = items.take(reach).all(|item| add_first(self.program, item, bits)),
        };
        if let Some(mut frames) = self.own.clone() {
            add(&mut frames);
        }
        if let Some(probe) = self.probe {
            probe.threads().for_each(|thread| add(&mut probe.one_stack_of(thread)));
        }
        if let Some(frames) = self.own.as_ref().filter(|_| self.program.features().any_order) {
            for token in 0..self.program.terminals() {
                if has_bit(bits, token) && any_order::refuses(self.program, frames.clone(), token) {
                    clear_bit(bits, token);
                }
            }
        }
    }

    /// The check of the value that comes next, if there is just one such.
    pub fn check(&self) -> Option<usize> {
        let program = self.program;
        let at_symbol = |mut item: Item| {
            while let Symbol::Op(_) = program.symbol(item) {
                item = item.next();
            }
            item
        };
        let item = at_symbol(self.own.as_ref()?.item?);
        let Symbol::Call { callee, .. } = program.symbol(item) else { return program.check(item) };
        let alternatives = program.alternatives(callee);
        let mut checks = alternatives.filter_map(|(_, start)| program.check(at_symbol(start)));
        checks.next().filter(|_| checks.next().is_none())
    }

    /// The top items of one of the stacks, from the inside out.
    fn items(&self) -> impl Iterator<Item = Item> {
        let ahead = self.probe.and_then(|probe| Some(probe.one_stack_of(probe.threads().last()?)));
        self.own.clone().into_iter().flatten().chain(ahead.into_iter().flatten()).take(REACH)
    }

    pub fn due(&self) -> Due {
        self.items().find_map(|item| Due::within(self.program, item)).unwrap_or(Due::EMPTY)
    }

    /// The nonterminal about to be called, then the open ones from the inside out.
    pub fn nonterminals(&self) -> impl Iterator<Item = Nonterminal> {
        let program = self.program;
        let mut items = self.items().peekable();
        let called = items.peek().and_then(|&item| match program.symbol(item) {
            Symbol::Call { callee, .. } => Some(callee),
            _ => None,
        });
        called.into_iter().chain(items.filter_map(move |item| program.owner(item)))
    }
}

/// Sets the bit of each token that a thread of `probe` can take next.
pub fn expected_by<P: Program>(probe: &mut Probe<'_, P>, reach: usize, bits: &mut [u8]) {
    probe.spread();
    Context::ahead(probe).expected(reach, bits);
    probe.drop_passed();
}

/// Takes from `bits` the tokens that assertions keep `probe` from, at this `spacing`.
/// [`expected_by`] leaves some in, since it does not know by which way a thread returns.
pub fn keep_allowed<P: Program>(probe: &mut Probe<'_, P>, spacing: Spacing, bits: &mut [u8]) {
    let program = probe.base.program;
    let mut holds = |test: Test<'_, P>| {
        program.contains(program.outlook(test.callee, spacing).passes, test.token)
    };
    for token in 0..program.terminals() {
        if has_bit(bits, token) && !probe.takes(token, &mut holds) {
            clear_bit(bits, token);
        }
    }
}
