//! Strings of the spec, with the place of every character.

use crate::diagnostic::Span;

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
        let (mut at, mut index) = (quotes + usize::from(quotes == 3 && raw[3] == b'\n'), 0);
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
                _ => (width, width),
            };
            (at, index) = (at + read, index + made);
            shifts.extend((read != made).then_some((index, span.start + at)));
        }
        Self { value: value.into(), span, shifts }
    }

    /// A string that is not in the file, but comes of what is at `span`.
    pub fn made(value: &str, span: &Span) -> Self {
        Self { value: value.into(), span: span.clone(), shifts: Vec::new() }
    }

    /// Where `range` of the value is in the file.
    pub fn locate(&self, range: Span) -> Span {
        let place = |offset: usize| {
            let before = &self.shifts[..self.shifts.partition_point(|&(from, _)| from <= offset)];
            before.last().map_or(self.span.start, |(from, at)| at + offset - from)
        };
        if self.value.is_empty() || self.shifts.is_empty() {
            self.span.clone()
        } else {
            place(range.start)..place(range.end)
        }
    }
}
