//! Walks the TOML document, and makes a [`Spec`] of its entries.

use super::format::{
    AlternativeTable, Conflicts, Document, GrammarTable, HintTable, Input, Lexing,
};
use super::macros::Macros;
use super::table::{self, Value, entries};
use super::text::Text;
use super::values::{Key, Strings};
use super::{Alternative, Hint, Rule, Settings, Spec, notation};
use crate::diagnostic::{Diagnostics, Span, WARNINGS, floor_boundary, nearest};
use toml::de::{DeTable, DeValue};

pub fn read(source: &str, diagnostics: &mut Diagnostics) -> Option<Spec> {
    let (document, errors) = DeTable::parse_recoverable(source);
    let mut last_line = None;
    for error in errors.iter().take(50) {
        let span = error.span().unwrap_or(0..0);
        let start = source[..floor_boundary(source, span.start)]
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

pub(super) struct Reader<'a> {
    pub source: &'a str,
    pub diagnostics: &'a mut Diagnostics,
}

impl Reader<'_> {
    pub fn text(&self, key: &Key<String>) -> Option<Text> {
        Some(Text::new(key.get()?, key.span()?, self.source))
    }

    pub fn texts(&self, key: &Key<Strings>) -> Vec<Text> {
        match key.get().zip(key.span()) {
            None => Vec::new(),
            Some((Strings::One(text), span)) => vec![Text::new(text, span, self.source)],
            Some((Strings::Several(all), _)) => {
                all.iter().map(|text| Text::new(text.get_ref(), text.span(), self.source)).collect()
            }
        }
    }

    pub fn named<'t, 'd>(&mut self, table: Option<&'t DeTable<'d>>) -> Vec<(Text, &'t Value<'d>)> {
        let entries = table.map(|table| entries(table, self.source)).unwrap_or_default();
        entries.iter().for_each(|(name, _)| self.check_name(name));
        entries
    }

    fn check_name(&mut self, name: &Text) {
        if !notation::is_name(&name.value) {
            let fix = "use ASCII letters, digits, `_` and `-`, and begin with a letter or `_`: `E'` could be `E2`, and `<x>` is `x`";
            self.diagnostics
                .error("bad-name", &name.span, format!("`{}` cannot be a name", name.value))
                .fix(fix);
        }
    }

    fn allow(&mut self, codes: &Key<Strings>) {
        for code in self.texts(codes) {
            if WARNINGS.contains(&code.value.as_str()) {
                self.diagnostics.allowed.push(code.value);
                continue;
            }
            let error = self.diagnostics.error(
                "bad-value",
                &code.locate(0..code.value.len()),
                format!("no warning has the code `{}`", code.value),
            );
            match nearest(&code.value, WARNINGS) {
                Some(near) => error.suggest(near),
                None => error.fix(format!("the codes are: {}", WARNINGS.join(", "))),
            };
        }
    }

    pub fn bad(&mut self, span: &Span, message: &str, fix: &str) {
        self.diagnostics.error("bad-value", span, message).fix(fix);
    }

    fn spec(&mut self, document: &DeTable<'_>) -> Option<Spec> {
        let top: Document = table::read(document, self.diagnostics);
        let section = |name: &str| document.get(name)?.get_ref().as_table();
        let grammar: GrammarTable = section("grammar")
            .map(|table| table::read(table, self.diagnostics))
            .unwrap_or_default();
        self.allow(&grammar.allow);
        let (mut tokens, patterns) = (Vec::new(), self.patterns(section("patterns")));
        let layout = section("layout")
            .map(|table| self.layout(table, top.layout.span().unwrap_or_default(), &mut tokens));
        for (table, is_skipped) in [("tokens", false), ("skip", true)] {
            for (name, value) in self.named(section(table)) {
                tokens.push(self.token(name, value, is_skipped));
            }
        }
        let written = section("rules").map(|table| entries(table, self.source)).unwrap_or_default();
        let (macros, rules): (Vec<_>, Vec<_>) =
            written.into_iter().partition(|(name, _)| Macros::is_head(&name.value));
        let macros: Vec<_> =
            macros.into_iter().map(|(head, value)| self.rule(head, value)).collect();
        let macros = Macros::new(macros, self.diagnostics);
        let mut rules: Vec<_> = rules
            .into_iter()
            .map(|(name, value)| {
                self.check_name(&name);
                self.rule(name, value)
            })
            .collect();
        rules.iter_mut().for_each(|rule| macros.expand(rule, self.diagnostics));
        if rules.is_empty() {
            let span = top.rules.span().unwrap_or_default();
            self.diagnostics
                .error("no-rules", &span, "the spec has no rules")
                .fix("add a `[rules]` table with a line such as `greeting = \"'hello'\"`");
            return None;
        }
        let hints = self
            .named(section("hints"))
            .into_iter()
            .map(|(rule, value)| self.hint(rule, value))
            .collect();
        let settings = Settings {
            name: self.text(&grammar.name),
            recovery: grammar.recovery.or_default(),
            recovery_span: grammar.recovery.span().unwrap_or_default(),
            lookahead: grammar.lookahead.get().map_or(4, |tokens| tokens.0 as usize),
            takes_first: grammar.conflicts.or_default() == Conflicts::First,
            rewrite: grammar.rewrite.get() != Some(&false),
            ignore_case: grammar.ignore_case.or_default(),
            is_bytes: grammar.input.or_default() == Input::Bytes,
            is_contextual: grammar.lexing.or_default() == Lexing::Contextual,
            has_ast: grammar.ast.or_default(),
        };
        if let Some(name) = settings.name.as_ref().filter(|name| !is_file_name(&name.value)) {
            self.bad(
                &name.span,
                "this cannot name a file",
                "use up to 100 letters, digits, `_`, `-` and `.`",
            );
        }
        let [starts, backtrack, soft_keywords, sync] =
            [&grammar.start, &grammar.backtrack, &grammar.soft_keywords, &grammar.sync]
                .map(|key| self.texts(key));
        let word = self.text(&grammar.word);
        if let Some(word) = word.as_ref().filter(|_| !settings.is_contextual) {
            let error =
                self.diagnostics.error("bad-value", &word.span, "`word` is for contextual lexing");
            error.setting("", "lexing", "\"contextual\"".into());
        }
        Some(Spec {
            patterns,
            layout,
            word,
            settings,
            starts,
            backtrack,
            soft_keywords,
            sync,
            tokens,
            rules,
            hints,
        })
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
        let HintTable { name, message } = table::read(table, self.diagnostics);
        Hint { rule, name: name.get().cloned(), message: message.get().cloned() }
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
        let (mut precedence, mut greedy, mut predicate) = (None, false, None);
        let text = match value.get_ref() {
            DeValue::String(text) => Some(Text::new(text, value.span(), self.source)),
            DeValue::Table(table) => {
                let keys: AlternativeTable = table::read(table, self.diagnostics);
                precedence = keys.prec.get().map(|level| (level.0, keys.assoc.or_default()));
                if let Some(span) = keys.assoc.span().filter(|_| precedence.is_none()) {
                    self.bad(&span, "`assoc` needs a precedence", "add `prec = 1`");
                }
                (greedy, predicate) = (keys.greedy.or_default(), self.text(&keys.predicate));
                if let Some(name) =
                    predicate.as_ref().filter(|name| !notation::is_name(&name.value))
                {
                    self.bad(
                        &name.span,
                        "`if` takes the name of a function",
                        "write the condition in Rust, and name it here",
                    );
                }
                self.text(&keys.syntax)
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
                .map(|syntax| Alternative {
                    name: name.clone(),
                    syntax,
                    precedence,
                    greedy,
                    predicate: predicate.clone(),
                })
                .collect(),
        )
    }
}

fn is_file_name(name: &str) -> bool {
    (1..=100).contains(&name.len())
        && name.chars().all(|letter| letter.is_alphanumeric() || "_-.".contains(letter))
}
