//! The compact tables. `llgen-runtime`'s `tables/compact.rs` and `tables/dfa.rs` explain their encoding.

use super::Inputs;
use super::canonical::CanonicalItems;
use super::code::{Cell, Code};
use crate::analysis::Shortest;
use crate::grammar::Grammar;
use crate::graph::{Components, Interner};
use crate::lexer::Dfa;
use crate::rewrite::outlook::Outlook;
use crate::rewrite::{self, Bnf, Whole};
use crate::set::Set;
use llgen_runtime::__private::{self as rt, Definition, Guard};

#[derive(Default)]
pub struct Compact {
    pub code: Vec<u32>,
    pub definitions: Vec<u32>,
    pub predictions: Vec<u32>,
    pub sets: Vec<u8>,
    pub contested: Vec<u32>,
    pub ranks: Vec<u32>,
    pub guards: Vec<u32>,
    pub outlooks: Vec<u32>,
    pub soft: Vec<u32>,
    pub checks: Vec<u32>,
    pub turns: Vec<u32>,
    pub brackets: Vec<u32>,
    pub canonical: Vec<u32>,
    pub closings: Vec<u32>,
    pub first_helper: usize,
    pub first_list: usize,
    pub sync: usize,
    pub markers: usize,
    pub states: Vec<u32>,
    pub edges: Vec<u32>,
    /// For each nonterminal of the tables: its number in the BNF.
    pub order: Vec<usize>,
    /// The inverse of `order`.
    pub numbers: Vec<usize>,
    /// By nonterminal of the BNF, and alternative: its index among the predictions.
    pub choices: Vec<Vec<usize>>,
}

/// A field of the runtime's tables.
pub struct Table<'a> {
    pub name: &'static str,
    pub about: &'static str,
    /// The cells in a row.
    pub row: usize,
    pub cells: &'a [u32],
}

fn narrow(cells: impl IntoIterator<Item = usize>) -> Vec<u32> {
    cells.into_iter().map(|cell| cell as u32).collect()
}

/// The start, the end and the turn of each alternative that means something to a `&&`.
fn turns(bnf: &Bnf, code: &Code) -> impl Iterator<Item = [usize; 3]> {
    let alternatives = bnf.nonterminals.iter().flat_map(|nonterminal| &nonterminal.alternatives);
    alternatives.zip(code.alternatives.iter().flatten()).filter_map(|(alternative, &start)| {
        let turn = alternative.traits.turn?;
        Some([start, start + code.items(start).count(), turn.encode()])
    })
}

/// Numbers sets of terminals as the runtime does.
struct Sets {
    terminals: usize,
    rows: Interner<Set>,
}

impl Sets {
    fn number(&mut self, set: &Set) -> usize {
        let single = set.iter().next().filter(|_| set.len() == 1);
        single.unwrap_or_else(|| self.terminals + self.rows.number(set.clone()))
    }

    fn outlook(&mut self, Outlook { begins, passes, watched, .. }: &Outlook) -> Vec<usize> {
        let (any_begins, any_passes) = (begins.any(), passes.any());
        let mut row = vec![&any_begins, &any_passes];
        row.extend(begins.may.iter().zip(&passes.may).flat_map(<[_; 2]>::from));
        row.extend([&passes.sure, watched]);
        debug_assert_eq!(row.len(), rt::Outlook::CELLS);
        row.into_iter().map(|set| self.number(set)).collect()
    }
}

