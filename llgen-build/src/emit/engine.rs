//! The module that joins `Grammar` to the runtime's engine.

use super::Emitter;
use super::idents::Scope;
use super::tokens::{ident, integer, number};
use llgen_runtime::__private::FORMAT;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

impl Emitter<'_> {
    /// A macro that calls `scan_<token>` from wherever the parser is included.
    pub fn scanners(&self) -> TokenStream {
        let mut scope = Scope::default();
        let scanned =
            self.grammar.tokens.iter().enumerate().filter(|(_, token)| token.has_scanner());
        let (tokens, functions): (Vec<_>, Vec<_>) = scanned
            .map(|(index, token)| {
                (number(index), scope.snake(&format!("scan_{}", token.name.value)))
            })
            .unzip();
        if tokens.is_empty() {
            return quote! {
                #[allow(unused_imports)]
                pub(crate) use rt::ignore as link_scanners;
            };
        }
        quote! {
            macro_rules! link_scanners {
                ($module:ident $(, $parent:ident)?) => {
                    impl $module::rt::Scanners for $module::Grammar {
                        fn scan(token: u16, bytes: &[u8]) -> $module::rt::Scan {
                            match token {
                                #(#tokens => $($parent::)? #functions(bytes),)*
                                _ => $module::rt::Scan::Reject,
                            }
                        }
                    }
                };
            }
            #[allow(unused_imports)]
            pub(crate) use {link_scanners, rt::scanners_in_parent};
            scanners_in_parent!();
        }
    }

    /// The methods of `Program` that lend tables, for those that the grammar has.
    fn lenders(&self) -> TokenStream {
        let tables = self.tables;
        let fast_cell = integer(tables.fast_width());
        let shortcuts = [
            ("dense_lexer", "DenseLexer", tables.dense_lexer.is_some()),
            ("moves", "Moves", tables.moves.is_some()),
            ("automata", "Automata", tables.automata.is_some()),
        ];
        let shortcuts = shortcuts.into_iter().filter(|own| own.2).map(|(method, kind, _)| {
            let [method, name, kind] = [method, &method.to_uppercase(), kind].map(ident);
            quote! {
                #[inline]
                fn #method(&self) -> Option<&rt::#kind<'_, #fast_cell>> {
                    Some(&tables::#name)
                }
            }
        });
        let lexicon = self.has_lexicon().then(|| {
            quote! {
                #[inline]
                fn lexicon(&self) -> &rt::Lexicon<'_> {
                    &tables::LEXICON
                }
            }
        });
        quote! {
            #[inline(always)]
            fn plan(&self) -> &rt::Plan {
                &tables::PLAN
            }
            #[inline(always)]
            fn tables(&self) -> &rt::Tables<'_, Self::Cell, Self::LexerCell> {
                &tables::COMPACT
            }
            #lexicon
            #(#shortcuts)*
        }
    }

    /// What makes the grammar a program for the engine.
    fn program(&self) -> TokenStream {
        let (tables, plan) = (self.tables, self.tables.plan);
        let (width, lexer_width) = tables.compact.widths();
        let [cell, lexer_cell, fast_cell, word] =
            [width, lexer_width, tables.fast_width(), tables.word_width()].map(integer);
        let bytes = number(self.grammar.terminals.div_ceil(8));
        let switches = [
            ("PendingExits", plan.features.pending_exits),
            ("LooksAhead", plan.looks_ahead()),
            ("Unbounded", plan.is_unbounded()),
            ("FailsLate", plan.features.fails_late),
            ("Details", plan.features.details),
            ("Modes", plan.features.modes),
            ("Layout", plan.features.layout),
            ("Filtered", plan.is_filtered()),
            ("PicksStart", plan.is_narrowed() || plan.features.markers),
            ("Brackets", plan.features.brackets),
            ("LongLists", plan.features.long_lists),
            ("LooksBehind", plan.features.looks_behind()),
            ("Nests", plan.features.nests),
            ("Remarks", plan.features.has_remarks()),
        ];
        let switches = switches.map(|(name, is_on)| {
            let [name, value] = [name, if is_on { "On" } else { "Off" }].map(ident);
            quote!(type #name = rt::#value;)
        });
        let (scan, descend, lenders) = (self.scan(), self.descend(), self.lenders());
        let fits = self.fits();
        let (shift, moves) = self.shift().unwrap_or_default();
        let needs_numbers = !(scan.is_empty() && shift.is_empty() && descend.is_empty());
        let (names, numbers) = (&self.idents.token_numbers, (0..).map(number));
        let token_numbers = needs_numbers.then(|| {
            quote! {
                /// The number of each token.
                pub(super) mod token {
                    #(pub const #names: u16 = #numbers;)*
                }
            }
        });
        quote! {
            impl rt::Program for Grammar {
                type Cell = #cell;
                type Word = #word;
                type LexerCell = #lexer_cell;
                type FastCell = #fast_cell;
                type Bits = [u8; #bytes];
                #(#switches)*

                #lenders
                #fits
                #scan
            }

            impl rt::Compiled for Grammar {
                #shift
            }

            impl rt::Descends for Grammar {
                #descend
            }

            #token_numbers
            #moves
        }
    }

    pub fn engine(&self) -> TokenStream {
        let implementations = self.program();
        let asks = self.asks();
        let has_predicates = asks.is_some().then(|| {
            quote!(
                const HAS_PREDICATES: bool = true;
            )
        });
        let text = if self.grammar.settings.is_bytes { quote!([u8]) } else { quote!(str) };
        let format = Literal::u32_unsuffixed(FORMAT);
        let (tokens, rules, productions) =
            (&self.idents.tokens, &self.idents.rules, &self.idents.productions);
        let (starts, indices): (Vec<_>, Vec<_>) =
            self.start_types().into_iter().map(|(start, index)| (start, number(index))).unzip();
        quote! {
            /// Joins the types above to the runtime.
            #[allow(unused, unreachable_pub, clippy::all, clippy::pedantic)]
            mod engine {
                use super::*;

                const _: () = ::core::assert!(rt::FORMAT == #format, "llgen-build and llgen-runtime must be the same version; if this parser is checked in, run `llgen build` again");
                const TOKENS: &[Token] = &[#(Token::#tokens),*];
                const RULES: &[Rule] = &[#(Rule::#rules),*];
                const PRODUCTIONS: &[Production] = &[#(Production::#productions),*];

                impl rt::Grammar for Grammar {
                    type Token = Token;
                    type Rule = Rule;
                    type Production = Production;
                    type Text = #text;
                    type Program = Self;
                    #has_predicates

                    #[inline]
                    fn program(self) -> Self {
                        self
                    }
                    fn names(&self) -> &rt::Names<'_> {
                        &tables::NAMES
                    }
                    #[inline]
                    fn places(&self) -> &rt::Places<'_> {
                        &tables::PLACES
                    }
                    #[inline]
                    fn token(index: u16) -> Token {
                        *TOKENS.get(index as usize).unwrap_or(&TOKENS[0])
                    }
                    #[inline]
                    fn token_index(token: Token) -> u16 {
                        token as u16
                    }
                    fn rule(index: usize) -> Rule {
                        *RULES.get(index).unwrap_or(&RULES[0])
                    }
                    #[inline]
                    fn production(index: usize) -> Production {
                        *PRODUCTIONS.get(index).unwrap_or(&PRODUCTIONS[0])
                    }
                }

                #(
                    impl rt::Start for #starts {
                        type Grammar = Grammar;

                        #[inline]
                        fn grammar(self) -> Grammar {
                            Grammar
                        }
                        #[inline]
                        fn index(self) -> usize {
                            #indices
                        }
                    }

                    impl rt::Fixed for #starts {
                        const IT: Self = Self;
                        const INDEX: usize = #indices;
                    }
                )*

                #asks
                #implementations
            }
        }
    }
}
