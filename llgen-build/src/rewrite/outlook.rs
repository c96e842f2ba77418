//! Settles at build time what assertions do to each nonterminal.
//!
//! In `s = !'{' e`, the token `{` can never begin `s`, so it leaves the First set. In
//! `end = ';' | &'}' | @break`, the rule is surely empty before `}`, and before other tokens only
//! after a line break. An assertion that has to read on, such as `!('let' '[')`, *may* hold before
//! `let`, and surely does before anything else.

use super::{Alternative, Bnf, Guard, Item, Whole};
use crate::grammar::{Assertion, Grammar, Skipped, Subject};
use crate::graph::Components;
use crate::set::Set;
use std::collections::HashMap;

/// A token touches the one before, or comes after a gap, or after a line break.
pub const SPACINGS: usize = 3;

/// The tokens for which something holds.
#[derive(Clone, Default)]
pub struct Tokens {
    /// By spacing.
    pub may: [Set; SPACINGS],
    /// At any spacing, and whatever comes after.
    pub sure: Set,
}

impl Tokens {
    fn surely(set: &Set) -> Self {
        Self { may: std::array::from_fn(|_| set.clone()), sure: set.clone() }
    }

    /// Those for which it may hold at some spacing.
    pub fn any(&self) -> Set {
        let mut any = Set::default();
        self.may.iter().for_each(|set| any.add(set));
        any
    }

    /// Those for which both may hold at one spacing.
    pub fn and(&self, other: &Self) -> Self {
        Self {
            may: std::array::from_fn(|spacing| self.may[spacing].and(&other.may[spacing])),
            sure: self.sure.and(&other.sure),
        }
    }

    fn add(&mut self, other: &Self) {
        self.may.iter_mut().zip(&other.may).for_each(|(own, other)| own.add(other));
        self.sure.add(&other.sure);
    }

    /// Those of `all` for which it does not hold.
    fn negated(&self, all: &Set) -> Self {
        let may = all.without(&self.sure);
        Self { may: std::array::from_fn(|_| may.clone()), sure: all.without(&self.any()) }
    }
}

/// What some symbols can do at the next token.
#[derive(Clone, Default)]
pub struct Outlook {
    pub begins: Tokens,
    /// The tokens before which they can be empty.
    pub passes: Tokens,
    /// The tokens that the assertions at their front look for.
    pub watched: Set,
    /// The tokens at which one of those has to read on.
    pub far: Set,
    /// Some of the tokens that are all of a sentence.
    alone: Set,
}

pub struct Outlooks {
    /// By nonterminal.
    pub of: Vec<Outlook>,
    /// For each `&` and `!`: the nonterminal of its operand.
    pub operands: HashMap<usize, usize>,
    pub terminals: Set,
}

impl Outlooks {
    pub fn of_items(&self, items: &[Item]) -> Outlook {
        let mut outlook = Outlook { passes: Tokens::surely(&self.terminals), ..Outlook::default() };
        for &item in items {
            match item {
                Item::Token(token) => {
                    outlook.begins.add(&outlook.passes.and(&Tokens::surely(&Set::of(token))));
                    outlook.passes = Tokens::default();
                }
                Item::Call(callee) => {
                    let inner = &self.of[callee];
                    outlook.begins.add(&outlook.passes.and(&inner.begins));
                    outlook.watched.add(&inner.watched);
                    outlook.far.add(&inner.far.and(&outlook.passes.any()));
                    outlook.passes = outlook.passes.and(&inner.passes);
                }
                Item::Mark(_) | Item::Value(_) => continue,
            }
            if outlook.passes.may.iter().all(Set::is_empty) {
                break;
            }
        }
        outlook
    }

    pub fn of_alternative(&self, alternative: &Alternative) -> Outlook {
        let mut outlook = self.of_items(&alternative.items);
        outlook.begins = outlook.begins.and(&Tokens::surely(&alternative.first));
        if !alternative.nullable {
            outlook.passes = Tokens::default();
        }
        let mut symbols = alternative.items.iter().filter(|item| item.is_symbol());
        outlook.alone = match (symbols.next(), symbols.next()) {
            (Some(&Item::Call(callee)), None) => self.of[callee].alone.and(&alternative.first),
            (Some(_), None) => alternative.first.clone(),
            _ => Set::default(),
        };
        outlook
    }

