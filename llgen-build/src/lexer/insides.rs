//! Finds the insides of tokens such as strings, in which they can break off.

use super::dfa::{Dfa, Match};
use crate::grammar::Grammar;
use crate::graph;
use std::collections::VecDeque;

/// A state takes nearly any text if it takes so many of ASCII's 95 visible characters.
const WIDE: usize = 80;

/// In order, each state that comes after nearly any text and before any match: the state, the one
/// from which to go on after a fault there, and the token that it is closest to.
pub fn insides(
    grammar: &Grammar,
    dfa: &Dfa,
    starts: usize,
    edges: &[Vec<usize>],
    matches: &[Vec<Match>],
) -> Vec<[usize; 3]> {
    // Binary input has no lines at which a broken token could end, and a marker is found anywhere.
    if grammar.settings.is_bytes || !grammar.markers.is_empty() {
        return Vec::new();
    }
    let visible = |state: usize| (b' '..=b'~').map(move |byte| dfa.next(state, byte));
    let is_open = |state: &usize| matches[*state].is_empty();
    let open_edges: Vec<Vec<_>> =
        edges.iter().map(|targets| targets.iter().copied().filter(is_open).collect()).collect();
    let is_begun =
        graph::reachable(&open_edges, (1..=starts).flat_map(|start| open_edges[start].clone()));
    let is_wide = |state: &usize| visible(*state).filter(|&next| next != 0).count() >= WIDE;
    let wide = (0..edges.len()).filter(|&state| is_begun[state]).filter(is_wide);
    let is_inside = graph::reachable(&open_edges, wide);

    // Backwards from the matches. The first plain inside on the way to one is the place to go on
    // from; if there is none, the state that waits for the last byte.
    let (mut sources, mut found) = (vec![Vec::new(); edges.len()], vec![None; edges.len()]);
    for state in (0..edges.len()).filter(|&state| is_inside[state]) {
        edges[state].iter().for_each(|&target| sources[target].push(state));
    }
    let ends = matches.iter().enumerate().filter_map(|(state, own)| match own.first()? {
        Match::Here(token) => Some((state, None, *token)),
        _ => None,
    });
    let mut work: VecDeque<_> = ends.collect();
    while let Some((state, onward, token)) = work.pop_front() {
        for &source in &sources[state] {
            if found[source].is_none() {
                let is_plain = visible(source).filter(|&next| next == source).count() >= WIDE;
                let onward = onward.filter(|_| !is_plain).unwrap_or(source);
                found[source] = Some([source, onward, token]);
                work.push_back((source, Some(onward), token));
            }
        }
    }
    found.into_iter().flatten().collect()
}
