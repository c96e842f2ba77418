//! `HELP`: a usage line for each command, with its `help`.

use super::Emitter;
use crate::grammar::{Detail, END, Grammar, PartId, Repeat, Shape, Symbol};
use proc_macro2::TokenStream;
use quote::quote;

/// A rule is written out in a usage line if it is a choice of at most so many words.
const MOST_WORDS: usize = 8;

/// The words that `rule` is a choice of, if it is nothing more.
fn words(grammar: &Grammar, rule: usize) -> Option<Vec<&str>> {
    let word = |body| match grammar.children(body) {
        &[only] => match grammar.symbol(only)? {
            Symbol::Token(token) => grammar.literal(token),
            Symbol::Rule(_) => None,
        },
        _ => None,
    };
    let words: Vec<_> = grammar.bodies(rule).map(word).collect::<Option<_>>()?;
    (words.len() <= MOST_WORDS).then_some(words)
}

fn symbol(grammar: &Grammar, id: PartId, symbol: Symbol, label: Option<&str>) -> String {
    let placeholder = || format!("<{}>", label.map_or_else(|| grammar.spell_part(id), Into::into));
    match symbol {
        // What ends every command goes without saying.
        Symbol::Token(token) if token == END || grammar.sync.contains(token) => String::new(),
        Symbol::Token(token) => grammar.literal(token).map_or_else(placeholder, Into::into),
        Symbol::Rule(rule) => words(grammar, rule).map_or_else(placeholder, |all| all.join("|")),
    }
}

/// `id` as manual pages write a command's arguments.
fn usage(grammar: &Grammar, id: PartId) -> String {
    let parts = grammar.children(id).iter().map(|&part| usage(grammar, part));
    let parts: Vec<_> = parts.filter(|part| !part.is_empty()).collect();
    let group = |text: String| if text.contains(' ') { format!("({text})") } else { text };
    match &grammar[id].shape {
        Shape::Symbol(own, label) => symbol(grammar, id, *own, label.as_deref()),
        _ if matches!(grammar[id].detail, Detail::Wildcard(_)) => "<any>".into(),
        _ if parts.is_empty() => String::new(),
        Shape::Sequence(_) | Shape::AnyOrder(_) => parts.join(" "),
        Shape::Choice(all) if parts.len() < all.len() => format!("[{}]", parts.join("|")),
        Shape::Choice(_) if parts.iter().any(|part| part.contains(' ')) => group(parts.join(" | ")),
        Shape::Choice(_) => parts.join("|"),
        Shape::Repeat(Repeat::Optional, _) => format!("[{}]", parts[0]),
        Shape::Repeat(Repeat::Any, _) => format!("[{}]...", parts[0]),
        Shape::Repeat(Repeat::Some, _) => format!("{}...", group(parts[0].clone())),
    }
}

impl Emitter<'_> {
    /// The commands are the alternatives of each rule in which some alternative has a `help`.
    pub fn help(&self) -> TokenStream {
        let grammar = self.grammar;
        let rules = grammar.rules.iter().map(|rule| &grammar.productions[rule.productions.clone()]);
        let commands = rules.filter(|all| all.iter().any(|own| own.help.is_some())).flatten();
        let entries = commands.filter_map(|production| {
            let usage = usage(grammar, production.body);
            let text = production.help.as_deref().unwrap_or_default();
            (!usage.is_empty()).then(|| quote!(rt::help(#usage, #text)))
        });
        let entries: Vec<_> = entries.collect();
        if entries.is_empty() {
            return quote!();
        }
        quote! {
            /// A usage line for each command, with its `help`. It takes flash only if it is used.
            pub const HELP: &[llgen_runtime::Help] = &[#(#entries),*];
        }
    }
}
