//! Small pieces of Rust.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// The unsigned integer of `width` bytes.
pub fn integer(width: usize) -> Ident {
    format_ident!("u{}", 8 * width)
}

/// The user's `text` as code in documentation, on one line of ASCII.
pub fn code_span(text: &str) -> String {
    let safe = |letter: char| match letter {
        '`' => "\\u{60}".into(),
        ' '..='~' | 'ε' => letter.to_string(),
        _ => letter.escape_default().to_string(),
    };
    format!("`{}`", text.chars().take(200).map(safe).collect::<String>())
}

pub fn doc(text: &str) -> TokenStream {
    let text = format!(" {text}");
    quote!(#[doc = #text])
}

/// Rising `numbers` as a pattern, with a range for each run of them. `spell` writes one.
pub fn ranges(
    numbers: impl IntoIterator<Item = usize>,
    spell: fn(usize) -> Literal,
) -> TokenStream {
    let numbers: Vec<_> = numbers.into_iter().collect();
    let patterns = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match (spell(run[0]), run) {
        (first, [_, .., last]) => {
            let last = spell(*last);
            quote!(#first..=#last)
        }
        (only, _) => quote!(#only),
    });
    quote!(#(#patterns)|*)
}

/// Whether `value` is one of the rising `numbers`.
pub fn is_among(value: TokenStream, numbers: impl IntoIterator<Item = usize>) -> TokenStream {
    match ranges(numbers, number) {
        pattern if pattern.is_empty() => quote!(false),
        pattern => quote!(::core::matches!(#value, #pattern)),
    }
}
