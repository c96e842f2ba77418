//! Errors and warnings about a spec, and how they are shown.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use std::collections::BTreeMap;
use std::ops::Range;

pub type Span = Range<usize>;

/// More than this many errors, or warnings, are only counted.
const MOST_SHOWN: usize = 50;

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub is_error: bool,
    pub code: &'static str,
    pub message: String,
    /// The first is the place of the fault.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub fixes: Vec<(String, Option<Edit>)>,
}

/// A fix that an editor can make.
#[derive(Clone, Debug)]
pub enum Edit {
    /// Put this in place of the text at fault.
    Replace(String),
    /// Give this key of `[grammar]` this TOML value.
    Set(&'static str, String),
    /// Add this word to the list that this key of `[grammar]` has.
    Add(&'static str, String),
}

/// A change to the grammar that may settle a conflict. `Greedy` is for a production, and
/// `Precedence` and `Backtrack` are for a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remedy {
    Lookahead(usize),
    Precedence(usize),
    Rewrite,
    First,
    Backtrack(usize),
    Greedy(usize),
}

/// Remedies for a conflict, which are tried before they are recommended.
#[derive(Clone, Debug)]
pub struct Proposal {
    pub remedies: Vec<Remedy>,
    /// The productions that have a part in the conflict.
    pub productions: Vec<usize>,
}

/// The codes of warnings, which `allow` can name.
pub const WARNINGS: [&str; 16] = [
    "dangling-else",
    "greedy-loses",
    "hidden-branch",
    "idle-precedence",
    "limit",
    "missing-in-mode",
    "never-wins",
    "no-lexer",
    "no-predicate",
    "no-scanner",
    "poor-name",
    "slow-lexer",
    "swallowed-token",
    "uncounted-parts",
    "unused-rule",
    "unused-token",
];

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
        self.fixes.push((text.into(), None));
        self
    }

    /// Offers `near` in place of the text at fault.
    pub fn suggest(&mut self, near: &str) -> &mut Self {
        self.fixes.push((format!("did you mean `{near}`?"), Some(Edit::Replace(near.into()))));
        self
    }

    /// Offers to set `key` in `[grammar]`, for a `purpose` that ends in a space or is empty.
    pub fn setting(&mut self, purpose: &str, key: &'static str, value: String) -> &mut Self {
        self.fixes.push((
            format!("{purpose}set `{key} = {value}` in `[grammar]`"),
            Some(Edit::Set(key, value)),
        ));
        self
    }

    /// Its labels that are in the file with this `index`.
    fn snippet<'a>(&self, files: &'a [Excerpt<'a>], index: usize) -> Snippet<'a, Annotation<'a>> {
        let file = &files[index];
        let labels = self.labels.iter().enumerate();
        let own = labels.filter(|(_, (span, _))| file_of(files, span) == index);
        let marks = own.map(|(number, (span, text))| {
            let kind = if number == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(file.clamp(span)).label((!text.is_empty()).then(|| plain(text)))
        });
        Snippet::source(file.text).path(plain(&file.path)).annotations(marks)
    }

    fn render(&self, files: &[Excerpt<'_>], colour: bool) -> String {
        let mut shown = Vec::new();
        for (span, _) in &self.labels {
            let file = file_of(files, span);
            if !shown.contains(&file) {
                shown.push(file);
            }
        }
        let mut notes = self.notes.clone();
        let sets_a_key =
            self.fixes.iter().any(|(_, edit)| matches!(edit, Some(Edit::Set(..) | Edit::Add(..))));
        if sets_a_key && shown[0] > 0 {
            notes.push(format!("only the `[grammar]` of {} counts", files[0].path));
        }
        let level = if self.is_error { Level::ERROR } else { Level::WARNING };
        let group = Group::with_title(level.primary_title(plain(&self.message)).id(self.code))
            .elements(shown.into_iter().map(|file| self.snippet(files, file)))
            .elements(notes.iter().map(|note| Level::NOTE.message(plain(note))))
            .elements(self.fixes.iter().map(|(fix, _)| Level::HELP.message(plain(fix))));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// One of the files that spans point into.
pub struct Excerpt<'a> {
    pub path: String,
    pub text: &'a str,
    /// The offset that its first byte has in spans.
    pub start: usize,
}

impl Excerpt<'_> {
    /// `span` as whole characters of `text`.
    fn clamp(&self, span: &Span) -> Span {
        let start = span.start - self.start;
        let end = span.end.max(span.start) - self.start;
        let end = (end..self.text.len()).find(|&end| self.text.is_char_boundary(end));
        floor_boundary(self.text, start)..end.unwrap_or(self.text.len())
    }
}

fn file_of(files: &[Excerpt<'_>], span: &Span) -> usize {
    files.partition_point(|file| file.start <= span.start).saturating_sub(1)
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
pub struct Diagnostics {
    all: Vec<Diagnostic>,
    /// The codes of the warnings that are not shown.
    pub allowed: Vec<String>,
    /// By the index of their error.
    proposals: BTreeMap<usize, Proposal>,
}

impl Diagnostics {
    fn add(
        &mut self,
        is_error: bool,
        code: &'static str,
        span: &Span,
        message: String,
    ) -> &mut Diagnostic {
        let labels = vec![(span.clone(), String::new())];
        self.all.push(Diagnostic {
            is_error,
            code,
            message,
            labels,
            notes: Vec::new(),
            fixes: Vec::new(),
        });
        let last = self.all.len() - 1;
        &mut self.all[last]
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

    pub fn allows(&self, code: &str) -> bool {
        self.allowed.iter().any(|allowed| allowed == code)
    }

    pub fn shown(&self) -> impl Iterator<Item = &Diagnostic> {
        self.all.iter().filter(|diagnostic| diagnostic.is_error || !self.allows(diagnostic.code))
    }

    pub fn error_count(&self) -> usize {
        self.all.iter().filter(|diagnostic| diagnostic.is_error).count()
    }

    /// Whether further errors would not be shown, so that they need no costly advice.
    pub fn is_full(&self) -> bool {
        self.all.len() > 2 * MOST_SHOWN
    }

    /// Attaches `proposal` to the last error.
    pub fn propose(&mut self, proposal: Proposal) {
        self.proposals.insert(self.all.len() - 1, proposal);
    }

    /// Each proposal that has not been taken up yet, with its error.
    pub fn take_proposals(&mut self) -> impl Iterator<Item = (Proposal, &mut Diagnostic)> {
        let mut proposals = std::mem::take(&mut self.proposals);
        let errors = self.all.iter_mut().enumerate();
        errors.filter_map(move |(index, error)| Some((proposals.remove(&index)?, error)))
    }

    pub fn extend(&mut self, others: &Self) {
        self.all.extend_from_slice(&others.all);
    }

    /// For diagnostics about a single file.
    pub fn render(&self, path: &str, text: &str, colour: bool) -> String {
        self.render_in(&[Excerpt { path: path.into(), text, start: 0 }], colour)
    }

    /// Errors, then warnings, each in file order.
    pub fn render_in(&self, files: &[Excerpt<'_>], colour: bool) -> String {
        let mut parts = Vec::new();
        for (is_error, what) in [(true, "errors"), (false, "warnings")] {
            let mut some: Vec<_> =
                self.shown().filter(|diagnostic| diagnostic.is_error == is_error).collect();
            let hidden = some.split_off(some.len().min(MOST_SHOWN)).len();
            some.sort_by_key(|diagnostic| diagnostic.labels[0].0.start);
            parts.extend(some.iter().map(|diagnostic| diagnostic.render(files, colour)));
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
