//! Builds a tree from the engine's events.

use super::{
    DROPPED, Entry, HAS_CHILDREN, MISSING_RULE, MISSING_TOKEN, NODE, Skipped, TAG, TOKEN, Tree,
};
use crate::engine::frames::Context;
use crate::engine::sink::{Fault, Sink};
use crate::explain::Explainer;
use crate::grammar::StartSlot;
use crate::grammar::sealed::Text as _;
use crate::lexer::{Lexed, UNKNOWN};
use crate::recovery::{Recovery, Stop};
use crate::tables::{Op, Program, at};
use crate::{Error, ErrorKind, Grammar, Input, Parser, Start};
use alloc::vec::Vec;

/// The kind of an open group, which no node has.
const GROUP: u32 = 0;

struct Builder<'i, G: Grammar> {
    tree: Tree<'i, G>,
    explainer: Explainer<'i, G>,
    /// Finished entries that have no parent yet.
    orphans: Vec<u32>,
    /// The kind of each open node, and where its children start in `orphans`.
    open: Vec<(u32, u32)>,
    /// The end of the last token.
    end: u32,
}

impl<'i, G: Grammar> Builder<'i, G> {
    fn new(grammar: G, input: &'i G::Text) -> Self {
        let entries = Vec::with_capacity(input.raw().len().min(1 << 26) / 4);
        let tree = Tree { grammar, input, entries, skipped: Vec::new(), errors: Vec::new() };
        Self {
            tree,
            explainer: Explainer::new(grammar, input.raw()),
            orphans: Vec::new(),
            open: Vec::new(),
            end: 0,
        }
    }

    #[inline(always)]
    fn push(&mut self, kind: u32, start: u32) {
        self.orphans.push(self.tree.entries.len() as u32);
        self.tree.entries.push(Entry { kind, start, end: self.end, next: 0 });
    }

    #[inline(always)]
    fn leaf(&mut self, tag: u32, token: Lexed) {
        self.end = token.end as u32;
        self.push(tag | u32::from(token.kind), token.start as u32);
    }

    /// Makes a node of the orphans from `from` on.
    #[inline(always)]
    fn close(&mut self, kind: u32, from: usize) {
        let children = self.orphans.get(from..).unwrap_or_default();
        let Some(&first) = children.first() else { return self.push(kind, self.end) };
        let entries = self.tree.entries.as_mut_slice();
        let mut next = first;
        for &child in children.iter().rev() {
            entries[child as usize].next = core::mem::replace(&mut next, child);
        }
        let Entry { mut start, end, .. } = entries[first as usize];
        if start == end {
            start = align_empty_children(entries, children).unwrap_or(start);
        }
        self.orphans.truncate(from);
        self.push(kind | HAS_CHILDREN, start);
    }

    /// Puts what recovery dropped before and after the start rule inside it.
    fn finish(mut self) -> Tree<'i, G> {
        let length = self.tree.input.raw().len();
        let seen = self.tree.skipped.last().map_or(0, |skipped| skipped.end).max(self.end) as usize;
        if seen < length && !self.tree.errors.is_empty() {
            self.leaf(DROPPED, Lexed { kind: UNKNOWN, start: seen, end: length });
        }
        let is_root = |&index: &u32| self.tree.entries[index as usize].kind & TAG >= NODE;
        let place = self.orphans.iter().position(is_root);
        if let Some(place) = place.filter(|_| self.orphans.len() > 1) {
            let root = super::Node { tree: &self.tree, index: self.orphans[place] as usize };
            let (index, kind) = (root.index, root.entry().kind);
            let children: Vec<u32> = root.child_indices().map(|index| index as u32).collect();
            self.orphans.splice(place..=place, children);
            if index + 1 == self.tree.entries.len() {
                self.tree.entries.pop();
            }
            self.close(kind, 0);
        } else if place.is_none() {
            self.close(MISSING_RULE, 0);
        }
        self.tree
    }
}

/// Moves leading empty children to the node's first token, and returns where that is.
fn align_empty_children(entries: &mut [Entry], children: &[u32]) -> Option<u32> {
    let filled = children
        .iter()
        .position(|&child| entries[child as usize].start != entries[child as usize].end)?;
    let start = entries[children[filled] as usize].start;
    let mut lowest = children[0] as usize;
    while entries[lowest].kind & HAS_CHILDREN != 0 {
        lowest = entries[lowest - 1].next as usize;
    }
    for entry in &mut entries[lowest..=children[filled - 1] as usize] {
        (entry.start, entry.end) = (start, start);
    }
    Some(start)
}

impl<G: Grammar> Sink for Builder<'_, G> {
    const NODES: bool = true;

    #[inline(always)]
    fn node(&mut self, op: Op) {
        let here = self.orphans.len() as u32;
        match op {
            Op::Enter(production) => self.open.push((NODE | production as u32, here)),
            Op::Group => self.open.push((GROUP, here)),
            Op::Adopt(production) => {
                let from = self.open.last().map_or(0, |&(_, from)| from);
                self.open.push((NODE | production as u32, from));
            }
            _ => {
                if let Some((kind @ 1.., from)) = self.open.pop() {
                    self.close(kind, from as usize);
                }
            }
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

impl<E: Start, R: Recovery, S: AsMut<[StartSlot<E>]>> Parser<E, R, S> {
    /// Builds the lossless tree of `input`, with or without errors. Input of 2 GiB or more gives
    /// an empty tree and [`ErrorKind::TooLong`].
    pub fn tree<'i>(&mut self, input: impl Input<'i, E::Grammar>) -> Tree<'i, E::Grammar> {
        let (grammar, text) = (self.grammar(), input.whole());
        let mut builder = Builder::new(grammar, text);
        if text.raw().len() > i32::MAX as usize {
            let token = Lexed { kind: UNKNOWN, start: 0, end: text.raw().len() };
            builder.close(MISSING_RULE, 0);
            builder.tree.errors.push(Error::new(grammar, ErrorKind::TooLong, token));
            return builder.tree;
        }
        if R::LAGS {
            // Valid input need not pay for looking ahead.
            if self.run::<Stop, _, _>(input.clone(), &mut builder) {
                return builder.finish();
            }
            builder = Builder::new(grammar, text);
        }
        self.run::<R, _, _>(input, &mut builder);
        builder.finish()
    }
}
