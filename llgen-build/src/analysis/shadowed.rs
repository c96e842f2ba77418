//! Finds alternatives whose sentences all belong to earlier ones.
//!
//! That cannot be decided in general. Here small rules are written out and others count as one
//! symbol each, which makes it a question about finite automata, and a "yes" is always right.

use crate::grammar::{Detail, Facts, Grammar, PartId, Repeat, Shape, Symbol};
use crate::graph::Components;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// The most parts that one question looks at.
const STEPS: usize = 3_000;

/// What is left to match, with the next part last. `true` marks a loop that has had its first round.
type Rest = Vec<(PartId, bool)>;

/// A symbol, with its `^` if it has one, and what can be left after it.
type Heads = BTreeMap<(Symbol, Option<usize>), BTreeSet<Rest>>;

pub struct Comparer<'a> {
    grammar: &'a Grammar,
    /// By rule: it has no predicate and no recursion, and nor has any that it uses.
    is_plain: Vec<bool>,
    steps: usize,
}

impl<'a> Comparer<'a> {
    pub fn new(grammar: &'a Grammar, facts: &Facts) -> Self {
        let (components, mut is_plain) =
            (Components::new(&facts.calls), vec![false; grammar.rules.len()]);
        for &rule in components.members.iter().flatten() {
            let has_predicate = grammar.productions[grammar.rules[rule].productions.clone()]
                .iter()
                .any(|production| production.predicate.is_some());
            is_plain[rule] =
                !has_predicate && facts.calls[rule].iter().all(|&callee| is_plain[callee]);
        }
        Self { grammar, is_plain, steps: 0 }
    }

    /// What can come next in any of `rests`, and whether one can end.
    fn heads(&mut self, rests: &BTreeSet<Rest>) -> Option<(Heads, bool)> {
        let (grammar, mut work) = (self.grammar, Vec::from_iter(rests.iter().cloned()));
        let (mut heads, mut ends) = (Heads::new(), false);
        while let Some(mut rest) = work.pop() {
            self.steps = self.steps.checked_sub(1)?;
            let Some((id, is_again)) = rest.pop() else {
                ends = true;
                continue;
            };
            let with = |parts: &[(PartId, bool)]| [&rest, parts].concat();
            let bound =
                if let Detail::Bounded(bound) = grammar[id].detail { Some(bound) } else { None };
            match &grammar[id].shape {
                _ if grammar.assertion(id).is_some() => return None,
                &Shape::Symbol(Symbol::Rule(rule), _) if self.is_plain[rule] && bound.is_none() => {
                    work.extend(grammar.bodies(rule).map(|body| with(&[(body, false)])))
                }
                &Shape::Symbol(symbol, _) => {
                    _ = heads.entry((symbol, bound)).or_default().insert(rest)
                }
                Shape::Sequence(parts) => work
                    .push(with(&parts.iter().rev().map(|&part| (part, false)).collect::<Vec<_>>())),
                Shape::AnyOrder(_) => return None,
                Shape::Choice(parts) => {
                    work.extend(parts.iter().map(|&part| with(&[(part, false)])))
                }
                &Shape::Repeat(repeat, inner) => {
                    work.push(with(
                        &[(id, true), (inner, false)][usize::from(repeat == Repeat::Optional)..],
                    ));
                    work.extend((is_again || repeat != Repeat::Some).then_some(rest));
                }
            }
        }
        Some((heads, ends))
    }

    /// If `earlier` productions match all that `later` does: the symbols of a shortest such match.
    pub fn covers(&mut self, earlier: &[usize], later: usize) -> Option<Vec<Symbol>> {
        let rests = |productions: &[usize]| -> BTreeSet<Rest> {
            productions
                .iter()
                .map(|&index| vec![(self.grammar.productions[index].body, false)])
                .collect()
        };
        let (mut work, mut seen, mut example) = (
            VecDeque::from([(rests(&[later]), rests(earlier), Vec::new())]),
            BTreeSet::new(),
            None,
        );
        self.steps = STEPS;
        while let Some((own, others, symbols)) = work.pop_front() {
            let ((heads, ends), (mut other_heads, others_end)) =
                (self.heads(&own)?, self.heads(&others)?);
            (others_end || !ends).then_some(())?;
            for (symbol, own) in heads {
                let others = other_heads.remove(&symbol)?;
                if seen.insert((own.clone(), others.clone())) {
                    work.push_back((own, others, [&symbols[..], &[symbol.0]].concat()));
                }
            }
            example = example.or(ends.then_some(symbols));
        }
        example
    }
}
