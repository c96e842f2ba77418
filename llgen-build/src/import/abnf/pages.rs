//! Finds the rules in text that was pasted from an RFC.

use crate::diagnostic::Span;
use crate::import::cursor::{Slip, slip};

const TAB_WIDTH: usize = 8;

/// A rule's place in the text, from the comments before it to its last line.
pub struct Paragraph {
    pub comments: Span,
    pub span: Span,
}

/// Whether `line` is a page's header or footer, or a marker around code.
fn is_furniture(line: &str) -> bool {
    let line = line.trim();
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let page = line.strip_suffix(']').and_then(|rest| rest.rsplit_once("[Page "));
    let mut words = line.split_whitespace();
    let is_header = match words.next() {
        Some("RFC") => words.next().is_some_and(is_number),
        Some(first) => {
            first.eq_ignore_ascii_case("Internet-Draft")
                && words.next().is_some_and(|it| !it.starts_with('='))
        }
        None => false,
    };
    is_header
        || page.is_some_and(|(before, number)| {
            is_number(number.trim()) && !before.contains([';', '='])
        })
        || line.starts_with("<CODE BEGINS>")
        || line == "<CODE ENDS>"
}

/// `text` with spaces in place of all that belongs to the page. Offsets stay as they are.
pub fn without_furniture(text: &str) -> String {
    let blank = |text: &str| " ".repeat(text.len());
    // Copying from a browser brings a mark after each paragraph.
    let clean = |line: &str| match is_furniture(line) {
        true => blank(line),
        false => line.replace('¶', &blank("¶")),
    };
    text.split('\n').map(clean).collect::<Vec<_>>().join("\n")
}

pub fn is_name_part(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '-' || letter == '_'
}

/// Whether `text` begins with a name and `=`. Comments and line breaks may stand between them.
fn begins_rule(text: &str) -> bool {
    let mut rest = text.trim_start_matches(is_name_part).trim_start();
    while let Some(comment) = rest.strip_prefix(';') {
        rest = comment.split_once('\n').map_or("", |(_, next)| next).trim_start();
    }
    text.starts_with(|first: char| first.is_ascii_alphabetic()) && rest.starts_with('=')
}

fn indentation(line: &str) -> usize {
    let margin = line.chars().take_while(|letter| letter.is_whitespace());
    margin.fold(0, |column, letter| match letter {
        '\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
        '\x0C' => column,
        _ => column + 1,
    })
}

/// A rule begins at any indentation, and goes on through the lines that are indented more. So do
/// lines beside a `/` or a bracket, since pasting often loses the indentation.
pub fn paragraphs(text: &str) -> Result<Vec<Paragraph>, Slip> {
    let mut paragraphs: Vec<Paragraph> = Vec::new();
    let mut margin = 0;
    let mut done = 0;
    let mut is_unfinished = false;
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        let content = line.trim();
        let start = offset + line.len() - line.trim_start().len();
        let end = start + content.len();
        offset += line.len();
        if content.is_empty() {
            continue;
        }
        let is_deeper = indentation(line) > margin;
        let is_comment = content.starts_with(';');
        let is_joined = is_unfinished || content.starts_with(['/', ')', ']', '=']);
        match paragraphs.last_mut() {
            _ if begins_rule(&text[start..]) => {
                margin = indentation(line);
                paragraphs.push(Paragraph { comments: done..start, span: start..end });
            }
            Some(last) if is_deeper || is_joined && !is_comment => last.span.end = end,
            _ if is_comment => continue,
            _ => {
                let fix = "write a rule as `name = …`, indent a line that goes on with one, and put `;` before a remark";
                return slip(start..end, "this line is not part of a rule", fix);
            }
        }
        done = end;
        if !is_comment {
            let before_comment = content.split(" ;").next().unwrap_or(content);
            is_unfinished = before_comment.trim_end().ends_with(['/', '(', '[', '=']);
        }
    }
    Ok(paragraphs)
}
