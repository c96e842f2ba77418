//! How deep the parser's stacks can get.

use super::Inputs;
use super::code::{Cell, Code};
use crate::grammar::fields::Fields;
use crate::grammar::{PartId, Symbol};
use crate::graph::Components;
use crate::rewrite::Item;
use llgen_runtime::__private::ENTRY;
use std::collections::VecDeque;

/// The default stack has room for this many ways to go on at once.
const MOST_THREADS: usize = 64;
/// Where there is no bound, the default stack has room for two entries for each nonterminal, as if there
/// were this many.
const ENTRIES: std::ops::RangeInclusive<usize> = 128..=1_024;
const MOST_LISTED: usize = 100;

pub struct Bounds {
    /// `None` if rules nest without bound.
    pub depth: Option<usize>,
    pub values: Option<usize>,
    /// The most values that one frame has at once.
    pub widest: usize,
    /// Slots for looking ahead, and whether they are sure to be enough.
    pub scratch: (usize, bool),
    /// Each rule that nests, and the fewest slots that a level of it costs.
    pub nesting: Vec<(usize, usize)>,
}

/// By nonterminal: each callee, and how much is on the stack beneath the call.
type Calls = Vec<Vec<(usize, usize)>>;

/// The heaviest path from a start rule, unless a cycle has weight.
fn heaviest(calls: &Calls, own: &[usize], starts: usize) -> Option<usize> {
    let components = Components::new(
        &calls.iter().map(|calls| calls.iter().map(|call| call.0).collect()).collect::<Vec<_>>(),
    );
    let mut peaks: Vec<Option<usize>> = Vec::new();
    for (component, members) in components.members.iter().enumerate() {
        let mut peak = members.iter().map(|&member| own[member]).max();
        for &(callee, weight) in members.iter().flat_map(|&member| &calls[member]) {
            let below = if components.of[callee] == component {
                (weight == 0).then_some(0)
            } else {
                peaks[components.of[callee]]
            };
            peak = peak.zip(below).map(|(peak, below)| peak.max(below + weight));
        }
        peaks.push(peak);
    }
    (0..starts).try_fold(0, |most, start| Some(peaks[components.of[start]]?.max(most)))
}

/// The fewest frames, if any, on a way from `from` back to itself.
fn level_cost(calls: &Calls, from: usize) -> Option<usize> {
    let (mut work, mut seen) = (VecDeque::from([(from, 0)]), vec![[false; 2]; calls.len()]);
    while let Some((node, cost)) = work.pop_front() {
        if node == from && cost > 0 {
            return Some(cost);
        }
        if !std::mem::replace(&mut seen[node][usize::from(cost > 0)], true) {
            for &(callee, weight) in &calls[node] {
                if weight == 0 {
                    work.push_front((callee, cost))
                } else {
                    work.push_back((callee, cost + weight))
                }
            }
        }
    }
    None
}

fn values(inputs: &Inputs<'_>, fields: &Fields) -> (Option<usize>, usize) {
    let all = &inputs.bnf.nonterminals;
    let (mut calls, mut peaks, mut bases) =
        (vec![Vec::new(); all.len()], vec![0; all.len()], vec![0; all.len()]);
    // A helper is numbered after the first nonterminal that calls it, so its base is known.
    for (index, nonterminal) in all.iter().enumerate() {
        for alternative in &nonterminal.alternatives {
            let mut height: usize = bases[index];
            for &item in &alternative.items {
                match item {
                    Item::Token(token) => {
                        height += usize::from(fields.leaves_entry(Symbol::Token(token)))
                    }
                    Item::Value(op) => height = height.saturating_add_signed(op.effect().1),
                    Item::Call(callee) if all[callee].whole.is_none() => {
                        calls[index].push((callee, 0));
                        bases[callee] = height;
                    }
                    Item::Call(callee) => {
                        calls[index].push((callee, height));
                        height += usize::from(
                            all[callee].whole.is_some_and(|whole| whole.leaves_entry(fields)),
                        );
                    }
                    Item::Mark(_) => {}
                }
                peaks[index] = peaks[index].max(height);
            }
        }
    }
    (heaviest(&calls, &peaks, inputs.bnf.starts), peaks.into_iter().max().unwrap_or(0))
}

fn scratch(inputs: &Inputs<'_>, depth: Option<usize>) -> (usize, bool) {
    let Inputs { grammar, bnf, choices, .. } = inputs;
    if inputs.is_unbounded() {
        return (2 * ENTRY * bnf.nonterminals.len().clamp(*ENTRIES.start(), *ENTRIES.end()), false);
    }
    let mut forks = vec![1usize; grammar.terminals];
    for (nonterminal, choice) in bnf.nonterminals.iter().zip(*choices) {
        for token in choice.contested.iter() {
            forks[token] += nonterminal
                .alternatives
                .iter()
                .filter(|alternative| alternative.nullable || alternative.first.contains(token))
                .count()
                - 1;
        }
    }
    // An operator that either of two expressions could take keeps both ways open to the limit.
    let may_tie = grammar.productions.iter().any(|production| production.precedence.is_some());
    let window = if may_tie {
        grammar.settings.lookahead
    } else {
        choices.iter().map(|choice| choice.window).max().unwrap_or(0)
    };
    let widest = forks.into_iter().max().unwrap_or(1);
    let threads = widest.saturating_pow(window as u32);
    // A thread has its frames, as many again that are not yet collected, and three entries of its own.
    let each = depth.map_or(2 * window + 7, |depth| ENTRY * (2 * depth + 1));
    if widest == 1 {
        (0, true)
    } else {
        ((threads.min(MOST_THREADS.max(2 * widest)) + widest) * each, threads <= MOST_THREADS)
    }
}

impl Bounds {
    /// The slots that no input overflows, if there is such a number.
    pub fn enough(&self) -> Option<usize> {
        self.depth.filter(|_| self.scratch.1).map(|depth| depth + self.scratch.0)
    }

    pub fn new(inputs: &Inputs<'_>, code: &Code, fields: &Fields) -> Self {
        let call = |(item, cell)| match cell {
            Cell::Call { callee, tail } => {
                Some((callee, usize::from(!tail || code.after_tail_call(item).1)))
            }
            _ => None,
        };
        let calls: Calls = code
            .alternatives
            .iter()
            .map(|starts| {
                starts.iter().flat_map(|&start| code.items(start)).filter_map(call).collect()
            })
            .collect();
        // Each part of a `&&` that has come leaves a stub.
        let grammar = inputs.grammar;
        let unordered = (0..grammar.parts.len()).map(PartId).filter(|&id| grammar.is_any_order(id));
        let stubs: usize = unordered.map(|id| grammar.children(id).len()).sum();
        let depth = heaviest(&calls, &vec![0; calls.len()], inputs.bnf.starts)
            .map(|depth| depth + stubs + 1);
        let mut nesting = std::collections::BTreeMap::new();
        let wholes = inputs
            .bnf
            .nonterminals
            .iter()
            .enumerate()
            .filter(|(_, nonterminal)| nonterminal.whole.is_some() && depth.is_none());
        for (index, nonterminal) in wholes.take(MOST_LISTED) {
            if let Some(cost) = level_cost(&calls, index) {
                nesting
                    .entry(nonterminal.rule)
                    .and_modify(|least: &mut usize| *least = cost.min(*least))
                    .or_insert(cost);
            }
        }
        let (values, widest) = values(inputs, fields);
        Self {
            depth,
            values,
            widest,
            scratch: scratch(inputs, depth),
            nesting: nesting.into_iter().collect(),
        }
    }
}
