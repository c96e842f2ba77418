//! Lets a parse start at a rule that is only a part of a line, in a grammar with a layout.
//!
//! The layout ends every line with a `newline`, so `a + b` is no sentence of `expr`. The tools start
//! at a rule of their own instead, `expr newline?`, and take its node out of the tree again. That
//! wrapper has the name of the rule in it, and stands after all the rules of the spec.

use super::parsed::{Parsed, Piece};
use crate::grammar::{
    Detail, Facts, Grammar, Part, PartId, Production, Repeat, Rule, Shape, Symbol,
};

/// A layout's tokens come right after the end of input.
const NEWLINE: usize = 1;

fn can_end_a_line(grammar: &Grammar, facts: &Facts, rule: usize) -> bool {
    let mut seen = vec![false; grammar.rules.len()];
    let mut work: Vec<_> = grammar.bodies(rule).collect();
    while let Some(part) = work.pop() {
        match &grammar[part].shape {
            Shape::Symbol(Symbol::Token(NEWLINE), _) => return true,
            Shape::Symbol(Symbol::Token(_), _) => {}
            Shape::Symbol(Symbol::Rule(inner), _) => {
                if !std::mem::replace(&mut seen[*inner], true) {
                    work.extend(grammar.bodies(*inner));
                }
            }
            Shape::Sequence(parts) => {
                let last_solid = parts.iter().rposition(|&part| !facts.nullable(part));
                work.extend(&parts[last_solid.unwrap_or(0)..]);
            }
            Shape::Choice(_) | Shape::AnyOrder(_) | Shape::Repeat(..) => {
                work.extend(grammar.children(part))
            }
        }
    }
    false
}

/// The rule to start at for `rule`: itself, or a new wrapper. One that `start` lists is left as its
/// generated parser has it.
pub fn start_for(grammar: &mut Grammar, facts: &Facts, rule: usize) -> usize {
    let is_listed = grammar.starts.contains(&rule);
    if grammar.layout.is_none() || is_listed || can_end_a_line(grammar, facts, rule) {
        return rule;
    }
    let wrapper = grammar.rules.len();
    let production = grammar.productions.len();
    let Rule { name, span, .. } = grammar.rules[rule].clone();
    let mut add = |shape| {
        grammar.parts.push(Part { shape, span: span.clone(), production, detail: Detail::Plain });
        PartId(grammar.parts.len() - 1)
    };
    let inner = add(Shape::Symbol(Symbol::Rule(rule), None));
    let newline = add(Shape::Symbol(Symbol::Token(NEWLINE), None));
    let ending = add(Shape::Repeat(Repeat::Optional, newline));
    let body = add(Shape::Sequence(vec![inner, ending]));
    grammar.productions.push(Production {
        rule: wrapper,
        name: None,
        body,
        precedence: None,
        greedy: false,
        predicate: None,
        outline: None,
        help: None,
        operands: (false, false),
    });
    let productions = production..production + 1;
    grammar.rules.push(Rule {
        name,
        span,
        productions,
        backtracks: false,
        shown: None,
        hint: None,
    });
    wrapper
}

/// The spec's rule that the rule `start` stands for.
pub fn written_rule(grammar: &Grammar, start: usize) -> usize {
    grammar.rule_named(&grammar.rules[start].name).unwrap_or(start)
}

/// The start rules that are wrappers.
pub fn wrappers(grammar: &Grammar) -> Vec<usize> {
    grammar.starts.iter().copied().filter(|&start| written_rule(grammar, start) != start).collect()
}

/// If the root of the tree is a wrapper, puts the node inside it in its place.
pub fn unwrap(grammar: &Grammar, parsed: &mut Parsed) {
    let Some(Piece::Enter { rule: root, span, .. }) = parsed.pieces.first().cloned() else {
        return;
    };
    let rule = written_rule(grammar, root);
    if rule == root {
        return;
    }
    let mut production = None;
    let mut depth = 0;
    parsed.pieces.retain(|piece| match *piece {
        Piece::Enter { production: own, .. } => {
            depth += 1;
            if depth == 2 {
                production = own;
            }
            depth != 2
        }
        Piece::Exit => {
            depth -= 1;
            depth != 1
        }
        Piece::Leaf { is_dropped, .. } => depth > 1 || is_dropped,
    });
    parsed.pieces[0] = Piece::Enter { rule, production, span };
}
