//! Stage 1: reads the TOML. Names are not looked up yet.

mod fields;
pub mod keys;
pub mod notation;

pub use fields::Text;

use crate::diagnostic::{Diagnostics, Span};
use fields::{Fields, Value, entries};
use notation::Syntax;
use toml::de::{DeTable, DeValue};

#[derive(Clone, Debug)]
pub struct Settings {
    pub name: Option<Text>,
    pub recovery: Option<Text>,
    pub lookahead: usize,
    pub rewrite: bool,
    pub ignore_case: bool,
    pub is_bytes: bool,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Regex(Text),
    Literal(String),
    External,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub name: Text,
    pub pattern: Pattern,
    pub is_skipped: bool,
    pub shown: Option<String>,
    pub ignore_case: Option<bool>,
    pub modes: Vec<Text>,
    pub push: Option<Text>,
    pub pop: bool,
    pub scanner: bool,
    pub reject: bool,
}

impl Token {
    pub fn new(name: Text, pattern: Pattern, is_skipped: bool) -> Self {
        let modes = Vec::new();
        Self {
            name,
            pattern,
            is_skipped,
            shown: None,
            ignore_case: None,
            modes,
            push: None,
            pop: false,
            scanner: false,
            reject: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assoc {
    Left,
    Right,
    None,
}

pub struct Alternative {
    pub name: Option<String>,
    pub syntax: Syntax,
    pub precedence: Option<(i64, Assoc)>,
    pub greedy: bool,
}

pub struct Rule {
    pub name: Text,
    pub alternatives: Vec<Alternative>,
    /// An alternative could not be read.
    pub is_broken: bool,
}

pub struct Hint {
    pub rule: Text,
    pub name: Option<String>,
    pub message: Option<String>,
}

pub struct Spec {
    pub settings: Settings,
    pub starts: Vec<Text>,
    pub backtrack: Vec<Text>,
    pub soft_keywords: Vec<Text>,
    pub sync: Vec<Text>,
    pub tokens: Vec<Token>,
    pub rules: Vec<Rule>,
    pub hints: Vec<Hint>,
}

pub fn read(source: &str, diagnostics: &mut Diagnostics) -> Option<Spec> {
    let (document, errors) = DeTable::parse_recoverable(source);
    let mut last_line = None;
    for error in errors.iter().take(50) {
        let span = error.span().unwrap_or(0..0);
        let start = source[..source.floor_char_boundary(span.start)]
            .rfind('\n')
            .map_or(0, |newline| newline + 1);
        if last_line.replace(start) != Some(start) {
            let line = source[start..].lines().next().unwrap_or_default();
            diagnostics
                .error("toml", &span, format!("bad TOML: {}", error.message()))
                .fix(toml_fix(line, error.message()));
        }
    }
    if errors.is_empty() { Reader { source, diagnostics }.spec(document.get_ref()) } else { None }
}

fn toml_fix(line: &str, message: &str) -> &'static str {
    let key = line.split('=').next().unwrap_or_default();
    if line.contains(['“', '”', '‘', '’']) {
        "this line has curly quotes; use straight ones"
    } else if line.contains('\u{a0}') {
        "this line has a no-break space; use a plain one"
    } else if line.contains('\r') {
        "lines end in a bare carriage return; save the file with LF or CRLF"
    } else if message.contains("duplicate") {
        "give each name once; a rule's alternatives go in one array, `A = [\"a\", \"b\"]`"
    } else if ["->", "::", "→"].iter().any(|arrow| key.contains(arrow)) || key.contains('<') {
        "write a rule as `A = \"b 'c' | d\"`"
    } else if key.trim_end().ends_with('\'') {
        "a name cannot have a prime: call `E'` `E2` or `E-rest`"
    } else if message.contains("escape") {
        "put a regex in single quotes, `'\\d+'`, where a backslash is just a backslash"
    } else {
        "each line is `[table]` or `key = value`, and text goes in quotes"
    }
}

struct Reader<'a> {
    source: &'a str,
    diagnostics: &'a mut Diagnostics,
}

impl<'a> Reader<'a> {
    fn fields<'t, 'd>(&mut self, table: &'t DeTable<'d>, keys: &[keys::Key]) -> Fields<'t, 'd>
    where
        'a: 't,
    {
        Fields::read(table, keys, self.source, self.diagnostics)
    }

