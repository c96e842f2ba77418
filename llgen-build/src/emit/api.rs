//! The generated module's enums, type aliases and constants.

use super::Emitter;
use super::tokens::{code_span, doc, ident, integer, number};
use crate::spec::{Pattern, Recovery};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

fn kind(
    name: &str,
    about: &str,
    variants: &[Ident],
    describe: impl Fn(usize) -> TokenStream,
) -> TokenStream {
    let (name, about, docs) = (ident(name), doc(about), (0..variants.len()).map(describe));
    quote! {
        #about
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[allow(non_camel_case_types, clippy::all, clippy::pedantic)]
        pub enum #name {
            #(#docs #variants,)*
        }
    }
}

impl Emitter<'_> {
    /// The type that stands for each start rule, with the rule's index among them.
    pub fn start_types(&self) -> Vec<(TokenStream, usize)> {
        let starts = &self.grammar.starts;
        let names =
            starts.iter().filter(|_| starts.len() > 1).map(|&rule| &self.idents.rules[rule]);
        std::iter::once((quote!(Grammar), 0))
            .chain(names.map(|name| quote!(start::#name)).zip(0..))
            .collect()
    }

    pub fn recovery(&self) -> TokenStream {
        let mode = ident(match self.grammar.settings.recovery {
            Recovery::None => "Stop",
            Recovery::Follow => "Follow",
            Recovery::FirstFollow => "FirstFollow",
            Recovery::Hartmann => "Hartmann",
            Recovery::Repair => "Repair",
            Recovery::Sync => "Resync",
        });
        quote!(llgen_runtime::recovery::#mode)
    }

    pub fn kinds(&self) -> TokenStream {
        let (grammar, idents) = (self.grammar, &self.idents);
        let tokens = kind("Token", "A kind of token.", &idents.tokens, |token| {
            let about = match &grammar.tokens[token].pattern {
                _ if token == 0 => "The end of input.".into(),
                Pattern::Regex(regex) => code_span(&regex.value),
                _ => code_span(&grammar.spell(token)),
            };
            self.token_doc(token, &about)
        });
        let rules = kind("Rule", "A rule.", &idents.rules, |rule| {
            self.rule_doc(rule, &code_span(&grammar.rules[rule].name))
        });
        let productions =
            kind("Production", "An alternative of a rule.", &idents.productions, |index| {
                self.production_doc(index, &code_span(&grammar.spell_production(index)))
            });
        quote! {
            #tokens
            #rules
            #productions
            rt::format_tokens!(Grammar, Token);

            impl Production {
                /// Its number in the spec, from 1: what a left parse lists.
                #[must_use]
                pub const fn number(self) -> usize {
                    self as usize + 1
                }
            }
        }
    }

    fn start_module(&self) -> Option<TokenStream> {
        let starts = Some(&self.grammar.starts).filter(|starts| starts.len() > 1)?;
        let docs = starts.iter().map(|&rule| doc(&code_span(&self.grammar.rules[rule].name)));
        let names = starts.iter().map(|&rule| &self.idents.rules[rule]);
        Some(quote! {
            /// The start rules, for `Parser::starting_at`.
            #[allow(non_camel_case_types, clippy::all, clippy::pedantic)]
            pub mod start {
                #(
                    #docs
                    #[derive(Clone, Copy, Debug, Default)]
                    pub struct #names;
                )*
            }
        })
    }

    /// The aliases that need the runtime's feature `alloc`.
    pub fn heap_aliases(&self) -> TokenStream {
        let recovery = self.recovery();
        quote! {
            /// What `Parser::new().growing()` gives: a parser whose stack is on the heap.
            pub type GrowingParser<R = #recovery, E = Grammar> =
                llgen_runtime::Parser<E, R, llgen_runtime::Growing<Slot>>;
        }
    }

    pub fn aliases(&self) -> TokenStream {
        let (tables, recovery, starts) = (self.tables, self.recovery(), self.start_module());
        let depth =
            tables.bounds.depth.unwrap_or(self.options.stack_depth) + tables.bounds.scratch.0;
        // The fast path gives way to the textbook machine near the top of the stack.
        let slots = match tables.moves.as_ref().filter(|_| tables.bounds.depth.is_some()) {
            Some(moves) if moves.headroom > 0 => {
                let headroom = number(moves.headroom);
                quote!({ STACK_DEPTH + #headroom })
            }
            _ => quote!(STACK_DEPTH),
        };
        let (depth, is_bounded) = (number(depth), tables.bounds.enough().is_some());
        let predicates = self.predicates();
        let cell = integer(tables.word_width());
        let exits =
            if tables.plan.features.pending_exits { quote!(rt::Exits) } else { quote!(rt::Unused) };
        quote! {
            /// This grammar, and its first start rule.
            #[derive(Clone, Copy, Debug, Default)]
            pub struct Grammar;

            #starts
            #predicates
            /// Parses input that is all in memory.
            #[allow(unused_braces)]
            pub type Parser = llgen_runtime::Parser<Grammar, #recovery, [Slot; #slots]>;
            /// Parses input that comes in chunks. `BUFFER` is the length of the longest token.
            pub type Stream<const BUFFER: usize, const DEPTH: usize = #slots, R = #recovery, E = Grammar> =
                llgen_runtime::Stream<E, R, BUFFER, DEPTH>;
            /// A syntax error.
            pub type Error = llgen_runtime::Error<Grammar>;
            /// One step of a parse.
            pub type Event<'a> = llgen_runtime::Event<'a, Grammar>;
            /// A token with its text.
            pub type Lexeme<'a> = llgen_runtime::Lexeme<'a, Grammar>;
            /// One place on a stack. Fill your own stack with `Slot::EMPTY`.
            pub type Slot = rt::Slot<#cell, #exits>;
            /// The slots that a stack needs if [`IS_BOUNDED`]; otherwise the default size.
            #[allow(clippy::unreadable_literal)]
            pub const STACK_DEPTH: usize = #depth;
            /// Whether no input can overflow a stack of [`STACK_DEPTH`] slots.
            pub const IS_BOUNDED: bool = #is_bounded;
        }
    }
}
