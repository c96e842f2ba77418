//! The `Predicates` trait, for the functions that `if` names.

use super::Emitter;
use super::idents::Scope;
use super::tokens::{code_span, doc, number};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Emitter<'_> {
    fn predicate_names(&self) -> Option<Vec<Ident>> {
        let (all, mut scope) = (&self.grammar.predicates, Scope::default());
        (!all.is_empty()).then(|| all.iter().map(|name| scope.snake(&name.value)).collect())
    }

    pub fn predicates(&self) -> Option<TokenStream> {
        let (names, grammar) = (self.predicate_names()?, self.grammar);
        let docs = (0..names.len()).map(|predicate| {
            let first = grammar
                .productions
                .iter()
                .position(|production| production.predicate == Some(predicate));
            doc(&format!(
                "Whether {} counts here.",
                code_span(&grammar.spell_production(first.unwrap_or(0)))
            ))
        });
        Some(quote! {
            /// Your code for each `if`. It may be asked several times for one place, and before the
            /// actions of the tokens just before that place have run.
            pub trait Predicates {
                #(#docs fn #names(&self, ahead: &mut Ahead<'_>) -> bool;)*
            }

            /// The tokens from the place of a predicate on.
            pub type Ahead<'a> = llgen_runtime::Ahead<'a, Grammar>;
        })
    }

    /// The implementation that lets the engine ask them.
    pub fn asks(&self) -> Option<TokenStream> {
        let (names, numbers) = (self.predicate_names()?, (0..).map(number));
        Some(quote! {
            impl<T: Predicates> rt::Asks<T> for Grammar {
                fn holds(state: &T, predicate: usize, ahead: &mut Ahead<'_>) -> bool {
                    match predicate {
                        #(#numbers => <T as Predicates>::#names(state, ahead),)*
                        _ => true,
                    }
                }
            }
        })
    }
}
