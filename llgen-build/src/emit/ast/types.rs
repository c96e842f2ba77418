//! The types of a typed tree, and the code that builds each.

use super::AstOptions;
use super::model::{Field, Kind, Model, Type, Variant};
use super::stack::Stack;
use crate::emit::Emitter;
use crate::emit::tokens::{code_span, doc, ident, number};
use crate::emit::values::{converter_name, owned_type};
use crate::grammar::Grammar;
use crate::grammar::fields::Count;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub(in crate::emit) struct Types<'a> {
    pub grammar: &'a Grammar,
    pub model: &'a Model,
    pub emitter: &'a Emitter<'a>,
    pub options: &'a AstOptions,
    /// By type: it has a lifetime.
    pub borrows: Vec<bool>,
    pub stack: &'a Stack,
}

/// The value of `field`, from an expression for its nodes or its leaves.
fn converted(field: &Field, found: TokenStream) -> TokenStream {
    let Kind::Value(value) = field.kind else { return found };
    let convert = converter_name(value);
    match field.count {
        Count::One => quote!(#convert(#found)),
        Count::Optional => quote!(#found.map(#convert)),
        Count::Many => quote!(rt::convert_each(#found, #convert)),
    }
}

impl Types<'_> {
    /// `Option`, `Box` or `Vec`, by its whole path if a rule has taken its name.
    fn standard(&self, name: &str) -> TokenStream {
        match (ident(name), self.is_taken(name)) {
            (name, false) => quote!(#name),
            (name, true) if name == "Option" => quote!(rt::prelude::Option),
            (name, true) => quote!(rt::#name),
        }
    }

    pub fn text(&self) -> TokenStream {
        if self.grammar.settings.is_bytes { quote!([u8]) } else { quote!(str) }
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.model.types.iter().any(|kind| kind.name == name)
    }

    /// Type number `index`, with `lifetime` if it has one.
    pub fn name(&self, index: usize, lifetime: &TokenStream) -> TokenStream {
        let name = &self.model.types[index].name;
        if self.borrows[index] { quote!(#name<#lifetime>) } else { quote!(#name) }
    }

    fn field_type(&self, field: &Field, [option, boxed, vec]: &[TokenStream; 3]) -> TokenStream {
        let inner = match field.kind {
            Kind::Flag if field.count == Count::Many => return quote!(usize),
            Kind::Flag => return quote!(bool),
            Kind::Leaf => quote!(Leaf<'i>),
            Kind::Value(value) => owned_type(&self.grammar.values[value]),
            Kind::Type(index) => self.name(index, &quote!('i)),
        };
        let inner = if field.is_boxed { quote!(#boxed<#inner>) } else { inner };
        match field.count {
            Count::One => inner,
            Count::Optional => quote!(#option<#inner>),
            Count::Many => quote!(#vec<#inner>),
        }
    }

    pub fn field(
        &self,
        owner: &Ident,
        name: &str,
        about: &str,
        is_public: bool,
        kind: TokenStream,
    ) -> TokenStream {
        let (name, about, visibility) = (ident(name), doc(about), is_public.then(|| quote!(pub)));
        let attributes = self.options.of_field(owner, &name);
        quote!(#about #attributes #visibility #name: #kind,)
    }

    fn body(&self, kind: &Type, variant: &Variant, standard: &[TokenStream; 3]) -> TokenStream {
        if variant.is_tuple {
            let inner = self.field_type(&variant.fields[0], standard);
            return quote!((#inner));
        }
        let field = |name: &str, about: &str, own| {
            self.field(&kind.name, name, about, !kind.is_enum(), own)
        };
        let own = variant.fields.iter().map(|own| {
            let piece = own.spell(self.grammar);
            let about = match (own.kind, own.count) {
                (Kind::Flag, Count::Many) => format!("How often {piece} has matched."),
                (Kind::Flag, _) => format!("Whether {piece} is there."),
                _ => piece,
            };
            field(&own.name.to_string(), &about, self.field_type(own, standard))
        });
        let span =
            kind.rule.map(|_| field("span", "From its first token to its last.", quote!(Span)));
        let is_missing = kind.rule.filter(|_| !kind.is_enum()).map(|_| {
            field("is_missing", "An error has left it out, and its parts too.", quote!(bool))
        });
        if variant.fields.is_empty() && span.is_none() {
            quote!()
        } else {
            quote!({ #(#own)* #span #is_missing })
        }
    }

    /// `variant` with `value` for each field, and `rest` for those that every node has: a pattern or an expression.
    pub fn spell(
        kind: &Type,
        variant: &Variant,
        value: impl Fn(usize, &Field) -> Option<TokenStream>,
        rest: TokenStream,
    ) -> TokenStream {
        let (name, own) = (&kind.name, &variant.name);
        let path = if kind.is_enum() { quote!(#name::#own) } else { quote!(#name) };
        if variant.is_tuple {
            let value = value(0, &variant.fields[0]).unwrap_or(quote!(_));
            return quote!(#path(#value));
        }
        let fields = variant.fields.iter().enumerate().filter_map(|(index, field)| {
            let (name, value) = (&field.name, value(index, field)?);
            Some(if *name == value.to_string() { quote!(#name,) } else { quote!(#name: #value,) })
        });
        quote!(#path { #(#fields)* #rest })
    }

    fn missing(kind: &Type, span: TokenStream) -> TokenStream {
        let name = &kind.name;
        if kind.rule.is_some() { quote!(#name::Missing { #span }) } else { quote!(#name::Missing) }
    }

    /// The fields that every node of `kind` has, as they are bound in a pattern.
    fn common(kind: &Type) -> TokenStream {
        match kind.rule {
            None => quote!(),
            Some(_) if kind.is_enum() => quote!(span),
            Some(_) => quote!(span, is_missing),
        }
    }

    fn span(&self, kind: &Type, option: &TokenStream) -> Option<TokenStream> {
        let rule = &self.emitter.idents.rules[kind.rule?];
        let arm = |variant: &Variant| {
            let pattern = Self::spell(
                kind,
                variant,
                |_, _| variant.is_tuple.then(|| quote!(inner)),
                quote!(span, ..),
            );
            match variant.fields.first().filter(|_| variant.is_tuple).map(|field| field.kind) {
                None => quote!(#pattern => *span,),
                Some(Kind::Leaf) => quote!(#pattern => inner.span,),
                Some(_) => quote!(#pattern => inner.span(),),
            }
        };
        let (arms, missing) = (kind.variants.iter().map(arm), Self::missing(kind, quote!(span)));
        let body = if kind.is_enum() {
            quote!(match self { #(#arms)* #missing => *span })
        } else {
            quote!(self.span)
        };
        Some(quote! {
            /// From its first token to its last.
            pub fn span(&self) -> Span { #body }
            /// Its node in the lossless `tree` of the same input.
            pub fn node<'t>(&self, tree: &'t super::Tree<'_>) -> #option<super::Node<'t>> {
                tree.node_of(super::Rule::#rule, self.span())
            }
        })
    }

    fn variant_doc(&self, kind: &Type, variant: &Variant, syntax: &str) -> TokenStream {
        let (production, about) = (self.grammar[variant.body].production, code_span(syntax));
        match kind.rule {
            Some(_) => self.emitter.production_doc(production, &about),
            None => doc(&about),
        }
    }

    pub fn definition(&self, index: usize, standard: &[TokenStream; 3]) -> TokenStream {
        let (kind, name) = (&self.model.types[index], self.name(index, &quote!('i)));
        let about = match kind.rule {
            None => doc(&code_span(&kind.about)),
            Some(rule) if kind.is_enum() => self.emitter.rule_doc(rule, &code_span(&kind.about)),
            Some(_) => {
                let only = &kind.variants[0];
                self.variant_doc(kind, only, &format!("{} = {}", kind.about, only.about))
            }
        };
        let (attributes, copy) = (
            self.options.of_type(&kind.name),
            (kind.fields().next().is_none()).then(|| quote!(Copy,)),
        );
        let item = if kind.is_enum() {
            let variants = kind.variants.iter().map(|variant| {
                let (about, name, body) = (
                    self.variant_doc(kind, variant, &variant.about),
                    &variant.name,
                    self.body(kind, variant, standard),
                );
                quote!(#about #name #body,)
            });
            let span = kind
                .rule
                .map(|_| self.field(&kind.name, "span", "Where it would be.", false, quote!(Span)))
                .map(|span| quote!({ #span }));
            quote!(pub enum #name { #(#variants)* #[doc = " An error has left it out."] Missing #span })
        } else {
            let body = self.body(kind, &kind.variants[0], standard);
            quote!(pub struct #name #body)
        };
        let (span, owned, lifetime) = (
            self.span(kind, &standard[0]),
            self.name(index, &quote!('static)),
            self.borrows[index].then(|| quote!(<'i>)),
        );
        let into_owned = self.borrows[index].then(|| {
            quote! {
                /// The same with copies of its text, so that it can outlive the input.
                pub fn into_owned(self) -> #owned { rt::owned::<build::Text_, _>(&self) }
            }
        });
        let methods = (span.is_some() || into_owned.is_some())
            .then(|| quote!(impl #lifetime #name { #span #into_owned }));
        let derived = (!self.stack.is_recursive[index]).then(|| quote!(PartialEq,));
        let has_floats = self.grammar.values.iter().any(|value| value.kind.is_float());
        let total = (!has_floats).then(|| quote!(Eq));
        quote!(#about #[derive(#copy #derived #total)] #attributes #item #methods)
    }

    pub fn definitions(&self) -> impl Iterator<Item = TokenStream> {
        let standard = ["Option", "Box", "Vec"].map(|name| self.standard(name));
        (0..self.model.types.len()).map(move |index| self.definition(index, &standard))
    }

    pub fn build(&self, index: usize) -> TokenStream {
        let (kind, name) = (&self.model.types[index], self.name(index, &quote!('i)));
        let value = |index: usize, field: &Field| {
            let method = ident(match (field.kind, field.count) {
                (Kind::Flag, Count::Many) => "count",
                (Kind::Flag, _) => "has",
                (_, Count::One) => "one",
                (_, Count::Optional) => "optional",
                (_, Count::Many) => "many",
            });
            let index = number(index);
            Some(converted(field, quote!(scope.#method(#index))))
        };
        let productions =
            kind.rule.map_or(0..0, |rule| self.grammar.rules[rule].productions.clone());
        let mut bodies =
            self.grammar.productions[productions].iter().map(|production| production.body);
        let values = kind.variants.iter().map(|variant| {
            match bodies.next().and_then(|body| self.model.places(self.grammar, body)) {
                None => Self::spell(kind, variant, value, Self::common(kind)),
                Some(places) => {
                    let child = |index: usize, field: &Field| {
                        let place = number(places[index]);
                        Some(converted(field, quote!(scope.child(#place))))
                    };
                    Self::spell(kind, variant, child, Self::common(kind))
                }
            }
        });
        let (first, missing) = (
            kind.rule.map_or(0, |rule| self.grammar.rules[rule].productions.start),
            Self::missing(kind, quote!(span)),
        );
        let (numbers, weight) = ((first..).map(number), number(self.stack.group_weights[index]));
        let origin = if kind.rule.is_some() { quote!(Rule) } else { quote!(Group(#weight)) };
        let common = kind.rule.map(|_| quote!(let (span, is_missing) = place(scope);));
        let body = if kind.is_enum() {
            quote!(match scope.variant { #(rt::prelude::Some(#numbers) => #values,)* _ => #missing })
        } else {
            quote!(#(#values)*)
        };
        let own = &kind.name;
        let held = kind.rule.map(|_| quote!(rt::held_by!(Any_<'i>::#own);));
        quote! {
            impl<'i> rt::Build<'i, super::super::Grammar> for #name {
                const ORIGIN: rt::Origin = rt::Origin::#origin;
                fn build(scope: &mut rt::Scope<'_, '_, 'i, super::super::Grammar>) -> Self { #common #body }
                #held
            }
        }
    }

    /// Gives `root`, which is of type `index`, the span `whole`.
    pub fn set_span(&self, index: usize) -> TokenStream {
        let kind = &self.model.types[index];
        if !kind.is_enum() {
            return quote!(root.span = whole.into(););
        }
        let with_span = kind.variants.iter().filter(|variant| !variant.is_tuple);
        let patterns =
            with_span.map(|variant| Self::spell(kind, variant, |_, _| None, quote!(span, ..)));
        let missing = Self::missing(kind, quote!(span));
        quote!(match root { #(#patterns |)* #missing => *span = whole.into(), _ => {} })
    }

    /// The fields of `variant`, and those that every node has, for the runtime's macros.
    fn listed_fields(kind: &Type, variant: &Variant) -> TokenStream {
        let own = variant.fields.iter().map(|Field { name, .. }| quote!(#name));
        let fields = own.chain(kind.rule.map(|_| Self::common(kind)));
        quote!({ #(#fields),* })
    }

    fn listed_variants(kind: &Type) -> TokenStream {
        let (tuples, structs): (Vec<_>, Vec<_>) =
            kind.variants.iter().partition(|variant| variant.is_tuple);
        let tuples = tuples.iter().map(|variant| &variant.name);
        let names = structs.iter().map(|variant| &variant.name);
        let fields = structs.iter().map(|variant| Self::listed_fields(kind, variant));
        let span = Self::common(kind);
        quote!(#(#tuples),*; #(#names #fields,)* Missing { #span })
    }

    /// What stands for derived code, which would take too much of the call stack.
    pub fn walks(&self, index: usize) -> TokenStream {
        let (kind, name) = (&self.model.types[index], self.name(index, &quote!('i)));
        let shape = if kind.is_enum() {
            let (variants, span) = (Self::listed_variants(kind), Self::common(kind));
            quote!(; #variants; #span)
        } else {
            Self::listed_fields(kind, &kind.variants[0])
        };
        let compared = self.stack.is_recursive[index].then_some(&shape);
        quote!(rt::walks!(#name #shape); rt::compare!(#name #compared);)
    }
}
