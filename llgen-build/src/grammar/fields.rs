//! What labels make of a production: its fields, and which symbols have values.

use super::{Facts, Grammar, PartId, Repeat, Shape, Symbol};
use crate::graph::Interner;
use crate::set::Set;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    One,
    Optional,
    Many,
}

/// A label and what it holds: a rule, or with `None` a token. A label on several rules or values
/// makes a field for each.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub label: String,
    pub rule: Option<usize>,
    /// What a token is converted to.
    pub value: Option<usize>,
}

#[derive(Debug)]
pub struct Field {
    pub key: Key,
    pub count: Count,
    /// Its one symbol, if that stands at the top level of the production.
    pub plain: Option<PartId>,
}

pub struct Fields {
    /// By production.
    pub of: Vec<Vec<Field>>,
    /// By rule: it has labels or named alternatives, or a value.
    pub has_actions: Vec<bool>,
    /// By rule: it is labelled somewhere, or is a start rule with actions.
    pub has_value: Vec<bool>,
    /// By rule: it leaves an entry on the stack of values. Under left recursion one with no value
    /// does too, so that the node around it knows where it began.
    pub has_entry: Vec<bool>,
    pub labelled_tokens: Set,
    /// Fields that are lists. Those with the same key share a type.
    pub lists: Interner<Key>,
}

pub fn key(grammar: &Grammar, id: PartId) -> Option<Key> {
    match &grammar[id].shape {
        Shape::Symbol(Symbol::Rule(rule), Some(label)) => {
            Some(Key { label: label.clone(), rule: Some(*rule), value: None })
        }
        Shape::Symbol(Symbol::Token(_), Some(label)) => {
            Some(Key { label: label.clone(), rule: None, value: grammar.value(id) })
        }
        _ => None,
    }
}

/// The fewest and the most times that each field occurs in `id`; 2 stands for more.
fn occurrences(grammar: &Grammar, id: PartId) -> Vec<(Key, u8, u8)> {
    let mut all: Vec<_> = key(grammar, id).map(|key| (key, 1, 1)).into_iter().collect();
    let (shape, children) = (&grammar[id].shape, grammar.children(id));
    let mut branches = Vec::new();
    for (key, fewest, most) in children.iter().flat_map(|&child| occurrences(grammar, child)) {
        let Some(index) = all.iter().position(|known| known.0 == key) else {
            all.push((key, fewest, most));
            branches.push(1);
            continue;
        };
        let known = &mut all[index];
        branches[index] += 1;
        (known.1, known.2) = match shape {
            Shape::Choice(_) => (known.1.min(fewest), known.2.max(most)),
            _ => ((known.1 + fewest).min(2), 2),
        };
    }
    for (known, branches) in all.iter_mut().zip(branches) {
        if matches!(shape, Shape::Repeat(Repeat::Optional | Repeat::Any, _))
            || matches!(shape, Shape::Choice(_)) && branches < children.len()
        {
            known.1 = 0;
        }
        if matches!(shape, Shape::Repeat(Repeat::Any | Repeat::Some, _)) {
            known.2 = 2;
        }
    }
    all
}

impl Fields {
    pub fn new(grammar: &Grammar, facts: &Facts) -> Self {
        let rules = vec![false; grammar.rules.len()];
        let mut fields = Self {
            of: Vec::new(),
            has_actions: rules.clone(),
            has_value: rules,
            has_entry: Vec::new(),
            labelled_tokens: Set::default(),
            lists: Interner::default(),
        };
        for (index, production) in grammar.productions.iter().enumerate() {
            let is_used = facts.reachable[production.rule];
            let found = if is_used { occurrences(grammar, production.body) } else { Vec::new() };
            fields.has_actions[production.rule] |=
                is_used && (production.name.is_some() || !found.is_empty());
            let made = found.into_iter().map(|(found, fewest, most)| {
                let count = [Count::Optional, Count::One, Count::Many]
                    [usize::from(if most > 1 { 2 } else { fewest })];
                let plain =
                    grammar.body(index).iter().copied().find(|&id| {
                        count == Count::One && key(grammar, id).as_ref() == Some(&found)
                    });
                if count == Count::Many {
                    fields.lists.number(found.clone());
                }
                Field { key: found, count, plain }
            });
            fields.of.push(made.collect());
        }
        for part in grammar
            .parts
            .iter()
            .filter(|part| facts.reachable[grammar.productions[part.production].rule])
        {
            match part.shape {
                Shape::Symbol(Symbol::Rule(rule), Some(_)) => {
                    (fields.has_value[rule], fields.has_actions[rule]) = (true, true)
                }
                Shape::Symbol(Symbol::Token(token), Some(_)) => {
                    fields.labelled_tokens.insert(token)
                }
                _ => {}
            }
        }
        grammar
            .starts
            .iter()
            .for_each(|&start| fields.has_value[start] |= fields.has_actions[start]);
        let has_entry = |rule| {
            fields.has_value[rule] || fields.has_actions[rule] && facts.is_left_recursive(rule)
        };
        fields.has_entry = (0..grammar.rules.len()).map(has_entry).collect();
        fields
    }

    /// Whether matching `symbol` puts an entry on the stack of values. That is the same wherever
    /// it stands, so that alternatives with different labels can still be factored.
    pub fn leaves_entry(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Token(token) => self.labelled_tokens.contains(token),
            Symbol::Rule(rule) => self.has_entry[rule],
        }
    }

    pub fn list(&self, key: &Key) -> usize {
        self.lists.find(key).unwrap_or_default()
    }
}
