//! The table of moves: what the machine would do from one token to the next.
//!
//! Say the machine rests at `member = string ':' • value` and sees `[`. It would call `value`, pick
//! the alternative for arrays, begin a node and match the token. A *move* holds all of that, so one
//! look-up replaces four steps. Moves work on the machine's own stack, so it can take over at any
//! token.
//!
//! Each item has a [`Row`], which gives each terminal a [`Case`]. Cases count the row's own moves,
//! so rows that sort the terminals alike share their cases.
#![allow(missing_docs)]

use super::cell::{Cell, at};
use super::code::{Item, Op};
use super::places::Tag;
use super::token::Kind;

pub struct Moves<'a, C> {
    /// By item: a [`Row`].
    pub rows: &'a [[C; 2]],
    pub cases: Partitions<'a, C>,
    pub moves: &'a [[C; MOVE_CELLS]],
    /// Lists that end in 0, and hold each entry plus one. List 0 is empty.
    pub lists: &'a [C],
    /// The most slots that the machine would use within a move.
    pub headroom: usize,
}

/// Ways to give each terminal a small number. A large grammar's are cut into pages, and equal
/// pages are stored once.
pub struct Partitions<'a, C> {
    pub is_paged: bool,
    /// For each partition and page: where it starts in `numbers`.
    pub pages: &'a [C],
    pub numbers: &'a [u16],
}

/// The terminals in a page of [`Partitions`].
pub const PAGE: usize = 64;

impl<C: Cell> Partitions<'_, C> {
    /// `partition` is where it starts: in `pages` if there are any, and else in `numbers`.
    #[inline(always)]
    pub(crate) fn number(&self, partition: usize, token: Kind) -> usize {
        let token = usize::from(token);
        if self.is_paged {
            at(self.numbers, at(self.pages, partition + token / PAGE) + token % PAGE)
        } else {
            at(self.numbers, partition + token)
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Row {
    pub partition: usize,
    /// Its first move leaves the frame.
    pub first_move: usize,
}

/// What a row does with a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    /// It is left to the machine.
    Slow,
    /// The frame ends before it, if a frame beneath can match it.
    Return,
    /// The frame ends, and one beneath is sure to match it.
    SureReturn,
    /// It can be matched, but the machine must look ahead to tell how.
    Decide,
    /// The row's move with this number, from 1.
    Move(usize),
}

impl Case {
    pub fn encode(self) -> usize {
        match self {
            Self::Slow => 0,
            Self::Return => 1,
            Self::SureReturn => 2,
            Self::Decide => 3,
            Self::Move(number) => 3 + number,
        }
    }

    #[inline(always)]
    fn decode(cell: usize) -> Self {
        if cell > 3 {
            return Self::Move(cell - 3);
        }
        match cell {
            0 => Self::Slow,
            1 => Self::Return,
            2 => Self::SureReturn,
            _ => Self::Decide,
        }
    }
}

/// Where a list starts in [`Moves::lists`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct List(pub usize);

impl List {
    pub const EMPTY: Self = Self(0);
    /// In place of the actions before a token: a parse with actions takes the next move instead,
    /// in which a tail call that an action waits for has a frame.
    pub const NEEDS_FRAME: Self = Self(1);
}

/// What a move tells the sink on one side of its token.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Notes {
    /// Each entry is a [`Mark`].
    pub marks: List,
    pub actions: List,
}

pub const MOVE_CELLS: usize = 9;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Move {
    pub item: Item,
    /// The row of `item`, which saves a look-up.
    pub row: Row,
    /// Each entry is an item to push, or 0 for an exit that is pending beneath the next one.
    pub frames: List,
    /// The exits that become pending above those frames.
    pub exits: usize,
    /// It stops before a decision, and before a rule with many ways to begin. Their rows go on.
    pub stops_short: bool,
    pub before: Notes,
    pub after: Notes,
}

impl Move {
    pub fn encode(&self) -> [usize; MOVE_CELLS] {
        [
            self.row.partition,
            self.row.first_move,
            self.item.0,
            2 * self.exits + usize::from(self.stops_short),
            self.frames.0,
            self.before.marks.0,
            self.after.marks.0,
            self.before.actions.0,
            self.after.actions.0,
        ]
    }

