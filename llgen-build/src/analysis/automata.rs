//! An automaton for each decision that one token does not settle, as in ANTLR 3's LL(*).
//!
//! A state is a set of ways for each alternative. They stand on any context, not on the real one, so
//! an automaton may find two alternatives open where the parser would find one. Where it cannot
//! decide, or has used up its share of the work, it leaves the decision to the probe at run time.
//! It picks an alternative only when all others have failed, and never for coming first, so that it
//! cannot answer sooner than the probe would.
//!
//! What is inside brackets would take a stack to follow. If a few tokens there do not decide, the
//! automaton lets the parser skip to the closing bracket, and goes on after it.

use super::brackets::balanced_brackets;
use super::ways::{Stack, Way, Ways};
use crate::grammar::{END, Grammar};
use crate::graph::{self, Interner};
use crate::rewrite::Whole;
use crate::set::Set;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Work for all decisions together: a few seconds, unoptimised.
const STEPS: usize = 1_500_000;
const MOST_STATES: usize = 20_000;
const MOST_STATES_EACH: usize = 1_000;
const DEEPEST_STACK: usize = 48;
/// How many tokens inside brackets are looked at before the rest is skipped.
const TOKENS_INSIDE: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    State(usize),
    /// This alternative can match all the tokens read, and no other can.
    Sure(usize),
    /// No other alternative can.
    Guess(usize),
}

#[derive(Clone, Default)]
pub struct State {
    pub nonterminal: usize,
    pub edges: Vec<(Set, Target)>,
    /// Inside brackets: the state after them, their two tokens, and how many are open.
    pub skip: Option<(usize, [usize; 2], usize)>,
    /// Some token that can come here has no edge.
    gives_up: bool,
}

/// How far a decision may read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Tokens(usize),
    /// Any number of tokens, by its automaton.
    Regular,
    /// On some input its automaton leaves it to the probe.
    Probe,
}

#[derive(Default)]
pub struct Automata {
    pub states: Vec<State>,
    /// For each decision: its nonterminal, its first state if it has one, and its reach.
    pub decisions: Vec<(usize, Option<usize>, Reach)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Config {
    /// The alternative's place in the order of priority.
    rank: u32,
    way: Way,
    /// Inside brackets: the stack just after the opening one.
    anchor: Stack,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    nonterminal: usize,
    configs: Vec<Config>,
    /// The tokens read so far, as far as that matters.
    read: usize,
    /// The pair of brackets that it is inside, how many are open, and the tokens read there.
    inside: Option<([usize; 2], usize, usize)>,
}

struct Builder<'a, 'w> {
    ways: &'a mut Ways<'w>,
    soft: &'a [(usize, usize)],
    /// Each token with `fallback`, and those that may be found in its place.
    rivals: &'a [(usize, Set)],
    brackets: Vec<[usize; 2]>,
    keys: Interner<Key>,
    /// The window of decisions that have a bound.
    lookahead: usize,
}

impl Builder<'_, '_> {
    /// `tokens`, with each soft keyword whose other reading is among them.
    fn with_soft(&self, mut tokens: Set, key: &Key) -> Set {
        let keywords: Set = self
            .soft
            .iter()
            .filter(|soft| key.read > 0 && tokens.contains(soft.1))
            .map(|soft| soft.0)
            .collect();
        tokens.add(&keywords);
        tokens
    }

    /// Where `configs` lead: to the one alternative that is left, to a state, or nowhere.
    fn target(&mut self, mut key: Key, order: &[usize]) -> Option<Target> {
        key.configs.sort_unstable();
        key.configs.dedup();
        let (first, last) = (*key.configs.first()?, *key.configs.last()?);
        if first.rank == last.rank {
            let is_sure = key.configs.iter().any(|config| !config.way.has_returned);
            return Some(if is_sure {
                Target::Sure(order[first.rank as usize])
            } else {
                Target::Guess(order[first.rank as usize])
            });
        }
        let mut sets = key.configs.chunk_by(|a, b| a.rank == b.rank).map(|own| {
            own.iter().map(|config| (config.way.stack, config.way.context)).collect::<Vec<_>>()
        });
        let own = sets.next();
        let is_hopeless = sets.all(|other| Some(other) == own);
        let is_bounded = !self.ways.choices[key.nonterminal].is_unbounded;
        let is_too_far = is_bounded && key.read >= self.lookahead
            || key.configs.iter().any(|config| self.ways.depth(config.way.stack) > DEEPEST_STACK);
        key.read = if is_bounded { key.read } else { 1 };
        (!is_hopeless && !is_too_far).then(|| Target::State(self.keys.number(key)))
    }

