//! Prepares repetitions: none may repeat the empty text, and runs of characters must show.

use super::model::{Expr, Grammar, Rule};
use crate::import::draft::free_name;
use crate::import::regular::{Budget, Count, Ranges, Regex};
use std::collections::{HashMap, HashSet};

pub fn prepare(grammar: &mut Grammar) {
    remove_empty_rounds(grammar);
    open_characters(grammar);
    grammar.keep_reachable();
}

/// Finds what a loop has to repeat, if it is never to repeat nothing.
struct Solidifier<'a> {
    grammar: &'a mut Grammar,
    nullable: Vec<bool>,
    /// Which rules match nothing but the empty text.
    is_blank: Vec<bool>,
    /// For a rule that can be empty, the rule that stands for it in loops.
    pieces: HashMap<usize, usize>,
}

impl Solidifier<'_> {
    /// Expressions that cannot be empty, and that give the same as `expr` when they are repeated.
    /// For `*a *b` they are `a` and `b`.
    fn pieces(&mut self, expr: &Expr) -> Vec<Expr> {
        match expr {
            _ if !expr.is_nullable(&self.nullable) => vec![expr.clone()],
            Expr::Rule(rule) if self.is_blank[*rule] => Vec::new(),
            Expr::Rule(rule) => vec![Expr::Rule(self.rule_of_pieces(*rule))],
            Expr::Pattern(regex) => regex_pieces(regex).into_iter().map(Expr::Pattern).collect(),
            _ => expr.parts().iter().flat_map(|part| self.pieces(part)).collect(),
        }
    }

    fn rule_of_pieces(&mut self, rule: usize) -> usize {
        if let Some(&known) = self.pieces.get(&rule) {
            return known;
        }
        let rules = &mut self.grammar.rules;
        let index = rules.len();
        let wanted = format!("{}-piece", rules[rule].name);
        let name = free_name(&wanted, |name| rules.iter().all(|rule| rule.name != *name));
        rules.push(Rule::new(name, Expr::EMPTY, rules[rule].place.clone()));
        self.nullable.push(false);
        self.pieces.insert(rule, index);
        let mut pieces = self.pieces(&self.grammar.rules[rule].body.clone());
        pieces.retain(|piece| *piece != Expr::Rule(index));
        self.grammar.rules[index].body = Expr::choice(pieces);
        index
    }
}

fn regex_pieces(regex: &Regex) -> Vec<Regex> {
    if regex.is_nullable() {
        regex.parts().iter().flat_map(regex_pieces).collect()
    } else {
        vec![regex.clone()]
    }
}

/// Takes the empty text out of each token, and makes the token optional where it is used.
fn solidify_tokens(grammar: &mut Grammar) {
    let budget = Budget::default();
    let mut is_optional = vec![false; grammar.rules.len()];
    for (index, rule) in grammar.rules.iter_mut().enumerate().filter(|(_, rule)| rule.is_token) {
        if let Expr::Pattern(regex) = &mut rule.body
            && regex.is_nullable()
        {
            // A rule that matches only the empty text has no token to be.
            match regex.without_empty(&budget) {
                Some(solid) if !solid.symbols().is_empty() => {
                    *regex = solid;
                    is_optional[index] = true;
                }
                _ => rule.is_token = false,
            }
        }
    }
    // The parser has to start at a rule, so a token that is a start gets one.
    for place in 0..grammar.starts.len() {
        let token = &grammar.rules[grammar.starts[place]];
        if token.is_token {
            let name =
                free_name("start", |name| grammar.rules.iter().all(|rule| rule.name != *name));
            let rule = Rule::new(name, Expr::Rule(grammar.starts[place]), token.place.clone());
            grammar.starts[place] = grammar.rules.len();
            grammar.rules.push(rule);
        }
    }
    for rule in &mut grammar.rules {
        rule.body.each_mut(&mut |part| {
            if matches!(part, Expr::Rule(used) if is_optional[*used]) {
                *part = part.clone().repeat(Count::OPTIONAL);
            }
        });
    }
}

/// Rules that match nothing but the empty text.
fn only_empty(grammar: &Grammar) -> Vec<bool> {
    let mut has_text = vec![false; grammar.rules.len()];
    let order = grammar.inner_first();
    loop {
        let before = has_text.clone();
        for &index in &order {
            let mut is_found = false;
            grammar.rules[index].body.each(&mut |part| match part {
                Expr::Text(regex) | Expr::Pattern(regex) => is_found |= *regex != Regex::EMPTY,
                Expr::Rule(used) => is_found |= has_text[*used],
                _ => {}
            });
            has_text[index] = is_found;
        }
        if has_text == before {
            return has_text.iter().map(|has_text| !has_text).collect();
        }
    }
}

