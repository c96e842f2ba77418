//! Finds the dangling else, where the order of alternatives gives it to the outer `if`.
//!
//! Take `s = 'if' s 'else' s | 'if' s | 'x'` and the input `if if x else x`. The outer `if` chooses
//! first, and takes the longer alternative since that leads to a parse. So the inner one is left
//! without an `else`. With the shorter alternative first, it is the other way round. In
//! `'if' s ('else' s | ε)` the inner `if` chooses first, so there the empty way has to come last.

use crate::grammar::{Detail, Facts, Grammar, PartId, Shape, Symbol};
use std::collections::{HashMap, VecDeque};

/// Each pair that is looked into takes a search through the grammar.
const MOST_SEARCHES: usize = 200;

/// Which of two ways is written first, and should not be.
#[derive(Clone, Copy, PartialEq)]
pub enum Misplaced {
    Longer,
    Empty,
}

pub struct Dangling {
    pub misplaced: Misplaced,
    /// The way with the `else`, and the way without it.
    pub longer: PartId,
    pub shorter: PartId,
    /// What they have in common, and what only the longer one has.
    pub head: Vec<PartId>,
    pub tail: Vec<PartId>,
    /// What stands between the start of the outer `if` and that of the inner one.
    pub lead_in: Vec<PartId>,
}

/// One way at a choice, as a flat sequence.
struct Way {
    written: PartId,
    parts: Vec<PartId>,
}

struct Finder<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    searches: usize,
    found: Vec<Dangling>,
}

pub fn find(grammar: &Grammar, facts: &Facts) -> Vec<Dangling> {
    let mut finder = Finder { grammar, facts, searches: 0, found: Vec::new() };
    for (index, rule) in grammar.rules.iter().enumerate() {
        if facts.reachable[index] && (grammar.settings.takes_first || rule.backtracks) {
            finder.look_at_rule(index);
        }
    }
    finder.found
}

/// Symbols for `parts`, with none for a part that can be empty.
pub fn symbols(grammar: &Grammar, facts: &Facts, parts: &[PartId]) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    let mut work: Vec<_> = parts.iter().rev().copied().collect();
    while let Some(part) = work.pop() {
        match &grammar[part].shape {
            _ if facts.nullable(part) => {}
            Shape::Symbol(symbol, _) => symbols.push(*symbol),
            Shape::Sequence(parts) | Shape::AnyOrder(parts) => work.extend(parts.iter().rev()),
            Shape::Choice(_) | Shape::Repeat(..) => work.extend(grammar.children(part).first()),
        }
    }
    symbols
}

