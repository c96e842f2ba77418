//! A grammar's plan and tables, together with the types that fit them.
#![allow(missing_docs)]

use super::automata::Automata;
use super::cell::{Bits, Cell};
use super::compact::Tables;
use super::dense::{Cursor, DenseLexer, Progress};
use super::lexicon::Lexicon;
use super::moves::Moves;
use super::plan::{Features, Plan, Shortcuts};
use super::switch::Switch;

/// The switches repeat parts of the plan as types, so that state which a grammar does not need
/// takes no room. A switch may be on where the plan says off, but not the other way round.
pub trait Program: Copy {
    type Cell: Cell;
    /// What a slot of the stack holds. Looking far ahead needs wider ones than items do.
    type Word: Cell;
    type LexerCell: Cell;
    type FastCell: Cell;
    /// A bit for each terminal.
    type Bits: Bits;

    type PendingExits: Switch;
    type LooksAhead: Switch;
    type Unbounded: Switch;
    type FailsLate: Switch;
    type Details: Switch;
    type Modes: Switch;
    type Layout: Switch;
    type Filtered: Switch;
    /// The parser picks the lexer's start state: for narrowed lexing, or to look for a marker.
    type PicksStart: Switch;
    type Brackets: Switch;
    type LongLists: Switch;
    type LooksBehind: Switch;
    type Nests: Switch;
    type Remarks: Switch;

    /// The generator wrote [`scan`](Self::scan).
    const SCANS: bool = false;

    fn plan(&self) -> &Plan;

    fn tables(&self) -> &Tables<'_, Self::Cell, Self::LexerCell>;

    /// Read only if the plan has details, conditions, markers or narrowed lexing.
    #[inline(always)]
    fn lexicon(&self) -> &Lexicon<'_> {
        &Lexicon::EMPTY
    }

    /// The tables of a shortcut are there if the plan has it on.
    #[inline(always)]
    fn dense_lexer(&self) -> Option<&DenseLexer<'_, Self::FastCell>> {
        None
    }

    #[inline(always)]
    fn moves(&self) -> Option<&Moves<'_, Self::FastCell>> {
        None
    }

    #[inline(always)]
    fn automata(&self) -> Option<&Automata<'_, Self::FastCell>> {
        None
    }

    /// Whether `text` fits the value of check number `check`.
    #[inline(always)]
    fn fits(&self, _check: usize, _text: &[u8]) -> bool {
        true
    }

    /// Does as code what the dense lexer's tables would for a token that begins with `byte`.
    fn scan(_cursor: Cursor<'_, Self::FastCell>, _byte: u8) -> Option<Progress> {
        None
    }

    #[inline(always)]
    fn features(&self) -> &Features {
        &self.plan().features
    }

    #[inline(always)]
    fn shortcuts(&self) -> &Shortcuts {
        &self.plan().shortcuts
    }
}
