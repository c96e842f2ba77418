//! A file in a spec's language: its errors, colours, folds and nodes.

use super::problem::{Fix, Problem};
use crate::diagnostic::Span;
use crate::grammar::Grammar;
use crate::pipeline::Checked;
use crate::run::parsed::{Fault, Parsed, Piece};
use crate::spec::{Highlight, Pattern};
use std::borrow::Borrow;

const MOST_PROBLEMS: usize = 200;

/// The name of each [`Highlight`] but the first, as editors know it.
pub const HIGHLIGHTS: [&str; 11] = [
    "keyword", "operator", "string", "number", "comment", "variable", "type", "function",
    "property", "macro", "regexp",
];

/// Some text that is the token: its own, its name, or a likely value.
fn example(checked: &Checked, token: usize) -> Option<String> {
    let (grammar, lexer) = (&checked.grammar, checked.lexer.as_ref()?);
    let (name, mode) =
        (grammar.tokens[token].name.value.as_str(), grammar.modes_of(token).first().copied()?);
    let is_token = |text: &&str| {
        lexer.dfa.accepts[lexer.dfa.after(mode, text.as_bytes())] == token
            && lexer.details.of[token].example.is_none()
    };
    match grammar.tokens[token].pattern {
        Pattern::Layout => (name == "newline").then(|| "\n".into()),
        _ => grammar
            .literal(token)
            .or([name, "0", "1", "0.0", "\"\"", "''", "\"text\"", "x", "X", "\n", "\r\n"]
                .into_iter()
                .find(is_token))
            .map(Into::into),
    }
}

fn fix(checked: &Checked, text: &str, fault: &Fault) -> Option<Fix> {
    let (mut span, tokens) = fault.fix.clone()?;
    let words =
        tokens.iter().map(|&token| example(checked, token)).collect::<Option<Vec<_>>>()?.join(" ");
    let (before, old, after) =
        (text.get(..span.start)?, text.get(span.clone())?, text.get(span.end..)?);
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    // A `;` or a closing bracket belongs to what is before it.
    let gap = &before[before.trim_end().len()..];
    let line = before.trim_end().rsplit('\n').next().unwrap_or_default();
    let may_be_comment = ["#", "//", "--", ";", "%"].iter().any(|marker| line.contains(marker));
    if old.is_empty()
        && words.starts_with([';', ',', ':', ')', ']', '}'])
        && !(gap.contains('\n') && may_be_comment)
    {
        span = span.start - gap.len()..span.start - gap.len();
    }
    let (grammar, dfa) = (&checked.grammar, &checked.lexer.as_ref()?.dfa);
    let pad = |is_needed: bool| {
        if is_needed && grammar.tokens[dfa.accepts[dfa.after(0, b" ")]].is_skip() {
            " "
        } else {
            ""
        }
    };
    let padded = match words.is_empty() {
        true => pad(before.ends_with(is_word) && after.starts_with(is_word)).into(),
        false => format!(
            "{}{words}{}",
            pad(text[..span.start].ends_with(is_word) && words.starts_with(is_word)),
            pad(words.ends_with(is_word) && after.starts_with(is_word))
        ),
    };
    let [old, new] = [old, &words]
        .map(|text| crate::diagnostic::plain(&text.chars().take(30).collect::<String>()));
    let title = match (old.is_empty(), new.is_empty()) {
        (true, true) => return None,
        (true, false) => format!("Insert `{new}`"),
        (false, true) => format!("Remove `{old}`"),
        (false, false) => format!("Replace `{old}` with `{new}`"),
    };
    Some(Fix { title, span, text: padded })
}

