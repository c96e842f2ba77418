//! The notation inside a rule's strings.

use super::slips::foreign;
use super::text::Text;
use crate::diagnostic::{Diagnostics, Span};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    Optional,
    Any,
    Some,
}

/// What `@` asks of the skipped text before the next token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Skipped {
    Break,
    Gap,
}

#[derive(Clone, Debug)]
pub enum Form {
    Name(String),
    /// `name^N`.
    Bounded(String, i64),
    Literal(String),
    /// `$`.
    End,
    /// Any one token but these: `.` and `~`.
    Except(Vec<Syntax>),
    Sequence(Vec<Syntax>),
    Choice(Vec<Syntax>),
    /// `a && b`.
    AnyOrder(Vec<Syntax>),
    /// With `true`, it stops before it goes on.
    Repeat(Repeat, bool, Box<Syntax>),
    Label(String, Box<Syntax>),
    /// The `s` of `a ++ s`, which a label around it passes by.
    Separator(Box<Syntax>),
    /// A macro and its arguments.
    Apply(String, Vec<Syntax>),
    /// `@break` or `@gap`.
    Skipped(Skipped),
    /// `&a`, or `!a`.
    Ahead {
        is_negated: bool,
        operand: Box<Syntax>,
    },
}

#[derive(Clone, Debug)]
pub struct Syntax {
    pub form: Form,
    pub span: Span,
}

impl Syntax {
    pub fn children(&self) -> &[Self] {
        match &self.form {
            Form::Name(_) | Form::Bounded(..) | Form::Literal(_) | Form::End => &[],
            Form::Skipped(_) => &[],
            Form::Ahead { operand, .. } => std::slice::from_ref(operand),
            Form::Sequence(parts)
            | Form::Choice(parts)
            | Form::AnyOrder(parts)
            | Form::Except(parts)
            | Form::Apply(_, parts) => parts,
            Form::Repeat(.., inner) | Form::Label(_, inner) | Form::Separator(inner) => {
                std::slice::from_ref(inner)
            }
        }
    }

    pub fn children_mut(&mut self) -> &mut [Self] {
        match &mut self.form {
            Form::Name(_) | Form::Bounded(..) | Form::Literal(_) | Form::End => &mut [],
            Form::Skipped(_) => &mut [],
            Form::Ahead { operand, .. } => std::slice::from_mut(operand),
            Form::Sequence(parts)
            | Form::Choice(parts)
            | Form::AnyOrder(parts)
            | Form::Except(parts)
            | Form::Apply(_, parts) => parts,
            Form::Repeat(.., inner) | Form::Label(_, inner) | Form::Separator(inner) => {
                std::slice::from_mut(inner)
            }
        }
    }

