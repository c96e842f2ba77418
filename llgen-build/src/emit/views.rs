//! Typed views over the lossless tree.

use super::Emitter;
use super::idents::Scope;
use super::tokens::{code_span, doc, number};
use crate::grammar::fields::{self, Count};
use crate::grammar::{END, PartId, Repeat, Shape, Symbol};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// A production's position automaton. `llgen-runtime`'s `output/tree/labels.rs` explains the edges.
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
            Shape::Symbol(Symbol::Token(END), _) => states,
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

    /// The pattern of a production, and a method for each field. `rules` are the names of the rules' views.
    fn accessors(&self, production: usize, rules: &[Ident]) -> Option<TokenStream> {
        let own = Some(&self.checked.fields.of[production]).filter(|own| !own.is_empty())?;
        let (mut pattern, mut scope) = (Pattern::default(), Scope::without(&["node", "cast"]));
        let ends = self.read(&mut pattern, self.grammar.productions[production].body, vec![0]);
        let edges = pattern.edges.into_iter().chain(ends.into_iter().map(|from| [from, 0, 0, 0]));
        let edges = edges.map(|edge| edge.map(number)).map(|cells| quote!([#(#cells),*]));
        let methods = own.iter().enumerate().map(|(index, field)| {
            let (name, label) = (scope.snake(&self.idents.fields[production][index].to_string()), number(index + 1));
            let (item, parts) = match field.key.rule.map(|rule| &rules[rule]) {
                Some(view) => (quote!(#view<'t>), quote!(rt::labelled_nodes(self.0, Self::PATTERN, #label).filter_map(#view::cast))),
                None => (quote!(super::Leaf<'t>), quote!(rt::labelled_tokens(self.0, Self::PATTERN, #label))),
            };
            let about = |what: &str| doc(&format!("The {what} labelled {}.", code_span(&field.key.label)));
            let (about, output, body) = match field.count {
                Count::Many => (about("parts"), quote!(impl rt::prelude::Iterator<Item = #item>), parts),
                _ => (about("part"), quote!(rt::prelude::Option<#item>), quote!(#parts.next())),
            };
            quote!(#about pub fn #name(self) -> #output { #body })
        });
        Some(quote! {
            const PATTERN: &'static [[u32; 4]] = &[#(#edges),*];
            #(#methods)*
        })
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
