//! The class of the grammar as written.

use super::lookahead::{Explorer, Outcome, Strength};
use super::{Contexts, clashes};
use crate::graph::Components;
use crate::rewrite::{Bnf, Item};

fn is_left_recursive(bnf: &Bnf, contexts: &Contexts) -> bool {
    let mut corners = vec![Vec::new(); bnf.nonterminals.len()];
    for (index, nonterminal) in bnf.nonterminals.iter().enumerate() {
        for alternative in &nonterminal.alternatives {
            for item in &alternative.items {
                match *item {
                    Item::Token(_) => break,
                    Item::Call(callee) => {
                        corners[index].push(callee);
                        if !bnf.nonterminals[callee].nullable {
                            break;
                        }
                    }
                    _ => {}
                }
            }
        }
    }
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
