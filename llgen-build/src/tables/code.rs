//! Lays the rewritten grammar out as the runtime's code, and decides which calls need no frame.

use crate::graph::{Components, Interner};
use crate::rewrite::values::ValueOp;
use crate::rewrite::{Bnf, Item, Mark};
use llgen_runtime::__private::Op;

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
    pub fn new(bnf: &Bnf, needs_stub: impl Fn(usize) -> bool) -> Self {
        let last_callees = bnf.nonterminals.iter().map(|nonterminal| {
            nonterminal
                .alternatives
                .iter()
                .filter_map(|alternative| Some(last_call(&alternative.items)?.1))
                .collect()
        });
        let cycles = Components::new(&last_callees.collect::<Vec<_>>());
        let mut code = Self {
            cells: vec![Cell::Token(0)],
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
                match last_call(items).filter(|&(at, callee)| {
                    at + 1 == items.len() || cycles.of[callee] == cycles.of[index]
                }) {
                    Some((at, callee)) => {
                        code.add_with_tail_call(&items[..at], callee, &items[at + 1..])
                    }
                    None => items.iter().for_each(|&item| code.add(item)),
                }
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

    /// Begins before the call the nodes that would wrap it, so that only exits are left after it.
    fn add_with_tail_call(&mut self, before: &[Item], callee: usize, after: &[Item]) {
        let is_wrap = |item: &Item| matches!(item, Item::Mark(Mark::Wrap(_)));
        let (early, late) = after.split_at(after.iter().position(is_wrap).unwrap_or(0));
        let is_mark = |item: &&Item| matches!(item, Item::Mark(_));
        before.iter().chain(early.iter().filter(is_mark)).for_each(|&item| self.add(item));
        for item in late.iter().rev() {
            if let Item::Mark(Mark::Wrap(production)) = item {
                self.cells.push(Cell::Op(Op::Adopt(*production)));
            }
        }
        self.cells.push(Cell::Call { callee, tail: true });
        let rest = early.iter().filter(|item| !is_mark(item)).chain(late);
        rest.for_each(|item| self.add(if is_wrap(item) { Item::Mark(Mark::Close) } else { *item }));
    }

    /// After the tail call at `item`: how many exits are left, and whether an action waits.
    pub fn after_tail_call(&self, item: usize) -> (usize, bool) {
        let ops = || self.cells[item + 1..].iter().take_while(|cell| matches!(cell, Cell::Op(_)));
        (
            ops().filter(|&&cell| cell == Cell::Op(Op::Exit)).count(),
            ops().any(|cell| matches!(cell, Cell::Op(Op::Action(_)))),
        )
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
