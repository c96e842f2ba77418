//! Builds a tree from the engine's events.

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
use crate::tables::cell::at;
use crate::tables::code::Op;
use crate::tables::program::{Program, feature};
use crate::tables::token::{Cause, Lexed, UNKNOWN};
use alloc::vec::Vec;
use core::mem::{replace, swap, take};

/// The kind of an open group, which no node has.
const GROUP: u32 = 0;
/// In place of an entry's index.
const NONE: u32 = u32::MAX;

pub struct Builder<'i, G: Grammar> {
    tree: Tree<'i, G>,
    explainer: Explainer<'i, G>,
    /// The last child so far of the innermost open node or group. Children form a ring.
    last: u32,
    /// The kind of each open node or group, and the last child of the one around it.
    open: Vec<(u32, u32)>,
    /// The end of the last token.
    end: u32,
    /// The nodes that belong before their earlier siblings, in order.
    hoisted: Vec<usize>,
}

impl<'i, G: Grammar> Builder<'i, G> {
    /// `is_lexed`: the grammar's own lexer finds the tokens.
    pub fn new(grammar: G, input: &'i G::Text, is_lexed: bool) -> Self {
        let likely = (input.raw().len() as u32).min(1 << 26) / 4;
        let (entries, mut skipped) = (Vec::with_capacity(likely as usize), Vec::new());
        let end = text_start(grammar.program(), input.raw()) as u32;
        skipped.extend((is_lexed && end > 0).then_some(Skipped { kind: UNKNOWN, start: 0, end }));
        let tree = Tree { grammar, input, entries, skipped, errors: Vec::new() };
        Self {
            tree,
            explainer: Explainer::new(grammar, input.raw()),
            last: NONE,
            open: Vec::new(),
            end: 0,
            hoisted: Vec::new(),
        }
    }

    /// An empty tree with an error, if `input` has offsets that a tree cannot hold.
    pub fn refuse(grammar: G, input: &'i G::Text) -> Option<Tree<'i, G>> {
        let token = Lexed { kind: UNKNOWN, start: 0, end: input.raw().len() };
        i32::try_from(token.end).err()?;
        let mut builder = Self::new(grammar, input, false);
        builder.close(MISSING_RULE, NONE);
        builder.tree.errors.push(Error::new(grammar, Cause::Input, token));
        Some(builder.tree)
    }

    #[inline(always)]
    fn push(&mut self, kind: u32, start: u32) {
        let index = self.tree.entries.len() as u32;
        let before = self.tree.entries.get_mut(replace(&mut self.last, index) as usize);
        let next = before.map_or(index, |before| replace(&mut before.next, index));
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

    /// Makes a node of the children so far, as the sibling after `before`.
    #[inline(always)]
    fn close(&mut self, kind: u32, before: u32) {
        let (entries, last) = (self.tree.entries.as_mut_slice(), replace(&mut self.last, before));
        match entries.get(last as usize).and_then(|last| entries.get(last.next as usize)) {
            None => self.push(kind, self.end),
            Some(&Entry { start, end, .. }) => {
                let start = if start == end {
                    align_empty_children(entries, last as usize).unwrap_or(start)
                } else {
                    start
                };
                self.push(kind | HAS_CHILDREN, start);
            }
        }
    }

    /// Puts the ring that ends in `before` ahead of the children so far.
    #[inline(always)]
    fn prepend(&mut self, before: u32) {
        match self.tree.entries.get_disjoint_mut([before as usize, self.last as usize]) {
            Ok([before, last]) => swap(&mut before.next, &mut last.next),
            Err(_) => self.last = self.last.min(before),
        }
    }

    pub fn finish(mut self) -> Tree<'i, G> {
        self.close_root();
        if !self.hoisted.is_empty() {
            self.reorder();
        }
        self.tree
    }

    /// Builds the tree again, with the hoisted children of each node first.
    fn reorder(&mut self) {
        let (old, hoisted) = (take(&mut self.tree.entries), take(&mut self.hoisted));
        let mut work = alloc::vec![Some(old.len() - 1)];
        (self.last, self.end) = (NONE, 0);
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
            self.open.push((entry.kind & !HAS_CHILDREN, replace(&mut self.last, NONE)));
            let (first, rest): (Vec<_>, Vec<_>) =
                ring(&old, index - 1).partition(|child| hoisted.binary_search(child).is_ok());
            work.push(None);
            work.extend(first.into_iter().chain(rest).rev().map(Some));
        }
    }

    /// Puts what recovery dropped before and after the start rule inside it.
    fn close_root(&mut self) {
        let length = self.tree.input.raw().len();
        let seen = self.tree.skipped.last().map_or(0, |skipped| skipped.end).max(self.end) as usize;
        if seen < length && !self.tree.errors.is_empty() {
            self.leaf(DROPPED, Lexed { kind: UNKNOWN, start: seen, end: length });
        }
        let entries = &mut self.tree.entries;
        if let Some(root) = entries.last()
            && root.kind & TAG >= NODE
            && root.next == self.last
        {
            return;
        }
        let mut all: Vec<_> = ring(entries, self.last as usize).collect();
        let place = all.iter().position(|&index| entries[index].kind & TAG >= NODE);
        let kind = place.map_or(MISSING_RULE, |place| entries[all[place]].kind);
        if let Some(place) = place {
            let root = all[place];
            all.splice(
                place..=place,
                ring(entries, if kind & HAS_CHILDREN == 0 { NONE as usize } else { root - 1 }),
            );
            entries.truncate(entries.len() - usize::from(root + 1 == entries.len()));
        }
        all.iter()
            .zip(all.iter().cycle().skip(1))
            .for_each(|(&index, &next)| entries[index].next = next as u32);
        self.last = all.last().map_or(NONE, |&last| last as u32);
        self.close(kind, NONE);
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
        match op {
            Op::Enter(production) => {
                self.open.push((NODE | production as u32, replace(&mut self.last, NONE)))
            }
            Op::Group => self.open.push((GROUP, replace(&mut self.last, NONE))),
            Op::Adopt(production) => self.open.push((NODE | production as u32, NONE)),
            Op::Hoist if self.tree.grammar.program().has(feature::HOISTS) => {
                self.hoisted.extend(ring(&self.tree.entries, self.last as usize));
            }
            _ => match self.open.pop() {
                Some((GROUP, before)) => self.prepend(before),
                Some((kind, before)) => self.close(kind, before),
                None => {}
            },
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
