//! Reads a TOML table into one of the format's types, and reports each bad entry.

use super::format::FORMAT;
use super::text::Text;
use crate::diagnostic::{Diagnostics, Span, nearest};
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Error, ValueDeserializer};

pub type Value<'a> = Spanned<DeValue<'a>>;

/// The TOML document at `span` of `source`, as far as it can be read, and the place and message of
/// each error. All places are offsets into `source`.
pub fn parse<'a>(source: &'a str, span: &Span) -> (DeTable<'a>, Vec<(Span, String)>) {
    let (document, errors) = DeTable::parse_recoverable(&source[span.clone()]);
    let fault = |error: &Error| {
        (shift_span(error.span().unwrap_or_default(), span.start), error.message().to_owned())
    };
    let document = match span.start {
        0 => document.into_inner(),
        distance => shift_table(document.into_inner(), distance),
    };
    (document, errors.iter().map(fault).collect())
}

fn shift_span(span: Span, distance: usize) -> Span {
    span.start + distance..span.end + distance
}

fn shift_table(table: DeTable<'_>, distance: usize) -> DeTable<'_> {
    let mut shifted = DeTable::new();
    for (key, value) in table {
        let key = Spanned::new(shift_span(key.span(), distance), key.into_inner());
        shifted.insert(key, shift_value(value, distance));
    }
    shifted
}

fn shift_value(value: Value<'_>, distance: usize) -> Value<'_> {
    let span = shift_span(value.span(), distance);
    let shifted = match value.into_inner() {
        DeValue::Table(table) => DeValue::Table(shift_table(table, distance)),
        DeValue::Array(items) => {
            DeValue::Array(items.into_iter().map(|item| shift_value(item, distance)).collect())
        }
        simple => simple,
    };
    Spanned::new(span, shifted)
}

/// The table that has this `name` in `table`.
pub fn section<'t, 'a>(table: &'t DeTable<'a>, name: &str) -> Option<&'t DeTable<'a>> {
    table.get(name)?.get_ref().as_table()
}

/// Where an entry is first mentioned. `[a.x]` mentions `a`, though its own header may come later.
fn first_mention(key: usize, value: &Value<'_>) -> usize {
    let inner = value.get_ref().as_table().into_iter().flatten();
    inner.map(|(key, value)| first_mention(key.span().start, value)).fold(key, usize::min)
}

/// A table's entries in file order.
pub fn entries<'t, 'a>(table: &'t DeTable<'a>, source: &str) -> Vec<(Text, &'t Value<'a>)> {
    let mut entries: Vec<_> = table
        .iter()
        .map(|(key, value)| (Text::new(key.get_ref(), key.span(), source), value))
        .collect();
    entries.sort_by_cached_key(|(key, value)| first_mention(key.span.start, value));
    entries
}

fn convert<T: DeserializeOwned>(table: DeTable<'_>) -> Result<T, Error> {
    T::deserialize(ValueDeserializer::from(Spanned::new(0..0, DeValue::Table(table))))
}

/// What the good entries of `table` say. serde stops at the first bad one, so each is tried alone.
pub fn read<T: DeserializeOwned + Default>(
    table: &DeTable<'_>,
    diagnostics: &mut Diagnostics,
) -> T {
    convert(table.clone()).unwrap_or_else(|_| {
        let mut good = DeTable::new();
        for (key, value) in table {
            match convert::<T>([(key.clone(), value.clone())].into_iter().collect()) {
                Ok(_) => _ = good.insert(key.clone(), value.clone()),
                Err(error) => explain(key, value, error.message(), diagnostics),
            }
        }
        convert(good).unwrap_or_default()
    })
}

/// serde's `message` ends in what it expected, with any keys or words that it knows in backticks.
fn explain(
    key: &Spanned<impl AsRef<str>>,
    value: &Value<'_>,
    message: &str,
    diagnostics: &mut Diagnostics,
) {
    let (name, wanted) =
        (key.get_ref().as_ref(), message.rsplit("expected ").next().unwrap_or_default());
    let words: Vec<_> = wanted.split('`').skip(1).step_by(2).collect();
    if message.starts_with("unknown field") {
        let error = diagnostics.error("unknown-key", &key.span(), format!("unknown key `{name}`"));
        match nearest(name, words.iter().copied()) {
            Some(near) => error.suggest(near),
            None => error.fix(format!("the keys here are: {}", words.join(", "))),
        };
        return;
    }
    let wanted = match wanted {
        _ if name == "format" => {
            format!("{FORMAT} for this llgen; upgrade llgen-build to read a newer format")
        }
        _ if !words.is_empty() => format!("one of \"{}\"", words.join("\", \"")),
        _ if wanted == message => "one of its words, in quotes; the manual lists them".into(),
        "a boolean" => "`true` or `false`".into(),
        _ => wanted.into(),
    };
    let error = diagnostics.error("bad-value", &value.span(), format!("`{name}` must be {wanted}"));
    if let Some(near) = value.get_ref().as_str().and_then(|word| nearest(word, words)) {
        error.fix(format!("did you mean \"{near}\"?"));
    }
}
