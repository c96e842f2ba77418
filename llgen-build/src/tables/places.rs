//! Numbers the places of each production, and makes the tags that name them. `llgen-runtime`'s
//! `tables/places.rs` explains both.

use crate::grammar::{Detail, END, Grammar, PartId, Repeat, Shape, Symbol};
use crate::graph::Interner;
use crate::rewrite::{Bnf, Role};
use llgen_runtime::__private::{AFTER_ALL, Placing, Tag};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// A production, and a place in it.
type Spot = (usize, usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Candidate {
    spot: Spot,
    level: usize,
}

#[derive(Default)]
pub struct Places {
    /// By part: the places of its symbols. A wildcard has just one.
    pub ranges: Vec<Range<usize>>,
    /// The tag for a child that is one of these, if it needs one.
    tags: HashMap<Vec<Role>, Tag>,
    pub shared: Vec<u32>,
    pub candidates: Vec<[u32; 4]>,
    pub followers: Vec<u16>,
}

fn is_leaf(grammar: &Grammar, id: PartId) -> bool {
    grammar.symbol(id).is_some() || matches!(grammar[id].detail, Detail::Wildcard(_))
}

fn is_unseen(grammar: &Grammar, id: PartId) -> bool {
    grammar.symbol(id) == Some(Symbol::Token(END))
}

impl Places {
    pub fn new(grammar: &Grammar, bnf: &Bnf) -> Self {
        let mut places = Self { ranges: vec![0..0; grammar.parts.len()], ..Self::default() };
        let mut explicit = HashSet::new();
        for production in &grammar.productions {
            places.number(grammar, production.body, 0);
            places.find_explicit(grammar, production.body, Some(0), &mut explicit);
        }
        let mut placings = Interner::default();
        for alternative in bnf.nonterminals.iter().flat_map(|own| &own.alternatives) {
            alternative.places.iter().for_each(|(_, parts)| _ = placings.number(parts));
        }
        let all: Vec<_> =
            placings.values.iter().map(|parts| places.candidates_of(grammar, parts)).collect();
        // The next child tells apart the places of one production, so it must have a tag of its own.
        let mut followers = HashMap::new();
        for Candidate { spot, .. } in all.iter().flat_map(|own| rivals(own)) {
            let next = followers.entry(spot).or_insert_with(|| places.followers_of(grammar, spot));
            explicit.extend(next.iter().map(|&place| (spot.0, place)));
        }
        let mut shared = Interner::default();
        for (parts, own) in placings.values.into_iter().zip(all) {
            if own.iter().any(|candidate| explicit.contains(&candidate.spot)) {
                let is_known = own.iter().all(|candidate| candidate.spot.1 == own[0].spot.1);
                let placing = if is_known {
                    Placing::Known(own[0].spot.1)
                } else {
                    Placing::Shared(shared.number(own))
                };
                places
                    .tags
                    .insert(parts.clone(), Tag::new(placing, is_unseen(grammar, parts[0].part)));
            }
        }
        places.encode(&shared.values, &followers);
        places
    }

    /// Only the [`ranges`](Self::ranges).
    #[cfg(feature = "tools")]
    pub fn ranges_of(grammar: &Grammar) -> Vec<Range<usize>> {
        let mut places = Self { ranges: vec![0..0; grammar.parts.len()], ..Self::default() };
        grammar.productions.iter().for_each(|own| _ = places.number(grammar, own.body, 0));
        places.ranges
    }

    pub fn tag(&self, parts: &[Role]) -> Option<Tag> {
        self.tags.get(parts).copied()
    }

    /// Whether some tag has to wait for the end of its node.
    pub fn has_shared(&self, grammar: &Grammar) -> bool {
        !self.candidates.is_empty()
            || self.tags.keys().any(|parts| is_unseen(grammar, parts[0].part))
    }

    /// Numbers the symbols of `id` from `first` on, and returns the place after them.
    fn number(&mut self, grammar: &Grammar, id: PartId, first: usize) -> usize {
        let children = grammar.children(id).iter();
        let end = if is_leaf(grammar, id) {
            children.for_each(|child| self.ranges[child.0] = first..first + 1);
            first + 1
        } else {
            children.fold(first, |next, &child| self.number(grammar, child, next))
        };
        self.ranges[id.0] = first..end;
        end
    }

    /// Adds the places in `id` that are not sure to be the one after the child before. `implied` is
    /// that one before `id`, if it is always the same; and so is the result after `id`.
    fn find_explicit(
        &self,
        grammar: &Grammar,
        id: PartId,
        implied: Option<usize>,
        explicit: &mut HashSet<Spot>,
    ) -> Option<usize> {
        let place = self.ranges[id.0].start;
        let agreed = |a: Option<usize>, b| a.filter(|_| a == b);
        match &grammar[id].shape {
            _ if is_unseen(grammar, id) => None,
            Shape::Sequence(parts) => parts.iter().fold(implied, |implied, &part| {
                self.find_explicit(grammar, part, implied, explicit)
            }),
            Shape::Choice(parts) if !is_leaf(grammar, id) => parts
                .iter()
                .map(|&part| self.find_explicit(grammar, part, implied, explicit))
                .reduce(agreed)?,
            Shape::AnyOrder(parts) => {
                parts
                    .iter()
                    .for_each(|&part| _ = self.find_explicit(grammar, part, None, explicit));
                None
            }
            &Shape::Repeat(repeat, inner) => {
                let before = implied.filter(|_| repeat == Repeat::Optional);
                let after = self.find_explicit(grammar, inner, before, explicit);
                if repeat == Repeat::Some { after } else { agreed(after, implied) }
            }
            _ => {
                explicit
                    .extend((implied != Some(place)).then_some((grammar[id].production, place)));
                Some(place + 1)
            }
        }
    }

    fn candidates_of(&self, grammar: &Grammar, roles: &[Role]) -> Vec<Candidate> {
        let mut candidates = Interner::default();
        for &Role { part, level } in roles {
            candidates.number(Candidate {
                spot: (grammar[part].production, self.ranges[part.0].start),
                level,
            });
        }
        candidates.values
    }

    /// Adds the places that `id` can begin with, and returns whether it can do without any.
    fn add_first(&self, grammar: &Grammar, id: PartId, found: &mut Vec<usize>) -> bool {
        match &grammar[id].shape {
            Shape::Sequence(parts) => {
                parts.iter().all(|&part| self.add_first(grammar, part, found))
            }
            Shape::Choice(parts) if !is_leaf(grammar, id) => {
                parts.iter().filter(|&&part| self.add_first(grammar, part, found)).count() > 0
            }
            Shape::AnyOrder(parts) => {
                parts.iter().filter(|&&part| !self.add_first(grammar, part, found)).count() == 0
            }
            &Shape::Repeat(repeat, inner) => {
                self.add_first(grammar, inner, found) || repeat != Repeat::Some
            }
            _ => {
                found.push(self.ranges[id.0].start);
                false
            }
        }
    }

    /// Adds the places in `id` that can come after `place`, and returns whether `id` can end there.
    fn add_followers(
        &self,
        grammar: &Grammar,
        id: PartId,
        place: usize,
        found: &mut Vec<usize>,
    ) -> bool {
        let children = if is_leaf(grammar, id) { &[] } else { grammar.children(id) };
        let Some(index) = children.iter().position(|child| self.ranges[child.0].contains(&place))
        else {
            return true;
        };
        if !self.add_followers(grammar, children[index], place, found) {
            return false;
        }
        match grammar[id].shape {
            Shape::Sequence(_) => {
                children[index + 1..].iter().all(|&part| self.add_first(grammar, part, found))
            }
            Shape::Repeat(Repeat::Any | Repeat::Some, inner) => {
                self.add_first(grammar, inner, found);
                true
            }
            Shape::AnyOrder(_) => {
                self.add_first(grammar, id, found);
                true
            }
            _ => true,
        }
    }

    fn followers_of(&self, grammar: &Grammar, (production, place): Spot) -> Vec<usize> {
        let mut found = Vec::new();
        if self.add_followers(grammar, grammar.productions[production].body, place, &mut found) {
            found.push(AFTER_ALL);
        }
        found
    }

    fn encode(&mut self, shared: &[Vec<Candidate>], followers: &HashMap<Spot, Vec<usize>>) {
        let mut lists = HashMap::new();
        // List 0 stands for any follower.
        self.followers.push(0);
        for own in shared {
            self.shared.push(self.candidates.len() as u32);
            let rivals: HashSet<_> = rivals(own).collect();
            for &candidate in own {
                let list = rivals.get(&candidate).map_or(0, |_| {
                    *lists.entry(&followers[&candidate.spot]).or_insert_with_key(|&list| {
                        self.followers
                            .extend([list.len()].iter().chain(list).map(|&cell| cell as u16));
                        self.followers.len() - list.len() - 1
                    })
                });
                self.candidates.push(
                    [candidate.spot.0, candidate.level, candidate.spot.1, list]
                        .map(|cell| cell as u32),
                );
            }
        }
        self.shared.push(self.candidates.len() as u32);
    }
}

/// The candidates that have another in their own node.
fn rivals(candidates: &[Candidate]) -> impl Iterator<Item = Candidate> {
    let node = |candidate: &Candidate| (candidate.spot.0, candidate.level);
    let mut counts = HashMap::<_, usize>::new();
    candidates.iter().for_each(|candidate| *counts.entry(node(candidate)).or_default() += 1);
    candidates.iter().copied().filter(move |candidate| counts[&node(candidate)] > 1)
}
