//! One token's cells of the fast tables, laid out at compile time for specialised code.

use super::fast::Fast;
use crate::known::MOST_CASES;
use crate::tables::Program;

/// Specialised code can index a column by any item without a check.
pub const MOST_KNOWN_ITEMS: usize = 256;

/// Added to a case that leaves a frame though the token may not fit beneath it.
pub const UNSURE: u8 = 128;

/// What any of the cells can ask for. Code for the rest is left out.
#[derive(Clone, Copy)]
pub struct Summary {
    /// How many different moves there are. A return counts as the move that leaves the frame.
    pub count: usize,
    pub returns: bool,
    pub returns_unsurely: bool,
    pub pushes: bool,
}

struct Layout {
    summary: Summary,
    /// By case: the cell of its move.
    moves: [u16; MOST_CASES],
    cases: [u8; MOST_KNOWN_ITEMS],
}

pub struct Column<P, const TOKEN: usize>(P);

impl<P: Program, const TOKEN: usize> Column<P, TOKEN> {
    const LAYOUT: Layout = Layout::new(P::KNOWN, TOKEN);
    pub const SUMMARY: Summary = Self::LAYOUT.summary;
    pub const MOVES: [u16; MOST_CASES] = Self::LAYOUT.moves;
    /// By item: which of the moves it takes; for none, their count.
    pub const CASES: &'static [u8; MOST_KNOWN_ITEMS] = &{ Self::LAYOUT.cases };
}

impl Layout {
    const fn new(fast: &Fast<'_>, token: usize) -> Self {
        let summary = Summary { count: 0, returns: false, returns_unsurely: false, pushes: false };
        let mut layout = Self { summary, moves: [Fast::SLOW; _], cases: [0; _] };
        let mut row = 0;
        while token < fast.terminals && row < fast.cells.len() {
            let (cell, number) = Self::cell(fast, row, token);
            if number != Fast::SLOW && layout.case(number) == layout.summary.count {
                layout.moves[layout.summary.count] = number;
                layout.summary.count += 1;
                layout.summary.pushes |= fast.moves[(number - Fast::FIRST_MOVE) as usize][3] != 0;
            }
            layout.summary.returns |= cell != number;
            layout.summary.returns_unsurely |= cell == Fast::RETURN;
            row += 1 + fast.terminals;
        }
        let mut item = 0;
        while layout.summary.count > 0 && item < fast.rows.len() {
            let (cell, number) = Self::cell(fast, fast.rows[item] as usize, token);
            layout.cases[item] = layout.case(number) as u8 + (cell == Fast::RETURN) as u8 * UNSURE;
            item += 1;
        }
        layout
    }

    /// The token's cell in `row`, and that of the move which it stands for.
    const fn cell(fast: &Fast<'_>, row: usize, token: usize) -> (u16, u16) {
        let cell = fast.cells[row + 1 + token];
        (cell, if Fast::is_return(cell as usize) { fast.cells[row] } else { cell })
    }

    const fn case(&self, number: u16) -> usize {
        let mut case = if number == Fast::SLOW { self.summary.count } else { 0 };
        while case < self.summary.count && self.moves[case] != number {
            case += 1;
        }
        case
    }
}
