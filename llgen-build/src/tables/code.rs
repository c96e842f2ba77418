//! Lays the rewritten grammar out as the runtime's code, and decides which calls need no frame.

use super::places::Places;
use crate::graph::{Components, Interner};
use crate::rewrite::values::ValueOp;
use crate::rewrite::{Alternative, Bnf, Item, Mark};
use crate::set::Set;
use llgen_runtime::__private::{Op, Tag};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    Token(usize),
    Call { callee: usize, tail: bool },
    End(usize),
    Op(Op),
}

/// Nonterminals have their numbers in the BNF here.
pub struct Code {
    pub cells: Vec<Cell>,
    /// By nonterminal: the item of each alternative.
    pub alternatives: Vec<Vec<usize>>,
    /// By nonterminal: an item that does nothing but call it, or 0 if it needs none.
    pub stubs: Vec<usize>,
    pub actions: Interner<ValueOp>,
    /// By item: what a tree is told of its last child there.
    pub tags: BTreeMap<usize, Tag>,
    /// By item: the check that its token has to pass.
    pub checks: BTreeMap<usize, usize>,
}

/// The place and the callee of a call after which nodes need only be ended.
fn last_call(items: &[Item]) -> Option<(usize, usize)> {
    let index = items.iter().rposition(|item| item.is_symbol())?;
    let Item::Call(callee) = items[index] else { return None };
    // Ends of unused groups and then wraps can be moved before the call; nothing else can.
    let marks = items[index..]
        .iter()
        .filter_map(|item| if let Item::Mark(mark) = item { Some(*mark) } else { None });
    let is_wrap = |mark: &Mark| matches!(mark, Mark::Wrap(_));
    let mut rest = marks.skip_while(|&mark| mark == Mark::Close).skip_while(is_wrap);
    rest.all(|mark| matches!(mark, Mark::Close | Mark::Exit(_))).then_some((index, callee))
}

impl Code {
    pub fn new(bnf: &Bnf, places: &Places, needs_stub: impl Fn(usize) -> bool) -> Self {
        let last_callees = bnf.nonterminals.iter().map(|nonterminal| {
            nonterminal
                .alternatives
                .iter()
                .filter_map(|alternative| Some(last_call(&alternative.items)?.1))
                .collect()
        });
        let cycles = Components::new(&last_callees.collect::<Vec<_>>());
        let mut code = Self {
            cells: Vec::new(),
            tags: BTreeMap::new(),
            checks: BTreeMap::new(),
            alternatives: Vec::new(),
            stubs: Vec::new(),
            actions: Interner::default(),
        };
        code.cells.extend(
            (0..bnf.starts).flat_map(|callee| [Cell::Call { callee, tail: false }, Cell::Token(0)]),
        );
        code.cells.push(Cell::End(0));
        for (index, nonterminal) in bnf.nonterminals.iter().enumerate() {
            let mut starts = Vec::new();
            for alternative in &nonterminal.alternatives {
                starts.push(code.cells.len());
                let items = &alternative.items;
                let is_tail = |&(at, callee): &(usize, usize)| {
                    at + 1 == items.len() || cycles.of[callee] == cycles.of[index]
                };
                code.add_alternative(alternative, last_call(items).filter(is_tail), places);
                code.cells.push(Cell::End(index));
            }
            code.alternatives.push(starts);
            code.stubs.push(if needs_stub(index) { code.cells.len() } else { 0 });
            if needs_stub(index) {
                code.cells.extend([Cell::Call { callee: index, tail: true }, Cell::End(index)]);
            }
        }
        code
    }

