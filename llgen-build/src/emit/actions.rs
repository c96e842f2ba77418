//! The `Actions` trait, and the glue that calls it.

use super::Emitter;
use super::idents::{Scope, code_doc, field_name, number};
use crate::grammar::fields::{Count, Field};
use crate::rewrite::values::{ValueKind, ValueOp};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// The trait's associated types and methods.
struct Members {
    /// The types of rules, then of lists. Each is a variant of the enum of values.
    types: Vec<Ident>,
    /// By rule: an index into `types`.
    rule_types: Vec<Option<usize>>,
    first_list: usize,
    /// By production.
    methods: Vec<Option<Ident>>,
    folds: Vec<Ident>,
}

fn variant(index: usize) -> Ident {
    format_ident!("V{index}")
}

fn getter(index: usize) -> Ident {
    format_ident!("v{index}")
}

/// A pattern for `indices`, as a test of `subject`.
fn is_one_of(subject: &TokenStream, indices: impl Iterator<Item = usize>) -> TokenStream {
    let indices: Vec<_> = indices.map(number).collect();
    if indices.is_empty() { quote!(false) } else { quote!(matches!(#subject, #(#indices)|*)) }
}

impl Emitter<'_> {
    fn members(&self) -> Members {
        let (grammar, fields) = (self.grammar, &self.checked.fields);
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
        Members {
            types,
            rule_types,
            first_list,
            methods,
            folds: lists.iter().map(|name| method_names.snake(&format!("push_{name}"))).collect(),
        }
    }

    fn definition(&self, members: &Members) -> TokenStream {
        let (grammar, fields) = (self.grammar, &self.checked.fields);
        let named = |index: usize| {
            let name = &members.types[index];
            quote!(Self::#name)
        };
        let element = |rule: Option<usize>| {
            rule.and_then(|rule| members.rule_types[rule]).map_or(quote!(Lexeme<'i>), named)
        };
        let types = members.rule_types.iter().enumerate().filter_map(|(rule, index)| {
            let (doc, name) =
                (code_doc("The value of ", &grammar.rules[rule].name), &members.types[(*index)?]);
            Some(quote!(#doc type #name;))
        });
        let lists = fields.lists.values.iter().enumerate().map(|(index, key)| {
            let (name, fold, item) = (&members.types[members.first_list + index], &members.folds[index], element(key.rule));
            let (type_doc, fold_doc) = (code_doc("What collects the parts labelled ", &key.label), code_doc("Adds the next part labelled ", &key.label));
            quote! {
                #type_doc type #name: Default;
                #fold_doc fn #fold(&mut self, list: &mut Self::#name, item: #item) -> Result<(), Self::Error>;
            }
        });
        let methods = members.methods.iter().enumerate().filter_map(|(production, method)| {
            let (method, doc, names) = (method.as_ref()?, code_doc("", &grammar.spell_production(production)), &self.idents.fields[production]);
            let kinds = fields.of[production].iter().map(|field| match (field.count, element(field.key.rule)) {
                (Count::One, kind) => kind,
                (Count::Optional, kind) => quote!(Option<#kind>),
                (Count::Many, _) => named(members.first_list + fields.list(&field.key)),
            });
            let output = members.rule_types[grammar.productions[production].rule].map_or(quote!(()), named);
            Some(quote!(#doc fn #method(&mut self, #(#names: #kinds),*) -> Result<#output, Self::Error>;))
        });
        quote! {
            /// Your code for each alternative that has a name or labels. `'i` is the input's lifetime.
            #[allow(non_camel_case_types, clippy::all, clippy::pedantic)]
            pub trait Actions<'i> {
                /// What an action may fail with.
                type Error;
                #(#types)* #(#lists)* #(#methods)*
            }
        }
    }

    /// Takes a symbol's value or token out of `entry`, as an `Option`.
    fn unpack(members: &Members, entry: &Ident, rule: Option<usize>) -> TokenStream {
        match rule.and_then(|rule| members.rule_types[rule]).map(getter) {
            Some(getter) => quote!(#entry.value().and_then(Value::#getter)),
            None => quote!(#entry.token::<Self>(texts)),
        }
    }

    fn reduce(&self, members: &Members, production: usize) -> TokenStream {
        let (fields, entry) = (&self.checked.fields, |field: usize| format_ident!("e{field}"));
        let pattern = self.checked.layouts.of[production]
            .entries
            .iter()
            .map(|field| field.map_or(quote!(_), |field| entry(field).into_token_stream()));
        let argument = |(index, field): (usize, &Field)| match (field.count, entry(index)) {
            (Count::Many, entry) => {
                let getter = getter(members.first_list + fields.list(&field.key));
                quote!(#entry.value().and_then(Value::#getter).unwrap_or_default())
            }
            (count, entry) => {
                let (value, required) = (
                    Self::unpack(members, &entry, field.key.rule),
                    (count == Count::One).then(|| quote!(?)),
                );
                quote!(#value #required)
            }
        };
        let (arguments, method) =
            (fields.of[production].iter().enumerate().map(argument), &members.methods[production]);
        let output = members.rule_types[self.grammar.productions[production].rule].map(variant);
        let (has_value, wrap) = (
            output.is_some(),
            output.map_or(quote!(|()| None), |variant| quote!(|v| Some(Value::#variant(v)))),
        );
        quote!(return values.reduce(#has_value, #[inline(always)] |[#(#pattern),*]| Some(A::#method(actions, #(#arguments),*).map(#wrap))))
    }

    fn operation(&self, members: &Members, op: ValueOp) -> TokenStream {
        let lift = number(op.lift);
        match op.kind {
            ValueKind::Reserve { count, is_late } => {
                let (count, start) = (
                    number(count),
                    if is_late { quote!(values.last_start()) } else { quote!(next) },
                );
                quote!(values.reserve(#count, #lift, #start))
            }
            ValueKind::Drop => quote!(drop(values.remove(#lift))),
            ValueKind::Store { distance } => {
                let distance = number(distance);
                quote!(values.store(#distance, #lift))
            }
            ValueKind::Fold { distance, list } => {
                let (distance, variant, fold) =
                    (number(distance), variant(members.first_list + list), &members.folds[list]);
                let item = Self::unpack(
                    members,
                    &format_ident!("item"),
                    self.checked.fields.lists.values[list].rule,
                );
                quote! {
                    return values.fold(#distance, #lift, || Value::#variant(Default::default()), #[inline(always)] |list, item| match list {
                        Value::#variant(list) => Some(A::#fold(actions, list, #item?)),
                        _ => None,
                    })
                }
            }
            ValueKind::Reduce { production, .. } => self.reduce(members, production),
        }
    }

    pub fn actions(&self) -> Option<TokenStream> {
        let fields = &self.checked.fields;
        fields.has_actions.contains(&true).then_some(())?;
        let members = self.members();
        let (definition, types) = (self.definition(&members), &members.types);
        let (variants, getters): (Vec<_>, Vec<_>) =
            (0..types.len()).map(|index| (variant(index), getter(index))).unzip();
        let arms = self.tables.code.actions.values.iter().enumerate().map(|(index, &op)| {
            let (index, operation) = (number(index), self.operation(&members, op));
            quote!(#index => #operation,)
        });
        let outputs = self.start_types().into_iter().map(|(index, start)| {
            let (output, value) = match members.rule_types[self.grammar.starts[index]]
                .map(|index| (variant(index), getter(index)))
            {
                Some((variant, getter)) => (quote!(#variant), quote!(value?.#getter())),
                None => (quote!(()), quote!(Some(()))),
            };
            quote! {
                impl<#(#variants),*> rt::Yields<Value<#(#variants),*>> for #start {
                    type Output = #output;
                    fn output(value: Option<Value<#(#variants),*>>) -> Option<#output> { #value }
                }
            }
        });
        let has_label = is_one_of(&quote!(token), fields.labelled_tokens.iter());
        let origins = self.tables.names.origins.iter().enumerate();
        let has_value = is_one_of(
            &quote!(rule),
            origins
                .filter(|(_, rule)| fields.has_value[usize::from(**rule)])
                .map(|(index, _)| index),
        );
        let (entries, recovery) =
            (number(self.tables.bounds.values.unwrap_or(self.stack_depth).max(1)), self.recovery());
        let output = members.rule_types[self.grammar.starts[0]]
            .map(|index| &types[index])
            .map_or(quote!(()), |name| quote!(A::#name));
        Some(quote! {
            #definition
            /// A syntax error, or an action's error `E` with its place.
            pub type Failure<E> = ::llgen_runtime::Failure<Grammar, E>;
            /// How many values the default stack of values holds.
            #[allow(clippy::unreadable_literal)]
            pub const VALUE_DEPTH: usize = #entries;
            /// Runs the actions `A` on input that comes in chunks.
            pub type ActionStream<A, const BUFFER: usize, const DEPTH: usize = STACK_DEPTH, const VALUES: usize = VALUE_DEPTH, R = #recovery, E = Grammar> =
                ::llgen_runtime::ActionStream<E, R, rt::ValueOf<'static, E, A>, BUFFER, DEPTH, VALUES>;
            /// Computes the value of `input` with a default [`Parser`].
            ///
            /// # Errors
            /// The first syntax error, or the first error of an action.
            #[allow(clippy::result_large_err)]
            pub fn evaluate<'i, A: Actions<'i>>(input: impl ::llgen_runtime::Input<'i, Grammar>, actions: &mut A) -> Result<#output, Failure<A::Error>> {
                Parser::new().evaluate(input, actions)
            }
            #[allow(unused, unreachable_code, unreachable_patterns, unreachable_pub, clippy::all, clippy::pedantic)]
            mod glue {
                use super::*;
                pub enum Value<#(#variants),*> { #(#variants(#variants)),* }
                impl<#(#variants),*> Value<#(#variants),*> {
                    #(#[inline(always)] fn #getters(self) -> Option<#variants> { match self { Self::#variants(value) => Some(value), _ => None } })*
                }
                #(#outputs)*
                impl<'i, A: Actions<'i>> rt::Act<'i, A> for Grammar {
                    type Value = Value<#(A::#types),*>;
                    type Error = A::Error;
                    type Entries = [rt::Entry<Self::Value>; VALUE_DEPTH];
                    const ENTRIES: Self::Entries = [const { rt::Entry::EMPTY }; VALUE_DEPTH];
                    #[inline(always)]
                    fn has_label(token: u16) -> bool { #has_label }
                    fn has_value(rule: usize) -> bool { #has_value }
                    #[inline(always)]
                    fn act(action: usize, next: usize, values: &mut rt::Values<'_, Self::Value>, texts: impl rt::Texts<'i, Self>, actions: &mut A) -> Result<(), (usize, A::Error)> {
                        match action { #(#arms)* _ => {} }
                        Ok(())
                    }
                }
            }
        })
    }
}
