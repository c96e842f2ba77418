//! Runs the textbook machine at build time, from each item over each token.

use super::Inputs;
use super::code::{Cell, Code};
use crate::grammar::END;
use crate::rewrite::{Bnf, Item};
use crate::set::Set;
use llgen_runtime::__private::{Mark, Op};
use std::collections::HashSet;

/// A longer chain of predictions is left to the textbook machine.
const LONGEST_MOVE: usize = 400;

/// What the machine does from one token to the next, or to the end of its frame.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Move {
    pub item: usize,
    /// The frames that it pushes: an item, and the exits that are pending beneath it.
    pub frames: Vec<(usize, usize)>,
    pub exits: usize,
    /// Before the token, and after it.
    pub marks: [Vec<Mark>; 2],
    pub actions: [Vec<usize>; 2],
    pub has_matched: bool,
    /// An action waits for a tail call in it.
    needs_frame: bool,
    /// The move for a parse with actions, if that differs.
    pub with_actions: Option<Box<Move>>,
}

impl Move {
    /// The move for a parse without actions.
    pub fn without_actions(&self) -> Self {
        Self { with_actions: None, actions: Default::default(), ..self.clone() }
    }
}

/// All that can happen at an item.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Row {
    pub leave: Option<Move>,
    pub moves: Vec<(Set, Move)>,
    /// The frame ends before these, if a frame beneath can match them; and before these for sure.
    pub returns: Set,
    pub sure_returns: Set,
    /// The machine must look ahead for these.
    pub decides: Set,
}

/// By nonterminal: whether it has too many ways to begin to copy them into each caller's row.
pub fn wide_rules(bnf: &Bnf) -> Vec<bool> {
    fn width(bnf: &Bnf, index: usize, most: usize, known: &mut [usize]) -> usize {
        if known[index] == 0 {
            known[index] = 1;
            for alternative in &bnf.nonterminals[index].alternatives {
                for item in &alternative.items {
                    known[index] += match *item {
                        Item::Call(callee) => Some(width(bnf, callee, most, known))
                            .filter(|&width| width <= most)
                            .unwrap_or(1),
                        Item::Token(_) => 1,
                        _ => continue,
                    };
                    if !matches!(*item, Item::Call(callee) if bnf.nonterminals[callee].nullable) {
                        break;
                    }
                }
            }
        }
        known[index]
    }
    let count = bnf.nonterminals.len();
    let (most, mut known) = (if count > 2_000 { 10 } else { 48 }, vec![0; count]);
    (0..count).map(|index| width(bnf, index, most, &mut known) > most).collect()
}

pub struct Tracer<'a> {
    inputs: &'a Inputs<'a>,
    code: &'a Code,
    is_wide: &'a [bool],
    sure_follow: Vec<Set>,
    /// Tokens that no move may take: the end of input, and soft keywords that need a decision.
    special: Set,
    /// A predicate or a `&&` may refuse a token that the sets allow.
    may_refuse: bool,
    /// The most frames that a move has at once.
    pub headroom: usize,
}

impl<'a> Tracer<'a> {
    pub fn new(inputs: &'a Inputs<'a>, code: &'a Code, is_wide: &'a [bool]) -> Self {
        let undecided = inputs.lexer.soft.iter().filter(|_| inputs.looks_ahead());
        let special = undecided.map(|soft| soft.0).chain([END]).collect();
        Self {
            inputs,
            code,
            is_wide,
            sure_follow: inputs.contexts.sure_follow(inputs.bnf),
            special,
            may_refuse: !inputs.grammar.predicates.is_empty() || inputs.has_any_order(),
            headroom: 0,
        }
    }

    /// Goes from the call at the move's item to `target`. `acts`: a tail call that an action waits
    /// for takes a frame.
    fn call(&mut self, mut step: Move, target: usize, acts: bool) -> Move {
        let is_tail = matches!(self.code.cells[step.item], Cell::Call { tail: true, .. });
        let (exits, has_action) = self.code.after_tail_call(step.item);
        if is_tail && !(acts && has_action) {
            step.exits += exits;
            step.needs_frame |= has_action;
            step.marks[0]
                .extend(self.code.has_tags_after(step.item).then_some(Mark::TailCall(step.item)));
        } else {
            step.frames.push((step.item + 1, std::mem::take(&mut step.exits)));
            self.headroom = self.headroom.max(step.frames.len());
        }
        self.go_to(&mut step, target);
        step
    }

