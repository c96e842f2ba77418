//! The extended lexer's tables. `llgen-runtime`'s `tables/lexicon.rs` explains them.

use super::Inputs;
use super::compact::{bits, compress};
use crate::graph::{self, Interner};
use crate::lexer::{Lexer, Match};
use crate::set::Set;
use crate::spec::{Ending, Length};
use llgen_runtime::__private as rt;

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
    pub details: Vec<Detail>,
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
        Some(grammar.seen_as[found.token()]).filter(|&kind| kind < grammar.terminals).unwrap_or(0)
    };
    let of_state = |state: &usize| lexer.matches[*state].iter().map(bit);
    let mut sets: Vec<Set> =
        lexer.edges.iter().map(|targets| targets.iter().flat_map(of_state).collect()).collect();
    graph::propagate(&lexer.edges, &mut sets);
    sets
}

fn detail(Inputs { grammar, lexer, .. }: &Inputs<'_>, index: usize) -> Detail {
    let (token, parts) = (&grammar.tokens[index], &lexer.details.of[index]);
    let (ending, pieces) = match &token.ending {
        Ending::Pattern => (rt::Ending::Pattern, &[][..]),
        Ending::Scanner => (rt::Ending::Scanner, &[][..]),
        Ending::Until(pieces, _) => (rt::Ending::Until(&[], parts.opening as u16), &pieces[..]),
        Ending::Length(Length::Decimal) => (rt::Ending::Length(10, false), &[][..]),
        Ending::Length(Length::Hex) => (rt::Ending::Length(16, false), &[][..]),
        Ending::Length(order) => (rt::Ending::Length(256, *order == Length::Le), &[][..]),
    };
    let fixed = rt::Detail {
        token: index as u16,
        kind: grammar.seen_as[index] as u16,
        not_before: parts.not_before as u16,
        ending,
        group: parts.group.map(|part| part as u16),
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
            cells.extend(list.iter().map(|found| match found {
                Match::Here(token) => 2 * token,
                Match::AtEnd(token) => 2 * token + 1,
                Match::TooDeep(_) => 0,
            }));
        }
        starts[number]
    };
    (lexer.matches.iter().map(&mut start).collect(), cells)
}

impl Lexicon {
    /// `None` if a table outgrows its cells.
    pub fn new(inputs: &Inputs<'_>, effects: &[u8]) -> Option<Self> {
        let Inputs { grammar, lexer, .. } = inputs;
        let (mut sets, mut numbers) = (Interner::default(), Vec::new());
        if grammar.settings.is_contextual {
            sets.number(lexer.words.clone());
            numbers.extend(onward(inputs).into_iter().map(|set| sets.number(set)));
        }
        let ((matches, lists), parts) = (lists(lexer), &lexer.details.parts);
        let (states, edges) = compress(parts, &parts.edges());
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
        let detailed = effects
            .iter()
            .take(grammar.tokens.len())
            .enumerate()
            .filter(|(_, effect)| **effect != 0);
        Some(Self {
            matches: narrow(matches)?,
            lists: narrow(lists)?,
            onward: narrow(numbers)?,
            sets: sets.values.iter().flat_map(|set| bits(set, grammar.terminals)).collect(),
            details: detailed.map(|(token, _)| detail(inputs, token)).collect(),
            states: narrow(states)?,
            edges: narrow(edges)?,
            brackets,
            layout: rt::LayoutRules { brackets: &[], tab, indents, line_break },
        })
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
                let ending = if let rt::Ending::Until(_, opening) = fixed.ending {
                    rt::Ending::Until(pieces, opening)
                } else {
                    fixed.ending
                };
                rt::Detail { ending, pushes, ..*fixed }
            });
        work(rt::Lexicon {
            matches: &self.matches,
            lists: &self.lists,
            onward: &self.onward,
            sets: &self.sets,
            details: &details.collect::<Vec<_>>(),
            parts: rt::Dfa { states: &self.states, edges: &self.edges, effects: &[] },
            layout: rt::LayoutRules { brackets: &self.brackets, ..self.layout },
        })
    }
}
