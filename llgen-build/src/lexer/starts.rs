//! The lexer's start states.
//!
//! Which tokens compete depends on the mode, on the last token, and on whether a line begins. Each
//! combination that makes a difference has a start state, from which only those tokens can be
//! reached. So `after`, `not_after` and `line_start` cost nothing while a token is scanned.

use super::dfa::{Dfa, Match};
use crate::grammar::Grammar;
use crate::graph::{self, Interner};
use crate::set::Set;
use crate::spec::Position;

/// A token with `fallback`, in one of its modes.
#[derive(Clone)]
pub struct Fallback {
    pub token: usize,
    pub terminal: usize,
    pub mode: usize,
    /// The start of this token alone, and that of all the mode's fallbacks.
    pub own: usize,
    pub shared: usize,
    /// The terminals that can begin with the same byte.
    pub rivals: Set,
}

/// Starts are numbered from 0. The first are those of the modes, before any token.
#[derive(Clone, Default)]
pub struct Starts {
    /// By start: the tokens that compete.
    pub tokens: Vec<Set>,
    /// By terminal: the first of the starts that may come after it. Empty if no token cares.
    pub after: Vec<usize>,
    /// How many are for the middle of a line. As many follow for its start, if that matters.
    pub inside_line: usize,
    pub fallbacks: Vec<Fallback>,
}

impl Starts {
    pub fn new(grammar: &Grammar) -> Self {
        let mut modes = vec![Set::default(); grammar.modes.len()];
        for token in 1..grammar.tokens.len() {
            grammar.modes_of(token).into_iter().for_each(|mode| modes[mode].insert(token));
        }
        let with = |has: fn(&Position) -> bool| -> Set {
            (0..grammar.tokens.len()).filter(|&own| has(&grammar.tokens[own].position)).collect()
        };
        let (fallbacks, at_line_start) =
            (with(|own| own.is_fallback), with(|own| own.is_line_start));
        // By terminal, with the end of input for none: the tokens that may not follow it.
        let mut barred = Interner::<Set>::default();
        let mut after: Vec<_> = (0..grammar.terminals)
            .map(|last| {
                let refusing = grammar.predecessors.iter().filter(|own| !own.1.contains(last));
                barred.number(refusing.map(|own| own.0).collect()) * modes.len()
            })
            .collect();
        if grammar.predecessors.is_empty() {
            after.clear();
        }
        let competing = barred.values.iter().flat_map(|barred| {
            modes.iter().map(|tokens| tokens.without(barred).without(&fallbacks))
        });
        let competing: Vec<_> = competing.collect();
        let mut tokens: Vec<_> = competing.iter().map(|own| own.without(&at_line_start)).collect();
        let inside_line = tokens.len();
        if !at_line_start.is_empty() {
            tokens.extend(competing);
        }
        let mut starts = Self { tokens, after, inside_line, fallbacks: Vec::new() };
        for (mode, tokens) in modes.iter().enumerate() {
            starts.add_fallbacks(grammar, mode, &tokens.and(&fallbacks));
        }
        starts
    }

    fn add_fallbacks(&mut self, grammar: &Grammar, mode: usize, tokens: &Set) {
        let shared = self.tokens.len();
        self.tokens.extend((!tokens.is_empty()).then(|| tokens.clone()));
        for token in tokens.iter() {
            let (terminal, own) = (grammar.seen_as[token], self.tokens.len());
            self.tokens.push(Set::of(token));
            self.fallbacks.push(Fallback {
                token,
                terminal,
                mode,
                own,
                shared,
                rivals: Set::default(),
            });
        }
    }

    /// How many come before those of the fallbacks.
    pub fn ordinary(&self) -> usize {
        self.fallbacks.first().map_or(self.tokens.len(), |first| first.shared)
    }

    /// The first start at which `token` competes.
    pub fn of(&self, token: usize) -> usize {
        self.tokens.iter().position(|tokens| tokens.contains(token)).unwrap_or(0)
    }

    /// Finds the rivals of each fallback. `edges` and `matches` are by state of `dfa`.
    pub fn find_rivals(
        &mut self,
        grammar: &Grammar,
        dfa: &Dfa,
        edges: &[Vec<usize>],
        matches: &[Vec<Match>],
    ) {
        let ordinary = self.ordinary();
        for fallback in &mut self.fallbacks {
            let bytes = (0..=u8::MAX).filter(|&byte| dfa.after(fallback.own, &[byte]) != 0);
            let starts = (fallback.mode..ordinary).step_by(grammar.modes.len());
            let firsts =
                bytes.flat_map(|byte| starts.clone().map(move |start| dfa.after(start, &[byte])));
            let is_reached = graph::reachable(edges, firsts);
            let found = matches.iter().zip(is_reached).filter(|own| own.1).flat_map(|own| own.0);
            let terminals = found.map(|found| grammar.seen_as[found.token()]);
            fallback.rivals = terminals.filter(|&own| own < grammar.terminals).collect();
        }
    }

    /// Each terminal with `fallback`, and its rivals.
    pub fn rivals(&self) -> Vec<(usize, Set)> {
        self.fallbacks.iter().map(|own| (own.terminal, own.rivals.clone())).collect()
    }
}
