//! The tables with which a trial skims. `llgen-runtime`'s `tables/fast.rs` explains them.

use super::Inputs;
use super::code::{Cell, Code};
use crate::analysis::balanced_brackets;
use crate::rewrite::Bnf;
use std::collections::{BTreeSet, HashMap, HashSet};

/// Brackets with more inside one another in one rule are not skimmed, which bounds the work here.
const DEEPEST: usize = 16;

/// By item: its first twin.
pub fn twins(Inputs { bnf, twins, .. }: &Inputs<'_>, code: &Code) -> Vec<u32> {
    let mut all: Vec<_> = (0..code.cells.len() as u32).collect();
    let (mut firsts, mut first_end) = (HashMap::new(), None);
    for (nonterminal, starts) in code.alternatives.iter().enumerate() {
        for (alternative, &start) in starts.iter().enumerate() {
            let items = &bnf.nonterminals[nonterminal].alternatives[alternative].items;
            let mut symbols = (0..items.len()).rev().filter(|&index| items[index].is_symbol());
            let end = start + code.items(start).count();
            all[end] = *first_end.get_or_insert(end as u32);
            for item in (start..end).rev() {
                all[item] = match code.cells[item] {
                    Cell::Op(_) => all[item + 1],
                    _ => {
                        let place = symbols
                            .next()
                            .and_then(|index| twins.first(nonterminal, alternative, index));
                        *firsts.entry(place).or_insert(item as u32)
                    }
                };
            }
        }
    }
    all
}

/// The twins that can come just after the bracket that closes the one before `inside`.
fn after_closing(
    bnf: &Bnf,
    code: &Code,
    twins: &[u32],
    inside: u32,
    [open, close]: [usize; 2],
) -> Vec<u32> {
    let (mut work, mut seen, mut found) = (vec![(inside as usize, 1)], HashSet::new(), Vec::new());
    while let Some((item, depth)) = work.pop() {
        let item = twins[item] as usize;
        match code.cells[item] {
            _ if !seen.insert((item, depth)) => {}
            _ if depth > DEEPEST => return Vec::new(),
            _ if depth == 0 => found.push(item as u32),
            Cell::Token(token) => work
                .push((item + 1, depth + usize::from(token == open) - usize::from(token == close))),
            Cell::Call { callee, .. } if bnf.nonterminals[callee].whole.is_none() => {
                work.extend(code.alternatives[callee].iter().map(|&start| (start, depth)))
            }
            Cell::Call { .. } => work.push((item + 1, depth)),
            _ => {}
        }
    }
    found
}

/// For each opening bracket and each twin just after one: those just after the closing bracket.
pub fn closings(
    Inputs { grammar, bnf, .. }: &Inputs<'_>,
    code: &Code,
    twins: &[u32],
) -> Vec<[u32; 3]> {
    let mut all = BTreeSet::new();
    for pair in balanced_brackets(grammar, bnf) {
        let openings =
            (0..code.cells.len()).filter(|&item| code.cells[item] == Cell::Token(pair[0]));
        for inside in openings.map(|item| twins[item + 1]).collect::<BTreeSet<_>>() {
            all.extend(
                after_closing(bnf, code, twins, inside, pair)
                    .into_iter()
                    .map(|after| [pair[0] as u32, inside, after]),
            );
        }
    }
    all.into_iter().collect()
}
