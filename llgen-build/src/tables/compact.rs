//! The compact tables. `llgen-runtime`'s `tables/compact.rs` and `tables/dfa.rs` explain their encoding.

use super::Inputs;
use super::code::{Cell, Code};
use crate::analysis::Shortest;
use crate::graph::{Components, Interner};
use crate::lexer::{Dfa, is_plain};
use crate::rewrite::Whole;
use crate::set::Set;
use llgen_runtime::__private as runtime;

#[derive(Default)]
pub struct Compact {
    pub code: Vec<u32>,
    pub rules: Vec<u32>,
    pub predictions: Vec<u32>,
    pub sets: Vec<u8>,
    pub choices: Vec<u32>,
    pub ranks: Vec<u32>,
    pub guards: Vec<u32>,
    pub soft: Vec<u32>,
    pub brackets: Vec<u32>,
    pub first_loop: u32,
    pub first_list: u32,
    pub sync: u32,
    pub states: Vec<u32>,
    pub edges: Vec<u32>,
    pub effects: Vec<u8>,
    /// The nonterminal that each of the tables' rules is.
    pub order: Vec<usize>,
    /// The inverse of `order`.
    pub numbers: Vec<usize>,
}

/// The name of a field of the runtime's tables, what it holds, and its cells.
pub type Table<'a> = (&'static str, &'static str, &'a [u32]);

fn narrow(cells: impl IntoIterator<Item = usize>) -> Vec<u32> {
    cells.into_iter().map(|cell| cell as u32).collect()
}

impl Compact {
    pub fn new(inputs: &Inputs<'_>, code: &Code) -> Self {
        let Inputs { grammar, bnf, contexts, choices, lexer, .. } = *inputs;
        let (terminals, count) = (grammar.terminals, bnf.nonterminals.len());
        let kind = |index: usize| {
            if bnf.nonterminals[index].is_list {
                2
            } else {
                u8::from(bnf.nonterminals[index].whole.is_none())
            }
        };
        let (mut order, mut numbers): (Vec<_>, _) = ((0..count).collect(), vec![0; count]);
        order.sort_by_key(|&index| kind(index));
        order.iter().enumerate().for_each(|(number, &index)| numbers[index] = number);
        let mut sets = Interner::default();
        let mut set = |set: &Set| {
            set.iter()
                .next()
                .filter(|_| set.len() == 1)
                .unwrap_or_else(|| terminals + sets.number(set.clone()))
        };
        let (mut rules, mut predictions, mut windows, shortest) =
            (Vec::new(), Vec::new(), Vec::new(), Shortest::new(bnf));
        let any_choices = choices.iter().any(|choice| !choice.contested.is_empty());
        for &index in &order {
            let (nonterminal, items) = (&bnf.nonterminals[index], &code.alternatives[index]);
            let by_priority = nonterminal.by_priority();
            let alternatives = || {
                by_priority.iter().map(|&index| (&nonterminal.alternatives[index], &items[index]))
            };
            let looks_ahead = !choices[index].contested.is_empty();
            let empty = alternatives()
                .find(|(alternative, _)| alternative.nullable)
                .map_or(0, |(_, &item)| item);
            let finish =
                if nonterminal.whole.is_some() { 0 } else { items[shortest.sentence[index].1] };
            rules.extend([predictions.len() / 2, empty, set(&contexts.follow[index]), finish]);
            for (alternative, &item) in alternatives().filter(|(alternative, _)| {
                !alternative.first.is_empty() || looks_ahead && alternative.nullable
            }) {
                predictions.extend([set(&alternative.first), item]);
            }
            if any_choices {
                windows.push(
                    2 * set(&choices[index].contested) + usize::from(choices[index].is_unbounded),
                );
            }
        }
        rules.push(predictions.len() / 2);
        let cells = code.cells.iter().map(|cell| match *cell {
            Cell::Token(token) => token,
            Cell::Call { callee, tail } => terminals + usize::from(tail) * count + numbers[callee],
            Cell::End(index) => terminals + 2 * count + numbers[index],
            Cell::Op(op) => terminals + 3 * count + op.encode(),
        });
        let ranks = inputs.is_unbounded().then(|| Components::new(&bnf.corners()).of);
        let guards = (0..count).filter(|&index| choices[index].is_guarded).flat_map(|index| {
            match bnf.nonterminals[index].whole {
                Some(Whole::Guard(_, predicate)) => [numbers[index], predicate + 1],
                _ => [numbers[index], 0],
            }
        });
        let (states, edges) = compress(&lexer.dfa, &lexer.edges);
        Self {
            code: narrow(cells),
            rules: narrow(rules),
            predictions: narrow(predictions),
            choices: narrow(windows),
            soft: narrow(lexer.soft.iter().flat_map(|&(keyword, other)| [keyword, other])),
            ranks: narrow(ranks.iter().flat_map(|ranks| order.iter().map(|&index| ranks[index]))),
            guards: narrow(guards),
            brackets: narrow(grammar.brackets().flatten()),
            first_loop: order.partition_point(|&index| kind(index) < 1) as u32,
            first_list: order.partition_point(|&index| kind(index) < 2) as u32,
            sync: set(&grammar.sync) as u32,
            sets: sets.values.iter().flat_map(|set| bits(set, terminals)).collect(),
            states,
            edges,
            effects: effects(inputs),
            order,
            numbers,
        }
    }

