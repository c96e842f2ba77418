//! Reads one rule of ABNF: RFC 5234, with the strings of RFC 7405.

use super::pages::is_name_part;
use crate::diagnostic::Span;
use crate::import::characters::Expr;
use crate::import::cursor::{self, Cursor, DEEPEST, Slip, slip};
use crate::import::regular::{Count, Ranges};

/// What stands where a rule's number would: `Expr::Rule` has an index into a list of these.
pub enum Reference {
    Name(String, Span),
    /// What is between `<` and `>`.
    Prose(String, Span),
}

pub struct Definition {
    pub name: String,
    pub span: Span,
    /// It has `=/`.
    pub is_addition: bool,
    pub body: Expr,
    pub references: Vec<Reference>,
    /// The place of its first value that is more than a byte.
    pub wide_value: Option<Span>,
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    depth: usize,
    references: Vec<Reference>,
    wide_value: Option<Span>,
}

/// The rule at `span`, which begins with a name and `=`.
pub fn definition(text: &str, span: &Span) -> Result<Definition, Slip> {
    let cursor = Cursor::new(&text[..span.end], span.start);
    let mut reader = Reader { cursor, depth: 0, references: Vec::new(), wide_value: None };
    let name = reader.cursor.take_while(is_name_part);
    reader.pass_space();
    reader.cursor.eat("=");
    let is_addition = reader.cursor.eat("/");
    let body = reader.alternation()?;
    if reader.cursor.peek().is_some() {
        return reader.unexpected();
    }
    let Reader { references, wide_value, .. } = reader;
    let span = span.start..span.start + name.len();
    Ok(Definition { name: name.into(), span, is_addition, body, references, wide_value })
}