    fn go_to(&self, step: &mut Move, item: usize) {
        step.item = item;
        step.marks[usize::from(step.has_matched)]
            .extend(self.code.tags.get(&item).copied().map(Mark::Place));
    }

    /// Does all that needs no token. Returns whether it got to a symbol or to the frame's end.
    fn settle(&self, step: &mut Move, length: &mut usize) -> bool {
        while *length < LONGEST_MOVE {
            let side = usize::from(step.has_matched);
            *length += 1;
            match self.code.cells[step.item] {
                Cell::Op(Op::Action(action)) => step.actions[side].push(action),
                Cell::Op(op) => step.marks[side].extend(Mark::of(op)),
                Cell::End(_) if !step.frames.is_empty() => {
                    step.marks[side].extend(std::iter::repeat_n(Mark::Exit, step.exits));
                    let (item, exits) = step.frames.pop().unwrap_or_default();
                    step.exits = exits;
                    self.go_to(step, item);
                    continue;
                }
                _ => return true,
            }
            self.go_to(step, step.item + 1);
        }
        false
    }

    /// The moves from `item`, each with the tokens that take it.
    fn moves(&mut self, item: usize, tokens: &Set, acts: bool) -> Vec<(Set, Move)> {
        let (mut work, mut found) =
            (vec![(tokens.clone(), Move { item, ..Move::default() }, 0)], Vec::new());
        while let Some((tokens, mut step, mut length)) = work.pop() {
            match Some(())
                .filter(|()| self.settle(&mut step, &mut length))
                .map(|()| self.code.cells[step.item])
            {
                Some(_) if step.has_matched => found.push((tokens, step)),
                // The machine checks values, counts the parts of a `&&`, and tells of markers.
                Some(_) if self.code.checks.contains_key(&step.item) => {}
                Some(Cell::Call { callee, .. })
                    if self.inputs.bnf.nonterminals[callee].has_turns() => {}
                Some(Cell::Token(token)) if self.inputs.grammar.markers.contains(token) => {}
                Some(Cell::Token(token)) if tokens.contains(token) => {
                    let next = step.item + 1;
                    step.has_matched = true;
                    self.go_to(&mut step, next);
                    work.push((Set::of(token), step, length));
                }
                Some(Cell::Call { callee, .. }) => {
                    let (rule, stub) =
                        (&self.inputs.bnf.nonterminals[callee], self.code.stubs[callee]);
                    let contested = tokens.and(&self.inputs.choices[callee].contested);
                    let mut rest = tokens.without(&contested);
                    // A guard may yet refuse the token, and an error must find the machine unmoved.
                    let contested = self.inputs.bnf.surely_beginning(callee, &contested);
                    if !contested.is_empty() && length > 1 && !self.may_refuse {
                        found.push((contested, step.clone()));
                    }
                    if self.is_wide[callee] && step.item != stub && rest.meets(&rule.first) {
                        let sure = self.inputs.bnf.surely_beginning(callee, &rest.and(&rule.first));
                        if !sure.is_empty() {
                            found.push((sure, self.call(step.clone(), stub, acts)));
                        }
                        rest = rest.without(&rule.first);
                    }
                    let starts = &self.code.alternatives[callee];
                    for (alternative, &start) in rule.alternatives.iter().zip(starts) {
                        if rest.meets(&alternative.first) {
                            work.push((
                                rest.and(&alternative.first),
                                self.call(step.clone(), start, acts),
                                length,
                            ));
                            rest = rest.without(&alternative.first);
                        }
                    }
                    if let Some(empty) = rule.empty().filter(|_| !rest.is_empty()) {
                        work.push((rest, self.call(step, starts[empty], acts), length));
                    }
                }
                _ => {}
            }
        }
        found
    }