impl Compact {
    pub fn new(inputs: &Inputs<'_>, code: &Code) -> Self {
        let Inputs { grammar, bnf, lexer, .. } = *inputs;
        let (terminals, count) = (grammar.terminals, bnf.nonterminals.len());
        let is_helper = |index: &usize| bnf.nonterminals[*index].whole.is_none();
        let is_list = |index: &usize| bnf.nonterminals[*index].is_list;
        let mut order: Vec<_> = (0..count).collect();
        order.sort_by_key(|index| (is_list(index), is_helper(index)));
        let mut numbers = vec![0; count];
        order.iter().enumerate().for_each(|(number, &index)| numbers[index] = number);
        let symbol = |cell: &Cell| match *cell {
            Cell::Token(token) => rt::Symbol::Terminal(token as u16),
            Cell::Call { callee, tail } => {
                rt::Symbol::Call { callee: rt::Nonterminal(numbers[callee]), is_tail: tail }
            }
            Cell::End(owner) => rt::Symbol::End(rt::Nonterminal(numbers[owner])),
            Cell::Op(op) => rt::Symbol::Op(op),
        };
        let (states, edges) = compress(&lexer.dfa, &lexer.edges);
        let mut compact = Self {
            code: narrow(code.cells.iter().map(|cell| symbol(cell).encode(terminals, count))),
            soft: narrow(lexer.soft.iter().flat_map(|&(keyword, other)| [keyword, other])),
            checks: narrow(code.checks.iter().flat_map(|(&item, &check)| [item, check])),
            turns: narrow(turns(bnf, code).flatten()),
            brackets: narrow(grammar.brackets().flatten()),
            first_helper: order.partition_point(|index| !is_helper(index) && !is_list(index)),
            first_list: order.partition_point(|index| !is_list(index)),
            states,
            edges,
            order,
            numbers,
            ..Self::default()
        };
        let mut sets = Sets { terminals, rows: Interner::default() };
        compact.define(inputs, code, &mut sets);
        if inputs.looks_ahead() {
            compact.add_decisions(inputs, code, &mut sets);
        }
        compact.sync = sets.number(&grammar.sync);
        if !grammar.markers.is_empty() {
            compact.markers = sets.number(&grammar.markers);
        }
        compact.sets = sets.rows.values.iter().flat_map(|set| bits(set, terminals)).collect();
        compact
    }

    /// Adds the definition and the predictions of each nonterminal.
    fn define(
        &mut self,
        &Inputs { bnf, contexts, choices, .. }: &Inputs<'_>,
        code: &Code,
        sets: &mut Sets,
    ) {
        let shortest = Shortest::new(bnf);
        self.choices = code.alternatives.iter().map(|items| vec![0; items.len()]).collect();
        for &index in &self.order {
            let (nonterminal, items) = (&bnf.nonterminals[index], &code.alternatives[index]);
            let definition = Definition {
                first_prediction: self.predictions.len() / 2,
                empty: nonterminal.empty().map(|empty| rt::Item(items[empty])),
                follow: rt::Set(sets.number(&contexts.follow[index])),
                shortest: nonterminal
                    .whole
                    .is_none()
                    .then(|| rt::Item(items[shortest.sentence[index].1])),
            };
            self.definitions.extend(narrow(definition.encode()));
            // An assertion that reads on tries every alternative.
            let may_fork = !choices[index].contested.is_empty() || bnf.outlooks.is_some();
            let is_predicted = |&own: &usize| {
                let alternative = &nonterminal.alternatives[own];
                !alternative.first.is_empty() || alternative.nullable && may_fork
            };
            for (choice, own) in
                nonterminal.by_priority().into_iter().filter(is_predicted).enumerate()
            {
                self.choices[index][own] = choice;
                self.predictions.extend(narrow([
                    sets.number(&nonterminal.alternatives[own].first),
                    items[own],
                ]));
            }
        }
        self.definitions.push(self.predictions.len() as u32 / 2);
    }

    fn guard(&self, bnf: &Bnf, index: usize) -> Guard {
        let operand = bnf.outlooks.as_ref().and_then(|outlooks| outlooks.operands.get(&index));
        let Some(Whole::Guard(_, guard)) = bnf.nonterminals[index].whole else {
            return Guard::Inside;
        };
        match (guard, operand) {
            (rewrite::Guard::Predicate(predicate), _) => Guard::Predicate(predicate),
            (rewrite::Guard::Assertion(assertion), Some(&operand)) => Guard::Ahead {
                operand: rt::Nonterminal(self.numbers[operand]),
                is_negated: assertion.is_negated,
            },
            (_, None) => Guard::Spacing,
        }
    }

    /// Adds what looking ahead needs.
    fn add_decisions(&mut self, inputs: &Inputs<'_>, code: &Code, sets: &mut Sets) {
        let Inputs { bnf, choices, .. } = *inputs;
        for (number, &index) in self.order.iter().enumerate() {
            let choice = &choices[index];
            self.contested.push(
                (2 * sets.number(&choice.contested) + usize::from(choice.is_unbounded)) as u32,
            );
            if choice.is_guarded {
                self.guards.extend(narrow([number, self.guard(bnf, index).encode()]));
            }
            if let Some(outlooks) = &bnf.outlooks {
                self.outlooks.extend(narrow(sets.outlook(&outlooks.of[index])));
            }
        }
        if inputs.is_unbounded() {
            let ranks = Components::new(&bnf.corners()).of;
            self.ranks = narrow(self.order.iter().map(|&index| ranks[index]));
            let items = CanonicalItems::new(inputs, code);
            self.canonical = narrow(items.of);
            self.closings = narrow(items.closings.into_iter().flatten());
        }
    }

