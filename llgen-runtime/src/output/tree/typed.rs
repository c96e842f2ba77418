//! Makes the typed value of a node from the entries below it. `fold.rs` says when.
#![allow(missing_docs)]

use super::fields::{Part, kept, sort_into_fields};
use super::node::Node;
use super::parts::Steps;
use super::{FOLDED, MISSING_TOKEN, SORT, TOKEN, Tree};
use crate::grammar::text::sealed::Text as _;
use crate::grammar::traits::Grammar;
use crate::tables::places::{MARKER, NONE};
use crate::tables::span::Span;
use alloc::boxed::Box;
use alloc::vec::Vec;

/// How a grammar's productions fill its types.
pub struct Shapes {
    pub fields: &'static Steps,
    /// By production: the bytes of call stack that a walk over the tree may take for a node.
    pub weights: &'static [u32],
    /// The most that the nodes from the root to a leaf may weigh.
    pub height: u32,
}

/// A grammar with a typed tree.
pub trait Typed<'i>: Grammar {
    /// A value of any rule's type.
    type Node;
    const SHAPES: &'static Shapes;
    /// The value of the last entry, which is a node of `rule`.
    fn build(rule: usize, scope: &mut Scope<'_, '_, 'i, Self>) -> Option<Self::Node>;
}

/// Takes a rule's value out of a [`Typed::Node`], in an implementation of [`Build`].
#[doc(hidden)]
#[macro_export]
macro_rules! __held_by {
    ($any:ident<$lifetime:lifetime>::$variant:ident) => {
        fn from_any(node: $any<$lifetime>) -> ::core::option::Option<Self> {
            match node {
                $any::$variant(own) => ::core::option::Option::Some(own),
                _ => ::core::option::Option::None,
            }
        }
    };
}

/// What a type of the tree stands for.
pub enum Origin {
    Rule,
    /// With its weight.
    Group(u32),
    Token,
}

/// A type of the tree.
pub trait Build<'i, G: Typed<'i>>: Sized {
    const ORIGIN: Origin;
    fn build(scope: &mut Scope<'_, '_, 'i, G>) -> Self;
    fn from_any(_: G::Node) -> Option<Self> {
        None
    }
}

impl<'i, G: Typed<'i>, T: Build<'i, G>> Build<'i, G> for Box<T> {
    const ORIGIN: Origin = T::ORIGIN;

    fn build(scope: &mut Scope<'_, '_, 'i, G>) -> Self {
        Self::new(T::build(scope))
    }

    fn from_any(node: G::Node) -> Option<Self> {
        T::from_any(node).map(Self::new)
    }
}

/// The values of some leaves.
pub fn convert_each<L, T>(leaves: Vec<L>, convert: fn(L) -> T) -> Vec<T> {
    leaves.into_iter().map(convert).collect()
}

/// A value that waits for its parent.
pub(super) struct Folded<N> {
    pub entry: u32,
    /// The weight of its heaviest way down to a leaf.
    pub height: u32,
    pub node: Option<N>,
}

/// What lasts from one fold to the next.
pub(super) struct Workspace<N> {
    /// In the order of their entries.
    pub folded: Vec<Folded<N>>,
    /// Those of each open node, from the outside in.
    parts: Vec<Part>,
    /// Where the tree first became too deep.
    pub overflow: Option<Span>,
}

impl<N> Default for Workspace<N> {
    fn default() -> Self {
        Self { folded: Vec::new(), parts: Vec::new(), overflow: None }
    }
}

pub(super) struct Converter<'t, 'i, G: Typed<'i>> {
    tree: &'t Tree<'i, G>,
    input: &'i G::Text,
    workspace: &'t mut Workspace<G::Node>,
    /// The greatest depth so far.
    height: u32,
}

