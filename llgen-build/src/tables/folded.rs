//! The fast parser tables. `llgen-runtime`'s `tables/fast.rs` explains their encoding.

use super::Inputs;
use super::code::{Cell, Code};
use super::moves::{Move, Row, Tracer};
use super::twins::{closings, twins};
use crate::analysis::{Automata, Target};
use crate::graph::Interner;
use crate::set::Set;
use llgen_runtime::__private::{self as rt, Fast, Op, case, target};
use std::collections::HashMap;

/// Cases are cut into pages once they would have more cells than this.
const MOST_UNPAGED: usize = 1 << 17;
const PAGE: usize = Fast::<u32>::PAGE;

#[derive(Default)]
pub struct Folded {
    /// Each distinct row, and the items that have it.
    pub traced: Vec<(Row, Vec<usize>)>,
    pub rows: Vec<rt::Row<u32>>,
    pub pages: Vec<u32>,
    pub cases: Vec<u16>,
    pub moves: Vec<rt::Move<u32>>,
    pub lists: Vec<u32>,
    pub automata: Vec<u32>,
    pub states: Vec<rt::State<u32>>,
    pub targets: Vec<u32>,
    pub twins: Vec<u32>,
    pub closings: Vec<[u32; 3]>,
    pub headroom: usize,
}

/// The tokens that have each case.
type Partition = Vec<(Set, u16)>;

/// Makes one operation of each `Adopt` and the `Exit` right after it.
fn with_wraps(nodes: &[Op]) -> Vec<Op> {
    let mut fused = Vec::new();
    for &op in nodes {
        match (fused.last_mut(), op) {
            (Some(last @ &mut Op::Adopt(production)), Op::Exit) => *last = Op::Action(production),
            _ => fused.push(op),
        }
    }
    fused
}

impl Folded {
    pub fn new(inputs: &Inputs<'_>, code: &Code, is_wide: &[bool], numbers: &[usize]) -> Self {
        let mut tracer = Tracer::new(inputs, code, is_wide);
        let (mut rows, mut jumps, mut items) = (Interner::default(), HashMap::new(), Vec::new());
        rows.number(Row::default());
        for item in tracer.resting_items() {
            let cells = &code.cells[item..code.cells.len().min(item + 2)];
            // Many items only jump to the same helper.
            let row = match cells {
                [Cell::Call { callee, tail: true }, Cell::End(_)]
                    if code.stubs[*callee] != item =>
                {
                    *jumps.entry(cells).or_insert_with(|| rows.number(tracer.row(item)))
                }
                _ => rows.number(tracer.row(item)),
            };
            items.resize(rows.values.len(), Vec::new());
            items[row].push(item);
        }
        let traced: Vec<_> = rows.values.into_iter().zip(items).collect();
        // No list starts at 0 or at `NEEDS_FRAME`.
        let mut folded = Self {
            rows: vec![[0; 2]; code.cells.len()],
            lists: vec![0; 2],
            headroom: tracer.headroom,
            ..Self::default()
        };
        let (mut partitions, mut lists, mut places) =
            (Interner::default(), HashMap::new(), Vec::new());
        let mut shared = HashMap::new();
        for (row, _) in &traced {
            let (partition, moves) = folded.encode_row(row, &mut lists);
            let first = *shared.entry(moves).or_insert_with_key(|moves| {
                folded.moves.extend(moves);
                folded.moves.len() - moves.len()
            });
            places.push((partitions.number(partition), first));
        }
        folded.encode_automata(inputs.automata, code, numbers, &mut partitions);
        if inputs.skims() {
            folded.twins = twins(inputs, code);
            folded.closings = closings(inputs, code, &folded.twins);
        }
        let starts = folded.lay_out_cases(&partitions.values, inputs.grammar.terminals);
        folded.states.iter_mut().for_each(|state| state[0] = starts[state[0] as usize] as u32);
        for ((_, items), (partition, first)) in traced.iter().zip(places) {
            items
                .iter()
                .for_each(|&item| folded.rows[item] = [starts[partition] as u32, first as u32]);
        }
        for step in &mut folded.moves {
            [step[rt::field::ROW], step[rt::field::ROW + 1]] =
                folded.rows[step[rt::field::ITEM] as usize];
        }
        Self { traced, ..folded }
    }

    /// The tables that are made of fast cells: all but `cases`.
    pub fn cells(&self) -> [&[u32]; 9] {
        [
            self.rows.as_flattened(),
            &self.pages,
            self.moves.as_flattened(),
            &self.lists,
            &self.automata,
            self.states.as_flattened(),
            &self.targets,
            &self.twins,
            self.closings.as_flattened(),
        ]
    }

    /// By token and item: the jumps, if all fit that form.
    pub fn jumps(&self, terminals: usize) -> Option<Vec<rt::Jump>> {
        let count = self.rows.len();
        (count < rt::RETURNS.into()).then_some(())?;
        let mut jumps = vec![0; terminals * count];
        for (row, items) in &self.traced {
            let returns =
                [&row.returns, &row.sure_returns].map(|tokens| (tokens, rt::RETURNS.into()));
            let mut own = returns.to_vec();
            for (tokens, step) in &row.moves {
                (step.has_matched && step.frames.len() < 4).then_some(())?;
                let mut cells =
                    std::iter::once(step.item).chain(step.frames.iter().map(|frame| frame.0));
                own.push((
                    tokens,
                    u32::from_le_bytes(std::array::from_fn(|_| cells.next().unwrap_or(0) as u8)),
                ));
            }
            for (tokens, jump) in own {
                tokens.iter().for_each(|token| {
                    items.iter().for_each(|item| jumps[token * count + item] = jump)
                });
            }
        }
        Some(jumps)
    }

