//! Where a spec defines and uses each name.

use super::items::{Item, Items, Kind, unquoted};
use crate::diagnostic::Span;
use crate::spec::Text;
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Space {
    /// Rules, macros and tokens.
    Symbol,
    Pattern,
    Mode,
}

pub struct Mention {
    pub name: String,
    pub space: Space,
    pub span: Span,
}

pub struct Definition {
    /// An index into [`Index::mentions`].
    pub mention: usize,
    /// The table that it is in.
    pub table: String,
    /// From its name to the end of its last value.
    pub extent: Span,
}

#[derive(Default)]
pub struct Index {
    pub mentions: Vec<Mention>,
    pub definitions: Vec<Definition>,
    numbers: HashMap<(Space, String), usize>,
}

/// What a string in the spec holds.
#[derive(PartialEq)]
pub enum Content {
    Notation,
    Regex,
    Name(Space),
    Other,
}

/// `is_keyed`: the string is beside a key `syntax`, and so no alternative itself.
pub fn content(path: &[String], is_keyed: bool) -> Content {
    match path.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["rules", _, .., "if" | "assoc"] if is_keyed => Content::Other,
        ["rules", _, ..] => Content::Notation,
        ["patterns" | "tokens" | "skip", _] | ["tokens" | "skip", _, "regex" | "not_before"] => {
            Content::Regex
        }
        ["grammar", "start" | "backtrack" | "sync" | "soft_keywords" | "word"]
        | ["tokens", _, "as"]
        | ["layout", "brackets", _] => Content::Name(Space::Symbol),
        ["tokens" | "skip", _, "modes" | "push" | "switch"] => Content::Name(Space::Mode),
        _ => Content::Other,
    }
}

pub fn is_name_part(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_' || letter == '-'
}

/// The names in a rule's notation, without labels; and whether it ends inside a literal.
pub fn names(notation: &str) -> (Vec<Span>, bool) {
    let (mut found, mut letters, mut is_quoted) =
        (Vec::new(), notation.char_indices().peekable(), false);
    while let Some((start, letter)) = letters.next() {
        match letter {
            '\\' => _ = letters.next(),
            '\'' => is_quoted = !is_quoted,
            _ if !is_quoted && (letter.is_ascii_alphabetic() || letter == '_') => {
                let end = start
                    + 1
                    + std::iter::from_fn(|| letters.next_if(|next| is_name_part(next.1))).count();
                found
                    .extend((!notation[end..].trim_start().starts_with(':')).then_some(start..end));
            }
            _ => {}
        }
    }
    (found, is_quoted)
}

impl Index {
    pub fn new(source: &str, items: &Items) -> Self {
        let mut index = Self::default();
        let text = |item: &Item| {
            Text::new(&unquoted(&source[item.span.clone()]), item.span.clone(), source)
        };
        let (keys, values): (Vec<_>, Vec<_>) = items
            .all
            .iter()
            .filter(|item| item.path.len() > 1)
            .partition(|item| matches!(item.kind, Kind::Header | Kind::Key));
        keys.iter()
            .filter(|key| key.path.len() == 2)
            .for_each(|key| index.add_key(key, &text(key)));
        let keyed: HashSet<_> = keys
            .iter()
            .filter_map(|key| key.path.split_last())
            .filter(|(last, _)| *last == "syntax")
            .map(|(_, owner)| owner)
            .collect();
        for value in values {
            let space = if value.path[0] == "patterns" { Space::Pattern } else { Space::Symbol };
            let owner = index
                .numbers
                .get(&(space, value.path[1].split('<').next().unwrap_or_default().trim().into()));
            if let Some(definition) = owner
                .map(|&number| &mut index.definitions[number])
                .filter(|definition| definition.table == value.path[0])
            {
                definition.extent.end = definition.extent.end.max(value.span.end);
            }
            if value.kind == Kind::String {
                index.add_uses(
                    &value.path,
                    &text(value),
                    keyed.contains(&value.path[..value.path.len() - 1]),
                );
            }
        }
        index
    }

    fn mention(&mut self, text: &Text, range: Span, space: Space) {
        self.mentions.push(Mention {
            name: text.value[range.clone()].into(),
            space,
            span: text.locate(range),
        });
    }

    /// Makes the last mention a definition, unless the name has one.
    fn define(&mut self, table: &str, extent: Span) {
        let (mention, count) = (self.mentions.len() - 1, self.definitions.len());
        if *self
            .numbers
            .entry((self.mentions[mention].space, self.mentions[mention].name.clone()))
            .or_insert(count)
            == count
        {
            self.definitions.push(Definition { mention, table: table.into(), extent });
        }
    }

    fn add_key(&mut self, key: &Item, text: &Text) {
        let (table, name) = (
            key.path[0].as_str(),
            0..text.value.find(|letter| !is_name_part(letter)).unwrap_or(text.value.len()),
        );
        if ["tokens", "skip", "rules", "patterns", "hints"].contains(&table) && !name.is_empty() {
            self.mention(
                text,
                name,
                if table == "patterns" { Space::Pattern } else { Space::Symbol },
            );
            if table != "hints" {
                self.define(table, key.span.clone());
            }
        }
    }

    fn add_uses(&mut self, path: &[String], text: &Text, is_keyed: bool) {
        let (value, whole) = (&text.value, 0..text.value.len());
        match content(path, is_keyed) {
            Content::Notation => {
                let parameters: Vec<_> =
                    names(&path[1]).0.into_iter().skip(1).map(|range| &path[1][range]).collect();
                let used = names(value)
                    .0
                    .into_iter()
                    .filter(|range| !parameters.contains(&&value[range.clone()]));
                used.for_each(|range| self.mention(text, range, Space::Symbol));
            }
            Content::Regex => {
                for start in value.match_indices("(?&").map(|found| found.0 + 3) {
                    let range = start
                        ..value[start..]
                            .find(|letter| !is_name_part(letter))
                            .map_or(value.len(), |length| start + length);
                    let is_token = self.definition(Space::Pattern, &value[range.clone()]).is_none();
                    self.mention(
                        text,
                        range,
                        if is_token { Space::Symbol } else { Space::Pattern },
                    );
                }
            }
            Content::Name(Space::Mode) if value != "default" => {
                self.mention(text, whole, Space::Mode);
                if path[2] == "modes" {
                    self.define("modes", text.span.clone());
                }
            }
            // Where a token is named, a literal may be too, with a rule's name.
            Content::Name(Space::Symbol) => {
                let takes_rules =
                    ["start", "backtrack"].contains(&path[1].as_str()) && path[0] == "grammar";
                if self
                    .definition(Space::Symbol, value)
                    .is_some_and(|definition| (definition.table == "rules") == takes_rules)
                {
                    self.mention(text, whole, Space::Symbol);
                }
            }
            _ => {}
        }
    }

    pub fn definition(&self, space: Space, name: &str) -> Option<&Definition> {
        Some(&self.definitions[*self.numbers.get(&(space, name.into()))?])
    }

    pub fn at(&self, offset: usize) -> Option<&Mention> {
        self.mentions
            .iter()
            .find(|mention| (mention.span.start..=mention.span.end).contains(&offset))
    }

    /// All mentions of the same thing as `mention`, in order.
    pub fn alike(&self, mention: &Mention) -> Vec<&Mention> {
        let mut all: Vec<_> = self
            .mentions
            .iter()
            .filter(|other| other.space == mention.space && other.name == mention.name)
            .collect();
        all.sort_by_key(|other| other.span.start);
        all
    }
}
