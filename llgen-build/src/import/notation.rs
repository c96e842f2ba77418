//! Tells which notation a file is in, by its name or else by its text.

use super::cursor::{Cursor, Slip, slip};
use super::ebnf::{self, Dialect};
use super::sources::File;
use super::{abnf, antlr};
use crate::diagnostic::Span;
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Antlr,
    Abnf,
    Ebnf(Dialect),
    Textbook,
}

/// A notation that is not imported.
struct Foreign {
    name: &'static str,
    extensions: &'static [&'static str],
    /// Whether a line, with its quoted text blanked, gives the notation away.
    is_sign: fn(&str) -> bool,
    advice: &'static str,
}

const FOREIGN: [Foreign; 5] = [
    Foreign {
        name: "yacc",
        extensions: &["y", "yy", "ypp", "yacc", "bison"],
        is_sign: is_yacc,
        advice: "copy just its rules, without actions, into a text file and import that; then give the operators `prec` in the spec",
    },
    Foreign {
        name: "pest",
        extensions: &["pest"],
        is_sign: is_pest,
        advice: "write the spec by hand: atomic rules become `[tokens]`, and `conflicts = \"first\"` comes nearest to its ordered choice",
    },
    Foreign {
        name: "LALRPOP",
        extensions: &["lalrpop"],
        is_sign: is_lalrpop,
        advice: "write the spec by hand: its rules keep their shape, and `r\"…\"` becomes an entry of `[tokens]`",
    },
    Foreign {
        name: "Lark",
        extensions: &["lark"],
        is_sign: |line| line.starts_with("%import ") || line.starts_with("%ignore "),
        advice: "write the spec by hand: its terminals become `[tokens]`, and `%ignore` becomes `[skip]`",
    },
    Foreign {
        name: "PEG",
        extensions: &["peg", "pegjs", "peggy"],
        is_sign: |line| {
            after_name(line).is_some_and(|rest| rest.starts_with("<-") || rest.starts_with('←'))
        },
        advice: "write the spec by hand: `conflicts = \"first\"` comes nearest to its ordered choice",
    },
];

/// What follows the name that `line` begins with.
fn after_name(line: &str) -> Option<&str> {
    let rest =
        line.trim_start_matches(|letter: char| letter.is_alphanumeric() || "_-".contains(letter));
    (rest.len() < line.len()).then_some(rest.trim_start())
}

fn is_yacc(line: &str) -> bool {
    let declarations =
        ["%token", "%left", "%right", "%nonassoc", "%union", "%start", "%type", "%{"];
    line.trim_end() == "%%"
        || declarations.iter().any(|declaration| line.starts_with(declaration))
        || line.contains(" %prec ")
        || line
            .split_once('{')
            .is_some_and(|(_, action)| action.contains("$$") || action.contains("$1"))
}

/// `name = { … }` is also EBNF, so it takes a modifier or a `~` to be sure.
fn is_pest(line: &str) -> bool {
    if line.contains("SOI ~") || line.contains("~ EOI") {
        return true;
    }
    let Some(body) = after_name(line).and_then(|rest| rest.strip_prefix('=')).map(str::trim_start)
    else {
        return false;
    };
    let is_modified =
        body.strip_prefix(['_', '@', '$', '!']).is_some_and(|rest| rest.starts_with('{'));
    is_modified || body.starts_with('{') && (body.contains('~') || body.contains("ASCII_"))
}

fn is_lalrpop(line: &str) -> bool {
    let rest = line.strip_prefix("grammar").unwrap_or_default();
    let is_typed_rule = line.split_once(':').is_some_and(|(name, rest)| {
        let has_type = rest.trim_start().starts_with(|it: char| it.is_alphabetic() || it == '(');
        name.starts_with("pub ") && rest.contains('=') || has_type && rest.ends_with("= {")
    });
    rest.trim_start().starts_with(';') || rest.starts_with(['(', '<']) || is_typed_rule
}

