//! What the readers of ABNF and EBNF share: a place in the text, and errors.

use crate::diagnostic::Span;

/// How deep groups may be nested. The spec needs some of its own levels for tokens.
pub const DEEPEST: usize = 20;
/// The most rules in a grammar that is not ANTLR's.
pub const MOST_RULES: usize = 2_000;
/// The largest count of a repetition.
const MOST_ROUNDS: usize = 9_000;

/// What is wrong with a text, where, and what to do about it.
pub struct Slip {
    pub span: Span,
    pub cause: String,
    pub fix: String,
}

pub fn slip<T>(span: Span, cause: impl Into<String>, fix: impl Into<String>) -> Result<T, Slip> {
    Err(Slip { span, cause: cause.into(), fix: fix.into() })
}

#[derive(Clone)]
pub struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        let is_there = self.rest().starts_with(mark);
        if is_there {
            self.at += mark.len();
        }
        is_there
    }

    pub fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|letter| !is_wanted(letter)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// The text up to `close` on this line, which is passed too.
    pub fn take_through(&mut self, close: char) -> Option<&'a str> {
        let inside = self.take_while(|letter| letter != close && letter != '\n');
        self.eat(close.encode_utf8(&mut [0; 4])).then_some(inside)
    }

    /// The place of the next character.
    pub fn here(&self) -> Span {
        self.at..self.at + self.peek().map_or(0, char::len_utf8)
    }
}

/// The count of a repetition.
pub fn count(digits: &str, span: Span) -> Result<usize, Slip> {
    match digits.parse() {
        Ok(count @ ..=MOST_ROUNDS) => Ok(count),
        _ => slip(
            span,
            format!("this count is too large: the limit is {MOST_ROUNDS}"),
            "repeat without a bound, and check the length in an action",
        ),
    }
}

pub fn too_deep<T>(open: Span) -> Result<T, Slip> {
    let cause = format!("groups are nested too deeply: the limit is {DEEPEST}");
    slip(open, cause, "move the inner ones into rules of their own")
}

pub fn not_closed<T>(open: Span, close: &str) -> Result<T, Slip> {
    slip(open, "this group is not closed", format!("add `{close}`"))
}