    pub fn parser_tables(&self) -> Vec<Table<'_>> {
        vec![
            ("code", "Every alternative, a cell for each symbol.", &self.code),
            (
                "rules",
                "For each rule: its predictions, its empty alternative, its Follow set.",
                &self.rules,
            ),
            ("predictions", "Pairs of a First set and its alternative.", &self.predictions),
            ("brackets", "Pairs of an opening bracket and its closing one.", &self.brackets),
        ]
    }

    pub fn decision_tables(&self) -> Vec<Table<'_>> {
        vec![
            ("choices", "For each rule: the tokens that do not decide it alone.", &self.choices),
            (
                "ranks",
                "For each rule: a number above those of the rules that it can begin with.",
                &self.ranks,
            ),
            ("guards", "Pairs of a rule and the predicate that it depends on.", &self.guards),
            ("soft", "Pairs of a soft keyword and the token that it may stand for.", &self.soft),
        ]
    }

    pub fn lexer_tables(&self) -> Vec<Table<'_>> {
        vec![
            (
                "states",
                "For each state of the lexer: its edges, its token, a state like it.",
                &self.states,
            ),
            ("edges", "Ranges of bytes, and the states that they lead to.", &self.edges),
        ]
    }

    /// The bytes in a cell of the parser's tables, and of the lexer's.
    pub fn widths(&self) -> (usize, usize) {
        let width =
            |largest: u32| if largest > 0xFFFF { 4 } else { 1 + usize::from(largest > 0xFF) };
        let largest = |tables: &[Table<'_>]| {
            tables.iter().flat_map(|table| table.2).copied().max().unwrap_or(0)
        };
        // Slots hold items.
        let least = self.sync.max(self.code.len() as u32);
        (
            width(largest(&[self.parser_tables(), self.decision_tables()].concat()).max(least)),
            width(largest(&self.lexer_tables())),
        )
    }
}

pub fn bits(set: &Set, terminals: usize) -> Vec<u8> {
    let mut bytes = vec![0; terminals.div_ceil(8)];
    set.iter().for_each(|token| bytes[token / 8] |= 1 << (token % 8));
    bytes
}

fn effects(Inputs { grammar, lexer, .. }: &Inputs<'_>) -> Vec<u8> {
    let effect = |index: usize| {
        let token = &grammar.tokens[index];
        match grammar.pushes(index).next() {
            _ if lexer.is_extended() => {
                u8::from(!is_plain(token) || token.seen_as.is_some()) * runtime::Dfa::SCAN
            }
            Some(mode) => runtime::Dfa::PUSH + mode as u8,
            None if token.pops > 0 => runtime::Dfa::POP,
            None => u8::from(token.has_scanner()) * runtime::Dfa::SCAN,
        }
    };
    let mut effects: Vec<_> = (0..grammar.tokens.len()).map(effect).collect();
    if effects.iter().all(|&effect| effect == 0) {
        return Vec::new();
    }
    let is_unseen = |mode| {
        mode != 0
            && (1..grammar.tokens.len()).all(|token| {
                grammar.tokens[token].is_skip() || !grammar.modes_of(token).contains(&mode)
            })
    };
    effects.extend((0..grammar.modes.len()).rev().map(|mode| u8::from(is_unseen(mode))));
    effects
}

/// States as ranges of bytes. A state that is much like a looping one, as a keyword's prefix is
/// like an identifier, lists only where it differs.
pub fn compress(dfa: &Dfa, targets: &[Vec<usize>]) -> (Vec<u32>, Vec<u32>) {
    let mut spans: Vec<(usize, usize, usize)> = Vec::new();
    for (byte, &class) in dfa.classes.iter().enumerate() {
        match spans.last_mut() {
            Some(span) if span.2 == usize::from(class) => span.1 = byte,
            _ => spans.push((byte, byte, class.into())),
        }
    }
    let differences = |state: usize, like: usize| {
        let (row, model, mut edges) =
            (dfa.rows[state].as_slice(), dfa.rows[like].as_slice(), Vec::<u32>::new());
        for &(low, high, class) in &spans {
            match edges.as_mut_slice() {
                _ if row[class] == model[class] => {}
                [.., end, target] if *target == row[class] && *end + 1 == low as u32 => {
                    *end = high as u32
                }
                _ => edges.extend([low as u32, high as u32, row[class]]),
            }
        }
        edges
    };
    let loops: Vec<_> =
        targets.iter().enumerate().map(|(state, targets)| targets.contains(&state)).collect();
    let (mut states, mut edges) = (Vec::new(), Vec::new());
    for state in 0..dfa.rows.len() {
        // Models loop and have no model of their own, so a look-up takes at most two states.
        let mut models: Vec<_> =
            targets[state].iter().copied().filter(|&model| loops[model] && !loops[state]).collect();
        models.sort_unstable();
        models.dedup();
        let options =
            std::iter::once(0).chain(models).take(4).map(|like| (differences(state, like), like));
        let (own, like) = options.min_by_key(|(own, _)| own.len()).unwrap_or_default();
        states.extend([edges.len() / 3, dfa.accepts[state], like]);
        edges.extend(own);
    }
    states.push(edges.len() / 3);
    (narrow(states), edges)
}
