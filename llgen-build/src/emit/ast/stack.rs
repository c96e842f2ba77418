//! How much of the call stack a walk over a typed tree takes for each node.
//!
//! The walks are `clone`, `into_owned`, `==`, `Debug`, the visitors and dropping. The figures are
//! upper bounds for a 64-bit build without an optimiser, where each move of a value takes room of
//! its own. They come from measuring the stack of each walk over large grammars.

use super::AstOptions;
use super::model::{Field, Model, Type, Variant};
use super::sizes::{Sizes, size};
use crate::grammar::Grammar;
use crate::grammar::fields::Count;
use crate::graph::Components;

/// The stack for one level of `ast_depth`. A thousand leave some of 2 MiB to the caller.
const LEVEL: usize = 1_900;
const DEFAULT_LEVELS: usize = 1_000;
/// A recursive enum gets a function for each variant if that saves this many bytes of fields.
const WORTH_SPLITTING: usize = 256;
/// What a derive of the user's, such as `Serialize`, may take for each field of a type.
const DERIVED: usize = 160;

pub struct Stack {
    /// By type: it has a function for each variant.
    pub is_split: Vec<bool>,
    /// By production: the bytes for a node.
    pub weights: Vec<usize>,
    /// By type: the bytes for a group, with the way into it.
    pub group_weights: Vec<usize>,
    /// The most bytes for a whole tree.
    pub limit: usize,
}

/// Bytes of stack in the two walks that take the most.
#[derive(Clone, Copy, Default)]
struct Cost {
    copying: usize,
    printing: usize,
}

/// `{:#?}` writes through one more frame for each level of indentation.
const INDENTING: usize = 112;

/// What each takes besides room for values.
const NODE: Cost = Cost { copying: 100, printing: 280 + INDENTING };
const FIELD: Cost = Cost { copying: 24, printing: 40 };
const CHOOSING_A_VARIANT: Cost = Cost { copying: 100, printing: 0 };
const BOX: Cost = Cost { copying: 170, printing: 40 };
const OPTION: Cost = Cost { copying: 80, printing: 220 + INDENTING };
const VEC: Cost = Cost { copying: 720, printing: 460 + INDENTING };
/// The loop that a type with a function for each variant copies a `Vec` with.
const VEC_LOOP: Cost = Cost { copying: 200, printing: 460 + INDENTING };

impl Cost {
    /// With room for `bytes` of values that are being copied.
    fn holding(self, bytes: usize) -> Self {
        Self { copying: self.copying + bytes, ..self }
    }

    fn times(self, count: usize) -> Self {
        Self { copying: self.copying * count, printing: self.printing * count }
    }

    fn bytes(self) -> usize {
        self.copying.max(self.printing).min(100 * LEVEL)
    }

    fn max(self, other: Self) -> Self {
        Self {
            copying: self.copying.max(other.copying),
            printing: self.printing.max(other.printing),
        }
    }
}

impl std::ops::Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { copying: self.copying + other.copying, printing: self.printing + other.printing }
    }
}

struct Scales<'a> {
    model: &'a Model,
    sizes: &'a Sizes,
    options: &'a AstOptions,
    components: Components,
    is_split: Vec<bool>,
    borrows: Vec<bool>,
    all_fields: Vec<Cost>,
}

fn bytes(variant: &Variant, sizes: &Sizes) -> usize {
    variant.fields.iter().map(|field| size(field, sizes)).sum()
}

fn fields(variant: &Variant, sizes: &Sizes) -> Cost {
    FIELD.times(variant.fields.len()).holding(bytes(variant, sizes))
}

/// The frame of a function that has an arm for each variant of `kind`.
fn all_fields(kind: &Type, sizes: &Sizes, options: &AstOptions) -> Cost {
    let derived = if options.derives(&kind.name) { DERIVED * kind.fields().count() } else { 0 };
    let costs = kind.variants.iter().map(|variant| fields(variant, sizes));
    costs.fold(Cost::default().holding(derived), |sum, own| sum + own)
}

