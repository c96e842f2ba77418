//! What a cell of the code stands for.
#![allow(missing_docs)]

#[derive(Clone, Copy)]
pub enum Symbol {
    Terminal(usize),
    Call { rule: usize, tail: bool },
    End(usize),
    Op(usize),
}

/// What the parser tells its listener between tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Exit,
    Group,
    /// What the open group holds goes before all that the one around it holds.
    Hoist,
    Enter(usize),
    Adopt(usize),
    Action(usize),
}

impl Op {
    pub const fn encode(self) -> usize {
        match self {
            Self::Exit => 0,
            Self::Group => 4,
            Self::Hoist => 8,
            Self::Enter(production) => production * 4 + 1,
            Self::Adopt(production) => production * 4 + 2,
            Self::Action(action) => action * 4 + 3,
        }
    }

    /// The production or the action in `code`, if it has one.
    #[inline(always)]
    pub const fn number(code: usize) -> usize {
        code >> 2
    }

    #[inline(always)]
    pub const fn decode(code: usize) -> Self {
        match code & 3 {
            1 => Self::Enter(code >> 2),
            2 => Self::Adopt(code >> 2),
            3 => Self::Action(code >> 2),
            _ if code == 0 => Self::Exit,
            _ if code == 4 => Self::Group,
            _ => Self::Hoist,
        }
    }
}
