//! The subset construction, within a budget.

use super::dfa::{Dfa, Match};
use super::nesting::{Marker, Nesting, is_marker, push_successors, transitions};
use super::shapes;
use crate::graph::Interner;
use crate::limits;
use regex_automata::nfa::thompson::{Compiler, Config, NFA, State, WhichCaptures};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{Hir, HirKind};
use std::collections::HashMap;

/// Steps in all: about two seconds, unoptimised.
const STEPS: usize = 12_000_000;
pub const NFA_BYTES: usize = 8 << 20;

/// The automaton of all patterns, which are in order of priority.
struct Patterns<'a> {
    nfa: &'a NFA,
    is_lazy: Vec<bool>,
    /// The patterns of each mode.
    modes: Vec<Vec<usize>>,
    /// The patterns after so many are callees.
    tokens: usize,
}

struct Builder<'a> {
    patterns: &'a Patterns<'a>,
    /// The pattern that each state of the NFA is part of.
    owner: Vec<usize>,
    nesting: Nesting,
    visited: Vec<usize>,
    round: usize,
    steps: usize,
}

impl Builder<'_> {
    /// Whether a pattern can end at `state`, at the end of input.
    fn can_end(&mut self, state: StateID) -> bool {
        let mut work = vec![state];
        self.round += 1;
        while let Some(id) = work.pop() {
            match self.patterns.nfa.state(id) {
                _ if std::mem::replace(&mut self.visited[id.as_usize()], self.round)
                    == self.round => {}
                State::Match { .. } => return true,
                state => push_successors(state, &mut work),
            }
        }
        false
    }

    /// Goes on from a state that may be a marker or a copy. Gives it back if it is a call in a copy.
    fn pass_marker(&self, id: StateID, work: &mut Vec<StateID>) -> Option<u32> {
        let nesting = &self.nesting;
        let (real, call) = nesting.locate(id);
        match nesting.markers.get(&real) {
            Some(Marker::Call(_)) if call.is_some() => return Some(id.as_u32()),
            Some(&Marker::Call(own)) => {
                work.push(nesting.copy(nesting.calls[own].entry, Some(own)));
                return None;
            }
            // All that still waits is less preferred.
            Some(&Marker::Cut(part)) => work.retain(|&other| !nesting.is_in_atomic(other, part)),
            None => {}
        }
        let known = work.len();
        push_successors(self.patterns.nfa.state(real), work);
        work[known..].iter_mut().for_each(|next| *next = nesting.copy(*next, call));
        None
    }

    /// The states that read or accept, in the order in which the `regex` crate prefers them.
    fn closure(&mut self, seeds: &[StateID]) -> Vec<u32> {
        let (mut work, mut found): (Vec<_>, Vec<u32>) =
            (seeds.iter().rev().copied().collect(), Vec::new());
        let (mut finished, mut any_lazy) = (usize::MAX, false);
        self.round += 1;
        while let Some(id) = work.pop() {
            let (real, call) = self.nesting.locate(id);
            let (state, owner) = (self.patterns.nfa.state(real), self.owner[id.as_usize()]);
            self.steps += 1;
            if owner == finished
                || std::mem::replace(&mut self.visited[id.as_usize()], self.round) == self.round
            {
                continue;
            }
            any_lazy |= self.patterns.is_lazy[owner];
            match (state, call) {
                (State::Match { .. }, Some(call)) => work.push(self.nesting.calls[call].back),
                (State::Match { .. }, None) if self.patterns.is_lazy[owner] => {
                    found.push(id.as_u32());
                    finished = owner;
                }
                (
                    State::ByteRange { .. }
                    | State::Sparse(_)
                    | State::Match { .. }
                    | State::Look { .. },
                    _,
                ) => found.push(id.as_u32()),
                (State::Capture { .. }, _) | (_, Some(_)) => {
                    found.extend(self.pass_marker(id, &mut work))
                }
                _ => push_successors(state, &mut work),
            }
        }
        if !any_lazy {
            found.sort_unstable();
        }
        found
    }
}