    /// The state after the brackets that `key` is inside of. Nothing that it decides is sure.
    fn skip(&mut self, key: &Key, pair: [usize; 2], order: &[usize]) -> Option<usize> {
        let mut anchors: Vec<_> = key
            .configs
            .iter()
            .map(|config| (config.rank, config.anchor, config.way.context))
            .collect();
        anchors.sort_unstable();
        anchors.dedup();
        let mut configs = Vec::new();
        for (rank, anchor, context) in anchors {
            let config =
                |stack| Config { rank, way: Way { stack, context, has_returned: true }, anchor: 0 };
            let stacks =
                Some(self.ways.after_brackets(anchor, pair)).filter(|stacks| !stacks.is_empty())?;
            configs.extend(stacks.into_iter().map(config));
        }
        match self.target(Key { configs, inside: None, ..key.clone() }, order)? {
            Target::State(state) => Some(state),
            _ => None,
        }
    }

    /// The tokens that lead to each set of configurations.
    fn successors(&mut self, key: &Key, shared: &Set, order: &[usize]) -> Vec<(Set, Vec<Config>)> {
        let mut wanted = shared.clone();
        self.soft
            .iter()
            .filter(|soft| key.read > 0 && shared.contains(soft.0))
            .for_each(|soft| wanted.insert(soft.1));
        let (mut groups, mut configs) = (Interner::default(), Vec::<Vec<Config>>::new());
        let mut sources = key.configs.clone();
        sources.sort_unstable_by_key(|config| (config.rank, config.anchor));
        for own in sources.chunk_by(|a, b| (a.rank, a.anchor) == (b.rank, b.anchor)) {
            // Factoring and `greedy` may have given some of an alternative's first tokens to another.
            let alternative = &self.ways.bnf.nonterminals[key.nonterminal].alternatives
                [order[own[0].rank as usize]];
            let wanted = if key.read > 0 || alternative.nullable {
                &wanted
            } else {
                &wanted.and(&alternative.first)
            };
            for (tokens, way) in
                self.ways.advance(own.iter().map(|config| config.way), wanted, true)
            {
                let group = groups.number(self.with_soft(tokens, key).and(shared));
                configs.resize(groups.values.len(), Vec::new());
                configs[group].push(Config { way, ..own[0] });
            }
        }
        let mut signatures = FxHashMap::<usize, Vec<usize>>::default();
        for (group, tokens) in groups.values.iter().enumerate() {
            self.ways.steps += tokens.len() / 8;
            tokens.iter().for_each(|token| signatures.entry(token).or_default().push(group));
        }
        let (mut classes, mut members) = (Interner::default(), Vec::<Set>::new());
        for token in shared.iter() {
            // A bracket changes more than the configurations, so it is in a class of its own.
            let bracket = self.brackets.as_flattened().contains(&token).then_some(token);
            let class = classes.number((signatures.remove(&token).unwrap_or_default(), bracket));
            members.resize(classes.values.len(), Set::default());
            members[class].insert(token);
        }
        let gathered = classes.values.iter().map(|(groups, _)| {
            groups.iter().flat_map(|&group| &configs[group]).copied().collect::<Vec<_>>()
        });
        members.into_iter().zip(gathered).collect()
    }

    /// `key` after `token`, with `configs`.
    fn after(&self, key: &Key, token: usize, mut configs: Vec<Config>) -> Key {
        let opened = self
            .brackets
            .iter()
            .find(|pair| pair[0] == token)
            .filter(|_| self.ways.choices[key.nonterminal].is_unbounded);
        let inside = match (key.inside, opened) {
            (Some((pair, depth, read)), _) => Some((
                pair,
                depth + usize::from(token == pair[0]) - usize::from(token == pair[1]),
                read + 1,
            ))
            .filter(|inside| inside.1 > 0),
            (None, opened) => opened.map(|&pair| (pair, 1, 0)),
        };
        if key.inside.is_none() || inside.is_none() {
            configs.iter_mut().for_each(|config| {
                config.anchor = if inside.is_some() { config.way.stack } else { 0 }
            });
        }
        Key { nonterminal: key.nonterminal, configs, read: key.read + 1, inside }
    }

