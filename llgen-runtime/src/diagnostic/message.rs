//! Puts errors into words, without a heap.

use super::error::{Error, Fix, TokenSet};
use super::remark::Remark;
use crate::engine::due::Due;
use crate::engine::fault::{Edit, Snippet};
use crate::grammar::traits::Grammar;
use crate::tables::cell::{Bits, clear_bit, has_bit, set_bit};
use crate::tables::dfa::State;
use crate::tables::lookup::Lookup;
use crate::tables::names::{CheckInfo, MOST_NAMED, Names, RuleInfo};
use crate::tables::program::Program;
use crate::tables::span::{Position, Span};
use crate::tables::switch::Optional;
use crate::tables::token::{Cause, END};
use core::fmt::{self, Display, Formatter, Write};

/// An expected set with more tokens than this is summed up by rule.
const SHORT_SET: usize = 3;
const MOST_SUMMARIES: usize = 3;

/// Displays as what the function writes.
struct Written<F>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Written<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}

/// Writes text so that it shows, and cannot upset a terminal.
fn escaped(f: &mut Formatter<'_>, bytes: &[u8]) -> fmt::Result {
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter {
                '\n' => f.write_str("\\n")?,
                '\r' => f.write_str("\\r")?,
                '\t' => f.write_str("\\t")?,
                '\0'..' '
                | '\x7f'..='\u{a0}'
                | '\u{200b}'..='\u{200f}'
                | '\u{2028}'..='\u{202e}'
                | '\u{feff}' => {
                    write!(f, "\\u{{{:x}}}", u32::from(letter))?;
                }
                _ => f.write_char(letter)?,
            }
        }
        chunk.invalid().iter().try_for_each(|byte| write!(f, "\\x{byte:02X}"))?;
    }
    Ok(())
}

impl Display for Snippet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut bytes = self.bytes();
        if self.is_cut() {
            // Not in the middle of a character.
            let start = bytes.iter().rposition(|byte| byte & 0xC0 != 0x80);
            bytes = start.and_then(|start| bytes.get(..start)).unwrap_or(bytes);
        }
        f.write_char('`')?;
        escaped(f, bytes)?;
        f.write_str(if self.is_cut() { "...`" } else { "`" })
    }
}

/// Why text that starts no token may look right to the person who saved it.
fn likely_cause(text: &[u8], allows_crlf: bool) -> Option<&'static str> {
    Some(match text {
        [0xEF, 0xBB, 0xBF, ..] => "a byte-order mark; remove it",
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, ..] => "UTF-16, perhaps; save the file as UTF-8",
        [0xE2, 0x80, 0x98 | 0x99 | 0x9C | 0x9D, ..] => "a curly quote; use a straight one",
        [0xE2, 0x80, 0x93 | 0x94, ..] => "a long dash; use `-`",
        [0xC2, 0xA0, ..] => "a no-break space; use a plain one",
        [b'\r', ..] if allows_crlf => "a carriage return with no line feed after it",
        [b'\r', ..] => "a carriage return; the grammar does not allow Windows line ends",
        _ => return None,
    })
}

/// The limit that was hit, and how to raise it.
fn limit(cause: Cause) -> Option<&'static str> {
    Some(match cause {
        Cause::Stack => {
            "nested too deeply for the parser's stack; give it more slots, or use `growing`"
        }
        Cause::Scratch => {
            "the parser's stack has no room to look further ahead; give it more slots, or use `growing`"
        }
        Cause::Values => {
            "nested too deeply for the stack of values; use `growing` or `evaluate_in`, or raise a stream's `VALUES`"
        }
        Cause::Lexer => "nested too deeply for the lexer, whose limit is fixed",
        Cause::Token => "too long for the parser's buffer",
        Cause::Waiting => "the parser's buffer has no room to look further ahead; raise `BUFFER`",
        Cause::Input => "too long for a tree, whose limit is 2 GiB; use `parse`",
        Cause::Tree => "nested too deeply for a typed tree; raise `ast_depth`, or use `tree`",
        Cause::Work => "too much looking ahead; `llgen profile` shows which rule to rewrite",
        _ => return None,
    })
}

