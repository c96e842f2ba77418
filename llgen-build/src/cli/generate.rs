//! Seeded random sentences.
//!
//! They are derived from the grammar as written, each steered to a production that none has used
//! yet. The real parser has the last word, since `greedy`, `assoc` and the lexer refuse some.

use super::Built;
use super::parse::{Options, parse};
use crate::grammar::{END, PartId, Repeat, Shape, Symbol};
use crate::graph;
use crate::random::Random;
use crate::report::parsed::Piece;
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
    /// By lexer state: the states that lead to it.
    sources: Vec<Vec<usize>>,
    /// Productions that no sentence has used, the next to aim for first.
    pub unused: VecDeque<usize>,
    tokens: Vec<usize>,
    steps: usize,
}

impl<'a> Generator<'a> {
    pub fn new(built: &'a Built, start: usize, seed: u64, size: usize) -> Self {
        let grammar = &built.checked.grammar;
        let calls = &built.checked.facts.calls;
        let edges = built.checked.lexer.as_ref().map(|lexer| &lexer.edges[..]).unwrap_or_default();
        let mut sources = vec![Vec::new(); edges.len()];
        edges.iter().enumerate().for_each(|(state, targets)| {
            targets.iter().for_each(|&target| sources[target].push(state))
        });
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
            sources,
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
            Shape::Sequence(parts) => {
                for &part in parts {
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

    /// A random walk through the lexer's automaton, from `mode` to a state that accepts `token`.
    fn spell(&mut self, token: usize, mode: usize) -> Option<Vec<u8>> {
        let (grammar, dfa) = (&self.built.checked.grammar, &self.built.checked.lexer.as_ref()?.dfa);
        if let Some(text) = grammar.literal(token) {
            return Some(text.into());
        }
        let mut distances: Vec<_> = dfa
            .accepts
            .iter()
            .map(|&accepted| if accepted == token { 0 } else { usize::MAX })
            .collect();
        let mut work: VecDeque<_> =
            (0..distances.len()).filter(|&state| distances[state] == 0).collect();
        while let Some(state) = work.pop_front() {
            for &source in &self.sources[state] {
                work.extend((distances[source] == usize::MAX).then_some(source));
                distances[source] = distances[source].min(distances[state] + 1);
            }
        }
        let (mut state, mut text, wander) = (1 + mode, Vec::new(), self.random.below(6));
        while distances[state] > 0 || text.len() < wander {
            let bound = if text.len() < wander { usize::MAX } else { distances[state] };
            let ranges = [b' '..=b'~', 0..=0x7F, 0..=u8::MAX].map(|range| {
                range.filter(|&byte| distances[dfa.next(state, byte)] < bound).collect::<Vec<_>>()
            });
            let Some(bytes) = ranges
                .iter()
                .take(if distances[state] == 0 { 1 } else { 3 })
                .find(|bytes| !bytes.is_empty())
            else {
                break;
            };
            let byte = bytes[self.random.below(bytes.len())];
            text.push(byte);
            state = dfa.next(state, byte);
        }
        (distances[state] == 0).then_some(text)
    }

    fn text(&mut self) -> Option<Vec<u8>> {
        let (grammar, dfa) = (&self.built.checked.grammar, &self.built.checked.lexer.as_ref()?.dfa);
        let (mut text, mut modes, is_spaced) = (Vec::new(), Vec::new(), self.random.below(8) > 0);
        for token in std::mem::take(&mut self.tokens) {
            let mode = modes.last().copied().unwrap_or(0);
            let space = b" \t\n"
                .iter()
                .find(|&&byte| dfa.accepts[dfa.next(1 + mode, byte)] >= grammar.terminals);
            text.extend(space.filter(|_| is_spaced && !text.is_empty()));
            text.extend(self.spell(token, mode)?);
            modes.pop_if(|_| grammar.tokens[token].pop);
            modes.extend(
                grammar.tokens[token].push.as_ref().and_then(|mode| grammar.mode(&mode.value)),
            );
        }
        Some(text)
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
            let parsed = parse(self.built, self.text()?, &options);
            parsed.faults.is_empty().then_some(())?;
            let used = |piece: &Piece| {
                if let Piece::Enter { production, .. } = piece { *production } else { None }
            };
            let used: std::collections::HashSet<_> =
                parsed.pieces.iter().filter_map(used).collect();
            self.unused.retain(|production| !used.contains(production));
            Some(Some(parsed.input))
        })?
    }
}