    /// Leaves the number of each state's partition in its first cell. `numbers` are the tables' own for rules.
    fn encode_automata(
        &mut self,
        automata: &Automata,
        code: &Code,
        numbers: &[usize],
        partitions: &mut Interner<Partition>,
    ) {
        if automata.states.is_empty() {
            return;
        }
        // State 0 stands for none, and each state's case 0 for giving up.
        (self.automata, self.states) = (vec![0; numbers.len()], vec![[0; 6]]);
        for &(nonterminal, first, _) in &automata.decisions {
            self.automata[numbers[nonterminal]] = first.map_or(0, |state| state as u32 + 1);
        }
        let mut shared = HashMap::new();
        for state in &automata.states {
            let encode = |&(_, target): &(Set, Target)| match target {
                Target::State(next) => 4 * (next + 1) + target::STATE,
                Target::Sure(alternative) => {
                    4 * code.alternatives[state.nonterminal][alternative] + target::SURE
                }
                Target::Likely(alternative) => {
                    4 * code.alternatives[state.nonterminal][alternative] + target::LIKELY
                }
            } as u32;
            let first = *shared
                .entry(std::iter::once(0).chain(state.edges.iter().map(encode)).collect::<Vec<_>>())
                .or_insert_with_key(|targets| {
                    self.targets.extend(targets);
                    self.targets.len() - targets.len()
                });
            let partition =
                partitions.number(state.edges.iter().map(|edge| edge.0.clone()).zip(1..).collect());
            let (after, [open, close], depth) =
                state.skip.map_or((0, [0; 2], 0), |(after, pair, depth)| (after + 1, pair, depth));
            self.states.push([partition, first, after, open, close, depth].map(|cell| cell as u32));
        }
    }

    fn encode_row(
        &mut self,
        row: &Row,
        lists: &mut HashMap<Vec<u32>, u32>,
    ) -> (Partition, Vec<rt::Move<u32>>) {
        let mut partition = vec![
            (row.returns.clone(), case::RETURN as u16),
            (row.sure_returns.clone(), case::SURE_RETURN as u16),
            (row.decides.clone(), case::DECIDE as u16),
        ];
        let mut moves = Vec::new();
        let leave = row.leave.iter().map(|step| (None, step));
        // Without a move that leaves, the row's first is never read.
        moves.extend(row.leave.is_none().then_some([0; 9]));
        for (tokens, step) in
            leave.chain(row.moves.iter().map(|(tokens, step)| (Some(tokens), step)))
        {
            partition
                .extend(tokens.map(|tokens| (tokens.clone(), (case::MOVES + moves.len()) as u16)));
            for step in std::iter::once(step).chain(step.with_actions.as_deref()) {
                moves.push(self.encode(step, lists));
            }
        }
        (partition, moves)
    }

    fn encode(&mut self, step: &Move, known: &mut HashMap<Vec<u32>, u32>) -> rt::Move<u32> {
        let mut list = |entries: &mut dyn Iterator<Item = usize>| {
            let entries: Vec<_> = entries.map(|entry| entry as u32 + 1).collect();
            if entries.is_empty() {
                return 0;
            }
            *known.entry(entries).or_insert_with_key(|entries| {
                self.lists.extend(entries.iter().chain(&[0]));
                (self.lists.len() - entries.len() - 1) as u32
            })
        };
        let mut cells = [0; 9];
        cells[rt::field::ITEM] = step.item as u32;
        cells[rt::field::EXITS] = 2 * step.exits as u32 + u32::from(!step.has_matched);
        cells[rt::field::FRAMES] = list(
            &mut step
                .frames
                .iter()
                .flat_map(|&(item, exits)| std::iter::repeat_n(0, exits).chain([item])),
        );
        for side in 0..2 {
            cells[rt::field::NODES + side] =
                list(&mut with_wraps(&step.nodes[side]).into_iter().map(Op::encode));
            cells[rt::field::ACTIONS + side] = list(&mut step.actions[side].iter().copied());
        }
        if step.with_actions.is_some() {
            cells[rt::field::ACTIONS] = Fast::<u32>::NEEDS_FRAME as u32;
        }
        cells
    }

    /// Returns where each partition starts, in `pages` if there are any and else in `cases`.
    fn lay_out_cases(&mut self, partitions: &[Partition], terminals: usize) -> Vec<usize> {
        if partitions.len() * terminals <= MOST_UNPAGED {
            self.cases = vec![0; partitions.len() * terminals];
            for (partition, cases) in partitions.iter().zip(self.cases.chunks_mut(terminals)) {
                for (tokens, case) in partition {
                    tokens.iter().for_each(|token| cases[token] = *case);
                }
            }
            return (0..partitions.len()).map(|index| index * terminals).collect();
        }
        let (count, mut pages) = (terminals.div_ceil(PAGE), Interner::default());
        pages.number(Vec::new());
        self.pages = vec![0; partitions.len() * count];
        for (partition, row) in partitions.iter().zip(self.pages.chunks_mut(count)) {
            let mut words = vec![Vec::new(); count];
            for (tokens, case) in partition {
                tokens.words().for_each(|(page, word)| words[page].push((word, *case)));
            }
            for (start, page) in row.iter_mut().zip(words).filter(|(_, page)| !page.is_empty()) {
                *start = (pages.number(page) * PAGE) as u32;
            }
        }
        let case = |page: &[(u64, u16)], bit| {
            page.iter().find(|(word, _)| word >> bit & 1 != 0).map_or(0, |found| found.1)
        };
        self.cases =
            pages.values.iter().flat_map(|page| (0..PAGE).map(|bit| case(page, bit))).collect();
        (0..partitions.len()).map(|index| index * count).collect()
    }
}
