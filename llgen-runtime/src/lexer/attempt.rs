//! The token that the lexer is working on. All places are indices into its window.

use crate::tables::cell::Cell;
use crate::tables::dfa::State;
use crate::tables::program::Program;
use crate::tables::switch::{Empty, Maybe, Optional};
use crate::tables::token::{END, Kind};
use core::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Between tokens.
    Fresh,
    /// Between tokens, with nothing to see to before the next. The dense lexer may take over.
    Plain,
    /// The automaton runs, and only expected tokens compete.
    MatchingExpected,
    /// The automaton runs, and all tokens compete.
    Matching,
    /// The pattern has only opened the token, whose end is being looked for.
    Closing,
    Found,
}

/// What only tokens with details need.
#[derive(Clone, Copy)]
pub struct Detailed {
    /// So many bytes from `start` on are text that a `more` token has left.
    pub kept: usize,
    /// How many openings of a token that nests wait for their close.
    pub open: u32,
}

impl Empty for Detailed {
    const EMPTY: Self = Self { kept: 0, open: 0 };
}

#[derive(Clone, Copy)]
pub struct Attempt<P: Program> {
    pub stage: Stage,
    /// The state of the automaton, after the bytes up to `scanned`.
    pub state: P::LexerCell,
    /// The best match so far, and its end.
    pub token: Kind,
    pub end: usize,
    pub start: usize,
    pub scanned: usize,
    /// The length of the run of junk that ends at `start`.
    pub junk: usize,
    /// The offset of a stream's window in the input.
    pub offset: usize,
    /// Bytes of the token that are no longer in a stream's window.
    pub lost: usize,
    pub detailed: Maybe<P::Details, Detailed>,
}

impl<P: Program> Attempt<P> {
    /// A constant in its place would be copied by a large `memcpy`.
    #[inline(always)]
    pub const fn new() -> Self {
        Self {
            stage: Stage::Fresh,
            state: Cell::ZERO,
            token: END,
            end: 0,
            start: 0,
            scanned: 0,
            junk: 0,
            offset: 0,
            lost: 0,
            detailed: Optional::NEW,
        }
    }

    #[inline(always)]
    pub fn kept(&self) -> usize {
        self.detailed.get().map_or(0, |detailed| detailed.kept)
    }

    #[inline(always)]
    pub fn keep(&mut self, length: usize) {
        if let Some(detailed) = self.detailed.get_mut() {
            detailed.kept = length;
        }
    }

    /// Where the pattern begins.
    #[inline(always)]
    pub fn from(&self) -> usize {
        self.start + self.kept()
    }

    #[inline(always)]
    pub fn is_between_tokens(&self) -> bool {
        matches!(self.stage, Stage::Fresh | Stage::Plain)
    }

    /// Whether nothing before the pattern waits to be handed on.
    #[inline(always)]
    pub fn is_clean(&self) -> bool {
        self.junk == 0 && self.kept() == 0
    }

    /// Moves the automaton to `target`, with the bytes up to `end`, where every match counts.
    #[inline(always)]
    pub fn advance(&mut self, program: P, target: State, end: usize) {
        self.scanned = end;
        self.state = Cell::new(target.0);
        let token = program.tables().lexer.accepts(target);
        if token != END {
            self.token = token;
            self.end = end;
        }
    }

    /// Advances over `bytes`, and returns whether it got to their end. On its own, the loop can
    /// keep its state in a small processor's registers.
    #[inline(never)]
    pub fn run(&mut self, program: P, bytes: &[u8]) -> bool {
        while let Some([byte, rest @ ..]) = bytes.get(self.scanned..) {
            let state = State(self.state.get());
            let edge = program.tables().lexer.edge(state, *byte);
            let Some(edge) = edge.filter(|edge| edge.target != State::DEAD) else { return false };
            // A state that loops has no model, so all the bytes of its edge do the same.
            let more = if edge.target == state { edge.run(rest) } else { 0 };
            self.advance(program, edge.target, self.scanned + 1 + more);
        }
        true
    }

    /// Puts the automaton in a start state.
    #[inline(always)]
    pub fn begin(&mut self, stage: Stage, start: State) {
        self.stage = stage;
        self.state = Cell::new(start.0);
        self.token = END;
        self.end = self.from();
        self.scanned = self.from();
    }

    #[inline(always)]
    pub fn settle(&mut self, token: Kind, end: usize) {
        self.stage = Stage::Found;
        self.token = token;
        self.end = end;
    }

    /// The offset of the first byte that the parser has not passed.
    pub fn pending(&self) -> usize {
        self.offset.wrapping_add(self.start).wrapping_sub(self.junk)
    }

    /// Takes the first `count` bytes, which lie before the token, out of the window.
    #[inline(always)]
    pub fn release(&mut self, count: usize) {
        self.offset = self.offset.wrapping_add(count);
        self.start = self.start.wrapping_sub(count);
        self.end = self.end.wrapping_sub(count);
        self.scanned = self.scanned.wrapping_sub(count);
    }

    /// Takes bytes of a token that fills the window out of it, and returns which. That is no loss
    /// for a skip. Bytes that may be needed again go last.
    #[inline(always)]
    pub fn forget(&mut self) -> Range<usize> {
        let range = match self.stage {
            _ if self.kept() > 0 => 0..self.kept(),
            Stage::Matching | Stage::MatchingExpected if self.token != END && self.end > 0 => {
                0..self.end
            }
            Stage::Matching | Stage::MatchingExpected => {
                self.token = END;
                0..self.scanned
            }
            Stage::Closing if self.detailed.get().is_some() => self.end..self.scanned,
            _ => 0..0,
        };
        let count = range.end.saturating_sub(range.start);
        if range.start == 0 {
            self.end = self.end.saturating_sub(count);
        }
        self.keep(0);
        self.scanned = self.scanned.wrapping_sub(count);
        self.lost = self.lost.saturating_add(count);
        range
    }
}