pub fn problems(spec: &impl Borrow<Checked>, text: &str, parsed: &Parsed) -> Vec<Problem> {
    let end = text.trim_end().len();
    let problem = |fault: &Fault| Problem {
        // An editor shows no line after the last line break.
        span: if fault.span.start == text.len() { end..end } else { fault.span.clone() },
        is_error: true,
        code: "syntax",
        message: fault.message.clone(),
        related: Vec::new(),
        fixes: fix(spec.borrow(), text, fault).into_iter().collect(),
    };
    parsed.faults.iter().take(MOST_PROBLEMS).map(problem).collect()
}

/// What the spec says, or else what the token's name and `text` suggest.
fn highlight(grammar: &Grammar, token: usize, text: &[u8]) -> Highlight {
    let (written, first) =
        (&grammar.tokens[token], text.iter().copied().find(|byte| !b"+-.".contains(byte)));
    let is_named = |parts: &[&str]| {
        parts.iter().any(|part| {
            written
                .name
                .value
                .as_bytes()
                .windows(part.len())
                .any(|window| window.eq_ignore_ascii_case(part.as_bytes()))
        })
    };
    match (written.highlight, grammar.literal(token)) {
        (Some(highlight), _) => highlight,
        _ if text.trim_ascii().is_empty() || text.trim_ascii() == b"\\" => Highlight::None,
        _ if written.is_skip() => Highlight::Comment,
        (_, Some(literal)) if literal.contains(char::is_alphabetic) => Highlight::Keyword,
        (_, Some("\"" | "'" | "`")) => Highlight::String,
        (_, Some("(" | ")" | "[" | "]" | "{" | "}" | "," | ";" | ".")) => Highlight::None,
        (_, Some(_)) => Highlight::Operator,
        _ if text.ends_with(b"\"")
            || text.starts_with(b"'")
            || text.ends_with(b"'") && text.len() > 2 =>
        {
            Highlight::String
        }
        _ if first.is_some_and(|first| first.is_ascii_digit()) => Highlight::Number,
        _ if is_named(&["string", "text", "letters"]) => Highlight::String,
        _ if is_named(&["comment"]) => Highlight::Comment,
        _ if text.iter().all(u8::is_ascii_punctuation) && text != b"_" => Highlight::Operator,
        _ => Highlight::Variable,
    }
}

/// Each token that has a colour, in order, with its index in [`HIGHLIGHTS`].
pub fn highlights(grammar: &Grammar, parsed: &Parsed) -> Vec<(Span, usize)> {
    let leaves = parsed.pieces.iter().filter_map(|piece| {
        if let Piece::Leaf { token: Some(token), span, .. } = piece {
            Some((*token, span))
        } else {
            None
        }
    });
    let coloured = |(token, span): (usize, &Span)| {
        Some((
            span.clone(),
            (highlight(grammar, token, parsed.input.get(span.clone())?) as usize).checked_sub(1)?,
        ))
    };
    let mut all: Vec<_> = leaves
        .chain(parsed.skips.iter().map(|skip| (skip.0, &skip.1)))
        .filter(|(_, span)| !span.is_empty())
        .filter_map(coloured)
        .collect();
    all.sort_by_key(|found| found.0.start);
    all
}

/// The span of each node and token, from the outside in.
pub fn spans(parsed: &Parsed) -> impl Iterator<Item = &Span> {
    parsed.pieces.iter().filter_map(|piece| match piece {
        Piece::Enter { span, .. } | Piece::Leaf { span, .. } => Some(span),
        Piece::Exit => None,
    })
}

/// The nodes that hold `offset`, from the outside in, each smaller than the one before.
pub fn selections(parsed: &Parsed, offset: usize) -> Vec<Span> {
    let mut found = Vec::<Span>::new();
    let is_inside = parsed.input.get(offset).is_some_and(|byte| !byte.is_ascii_whitespace());
    for span in spans(parsed).filter(|span| {
        !span.is_empty() && span.start <= offset && offset < span.end + usize::from(!is_inside)
    }) {
        found.extend(
            found
                .last()
                .is_none_or(|last| last != span && last.start <= span.start && span.end <= last.end)
                .then(|| span.clone()),
        );
    }
    found
}
