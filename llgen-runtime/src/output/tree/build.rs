//! Builds a tree from the engine's events.
//!
//! A node's entries are all those since it was opened. Until it is closed, each of its children
//! leads on to the next, and the last to the free place. The entry before them leads to the first.

use super::large::{LARGE, LargeNodes};
use super::placing::Unplaced;
use super::{
    DROPPED, Entry, FOLDED, HAS_CHILDREN, INDEX, Input, MISSING_RULE, MISSING_TOKEN, NODE, SORT,
    Skipped, TOKEN, Tree,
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
use crate::tables::code::{Item, Nonterminal, Op, Symbol};
use crate::tables::lookup::Lookup;
use crate::tables::moves::Mark;
use crate::tables::places::Tag;
use crate::tables::program::Program;
use crate::tables::token::{Cause, Lexed, UNKNOWN};
use alloc::vec::Vec;
use core::mem::{replace, take};

/// The kind of an open group, which no node has.
const GROUP: u32 = 0;
/// The index of the first real entry. One stands before it, to lead to it.
const FIRST: u32 = 1;

/// A node or a group that has begun.
#[derive(Clone, Copy)]
struct Open {
    kind: u32,
    /// Its first entry.
    first: u32,
    /// How many tags were unplaced before it.
    unplaced: u32,
    /// The tag of its last child if that is a tail call, or 0.
    last_tag: u32,
}

impl Open {
    const ROOT: Self = Self { kind: GROUP, first: FIRST, unplaced: 0, last_tag: 0 };
}

/// A node with this many entries below it may be folded.
const FOLDED_AT: usize = 64;

/// What makes the values of a typed tree. It is called seldom, so one parser serves both trees.
pub trait Fold<'i, G: Grammar> {
    /// Forgets an earlier attempt at the input.
    fn restart(&mut self);
    /// May put one entry in place of the last node, whose entries begin at `first`.
    fn fold(&mut self, tree: &mut Tree<'i, G>, first: u32);
}

/// There is none for a lossless tree.
pub type Folding<'f, 'i, G> = Option<&'f mut dyn Fold<'i, G>>;

pub struct Builder<'f, 'i, G: Grammar> {
    tree: Tree<'i, G>,
    explainer: Explainer<'i, G>,
    open: Vec<Open>,
    unplaced: Unplaced,
    /// The end of the last token.
    end: u32,
    /// The nodes that belong before their earlier siblings, in order.
    hoisted: Vec<usize>,
    folding: Folding<'f, 'i, G>,
    /// A node with this many entries below it is folded, or noted as large.
    large_at: usize,
}

impl<'f, 'i, G: Grammar> Builder<'f, 'i, G> {
    /// `is_lexed`: the grammar's own lexer finds the tokens.
    pub fn new(
        grammar: G,
        input: &'i G::Text,
        is_lexed: bool,
        folding: Folding<'f, 'i, G>,
    ) -> Self {
        // With virtual memory, room that is not used costs nothing, and moving to more costs much.
        let most = if folding.is_some() { 1 << 11 } else { 1 << 26 };
        let length = (input.raw().len() as u32).min(most) as usize;
        let [entries, skipped, open] =
            if HAS_ROOM { [length / 5 * 2, length / 10, 64] } else { [length / 4, 0, 0] };
        let (mut entries, mut skipped) = (Vec::with_capacity(entries), Vec::with_capacity(skipped));
        entries.push(Entry { kind: MISSING_RULE, start: 0, end: 0, next: FIRST });
        let end = text_start(grammar.program(), input.raw()) as u32;
        skipped.extend((is_lexed && end > 0).then_some(Skipped { kind: UNKNOWN, start: 0, end }));
        let (large, errors) = (LargeNodes::default(), Vec::new());
        let tree = Tree { grammar, input: Input::Borrowed(input), entries, skipped, large, errors };
        let large_at = match folding {
            None => LARGE,
            // Until the hoisted children are in their places, no node is final.
            Some(_) if grammar.program().features().hoists => usize::MAX,
            Some(_) => FOLDED_AT,
        };
        Self {
            tree,
            explainer: Explainer::new(grammar, input.raw()),
            open: Vec::with_capacity(open),
            unplaced: Unplaced::default(),
            end: 0,
            hoisted: Vec::new(),
            folding,
            large_at,
        }
    }

    /// Gives up what has been built.
    pub fn abandon(mut self) -> Folding<'f, 'i, G> {
        self.folding.iter_mut().for_each(|folder| folder.restart());
        self.folding
    }

    /// An empty tree with an error, if `input` has offsets that a tree cannot hold.
    pub fn refuse(grammar: G, input: &'i G::Text) -> Option<Tree<'i, G>> {
        let token = Lexed { kind: UNKNOWN, start: 0, end: input.raw().len() };
        i32::try_from(token.end).err()?;
        let mut builder = Self::new(grammar, input, false, None);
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
        if self.tree.grammar.program().features().layout && token.start == token.end {
            return self.push(tag | u32::from(token.kind), self.end);
        }
        self.end = token.end as u32;
        self.push(tag | u32::from(token.kind), token.start as u32);
    }

    /// A node or group that begins here.
    #[inline(always)]
    fn opened(&self, kind: u32) -> Open {
        let unplaced = if self.has_shared_places() { self.unplaced.len() as u32 } else { 0 };
        Open { kind, first: self.tree.entries.len() as u32, unplaced, last_tag: 0 }
    }

    /// A node that begins where the innermost open node or group does.
    #[inline(always)]
    fn adopting(&self, kind: u32) -> Open {
        Open { kind, last_tag: 0, ..*self.open.last().unwrap_or(&Open::ROOT) }
    }

    #[inline(always)]
    fn has_shared_places(&self) -> bool {
        self.tree.grammar.program().features().shared_places
    }

    #[inline(always)]
    fn tag(&mut self, tag: Tag) {
        self.unplaced.add(&mut self.tree.entries, tag);
    }

    /// Keeps the tags after the tail call at `item` with the nodes that it leaves open.
    fn note_tags_after(&mut self, item: Item) {
        let grammar = self.tree.grammar;
        let mut open = self.open.iter_mut().rev().peekable();
        let mut item = item.next();
        while let Symbol::Op(op) = grammar.program().symbol(item) {
            if let Some((tag, open)) = grammar.places().tag(item).zip(open.peek_mut()) {
                open.last_tag = tag.0 as u32;
            }
            open.next_if(|_| op == Op::Exit);
            item = item.next();
        }
    }

    #[inline(always)]
    fn end(&mut self, open: Open) {
        if self.tree.grammar.program().features().pending_exits && open.last_tag != 0 {
            self.tag(Tag(open.last_tag as usize));
        }
        if self.has_shared_places() && self.unplaced.len() > open.unplaced as usize {
            self.place_children(open);
        }
        if open.kind != GROUP {
            self.close(open.kind, open.first);
        }
    }

    #[inline(never)]
    fn place_children(&mut self, Open { kind, unplaced, .. }: Open) {
        let Tree { grammar, entries, .. } = &mut self.tree;
        match kind {
            GROUP => self.unplaced.leave_group(unplaced as usize),
            _ => self.unplaced.resolve(
                unplaced as usize,
                (kind & INDEX) as usize,
                entries,
                grammar.places(),
            ),
        }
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
        if index - first as usize >= self.large_at {
            self.closed_large(first);
        }
    }

    #[cold]
    #[inline(never)]
    fn closed_large(&mut self, first: u32) {
        match &mut self.folding {
            Some(folder) => folder.fold(&mut self.tree, first),
            None => self.tree.large.add(first, self.tree.entries.len() - 1),
        }
    }

    pub fn finish(mut self) -> Tree<'i, G> {
        self.drop_rest();
        self.close_root();
        let is_yet_to_fold = self.large_at == usize::MAX;
        if is_yet_to_fold {
            self.large_at = FOLDED_AT;
        }
        if is_yet_to_fold || !self.hoisted.is_empty() {
            self.reorder();
            self.close_root();
        }
        self.tree.large.finish();
        self.tree
    }

    /// Builds the tree again, with the hoisted children of each node first.
    fn reorder(&mut self) {
        let (old, hoisted) = (take(&mut self.tree.entries), take(&mut self.hoisted));
        let mut work = alloc::vec![Some(old.len() - 1)];
        self.tree.entries.push(Entry { next: FIRST, ..old[0] });
        self.tree.large = LargeNodes::default();
        self.end = 0;
        while let Some(next) = work.pop() {
            let Some((index, entry)) = next.map(|index| (index, old[index])) else {
                self.mark(Mark::Exit);
                continue;
            };
            if entry.kind & HAS_CHILDREN == 0 {
                let is_empty = entry.start == entry.end && entry.kind & SORT > DROPPED;
                self.end = if is_empty { self.end } else { entry.end };
                self.push(entry.kind, if is_empty { self.end } else { entry.start });
                continue;
            }
            self.open.push(self.opened(entry.kind & !HAS_CHILDREN));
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
        let place = all.iter().position(|&index| entries[index].kind & SORT >= NODE);
        if place.is_none() || all.len() > 1 {
            let kind = place.map_or(MISSING_RULE, |place| entries[all[place]].kind);
            if let Some(place) = place.filter(|_| kind & SORT != FOLDED) {
                let root = all[place];
                all.splice(
                    place..=place,
                    (kind & HAS_CHILDREN != 0)
                        .then(|| ring(entries, root - 1))
                        .into_iter()
                        .flatten(),
                );
                entries.remove(root);
                entries[root..].iter_mut().for_each(|later| later.next -= 1);
                all.iter_mut().filter(|index| **index > root).for_each(|later| *later -= 1);
                self.tree.large.remove(root);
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

impl<G: Grammar> Sink for Builder<'_, '_, G> {
    const MARKS: bool = true;
    const PLACES: bool = true;

    #[inline(always)]
    fn mark(&mut self, mark: Mark) {
        match mark {
            Mark::Exit => {
                if let Some(open) = self.open.pop() {
                    self.end(open);
                }
            }
            Mark::Wrap(production) => self.end(self.adopting(NODE | production as u32)),
            Mark::Enter(production) => self.open.push(self.opened(NODE | production as u32)),
            Mark::Group => self.open.push(self.opened(GROUP)),
            Mark::Adopt(production) => self.open.push(self.adopting(NODE | production as u32)),
            Mark::Place(tag) => self.tag(tag),
            Mark::TailCall(item) if self.tree.grammar.program().features().pending_exits => {
                self.note_tags_after(Item(item))
            }
            Mark::Hoist if self.tree.grammar.program().features().hoists => {
                self.hoisted.extend(self.children(self.adopting(GROUP).first));
            }
            Mark::TailCall(_) | Mark::Hoist => {}
        }
    }

    #[inline(always)]
    fn arrive(&mut self, item: Item) {
        if let Some(tag) = self.tree.grammar.places().tag(item) {
            self.tag(tag);
        }
    }

    #[inline(always)]
    fn token(&mut self, token: Lexed, _: &[u8]) {
        self.leaf(TOKEN, token);
    }

    #[inline(always)]
    fn lone_token(&mut self, production: usize, token: Lexed, _: &[u8]) {
        let first = self.tree.entries.len() as u32;
        self.leaf(TOKEN, token);
        self.close(NODE | production as u32, first);
    }

    #[inline(always)]
    fn skipped(&mut self, token: Lexed) {
        self.tree.skipped.push(Skipped {
            kind: token.kind,
            start: token.start as u32,
            end: token.end as u32,
        });
    }

    fn dropped(&mut self, token: Lexed) {
        self.leaf(DROPPED, token);
    }

    fn missing_token(&mut self, token: u16) {
        self.push(MISSING_TOKEN | u32::from(token), self.end);
    }

    fn missing_rule(&mut self, nonterminal: Nonterminal) {
        self.push(
            MISSING_RULE | at(self.tree.grammar.names().origins, nonterminal.0) as u32,
            self.end,
        );
    }

    fn fault<P: Program>(&mut self, fault: Fault<'_>, context: &Context<'_, P>) {
        self.tree.errors.push(self.explainer.explain(&fault, context));
    }
}
