//! How many tokens tell two alternatives apart.
//!
//! First_k and Follow_k are never built whole. The search walks only the prefixes that both
//! alternatives share, each with any Follow context: that is the strong LL(k) test. A prefix of
//! full length counts against full LL(k) only if one chain of calls allows it for both.

use super::{Clash, ClashKind, Contexts, Site};
use crate::grammar::END;
use crate::graph::Interner;
use crate::rewrite::outlook::SPACINGS;
use crate::rewrite::{Alternative, Bnf, Item};
use crate::set::Set;
use std::collections::{HashMap, HashSet};

/// Steps for one question; and for all questions together, beside `STEPS_A_NONTERMINAL`.
const STEPS: usize = 300_000;
const ALL_STEPS: usize = 1_000_000;
const STEPS_A_NONTERMINAL: usize = 1_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strength {
    Strong,
    Full,
}

/// Tokens that both alternatives can begin with, and the calls that allow it, from the inside out.
#[derive(Clone, Debug, Default)]
pub struct Witness {
    pub tokens: Vec<usize>,
    pub sites: Vec<Site>,
}

pub enum Outcome {
    Needs(usize),
    Undecided(Witness),
    TooCostly,
}

/// A nonterminal, an alternative, an index into it, and the stack beneath: 0, or a frame plus one.
type Frame = (usize, usize, usize, usize);
/// A stack, and the nonterminal whose callers are beneath it.
type Config = (usize, usize);

struct TooCostly;

/// One clash at one length.
struct Question<'c> {
    clash: &'c Clash,
    length: usize,
    strength: Strength,
    prefix: Vec<usize>,
    /// That of each token of the prefix.
    spacings: Vec<usize>,
    refuted: HashSet<(Vec<Config>, Vec<Config>, usize)>,
    /// How many shared prefixes turned out to need different contexts.
    false_alarms: usize,
    /// Operators that the expression around an operand must not be asked to take instead.
    own_operators: Vec<(usize, usize)>,
}

pub struct Explorer<'a> {
    pub bnf: &'a Bnf,
    pub contexts: &'a Contexts,
    frames: Interner<Frame>,
    steps: usize,
    all_steps: usize,
    /// The last question has come across an assertion that reads on, and has taken it to hold.
    pub has_met_far_assertion: bool,
}

/// Whether `callee` may begin with `token` at this `spacing`, and whether it may be empty before it.
fn meet(bnf: &Bnf, callee: usize, token: usize, spacing: usize) -> (bool, bool) {
    match bnf.outlooks.as_ref().map(|outlooks| &outlooks.of[callee]) {
        Some(own) => {
            (own.begins.may[spacing].contains(token), own.passes.may[spacing].contains(token))
        }
        None => (bnf.nonterminals[callee].first.contains(token), bnf.nonterminals[callee].nullable),
    }
}

impl Question<'_> {
    fn allows(&self, alternative: &Alternative, token: usize, is_rivals_first: bool) -> bool {
        alternative.first.contains(token)
            && !(is_rivals_first
                && alternative
                    .traits
                    .operator
                    .is_some_and(|operator| self.own_operators.contains(&operator)))
    }
}

impl<'a> Explorer<'a> {
    pub fn new(bnf: &'a Bnf, contexts: &'a Contexts) -> Self {
        Self {
            bnf,
            contexts,
            frames: Interner::default(),
            steps: 0,
            all_steps: ALL_STEPS + STEPS_A_NONTERMINAL * bnf.nonterminals.len().min(2_000),
            has_met_far_assertion: false,
        }
    }

