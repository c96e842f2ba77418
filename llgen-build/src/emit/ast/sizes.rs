//! Where a typed tree needs a `Box`, and how large its values are.

use super::model::{Field, Kind, Model};
use crate::grammar::fields::Count;
use crate::graph;

/// A larger value is boxed even without recursion, since values are copied on the call stack.
const LARGEST_INLINE: usize = 128;

/// About the bytes of each type, once they are known.
pub type Sizes = [Option<usize>];

/// About the bytes of `field`, given those of each type.
pub fn size(field: &Field, sizes: &Sizes) -> usize {
    match field.kind {
        Kind::Flag => 8,
        _ if field.count == Count::Many => 24,
        Kind::Value(_) => 24,
        Kind::Leaf => 40,
        Kind::Type(index) => sizes[index].filter(|_| !field.is_boxed).unwrap_or(8),
    }
}

impl Model {
    /// Boxes each field of type `index` that leads back to one that is still `open`.
    fn measure(&mut self, index: usize, open: &mut [bool], sizes: &mut [Option<usize>]) {
        open[index] = true;
        let mut variants = std::mem::take(&mut self.types[index].variants);
        for field in variants
            .iter_mut()
            .flat_map(|variant| &mut variant.fields)
            .filter(|field| field.count != Count::Many)
        {
            let Kind::Type(inner) = field.kind else { continue };
            if !open[inner] && sizes[inner].is_none() {
                self.measure(inner, open, sizes);
            }
            field.is_boxed = sizes[inner].is_none_or(|size| size > LARGEST_INLINE);
        }
        let largest = variants
            .iter()
            .map(|variant| variant.fields.iter().map(|field| size(field, sizes)).sum::<usize>())
            .max();
        (open[index], sizes[index], self.types[index].variants) =
            (false, Some(16 + largest.unwrap_or(0)), variants);
    }

    /// Adds the boxes, and gives the [`Sizes`].
    pub fn add_boxes(&mut self) -> Vec<Option<usize>> {
        let (mut open, mut sizes) = (vec![false; self.types.len()], vec![None; self.types.len()]);
        // A type that many others hold is the one to box: `Box<Expr>`, and not `Box<Call>`.
        let mut uses = vec![0usize; self.types.len()];
        self.types.iter().flat_map(|kind| kind.uses()).for_each(|inner| uses[inner] += 1);
        let mut order: Vec<_> = (0..self.types.len()).collect();
        order.sort_by_key(|&index| {
            (self.types[index].rule.is_none(), std::cmp::Reverse(uses[index]))
        });
        for index in order {
            if sizes[index].is_none() {
                self.measure(index, &mut open, &mut sizes);
            }
        }
        sizes
    }

    /// By type: whether it holds any text, and so has a lifetime.
    pub fn borrowers(&self) -> Vec<bool> {
        let mut holders = vec![Vec::new(); self.types.len()];
        self.types
            .iter()
            .enumerate()
            .for_each(|(index, kind)| kind.uses().for_each(|inner| holders[inner].push(index)));
        graph::reachable(
            &holders,
            (0..holders.len())
                .filter(|&index| self.types[index].fields().any(|field| field.kind == Kind::Leaf)),
        )
    }
}
