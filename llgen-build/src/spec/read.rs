//! Walks the TOML document, and makes a [`Spec`] of its entries.

use super::conversion::Conversion;
use super::format::{
    AlternativeTable, Conflicts, Document, GrammarTable, HintTable, Input, Lexing,
};
use super::macros::Macros;
use super::merge::Merged;
use super::source::Source;
use super::table::{self, Value, entries};
use super::text::Text;
use super::values::{Key, Strings};
use super::{Alternative, Hint, Rule, Settings, Spec, notation};
use crate::diagnostic::{Diagnostics, Span, WARNINGS, floor_boundary, nearest};
use toml::de::{DeTable, DeValue};

/// More errors in one file's TOML are most likely echoes of the first ones.
const MOST_TOML_ERRORS: usize = 50;
const DEFAULT_LOOKAHEAD: usize = 4;

/// Reads a spec that includes nothing.
pub fn read(text: &str, diagnostics: &mut Diagnostics) -> Option<Spec> {
    read_source(&Source::new("", text.as_bytes()), diagnostics)
}

pub fn read_source(source: &Source, diagnostics: &mut Diagnostics) -> Option<Spec> {
    if source.faults.error_count() > 0 {
        diagnostics.extend(&source.faults);
        return None;
    }
    let documents: Vec<_> =
        source.files.iter().map(|file| parse_toml(&source.text, &file.span, diagnostics)).collect();
    let documents: Vec<_> = documents.into_iter().collect::<Option<_>>()?;
    Reader { source: &source.text, diagnostics }.spec(source, &documents)
}

/// The document at `file` in `source`. Only the first error of each line is reported.
fn parse_toml<'a>(
    source: &'a str,
    file: &Span,
    diagnostics: &mut Diagnostics,
) -> Option<DeTable<'a>> {
    let (document, errors) = table::parse(source, file);
    let mut last_line = None;
    for (span, message) in errors.iter().take(MOST_TOML_ERRORS) {
        let before = &source[..floor_boundary(source, span.start)];
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        if last_line.replace(start) != Some(start) {
            let line = source[start..].lines().next().unwrap_or_default();
            diagnostics
                .error("toml", span, format!("bad TOML: {message}"))
                .fix(toml_fix(line, message));
        }
    }
    errors.is_empty().then_some(document)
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

    /// Checks that the key of each of `entries` is a name.
    pub fn named<V>(&mut self, entries: Vec<(Text, V)>) -> Vec<(Text, V)> {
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

    /// Checks the keys of a file, and gives those at its top and those of its `[grammar]`.
    fn keys(&mut self, document: &DeTable<'_>) -> (Document, GrammarTable) {
        let top = table::read(document, self.diagnostics);
        let grammar = table::section(document, "grammar");
        (top, grammar.map(|table| table::read(table, self.diagnostics)).unwrap_or_default())
    }

    fn spec(&mut self, source: &Source, documents: &[DeTable<'_>]) -> Option<Spec> {
        let (own, included) = documents.split_first()?;
        let (top, grammar) = self.keys(own);
        for document in included {
            self.keys(document);
        }
        self.allow(&grammar.allow);

        let mut tokens = Vec::new();
        let layout = table::section(own, "layout")
            .map(|table| self.layout(table, top.layout.span().unwrap_or_default(), &mut tokens));
        let declared = tokens.iter().filter(|token| !token.is_line_break);
        let declared: Vec<_> = declared.map(|token| token.name.value.as_str()).collect();
        let merged = Merged::new(source, documents, &declared, self.diagnostics);

        let patterns = self.patterns(merged.table("patterns"));
        for (table, is_skipped) in [("tokens", false), ("skip", true)] {
            for (name, value) in self.named(merged.table(table)) {
                tokens.push(self.token(name, value, is_skipped));
            }
        }
        let values = self.named(merged.table("values")).into_iter();
        let values: Vec<_> = values
            .map(|(name, value)| Conversion::read(name, value, self.source, self.diagnostics))
            .collect();
        let rules = self.rules(merged.table("rules"));
        if rules.is_empty() {
            let span = top.rules.span().unwrap_or_default();
            self.diagnostics
                .error("no-rules", &span, "the spec has no rules")
                .fix("add a `[rules]` table with a line such as `greeting = \"'hello'\"`");
            return None;
        }
        let hints = self.named(merged.table("hints")).into_iter();
        let hints = hints.map(|(rule, value)| self.hint(rule, value)).collect();
        let settings = self.settings(&grammar, source.files[0].span.end);
        Some(Spec {
            word: self.word(&grammar, &settings),
            starts: self.texts(&grammar.start),
            backtrack: self.texts(&grammar.backtrack),
            soft_keywords: self.texts(&grammar.soft_keywords),
            sync: self.texts(&grammar.sync),
            sync_before: self.texts(&grammar.sync_before),
            values: values.into_iter().collect::<Option<_>>()?,
            settings,
            patterns,
            layout,
            tokens,
            rules,
            hints,
        })
    }

    fn settings(&mut self, grammar: &GrammarTable, own_length: usize) -> Settings {
        let name = self.text(&grammar.name);
        if let Some(name) = name.as_ref().filter(|name| !is_file_name(&name.value)) {
            self.bad(
                &name.span,
                "this cannot name a file",
                "use up to 100 letters, digits, `_`, `-` and `.`",
            );
        }
        Settings {
            name,
            recovery: grammar.recovery.or_default(),
            recovery_span: grammar.recovery.span().unwrap_or_default(),
            lookahead: grammar
                .lookahead
                .get()
                .map_or(DEFAULT_LOOKAHEAD, |tokens| tokens.0 as usize),
            takes_first: grammar.conflicts.or_default() == Conflicts::First,
            rewrite: grammar.rewrite.get() != Some(&false),
            ignore_case: grammar.ignore_case.or_default(),
            is_bytes: grammar.input.or_default() == Input::Bytes,
            is_contextual: grammar.lexing.or_default() == Lexing::Contextual,
            has_ast: grammar.ast.or_default(),
            names_start: grammar.start.get().is_some(),
            own_length,
        }
    }

    fn word(&mut self, grammar: &GrammarTable, settings: &Settings) -> Option<Text> {
        let word = self.text(&grammar.word)?;
        if !settings.is_contextual {
            let error =
                self.diagnostics.error("bad-value", &word.span, "`word` is for contextual lexing");
            error.setting("", "lexing", "\"contextual\"".into());
        }
        Some(word)
    }

    /// The rules among `entries`, with the macros among them written out.
    fn rules(&mut self, entries: Vec<(Text, &Value<'_>)>) -> Vec<Rule> {
        let (macros, rules): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|(name, _)| Macros::is_head(&name.value));
        let macros = macros.into_iter().map(|(head, value)| self.rule(head, value)).collect();
        let macros = Macros::new(macros, self.diagnostics);
        let rules = self.named(rules).into_iter();
        let mut rules: Vec<_> = rules.map(|(name, value)| self.rule(name, value)).collect();
        rules.iter_mut().for_each(|rule| macros.expand(rule, self.diagnostics));
        rules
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
                .named(entries(table, self.source))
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
        let mut outline = None;
        let mut help = None;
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
                outline = keys.outline.get().copied();
                help = keys.help.get().cloned();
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
                    outline,
                    help: help.clone(),
                })
                .collect(),
        )
    }
}

fn is_file_name(name: &str) -> bool {
    (1..=100).contains(&name.len())
        && name.chars().all(|letter| letter.is_alphanumeric() || "_-.".contains(letter))
}
