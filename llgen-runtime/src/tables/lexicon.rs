//! What the lexer knows of tokens, beyond the automaton of their patterns.
#![allow(missing_docs)]

use super::cell::at;
use super::dfa::{Dfa, State};
use super::token::{Kind, Scan};

/// Filtered lexing keeps a bit for each terminal, the end of input among them.
pub const FILTERED_TERMINALS: usize = 1024;

/// In place of a start state: which it is depends on the stack.
pub const BY_STACK: u8 = u8::MAX;

/// With filtered lexing, the first rows of the sets: the `word` with its keywords, and the tokens
/// that are only there to be rejected.
pub const WORDS: usize = 0;
pub const REJECTS: usize = 1;

/// The tokens that a layout declares.
pub const NEWLINE: Kind = 1;
pub const INDENT: Kind = 2;
pub const DEDENT: Kind = 3;

pub struct Lexicon<'a> {
    /// With conditions, for each state of the lexer: where in `lists` its matches are.
    pub matches: &'a [u16],
    /// A length, then as many of [`Match`], best first.
    pub lists: &'a [u16],
    /// For filtered lexing, and each state: the row of `sets` that more bytes can lead to.
    pub onward: &'a [u16],
    /// Sets of terminals, a bit for each. For filtered lexing, bit 0 stands for the skips. For
    /// narrowed lexing they are all that the parser can expect, from the smallest on.
    pub sets: &'a [u8],
    /// For narrowed lexing: the start state for each of `sets`, and for each item.
    pub set_starts: &'a [u8],
    pub item_starts: &'a [u8],
    /// The start state from which no token hides a marker. The next is for the start of a line.
    pub marker_start: u8,
    /// For each token: the number of its detail, from 1; or 0.
    pub detail_numbers: &'a [u16],
    pub details: &'a [Detail<'a>],
    /// For each token: the [`Part`] that must follow it.
    pub before: &'a [u16],
    /// The lexer has a start state for each mode. It has more such runs of them where some tokens
    /// compete only after others: this is, for each terminal, the first of the run that comes next.
    pub after: &'a [u16],
    /// At the start of a line, the start state is so many further on.
    pub line_start: u16,
    /// A mode, a terminal with `fallback`, its own start state, and that of all such in the mode.
    pub fallbacks: &'a [[u16; 4]],
    /// In order: a state inside a token, the one from which to go on if it breaks off there, and the
    /// token.
    pub insides: &'a [[u16; 3]],
    /// How many levels of a token may be open beyond those that the automaton tells apart.
    pub nesting: u8,
    /// The automaton of each [`Part`].
    pub parts: Dfa<'a, u16>,
    pub scanner: Option<fn(Kind, &[u8]) -> Scan>,
    /// A bit for each mode in which the input must not end, since the parser cannot see it.
    pub unseen_modes: u64,
    pub layout: LayoutRules<'a>,
}

/// What ends in a state of the lexer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Match {
    Here(Kind),
    /// It counts only at the end of input.
    AtEnd(Kind),
    /// A token is nested in itself more deeply than the automaton can follow.
    TooDeep,
}

/// What a state does that is no place to stay in, where a token nests in itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nest {
    /// A level has opened. It goes on in this state, and after its close in the next.
    Open(u16),
    Close,
}

impl Nest {
    /// It takes the place of a state's matches, and has this bit.
    const MARK: u16 = 1 << 15;

    pub fn encode(self) -> usize {
        usize::from(Self::MARK | if let Self::Open(state) = self { state } else { 0 })
    }
}

impl Match {
    pub fn encode(self) -> usize {
        match self {
            Self::TooDeep => 0,
            Self::Here(token) => 2 * usize::from(token),
            Self::AtEnd(token) => 2 * usize::from(token) + 1,
        }
    }

    #[inline]
    fn decode(cell: u16) -> Self {
        match (cell / 2, cell % 2) {
            (0, _) => Self::TooDeep,
            (token, 0) => Self::Here(token),
            (token, _) => Self::AtEnd(token),
        }
    }
}

/// A pattern that a detail names, by its start state in [`Lexicon::parts`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Part(pub u16);

impl Part {
    /// It matches nothing.
    pub const NONE: Self = Self(0);
    /// What a state of `before` accepts if it matches only at the end of input.
    pub const AT_END: Kind = 2;
}

/// A token that is more than its pattern.
#[derive(Clone, Copy)]
pub struct Detail<'a> {
    /// What rules see it as.
    pub kind: Kind,
    pub not_before: Part,
    pub ending: Ending<'a>,
    /// What stands before the pattern's first group, the group, and what stands after it.
    pub group: [Part; 3],
    /// So many modes are left, and then these are entered.
    pub pops: u8,
    pub pushes: &'a [u8],
    /// Its text is the start of the next token.
    pub is_more: bool,
}

impl Detail<'_> {
    pub const PLAIN: Self = Self {
        kind: 0,
        not_before: Part::NONE,
        ending: Ending::Pattern,
        group: [Part::NONE; 3],
        pops: 0,
        pushes: &[],
        is_more: false,
    };
}

/// Where a token ends.
#[derive(Clone, Copy)]
pub enum Ending<'a> {
    Pattern,
    Scanner,
    /// After these pieces with the group between them. `reopening` opens the token again.
    Until {
        pieces: &'a [&'a [u8]],
        reopening: Part,
    },
    /// After a line of just these pieces with the group between them, but before its line end.
    Line {
        pieces: &'a [&'a [u8]],
        is_indented: bool,
    },
    /// After as many bytes as the group says.
    Length {
        radix: u16,
        is_low_first: bool,
    },
}

