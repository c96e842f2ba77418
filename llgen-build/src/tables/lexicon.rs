//! What the lexer knows of tokens beyond their patterns. `llgen-runtime`'s `tables/lexicon.rs` explains it.

use super::Inputs;
use super::compact::{bits, compress};
use super::starts::Starts;
use crate::grammar::Grammar;
use crate::graph::{self, Interner};
use crate::lexer::{Lexer, Match};
use crate::set::Set;
use crate::spec::{Ending, Length};
use llgen_runtime::__private::{self as rt, Part};

pub struct Detail {
    /// All but what the fields below hold.
    pub fixed: rt::Detail<'static>,
    pub pieces: Vec<Vec<u8>>,
    pub pushes: Vec<u8>,
}

pub struct Lexicon {
    pub matches: Vec<u16>,
    pub lists: Vec<u16>,
    pub onward: Vec<u16>,
    pub sets: Vec<u8>,
    pub set_starts: Vec<u8>,
    pub item_starts: Vec<u8>,
    pub marker_start: u8,
    pub detail_numbers: Vec<u16>,
    pub details: Vec<Detail>,
    pub before: Vec<u16>,
    pub after: Vec<u16>,
    pub line_start: u16,
    pub fallbacks: Vec<u16>,
    pub insides: Vec<u16>,
    pub nesting: u8,
    pub unseen_modes: u64,
    pub states: Vec<u16>,
    pub edges: Vec<u16>,
    pub brackets: Vec<i8>,
    /// All but its `brackets`.
    pub layout: rt::LayoutRules<'static>,
}

fn narrow(cells: impl IntoIterator<Item = impl TryInto<u16>>) -> Option<Vec<u16>> {
    cells.into_iter().map(|cell| cell.try_into().ok()).collect()
}

/// By state: the terminals that further bytes can lead to, with 0 for all other tokens.
fn onward(Inputs { grammar, lexer, .. }: &Inputs<'_>) -> Vec<Set> {
    let bit = |found: &Match| {
        let kind = grammar.seen_as[found.token()];
        let is_level = matches!(found, Match::Open(..) | Match::Close(_));
        if kind < grammar.terminals && !is_level { kind } else { 0 }
    };
    let of_state = |state: &usize| lexer.matches[*state].iter().map(bit);
    let mut sets: Vec<Set> =
        lexer.edges.iter().map(|targets| targets.iter().flat_map(of_state).collect()).collect();
    graph::propagate(&lexer.edges, &mut sets);
    sets
}

/// For filtered lexing: the words, the rejects and the onward sets; and the last for each state.
fn filters(inputs: &Inputs<'_>) -> (Vec<Set>, Vec<usize>) {
    let Inputs { grammar, lexer, .. } = inputs;
    let rejects = (0..grammar.terminals).filter(|&token| grammar.tokens[token].reject).collect();
    let (mut sets, mut known) = (vec![lexer.words.clone(), rejects], Interner::default());
    let numbers = onward(inputs).into_iter().map(|set| sets.len() + known.number(set)).collect();
    sets.extend(known.values);
    (sets, numbers)
}

fn detail(Inputs { grammar, lexer, .. }: &Inputs<'_>, index: usize) -> Detail {
    let (token, parts) = (&grammar.tokens[index], &lexer.details.of[index]);
    let (ending, pieces) = match &token.ending {
        Ending::Pattern => (rt::Ending::Pattern, &[][..]),
        Ending::Scanner => (rt::Ending::Scanner, &[][..]),
        Ending::Until(pieces, _) => {
            (rt::Ending::Until { pieces: &[], reopening: Part(parts.opening as u16) }, &pieces[..])
        }
        &Ending::Line(ref pieces, is_indented) => {
            (rt::Ending::Line { pieces: &[], is_indented }, &pieces[..])
        }
        Ending::Length(Length::Decimal) => {
            (rt::Ending::Length { radix: 10, is_low_first: false }, &[][..])
        }
        Ending::Length(Length::Hex) => {
            (rt::Ending::Length { radix: 16, is_low_first: false }, &[][..])
        }
        Ending::Length(order) => {
            (rt::Ending::Length { radix: 256, is_low_first: *order == Length::Le }, &[][..])
        }
    };
    let fixed = rt::Detail {
        kind: grammar.seen_as[index] as u16,
        not_before: Part(parts.not_before as u16),
        ending,
        group: parts.group.map(|part| Part(part as u16)),
        pops: token.pops,
        pushes: &[],
        is_more: token.is_more,
    };
    let pieces = pieces.iter().map(|piece| piece.as_bytes().to_vec()).collect();
    Detail { fixed, pieces, pushes: grammar.pushes(index).map(|mode| mode as u8).collect() }
}

/// For each state, where its list of matches is; and the lists.
fn lists(lexer: &Lexer) -> (Vec<usize>, Vec<usize>) {
    let (mut known, mut starts, mut cells) = (Interner::default(), Vec::new(), Vec::new());
    let mut start = |list: &Vec<Match>| {
        let number = known.number(list.clone());
        if number == starts.len() {
            starts.push(cells.len());
            cells.push(list.len());
            let encode = |found: &Match| match *found {
                Match::Here(token) => rt::Match::Here(token as u16).encode(),
                Match::AtEnd(token) => rt::Match::AtEnd(token as u16).encode(),
                Match::TooDeep(_) => rt::Match::TooDeep.encode(),
                Match::Open(_, start) => rt::Nest::Open(1 + start as u16).encode(),
                Match::Close(_) => rt::Nest::Close.encode(),
            };
            cells.extend(list.iter().map(encode));
        }
        starts[number]
    };
    (lexer.matches.iter().map(&mut start).collect(), cells)
}