    fn of_spacing(&self, skipped: Skipped, is_negated: bool) -> Outlook {
        let least = if skipped == Skipped::Break { 2 } else { 1 };
        let holds = |spacing: usize| (spacing >= least) != is_negated;
        let tokens = |spacing| if holds(spacing) { self.terminals.clone() } else { Set::default() };
        let passes = Tokens { may: std::array::from_fn(tokens), sure: Set::default() };
        Outlook { passes, ..Outlook::default() }
    }

    /// An assertion sees a `soft` keyword in both its readings, whichever the parser takes.
    fn of_operand(&self, operand: &Outlook, is_negated: bool, soft: &[(usize, usize)]) -> Outlook {
        let mut found = Tokens { sure: operand.alone.clone(), ..operand.begins.clone() };
        found.add(&operand.passes);
        for set in found.may.iter_mut().chain([&mut found.sure]) {
            let keywords = soft.iter().filter(|pair| set.contains(pair.1)).map(|pair| pair.0);
            set.add(&keywords.collect());
        }
        let mut passes = if is_negated { found.negated(&self.terminals) } else { found };
        for &(keyword, name) in soft {
            passes
                .may
                .iter_mut()
                .filter(|set| set.contains(keyword))
                .for_each(|set| set.insert(name));
            if !passes.sure.contains(keyword) {
                passes.sure = passes.sure.without(&Set::of(name));
            }
        }
        let mut watched = operand.begins.any();
        watched.add(&operand.watched);
        Outlook { far: passes.any().without(&passes.sure), passes, watched, ..Outlook::default() }
    }

    fn of_guard(&self, index: usize, guard: Guard, soft: &[(usize, usize)]) -> Outlook {
        match guard {
            Guard::Predicate(_) => {
                let passes = Tokens { sure: Set::default(), ..Tokens::surely(&self.terminals) };
                Outlook { passes, ..Outlook::default() }
            }
            Guard::Assertion(Assertion { subject: Subject::Skipped(skipped), is_negated }) => {
                self.of_spacing(skipped, is_negated)
            }
            Guard::Assertion(Assertion { is_negated, .. }) => {
                self.of_operand(&self.of[self.operands[&index]], is_negated, soft)
            }
        }
    }
}

/// For each `&` and `!` in `bnf`: the nonterminal of its operand.
fn operands(bnf: &Bnf) -> HashMap<usize, usize> {
    let wholes = || bnf.nonterminals.iter().zip(0..).filter_map(|(own, at)| Some((own.whole?, at)));
    let numbers: HashMap<_, _> = wholes().collect();
    wholes().filter_map(|(whole, index)| Some((index, numbers[&whole.operand()?]))).collect()
}

/// Gives `bnf` its outlooks, and takes from its First sets the tokens that assertions rule out. Does
/// nothing where there is left recursion, as only a report may have.
pub fn settle_assertions(bnf: &mut Bnf, grammar: &Grammar, soft: &[(usize, usize)]) {
    let is_assertion = |whole| matches!(whole, Whole::Guard(_, Guard::Assertion(_)));
    if !bnf.nonterminals.iter().any(|own| own.whole.is_some_and(is_assertion)) {
        return;
    }
    let mut outlooks = Outlooks {
        of: vec![Outlook::default(); bnf.nonterminals.len()],
        operands: operands(bnf),
        terminals: (0..grammar.terminals).collect(),
    };
    let mut edges = bnf.corners();
    outlooks.operands.iter().for_each(|(&assertion, &operand)| edges[assertion].push(operand));
    let components = Components::new(&edges);
    if (0..edges.len()).any(|index| components.is_cyclic(&edges, index)) {
        return;
    }
    for &index in components.members.iter().flatten() {
        let nonterminal = &mut bnf.nonterminals[index];
        if let Some(Whole::Guard(_, guard)) = nonterminal.whole {
            outlooks.of[index] = outlooks.of_guard(index, guard, soft);
            continue;
        }
        let mut all = Outlook::default();
        for alternative in &mut nonterminal.alternatives {
            let own = outlooks.of_alternative(alternative);
            alternative.first = own.begins.any();
            all.begins.add(&own.begins);
            all.passes.add(&own.passes);
            all.watched.add(&own.watched);
            all.far.add(&own.far);
            all.alone.add(&own.alone);
        }
        nonterminal.first = all.begins.any();
        outlooks.of[index] = all;
    }
    bnf.outlooks = Some(outlooks);
}
