//! Rust names for the spec's names. Each is valid in every edition, and unique where it must be.

use super::tokens::ident;
use crate::grammar::Grammar;
use crate::grammar::fields::{Fields, Key};
use proc_macro2::Ident;
use std::collections::{HashMap, HashSet};

const KEYWORDS: &str = "Self abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super \
    trait true try type typeof unsafe unsized use virtual where while yield";

const MARKS: &str = " Space|\tTab|\nNewline|\rReturn|!Bang|\"Quote|#Hash|$Dollar|%Percent|&Amp|'Apostrophe|(OpenParen|)CloseParen|*Star|\
    +Plus|,Comma|-Minus|.Dot|/Slash|:Colon|;Semicolon|<Lt|=Eq|>Gt|?Question|@At|[OpenBracket|\\Backslash|]CloseBracket|^Caret|\
    _Underscore|`Backtick|{OpenBrace|}CloseBrace|~Tilde";

/// The words of a name in any of the usual cases, in lower case.
fn words(name: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), '_');
    for letter in name.chars() {
        if letter.is_ascii_alphanumeric() {
            if !previous.is_ascii_alphanumeric()
                || letter.is_ascii_uppercase() && !previous.is_ascii_uppercase()
            {
                words.push(String::new());
            }
            words.last_mut().into_iter().for_each(|word| word.push(letter.to_ascii_lowercase()));
        }
        previous = letter;
    }
    if words.first().is_none_or(|word| word.starts_with(|first: char| first.is_ascii_digit())) {
        words.insert(0, "n".into());
    }
    words
}

/// A literal's text as a name: `:=` is `ColonEq`.
pub fn describe(text: &str) -> String {
    let has_word = text.contains(|letter: char| letter.is_ascii_alphanumeric());
    let name = |letter: char| match MARKS.split('|').find_map(|mark| mark.strip_prefix(letter)) {
        _ if letter.is_ascii_alphanumeric() || has_word && " _-".contains(letter) => {
            letter.to_string()
        }
        Some(name) => format!("_{name}_"),
        None if letter == '|' => "_Pipe_".into(),
        None => format!("_u{:x}_", u32::from(letter)),
    };
    text.chars().take(40).map(name).collect()
}

/// Hands out names. One that is taken gets a number, and a keyword an underscore.
#[derive(Default)]
pub struct Scope {
    taken: HashSet<String>,
    numbers: HashMap<String, usize>,
}

impl Scope {
    pub fn without(names: &[&str]) -> Self {
        Self { taken: names.iter().map(|name| name.to_string()).collect(), ..Self::default() }
    }

    fn claim(&mut self, base: String, joint: &str) -> Ident {
        let mut name = if base.len() <= 8
            && KEYWORDS.contains(&base)
            && KEYWORDS.split_whitespace().any(|keyword| keyword == base)
        {
            format!("{base}_")
        } else {
            base.clone()
        };
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(base.clone()).or_insert(1);
            *number += 1;
            name = format!("{base}{joint}{number}");
        }
        ident(&name)
    }

    pub fn camel(&mut self, name: &str) -> Ident {
        self.claim(
            words(name).iter().map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect(),
            "",
        )
    }

    /// A name from another scope, as it is if it is free here.
    pub fn exact(&mut self, name: &Ident) -> Ident {
        let name = name.to_string();
        let joint = if name.starts_with(char::is_uppercase) { "" } else { "_" };
        self.claim(name.trim_end_matches('_').into(), joint)
    }

    pub fn upper(&mut self, name: &str) -> Ident {
        self.claim(words(name).join("_").to_ascii_uppercase(), "_")
    }

    pub fn snake(&mut self, name: &str) -> Ident {
        self.claim(words(name).join("_"), "_")
    }
}

pub struct Idents {
    pub tokens: Vec<Ident>,
    /// By token: the constant for its number.
    pub token_numbers: Vec<Ident>,
    pub rules: Vec<Ident>,
    pub productions: Vec<Ident>,
    /// By production: its name with its rule's, before conversion.
    pub full_names: Vec<String>,
    /// By production and field.
    pub fields: Vec<Vec<Ident>>,
}

/// The label, with the rule's or the value's name if other fields in `all` have the same label.
pub fn field_name<'a>(grammar: &Grammar, key: &Key, all: impl Iterator<Item = &'a Key>) -> String {
    let rule = key.rule.map(|rule| &grammar.rules[rule].name);
    let kind = rule.or(key.value.map(|value| &grammar.values[value].name.value));
    match kind.filter(|_| all.filter(|other| other.label == key.label).count() > 1) {
        Some(kind) => format!("{}_{kind}", key.label),
        None => key.label.clone(),
    }
}

impl Idents {
    pub fn new(grammar: &Grammar, fields: &Fields) -> Self {
        let (mut tokens, mut rules, mut productions) =
            (Scope::default(), Scope::default(), Scope::default());
        let token = |(index, token): (usize, &crate::spec::Token)| match (
            token.name.value.as_str(),
            grammar.literal(index),
        ) {
            ("", None) => tokens.camel("end_of_input"),
            ("", Some(text)) => tokens.camel(&describe(text)),
            (name, _) => tokens.camel(name),
        };
        let full_name = |(index, production): (usize, &crate::grammar::Production)| {
            let rule = &grammar.rules[production.rule];
            match &production.name {
                Some(name) => format!("{}_{name}", rule.name),
                None if rule.productions.len() == 1 => rule.name.clone(),
                None => format!("{}_{}", rule.name, index - rule.productions.start + 1),
            }
        };
        let full_names: Vec<_> = grammar.productions.iter().enumerate().map(full_name).collect();
        let own_fields = |own: &Vec<crate::grammar::fields::Field>| {
            let mut scope = Scope::default();
            own.iter()
                .map(|field| {
                    scope.snake(&field_name(
                        grammar,
                        &field.key,
                        own.iter().map(|field| &field.key),
                    ))
                })
                .collect()
        };
        let (tokens, mut numbers): (Vec<_>, _) =
            (grammar.tokens.iter().enumerate().map(token).collect(), Scope::default());
        Self {
            token_numbers: tokens.iter().map(|name| numbers.upper(&name.to_string())).collect(),
            tokens,
            rules: grammar.rules.iter().map(|rule| rules.camel(&rule.name)).collect(),
            productions: full_names.iter().map(|name| productions.camel(name)).collect(),
            fields: fields.of.iter().map(own_fields).collect(),
            full_names,
        }
    }
}