    fn items(&self, nonterminal: usize, alternative: usize) -> &'a [Item] {
        &self.bnf.nonterminals[nonterminal].alternatives[alternative].items
    }

    /// The spacings that make a difference. A line break most often allows both ways.
    fn spacings(&self) -> impl Iterator<Item = usize> + use<> {
        (0..if self.bnf.outlooks.is_some() { SPACINGS } else { 1 }).rev()
    }

    fn spend(&mut self, steps: usize) -> Result<(), TooCostly> {
        self.all_steps = self.all_steps.checked_sub(steps).ok_or(TooCostly)?;
        self.steps = self.steps.checked_sub(steps).ok_or(TooCostly)?;
        Ok(())
    }

    /// The fewest tokens, up to `limit`, that settle `clash` on `token`.
    pub fn tokens_needed(
        &mut self,
        clash: &Clash,
        token: usize,
        limit: usize,
        strength: Strength,
    ) -> Outcome {
        self.has_met_far_assertion = false;
        if clash.kind == ClashKind::BothEmpty {
            return Outcome::Undecided(Witness { tokens: vec![token], sites: Vec::new() });
        }
        let alternatives = &self.bnf.nonterminals[clash.nonterminal].alternatives;
        let ends_operand = clash.kind == ClashKind::FirstFollow
            && alternatives[clash.rival].traits.ends_operand
            && alternatives[clash.going].traits.operator.is_some();
        let own_operators: Vec<_> = alternatives
            .iter()
            .take(if ends_operand { usize::MAX } else { 0 })
            .filter_map(|alternative| alternative.traits.operator)
            .collect();
        let mut last = Witness { tokens: vec![token], sites: Vec::new() };
        self.steps = STEPS;
        for length in 1..=limit {
            // A clash is one at length 1; only operands and examples need the search.
            if length == 1 && !ends_operand && limit > 1 {
                continue;
            }
            let own_operators = own_operators.clone();
            let mut question = Question {
                clash,
                length,
                strength,
                prefix: vec![token],
                spacings: Vec::new(),
                refuted: HashSet::new(),
                false_alarms: 0,
                own_operators,
            };
            match self.ask(&mut question) {
                Ok(None) => return Outcome::Needs(length),
                Ok(Some(witness)) => last = witness,
                Err(TooCostly) => return Outcome::TooCostly,
            }
        }
        Outcome::Undecided(last)
    }

    fn push(
        &mut self,
        nonterminal: usize,
        alternative: usize,
        index: usize,
        below: usize,
    ) -> usize {
        let is_done = self.items(nonterminal, alternative)[index..]
            .iter()
            .all(|item| matches!(item, Item::Mark(_) | Item::Value(_)));
        if is_done {
            below
        } else {
            self.frames.number((nonterminal, alternative, index, below)) + 1
        }
    }

    fn ask(&mut self, question: &mut Question<'_>) -> Result<Option<Witness>, TooCostly> {
        for spacing in self.spacings() {
            question.spacings = vec![spacing];
            if let found @ Some(_) = self.ask_at(question, spacing)? {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn ask_at(
        &mut self,
        question: &mut Question<'_>,
        spacing: usize,
    ) -> Result<Option<Witness>, TooCostly> {
        let (clash, token) = (question.clash, question.prefix[0]);
        if let Some(outlooks) = &self.bnf.outlooks
            && clash.kind == ClashKind::FirstFollow
        {
            let rival = outlooks.of_items(self.items(clash.nonterminal, clash.rival));
            self.has_met_far_assertion |= rival.far.contains(token);
            if !rival.passes.may[spacing].contains(token) {
                return Ok(None);
            }
        }
        let mut inside = |alternative| {
            let stack = self.push(clash.nonterminal, alternative, 0, 0);
            self.advance(question, &[(stack, clash.nonterminal)], token, false, false)
        };
        let going = inside(clash.going)?;
        let rival = match clash.kind {
            ClashKind::FirstFirst => inside(clash.rival)?,
            _ => self.advance(question, &[(0, clash.nonterminal)], token, true, true)?,
        };
        self.search(question, going, rival)
    }

    /// The configurations after `token`. Unless `may_return`, it must be matched on their stacks.
    fn advance(
        &mut self,
        question: &Question<'_>,
        from: &[Config],
        token: usize,
        may_return: bool,
        is_rivals_first: bool,
    ) -> Result<Vec<Config>, TooCostly> {
        let (bnf, contexts) = (self.bnf, self.contexts);
        let spacing = question.spacings.last().copied().unwrap_or(0);
        let (mut work, mut seen, mut after) = (from.to_vec(), HashSet::new(), Vec::new());
        while let Some((stack, context)) = work.pop() {
            if !seen.insert((stack, context)) {
                continue;
            }
            self.spend(1)?;
            if stack == 0 {
                if may_return && contexts.follow[context].contains(token) {
                    after.extend((token == END).then_some((0, context)));
                    for site in contexts.sites[context].iter().filter(|_| token != END) {
                        work.push((
                            self.push(site.caller, site.alternative, site.index + 1, 0),
                            site.caller,
                        ));
                    }
                    self.spend(contexts.sites[context].len() / 4)?;
                }
                continue;
            }
            let (nonterminal, alternative, start, below) = self.frames.values[stack - 1];
            let mut ends = true;
            for (index, item) in self.items(nonterminal, alternative).iter().enumerate().skip(start)
            {
                let (begins, passes) = match *item {
                    Item::Call(callee) => meet(bnf, callee, token, spacing),
                    item => (false, !item.is_symbol()),
                };
                if let (Some(outlooks), &Item::Call(callee)) = (&bnf.outlooks, item) {
                    self.has_met_far_assertion |= outlooks.of[callee].far.contains(token);
                }
                match *item {
                    Item::Token(next) if next == token => {
                        after.push((self.push(nonterminal, alternative, index + 1, below), context))
                    }
                    Item::Call(callee) if begins => {
                        let back = self.push(nonterminal, alternative, index + 1, below);
                        for (inner, written) in
                            bnf.nonterminals[callee].alternatives.iter().enumerate()
                        {
                            if question.allows(written, token, is_rivals_first) {
                                work.push((self.push(callee, inner, 0, back), context));
                            }
                        }
                    }
                    _ => {}
                }
                if !passes {
                    ends = false;
                    break;
                }
            }
            work.extend(ends.then_some((below, context)));
        }
        after.sort_unstable();
        after.dedup();
        Ok(after)
    }

    fn first(&self, configs: &[Config]) -> Set {
        let mut all = Set::default();
        for &(mut stack, context) in configs {
            loop {
                let Some(&(nonterminal, alternative, index, below)) =
                    self.frames.values.get(stack.wrapping_sub(1))
                else {
                    all.add(&self.contexts.follow[context]);
                    break;
                };
                let (first, nullable) =
                    self.bnf.first(&self.items(nonterminal, alternative)[index..]);
                all.add(&first);
                if !nullable {
                    break;
                }
                stack = below;
            }
        }
        all
    }

    fn search(
        &mut self,
        question: &mut Question<'_>,
        going: Vec<Config>,
        rival: Vec<Config>,
    ) -> Result<Option<Witness>, TooCostly> {
        if going.is_empty() || rival.is_empty() {
            return Ok(None);
        }
        let is_whole =
            question.prefix.len() == question.length || question.prefix.last() == Some(&END);
        if is_whole || question.false_alarms > 0 {
            let sites = if question.strength == Strength::Full {
                self.common_context(question)?
            } else {
                Some(Vec::new())
            };
            question.false_alarms += usize::from(sites.is_none());
            if is_whole || sites.is_none() {
                return Ok(sites.map(|sites| Witness { tokens: question.prefix.clone(), sites }));
            }
        }
        let (key, false_alarms) = ((going, rival, question.prefix.len()), question.false_alarms);
        if question.refuted.contains(&key) {
            return Ok(None);
        }
        let tokens = self.first(&key.0).and(&self.first(&key.1));
        let spaced =
            self.spacings().flat_map(|spacing| tokens.iter().map(move |own| (own, spacing)));
        for (token, spacing) in spaced {
            question.spacings.push(spacing);
            let (going, rival) = (
                self.advance(question, &key.0, token, true, false)?,
                self.advance(question, &key.1, token, true, false)?,
            );
            question.prefix.push(token);
            if let found @ Some(_) = self.search(question, going, rival)? {
                return Ok(found);
            }
            question.prefix.pop();
            question.spacings.pop();
        }
        if question.false_alarms == false_alarms {
            question.refuted.insert(key);
        }
        Ok(None)
    }

    /// A chain of calls under which both alternatives can read the prefix. Each is followed as a
    /// mask, with bit `n` for having read `n` of its tokens.
    fn common_context(&mut self, question: &Question<'_>) -> Result<Option<Vec<Site>>, TooCostly> {
        let (clash, mut matcher) =
            (question.clash, Matcher { bnf: self.bnf, question, known: HashMap::new() });
        let full = 1 << question.prefix.len();
        let going = matcher.run(self.items(clash.nonterminal, clash.going), 1, false) & !1;
        let rival = if clash.kind == ClashKind::FirstFirst {
            matcher.run(self.items(clash.nonterminal, clash.rival), 1, false) & !1
        } else {
            1
        };
        let mut found = vec![((clash.nonterminal, going, rival), None)];
        let (mut seen, mut next) = (HashSet::from([found[0].0]), 0);
        while let Some(&((nonterminal, going, rival), _)) = found.get(next) {
            let mut at_end = |mask| {
                if nonterminal < self.bnf.starts {
                    matcher.run(&[Item::Token(END)], mask, true)
                } else {
                    mask
                }
            };
            if at_end(going) & at_end(rival) & full != 0 {
                let links = std::iter::successors(found[next].1, |&(_, inner): &(Site, usize)| {
                    found[inner].1
                });
                let mut sites: Vec<_> = links.map(|link| link.0).collect();
                sites.reverse();
                return Ok(Some(sites));
            }
            self.spend(self.contexts.sites[nonterminal].len())?;
            for &site in &self.contexts.sites[nonterminal] {
                let rest = &self.items(site.caller, site.alternative)[site.index + 1..];
                let state =
                    (site.caller, matcher.run(rest, going, true), matcher.run(rest, rival, true));
                if state.1 != 0 && state.2 != 0 && seen.insert(state) {
                    found.push((state, Some((site, next))));
                }
            }
            next += 1;
        }
        self.spend(matcher.known.len() + 1).map(|()| None)
    }
}

struct Matcher<'a> {
    bnf: &'a Bnf,
    question: &'a Question<'a>,
    known: HashMap<(usize, usize, bool), u32>,
}

impl Matcher<'_> {
    fn run(&mut self, items: &[Item], mut mask: u32, in_context: bool) -> u32 {
        let prefix = &self.question.prefix;
        for &item in items.iter().filter(|item| matches!(item, Item::Token(_) | Item::Call(_))) {
            let before = std::mem::replace(&mut mask, 0);
            mask |= before & 1 << prefix.len();
            for read in (0..prefix.len()).filter(|read| before >> read & 1 != 0) {
                mask |= match item {
                    Item::Call(callee) => self.call(callee, read, in_context && read == 0),
                    _ => u32::from(item == Item::Token(prefix[read])) << (read + 1),
                };
            }
        }
        mask
    }

    fn call(&mut self, callee: usize, read: usize, is_rivals_first: bool) -> u32 {
        let (nonterminal, token) = (&self.bnf.nonterminals[callee], self.question.prefix[read]);
        let (begins, passes) = meet(self.bnf, callee, token, self.question.spacings[read]);
        let mut mask = u32::from(passes) << read;
        if !begins {
            return mask;
        }
        if let Some(&known) = self.known.get(&(callee, read, is_rivals_first)) {
            return known;
        }
        for alternative in nonterminal
            .alternatives
            .iter()
            .filter(|alternative| self.question.allows(alternative, token, is_rivals_first))
        {
            mask |= self.run(&alternative.items, 1 << read, is_rivals_first);
        }
        self.known.insert((callee, read, is_rivals_first), mask);
        mask
    }
}
