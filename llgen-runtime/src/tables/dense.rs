//! The lexer's automaton as a dense table, with tight loops for states that loop on themselves.
#![allow(missing_docs)]

use super::cell::{Cell, HAS_ROOM, at};
use super::runs::Run;
use super::token::{END, Kind};
use super::words::Words;

/// A *step* is 0 for none; below `first_row`, a token that ends with this byte; otherwise
/// `first_row` plus the index in `rows` of the next state. Tokens with details are left out.
pub struct DenseLexer<'a, C> {
    /// By start state and byte: the first step, or `blank`.
    pub first: &'a [[C; 256]],
    pub classes: &'a [u8; 256],
    /// A row has the token accepted or 0, the number of its run or 0, then a step a class.
    pub rows: &'a [C],
    pub first_row: usize,
    /// For each eight runs, by byte: a bit for each that it is in.
    pub members: &'a [[u8; 256]],
    pub runs: &'a [Run],
    /// A skipped token that is just any number of some bytes, or a number that no step has.
    pub blank: Kind,
    pub words: Option<Words<'a, C>>,
}

/// The cells of a row before its steps.
pub const ROW_HEAD: usize = 2;
/// Added to the number of a run after which the state has no way on, and accepts.
pub const ENDS_TOKEN: usize = 64;

/// How far a quick start has got with a token.
pub enum Progress {
    /// Its kind and its end.
    Token(Kind, usize),
    /// The byte at this position takes this step.
    Step(usize, usize),
}

/// The first byte of a token.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    pub position: usize,
    pub byte: u8,
    pub step: usize,
}

impl<C: Cell> DenseLexer<'_, C> {
    /// Passes run `number`, counted from 1.
    #[inline(always)]
    fn pass(&self, number: usize, bytes: &[u8], position: usize) -> usize {
        let index = number.wrapping_sub(1);
        let form = |index: usize| self.runs.get(index).copied().unwrap_or(Run::Listed);
        // An arm for each, so that the first runs of a known grammar get their own constants.
        match number {
            1 => self.pass_run(form(0), 0, bytes, position),
            2 => self.pass_run(form(1), 1, bytes, position),
            _ if HAS_ROOM => self.pass_run(form(index), index, bytes, position),
            _ => self.pass_run(Run::Listed, index, bytes, position),
        }
    }

    #[inline(always)]
    fn pass_run(&self, run: Run, index: usize, bytes: &[u8], position: usize) -> usize {
        let mut position = match run.pass_words(bytes, position) {
            Ok(end) => return end,
            Err(position) => position,
        };
        let Some(members) = self.members.get(index / 8) else { return position };
        let bit = 1 << (index % 8);
        while bytes.get(position).is_some_and(|&byte| members[usize::from(byte)] & bit != 0) {
            position += 1;
        }
        position
    }

    /// The first byte after the blanks at `position`, unless they might go on past `bytes`.
    #[inline(always)]
    pub(crate) fn pass_blanks(
        &self,
        bytes: &[u8],
        mut position: usize,
        start_state: usize,
    ) -> Option<Opening> {
        let first = self.first.get(start_state)?;
        let blank = usize::from(self.blank);
        loop {
            let byte = *bytes.get(position)?;
            let step = first[usize::from(byte)].get();
            if step != blank {
                return Some(Opening { position, byte, step });
            }
            position += 1;
            if byte == b'\n' && first[usize::from(b' ')].get() == blank {
                let (Ok(end) | Err(end)) = Run::Between(b' ', b' ').pass_words(bytes, position);
                position = end;
            }
        }
    }

    /// The step that `byte` takes from the row at `row`.
    #[inline(always)]
    fn step(&self, row: usize, byte: u8) -> usize {
        at(self.rows, row + ROW_HEAD + usize::from(self.classes[usize::from(byte)]))
    }

    /// Whether `opening` begins a word that [`word`](Self::word) can read.
    #[inline(always)]
    pub(crate) fn begins_word(&self, opening: Opening) -> bool {
        self.words.is_some_and(|words| at(words.starts, opening.byte.into()) == opening.step)
    }

    /// Reads up to eight bytes of the word at `start`. `None` if fewer are left.
    #[inline(always)]
    pub(crate) fn word(&self, bytes: &[u8], start: usize) -> Option<Progress> {
        let bytes = bytes.get(start..)?.first_chunk()?;
        let (length, step) = self.words?.read(*bytes)?;
        let row = step.wrapping_sub(self.first_row);
        Some(match (bytes.get(length), at(self.rows, row)) {
            (Some(&next), token @ 1..) if self.step(row, next) == 0 => {
                Progress::Token(token as Kind, start + length)
            }
            _ => Progress::Step(step, start + length - 1),
        })
    }

    /// Goes on from `step`, which the byte at `position` takes, to the kind and the end of the
    /// token. Gives up where it would have to fall back to a shorter match, or `bytes` end.
    #[inline(always)]
    pub(crate) fn walk(
        &self,
        mut step: usize,
        bytes: &[u8],
        mut position: usize,
    ) -> Option<(Kind, usize)> {
        while let Some(row) = step.checked_sub(self.first_row) {
            let &[token, run] = self.rows.get(row..row + ROW_HEAD)? else { return None };
            let token = token.get() as Kind;
            let run = run.get();
            position += 1;
            if run != 0 {
                position = self.pass(run & !ENDS_TOKEN, bytes, position);
            }
            let byte = *bytes.get(position)?;
            step = if run & ENDS_TOKEN != 0 { 0 } else { self.step(row, byte) };
            if step == 0 {
                return (token != END).then_some((token, position));
            }
        }
        (step != 0).then_some((step as Kind, position + 1))
    }
}

/// A place inside a token, for generated code. Methods give `None` if the bytes end there.
pub struct Cursor<'a, C> {
    pub(crate) lexer: &'a DenseLexer<'a, C>,
    pub(crate) bytes: &'a [u8],
    pub(crate) position: usize,
}

impl<C: Cell> Cursor<'_, C> {
    /// Passes the bytes of `run`, which has the number `index`.
    #[inline(always)]
    pub fn pass(&mut self, run: Run, index: usize) {
        self.position = self.lexer.pass_run(run, index, self.bytes, self.position);
    }

    /// Passes the next byte if it is from `low` to `high`.
    #[inline(always)]
    pub fn eat(&mut self, low: u8, high: u8) -> Option<bool> {
        let byte = *self.bytes.get(self.position)?;
        if byte < low || byte > high {
            return Some(false);
        }
        self.position += 1;
        Some(true)
    }

    /// The token ends here, whatever follows.
    #[inline(always)]
    pub fn token(self, kind: Kind) -> Option<Progress> {
        Some(Progress::Token(kind, self.position))
    }

    /// The token ends here, unless more input is to come.
    #[inline(always)]
    pub fn end_of_run(self, kind: Kind) -> Option<Progress> {
        (self.position < self.bytes.len()).then_some(Progress::Token(kind, self.position))
    }

    /// Leaves the rest to the tables, from the state at `row`, which accepts `kind` or with 0 nothing.
    #[inline(always)]
    pub fn look_up(self, row: usize, kind: Kind) -> Option<Progress> {
        match self.lexer.step(row, *self.bytes.get(self.position)?) {
            0 => (kind != 0).then_some(Progress::Token(kind, self.position)),
            step => Some(Progress::Step(step, self.position)),
        }
    }
}