    /// How many symbols it has.
    pub fn size(&self) -> usize {
        self.children().iter().map(Self::size).sum::<usize>().max(1)
    }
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
        rest if rest.starts_with(')') => slip(
            reader.at..reader.at + 1,
            "this `)` closes no group",
            "write `')'` for the character itself",
        ),
        rest => {
            let (length, message, fix) = foreign(rest);
            slip(reader.at..reader.at + length, message, fix)
        }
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
            self.symbols = if self.depth == 0 { 0 } else { self.symbols };
            alternatives.push(self.any_order()?);
            if !self.eat('|') {
                return Ok(alternatives);
            }
        }
    }

    /// A sequence. If `&&` joins several, its one part holds them.
    fn any_order(&mut self) -> Result<Syntax, Slip> {
        self.rest();
        let start = self.at;
        let mut sequences = vec![self.sequence()?];
        while self.rest().starts_with("&&") {
            let mark = self.at..self.at + 2;
            self.at = mark.end;
            sequences.push(self.sequence()?);
            if sequences.iter().any(|sequence| sequence.children().is_empty()) {
                let fix = "write `a && b`, or `'&&'` for the characters themselves";
                return slip(mark, "`&&` needs a part on either side", fix);
            }
        }
        if sequences.len() == 1 {
            return Ok(sequences.remove(0));
        }
        let unwrap = |sequence: Syntax| match sequence.children() {
            [only] => only.clone(),
            _ => sequence,
        };
        let parts = self.finish(Form::AnyOrder(sequences.into_iter().map(unwrap).collect()), start);
        Ok(self.finish(Form::Sequence(vec![parts]), start))
    }

    fn sequence(&mut self) -> Result<Syntax, Slip> {
        let ends = |rest: &str| {
            rest.is_empty() || rest.starts_with(['|', ')', ',', '>']) || rest.starts_with("&&")
        };
        self.rest();
        let (start, mut parts) = (self.at, Vec::new());
        while !ends(self.rest()) {
            if !self.eat('ε') && !self.eat('ϵ') {
                parts.push(self.part()?);
            }
        }
        Ok(self.finish(Form::Sequence(parts), start))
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
        let atom = self.atom()?;
        let part = self.repeated(atom, start)?;
        if self.rest().starts_with(['?', '*', '+']) {
            return slip(self.at..self.at + 1, "two repeat marks in a row", "keep one of them");
        }
        Ok(if is_labelled {
            self.finish(Form::Label(label.into(), Box::new(part)), start)
        } else {
            part
        })
    }

    /// Counts `more` symbols towards the limit.
    fn count(&mut self, more: usize, start: usize) -> Result<(), Slip> {
        self.symbols = self.symbols.saturating_add(more);
        if self.symbols <= limits::SYMBOLS_IN_ALTERNATIVE {
            return Ok(());
        }
        let message = format!(
            "too many symbols in one alternative: the limit is {}",
            limits::SYMBOLS_IN_ALTERNATIVE
        );
        slip(start..self.at.max(start + 1), message, "move some of them into rules of their own")
    }

    fn integer<T: std::str::FromStr>(&mut self) -> Option<T> {
        let rest = self.rest();
        let length = rest
            .char_indices()
            .find(|&(at, letter)| !(letter.is_ascii_digit() || at == 0 && letter == '-'))
            .map_or(rest.len(), |end| end.0);
        self.at += length;
        rest[..length].parse().ok()
    }

    /// `atom`, with the repeat mark that follows it, if any.
    fn repeated(&mut self, atom: Syntax, start: usize) -> Result<Syntax, Slip> {
        let rest = self.rest();
        if rest.starts_with("++") || rest.starts_with("**") {
            self.at += 2;
            if self.rest().is_empty() || self.rest().starts_with(['|', ')']) {
                return slip(
                    start..self.at,
                    "this list has no separator",
                    "write `a ++ ','`, or `a+` for a list without one",
                );
            }
            let separator = self.atom()?;
            self.count(atom.size(), start)?;
            let more = Form::Sequence(vec![
                self.finish(Form::Separator(separator.into()), start),
                atom.clone(),
            ]);
            let list = Form::Sequence(vec![atom, self.repeat(Repeat::Any, more, start)]);
            return Ok(if rest.starts_with('+') {
                self.finish(list, start)
            } else {
                self.repeat(Repeat::Optional, list, start)
            });
        }
        if rest
            .strip_prefix('{')
            .is_some_and(|rest| rest.trim_start().starts_with(|first: char| first.is_ascii_digit()))
        {
            return self.counted(atom, start);
        }
        let marks = [('?', Repeat::Optional), ('*', Repeat::Any), ('+', Repeat::Some)];
        let Some((_, repeat)) = marks.into_iter().find(|&(mark, _)| self.eat(mark)) else {
            return Ok(atom);
        };
        let is_lazy = self.eat('?');
        Ok(self.finish(Form::Repeat(repeat, is_lazy, atom.into()), start))
    }

    fn repeat(&self, repeat: Repeat, inner: Form, start: usize) -> Syntax {
        self.finish(Form::Repeat(repeat, false, self.finish(inner, start).into()), start)
    }

    /// `a{1,3}` is `a (a a?)?`, in which one token decides.
    fn counted(&mut self, atom: Syntax, start: usize) -> Result<Syntax, Slip> {
        let open = self.at;
        self.eat('{');
        let (least, is_range) = (self.integer::<usize>(), self.eat(','));
        let is_open = is_range && self.rest().starts_with('}');
        let most = if is_range && !is_open { self.integer() } else { least };
        let Some((least, most)) = least
            .zip(most)
            .filter(|&(least, most)| self.eat('}') && least <= most && (is_open || most > 0))
        else {
            return slip(
                open..self.at,
                "this is no count",
                "write `{2}`, `{1,3}` or `{2,}`, with the lower number first",
            );
        };
        self.count(atom.size().saturating_mul(most.saturating_sub(usize::from(!is_open))), start)?;
        let mut rest = is_open.then(|| self.repeat(Repeat::Any, atom.form.clone(), start));
        for _ in least..most {
            let inner =
                rest.map_or(atom.form.clone(), |rest| Form::Sequence(vec![atom.clone(), rest]));
            rest = Some(self.repeat(Repeat::Optional, inner, start));
        }
        Ok(self
            .finish(Form::Sequence(std::iter::repeat_n(atom, least).chain(rest).collect()), start))
    }

    /// Reads what is inside brackets.
    fn nested<T>(
        &mut self,
        start: usize,
        read: impl FnOnce(&mut Self) -> Result<T, Slip>,
    ) -> Result<T, Slip> {
        self.depth += 1;
        if self.depth > limits::GROUP_NESTING {
            let message =
                format!("groups are nested too deeply: the limit is {}", limits::GROUP_NESTING);
            return slip(start..start + 1, message, "move the inner ones into rules of their own");
        }
        let inner = read(self)?;
        self.depth -= 1;
        Ok(inner)
    }

    /// Alternatives, as one part.
    fn group(&mut self) -> Result<Form, Slip> {
        let mut alternatives = self.alternatives()?;
        Ok(if alternatives.len() == 1 {
            alternatives.remove(0).form
        } else {
            Form::Choice(alternatives)
        })
    }

    /// What a name stands for, with the bound or the arguments that follow it.
    fn named(&mut self, name: &str, start: usize) -> Result<Form, Slip> {
        if self.eat('^') {
            let bound = self.integer::<i32>().map(|level| Form::Bounded(name.into(), level.into()));
            return bound.map_or_else(
                || slip(start..self.at, "`^` needs a precedence", format!("write `{name}^2`")),
                Ok,
            );
        }
        if !self.text.value[self.at..].starts_with('<') {
            return Ok(Form::Name(name.into()));
        }
        let mut arguments = Vec::new();
        while self.eat(if arguments.is_empty() { '<' } else { ',' }) {
            let (from, argument) =
                (self.text.value.len() - self.rest().len(), self.nested(start, Self::group)?);
            arguments.push(match argument {
                Form::Sequence(mut parts) if parts.len() == 1 => parts.remove(0),
                argument => self.finish(argument, from),
            });
        }
        if self.eat('>') {
            Ok(Form::Apply(name.into(), arguments))
        } else {
            slip(start..self.at, "these arguments are not closed", "add `>`")
        }
    }

    fn atom(&mut self) -> Result<Syntax, Slip> {
        let (rest, start) = (self.rest(), self.at);
        self.count(1, start)?;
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
            self.named(name, start)?
        } else if self.eat('\'') {
            Form::Literal(self.literal(start)?)
        } else if self.eat('(') {
            let group = self.nested(start, Self::group)?;
            if self.rest().starts_with([',', '>']) {
                let (length, message, fix) = foreign(self.rest());
                return slip(self.at..self.at + length, message, fix);
            }
            if !self.eat(')') {
                return slip(
                    start..start + 1,
                    "this group is not closed",
                    "add `)`, or write `'('` for the character itself",
                );
            }
            group
        } else if rest.starts_with("..")
            || rest.starts_with('.') && self.text.value[..start].ends_with(is_name_part)
        {
            return slip(
                start..start + 1,
                "`.` stands for any token, and needs a space around it",
                "write `'.'` for the character itself",
            );
        } else if self.eat('.') {
            Form::Except(Vec::new())
        } else if self.eat('~') {
            Form::Except(vec![self.nested(start, Self::atom)?])
        } else if self.eat('$') {
            Form::End
        } else if self.eat('@') {
            Form::Skipped(self.skipped(start)?)
        } else if rest.starts_with(['&', '!']) && !rest.starts_with("&&") {
            self.ahead(start)?
        } else {
            let (length, message, fix) = foreign(rest);
            return slip(start..start + length, message, fix);
        };
        Ok(self.finish(form, start))
    }

    /// The word after an `@`.
    fn skipped(&mut self, start: usize) -> Result<Skipped, Slip> {
        match self.name() {
            "break" => Ok(Skipped::Break),
            "gap" => Ok(Skipped::Gap),
            _ => slip(
                start..self.at,
                "`@` asks what was skipped, and knows only `@break` and `@gap`",
                "write one of those, or `'@'` for the character itself",
            ),
        }
    }

    /// `&` or `!`, and all that it is for: in `!a+` that is `a+`.
    fn ahead(&mut self, start: usize) -> Result<Form, Slip> {
        let is_negated = self.eat('!');
        let mark = if is_negated { '!' } else { '&' };
        self.at = start + 1;
        if self.rest().is_empty() || self.rest().starts_with(['|', ')', ',', '>', '=']) {
            return slip(
                start..start + 1,
                format!("`{mark}` needs something to look for"),
                format!("write `{mark}name`, or `'{mark}'` for the character itself"),
            );
        }
        let from = self.at;
        let operand =
            self.nested(start, |own| own.atom().and_then(|atom| own.repeated(atom, from)))?;
        Ok(Form::Ahead { is_negated, operand: operand.into() })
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