    fn named<'t, 'd>(&mut self, table: Option<&'t DeTable<'d>>) -> Vec<(Text, &'t Value<'d>)> {
        let entries = table.map(|table| entries(table, self.source)).unwrap_or_default();
        for (name, _) in entries.iter().filter(|(name, _)| !notation::is_name(&name.value)) {
            let fix = "use ASCII letters, digits, `_` and `-`, and begin with a letter or `_`: `E'` could be `E2`, and `<x>` is `x`";
            self.diagnostics
                .error("bad-name", &name.span, format!("`{}` cannot be a name", name.value))
                .fix(fix);
        }
        entries
    }

    fn bad(&mut self, span: &Span, message: &str, fix: &str) {
        self.diagnostics.error("bad-value", span, message).fix(fix);
    }

    fn spec(&mut self, document: &DeTable<'_>) -> Option<Spec> {
        let (top, empty) = (self.fields(document, keys::TOP), DeTable::new());
        let grammar = self.fields(top.table("grammar").unwrap_or(&empty), keys::GRAMMAR);
        let mut tokens = Vec::new();
        for (table, is_skipped) in [("tokens", false), ("skip", true)] {
            for (name, value) in self.named(top.table(table)) {
                tokens.push(self.token(name, value, is_skipped));
            }
        }
        let rules: Vec<_> = self
            .named(top.table("rules"))
            .into_iter()
            .map(|(name, value)| self.rule(name, value))
            .collect();
        if rules.is_empty() {
            let span = top.get("rules").map_or(0..0, Value::span);
            self.diagnostics
                .error("no-rules", &span, "the spec has no rules")
                .fix("add a `[rules]` table with a line such as `greeting = \"'hello'\"`");
            return None;
        }
        let hints = self
            .named(top.table("hints"))
            .into_iter()
            .map(|(rule, value)| self.hint(rule, value))
            .collect();
        let settings = Settings {
            name: grammar.text("name"),
            recovery: grammar.text("recovery"),
            lookahead: grammar.integer("lookahead").map_or(4, |tokens| tokens as usize),
            rewrite: grammar.flag("rewrite").unwrap_or(true),
            ignore_case: grammar.flag("ignore_case").unwrap_or(false),
            is_bytes: grammar.text("input").is_some_and(|input| input.value == "bytes"),
        };
        if let Some(name) = settings.name.as_ref().filter(|name| !is_file_name(&name.value)) {
            self.bad(
                &name.span,
                "this cannot name a file",
                "use up to 100 letters, digits, `_`, `-` and `.`",
            );
        }
        let [starts, backtrack, soft_keywords, sync] =
            ["start", "backtrack", "soft_keywords", "sync"].map(|key| grammar.texts(key));
        Some(Spec { settings, starts, backtrack, soft_keywords, sync, tokens, rules, hints })
    }

    fn hint(&mut self, rule: Text, value: &Value<'_>) -> Hint {
        let Some(table) = value.get_ref().as_table() else {
            self.bad(
                &value.span(),
                "a hint must be a table",
                "write `{ name = \"an expression\", message = \"…\" }`",
            );
            return Hint { rule, name: None, message: None };
        };
        let fields = self.fields(table, keys::HINT);
        let [name, message] =
            ["name", "message"].map(|key| fields.text(key).map(|text| text.value));
        Hint { rule, name, message }
    }

