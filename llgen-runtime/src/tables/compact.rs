//! The encoding of the parse tables.
//!
//! `code` holds every alternative of the rewritten grammar, one cell a symbol. An index into it
//! is an *item*: a dotted rule. With T terminals and R rules, a cell is
//!
//! | Range | Meaning |
//! |---|---|
//! | `0..T` | match that terminal; 0 is the end of input |
//! | next R | call that rule |
//! | next R | call it without a frame: only operations follow |
//! | next R | end of an alternative of that rule |
//! | the rest | an [`Op`](super::code::Op) |
//!
//! Item 0 matches the end of input. Start rule `n` is called at item `1 + 2 * n`.
//!
//! A *set* below T is that one terminal; `T + n` is bit set `n` of `sets`.
//!
//! Every look-up has a harmless default, so that no panic path is linked.
#![allow(missing_docs)]

use super::cell::{Cell, at};
use super::code::Symbol;
use super::dfa::Dfa;
use super::token::Scan;

pub struct Tables<'a, C, L> {
    pub lexer: Dfa<'a, L>,
    pub scanner: Option<fn(u16, &[u8]) -> Scan>,
    pub terminals: u16,
    /// Terminals from here on are literals.
    pub first_literal: u16,
    /// The most tokens that a decision looks at, unless it has no bound.
    pub lookahead: u16,
    pub rule_count: C,
    /// Rules come in this order: plain ones; helpers for loops and other choices within a rule,
    /// at which recovery may resume; lists of statements and the like.
    pub first_loop: C,
    pub first_list: C,
    /// The set of tokens to synchronise on.
    pub sync: C,
    pub code: &'a [C],
    /// Four cells a rule, then one more: its first index in `predictions`; the alternative that
    /// can be empty, or 0; its Follow set; for a helper, its shortest alternative, else 0.
    pub rules: &'a [C],
    /// Pairs: a First set and its alternative, in order of priority.
    pub predictions: &'a [C],
    pub sets: &'a [u8],
    /// Pairs: an opening bracket and its closing one.
    pub brackets: &'a [C],
    /// `None` if one token decides everything.
    pub decisions: Option<&'a Decisions<'a, C>>,
}

/// The tables for decisions that one token does not settle.
pub struct Decisions<'a, C> {
    /// A cell a rule, or none at all: twice the set on which one token does not decide, plus one if
    /// the rule may read ahead without bound.
    pub choices: &'a [C],
    /// A cell a rule, if any reads ahead without bound. A rule outranks those that it can begin with.
    pub ranks: &'a [C],
    /// Pairs: a rule that is empty only if a predicate holds; and that predicate plus one if the
    /// rule is nothing else, or 0.
    pub guards: &'a [C],
    /// Pairs: a soft keyword and the terminal that it may also stand for.
    pub soft: &'a [C],
}

/// The second cell of the pair whose first is `first`.
fn partner<C: Cell>(pairs: &[C], first: usize) -> Option<usize> {
    pairs.as_chunks().0.iter().find(|[own, _]| own.get() == first).map(|[_, second]| second.get())
}

