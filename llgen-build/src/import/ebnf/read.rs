//! Reads rules of EBNF from its tokens.

use super::class;
use super::tokens::{Dialect, Kind, Token, tokens};
use crate::diagnostic::Span;
use crate::import::characters::Expr;
use crate::import::cursor::{self, DEEPEST, Slip, slip};
use crate::import::regular::{Count, Ranges};
use crate::import::textbook::is_empty_word;
use std::collections::HashMap;

const BARS: [&str; 3] = ["|", "/", "!"];
const DOTS: [&str; 3] = ["..", "...", "…"];
const BRACKETS: [(&str, &str, Count); 5] = [
    ("(", ")", Count::ONCE),
    ("[", "]", Count::OPTIONAL),
    ("(/", "/)", Count::OPTIONAL),
    ("{", "}", Count::ANY),
    ("(:", ":)", Count::ANY),
];
/// The most words in a name.
const LONGEST_NAME: usize = 12;

/// A rule whose right side has not been read yet.
pub struct Outline<'t, 'a> {
    pub name: String,
    /// Its name.
    pub span: Span,
    /// All of it, with its number and its terminator.
    pub whole: Span,
    pub is_numbered: bool,
    pub arrow: &'a str,
    pub body: &'t [Token<'a>],
}

/// What a name is known by: ISO gives spaces inside one no meaning.
pub fn key(words: &[&str]) -> String {
    words.concat().replace(char::is_whitespace, "")
}

fn is_rule_number(token: &Token<'_>) -> bool {
    let digits = token.text.trim().trim_end_matches(|letter: char| letter.is_ascii_lowercase());
    token.kind == Kind::Class && token.begins_line && digits.parse::<u32>().is_ok()
}

/// Where the rule with the arrow at `arrow` begins, and where its name does.
fn head(tokens: &[Token<'_>], arrow: usize, dialect: Dialect) -> Option<(usize, usize)> {
    let mut name = arrow.checked_sub(1).filter(|&name| tokens[name].kind == Kind::Name)?;
    while dialect == Dialect::Iso
        && !tokens[name].begins_line
        && tokens[name - 1].kind == Kind::Name
    {
        name -= 1;
    }
    let is_numbered = name > 0 && is_rule_number(&tokens[name - 1]);
    Some((name - usize::from(is_numbered), name))
}

pub fn outlines<'t, 'a>(tokens: &'t [Token<'a>], dialect: Dialect) -> Vec<Outline<'t, 'a>> {
    let arrows = (0..tokens.len()).filter(|&index| tokens[index].kind == Kind::Arrow);
    let heads: Vec<_> =
        arrows.filter_map(|arrow| Some((head(tokens, arrow, dialect)?, arrow))).collect();
    let ends = heads.iter().skip(1).map(|((start, _), _)| *start).chain([tokens.len()]);
    let outline = |(&((start, name), arrow), end): (&((usize, usize), usize), usize)| Outline {
        name: tokens[name..arrow].iter().map(|word| word.text).collect::<Vec<_>>().join(" "),
        span: tokens[name].span.start..tokens[arrow - 1].span.end,
        whole: tokens[start].span.start..tokens[end - 1].span.end,
        is_numbered: start < name,
        arrow: tokens[arrow].text,
        body: &tokens[arrow + 1..end],
    };
    heads.iter().zip(ends).map(outline).collect()
}

pub struct Reader<'t, 'a> {
    dialect: Dialect,
    rules: &'t HashMap<String, usize>,
    owner: &'t str,
    tokens: &'t [Token<'a>],
    at: usize,
    depth: usize,
    /// Places that can be read in another way than they are.
    doubts: &'t mut Vec<Slip>,
}

/// The right side of a rule. `rules` has the number of each by its key.
pub fn body(
    outline: &Outline<'_, '_>,
    dialect: Dialect,
    rules: &HashMap<String, usize>,
    doubts: &mut Vec<Slip>,
) -> Result<Expr, Slip> {
    let tokens = match outline.body {
        [rest @ .., last] if last.is(&[";"]) || dialect == Dialect::Iso && last.is(&["."]) => rest,
        all => all,
    };
    Reader { dialect, rules, owner: &outline.name, tokens, at: 0, depth: 0, doubts }.all()
}

impl<'t, 'a> Reader<'t, 'a> {
    fn all(mut self) -> Result<Expr, Slip> {
        let expr = self.alternatives()?;
        self.peek(0).map_or(Ok(expr), unexpected)
    }

    fn peek(&self, distance: usize) -> Option<&'t Token<'a>> {
        self.tokens.get(self.at + distance)
    }

    fn is_at(&self, distance: usize, signs: &[&str]) -> bool {
        self.peek(distance).is_some_and(|token| token.is(signs))
    }

