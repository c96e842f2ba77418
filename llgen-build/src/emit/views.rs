//! The module `view`: a type for each rule and each group, over the lossless tree.
//!
//! Views have the types and the fields of the typed tree's [`Model`]. A rule with actions also
//! has a method for each label, which comes first where both have one name, and a struct for each
//! of its alternatives.

use super::Emitter;
use super::ast::model::{Field, Kind, Model, Type, Variant, symbols};
use super::idents::Scope;
use super::tokens::{code_span, doc, ident, number};
use crate::grammar::fields::{self, Count, Key};
use crate::grammar::{Grammar, PartId};
use crate::graph::Components;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::BTreeSet;

/// What a variant of an enum holds.
enum Payload {
    /// A struct with this name, which has a method for each field.
    Struct(Ident),
    /// The view of its one symbol.
    Symbol,
    /// It has no fields.
    Nothing,
}

/// The view of one of the model's types.
struct View {
    name: Ident,
    /// Those of an enum.
    variants: Vec<(Ident, Payload)>,
}

struct Views<'a> {
    emitter: &'a Emitter<'a>,
    model: &'a Model,
    /// By type. A choice among fixed tokens has no view, since its leaf says it all.
    all: Vec<Option<View>>,
    option: TokenStream,
    iterator: TokenStream,
}

fn is_token_choice(grammar: &Grammar, kind: &Type) -> bool {
    let is_token =
        |variant: &Variant| variant.fields.is_empty() && symbols(grammar, variant.body).len() == 1;
    kind.rule.is_none() && kind.variants.iter().all(is_token)
}

