//! The code that takes values off the stack, calls an action, and puts its value back.
//!
//! All values share one enum. If each operation named all of its types, compile time would grow
//! with the operations times the types. So a large grammar's types are cut into groups, and a
//! function names only the groups that it uses. There are no closures, since each would have all the
//! types of its function.

use super::Emitter;
use super::actions::Members;
use super::idents::Scope;
use super::tokens::{code_span, doc, is_among, number};
use super::values::reader_name;
use crate::grammar::fields::Count;
use crate::rewrite::values::{ValueKind, ValueOp};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeSet;

/// The types in a group.
const GROUP: usize = 16;
/// The operations in a function that has several.
const BATCH: usize = 16;
/// The most functions that one function chooses among.
const FAN: usize = 32;
/// Up to this many operations have a function each.
const MOST_NAMED: usize = 64;

struct Glue<'a> {
    emitter: &'a Emitter<'a>,
    members: &'a Members,
    is_grouped: bool,
    /// The groups that the function being written has used.
    used: BTreeSet<usize>,
}

fn group_name(group: usize) -> Ident {
    format_ident!("Group{group}")
}

/// `body`, with the parts of its `call` at hand.
fn unpacked(body: TokenStream) -> TokenStream {
    quote!(let rt::Call { actions, mut values, texts, next } = call; #body)
}

impl Glue<'_> {
    /// `inner` as a value of type number `index`: an expression or a pattern.
    fn variant(&mut self, index: usize, inner: TokenStream) -> TokenStream {
        let (name, group) = (&self.members.types[index], group_name(index / GROUP));
        self.used.insert(index / GROUP);
        if self.is_grouped {
            quote!(Value::#group(#group::#name(#inner)))
        } else {
            quote!(Value::#name(#inner))
        }
    }

    /// Binds `name` to what `entry` holds: a value of type number `index`, or a token, which may be
    /// converted to a `value` of the spec's.
    fn take(
        &mut self,
        name: &Ident,
        entry: TokenStream,
        index: Option<usize>,
        value: Option<usize>,
        count: Count,
    ) -> TokenStream {
        if let Some(index) = index {
            let pattern = self.variant(index, quote!(value));
            let (found, absent) = match count {
                Count::One => (quote!(value), quote!(return rt::absent(other, Ok(())))),
                Count::Optional => (quote!(Some(value)), quote!(rt::absent(other, None))),
                Count::Many => (
                    quote!(value),
                    quote!({
                        rt::absent(other, ());
                        Default::default()
                    }),
                ),
            };
            return quote!(let #name = match #entry.value() { Some(#pattern) => #found, other => #absent };);
        }
        let found = match value.map(reader_name) {
            Some(reader) => {
                quote!(#entry.token::<Grammar>(texts).map(|token| tables::#reader.value(rt::bytes_of(token))))
            }
            None => quote!(#entry.token::<Grammar>(texts)),
        };
        match count {
            Count::One => quote!(let Some(#name) = #found else { return Ok(()) };),
            Count::Optional => quote!(let #name = #found;),
            Count::Many => quote!(let #name = #found.unwrap_or_default();),
        }
    }

    fn reduce(&mut self, production: usize) -> TokenStream {
        let (Emitter { checked, grammar, idents, .. }, members) = (self.emitter, self.members);
        let (fields, entries) = (&checked.fields, &checked.layouts.of[production].entries);
        let mut scope =
            Scope::without(&["actions", "values", "texts", "start", "last", "next", "action"]);
        let places: Vec<_> =
            (0..entries.len()).map(|place| scope.snake(&format!("e{place}"))).collect();
        let names: Vec<_> =
            idents.fields[production].iter().map(|name| scope.snake(&name.to_string())).collect();
        let mut takes = quote!();
        for (place, entry) in places.iter().zip(entries) {
            takes.extend(match entry.map(|index| (&names[index], &fields.of[production][index])) {
                None => quote!(#place.clear();),
                Some((name, field)) => {
                    let list = (field.count == Count::Many)
                        .then(|| members.first_list + fields.list(&field.key));
                    let kind = list.or(field.key.rule.and_then(|rule| members.rule_types[rule]));
                    self.take(name, quote!(#place), kind, field.key.value, field.count)
                }
            });
        }
        let output = members.rule_types[grammar.productions[production].rule];
        let has_entry = fields.has_entry[grammar.productions[production].rule];
        let method = &members.methods[production];
        let success = match output.map(|index| (self.variant(index, quote!(value)), &places[0])) {
            Some((value, place)) => quote!(Ok(value) => Ok(#place.put(#value))),
            None => quote!(Ok(()) => Ok(())),
        };
        let locator = &members.locator;
        let first = &places[checked.layouts.of[production].start];
        quote! {
            let last = values.last();
            let Some([#(#places),*]) = values.reduce(#has_entry) else { return Ok(()) };
            let start = #first.start();
            #takes
            Actions::#locator(actions, last.since(start));
            match Actions::#method(actions #(, #names)*) {
                #success,
                Err(error) => Err((start, error)),
            }
        }
    }

    fn fold(&mut self, list: usize, distance: usize, lift: usize) -> TokenStream {
        let members = self.members;
        let key = &self.emitter.checked.fields.lists.values[list];
        let kind = key.rule.and_then(|rule| members.rule_types[rule]);
        let take = self.take(&format_ident!("item"), quote!(entry), kind, key.value, Count::One);
        let [new, pattern] = [quote!(Default::default()), quote!(list)]
            .map(|inner| self.variant(members.first_list + list, inner));
        let (method, distance, lift) = (&members.folds[list], number(distance), number(lift));
        quote! {
            let Some((list, entry)) = values.pair(#distance, #lift) else { return Ok(()) };
            #take
            if list.is_empty() {
                list.put(#new);
            }
            let Some(#pattern) = list.value_mut() else { return Ok(()) };
            match Actions::#method(actions, list, item) {
                Ok(()) => Ok(()),
                Err(error) => Err((entry.start(), error)),
            }
        }
    }

    /// What an operation is called, what it does, and its code.
    fn operation(&mut self, op: ValueOp) -> (String, String, TokenStream) {
        let (members, lift) = (self.members, number(op.lift));
        let (name, about, code) = match op.kind {
            ValueKind::Reduce { production, .. } => {
                let about = code_span(&self.emitter.grammar.spell_production(production));
                return (
                    format!("reduce_{}", self.emitter.idents.full_names[production]),
                    about,
                    self.reduce(production),
                );
            }
            ValueKind::Fold { distance, list } => {
                return (
                    members.folds[list].to_string(),
                    "Adds a part to its list.".into(),
                    self.fold(list, distance, op.lift),
                );
            }
            ValueKind::Reserve { count, is_late } => {
                let (count, start) = (
                    number(count),
                    if is_late { quote!(values.last_start()) } else { quote!(next) },
                );
                (
                    "reserve",
                    "Makes room for an alternative that begins.",
                    quote!(reserve(#count, #lift, #start)),
                )
            }
            ValueKind::Raise { count } => {
                let count = number(count);
                (
                    "raise",
                    "Moves a left operand above the empty parts before it.",
                    quote!(raise(#count)),
                )
            }
            ValueKind::Drop => ("remove", "Drops a part that has no label.", quote!(remove(#lift))),
            ValueKind::Store { distance } => {
                let distance = number(distance);
                ("store", "Moves a part to the room that it has.", quote!(store(#distance, #lift)))
            }
        };
        (name.into(), about.into(), quote!(values.#code; Ok(())))
    }

    /// The enum `name` of `types`, with the types that `A` chose.
    fn chosen(name: &Ident, types: &[Ident]) -> TokenStream {
        if types.is_empty() { quote!(#name) } else { quote!(#name<#(A::#types),*>) }
    }

    fn chosen_group(&self, group: usize) -> TokenStream {
        Self::chosen(
            &group_name(group),
            self.members.types.chunks(GROUP).nth(group).unwrap_or_default(),
        )
    }

    /// A function that can use the groups in `used`. With `takes_number`, it picks an operation.
    fn function(&mut self, name: &Ident, takes_number: bool, body: TokenStream) -> TokenStream {
        let used = std::mem::take(&mut self.used);
        let (names, groups) = (
            used.iter().copied().map(group_name),
            used.iter().map(|&group| self.chosen_group(group)),
        );
        let (types, value) = match self.is_grouped {
            true => (quote!(, T: Types<#(#names = #groups),*>), quote!(Value<T>)),
            false => (quote!(), Self::chosen(&format_ident!("Value"), &self.members.types)),
        };
        let number = takes_number.then(|| quote!(action: usize,));
        quote! {
            fn #name<'i, A: Actions<'i> #types>(#number call: rt::Call<'_, A, #value, impl rt::Texts<'i, Grammar>>) -> rt::Acted<A::Error> {
                #body
            }
        }
    }

    /// The functions that do the operations, and the `match` arms that lead to them.
    fn operations(&mut self, operations: &[ValueOp]) -> (TokenStream, TokenStream) {
        let mut functions = quote!();
        if operations.len() > MOST_NAMED {
            let arms = self.batches(operations, 0, &mut functions);
            return (functions, arms);
        }
        let (mut arms, mut scope) = (quote!(), Scope::without(&["operate", "evaluate"]));
        for (&op, action) in operations.iter().zip((0..).map(number)) {
            let (name, about, body) = self.operation(op);
            let (name, about) = (scope.snake(&name), doc(&about));
            let function = self.function(&name, false, unpacked(body));
            functions.extend(quote!(#about #[inline] #function));
            arms.extend(quote!(#action => #name(call),));
        }
        (functions, arms)
    }

    /// Adds a tree of `functions` for many `operations`, whose numbers begin at `start`. Gives the
    /// arms of its root. It is a tree since each call costs the compiler as much as all the types of the caller.
    fn batches(
        &mut self,
        operations: &[ValueOp],
        start: usize,
        functions: &mut TokenStream,
    ) -> TokenStream {
        let mut size = BATCH;
        while size * FAN < operations.len() {
            size *= FAN;
        }
        let (mut arms, mut all_used) = (quote!(), BTreeSet::new());
        for (batch, start) in operations.chunks(size).zip((start..).step_by(size)) {
            let body = if size == BATCH {
                let bodies: Vec<_> = batch.iter().map(|&op| self.operation(op).2).collect();
                let numbers = (start..).map(number);
                unpacked(quote!(match action { #(#numbers => { #bodies })* _ => Ok(()) }))
            } else {
                let arms = self.batches(batch, start, functions);
                quote!(match action { #arms _ => Ok(()) })
            };
            let name = format_ident!("operate_{size}_from_{start}");
            let (first, last) = (number(start), number(start + batch.len() - 1));
            all_used.extend(&self.used);
            let function = self.function(&name, true, body);
            let inline = (size > BATCH).then(|| quote!(#[inline]));
            functions.extend(quote!(#inline #function));
            arms.extend(quote!(#first..=#last => #name(action, call),));
        }
        self.used = all_used;
        arms
    }

    /// The enum of values, and its type with those that `A` chose.
    fn value(&self) -> [TokenStream; 2] {
        let types = &self.members.types;
        let flat = |name: &Ident, types: &[Ident]| quote!(pub enum #name<#(#types),*> { #(#types(#types),)* });
        if !self.is_grouped {
            let (name, about) = (
                format_ident!("Value"),
                doc("A value of one of the types that the actions chose."),
            );
            let definition = flat(&name, types);
            return [quote!(#about #definition), Self::chosen(&name, types)];
        }
        let names: Vec<_> = (0..types.len().div_ceil(GROUP)).map(group_name).collect();
        let groups = names.iter().zip(types.chunks(GROUP)).map(|(name, types)| flat(name, types));
        let chosen = (0..names.len()).map(|group| self.chosen_group(group));
        let definitions = quote! {
            /// A value of one of the types that the actions chose.
            pub enum Value<T: Types> { #(#names(T::#names),)* }
            #(#groups)*

            /// All the groups, as one parameter.
            pub trait Types { #(type #names;)* }

            impl<#(#names),*> Types for (#(#names,)*) { #(type #names = #names;)* }
        };
        [definitions, quote!(Value<(#(#chosen,)*)>)]
    }

    /// Picks the value of start rule number `index` out of the enum.
    fn yields(&mut self, start: &TokenStream, index: usize) -> TokenStream {
        let (types, kind) =
            (&self.members.types, self.members.rule_types[self.emitter.grammar.starts[index]]);
        let Some(kind) = kind else {
            return quote! {
                impl<V> rt::Yields<V> for #start {
                    type Output = ();
                    fn output(_: Option<V>) -> Option<()> { Some(()) }
                }
            };
        };
        let count = types.chunks(GROUP).nth(kind / GROUP).map_or(0, <[_]>::len);
        let (parameters, group): (Vec<_>, _) =
            ((0..count).map(|index| format_ident!("T{index}")).collect(), group_name(kind / GROUP));
        let (bound, value) = match self.is_grouped {
            true => (quote!(T: Types<#group = #group<#(#parameters),*>>), quote!(Value<T>)),
            false => (quote!(), quote!(Value<#(#parameters),*>)),
        };
        let (output, pattern) = (&parameters[kind % GROUP], self.variant(kind, quote!(value)));
        quote! {
            impl<#(#parameters,)* #bound> rt::Yields<#value> for #start {
                type Output = #output;
                fn output(value: Option<#value>) -> Option<#output> {
                    if let Some(#pattern) = value { Some(value) } else { None }
                }
            }
        }
    }
}

impl Emitter<'_> {
    pub fn glue(&self, members: &Members) -> TokenStream {
        let mut glue = Glue {
            emitter: self,
            members,
            is_grouped: members.types.len() > GROUP,
            used: BTreeSet::new(),
        };
        let (fields, operations) = (&self.checked.fields, &self.tables.code.actions.values);
        let ([definitions, value], (functions, arms)) = (glue.value(), glue.operations(operations));
        glue.used = (0..members.types.len().div_ceil(GROUP)).collect();
        let operate = glue.function(
            &format_ident!("operate"),
            true,
            quote!(match action { #arms _ => Ok(()) }),
        );
        let yields: Vec<_> =
            self.start_types().iter().map(|(start, index)| glue.yields(start, *index)).collect();
        let call = quote!(call: rt::Call<'_, A, Self::Value, impl rt::Texts<'i, Self>>);
        let known = (self.options.specialises && operations.len() <= MOST_NAMED).then(|| {
            quote! {
                #[inline(always)]
                fn act_known<const ACTION: usize>(#call) -> rt::Acted<A::Error> {
                    match ACTION { #arms _ => Ok(()) }
                }
            }
        });
        let widest = number(self.tables.bounds.widest.max(1));
        let holds = (!self.grammar.predicates.is_empty()).then(|| {
            quote! {
                fn holds(actions: &A, predicate: usize, ahead: &mut Ahead<'_>) -> bool {
                    <Self as rt::Asks<A>>::holds(actions, predicate, ahead)
                }
            }
        });
        let watcher = &members.watcher;
        let origins = &self.tables.names.origins;
        let has_label = is_among(quote!(token), fields.labelled_tokens.iter());
        let has_entry = is_among(
            quote!(rule),
            (0..origins.len()).filter(|&rule| fields.has_entry[usize::from(origins[rule])]),
        );
        quote! {
            /// Calls the actions with values from the stack.
            #[allow(unused, non_camel_case_types, irrefutable_let_patterns, unreachable_pub, clippy::all, clippy::pedantic)]
            mod glue {
                use super::*;

                #definitions

                impl<'i, A: Actions<'i>> rt::Act<'i, A> for Grammar {
                    type Value = #value;
                    type Error = A::Error;
                    type Entries = [rt::Entry<Self::Value>; VALUE_DEPTH];
                    const ENTRIES: Self::Entries = [const { rt::Entry::EMPTY }; VALUE_DEPTH];
                    const WIDEST: usize = #widest;

                    #holds
                    #[inline(always)]
                    fn has_label(token: u16) -> bool {
                        #has_label
                    }
                    #[inline(always)]
                    fn show(actions: &mut A, token: u16, text: &[u8]) {
                        Actions::#watcher(actions, <Self as rt::Grammar>::token(token), text);
                    }
                    fn has_entry(rule: usize) -> bool {
                        #has_entry
                    }
                    #[inline(always)]
                    fn act(action: usize, #call) -> rt::Acted<A::Error> {
                        operate(action, call)
                    }
                    #known
                }

                #(#yields)*

                #[inline]
                #operate

                #functions
            }
        }
    }
}
