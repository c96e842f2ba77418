//! The module that joins `Grammar` to the runtime's engine.

use super::Emitter;
use super::idents::Scope;
use super::tokens::{integer, number};
use crate::tables::Backend;
use llgen_runtime::__private::{FORMAT, feature};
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

    /// The type and the value of the grammar's program, and what it needs to be one.
    fn program(&self) -> [TokenStream; 3] {
        let tables = self.tables;
        let (width, lexer_width) = tables.compact.widths();
        let [cell, lexer_cell, fast_cell, word] =
            [width, lexer_width, tables.fast_width(), tables.word_width()].map(integer);
        let [tail_calls, predicts, unbounded, modes, extended, layout, contextual] = [
            tables.has_tail_exits,
            tables.predicts,
            tables.features & feature::UNBOUNDED != 0,
            tables.has_modes,
            tables.lexicon.is_some(),
            self.grammar.layout.is_some(),
            self.grammar.settings.is_contextual,
        ]
        .map(|is_on| if is_on { quote!(rt::On) } else { quote!(rt::Off) });
        let features = Literal::u32_unsuffixed(tables.features);
        if self.compiled.backend == Backend::SmallTables {
            let (kind, lexicon) = match tables.lexicon {
                Some(_) => (quote!(&'static rt::Lexicon<'static>), quote!(&tables::LEXICON)),
                None => (quote!(()), quote!(())),
            };
            let shape =
                quote!((#word, #tail_calls, #predicts, #unbounded, #modes, #layout, #contextual));
            let shared = quote!(rt::Shared<#cell, #lexer_cell, #shape, #features, #kind>);
            return [shared, quote!(rt::Shared::new(&tables::COMPACT, #lexicon)), quote!()];
        }
        let (scan, descend) = (self.scan(), self.descend());
        let (shift, moves) = self.shift().unwrap_or_default();
        let spells_moves = (!shift.is_empty()).then(|| {
            quote!(
                const SPELLS_MOVES: bool = true;
            )
        });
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
        let lexicon = tables.lexicon.as_ref().map(|_| {
            quote! {
                #[inline]
                fn lexicon(&self) -> Option<&rt::Lexicon<'_>> {
                    Some(&tables::LEXICON)
                }
            }
        });
        let implementations = quote! {
            impl rt::Program for Grammar {
                type Cell = #cell;
                type Word = #word;
                type LexerCell = #lexer_cell;
                type FastCell = #fast_cell;
                type TailCalls = #tail_calls;
                type Predicts = #predicts;
                type Unbounded = #unbounded;
                type Modes = #modes;
                type Extended = #extended;
                type Layout = #layout;
                type Contextual = #contextual;

                #[inline]
                fn tables(&self) -> &rt::Tables<'_, #cell, #lexer_cell> {
                    &tables::COMPACT
                }
                #[inline]
                fn fast(&self) -> Option<&rt::Fast<'_, #fast_cell>> {
                    Some(&tables::FAST)
                }
                #[inline]
                fn has(&self, feature: u32) -> bool {
                    #features & feature != 0
                }
                #lexicon
                #spells_moves
                #scan
            }

            impl rt::Compiled for Grammar {
                #descend
                #shift
            }

            #token_numbers
            #moves
        };
        [quote!(Self), quote!(self), implementations]
    }

    pub fn engine(&self) -> TokenStream {
        let [program_type, program, implementations] = self.program();
        let asks = self.asks();
        let has_predicates = asks.is_some().then(|| {
            quote!(
                const HAS_PREDICATES: bool = true;
            )
        });
        let text = if self.grammar.settings.is_bytes { quote!([u8]) } else { quote!(str) };
        let (bytes, format) =
            (number(self.grammar.terminals.div_ceil(8)), Literal::u32_unsuffixed(FORMAT));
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
                    type Program = #program_type;
                    type Bits = [u8; #bytes];
                    const NO_BITS: Self::Bits = [0; #bytes];
                    #has_predicates

                    #[inline]
                    fn program(self) -> Self::Program {
                        #program
                    }
                    fn names(&self) -> &rt::Names<'_> {
                        &tables::NAMES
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
