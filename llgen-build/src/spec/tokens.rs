//! Reads `[tokens]`, `[skip]`, `[patterns]` and `[layout]`.

use super::format::{LayoutTable, TokenTable};
use super::read::Reader;
use super::table::{self, Value, entries};
use super::text::Text;
use super::{Ending, Layout, Pattern, Position, Token};
use crate::diagnostic::Span;
use toml::de::{DeTable, DeValue};

impl Reader<'_> {
    fn string(&mut self, value: &Value<'_>, fix: &str) -> Option<Text> {
        let text = value.get_ref().as_str().map(|text| Text::new(text, value.span(), self.source));
        if text.is_none() {
            self.bad(&value.span(), "this must be a string", fix);
        }
        text
    }

    pub fn patterns(&mut self, entries: Vec<(Text, &Value<'_>)>) -> Vec<(Text, Text)> {
        let named = self.named(entries).into_iter();
        named
            .filter_map(|(name, value)| {
                Some((name, self.string(value, "write `digit = '[0-9]'`")?))
            })
            .collect()
    }

    /// Also declares its `tokens`, which must be the first.
    pub fn layout(&mut self, table: &DeTable<'_>, span: Span, tokens: &mut Vec<Token>) -> Layout {
        let keys: LayoutTable = table::read(table, self.diagnostics);
        let (indents, text) = (keys.indent.get() != Some(&false), |text| Text::made(text, &span));
        let declared = [
            ("newline", "a line break"),
            ("indent", "an indented block"),
            ("dedent", "the end of the block"),
        ];
        for (name, shown) in declared.into_iter().take(if indents { 3 } else { 1 }) {
            tokens.push(Token {
                shown: Some(shown.into()),
                ..Token::new(text(name), Pattern::Layout, false)
            });
        }
        tokens.push(Token {
            is_line_break: true,
            ..Token::new(text("line-space"), Pattern::Regex(text(r"\r\n|\r|\n")), true)
        });
        let pairs = table::section(table, "brackets");
        let pairs = pairs.map(|pairs| entries(pairs, self.source)).unwrap_or_default().into_iter();
        let brackets = pairs.filter_map(|(open, close)| {
            Some([open, self.string(close, "write `{ \"(\" = \")\" }`")?])
        });
        Layout {
            brackets: brackets.collect(),
            tab: keys.tab.get().map_or(8, |tab| tab.0 as u16),
            indents,
        }
    }

    /// The pieces of `until` around each `$1`.
    fn pieces(&mut self, until: &Text) -> Vec<String> {
        let (mut pieces, mut piece, mut letters) =
            (Vec::new(), String::new(), until.value.char_indices());
        while let Some((index, letter)) = letters.next() {
            match (letter == '$').then(|| letters.next()) {
                None | Some(Some((_, '$'))) => piece.push(letter),
                Some(Some((_, '1'))) => pieces.push(std::mem::take(&mut piece)),
                _ => self.bad(
                    &until.locate(index..index + 1),
                    "this `$` stands for nothing",
                    "write `$1` for the first group, or `$$` for a dollar sign",
                ),
            }
        }
        pieces.push(piece);
        pieces
    }

    fn last_line(&mut self, keys: &TokenTable) -> Option<Ending> {
        let line = self.text(&keys.until_line);
        if let Some(span) = keys.indented.span().filter(|_| line.is_none()) {
            let fix = "add the line that closes the token, such as `until_line = '$1'`";
            self.bad(&span, "`indented` needs `until_line`", fix);
        }
        let line = line?;
        if line.value.contains(['\n', '\r']) {
            self.bad(&line.span, "`until_line` is more than one line", "leave out the line end");
        }
        Some(Ending::Line(self.pieces(&line), keys.indented.or_default()))
    }

    fn position(&mut self, keys: &TokenTable, is_unseen: bool) -> Position {
        let position = Position {
            after: self.texts(&keys.after),
            not_after: self.texts(&keys.not_after),
            is_line_start: keys.line_start.or_default(),
            is_fallback: keys.fallback.or_default(),
        };
        let Some(span) = keys.fallback.span().filter(|_| position.is_fallback) else {
            return position;
        };
        if is_unseen {
            let message = "the parser never expects a skip, or a token with `more`";
            self.bad(&span, message, "remove `fallback`");
        } else if position.names_tokens() || position.is_line_start {
            let message = "a fallback goes by what the parser expects, and not by what came before";
            self.bad(&span, message, "remove `after`, `not_after` and `line_start`, or `fallback`");
        }
        position
    }

    fn ending(&mut self, name: &Text, keys: &TokenTable) -> Ending {
        let until = self.text(&keys.until);
        if let Some(until) = until.as_ref().filter(|until| until.value.is_empty()) {
            self.bad(&until.span, "`until` is empty", "give the text that closes the token");
        }
        let until = until.map(|until| Ending::Until(self.pieces(&until), keys.nests.or_default()));
        if let Some(span) = keys.nests.span().filter(|_| until.is_none()) {
            self.bad(
                &span,
                "`nests` needs `until`",
                "add the text that closes the token, such as `until = \"*/\"`",
            );
        }
        let others = [
            self.last_line(keys),
            keys.length.get().copied().map(Ending::Length),
            keys.scanner.or_default().then_some(Ending::Scanner),
        ];
        let mut endings = until.into_iter().chain(others.into_iter().flatten());
        let ending = endings.next().unwrap_or_default();
        if endings.next().is_some() {
            self.bad(
                &name.span,
                "a token can have only one of `until`, `until_line`, `length` and `scanner`",
                "keep one of them",
            );
        }
        ending
    }

    fn pattern(&mut self, name: &Text, keys: &TokenTable) -> Pattern {
        match (self.text(&keys.regex), self.text(&keys.literal), keys.external.or_default()) {
            (Some(regex), None, false) => return Pattern::Regex(regex),
            (None, Some(literal), false) if !literal.value.is_empty() => {
                return Pattern::Literal(literal.value);
            }
            (None, None, true) => {}
            _ => self.bad(
                &name.span,
                "a token needs exactly one pattern",
                "give `regex`, a `literal` that is not empty, or `external = true`",
            ),
        }
        Pattern::External
    }

    pub fn token(&mut self, name: Text, value: &Value<'_>, is_skip: bool) -> Token {
        let table = match value.get_ref() {
            DeValue::String(regex) => {
                return Token::new(
                    name,
                    Pattern::Regex(Text::new(regex, value.span(), self.source)),
                    is_skip,
                );
            }
            DeValue::Table(table) => table,
            _ => {
                self.bad(
                    &value.span(),
                    "a token must be a string or a table",
                    "write `'[a-z]+'` or `{ regex = '[a-z]+' }`",
                );
                return Token::new(name, Pattern::External, is_skip);
            }
        };
        let keys: TokenTable = table::read(table, self.diagnostics);
        let (seen_as, is_more, switch) =
            (self.text(&keys.seen_as), keys.more.or_default(), self.text(&keys.switch));
        if let Some(target) = seen_as.as_ref().filter(|_| is_skip || is_more) {
            self.bad(
                &target.span,
                "rules never see a skip, or a token with `more`",
                "remove `as`, or make this a plain entry of `[tokens]`",
            );
        }
        Token {
            pattern: self.pattern(&name, &keys),
            ending: self.ending(&name, &keys),
            is_skipped: is_skip || is_more || seen_as.is_some(),
            shown: keys.name.get().cloned(),
            ignore_case: keys.ignore_case.get().copied(),
            modes: self.texts(&keys.modes),
            pops: keys.pop.get().map_or(0, |count| count.0) + u8::from(switch.is_some()),
            pushes: switch.into_iter().chain(self.texts(&keys.push)).collect(),
            not_before: self.text(&keys.not_before),
            before: self.text(&keys.before),
            position: self.position(&keys, is_skip || is_more),
            reject: keys.reject.or_default(),
            highlight: keys.highlight.get().copied(),
            is_line_break: false,
            name,
            seen_as,
            is_more,
        }
    }
}
