//! Gives the automaton a start state for each set of tokens that are to compete alone.
//!
//! With `method = '[A-Z]+'` and `target = '[!-~]+'`, the set `{method}` gets a copy of the states
//! from which a method can still be reached, in which only methods are accepted. Minimising then
//! shares what the copies have in common.

use super::dfa::{Dfa, Match};
use super::{Lexer, checks, features, insides, is_plain, late};
use crate::grammar::Grammar;
use crate::graph::{self, Interner};
use crate::limits;
use crate::set::Set;
use llgen_runtime::__private::Features;

/// Beyond this many times its own states, and a few more, filtering takes less flash.
const MOST_GROWTH: usize = 4;
const FEW_STATES: usize = 256;
/// The same before minimising, so that a hopeless case is given up early.
const MOST_COPIES: usize = 24;

struct Copier<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    rows: Vec<Vec<u32>>,
    lists: Vec<Vec<Match>>,
}

impl Copier<'_> {
    /// Copies the states that lead from the start state number `start` to one of the `tokens`, and
    /// gives the new start state's row. The copies take no byte of the classes that are `barred`.
    fn copy(&mut self, start: usize, tokens: &Set, barred: &Set) -> Vec<u32> {
        let Lexer { dfa, edges, matches, .. } = self.lexer;
        let first = 1 + start;
        let competes = |found: &&Match| tokens.contains(found.token());
        let mut sources = vec![Vec::new(); edges.len()];
        for (state, targets) in edges.iter().enumerate() {
            targets.iter().for_each(|&target| sources[target].push(state));
        }
        let ends =
            (0..edges.len()).filter(|&state| matches[state].iter().any(|own| competes(&own)));
        let (is_useful, is_reached) =
            (graph::reachable(&sources, ends), graph::reachable(edges, [first]));
        let kept = (1 + dfa.starts..edges.len()).filter(|&own| is_useful[own] && is_reached[own]);
        let kept: Vec<_> = kept.collect();
        let mut numbers = vec![0; edges.len()];
        kept.iter().zip(self.rows.len() as u32..).for_each(|(&state, own)| numbers[state] = own);
        let target = |(class, &to): (usize, &u32)| {
            if barred.contains(class) { 0 } else { numbers[to as usize] }
        };
        let row = |state: usize| dfa.rows[state].iter().enumerate().map(target).collect();
        for &state in &kept {
            self.rows.push(row(state));
            let list: Vec<_> = matches[state].iter().filter(competes).copied().collect();
            self.lists.push(checks::up_to_winner(self.grammar, &list).to_vec());
        }
        row(first)
    }

    /// The row of a start state like number `start`, from which no token hides a marker. Other
    /// tokens are found as usual, but end before any byte that can begin one.
    fn copy_for_markers(&mut self, start: usize) -> Vec<u32> {
        let grammar = self.grammar;
        let all = || 0..grammar.tokens.len();
        let markers = all().filter(|&token| grammar.markers.contains(grammar.seen_as[token]));
        let to_markers = self.copy(start, &markers.collect(), &Set::default());
        let barred = (0..to_markers.len()).filter(|&class| to_markers[class] != 0).collect();
        // A token that ends beyond its pattern could not be stopped.
        let may_match = |&token: &usize| {
            is_plain(&grammar.tokens[token]) || grammar.sync.contains(grammar.seen_as[token])
        };
        let to_others = self.copy(start, &all().filter(may_match).collect(), &barred);
        to_markers.into_iter().zip(to_others).map(|(marker, other)| marker.max(other)).collect()
    }
}

impl Lexer {
    /// The tokens that compete where the parser expects `terminals`.
    fn rivals_at(&self, grammar: &Grammar, terminals: &Set) -> Set {
        let mut wanted = terminals.clone();
        if wanted.meets(&self.words) {
            wanted.add(&self.words);
        }
        let competes = |&token: &usize| {
            let kind = grammar.seen_as[token];
            kind >= grammar.terminals || wanted.contains(kind) || grammar.tokens[kind].reject
        };
        (0..grammar.tokens.len()).filter(competes).collect()
    }

