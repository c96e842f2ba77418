//! The module `ast`: a typed tree, its visitors, and what builds it.

#[cfg(feature = "cli")]
pub mod advice;
pub mod model;
mod options;
mod sizes;
mod stack;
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
use stack::Stack;
use steps::Program;
use types::Types;

/// `Span` and `Leaf`. They are generated too, so that they can have the user's derives.
fn basics(types: &Types<'_>) -> TokenStream {
    let (span, leaf) = (ident("Span"), ident("Leaf"));
    let text = types.text();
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

    /// What the runtime needs to make a value of any rule. The underscores keep these
    /// names apart from those of rules.
    fn any_node(&self, types: &Types<'_>) -> TokenStream {
        let stack = types.stack;
        let (mut variants, mut arms) = (quote!(), quote!());
        for (index, kind) in types.model.types.iter().enumerate() {
            let Some(rule) = kind.rule.map(number) else { break };
            let (name, own) = (&kind.name, types.name(index, &quote!('i)));
            variants.extend(quote!(#name(#own),));
            arms.extend(quote!(#rule => scope.any(Any_::#name),));
        }
        let (weights, height) = (stack.weights.iter().copied().map(number), number(stack.limit));
        quote! {
            pub enum Any_<'i> { #variants Unused_(&'i ()) }

            static ALL_SHAPES: rt::Shapes =
                rt::Shapes { fields: &super::super::view::ALL_STEPS, weights: &[#(#weights),*], height: #height };

            impl<'i> rt::Typed<'i> for super::super::Grammar {
                type Node = Any_<'i>;
                const SHAPES: &'static rt::Shapes = &ALL_SHAPES;
                fn build(rule: usize, scope: &mut rt::Scope<'_, '_, 'i, Self>) -> rt::prelude::Option<Any_<'i>> {
                    match rule { #arms _ => rt::prelude::None }
                }
            }
        }
    }

    pub fn ast(&self, model: &mut Model) -> TokenStream {
        let sizes = model.add_boxes();
        let stack = Stack::new(self.grammar, model, &sizes, &self.options.ast);
        let model = &*model;
        let types = Types {
            grammar: self.grammar,
            model,
            emitter: self,
            options: &self.options.ast,
            borrows: model.borrowers(),
            stack: &stack,
        };
        let (basics, definitions, any_node) =
            (basics(&types), types.definitions(), self.any_node(&types));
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
        let builds = all.clone().map(|index| types.build(index));
        let walks = all.map(|index| types.walks(index));
        let (text, converters) = (types.text(), self.converters());
        let roots = self.start_types().into_iter().map(|(start, index)| {
            let index = model.of_rule[self.grammar.starts[index]];
            let (root, set_span) = (types.name(index, &quote!('i)), types.set_span(index));
            quote! {
                impl<'i> rt::HasAst<'i> for super::super::#start {
                    type Root = #root;
                    fn set_span(root: &mut Self::Root, whole: rt::runtime::Span) { #set_span }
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
                    use ::core::convert::Into as _;

                    fn place<'i>(scope: &rt::Scope<'_, '_, 'i, super::super::Grammar>) -> (Span, bool) {
                        (Span { start: scope.span.0, end: scope.span.1 }, scope.variant.is_none())
                    }

                    impl<'i> rt::Build<'i, super::super::Grammar> for Leaf<'i> {
                        const ORIGIN: rt::Origin = rt::Origin::Token;
                        fn build(scope: &mut rt::Scope<'_, '_, 'i, super::super::Grammar>) -> Self {
                            let (span, is_missing) = place(scope);
                            Leaf { text: rt::Cow::Borrowed(scope.text()), span, is_missing }
                        }
                    }

                    pub(super) type Text_ = #text;
                    rt::walks!(@parts Span, Span, Span, { start, end });
                    rt::walks!(@parts Leaf, Leaf<'i>, Leaf<'o>, { text, span, is_missing });
                    rt::compare!(Span);
                    rt::compare!(Leaf<'i>);

                    #converters
                    #(#roots)*
                    #(#builds)*
                    #(#walks)*
                    #any_node
                }
            }
        }
    }
}