#[derive(Clone, Copy)]
pub struct LayoutRules<'a> {
    /// For each token: 1 if it opens a bracket, -1 if it closes one.
    pub brackets: &'a [i8],
    pub tab: u16,
    pub indents: bool,
    /// The skip that matches a line break, and stands for the blanks after one too.
    pub line_break: Kind,
}

impl<'a> Lexicon<'a> {
    pub const EMPTY: Self = Self {
        matches: &[],
        lists: &[],
        onward: &[],
        sets: &[],
        set_starts: &[],
        item_starts: &[],
        marker_start: 0,
        detail_numbers: &[],
        details: &[],
        before: &[],
        after: &[],
        line_start: 0,
        fallbacks: &[],
        insides: &[],
        nesting: 0,
        parts: Dfa { states: &[], edges: &[] },
        scanner: None,
        unseen_modes: 0,
        layout: LayoutRules { brackets: &[], tab: 0, indents: false, line_break: 0 },
    };

    #[inline]
    pub(crate) fn matches(&self, state: State) -> impl Iterator<Item = Match> + use<'a> {
        let list = at(self.matches, state.0);
        let cells = self.lists.get(list + 1..list + 1 + at(self.lists, list));
        cells.unwrap_or_default().iter().map(|&cell| Match::decode(cell))
    }

    #[inline]
    pub(crate) fn nest(&self, state: State) -> Option<Nest> {
        let list = at(self.matches, state.0);
        let first = self.lists.get(list + 1).filter(|_| at(self.lists, list) > 0)?;
        Some(match first.checked_sub(Nest::MARK)? {
            0 => Nest::Close,
            inside => Nest::Open(inside),
        })
    }

    /// If `state` is inside a token: where to go on after a fault there, and the token.
    pub(crate) fn inside(&self, state: State) -> Option<(State, Kind)> {
        let index = self.insides.binary_search_by_key(&state.0, |own| own[0].into()).ok()?;
        self.insides.get(index).map(|&[_, onward, token]| (State(onward.into()), token))
    }

    #[inline]
    pub(crate) fn detail(&self, token: Kind) -> Option<&'a Detail<'a>> {
        self.details.get(at(self.detail_numbers, token.into()).wrapping_sub(1))
    }

    pub(crate) fn set(&self, row: usize, terminals: Kind) -> &'a [u8] {
        let width = usize::from(terminals.div_ceil(8));
        self.sets.get(row * width..(row + 1) * width).unwrap_or_default()
    }

    /// With narrowed lexing: the start state for the least set that has all that is `expected`.
    pub(crate) fn start_for(&self, expected: &[u8], terminals: Kind) -> u8 {
        let has_all = |&(row, _): &(usize, &u8)| {
            expected.iter().zip(self.set(row, terminals)).all(|(wanted, own)| wanted & !own == 0)
        };
        self.set_starts.iter().enumerate().find(has_all).map_or(0, |(_, &start)| start)
    }

    /// The lengths at which `part` matches the start of `bytes`.
    pub(crate) fn ends(&self, part: Part, bytes: &[u8]) -> impl Iterator<Item = usize> {
        let mut state = State(part.0.into());
        let mut length = 0;
        core::iter::from_fn(move || {
            while state != State::DEAD {
                let end = (self.parts.accepts(state) != 0).then_some(length);
                state = bytes.get(length).map_or(State::DEAD, |&byte| self.parts.next(state, byte));
                length += 1;
                if end.is_some() {
                    return end;
                }
            }
            None
        })
    }

    /// Whether `part` might match further, with more after `bytes`.
    pub(crate) fn may_go_on(&self, part: Part, bytes: &[u8]) -> bool {
        let step = |state, &byte| Some(self.parts.next(state, byte)).filter(|&s| s != State::DEAD);
        let last = bytes.iter().try_fold(State(part.0.into()), step);
        last.is_some_and(|state| !self.parts.is_last(state))
    }

    /// Whether the `part` of a `before` matches the start of `bytes`; `None` if more must come to tell.
    pub(crate) fn follows(&self, part: Part, bytes: &[u8], is_last: bool) -> Option<bool> {
        let mut state = State(part.0.into());
        let mut rest = bytes.iter();
        while state != State::DEAD {
            match (self.parts.accepts(state), rest.next()) {
                (0 | Part::AT_END, Some(&byte)) => state = self.parts.next(state, byte),
                (0, None) => return is_last.then_some(false),
                (Part::AT_END, None) => return is_last.then_some(true),
                _ => return Some(true),
            }
        }
        Some(false)
    }

    /// What the first group of a token's pattern matched in `opening`.
    pub(crate) fn group<'t>(&self, parts: [Part; 3], opening: &'t [u8]) -> Option<&'t [u8]> {
        let [before, group, after] = parts;
        let mut found = None;
        for start in self.ends(before, opening) {
            let rest = opening.get(start..)?;
            for length in self.ends(group, rest) {
                let (inside, rest) = rest.split_at_checked(length)?;
                if self.ends(after, rest).any(|end| end == rest.len()) {
                    found = Some(inside);
                }
            }
        }
        found
    }
}
