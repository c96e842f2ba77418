//! Railroad and transition diagrams, as SVG.

use super::escape::escape;
use super::study::Study;
use crate::diagnostic::plain;
use crate::grammar::{Grammar, PartId, Repeat, Shape, Symbol};
use crate::graph::Interner;
use crate::rewrite::{Bnf, Item, Whole};
use railroad::{
    Choice, Diagram, Empty, Node, NonTerminal, Optional, Sequence, SimpleEnd, SimpleStart, Terminal,
};

const MOST_EDGES: usize = 120;

fn track(grammar: &Grammar, id: PartId) -> Box<dyn Node> {
    let children =
        || grammar.children(id).iter().map(|&child| track(grammar, child)).collect::<Vec<_>>();
    match grammar[id].shape {
        Shape::Symbol(Symbol::Token(_), _) => {
            Box::new(Terminal::new(plain(&grammar.spell_part(id))))
        }
        Shape::Symbol(Symbol::Rule(rule), _) => {
            Box::new(NonTerminal::new(grammar.rules[rule].name.clone()))
        }
        _ if grammar.assertion(id).is_some() => {
            Box::new(railroad::Comment::new(plain(&grammar.spell_part(id))))
        }
        Shape::Sequence(ref parts) if parts.is_empty() => Box::new(Empty),
        Shape::Sequence(_) => Box::new(Sequence::new(children())),
        Shape::AnyOrder(_) => {
            let note = railroad::Comment::new("each, in any order".into());
            Box::new(railroad::Repeat::new(Choice::new(children()), note))
        }
        Shape::Choice(_) => Box::new(Choice::new(children())),
        Shape::Repeat(Repeat::Optional, inner) => Box::new(Optional::new(track(grammar, inner))),
        Shape::Repeat(Repeat::Any, inner) => {
            Box::new(Optional::new(railroad::Repeat::new(track(grammar, inner), Empty)))
        }
        Shape::Repeat(Repeat::Some, inner) => {
            Box::new(railroad::Repeat::new(track(grammar, inner), Empty))
        }
    }
}

pub fn railroad(grammar: &Grammar, rule: usize) -> String {
    let alternatives = Choice::new(grammar.bodies(rule).map(|body| track(grammar, body)).collect());
    let diagram = Diagram::new(Sequence::<Box<dyn Node>>::new(vec![
        Box::new(SimpleStart),
        Box::new(alternatives),
        Box::new(SimpleEnd),
    ]));
    // Inside HTML the namespaces are implied, and the page should name no address at all.
    let svg = diagram
        .to_string()
        .replace(" xmlns=\"http://www.w3.org/2000/svg\"", "")
        .replace(" xmlns:xlink=\"http://www.w3.org/1999/xlink\"", "");
    format!("<div class=\"drawing\"><div style=\"width:{}px\">{svg}</div></div>", diagram.width())
}

/// Edges between states; 0 is the start and 1 the end. When `simplified`, a rule's last call to
/// itself is a jump, and so is each call of a helper.
fn automaton(
    study: &Study,
    bnf: &Bnf,
    names: &[String],
    root: usize,
    simplified: bool,
) -> Option<Vec<(usize, String, usize)>> {
    let (mut states, mut edges, mut work) = (Interner::default(), Vec::new(), vec![root]);
    states.number((root, usize::MAX, 0));
    states.number((usize::MAX, 0, 0));
    while let Some(index) = work.pop() {
        for (alternative, written) in bnf.nonterminals[index].alternatives.iter().enumerate() {
            let mut symbols: Vec<_> = written
                .items
                .iter()
                .filter(|item| matches!(item, Item::Token(_) | Item::Call(_)))
                .collect();
            let jump = symbols.pop_if(|last| matches!(last, Item::Call(callee) if bnf.nonterminals[*callee].whole.is_none() || simplified && *callee == root));
            let (known, mut from) = (states.values.len(), states.number((index, usize::MAX, 0)));
            let end = if let Some(&Item::Call(callee)) = jump {
                states.number((callee, usize::MAX, 0))
            } else {
                1
            };
            work.extend((end >= known).then(|| states.values[end].0));
            edges.extend(symbols.is_empty().then(|| (from, "ε".into(), end)));
            for (at, symbol) in symbols.iter().enumerate() {
                let to = if at + 1 == symbols.len() {
                    end
                } else {
                    states.number((index, alternative, at))
                };
                let label = match **symbol {
                    Item::Token(token) => plain(&study.grammar().spell(token)),
                    Item::Call(callee) => names[callee].clone(),
                    _ => continue,
                };
                edges.push((std::mem::replace(&mut from, to), label, to));
            }
            (edges.len() <= MOST_EDGES).then_some(())?;
        }
    }
    Some(edges)
}

/// Each path has a row of its own, so that none cross; a state that several share is drawn in each.
pub fn transitions(
    study: &Study,
    bnf: &Bnf,
    names: &[String],
    rule: usize,
    simplified: bool,
) -> String {
    let root = bnf
        .nonterminals
        .iter()
        .position(|nonterminal| nonterminal.whole == Some(Whole::Rule(rule)));
    let Some(root) = root else { return "<p>Written out where it is used.</p>".into() };
    let Some(edges) = automaton(study, bnf, names, root, simplified) else {
        return "<p>Too large to draw.</p>".into();
    };
    let count = edges.iter().map(|edge| edge.0.max(edge.2) + 1).max().unwrap_or(2).max(2);
    let step = 60 + 8 * edges.iter().map(|edge| edge.1.chars().count()).max().unwrap_or(0).min(24);
    let mut shapes = String::new();
    let (mut row, mut column, mut columns, mut previous) = (0, 0, 0, usize::MAX);
    let circle = |state: usize, x: usize, y: usize| {
        let (class, number) =
            if state == 1 { ("final", count - 1) } else { ("", state.saturating_sub(1)) };
        format!(
            "<circle class=\"{class}\" cx=\"{x}\" cy=\"{y}\" r=\"13\"/><text x=\"{x}\" y=\"{}\">{number}</text>",
            y + 4
        )
    };
    for (from, label, to) in &edges {
        let is_chained =
            previous == *from && edges.iter().filter(|edge| edge.0 == *from).count() == 1;
        (row, column) = if is_chained { (row, column + 1) } else { (row + 1, 0) };
        let (x, y) = (16 + column * step, row * 40 - 16);
        shapes += &format!(
            "<path d=\"M{} {y}H{}l-7 -4v8l7 -4\"/><text x=\"{}\" y=\"{}\">{}</text>",
            x + 13,
            x + step - 14,
            x + step / 2,
            y - 7,
            escape(label)
        );
        shapes += &(if is_chained { String::new() } else { circle(*from, x, y) }
            + &circle(*to, x + step, y));
        (previous, columns) = (*to, columns.max(column + 1));
    }
    format!(
        "<div class=\"drawing\"><svg class=\"states\" width=\"{}\" height=\"{}\">{shapes}</svg></div>",
        32 + columns * step,
        row * 40 + 4
    )
}
