//! Finds the dots in the rewritten grammar from which the same tokens lead on. The first of each
//! such class is its *canonical* dot.
//!
//! In `call = type '.' name args | value '.' name args`, the two alternatives differ after their
//! first symbols only in the nodes that they make. Whoever looks ahead can treat those dots as
//! one, and then sees at the `.` that the first alternative wins, without reading the `args`.

use super::Contexts;
use super::decide::Choice;
use crate::graph::{self, Interner};
use crate::rewrite::{Alternative, Bnf, Item};

/// A dotted rule: the item at `index` of an alternative.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Dot {
    pub nonterminal: u32,
    pub alternative: u32,
    pub index: u32,
}

pub struct Canonical {
    /// By nonterminal, alternative and index: a class. 0 is for dots with no symbol left.
    classes: Vec<Vec<Vec<u32>>>,
    /// By class less one: its first dot, which is at a symbol.
    dots: Vec<Dot>,
}

/// The helper that `alternative` ends in.
fn helper(bnf: &Bnf, alternative: &Alternative) -> Option<usize> {
    let (_, callee) = alternative.calls().last()?;
    bnf.nonterminals[callee].whole.is_none().then_some(callee)
}

/// A class for each nonterminal. Helpers share one if they match and decide alike.
fn nonterminal_classes(bnf: &Bnf, contexts: &Contexts, choices: &[Choice]) -> Vec<usize> {
    let (mut outlines, mut shapes) = (Interner::default(), Interner::default());
    let (mut classes, mut helpers) = (Vec::new(), Vec::new());
    for (index, nonterminal) in bnf.nonterminals.iter().enumerate() {
        let order = nonterminal.by_priority();
        let alternatives = || order.iter().map(|&index| &nonterminal.alternatives[index]);
        let shape = |alternative: &Alternative| {
            let last = helper(bnf, alternative).map(Item::Call);
            let symbols = alternative.items.iter().filter(|item| item.is_symbol());
            let symbols: Vec<_> =
                symbols.map(|&item| Some(item).filter(|_| Some(item) != last)).collect();
            shapes.number((alternative.first.clone(), alternative.nullable, symbols))
        };
        let Choice { contested, is_unbounded, .. } = &choices[index];
        let decision = (&contexts.follow[index], contested, is_unbounded);
        let outline: Vec<_> = alternatives().map(shape).collect();
        classes.push(outlines.number((nonterminal.whole, decision, outline)));
        helpers.push(alternatives().filter_map(|own| helper(bnf, own)).collect::<Vec<_>>());
    }
    graph::refine(classes, &helpers)
}

impl Canonical {
    pub fn new(bnf: &Bnf, contexts: &Contexts, choices: &[Choice]) -> Self {
        let callees = nonterminal_classes(bnf, contexts, choices);
        let (mut rests, mut dots, mut classes) = (Interner::default(), Vec::new(), Vec::new());
        for (nonterminal, own) in (0..).zip(&bnf.nonterminals) {
            let classify = |(alternative, Alternative { items, .. }): (u32, &Alternative)| {
                let mut classes = vec![0; items.len() + 1];
                for (index, &item) in items.iter().enumerate().rev() {
                    let symbol = match item {
                        Item::Token(_) => Some(item),
                        Item::Call(callee) => Some(Item::Call(callees[callee])),
                        _ => None,
                    };
                    let rest = classes[index + 1];
                    classes[index] =
                        symbol.map_or(rest, |symbol| rests.number((symbol, rest)) as u32 + 1);
                    if dots.len() < rests.values.len() {
                        dots.push(Dot { nonterminal, alternative, index: index as u32 });
                    }
                }
                classes
            };
            classes.push((0..).zip(&own.alternatives).map(classify).collect());
        }
        Self { classes, dots }
    }

    /// The canonical dot for this one; `None` if it has no symbol left.
    pub fn first(&self, nonterminal: usize, alternative: usize, index: usize) -> Option<Dot> {
        let class = self.classes[nonterminal][alternative][index];
        Some(self.dots[class.checked_sub(1)? as usize])
    }
}
