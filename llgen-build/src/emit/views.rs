//! Typed views over the lossless tree.

use super::Emitter;
use super::idents::Scope;
use super::pack;
use crate::grammar::fields::{self, Count};
use crate::grammar::{PartId, Repeat, Shape, Symbol};

/// A production's position automaton. `llgen-runtime`'s `tree/labels.rs` explains the edges.
#[derive(Default)]
struct Pattern {
    edges: Vec<[usize; 4]>,
    /// The highest state.
    last: usize,
}

impl Pattern {
    /// Adds a state that `states` lead to.
    fn step(&mut self, states: &[usize], symbol: usize, label: usize) -> Vec<usize> {
        self.last += 1;
        self.edges.extend(states.iter().map(|&from| [from, symbol, label, self.last]));
        vec![self.last]
    }
}

impl Emitter<'_> {
    /// Adds the edges for reading `id` from `states`, and returns the states after it.
    fn read(&self, pattern: &mut Pattern, id: PartId, states: Vec<usize>) -> Vec<usize> {
        let grammar = self.grammar;
        let mut after = match &grammar[id].shape {
            Shape::Symbol(symbol, _) => {
                let (own, key) =
                    (&self.checked.fields.of[grammar[id].production], fields::key(grammar, id));
                let label = own
                    .iter()
                    .position(|field| Some(&field.key) == key.as_ref())
                    .map_or(0, |field| field + 1);
                let symbol = match *symbol {
                    Symbol::Token(token) => token * 2,
                    Symbol::Rule(rule) => rule * 2 + 1,
                };
                pattern.step(&states, symbol + 2, label)
            }
            Shape::Sequence(parts) => {
                parts.iter().fold(states, |states, &part| self.read(pattern, part, states))
            }
            Shape::Choice(parts) => {
                parts.iter().flat_map(|&part| self.read(pattern, part, states.clone())).collect()
            }
            Shape::Repeat(repeat, inner) => {
                let first_edge = pattern.edges.len();
                let ends = self.read(pattern, *inner, states.clone());
                let entries: Vec<_> = pattern.edges[first_edge..]
                    .iter()
                    .copied()
                    .filter(|edge| edge[0] == states[0] && *repeat != Repeat::Optional)
                    .collect();
                pattern.edges.extend(ends.iter().flat_map(|&from| {
                    entries.iter().map(move |&[_, symbol, label, to]| [from, symbol, label, to])
                }));
                if *repeat == Repeat::Some { ends } else { [ends, states].concat() }
            }
        };
        after.sort_unstable();
        after.dedup();
        // Joining many states in one keeps the number of edges linear.
        if after.len() > 4 { pattern.step(&after, 1, 0) } else { after }
    }

    /// One production, its pattern and its fields. `rules` are the names of the rules' views.
    fn alternative_view(&self, production: usize, rules: &[String]) -> String {
        let (own, name) =
            (&self.checked.fields.of[production], &self.idents.productions[production]);
        if own.is_empty() {
            return format!("({name})\n");
        }
        let mut pattern = Pattern::default();
        let ends = self.read(&mut pattern, self.grammar.productions[production].body, vec![0]);
        let edges = pattern.edges.into_iter().chain(ends.into_iter().map(|from| [from, 0, 0, 0]));
        let cells: Vec<_> = edges.flatten().map(|cell| cell as u32).collect();
        let mut scope = Scope::without(&["node", "cast"]);
        let field = |(index, field): (usize, &fields::Field)| {
            let method = scope.snake(&self.idents.fields[production][index]);
            let count = if field.count == Count::Many { "many" } else { "one" };
            format!(
                ", {} {method} {count} {}",
                index + 1,
                field.key.rule.map_or("token", |rule| &rules[rule])
            )
        };
        let fields: String = own.iter().enumerate().map(field).collect();
        // On one line, since indenting would change the packed text.
        format!("({name} [{}]{fields})\n", pack::contents(&cells).replace('\n', ""))
    }

    /// Views for the rules that have actions: others have no names or labels to show.
    pub fn views(&self) -> String {
        let (grammar, mut scope, mut text) = (self.grammar, Scope::default(), String::new());
        let rules: Vec<_> = grammar.rules.iter().map(|rule| scope.camel(&rule.name)).collect();
        for (index, rule) in grammar.rules.iter().enumerate() {
            let (name, first, mut variants) =
                (&rules[index], rule.productions.start, Scope::default());
            if !self.checked.fields.has_actions[index] {
                continue;
            }
            if rule.productions.len() == 1 {
                text += &format!("struct {name} {}", self.alternative_view(first, &rules));
                continue;
            }
            text += &format!("enum {name} {{\n");
            for production in rule.productions.clone() {
                let written = grammar.productions[production].name.clone();
                let variant =
                    variants.camel(&written.unwrap_or(format!("alt{}", production - first + 1)));
                let view = scope.camel(&self.idents.full_names[production]);
                text += &format!("{variant} {view} {}", self.alternative_view(production, &rules));
            }
            text += "}\n";
        }
        format!("rt::views! {{\n{text}}}\n")
    }
}
