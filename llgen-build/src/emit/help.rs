//! `HELP`: a usage line for each command, with its `help`.

use super::Emitter;
use crate::grammar::{Detail, END, Grammar, PartId, Repeat, Shape, Symbol};
use proc_macro2::TokenStream;
use quote::quote;

/// A rule is written out in a usage line if it is a choice of at most so many words.
const MOST_WORDS: usize = 8;

/// Subcommands are written out so deep.
const MOST_LEVELS: usize = 2;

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

/// Whether the alternatives of `rule` are commands: some alternative has a `help`.
fn has_commands(grammar: &Grammar, rule: usize) -> bool {
    grammar.productions[grammar.rules[rule].productions.clone()]
        .iter()
        .any(|own| own.help.is_some())
}

/// Where in `production` a rule of subcommands stands after other parts, and that rule.
fn subcommands(grammar: &Grammar, production: usize) -> Option<(usize, usize)> {
    grammar.body(production).iter().enumerate().skip(1).find_map(|(index, &part)| {
        let Symbol::Rule(rule) = grammar.symbol(part)? else { return None };
        let is_own = rule == grammar.productions[production].rule;
        (has_commands(grammar, rule) && !is_own).then_some((index, rule))
    })
}

/// The usage line and the text of each command in `rule`, which lies `depth` commands deep.
fn commands(grammar: &Grammar, rule: usize, depth: usize) -> Vec<(String, &str)> {
    let mut all = Vec::new();
    for production in grammar.rules[rule].productions.clone() {
        let text = grammar.productions[production].help.as_deref().unwrap_or_default();
        let mut parts: Vec<_> =
            grammar.body(production).iter().map(|&own| usage(grammar, own)).collect();
        let line = |parts: &[String]| {
            parts.iter().filter(|part| !part.is_empty()).cloned().collect::<Vec<_>>().join(" ")
        };
        let Some((index, inner)) = subcommands(grammar, production).filter(|_| depth < MOST_LEVELS)
        else {
            all.push((line(&parts), text));
            continue;
        };
        for (own, own_text) in commands(grammar, inner, depth + 1) {
            parts[index] = own;
            all.push((line(&parts), if own_text.is_empty() { text } else { own_text }));
        }
    }
    all
}

impl Emitter<'_> {
    pub fn help(&self) -> TokenStream {
        let grammar = self.grammar;
        let rules: Vec<_> =
            (0..grammar.rules.len()).filter(|&rule| has_commands(grammar, rule)).collect();
        let productions = rules.iter().flat_map(|&rule| grammar.rules[rule].productions.clone());
        let inner: Vec<_> =
            productions.filter_map(|own| Some(subcommands(grammar, own)?.1)).collect();
        // Where all rules lie inside each other, the first is the outermost.
        let outer = rules.iter().filter(|&rule| {
            !inner.contains(rule)
                || rules.iter().all(|own| inner.contains(own)) && *rule == rules[0]
        });
        let all =
            outer.flat_map(|&rule| commands(grammar, rule, 0)).filter(|own| !own.0.is_empty());
        let entries: Vec<_> = all.map(|(usage, text)| quote!(rt::help(#usage, #text))).collect();
        if entries.is_empty() {
            return quote!();
        }
        quote! {
            /// A usage line for each command, with its `help`. It takes flash only if it is used.
            pub const HELP: &[llgen_runtime::Help] = &[#(#entries),*];
        }
    }
}
