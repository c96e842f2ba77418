//! Errors and warnings about a spec, and how they are shown.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::ops::Range;

pub type Span = Range<usize>;

/// More than this many errors, or warnings, are only counted.
const MOST_SHOWN: usize = 50;

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub is_error: bool,
    code: &'static str,
    message: String,
    /// The first is the place of the fault.
    labels: Vec<(Span, String)>,
    notes: Vec<String>,
    fixes: Vec<String>,
}

impl Diagnostic {
    pub fn label(&mut self, span: &Span, text: impl Into<String>) -> &mut Self {
        match self.labels.iter_mut().find(|(known, text)| known == span && text.is_empty()) {
            Some(label) => label.1 = text.into(),
            None => self.labels.push((span.clone(), text.into())),
        }
        self
    }

    pub fn note(&mut self, text: impl Into<String>) -> &mut Self {
        self.notes.push(text.into());
        self
    }

    pub fn fix(&mut self, text: impl Into<String>) -> &mut Self {
        self.fixes.push(text.into());
        self
    }

    pub fn render(&self, path: &str, source: &str, colour: bool) -> String {
        let level = if self.is_error { Level::ERROR } else { Level::WARNING };
        let clamp = |span: &Span| {
            let end =
                (span.end.max(span.start)..source.len()).find(|&end| source.is_char_boundary(end));
            floor_boundary(source, span.start)..end.unwrap_or(source.len())
        };
        let marks = self.labels.iter().enumerate().map(|(index, (span, text))| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(clamp(span)).label((!text.is_empty()).then(|| plain(text)))
        });
        let group = Group::with_title(level.primary_title(plain(&self.message)).id(self.code))
            .element(Snippet::source(source).path(plain(path)).annotations(marks))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(plain(note))))
            .elements(self.fixes.iter().map(|fix| Level::HELP.message(plain(fix))));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// The start of the character at `offset`.
pub fn floor_boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&start| text.is_char_boundary(start)).unwrap_or(0)
}

/// `text` on one line, with nothing in it that a terminal or cargo would act on.
pub fn plain(text: &str) -> String {
    let is_hidden = |letter: char| {
        letter.is_control()
            || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
    };
    let mut shown = String::new();
    for letter in text.chars() {
        if is_hidden(letter) { shown.extend(letter.escape_default()) } else { shown.push(letter) }
    }
    shown
}

#[derive(Clone, Debug, Default)]
pub struct Diagnostics(pub Vec<Diagnostic>);

impl Diagnostics {
    fn add(
        &mut self,
        is_error: bool,
        code: &'static str,
        span: &Span,
        message: String,
    ) -> &mut Diagnostic {
        let labels = vec![(span.clone(), String::new())];
        self.0.push(Diagnostic {
            is_error,
            code,
            message,
            labels,
            notes: Vec::new(),
            fixes: Vec::new(),
        });
        let last = self.0.len() - 1;
        &mut self.0[last]
    }

    pub fn error(
        &mut self,
        code: &'static str,
        span: &Span,
        message: impl Into<String>,
    ) -> &mut Diagnostic {
        self.add(true, code, span, message.into())
    }

    pub fn warning(
        &mut self,
        code: &'static str,
        span: &Span,
        message: impl Into<String>,
    ) -> &mut Diagnostic {
        self.add(false, code, span, message.into())
    }

    /// An error if `count` is over `limit`; returns whether it is within.
    pub fn within(&mut self, count: usize, limit: usize, what: &str, span: &Span) -> bool {
        if count > limit {
            self.error("limit", span, format!("too many {what}: the limit is {limit}"))
                .fix("split the grammar, or simplify this part");
        }
        count <= limit
    }

    pub fn error_count(&self) -> usize {
        self.0.iter().filter(|diagnostic| diagnostic.is_error).count()
    }

    /// Whether further errors would not be shown, so that they need no costly advice.
    pub fn is_full(&self) -> bool {
        self.0.len() > 2 * MOST_SHOWN
    }

    /// Errors, then warnings, each in file order.
    pub fn render(&self, path: &str, source: &str, colour: bool) -> String {
        let mut parts = Vec::new();
        for (is_error, what) in [(true, "errors"), (false, "warnings")] {
            let mut some: Vec<_> =
                self.0.iter().filter(|diagnostic| diagnostic.is_error == is_error).collect();
            let hidden = some.split_off(some.len().min(MOST_SHOWN)).len();
            some.sort_by_key(|diagnostic| diagnostic.labels[0].0.start);
            parts.extend(some.iter().map(|diagnostic| diagnostic.render(path, source, colour)));
            parts.extend((hidden > 0).then(|| format!("... and {hidden} more {what}")));
        }
        parts.join("\n\n")
    }
}

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, most) = (name.to_lowercase(), name.len().div_ceil(3).min(8));
    let close = candidates
        .into_iter()
        .filter(|candidate| name.len() <= 64 && candidate.len().abs_diff(name.len()) <= most);
    let scored = close
        .take(2_000)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate));
    scored
        .filter(|&(distance, _)| distance <= most)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
