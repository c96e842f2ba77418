//! The dense lexer tables. `llgen-runtime`'s `tables/dense.rs` explains their encoding.

use super::words::Words;
use crate::lexer::Dfa;
use llgen_runtime::__private::{self as rt, ENDS_TOKEN, ROW_HEAD, Run};

const MOST_RUNS: usize = 32;

pub struct DenseLexer {
    pub first: Vec<[u32; 256]>,
    pub classes: [u8; 256],
    pub rows: Vec<u32>,
    pub first_row: usize,
    pub members: Vec<[u8; 256]>,
    pub runs: Vec<Run>,
    pub blank: u16,
    pub words: Option<Words>,
}

fn shape(members: &[bool; 256]) -> Run {
    let bytes =
        |wanted: bool| (0..=255u8).filter(move |&byte| members[usize::from(byte)] == wanted);
    let (low, high) = (bytes(true).next().unwrap_or(0), bytes(true).next_back().unwrap_or(0));
    let mut ranges: Vec<(u8, u8)> = Vec::new();
    for byte in bytes(true) {
        match ranges.last_mut() {
            Some((_, end)) if *end + 1 == byte => *end = byte,
            _ => ranges.push((byte, byte)),
        }
    }
    match bytes(false).filter(|&byte| byte > low).collect::<Vec<_>>()[..] {
        _ if high < 0x80 && ranges.len() == 1 => Run::Between(low, high),
        _ if high < 0x80 && ranges.len() <= 4 => {
            Run::Among(std::array::from_fn(|index| ranges[index % ranges.len()]))
        }
        [a] if low < 0x80 => Run::Except(low, a, a),
        [a, b] if low < 0x80 => Run::Except(low, a, b),
        _ => match bytes(false).collect::<Vec<_>>() {
            others if (1..=4).contains(&others.len()) => {
                Run::Besides(std::array::from_fn(|index| others[index % others.len()]))
            }
            _ => Run::Listed,
        },
    }
}

/// By byte: a bit for each of up to eight `sets` that it is in.
fn bits(sets: &[[bool; 256]]) -> [u8; 256] {
    std::array::from_fn(|byte| {
        sets.iter().enumerate().map(|(index, set)| u8::from(set[byte]) << index).sum()
    })
}

impl DenseLexer {
    /// The size of its tables, with `width` bytes in a cell.
    pub fn bytes(&self, width: usize) -> usize {
        let words = self
            .words
            .as_ref()
            .map_or(0, |words| width * words.starts.len() + size_of_val(&words.slots[..]));
        256 * (1 + self.members.len() + width * self.first.len()) + width * self.rows.len() + words
    }

    /// The runtime's form, with or without the table of words.
    pub fn lend(&self, has_words: bool) -> rt::DenseLexer<'_, u32> {
        rt::DenseLexer {
            first: &self.first,
            classes: &self.classes,
            rows: &self.rows,
            first_row: self.first_row,
            members: &self.members,
            runs: &self.runs,
            blank: self.blank,
            words: self.words.as_ref().filter(|_| has_words).map(Words::lend),
        }
    }

    /// It begins only at the first of the automaton's `starts`.
    pub fn new(
        dfa: &Dfa,
        starts: usize,
        tokens: usize,
        terminals: usize,
        is_detailed: &[bool],
    ) -> Self {
        // The step after the last token stands for no blank.
        let tokens = tokens + 1;
        let width = ROW_HEAD + dfa.rows[0].len();
        // A token with details is left to the compact lexer.
        let accepts = |state: usize| {
            Some(dfa.accepts[state]).filter(|&token| !is_detailed[token]).unwrap_or(0)
        };
        let needs_row =
            |state: usize| accepts(state) == 0 || dfa.rows[state].iter().any(|&target| target != 0);
        let with_rows: Vec<_> =
            (1 + dfa.starts..dfa.rows.len()).filter(|&state| needs_row(state)).collect();
        let mut steps: Vec<_> = (0..dfa.rows.len()).map(|state| accepts(state) as u32).collect();
        with_rows
            .iter()
            .enumerate()
            .for_each(|(index, &state)| steps[state] = (tokens + index * width) as u32);
        let members = |state: usize| -> [bool; 256] {
            std::array::from_fn(|byte| dfa.next(state, byte as u8) == state)
        };
        let is_blank = |&state: &usize| {
            let is_own = |from: usize, class: usize| dfa.rows[from][class] as usize == state;
            let stays = |class| {
                if is_own(1, class) { is_own(state, class) } else { dfa.rows[state][class] == 0 }
            };
            starts == 1
                && accepts(state) >= terminals
                && (0..width - ROW_HEAD).all(stays)
                && !dfa.rows[1]
                    .iter()
                    .any(|&first| steps[first as usize] as usize == accepts(state))
        };
        let blank = with_rows.iter().copied().find(is_blank);
        let (mut rows, mut sets) = (Vec::new(), Vec::new());
        // Loops near the start are the common ones, and states are numbered from the start.
        for &state in &with_rows {
            let mut run = 0;
            if dfa.rows[state].contains(&(state as u32)) && Some(state) != blank {
                let members = members(state);
                if !sets.contains(&members) && sets.len() < MOST_RUNS {
                    sets.push(members);
                }
                run = sets.iter().position(|set| *set == members).map_or(0, |index| index + 1);
            }
            let ends_token = run != 0
                && accepts(state) != 0
                && dfa.rows[state].iter().all(|&target| [0, state].contains(&(target as usize)));
            rows.extend([
                accepts(state) as u32,
                (run + usize::from(ends_token) * ENDS_TOKEN) as u32,
            ]);
            rows.extend(dfa.rows[state].iter().map(|&target| steps[target as usize]));
        }
        let start =
            |state: usize| if Some(state) == blank { accepts(state) as u32 } else { steps[state] };
        let first =
            (1..=starts).map(|mode| std::array::from_fn(|byte| start(dfa.next(mode, byte as u8))));
        let blank_token = blank.map_or(tokens - 1, accepts) as u16;
        Self {
            first: first.collect(),
            classes: dfa.classes,
            rows,
            first_row: tokens,
            members: sets.chunks(8).map(bits).collect(),
            words: Words::new(dfa, &steps, blank_token),
            blank: blank_token,
            runs: sets.iter().map(shape).collect(),
        }
    }
}
