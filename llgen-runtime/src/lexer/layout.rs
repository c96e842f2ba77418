//! Makes `newline`, `indent` and `dedent` from the columns at which lines begin.
//!
//! After an error in the indentation, the column of one block is in doubt. Until that block ends,
//! or its column comes again, it takes any line beyond the block around it, and a new block opens
//! only where the parser expects one. So one mistake gives one error.

use super::source::Amendment;
use crate::tables::cell::has_bit;
use crate::tables::lexicon::{DEDENT, INDENT, LayoutRules, NEWLINE};
use crate::tables::switch::Empty;
use crate::tables::token::{Kind, MISALIGNED, TOO_DEEP};

/// How deep blocks may nest, as in Python.
const LEVELS: usize = 100;

/// Whether the parser can take an `indent`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    Refused,
    Allowed,
    Required,
}

#[derive(Clone, Copy)]
pub struct Layout {
    /// The column of each open block, from the outside in.
    columns: [u16; LEVELS],
    depth: u8,
    /// The depth of the block whose column is in doubt.
    doubted: Option<u8>,
    opening: Opening,
    brackets: u32,
    /// Of the current line.
    column: u16,
    /// All of the line so far is blank.
    pub is_measuring: bool,
    /// A token waits for its `newline`.
    is_open: bool,
    /// A line break has come since the last token.
    is_broken: bool,
    /// The line has had its `indent` or `dedent`s.
    is_placed: bool,
    /// The end of input is a cursor, at which a token is about to be written.
    pub has_cursor: bool,
}

impl Empty for Layout {
    const EMPTY: Self = Self {
        columns: [0; LEVELS],
        depth: 0,
        doubted: None,
        opening: Opening::Refused,
        brackets: 0,
        column: 0,
        is_measuring: true,
        is_open: false,
        is_broken: true,
        is_placed: false,
        has_cursor: false,
    };
}

impl Layout {
    /// The column of the block `out` levels around the innermost.
    #[inline]
    fn block(&self, out: usize) -> u16 {
        self.columns.get(usize::from(self.depth).wrapping_sub(out + 1)).copied().unwrap_or(0)
    }

    /// Whether only brackets matter until the next line break.
    #[inline]
    pub fn is_inside_line(&self) -> bool {
        self.is_open && !self.is_broken
    }

    #[inline]
    pub fn is_in_doubt(&self) -> bool {
        self.doubted.is_some()
    }

    pub fn expect(&mut self, bits: &[u8]) {
        let count: u32 = bits.iter().map(|byte| byte.count_ones()).sum();
        self.opening = match (has_bit(bits, INDENT), count) {
            (false, _) => Opening::Refused,
            (true, 1) => Opening::Required,
            _ => Opening::Allowed,
        };
    }

    /// Takes the blanks that `bytes` begin with as indentation, and returns how many they are.
    #[inline]
    pub fn measure(&mut self, rules: &LayoutRules<'_>, bytes: &[u8]) -> usize {
        let mut count = 0;
        while let Some(&byte) = bytes.get(count) {
            self.column = match byte {
                b' ' => self.column.saturating_add(1),
                b'\t' => {
                    (self.column / rules.tab.max(1)).saturating_add(1).saturating_mul(rules.tab)
                }
                b'\x0c' => 0,
                _ => break,
            };
            count += 1;
        }
        self.is_measuring = count == bytes.len();
        count
    }

    /// Whether a line break here is a `newline`.
    #[inline]
    pub fn ends_line(&self) -> bool {
        self.is_open && self.brackets == 0
    }

    #[inline]
    pub fn pass_line_break(&mut self) {
        self.is_open &= self.brackets > 0;
        self.column = 0;
        self.is_measuring = true;
        self.is_broken = true;
        self.is_placed = false;
    }

    /// The token that is due before the next one, or with `is_end` before the end of input.
    #[inline]
    pub fn due(&self, rules: &LayoutRules<'_>, is_end: bool) -> Option<Kind> {
        let is_end = is_end && !self.has_cursor;
        let (column, own) = (self.column, self.block(0));
        let leaves = self.depth > 0 && column <= self.block(1);
        let opens = if usize::from(self.depth) < LEVELS { INDENT } else { TOO_DEEP };
        match self.opening {
            _ if self.brackets > 0 => None,
            _ if self.is_open => (self.is_broken || is_end).then_some(NEWLINE),
            _ if is_end => (self.depth > 0).then_some(DEDENT),
            _ if !rules.indents || self.is_placed => None,
            _ if leaves => Some(DEDENT),
            Opening::Required if self.doubted == Some(self.depth) => Some(opens),
            Opening::Refused if self.doubted == Some(self.depth) => None,
            _ if column > own => Some(opens),
            _ if column == own || self.doubted == Some(self.depth) => None,
            _ if self.doubted == self.depth.checked_sub(1) => Some(DEDENT),
            _ => Some(MISALIGNED),
        }
    }

    fn open_block(&mut self) {
        let least =
            if self.doubted == Some(self.depth) { 0 } else { self.block(0).saturating_add(1) };
        let column = self.column.max(least);
        if let Some(place) = self.columns.get_mut(usize::from(self.depth)) {
            *place = column;
            self.depth += 1;
            self.is_placed = true;
        }
    }

    fn close_block(&mut self) {
        self.doubted.take_if(|depth| *depth >= self.depth);
        self.depth = self.depth.saturating_sub(1);
    }

    fn doubt(&mut self) {
        self.doubted = Some(self.depth);
        self.is_placed = true;
    }

    /// Passes what [`due`](Self::due) gave. `how` is `None` if the parser took it.
    pub fn pass_due(&mut self, kind: Kind, how: Option<Amendment>) {
        match (kind, how) {
            (NEWLINE, Some(Amendment::Remove)) => self.is_broken = false,
            (NEWLINE, _) => self.is_open = false,
            (INDENT, None) => self.open_block(),
            (DEDENT, Some(Amendment::Remove)) if self.is_broken && !self.is_placed => {
                self.is_placed = true
            }
            (DEDENT, _) => self.close_block(),
            _ => self.doubt(),
        }
    }

    #[inline(always)]
    pub fn count_brackets(&mut self, rules: &LayoutRules<'_>, kind: Kind) {
        let change = rules.brackets.get(usize::from(kind)).copied().unwrap_or(0);
        self.brackets = self.brackets.saturating_add_signed(change.into());
    }

    /// Passes a token of the text.
    #[inline]
    pub fn pass(&mut self, rules: &LayoutRules<'_>, kind: Kind) {
        if self.doubted == Some(self.depth)
            && !self.is_open
            && !self.is_placed
            && self.column == self.block(0)
        {
            self.doubted = None;
        }
        self.is_open = true;
        self.is_broken = false;
        self.is_placed = true;
        self.count_brackets(rules, kind);
    }

    pub fn insert(&mut self, rules: &LayoutRules<'_>, kind: Kind) {
        match kind {
            NEWLINE if self.is_open => {
                self.is_open = false;
                self.is_placed = !self.is_broken;
            }
            INDENT if rules.indents => {
                self.open_block();
                self.doubt();
            }
            DEDENT if rules.indents => {
                self.close_block();
                self.doubt();
            }
            _ => self.count_brackets(rules, kind),
        }
    }

    /// Closes all brackets at a line that is no further right than its block.
    pub fn realign(&mut self) -> bool {
        let is_statement = self.brackets > 0 && self.is_broken && self.column <= self.block(0);
        if is_statement {
            self.brackets = 0;
        }
        is_statement
    }
}
