//! The readers of `[values]`, and the Rust types that they give.

use super::Emitter;
use super::tokens::{code_span, doc, ident, number};
use crate::spec::ValueType;
use crate::spec::conversion::{Conversion, Reader};
use llgen_runtime::__private::Digits;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

/// The constant in the module of tables that reads value number `value`.
pub fn reader_name(value: usize) -> Ident {
    format_ident!("VALUE_{value}")
}

/// What an action gets.
pub fn rust_type(value: &Conversion) -> TokenStream {
    let name = ident(&value.kind.name());
    if value.kind == ValueType::Quoted { quote!(llgen_runtime::Quoted<'i>) } else { quote!(#name) }
}

/// The function that makes a typed tree's leaf into value number `value`.
pub fn converter_name(value: usize) -> Ident {
    format_ident!("value_{value}")
}

/// What a typed tree holds.
pub fn owned_type(value: &Conversion) -> TokenStream {
    if value.kind == ValueType::Quoted { quote!(rt::String) } else { rust_type(value) }
}

fn digits(Digits { radix, decimals }: Digits) -> TokenStream {
    let [radix, decimals] = [radix, decimals]
        .map(|own| own.map(Literal::u8_unsuffixed).map_or(quote!(None), |own| quote!(Some(#own))));
    quote!(rt::Digits { radix: #radix, decimals: #decimals })
}

/// The type and the value of its constant.
fn reader(value: &Conversion) -> [TokenStream; 2] {
    let kind = ident(&value.kind.name());
    let (bounds, digits) = match value.reader {
        Reader::Unsigned(own) => {
            ([own.min, own.max].map(Literal::u128_unsuffixed), Some(digits(own.digits)))
        }
        Reader::Signed(own) => {
            ([own.min, own.max].map(Literal::i128_unsuffixed), Some(digits(own.digits)))
        }
        Reader::F32(own) => ([own.min, own.max].map(Literal::f32_unsuffixed), None),
        Reader::F64(own) => ([own.min, own.max].map(Literal::f64_unsuffixed), None),
        Reader::Quoted => return [quote!(rt::Quoting), quote!(rt::Quoting)],
    };
    // The width of `usize` is the target's.
    let [min, max] = [(0, quote!(#kind::MIN)), (1, quote!(#kind::MAX))].map(|(side, widest)| {
        let bound = &bounds[side];
        if value.is_bounded[side] { quote!(#bound) } else { widest }
    });
    match digits {
        Some(digits) => [
            quote!(rt::Integer<#kind>),
            quote!(rt::Integer { min: #min, max: #max, digits: #digits }),
        ],
        None => [quote!(rt::Float<#kind>), quote!(rt::Float { min: #min, max: #max })],
    }
}

impl Emitter<'_> {
    pub fn readers(&self) -> TokenStream {
        let constant = |(index, value): (usize, &Conversion)| {
            let about = doc(&format!("Reads {}.", code_span(&value.name.value)));
            let (name, [kind, reader]) = (reader_name(index), reader(value));
            quote!(#about #[allow(dead_code)] pub const #name: #kind = #reader;)
        };
        self.grammar.values.iter().enumerate().map(constant).collect()
    }

    pub fn converters(&self) -> TokenStream {
        let converter = |(index, value): (usize, &Conversion)| {
            let (name, reader, kind) =
                (converter_name(index), reader_name(index), owned_type(value));
            let owned = (value.kind == ValueType::Quoted).then(|| quote!(.chars().collect()));
            quote! {
                fn #name(leaf: Leaf<'_>) -> #kind {
                    use rt::prelude::Iterator as _;
                    super::super::tables::#reader.value(::core::convert::AsRef::as_ref(&*leaf.text)) #owned
                }
            }
        };
        self.grammar.values.iter().enumerate().map(converter).collect()
    }

    /// `Program::fits`, if any text is checked.
    pub fn fits(&self) -> Option<TokenStream> {
        let checks = Some(&self.grammar.checks).filter(|checks| !checks.is_empty())?;
        let numbers = (0..).map(number);
        let readers = checks.iter().map(|check| reader_name(check.value));
        Some(quote! {
            fn fits(&self, check: usize, text: &[u8]) -> bool {
                match check {
                    #(#numbers => tables::#readers.read(text).is_some(),)*
                    _ => true,
                }
            }
        })
    }
}
