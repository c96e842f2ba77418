//! The comments of a spec that stand right above a rule, an alternative or a token.

use crate::diagnostic::Span;
use crate::grammar::Grammar;
use crate::spec::Pattern;

/// The lines of one comment, without their `#`.
pub type Comment = Vec<String>;

/// Where there is no comment, it has no lines.
pub struct Comments {
    pub tokens: Vec<Comment>,
    pub rules: Vec<Comment>,
    pub productions: Vec<Comment>,
}

/// A line with a comment above it. A string that has line breaks is all on one line.
struct Commented {
    line: Span,
    comment: Comment,
}

/// The length of the TOML string that `text` begins with.
fn string_length(text: &[u8]) -> usize {
    let quote = text[0];
    let width = if text.starts_with(&[quote; 3]) { 3 } else { 1 };
    let mut at = width;
    while at < text.len() && !text[at..].starts_with(&text[..width]) {
        at += if quote == b'"' && text[at] == b'\\' { 2 } else { 1 };
    }
    // A long string may end in quotes of its own.
    let closers = text.iter().skip(at).take_while(|&&byte| byte == quote).count();
    text.len().min(at + closers)
}

fn line_length(text: &[u8]) -> usize {
    let (mut at, mut is_in_comment) = (0, false);
    while let Some(&byte) = text.get(at).filter(|&&byte| byte != b'\n') {
        is_in_comment |= byte == b'#';
        let opens_string = !is_in_comment && matches!(byte, b'"' | b'\'');
        at += if opens_string { string_length(&text[at..]) } else { 1 };
    }
    at
}

fn commented_lines(source: &str) -> Vec<Commented> {
    let (mut found, mut comment, mut start) = (Vec::new(), Comment::new(), 0);
    while start < source.len() {
        let line = start..start + line_length(&source.as_bytes()[start..]);
        start = line.end + 1;
        match source[line.clone()].trim_start() {
            text if text.starts_with('#') => {
                comment.push(text.trim_start_matches('#').trim().into())
            }
            _ if comment.is_empty() => {}
            _ => found.push(Commented { line, comment: std::mem::take(&mut comment) }),
        }
    }
    found
}

impl Comments {
    pub fn new(source: &str, grammar: &Grammar) -> Self {
        let lines = commented_lines(source);
        let line_of = |span: &Span| {
            let index = lines.partition_point(|own| own.line.end <= span.start);
            lines.get(index).filter(|own| own.line.contains(&span.start) && !span.is_empty())
        };
        let above = |span: &Span| line_of(span).map(|own| own.comment.clone()).unwrap_or_default();
        let token = |token: &crate::spec::Token| {
            let is_made = matches!(token.pattern, Pattern::Layout) || token.is_line_break;
            if is_made || token.name.value.is_empty() {
                Vec::new()
            } else {
                above(&token.name.span)
            }
        };
        let tokens = grammar.tokens.iter().map(token).collect();
        let mut comments = Self { tokens, rules: Vec::new(), productions: Vec::new() };
        for rule in &grammar.rules {
            let productions = &grammar.productions[rule.productions.clone()];
            // Above `value.list = …` a comment is about the alternative, and above `value = …` the rule.
            let after = source.get(rule.span.end..).unwrap_or_default();
            let is_dotted = after.trim_start().starts_with('.')
                && productions.iter().any(|production| production.name.is_some());
            let own_line = line_of(&rule.span).filter(|_| !is_dotted);
            comments.rules.push(own_line.map(|own| own.comment.clone()).unwrap_or_default());
            for span in productions.iter().map(|production| &grammar[production.body].span) {
                let is_taken = own_line.is_some_and(|own| own.line.contains(&span.start));
                comments.productions.push(if is_taken { Vec::new() } else { above(span) });
            }
        }
        comments
    }
}
