//! Macros that declare the format's types, with their `Deserialize`.
//!
//! serde's derive would do the same, but every user's build script would have to compile it first.

use serde::de::{Deserializer, EnumAccess, Error, VariantAccess, Visitor};
use std::fmt::{self, Formatter};

/// Declares tables of the format. Every key is optional, and no other is allowed.
macro_rules! tables {
    (@key $field:ident) => { stringify!($field) };
    (@key $field:ident $key:literal) => { $key };
    ($(
        $(#[doc = $about:literal])*
        pub struct $table:ident {$(
            $(#[doc = $doc:literal])*
            $(#[serde(rename = $key:literal)])?
            pub $field:ident: $kind:ty,
        )*}
    )*) => {$(
        $(#[doc = $about])*
        #[derive(Default)]
        #[cfg_attr(feature = "tools", derive(schemars::JsonSchema))]
        #[cfg_attr(feature = "tools", serde(default, deny_unknown_fields))]
        pub struct $table {$(
            $(#[doc = $doc])*
            $(#[cfg_attr(feature = "tools", serde(rename = $key))])?
            pub $field: $kind,
        )*}

        impl<'de> serde::Deserialize<'de> for $table {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                input.deserialize_map(Self::default())
            }
        }

        /// An empty table is the visitor that fills itself.
        impl<'de> serde::de::Visitor<'de> for $table {
            type Value = Self;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("a table")
            }

            fn visit_map<A>(mut self, mut entries: A) -> Result<Self, A::Error>
            where
                A: serde::de::MapAccess<'de>,
            {
                const KEYS: &[&str] = &[$(tables!(@key $field $($key)?)),*];
                while let Some(key) = entries.next_key::<String>()? {
                    match key.as_str() {
                        $(tables!(@key $field $($key)?) => self.$field = entries.next_value()?,)*
                        other => return Err(serde::de::Error::unknown_field(other, KEYS)),
                    }
                }
                Ok(self)
            }
        }
    )*};
}

/// Declares values that are one of some words: `FirstFollow` is written `"first-follow"`.
macro_rules! words {
    ($(
        $(#[$about:meta])*
        pub enum $choice:ident {$($(#[$attribute:meta])* $word:ident,)*}
    )*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[cfg_attr(feature = "tools", derive(schemars::JsonSchema))]
        #[cfg_attr(feature = "tools", serde(rename_all = "kebab-case"))]
        #[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
        pub enum $choice {$($(#[$attribute])* $word,)*}

        impl<'de> serde::Deserialize<'de> for $choice {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                let index = $crate::spec::declare::read_word(input, &[$(stringify!($word)),*])?;
                Ok([$(Self::$word),*][index])
            }
        }
    )*};
}

pub(super) use {tables, words};

/// The index of the one of `variants` that `input` names.
pub fn read_word<'de, D: Deserializer<'de>>(
    input: D,
    variants: &'static [&'static str],
) -> Result<usize, D::Error> {
    let words = variants.iter().map(|variant| kebab_case(variant)).collect();
    input.deserialize_enum("", variants, Words(words))
}

fn kebab_case(variant: &str) -> String {
    let mut word = String::new();
    for letter in variant.chars() {
        if letter.is_ascii_uppercase() && !word.is_empty() {
            word.push('-');
        }
        word.push(letter.to_ascii_lowercase());
    }
    word
}

struct Words(Vec<String>);

impl<'de> Visitor<'de> for Words {
    type Value = usize;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "one of `{}`", self.0.join("`, `"))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<usize, A::Error> {
        let (written, content) = data.variant::<String>()?;
        content.unit_variant()?;
        let index = self.0.iter().position(|word| *word == written);
        index.ok_or_else(|| Error::invalid_value(serde::de::Unexpected::Str(&written), &self))
    }
}