impl<C: Cell, L> Tables<'_, C, L> {
    #[inline]
    pub(crate) fn symbol(&self, item: usize) -> Symbol {
        let (cell, rules) = (at(self.code, item), self.rule_count.get());
        match cell.checked_sub(self.terminals.into()) {
            None => Symbol::Terminal(cell),
            Some(rule) if rule < rules => Symbol::Call { rule, tail: false },
            Some(rule) if rule < 2 * rules => Symbol::Call { rule: rule - rules, tail: true },
            Some(rule) if rule < 3 * rules => Symbol::End(rule - 2 * rules),
            Some(op) => Symbol::Op(op - 3 * rules),
        }
    }

    #[inline]
    pub(crate) fn contains(&self, set: usize, token: usize) -> bool {
        let terminals = usize::from(self.terminals);
        match set.checked_sub(terminals) {
            None => set == token,
            Some(index) => {
                let byte = self.sets.get(index * terminals.div_ceil(8) + token / 8);
                token < terminals && byte.is_some_and(|byte| byte >> (token % 8) & 1 != 0)
            }
        }
    }

    /// The First set and the item of each alternative of `rule`.
    #[inline]
    pub(crate) fn alternatives(&self, rule: usize) -> impl Iterator<Item = (usize, usize)> {
        let pairs = self.predictions.as_chunks().0;
        let range = at(self.rules, rule * 4)..at(self.rules, rule * 4 + 4);
        range.map_while(|index| pairs.get(index)).map(|[set, item]| (set.get(), item.get()))
    }

    /// The first alternative of `rule` that can begin with `token`.
    #[inline]
    pub(crate) fn predict(&self, rule: usize, token: usize) -> Option<usize> {
        self.alternatives(rule).find(|&(set, _)| self.contains(set, token)).map(|(_, item)| item)
    }

    /// The alternatives of `rule` that `token` leaves open, by index and item. Where the rule
    /// has to look ahead, `predictions` has those that can only be empty too.
    pub(crate) fn candidates(
        &self,
        rule: usize,
        token: usize,
    ) -> impl Iterator<Item = (usize, usize)> {
        let has_empty = self.empty(rule).is_some();
        let open = move |(index, (set, item))| {
            (self.contains(set, token) || has_empty && self.can_end(item, |_| true))
                .then_some((index, item))
        };
        self.alternatives(rule).enumerate().filter_map(open)
    }

    /// The item of the alternative that [`candidates`](Self::candidates) gives this `index`.
    pub(crate) fn alternative(&self, rule: usize, index: usize) -> usize {
        at(self.predictions, 2 * (at(self.rules, rule * 4) + index) + 1)
    }

    /// Whether all from `item` to the end of its alternative can be empty, by rules that `count`.
    pub(crate) fn can_end(&self, mut item: usize, counts: impl Fn(usize) -> bool) -> bool {
        loop {
            match self.symbol(item) {
                Symbol::End(_) => return true,
                Symbol::Op(_) => {}
                Symbol::Call { rule, .. } if self.empty(rule).is_some() && counts(rule) => {}
                _ => return false,
            }
            item += 1;
        }
    }

    /// `Some` if `rule` is empty only if a predicate holds; with that, if the rule is nothing else.
    pub(crate) fn guard(&self, rule: usize) -> Option<Option<usize>> {
        partner(self.decisions?.guards, rule).map(|predicate| predicate.checked_sub(1))
    }

    #[inline]
    pub(crate) fn empty(&self, rule: usize) -> Option<usize> {
        Some(at(self.rules, rule * 4 + 1)).filter(|&item| item != 0)
    }

    #[inline]
    pub(crate) fn follow(&self, rule: usize) -> usize {
        at(self.rules, rule * 4 + 2)
    }

    /// The empty alternative of `rule`, if `token` is in its Follow set.
    #[inline]
    pub(crate) fn empty_before(&self, rule: usize, token: usize) -> Option<usize> {
        self.empty(rule).filter(|_| self.contains(self.follow(rule), token))
    }

    pub(crate) fn shortest(&self, rule: usize) -> Option<usize> {
        Some(at(self.rules, rule * 4 + 3)).filter(|&item| item != 0)
    }

    pub(crate) fn is_loop(&self, rule: usize) -> bool {
        rule >= self.first_loop.get()
    }

    pub(crate) fn closer_of(&self, token: usize) -> Option<usize> {
        partner(self.brackets, token)
    }

    pub(crate) fn is_closer(&self, token: usize) -> bool {
        self.brackets.chunks_exact(2).any(|pair| at(pair, 1) == token)
    }

    pub(crate) fn is_sync(&self, token: usize) -> bool {
        self.contains(self.sync.get(), token)
    }

    /// The most tokens that may decide `rule`, if `token` alone does not.
    pub(crate) fn window(&self, rule: usize, token: usize) -> Option<usize> {
        let choice = self.decisions?.choices.get(rule)?.get();
        self.contains(choice / 2, token).then_some(if choice % 2 == 0 {
            self.lookahead.into()
        } else {
            usize::MAX
        })
    }

    pub(crate) fn rank(&self, rule: usize) -> usize {
        self.decisions.map_or(0, |decisions| at(decisions.ranks, rule))
    }

    pub(crate) fn other_reading(&self, token: usize) -> Option<usize> {
        partner(self.decisions?.soft, token)
    }

    /// The rule that `item` belongs to.
    pub(crate) fn owner(&self, item: usize) -> Option<usize> {
        (item..self.code.len()).find_map(|item| match self.symbol(item) {
            Symbol::End(rule) => Some(rule),
            _ => None,
        })
    }
}
