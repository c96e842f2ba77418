//! Typed views over the lossless tree.

use super::Emitter;
use super::idents::{Scope, code_doc, number};
use crate::grammar::fields::{self, Count};
use crate::grammar::{PartId, Repeat, Shape, Symbol};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// A production's position automaton. `llgen-runtime`'s `tree/labels.rs` explains the edges.
#[derive(Default)]
struct Pattern {
    edges: Vec<[usize; 4]>,
    /// The highest state.
    last: usize,
}

impl Pattern {
    /// Adds a state that `states` lead to.
    fn step(&mut self, states: &[usize], symbol: usize, label: usize) -> Vec<usize> {
        self.last += 1;
        self.edges.extend(states.iter().map(|&from| [from, symbol, label, self.last]));
        vec![self.last]
    }
}

impl Emitter<'_> {
    /// Adds the edges for reading `id` from `states`, and returns the states after it.
    fn read(&self, pattern: &mut Pattern, id: PartId, states: Vec<usize>) -> Vec<usize> {
        let grammar = self.grammar;
        let mut after = match &grammar[id].shape {
            Shape::Symbol(symbol, _) => {
                let (own, key) =
                    (&self.checked.fields.of[grammar[id].production], fields::key(grammar, id));
                let label = own
                    .iter()
                    .position(|field| Some(&field.key) == key.as_ref())
                    .map_or(0, |field| field + 1);
                let symbol = match *symbol {
                    Symbol::Token(token) => token * 2,
                    Symbol::Rule(rule) => rule * 2 + 1,
                };
                pattern.step(&states, symbol + 2, label)
            }
            Shape::Sequence(parts) => {
                parts.iter().fold(states, |states, &part| self.read(pattern, part, states))
            }
            Shape::Choice(parts) => {
                parts.iter().flat_map(|&part| self.read(pattern, part, states.clone())).collect()
            }
            Shape::Repeat(repeat, inner) => {
                let first_edge = pattern.edges.len();
                let ends = self.read(pattern, *inner, states.clone());
                let entries: Vec<_> = pattern.edges[first_edge..]
                    .iter()
                    .copied()
                    .filter(|edge| edge[0] == states[0] && *repeat != Repeat::Optional)
                    .collect();
                pattern.edges.extend(ends.iter().flat_map(|&from| {
                    entries.iter().map(move |&[_, symbol, label, to]| [from, symbol, label, to])
                }));
                if *repeat == Repeat::Some { ends } else { [ends, states].concat() }
            }
        };
        after.sort_unstable();
        after.dedup();
        // Joining many states in one keeps the number of edges linear.
        if after.len() > 4 { pattern.step(&after, 1, 0) } else { after }
    }

    /// A struct for one production, with a method for each field.
    fn view(&self, production: usize, name: &Ident, rules: &[Ident]) -> TokenStream {
        let (own, variant) =
            (&self.checked.fields.of[production], &self.idents.productions[production]);
        let mut pattern = Pattern::default();
        let ends = if own.is_empty() {
            Vec::new()
        } else {
            self.read(&mut pattern, self.grammar.productions[production].body, vec![0])
        };
        let edges = pattern
            .edges
            .into_iter()
            .chain(ends.into_iter().map(|from| [from, 0, 0, 0]))
            .map(|edge| edge.map(number))
            .map(|edge| quote!([#(#edge),*]));
        let constant =
            (!own.is_empty()).then(|| quote!(const PATTERN: &'static [[u32; 4]] = &[#(#edges),*];));
        let mut scope = Scope::without(&["node", "cast"]);
        let methods = own.iter().enumerate().map(|(index, field)| {
            let (method, label, doc) = (scope.snake(&self.idents.fields[production][index].to_string()), number(index + 1), code_doc("", &field.key.label));
            let (item, all) = match field.key.rule.map(|rule| &rules[rule]) {
                Some(view) => (quote!(#view<'t>), quote!(rt::labelled_nodes(self.0, Self::PATTERN, #label).filter_map(#view::cast))),
                None => (quote!(super::Leaf<'t>), quote!(rt::labelled_tokens(self.0, Self::PATTERN, #label))),
            };
            match field.count {
                Count::Many => quote!(#doc pub fn #method(self) -> impl ::core::iter::Iterator<Item = #item> { #all }),
                _ => quote!(#doc pub fn #method(self) -> Maybe<#item> { #all.next() }),
            }
        });
        let doc = code_doc("", &self.grammar.spell_production(production));
        quote! {
            #doc
            #[derive(Clone, Copy, Debug)]
            pub struct #name<'t>(super::Node<'t>);
            impl<'t> #name<'t> {
                #constant
                /// The view of `node`, if it is of this kind.
                pub fn cast(node: super::Node<'t>) -> Maybe<Self> { (node.production()? == super::Production::#variant).then_some(Self(node)) }
                /// The node itself.
                pub fn node(self) -> super::Node<'t> { self.0 }
                #(#methods)*
            }
        }
    }

    /// Views for the rules that have actions: others have no names or labels to show.
    pub fn views(&self) -> TokenStream {
        let (grammar, mut scope) = (self.grammar, Scope::without(&["Maybe"]));
        let rules: Vec<_> = grammar.rules.iter().map(|rule| scope.camel(&rule.name)).collect();
        let views = grammar.rules.iter().enumerate().filter(|(index, _)| self.checked.fields.has_actions[*index]).map(|(index, rule)| {
            let name = &rules[index];
            if rule.productions.len() == 1 {
                return self.view(rule.productions.start, name, &rules);
            }
            let (mut own, numbers) = (Scope::default(), || rule.productions.clone());
            let short_name = |production: usize| grammar.productions[production].name.clone().unwrap_or_else(|| format!("alt{}", production - rule.productions.start + 1));
            let variants: Vec<_> = numbers().map(|production| own.camel(&short_name(production))).collect();
            let structs: Vec<_> = numbers().map(|production| scope.camel(&self.idents.full_names[production])).collect();
            let views = numbers().zip(&structs).map(|(production, name)| self.view(production, name, &rules));
            let (doc, docs) = (code_doc("", &rule.name), numbers().map(|production| code_doc("", &grammar.spell_production(production))));
            let (productions, option) = (&self.idents.productions[numbers()], format_ident!("Maybe"));
            quote! {
                #doc
                #[derive(Clone, Copy, Debug)]
                pub enum #name<'t> { #(#docs #variants(#structs<'t>),)* }
                impl<'t> #name<'t> {
                    /// The view of `node`, if it is of this rule and not missing.
                    pub fn cast(node: super::Node<'t>) -> #option<Self> {
                        match node.production()? {
                            #(super::Production::#productions => #option::Some(Self::#variants(#structs(node))),)*
                            _ => #option::None,
                        }
                    }
                    /// The node itself.
                    pub fn node(self) -> super::Node<'t> { match self { #(Self::#variants(view) => view.0,)* } }
                }
                #(#views)*
            }
        });
        quote! {
            /// A lossless tree.
            pub type Tree<'i> = ::llgen_runtime::tree::Tree<'i, Grammar>;
            /// One use of a rule in a [`Tree`].
            pub type Node<'t> = ::llgen_runtime::tree::Node<'t, Grammar>;
            /// A token in a [`Tree`].
            pub type Leaf<'t> = ::llgen_runtime::tree::Leaf<'t, Grammar>;
            /// Typed views of nodes. A part is `None` if it is optional and absent, or lost to an error.
            #[allow(unused_imports, unreachable_patterns, non_camel_case_types, clippy::all, clippy::pedantic)]
            pub mod view {
                use super::rt;
                use ::core::option::Option as Maybe;
                #(#views)*
            }
        }
    }
}
