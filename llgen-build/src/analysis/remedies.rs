//! Tries each remedy that a conflict suggests on a copy of the grammar, and recommends those that
//! settle it.

use super::dangling::{self, Misplaced};
use crate::diagnostic::{Diagnostic, Diagnostics, Edit, Proposal, Remedy, Span};
use crate::grammar::{Facts, Grammar};
use crate::spec::Assoc;
use std::collections::{BTreeMap, BTreeSet};

/// A trial rewrites and analyses the whole grammar, so a large one gets fewer.
const MOST_TRIALS: usize = 24;
const PARTS_IN_ALL_TRIALS: usize = 40_000;
/// With so many errors some go unreported, and one that shows only in a trial need not be new.
const CROWDED: usize = super::conflict::MOST_FOR_A_RULE;

/// What tells one conflict from another: the places of its ways.
type Places = BTreeSet<(usize, usize)>;

fn places(error: &Diagnostic) -> Places {
    error.labels.iter().map(|(Span { start, end }, _)| (*start, *end)).collect()
}

fn errors(diagnostics: &Diagnostics) -> Vec<Places> {
    diagnostics.shown().filter(|said| said.is_error).map(places).collect()
}

/// Gives the errors that deciding finds in a grammar.
pub type Decide<'a> = &'a dyn Fn(Grammar) -> Diagnostics;

struct Adviser<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    decide: Decide<'a>,
    errors: Vec<Places>,
    /// The errors that are left after each remedy that has been tried.
    trials: BTreeMap<Remedy, Vec<Places>>,
    trials_left: usize,
}

/// Adds its remedies to each conflict among `diagnostics`.
pub fn recommend(
    grammar: &Grammar,
    facts: &Facts,
    decide: Decide<'_>,
    diagnostics: &mut Diagnostics,
) {
    let is_costly = diagnostics.shown().any(|said| said.code == "limit");
    let affordable = if is_costly { 0 } else { PARTS_IN_ALL_TRIALS / grammar.parts.len().max(1) };
    let mut adviser = Adviser {
        grammar,
        facts,
        decide,
        errors: errors(diagnostics),
        trials: BTreeMap::new(),
        trials_left: affordable.min(MOST_TRIALS),
    };
    for (proposal, error) in diagnostics.take_proposals() {
        adviser.advise(&proposal, error);
    }
}

fn apply(grammar: &Grammar, remedy: Remedy) -> Grammar {
    let mut grammar = grammar.clone();
    match remedy {
        Remedy::Lookahead(tokens) => grammar.settings.lookahead = tokens,
        Remedy::First => {
            grammar.settings.takes_first = true;
            grammar.productions.iter_mut().for_each(|production| production.greedy = false);
        }
        Remedy::Backtrack(rule) => grammar.rules[rule].backtracks = true,
        Remedy::Greedy(production) => grammar.productions[production].greedy = true,
        Remedy::Rewrite => grammar.settings.rewrite = true,
        Remedy::Precedence(rule) => {
            for production in &mut grammar.productions[grammar.rules[rule].productions.clone()] {
                if production.operands != (false, false) {
                    production.precedence.get_or_insert((1, Assoc::Left));
                }
            }
        }
    }
    grammar
}

impl Adviser<'_> {
    /// Whether `remedy` removes the `conflict`, and brings no other in its place.
    fn works(&mut self, remedy: Remedy, conflict: &Places) -> bool {
        if remedy == Remedy::First {
            return true;
        }
        if !self.trials.contains_key(&remedy) {
            if self.trials_left == 0 {
                // These follow from the clash itself. The others are guesses.
                return matches!(remedy, Remedy::Lookahead(_) | Remedy::Backtrack(_));
            }
            self.trials_left -= 1;
            let said = (self.decide)(apply(self.grammar, remedy));
            if said.shown().any(|said| said.code == "limit") {
                self.trials_left = 0;
            }
            self.trials.insert(remedy, errors(&said));
        }
        let is_old = |error: &Places| self.errors.len() >= CROWDED || self.errors.contains(error);
        self.trials[&remedy].iter().all(|error| error != conflict && is_old(error))
    }

    /// What else has to change with `remedy`, if it would give an `else` to the outer `if`.
    fn reordering(&mut self, remedy: Remedy, proposal: &Proposal) -> Option<&'static str> {
        let grammar = apply(self.grammar, remedy);
        let is_involved = |part| proposal.productions.contains(&grammar[part].production);
        let all = dangling::find(&grammar, self.facts);
        let own = all.iter().find(|one| is_involved(one.longer) || is_involved(one.shorter))?;
        Some(match own.misplaced {
            Misplaced::Longer => "put the shorter alternative first",
            Misplaced::Empty => "put the empty alternative last",
        })
    }

    fn advise(&mut self, proposal: &Proposal, error: &mut Diagnostic) {
        let conflict = places(error);
        let mut has_greedy = false;
        for &remedy in &proposal.remedies {
            let is_greedy = matches!(remedy, Remedy::Greedy(_));
            if is_greedy && has_greedy || !self.works(remedy, &conflict) {
                continue;
            }
            has_greedy |= is_greedy;
            let (text, edit) = self.describe(remedy, proposal);
            let or = if error.fixes.is_empty() { "" } else { "or " };
            error.fixes.push((format!("{or}{text}"), edit));
            // Nothing is simpler than that, and it changes no meaning.
            if let Remedy::Lookahead(_) = remedy {
                return;
            }
        }
    }

    fn describe(&mut self, remedy: Remedy, proposal: &Proposal) -> (String, Option<Edit>) {
        let grammar = self.grammar;
        let (text, edit) = match remedy {
            Remedy::Lookahead(tokens) => (
                format!("set `lookahead = {tokens}` in `[grammar]`"),
                Some(Edit::Set("lookahead", tokens.to_string())),
            ),
            Remedy::Precedence(rule) => (
                format!(
                    "give a precedence to each alternative that begins or ends with `{}`: `{{ syntax = \"…\", prec = 1 }}`",
                    grammar.rules[rule].name
                ),
                None,
            ),
            Remedy::Rewrite => (
                "remove `rewrite = false`, so that a common beginning can be factored out".into(),
                Some(Edit::Set("rewrite", "true".into())),
            ),
            Remedy::First => (
                "set `conflicts = \"first\"` in `[grammar]`, to take the first way that leads to a parse, which loses no sentence".into(),
                Some(Edit::Set("conflicts", "\"first\"".into())),
            ),
            Remedy::Backtrack(rule) => {
                let name = &grammar.rules[rule].name;
                let rules = grammar.rules.iter().filter(|rule| rule.backtracks);
                let others: String = rules.map(|rule| format!(", \"{}\"", rule.name)).collect();
                (
                    format!("set `backtrack = [\"{name}\"{others}]`, to do so in `{name}` alone"),
                    Some(Edit::Add("backtrack", name.clone())),
                )
            }
            Remedy::Greedy(production) => (
                format!(
                    "make {} always go on, which needs no lookahead but can lose sentences: `{{ syntax = \"…\", greedy = true }}`",
                    grammar.name_production(production)
                ),
                None,
            ),
        };
        let goes_by_order = matches!(remedy, Remedy::First | Remedy::Backtrack(_));
        match goes_by_order.then(|| self.reordering(remedy, proposal)).flatten() {
            // Half of this would silently be wrong, so an editor is not to make it.
            Some(step) => {
                (format!("{step}, so that the innermost construct goes on, and {text}"), None)
            }
            None => (text, edit),
        }
    }
}
