//! The files of a crate that runs the playground's spec on its input.

use crate::grammar::Grammar;
use proc_macro2::Ident;
use quote::quote;

const MANIFEST: &str = r#"[package]
name = "my-parser"
edition = "2024"

# `../llgen` is your checkout of llgen.
[dependencies]
llgen-runtime = { path = "../llgen/llgen-runtime", features = ["alloc"] }

[build-dependencies]
llgen-build = { path = "../llgen/llgen-build" }
"#;

const BUILD_SCRIPT: &str = r#"fn main() -> Result<(), llgen_build::Error> {
    llgen_build::Builder::new().name("parser").compile("grammar.toml")
}
"#;

/// The name that the generated module has for a function: `isType` and `is-type` are `is_type`.
fn function_name(name: &str) -> Ident {
    let mut snake = String::new();
    let mut previous = '_';
    for letter in name.chars() {
        let begins_word = !previous.is_ascii_alphanumeric()
            || letter.is_ascii_uppercase() && !previous.is_ascii_uppercase();
        if letter.is_ascii_alphanumeric() {
            snake.extend((begins_word && !snake.is_empty()).then_some('_'));
            snake.push(letter.to_ascii_lowercase());
        }
        previous = letter;
    }
    let spellings = [format!("{snake}_"), format!("n_{snake}")];
    let found = std::iter::once(&snake).chain(&spellings).find_map(|it| syn::parse_str(it).ok());
    found.unwrap_or_else(|| quote::format_ident!("n"))
}

fn program(grammar: &Grammar, input: &str) -> String {
    let as_bytes = grammar.settings.is_bytes.then(|| quote!(.as_bytes()));
    let mut items = vec![quote!(llgen_runtime::include_parser!(parser);)];
    for token in grammar.tokens.iter().filter(|token| token.has_scanner()) {
        let name = function_name(&format!("scan_{}", token.name.value));
        items.push(quote! {
            /// Return the length of the token that the bytes begin with.
            fn #name(_bytes: &[u8]) -> llgen_runtime::Scan { llgen_runtime::Scan::Reject }
        });
    }
    let mut with_state = None;
    if !grammar.predicates.is_empty() {
        let names = grammar.predicates.iter().map(|name| function_name(&name.value));
        items.push(quote! {
            /// Put here what your predicates need to know.
            struct State;
        });
        items.push(quote! {
            impl parser::Predicates for State {
                #(fn #names(&self, _ahead: &mut parser::Ahead<'_>) -> bool { true })*
            }
        });
        with_state = Some(quote!(.with_state(&State)));
    }
    items.push(quote! {
        fn main() {
            let input = #input;
            let tree = parser::Parser::new().growing() #with_state .tree(input #as_bytes);
            for error in tree.errors() {
                eprintln!("{error}");
            }
            print!("{tree}");
        }
    });
    // Printing each item by itself leaves a blank line between them.
    let files = items.into_iter().filter_map(|item| syn::parse2(item).ok());
    files.map(|file| prettyplease::unparse(&file)).collect::<Vec<_>>().join("\n")
}

/// The path and the text of each file but the spec, which is `grammar.toml`.
pub fn files(grammar: &Grammar, input: &str) -> [(&'static str, String); 3] {
    [
        ("Cargo.toml", MANIFEST.into()),
        ("build.rs", BUILD_SCRIPT.into()),
        ("src/main.rs", program(grammar, input)),
    ]
}