/// The DFA, and all the matches of each state, best first. An error is the pattern that
/// is most to blame for its size.
fn determinize(patterns: &Patterns<'_>) -> Result<(Dfa, Vec<Vec<Match>>), usize> {
    let nfa = patterns.nfa;
    let starts: Vec<_> = nfa.patterns().filter_map(|pattern| nfa.start_pattern(pattern)).collect();
    let mut owner = vec![usize::MAX; nfa.states().len()];
    for (pattern, &start) in starts.iter().enumerate() {
        let mut work = vec![start];
        while let Some(id) = work.pop() {
            if std::mem::replace(&mut owner[id.as_usize()], pattern) != pattern {
                push_successors(nfa.state(id), &mut work);
                work.extend(transitions(nfa.state(id)).iter().map(|transition| transition.next));
            }
        }
    }
    let classes: [u8; 256] = std::array::from_fn(|byte| nfa.byte_classes().get(byte as u8));
    let width = usize::from(classes[255]) + 1;
    let nesting = Nesting::new(nfa, &owner, patterns.tokens);
    for call in &nesting.calls {
        let pattern = owner[call.state.as_usize()];
        (owner.len() < STEPS).then_some(()).ok_or(pattern)?;
        owner.extend(std::iter::repeat_n(pattern, nesting.span()));
    }
    let mut builder =
        Builder { patterns, visited: vec![0; owner.len()], owner, nesting, round: 0, steps: 0 };
    // For each way in which a level opens: the state inside it, and the one after it.
    let mut levels = Interner::<[usize; 2]>::default();
    // The second part keeps start states apart from all others.
    let mut subsets = Interner::default();
    subsets.number((Vec::new(), 0));
    for (mode, members) in patterns.modes.iter().enumerate() {
        subsets.number((
            builder.closure(&members.iter().map(|&pattern| starts[pattern]).collect::<Vec<_>>()),
            mode + 1,
        ));
    }
    let (mut rows, mut matches, mut known) = (Vec::new(), Vec::new(), HashMap::new());
    let mut buckets = vec![Vec::new(); width];
    while let Some((subset, _)) = subsets.values.get(rows.len()) {
        if subsets.values.len() > limits::LEXER_STATES || builder.steps > STEPS {
            let mut shares = vec![0usize; starts.len()];
            subsets
                .values
                .iter()
                .rev()
                .take(100)
                .flat_map(|subset| &subset.0)
                .for_each(|&id| shares[builder.owner[id as usize]] += 1);
            return Err((0..shares.len()).max_by_key(|&pattern| shares[pattern]).unwrap_or(0));
        }
        if let Some(threads) = builder.nesting.opened(subset) {
            let token = builder.owner[threads[1][0].as_usize()];
            let states = threads.map(|own| subsets.number((builder.closure(&own), 0)));
            let start = patterns.modes.len() + 2 * levels.number(states);
            rows.push(vec![0; width]);
            matches.push(vec![Match::Open(token, start)]);
            continue;
        }
        let (mut accepted, mut used) = (Vec::new(), Vec::new());
        for &id in subset {
            let (real, call) = builder.nesting.locate(StateID::must(id as usize));
            let state = nfa.state(real);
            let token = builder.owner[id as usize];
            accepted.extend(match *state {
                State::Match { .. } if token >= patterns.tokens => Some(Match::Close(token)),
                State::Match { .. } => Some(Match::Here(token)),
                // Beyond the levels that are written out, only the closing text ends one.
                State::Look { .. } if call.is_some() || token >= patterns.tokens => None,
                State::Look { look: Look::End, next } => {
                    builder.can_end(next).then_some(Match::AtEnd(token))
                }
                State::Look { .. } => Some(Match::TooDeep(token)),
                _ => None,
            });
            for transition in transitions(state) {
                let next = builder.nesting.copy(transition.next, call);
                // An index loop: build scripts run unoptimised.
                #[allow(clippy::needless_range_loop)]
                for class in usize::from(classes[usize::from(transition.start)])
                    ..usize::from(classes[usize::from(transition.end)]) + 1
                {
                    if buckets[class].is_empty() {
                        used.push(class);
                    }
                    buckets[class].push(next);
                    builder.steps += 1;
                }
            }
        }
        let (mut row, mut previous) = (vec![0; width], None);
        for &class in &used {
            row[class] = match previous.filter(|&other: &usize| buckets[other] == buckets[class]) {
                Some(other) => row[other],
                None => known.get(&buckets[class]).copied().unwrap_or_else(|| {
                    let target = subsets.number((builder.closure(&buckets[class]), 0)) as u32;
                    known.insert(buckets[class].clone(), target);
                    target
                }),
            };
            previous = Some(class);
        }
        used.iter().for_each(|&class| buckets[class].clear());
        accepted.sort_unstable_by_key(|found| {
            (!matches!(found, Match::TooDeep(_)), found.token(), *found)
        });
        accepted.dedup_by_key(|found| found.token());
        // The stack has no way to tell whether a level that can both end and go on is closed.
        if let [Match::Close(callee), ..] = accepted[..]
            && !used.is_empty()
        {
            return Err(callee);
        }
        rows.push(row);
        matches.push(accepted);
    }
    let mut dfa = Dfa { classes, accepts: Vec::new(), rows, starts: patterns.modes.len() };
    if !levels.values.is_empty() {
        dfa.add_starts(levels.values.as_flattened(), &mut matches);
    }
    Ok((dfa, matches))
}

/// The automaton of `regexes`, with a start state for each of `modes`. Those after the first `tokens`
/// are callees. An error is as for [`determinize`].
pub fn automaton(
    regexes: &[(&Hir, bool)],
    modes: Vec<Vec<usize>>,
    tokens: usize,
) -> Result<(Dfa, Vec<Vec<Match>>), usize> {
    let marks =
        |kind: &HirKind| matches!(kind, HirKind::Capture(own) if is_marker(own.name.as_deref()));
    let has_markers = regexes.iter().any(|regex| shapes::any(regex.0, &marks));
    let config = Config::new()
        .utf8(false)
        .which_captures(if has_markers { WhichCaptures::All } else { WhichCaptures::None })
        .nfa_size_limit(Some(NFA_BYTES));
    let (mut compiler, hirs) =
        (Compiler::new(), regexes.iter().map(|regex| regex.0).collect::<Vec<_>>());
    let Ok(nfa) = compiler.configure(config).build_many_from_hir(&hirs) else {
        let is_large = |hir: &&Hir| {
            !compiler
                .build_from_hir(hir)
                .is_ok_and(|nfa| nfa.states().len() <= limits::LEXER_STATES)
        };
        return Err(hirs.iter().take(100).position(is_large).unwrap_or(hirs.len() - 1));
    };
    determinize(&Patterns {
        nfa: &nfa,
        is_lazy: regexes.iter().map(|regex| regex.1).collect(),
        modes,
        tokens,
    })
}
