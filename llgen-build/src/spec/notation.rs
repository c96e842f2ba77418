//! The notation inside a rule's strings.

use super::text::Text;
use crate::diagnostic::{Diagnostics, Span};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    Optional,
    Any,
    Some,
}

#[derive(Clone, Debug)]
pub enum Form {
    Name(String),
    Literal(String),
    Sequence(Vec<Syntax>),
    Choice(Vec<Syntax>),
    Repeat(Repeat, Box<Syntax>),
    Label(String, Box<Syntax>),
}

#[derive(Clone, Debug)]
pub struct Syntax {
    pub form: Form,
    pub span: Span,
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && text.chars().all(is_name_part)
}

fn is_name_part(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_' || letter == '-'
}

/// A range of the string, what is wrong with it, and the fix.
struct Slip(Span, String, String);

fn slip<T>(range: Span, message: impl Into<String>, fix: impl Into<String>) -> Result<T, Slip> {
    Err(Slip(range, message.into(), fix.into()))
}

struct Reader<'a> {
    text: &'a Text,
    at: usize,
    depth: usize,
    symbols: usize,
}

/// The top-level alternatives of `text`, each a sequence.
pub fn parse(text: &Text, diagnostics: &mut Diagnostics) -> Option<Vec<Syntax>> {
    let mut reader = Reader { text, at: 0, depth: 0, symbols: 0 };
    let outcome = reader.alternatives().and_then(|alternatives| match reader.rest() {
        "" => Ok(alternatives),
        _ => slip(
            reader.at..reader.at + 1,
            "this `)` closes no group",
            "write `')'` for the character itself",
        ),
    });
    outcome
        .map_err(|Slip(range, message, fix)| {
            _ = diagnostics.error("notation", &text.locate(range), message).fix(fix)
        })
        .ok()
}

impl<'a> Reader<'a> {
    /// What is left, after white space.
    fn rest(&mut self) -> &'a str {
        let rest = self.text.value[self.at..].trim_start();
        self.at = self.text.value.len() - rest.len();
        rest
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = self.rest().starts_with(mark);
        self.at += if found { mark.len_utf8() } else { 0 };
        found
    }

    fn finish(&self, form: Form, start: usize) -> Syntax {
        let end = self.text.value[..self.at].trim_end().len().max(start);
        Syntax { form, span: self.text.locate(start..end) }
    }

    fn alternatives(&mut self) -> Result<Vec<Syntax>, Slip> {
        let mut alternatives = Vec::new();
        loop {
            self.rest();
            let (start, mut parts) = (self.at, Vec::new());
            self.symbols = if self.depth == 0 { 0 } else { self.symbols };
            while !self.rest().is_empty() && !self.rest().starts_with(['|', ')']) {
                if !self.eat('ε') && !self.eat('ϵ') {
                    parts.push(self.part()?);
                }
            }
            alternatives.push(self.finish(Form::Sequence(parts), start));
            if !self.eat('|') {
                return Ok(alternatives);
            }
        }
    }

    fn name(&mut self) -> &'a str {
        let rest = self.rest();
        let mut name = &rest[..rest.find(|letter| !is_name_part(letter)).unwrap_or(rest.len())];
        if rest[name.len()..].starts_with('>') {
            name = name.trim_end_matches('-');
        }
        if !is_name(name) {
            return "";
        }
        self.at += name.len();
        name
    }

    fn part(&mut self) -> Result<Syntax, Slip> {
        let start = self.at;
        let label = self.name();
        let is_labelled = !label.is_empty()
            && !self.rest().starts_with("::")
            && !self.rest().starts_with(":=")
            && self.eat(':');
        self.at = if is_labelled { self.at } else { start };
        let mut part = self.atom()?;
        let marks = [('?', Repeat::Optional), ('*', Repeat::Any), ('+', Repeat::Some)];
        if let Some((_, repeat)) = marks.into_iter().find(|&(mark, _)| self.eat(mark)) {
            part = self.finish(Form::Repeat(repeat, Box::new(part)), start);
            if self.rest().starts_with(['?', '*', '+']) {
                return slip(self.at..self.at + 1, "two repeat marks in a row", "keep one of them");
            }
        }
        Ok(if is_labelled {
            self.finish(Form::Label(label.into(), Box::new(part)), start)
        } else {
            part
        })
    }

    fn atom(&mut self) -> Result<Syntax, Slip> {
        let (rest, start) = (self.rest(), self.at);
        self.symbols += 1;
        if self.symbols > limits::SYMBOLS_IN_ALTERNATIVE {
            let message = format!(
                "too many symbols in one alternative: the limit is {}",
                limits::SYMBOLS_IN_ALTERNATIVE
            );
            return slip(start..start + 1, message, "move some of them into rules of their own");
        }
        let name = self.name();
        let form = if !name.is_empty() {
            let after = &rest[name.len()..];
            let is_prime = after.starts_with('\'')
                && (after[1..].starts_with([' ', '|']) || after.matches('\'').count() == 1);
            if is_prime || after.starts_with(['′', '’']) {
                return slip(
                    start..self.at + 1,
                    "a name cannot have a prime",
                    format!("call it `{name}2` or `{name}-rest`; put a space before a literal"),
                );
            }
            Form::Name(name.into())
        } else if self.eat('\'') {
            Form::Literal(self.literal(start)?)
        } else if self.eat('(') {
            self.depth += 1;
            if self.depth > limits::GROUP_NESTING {
                let message =
                    format!("groups are nested too deeply: the limit is {}", limits::GROUP_NESTING);
                return slip(
                    start..start + 1,
                    message,
                    "move the inner ones into rules of their own",
                );
            }
            let mut alternatives = self.alternatives()?;
            if !self.eat(')') {
                return slip(
                    start..start + 1,
                    "this group is not closed",
                    "add `)`, or write `'('` for the character itself",
                );
            }
            self.depth -= 1;
            if alternatives.len() == 1 {
                alternatives.remove(0).form
            } else {
                Form::Choice(alternatives)
            }
        } else {
            let (length, message, fix) = foreign(rest);
            return slip(start..start + length, message, fix);
        };
        Ok(self.finish(form, start))
    }

    fn literal(&mut self, start: usize) -> Result<String, Slip> {
        let (mut text, mut letters) = (String::new(), self.text.value[self.at..].chars());
        loop {
            let letter = letters.next();
            self.at += letter.map_or(0, char::len_utf8);
            match letter {
                None => {
                    return slip(
                        start..self.at,
                        "this literal is not closed",
                        "end it with `'`; write `\\'` for a quote inside it",
                    );
                }
                Some('\'') if text.is_empty() => {
                    return slip(
                        start..self.at,
                        "a literal cannot be empty",
                        "write \"\" or ε for an empty alternative, and '\\'' for a quote",
                    );
                }
                Some('\'') => return Ok(text),
                Some('\\') => match letters.next() {
                    Some(escaped @ ('\'' | '\\')) => {
                        text.push(escaped);
                        self.at += 1;
                    }
                    _ => {
                        let fix = "only `\\'` and `\\\\` are escapes; for a newline use TOML's own, as in \"'\\n'\"";
                        return slip(self.at - 1..self.at, "unknown escape in a literal", fix);
                    }
                },
                Some(letter) => text.push(letter),
            }
        }
    }
}