/// `text` with spaces in place of what is in quotes or comments. Offsets stay as they are.
fn masked(text: &str) -> String {
    let mut masked = String::new();
    let mut cursor = Cursor::new(text, 0);
    // An opening that is never closed is looked for only once.
    let mut pairs = vec![("/*", "*/"), ("(* ", "*)"), ("//", "\n")];
    while let Some(first) = cursor.peek() {
        let rest = cursor.rest();
        let mut length = 0;
        if let Some(index) = pairs.iter().position(|(open, _)| rest.starts_with(open)) {
            match rest.find(pairs[index].1) {
                Some(inside) => length = inside + pairs[index].1.len(),
                None => drop(pairs.remove(index)),
            }
        } else if first == '"' || first == '\'' {
            let close = rest[1..]
                .find([first, '\n'])
                .filter(|&inside| rest[1 + inside..].starts_with(first));
            length = close.map_or(0, |inside| inside + 2);
        }
        if length == 0 {
            masked.push(first);
            length = first.len_utf8();
        } else {
            masked
                .extend(rest[..length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
        cursor.at += length;
    }
    masked
}

/// The first line of `text` for which `is_wanted` holds, without its margins.
fn find_line(text: &str, is_wanted: impl Fn(&str) -> bool) -> Option<Span> {
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        if is_wanted(line.trim()) {
            let start = offset + line.len() - line.trim_start().len();
            return Some(start..start + line.trim().len());
        }
        offset += line.len();
    }
    None
}

fn refuse(foreign: &Foreign, span: Span) -> Result<Notation, Slip> {
    slip(
        span,
        format!("this is a {} grammar, which llgen does not import", foreign.name),
        foreign.advice,
    )
}

/// Whether a line has what only ABNF has: a value, `=/`, or a count before what it repeats.
fn is_surely_abnf(line: &str) -> bool {
    let is_value = |word: &str| {
        let digits = word.strip_prefix("%x").or(word.strip_prefix("%d"));
        digits.is_some_and(|digits| digits.starts_with(|first: char| first.is_ascii_hexdigit()))
    };
    let is_repetition = |word: &str| {
        let rest =
            word.trim_start_matches(|letter: char| letter.is_ascii_digit()).strip_prefix('*');
        let element =
            rest.map(|rest| rest.trim_start_matches(|letter: char| letter.is_ascii_digit()));
        element.is_some_and(|it| {
            it.starts_with('(') || it.len() > 1 && it.starts_with(char::is_alphabetic)
        })
    };
    let Some(body) = after_name(line).and_then(|rest| rest.strip_prefix('=')) else { return false };
    let body = body.split(';').next().unwrap_or(body);
    body.starts_with('/')
        || body.split_whitespace().any(|word| is_value(word) || is_repetition(word))
}

/// Whether a line has what only ANTLR has, though no line declares a grammar.
fn is_surely_antlr(line: &str) -> bool {
    let is_command = |rest: &str| {
        rest.trim_start().starts_with("skip") || rest.trim_start().starts_with("channel(")
    };
    let is_fragment =
        line.strip_prefix("fragment ").and_then(after_name).is_some_and(|it| it.starts_with(':'));
    is_fragment
        || line
            .split_once(':')
            .and_then(|(_, body)| body.split_once("->"))
            .is_some_and(|(_, rest)| is_command(rest))
}

/// Where each ANTLR grammar in `text` is declared.
pub fn antlr_declarations(text: &str) -> Vec<usize> {
    antlr::declarations(&masked(text))
}

fn by_text(text: &str, may_be_antlr: bool) -> Result<Notation, Slip> {
    let masked = masked(text);
    if may_be_antlr && !antlr::declarations(&masked).is_empty() {
        return Ok(Notation::Antlr);
    }
    for foreign in &FOREIGN {
        if let Some(span) = find_line(&masked, foreign.is_sign) {
            return refuse(foreign, span);
        }
    }
    if let Some(span) = find_line(&masked, is_surely_antlr) {
        return slip(
            span,
            "this is ANTLR's notation, but no grammar is declared",
            "begin the file with `grammar Name;`, and end its name in `.g4`",
        );
    }
    let has_abnf_sign = find_line(&masked, is_surely_abnf).is_some() && !masked.contains('|');
    let is_abnf = || abnf::is_complete(text);
    Ok(match ebnf::dialect(text) {
        Some(_) if has_abnf_sign && is_abnf() => Notation::Abnf,
        Some(dialect) => Notation::Ebnf(dialect),
        None if has_abnf_sign || is_abnf() => Notation::Abnf,
        None => Notation::Textbook,
    })
}

pub fn of(file: &File) -> Result<Notation, Slip> {
    let extension =
        Path::new(&file.path).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if let Some(foreign) = FOREIGN.iter().find(|it| it.extensions.contains(&extension.as_str())) {
        return refuse(foreign, find_line(&file.text, |line| !line.is_empty()).unwrap_or_default());
    }
    match extension.as_str() {
        "g4" => Ok(Notation::Antlr),
        "abnf" => Ok(Notation::Abnf),
        "bnf" | "ebnf" => by_text(&file.text, false),
        _ => by_text(&file.text, true),
    }
}
