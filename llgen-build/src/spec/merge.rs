//! Joins the named entries of a spec and of those that it includes.
//!
//! An entry gives way to one of the same name in any file that includes its own. So if `both`
//! includes `left` and `right`, which each include `base`, then `left` may replace a rule of `base`.
//! If `right` replaces it too, `both` has to settle the matter with a rule of its own.

use super::macros::Macros;
use super::source::Source;
use super::table::{self, Value};
use super::text::Text;
use crate::diagnostic::Diagnostics;
use std::collections::BTreeMap;
use toml::de::DeTable;

/// Names in different spaces have nothing to do with each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Space {
    Patterns,
    Symbols,
    Macros,
    Hints,
}

/// The tables that `include` brings in.
const TABLES: [(&str, Space); 6] = [
    ("patterns", Space::Patterns),
    ("tokens", Space::Symbols),
    ("skip", Space::Symbols),
    ("values", Space::Symbols),
    ("rules", Space::Symbols),
    ("hints", Space::Hints),
];

struct Entry<'t, 'd> {
    file: usize,
    table: &'static str,
    space: Space,
    key: Text,
    value: &'t Value<'d>,
}

impl Entry<'_, '_> {
    /// Its key, without a macro's parameters.
    fn name(&self) -> &str {
        match self.space {
            Space::Macros => self.key.value.split('<').next().unwrap_or_default().trim_end(),
            _ => &self.key.value,
        }
    }
}

/// The entries that count: those of the spec itself, and then the included ones.
pub struct Merged<'t, 'd>(Vec<Entry<'t, 'd>>);

impl<'t, 'd> Merged<'t, 'd> {
    /// There is one of `documents` for each file. The spec's layout declares the tokens `declared`.
    pub fn new(
        source: &Source,
        documents: &'t [DeTable<'d>],
        declared: &[&str],
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut entries = all_entries(source, documents);
        if documents.len() > 1 {
            entries.retain(|entry| {
                entry.file == 0
                    || entry.space != Space::Symbols
                    || !declared.contains(&entry.name())
            });
            entries = without_replaced(entries, source, diagnostics);
            drop_orphaned_hints(&mut entries, source);
        }
        Self(entries)
    }

    pub fn table(&self, name: &str) -> Vec<(Text, &'t Value<'d>)> {
        let own = self.0.iter().filter(|entry| entry.table == name);
        own.map(|entry| (entry.key.clone(), entry.value)).collect()
    }
}

fn all_entries<'t, 'd>(source: &Source, documents: &'t [DeTable<'d>]) -> Vec<Entry<'t, 'd>> {
    let mut entries = Vec::new();
    for (file, document) in documents.iter().enumerate() {
        for (table, space) in TABLES {
            let Some(section) = table::section(document, table) else { continue };
            for (key, value) in table::entries(section, &source.text) {
                let is_macro = table == "rules" && Macros::is_head(&key.value);
                let space = if is_macro { Space::Macros } else { space };
                entries.push(Entry { file, table, space, key, value });
            }
        }
    }
    entries
}

/// Leaves each name to one file, and reports those that two files have an equal claim to.
fn without_replaced<'t, 'd>(
    entries: Vec<Entry<'t, 'd>>,
    source: &Source,
    diagnostics: &mut Diagnostics,
) -> Vec<Entry<'t, 'd>> {
    let mut namesakes = BTreeMap::<_, Vec<usize>>::new();
    for (index, entry) in entries.iter().enumerate() {
        namesakes.entry((entry.space, entry.name())).or_default().push(index);
    }
    let mut counts = vec![false; entries.len()];
    for group in namesakes.values() {
        let is_replaced = |index: usize| {
            let file = entries[index].file;
            group.iter().any(|&other| includes(source, entries[other].file, file))
        };
        let mut first = None;
        for &index in group.iter().filter(|&&index| !is_replaced(index)) {
            let first = *first.get_or_insert(&entries[index]);
            // Two entries in one file are left to the stage that reports them in any spec.
            counts[index] = entries[index].file == first.file;
            if !counts[index] {
                report_clash(first, &entries[index], source, diagnostics);
            }
        }
    }
    entries.into_iter().zip(counts).filter(|(_, counts)| *counts).map(|(entry, _)| entry).collect()
}

fn includes(source: &Source, outer: usize, inner: usize) -> bool {
    source.files[outer].includes.binary_search(&inner).is_ok()
}

fn report_clash(
    first: &Entry<'_, '_>,
    second: &Entry<'_, '_>,
    source: &Source,
    diagnostics: &mut Diagnostics,
) {
    let path = |file: usize| source.files[file].path.display();
    let verb = if first.space == Space::Hints { "has a hint" } else { "is defined" };
    let message =
        format!("`{}` {verb} in both {} and {}", first.name(), path(first.file), path(second.file));
    diagnostics
        .error("duplicate-name", &second.key.span, message)
        .label(&first.key.span, "also here")
        .fix(format!("rename one of them, or replace both with an entry in {}", path(0)));
}

/// A hint goes with its rule, when a token takes that rule's place.
fn drop_orphaned_hints(entries: &mut Vec<Entry<'_, '_>>, source: &Source) {
    let files_of_tokens: BTreeMap<_, _> = entries
        .iter()
        .filter(|entry| entry.space == Space::Symbols && entry.table != "rules")
        .map(|entry| (entry.name().to_owned(), entry.file))
        .collect();
    entries.retain(|entry| {
        let token_file = files_of_tokens.get(entry.name()).filter(|_| entry.space == Space::Hints);
        !token_file.is_some_and(|&file| includes(source, file, entry.file))
    });
}
