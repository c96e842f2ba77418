//! The visitors of a typed tree.

use super::model::{Field, Kind};
use super::types::Types;
use crate::emit::idents::Scope;
use crate::emit::tokens::{doc, ident};
use crate::grammar::fields::Count;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// The module `visit`, or `visit_mut`.
pub fn module(types: &Types<'_>, is_mutable: bool) -> TokenStream {
    let (suffix, name, reference, what) = match is_mutable {
        false => ("", ident("Visit"), quote!(&'i), "reads"),
        true => ("_mut", ident("VisitMut"), quote!(&mut), "changes"),
    };
    let (mut scope, leaf, module) = (
        Scope::without(&["visit_leaf"]),
        format_ident!("visit_leaf{suffix}"),
        format_ident!("visit{suffix}"),
    );
    let methods: Vec<_> = types
        .model
        .types
        .iter()
        .map(|kind| format_ident!("{}{suffix}", scope.snake(&format!("visit_{}", kind.name))))
        .collect();
    let bound = |index: usize, field: &Field| {
        field.kind.has_span().then(|| format_ident!("part{index}")).map(|name| quote!(#name))
    };
    let visit = |(index, field): (usize, &Field)| {
        let (part, method) = (
            bound(index, field)?,
            if let Kind::Type(inner) = field.kind { &methods[inner] } else { &leaf },
        );
        Some(match field.count {
            Count::One => quote!(visitor.#method(#part);),
            Count::Optional => {
                quote!(if let super::rt::prelude::Some(part) = #part { visitor.#method(part); })
            }
            Count::Many => quote!(for part in #part { visitor.#method(part); }),
        })
    };
    let (mut members, mut functions) = (quote!(), quote!());
    for (index, (kind, method)) in types.model.types.iter().zip(&methods).enumerate() {
        let (node, about) = (
            types.name(index, &quote!('i)),
            doc(&format!("Visits the parts of a [`{0}`](super::{0}).", kind.name)),
        );
        let enum_name = &kind.name;
        let arms = kind
            .variants
            .iter()
            .filter(|variant| variant.fields.iter().any(|field| field.kind.has_span()))
            .map(|variant| {
                let (pattern, visits) = (
                    Types::spell(kind, variant, bound, quote!(..)),
                    variant.fields.iter().enumerate().filter_map(visit),
                );
                if !types.stack.is_split[index] {
                    return quote!(super::#pattern => { #(#visits)* });
                }
                let own = &variant.name;
                quote!(super::#enum_name::#own { .. } => |visitor, node| if let super::#pattern = node { #(#visits)* },)
            });
        let rest = kind.is_enum() || kind.fields().all(|field| !field.kind.has_span());
        let rest = rest.then(|| quote!(_ => {}));
        let body = if types.stack.is_split[index] {
            quote! {
                let visit: fn(&mut V, #reference super::#node) = match *node { #(#arms)* _ => return };
                visit(visitor, node)
            }
        } else {
            quote!(match node { #(#arms)* #rest })
        };
        members.extend(quote!(#about fn #method(&mut self, node: #reference super::#node) { #method(self, node) }));
        functions.extend(quote! {
            #about
            pub fn #method<'i, V: #name<'i> + ?::core::marker::Sized>(visitor: &mut V, node: #reference super::#node) { #body }
        });
    }
    let about = doc(&format!(
        "A visitor that {what} a tree. To go on into a node's parts, an override calls the function of its own name."
    ));
    quote! {
        #about
        #[allow(unused_variables)]
        pub mod #module {
            /// Has a method for each type. By default they walk the whole tree.
            pub trait #name<'i> {
                /// Does nothing.
                fn #leaf(&mut self, leaf: #reference super::Leaf<'i>) {}
                #members
            }
            #functions
        }
    }
}