    fn eat(&mut self, signs: &[&str]) -> bool {
        let is_there = self.is_at(0, signs);
        self.at += usize::from(is_there);
        is_there
    }

    fn doubt(&mut self, span: &Span, cause: String, fix: &str) {
        self.doubts.push(Slip { span: span.clone(), cause, fix: fix.into() });
    }

    fn alternatives(&mut self) -> Result<Expr, Slip> {
        let mut alternatives = vec![self.sequence()?];
        while self.eat(&BARS) {
            alternatives.push(self.sequence()?);
        }
        Ok(Expr::choice(alternatives))
    }

    fn is_at_end(&self) -> bool {
        let closes = |token: &Token<'_>| BRACKETS.iter().any(|(_, close, _)| token.is(&[close]));
        self.peek(0).is_none_or(|token| token.is(&BARS) || closes(token))
    }

    fn sequence(&mut self) -> Result<Expr, Slip> {
        let mut parts = Vec::new();
        while !self.is_at_end() {
            if !(self.dialect == Dialect::Iso && self.eat(&[","])) {
                parts.push(self.term()?);
            }
        }
        Ok(Expr::sequence(parts))
    }

    fn term(&mut self) -> Result<Expr, Slip> {
        let wanted = self.factor()?;
        let mut unwanted = Vec::new();
        let Some(minus) = self.peek(0).filter(|token| token.is(&["-"])) else { return Ok(wanted) };
        while self.eat(&["-"]) {
            // ISO writes one or more as `{a}-`: any number, but for nothing.
            let is_empty = self.is_at_end() || self.is_at(0, &[","]);
            unwanted.push(if is_empty { Expr::EMPTY } else { self.factor()? });
        }
        Ok(Expr::Except(Box::new([wanted, Expr::choice(unwanted)]), (0, minus.span.clone())))
    }

    fn factor(&mut self) -> Result<Expr, Slip> {
        let mut times = Count::ONCE;
        if let Some(number) =
            self.peek(0).filter(|it| it.kind == Kind::Number && self.is_at(1, &["*"]))
        {
            times = Count::exactly(cursor::count(number.text, number.span.clone())?);
            self.at += 2;
        }
        let primary = self.primary()?.repeat(times);
        let Some(mark) = self.peek(0).filter(|token| token.is(&["?", "*", "+"])) else {
            return Ok(primary);
        };
        let stands_apart = self.tokens[self.at - 1].span.end < mark.span.start;
        let is_before_name = self.peek(1).is_some_and(|next| next.kind == Kind::Name);
        if stands_apart && is_before_name && self.tokens[self.at - 1].kind == Kind::Name {
            let cause = format!("`{}` is read as a repetition of what is before it", mark.text);
            self.doubt(&mark.span, cause, "if it is a terminal, put it in quotes");
        }
        self.at += 1;
        Ok(primary.repeat(mark.text.chars().find_map(Count::of_sign).unwrap_or(Count::ONCE)))
    }

    fn primary(&mut self) -> Result<Expr, Slip> {
        let Some(token) = self.peek(0) else {
            let last = &self.tokens[self.at - 1];
            return slip(last.span.clone(), "the rule ends too soon", "add what is to be repeated");
        };
        if token.kind == Kind::Name {
            return Ok(self.name());
        }
        self.at += 1;
        match token.kind {
            Kind::Quoted => self.text(token),
            Kind::Code => match class::code(token.text).and_then(char::from_u32) {
                Some(letter) => Ok(Expr::text([Ranges::one(letter)])),
                None => slip(token.span.clone(), "no character has this code", "write one up to `#x10FFFF`"),
            },
            Kind::Class => self.class(token),
            Kind::Special => Ok(Expr::Fault {
                place: (0, token.span.clone()),
                cause: format!("`{}` has a special sequence, which no parser can follow", self.owner),
                fix: "write its characters in quotes, as a range such as `\"a\"..\"z\"`, or by their codes, such as `#x0A`".into(),
            }),
            _ if token.is(&["."]) && self.dialect == Dialect::W3c => Ok(Expr::class(Ranges::characters())),
            _ => self.group(token),
        }
    }

    fn group(&mut self, open: &Token<'_>) -> Result<Expr, Slip> {
        let Some(&(_, close, count)) = BRACKETS.iter().find(|bracket| open.is(&[bracket.0])) else {
            return unexpected(open);
        };
        self.depth += 1;
        if self.depth > DEEPEST {
            return cursor::too_deep(open.span.clone());
        }
        let inner = self.alternatives()?;
        if !self.eat(&[close]) {
            return cursor::not_closed(open.span.clone(), close);
        }
        self.depth -= 1;
        let is_idle = count == Count::ONCE
            && matches!(inner, Expr::Rule(_))
            && !self.is_at(0, &["?", "*", "+"]);
        if is_idle && self.tokens.iter().all(|token| token.kind != Kind::Quoted) {
            let cause = "`( )` is read as a group, though it has only one name".into();
            self.doubt(&open.span, cause, "if they are terminals, put them in quotes");
        }
        Ok(inner.repeat(count))
    }

