//! The lexer for input that arrives in chunks.
//!
//! The buffer holds the token being scanned, then bytes that a failed scan gave back. When it is
//! full the oldest bytes go: no loss for skipped text, and an overlong token otherwise.

use super::modes::{self, ModesOf};
use crate::tables::cell::{Cell, at};
use crate::tables::dfa::Dfa;
use crate::tables::program::{Program, feature};
use crate::tables::switch::Optional;
use crate::tables::token::{
    BYTE_ORDER_MARK, END, LINE_END, Lexed, Scan, TOO_LONG, UNKNOWN, ends_wide,
};

pub struct Incremental<P: Program> {
    /// The offset of the token being scanned.
    pub start: usize,
    /// Bytes of it that are no longer in the buffer.
    lost: usize,
    /// The length of the run of junk that ends at `start`.
    junk: usize,
    pub filled: u16,
    scanned: u16,
    /// The longest match so far, and how much of the buffer it covers.
    best: u16,
    best_length: u16,
    /// 0 between tokens.
    state: P::LexerCell,
    /// The automaton is done, and the scanner function has the word.
    scanning: bool,
    pub modes: ModesOf<P>,
}

impl<P: Program> Incremental<P> {
    pub const NEW: Self = Self {
        start: 0,
        lost: 0,
        junk: 0,
        filled: 0,
        scanned: 0,
        best: END,
        best_length: 0,
        state: Cell::ZERO,
        scanning: false,
        modes: Optional::NEW,
    };

    pub fn is_between_tokens(&self) -> bool {
        self.state.get() == 0 && self.junk == 0
    }

    /// The next token, skipped ones too, and how many bytes at the front of `buffer` are its
    /// text; `release` must follow. `None` when `input` is used up, or the buffer is full and
    /// `may_lose` is false. With `last`, the input ends here. The first bytes of junk go to
    /// `junk_text`.
    pub fn next(
        &mut self,
        program: P,
        buffer: &mut [u8],
        input: &mut &[u8],
        last: bool,
        may_lose: bool,
        junk_text: &mut [u8],
    ) -> Option<(Lexed, usize)> {
        let dfa = &program.tables().lexer;
        loop {
            if program.has(feature::SCANNER) && self.scanning {
                self.scan(program, buffer, input, last, may_lose)?;
                return Some(self.deliver(program, buffer));
            }
            let given_back =
                buffer.get(usize::from(self.scanned)).filter(|_| self.scanned < self.filled);
            let byte = given_back.or(input.first()).copied();
            let state = match self.state.get() {
                0 => 1 + modes::current(&mut self.modes),
                state => state,
            };
            let ends_wide = || {
                program.has(feature::WIDE_END)
                    && dfa.only_continues(state)
                    && ends_wide(buffer.get(..self.scanned.into()).unwrap_or_default())
            };
            let growing = self.state.get() == 0 || !dfa.is_last(state) && !ends_wide();
            let next = byte.map_or(0, |byte| dfa.next(state, byte));
            if byte.is_none() && !last && growing {
                return None;
            }
            if next != 0 {
                if given_back.is_none() {
                    self.store(buffer, input, may_lose)?;
                }
                (self.state, self.scanned) = (Cell::new(next), self.filled.min(self.scanned + 1));
                if dfa.accepts(next) != END {
                    (self.best, self.best_length) = (dfa.accepts(next), self.scanned);
                }
            } else if self.best == END && self.lost == 0 && (byte.is_some() || self.filled != 0) {
                let byte = *if self.filled == 0 { input.first() } else { buffer.first() }?;
                if modes::is_cut_off(&mut self.modes, byte) {
                    return Some((self.cut_off(), 0));
                }
                if self.filled == 0 {
                    input.split_off_first();
                }
                junk_text.get_mut(self.junk).into_iter().for_each(|place| *place = byte);
                self.add_junk(program, byte);
                self.release(buffer, 1);
            } else if self.junk != 0 {
                let start = self.start.wrapping_sub(core::mem::take(&mut self.junk));
                return Some((Lexed { kind: UNKNOWN, start, end: self.start }, 0));
            } else if self.state.get() == 0 {
                let kind = if modes::unclosed(&mut self.modes, dfa) { UNKNOWN } else { END };
                return Some((Lexed { kind, start: self.start, end: self.start }, 0));
            } else if program.has(feature::SCANNER) && dfa.effect(self.best) == Dfa::SCAN {
                self.scanning = true;
            } else {
                return Some(self.deliver(program, buffer));
            }
        }
    }

    /// At a line break that the mode has no token for: the junk before it, or else that fault.
    fn cut_off(&mut self) -> Lexed {
        let (junk, end) = (core::mem::take(&mut self.junk), self.start);
        (self.state, self.scanned) = (Cell::ZERO, 0);
        let kind = if junk == 0 && modes::leave(&mut self.modes) { LINE_END } else { UNKNOWN };
        Lexed { kind, start: end.wrapping_sub(junk), end }
    }

