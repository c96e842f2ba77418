//! The fast parser tables: what the textbook machine would do from one token to the next.
//!
//! Say the machine rests at `member = string ':' • value` and sees `[`. It would call `value`, pick
//! the alternative for arrays, begin a node and match the token. A *move* holds all of that, so one
//! look-up replaces four steps. Moves work on the machine's own stack, so it can take over at any
//! token.
//!
//! Each item has a *row*, which gives each terminal a *case*. Cases count the row's own moves, so
//! rows that sort the terminals alike share their cases. A large grammar's cases are cut into pages
//! of [`Fast::PAGE`] terminals, and equal pages are shared too.
#![allow(missing_docs)]

use super::cell::{Cell, at};
use super::fast_lexer::FastLexer;

pub struct Fast<'a, C> {
    pub lexer: FastLexer<'a, C>,
    /// By item.
    pub rows: &'a [Row<C>],
    /// Where each page of a row starts in `cases`. Without pages, rows point at `cases` directly.
    pub pages: &'a [C],
    pub cases: &'a [u16],
    pub terminals: usize,
    pub moves: &'a [Move<C>],
    /// Lists that end in 0, and hold each entry plus one. In a list of frames an entry is an item,
    /// or 0 for an exit that is pending beneath the next item.
    pub lists: &'a [C],
    /// By rule: the first state of the automaton that looks ahead for it, or 0.
    pub automata: &'a [C],
    pub states: &'a [State<C>],
    /// For each state and case: 0 where the automaton gives up, or a number and its [`target`].
    pub targets: &'a [C],
    /// By item, if trials are to skim: the first item from which the same tokens lead on. It is at
    /// a symbol, or at an end.
    pub twins: &'a [C],
    /// In order: an opening bracket, a twin just after it, and each that can come just after its
    /// closing one.
    pub closings: &'a [[C; 3]],
    /// The most slots that the textbook machine would use within a move.
    pub headroom: usize,
}

/// Where its pages or cases start, and where its moves do. The first move leaves the frame.
pub type Row<C> = [C; 2];

/// The cells that [`field`] names.
pub type Move<C> = [C; 9];

/// A row, whose moves are targets. For a state inside brackets there follow: the state after them,
/// the opening token, the closing one, and how many are open.
pub type State<C> = [C; 6];

/// All of a move that matters where no one listens. From the low byte up: the next item, or 0 for no
/// move; then the frames to push, up to the first 0. A small grammar has one for each token and item.
pub type Jump = u32;
/// In place of a jump's item: the frame ends first.
pub const RETURNS: u8 = u8::MAX;

/// What the low two bits of a target say of the number above them.
pub mod target {
    pub const STATE: usize = 1;
    /// The item of the alternative to take. It is sure to match all the tokens that were read.
    pub const SURE: usize = 2;
    /// The item of the only alternative that may still match. If the input has an error, taking it
    /// may find that too early.
    pub const LIKELY: usize = 3;
}

/// The places in a [`Move`].
pub mod field {
    /// The next row, in two cells.
    pub const ROW: usize = 0;
    pub const ITEM: usize = 2;
    /// Twice the exits that become pending, plus one if the move stops short of the token. It does
    /// so before a decision, and before a rule with many ways to begin, whose own row goes on.
    pub const EXITS: usize = 3;
    /// The list of frames to push.
    pub const FRAMES: usize = 4;
    /// The list of node operations before the token; the one for after it is next. There, the code
    /// of an action stands for an `Adopt` of that production and its `Exit`.
    pub const NODES: usize = 5;
    /// The same for actions.
    pub const ACTIONS: usize = 7;
}

/// The cases that are no move.
pub mod case {
    /// The token is left to the textbook machine.
    pub const SLOW: usize = 0;
    /// The frame may end before this token, if a frame beneath can match it.
    pub const RETURN: usize = 1;
    /// A frame beneath is sure to match it.
    pub const SURE_RETURN: usize = 2;
    /// The token can be matched, but the machine must look ahead to tell how.
    pub const DECIDE: usize = 3;
    /// The row's move number `n` is the case `MOVES + n`.
    pub const MOVES: usize = 3;

    #[inline(always)]
    pub const fn is_return(case: usize) -> bool {
        case == RETURN || case == SURE_RETURN
    }
}

impl<C: Cell> Fast<'_, C> {
    pub const PAGE: usize = 64;
    /// In place of the actions before a token: actions take the next move instead, in which a tail
    /// call that an action waits for has a frame.
    pub const NEEDS_FRAME: usize = 1;

    #[inline(always)]
    pub(crate) fn row(&self, item: usize) -> [usize; 2] {
        self.rows.get(item).map_or([0; 2], |row| [row[0].get(), row[1].get()])
    }

    #[inline(always)]
    pub(crate) fn case(&self, [start, _]: [usize; 2], token: u16) -> usize {
        let token = usize::from(token);
        match self.pages {
            [] => at(self.cases, start + token),
            pages => at(self.cases, at(pages, start + token / Self::PAGE) + token % Self::PAGE),
        }
    }

    /// Move `number` of `row`, in the form for a parse that `acts` or does not.
    #[inline(always)]
    pub(crate) fn step(
        &self,
        [_, first]: [usize; 2],
        number: usize,
        acts: bool,
    ) -> Option<&Move<C>> {
        let step = self.moves.get(first + number)?;
        let needs_frame = acts && step[field::ACTIONS].get() == Self::NEEDS_FRAME;
        if needs_frame { self.moves.get(first + number + 1) } else { Some(step) }
    }

    /// Where the parser can be after the brackets that `open` has opened just before the twin `item`.
    pub(crate) fn after_brackets(&self, open: u16, item: usize) -> impl Iterator<Item = usize> {
        let (key, wanted) =
            (|[open, inside, _]: &[C; 3]| (open.get(), inside.get()), (open.into(), item));
        let first = self.closings.partition_point(|closing| key(closing) < wanted);
        let own =
            self.closings.iter().skip(first).take_while(move |closing| key(closing) == wanted);
        own.map(|[.., after]| after.get())
    }

    /// Visits the entries of the list that starts at `start`.
    #[inline(always)]
    pub(crate) fn each(&self, start: C, mut visit: impl FnMut(usize)) {
        let mut index = start.get();
        while index != 0
            && let entry @ 1.. = at(self.lists, index)
        {
            visit(entry - 1);
            index += 1;
        }
    }
}
