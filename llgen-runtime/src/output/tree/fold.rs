//! Builds a typed tree while the parser runs.
//!
//! The parser's marks pile up as entries, as for a lossless tree. As soon as a node ends that is
//! wide or tall enough, it is *folded*: its typed value is made, and one entry takes the place of
//! all those below it. So the entries are only the children that wait for their parents, and however
//! deep the tree is, making a value recurses only a little.
//!
//! A node without text is never folded, since it may yet move up to the token after it.

use super::build::Fold;
use super::typed::{Converter, Folded, Typed, Workspace};
use super::{Entry, FOLDED, HAS_CHILDREN, NODE, SORT, Tree};
use crate::diagnostic::error::Error;
use crate::diagnostic::explain::Explainer;
use crate::grammar::predicates::{Asks, WithState};
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::{Grammar, Start};
use crate::tables::span::Span;
use crate::tables::token::{Cause, Lexed, UNKNOWN};
use alloc::vec::Vec;

/// A typed tree and the errors in its input, from [`Parser::ast`](crate::Parser::ast).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ast<T, G: Grammar> {
    /// The start rule's node. After errors it has all that could be read.
    pub root: T,
    /// The syntax errors, in order.
    pub errors: Vec<Error<G>>,
}

impl<T, G: Grammar> Ast<T, G> {
    /// The root, if nothing in it is missing.
    ///
    /// # Errors
    /// All the syntax errors, if there are any.
    pub fn into_result(self) -> Result<T, Vec<Error<G>>> {
        if self.errors.is_empty() { Ok(self.root) } else { Err(self.errors) }
    }
}

/// A start rule of a spec with `ast = true`.
#[diagnostic::on_unimplemented(
    message = "this grammar has no typed tree: set `ast = true` in the spec's `[grammar]`",
    label = "this needs `ast = true`"
)]
#[allow(missing_docs)]
pub trait HasAst<'i>: Start<Grammar: Typed<'i>> {
    type Root: super::typed::Build<'i, Self::Grammar>;
    fn set_span(root: &mut Self::Root, whole: Span);
}

impl<'i, E: HasAst<'i, Grammar: Asks<T>>, T> HasAst<'i> for WithState<'_, E, T> {
    type Root = E::Root;

    fn set_span(root: &mut Self::Root, whole: Span) {
        E::set_span(root, whole);
    }
}

/// A parser that lists its tokens first gives all skipped matches at once. Room for this many is kept.
const KEPT_ROOM: usize = 256;

/// A node with this many entries below it is folded. Taking turns with the parser more often is
/// slower, since each pushes the other out of the processor's caches.
const MOST_ENTRIES: usize = 1_024;
/// So is one with this many levels of unfolded nodes that were each large enough to be offered.
const MOST_LEVELS: u32 = 24;

/// A node that was offered for folding, and is still its entries.
struct Unfolded {
    first: u32,
    levels: u32,
}

pub struct Folder<'i, G: Typed<'i>> {
    input: &'i G::Text,
    workspace: Workspace<G::Node>,
    /// The outermost ones, in order.
    unfolded: Vec<Unfolded>,
}

impl<'i, G: Typed<'i>> Folder<'i, G> {
    pub fn new(input: &'i G::Text) -> Self {
        Self { input, workspace: Workspace::default(), unfolded: Vec::new() }
    }

    /// Whether the last node, whose entries are `count` from `first` on, can wait for its parent.
    fn can_wait(&mut self, first: u32, count: usize) -> bool {
        let mut levels = 1;
        while let Some(inner) = self.unfolded.pop_if(|inner| inner.first >= first) {
            levels = levels.max(inner.levels + 1);
        }
        let can_wait = count < MOST_ENTRIES && levels < MOST_LEVELS;
        if can_wait {
            self.unfolded.push(Unfolded { first, levels });
        }
        can_wait
    }

    /// Makes the root of what is left in `tree`.
    pub fn finish<E>(mut self, mut tree: Tree<'i, G>) -> Ast<E::Root, G>
    where
        E: HasAst<'i, Grammar = G>,
    {
        let mut root = Converter::new(&tree, self.input, &mut self.workspace).root();
        // The root also holds what recovery has dropped after it was folded.
        E::set_span(&mut root, tree.root().span());
        if let Some(Span { start, end }) = self.workspace.overflow {
            let token = Lexed { kind: UNKNOWN, start, end };
            let mut error = Error::new(tree.grammar, Cause::Tree, token);
            error.place = Explainer::new(tree.grammar, self.input.raw()).place(start);
            let earlier = tree.errors.partition_point(|earlier| earlier.span.start <= start);
            tree.errors.insert(earlier, error);
        }
        Ast { root, errors: tree.errors }
    }
}

impl<'i, G: Typed<'i>> Fold<'i, G> for Folder<'i, G> {
    fn restart(&mut self) {
        *self = Self::new(self.input);
    }

    fn fold(&mut self, tree: &mut Tree<'i, G>, first: u32) {
        let entry = tree.root().entry();
        if entry.kind & SORT != NODE || entry.start == entry.end {
            return;
        }
        if self.can_wait(first, tree.entries.len() - first as usize) {
            return;
        }
        let (node, height) = Converter::new(tree, self.input, &mut self.workspace).any_root();
        let folded = &mut self.workspace.folded;
        while folded.last().is_some_and(|inner| inner.entry >= first) {
            folded.truncate(folded.len() - 1);
        }
        folded.push(Folded { entry: first, height, node });

        let kind = entry.kind & !(SORT | HAS_CHILDREN) | FOLDED;
        tree.entries.truncate(first as usize);
        tree.entries[first as usize - 1].next = first;
        tree.entries.push(Entry { kind, next: first + 1, ..entry });
        // Only the last skipped match is needed, to tell where the input was left after an error.
        tree.skipped.drain(..tree.skipped.len().saturating_sub(1));
        tree.skipped.shrink_to(KEPT_ROOM);
    }
}

/// For tests: the typed tree of a whole lossless `tree` of `input`, with no folding.
pub fn ast_of_tree<'i, E: HasAst<'i>>(
    tree: Tree<'i, E::Grammar>,
    input: &'i <E::Grammar as Grammar>::Text,
) -> Ast<E::Root, E::Grammar> {
    Folder::new(input).finish::<E>(tree)
}