    pub fn parser_tables(&self) -> Vec<Table<'_>> {
        let table = |name, about, row, cells| Table { name, about, row, cells };
        vec![
            table("code", "Every alternative, a cell for each symbol.", 1, &self.code),
            table(
                "definitions",
                "For each rule: its predictions, its empty alternative, its Follow set.",
                1,
                &self.definitions,
            ),
            table("predictions", "A First set and its alternative.", 2, &self.predictions),
            table("brackets", "An opening bracket and its closing one.", 2, &self.brackets),
            table(
                "contested",
                "For each rule: the tokens that do not decide it alone.",
                1,
                &self.contested,
            ),
            table(
                "ranks",
                "For each rule: a number above those of the rules that it can begin with.",
                1,
                &self.ranks,
            ),
            table("guards", "A rule and the guard that it depends on.", 2, &self.guards),
            table("outlooks", "For each rule: what its assertions allow.", 1, &self.outlooks),
            table("soft", "A soft keyword and the token that it may stand for.", 2, &self.soft),
            table("checks", "An item and the check of its token's text.", 2, &self.checks),
            table("turns", "The two ends of a part of a `&&`, and which it is.", 3, &self.turns),
            table(
                "canonical",
                "For each item: the first from which the same tokens lead on.",
                1,
                &self.canonical,
            ),
            table(
                "closings",
                "An opening bracket, an item just after it, and one just after its closing one.",
                3,
                &self.closings,
            ),
        ]
    }

    pub fn lexer_tables(&self) -> Vec<Table<'_>> {
        let table = |name, about, cells| Table { name, about, row: 1, cells };
        vec![
            table(
                "states",
                "For each state of the lexer: its edges, its token, a state like it.",
                &self.states,
            ),
            table("edges", "Ranges of bytes, and the states that they lead to.", &self.edges),
        ]
    }

    /// The runtime's form.
    pub fn lend(&self, grammar: &Grammar) -> rt::Tables<'_, u32, u32> {
        rt::Tables {
            lexer: rt::Dfa { states: &self.states, edges: &self.edges },
            terminals: grammar.terminals as u16,
            first_literal: grammar.first_literal as u16,
            lookahead: grammar.settings.lookahead,
            rules: grammar.rules.len(),
            nonterminals: self.order.len(),
            first_helper: self.first_helper,
            first_list: self.first_list,
            sync: rt::Set(self.sync),
            markers: rt::Set(self.markers),
            checks: self.checks.as_chunks().0,
            turns: self.turns.as_chunks().0,
            code: &self.code,
            definitions: &self.definitions,
            predictions: self.predictions.as_chunks().0,
            sets: &self.sets,
            brackets: self.brackets.as_chunks().0,
            contested: &self.contested,
            ranks: &self.ranks,
            guards: self.guards.as_chunks().0,
            outlooks: &self.outlooks,
            soft: self.soft.as_chunks().0,
            canonical: &self.canonical,
            closings: self.closings.as_chunks().0,
        }
    }

    /// The bytes in a cell of the parser's tables, and of the lexer's.
    pub fn widths(&self) -> (usize, usize) {
        let width =
            |largest: u32| if largest > 0xFFFF { 4 } else { 1 + usize::from(largest > 0xFF) };
        let largest = |tables: &[Table<'_>]| {
            tables.iter().flat_map(|table| table.cells).copied().max().unwrap_or(0)
        };
        // Slots hold items.
        let least = self.code.len() as u32;
        (width(largest(&self.parser_tables()).max(least)), width(largest(&self.lexer_tables())))
    }
}

pub fn bits(set: &Set, terminals: usize) -> Vec<u8> {
    let mut bytes = vec![0; terminals.div_ceil(8)];
    set.iter().for_each(|token| bytes[token / 8] |= 1 << (token % 8));
    bytes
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
        // The runtime tries edges in order. Most bytes loop, and most are letters or digits.
        let mut own = own.as_chunks::<3>().0.to_vec();
        own.sort_by_key(|&[low, high, target]| {
            let has = |byte: u8| (low..=high).contains(&byte.into());
            (target as usize != state, !has(b'e'), !has(b'1'))
        });
        edges.extend(own.as_flattened());
    }
    states.push(edges.len() / 3);
    (narrow(states), edges)
}