    fn add(&mut self, item: Item) {
        let cell = match item {
            Item::Token(token) => Cell::Token(token),
            Item::Call(callee) => Cell::Call { callee, tail: false },
            Item::Value(op) => Cell::Op(Op::Action(self.actions.number(op))),
            Item::Mark(Mark::Enter(production)) => Cell::Op(Op::Enter(production)),
            Item::Mark(Mark::Open) => Cell::Op(Op::Group),
            Item::Mark(Mark::Hoist) => Cell::Op(Op::Hoist),
            Item::Mark(Mark::Close | Mark::Exit(_)) => Cell::Op(Op::Exit),
            Item::Mark(Mark::Wrap(production)) => {
                self.cells.push(Cell::Op(Op::Adopt(production)));
                Cell::Op(Op::Exit)
            }
        };
        self.cells.push(cell);
    }

    /// With a `tail_call`, the nodes that would wrap it begin before it, so that only exits are left.
    fn add_alternative(
        &mut self,
        alternative: &Alternative,
        tail_call: Option<(usize, usize)>,
        places: &Places,
    ) {
        let items = &alternative.items;
        let after = tail_call.map_or(items.len(), |(at, _)| at + 1);
        let is_wrap = |item: &Item| matches!(item, Item::Mark(Mark::Wrap(_)));
        let early = after..after + items[after..].iter().position(is_wrap).unwrap_or(0);
        let is_moved =
            |index: &usize| early.contains(index) && matches!(items[*index], Item::Mark(_));
        let mut placings = alternative.places.iter().peekable();
        for (index, &item) in items.iter().enumerate() {
            while let Some((_, parts)) = placings.next_if(|placing| placing.0 == index) {
                self.tags.extend(places.tag(parts).map(|tag| (self.cells.len(), tag)));
            }
            let check = alternative.checks.iter().find(|check| check.0 == index);
            self.checks.extend(check.map(|check| (self.cells.len(), check.1)));
            match tail_call {
                Some((at, callee)) if index == at => {
                    early.clone().filter(is_moved).for_each(|index| self.add(items[index]));
                    for item in items[after..].iter().rev() {
                        if let Item::Mark(Mark::Wrap(production)) = item {
                            self.cells.push(Cell::Op(Op::Adopt(*production)));
                        }
                    }
                    self.cells.push(Cell::Call { callee, tail: true });
                }
                _ if is_moved(&index) => {}
                _ if index >= after && is_wrap(&item) => self.add(Item::Mark(Mark::Close)),
                _ => self.add(item),
            }
        }
    }

    /// Whether the operations after the tail call at `item` have any tag.
    pub fn has_tags_after(&self, item: usize) -> bool {
        self.tags.range(item + 1..item + self.items(item).count()).next().is_some()
    }

    /// After the tail call at `item`: how many exits are left, and whether an action waits.
    pub fn after_tail_call(&self, item: usize) -> (usize, bool) {
        let ops = || self.cells[item + 1..].iter().take_while(|cell| matches!(cell, Cell::Op(_)));
        (
            ops().filter(|&&cell| cell == Cell::Op(Op::Exit)).count(),
            ops().any(|cell| matches!(cell, Cell::Op(Op::Action(_)))),
        )
    }

    /// The tokens that can come next from `item`, and whether its frame can end first.
    pub fn first(&self, bnf: &Bnf, item: usize) -> (Set, bool) {
        let mut first = Set::default();
        for (_, cell) in self.items(item) {
            match cell {
                Cell::Token(token) => first.insert(token),
                Cell::Call { callee, .. } => first.add(&bnf.nonterminals[callee].first),
                _ => continue,
            }
            if !matches!(cell, Cell::Call { callee, .. } if bnf.nonterminals[callee].nullable) {
                return (first, false);
            }
        }
        (first, true)
    }

    /// The nonterminal that `item` belongs to.
    pub fn owner(&self, item: usize) -> usize {
        self.cells[item..]
            .iter()
            .find_map(|cell| if let Cell::End(owner) = cell { Some(*owner) } else { None })
            .unwrap_or(0)
    }

    /// The items of the alternative that begins at `start`, without its end.
    pub fn items(&self, start: usize) -> impl Iterator<Item = (usize, Cell)> {
        (start..)
            .zip(self.cells[start..].iter().copied())
            .take_while(|(_, cell)| !matches!(cell, Cell::End(_)))
    }
}
