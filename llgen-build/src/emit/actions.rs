//! The `Actions` trait, and the functions and types that go with it.

use super::Emitter;
use super::idents::{Scope, field_name};
use super::tokens::{code_span, doc, number};
use super::values::rust_type;
use crate::grammar::fields::{Count, Field, Key};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The trait's associated types and methods.
pub struct Members {
    /// The types of rules, then of lists.
    pub types: Vec<Ident>,
    /// By rule: an index into `types`.
    pub rule_types: Vec<Option<usize>>,
    pub first_list: usize,
    /// By production.
    pub methods: Vec<Option<Ident>>,
    /// By list.
    pub folds: Vec<Ident>,
    /// The method that hears of spans. It gives way to an action of the same name.
    pub locator: Ident,
    /// The same for the one that sees each token's bytes.
    pub watcher: Ident,
}

impl Members {
    /// The type of the value of `rule`, as a member of `owner`; or `()`.
    pub fn output(&self, rule: usize, owner: TokenStream) -> TokenStream {
        self.rule_types[rule]
            .map(|index| &self.types[index])
            .map_or(quote!(()), |name| quote!(#owner::#name))
    }
}

impl Emitter<'_> {
    /// What an action gets for a part with this `key`.
    fn argument(&self, members: &Members, key: &Key) -> TokenStream {
        match (key.rule, key.value) {
            (Some(rule), _) => members.output(rule, quote!(Self)),
            (_, Some(value)) => rust_type(&self.grammar.values[value]),
            _ => quote!(Lexeme<'i>),
        }
    }

    /// `None` if the grammar has no actions.
    pub fn members(&self) -> Option<Members> {
        let (grammar, fields) = (self.grammar, &self.checked.fields);
        fields.has_actions.contains(&true).then_some(())?;
        let (mut type_names, mut method_names, mut types) =
            (Scope::without(&["Error"]), Scope::default(), Vec::new());
        let rule_type = |rule: usize| {
            types.extend(
                fields.has_value[rule].then(|| type_names.camel(&grammar.rules[rule].name)),
            );
            fields.has_value[rule].then(|| types.len() - 1)
        };
        let rule_types = (0..grammar.rules.len()).map(rule_type).collect();
        let method = |(production, name): (&crate::grammar::Production, &String)| {
            fields.has_actions[production.rule].then(|| method_names.snake(name))
        };
        let methods = grammar.productions.iter().zip(&self.idents.full_names).map(method).collect();
        let lists: Vec<_> = fields
            .lists
            .values
            .iter()
            .map(|key| field_name(grammar, key, fields.lists.values.iter()))
            .collect();
        let first_list = types.len();
        types.extend(lists.iter().map(|name| type_names.camel(name)));
        let folds = lists.iter().map(|name| method_names.snake(&format!("push_{name}"))).collect();
        Some(Members {
            types,
            rule_types,
            first_list,
            methods,
            folds,
            locator: method_names.snake("before_action"),
            watcher: method_names.snake("on_token"),
        })
    }

    fn method(&self, members: &Members, production: usize) -> Option<TokenStream> {
        let (fields, name) = (&self.checked.fields, members.methods[production].as_ref()?);
        let kind = |field: &Field| match (field.count, self.argument(members, &field.key)) {
            (Count::One, kind) => kind,
            (Count::Optional, kind) => quote!(Option<#kind>),
            (Count::Many, _) => {
                let list = &members.types[members.first_list + fields.list(&field.key)];
                quote!(Self::#list)
            }
        };
        let (names, kinds) =
            (&self.idents.fields[production], fields.of[production].iter().map(kind));
        let about = doc(&code_span(&self.grammar.spell_production(production)));
        let output = members.output(self.grammar.productions[production].rule, quote!(Self));
        Some(quote! {
            #about
            fn #name(&mut self #(, #names: #kinds)*) -> Result<#output, Self::Error>;
        })
    }

    fn definition(&self, members: &Members) -> TokenStream {
        let types =
            self.grammar.rules.iter().zip(&members.rule_types).filter_map(|(rule, index)| {
                let (name, about) = (
                    &members.types[(*index)?],
                    doc(&format!("The value of {}.", code_span(&rule.name))),
                );
                Some(quote!(#about type #name;))
            });
        let lists = self.checked.fields.lists.values.iter().enumerate().map(|(index, key)| {
            let (name, fold, item) = (
                &members.types[members.first_list + index],
                &members.folds[index],
                self.argument(members, key),
            );
            let [collects, adds] = ["What collects the parts", "Adds the next part"]
                .map(|about| doc(&format!("{about} labelled {}.", code_span(&key.label))));
            quote! {
                #collects
                type #name: Default;
                #adds
                fn #fold(&mut self, list: &mut Self::#name, item: #item) -> Result<(), Self::Error>;
            }
        });
        let Members { locator, watcher, .. } = members;
        let bound = (!self.grammar.predicates.is_empty()).then(|| quote!(: Predicates));
        let methods =
            (0..members.methods.len()).filter_map(|production| self.method(members, production));
        quote! {
            /// Your code for each alternative that has a name or labels. `'i` is the input's lifetime.
            #[allow(non_camel_case_types, clippy::all, clippy::pedantic)]
            pub trait Actions<'i> #bound {
                /// What an action may fail with.
                type Error;
                #(#types)*
                #(#lists)*
                #(#methods)*
                /// Tells the span of the alternative whose action is called next.
                #[inline(always)]
                fn #locator(&mut self, _span: llgen_runtime::Span) {}
                /// Shows each token as it is matched, before any action that it is part of.
                #[inline(always)]
                fn #watcher(&mut self, _token: Token, _bytes: &[u8]) {}
            }
        }
    }

    pub fn actions(&self, members: &Members) -> TokenStream {
        let (definition, recovery) = (self.definition(members), self.recovery());
        let output = members.output(self.grammar.starts[0], quote!(A));
        let depth = number(self.tables.bounds.values.unwrap_or(self.options.stack_depth).max(1));
        quote! {
            #definition

            /// Computes the value of `input` with a default [`Parser`].
            ///
            /// # Errors
            /// The first syntax error, or the first error of an action.
            #[allow(clippy::result_large_err)]
            pub fn evaluate<'i, A: Actions<'i>>(input: impl llgen_runtime::Input<'i, Grammar>, actions: &mut A) -> Result<#output, Failure<A::Error>> {
                Parser::new().evaluate(input, actions)
            }

            /// A syntax error, or an action's error `E` with its place.
            pub type Failure<E> = llgen_runtime::Failure<Grammar, E>;
            /// Runs the actions `A` on input that comes in chunks.
            pub type ActionStream<A, const BUFFER: usize, const DEPTH: usize = STACK_DEPTH, const VALUES: usize = VALUE_DEPTH, R = #recovery, E = Grammar> =
                llgen_runtime::ActionStream<E, R, rt::ValueOf<'static, E, A>, BUFFER, DEPTH, VALUES>;
            /// How many values the default stack of values holds.
            #[allow(clippy::unreadable_literal)]
            pub const VALUE_DEPTH: usize = #depth;
        }
    }
}