    /// The rule that the next words name; or else one word as a terminal.
    fn name(&mut self) -> Expr {
        let most = if self.dialect == Dialect::Iso { LONGEST_NAME } else { 1 };
        let names = self.tokens[self.at..].iter().take(most).take_while(|it| it.kind == Kind::Name);
        let words: Vec<_> = names.map(|token| token.text).collect();
        for count in (1..=words.len()).rev() {
            if let Some(&rule) = self.rules.get(&key(&words[..count])) {
                self.at += count;
                return Expr::Rule(rule);
            }
        }
        let token = &self.tokens[self.at];
        self.at += 1;
        if is_empty_word(token.text) {
            return Expr::EMPTY;
        }
        let cause = format!("`{}` has no rule, so it is read as that very text", token.text);
        self.doubt(&token.span, cause, "add its rule, or put it in quotes");
        Expr::text(token.text.chars().map(Ranges::one))
    }

    fn doubt_escapes(&mut self, token: &Token<'_>) {
        let escapes = ["\\n", "\\r", "\\t", "\\d", "\\s", "\\w", "\\\\"];
        if let Some(escape) = escapes.into_iter().find(|escape| token.text.contains(escape)) {
            let cause = format!("EBNF has no escapes, so `{escape}` is read as two characters");
            self.doubt(&token.span, cause, "if one is meant, write its code, such as `#x0A`");
        }
    }

    /// Quoted text, or a range such as `"a".."z"` or `"a" | … | "z"` that begins with it.
    fn text(&mut self, token: &Token<'_>) -> Result<Expr, Slip> {
        self.doubt_escapes(token);
        let distance = match () {
            _ if self.is_at(0, &DOTS) => 1,
            _ if self.is_at(0, &["|"]) && self.is_at(1, &DOTS) && self.is_at(2, &["|"]) => 3,
            _ => return Ok(Expr::text(token.text.chars().map(Ranges::one))),
        };
        let last = self.peek(distance).filter(|last| last.kind == Kind::Quoted);
        let ends = last
            .and_then(|last| token.text.parse::<char>().ok().zip(last.text.parse::<char>().ok()));
        let Some((low, high)) = ends.filter(|(low, high)| low <= high) else {
            let fix = "give it one character in quotes at each end, with the lower first";
            return slip(token.span.clone(), "this is no range", fix);
        };
        self.at += distance + 1;
        Ok(Expr::class(Ranges::between(low, high).intersection(&Ranges::characters())))
    }

    /// Some grammars have `[a-z]` for a class, and also `["-"]` or `[sign]` for an optional part.
    fn class(&mut self, token: &Token<'_>) -> Result<Expr, Slip> {
        if is_optional_part(token.text, self.rules) {
            let cause = "this is read as an optional part, not as a class of characters".into();
            self.doubt(&token.span, cause, "write `( … )?`, or list each character once");
            let mut inside = tokens(token.text, Dialect::W3c);
            inside.iter_mut().for_each(|inner| inner.span = token.span.clone());
            let reader = Reader { tokens: &inside, at: 0, doubts: &mut *self.doubts, ..*self };
            return Ok(reader.all()?.repeat(Count::OPTIONAL));
        }
        self.doubt_escapes(token);
        let fix = "put the lower end of each range first, and a `-` by itself last";
        class::characters(token.text).map_or_else(
            || slip(token.span.clone(), "this class has a bad range, or is empty", fix),
            |set| Ok(Expr::class(set)),
        )
    }
}

/// Whether all that is inside some square brackets is quoted text and names of rules.
pub fn is_optional_part(inside: &str, rules: &HashMap<String, usize>) -> bool {
    let inside = tokens(inside, Dialect::Iso);
    let is_symbol = |token: &Token<'_>| match token.kind {
        Kind::Name => rules.contains_key(&key(&[token.text])),
        kind => kind == Kind::Quoted,
    };
    inside.iter().any(is_symbol)
        && inside.iter().all(|it| is_symbol(it) || it.is(&["|", "(", ")", "{", "}", "*", "+"]))
}

fn unexpected<T>(token: &Token<'_>) -> Result<T, Slip> {
    let span = token.span.clone();
    match token.kind {
        Kind::Unclosed => slip(
            span,
            "this is not closed",
            "close it; text and classes end on the line where they begin",
        ),
        _ if token.is(&[";", "."]) => slip(
            span,
            "the rule ends here, but no rule follows",
            "begin the next with its name and `=`, and put a remark in `(* *)`",
        ),
        _ => slip(
            span,
            format!("`{}` cannot stand here", token.text),
            "if it is a terminal, put it in quotes",
        ),
    }
}