/// For what begins no symbol: its length, what it is, and how to write it here.
fn foreign(rest: &str) -> (usize, String, String) {
    if let Some(arrow) =
        ["::=", ":=", "->", "=>", "→", "="].into_iter().find(|arrow| rest.starts_with(arrow))
    {
        let fix = format!(
            "the rule's name is the TOML key, as in `A = \"b c\"`; write `'{arrow}'` for a literal"
        );
        return (arrow.len(), format!("`{arrow}` is not part of a rule here"), fix);
    }
    let Some(first) = rest.chars().next() else {
        return (0, "a label needs something to name".into(), "write `label:name`".into());
    };
    let pairs = [
        ('[', ']', "square brackets do not mean optional here", "(", ")?"),
        ('{', '}', "braces do not mean repetition here", "(", ")*"),
        ('<', '>', "names have no angle brackets here", "", ""),
        ('"', '"', "literals take single quotes", "'", "'"),
        ('‘', '’', "these are curly quotes; literals take straight single ones", "'", "'"),
        ('’', '’', "these are curly quotes; literals take straight single ones", "'", "'"),
        ('“', '”', "these are curly quotes; literals take straight single ones", "'", "'"),
    ];
    let after = &rest[first.len_utf8()..];
    for (open, close, message, left, right) in pairs {
        if let Some((inner, _)) = after.split_once(close).filter(|_| first == open) {
            return (
                open.len_utf8() + inner.len() + close.len_utf8(),
                message.into(),
                format!("write `{left}{}{right}`", inner.trim()),
            );
        }
    }
    let fix = match first {
        'λ' | '∅' | 'Λ' => "write ε or \"\" for the empty alternative".into(),
        '$' => "leave it out: the end of input follows each start rule by itself".into(),
        '/' => "separate alternatives with `|`; write `'/'` for a literal".into(),
        _ => {
            format!("write `'{first}'` for a literal; names are ASCII letters, digits, `_` and `-`")
        }
    };
    (first.len_utf8(), format!("unexpected `{first}` in a rule"), fix)
}
