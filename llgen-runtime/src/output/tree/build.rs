//! Builds a tree from the engine's events.
//!
//! A node's entries are all those since it was opened. Until it is closed, each of its children
//! leads on to the next, and the last to the free place. The entry before them leads to the first.

use super::{
    DROPPED, Entry, HAS_CHILDREN, MISSING_RULE, MISSING_TOKEN, NODE, Skipped, TAG, TOKEN, Tree,
};
use crate::diagnostic::error::Error;
use crate::diagnostic::explain::Explainer;
use crate::engine::context::Context;
use crate::engine::fault::Fault;
use crate::engine::sink::Sink;
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::Grammar;
use crate::lexer::text::text_start;
use crate::tables::cell::{HAS_ROOM, at};
use crate::tables::code::Op;
use crate::tables::program::{Program, feature};
use crate::tables::token::{Cause, Lexed, UNKNOWN};
use alloc::vec::Vec;
use core::mem::{replace, take};

/// The kind of an open group, which no node has.
const GROUP: u32 = 0;
/// The index of the first real entry. One stands before it, to lead to it.
const FIRST: u32 = 1;

pub struct Builder<'i, G: Grammar> {
    tree: Tree<'i, G>,
    explainer: Explainer<'i, G>,
    /// The kind of each open node or group, and the index of its first entry.
    open: Vec<(u32, u32)>,
    /// The end of the last token.
    end: u32,
    /// The nodes that belong before their earlier siblings, in order.
    hoisted: Vec<usize>,
}

impl<'i, G: Grammar> Builder<'i, G> {
    /// `is_lexed`: the grammar's own lexer finds the tokens.
    pub fn new(grammar: G, input: &'i G::Text, is_lexed: bool) -> Self {
        // With virtual memory, room that is not used costs nothing, and moving to more costs much.
        let length = (input.raw().len() as u32).min(1 << 26) as usize;
        let [entries, skipped, open] =
            if HAS_ROOM { [length / 5 * 2, length / 10, 64] } else { [length / 4, 0, 0] };
        let (mut entries, mut skipped) = (Vec::with_capacity(entries), Vec::with_capacity(skipped));
        entries.push(Entry { kind: MISSING_RULE, start: 0, end: 0, next: FIRST });
        let end = text_start(grammar.program(), input.raw()) as u32;
        skipped.extend((is_lexed && end > 0).then_some(Skipped { kind: UNKNOWN, start: 0, end }));
        let tree = Tree { grammar, input, entries, skipped, errors: Vec::new() };
        Self {
            tree,
            explainer: Explainer::new(grammar, input.raw()),
            open: Vec::with_capacity(open),
            end: 0,
            hoisted: Vec::new(),
        }
    }

    /// An empty tree with an error, if `input` has offsets that a tree cannot hold.
    pub fn refuse(grammar: G, input: &'i G::Text) -> Option<Tree<'i, G>> {
        let token = Lexed { kind: UNKNOWN, start: 0, end: input.raw().len() };
        i32::try_from(token.end).err()?;
        let mut builder = Self::new(grammar, input, false);
        builder.close_root();
        builder.tree.errors.push(Error::new(grammar, Cause::Input, token));
        Some(builder.tree)
    }

    #[inline(always)]
    fn push(&mut self, kind: u32, start: u32) {
        let next = self.tree.entries.len() as u32 + 1;
        self.tree.entries.push(Entry { kind, start, end: self.end, next });
    }

    #[inline(always)]
    fn leaf(&mut self, tag: u32, token: Lexed) {
        // A block ends with its last line, and not where the next one begins.
        if self.tree.grammar.program().has(feature::LAYOUT) && token.start == token.end {
            return self.push(tag | u32::from(token.kind), self.end);
        }
        self.end = token.end as u32;
        self.push(tag | u32::from(token.kind), token.start as u32);
    }

    /// The first entry of the innermost open node or group.
    #[inline(always)]
    fn first(&self) -> u32 {
        self.open.last().map_or(FIRST, |open| open.1)
    }

    /// The children so far of what began at the entry `first`.
    fn children(&self, first: u32) -> Vec<usize> {
        let entries = &self.tree.entries;
        let next =
            |index: usize| Some(entries[index].next as usize).filter(|&next| next < entries.len());
        core::iter::successors(next(first as usize - 1), |&index| next(index)).collect()
    }

    /// Makes a node of the entries from `first` on.
    #[inline(always)]
    fn close(&mut self, kind: u32, first: u32) {
        let (index, entries) = (self.tree.entries.len(), self.tree.entries.as_mut_slice());
        let Some([before, .., last]) = entries.get_mut((first as usize).wrapping_sub(1)..) else {
            return self.push(kind, self.end);
        };
        last.next = replace(&mut before.next, index as u32);
        let child = last.next as usize;
        let Entry { mut start, end, .. } = entries[child];
        if start == end {
            start = align_empty_children(entries, index - 1).unwrap_or(start);
        }
        self.push(kind | HAS_CHILDREN, start);
    }

    pub fn finish(mut self) -> Tree<'i, G> {
        self.drop_rest();
        self.close_root();
        if !self.hoisted.is_empty() {
            self.reorder();
            self.close_root();
        }
        self.tree
    }

