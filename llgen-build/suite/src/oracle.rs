//! The textbook algorithms, written as plainly as possible. `$` is the end of input.

use crate::model::Symbol;
use std::collections::{BTreeMap, BTreeSet};

pub type Bnf = [(usize, Vec<Symbol>)];
pub type Strings = BTreeSet<String>;

/// First_k and Follow_k, by fixed point.
pub struct Sets {
    k: usize,
    pub first: BTreeMap<usize, Strings>,
    pub follow: BTreeMap<usize, Strings>,
}

impl Sets {
    pub fn new(bnf: &Bnf, k: usize) -> Self {
        let empty: BTreeMap<_, _> =
            bnf.iter().map(|production| (production.0, Strings::new())).collect();
        let mut sets = Self { k, first: empty.clone(), follow: empty };
        sets.follow.insert(0, ["$".into()].into());
        loop {
            let before = (sets.first.clone(), sets.follow.clone());
            for (rule, body) in bnf {
                let first = sets.of(body, &[String::new()].into());
                sets.first.entry(*rule).or_default().extend(first);
                for (index, symbol) in body.iter().enumerate() {
                    if let Symbol::Rule(callee) = symbol {
                        let follow = sets.of(&body[index + 1..], &sets.follow[rule]);
                        sets.follow.entry(*callee).or_default().extend(follow);
                    }
                }
            }
            if before == (sets.first.clone(), sets.follow.clone()) {
                return sets;
            }
        }
    }

    /// First_k of `symbols` and then `after`.
    pub fn of(&self, symbols: &[Symbol], after: &Strings) -> Strings {
        symbols.iter().rev().fold(after.clone(), |tails, symbol| {
            let heads = match symbol {
                Symbol::Token(letter) => &[letter.to_string()].into(),
                Symbol::Rule(rule) => &self.first[rule],
            };
            heads
                .iter()
                .flat_map(|head| {
                    tails
                        .iter()
                        .map(move |tail| head.chars().chain(tail.chars()).take(self.k).collect())
                })
                .collect()
        })
    }

    fn decides(&self, bnf: &Bnf, rule: usize, context: &Strings) -> bool {
        let sets: Vec<_> = bnf
            .iter()
            .filter(|production| production.0 == rule)
            .map(|production| self.of(&production.1, context))
            .collect();
        sets.iter().map(Strings::len).sum::<usize>()
            == sets.iter().flatten().collect::<BTreeSet<_>>().len()
    }

    pub fn is_strong(&self, bnf: &Bnf) -> bool {
        self.follow.iter().all(|(&rule, follow)| self.decides(bnf, rule, follow))
    }

    pub fn is_ll(&self, bnf: &Bnf) -> bool {
        let (mut seen, mut work) = (BTreeSet::new(), vec![(0, Strings::from(["$".into()]))]);
        while let Some((rule, context)) = work.pop() {
            if !self.decides(bnf, rule, &context) {
                return false;
            }
            for (_, body) in bnf.iter().filter(|production| production.0 == rule) {
                for (index, symbol) in body.iter().enumerate() {
                    let Symbol::Rule(callee) = *symbol else { continue };
                    let inner = (callee, self.of(&body[index + 1..], &context));
                    work.extend(seen.insert(inner.clone()).then_some(inner));
                }
            }
        }
        true
    }
}

/// `None` for a sentence; else where it goes wrong, and what could have come there.
pub fn earley(bnf: &Bnf, text: &str) -> Option<(usize, BTreeSet<char>)> {
    let starts = |rule, at| {
        bnf.iter()
            .enumerate()
            .filter(move |(_, production)| production.0 == rule)
            .map(move |(index, _)| (index, 0, at))
    };
    let next = |&(index, dot, _): &(usize, usize, usize)| bnf[index].1.get(dot).copied();
    let mut chart: Vec<BTreeSet<_>> = vec![starts(0, 0).collect()];
    for (at, letter) in text.chars().chain(['$']).enumerate() {
        let mut size = 0;
        while std::mem::replace(&mut size, chart[at].len()) < size {
            for item in chart[at].clone() {
                let waiting = chart[item.2]
                    .iter()
                    .filter(|other| next(other) == Some(Symbol::Rule(bnf[item.0].0)));
                let more: Vec<_> = match next(&item) {
                    Some(Symbol::Rule(rule)) => starts(rule, at).collect(),
                    Some(Symbol::Token(_)) => continue,
                    None => waiting.map(|&(index, dot, from)| (index, dot + 1, from)).collect(),
                };
                chart[at].extend(more);
            }
        }
        let wanted = |item| match next(item) {
            Some(Symbol::Token(letter)) => Some(letter),
            other => (other.is_none() && item.2 == 0 && bnf[item.0].0 == 0).then_some('$'),
        };
        let expected: BTreeSet<_> = chart[at].iter().filter_map(wanted).collect();
        if !expected.contains(&letter) {
            return Some((at, expected));
        }
        let scanned = chart[at].iter().filter(|item| next(item) == Some(Symbol::Token(letter)));
        chart.push(scanned.map(|&(index, dot, from)| (index, dot + 1, from)).collect());
    }
    None
}

/// Where the textbook LL(1) machine reports errors in a panic `mode`.
pub fn panic_mode(bnf: &Bnf, text: &str, mode: &str) -> Vec<usize> {
    enum Entry {
        Symbol(Symbol),
        /// Beneath the symbols of an open rule.
        Open(usize),
    }
    let (sets, input): (_, Vec<_>) =
        (Sets::new(bnf, 1), text.chars().chain(['$']).map(String::from).collect());
    let (mut stack, mut at, mut errors, mut is_quiet) =
        (vec![Entry::Symbol(Symbol::Rule(0))], 0, Vec::new(), false);
    while let Some(top) = stack.pop() {
        let Entry::Symbol(symbol) = top else { continue };
        let predicts = |(rule, body): &&(usize, Vec<Symbol>)| {
            symbol == Symbol::Rule(*rule) && sets.of(body, &sets.follow[rule]).contains(&input[at])
        };
        if let Some((rule, body)) = bnf.iter().find(predicts) {
            stack.push(Entry::Open(*rule));
            stack.extend(body.iter().rev().copied().map(Entry::Symbol));
            continue;
        }
        if matches!(symbol, Symbol::Token(letter) if letter.to_string() == input[at]) {
            (at, is_quiet) = (at + 1, false);
            continue;
        }
        errors.extend((!std::mem::replace(&mut is_quiet, true)).then_some(at));
        match (mode, symbol) {
            ("none", _) => return errors,
            ("hartmann", _) => {
                if let Symbol::Rule(rule) = symbol {
                    stack.push(Entry::Open(rule));
                }
                let awaits = |entry: &Entry, at: usize| matches!(entry, Entry::Open(rule) if sets.follow[rule].contains(&input[at]));
                at = (at..).find(|&at| stack.iter().any(|entry| awaits(entry, at))).unwrap();
                stack.truncate(stack.iter().rposition(|entry| awaits(entry, at)).unwrap());
            }
            (_, Symbol::Rule(rule)) => {
                let begins =
                    |at: usize| mode == "first-follow" && sets.first[&rule].contains(&input[at]);
                at = (at..)
                    .find(|&at| {
                        input[at] == "$" || begins(at) || sets.follow[&rule].contains(&input[at])
                    })
                    .unwrap();
                stack.extend(begins(at).then_some(Entry::Symbol(symbol)));
            }
            _ => {}
        }
    }
    errors.extend((input[at] != "$" && !is_quiet).then_some(at));
    errors
}