impl Reader<'_> {
    fn pass_space(&mut self) {
        self.cursor.take_while(char::is_whitespace);
        while self.cursor.eat(";") {
            self.cursor.take_while(|letter| letter != '\n');
            self.cursor.take_while(char::is_whitespace);
        }
    }

    fn unexpected<T>(&self) -> Result<T, Slip> {
        let here = self.cursor.here();
        let Some(sign) = self.cursor.peek() else {
            return slip(here, "the rule ends too soon", "finish it; `\"\"` is the empty text");
        };
        let fix = match sign {
            '#' => {
                "this is HTTP's notation for lists; write `1#a` as `a *( OWS \",\" OWS a )`, as the RFC's collected ABNF does"
            }
            '|' => "ABNF has `/` between alternatives",
            '\'' | '“' | '”' => "ABNF has text in plain double quotes",
            '?' | '+' => "write `[a]` for an optional part, and `1*a` for one or more",
            '{' => "write `*( … )` for a repetition",
            '=' => "begin each rule on a line of its own",
            ')' | ']' | '/' => "remove it, or add what is missing before it",
            _ => "put text in double quotes, and `;` before a remark",
        };
        slip(here, format!("`{sign}` cannot stand here"), fix)
    }

    fn alternation(&mut self) -> Result<Expr, Slip> {
        let mut alternatives = vec![self.concatenation()?];
        while self.cursor.eat("/") {
            alternatives.push(self.concatenation()?);
        }
        Ok(Expr::choice(alternatives))
    }

    fn concatenation(&mut self) -> Result<Expr, Slip> {
        let mut parts = Vec::new();
        self.pass_space();
        loop {
            parts.push(self.repetition()?);
            self.pass_space();
            if matches!(self.cursor.peek(), None | Some('/' | ')' | ']')) {
                return Ok(Expr::sequence(parts));
            }
        }
    }

    fn count(&mut self) -> Result<Option<usize>, Slip> {
        let start = self.cursor.at;
        match self.cursor.take_while(|letter| letter.is_ascii_digit()) {
            "" => Ok(None),
            digits => cursor::count(digits, start..self.cursor.at).map(Some),
        }
    }

    fn group(&mut self, open: Span, close: &str) -> Result<Expr, Slip> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return cursor::too_deep(open);
        }
        let inner = self.alternation()?;
        self.depth -= 1;
        if self.cursor.eat(close) { Ok(inner) } else { cursor::not_closed(open, close) }
    }

    fn repetition(&mut self) -> Result<Expr, Slip> {
        let start = self.cursor.at;
        let min = self.count()?;
        let count = match self.cursor.eat("*") {
            true => Count { min: min.unwrap_or(0), max: self.count()? },
            false => Count::exactly(min.unwrap_or(1)),
        };
        if count.max.is_some_and(|max| max < count.min) {
            return slip(
                start..self.cursor.at,
                "this count is backwards",
                "put the lower number first",
            );
        }
        // `a* b` would else be read as `a *b`.
        if self.cursor.at > start && self.cursor.peek().is_none_or(char::is_whitespace) {
            let fix = "write it right before what it repeats, as in `*DIGIT` or `1*3DIGIT`";
            return slip(start..self.cursor.at, "nothing follows this count", fix);
        }
        Ok(self.element()?.repeat(count))
    }

    fn refer(&mut self, reference: Reference) -> Expr {
        self.references.push(reference);
        Expr::Rule(self.references.len() - 1)
    }

    fn element(&mut self) -> Result<Expr, Slip> {
        let start = self.cursor.at;
        for (open, close, count) in [("(", ")", Count::ONCE), ("[", "]", Count::OPTIONAL)] {
            if self.cursor.eat(open) {
                return Ok(self.group(start..start + 1, close)?.repeat(count));
            }
        }
        match self.cursor.peek() {
            Some('"') => self.string(Ranges::any_ascii_case),
            Some('%') => self.value(),
            Some('<') => {
                self.cursor.eat("<");
                let prose = self.cursor.take_while(|letter| letter != '>');
                if !self.cursor.eat(">") {
                    return slip(start..start + 1, "this prose is not closed", "add `>`");
                }
                Ok(self.refer(Reference::Prose(prose.into(), start..self.cursor.at)))
            }
            Some(first) if first.is_ascii_alphabetic() => {
                let name = self.cursor.take_while(is_name_part);
                Ok(self.refer(Reference::Name(name.into(), start..self.cursor.at)))
            }
            _ => self.unexpected(),
        }
    }

    fn string(&mut self, set_of: fn(char) -> Ranges) -> Result<Expr, Slip> {
        let start = self.cursor.at;
        let inside = if self.cursor.eat("\"") { self.cursor.take_through('"') } else { None };
        let Some(inside) = inside else {
            let fix = "put it in double quotes on one line; a double quote itself is `DQUOTE`";
            return slip(start..self.cursor.at, "this string is not whole", fix);
        };
        if let Some(letter) = inside.chars().find(|letter| !(' '..='~').contains(letter)) {
            let fix =
                format!("write the character by its value, which is `%x{:02X}`", u32::from(letter));
            return slip(start..self.cursor.at, "a string can have only printable ASCII", fix);
        }
        Ok(Expr::text(inside.chars().map(set_of)))
    }

    /// What begins with `%`.
    fn value(&mut self) -> Result<Expr, Slip> {
        let start = self.cursor.at;
        self.cursor.eat("%");
        let letter = self.cursor.peek().filter(char::is_ascii).unwrap_or_default();
        self.cursor.eat(&letter.to_string());
        let radix = match letter.to_ascii_lowercase() {
            's' => return self.string(Ranges::one),
            'i' => return self.string(Ranges::any_ascii_case),
            'b' => 2,
            'd' => 10,
            'x' => 16,
            _ => {
                return slip(
                    start..self.cursor.at,
                    "this is no value",
                    "write `%x41`, `%d65`, `%b1000001` or `%s\"A\"`",
                );
            }
        };
        let mut codes = vec![self.number(radix)?];
        let is_range = self.cursor.eat("-");
        while is_range && codes.len() == 1 || !is_range && self.cursor.eat(".") {
            codes.push(self.number(radix)?);
        }
        let span = start..self.cursor.at;
        if codes.iter().any(|&code| code > u8::MAX.into()) {
            self.wide_value.get_or_insert(span.clone());
        }
        let set = |low: u32, high: u32| match Ranges::between(low, high)
            .intersection(&Ranges::characters())
        {
            set if set.is_empty() => slip(
                span.clone(),
                "no character has this value",
                "put the lower value first, and leave out the surrogates D800 to DFFF",
            ),
            set => Ok(set),
        };
        if is_range {
            return Ok(Expr::class(set(codes[0], codes[1])?));
        }
        Ok(Expr::text(codes.iter().map(|&code| set(code, code)).collect::<Result<Vec<_>, _>>()?))
    }

    fn number(&mut self, radix: u32) -> Result<u32, Slip> {
        let start = self.cursor.at;
        let digits = self.cursor.take_while(|letter| letter.is_ascii_alphanumeric());
        match u32::from_str_radix(digits, radix) {
            Ok(code) if code <= char::MAX.into() => Ok(code),
            _ => slip(
                start..self.cursor.at,
                format!("this is no value in base {radix}"),
                "write a number up to `%x10FFFF`, and a space after it",
            ),
        }
    }
}
