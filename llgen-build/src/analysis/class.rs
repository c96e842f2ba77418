//! The class of the grammar as written.

use super::lookahead::{Explorer, Outcome, Strength};
use super::{Contexts, clashes};
use crate::graph::Components;
use crate::rewrite::Bnf;

fn is_left_recursive(bnf: &Bnf, contexts: &Contexts) -> bool {
    let corners = bnf.corners();
    let components = Components::new(&corners);
    (0..corners.len())
        .any(|index| contexts.reachable[index] && components.is_cyclic(&corners, index))
}

/// The class's name, or `None` if there is none up to `limit`. An error is the rule at which the
/// question became too costly.
pub fn class(bnf: &Bnf, contexts: &Contexts, limit: usize) -> Result<Option<String>, usize> {
    if is_left_recursive(bnf, contexts) {
        return Ok(None);
    }
    let mut explorer = Explorer::new(bnf, contexts);
    let mut needed = |limit, strength| {
        let mut most = 1;
        for index in (0..bnf.nonterminals.len()).filter(|&index| contexts.reachable[index]) {
            for clash in clashes(bnf, contexts, index) {
                for token in clash.tokens.iter() {
                    match explorer.tokens_needed(&clash, token, limit, strength) {
                        Outcome::Needs(tokens) => most = most.max(tokens),
                        Outcome::Undecided(_) => return Ok(None),
                        Outcome::TooCostly => return Err(bnf.nonterminals[index].rule),
                    }
                }
            }
        }
        Ok(Some(most))
    };
    let Some(k) = needed(limit, Strength::Full)? else { return Ok(None) };
    let is_strong = k > 1 && needed(k, Strength::Strong)?.is_some();
    Ok(Some(format!("{}LL({k})", if is_strong { "strong " } else { "" })))
}
