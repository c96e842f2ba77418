//! Finds a node's labelled children, for generated views.
//!
//! A pattern is a production's automaton, as edges `[from, symbol, label, to]`. State 0 is the
//! start. Symbol 0 marks a state in which the production may end, and 1 an edge that reads nothing.
//! Above those, a symbol is twice a token, or twice a rule plus one.

use super::node::{Element, Leaf, LeafKind, Node};
use crate::grammar::traits::Grammar;
use alloc::vec::Vec;

fn labelled<'t, G: Grammar>(
    node: Node<'t, G>,
    pattern: &[[u32; 4]],
    label: u32,
) -> Vec<Element<'t, G>> {
    // Each way to have read the children so far: its last edge, its child, and the way before.
    let mut ways: Vec<([u32; 4], Element<'t, G>, usize)> =
        alloc::vec![([0; 4], Element::Node(node), 0)];
    // The ways from `oldest` up to `newest` read `symbol`; those that come of it take free edges.
    let follow = |ways: &mut Vec<([u32; 4], Element<'t, G>, usize)>,
                  oldest: usize,
                  newest: usize,
                  symbol,
                  child| {
        for way in oldest.. {
            let Some(&([.., state], ..)) = ways.get(way) else { break };
            let wanted = [state, if way < newest { symbol } else { 1 }];
            for edge in pattern.iter().filter(|edge| edge[..2] == wanted) {
                if ways[newest..].iter().all(|(other, ..)| other[3] != edge[3]) {
                    ways.push((*edge, child, way));
                }
            }
        }
    };
    let mut oldest = 0;
    follow(&mut ways, 0, 0, 1, Element::Node(node));
    for child in node.children() {
        let symbol = match child {
            Element::Leaf(leaf) if leaf.kind() == LeafKind::Dropped => continue,
            Element::Leaf(leaf) => 2 + u32::from(leaf.token.kind) * 2,
            Element::Node(node) => 3 + node.rule_index() as u32 * 2,
        };
        let newest = ways.len();
        follow(&mut ways, oldest, newest, symbol, child);
        oldest = newest;
    }
    let mut latest = oldest..ways.len();
    let mut way = latest
        .find(|&way| pattern.iter().any(|edge| edge[..2] == [ways[way].0[3], 0]))
        .unwrap_or(0);
    let mut found = Vec::new();
    while way != 0 {
        let (edge, child, before) = ways[way];
        found.extend((edge[2] == label).then_some(child));
        way = before;
    }
    found.reverse();
    found
}

/// The rules under `label` that are not missing.
pub fn labelled_nodes<'t, G: Grammar>(
    node: Node<'t, G>,
    pattern: &[[u32; 4]],
    label: u32,
) -> impl Iterator<Item = Node<'t, G>> + use<'t, G> {
    labelled(node, pattern, label).into_iter().filter_map(|child| match child {
        Element::Node(node) if node.production_index().is_some() => Some(node),
        _ => None,
    })
}

/// The tokens under `label` that are not missing.
pub fn labelled_tokens<'t, G: Grammar>(
    node: Node<'t, G>,
    pattern: &[[u32; 4]],
    label: u32,
) -> impl Iterator<Item = Leaf<'t, G>> + use<'t, G> {
    labelled(node, pattern, label).into_iter().filter_map(|child| match child {
        Element::Leaf(leaf) if leaf.kind() == LeafKind::Matched => Some(leaf),
        _ => None,
    })
}