impl Finder<'_> {
    fn flatten(&self, part: PartId) -> Vec<PartId> {
        match &self.grammar[part].shape {
            Shape::Sequence(parts) if self.grammar.assertion(part).is_none() => {
                parts.iter().flat_map(|&part| self.flatten(part)).collect()
            }
            _ => vec![part],
        }
    }

    fn way(&self, written: PartId) -> Way {
        Way { written, parts: self.flatten(written) }
    }

    /// The rule that `part` stands for, with all its alternatives.
    fn whole_rule(&self, part: PartId) -> Option<usize> {
        match (self.grammar.symbol(part), &self.grammar[part].detail) {
            (_, Detail::Bounded(_)) => None,
            (Some(Symbol::Rule(rule)), _) => Some(rule),
            _ => None,
        }
    }

    /// The alternatives of `rule` among which nothing but their order decides.
    fn ways_of(&self, rule: usize) -> Vec<Way> {
        let productions = &self.grammar.productions[self.grammar.rules[rule].productions.clone()];
        let plain = productions
            .iter()
            .filter(|one| one.predicate.is_none() && !one.greedy && !one.operands.0);
        plain.map(|production| self.way(production.body)).collect()
    }

    fn look_at_rule(&mut self, rule: usize) {
        let mut ways = Vec::new();
        for way in self.ways_of(rule) {
            self.look_at_last_part(rule, &way.parts);
            // The two forms may be rules of their own, as in `s = if-else | if-then`.
            let alone = if let [part] = way.parts[..] { self.whole_rule(part) } else { None };
            match alone {
                Some(inner) => ways.extend(self.ways_of(inner)),
                None => ways.push(way),
            }
        }
        self.find_longer_first(rule, &[], &ways);
    }

    /// Looks at a choice that ends an alternative.
    fn look_at_last_part(&mut self, rule: usize, parts: &[PartId]) {
        let Some((&last, before)) = parts.split_last() else { return };
        let ways = match (&self.grammar[last].shape, self.whole_rule(last)) {
            (Shape::Choice(choices), _) => {
                let ways: Vec<_> = choices.iter().map(|&choice| self.way(choice)).collect();
                self.find_longer_first(rule, before, &ways);
                ways
            }
            (_, Some(inner)) if self.facts.nullable(last) => self.ways_of(inner),
            _ => return,
        };
        // `backtrack` takes an empty alternative last, wherever it is written.
        if self.grammar.settings.takes_first {
            self.find_empty_first(rule, before, &ways);
        }
    }

    fn is_empty(&self, parts: &[PartId]) -> bool {
        parts.iter().all(|&part| self.facts.nullable(part))
    }

    /// Finds each of `ways` with which an earlier one begins. They all come after `before`.
    fn find_longer_first(&mut self, rule: usize, before: &[PartId], ways: &[Way]) {
        // A trie of the ways so far. Each node has the first of them that must go on from it.
        let mut nodes = HashMap::new();
        let mut going_on = HashMap::<usize, &Way>::new();
        for way in ways {
            let solid = way.parts.iter().rposition(|&part| !self.facts.nullable(part));
            let mut node = 0;
            for (index, &part) in way.parts.iter().enumerate() {
                if index > 0 && Some(index) <= solid {
                    going_on.entry(node).or_insert(way);
                }
                let new = nodes.len() + 1;
                node = *nodes.entry((node, self.grammar.spell_part(part))).or_insert(new);
            }
            if let Some(longer) = going_on.get(&node) {
                let dangling = Dangling {
                    misplaced: Misplaced::Longer,
                    longer: longer.written,
                    shorter: way.written,
                    head: [before, &way.parts].concat(),
                    tail: longer.parts[way.parts.len()..].into(),
                    lead_in: Vec::new(),
                };
                self.add_if_it_nests(rule, dangling);
            }
        }
    }

    fn find_empty_first(&mut self, rule: usize, before: &[PartId], ways: &[Way]) {
        let Some(empty) = ways.iter().position(|way| way.parts.is_empty()) else { return };
        let Some(longer) = ways[empty..].iter().find(|way| !self.is_empty(&way.parts)) else {
            return;
        };
        let dangling = Dangling {
            misplaced: Misplaced::Empty,
            longer: longer.written,
            shorter: ways[empty].written,
            head: before.into(),
            tail: longer.parts.clone(),
            lead_in: Vec::new(),
        };
        self.add_if_it_nests(rule, dangling);
    }

    /// Nothing dangles unless the head can end in another use of `rule`.
    fn add_if_it_nests(&mut self, rule: usize, dangling: Dangling) {
        let is_known = self.found.iter().any(|known| known.shorter == dangling.shorter);
        // A head of one part is an item of a list, and no construct with an opening.
        if is_known || dangling.head.len() < 2 || self.searches == MOST_SEARCHES {
            return;
        }
        let mut work = VecDeque::new();
        self.push_last_rules(&[], &dangling.head, &mut work);
        self.searches += usize::from(!work.is_empty());
        let mut seen = vec![false; self.grammar.rules.len()];
        while let Some((last, lead_in)) = work.pop_front() {
            if last == rule {
                return self.found.push(Dangling { lead_in, ..dangling });
            }
            if !std::mem::replace(&mut seen[last], true) {
                for body in self.grammar.bodies(last) {
                    self.push_last_rules(&lead_in, &[body], &mut work);
                }
            }
        }
    }

    /// Adds each rule that `parts` can end in, with all that then stands before it.
    fn push_last_rules(
        &self,
        before: &[PartId],
        parts: &[PartId],
        work: &mut VecDeque<(usize, Vec<PartId>)>,
    ) {
        for (index, &part) in parts.iter().enumerate().rev() {
            let lead_in = || [before, &parts[..index]].concat();
            match &self.grammar[part].shape {
                Shape::Symbol(..) => {
                    work.extend(self.whole_rule(part).map(|rule| (rule, lead_in())))
                }
                Shape::Sequence(inner) => self.push_last_rules(&lead_in(), inner, work),
                Shape::AnyOrder(_) => {}
                Shape::Choice(_) | Shape::Repeat(..) => {
                    let lead_in = lead_in();
                    for &inner in self.grammar.children(part) {
                        self.push_last_rules(&lead_in, &[inner], work);
                    }
                }
            }
            if !self.facts.nullable(part) {
                break;
            }
        }
    }
}
