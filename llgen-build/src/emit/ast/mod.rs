//! The module `ast`: a typed tree, its visitors, and what builds it from a lossless one.

#[cfg(feature = "cli")]
pub mod advice;
pub mod model;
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

        impl ::core::convert::From<Span> for rt::runtime::Span {
            fn from(span: Span) -> Self { Self { start: span.start as usize, end: span.end as usize } }
        }

        /// An offset that is too large for any tree becomes `u32::MAX`.
        impl ::core::convert::From<rt::runtime::Span> for Span {
            fn from(span: rt::runtime::Span) -> Self {
                let narrow = |offset| ::core::convert::TryFrom::try_from(offset).unwrap_or(u32::MAX);
                Self { start: narrow(span.start), end: narrow(span.end) }
            }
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
    /// The static that views and typed trees find their fields with.
    pub fn steps(&self, model: &Model) -> TokenStream {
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
        let steps = program.steps.into_iter().map(steps::spell);
        quote! {
            pub(super) use steps::ALL_STEPS;
            mod steps {
                use super::rt::{MARKER, NONE, Step::*, Steps};
                pub(crate) static ALL_STEPS: Steps = Steps { steps: &[#(#steps),*], starts: &[#(#starts),*] };
            }
        }
    }

    fn shapes(&self, model: &Model, weights: &[usize]) -> TokenStream {
        let reachable = &self.checked.facts.reachable;
        let weights = (0..self.grammar.rules.len()).map(|rule| {
            number(if reachable[rule] { weights[model.of_rule[rule]].min(100) } else { 0 })
        });
        let depth = number(self.options.ast.depth.unwrap_or(DEPTH));
        quote! {
            static ALL_SHAPES: rt::Shapes =
                rt::Shapes { fields: &super::super::view::ALL_STEPS, weights: &[#(#weights),*], depth: #depth };
        }
    }

    pub fn ast(&self, model: &mut Model) -> TokenStream {
        let weights = model.add_boxes();
        let model = &*model;
        let types = Types {
            grammar: self.grammar,
            model,
            emitter: self,
            options: &self.options.ast,
            borrows: model.borrowers(),
        };
        let (basics, definitions, shapes) =
            (basics(&types), types.definitions(), self.shapes(model, &weights));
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
                    const SHAPES: &'static rt::Shapes = &ALL_SHAPES;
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