    fn state(&mut self, key: &Key) -> State {
        let order = self.ways.bnf.nonterminals[key.nonterminal].by_priority();
        let mut edges = Interner::default();
        let (mut sets, mut state) =
            (Vec::<Set>::new(), State { nonterminal: key.nonterminal, ..State::default() });
        let mut add = |tokens: &Set, target| {
            let index = edges.number(target);
            sets.resize(edges.values.len(), Set::default());
            sets[index].add(tokens);
        };
        // Each alternative's next tokens: on the real stack, and in any context.
        let firsts: Vec<_> = key
            .configs
            .chunk_by(|a, b| a.rank == b.rank)
            .map(|own| {
                let (mut sure, mut all) = (Set::default(), Set::default());
                for Config { way, .. } in own {
                    let (first, ends) = self.ways.first(way.stack);
                    first.into_iter().for_each(|first| all.add(first));
                    let own = self.ways.sure(way.stack).filter(|_| !way.has_returned);
                    own.into_iter().for_each(|own| sure.add(own));
                    if ends {
                        all.add(&self.ways.contexts.follow[way.context as usize]);
                    }
                }
                all.add(&sure);
                (order[own[0].rank as usize], sure, self.with_soft(all, key))
            })
            .collect();
        let mut shared = Set::repeated(firsts.iter().map(|first| &first.2));
        if key.read == 0 {
            shared = self.ways.choices[key.nonterminal].contested.clone();
        }
        for (alternative, sure, all) in firsts.iter().filter(|_| key.read > 0) {
            add(&sure.without(&shared), Target::Sure(*alternative));
            add(&all.without(sure).without(&shared), Target::Guess(*alternative));
        }
        self.ways.steps += key.configs.len();
        state.skip = key
            .inside
            .and_then(|(pair, depth, _)| Some((self.skip(key, pair, &order)?, pair, depth)));
        let is_deep_inside =
            key.inside.is_some_and(|inside| inside.2 + 1 >= TOKENS_INSIDE) && state.skip.is_some();
        for (tokens, configs) in
            if is_deep_inside { Vec::new() } else { self.successors(key, &shared, &order) }
        {
            self.ways.steps += configs.len();
            let (token, is_possible) = (tokens.iter().next().unwrap_or(END), !configs.is_empty());
            let next = self.after(key, token, configs);
            match self.target(next, &order) {
                // Nothing comes after the end of input.
                Some(Target::State(_)) if token == END => state.gives_up = true,
                Some(target) => add(&tokens, target),
                None => state.gives_up |= is_possible && state.skip.is_none(),
            }
        }
        // Only the probe knows whether a token is to be lexed again.
        for (fallback, rivals) in self.rivals.iter().filter(|_| key.read > 0) {
            if firsts.iter().any(|first| first.2.contains(*fallback)) {
                sets.iter_mut().for_each(|set| *set = set.without(rivals));
                state.gives_up = true;
            }
        }
        state.edges =
            sets.into_iter().zip(edges.values).filter(|edge| !edge.0.is_empty()).collect();
        state
    }
}

impl State {
    pub fn onward(&self) -> impl Iterator<Item = usize> {
        let states = self
            .edges
            .iter()
            .filter_map(|edge| if let Target::State(state) = edge.1 { Some(state) } else { None });
        states.chain(self.skip.map(|skip| skip.0))
    }
}

/// How far each state may read on. `None` is a state that was not built.
fn reaches(states: &[Option<State>], edges: &[Vec<usize>]) -> Vec<Reach> {
    let (components, mut reaches) =
        (graph::Components::new(edges), vec![Reach::Tokens(0); states.len()]);
    for members in &components.members {
        let (mut most, mut is_regular, mut gives_up) =
            (0, components.is_cyclic(edges, members[0]), false);
        for &member in members {
            gives_up |= states[member].as_ref().is_none_or(|state| state.gives_up);
            is_regular |= states[member].as_ref().is_some_and(|state| state.skip.is_some());
            for &next in &edges[member] {
                match reaches[next] {
                    Reach::Tokens(tokens) => most = most.max(tokens),
                    Reach::Regular => is_regular = true,
                    Reach::Probe => gives_up = true,
                }
            }
        }
        let reach = if gives_up {
            Reach::Probe
        } else if is_regular {
            Reach::Regular
        } else {
            Reach::Tokens(most + 1)
        };
        members.iter().for_each(|&member| reaches[member] = reach);
    }
    reaches
}

impl Automata {
    pub fn new(
        grammar: &Grammar,
        soft: &[(usize, usize)],
        rivals: &[(usize, Set)],
        ways: &mut Ways<'_>,
    ) -> Self {
        let (bnf, choices) = (ways.bnf, ways.choices);
        let decisions: Vec<_> =
            (0..choices.len()).filter(|&index| !choices[index].contested.is_empty()).collect();
        let brackets =
            if decisions.is_empty() { Vec::new() } else { balanced_brackets(grammar, bnf) };
        let limit = ways.steps + STEPS;
        let mut builder = Builder {
            ways,
            soft,
            rivals,
            brackets,
            keys: Interner::default(),
            lookahead: grammar.settings.lookahead,
        };
        for &nonterminal in &decisions {
            let start = |(rank, alternative): (usize, usize)| {
                let way = Way {
                    stack: builder.ways.push(nonterminal, alternative, 0, 0),
                    context: nonterminal as u32,
                    has_returned: false,
                };
                Config { rank: rank as u32, way, anchor: 0 }
            };
            let configs = bnf.nonterminals[nonterminal]
                .by_priority()
                .into_iter()
                .enumerate()
                .map(start)
                .collect();
            builder.keys.number(Key { nonterminal, configs, read: 0, inside: None });
        }
        // The decision that has cost the least so far gets its next state, the nearest first.
        let mut queues: Vec<_> =
            (0..decisions.len()).map(|state| VecDeque::from([state])).collect();
        let mut turns: BinaryHeap<_> =
            (0..decisions.len()).map(|decision| Reverse((0, 0, decision))).collect();
        let (mut states, mut built) = (Vec::<Option<State>>::new(), 0);
        while let Some(Reverse((cost, count, decision))) =
            turns.pop().filter(|_| builder.ways.steps < limit && built < MOST_STATES)
        {
            let Some(index) = queues[decision].pop_front().filter(|_| count < MOST_STATES_EACH)
            else {
                continue;
            };
            let (key, known, steps) =
                (builder.keys.values[index].clone(), builder.keys.values.len(), builder.ways.steps);
            // Only the probe can ask a predicate, or try an assertion.
            let is_guard =
                matches!(bnf.nonterminals[key.nonterminal].whole, Some(Whole::Guard(..)));
            if !is_guard
                && !key.configs.iter().any(|config| builder.ways.may_meet_guard(config.way))
            {
                let state = builder.state(&key);
                states.resize(builder.keys.values.len(), None);
                (states[index], built) = (Some(state), built + 1);
                queues[decision].extend(known..states.len());
            }
            turns.push(Reverse((cost + 1 + builder.ways.steps - steps, count + 1, decision)));
        }
        states.resize(builder.keys.values.len(), None);
        Self::keep_useful(states, &decisions)
    }

