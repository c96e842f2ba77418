//! Splits a stretch into lexemes.
//!
//! With `.` cut out, `ALPHA *(ALPHA / DIGIT / ".")` becomes `head ('.' | tail)*`, where `head` is
//! `[a-z][a-z0-9]*` and `tail` is `[a-z0-9]+`. Each lexeme goes on as far as it can, so `head` is
//! followed by `.` or by what follows the stretch, but never by `tail`.

use super::kinds::Kinds;
use crate::graph::Interner;
use crate::import::regular::{Budget, Dfa, Edge, Graph, Ranges, Regex, State};

/// A stretch that would take more than this is spelled character by character.
const MOST_LEXEMES: usize = 60;
const MOST_JOINTS: usize = 60;
const LARGEST_FORM: usize = 4 * MOST_LEXEMES;

/// Where a stretch is cut.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Cuts {
    /// Each character of these kinds is a lexeme by itself.
    pub single: Kinds,
    /// Each of these kinds has runs of its own. All the remaining kinds have theirs together.
    pub apart: Kinds,
}

pub struct Lexeme {
    pub dfa: Dfa,
    /// The characters that can come right after it.
    pub follow: Ranges,
}

/// A stretch as an expression over its lexemes.
pub struct Split {
    /// Its symbols are indices into `lexemes`.
    pub form: Regex,
    pub lexemes: Vec<Lexeme>,
}

fn one_of(ranges: &Ranges) -> Dfa {
    let edges = ranges.iter().map(|(low, high)| Edge { low, high, target: 1 }).collect();
    Dfa {
        states: vec![State { accepts: false, edges }, State { accepts: true, edges: Vec::new() }],
    }
}

/// Each character as a lexeme. This always works, and takes no automaton.
pub fn spelled(regex: &Regex, follow: &Ranges) -> Split {
    let mut lexemes = Vec::new();
    add_characters(regex, follow, &mut lexemes);
    let mut count = 0_u32;
    let form = regex.map(&mut |_| {
        count += 1;
        Ranges::one(count - 1)
    });
    Split { form, lexemes }
}

fn add_characters(regex: &Regex, follow: &Ranges, lexemes: &mut Vec<Lexeme>) {
    let before = |part: &Regex, may_skip: bool, after: &Ranges| {
        let mut first = part.first();
        if may_skip {
            first.add(after);
        }
        first
    };
    match regex {
        Regex::Set(ranges) => lexemes.push(Lexeme { dfa: one_of(ranges), follow: follow.clone() }),
        Regex::Sequence(parts) => {
            let mut follows = vec![follow.clone()];
            for part in parts.iter().skip(1).rev() {
                follows.push(before(part, part.is_nullable(), &follows[follows.len() - 1]));
            }
            for (part, follow) in parts.iter().zip(follows.iter().rev()) {
                add_characters(part, follow, lexemes);
            }
        }
        Regex::Repeat(part, count) if count.repeats() => {
            add_characters(part, &before(part, true, follow), lexemes);
        }
        _ => regex.parts().iter().for_each(|part| add_characters(part, follow, lexemes)),
    }
}

struct Cutter<'a> {
    dfa: &'a Dfa,
    follow: &'a Ranges,
    budget: &'a Budget,
    /// Where lexemes begin and end: each is what can come next in the stretch.
    joints: Interner<State>,
    lexemes: Vec<Lexeme>,
    /// Joints at which a run ends that could as well go on, each with the state that it loops in.
    loops: Vec<(usize, usize)>,
}

