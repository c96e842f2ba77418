//! The generated module's enums, type aliases and constants.

use super::Emitter;
use super::idents::{code_doc, number};
use crate::spec::Pattern;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// An enum, and a function from an index to its variant.
fn enumeration(
    name: &str,
    doc: &str,
    variants: &[Ident],
    docs: impl Iterator<Item = TokenStream>,
) -> (TokenStream, TokenStream) {
    let (name, count, first) = (format_ident!("{name}"), number(variants.len()), &variants[0]);
    let definition = quote! {
        #[doc = #doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[allow(non_camel_case_types, clippy::enum_variant_names, clippy::upper_case_acronyms, clippy::doc_markdown)]
        pub enum #name { #(#docs #variants,)* }
    };
    let lookup = quote! {
        static ALL: [#name; #count] = [#(#name::#variants),*];
        ALL.get(index).copied().unwrap_or(#name::#first)
    };
    (definition, lookup)
}

impl Emitter<'_> {
    pub fn cells(&self) -> (Ident, Ident) {
        let (width, lexer_width) = self.tables.compact.widths(self.tables.guesses);
        (format_ident!("u{}", width * 8), format_ident!("u{}", lexer_width * 8))
    }

    /// The type that stands for each start rule.
    pub fn start_types(&self) -> Vec<(usize, TokenStream)> {
        let starts = &self.grammar.starts;
        let named = starts.iter().filter(|_| starts.len() > 1).enumerate().map(|(index, &rule)| {
            let name = &self.idents.rules[rule];
            (index, quote!(start::#name))
        });
        std::iter::once((0, quote!(Grammar))).chain(named).collect()
    }

    pub fn grammar(&self) -> TokenStream {
        let (grammar, idents) = (self.grammar, &self.idents);
        let token_docs =
            grammar.tokens.iter().enumerate().map(|(index, token)| match &token.pattern {
                _ if index == 0 => quote!(#[doc = " The end of input."]),
                Pattern::Regex(regex) => code_doc("", &regex.value),
                _ => code_doc("", &grammar.spell(index)),
            });
        let (tokens, token) = enumeration("Token", " A kind of token.", &idents.tokens, token_docs);
        let (rules, rule) = enumeration(
            "Rule",
            " A rule.",
            &idents.rules,
            grammar.rules.iter().map(|rule| code_doc("", &rule.name)),
        );
        let production_docs = (0..grammar.productions.len())
            .map(|production| code_doc("", &grammar.spell_production(production)));
        let (productions, production) = enumeration(
            "Production",
            " An alternative of a rule.",
            &idents.productions,
            production_docs,
        );
        let text = if grammar.settings.is_bytes { quote!([u8]) } else { quote!(str) };
        let bits = number(grammar.terminals.div_ceil(8));
        let (program_type, program, program_impl) = self.program();
        let starts = self.starts();
        quote! {
            #tokens
            #rules
            #productions
            impl Production {
                /// Its number in the spec, from 1: what a left parse lists.
                #[must_use]
                pub const fn number(self) -> usize { self as usize + 1 }
            }
            /// This grammar, and its first start rule.
            #[derive(Clone, Copy, Debug, Default)]
            pub struct Grammar;
            impl ::llgen_runtime::Grammar for Grammar {
                type Token = Token;
                type Rule = Rule;
                type Production = Production;
                type Text = #text;
                type Program = #program_type;
                type Bits = [u8; #bits];
                const NO_BITS: Self::Bits = [0; #bits];
                #[inline]
                fn program(self) -> Self::Program { #program }
                fn names(&self) -> &rt::Names<'_> { &NAMES }
                #[inline]
                fn token(index: u16) -> Token { token(index.into()) }
                #[inline]
                fn token_index(token: Token) -> u16 { token as u16 }
                fn rule(index: usize) -> Rule { #rule }
                #[inline]
                fn production(index: usize) -> Production { #production }
            }
            #[inline]
            fn token(index: usize) -> Token { #token }
            #program_impl
            #starts
        }
    }

    fn optional_state(&self) -> [TokenStream; 3] {
        let tables = self.tables;
        let kinds = [
            (tables.owes, quote!(rt::Owed)),
            (tables.guesses, quote!(rt::Guesses)),
            (tables.has_modes, quote!(rt::Modes)),
        ];
        kinds.map(|(is_needed, kind)| if is_needed { kind } else { quote!(rt::Unused) })
    }

    fn program(&self) -> (TokenStream, TokenStream, TokenStream) {
        let ((cell, lexer_cell), [owed, guesses, modes], features) =
            (self.cells(), self.optional_state(), number(self.tables.features.into()));
        let descent = self.descent_entry();
        if self.tables.fast.is_none() && descent.is_none() {
            let shared =
                quote!(rt::Shared<#cell, #lexer_cell, (#owed, #guesses, #modes), #features>);
            return (shared, quote!(rt::Shared(&TABLES, ::core::marker::PhantomData)), quote!());
        }
        let fast = self.tables.fast.as_ref().map(|_| {
            quote!(
                #[inline]
                fn fast(&self) -> Option<&rt::Fast<'_>> {
                    Some(&FAST)
                }
            )
        });
        let program = quote! {
            impl rt::Program for Grammar {
                type Cell = #cell;
                type LexerCell = #lexer_cell;
                type Owed = #owed;
                type Guesses = #guesses;
                type Modes = #modes;
                const FEATURES: u8 = #features;
                #[inline]
                fn tables(&self) -> &rt::Tables<'_, #cell, #lexer_cell> { &TABLES }
                #fast
                #descent
            }
        };
        (quote!(Self), quote!(self), program)
    }

    fn starts(&self) -> TokenStream {
        let implementations = self.start_types().into_iter().map(|(index, name)| {
            let index = number(index);
            quote! {
                impl ::llgen_runtime::Start for #name {
                    type Grammar = Grammar;
                    #[inline]
                    fn grammar(self) -> Grammar { Grammar }
                    #[inline]
                    fn index(self) -> usize { #index }
                }
                impl rt::Fixed for #name {
                    const IT: Self = Self;
                    const INDEX: usize = #index;
                }
            }
        });
        let starts = &self.grammar.starts;
        let module = (starts.len() > 1).then(|| {
            let (names, docs) = (starts.iter().map(|&rule| &self.idents.rules[rule]), starts.iter().map(|&rule| code_doc("", &self.grammar.rules[rule].name)));
            quote! {
                /// The start rules, for `Parser::starting_at`.
                #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
                pub mod start { #(#docs #[derive(Clone, Copy, Debug, Default)] pub struct #names;)* }
            }
        });
        quote!(#module #(#implementations)*)
    }

    pub fn recovery(&self) -> TokenStream {
        let mode = match self.grammar.settings.recovery.as_ref().map(|mode| mode.value.as_str()) {
            Some("none") => quote!(Stop),
            Some("follow") => quote!(Follow),
            Some("hartmann") => quote!(Hartmann),
            Some("repair") => quote!(Repair),
            Some("sync") => quote!(Resync),
            _ => quote!(FirstFollow),
        };
        quote!(::llgen_runtime::recovery::#mode)
    }

    pub fn aliases(&self) -> TokenStream {
        let (bounds, cell, [owed, ..], recovery) =
            (&self.tables.bounds, self.cells().0, self.optional_state(), self.recovery());
        let depth = bounds.depth.unwrap_or(self.stack_depth) + bounds.scratch.0;
        let is_bounded = bounds.depth.is_some() && bounds.scratch.1;
        // The fast path gives way to the textbook machine near the top of the stack.
        let slack = self
            .tables
            .fast
            .as_ref()
            .filter(|_| bounds.depth.is_some())
            .map_or(0, |fast| fast.1.headroom);
        let (depth, slots) = (number(depth), number(depth + slack));
        quote! {
            /// The slots that a stack needs if [`IS_BOUNDED`]; otherwise the default size.
            #[allow(clippy::unreadable_literal)]
            pub const STACK_DEPTH: usize = #depth;
            /// Whether no input can overflow a stack of [`STACK_DEPTH`] slots.
            pub const IS_BOUNDED: bool = #is_bounded;
            /// One place on a stack. Fill your own stack with `Slot::EMPTY`.
            pub type Slot = rt::Slot<#cell, #owed>;
            /// Parses input that is all in memory.
            #[allow(clippy::unreadable_literal)]
            pub type Parser = ::llgen_runtime::Parser<Grammar, #recovery, [Slot; #slots]>;
            /// Parses input that comes in chunks. `BUFFER` is the length of the longest token.
            #[allow(clippy::unreadable_literal)]
            pub type Stream<const BUFFER: usize, const DEPTH: usize = #slots, R = #recovery, E = Grammar> =
                ::llgen_runtime::Stream<E, R, BUFFER, DEPTH>;
            /// A syntax error.
            pub type Error = ::llgen_runtime::Error<Grammar>;
            /// One step of a parse.
            pub type Event<'a> = ::llgen_runtime::Event<'a, Grammar>;
            /// A token with its text.
            pub type Lexeme<'a> = ::llgen_runtime::Lexeme<'a, Grammar>;
        }
    }
}