    /// The offset of the first byte that is in no token yet.
    pub fn pending(&self) -> usize {
        self.start.wrapping_sub(self.junk)
    }

    /// Passes over a byte that starts no token.
    #[inline(always)]
    fn add_junk(&mut self, program: P, byte: u8) {
        (self.state, self.scanned) = (Cell::ZERO, 0);
        (self.start, self.junk) = (self.start.wrapping_add(1), self.junk.saturating_add(1));
        if program.has(feature::SKIPS_MARK) {
            // Until there is a token, `best_length` is free to count the bytes of the mark.
            let matched = usize::from(self.best_length);
            if self.start == matched + 1 && BYTE_ORDER_MARK.get(matched) == Some(&byte) {
                self.best_length += 1;
                if self.start == BYTE_ORDER_MARK.len() {
                    (self.junk, self.best_length) = (0, 0);
                }
            }
        }
    }

    /// Moves a byte from `input` to the buffer, making room if it may.
    fn store(&mut self, buffer: &mut [u8], input: &mut &[u8], may_lose: bool) -> Option<()> {
        if usize::from(self.filled) >= buffer.len() {
            may_lose.then_some(())?;
            // Bytes after the best match are kept while possible: they may be scanned again.
            let mut count = core::mem::take(&mut self.best_length);
            if count == 0 {
                (count, self.best) = (self.filled, if self.scanning { self.best } else { END });
            }
            self.release(buffer, count.into());
            self.lost = self.lost.saturating_add(count.into());
            self.scanned = self.filled;
        }
        *buffer.get_mut(usize::from(self.filled))? = *input.split_off_first()?;
        self.filled += 1;
        Some(())
    }

    /// Reads until the scanner function's token is whole.
    fn scan(
        &mut self,
        program: P,
        buffer: &mut [u8],
        input: &mut &[u8],
        last: bool,
        may_lose: bool,
    ) -> Option<()> {
        let Some(scanner) = program.tables().scanner else { return Some(()) };
        loop {
            let held = buffer.get(..self.filled.into())?;
            match scanner(self.best, held) {
                Scan::Reject => self.best = UNKNOWN,
                Scan::Length(total) if total <= held.len() => {
                    self.best_length = self.best_length.max(total as u16);
                }
                // The header stays in the buffer while the rest is counted off.
                Scan::Length(total) if total > buffer.len() && may_lose => {
                    let count = total.saturating_sub(held.len() + self.lost).min(input.len());
                    *input = input.get(count..).unwrap_or_default();
                    self.lost += count;
                    (last || self.lost + held.len() >= total).then_some(())?;
                    self.best_length = self.filled;
                }
                _ if input.is_empty() && last => {
                    (self.best, self.best_length) = (UNKNOWN, self.filled)
                }
                _ if held.len() == buffer.len() && may_lose && !input.is_empty() => self.best = END,
                _ => {
                    self.store(buffer, input, false)?;
                    continue;
                }
            }
            self.scanned = self.filled;
            return Some(());
        }
    }

    fn deliver(&mut self, program: P, buffer: &[u8]) -> (Lexed, usize) {
        let tables = program.tables();
        let length = usize::from(if self.best == END { self.scanned } else { self.best_length });
        let mut kind = modes::apply(&mut self.modes, &tables.lexer, self.best);
        if kind < tables.terminals {
            let text = buffer.get(..length).unwrap_or_default();
            if self.lost != 0 || kind == END {
                kind = TOO_LONG;
            } else if program.has(feature::UTF8)
                && !text.is_ascii()
                && str::from_utf8(text).is_err()
            {
                kind = UNKNOWN;
            }
        }
        let start = self.start;
        let end = start.wrapping_add(self.lost).wrapping_add(length);
        *self = Self { start: end, filled: self.filled, modes: self.modes, ..Self::NEW };
        (Lexed { kind, start, end }, length)
    }

    /// Drops `count` bytes from the front of the buffer.
    pub fn release(&mut self, buffer: &mut [u8], count: usize) {
        shift_down(buffer, count, self.filled.into());
        self.filled = self.filled.saturating_sub(count as u16);
    }
}

/// Moves `buffer[from..to]` to the front. `copy_within` would link a panic and a large `memmove`.
pub fn shift_down(buffer: &mut [u8], from: usize, to: usize) {
    for index in from..to {
        let byte = at(buffer, index) as u8;
        if let Some(place) = buffer.get_mut(index - from) {
            *place = byte;
        }
    }
}

/// Moves `buffer[from..to]` up by `distance`, as far as there is room.
pub fn shift_up(buffer: &mut [u8], from: usize, to: usize, distance: usize) {
    for index in (from..to).rev() {
        let byte = at(buffer, index) as u8;
        buffer.get_mut(index + distance).into_iter().for_each(|place| *place = byte);
    }
}
