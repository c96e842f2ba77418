//! Typed views over the lossless tree.

use super::Emitter;
use super::idents::Scope;
use super::tokens::{code_span, doc, number};
use crate::grammar::PartId;
use crate::grammar::fields::{self, Count, Key};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::BTreeSet;

impl Emitter<'_> {
    /// Adds the places of the symbols in `id` that have `key`.
    fn add_places(&self, id: PartId, key: &Key, places: &mut BTreeSet<usize>) {
        if fields::key(self.grammar, id).as_ref() == Some(key) {
            places.insert(self.tables.places.ranges[id.0].start);
        }
        self.grammar.children(id).iter().for_each(|&part| self.add_places(part, key, places));
    }

    /// A method for each field of a production. `rules` are the names of the rules' views.
    fn accessors(&self, production: usize, rules: &[Ident]) -> TokenStream {
        let mut scope = Scope::without(&["node", "cast"]);
        let methods =
            self.checked.fields.of[production].iter().enumerate().map(|(index, field)| {
                let name = scope.snake(&self.idents.fields[production][index].to_string());
                let mut places = BTreeSet::new();
                self.add_places(self.grammar.productions[production].body, &field.key, &mut places);
                let places = places.into_iter().map(number);
                let (item, parts) = match field.key.rule.map(|rule| &rules[rule]) {
                    Some(view) => (
                        quote!(#view<'t>),
                        quote!(rt::nodes_at(self.0, &[#(#places),*]).filter_map(#view::cast)),
                    ),
                    None => {
                        (quote!(super::Leaf<'t>), quote!(rt::leaves_at(self.0, &[#(#places),*])))
                    }
                };
                let about = |what: &str| {
                    doc(&format!("The {what} labelled {}.", code_span(&field.key.label)))
                };
                let (about, output, body) = match field.count {
                    Count::Many => {
                        (about("parts"), quote!(impl rt::prelude::Iterator<Item = #item>), parts)
                    }
                    _ => (about("part"), quote!(rt::prelude::Option<#item>), quote!(#parts.next())),
                };
                quote!(#about pub fn #name(self) -> #output { #body })
            });
        methods.collect()
    }

    fn production_view(&self, name: &Ident, production: usize, rules: &[Ident]) -> TokenStream {
        let about = doc(&code_span(&self.grammar.spell_production(production)));
        let (variant, accessors) =
            (&self.idents.productions[production], self.accessors(production, rules));
        quote! {
            #about
            #[derive(Clone, Copy, Debug)]
            pub struct #name<'t>(super::Node<'t>);

            impl<'t> #name<'t> {
                /// The view of `node`, if it is of this kind.
                pub fn cast(node: super::Node<'t>) -> rt::prelude::Option<Self> {
                    (node.production()? == super::Production::#variant).then_some(Self(node))
                }
                /// The node itself.
                pub fn node(self) -> super::Node<'t> {
                    self.0
                }
                #accessors
            }
        }
    }

    fn rule_view(&self, index: usize, rules: &[Ident], scope: &mut Scope) -> TokenStream {
        let (rule, name, mut own) = (&self.grammar.rules[index], &rules[index], Scope::default());
        let (all, first) = (rule.productions.clone(), rule.productions.start);
        if all.len() == 1 {
            return self.production_view(name, first, rules);
        }
        let written = |production: usize| {
            self.grammar.productions[production]
                .name
                .clone()
                .unwrap_or(format!("alt{}", production - first + 1))
        };
        let variants: Vec<_> =
            all.clone().map(|production| own.camel(&written(production))).collect();
        let views: Vec<_> = all
            .clone()
            .map(|production| scope.camel(&self.idents.full_names[production]))
            .collect();
        let docs = all
            .clone()
            .map(|production| doc(&code_span(&self.grammar.spell_production(production))));
        let (about, productions) = (
            doc(&format!("A node of {}.", code_span(&rule.name))),
            &self.idents.productions[all.clone()],
        );
        let structs =
            all.zip(&views).map(|(production, view)| self.production_view(view, production, rules));
        quote! {
            #about
            #[derive(Clone, Copy, Debug)]
            pub enum #name<'t> {
                #(#docs #variants(#views<'t>),)*
            }

            impl<'t> #name<'t> {
                /// The view of `node`, if it is of this rule and not missing.
                pub fn cast(node: super::Node<'t>) -> rt::prelude::Option<Self> {
                    rt::prelude::Some(match node.production()? {
                        #(super::Production::#productions => Self::#variants(#views(node)),)*
                        _ => return rt::prelude::None,
                    })
                }
                /// The node itself.
                pub fn node(self) -> super::Node<'t> {
                    match self {
                        #(Self::#variants(view) => view.0,)*
                    }
                }
            }

            #(#structs)*
        }
    }

    /// Views for the rules that have actions: others have no names or labels to show. A view may be
    /// named `Option` or `Some`, so their code uses whole paths.
    pub fn views(&self) -> TokenStream {
        let mut scope = Scope::default();
        let rules: Vec<_> = self.grammar.rules.iter().map(|rule| scope.camel(&rule.name)).collect();
        let shown = (0..rules.len()).filter(|&rule| self.checked.fields.has_actions[rule]);
        let views = shown.map(|rule| self.rule_view(rule, &rules, &mut scope));
        quote! {
            /// A lossless tree.
            pub type Tree<'i> = llgen_runtime::tree::Tree<'i, Grammar>;
            /// One use of a rule in a [`Tree`].
            pub type Node<'t> = llgen_runtime::tree::Node<'t, Grammar>;
            /// A token in a [`Tree`].
            pub type Leaf<'t> = llgen_runtime::tree::Leaf<'t, Grammar>;

            /// Typed views of nodes. A part is `None` if it is optional and absent, or lost to an error.
            #[allow(unused_imports, unreachable_patterns, non_camel_case_types, clippy::all, clippy::pedantic)]
            pub mod view {
                use super::rt::{self, prelude::Iterator as _};

                #(#views)*
            }
        }
    }
}
