//! The tokens of EBNF.

use crate::diagnostic::Span;
use crate::import::cursor::Cursor;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// ISO 14977, and Wirth's notation, which is that without commas.
    Iso,
    /// As in the XML standard: `[a-z]` is a class of characters.
    W3c,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Name,
    Number,
    Quoted,
    /// `#x20`.
    Code,
    Class,
    /// ISO's `? … ?`.
    Special,
    Arrow,
    Sign,
    /// Text, a class or a comment with no end.
    Unclosed,
}

#[derive(Clone)]
pub struct Token<'a> {
    pub kind: Kind,
    /// Without its quotes or brackets.
    pub text: &'a str,
    pub span: Span,
    pub begins_line: bool,
}

impl Token<'_> {
    pub fn is(&self, signs: &[&str]) -> bool {
        self.kind == Kind::Sign && signs.contains(&self.text)
    }
}

const ARROWS: [&str; 7] = ["::=", ":=", "->", "→", "≔", "=", ":"];
const LONG_SIGNS: [&str; 6] = ["...", "..", "(/", "/)", "(:", ":)"];
const QUOTES: [(&str, char); 5] = [("\"", '"'), ("'", '\''), ("“", '”'), ("‘", '’'), ("’", '’')];

fn is_name_part(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Whether `text` begins with `#x` and a digit.
pub fn is_code(text: &str) -> bool {
    text.strip_prefix("#x").is_some_and(|rest| rest.starts_with(|it: char| it.is_ascii_hexdigit()))
}

/// The length of the comment that `text` begins with. ISO's may be nested.
fn comment(text: &str) -> Option<Option<usize>> {
    if text.starts_with("//") || text.starts_with('#') && !is_code(text) {
        return Some(Some(text.find('\n').unwrap_or(text.len())));
    }
    if let Some(rest) = text.strip_prefix("/*") {
        return Some(rest.find("*/").map(|length| length + "/**/".len()));
    }
    // The XML standard names its constraints beside the rules.
    let label = text.strip_prefix('[').and_then(|rest| Some(rest.get(..6)?.split_once(':')?.0));
    if label.is_some_and(|it| ["wfc", "vc", "nsc"].contains(&it.trim().to_lowercase().as_str())) {
        return Some(text.find(']').map(|length| length + 1));
    }
    let mut cursor = Cursor::new(text, 0);
    let mut depth = usize::from(cursor.eat("(*"));
    while depth > 0 {
        if cursor.eat("(*") {
            depth += 1;
        } else if cursor.eat("*)") {
            depth -= 1;
        } else if cursor.peek().is_some() {
            cursor.at = cursor.here().end;
        } else {
            return Some(None);
        }
    }
    (cursor.at > 0).then_some(Some(cursor.at))
}

struct Lexer<'a> {
    cursor: Cursor<'a>,
    dialect: Dialect,
    tokens: Vec<Token<'a>>,
}

impl<'a> Lexer<'a> {
    fn closed(&mut self, kind: Kind, close: char) -> (Kind, &'a str) {
        self.cursor.take_through(close).map_or((Kind::Unclosed, ""), |inside| (kind, inside))
    }

    fn name(&mut self) -> &'a str {
        let start = self.cursor.at;
        self.cursor.take_while(is_name_part);
        while self
            .cursor
            .rest()
            .strip_prefix('-')
            .is_some_and(|rest| rest.starts_with(is_name_part))
        {
            self.cursor.eat("-");
            self.cursor.take_while(is_name_part);
        }
        &self.cursor.text[start..self.cursor.at]
    }

    /// Whether a `?` here would be a mark on what it follows.
    fn follows_operand(&self) -> bool {
        self.tokens.last().is_some_and(|last| {
            last.span.end == self.cursor.at
                && (matches!(last.kind, Kind::Name | Kind::Quoted) || last.is(&[")", "]", "}"]))
        })
    }

    fn token(&mut self, first: char) -> (Kind, &'a str) {
        let rest = self.cursor.rest();
        // No standard has escapes, but `'\''` can mean nothing else.
        if self.cursor.eat(r"'\''") || self.cursor.eat(r#""\"""#) {
            return (Kind::Quoted, &rest[..1]);
        }
        if let Some((_, close)) = QUOTES.into_iter().find(|(open, _)| self.cursor.eat(open)) {
            return self.closed(Kind::Quoted, close);
        }
        if let Some(sign) = LONG_SIGNS.into_iter().find(|sign| self.cursor.eat(sign)) {
            return (Kind::Sign, sign);
        }
        if let Some(arrow) = ARROWS.into_iter().find(|arrow| self.cursor.eat(arrow)) {
            return (Kind::Arrow, arrow);
        }
        if first.is_ascii_digit() {
            return (Kind::Number, self.cursor.take_while(|letter| letter.is_ascii_digit()));
        }
        if is_name_part(first) {
            return (Kind::Name, self.name());
        }
        let is_mark = self.follows_operand();
        self.cursor.at += first.len_utf8();
        match (first, self.dialect) {
            ('#', _) => {
                self.cursor.eat("x");
                (Kind::Code, self.cursor.take_while(|letter| letter.is_ascii_hexdigit()))
            }
            ('<', _) if self.cursor.peek().is_some_and(is_name_part) => {
                self.closed(Kind::Name, '>')
            }
            ('[', Dialect::W3c) => self.closed(Kind::Class, ']'),
            ('?', Dialect::Iso) if !is_mark => self.closed(Kind::Special, '?'),
            _ => (Kind::Sign, &rest[..first.len_utf8()]),
        }
    }
}

pub fn tokens(text: &str, dialect: Dialect) -> Vec<Token<'_>> {
    let mut lexer = Lexer { cursor: Cursor::new(text, 0), dialect, tokens: Vec::new() };
    let mut begins_line = true;
    loop {
        begins_line |= lexer.cursor.take_while(char::is_whitespace).contains('\n');
        let start = lexer.cursor.at;
        let Some(first) = lexer.cursor.peek() else { return lexer.tokens };
        match comment(lexer.cursor.rest()) {
            Some(Some(length)) => lexer.cursor.at += length,
            Some(None) => {
                let span = lexer.cursor.here();
                lexer.tokens.push(Token { kind: Kind::Unclosed, text: "", span, begins_line });
                return lexer.tokens;
            }
            None => {
                let (kind, text) = lexer.token(first);
                lexer.tokens.push(Token { kind, text, span: start..lexer.cursor.at, begins_line });
                begins_line = false;
            }
        }
    }
}