impl Cutter<'_> {
    /// The edge for a lexeme after which `rest` can come.
    fn add(&mut self, dfa: Dfa, rest: &State) -> Option<Edge> {
        let mut follow = rest.symbols();
        if rest.accepts {
            follow.add(self.follow);
        }
        let known = self.lexemes.iter().position(|lexeme| lexeme.dfa == dfa);
        let index = known.unwrap_or(self.lexemes.len());
        if known.is_none() {
            self.lexemes.push(Lexeme { dfa, follow: Ranges::default() });
        }
        self.lexemes[index].follow.add(&follow);
        let number = index as u32;
        let target = self.joints.number(rest.clone());
        (index < MOST_LEXEMES && target < MOST_JOINTS).then_some(Edge {
            low: number,
            high: number,
            target,
        })
    }

    fn singles(&mut self, joint: &State, single: &Ranges) -> Option<Vec<Edge>> {
        let steps = State { accepts: false, edges: joint.edges_on(single) }.targets();
        let states = &self.dfa.states;
        steps
            .into_iter()
            .map(|(target, ranges)| self.add(one_of(&ranges), &states[target]))
            .collect()
    }

    /// The runs of `group` that begin at `joint`. Those after which the same can come are one lexeme.
    fn runs(&mut self, joint: &State, group: &Ranges) -> Option<Vec<Edge>> {
        let states = &self.dfa.states;
        let graph = Graph::explore(None, self.budget, |state: &Option<usize>| {
            let edges = state.map_or(joint, |state| &states[state]).edges_on(group);
            Some(edges.iter().map(|edge| edge.to(Some(edge.target))).collect())
        })?;
        let others = Ranges::characters().without(group);
        let mut rests = Interner::default();
        let mut rest_of = vec![None; states.len()];
        for &state in graph.keys.iter().flatten() {
            let rest =
                State { accepts: states[state].accepts, edges: states[state].edges_on(&others) };
            if rest != State::default() {
                rest_of[state] = Some(rests.number(rest));
            }
        }
        let mut edges = Vec::new();
        for (number, rest) in rests.values.iter().enumerate() {
            let ends_here = |state: usize| rest_of[state] == Some(number);
            let dfa = graph.language(self.budget, |state| state.is_some_and(ends_here))?;
            let edge = self.add(dfa, rest)?;
            let ends: Vec<_> = (0..states.len()).filter(|&state| ends_here(state)).collect();
            if let [end] = ends[..]
                && !rest.edges.is_empty()
                && states[end].edges_on(group).iter().all(|edge| edge.target == end)
            {
                self.loops.push((edge.target, end));
            }
            edges.push(edge);
        }
        Some(edges)
    }

    /// Lets a run follow a run where they loop anyway: `(run | '.')*` reads better than
    /// `run? ('.' run?)*`, and stands for the same texts.
    fn close_loops(&self, states: &mut [State]) {
        for &(joint, looping) in &self.loops {
            if let Some(whole) = self.joints.find(&self.dfa.states[looping]) {
                states[joint] = states[whole].clone();
            }
        }
    }
}

/// The stretch with the automaton `dfa`, cut. `None` if that is too intricate.
pub fn split(dfa: &Dfa, follow: &Ranges, cuts: Cuts, budget: &Budget) -> Option<Split> {
    let single = cuts.single.characters();
    let mut groups = vec![Ranges::characters().without(&cuts.single.or(cuts.apart).characters())];
    groups.extend(cuts.apart.without(cuts.single).iter().map(Kinds::characters));
    let mut cutter = Cutter {
        dfa,
        follow,
        budget,
        joints: Interner::default(),
        lexemes: Vec::new(),
        loops: Vec::new(),
    };
    cutter.joints.number(dfa.states[0].clone());
    let mut states = Vec::new();
    while let Some(joint) = cutter.joints.values.get(states.len()).cloned() {
        let mut edges = Vec::new();
        for group in &groups {
            edges.extend(cutter.runs(&joint, group)?);
        }
        edges.extend(cutter.singles(&joint, &single)?);
        edges.sort_by_key(|edge| edge.low);
        states.push(State { accepts: joint.accepts, edges });
    }
    cutter.close_loops(&mut states);
    let form = Dfa::minimal(states, budget)?.regex(LARGEST_FORM)?;
    Some(Split { form, lexemes: cutter.lexemes })
}
