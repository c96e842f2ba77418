//! The table of moves. `llgen-runtime`'s `tables/moves.rs` explains its encoding.

use super::Inputs;
use super::code::{Cell, Code};
use super::partitions::{Partition, Partitions};
use super::trace::{Move, Row, Tracer};
use crate::graph::Interner;
use crate::set::Set;
use llgen_runtime::__private::{self as rt, Case, List, MOVE_CELLS, Mark, Notes};
use rustc_hash::FxHashMap as HashMap;

pub struct Moves {
    /// Each distinct row, and the items that have it.
    pub traced: Vec<(Row, Vec<usize>)>,
    pub rows: Vec<[u32; 2]>,
    pub cases: Partitions,
    pub moves: Vec<[u32; MOVE_CELLS]>,
    pub lists: Vec<u32>,
    pub headroom: usize,
}

/// Makes one mark of each `Adopt` and the `Exit` right after it.
pub fn with_wraps(marks: &[Mark]) -> Vec<Mark> {
    let mut fused = Vec::new();
    for &mark in marks {
        match (fused.last_mut(), mark) {
            (Some(last @ &mut Mark::Adopt(production)), Mark::Exit) => {
                *last = Mark::Wrap(production)
            }
            _ => fused.push(mark),
        }
    }
    fused
}

/// Each distinct row, and the items that have it. The first row is for all other items.
fn trace(tracer: &mut Tracer<'_>, code: &Code) -> Vec<(Row, Vec<usize>)> {
    let (mut rows, mut jumps, mut items) = (Interner::default(), HashMap::default(), Vec::new());
    rows.number(Row::default());
    for item in tracer.resting_items() {
        // Many items only jump to the same helper.
        let row = match code.cells[item..] {
            [Cell::Call { callee, tail: true }, Cell::End(owner), ..]
                if code.stubs[callee] != item =>
            {
                *jumps.entry((callee, owner)).or_insert_with(|| rows.number(tracer.row(item)))
            }
            _ => rows.number(tracer.row(item)),
        };
        items.resize(rows.values.len(), Vec::new());
        items[row].push(item);
    }
    rows.values.into_iter().zip(items).collect()
}

/// Stores each list once.
struct Lists {
    cells: Vec<u32>,
    known: HashMap<Vec<u32>, List>,
}

impl Lists {
    fn list(&mut self, entries: impl IntoIterator<Item = usize>) -> List {
        let entries: Vec<_> = entries.into_iter().map(|entry| entry as u32 + 1).collect();
        if entries.is_empty() {
            return List::EMPTY;
        }
        *self.known.entry(entries).or_insert_with_key(|entries| {
            self.cells.extend(entries.iter().chain(&[0]));
            List(self.cells.len() - entries.len() - 1)
        })
    }

    /// All of a move but the row of its item.
    fn encode(&mut self, step: &Move) -> rt::Move {
        let frames = step
            .frames
            .iter()
            .flat_map(|&(item, exits)| std::iter::repeat_n(0, exits).chain([item]));
        let frames = self.list(frames);
        let [mut before, after] = [0, 1].map(|side| Notes {
            marks: self.list(with_wraps(&step.marks[side]).into_iter().map(Mark::encode)),
            actions: self.list(step.actions[side].iter().copied()),
        });
        if step.with_actions.is_some() {
            before.actions = List::NEEDS_FRAME;
        }
        let (item, row) = (rt::Item(step.item), rt::Row::default());
        rt::Move {
            item,
            row,
            frames,
            exits: step.exits,
            stops_short: !step.has_matched,
            before,
            after,
        }
    }

    fn encode_row(&mut self, row: &Row) -> (Partition, Vec<rt::Move>) {
        let case = |tokens: &Set, case: Case| (tokens.clone(), case.encode() as u16);
        let mut partition = vec![
            case(&row.returns, Case::Return),
            case(&row.sure_returns, Case::SureReturn),
            case(&row.decides, Case::Decide),
        ];
        let mut forms = |step: &Move| -> Vec<_> {
            [step]
                .into_iter()
                .chain(step.with_actions.as_deref())
                .map(|step| self.encode(step))
                .collect()
        };
        // Without a move that leaves, the row's first is never read.
        let mut moves = row.leave.as_ref().map_or(vec![rt::Move::default()], &mut forms);
        for (tokens, step) in &row.moves {
            partition.push(case(tokens, Case::Move(moves.len())));
            moves.extend(forms(step));
        }
        (partition, moves)
    }
}

impl Moves {
    pub fn new(inputs: &Inputs<'_>, code: &Code, is_wide: &[bool]) -> Self {
        let mut tracer = Tracer::new(inputs, code, is_wide);
        let traced = trace(&mut tracer, code);
        // No list starts at `EMPTY` or at `NEEDS_FRAME`.
        let mut lists = Lists { cells: vec![0; 2], known: HashMap::default() };
        let (mut partitions, mut shared, mut moves) =
            (Interner::default(), HashMap::default(), Vec::new());
        let mut rows = vec![rt::Row::default(); code.cells.len()];
        for (row, items) in &traced {
            let (partition, own) = lists.encode_row(row);
            let first_move = *shared.entry(own).or_insert_with_key(|own| {
                moves.extend_from_slice(own);
                moves.len() - own.len()
            });
            let partition = partitions.number(partition);
            items.iter().for_each(|&item| rows[item] = rt::Row { partition, first_move });
        }
        let cases = Partitions::new(&partitions.values, inputs.grammar.terminals);
        rows.iter_mut().for_each(|row| row.partition = cases.starts[row.partition]);
        let encode = |step: rt::Move| {
            rt::Move { row: rows[step.item.0], ..step }.encode().map(|cell| cell as u32)
        };
        Self {
            moves: moves.into_iter().map(encode).collect(),
            rows: rows.iter().map(|row| [row.partition as u32, row.first_move as u32]).collect(),
            lists: lists.cells,
            headroom: tracer.headroom,
            cases,
            traced,
        }
    }

    /// The tables that are made of fast cells.
    pub fn cells(&self) -> [&[u32]; 4] {
        [self.rows.as_flattened(), &self.cases.pages, self.moves.as_flattened(), &self.lists]
    }

    pub fn lend(&self) -> rt::Moves<'_, u32> {
        rt::Moves {
            rows: &self.rows,
            cases: self.cases.lend(),
            moves: &self.moves,
            lists: &self.lists,
            headroom: self.headroom,
        }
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
}