    /// Keeps the states from which some alternative can be picked. The first are those of `decisions`.
    fn keep_useful(states: Vec<Option<State>>, decisions: &[usize]) -> Self {
        let edges: Vec<Vec<_>> =
            states.iter().map(|state| state.iter().flat_map(State::onward).collect()).collect();
        let mut sources = vec![Vec::new(); states.len()];
        edges.iter().enumerate().for_each(|(state, targets)| {
            targets.iter().for_each(|&target| sources[target].push(state))
        });
        let picks =
            |state: &State| state.edges.iter().any(|edge| !matches!(edge.1, Target::State(_)));
        let is_useful = graph::reachable(
            &sources,
            (0..states.len()).filter(|&state| states[state].as_ref().is_some_and(picks)),
        );
        let mut count = 0..;
        let numbers: Vec<_> =
            is_useful.iter().map(|&is_useful| is_useful.then(|| count.next()).flatten()).collect();
        let reaches = reaches(&states, &edges);
        let renumber = |state: State| State {
            edges: state
                .edges
                .into_iter()
                .filter_map(|(tokens, target)| match target {
                    Target::State(next) => Some((tokens, Target::State(numbers[next]?))),
                    _ => Some((tokens, target)),
                })
                .collect(),
            skip: state.skip.and_then(|(next, pair, depth)| Some((numbers[next]?, pair, depth))),
            ..state
        };
        Self {
            states: states
                .into_iter()
                .zip(&is_useful)
                .filter(|(_, is_useful)| **is_useful)
                .filter_map(|(state, _)| state)
                .map(renumber)
                .collect(),
            decisions: decisions
                .iter()
                .enumerate()
                .map(|(state, &nonterminal)| (nonterminal, numbers[state], reaches[state]))
                .collect(),
        }
    }
}
