//! The fast parser tables: the textbook machine is run at build time from each item over each
//! token. `llgen-runtime`'s `engine/fast.rs` explains their encoding.

use super::Inputs;
use super::code::{Cell, Code};
use crate::grammar::END;
use crate::graph::Interner;
use crate::set::Set;
use llgen_runtime::__private::{Fast, Move, Op};
use std::collections::HashMap;

/// Larger grammars run on the compact tables alone.
const MOST_CELLS: usize = u16::MAX as usize;
/// A longer chain of predictions is left to the textbook machine.
const LONGEST_MOVE: usize = 400;

#[derive(Default)]
pub struct Folded {
    pub rows: Vec<u16>,
    pub cells: Vec<u16>,
    pub moves: Vec<Move>,
    pub lists: Vec<u16>,
    pub headroom: usize,
}

/// What the machine does from one token to the next.
#[derive(Default)]
struct Trace {
    item: usize,
    /// Items and owed exits.
    frames: Vec<(usize, usize)>,
    owed: usize,
    /// Before the token, and after it.
    nodes: [Vec<u16>; 2],
    actions: [Vec<u16>; 2],
    needs_frame: bool,
    matched: bool,
}

struct Folder<'a> {
    inputs: &'a Inputs<'a>,
    code: &'a Code,
    folded: Folded,
    lists: HashMap<Vec<u16>, u16>,
    moves: HashMap<Vec<Move>, u16>,
    sure_follow: Vec<Set>,
}

impl Folder<'_> {
    /// Runs over `token`, or to the end of the frame with `None`. Gives up at a choice. `acts`:
    /// a tail call that an action waits for takes a frame.
    fn trace(&mut self, item: usize, token: Option<usize>, acts: bool) -> Option<Trace> {
        let mut trace = Trace { item, ..Trace::default() };
        for _ in 0..LONGEST_MOVE {
            let side = usize::from(trace.matched);
            match self.code.cells[trace.item] {
                Cell::Op(Op::Action(action)) => {
                    trace.actions[side].push(u16::try_from(action + 1).ok()?)
                }
                Cell::Op(op) => trace.nodes[side].push(u16::try_from(op.encode() + 1).ok()?),
                Cell::End(_) => {
                    let Some((item, owed)) = trace.frames.pop() else { return Some(trace) };
                    trace.nodes[side]
                        .extend(std::iter::repeat_n(Op::Exit.encode() as u16 + 1, trace.owed));
                    (trace.item, trace.owed) = (item, owed);
                    continue;
                }
                _ if trace.matched => return Some(trace),
                Cell::Token(next) => trace.matched = (Some(next) == token).then_some(true)?,
                Cell::Call { callee, tail } => {
                    let alternatives = &self.inputs.bnf.nonterminals[callee].alternatives;
                    token
                        .is_none_or(|token| !self.inputs.choices[callee].contested.contains(token))
                        .then_some(())?;
                    let predicted = token.and_then(|token| {
                        alternatives
                            .iter()
                            .position(|alternative| alternative.first.contains(token))
                    });
                    let alternative = predicted.or_else(|| {
                        alternatives.iter().position(|alternative| alternative.nullable)
                    })?;
                    let (exits, has_action) = self.code.owed_after(trace.item);
                    if tail && !(acts && has_action) {
                        (trace.owed, trace.needs_frame) =
                            (trace.owed + exits, trace.needs_frame || has_action);
                    } else {
                        trace.frames.push((trace.item + 1, std::mem::take(&mut trace.owed)));
                        self.folded.headroom = self.folded.headroom.max(trace.frames.len());
                    }
                    trace.item = self.code.alternatives[callee][alternative];
                    continue;
                }
            }
            trace.item += 1;
        }
        None
    }

    fn list(&mut self, list: Vec<u16>) -> u16 {
        if list.is_empty() {
            return 0;
        }
        *self.lists.entry(list).or_insert_with_key(|list| {
            let start = self.folded.lists.len();
            self.folded.lists.extend(list.iter().chain(&[0]));
            start as u16
        })
    }

    /// The cell for the move from `item` over `token`, or out of the frame with `None`.
    fn number(&mut self, item: usize, token: Option<usize>) -> Option<u16> {
        let trace =
            self.trace(item, token, false).filter(|trace| trace.matched == token.is_some())?;
        let steps = if trace.needs_frame {
            let framed = self.trace(item, token, true)?;
            vec![self.encode(trace), self.encode(framed)]
        } else {
            vec![self.encode(trace)]
        };
        Some(*self.moves.entry(steps).or_insert_with_key(|steps| {
            let number = self.folded.moves.len() + usize::from(Fast::FIRST_MOVE);
            self.folded.moves.extend(steps);
            number as u16
        }))
    }

    fn encode(&mut self, mut trace: Trace) -> Move {
        if !trace.matched {
            let exits = std::mem::take(&mut trace.owed);
            trace.nodes[0].extend(std::iter::repeat_n(Op::Exit.encode() as u16 + 1, exits));
            trace.item = 0;
        }
        let frame =
            |&(item, owed): &(usize, usize)| std::iter::repeat_n(1, owed).chain([item as u16 + 1]);
        let frames = self.list(trace.frames.iter().flat_map(frame).collect());
        let ([nodes, later_nodes], [actions, later_actions]) =
            (trace.nodes.map(|list| self.list(list)), trace.actions.map(|list| self.list(list)));
        let actions = if trace.needs_frame { Fast::NEEDS_FRAME } else { actions };
        [
            0,
            trace.item as u16,
            trace.owed as u16,
            frames,
            nodes,
            later_nodes,
            actions,
            later_actions,
        ]
    }

    fn row(&mut self, item: usize) -> Vec<u16> {
        let Inputs { grammar, bnf, contexts, lexer, .. } = *self.inputs;
        let mut row = vec![Fast::SLOW; 1 + grammar.terminals];
        let mut first = Set::default();
        for (_, cell) in self.code.items(item) {
            match cell {
                Cell::Token(token) => first.insert(token),
                Cell::Call { callee, .. } => first.add(&bnf.nonterminals[callee].first),
                _ => continue,
            }
            if !matches!(cell, Cell::Call { callee, .. } if bnf.nonterminals[callee].nullable) {
                break;
            }
        }
        let end = item + self.code.items(item).count();
        if let (Some(leave), Cell::End(owner)) = (self.number(item, None), self.code.cells[end]) {
            row[0] = leave;
            contexts.follow[owner].iter().for_each(|token| row[1 + token] = Fast::RETURN);
            self.sure_follow[owner].iter().for_each(|token| row[1 + token] = Fast::SURE_RETURN);
        }
        for token in first.iter() {
            let step = if token == END { None } else { self.number(item, Some(token)) };
            row[1 + token] = step.unwrap_or(Fast::SLOW);
        }
        lexer.soft.iter().for_each(|&(keyword, _)| row[1 + keyword] = Fast::SLOW);
        row
    }
}

