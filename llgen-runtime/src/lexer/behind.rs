//! What the lexer remembers of the text that it has passed.
//!
//! That is only the kind and the end of the last token. The skipped text after it is looked at when
//! someone asks for the spacing, or when a stream lets go of it.

use crate::tables::cell::at;
use crate::tables::outlook::Spacing;
use crate::tables::program::Program;
use crate::tables::switch::Empty;
use crate::tables::token::{Kind, Lexed};

/// What has been decided about the tokens with `fallback`, for the one that comes next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fallback {
    Unneeded,
    /// At this offset the automaton is to begin in this state.
    Wanted {
        offset: usize,
        state: u16,
    },
    Failed,
}

#[derive(Clone, Copy)]
pub struct Behind {
    /// The offset at which the last token ends.
    end: usize,
    /// The first of the start states that may come after it.
    start_states: u16,
    /// The spacing is at least this, by text that cannot be seen any more.
    least: Spacing,
    /// During a repair: the spacing of the next token that it inserts.
    insertion: Spacing,
    /// The last byte that a stream has let go of.
    byte: u8,
    /// The length of the byte-order mark.
    origin: u8,
    pub fallback: Fallback,
}

impl Empty for Behind {
    const EMPTY: Self = Self {
        end: 0,
        start_states: 0,
        least: Spacing::Unknown,
        insertion: Spacing::Unknown,
        byte: 0,
        origin: 0,
        fallback: Fallback::Unneeded,
    };
}

impl Behind {
    /// The text begins at `offset`, after a byte-order mark.
    pub fn begin_at(&mut self, offset: usize) {
        self.end = offset;
        self.origin = offset as u8;
    }

    /// Notes the kind of the last token. Where that is junk, it is as if there had been none.
    #[inline(always)]
    pub fn come_after(&mut self, program: impl Program, kind: Kind) {
        if program.features().after {
            self.start_states = at(program.lexicon().after, kind.into()) as u16;
        }
        self.fallback = Fallback::Unneeded;
    }

    #[inline(always)]
    pub fn pass(&mut self, program: impl Program, token: Lexed) {
        self.come_after(program, token.kind);
        self.end = token.end;
        self.least = Spacing::Unknown;
        self.insertion = Spacing::Unknown;
    }

    /// A repair takes out `token`, which has this `spacing`. That stays in the text.
    pub fn remove(&mut self, token: Lexed, spacing: Spacing) {
        if self.insertion == Spacing::Unknown {
            self.insertion = spacing;
        }
        self.least = self.insertion;
        self.end = token.end;
        self.fallback = Fallback::Unneeded;
    }

    /// A repair puts in a token: in place of those that it has removed, or else right before the one
    /// at `offset`. Its text has a space before any further token that it puts in.
    pub fn insert(&mut self, program: impl Program, kind: Kind, offset: usize) {
        if self.insertion == Spacing::Unknown {
            self.end = offset;
        }
        self.come_after(program, kind);
        self.least = Spacing::Unknown;
        self.insertion = Spacing::Gap;
    }

    /// The spacing of a token that a repair puts in, unless it is that of the current one.
    pub fn spacing_of_insertion(&self) -> Option<Spacing> {
        (self.insertion != Spacing::Unknown).then_some(self.insertion)
    }

    /// The spacing of a token after `bytes`, which begin at `offset`.
    pub fn spacing(&self, bytes: &[u8], offset: usize) -> Spacing {
        // A stream's offsets wrap around.
        let end = usize::try_from(self.end.wrapping_sub(offset) as isize).unwrap_or(0);
        Spacing::after(bytes.get(end..).unwrap_or_default()).max(self.least)
    }

    /// A stream lets go of `bytes`, which begin at `offset`.
    pub fn let_go(&mut self, bytes: &[u8], offset: usize) {
        self.least = self.spacing(bytes, offset);
        self.byte = bytes.last().copied().unwrap_or(self.byte);
    }

    /// Whether a line begins at `index` of `bytes`, which begin at `offset`.
    #[inline]
    pub fn is_line_start(&self, bytes: &[u8], offset: usize, index: usize) -> bool {
        match bytes.get(index.wrapping_sub(1)).copied().unwrap_or(self.byte) {
            b'\n' => true,
            b'\r' => bytes.get(index) != Some(&b'\n'),
            _ => offset.wrapping_add(index) == usize::from(self.origin),
        }
    }

    /// The number of the start state for `mode`, away from the start of a line.
    #[inline(always)]
    pub fn start_state(&self, program: impl Program, mode: usize) -> usize {
        if program.features().after { mode + usize::from(self.start_states) } else { mode }
    }
}