impl Scales<'_> {
    /// The way from a value of type `owner` into `field`, if that can lead back to the type.
    /// Also gives the field's type.
    fn way_into(&self, owner: usize, field: &Field) -> Option<(usize, Cost)> {
        let leads_back = |&inner: &usize| self.components.of[inner] == self.components.of[owner];
        let inner = field.kind.index().filter(leads_back)?;
        let value = self.sizes[inner].unwrap_or(0);
        let boxed = if field.is_boxed { BOX.holding(value) } else { Cost::default() };
        let holder = match field.count {
            Count::One => Cost::default(),
            Count::Optional => OPTION.holding(size(field, self.sizes)),
            Count::Many if self.is_split[owner] && self.borrows[inner] => VEC_LOOP.holding(value),
            Count::Many => VEC.holding(3 * value),
        };
        Some((inner, boxed + holder))
    }

    /// A value of this variant, and its costliest way to a rule.
    fn cost(&self, index: usize, variant: &Variant) -> Cost {
        let kind = &self.model.types[index];
        let frames = if self.is_split[index] && !self.options.derives(&kind.name) {
            CHOOSING_A_VARIANT + fields(variant, self.sizes)
        } else {
            self.all_fields[index]
        };
        let ways = variant.fields.iter().filter_map(|field| self.way_into(index, field));
        let to_rules = ways.filter(|&(inner, _)| self.model.types[inner].rule.is_some());
        NODE + frames + to_rules.map(|(_, cost)| cost).fold(Cost::default(), Cost::max)
    }

    fn group_weights(&self) -> Vec<usize> {
        let types = &self.model.types;
        let mut ways = vec![Cost::default(); types.len()];
        for (owner, kind) in types.iter().enumerate() {
            for (inner, way) in kind.fields().filter_map(|field| self.way_into(owner, field)) {
                ways[inner] = ways[inner].max(way);
            }
        }
        let weight = |(index, way): (usize, Cost)| {
            let costs = types[index].variants.iter().map(|variant| self.cost(index, variant));
            (way + costs.fold(Cost::default(), Cost::max)).bytes()
        };
        ways.into_iter().enumerate().map(weight).collect()
    }
}

impl Stack {
    pub fn new(grammar: &Grammar, model: &Model, sizes: &Sizes, options: &AstOptions) -> Self {
        let edges: Vec<Vec<_>> = model.types.iter().map(|kind| kind.uses().collect()).collect();
        let components = Components::new(&edges);
        let is_split = |index: usize| {
            let all = model.types[index].variants.iter().map(|variant| bytes(variant, sizes));
            let saved = all.clone().sum::<usize>() - all.max().unwrap_or(0);
            saved > WORTH_SPLITTING && components.is_cyclic(&edges, index)
        };
        let is_split = (0..edges.len()).map(is_split).collect();
        let borrows = model.borrowers();
        let all_fields = model.types.iter().map(|kind| all_fields(kind, sizes, options)).collect();
        let scales = Scales { model, sizes, options, components, is_split, borrows, all_fields };
        // Whoever sets a number of levels gets no more than that.
        let least = if options.depth.is_some() { LEVEL } else { 0 };
        let mut weights = vec![0; grammar.productions.len()];
        for (index, kind) in model.types.iter().enumerate().filter(|own| own.1.rule.is_some()) {
            for variant in &kind.variants {
                let weight = scales.cost(index, variant).bytes().max(least);
                weights[grammar[variant.body].production] = weight;
            }
        }
        let limit = options.depth.unwrap_or(DEFAULT_LEVELS).saturating_mul(LEVEL);
        // The runtime adds two heights in 32 bits.
        let limit = limit.min(1 << 30);
        Self { group_weights: scales.group_weights(), is_split: scales.is_split, weights, limit }
    }
}
