//! Decides how much of the fast path gets code of its own, as `llgen-runtime`'s `known.rs` allows.

use super::fast_lexer::FastLexer;
use super::folded::Folded;
use llgen_runtime::__private::{Fast, MOST_CASES, MOST_KNOWN_ITEMS};
use std::collections::HashSet;

/// Each pair of a token and a move costs code and compile time, for every kind of job.
const MOST_PAIRS: usize = 200;

/// Room for the lexer's first steps, the terminals, and one token's moves; 0 for no such code.
#[derive(Default)]
pub struct Cases {
    pub starts: usize,
    pub tokens: usize,
    pub moves: usize,
}

fn room_for(count: usize) -> Option<usize> {
    (count <= MOST_CASES).then(|| count.next_power_of_two().max(2))
}

/// How many different moves `token` has, with those that leave a frame for it.
fn moves_of(token: usize, folded: &Folded, terminals: usize) -> usize {
    let number = |row: &[u16]| match row[1 + token] {
        Fast::RETURN | Fast::SURE_RETURN => row[0],
        cell => cell,
    };
    let numbers = folded.cells.chunks(1 + terminals).map(number);
    numbers.filter(|&number| number != Fast::SLOW).collect::<HashSet<_>>().len()
}

impl Cases {
    pub fn new(lexer: &FastLexer, folded: &Folded, terminals: usize) -> Self {
        let parser = || {
            let tokens = room_for(terminals).filter(|_| folded.rows.len() <= MOST_KNOWN_ITEMS)?;
            let counts: Vec<_> =
                (0..terminals).map(|token| moves_of(token, folded, terminals)).collect();
            // One more case is for no move.
            let moves = room_for(counts.iter().max()? + 1)?;
            (counts.iter().sum::<usize>() <= MOST_PAIRS).then_some((tokens, moves))
        };
        let (tokens, moves) = parser().unwrap_or_default();
        Self { starts: room_for(lexer.starts.len()).unwrap_or(0), tokens, moves }
    }
}