    /// Builds the tree again, with the hoisted children of each node first.
    fn reorder(&mut self) {
        let (old, hoisted) = (take(&mut self.tree.entries), take(&mut self.hoisted));
        let mut work = alloc::vec![Some(old.len() - 1)];
        self.tree.entries.push(Entry { next: FIRST, ..old[0] });
        self.end = 0;
        while let Some(next) = work.pop() {
            let Some((index, entry)) = next.map(|index| (index, old[index])) else {
                self.node(Op::Exit);
                continue;
            };
            if entry.kind & HAS_CHILDREN == 0 {
                let is_empty = entry.start == entry.end && entry.kind & TAG > DROPPED;
                self.end = if is_empty { self.end } else { entry.end };
                self.push(entry.kind, if is_empty { self.end } else { entry.start });
                continue;
            }
            self.open.push((entry.kind & !HAS_CHILDREN, self.tree.entries.len() as u32));
            let (first, rest): (Vec<_>, Vec<_>) =
                ring(&old, index - 1).partition(|child| hoisted.binary_search(child).is_ok());
            work.push(None);
            work.extend(first.into_iter().chain(rest).rev().map(Some));
        }
    }

    /// Adds the text after an error that ended the parse.
    fn drop_rest(&mut self) {
        let length = self.tree.input.raw().len();
        let seen = self.tree.skipped.last().map_or(0, |skipped| skipped.end).max(self.end) as usize;
        if seen < length && !self.tree.errors.is_empty() {
            self.leaf(DROPPED, Lexed { kind: UNKNOWN, start: seen, end: length });
        }
    }

    /// Puts what recovery dropped before and after the start rule inside it.
    fn close_root(&mut self) {
        let (mut all, entries) = (self.children(FIRST), &mut self.tree.entries);
        let place = all.iter().position(|&index| entries[index].kind & TAG >= NODE);
        if place.is_none() || all.len() > 1 {
            let kind = place.map_or(MISSING_RULE, |place| entries[all[place]].kind);
            if let Some(place) = place {
                let root = all[place];
                all.splice(
                    place..=place,
                    (kind & HAS_CHILDREN != 0)
                        .then(|| ring(entries, root - 1))
                        .into_iter()
                        .flatten(),
                );
                entries.truncate(entries.len() - usize::from(root + 1 == entries.len()));
            }
            let befores = [0].iter().chain(&all);
            befores.zip(&all).for_each(|(&before, &index)| entries[before].next = index as u32);
            self.close(kind, FIRST);
        }
        let root = self.tree.entries.len() - 1;
        self.tree.entries[root].next = root as u32;
    }
}

/// The siblings that end in `last`, from the first on.
fn ring(entries: &[Entry], last: usize) -> impl Iterator<Item = usize> {
    let first = entries.get(last).map(|last| last.next as usize);
    core::iter::successors(first, move |&index| {
        (index != last).then(|| entries[index].next as usize)
    })
}

/// Moves leading empty children to the node's first token, and returns where that is.
fn align_empty_children(entries: &mut [Entry], last: usize) -> Option<u32> {
    let is_empty = |&index: &usize| entries[index].start == entries[index].end;
    let last_empty =
        ring(entries, last).take_while(is_empty).last().filter(|&index| index != last)?;
    let (start, mut lowest) =
        (entries[entries[last_empty].next as usize].start, entries[last].next as usize);
    while entries[lowest].kind & HAS_CHILDREN != 0 {
        lowest = entries[lowest - 1].next as usize;
    }
    for entry in &mut entries[lowest..=last_empty] {
        (entry.start, entry.end) = (start, start);
    }
    Some(start)
}

impl<G: Grammar> Sink for Builder<'_, G> {
    const NODES: bool = true;

    #[inline(always)]
    fn node(&mut self, op: Op) {
        let next = self.tree.entries.len() as u32;
        match op {
            Op::Enter(production) => self.open.push((NODE | production as u32, next)),
            Op::Group => self.open.push((GROUP, next)),
            Op::Adopt(production) => self.open.push((NODE | production as u32, self.first())),
            Op::Hoist if self.tree.grammar.program().has(feature::HOISTS) => {
                self.hoisted.extend(self.children(self.first()));
            }
            _ => match self.open.pop() {
                Some((GROUP, _)) | None => {}
                Some((kind, first)) => self.close(kind, first),
            },
        }
    }

    /// All that opens goes one way, since a `match` on the operation would be foreseen badly.
    #[inline(always)]
    fn listed_node(&mut self, code: usize) {
        let (production, is) = (Op::number(code), |op: Op| op.encode() == code);
        if is(Op::Exit) {
            self.node(Op::Exit);
        } else if is(Op::Action(production)) {
            self.close(NODE | production as u32, self.first());
        } else if is(Op::Hoist) && self.tree.grammar.program().has(feature::HOISTS) {
            self.node(Op::Hoist);
        } else {
            let kind = if is(Op::Group) { GROUP } else { NODE | production as u32 };
            let next = self.tree.entries.len() as u32;
            self.open.push((kind, if is(Op::Adopt(production)) { self.first() } else { next }));
        }
    }

    #[inline(always)]
    fn token(&mut self, token: Lexed, _: &[u8]) {
        self.leaf(TOKEN, token);
    }

    #[inline(always)]
    fn skipped(&mut self, token: Lexed) {
        self.tree.skipped.push(Skipped {
            kind: token.kind,
            start: token.start as u32,
            end: token.end as u32,
        });
    }

    fn dropped(&mut self, token: Lexed, _: &[u8]) {
        self.leaf(DROPPED, token);
    }

    fn missing_token(&mut self, token: u16) {
        self.push(MISSING_TOKEN | u32::from(token), self.end);
    }

    fn missing_rule(&mut self, rule: usize) {
        self.push(MISSING_RULE | at(self.tree.grammar.names().origins, rule) as u32, self.end);
    }

    fn fault<P: Program>(&mut self, fault: Fault<'_>, context: &Context<'_, P>) {
        self.tree.errors.push(self.explainer.explain(&fault, context));
    }
}
