//! What the parser is in the middle of: the tokens that may come next, and the open rules.

use super::any_order;
use super::probe::{Probe, Test};
use super::stack::{Frames, REACH};
use crate::tables::cell::{Bits, clear_bit, has_bit, set_bit};
use crate::tables::code::{Item, Nonterminal, Symbol};
use crate::tables::compact::Set;
use crate::tables::lookup::Lookup;
use crate::tables::outlook::Spacing;
use crate::tables::program::Program;
use crate::tables::switch::{Empty, Maybe, Optional};
use crate::tables::token::Kind;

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

/// The symbol that must come next, once all that is optional has been passed: the `then` after
/// `if a`. It is a terminal, or the number of terminals plus a nonterminal; 0 stands for none.
#[derive(Clone, Copy)]
pub struct Due(u16);

impl Empty for Due {
    const EMPTY: Self = Self(0);
}

impl Due {
    /// The first symbol from `item` on that cannot be empty, if its frame has one.
    fn within(program: impl Program, mut item: Item) -> Option<Self> {
        loop {
            match program.symbol(item) {
                Symbol::Terminal(token) => return Some(Self(token)),
                Symbol::Call { callee, .. } if program.empty(callee).is_none() => {
                    let number = usize::from(program.terminals()) + callee.0;
                    return Some(number.try_into().map_or(Self::EMPTY, Self));
                }
                Symbol::End(_) => return None,
                _ => item = item.next(),
            }
        }
    }

    /// Sets the bit of each token that it can begin with.
    pub fn add_first(self, program: impl Program, bits: &mut [u8]) {
        let Some(callee) = self.0.checked_sub(program.terminals()) else {
            return set_bit(bits, self.0);
        };
        let alternatives = program.alternatives(Nonterminal(callee.into()));
        alternatives.for_each(|(first, _)| add_set(program, first, bits));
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

/// As [`add_first`] for each of `frames` that is reached, but only the tokens that get past the
/// assertions on the way.
fn add_allowed<P: Program>(
    program: P,
    frames: impl Iterator<Item = Item>,
    spacing: Spacing,
    bits: &mut [u8],
) {
    let members = |set: Set| {
        let mut members = P::Bits::NONE;
        add_set(program, set, members.as_mut());
        members
    };
    let mut allowed = P::Bits::NONE;
    allowed.as_mut().fill(u8::MAX);
    let items = frames.flat_map(|item| {
        let symbols = (item.0..).map(move |item| program.symbol(Item(item)));
        symbols.take_while(|symbol| !matches!(symbol, Symbol::End(_)))
    });
    for symbol in items {
        let callee = match symbol {
            Symbol::Terminal(token) if has_bit(allowed.as_ref(), token) => {
                return set_bit(bits, token);
            }
            Symbol::Terminal(_) => return,
            Symbol::Call { callee, .. } => callee,
            _ => continue,
        };
        let outlook = program.outlook(callee, spacing);
        add_all(bits, common(members(outlook.begins), allowed).as_ref());
        // A filtered lexer has to find the tokens that an assertion looks for, too.
        if spacing == Spacing::Unknown && program.plan().is_filtered() {
            add_set(program, outlook.watched, bits);
        }
        if program.empty(callee).is_none() {
            return;
        }
        allowed = common(members(outlook.passes), allowed);
    }
}

fn common<B: Bits>(mut bits: B, other: B) -> B {
    bits.as_mut().iter_mut().zip(other.as_ref()).for_each(|(byte, other)| *byte &= other);
    bits
}

fn add_all(bits: &mut [u8], more: &[u8]) {
    bits.iter_mut().zip(more).for_each(|(byte, more)| *byte |= more);
}

fn add_set(program: impl Program, set: Set, bits: &mut [u8]) {
    match program.bits(set) {
        Some(more) => add_all(bits, more),
        None => set_bit(bits, set.0 as Kind),
    }
}

/// Sets the bit of each token that can come next from `item`. Returns whether its frame can end.
pub fn add_first(program: impl Program, mut item: Item, bits: &mut [u8]) -> bool {
    loop {
        match program.symbol(item) {
            Symbol::Terminal(token) => {
                set_bit(bits, token);
                return false;
            }
            Symbol::Call { callee, .. } => {
                program.alternatives(callee).for_each(|(first, _)| add_set(program, first, bits));
                if program.empty(callee).is_none() {
                    return false;
                }
            }
            Symbol::End(_) => return true,
            Symbol::Op(_) => {}
        }
        item = item.next();
    }
}
