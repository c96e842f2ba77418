//! The *code*: every alternative of the rewritten grammar, one cell a symbol.
//!
//! With T terminals and N nonterminals, a cell is
//!
//! | Range | Meaning |
//! |---|---|
//! | `0..T` | match that terminal; 0 is the end of input |
//! | next N | call that nonterminal |
//! | next N | call it without a frame: only operations follow |
//! | next N | the end of an alternative of that nonterminal |
//! | the rest | an [`Op`] |
//!
//! The code begins with two cells for each start rule: its call, and the end of input.
#![allow(missing_docs)]

use super::token::Kind;

/// A dotted rule: an index into the code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Item(pub usize);

impl Item {
    /// Matches the end of input. It lies beneath every stack.
    pub const BOTTOM: Self = Self(1);

    /// The call of start rule number `start`.
    pub const fn start(start: usize) -> Self {
        Self(2 * start)
    }

    #[inline(always)]
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// The alternative in a cell. None begins at item 0, so that stands for none.
    #[inline(always)]
    pub(crate) fn of_alternative(cell: usize) -> Option<Self> {
        (cell != 0).then_some(Self(cell))
    }
}

/// A rule as written, or a helper that rewriting has made for a choice inside one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Nonterminal(pub usize);

#[derive(Clone, Copy)]
pub enum Symbol {
    Terminal(Kind),
    Call { callee: Nonterminal, is_tail: bool },
    End(Nonterminal),
    Op(Op),
}

impl Symbol {
    pub fn encode(self, terminals: usize, nonterminals: usize) -> usize {
        match self {
            Self::Terminal(kind) => kind.into(),
            Self::Call { callee, is_tail: false } => terminals + callee.0,
            Self::Call { callee, is_tail: true } => terminals + nonterminals + callee.0,
            Self::End(owner) => terminals + 2 * nonterminals + owner.0,
            Self::Op(op) => terminals + 3 * nonterminals + op.encode(),
        }
    }

    #[inline(always)]
    pub(crate) fn decode(cell: usize, terminals: usize, nonterminals: usize) -> Self {
        let Some(index) = cell.checked_sub(terminals) else {
            return Self::Terminal(cell as Kind);
        };
        if index < nonterminals {
            Self::Call { callee: Nonterminal(index), is_tail: false }
        } else if index < 2 * nonterminals {
            Self::Call { callee: Nonterminal(index - nonterminals), is_tail: true }
        } else if index < 3 * nonterminals {
            Self::End(Nonterminal(index - 2 * nonterminals))
        } else {
            Self::Op(Op::decode(index - 3 * nonterminals))
        }
    }
}

/// What the parser tells its listener between tokens. [`Event`](crate::Event) explains the nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Exit,
    Group,
    Hoist,
    Enter(usize),
    Adopt(usize),
    /// An operation on the stack of values, by its number in the generated glue.
    Action(usize),
}

impl Op {
    /// The low two bits tell which of the three with a number it is, or are 0.
    const fn encode(self) -> usize {
        match self {
            Self::Exit => 0,
            Self::Group => 1 << 2,
            Self::Hoist => 2 << 2,
            Self::Enter(production) => production << 2 | 1,
            Self::Adopt(production) => production << 2 | 2,
            Self::Action(action) => action << 2 | 3,
        }
    }

    #[inline(always)]
    const fn decode(code: usize) -> Self {
        match (code >> 2, code & 3) {
            (production, 1) => Self::Enter(production),
            (production, 2) => Self::Adopt(production),
            (action, 3) => Self::Action(action),
            (0, _) => Self::Exit,
            (1, _) => Self::Group,
            _ => Self::Hoist,
        }
    }
}
