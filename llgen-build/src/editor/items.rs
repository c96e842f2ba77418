//! The keys and values of a TOML file with their places, however broken it is.

use crate::diagnostic::Span;
use toml_parser::lexer::TokenKind;

/// Deeper brackets are passed over.
const DEEPEST: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A key in `[ ]`, or before `=`.
    Header,
    Key,
    String,
    /// A number, a boolean, or the bracket that opens an array or a table.
    Other,
}

pub struct Item {
    pub kind: Kind,
    /// For a key, this ends in the key itself.
    pub path: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Expecting {
    #[default]
    Key,
    Header,
    Value,
}

#[derive(Default)]
pub struct Items {
    pub all: Vec<Item>,
    /// Where the text has ended.
    pub path: Vec<String>,
    pub expecting: Expecting,
    /// The length of the path of the last header.
    pub table: usize,
    /// The same for each open bracket, and whether it opens an array.
    pub open: Vec<(usize, bool)>,
}

/// The tables of a spec. The first four are seldom found in other files.
const TABLES: [&str; 8] =
    ["grammar", "tokens", "skip", "rules", "values", "patterns", "layout", "hints"];

/// The value of a string or a key, though its closing quote may be missing.
pub fn unquoted(raw: &str) -> String {
    let quotes = raw
        .bytes()
        .take(3)
        .take_while(|byte| b"\"'".contains(byte) && *byte == raw.as_bytes()[0])
        .count();
    let (quote, rest) = raw.split_at(if quotes == 2 { 1 } else { quotes });
    if quotes < 3 && !rest.contains('\\') {
        return rest.strip_suffix(quote).unwrap_or(rest).into();
    }
    let decode =
        |text: &str| Some(toml::de::DeValue::parse(text).ok()?.get_ref().as_str()?.to_string());
    decode(raw).or_else(|| decode(&format!("{raw}{quote}"))).unwrap_or_else(|| rest.into())
}

impl Items {
    pub fn new(text: &str) -> Self {
        let (mut items, mut before) = (Self::default(), TokenKind::Newline);
        for token in toml_parser::Source::new(text).lex() {
            let span = token.span().start()..token.span().end();
            // A header, or a key at the margin, shows that an open bracket will not be closed.
            let line = || text[span.start..].split('\n').next().unwrap_or_default();
            let is_entry = match token.kind() {
                TokenKind::LeftSquareBracket => !line().contains(['"', '\'', '{']),
                kind => {
                    kind == TokenKind::Atom
                        && text[span.end..].trim_start_matches(' ').starts_with(['=', '.'])
                }
            };
            if std::mem::replace(&mut before, token.kind()) == TokenKind::Newline && is_entry {
                items.open.clear();
                items.next_entry();
            }
            items.read(token.kind(), span.clone(), &text[span]);
        }
        items
    }

    fn next_entry(&mut self) {
        let (length, is_array) = self.open.last().copied().unwrap_or((self.table, false));
        self.path.truncate(length);
        self.expecting = if is_array { Expecting::Value } else { Expecting::Key };
    }

    fn add(&mut self, kind: Kind, span: Span) {
        self.all.push(Item { kind, path: self.path.clone(), span });
    }

    fn read(&mut self, kind: TokenKind, span: Span, raw: &str) {
        use TokenKind::*;
        match (kind, self.expecting) {
            (Whitespace | Comment | Dot | Eof, _) => {}
            (Newline | RightSquareBracket, Expecting::Header) => {
                (self.table, self.expecting) = (self.path.len(), Expecting::Key)
            }
            (Newline | Comma, _) => self.next_entry(),
            (Equals, _) => self.expecting = Expecting::Value,
            (LeftSquareBracket, Expecting::Key) if self.open.is_empty() => {
                (self.path, self.expecting) = (Vec::new(), Expecting::Header)
            }
            (LeftSquareBracket | LeftCurlyBracket, Expecting::Value)
                if self.open.len() < DEEPEST =>
            {
                self.add(Kind::Other, span);
                self.open.push((self.path.len(), kind == LeftSquareBracket));
                self.next_entry();
            }
            (LeftSquareBracket | LeftCurlyBracket, _) => {}
            (RightSquareBracket | RightCurlyBracket, _) => {
                self.open.pop();
                self.next_entry();
            }
            (_, Expecting::Value) => {
                self.add(if kind == Atom { Kind::Other } else { Kind::String }, span)
            }
            _ if self.path.len() >= DEEPEST => {}
            (_, expecting) => {
                self.path.push(unquoted(raw));
                self.add(
                    if expecting == Expecting::Header { Kind::Header } else { Kind::Key },
                    span,
                );
            }
        }
    }

    /// The first item of one of these `kinds` at `path`.
    pub fn find(&self, kinds: &[Kind], path: &[&str]) -> Option<&Item> {
        self.all.iter().find(|item| kinds.contains(&item.kind) && item.path == path)
    }

    pub fn has_a_table_of_specs(&self) -> bool {
        self.all.iter().filter_map(|item| item.path.first()).any(|top| TABLES.contains(&&**top))
    }

    /// Whether `[grammar]` has a key that would not count if the file were included.
    pub fn has_settings(&self) -> bool {
        self.all.iter().any(|item| match &item.path[..] {
            [table, key] => table == "grammar" && key != "include" && key != "format",
            _ => false,
        })
    }

    /// Whether it is meant for llgen. Other tools have a table `rules` too.
    pub fn is_spec(&self, text: &str) -> bool {
        const LEVELS: [&str; 9] =
            ["warn", "warning", "error", "ignore", "off", "on", "allow", "deny", "info"];
        let tops: std::collections::BTreeSet<_> =
            self.all.iter().filter_map(|item| item.path.first()).collect();
        let known =
            |names: &[&str]| tops.iter().filter(|top| names.contains(&top.as_str())).count();
        let values = self.all.iter().filter(|item| {
            item.kind == Kind::String && item.path.first().is_some_and(|top| top == "rules")
        });
        let mut values = values.map(|item| unquoted(&text[item.span.clone()])).peekable();
        let has_rules = values.peek().is_some()
            && values.any(|value| !LEVELS.contains(&value.as_str()))
            && !text.contains("[[rules]]");
        let strangers = tops.len() - known(&TABLES);
        text.lines()
            .next()
            .is_some_and(|line| line.starts_with("#:schema") && line.contains("llgen"))
            || known(&TABLES[..4]) > 1 && strangers < 2
            || strangers == 0 && (has_rules || known(&TABLES[..2]) > 0)
            || has_rules && tops.iter().all(|top| crate::diagnostic::nearest(top, TABLES).is_some())
    }
}