impl Emitter<'_> {
    /// The variants of a rule with actions. Unnamed alternatives go by their numbers.
    fn numbered_variants(&self, rule: usize, scope: &mut Scope) -> Vec<(Ident, Payload)> {
        let mut own = Scope::default();
        let variant = |(index, production): (usize, usize)| {
            let name = self.grammar.productions[production].name.clone();
            let name = own.camel(&name.unwrap_or(format!("alt{}", index + 1)));
            (name, Payload::Struct(scope.camel(&self.idents.full_names[production])))
        };
        self.grammar.rules[rule].productions.clone().enumerate().map(variant).collect()
    }

    /// Names the rules first, then the alternatives of those with actions, then the rest. That way
    /// no name changes because of a part that has no label.
    fn name_views(&self, model: &Model) -> Vec<Option<View>> {
        let mut scope = Scope::default();
        let rules: Vec<_> = self.grammar.rules.iter().map(|rule| scope.camel(&rule.name)).collect();
        let view = |kind: &Type| match kind.rule {
            Some(rule) => {
                let is_numbered = kind.is_enum() && self.checked.fields.has_actions[rule];
                let variants = is_numbered.then(|| self.numbered_variants(rule, &mut scope));
                Some(View { name: rules[rule].clone(), variants: variants.unwrap_or_default() })
            }
            None if is_token_choice(self.grammar, kind) => None,
            None => Some(View { name: scope.exact(&kind.name), variants: Vec::new() }),
        };
        let mut all: Vec<_> = model.types.iter().map(view).collect();
        // Enums that hold each other would have no size.
        let held = |kind: &Type| {
            let tuples = kind.variants.iter().filter(|variant| variant.is_tuple);
            tuples.filter_map(|variant| variant.fields[0].kind.index()).collect()
        };
        let edges: Vec<Vec<_>> = model.types.iter().map(held).collect();
        let components = Components::new(&edges);
        for (index, (kind, view)) in model.types.iter().zip(&mut all).enumerate() {
            let Some(view) =
                view.as_mut().filter(|view| kind.is_enum() && view.variants.is_empty())
            else {
                continue;
            };
            for variant in &kind.variants {
                let payload = if variant.fields.is_empty() {
                    Payload::Nothing
                } else if variant.is_tuple && !components.is_cyclic(&edges, index) {
                    Payload::Symbol
                } else {
                    Payload::Struct(scope.camel(&format!("{}_{}", view.name, variant.name)))
                };
                view.variants.push((variant.name.clone(), payload));
            }
        }
        all
    }

    /// `steps` is the static that tells how children go to fields.
    pub fn views(&self, model: &Model, steps: TokenStream) -> TokenStream {
        let all = self.name_views(model);
        let is_taken = |name: &str| {
            let has_it = |view: &View| {
                let is_it = |own: &(_, _)| matches!(&own.1, Payload::Struct(own) if own == name);
                view.name == name || view.variants.iter().any(is_it)
            };
            all.iter().flatten().any(has_it)
        };
        let mut imports = Vec::new();
        // A view may be named `Option`, and then the standard one needs its whole path.
        let [option, iterator] = ["Option", "Iterator"].map(|name| {
            let standard = ident(name);
            if is_taken(name) {
                return quote!(rt::prelude::#standard);
            }
            imports.push(quote!(use super::rt::prelude::#standard;));
            quote!(#standard)
        });
        let views = Views { emitter: self, model, all, option, iterator };
        let definitions = (0..model.types.len()).filter_map(|index| views.definition(index));
        quote! {
            /// A lossless tree.
            pub type Tree<'i> = llgen_runtime::tree::Tree<'i, Grammar>;
            /// One use of a rule in a [`Tree`].
            pub type Node<'t> = llgen_runtime::tree::Node<'t, Grammar>;
            /// A token in a [`Tree`].
            pub type Leaf<'t> = llgen_runtime::tree::Leaf<'t, Grammar>;

            /// Typed views of nodes. A part is `None` if it is optional and absent, or lost to an error.
            #[allow(dead_code, unused_imports, unreachable_patterns, non_camel_case_types, clippy::all, clippy::pedantic)]
            pub mod view {
                use super::rt::{self, prelude::Iterator as _};
                #(#imports)*

                #(#definitions)*

                fn parts(node: super::Node<'_>) -> rt::Parts<'_, super::Grammar> {
                    rt::Parts::new(node, &ALL_STEPS)
                }

                #steps
            }
        }
    }
}

/// How a method finds one kind of part.
struct Access {
    item: TokenStream,
    /// The item has no lifetime, so before edition 2024 an iterator has to name the tree's.
    is_plain: bool,
    /// An expression for the first such part, and one for all of them.
    first: TokenStream,
    all: TokenStream,
}

impl Views<'_> {
    fn rule_view(&self, rule: usize) -> Option<&Ident> {
        Some(&self.all[self.model.of_rule[rule]].as_ref()?.name)
    }

    fn method(&self, about: &str, name: &Ident, count: Count, access: Access) -> TokenStream {
        let (Self { option, iterator, .. }, Access { item, is_plain, first, all }) = (self, access);
        let captures = is_plain.then(|| quote!(+ use<'t>));
        let about = doc(about);
        match count {
            Count::Many => {
                quote!(#about pub fn #name(self) -> impl #iterator<Item = #item> #captures { #all })
            }
            _ => quote!(#about pub fn #name(self) -> #option<#item> { #first }),
        }
    }

    /// Adds the places of the symbols in `id` that have `key`.
    fn add_places(&self, id: PartId, key: &Key, places: &mut BTreeSet<usize>) {
        let Emitter { grammar, tables, .. } = self.emitter;
        if fields::key(grammar, id).as_ref() == Some(key) {
            places.insert(tables.places.ranges[id.0].start);
        }
        grammar.children(id).iter().for_each(|&part| self.add_places(part, key, places));
    }

    /// A label gives all its parts, in whatever group they are.
    fn label_method(&self, body: PartId, name: &Ident, field: &fields::Field) -> TokenStream {
        let mut places = BTreeSet::new();
        self.add_places(body, &field.key, &mut places);
        let places = places.into_iter().map(number);
        let (item, all) = match field.key.rule.and_then(|rule| self.rule_view(rule)) {
            Some(view) => (
                quote!(#view<'t>),
                quote!(rt::nodes_at(self.0, &[#(#places),*]).filter_map(#view::cast)),
            ),
            None => (quote!(super::Leaf<'t>), quote!(rt::leaves_at(self.0, &[#(#places),*]))),
        };
        let what = if field.count == Count::Many { "parts" } else { "part" };
        let about = format!("The {what} labelled {}.", code_span(&field.key.label));
        self.method(
            &about,
            name,
            field.count,
            Access { item, is_plain: false, first: quote!(#all.next()), all },
        )
    }

    /// The number by which the runtime knows each field of `variant`.
    fn numbers(&self, kind: &Type, variant: &Variant) -> Vec<usize> {
        let places = kind.rule.and_then(|_| self.model.places(self.emitter.grammar, variant.body));
        places.unwrap_or_else(|| (0..variant.fields.len()).collect())
    }

    /// Finds `field`, which has the number `index`, among `parts`.
    fn access(&self, field: &Field, index: usize, parts: &TokenStream) -> Access {
        let (inner, field) = (field.kind.index(), number(index));
        let Some((inner, View { name, .. })) =
            inner.and_then(|inner| Some((&self.model.types[inner], self.all[inner].as_ref()?)))
        else {
            let (first, all) = (quote!(#parts.leaf(#field)), quote!(#parts.leaves(#field)));
            return Access { item: quote!(super::Leaf<'t>), is_plain: false, first, all };
        };
        let (first, all) = match inner.rule {
            Some(_) => (
                quote!(#name::cast(#parts.node(#field)?)),
                quote!(#parts.nodes(#field).filter_map(#name::cast)),
            ),
            None if inner.is_enum() => (
                quote!(#name::of(#parts.group(#field)?)),
                quote!(#parts.groups(#field).filter_map(#name::of)),
            ),
            None => {
                (quote!(#parts.group(#field).map(#name)), quote!(#parts.groups(#field).map(#name)))
            }
        };
        let has_lifetime = inner.rule.is_some() || inner.fields().next().is_some();
        let item = if has_lifetime { quote!(#name<'t>) } else { quote!(#name) };
        Access { item, is_plain: !has_lifetime, first, all }
    }

    fn methods(&self, kind: &Type, variant: &Variant) -> TokenStream {
        let Emitter { grammar, checked, idents, .. } = self.emitter;
        let production = grammar[variant.body].production;
        let (mut methods, mut scope) = (quote!(), Scope::without(&["node", "cast"]));
        let labels = if kind.rule.is_some() { &idents.fields[production][..] } else { &[] };
        for (label, field) in labels.iter().zip(&checked.fields.of[production]) {
            let name = scope.snake(&label.to_string());
            methods.extend(self.label_method(variant.body, &name, field));
        }
        let parts = if kind.rule.is_some() { quote!(parts(self.0)) } else { quote!(self.0) };
        let is_new =
            |(_, field): &(_, &Field)| !(field.is_labelled && labels.contains(&field.name));
        for (index, field) in
            self.numbers(kind, variant).into_iter().zip(&variant.fields).filter(is_new)
        {
            let (name, access) = (scope.exact(&field.name), self.access(field, index, &parts));
            methods.extend(self.method(&field.spell(grammar), &name, field.count, access));
        }
        methods
    }

    fn struct_view(&self, name: &Ident, kind: &Type, variant: &Variant) -> TokenStream {
        let (about, methods) = (self.about(kind, variant), self.methods(kind, variant));
        if kind.rule.is_none() {
            return quote! {
                #about
                #[derive(Clone, Copy, Debug)]
                pub struct #name<'t>(rt::Parts<'t, super::Grammar>);

                impl<'t> #name<'t> {
                    /// From its first token to its last.
                    pub fn span(self) -> rt::runtime::Span { self.0.span() }
                    #methods
                }
            };
        }
        let production = self.production(variant);
        let methods = (!methods.is_empty()).then(|| quote!(impl<'t> #name<'t> { #methods }));
        quote! {
            #about
            #[derive(Clone, Copy, Debug)]
            pub struct #name<'t>(super::Node<'t>);
            rt::view_of!(#name, #production);
            #methods
        }
    }

    fn production(&self, variant: &Variant) -> &Ident {
        &self.emitter.idents.productions[self.emitter.grammar[variant.body].production]
    }

    fn about(&self, kind: &Type, variant: &Variant) -> TokenStream {
        let (emitter, grammar) = (self.emitter, self.emitter.grammar);
        let production = grammar[variant.body].production;
        match kind.rule {
            Some(_) => emitter
                .production_doc(production, &code_span(&grammar.spell_production(production))),
            None => doc(&code_span(&variant.about)),
        }
    }

    fn rule_enum(&self, rule: usize, view: &View, kind: &Type) -> TokenStream {
        let (name, option) = (&view.name, &self.option);
        let (mut variants, mut casts, mut nodes) = (quote!(), quote!(), quote!());
        for ((own, payload), variant) in view.variants.iter().zip(&kind.variants) {
            let (item, value, node) = match payload {
                Payload::Struct(inner) => (quote!(#inner<'t>), quote!(#inner(node)), quote!(own.0)),
                Payload::Nothing => (quote!(super::Node<'t>), quote!(node), quote!(own)),
                Payload::Symbol => {
                    let Access { item, first, .. } = self.access(
                        &variant.fields[0],
                        self.numbers(kind, variant)[0],
                        &quote!(parts(node)),
                    );
                    let node = match variant.fields[0].kind {
                        Kind::Type(_) => quote!(rt::above(own.node())),
                        _ => quote!(own.parent()),
                    };
                    (item, quote!(#first?), node)
                }
            };
            let (about, production) = (self.about(kind, variant), self.production(variant));
            variants.extend(quote!(#about #own(#item),));
            casts.extend(quote!(super::Production::#production => Self::#own(#value),));
            nodes.extend(quote!(Self::#own(own) => #node,));
        }
        let about = self.emitter.rule_doc(rule, &format!("A node of {}.", code_span(&kind.about)));
        quote! {
            #about
            #[derive(Clone, Copy, Debug)]
            pub enum #name<'t> { #variants }

            impl<'t> #name<'t> {
                /// The view of `node`, if it is of this rule and not missing.
                pub fn cast(node: super::Node<'t>) -> #option<Self> {
                    rt::prelude::Some(match node.production()? { #casts _ => return rt::prelude::None })
                }
                /// The node itself.
                pub fn node(self) -> super::Node<'t> { match self { #nodes } }
            }
        }
    }

    fn group_enum(&self, view: &View, kind: &Type) -> TokenStream {
        let (name, option) = (&view.name, &self.option);
        let (mut variants, mut arms) = (quote!(), quote!());
        for (index, ((own, payload), variant)) in
            view.variants.iter().zip(&kind.variants).enumerate()
        {
            let (item, value) = match payload {
                Payload::Struct(inner) => (quote!(#inner<'t>), quote!(#inner(group))),
                Payload::Nothing => (quote!(rt::runtime::Span), quote!(group.span())),
                Payload::Symbol => {
                    let Access { item, first, .. } =
                        self.access(&variant.fields[0], 0, &quote!(group));
                    (item, quote!(#first?))
                }
            };
            let (about, index) = (self.about(kind, variant), number(index));
            variants.extend(quote!(#about #own(#item),));
            arms.extend(quote!(#index => Self::#own(#value),));
        }
        let about = doc(&code_span(&kind.about));
        let lifetime = kind.fields().next().map(|_| quote!(<'t>));
        quote! {
            #about
            #[derive(Clone, Copy, Debug)]
            pub enum #name #lifetime { #variants }

            impl<'t> #name #lifetime {
                fn of(group: rt::Parts<'t, super::Grammar>) -> #option<Self> {
                    rt::prelude::Some(match group.variant()? { #arms _ => return rt::prelude::None })
                }
            }
        }
    }

    fn definition(&self, index: usize) -> Option<TokenStream> {
        let (kind, view) = (&self.model.types[index], self.all[index].as_ref()?);
        if !kind.is_enum() {
            return Some(self.struct_view(&view.name, kind, &kind.variants[0]));
        }
        let mut items = match kind.rule {
            Some(rule) => self.rule_enum(rule, view, kind),
            None => self.group_enum(view, kind),
        };
        for ((_, payload), variant) in view.variants.iter().zip(&kind.variants) {
            if let Payload::Struct(name) = payload {
                items.extend(self.struct_view(name, kind, variant));
            }
        }
        Some(items)
    }
}
