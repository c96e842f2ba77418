//! A spec in the making, and its text.

use super::sources::Place;
use crate::diagnostic::{Span, plain};
use std::fmt::Write;

/// A part of a rule, in the spec's notation.
#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    /// A name or an operator, as it is to be written.
    Word(String),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    /// What stands before it and after it.
    Affixed(String, Box<Part>, String),
}

impl Part {
    pub fn literal(text: &str) -> Self {
        Self::Word(format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'")))
    }

    /// Without needless brackets around sequences inside it.
    pub fn sequence(parts: Vec<Self>) -> Self {
        let opened = |part| if let Self::Sequence(inner) = part { inner } else { vec![part] };
        Self::Sequence(parts.into_iter().flat_map(opened).collect())
    }

    /// Without needless brackets around choices inside it.
    pub fn choice(parts: Vec<Self>) -> Self {
        let opened = |part| if let Self::Choice(inner) = part { inner } else { vec![part] };
        Self::Choice(parts.into_iter().flat_map(opened).collect())
    }

    /// Whether it is one symbol.
    pub fn is_word(&self) -> bool {
        match self {
            Self::Word(_) => true,
            Self::Sequence(parts) | Self::Choice(parts) => {
                matches!(&parts[..], [only] if only.is_word())
            }
            Self::Affixed(..) => false,
        }
    }

    pub fn affixed(self, before: &str, after: &str) -> Self {
        Self::Affixed(before.into(), Box::new(self), after.into())
    }

    /// `level` is 0 at the top of a group, 1 in a sequence and 2 under an operator.
    fn spell(&self, level: usize) -> String {
        let (text, own) = match self {
            Self::Word(word) => return word.clone(),
            Self::Sequence(parts) | Self::Choice(parts) if parts.len() == 1 => {
                return parts[0].spell(level);
            }
            Self::Sequence(parts) if parts.is_empty() => ("ε".into(), 0),
            Self::Sequence(parts) => {
                (parts.iter().map(|part| part.spell(1)).collect::<Vec<_>>().join(" "), 0)
            }
            Self::Choice(parts) => {
                (parts.iter().map(|part| part.spell(0)).collect::<Vec<_>>().join(" | "), 0)
            }
            // A label or a `~` goes well with a repetition.
            Self::Affixed(before, part, after) => {
                let is_label = |part: &Self| matches!(part, Self::Affixed(inner, _, rest) if rest.is_empty() && (before.is_empty() || inner == "~"));
                (format!("{before}{}{after}", part.spell(if is_label(part) { 1 } else { 2 })), 1)
            }
        };
        if level > own { format!("({text})") } else { text }
    }

    /// As a whole alternative, in which a `|` at the top would make two.
    fn spell_alone(&self) -> String {
        match self {
            Self::Sequence(parts) if parts.is_empty() => String::new(),
            Self::Sequence(parts) | Self::Choice(parts) if parts.len() == 1 => {
                parts[0].spell_alone()
            }
            Self::Choice(_) => self.spell(1),
            _ => self.spell(0),
        }
    }
}

/// `text` as a TOML string, in the quotes that need the fewest escapes.
pub fn quoted(text: &str, is_pattern: bool) -> String {
    let (is_raw, needs_escapes) = (
        !text.contains(|letter: char| letter.is_control() || letter == '\u{feff}'),
        text.contains(['"', '\\']),
    );
    if is_raw && (is_pattern || needs_escapes) && !text.contains('\'') {
        return format!("'{text}'");
    }
    if is_raw && needs_escapes && !text.contains("'''") {
        return format!("'''{text}'''");
    }
    let escape = |letter: char| match letter {
        '"' | '\\' | '\n' | '\r' | '\t' => letter.escape_default().to_string(),
        _ if letter.is_control() || letter == '\u{feff}' => format!("\\u{:04X}", u32::from(letter)),
        _ => letter.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

pub fn list(names: &[String]) -> String {
    match names {
        [one] => quoted(one, false),
        _ => format!(
            "[{}]",
            names.iter().map(|name| quoted(name, false)).collect::<Vec<_>>().join(", ")
        ),
    }
}

/// One line of the spec, under its comments.
#[derive(Clone, Default)]
pub struct Line {
    pub comments: Vec<String>,
    pub name: String,
    /// Keys and their values in TOML. A lone `regex` or `syntax` is written as just its value.
    pub keys: Vec<(&'static str, String)>,
    pub place: Place,
    /// Where it was written in the spec.
    pub span: Span,
}

impl Line {
    pub fn alternative(part: &Part, place: Place) -> Self {
        Self {
            keys: vec![("syntax", quoted(&part.spell_alone(), false))],
            place,
            ..Self::default()
        }
    }

    pub fn pattern(name: &str, regex: &str) -> Self {
        Self { name: name.into(), keys: vec![("regex", quoted(regex, true))], ..Self::default() }
    }

    fn write(&mut self, out: &mut String, indent: &str, head: &str, tail: &str) {
        write_comments(out, indent, &self.comments);
        let start = out.len();
        let value = match &self.keys[..] {
            [("regex" | "syntax", value)] => value.clone(),
            keys => format!(
                "{{ {} }}",
                keys.iter()
                    .map(|(key, value)| format!("{key} = {value}"))
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
        };
        let _ = writeln!(out, "{indent}{head}{value}{tail}");
        self.span = start..out.len();
    }
}

fn write_comments(out: &mut String, indent: &str, comments: &[String]) {
    for line in comments {
        let _ = writeln!(
            out,
            "{indent}{}",
            format!("# {}", plain(&line.replace('\t', "    "))).trim_end()
        );
    }
}

#[derive(Clone, Default)]
pub struct Rule {
    /// Has no keys.
    pub head: Line,
    pub alternatives: Vec<Line>,
}

impl Rule {
    fn write(&mut self, out: &mut String) {
        let (name, is_long) =
            (&self.head.name, self.alternatives.len() > 1 || !self.head.comments.is_empty());
        if is_long && !out.ends_with("\n\n") && !out.ends_with("[rules]\n") {
            out.push('\n');
        }
        write_comments(out, "", &self.head.comments);
        let start = out.len();
        match &mut self.alternatives[..] {
            all if all.iter().all(|line| !line.name.is_empty()) => {
                all.iter_mut()
                    .for_each(|line| line.write(out, "", &format!("{name}.{} = ", line.name), ""));
            }
            [only] => only.write(out, "", &format!("{name} = "), ""),
            all => {
                let _ = writeln!(out, "{name} = [");
                all.iter_mut().for_each(|line| line.write(out, "    ", "", ","));
                out.push_str("]\n");
            }
        }
        self.head.span = start..out.len();
        out.extend((self.alternatives.len() > 1).then_some('\n'));
    }
}

#[derive(Clone, Default)]
pub struct Draft {
    pub comments: Vec<String>,
    pub settings: Vec<(&'static str, String)>,
    /// The entries of `[patterns]`, `[tokens]` and `[skip]`, each with its table, in order.
    pub entries: Vec<(&'static str, Line)>,
    pub rules: Vec<Rule>,
}

impl Draft {
    /// The spec. Notes where each line is in it.
    pub fn write(&mut self) -> String {
        let mut out = String::new();
        write_comments(&mut out, "", &self.comments);
        let gap = |out: &mut String| {
            out.extend((!out.is_empty() && !out.ends_with("\n\n")).then_some('\n'))
        };
        // A table cannot be opened twice, so where their entries alternate they are dotted keys.
        let is_dotted =
            self.entries.chunk_by(|a, b| a.0 == b.0).filter(|run| run[0].0 != "patterns").count()
                > 2;
        gap(&mut out);
        if !self.settings.is_empty() {
            out.push_str(if is_dotted { "" } else { "[grammar]\n" });
            for (key, value) in &self.settings {
                let _ = writeln!(out, "{}{key} = {value}", if is_dotted { "grammar." } else { "" });
            }
        }
        for run in self.entries.chunk_by_mut(|a, b| a.0 == b.0) {
            let table = run[0].0;
            gap(&mut out);
            out.extend((!is_dotted).then(|| format!("[{table}]\n")));
            for (_, line) in run {
                let head = if is_dotted {
                    format!("{table}.{} = ", line.name)
                } else {
                    format!("{} = ", line.name)
                };
                line.write(&mut out, "", &head, "");
            }
        }
        gap(&mut out);
        out.push_str("[rules]\n");
        self.rules.iter_mut().for_each(|rule| rule.write(&mut out));
        out.trim_end().to_string() + "\n"
    }

    /// The innermost line that was written at `offset`.
    pub fn line_at(&mut self, offset: usize) -> Option<&mut Line> {
        let rules = self
            .rules
            .iter_mut()
            .flat_map(|rule| rule.alternatives.iter_mut().chain([&mut rule.head]));
        self.entries
            .iter_mut()
            .map(|entry| &mut entry.1)
            .chain(rules)
            .find(|line| line.span.contains(&offset))
    }
}

/// `name` with only what a name in a spec may have.
pub fn name(name: &str) -> String {
    let letter = |letter: char| match letter {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '-' => letter.to_string(),
        '\'' | '′' | '’' => "-prime".into(),
        _ if letter.is_ascii() => "-".into(),
        _ => format!("_u{:04X}", u32::from(letter)),
    };
    let name: String = name.chars().map(letter).collect();
    if name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
        name
    } else {
        format!("_{name}")
    }
}

/// `wanted`, or that with a number, whichever `is_free` first.
pub fn free_name(wanted: &str, mut is_free: impl FnMut(&String) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{wanted}-{number}"));
    std::iter::once(wanted.into()).chain(numbered).find(|name| is_free(name)).unwrap_or_default()
}
