//! How much of the call stack a walk over a typed tree takes for each node.
//!
//! The walks that recurse are the visitors, dropping, and what the user derives. The figures
//! are upper bounds for a 64-bit build without an optimiser, from the frames of large grammars.

use super::AstOptions;
use super::model::{Field, Model, Type, Variant};
use super::sizes::{Sizes, size};
use crate::grammar::Grammar;
use crate::grammar::fields::Count;
use crate::graph::Components;

/// The stack for one level of `ast_depth`. A thousand leave some of 2 MiB to the caller.
const LEVEL: usize = 1_900;
const DEFAULT_LEVELS: usize = 1_000;
/// The least for a node that can hold one of its own type, since the user's code recurses there.
const SELF_HOLDING: usize = 560;
/// The visitors of a recursive enum get a function for each variant if that spares a frame this many bytes.
const WORTH_SPLITTING: usize = 192;

/// Bytes of stack in one kind of walk.
struct Costs {
    node: usize,
    /// For each field of the type, in whatever variant.
    field: usize,
    /// More for a field that is a list.
    list: usize,
    boxed: usize,
    option: usize,
    vec: usize,
    /// Its frames hold values, and not just references.
    holds_values: bool,
}

/// A node has 48 bytes to spare, for the frame of a visitor's override.
const BUILT_IN: Costs =
    Costs { node: 112, field: 24, list: 32, boxed: 0, option: 0, vec: 48, holds_values: false };
/// A derive of the user's, such as `Serialize`.
const DERIVED: Costs =
    Costs { node: 100, field: 184, list: 0, boxed: 170, option: 220, vec: 720, holds_values: true };
const CHOOSING_A_VARIANT: usize = 80;

pub struct Stack {
    /// By type: it can hold a value of its own type, however far below.
    pub is_recursive: Vec<bool>,
    /// By type: its visitors have a function for each variant.
    pub is_split: Vec<bool>,
    /// By production: the bytes for a node.
    pub weights: Vec<usize>,
    /// By type: the bytes for a group, with the way into it.
    pub group_weights: Vec<usize>,
    /// The most bytes for a whole tree.
    pub limit: usize,
}

struct Scales<'a> {
    model: &'a Model,
    sizes: &'a Sizes,
    components: Components,
    is_split: Vec<bool>,
    /// By type.
    is_derived: Vec<bool>,
    /// By type: the frame of a function that has an arm for each variant.
    frames: Vec<usize>,
}

impl Costs {
    fn of(is_derived: bool) -> Self {
        if is_derived { DERIVED } else { BUILT_IN }
    }

    fn held(&self, bytes: usize) -> usize {
        if self.holds_values { bytes } else { 0 }
    }

    /// What `variant` adds to a frame.
    fn arm(&self, variant: &Variant, sizes: &Sizes) -> usize {
        let room = |field: &Field| {
            let list = if field.count == Count::Many { self.list } else { 0 };
            self.field + list + self.held(size(field, sizes))
        };
        variant.fields.iter().map(room).sum()
    }
}

impl Scales<'_> {
    /// The way from a value of type `owner` into `field`, if that can lead back to the type.
    /// Also gives the field's type.
    fn way_into(&self, owner: usize, field: &Field) -> Option<(usize, usize)> {
        let leads_back = |&inner: &usize| self.components.of[inner] == self.components.of[owner];
        let inner = field.kind.index().filter(leads_back)?;
        let costs = Costs::of(self.is_derived[owner]);
        let value = costs.held(self.sizes[inner].unwrap_or(0));
        let boxed = if field.is_boxed { costs.boxed + value } else { 0 };
        let holder = match field.count {
            Count::One => 0,
            Count::Optional => costs.option + costs.held(size(field, self.sizes)),
            Count::Many => costs.vec + 3 * value,
        };
        Some((inner, boxed + holder))
    }

    /// A value of this variant, and its costliest way to a rule.
    fn cost(&self, index: usize, variant: &Variant) -> usize {
        let costs = Costs::of(self.is_derived[index]);
        let frame = if self.is_split[index] && !self.is_derived[index] {
            CHOOSING_A_VARIANT + costs.arm(variant, self.sizes)
        } else {
            self.frames[index]
        };
        let ways = variant.fields.iter().filter_map(|field| self.way_into(index, field));
        let to_rules = ways.filter(|&(inner, _)| self.model.types[inner].rule.is_some());
        let way = to_rules.map(|(_, cost)| cost).max().unwrap_or(0);
        (costs.node + frame + way).min(100 * LEVEL)
    }

    fn group_weights(&self) -> Vec<usize> {
        let types = &self.model.types;
        let mut ways = vec![0; types.len()];
        for (owner, kind) in types.iter().enumerate() {
            for (inner, way) in kind.fields().filter_map(|field| self.way_into(owner, field)) {
                ways[inner] = ways[inner].max(way);
            }
        }
        let weight = |(index, way): (usize, usize)| {
            let costs = types[index].variants.iter().map(|variant| self.cost(index, variant));
            way + costs.max().unwrap_or(0)
        };
        ways.into_iter().enumerate().map(weight).collect()
    }
}

impl Stack {
    pub fn new(grammar: &Grammar, model: &Model, sizes: &Sizes, options: &AstOptions) -> Self {
        let edges: Vec<Vec<_>> = model.types.iter().map(|kind| kind.uses().collect()).collect();
        let components = Components::new(&edges);
        let is_recursive: Vec<_> =
            (0..edges.len()).map(|index| components.is_cyclic(&edges, index)).collect();
        let is_split = |(index, kind): (usize, &Type)| {
            let arms = kind.variants.iter().map(|variant| BUILT_IN.arm(variant, sizes));
            let spared = arms.clone().sum::<usize>() - arms.max().unwrap_or(0);
            spared >= WORTH_SPLITTING && is_recursive[index]
        };
        let is_split = model.types.iter().enumerate().map(is_split).collect();
        let is_derived: Vec<_> =
            model.types.iter().map(|kind| options.derives(&kind.name)).collect();
        let frame = |(kind, &is_derived): (&Type, &bool)| {
            kind.variants.iter().map(|own| Costs::of(is_derived).arm(own, sizes)).sum()
        };
        let frames = model.types.iter().zip(&is_derived).map(frame).collect();
        let scales = Scales { model, sizes, components, is_split, is_derived, frames };

        let mut weights = vec![0; grammar.productions.len()];
        for (index, kind) in model.types.iter().enumerate().filter(|own| own.1.rule.is_some()) {
            for variant in &kind.variants {
                let holds_itself = variant.fields.iter().any(|own| own.kind.index() == Some(index));
                let least = match options.depth {
                    // Whoever sets a number of levels gets no more than that.
                    Some(_) => LEVEL,
                    None if holds_itself => SELF_HOLDING,
                    None => 0,
                };
                weights[grammar[variant.body].production] = scales.cost(index, variant).max(least);
            }
        }
        let limit = options.depth.unwrap_or(DEFAULT_LEVELS).saturating_mul(LEVEL);
        // The runtime adds two heights in 32 bits.
        let limit = limit.min(1 << 30);
        let group_weights = scales.group_weights();
        Self { is_recursive, group_weights, is_split: scales.is_split, weights, limit }
    }
}
