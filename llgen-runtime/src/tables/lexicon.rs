//! What the extended lexer knows of tokens, beyond the automaton of their patterns.
#![allow(missing_docs)]

use super::cell::at;
use super::dfa::Dfa;

/// Contextual lexing keeps a bit for each terminal, and so allows no more than these.
pub const CONTEXTUAL_TERMINALS: usize = 1024;

pub struct Lexicon<'a> {
    /// For each state of the lexer: where in `lists` its matches are.
    pub matches: &'a [u16],
    /// A length, then as many matches, best first. A match is twice its token, plus one if it holds
    /// only at the end of input. Token 0 is one that has been nested in itself too deeply.
    pub lists: &'a [u16],
    /// For contextual lexing, and each state: the set of tokens that more bytes can lead to.
    pub onward: &'a [u16],
    /// Sets of terminals, a bit for each; bit 0 stands for the skips. The first set is the `word`
    /// and its keywords.
    pub sets: &'a [u8],
    /// In the order of their tokens.
    pub details: &'a [Detail<'a>],
    /// The patterns that details name by their start state. 0 is none.
    pub parts: Dfa<'a, u16>,
    pub layout: LayoutRules<'a>,
}

/// A token that is more than its pattern.
#[derive(Clone, Copy)]
pub struct Detail<'a> {
    pub token: u16,
    /// What rules see it as.
    pub kind: u16,
    pub not_before: u16,
    pub ending: Ending<'a>,
    /// What stands before the pattern's first group, the group, and what stands after it.
    pub group: [u16; 3],
    /// So many modes are left, and then these are entered.
    pub pops: u8,
    pub pushes: &'a [u8],
    /// Its text is the start of the next token.
    pub is_more: bool,
}

/// Where a token ends.
#[derive(Clone, Copy)]
pub enum Ending<'a> {
    Pattern,
    Scanner,
    /// After these pieces with the group between them; and a pattern that opens the token again.
    Until(&'a [&'a [u8]], u16),
    /// After as many bytes as the group says, in this radix; and whether its low digit comes first.
    Length(u16, bool),
}

#[derive(Clone, Copy)]
pub struct LayoutRules<'a> {
    /// For each token: 1 if it opens a bracket, -1 if it closes one.
    pub brackets: &'a [i8],
    pub tab: u16,
    pub indents: bool,
    /// The skip that matches a line break, and stands for the blanks after one too.
    pub line_break: u16,
}

/// The tokens that a layout declares.
pub const NEWLINE: u16 = 1;
pub const INDENT: u16 = 2;
pub const DEDENT: u16 = 3;

impl<'a> Lexicon<'a> {
    pub(crate) fn matches(&self, state: usize) -> &'a [u16] {
        let list = at(self.matches, state);
        self.lists.get(list + 1..list + 1 + at(self.lists, list)).unwrap_or_default()
    }

    pub(crate) fn detail(&self, token: u16) -> Option<&'a Detail<'a>> {
        self.details.get(self.details.binary_search_by_key(&token, |detail| detail.token).ok()?)
    }

    pub(crate) fn set(&self, index: usize, terminals: u16) -> &'a [u8] {
        let width = usize::from(terminals.div_ceil(8));
        self.sets.get(index * width..(index + 1) * width).unwrap_or_default()
    }

    /// The lengths at which the pattern `part` matches the start of `bytes`.
    pub(crate) fn ends(&self, part: u16, bytes: &[u8]) -> impl Iterator<Item = usize> {
        let (mut state, mut length) = (usize::from(part), 0);
        core::iter::from_fn(move || {
            while state != 0 {
                let (is_match, here) = (self.parts.accepts(state) != 0, length);
                state = bytes.get(length).map_or(0, |&byte| self.parts.next(state, byte));
                length += 1;
                if is_match {
                    return Some(here);
                }
            }
            None
        })
    }

    /// Whether `part` might match further, with more after `bytes`.
    pub(crate) fn may_go_on(&self, part: u16, bytes: &[u8]) -> bool {
        let step = |state, &byte| Some(self.parts.next(state, byte)).filter(|&state| state != 0);
        bytes.iter().try_fold(part.into(), step).is_some_and(|state| !self.parts.is_last(state))
    }

    /// What the first group of a token's pattern matched in `opening`.
    pub(crate) fn group<'t>(
        &self,
        [before, group, after]: [u16; 3],
        opening: &'t [u8],
    ) -> Option<&'t [u8]> {
        let mut found = None;
        for start in self.ends(before, opening) {
            let rest = opening.get(start..)?;
            for length in self.ends(group, rest) {
                let (inside, rest) = rest.split_at_checked(length)?;
                found =
                    self.ends(after, rest).any(|end| end == rest.len()).then_some(inside).or(found);
            }
        }
        found
    }
}