    /// The move from `item` out of its frame, if all that is left can be empty.
    fn leave(&mut self, item: usize, acts: bool) -> Option<Move> {
        let (mut step, mut length) = (Move { item, ..Move::default() }, 0);
        while self.settle(&mut step, &mut length) {
            let Cell::Call { callee, .. } = self.code.cells[step.item] else {
                step.marks[0]
                    .extend(std::iter::repeat_n(Mark::Exit, std::mem::take(&mut step.exits)));
                return matches!(self.code.cells[step.item], Cell::End(_))
                    .then_some(Move { item: 0, ..step });
            };
            let empty = self.inputs.bnf.nonterminals[callee]
                .empty()
                .filter(|_| !self.inputs.choices[callee].is_guarded)
                .filter(|_| !self.inputs.bnf.nonterminals[callee].has_turns())?;
            step = self.call(step, self.code.alternatives[callee][empty], acts);
        }
        None
    }

    pub fn row(&mut self, item: usize) -> Row {
        let (mut first, _) = self.code.first(self.inputs.bnf, item);
        let tokens = first.without(&self.special);
        let mut row = Row {
            leave: self.leave(item, false),
            moves: self.moves(item, &tokens, false),
            ..Row::default()
        };
        if let Cell::Call { callee, .. } = self.code.cells[item]
            && !self.may_refuse
        {
            let contested = tokens.and(&self.inputs.choices[callee].contested);
            row.decides = self.inputs.bnf.surely_beginning(callee, &contested);
        }
        if row.moves.iter().any(|(_, step)| step.needs_frame) {
            for ((_, step), (_, framed)) in
                row.moves.iter_mut().zip(self.moves(item, &tokens, true))
            {
                step.with_actions = step.needs_frame.then(|| framed.into());
            }
        }
        if let Some(leave) = &mut row.leave {
            leave.with_actions = self.leave(item, true).filter(|_| leave.needs_frame).map(Box::new);
            if let Cell::End(owner) = self.code.cells[item + self.code.items(item).count()] {
                first.add(&self.special.without(&Set::of(END)));
                first.add(&self.inputs.grammar.markers);
                if !self.may_refuse {
                    row.sure_returns = self.sure_follow[owner].without(&first);
                }
                row.returns =
                    self.inputs.contexts.follow[owner].without(&first).without(&row.sure_returns);
            }
        }
        row
    }

    fn is_decision(&self, cell: Cell) -> bool {
        matches!(cell, Cell::Call { callee, .. } if !self.inputs.choices[callee].contested.is_empty())
    }

    /// The items at which the machine can be between tokens.
    pub fn resting_items(&self) -> Vec<usize> {
        let (cells, mut items, mut has_symbol) = (&self.code.cells, vec![0], true);
        // After a decision, the fast path goes on from the first symbol of its alternative.
        let starts = self
            .code
            .alternatives
            .iter()
            .zip(self.inputs.choices)
            .filter(|(_, choice)| !choice.contested.is_empty())
            .flat_map(|(starts, _)| starts);
        let decided: HashSet<_> = starts
            .filter_map(|&start| (start..).find(|&item| !matches!(cells[item], Cell::Op(_))))
            .collect();
        for (item, &cell) in cells.iter().enumerate().skip(1) {
            // The machine rests only after a symbol: on return from it, or at the next one.
            let is_return = matches!(cells[item - 1], Cell::Call { tail, .. } if !tail || self.code.after_tail_call(item - 1).1);
            let is_after_jump =
                matches!((cells[item - 1], cell), (Cell::Call { tail: true, .. }, Cell::End(_)));
            let is_stub =
                matches!(cell, Cell::Call { callee, .. } if self.code.stubs[callee] == item);
            if is_return
                || is_stub
                || self.is_decision(cell)
                || has_symbol && !is_after_jump && !matches!(cell, Cell::Op(_))
                || decided.contains(&item)
            {
                items.push(item);
            }
            has_symbol =
                !matches!(cell, Cell::End(_)) && (has_symbol || !matches!(cell, Cell::Op(_)));
        }
        items
    }
}
