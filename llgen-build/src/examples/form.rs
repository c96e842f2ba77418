//! The text that is kept of a parse.
//!
//! Users check this in, so it must stay the same in every release. It therefore has no wording of
//! messages, and no escapes that depend on the version of Unicode. It has no offsets and no numbers
//! of productions either, so that an edit changes only the lines that it bears on.

use crate::grammar::Grammar;
use crate::run::parsed::{Fault, Parsed, Piece};
use crate::spec::Pattern;
use crate::spec::notation::is_name;
use llgen_runtime::ErrorKind;
use std::fmt::Write;

/// Deeper lines give their depth as a number, so that the text of a long list stays linear.
const MOST_INDENTED: usize = 40;
/// This joins a node to its only child, on one line.
const ONLY_CHILD: &str = " > ";
const ERROR: &str = "error at ";

pub fn write(grammar: &Grammar, parsed: &Parsed) -> String {
    let mut text = String::new();
    for (index, fault) in parsed.faults.iter().enumerate() {
        let place = fault.position;
        let _ = writeln!(text, "{ERROR}{}:{}: {}", place.line, place.column, cause(grammar, fault));
        // Only the first error's set is exact. Those of the others depend on how the parser recovers.
        if index == 0 && !fault.expected.is_empty() {
            let mut names: Vec<_> =
                fault.expected.iter().map(|&token| spell(grammar, token)).collect();
            names.sort();
            let _ = writeln!(text, "  expected {}", names.join(" "));
        }
    }
    write_tree(&mut text, grammar, parsed);
    text
}

/// Whether `kept` could be the start of such a text, and so is safe to overwrite.
pub fn resembles(kept: &str) -> bool {
    let line = kept.trim_start().lines().next().unwrap_or_default().trim_end();
    let root = line.split(ONLY_CHILD).next().unwrap_or_default();
    let root = root.strip_prefix("missing ").unwrap_or(root);
    line.is_empty() || line.starts_with(ERROR) || root.split('.').all(is_name)
}

/// `kept` without the white space that editors add or take away.
pub fn tidy(kept: &str) -> String {
    kept.trim().lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

fn cause(grammar: &Grammar, fault: &Fault) -> String {
    match (fault.kind, fault.found) {
        (ErrorKind::Unexpected, Some(token)) => format!("unexpected {}", spell(grammar, token)),
        (ErrorKind::Unexpected, None) => "unexpected indentation".into(),
        (ErrorKind::Unrecognized, _) => "unrecognized text".into(),
        _ => "past a limit".into(),
    }
}

/// By piece: whether it begins a node that has just one child.
fn find_only_children(pieces: &[Piece]) -> Vec<bool> {
    let mut has_one_child = vec![false; pieces.len()];
    // Each open node, and its children so far.
    let mut open = Vec::<(usize, usize)>::new();
    for (index, piece) in pieces.iter().enumerate() {
        if let Piece::Exit = piece {
            let Some((node, children)) = open.pop() else { continue };
            has_one_child[node] = children == 1;
            continue;
        }
        if let Some((_, children)) = open.last_mut() {
            *children += 1;
        }
        if let Piece::Enter { .. } = piece {
            open.push((index, 0));
        }
    }
    has_one_child
}

fn write_tree(text: &mut String, grammar: &Grammar, parsed: &Parsed) {
    let has_one_child = find_only_children(&parsed.pieces);
    // The depth of the children of each open node.
    let mut depths = Vec::new();
    for (index, piece) in parsed.pieces.iter().enumerate() {
        let Some(caption) = caption(grammar, parsed, piece) else {
            depths.pop();
            continue;
        };
        let depth = depths.last().copied().unwrap_or(0);
        let begins_line = index == 0 || !has_one_child[index - 1];
        if begins_line && depth > MOST_INDENTED {
            let _ = write!(text, "[{depth}] ");
        } else if begins_line {
            text.push_str(&"  ".repeat(depth));
        }
        text.push_str(&caption);
        text.push_str(if has_one_child[index] { ONLY_CHILD } else { "\n" });
        if let Piece::Enter { .. } = piece {
            depths.push(if has_one_child[index] { depth } else { depth + 1 });
        }
    }
}

fn caption(grammar: &Grammar, parsed: &Parsed, piece: &Piece) -> Option<String> {
    Some(match piece {
        Piece::Enter { rule, production: Some(production), .. } => {
            let rule = &grammar.rules[*rule].name;
            match &grammar.productions[*production].name {
                Some(name) => format!("{rule}.{name}"),
                None => rule.clone(),
            }
        }
        Piece::Enter { rule, .. } => format!("missing {}", grammar.rules[*rule].name),
        Piece::Leaf { token: Some(token), is_missing: true, .. } => {
            format!("missing {}", spell(grammar, *token))
        }
        Piece::Leaf { token: Some(token), is_dropped: false, span, .. } => {
            let name = spell(grammar, *token);
            match grammar.tokens[*token].pattern {
                Pattern::Literal(_) | Pattern::Layout => name,
                _ => format!("{name} {}", quote(&parsed.input[span.clone()])),
            }
        }
        Piece::Leaf { span, .. } => format!("dropped {}", quote(&parsed.input[span.clone()])),
        Piece::Exit => return None,
    })
}

/// A token as a rule would have it.
fn spell(grammar: &Grammar, token: usize) -> String {
    let mut spelled = String::new();
    grammar.spell(token).chars().for_each(|letter| push_visibly(&mut spelled, letter));
    spelled
}

fn quote(bytes: &[u8]) -> String {
    let mut quoted = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            if letter == '"' || letter == '\\' {
                quoted.push('\\');
            }
            push_visibly(&mut quoted, letter);
        }
        for byte in chunk.invalid() {
            let _ = write!(quoted, "\\x{byte:02X}");
        }
    }
    quoted + "\""
}

fn push_visibly(text: &mut String, letter: char) {
    match letter {
        '\n' => text.push_str("\\n"),
        '\r' => text.push_str("\\r"),
        '\t' => text.push_str("\\t"),
        '\0'..' '
        | '\x7f'..='\u{a0}'
        | '\u{2028}'..='\u{202e}'
        | '\u{2066}'..='\u{2069}'
        | '\u{feff}' => {
            let _ = write!(text, "\\u{{{:x}}}", u32::from(letter));
        }
        _ => text.push(letter),
    }
}
