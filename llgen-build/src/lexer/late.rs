//! Finds scans that can run far and then fail, which naive lexing repeats from every position.

use super::dfa::Dfa;
use crate::graph::{self, Components};
use llgen_runtime::__private::{FAILED_SCANS, Features};
use std::collections::BTreeSet;

/// The runtime features that the automaton needs; and a state in which failed scans can pile up
/// beyond what the runtime follows, if there is one.
pub fn survey(dfa: &Dfa, edges: &[Vec<usize>]) -> (Features, Option<usize>) {
    let is_open = |state: usize| dfa.accepts[state] == 0;
    let open_edges: Vec<Vec<_>> = edges
        .iter()
        .map(|targets| targets.iter().copied().filter(|&target| is_open(target)).collect())
        .collect();
    let components = Components::new(&open_edges);
    let cyclic: Vec<_> =
        (0..edges.len()).filter(|&state| components.is_cyclic(&open_edges, state)).collect();
    let after_token =
        graph::reachable(&open_edges, (0..edges.len()).filter(|&state| !is_open(state)));
    if cyclic.is_empty() {
        return (Features::NONE, None);
    }
    let falls_back_late = cyclic.iter().any(|&state| after_token[state]);
    let features = Features { fails_late: true, falls_back_late, ..Features::NONE };
    // Scans that have read the same bytes for long are in one of these sets of states.
    let mut sets = BTreeSet::from([cyclic]);
    for _ in 0..48 {
        let images = sets.iter().flat_map(|set| {
            (0..dfa.rows[0].len()).map(move |class| {
                let mut image: Vec<_> = set
                    .iter()
                    .map(|&state| dfa.rows[state][class] as usize)
                    .filter(|&state| state != 0 && is_open(state))
                    .collect();
                image.sort_unstable();
                image.dedup();
                image
            })
        });
        sets = images.filter(|image| image.len() > FAILED_SCANS).collect();
        if sets.iter().map(Vec::len).sum::<usize>() > 4_000 {
            break;
        }
    }
    (features, sets.first().map(|set| set[0]))
}