impl Folded {
    /// `None` if the tables would not fit 16-bit offsets.
    pub fn new(inputs: &Inputs<'_>, code: &Code) -> Option<Self> {
        let width = 1 + inputs.grammar.terminals;
        (code.cells.len() <= MOST_CELLS && inputs.bnf.nonterminals.len() * width <= MOST_CELLS)
            .then_some(())?;
        let folded = Self { rows: vec![0; code.cells.len()], lists: vec![0], ..Self::default() };
        let mut folder = Folder {
            inputs,
            code,
            folded,
            lists: HashMap::new(),
            moves: HashMap::new(),
            sure_follow: inputs.contexts.sure_follow(inputs.bnf),
        };
        let (mut rows, mut jumps, mut has_symbol) = (Interner::default(), HashMap::new(), true);
        rows.number(vec![Fast::SLOW; width]);
        for (item, &cell) in code.cells.iter().enumerate().skip(1) {
            // The machine rests only after a symbol: on return from it, or at the next one.
            let is_return = matches!(code.cells[item - 1], Cell::Call { tail, .. } if !tail || code.owed_after(item - 1).1);
            let is_after_jump = matches!(cell, Cell::End(_))
                && matches!(code.cells[item - 1], Cell::Call { tail: true, .. });
            if is_return
                || has_symbol && !is_after_jump && !matches!(cell, Cell::Op(_))
                || code.stubs.binary_search(&item).is_ok()
            {
                let jump = matches!(
                    (cell, code.cells.get(item + 1)),
                    (Cell::Call { tail: true, .. }, Some(Cell::End(_)))
                );
                let row = jumps
                    .get(&cell)
                    .copied()
                    .filter(|_| jump)
                    .unwrap_or_else(|| rows.number(folder.row(item)));
                jumps.extend(jump.then_some((cell, row)));
                folder.folded.rows[item] = (row * width) as u16;
                [(row + 1) * width, folder.folded.lists.len() + 1, folder.folded.moves.len() + 3]
                    .iter()
                    .all(|&size| size <= MOST_CELLS)
                    .then_some(())?;
            }
            has_symbol =
                !matches!(cell, Cell::End(_)) && (has_symbol || !matches!(cell, Cell::Op(_)));
        }
        let mut folded = folder.folded;
        folded.cells = rows.values.concat();
        folded.moves.iter_mut().for_each(|step| step[0] = folded.rows[usize::from(step[1])]);
        Some(folded)
    }
}
