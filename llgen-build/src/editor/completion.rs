//! What can be written at a place in a spec.

use super::index::{Content, Index, Space, content, is_name_part, names};
use super::items::{Expecting, Items, Kind, unquoted};
use crate::diagnostic::{Span, WARNINGS};
use crate::report::schema::schema;
use serde_json::Value;
use std::sync::LazyLock;

pub struct Offer {
    pub text: String,
    /// The table that defines it; or "key" or "value".
    pub kind: String,
    pub about: String,
}

static SCHEMA: LazyLock<Value> = LazyLock::new(schema);

/// `schema` and all that it offers as a choice or as an array's item.
fn forms(schema: &Value) -> Vec<&Value> {
    let inner = schema["anyOf"].as_array().into_iter().flatten().chain(schema.get("items"));
    std::iter::once(schema).chain(inner.flat_map(forms)).collect()
}

/// The schemas of the value at `path`.
fn schemas(path: &[String]) -> Vec<&'static Value> {
    path.iter().fold(forms(&SCHEMA), |all, key| {
        let inner = all.into_iter().filter_map(|schema| {
            schema["properties"].get(key).or(schema.get("additionalProperties"))
        });
        inner.flat_map(forms).collect()
    })
}

fn offer(text: impl Into<String>, kind: &str, about: &Value) -> Offer {
    Offer { text: text.into(), kind: kind.into(), about: about.as_str().unwrap_or_default().into() }
}

/// What the schema says of the key at `path`.
pub fn describe(path: &[String]) -> Option<&'static str> {
    let (key, owner) = path.split_last()?;
    schemas(owner).into_iter().find_map(|schema| schema["properties"][key]["description"].as_str())
}

fn words(path: &[String], is_in_string: bool) -> Vec<Offer> {
    let mut offers = Vec::new();
    for schema in schemas(path) {
        let codes = WARNINGS
            .into_iter()
            .filter(|_| path == ["grammar", "allow"] && schema.get("items").is_some());
        let words =
            schema["enum"].as_array().into_iter().flatten().filter_map(Value::as_str).chain(codes);
        offers.extend(words.map(|word| {
            offer(
                if is_in_string { word.into() } else { format!("\"{word}\"") },
                "value",
                &Value::Null,
            )
        }));
        let flags =
            ["true", "false"].into_iter().filter(|_| !is_in_string && schema["type"] == "boolean");
        offers.extend(flags.map(|flag| offer(flag, "value", &Value::Null)));
    }
    offers
}

/// The word before `offset`, and what can replace it.
pub fn complete(source: &str, index: &Index, offset: usize) -> (Span, Vec<Offer>) {
    let before = &source[..offset];
    let (Items { all, mut path, expecting, .. }, word) =
        (Items::new(before), before.trim_end_matches(is_name_part).len()..offset);
    let defined = |tables: &[&str]| -> Vec<_> {
        let own = index
            .definitions
            .iter()
            .filter(|definition| tables.contains(&definition.table.as_str()));
        own.map(|definition| {
            offer(&index.mentions[definition.mention].name, &definition.table, &Value::Null)
        })
        .collect()
    };
    let last = all.last().filter(|last| last.span.end == offset);
    let offers = match last
        .filter(|last| last.kind == Kind::String)
        .map(|last| unquoted(&before[last.span.clone()]))
    {
        Some(text) => match content(
            &path,
            all.iter().rev().take(8).any(|item| {
                item.path.split_last()
                    == Some((&"syntax".into(), &path[..path.len().saturating_sub(1)]))
            }),
        ) {
            Content::Notation if names(&text).1 => Vec::new(),
            Content::Notation | Content::Name(Space::Symbol) => {
                defined(&["rules", "tokens", "values"])
            }
            Content::Regex if before[..word.start].ends_with("(?&") => {
                defined(&["patterns", "tokens", "skip"])
            }
            Content::Name(_) => defined(&["modes"])
                .into_iter()
                .chain([offer("default", "modes", &Value::Null)])
                .collect(),
            _ => words(&path, true),
        },
        None if expecting == Expecting::Value => words(&path, false),
        None => {
            path.pop_if(|_| last.is_some_and(|last| last.kind != Kind::Other));
            let keys = schemas(&path)
                .into_iter()
                .filter_map(|schema| schema["properties"].as_object())
                .flatten();
            let mut offers: Vec<_> =
                keys.map(|(key, schema)| offer(key, "key", &schema["description"])).collect();
            offers.extend(defined(if path == ["hints"] { &["rules"] } else { &[] }));
            offers
        }
    };
    let mut seen = std::collections::HashSet::new();
    (word, offers.into_iter().filter(|offer| seen.insert(offer.text.clone())).collect())
}