/// A bit for each mode in which all tokens are skipped.
fn unseen_modes(grammar: &Grammar) -> u64 {
    let seen = (1..grammar.tokens.len()).filter(|&token| !grammar.tokens[token].is_skip());
    let seen =
        seen.flat_map(|token| grammar.modes_of(token)).fold(1, |bits, mode| bits | 1 << mode);
    !seen & u64::MAX >> (64 - grammar.modes.len())
}

impl Lexicon {
    /// `None` if a table outgrows its cells.
    pub fn new(inputs: &Inputs<'_>, starts: Starts) -> Option<Self> {
        let Inputs { grammar, lexer, .. } = inputs;
        let (sets, numbers) =
            if lexer.is_filtered { filters(inputs) } else { (starts.sets, Vec::new()) };
        let (matches, lists) =
            if lexer.features.conditions { lists(lexer) } else { Default::default() };
        let parts = &lexer.details.parts;
        let (states, edges) =
            if parts.starts > 0 { compress(parts, &parts.edges()) } else { Default::default() };
        let mut brackets =
            vec![0; if grammar.layout_brackets.is_empty() { 0 } else { grammar.tokens.len() }];
        grammar
            .layout_brackets
            .iter()
            .for_each(|&(token, opens)| brackets[token] = if opens { 1 } else { -1 });
        let (tab, indents) =
            grammar.layout.as_ref().map_or((0, false), |layout| (layout.tab, layout.indents));
        let line_break =
            grammar.tokens.iter().position(|token| token.is_line_break).unwrap_or(0) as u16;
        let detailed: Vec<_> =
            (0..grammar.tokens.len()).filter(|&token| lexer.is_detailed[token]).collect();
        let mut detail_numbers = vec![0; detailed.last().map_or(0, |last| last + 1)];
        detailed.iter().zip(1..).for_each(|(&token, number)| detail_numbers[token] = number);
        let before = lexer.details.of.iter().map(|detail| detail.before);
        let fallbacks = lexer.starts.fallbacks.iter();
        Some(Self {
            before: narrow(before.filter(|_| lexer.features.before))?,
            after: narrow(lexer.starts.after.iter().copied())?,
            insides: narrow(lexer.insides.iter().flatten().copied())?,
            nesting: lexer.nesting as u8,
            line_start: lexer.starts.inside_line.try_into().ok()?,
            fallbacks: narrow(
                fallbacks.flat_map(|own| [own.mode, own.terminal, 1 + own.own, 1 + own.shared]),
            )?,
            matches: narrow(matches)?,
            lists: narrow(lists)?,
            onward: narrow(numbers)?,
            sets: sets.iter().flat_map(|set| bits(set, grammar.terminals)).collect(),
            set_starts: starts.of_set,
            item_starts: starts.of_item,
            marker_start: lexer.marker_start as u8,
            detail_numbers,
            details: detailed.iter().map(|&token| detail(inputs, token)).collect(),
            unseen_modes: unseen_modes(grammar),
            states: narrow(states)?,
            edges: narrow(edges)?,
            brackets,
            layout: rt::LayoutRules { brackets: &[], tab, indents, line_break },
        })
    }

    /// The size of its arrays.
    pub fn bytes(&self) -> usize {
        let cells = [
            &self.matches,
            &self.lists,
            &self.onward,
            &self.detail_numbers,
            &self.before,
            &self.after,
            &self.fallbacks,
            &self.insides,
            &self.states,
            &self.edges,
        ];
        let bytes = [&self.sets, &self.set_starts, &self.item_starts].map(Vec::len);
        2 * cells.map(Vec::len).iter().sum::<usize>()
            + bytes.iter().sum::<usize>()
            + self.brackets.len()
    }

    /// Lends the runtime's form.
    pub fn lend<T>(&self, work: impl FnOnce(rt::Lexicon<'_>) -> T) -> T {
        let pieces: Vec<Vec<_>> = self
            .details
            .iter()
            .map(|detail| detail.pieces.iter().map(Vec::as_slice).collect())
            .collect();
        let details =
            self.details.iter().zip(&pieces).map(|(Detail { fixed, pushes, .. }, pieces)| {
                let ending = match fixed.ending {
                    rt::Ending::Until { reopening, .. } => rt::Ending::Until { pieces, reopening },
                    rt::Ending::Line { is_indented, .. } => {
                        rt::Ending::Line { pieces, is_indented }
                    }
                    ending => ending,
                };
                rt::Detail { ending, pushes, ..*fixed }
            });
        work(rt::Lexicon {
            matches: &self.matches,
            lists: &self.lists,
            onward: &self.onward,
            sets: &self.sets,
            set_starts: &self.set_starts,
            item_starts: &self.item_starts,
            marker_start: self.marker_start,
            details: &details.collect::<Vec<_>>(),
            parts: rt::Dfa { states: &self.states, edges: &self.edges },
            detail_numbers: &self.detail_numbers,
            before: &self.before,
            after: &self.after,
            line_start: self.line_start,
            fallbacks: self.fallbacks.as_chunks().0,
            insides: self.insides.as_chunks().0,
            nesting: self.nesting,
            scanner: None,
            unseen_modes: self.unseen_modes,
            layout: rt::LayoutRules { brackets: &self.brackets, ..self.layout },
        })
    }
}