    #[inline(always)]
    pub(super) fn decode<C: Cell>(cells: &[C; MOVE_CELLS]) -> Self {
        Self {
            row: Row { partition: cells[0].get(), first_move: cells[1].get() },
            item: Item(cells[2].get()),
            exits: cells[3].get() / 2,
            stops_short: !cells[3].get().is_multiple_of(2),
            frames: List(cells[4].get()),
            before: Notes { marks: List(cells[5].get()), actions: List(cells[7].get()) },
            after: Notes { marks: List(cells[6].get()), actions: List(cells[8].get()) },
        }
    }
}

/// What events and trees are built from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    Exit,
    Group,
    Hoist,
    Enter(usize),
    Adopt(usize),
    /// An `Adopt` and its `Exit`.
    Wrap(usize),
    /// Says which part of its rule the last child is.
    Place(Tag),
    /// The call at this item takes no frame, so the places after it have to be noted now.
    TailCall(usize),
}

impl Mark {
    /// The mark that `op` makes, unless it is an action.
    #[inline(always)]
    pub fn of(op: Op) -> Option<Self> {
        Some(match op {
            Op::Exit => Self::Exit,
            Op::Group => Self::Group,
            Op::Hoist => Self::Hoist,
            Op::Enter(production) => Self::Enter(production),
            Op::Adopt(production) => Self::Adopt(production),
            Op::Action(_) => return None,
        })
    }

    pub fn encode(self) -> usize {
        match self {
            Self::Exit => 0,
            Self::Wrap(production) => production << 3 | 1,
            Self::Enter(production) => production << 3 | 2,
            Self::Group => 3,
            Self::Place(tag) => tag.0 << 3 | 4,
            Self::Adopt(production) => production << 3 | 5,
            Self::TailCall(item) => item << 3 | 6,
            Self::Hoist => 7,
        }
    }

    #[inline(always)]
    pub(crate) fn decode(entry: usize) -> Self {
        match (entry >> 3, entry & 7) {
            (_, 0) => Self::Exit,
            (production, 1) => Self::Wrap(production),
            (production, 2) => Self::Enter(production),
            (_, 3) => Self::Group,
            (tag, 4) => Self::Place(Tag(tag)),
            (production, 5) => Self::Adopt(production),
            (item, 6) => Self::TailCall(item),
            _ => Self::Hoist,
        }
    }
}

/// All of a move that matters where no one listens, in one word. From the low byte up: the next
/// item, or 0 for no move; then the frames to push, up to the first 0. A small grammar has one for
/// each token and item.
pub type Jump = u32;
/// In place of a jump's item: the frame ends first.
pub const RETURNS: u8 = u8::MAX;

impl<C: Cell> Moves<'_, C> {
    #[inline(always)]
    pub(crate) fn row(&self, item: Item) -> Row {
        let [partition, first_move] = self.rows.get(item.0).copied().unwrap_or([C::ZERO; 2]);
        Row { partition: partition.get(), first_move: first_move.get() }
    }

    #[inline(always)]
    pub(crate) fn case(&self, row: Row, token: Kind) -> Case {
        Case::decode(self.cases.number(row.partition, token))
    }

    /// Move `number` of `row`, in the form for a parse that `acts` or does not.
    #[inline(always)]
    pub(crate) fn get(&self, row: Row, number: usize, acts: bool) -> Option<Move> {
        let mut cells = self.moves.get(row.first_move + number)?;
        if acts && Move::decode(cells).before.actions == List::NEEDS_FRAME {
            cells = self.moves.get(row.first_move + number + 1)?;
        }
        Some(Move::decode(cells))
    }

    /// Visits the entries of `list`.
    #[inline(always)]
    pub(crate) fn each(&self, list: List, mut visit: impl FnMut(usize)) {
        if list == List::EMPTY {
            return;
        }
        let mut index = list.0;
        while let Some(entry) = at(self.lists, index).checked_sub(1) {
            visit(entry);
            index += 1;
        }
    }
}