impl<'t, 'i, G: Typed<'i>> Converter<'t, 'i, G> {
    pub fn new(
        tree: &'t Tree<'i, G>,
        input: &'i G::Text,
        workspace: &'t mut Workspace<G::Node>,
    ) -> Self {
        Self { tree, input, workspace, height: 0 }
    }

    fn outermost(&mut self) -> Scope<'_, 't, 'i, G> {
        let (parts, child, span) = ((0, 0), (None, 0), (0, 0));
        Scope { converter: self, parts, used: 0, child, depth: 0, variant: None, span }
    }

    /// The value of the last entry.
    pub fn root<T: Build<'i, G>>(mut self) -> T {
        self.outermost().root()
    }

    /// The value of the last entry, whatever its rule, and its height.
    pub fn any_root(mut self) -> (Option<G::Node>, u32) {
        let rule = self.tree.root().rule_index();
        (G::build(rule, &mut self.outermost()), self.height)
    }

    /// Whether the node at `index` may reach down to `depth`. If not, it will be missing.
    #[inline]
    fn reach(&mut self, index: usize, depth: u32) -> bool {
        if depth > G::SHAPES.height {
            self.workspace.overflow.get_or_insert(Node { tree: self.tree, index }.span());
            return false;
        }
        self.height = self.height.max(depth);
        true
    }

    /// The value of the folded entry at `index`, to go below `depth`.
    #[inline(never)]
    fn unfold<T: Build<'i, G>>(&mut self, index: usize, depth: u32) -> Option<T> {
        // The root comes later than it was folded, if recovery has dropped text around it.
        let all = &self.workspace.folded;
        let found = all.partition_point(|own| own.entry as usize <= index).checked_sub(1)?;
        self.reach(index, depth + all[found].height).then_some(())?;
        T::from_any(self.workspace.folded[found].node.take()?)
    }
}

/// One node, group or token, while its value is built.
pub struct Scope<'c, 't, 'i, G: Typed<'i>> {
    converter: &'c mut Converter<'t, 'i, G>,
    parts: (u32, u32),
    /// How many parts it and the nodes around it have.
    used: u32,
    /// The next child of a plain sequence, and its place.
    child: (Option<usize>, usize),
    /// The weight of it and of the nodes around it.
    depth: u32,
    /// A node's production or a group's variant; `None` if it is missing.
    pub variant: Option<u32>,
    /// Its start and its end; for a group, those of its node.
    pub span: (u32, u32),
}

impl<'t, 'i, G: Typed<'i>> Scope<'_, 't, 'i, G> {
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

    /// The scope of the group whose part is at `index`.
    #[inline]
    fn enter_group(&mut self, index: u32) -> Scope<'_, 't, 'i, G> {
        let (tree, parts) = (self.converter.tree, &self.converter.workspace.parts);
        let part = parts[index as usize];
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
        let (shapes, production) = (G::SHAPES, node.production_index()?);
        self.depth += shapes.weights[production];
        self.converter.reach(node.index, self.depth).then_some(())?;
        let parts = &mut self.converter.workspace.parts;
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

    /// The value of the entry at `index`, or of one that is missing.
    fn value_of_entry<T: Build<'i, G>>(&mut self, index: Option<usize>) -> T {
        if const { matches!(T::ORIGIN, Origin::Rule) }
            && let Some(index) = index
            && self.converter.tree.entries[index].kind & SORT == FOLDED
            && let Some(value) = self.converter.unfold(index, self.depth)
        {
            return value;
        }
        T::build(&mut self.enter_child(index, T::ORIGIN))
    }

    /// The value of the part at `index`, or of one that is missing.
    #[inline]
    fn build<T: Build<'i, G>>(&mut self, index: Option<u32>) -> T {
        if let Origin::Group(weight) = T::ORIGIN {
            let mut scope = match index {
                Some(index) => self.enter_group(index),
                None => self.inner(),
            };
            scope.depth += weight;
            return T::build(&mut scope);
        }
        self.value_of_entry(index.map(|index| self.part(index).value as usize))
    }

    #[inline]
    fn part(&self, index: u32) -> Part {
        self.converter.workspace.parts[index as usize]
    }

    fn root<T: Build<'i, G>>(&mut self) -> T {
        self.value_of_entry(Some(self.converter.tree.root().index))
    }

    /// The value of the last entry, as a variant of the grammar's node.
    pub fn any<T: Build<'i, G>>(&mut self, variant: fn(T) -> G::Node) -> Option<G::Node> {
        Some(variant(self.root()))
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
        self.value_of_entry(child)
    }

    /// The first part of `field` from `index` on.
    #[inline]
    fn find(&self, mut index: u32, field: u32) -> Option<u32> {
        while index < self.parts.1 {
            let part = self.part(index);
            if part.field == field {
                return Some(index);
            }
            index = part.end;
        }
        None
    }

    #[inline]
    fn find_after(&self, index: u32, field: u32) -> Option<u32> {
        self.find(self.part(index).end, field)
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
