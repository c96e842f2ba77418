//! The compact tables, which are all that the exact engine reads.
#![allow(missing_docs)]

use super::cell::{Cell, at};
use super::code::{Item, Nonterminal};
use super::dfa::Dfa;
use super::token::Kind;

pub struct Tables<'a, C, L> {
    pub lexer: Dfa<'a, L>,
    pub terminals: Kind,
    /// Terminals from here on are literals.
    pub first_literal: Kind,
    /// The most tokens that a bounded decision reads.
    pub lookahead: usize,
    /// How many rules the spec has.
    pub rules: usize,
    pub nonterminals: usize,
    /// Nonterminals come in this order: rules; helpers, at which recovery may resume; lists of
    /// statements and the like.
    pub first_helper: usize,
    pub first_list: usize,
    /// The tokens to synchronise on.
    pub sync: Set,
    /// The tokens that begin a message.
    pub markers: Set,
    /// See [`Symbol`](super::code::Symbol).
    pub code: &'a [C],
    /// A [`Definition`] for each nonterminal, and then the number of predictions.
    pub definitions: &'a [C],
    /// A First set and its alternative, in order of priority.
    pub predictions: &'a [[C; 2]],
    pub sets: &'a [u8],
    /// An opening bracket and its closing one.
    pub brackets: &'a [[C; 2]],
    /// By nonterminal: twice the set of tokens that do not decide it alone, plus one if it may read
    /// ahead without bound.
    pub contested: &'a [C],
    /// By nonterminal: a number above those of all that it can begin with.
    pub ranks: &'a [C],
    /// In order: a nonterminal and its [`Guard`].
    pub guards: &'a [[C; 2]],
    /// With assertions: an [`Outlook`](super::outlook::Outlook) for each nonterminal.
    pub outlooks: &'a [C],
    /// A soft keyword and the terminal that it may also stand for.
    pub soft: &'a [[C; 2]],
    /// The item of a terminal whose text has to fit a value, and the number of that check.
    pub checks: &'a [[C; 2]],
    /// The item at which an alternative begins, the one at which it ends, and its [`Turn`].
    pub turns: &'a [[C; 3]],
    /// By item: its canonical item.
    pub canonical: &'a [C],
    /// In order: an opening bracket, a canonical item just after it, and one that can come just
    /// after the closing bracket.
    pub closings: &'a [[C; 3]],
}

/// A set of terminals. Below the number of terminals it is that one alone. The numbers after that
/// are the rows of `sets`, which have a bit for each terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Set(pub usize);

/// What the tables say of a nonterminal.
pub struct Definition {
    /// Its predictions run from here to those of the next.
    pub first_prediction: usize,
    /// The first alternative that can be empty.
    pub empty: Option<Item>,
    pub follow: Set,
    /// For a helper: the alternative by which recovery finishes it.
    pub shortest: Option<Item>,
}

impl Definition {
    pub(super) const CELLS: usize = 4;

    pub fn encode(&self) -> [usize; Self::CELLS] {
        let cell = |alternative: Option<Item>| alternative.map_or(0, |item| item.0);
        [self.first_prediction, cell(self.empty), self.follow.0, cell(self.shortest)]
    }

    #[inline(always)]
    pub(super) fn decode(cells: &[impl Cell], nonterminal: Nonterminal) -> Self {
        let cell = |index: usize| at(cells, nonterminal.0 * Self::CELLS + index);
        Self {
            first_prediction: cell(0),
            empty: Item::of_alternative(cell(1)),
            follow: Set(cell(2)),
            shortest: Item::of_alternative(cell(3)),
        }
    }
}

/// Why a nonterminal may not be empty after all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    /// It calls a nonterminal with a guard.
    Inside,
    /// It is nothing but the user's predicate with this number.
    Predicate(usize),
    /// It is nothing but an assertion on the spacing, which its outlook answers.
    Spacing,
    /// It is nothing but `&operand` or `!operand`.
    Ahead { operand: Nonterminal, is_negated: bool },
}

impl Guard {
    /// The low two bits tell which of the three with a number it is, or are 0.
    pub fn encode(self) -> usize {
        match self {
            Self::Inside => 0,
            Self::Spacing => 1 << 2,
            Self::Predicate(predicate) => predicate << 2 | 1,
            Self::Ahead { operand, is_negated } => operand.0 << 2 | 2 | usize::from(is_negated),
        }
    }

    pub(super) fn decode(cell: usize) -> Self {
        match (cell >> 2, cell & 3) {
            (0, 0) => Self::Inside,
            (_, 0) => Self::Spacing,
            (predicate, 1) => Self::Predicate(predicate),
            (operand, kind) => Self::Ahead { operand: Nonterminal(operand), is_negated: kind == 3 },
        }
    }
}

/// What an alternative means to a `&&`. Its parts are numbered with the required ones first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    /// Takes this part as the first of all.
    Opens(usize),
    /// Takes this part, which may come only once.
    Once(usize),
    Again(usize),
    /// Leaves the parts, of which so many are required.
    Closes(usize),
}

impl Turn {
    pub fn encode(self) -> usize {
        match self {
            Self::Opens(part) => 4 * part,
            Self::Once(part) => 4 * part + 1,
            Self::Again(part) => 4 * part + 2,
            Self::Closes(required) => 4 * required + 3,
        }
    }

    pub(super) fn decode(cell: usize) -> Self {
        match cell % 4 {
            0 => Self::Opens(cell / 4),
            1 => Self::Once(cell / 4),
            2 => Self::Again(cell / 4),
            _ => Self::Closes(cell / 4),
        }
    }
}
