//! An open file, with its places counted as the editor asks.

use crate::diagnostic::{Span, floor_boundary};
use crate::editor::problem::Problem;
use serde_json::{Value, json};

/// What a column counts.
#[derive(Clone, Copy, Default)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Self> {
        [("utf-8", Self::Utf8), ("utf-16", Self::Utf16), ("utf-32", Self::Utf32)]
            .into_iter()
            .find(|known| known.0 == name)
            .map(|known| known.1)
    }

    pub fn width(self, text: &str) -> usize {
        match self {
            Self::Utf8 => text.len(),
            _ if text.is_ascii() => text.len(),
            Self::Utf16 => text.encode_utf16().count(),
            Self::Utf32 => text.chars().count(),
        }
    }
}

pub struct Document {
    pub uri: String,
    pub text: String,
    pub encoding: Encoding,
    /// Where each line begins.
    lines: Vec<usize>,
}

impl Document {
    pub fn new(uri: &str, text: String, encoding: Encoding) -> Self {
        let ends = text
            .match_indices(['\n', '\r'])
            .filter(|&(index, _)| !text[index..].starts_with("\r\n"));
        let lines = std::iter::once(0).chain(ends.map(|(index, _)| index + 1)).collect();
        Self { uri: uri.into(), text, encoding, lines }
    }

    pub fn change(&mut self, change: &Value) {
        let Some(new) = change["text"].as_str() else { return };
        let span = if change["range"].is_object() {
            self.span(&change["range"])
        } else {
            0..self.text.len()
        };
        self.text.replace_range(span, new);
        *self = Self::new(&self.uri, std::mem::take(&mut self.text), self.encoding);
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.lines.partition_point(|&start| start <= offset) - 1
    }

    /// A line without its line break.
    pub fn line(&self, number: usize) -> Span {
        let [start, next] = [number, number.saturating_add(1)]
            .map(|number| self.lines.get(number).copied().unwrap_or(self.text.len()));
        start..start + self.text[start..next].trim_end_matches(['\n', '\r']).len()
    }

    /// A place past the end of its line, or of the text, is at that end.
    pub fn offset(&self, position: &Value) -> usize {
        let [line, mut column] =
            ["line", "character"].map(|key| position[key].as_u64().unwrap_or(0) as usize);
        let line = self.line(line);
        let is_reached = |&(_, letter): &(usize, char)| {
            column
                .checked_sub(self.encoding.width(letter.encode_utf8(&mut [0; 4])))
                .map(|rest| column = rest)
                .is_none()
        };
        self.text[line.clone()]
            .char_indices()
            .find(is_reached)
            .map_or(line.end, |(index, _)| line.start + index)
    }

    pub fn span(&self, range: &Value) -> Span {
        let [start, end] = ["start", "end"].map(|key| self.offset(&range[key]));
        start.min(end)..start.max(end)
    }

    pub fn range(&self, span: &Span) -> Value {
        let [start, end] = [span.start, span.end].map(|offset| {
            let (offset, line) = (floor_boundary(&self.text, offset), self.line_of(offset));
            json!({ "line": line, "character": self.encoding.width(&self.text[self.lines[line]..offset]) })
        });
        json!({ "start": start, "end": end })
    }

    pub fn location(&self, span: &Span) -> Value {
        json!({ "uri": self.uri, "range": self.range(span) })
    }

    pub fn edit(&self, span: &Span, text: &str) -> Value {
        json!({ "range": self.range(span), "newText": text })
    }

    pub fn diagnostic(&self, problem: &Problem) -> Value {
        let related = problem
            .related
            .iter()
            .map(|(span, message)| json!({ "location": self.location(span), "message": message }));
        json!({
            "range": self.range(&problem.span),
            "severity": if problem.is_error { 1 } else { 2 },
            "code": problem.code,
            "source": "llgen",
            "message": problem.message,
            "relatedInformation": related.collect::<Value>(),
        })
    }

    /// The fixes of the problems on the lines of `range`.
    pub fn code_actions(&self, problems: &[Problem], range: &Value) -> Value {
        let (span, lines) =
            (self.span(range), |span: &Span| (self.line_of(span.start), self.line_of(span.end)));
        let is_near =
            |other: &Span| lines(other).0 <= lines(&span).1 && lines(&span).0 <= lines(other).1;
        let near = problems.iter().filter(|problem| {
            is_near(&problem.span)
                || problem.fixes.iter().any(|fix| problem.code == "syntax" && is_near(&fix.span))
        });
        let actions = near.flat_map(|problem| {
            problem.fixes.iter().map(move |fix| {
                json!({
                    "title": fix.title,
                    "kind": "quickfix",
                    "diagnostics": [self.diagnostic(problem)],
                    "edit": { "changes": { &self.uri: [self.edit(&fix.span, &fix.text)] } },
                })
            })
        });
        actions.collect()
    }
}
