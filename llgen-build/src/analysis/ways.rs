//! Follows the parser's possible stacks over tokens, at build time.

use super::brackets::after_closing;
use super::canonical::{Canonical, Dot};
use super::decide::Choice;
use super::{Contexts, Site};
use crate::grammar::END;
use crate::graph::Interner;
use crate::rewrite::{Bnf, Guard, Item, Whole};
use crate::set::Set;
use rustc_hash::FxHashMap;

/// 0 for none, or a frame plus one.
pub type Stack = u32;

/// The rest of an alternative, which begins with a symbol; and the stack beneath.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    dot: Dot,
    below: Stack,
}

/// A stack, on top of any context in which some nonterminal can stand.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Way {
    pub stack: Stack,
    pub context: u32,
    /// It has returned into a context, which may not be the real one; or has passed an assertion that
    /// may not hold.
    pub has_returned: bool,
}

pub struct Ways<'a> {
    pub bnf: &'a Bnf,
    pub contexts: &'a Contexts,
    pub choices: &'a [Choice],
    pub canonical: Canonical,
    frames: Interner<Frame>,
    /// By frame: the depth of its stack, what can come next on it, and whether all of it can be empty.
    summaries: Vec<(usize, Set, bool)>,
    /// By dot and pair of brackets: what [`after_closing`] has found.
    closings: FxHashMap<(Dot, [usize; 2]), Vec<Option<Dot>>>,
    /// With assertions, by frame: what surely can come next on its stack.
    sure: Vec<Set>,
    /// By nonterminal: the tokens that are all of an alternative, and its other alternatives.
    split: Vec<(Set, Vec<usize>)>,
    /// How much work has been done.
    pub steps: usize,
    /// A way has met a predicate.
    met_guard: bool,
    has_guards: bool,
}

fn is_predicate(whole: Option<Whole>) -> bool {
    matches!(whole, Some(Whole::Guard(_, Guard::Predicate(_))))
}

impl<'a> Ways<'a> {
    pub fn new(bnf: &'a Bnf, contexts: &'a Contexts, choices: &'a [Choice]) -> Self {
        let split = |nonterminal: &crate::rewrite::Nonterminal| {
            let (mut tokens, mut others) = (Set::default(), Vec::new());
            for (index, alternative) in nonterminal.alternatives.iter().enumerate() {
                let mut symbols = alternative.items.iter().filter(|item| item.is_symbol());
                match (symbols.next(), symbols.next()) {
                    (Some(Item::Token(_)), None) => tokens.add(&alternative.first),
                    _ => others.push(index),
                }
            }
            (tokens, others)
        };
        let split = bnf.nonterminals.iter().map(split).collect();
        Self {
            bnf,
            contexts,
            choices,
            canonical: Canonical::new(bnf, contexts, choices),
            frames: Interner::default(),
            summaries: Vec::new(),
            closings: FxHashMap::default(),
            sure: Vec::new(),
            split,
            steps: 0,
            met_guard: false,
            has_guards: bnf.nonterminals.iter().any(|own| is_predicate(own.whole)),
        }
    }

    /// `below`, with an alternative from `index` on above it.
    pub fn push(
        &mut self,
        nonterminal: usize,
        alternative: usize,
        index: usize,
        below: Stack,
    ) -> Stack {
        let Some(dot) = self.canonical.first(nonterminal, alternative, index) else { return below };
        let (items, frame) = (
            &self.bnf.nonterminals[nonterminal].alternatives[alternative].items,
            self.frames.number(Frame { dot, below }),
        );
        if frame == self.summaries.len() {
            if self.bnf.outlooks.is_some() {
                let beneath = self.sure(below).cloned().unwrap_or_default();
                self.sure.push(self.bnf.surely_next(&items[index..], &beneath));
            }
            let ((mut first, nullable), beneath) = (
                self.bnf.first(&items[index..]),
                self.summaries.get((below as usize).wrapping_sub(1)),
            );
            beneath.filter(|_| nullable).into_iter().for_each(|beneath| first.add(&beneath.1));
            self.summaries.push((
                beneath.map_or(1, |beneath| beneath.0 + 1),
                first,
                nullable && beneath.is_none_or(|beneath| beneath.2),
            ));
        }
        frame as Stack + 1
    }

