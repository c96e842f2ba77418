//! Finds the places in the rewritten grammar from which the same tokens lead on.
//!
//! In `call = type '.' name args | value '.' name args`, the two alternatives differ after their
//! first symbols only in the nodes that they make. Whoever looks ahead can treat those places as
//! one, and then sees at the `.` that the first alternative wins, without reading the `args`.

use super::Contexts;
use super::decide::Choice;
use crate::graph::Interner;
use crate::rewrite::{Alternative, Bnf, Item};

/// Helpers that differ only further on than this would take too long to tell apart.
const MOST_ROUNDS: usize = 64;

/// The item at `index` of an alternative, or with its length the end of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub nonterminal: u32,
    pub alternative: u32,
    pub index: u32,
}

pub struct Twins {
    /// By nonterminal, alternative and index: a class. 0 is for places with no symbol left.
    classes: Vec<Vec<Vec<u32>>>,
    /// By class less one: its first place, which is at a symbol.
    places: Vec<Place>,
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
    // As in minimising an automaton, classes are split until their members lead on alike.
    let mut count = outlines.values.len();
    for _ in 0..MOST_ROUNDS {
        let mut split = Interner::default();
        let refine = |(class, helpers): (&usize, &Vec<usize>)| {
            split
                .number((*class, helpers.iter().map(|&helper| classes[helper]).collect::<Vec<_>>()))
        };
        classes = classes.iter().zip(&helpers).map(refine).collect();
        if std::mem::replace(&mut count, split.values.len()) == count {
            return classes;
        }
    }
    (0..classes.len()).collect()
}

impl Twins {
    pub fn new(bnf: &Bnf, contexts: &Contexts, choices: &[Choice]) -> Self {
        let callees = nonterminal_classes(bnf, contexts, choices);
        let (mut rests, mut places, mut classes) = (Interner::default(), Vec::new(), Vec::new());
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
                    if places.len() < rests.values.len() {
                        places.push(Place { nonterminal, alternative, index: index as u32 });
                    }
                }
                classes
            };
            classes.push((0..).zip(&own.alternatives).map(classify).collect());
        }
        Self { classes, places }
    }

    /// The first twin of a place; `None` if it has no symbol left.
    pub fn first(&self, nonterminal: usize, alternative: usize, index: usize) -> Option<Place> {
        let class = self.classes[nonterminal][alternative][index];
        Some(self.places[class.checked_sub(1)? as usize])
    }
}
