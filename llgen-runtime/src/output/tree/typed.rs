//! Builds a typed tree from a lossless one.

use super::fields::{Part, kept, sort_into_fields};
use super::node::Node;
use super::parts::Steps;
use super::{MISSING_TOKEN, SORT, TOKEN, Tree};
use crate::diagnostic::error::Error;
use crate::diagnostic::explain::Explainer;
use crate::grammar::predicates::{Asks, WithState};
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::{Grammar, Start, TextOf};
use crate::tables::cell::at;
use crate::tables::places::{MARKER, NONE};
use crate::tables::span::Span;
use crate::tables::token::{Cause, Lexed, UNKNOWN};
use alloc::boxed::Box;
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

/// How a grammar's productions fill its types.
#[allow(missing_docs)]
pub struct Shapes {
    pub fields: &'static Steps,
    /// By rule: how many levels a node counts for. Large types take more of the call stack.
    pub weights: &'static [u16],
    /// The most levels that a tree may have.
    pub depth: usize,
}

/// A start rule of a spec with `ast = true`.
#[diagnostic::on_unimplemented(
    message = "this grammar has no typed tree",
    note = "set `ast = true` in the spec's `[grammar]`"
)]
#[allow(missing_docs)]
pub trait HasAst<'i>: Start {
    type Root: Build<'i, Self::Grammar>;
    const SHAPES: &'static Shapes;
}

impl<'i, E: HasAst<'i, Grammar: Asks<T>>, T> HasAst<'i> for WithState<'_, E, T> {
    type Root = E::Root;
    const SHAPES: &'static Shapes = E::SHAPES;
}

/// What a type of the tree stands for.
#[derive(PartialEq)]
#[allow(missing_docs)]
pub enum Origin {
    Rule,
    Group,
    Token,
}

/// A type of the tree.
#[allow(missing_docs)]
pub trait Build<'i, G: Grammar> {
    const ORIGIN: Origin;
    fn build(scope: &mut Scope<'_, '_, 'i, G>) -> Self;
}

impl<'i, G: Grammar, T: Build<'i, G>> Build<'i, G> for Box<T> {
    const ORIGIN: Origin = T::ORIGIN;

    fn build(scope: &mut Scope<'_, '_, 'i, G>) -> Self {
        Self::new(T::build(scope))
    }
}

struct Converter<'t, 'i, G: Grammar> {
    tree: &'t Tree<'i, G>,
    input: &'i G::Text,
    shapes: &'static Shapes,

    /// Those of each open node, from the outside in.
    parts: Vec<Part>,
    /// Where the tree first became too deep.
    overflow: Option<Span>,
}

/// One node, group or token, while its value is built.
pub struct Scope<'c, 't, 'i, G: Grammar> {
    converter: &'c mut Converter<'t, 'i, G>,
    parts: (u32, u32),
    /// How many parts it and the nodes around it have.
    used: u32,
    /// The next child of a plain sequence, and its place.
    child: (Option<usize>, usize),
    depth: usize,
    /// A node's production or a group's variant; `None` if it is missing.
    pub variant: Option<u32>,
    /// Its start and its end; for a group, those of its node.
    pub span: (u32, u32),
}

