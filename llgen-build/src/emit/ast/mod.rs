//! The module `ast`: a typed tree, its visitors, and what builds it from a lossless one.

mod model;
mod options;
mod sizes;
mod steps;
mod types;
mod visit;

pub use options::AstOptions;

use super::Emitter;
use super::tokens::{ident, number};
use llgen_runtime::__private::Step;
use model::Model;
use proc_macro2::TokenStream;
use quote::quote;
use steps::Program;
use types::Types;

/// How many levels a tree may have, unless the build script says otherwise.
const DEPTH: usize = 1_000;

/// `Span` and `Leaf`. They are generated too, so that they can have the user's derives.
fn basics(types: &Types<'_>) -> TokenStream {
    let (span, leaf) = (ident("Span"), ident("Leaf"));
    let text = if types.grammar.settings.is_bytes { quote!([u8]) } else { quote!(str) };
    let display = (!types.grammar.settings.is_bytes).then(|| {
        quote! {
            impl ::core::fmt::Display for Leaf<'_> {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { f.pad(&self.text) }
            }
        }
    });
    let [on_span, on_leaf] = [&span, &leaf].map(|name| types.options.of_type(name));
    let ends = [("start", "The first byte."), ("end", "One past the last byte.")]
        .map(|(name, about)| types.field(&span, name, about, true, quote!(u32)));
    let parts = [
        ("text", "It borrows from the input, until `into_owned`.", quote!(rt::Cow<'i, #text>)),
        ("span", "Where it is in the input.", quote!(Span)),
        ("is_missing", "An error has left it out, and it has no text.", quote!(bool)),
    ];
    let parts = parts.map(|(name, about, kind)| types.field(&leaf, name, about, true, kind));
    quote! {
        /// A range of byte offsets in the input.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #on_span
        pub struct Span { #(#ends)* }

        impl Span {
            /// The same offsets, for slicing.
            pub const fn range(self) -> ::core::ops::Range<usize> { self.start as usize..self.end as usize }
        }

        /// A token. It dereferences to its text.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #on_leaf
        pub struct Leaf<'i> { #(#parts)* }

        impl Leaf<'_> {
            /// The same with a copy of its text, so that it can outlive the input.
            pub fn into_owned(self) -> Leaf<'static> {
                Leaf { text: rt::Cow::Owned(self.text.into_owned()), span: self.span, is_missing: self.is_missing }
            }
        }

        impl ::core::ops::Deref for Leaf<'_> {
            type Target = #text;
            fn deref(&self) -> &#text { &self.text }
        }

        #display
    }
}

impl Emitter<'_> {
    fn shapes(&self, model: &Model, weights: &[usize]) -> TokenStream {
        let (grammar, reachable) = (self.grammar, &self.checked.facts.reachable);
        let (mut program, mut starts) = (
            Program { grammar, model, places: &self.tables.places, steps: Vec::new() },
            Vec::new(),
        );
        for production in &grammar.productions {
            if !reachable[production.rule] || model.places(grammar, production.body).is_some() {
                starts.push(quote!(NONE));
                continue;
            }
            let start = number(program.steps.len());
            starts.push(quote!(#start));
            program.add(production.body);
            program.steps.push(Step::Done);
        }
        let weights = (0..grammar.rules.len()).map(|rule| {
            number(if reachable[rule] { weights[model.of_rule[rule]].min(100) } else { 0 })
        });
        let (steps, depth) = (
            program.steps.into_iter().map(steps::spell),
            number(self.options.ast.depth.unwrap_or(DEPTH)),
        );
        quote! {
            mod shapes {
                use super::super::rt::{MARKER, NONE, Shapes, Step::*};
                pub static SHAPES: Shapes = Shapes { steps: &[#(#steps),*], starts: &[#(#starts),*], weights: &[#(#weights),*], depth: #depth };
            }
        }
    }

    pub fn ast(&self) -> TokenStream {
        let mut model = Model::new(self.grammar, &self.checked.facts);
        let weights = model.add_boxes();
        let types = Types {
            grammar: self.grammar,
            model: &model,
            options: &self.options.ast,
            borrows: model.borrowers(),
        };
        let (basics, definitions, shapes) =
            (basics(&types), types.definitions(), self.shapes(&model, &weights));
        let imports = [
            ("Option", quote!(rt::prelude::Option)),
            ("Box", quote!(rt::Box)),
            ("Vec", quote!(rt::Vec)),
        ];
        let imports =
            imports.into_iter().filter(|(name, _)| !types.is_taken(name)).map(|(_, path)| path);
        let (all, visitors) = (
            0..model.types.len(),
            [false, true].map(|is_mutable| visit::module(&types, is_mutable)),
        );
        let (builds, owns) =
            (all.clone().map(|index| types.build(index)), all.filter_map(|index| types.own(index)));
        let roots = self.start_types().into_iter().map(|(start, index)| {
            let root = types.name(model.of_rule[self.grammar.starts[index]], &quote!('i));
            quote! {
                impl<'i> rt::HasAst<'i> for super::super::#start {
                    type Root = #root;
                    const SHAPES: &'static rt::Shapes = &shapes::SHAPES;
                }
            }
        });
        quote! {
            /// The typed tree, which `Parser::ast` builds.
            #[allow(unused_imports, non_camel_case_types, clippy::all, clippy::pedantic)]
            pub mod ast {
                use super::rt;
                #(use super::#imports;)*

                #basics
                #(#definitions)*
                #(#visitors)*

                #[allow(unused, unreachable_pub)]
                mod build {
                    use super::*;

                    fn place(scope: &rt::Scope<'_, '_, '_, super::super::Grammar>) -> (Span, bool) {
                        (Span { start: scope.span.0, end: scope.span.1 }, scope.variant.is_none())
                    }

                    impl<'i> rt::Build<'i, super::super::Grammar> for Leaf<'i> {
                        const ORIGIN: rt::Origin = rt::Origin::Token;
                        fn build(scope: &mut rt::Scope<'_, '_, 'i, super::super::Grammar>) -> Self {
                            let (span, is_missing) = place(scope);
                            Leaf { text: rt::Cow::Borrowed(scope.text()), span, is_missing }
                        }
                    }

                    impl rt::Own for Leaf<'_> {
                        type Owned = Leaf<'static>;
                        fn own(self) -> Leaf<'static> { self.into_owned() }
                    }

                    #(#roots)*
                    #(#builds)*
                    #(#owns)*
                    #shapes
                }
            }
        }
    }
}