    /// `below`, with what comes after the call at `site` above it.
    pub fn push_return(&mut self, site: Site, below: Stack) -> Stack {
        self.push(site.caller, site.alternative, site.index + 1, below)
    }

    /// The stacks after the bracket that closes the one which `stack` stands just inside of.
    pub fn after_brackets(&mut self, stack: Stack, pair: [usize; 2]) -> Vec<Stack> {
        let Some(&Frame { dot, below }) = self.frames.values.get((stack as usize).wrapping_sub(1))
        else {
            return Vec::new();
        };
        let find = || after_closing(self.bnf, &self.canonical, dot, pair);
        let dots = self.closings.entry((dot, pair)).or_insert_with(find).clone();
        self.steps += 4 * dots.len();
        let push = |dot: Option<Dot>| {
            dot.map_or(below, |dot| {
                self.push(
                    dot.nonterminal as usize,
                    dot.alternative as usize,
                    dot.index as usize,
                    below,
                )
            })
        };
        dots.into_iter().map(push).collect()
    }

    pub fn depth(&self, stack: Stack) -> usize {
        self.summaries.get((stack as usize).wrapping_sub(1)).map_or(0, |summary| summary.0)
    }

    /// The tokens that can come next on `stack`, if any can; and whether all of it can be empty.
    pub fn first(&self, stack: Stack) -> (Option<&Set>, bool) {
        self.summaries
            .get((stack as usize).wrapping_sub(1))
            .map_or((None, true), |summary| (Some(&summary.1), summary.2))
    }

    /// Those of them that no assertion can refuse.
    pub fn sure(&self, stack: Stack) -> Option<&Set> {
        self.sure.get((stack as usize).wrapping_sub(1)).or(self.first(stack).0)
    }

    /// The symbol on top of `stack`, and the stack after it.
    pub fn pop(&mut self, stack: Stack) -> Option<(Item, Stack)> {
        let Frame { dot: Dot { nonterminal, alternative, index }, below } =
            *self.frames.values.get((stack as usize).wrapping_sub(1))?;
        let (nonterminal, alternative, index) =
            (nonterminal as usize, alternative as usize, index as usize);
        self.steps += 1;
        Some((
            self.bnf.nonterminals[nonterminal].alternatives[alternative].items[index],
            self.push(nonterminal, alternative, index + 1, below),
        ))
    }

    /// Where `from` can be after one of `tokens`, each with the tokens that lead there. It decides as
    /// the parser would, but follows every alternative where that would look ahead.
    pub fn advance(
        &mut self,
        from: impl IntoIterator<Item = Way>,
        tokens: &Set,
        may_return: bool,
    ) -> Vec<(Set, Way)> {
        let mut work: Vec<_> = from.into_iter().map(|way| (tokens.clone(), way)).collect();
        let (mut seen, mut found) = (FxHashMap::<Way, Set>::default(), Vec::new());
        while let Some((tokens, way)) = work.pop() {
            let known = seen.entry(way).or_default();
            let tokens = tokens.without(known);
            if tokens.is_empty() {
                continue;
            }
            known.add(&tokens);
            match self.pop(way.stack) {
                Some((Item::Call(callee), back)) => {
                    self.enter(callee, Way { stack: back, ..way }, tokens, &mut work, &mut found)
                }
                // A `$` takes nothing.
                Some((Item::Token(END), stack)) => {
                    work.push((tokens.and(&Set::of(END)), Way { stack, ..way }))
                }
                Some((Item::Token(token), stack)) if tokens.contains(token) => {
                    found.push((Set::of(token), Way { stack, ..way }))
                }
                None if may_return => self.leave(way, &tokens, &mut work, &mut found),
                None if tokens.contains(END) => found.push((Set::of(END), way)),
                _ => {}
            }
        }
        found
    }