    fn token(&mut self, name: Text, value: &Value<'_>, is_skipped: bool) -> Token {
        let table = match value.get_ref() {
            DeValue::String(regex) => {
                return Token::new(
                    name,
                    Pattern::Regex(Text::new(regex, value.span(), self.source)),
                    is_skipped,
                );
            }
            DeValue::Table(table) => table,
            _ => {
                self.bad(
                    &value.span(),
                    "a token must be a string or a table",
                    "write `'[a-z]+'` or `{ regex = '[a-z]+' }`",
                );
                return Token::new(name, Pattern::External, is_skipped);
            }
        };
        let fields = self.fields(table, keys::TOKEN);
        let flag = |key| fields.flag(key).unwrap_or(false);
        let pattern = match (fields.text("regex"), fields.text("literal"), flag("external")) {
            (Some(regex), None, false) => Pattern::Regex(regex),
            (None, Some(literal), false) if !literal.value.is_empty() => {
                Pattern::Literal(literal.value)
            }
            (None, None, true) => Pattern::External,
            _ => {
                self.bad(
                    &name.span,
                    "a token needs exactly one pattern",
                    "give `regex`, a `literal` that is not empty, or `external = true`",
                );
                Pattern::External
            }
        };
        let (push, pop, scanner) = (fields.text("push"), flag("pop"), flag("scanner"));
        if u8::from(push.is_some()) + u8::from(pop) + u8::from(scanner) > 1 {
            self.bad(
                &name.span,
                "a token can have only one of `push`, `pop` and `scanner`",
                "keep one of them",
            );
        }
        let (shown, ignore_case) =
            (fields.text("name").map(|text| text.value), fields.flag("ignore_case"));
        Token {
            name,
            pattern,
            is_skipped,
            shown,
            ignore_case,
            modes: fields.texts("modes"),
            push,
            pop,
            scanner,
            reject: flag("reject"),
        }
    }

    fn rule(&mut self, name: Text, value: &Value<'_>) -> Rule {
        let parts: Vec<_> = match value.get_ref() {
            DeValue::Array(items) => items.iter().map(|item| (None, item)).collect(),
            DeValue::Table(table) if table.iter().any(|(key, _)| key.get_ref() == "syntax") => {
                vec![(None, value)]
            }
            DeValue::Table(table) => self
                .named(Some(table))
                .into_iter()
                .map(|(name, item)| (Some(name.value), item))
                .collect(),
            _ => vec![(None, value)],
        };
        if parts.is_empty() {
            self.bad(
                &name.span,
                "this rule has no alternatives",
                "add one; \"\" is the empty alternative",
            );
        }
        let read: Vec<_> =
            parts.into_iter().map(|(name, value)| self.alternatives(name, value)).collect();
        let is_broken = read.is_empty() || read.iter().any(Option::is_none);
        Rule { name, alternatives: read.into_iter().flatten().flatten().collect(), is_broken }
    }

    fn alternatives(
        &mut self,
        name: Option<String>,
        value: &Value<'_>,
    ) -> Option<Vec<Alternative>> {
        let (mut precedence, mut greedy) = (None, false);
        let text = match value.get_ref() {
            DeValue::String(text) => Some(Text::new(text, value.span(), self.source)),
            DeValue::Table(table) => {
                let fields = self.fields(table, keys::ALTERNATIVE);
                let assoc = fields.text("assoc");
                precedence = fields.integer("prec").map(|level| {
                    match assoc.as_ref().map(|assoc| assoc.value.as_str()) {
                        Some("right") => (level, Assoc::Right),
                        Some("none") => (level, Assoc::None),
                        _ => (level, Assoc::Left),
                    }
                });
                if let Some(assoc) = assoc.filter(|_| precedence.is_none()) {
                    self.bad(&assoc.span, "`assoc` needs a precedence", "add `prec = 1`");
                }
                greedy = fields.flag("greedy").unwrap_or(false);
                fields.text("syntax")
            }
            _ => None,
        };
        if text.is_none() {
            self.bad(
                &value.span(),
                "an alternative must be a string, or a table with `syntax`",
                "write \"a b\" or `{ syntax = \"a b\" }`",
            );
        }
        let parsed = notation::parse(&text?, self.diagnostics)?;
        Some(
            parsed
                .into_iter()
                .map(|syntax| Alternative { name: name.clone(), syntax, precedence, greedy })
                .collect(),
        )
    }
}

fn is_file_name(name: &str) -> bool {
    (1..=100).contains(&name.len())
        && name.chars().all(|letter| letter.is_alphanumeric() || "_-.".contains(letter))
}
