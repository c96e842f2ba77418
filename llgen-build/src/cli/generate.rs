//! Seeded random sentences.
//!
//! They are derived from the grammar as written, each steered to a production that none has used
//! yet. The real parser has the last word, since `greedy`, `assoc` and the lexer refuse some.

use super::spell::Speller;
use crate::grammar::{END, PartId, Repeat, Shape, Symbol};
use crate::graph;
use crate::random::Random;
use crate::run::{Built, Options, parse};
use crate::spec::Recovery;
use std::collections::VecDeque;

const ATTEMPTS: usize = 400;
/// A grammar whose shortest sentences are longer than this is refused.
const MOST_TOKENS: usize = 100_000;

pub struct Generator<'a> {
    built: &'a Built,
    start: usize,
    size: usize,
    random: Random,
    /// By rule: the height of its lowest tree.
    heights: Vec<usize>,
    calls: &'a [Vec<usize>],
    speller: Option<Speller<'a>>,
    /// Productions that no sentence has used, the next to aim for first.
    pub unused: VecDeque<usize>,
    tokens: Vec<usize>,
    steps: usize,
}

impl<'a> Generator<'a> {
    pub fn new(built: &'a Built, start: usize, seed: u64, size: usize) -> Self {
        let grammar = &built.checked.grammar;
        let calls = &built.checked.facts.calls;
        let reachable = graph::reachable(calls, [grammar.starts[start]]);
        let unused = (0..grammar.productions.len())
            .filter(|&production| reachable[grammar.productions[production].rule])
            .collect();
        let order = graph::Components::new(calls).members;
        let mut generator = Self {
            built,
            start,
            size,
            random: Random(seed),
            heights: vec![usize::MAX; calls.len()],
            calls,
            speller: built.checked.lexer.as_ref().map(|lexer| Speller::new(grammar, lexer)),
            unused,
            tokens: Vec::new(),
            steps: 0,
        };
        for members in order {
            while members
                .iter()
                .rev()
                .filter(|&&rule| {
                    let height = grammar
                        .bodies(rule)
                        .map(|body| generator.height(body).saturating_add(1))
                        .min()
                        .unwrap_or(0);
                    std::mem::replace(&mut generator.heights[rule], height) != height
                })
                .count()
                > 0
            {}
        }
        generator
    }

    fn height(&self, id: PartId) -> usize {
        let grammar = &self.built.checked.grammar;
        let children = grammar.children(id).iter().map(|&child| self.height(child));
        match grammar[id].shape {
            Shape::Symbol(Symbol::Rule(rule), _) => self.heights[rule],
            Shape::Repeat(Repeat::Optional | Repeat::Any, _) => 0,
            Shape::Choice(_) => children.min().unwrap_or(0),
            _ => children.max().unwrap_or(0),
        }
    }

    fn mentions(&self, id: PartId, rule: usize) -> bool {
        let grammar = &self.built.checked.grammar;
        grammar.symbol(id) == Some(Symbol::Rule(rule))
            || grammar.children(id).iter().any(|&child| self.mentions(child, rule))
    }

    /// One of `parts`: one on the way to the `aim`; else any, or the lowest once the size is used up.
    fn pick(&mut self, parts: &[PartId], aim: Option<(&[usize], usize)>) -> usize {
        let is_full = self.tokens.len() >= self.size || self.steps > 8 * self.size;
        let lowest = parts.iter().map(|&part| self.height(part)).min();
        let fits = |&index: &usize| match aim {
            Some(([next, ..], _)) => self.mentions(parts[index], *next),
            _ => !is_full || Some(self.height(parts[index])) == lowest,
        };
        let fitting: Vec<_> = (0..parts.len()).filter(fits).collect();
        fitting[self.random.below(fitting.len())]
    }

    /// `aim` is the rules to go through, and the production to use in the last.
    fn rule(&mut self, rule: usize, aim: Option<(&[usize], usize)>) {
        let grammar = &self.built.checked.grammar;
        let bodies: Vec<_> = grammar.bodies(rule).collect();
        match aim {
            Some(([], production)) => self.part(grammar.productions[production].body, None),
            _ => {
                let body = bodies[self.pick(&bodies, aim)];
                self.part(body, aim);
            }
        }
    }

    fn part(&mut self, id: PartId, mut aim: Option<(&[usize], usize)>) {
        let grammar = &self.built.checked.grammar;
        self.steps += 1;
        if self.steps > 20 * (MOST_TOKENS + self.size) {
            return;
        }
        match &grammar[id].shape {
            Shape::Symbol(Symbol::Token(token), _) => {
                self.tokens.extend((*token != END).then_some(token))
            }
            Shape::Symbol(Symbol::Rule(rule), _) => {
                self.rule(*rule, aim.map(|(path, production)| (&path[1..], production)))
            }
            Shape::Choice(parts) => {
                let part = parts[self.pick(parts, aim)];
                self.part(part, aim);
            }
            Shape::Sequence(parts) | Shape::AnyOrder(parts) => {
                let mut parts = parts.clone();
                for count in (2..=parts.len()).filter(|_| grammar.is_any_order(id)) {
                    parts.swap(count - 1, self.random.below(count));
                }
                for part in parts {
                    let own = aim.take_if(|(path, _)| self.mentions(part, path[0]));
                    self.part(part, own);
                }
            }
            Shape::Repeat(repeat, inner) => {
                let room = if self.tokens.len() >= self.size || self.steps > 8 * self.size {
                    1
                } else if *repeat == Repeat::Optional {
                    2
                } else {
                    4
                };
                for _ in 0..self
                    .random
                    .below(room)
                    .max(usize::from(aim.is_some() || *repeat == Repeat::Some))
                {
                    self.part(*inner, aim.take());
                }
            }
        }
    }

    /// `None` if no attempt parses.
    pub fn sentence(&mut self) -> Option<Vec<u8>> {
        let (grammar, size) = (&self.built.checked.grammar, self.size);
        let (root, target) = (grammar.starts[self.start], self.unused.front().copied());
        self.unused.rotate_left(target.iter().count());
        let path = target
            .map(|target| grammar.productions[target].rule)
            .filter(|&rule| rule != root)
            .map(|rule| graph::path(self.calls, root, rule))
            .unwrap_or_default();
        (0..ATTEMPTS).find_map(|attempt| {
            // Small sentences are likelier to get past the lexer.
            (self.steps, self.size) = (0, if attempt % 2 == 0 { size } else { size.min(2) });
            self.rule(
                root,
                target.filter(|_| attempt < ATTEMPTS / 2).map(|target| (&path[..], target)),
            );
            self.size = size;
            if self.tokens.len() > MOST_TOKENS + 2 * size {
                self.tokens.clear();
                return Some(None);
            }
            let options = Options {
                start: self.start,
                recovery: Recovery::None,
                stack: None,
                wants_tree: true,
            };
            let text =
                self.speller.as_ref()?.text(std::mem::take(&mut self.tokens), &mut self.random)?;
            let parsed = parse(self.built, text, &options);
            parsed.faults.is_empty().then_some(())?;
            let used: std::collections::HashSet<_> = parsed.productions().collect();
            self.unused.retain(|production| !used.contains(production));
            Some(Some(parsed.input))
        })?
    }
}