    fn enter(
        &mut self,
        callee: usize,
        back: Way,
        tokens: Set,
        work: &mut Vec<(Set, Way)>,
        found: &mut Vec<(Set, Way)>,
    ) {
        let (rule, choice) = (&self.bnf.nonterminals[callee], &self.choices[callee]);
        self.met_guard |= choice.is_guarded && tokens.meets(&choice.contested);
        if let (Some(outlooks), Some(Whole::Guard(..))) = (&self.bnf.outlooks, rule.whole) {
            let passes = &outlooks.of[callee].passes;
            let doubted = tokens.and(&passes.any()).without(&passes.sure);
            work.push((doubted, Way { has_returned: true, ..back }));
            work.push((tokens.and(&passes.sure), back));
            return;
        }
        let (contested, beginning) = (tokens.and(&choice.contested), tokens.and(&rule.first));
        if rule.nullable {
            work.push((tokens.without(&rule.first).without(&contested), back));
        }
        if beginning.is_empty() && contested.is_empty() {
            return;
        }
        let alone = beginning.and(&self.split[callee].0);
        work.extend(alone.contains(END).then(|| (Set::of(END), back)));
        found.extend(
            Some(alone.without(&Set::of(END)))
                .filter(|alone| !alone.is_empty())
                .map(|alone| (alone, back)),
        );
        for index in 0..self.split[callee].1.len() {
            let alternative = self.split[callee].1[index];
            let written = &rule.alternatives[alternative];
            self.steps += usize::from(index % 8 == 0);
            if written.first.meets(&beginning) || written.nullable && !contested.is_empty() {
                let mut own = beginning.and(&written.first);
                if written.nullable {
                    own.add(&contested);
                }
                work.push((
                    own,
                    Way { stack: self.push(callee, alternative, 0, back.stack), ..back },
                ));
            }
        }
    }

    fn leave(
        &mut self,
        way: Way,
        tokens: &Set,
        work: &mut Vec<(Set, Way)>,
        found: &mut Vec<(Set, Way)>,
    ) {
        let (context, contexts) = (way.context as usize, self.contexts);
        let tokens = tokens.and(&contexts.follow[context]);
        found.extend(
            (tokens.contains(END) && context < self.bnf.starts)
                .then(|| (Set::of(END), Way { has_returned: true, ..way })),
        );
        for &site in contexts.sites[context].iter().filter(|_| !tokens.is_empty()) {
            let stack = self.push_return(site, 0);
            self.steps += 1;
            let (first, ends) = self.first(stack);
            if ends || first.is_some_and(|first| first.meets(&tokens)) {
                work.push((
                    tokens.clone(),
                    Way { stack, context: site.caller as u32, has_returned: true },
                ));
            }
        }
    }

    /// Whether a predicate may stand before the next token of `way`.
    pub fn may_meet_guard(&mut self, way: Way) -> bool {
        self.met_guard = false;
        if self.has_guards {
            let mut tokens = self.first(way.stack).0.cloned().unwrap_or_default();
            tokens.add(&self.contexts.follow[way.context as usize]);
            self.advance([way], &tokens, true);
        }
        self.met_guard
    }

    /// Whether `stack`, with nothing beneath it, can parse just `tokens`. `None` if that is too costly.
    pub fn accepts(&mut self, stack: Stack, tokens: &[usize]) -> Option<bool> {
        let (mut ways, limit) =
            (vec![Way { stack, context: 0, has_returned: false }], self.steps + 50_000);
        for &token in tokens.iter().chain(&[END]) {
            ways = self
                .advance(ways, &Set::of(token), false)
                .into_iter()
                .map(|found| found.1)
                .collect();
            (self.steps < limit).then_some(())?;
        }
        Some(!ways.is_empty())
    }
}
