//! Which decisions depend on a predicate or an assertion.

use crate::graph;
use crate::rewrite::{Alternative, Bnf, Guard, Whole};
use crate::set::Set;

/// Each is by nonterminal.
pub struct Guards {
    pub begins_with_predicate: Vec<bool>,
    /// It can be nothing but a predicate.
    pub is_predicate: Vec<bool>,
    /// It can be nothing but predicates and assertions.
    pub is_guard: Vec<bool>,
}

impl Guards {
    pub fn new(bnf: &Bnf) -> Self {
        let count = bnf.nonterminals.len();
        let (mut leading, mut empty) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (caller, corners) in bnf.corners().into_iter().enumerate() {
            corners.into_iter().for_each(|corner| leading[corner].push(caller));
            let alternatives = bnf.nonterminals[caller].alternatives.iter();
            let calls = alternatives.filter(|own| own.nullable).flat_map(Alternative::calls);
            calls.for_each(|(_, callee)| empty[callee].push(caller));
        }
        let guard = |index: usize| match bnf.nonterminals[index].whole {
            Some(Whole::Guard(_, guard)) => Some(guard),
            _ => None,
        };
        let guards = (0..count).filter(|&index| guard(index).is_some());
        let predicates =
            guards.clone().filter(|&index| matches!(guard(index), Some(Guard::Predicate(_))));
        Self {
            begins_with_predicate: graph::reachable(&leading, predicates.clone()),
            is_predicate: graph::reachable(&empty, predicates),
            is_guard: graph::reachable(&empty, guards),
        }
    }
}

/// The tokens that assertions make a nonterminal decide on, though no two alternatives clash there;
/// and whether one of them has to read on.
///
/// Where nothing is predicted, the machine takes the first empty alternative and looks no further. So
/// each token that can follow is contested, unless that alternative surely lets it pass.
pub fn asserted(bnf: &Bnf, index: usize, follow: &Set) -> (Set, bool) {
    let Some(outlooks) = &bnf.outlooks else { return Default::default() };
    let (nonterminal, outlook) = (&bnf.nonterminals[index], &outlooks.of[index]);
    // An assertion that reads on is asked at the outermost rule that depends on it.
    let mut contested = outlook.far.and(&nonterminal.first).without(&outlook.begins.sure);
    if let Some(empty) = nonterminal.empty() {
        let passing = match nonterminal.whole {
            Some(Whole::Guard(..)) => outlook.passes.sure.clone(),
            _ => outlooks.of_alternative(&nonterminal.alternatives[empty]).passes.sure,
        };
        contested.add(&follow.without(&nonterminal.first).without(&passing));
    }
    let is_own = outlooks.operands.contains_key(&index) && !outlook.far.is_empty();
    let reads_on = is_own || contested.meets(&outlook.far);
    (contested, reads_on)
}

/// Whether an assertion may keep `alternative` from `token`.
pub fn is_in_doubt(bnf: &Bnf, alternative: &Alternative, token: usize) -> bool {
    bnf.outlooks.as_ref().is_some_and(|outlooks| {
        let outlook = outlooks.of_alternative(alternative);
        !outlook.begins.sure.contains(token) && !outlook.passes.sure.contains(token)
    })
}

/// Whether an assertion has a say in where `alternative` is empty.
pub fn is_empty_by_assertion(bnf: &Bnf, alternative: &Alternative) -> bool {
    let outlooks = bnf.outlooks.as_ref();
    outlooks.is_some_and(|all| all.of_alternative(alternative).passes.sure != all.terminals)
}
