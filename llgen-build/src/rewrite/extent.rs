//! Tells when factoring out a rule keeps the order of alternatives.
//!
//! With `x = 'a'+`, the first parse of `aa` by `x 'a' | x` takes the first alternative. After
//! factoring, `x ('a' | ε)` lets `x` take both tokens before anything is chosen. That cannot
//! happen if no token that may come after `x` could also continue it.

use crate::grammar::{Facts, Grammar, PartId, Repeat, Shape, Symbol};
use crate::graph;
use crate::set::Set;

pub struct Extents {
    /// By rule.
    pub follow: Vec<Set>,
    /// By rule: at least all the tokens that can continue a whole sentence of it.
    pub continuations: Vec<Set>,
}

/// The symbols of a rule that are not between brackets, each with whether it may come after another.
struct Surface<'a> {
    grammar: &'a Grammar,
    brackets: Vec<[usize; 2]>,
    symbols: Vec<(Symbol, bool)>,
}

impl Surface<'_> {
    fn visit(&mut self, id: PartId, mut is_later: bool) {
        let grammar = self.grammar;
        self.symbols.extend(grammar.symbol(id).map(|symbol| (symbol, is_later)));
        is_later |= matches!(
            grammar[id].shape,
            Shape::Repeat(Repeat::Any | Repeat::Some, _) | Shape::AnyOrder(_)
        );
        let mut depth = 0;
        for &child in grammar.children(id) {
            if depth == 0 {
                self.visit(child, is_later);
            }
            if matches!(grammar[id].shape, Shape::Sequence(_)) {
                depth +=
                    self.brackets.iter().map(|&pair| step(grammar, child, pair)).sum::<isize>();
                is_later = true;
            }
        }
    }
}

fn step(grammar: &Grammar, id: PartId, [open, close]: [usize; 2]) -> isize {
    let is = |token| isize::from(grammar.symbol(id) == Some(Symbol::Token(token)));
    is(open) - is(close)
}

/// Whether each bracket of `pair` has its partner in the same sequence.
fn is_balanced(grammar: &Grammar, pair: [usize; 2]) -> bool {
    (0..grammar.parts.len()).filter(|&id| !grammar.asserted.contains(id)).map(PartId).all(|id| {
        let mut steps = grammar.children(id).iter().map(|&child| step(grammar, child, pair));
        match grammar[id].shape {
            Shape::Sequence(_) => {
                steps.try_fold(0, |depth, step| Some(depth + step).filter(|&depth| depth >= 0))
                    == Some(0)
            }
            _ => steps.all(|step| step == 0),
        }
    })
}

impl Extents {
    pub fn new(grammar: &Grammar, facts: &Facts) -> Option<Self> {
        (grammar.settings.takes_first || grammar.rules.iter().any(|rule| rule.backtracks))
            .then_some(())?;
        let brackets = grammar.brackets().filter(|&pair| is_balanced(grammar, pair)).collect();
        let (count, mut surface) =
            (grammar.rules.len(), Surface { grammar, brackets, symbols: Vec::new() });
        // For each rule, the tokens on its surface; then for each, those that can come after another.
        let (mut sets, mut edges) = (vec![Set::default(); 2 * count], vec![Vec::new(); 2 * count]);
        for rule in 0..count {
            grammar.bodies(rule).for_each(|body| surface.visit(body, facts.rule_nullable[rule]));
            for (symbol, is_later) in surface.symbols.drain(..) {
                match symbol {
                    Symbol::Token(token) => {
                        sets[rule].insert(token);
                        sets[if is_later { count + rule } else { rule }].insert(token);
                    }
                    Symbol::Rule(inner) => {
                        edges[rule].push(inner);
                        edges[count + rule].push(if is_later { inner } else { count + inner });
                    }
                }
            }
        }
        graph::propagate(&edges, &mut sets);
        Some(Self { follow: facts.follow(grammar), continuations: sets.split_off(count) })
    }
}