    /// The automaton with `count` further start states, whose rows `add` gives; and its matches.
    /// Unless it `is_filtered`, its own start states keep only the matches that can win.
    fn with_starts(
        &self,
        grammar: &Grammar,
        count: usize,
        is_filtered: bool,
        add: impl Fn(&mut Copier<'_>, usize) -> Vec<u32>,
    ) -> Option<(Dfa, Vec<Vec<Match>>)> {
        let (own, fixed) = (&self.dfa, 1 + self.dfa.starts);
        let mut copier = Copier { grammar, lexer: self, rows: Vec::new(), lists: Vec::new() };
        let moved = |&state: &u32| state + if state as usize >= fixed { count as u32 } else { 0 };
        for (row, list) in own.rows.iter().zip(&self.matches) {
            copier.rows.push(row.iter().map(moved).collect());
            let list = if is_filtered { list } else { checks::up_to_winner(grammar, list) };
            copier.lists.push(list.to_vec());
        }
        copier.rows.splice(fixed..fixed, vec![Vec::new(); count]);
        copier.lists.splice(fixed..fixed, vec![Vec::new(); count]);
        for index in 0..count {
            copier.rows[fixed + index] = add(&mut copier, index);
            let most = MOST_COPIES * (own.rows.len() + FEW_STATES);
            (copier.rows.len() <= most.min(2 * limits::LEXER_STATES)).then_some(())?;
        }
        let mut lists = Interner::default();
        let accepts = copier.lists.into_iter().map(|list| lists.number(list)).collect();
        let starts = own.starts + count;
        let mut dfa = Dfa { classes: own.classes, rows: copier.rows, accepts, starts };
        let matches = dfa.minimize_matches(&lists.values);
        Some((dfa, matches))
    }

    fn with_automaton(&self, grammar: &Grammar, dfa: Dfa, matches: Vec<Vec<Match>>) -> Self {
        let edges = dfa.edges();
        let insides = insides::insides(grammar, &dfa, self.starts.ordinary(), &edges, &matches);
        let (breaks_off, nests) = (!insides.is_empty(), self.features.nests);
        let known = Features { breaks_off, nests, ..late::survey(&dfa, &edges).0 };
        let mut features = features::of(grammar, &dfa, &edges, &matches, known);
        features.lexer_follows_parser = true;
        Self {
            is_detailed: features::detailed(grammar, &matches),
            details: self.details.clone(),
            soft: self.soft.clone(),
            words: self.words.clone(),
            starts: self.starts.clone(),
            nesting: self.nesting,
            insides,
            is_filtered: false,
            marker_start: 0,
            dfa,
            edges,
            matches,
            features,
        }
    }

    /// A lexer that needs no filter, and its start state for each of the sets of terminals that the
    /// parser can expect. `None` if it would be too large.
    pub fn narrowed(&self, grammar: &Grammar, expected: &[Set]) -> Option<(Self, Vec<usize>)> {
        // The starts are then not all the parser's to pick, nor are the sets all that it looks for.
        (!grammar.has_assertions && self.dfa.starts == grammar.modes.len()).then_some(())?;
        let sets: Vec<_> = expected.iter().map(|own| self.rivals_at(grammar, own)).collect();
        let with_sets = |sets: &[Set]| {
            let add = |copier: &mut Copier<'_>, index: usize| {
                copier.copy(0, &sets[index], &Set::default())
            };
            self.with_starts(grammar, sets.len(), false, add)
        };
        let (trial, _) = with_sets(&sets)?;
        // Where a start state has no way on, all tokens compete next. So one that only lacks some
        // ways of the first start state is no different from it.
        let is_like_first = |row: &[u32]| {
            row.iter().zip(&trial.rows[1]).all(|(own, first)| *own == 0 || own == first)
        };
        let (mut rows, mut needed, mut starts) = (Interner::default(), Vec::new(), Vec::new());
        for (row, tokens) in trial.rows[2..].iter().zip(sets) {
            let start = if is_like_first(row) { 0 } else { 1 + rows.number(row) };
            needed.extend((start > needed.len()).then_some(tokens));
            starts.push(start);
        }
        let (dfa, matches) = with_sets(&needed)?;
        (dfa.rows.len() <= MOST_GROWTH * self.dfa.rows.len() + FEW_STATES).then_some(())?;
        Some((self.with_automaton(grammar, dfa, matches), starts))
    }

    /// The same lexer with a last start state, in which to look for a marker. Where the start of a
    /// line matters, there is one more for that.
    pub fn with_marker_start(&self, grammar: &Grammar) -> Option<Self> {
        let count = 1 + usize::from(self.features.line_start);
        let add = |copier: &mut Copier<'_>, index| {
            copier.copy_for_markers(index * self.starts.inside_line)
        };
        let (dfa, matches) = self.with_starts(grammar, count, self.is_filtered, add)?;
        let mut lexer = self.with_automaton(grammar, dfa, matches);
        lexer.marker_start = self.dfa.starts;
        lexer.is_filtered = self.is_filtered;
        lexer.features.conditions |= self.is_filtered;
        Some(lexer)
    }
}