#[allow(missing_docs)]
impl<'t, 'i, G: Grammar> Scope<'_, 't, 'i, G> {
    /// The scope of something that is missing.
    #[inline]
    fn inner(&mut self) -> Scope<'_, 't, 'i, G> {
        let (converter, depth, end) = (&mut *self.converter, self.depth, self.span.1);
        Scope {
            converter,
            parts: (0, 0),
            used: self.used,
            child: (None, 0),
            depth,
            variant: None,
            span: (end, end),
        }
    }

    /// The scope of the part at `index`, or of one that is missing.
    #[inline]
    fn enter(&mut self, index: Option<u32>, origin: Origin) -> Scope<'_, 't, 'i, G> {
        let Converter { tree, parts, .. } = &*self.converter;
        let part = index.map(|index| parts[index as usize]);
        let Some((index, part)) = index.zip(part).filter(|_| origin == Origin::Group) else {
            return self.enter_child(part.map(|part| part.value as usize), origin);
        };
        // A choice among tokens is missing if the token is.
        let is_missing = |part: &Part| {
            part.field == MARKER && tree.entries[part.value as usize].kind & SORT == MISSING_TOKEN
        };
        let variant =
            (!parts.get(index as usize + 1).is_some_and(is_missing)).then_some(part.value);
        Scope { parts: (index + 1, part.end), variant, span: self.span, ..self.inner() }
    }

    /// The scope of the entry at `index`, or of one that is missing.
    #[inline]
    fn enter_child(&mut self, index: Option<usize>, origin: Origin) -> Scope<'_, 't, 'i, G> {
        let (tree, mut scope) = (self.converter.tree, self.inner());
        if let Some(index) = index {
            let entry = tree.entries[index];
            scope.span = (entry.start, entry.end);
            scope.variant = match origin {
                Origin::Token => (entry.kind & SORT == TOKEN).then_some(0),
                _ => scope.open(Node { tree, index }),
            };
        }
        scope
    }

    /// Finds the parts of `node`, and gives its production.
    #[inline(never)]
    fn open(&mut self, node: Node<'_, G>) -> Option<u32> {
        let Converter { shapes, parts, overflow, .. } = &mut *self.converter;
        let production = node.production_index()?;
        self.depth += at(shapes.weights, node.rule_index());
        if self.depth > shapes.depth {
            overflow.get_or_insert(node.span());
            return None;
        }
        let (start, child) = (shapes.fields.starts[production], node.first_child());
        if start == NONE {
            self.child = (child, 0);
        } else {
            // The parts after those of the nodes around this one have been used.
            let first = self.used;
            parts.truncate(first as usize);
            sort_into_fields(node, shapes.fields.steps, start as usize, parts);
            (self.parts, self.used) = ((first, parts.len() as u32), parts.len() as u32);
        }
        Some(production as u32)
    }

    fn build<T: Build<'i, G>>(&mut self, index: Option<u32>) -> T {
        T::build(&mut self.enter(index, T::ORIGIN))
    }

    /// Goes on to the child at `place` in a plain sequence.
    #[inline]
    fn seek(&mut self, place: usize) -> Option<usize> {
        let entries = &self.converter.tree.entries;
        let next = |child: Option<usize>, _| {
            kept(entries, child.and_then(|index| entries[index].sibling(index)))
        };
        self.child = ((self.child.1..place).fold(kept(entries, self.child.0), next), place);
        self.child.0
    }

    /// The child at `place` in a plain sequence. Places must be asked for in order.
    pub fn child<T: Build<'i, G>>(&mut self, place: usize) -> T {
        let child = self.seek(place);
        T::build(&mut self.enter_child(child, T::ORIGIN))
    }

    /// The first part of `field` from `index` on.
    #[inline]
    fn find(&self, mut index: u32, field: u32) -> Option<u32> {
        while index < self.parts.1 {
            let part = self.converter.parts[index as usize];
            if part.field == field {
                return Some(index);
            }
            index = part.end;
        }
        None
    }

    #[inline]
    fn find_after(&self, index: u32, field: u32) -> Option<u32> {
        self.find(self.converter.parts[index as usize].end, field)
    }

    pub fn one<T: Build<'i, G>>(&mut self, field: u32) -> T {
        self.build(self.find(self.parts.0, field))
    }

    pub fn optional<T: Build<'i, G>>(&mut self, field: u32) -> Option<T> {
        Some(self.build(Some(self.find(self.parts.0, field)?)))
    }

    pub fn many<T: Build<'i, G>>(&mut self, field: u32) -> Vec<T> {
        let (mut all, mut next) =
            (Vec::with_capacity(self.count(field)), self.find(self.parts.0, field));
        while let Some(index) = next {
            all.push(self.build(Some(index)));
            next = self.find_after(index, field);
        }
        all
    }

    pub fn count(&self, field: u32) -> usize {
        core::iter::successors(self.find(self.parts.0, field), |&index| {
            self.find_after(index, field)
        })
        .count()
    }

    pub fn has(&self, field: u32) -> bool {
        self.find(self.parts.0, field).is_some()
    }

    #[inline]
    pub fn text(&self) -> &'i G::Text {
        self.converter.input.part(Span { start: self.span.0 as usize, end: self.span.1 as usize })
    }
}

pub fn convert<'i, E: HasAst<'i>>(
    mut tree: Tree<'i, E::Grammar>,
    input: &'i TextOf<E>,
) -> Ast<E::Root, E::Grammar> {
    let parts = alloc::vec![Part { field: 0, value: tree.root().index as u32, end: 1 }];
    let mut converter = Converter { tree: &tree, input, shapes: E::SHAPES, parts, overflow: None };
    let root = Scope {
        converter: &mut converter,
        parts: (0, 1),
        used: 1,
        child: (None, 0),
        depth: 0,
        variant: None,
        span: (0, 0),
    }
    .one(0);
    if let Some(Span { start, end }) = converter.overflow {
        let mut error = Error::new(tree.grammar, Cause::Tree, Lexed { kind: UNKNOWN, start, end });
        error.place = Explainer::new(tree.grammar, tree.input.raw()).place(start);
        tree.errors
            .insert(tree.errors.partition_point(|earlier| earlier.span.start <= start), error);
    }
    Ast { root, errors: tree.errors }
}

/// A value of the tree that can own its text.
#[allow(missing_docs)]
pub trait Own {
    type Owned;
    fn own(self) -> Self::Owned;
}

impl<T: Own> Own for Box<T> {
    type Owned = Box<T::Owned>;

    fn own(self) -> Self::Owned {
        Box::new((*self).own())
    }
}

impl<T: Own> Own for Option<T> {
    type Owned = Option<T::Owned>;

    fn own(self) -> Self::Owned {
        self.map(T::own)
    }
}

impl<T: Own> Own for Vec<T> {
    type Owned = Vec<T::Owned>;

    fn own(self) -> Self::Owned {
        // A plain loop has fewer frames than `collect`, where there is no optimiser.
        let mut all = Vec::with_capacity(self.len());
        for item in self {
            all.push(item.own());
        }
        all
    }
}