fn remove_empty_rounds(grammar: &mut Grammar) {
    solidify_tokens(grammar);
    let is_blank = only_empty(grammar);
    let nullable = grammar.nullable();
    let mut solidifier = Solidifier { grammar, nullable, is_blank, pieces: HashMap::new() };
    let mut index = 0;
    while let Some(rule) = solidifier.grammar.rules.get(index) {
        let mut body = rule.body.clone();
        body.each_mut(&mut |expr| {
            if let Expr::Repeat(part, Count { max: None, .. }) = expr
                && part.is_nullable(&solidifier.nullable)
            {
                let pieces = solidifier.pieces(part);
                let has_text = !pieces.is_empty();
                *expr =
                    if has_text { Expr::choice(pieces).repeat(Count::ANY) } else { Expr::EMPTY };
            }
        });
        solidifier.grammar.rules[index].body = body;
        index += 1;
    }
}

/// Calls `visit` on each part of `round` that can be all of it, from the outside in. Any two rounds
/// of `*([space] letter)` that are letters are a run of letters, so `letter` is such a part.
pub fn each_alone(round: &mut Expr, nullable: &[bool], visit: &mut impl FnMut(&mut Expr) -> Visit) {
    if visit(round) == Visit::Done {
        return;
    }
    let is_sequence = matches!(round, Expr::Sequence(_));
    if matches!(round, Expr::Repeat(_, count) if *count != Count::OPTIONAL) {
        return;
    }
    let solid = round.parts().iter().filter(|part| !part.is_nullable(nullable)).count();
    for part in round.parts_mut() {
        if !is_sequence || solid == usize::from(!part.is_nullable(nullable)) {
            each_alone(part, nullable, visit);
        }
    }
}

#[derive(PartialEq)]
pub enum Visit {
    Done,
    Inside,
}

/// Whether any number of rounds from one on will do, so that two may be joined.
pub fn is_open(count: Count) -> bool {
    count.min <= 1 && count.max.is_none()
}

/// Writes out each repeated rule that is a choice between characters and other things, such as
/// `pchar = unreserved / pct-encoded`. Its characters can then make runs.
fn open_characters(grammar: &mut Grammar) {
    let classes = grammar.classes();
    let nullable = grammar.nullable();
    let mut mixtures: Vec<Option<Vec<Expr>>> = vec![None; grammar.rules.len()];
    for index in grammar.inner_first() {
        let rule = &grammar.rules[index];
        if classes[index].is_none() && !rule.is_token {
            mixtures[index] = mixture(&rule.body, &mixtures, &classes);
        }
    }
    let mut open = |part: &mut Expr| match part {
        Expr::Rule(rule) => {
            if let Some(alternatives) = &mixtures[*rule] {
                *part = Expr::choice(alternatives.clone());
            }
            Visit::Done
        }
        _ => Visit::Inside,
    };
    for rule in &mut grammar.rules {
        rule.body.each_mut(&mut |expr| match expr {
            Expr::Repeat(round, count) if is_open(*count) => {
                each_alone(round, &nullable, &mut open)
            }
            _ => {}
        });
        rule.body.each_mut(&mut |expr| {
            if let Expr::Choice(parts) = expr {
                *expr = Expr::choice(std::mem::take(parts));
            }
        });
    }
}

/// The alternatives of `body`, if some are characters and the rest are rules or use none but classes.
fn mixture(
    body: &Expr,
    mixtures: &[Option<Vec<Expr>>],
    classes: &[Option<Ranges>],
) -> Option<Vec<Expr>> {
    const MOST_ALTERNATIVES: usize = 50;
    let mut alternatives = Vec::new();
    let mut seen = HashSet::new();
    for alternative in body.alternatives() {
        match alternative {
            Expr::Rule(rule) if !seen.insert(*rule) => {}
            Expr::Rule(rule) => {
                alternatives.extend(mixtures[*rule].clone().unwrap_or(vec![alternative.clone()]));
            }
            _ if alternative.rules().iter().all(|&rule| classes[rule].is_some()) => {
                alternatives.push(alternative.clone());
            }
            _ => return None,
        }
    }
    // A quoted sign among rules is an operator or the like, not a character of some text.
    let is_class = |part: &Expr| !matches!(part, Expr::Text(_)) && part.as_class(classes).is_some();
    let is_mixture = alternatives.iter().any(is_class) && alternatives.len() <= MOST_ALTERNATIVES;
    is_mixture.then_some(alternatives)
}
