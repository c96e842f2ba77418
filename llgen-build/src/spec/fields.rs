//! Typed access to TOML tables, with the place of every character.

use super::keys::{FORMAT, Key, Kind};
use crate::diagnostic::{Diagnostics, Span, nearest};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub type Value<'a> = Spanned<DeValue<'a>>;

/// A string from the spec.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub value: String,
    pub span: Span,
    /// From each of these offsets in `value` on, the offset in the file.
    shifts: Vec<(usize, usize)>,
}

impl Text {
    pub fn new(value: &str, span: Span, source: &str) -> Self {
        let raw = source.get(span.clone()).unwrap_or_default().as_bytes();
        let quotes = match raw {
            [b'"', b'"', b'"', _, ..] | [b'\'', b'\'', b'\'', _, ..] => 3,
            [b'"' | b'\'', ..] => 1,
            _ => 0,
        };
        let newline = [&b"\n"[..], b"\r\n"]
            .into_iter()
            .find(|newline| quotes == 3 && raw[3..].starts_with(newline));
        let (mut at, mut index) = (quotes + newline.map_or(0, <[u8]>::len), 0);
        let mut shifts = vec![(0, span.start + at)];
        while index < value.len() && at < raw.len() {
            let width = value[index..].chars().next().map_or(1, char::len_utf8);
            let (read, made) = match (raw[0], &raw[at..]) {
                (b'"', [b'\\', b' ' | b'\t' | b'\r' | b'\n', ..]) => (
                    1 + raw[at + 1..].iter().take_while(|byte| byte.is_ascii_whitespace()).count(),
                    0,
                ),
                (b'"', [b'\\', b'x', ..]) => (4, width),
                (b'"', [b'\\', b'u', ..]) => (6, width),
                (b'"', [b'\\', b'U', ..]) => (10, width),
                (b'"', [b'\\', ..]) => (2, width),
                (_, [b'\r', b'\n', ..]) if value.as_bytes()[index] == b'\n' => (2, 1),
                _ => (width, width),
            };
            (at, index) = (at + read, index + made);
            shifts.extend((read != made).then_some((index, span.start + at)));
        }
        Self { value: value.into(), span, shifts }
    }

    /// Where `range` of the value is in the file.
    pub fn locate(&self, range: Span) -> Span {
        let place = |offset: usize| {
            let before = &self.shifts[..self.shifts.partition_point(|&(from, _)| from <= offset)];
            before.last().map_or(self.span.start, |(from, at)| at + offset - from)
        };
        if self.value.is_empty() { self.span.clone() } else { place(range.start)..place(range.end) }
    }
}

/// A table's entries in file order.
pub fn entries<'t, 'a>(table: &'t DeTable<'a>, source: &str) -> Vec<(Text, &'t Value<'a>)> {
    let mut entries: Vec<_> = table
        .iter()
        .map(|(key, value)| (Text::new(key.get_ref(), key.span(), source), value))
        .collect();
    entries.sort_by_key(|(key, _)| key.span.start);
    entries
}

fn integer(value: &Value<'_>) -> Option<i64> {
    value
        .get_ref()
        .as_integer()
        .and_then(|number| i64::from_str_radix(number.as_str(), number.radix()).ok())
}

/// The entries of a table that have a known key and a value of the right kind.
pub struct Fields<'t, 'a> {
    source: &'t str,
    values: Vec<(&'static str, &'t Value<'a>)>,
}

impl<'t, 'a> Fields<'t, 'a> {
    pub fn read(
        table: &'t DeTable<'a>,
        keys: &[Key],
        source: &'t str,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut values = Vec::new();
        for (name, value) in entries(table, source) {
            match keys.iter().find(|key| key.0 == name.value) {
                Some(key) if check(key, value, diagnostics) => values.push((key.0, value)),
                Some(_) => {}
                None => {
                    let names = || keys.iter().map(|key| key.0);
                    diagnostics
                        .error("unknown-key", &name.span, format!("unknown key `{}`", name.value))
                        .fix(match nearest(&name.value, names()) {
                            Some(near) => format!("did you mean `{near}`?"),
                            None => format!(
                                "the keys here are: {}",
                                names().collect::<Vec<_>>().join(", ")
                            ),
                        });
                }
            }
        }
        Self { source, values }
    }

    pub fn get(&self, key: &str) -> Option<&'t Value<'a>> {
        self.values.iter().find(|(name, _)| *name == key).map(|(_, value)| *value)
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        self.get(key)?.get_ref().as_bool()
    }

    pub fn integer(&self, key: &str) -> Option<i64> {
        integer(self.get(key)?)
    }

    pub fn text(&self, key: &str) -> Option<Text> {
        self.texts(key).pop()
    }

    pub fn texts(&self, key: &str) -> Vec<Text> {
        let Some(value) = self.get(key) else { return Vec::new() };
        let items = value.get_ref().as_array().map_or(std::slice::from_ref(value), |items| items);
        items
            .iter()
            .filter_map(|item| Some(Text::new(item.get_ref().as_str()?, item.span(), self.source)))
            .collect()
    }

    pub fn table(&self, key: &str) -> Option<&'t DeTable<'a>> {
        self.get(key)?.get_ref().as_table()
    }
}

fn check(Key(name, kind, purpose): &Key, value: &Value<'_>, diagnostics: &mut Diagnostics) -> bool {
    let inner = value.get_ref();
    let (fits, wanted) = match *kind {
        Kind::Flag => (inner.is_bool(), "`true` or `false`".into()),
        Kind::Text => (inner.is_str(), "a string".into()),
        Kind::Table => {
            (inner.is_table(), format!("a table; write `[{name}]` on a line of its own"))
        }
        Kind::Texts => {
            let all_strings = inner.as_array().is_some_and(|items| {
                !items.is_empty() && items.iter().all(|item| item.get_ref().is_str())
            });
            (inner.is_str() || all_strings, "a string, or an array of one or more".into())
        }
        Kind::Integer(..) if *name == "format" && integer(value) > Some(FORMAT) => {
            (false, format!("{FORMAT} for this llgen; upgrade llgen-build to read a newer format"))
        }
        Kind::Integer(low, high) => (
            integer(value).is_some_and(|number| (low..=high).contains(&number)),
            format!("an integer from {low} to {high}"),
        ),
        Kind::OneOf(words) => (
            inner.as_str().is_some_and(|word| words.contains(&word)),
            format!("one of \"{}\"", words.join("\", \"")),
        ),
    };
    if !fits {
        let error = diagnostics
            .error("bad-value", &value.span(), format!("`{name}` must be {wanted}"))
            .note(*purpose);
        if let (Kind::OneOf(words), Some(word)) = (kind, inner.as_str())
            && let Some(near) = nearest(word, words.iter().copied())
        {
            error.fix(format!("did you mean \"{near}\"?"));
        }
    }
    fits
}