fn list<'a>(f: &mut Formatter<'_>, names: impl Iterator<Item = &'a str> + Clone) -> fmt::Result {
    let count = names.clone().count();
    let named = if count > MOST_NAMED { MOST_NAMED - 2 } else { count };
    for (index, name) in names.take(named).enumerate() {
        f.write_str(if index == 0 {
            ""
        } else if index + 1 == count {
            " or "
        } else {
            ", "
        })?;
        escaped(f, name.as_bytes())?;
    }
    if named < count { write!(f, " or one of {} more", count - named) } else { Ok(()) }
}

impl<G: Grammar> TokenSet<G> {
    fn has(&self, token: u16) -> bool {
        has_bit(self.bits.as_ref(), token)
    }

    fn with_end_last(&self) -> impl Iterator<Item = u16> + Clone {
        let others = self.indices().filter(|&token| token != END);
        others.chain(self.indices().take(1).filter(|&token| token == END))
    }
}

impl<G: Grammar> Error<G> {
    fn names(&self) -> &Names<'_> {
        self.expected.grammar.names()
    }

    /// The check of the value that was found or expected.
    fn check(&self) -> Option<&CheckInfo<'_>> {
        let names = self.names();
        names.checks.get(usize::from(self.hint).checked_sub(names.rules.len())?)
    }

    /// Whether a `&&` has refused a part that shares its first token with one that may still come.
    fn repeats_part(&self) -> bool {
        self.expected.grammar.program().features().any_order
            && self.cause == Cause::Unexpected
            && has_bit(self.expected.bits.as_ref(), self.found)
    }

    fn allows_crlf(&self) -> bool {
        let program = self.expected.grammar.program();
        program.tables().lexer.after(State::start(0), b"\r\n") != State::DEAD
    }

    fn write_bad_value(&self, f: &mut Formatter<'_>, check: &CheckInfo<'_>) -> fmt::Result {
        let CheckInfo { demand, allows_fraction, .. } = check;
        let has_fraction = !allows_fraction && self.text.bytes().contains(&b'.');
        write!(
            f,
            "{demand}{}, found {}",
            if has_fraction { " with no fraction" } else { "" },
            self.text
        )
    }

    /// What was found and what was expected, in one line and without the place.
    pub fn message(&self) -> impl Display {
        Written(|f: &mut Formatter<'_>| {
            if let Some(limit) = limit(self.cause) {
                return f.write_str(limit);
            }
            if let Some(check) = self.check().filter(|_| self.cause == Cause::Value) {
                return self.write_bad_value(f, check);
            }
            match (self.cause, self.text.bytes()) {
                (Cause::Misaligned, _) => {
                    return f.write_str(
                        "this line lines up with no open block; indent it as the lines beside it",
                    );
                }
                (Cause::Unclosed, []) => {
                    return f.write_str("the input ends inside the token that begins here");
                }
                (Cause::Unclosed, _) => {
                    return write!(f, "the input ends inside {}; close it", self.text);
                }
                _ => {}
            }
            match self.remark.get() {
                Some(&Remark::BreaksOff(token)) => {
                    return write!(
                        f,
                        "{} cannot go on with {}",
                        self.names().token(token),
                        self.text
                    );
                }
                Some(&Remark::IsNotClosed(token)) => {
                    return write!(f, "{} is not closed: {}", self.names().token(token), self.text);
                }
                _ => {}
            }
            if self.repeats_part() {
                return write!(f, "the part that begins with {} has already come", self.text);
            }
            if let Some(edit) = self.edit.as_ref().filter(|edit| edit.is_spelling) {
                return self.write_edit(f, edit);
            }
            if let Some(edit) = &self.edit {
                self.write_edit(f, edit)?;
                f.write_str(": ")?;
            }
            self.write_expected(f)?;
            self.write_found(f)?;
            if let Some(position) = self.opener.place.get() {
                write!(
                    f,
                    "; the {} at {position} is not closed",
                    self.names().token(self.opener.token)
                )?;
            }
            match self.names().rules.get(usize::from(self.hint)) {
                Some(RuleInfo(_, hint, _)) => write!(f, " ({hint})"),
                None => self.check().map_or(Ok(()), |check| write!(f, " ({})", check.hint)),
            }
        })
    }

    /// What a diagnostic points at: first [`span`](Self::span), with what was expected there, and
    /// then any [`opener`](Self::opener).
    pub fn labels(&self) -> impl Iterator<Item = (Span, impl Display)> {
        let label = move |(span, is_opener)| {
            let text = Written(move |f: &mut Formatter<'_>| match self.cause {
                _ if is_opener => f.write_str("this is not closed"),
                Cause::Unexpected | Cause::Unrecognized | Cause::LineEnd => self.write_expected(f),
                _ => f.write_str("here"),
            });
            (span, text)
        };
        [(self.span, false)].into_iter().chain(self.opener().map(|span| (span, true))).map(label)
    }

    fn write_edit(&self, f: &mut Formatter<'_>, edit: &Edit) -> fmt::Result {
        let inserted = Written(|f: &mut Formatter<'_>| {
            let kinds = edit.inserted.into_iter().take_while(|&kind| kind != END);
            kinds.enumerate().try_for_each(|(index, kind)| {
                f.write_str(if index == 0 { "" } else { " then " })?;
                escaped(f, self.names().token(kind).as_bytes())
            })
        });
        let (removed, inserts) = (&edit.removed, edit.inserted[0] != END);
        match (edit.removed_count, inserts) {
            (0, _) if edit.span.start == self.span.start || removed.bytes().is_empty() => {
                write!(f, "missing {inserted}")
            }
            (0, _) => write!(f, "missing {inserted} before {removed}"),
            (1, true) if edit.is_spelling => {
                write!(f, "{removed} is not expected here; did you mean {inserted}?")
            }
            (1, _) if removed.bytes().trim_ascii().is_empty() => {
                f.write_str("check the line breaks and the indentation")
            }
            (1, true) => write!(f, "replace {removed} with {inserted}"),
            (1, false) => write!(f, "remove {removed}"),
            (_, true) => write!(f, "swap {removed} and the next token"),
            (count, false) => write!(f, "remove {count} tokens from {removed} on"),
        }
    }

    fn write_expected(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (names, mut rest) = (self.names(), self.expected);
        if rest.indices().next().is_none() {
            return f.write_str("syntax error");
        }
        let mut summaries = [None; MOST_SUMMARIES];
        for summary in &mut summaries {
            let covers = |rule: &&RuleInfo<'_>| {
                rule.2.iter().all(|&token| has_bit(rest.bits.as_ref(), token))
            };
            let widest = names.rules.iter().rev().filter(covers).max_by_key(|rule| rule.2.len());
            let is_long = rest.indices().count() > SHORT_SET;
            let Some(RuleInfo(name, _, first @ [_, _, ..])) = widest.filter(|_| is_long) else {
                break;
            };
            *summary = Some(*name);
            first.iter().for_each(|&token| clear_bit(rest.bits.as_mut(), token));
        }
        f.write_str("expected ")?;
        let summaries = summaries.into_iter().flatten();
        if let Some(&due) = self.due.get()
            && rest.grammar.program().features().long_lists
            && summaries.clone().count() + rest.indices().count() > MOST_NAMED
        {
            return self.write_long_list(f, due, summaries, rest);
        }
        list(f, summaries.chain(rest.with_end_last().map(|token| names.token(token))))
    }

    /// The expected tokens that go on with the open construct.
    fn due_tokens(&self, due: Due) -> TokenSet<G> {
        let grammar = self.expected.grammar;
        let mut first = TokenSet { grammar, bits: Bits::NONE };
        due.add_first(grammar.program(), first.bits.as_mut());
        // Factoring may have joined the operand's operators to what follows it.
        if first.indices().count() > SHORT_SET {
            self.names().operators.iter().for_each(|&token| clear_bit(first.bits.as_mut(), token));
        }
        // `due` is of only one of the ways that the parser could be on, so it may lack a bracket.
        let is_due = |&token: &u16| first.has(token) || grammar.program().is_closer(token);
        let mut tokens = TokenSet { grammar, bits: Bits::NONE };
        for token in self.expected.indices().filter(|&token| token != END).filter(is_due) {
            set_bit(tokens.bits.as_mut(), token);
        }
        tokens
    }

    /// Not all of `rest` can be named. So the tokens that are due go first, and operators are summed up.
    fn write_long_list<'a>(
        &'a self,
        f: &mut Formatter<'_>,
        due: Due,
        summaries: impl Iterator<Item = &'a str> + Clone,
        mut rest: TokenSet<G>,
    ) -> fmt::Result {
        let names = self.names();
        let first = self.due_tokens(due);
        let due = first.indices();
        // A few are named even if a summary covers them, as "a name" may cover a keyword.
        let are_few = due.clone().count() <= SHORT_SET;
        let leading = due.clone().filter(|_| are_few);
        leading.clone().for_each(|token| clear_bit(rest.bits.as_mut(), token));

        // Some operators can also begin an operand, so a few of them prove nothing.
        let operators = names.operators.iter().filter(|&&token| rest.has(token)).count();
        let has_operators = operators > SHORT_SET && 3 * operators > names.operators.len();
        if has_operators {
            names.operators.iter().for_each(|&token| clear_bit(rest.bits.as_mut(), token));
        }

        let name = |token| names.token(token);
        let optional = rest.with_end_last().filter(|&token| !first.has(token));
        let all = leading
            .map(name)
            .chain(summaries)
            .chain(due.filter(|&token| rest.has(token)).map(name))
            .chain(has_operators.then_some("an operator"))
            .chain(optional.map(name));
        list(f, all)
    }

    fn write_found(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (text, name) = (&self.text, self.names().token(self.found));
        f.write_str(", found ")?;
        if let Some(&Remark::IsRuledOut(token)) = self.remark.get() {
            let name = self.names().token(token);
            return write!(f, "{text}, which cannot be {name} because of the text that follows");
        }
        match (self.cause, text.bytes()) {
            (Cause::LineEnd, _) => f.write_str("the end of the line"),
            (Cause::Unrecognized, _) if self.span.start == self.span.end => {
                f.write_str("the end of input inside a comment")
            }
            (Cause::Unrecognized, []) => f.write_str("text that starts no token"),
            (Cause::Unrecognized, bytes) => match likely_cause(bytes, self.allows_crlf()) {
                Some(cause) => write!(f, "{text}, which is {cause}"),
                None => write!(f, "{text}, which starts no token"),
            },
            (_, bytes) if bytes.trim_ascii().is_empty() => escaped(f, name.as_bytes()),
            _ if self.names().literal(self.found).is_some() => write!(f, "{text}"),
            _ => write!(f, "{name} {text}"),
        }
    }
}

impl<G: Grammar> Fix<G> {
    /// The text to put in place of [`span`](Self::span), with a space between tokens. A token with no
    /// fixed text is its name in angle brackets.
    pub fn text(&self) -> impl Display {
        Written(|f: &mut Formatter<'_>| {
            self.tokens().enumerate().try_for_each(|(index, (token, text))| {
                f.write_str(if index == 0 { "" } else { " " })?;
                match text {
                    Some(text) => f.write_str(text),
                    None => write!(f, "<{}>", self.grammar.names().token(G::token_index(token))),
                }
            })
        })
    }
}

impl<G: Grammar> Display for Error<G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_place(f, self.position(), self.span.start)?;
        self.message().fmt(f)
    }
}

pub(crate) fn write_place(
    f: &mut Formatter<'_>,
    position: Option<Position>,
    offset: usize,
) -> fmt::Result {
    match position {
        Some(position) => write!(f, "{position}: "),
        None => write!(f, "byte {offset}: "),
    }
}

impl<G: Grammar> fmt::Debug for Error<G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl<G: Grammar> core::error::Error for Error<G> {}
