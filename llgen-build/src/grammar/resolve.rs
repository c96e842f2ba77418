//! Looks up the spec's names and numbers its tokens, rules and productions.

use super::{
    Assertion, Check, Detail, END, Grammar, Part, PartId, Production, Rule, Shape, Subject, Symbol,
};
use crate::diagnostic::{Diagnostics, Span, nearest};
use crate::limits;
use crate::set::Set;
use crate::spec::notation::{Form, Syntax};
use crate::spec::{Pattern, Recovery, Spec, Text, Token};
use llgen_runtime::__private::FILTERED_TERMINALS;
use std::collections::HashMap;

struct Resolver<'a> {
    grammar: Grammar,
    names: HashMap<String, Symbol>,
    literals: HashMap<String, usize>,
    /// For each name of a value: its index, and its token unless that is unknown.
    values: HashMap<String, (usize, Option<usize>)>,
    diagnostics: &'a mut Diagnostics,
    /// Rules of which some part is unknown.
    broken: Vec<bool>,
    /// How many assertions the current part is inside of.
    assertions: usize,
}

/// The grammar, and which of its rules are incomplete after errors.
pub fn resolve(spec: Spec, diagnostics: &mut Diagnostics) -> Option<(Grammar, Vec<bool>)> {
    let (tokens, literals) = number_tokens(&spec);
    let last_rule = &spec.rules.last()?.name.span;
    let productions = spec.rules.iter().map(|rule| rule.alternatives.len()).sum();
    let fits = diagnostics.within(spec.rules.len(), limits::RULES, "rules", last_rule)
        && diagnostics.within(productions, limits::PRODUCTIONS, "productions", last_rule)
        && diagnostics.within(
            tokens.len() - 1,
            limits::TOKENS,
            "tokens",
            &tokens.last()?.name.span,
        );
    fits.then_some(())?;
    let terminals = tokens.iter().filter(|token| !token.is_skipped).count();
    let first_literal = tokens[..terminals]
        .iter()
        .filter(|token| !matches!(token.pattern, Pattern::Literal(_)))
        .count();
    let grammar = Grammar {
        settings: spec.settings.clone(),
        tokens,
        first_literal,
        terminals,
        modes: vec!["default".into()],
        rules: Vec::new(),
        productions: Vec::new(),
        parts: Vec::new(),
        has_assertions: false,
        asserted: Set::default(),
        bounds: Vec::new(),
        predicates: Vec::new(),
        starts: Vec::new(),
        sync: Default::default(),
        markers: Default::default(),
        values: spec.values.clone(),
        checks: Vec::new(),
        soft_keywords: Vec::new(),
        patterns: spec.patterns.clone(),
        seen_as: Vec::new(),
        predecessors: Vec::new(),
        word: None,
        layout: spec.layout.clone(),
        layout_brackets: Vec::new(),
    };
    let broken = spec.rules.iter().map(|rule| rule.is_broken).collect();
    let (names, values) = Default::default();
    let mut resolver =
        Resolver { grammar, names, values, literals, diagnostics, broken, assertions: 0 };
    resolver.declare(&spec);
    resolver.declare_values(&spec);
    resolver.modes()?;
    resolver.rules(&spec);
    resolver.settings(&spec);
    resolver.lexing(&spec);
    resolver.predecessors();
    Some((resolver.grammar, resolver.broken))
}

fn literal_key(text: &str, ignore_case: bool) -> String {
    if ignore_case { text.to_ascii_lowercase() } else { text.into() }
}

fn has_name(syntax: &Syntax) -> bool {
    match syntax.form {
        Form::Name(_) | Form::Bounded(..) | Form::Except(_) => true,
        Form::Separator(_) | Form::Ahead { .. } => false,
        _ => syntax.children().iter().any(has_name),
    }
}

fn mentions(syntax: &Syntax, name: &str) -> bool {
    matches!(&syntax.form, Form::Name(own) if own == name)
        || syntax.children().iter().any(|child| mentions(child, name))
}

/// Whether the text of `token`, as a literal in a rule, is another token: the one for the places
/// where this one does not match. That is so if the rules call this one by its name.
fn has_plain_twin(spec: &Spec, token: &Token) -> bool {
    let mut alternatives = spec.rules.iter().flat_map(|rule| &rule.alternatives);
    token.has_context() && alternatives.any(|own| mentions(&own.syntax, &token.name.value))
}

fn number_tokens(spec: &Spec) -> (Vec<Token>, HashMap<String, usize>) {
    let declared = |literal| {
        spec.tokens.iter().filter(move |token| {
            !token.is_skipped && matches!(token.pattern, Pattern::Literal(_)) == literal
        })
    };
    let mut tokens = vec![Token::new(Text::default(), Pattern::External, false)];
    tokens.extend(declared(false).chain(declared(true)).cloned());
    let mut literals = HashMap::new();
    for (index, token) in tokens.iter().enumerate() {
        let is_default =
            token.modes.is_empty() || token.modes.iter().any(|mode| mode.value == "default");
        if let (Pattern::Literal(text), true) =
            (&token.pattern, is_default && !has_plain_twin(spec, token))
        {
            literals.entry(literal_key(text, spec.settings.ignore_case)).or_insert(index);
        }
    }
    for token in spec.tokens.iter().filter(|token| token.modes.is_empty() && !token.has_context()) {
        if let (Pattern::Literal(text), Some(target)) = (&token.pattern, &token.seen_as)
            && let Some(index) = tokens.iter().position(|token| token.name.value == target.value)
        {
            literals.entry(literal_key(text, spec.settings.ignore_case)).or_insert(index);
        }
    }
    let mut work: Vec<_> = spec
        .rules
        .iter()
        .flat_map(|rule| &rule.alternatives)
        .map(|alternative| &alternative.syntax)
        .rev()
        .collect();
    while let Some(syntax) = work.pop() {
        work.extend(syntax.children().iter().rev());
        if let Form::Literal(text) = &syntax.form {
            literals.entry(literal_key(text, spec.settings.ignore_case)).or_insert_with(|| {
                tokens.push(Token::new(
                    Text::new("", syntax.span.clone(), ""),
                    Pattern::Literal(text.clone()),
                    false,
                ));
                tokens.len() - 1
            });
        }
    }
    tokens.extend(spec.tokens.iter().filter(|token| token.is_skipped).cloned());
    (tokens, literals)
}

impl Resolver<'_> {
    fn declare(&mut self, spec: &Spec) {
        let tokens = self
            .grammar
            .tokens
            .iter()
            .enumerate()
            .filter(|(_, token)| !token.is_line_break)
            .map(|(index, token)| (&token.name, Symbol::Token(index)));
        let rules =
            spec.rules.iter().enumerate().map(|(index, rule)| (&rule.name, Symbol::Rule(index)));
        for (name, symbol) in tokens.chain(rules).filter(|(name, _)| !name.value.is_empty()) {
            if let Some(Symbol::Token(first)) = self.names.insert(name.value.clone(), symbol) {
                let error = self.diagnostics.error(
                    "duplicate-name",
                    &name.span,
                    format!("`{}` is defined twice", name.value),
                );
                error
                    .label(&self.grammar.tokens[first].name.span, "also here")
                    .fix("rename one of them");
            }
        }
    }

    fn declare_values(&mut self, spec: &Spec) {
        for (index, value) in spec.values.iter().enumerate() {
            let Text { value: name, span, .. } = &value.name;
            if self.names.contains_key(name) {
                let message = format!("`{name}` is defined twice");
                self.diagnostics
                    .error("duplicate-name", span, message)
                    .fix("give the value a name that no token or rule has");
            }
            let token = self.token_named(&value.token);
            self.values.insert(name.clone(), (index, token));
        }
    }

    /// A use of the value with this `name`.
    fn checked(&mut self, name: &str, label: Option<&str>) -> Option<(Symbol, Detail)> {
        let (value, token) = self.values[name];
        let check = Check { value, subject: label.unwrap_or(name).into() };
        let all = &mut self.grammar.checks;
        let index = all.iter().position(|known| *known == check).unwrap_or(all.len());
        all.extend((index == all.len()).then_some(check));
        Some((Symbol::Token(token?), Detail::Checked(index)))
    }

    fn modes(&mut self) -> Option<()> {
        let Grammar { tokens, modes, .. } = &mut self.grammar;
        for name in tokens.iter().flat_map(|token| &token.modes) {
            if !modes.contains(&name.value) {
                modes.push(name.value.clone());
                self.diagnostics
                    .within(modes.len(), limits::MODES, "lexer modes", &name.span)
                    .then_some(())?;
            }
        }
        for name in tokens
            .iter()
            .flat_map(|token| &token.pushes)
            .filter(|name| !modes.contains(&name.value))
        {
            let error = self.diagnostics.error(
                "undefined-name",
                &name.span,
                format!("no token is in the mode `{}`", name.value),
            );
            error.fix(match nearest(&name.value, modes.iter().map(String::as_str)) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("give its tokens `modes = [\"{}\"]`", name.value),
            });
        }
        Some(())
    }

    fn look_up(&mut self, name: &str, span: &Span) -> Option<Symbol> {
        let symbol = self.names.get(name).copied();
        match symbol {
            Some(Symbol::Token(token)) if token >= self.grammar.terminals => {
                let (what, fix) = match &self.grammar.tokens[token] {
                    Token { seen_as: Some(target), .. } => {
                        ("another token's spelling", format!("write `{}`", target.value))
                    }
                    Token { is_more: true, .. } => {
                        ("only the start of a token", "name the token that it starts".into())
                    }
                    _ => (
                        "skipped",
                        "move it from `[skip]` to `[tokens]`, or leave it out here".into(),
                    ),
                };
                let error = self.diagnostics.error(
                    "skipped-token",
                    span,
                    format!("`{name}` is {what}, so no rule can see it"),
                );
                error.fix(fix);
                return None;
            }
            Some(_) => {}
            None if self.values.contains_key(name) => {
                let message = format!("`{name}` is a value, which cannot stand here");
                self.diagnostics.error("bad-value", span, message).fix("name a token or a rule");
            }
            None => {
                let mut names: Vec<_> = self
                    .names
                    .keys()
                    .chain(self.values.keys())
                    .take(if self.diagnostics.is_full() { 0 } else { usize::MAX })
                    .map(String::as_str)
                    .collect();
                names.sort_unstable();
                let error = self.diagnostics.error(
                    "undefined-name",
                    span,
                    format!("`{name}` is not defined"),
                );
                match (name.to_lowercase().as_str(), nearest(name, names)) {
                    ("epsilon" | "eps" | "empty" | "lambda", _) => error.fix("write ε or \"\" for the empty alternative"),
                    ("eof" | "eoi", _) => error.fix("write `$`, or leave it out: the end of input follows each start rule by itself"),
                    ("newline" | "indent" | "dedent", _) if self.grammar.layout.is_none() && self.grammar.settings.is_included(span) => error.fix("if `[layout]` is to declare it, copy that table into the spec that includes this one"),
                    (_, Some(near)) => error.suggest(near),
                    _ => error.fix(format!("define it in `[rules]` or `[tokens]`, or write `'{name}'` for a literal")),
                };
            }
        }
        symbol
    }

    fn rules(&mut self, spec: &Spec) {
        for (rule, written) in spec.rules.iter().enumerate() {
            let first = self.grammar.productions.len();
            for alternative in &written.alternatives {
                let body = self.part(&alternative.syntax, None, rule);
                let (name, precedence, greedy) =
                    (alternative.name.clone(), alternative.precedence, alternative.greedy);
                let predicate = alternative.predicate.as_ref().map(|name| {
                    let all = &mut self.grammar.predicates;
                    all.iter().position(|known| known.value == name.value).unwrap_or_else(|| {
                        all.push(name.clone());
                        all.len() - 1
                    })
                });
                // Under "first" no sentence is lost, and going on comes first anyway.
                let greedy = greedy && !spec.settings.takes_first;
                self.grammar.productions.push(Production {
                    rule,
                    name,
                    body,
                    precedence,
                    greedy,
                    predicate,
                    outline: alternative.outline,
                    help: alternative.help.clone(),
                    operands: (false, false),
                });
            }
            let (name, span, productions) = (
                written.name.value.clone(),
                written.name.span.clone(),
                first..self.grammar.productions.len(),
            );
            self.grammar.rules.push(Rule {
                name,
                span,
                productions,
                backtracks: false,
                shown: None,
                hint: None,
            });
        }
    }

    fn add(&mut self, shape: Shape, span: &Span, detail: Detail) -> PartId {
        let production = self.grammar.productions.len();
        self.grammar.parts.push(Part { shape, span: span.clone(), production, detail });
        PartId(self.grammar.parts.len() - 1)
    }

    fn literal(&self, text: &str) -> usize {
        self.literals[&literal_key(text, self.grammar.settings.ignore_case)]
    }

    /// Collects the tokens after a `~`.
    fn excluded(&mut self, syntax: &Syntax, tokens: &mut Vec<usize>) -> Option<()> {
        match &syntax.form {
            Form::Literal(text) => tokens.push(self.literal(text)),
            Form::End => {}
            Form::Name(name) if !matches!(self.names.get(name), Some(Symbol::Rule(_))) => {
                if let Symbol::Token(token) = self.look_up(name, &syntax.span)? {
                    tokens.push(token);
                }
            }
            Form::Choice(parts) | Form::Sequence(parts)
                if parts.len() == 1 || matches!(syntax.form, Form::Choice(_)) =>
            {
                parts.iter().try_for_each(|part| self.excluded(part, tokens))?;
            }
            _ => {
                self.diagnostics
                    .error("notation", &syntax.span, "`~` takes one token, or a choice of them")
                    .fix("write `~a` or `~(a | 'b')`");
                return None;
            }
        }
        Some(())
    }

    /// A choice of all the tokens but those in `parts`.
    fn wildcard(
        &mut self,
        parts: &[Syntax],
        label: Option<&str>,
        span: &Span,
    ) -> Option<(Shape, Detail)> {
        let mut excluded = Vec::new();
        parts.iter().try_for_each(|part| self.excluded(part, &mut excluded))?;
        let grammar = &self.grammar;
        let tokens: Vec<_> = (1..grammar.terminals)
            .filter(|token| !excluded.contains(token) && !grammar.tokens[*token].reject)
            .collect();
        let written =
            match &excluded.iter().map(|&token| grammar.spell(token)).collect::<Vec<_>>()[..] {
                [] => ".".into(),
                [one] => format!("~{one}"),
                several => format!("~({})", several.join(" | ")),
            };
        if tokens.is_empty() {
            self.diagnostics
                .error("no-sentence", span, format!("no token is left for `{written}`"))
                .fix("declare the tokens that it is to match");
            return None;
        }
        self.diagnostics
            .within(
                self.grammar.parts.len() + tokens.len(),
                limits::REWRITTEN_SYMBOLS,
                "symbols",
                span,
            )
            .then_some(())?;
        let choices = tokens.into_iter().map(|token| {
            self.add(
                Shape::Symbol(Symbol::Token(token), label.map(Into::into)),
                span,
                Detail::Plain,
            )
        });
        Some((Shape::Choice(choices.collect()), Detail::Wildcard(written)))
    }

    fn bounded(&mut self, name: &str, precedence: i64, span: &Span) -> Option<(Symbol, Detail)> {
        let bound = (self.rule_named(&Text::new(name, span.clone(), ""))?, precedence);
        let all = &mut self.grammar.bounds;
        all.extend((!all.contains(&bound)).then_some(bound));
        Some((
            Symbol::Rule(bound.0),
            Detail::Bounded(all.iter().position(|&known| known == bound)?),
        ))
    }

    /// That what comes next does, or does not, begin with `operand`.
    fn assertion(&mut self, operand: &Syntax, is_negated: bool, rule: usize) -> Assertion {
        if let Form::Skipped(skipped) = operand.form {
            return Assertion { subject: Subject::Skipped(skipped), is_negated };
        }
        let first = self.grammar.parts.len();
        self.assertions += 1;
        let operand = self.part(operand, None, rule);
        self.assertions -= 1;
        (first..=operand.0).for_each(|part| self.grammar.asserted.insert(part));
        Assertion { subject: Subject::Ahead(operand), is_negated }
    }

    /// `None` after an error.
    fn shape(
        &mut self,
        syntax: &Syntax,
        label: Option<&str>,
        rule: usize,
    ) -> Option<(Shape, Detail)> {
        let symbol = |symbol| Shape::Symbol(symbol, label.map(Into::into));
        let shape = match &syntax.form {
            Form::Literal(text) => symbol(Symbol::Token(self.literal(text))),
            Form::Name(name) if self.values.contains_key(name) => {
                return self.checked(name, label).map(|(token, detail)| (symbol(token), detail));
            }
            Form::Name(name) => symbol(self.look_up(name, &syntax.span)?),
            Form::End => Shape::Symbol(Symbol::Token(END), None),
            Form::Bounded(name, precedence) => {
                return self
                    .bounded(name, *precedence, &syntax.span)
                    .map(|(rule, detail)| (symbol(rule), detail));
            }
            Form::Except(parts) => return self.wildcard(parts, label, &syntax.span),
            // In `args:(expr (',' expr)*)` the label is not for the commas.
            Form::Sequence(parts) => {
                let any_name = label.is_some() && has_name(syntax);
                Shape::Sequence(
                    parts
                        .iter()
                        .map(|part| {
                            self.part(part, label.filter(|_| !any_name || has_name(part)), rule)
                        })
                        .collect(),
                )
            }
            Form::Choice(parts) => {
                Shape::Choice(parts.iter().map(|part| self.part(part, label, rule)).collect())
            }
            Form::AnyOrder(parts) => {
                Shape::AnyOrder(parts.iter().map(|part| self.part(part, label, rule)).collect())
            }
            Form::Repeat(repeat, is_lazy, inner) => {
                return Some((
                    Shape::Repeat(*repeat, self.part(inner, label, rule)),
                    if *is_lazy { Detail::Lazy } else { Detail::Plain },
                ));
            }
            Form::Label(label, inner) => {
                return self.shape(inner, (self.assertions == 0).then_some(label), rule);
            }
            Form::Skipped(_) | Form::Ahead { .. } => {
                let assertion = match &syntax.form {
                    Form::Ahead { is_negated, operand } => {
                        self.assertion(operand, *is_negated, rule)
                    }
                    _ => self.assertion(syntax, false, rule),
                };
                self.grammar.has_assertions = true;
                return Some((Shape::Sequence(Vec::new()), Detail::Assertion(assertion)));
            }
            Form::Separator(inner) => return self.shape(inner, None, rule),
            Form::Apply(..) => return None,
        };
        Some((shape, Detail::Plain))
    }

    fn part(&mut self, mut syntax: &Syntax, label: Option<&str>, rule: usize) -> PartId {
        let found = self.shape(syntax, label, rule);
        self.broken[rule] |= found.is_none();
        while let Form::Label(_, inner) | Form::Separator(inner) = &syntax.form {
            syntax = inner;
        }
        let (shape, detail) = found.unwrap_or((Shape::Sequence(Vec::new()), Detail::Plain));
        self.add(shape, &syntax.span, detail)
    }

    fn rule_named(&mut self, name: &Text) -> Option<usize> {
        match self.look_up(&name.value, &name.span)? {
            Symbol::Rule(rule) => return Some(rule),
            Symbol::Token(_) => self
                .diagnostics
                .error("bad-value", &name.span, format!("`{}` is a token", name.value))
                .fix("name a rule here"),
        };
        None
    }

    /// A token's name, or a literal with or without its quotes.
    fn token_named(&mut self, name: &Text) -> Option<usize> {
        if let Some(&Symbol::Token(token)) = self.names.get(&name.value).filter(
            |symbol| matches!(symbol, Symbol::Token(token) if *token < self.grammar.terminals),
        ) {
            return Some(token);
        }
        let quoted = name
            .value
            .strip_prefix('\'')
            .and_then(|text| text.strip_suffix('\''))
            .map(|text| text.replace("\\'", "'").replace("\\\\", "\\"));
        let token = self.literals.get(&literal_key(
            quoted.as_ref().unwrap_or(&name.value),
            self.grammar.settings.ignore_case,
        ));
        if token.is_none() {
            let error = self.diagnostics.error(
                "undefined-name",
                &name.span,
                format!("the rules have no token `{}`", name.value),
            );
            error.fix("name one of `[tokens]`, or a literal that a rule uses, such as \"';'\"");
        }
        token.copied()
    }

    /// Looks up what `after` and `not_after` name.
    fn predecessors(&mut self) {
        for token in 0..self.grammar.tokens.len() {
            let position = self.grammar.tokens[token].position.clone();
            if !position.names_tokens() {
                continue;
            }
            let [mut allowed, refused] = [&position.after, &position.not_after].map(|names| {
                names.iter().filter_map(|name| self.token_named(name)).collect::<Set>()
            });
            if position.after.is_empty() {
                allowed = (0..self.grammar.terminals).collect();
            }
            self.grammar.predecessors.push((token, allowed.without(&refused)));
        }
    }

    /// Looks up what `as`, `word` and the layout's brackets name.
    fn lexing(&mut self, spec: &Spec) {
        for token in 0..self.grammar.tokens.len() {
            let target =
                self.grammar.tokens[token].seen_as.clone().and_then(|name| self.token_named(&name));
            self.grammar.seen_as.push(target.unwrap_or(token));
        }
        self.grammar.word = spec.word.as_ref().and_then(|name| self.token_named(name));
        for pair in spec.layout.iter().flat_map(|layout| &layout.brackets) {
            for (name, opens) in pair.iter().zip([true, false]) {
                let Grammar { tokens, seen_as, layout_brackets, .. } = &mut self.grammar;
                let is_named = |token: &Token| {
                    token.name.value == name.value
                        || matches!(&token.pattern, Pattern::Literal(text) if *text == name.value)
                };
                let known = layout_brackets.len();
                layout_brackets.extend(
                    (1..tokens.len())
                        .filter(|&token| is_named(&tokens[token]))
                        .map(|token| (seen_as[token], opens)),
                );
                if layout_brackets.len() == known {
                    let warning = self.diagnostics.warning(
                        "unused-token",
                        &name.span,
                        format!("no rule has the bracket `{}`", name.value),
                    );
                    warning
                        .fix("write a literal's text or a token's name here, or remove the pair");
                }
            }
        }
        if let Some(last) = self.grammar.tokens[..self.grammar.terminals]
            .last()
            .filter(|_| spec.settings.is_contextual)
        {
            self.diagnostics.within(
                self.grammar.terminals - 1,
                FILTERED_TERMINALS - 1,
                "tokens for contextual lexing",
                &last.name.span,
            );
        }
    }

    fn settings(&mut self, spec: &Spec) {
        for name in &spec.starts {
            let rule = self.rule_named(name).filter(|rule| !self.grammar.starts.contains(rule));
            self.grammar.starts.extend(rule);
        }
        if self.grammar.starts.is_empty() {
            self.grammar.starts.push(0);
        }
        for name in &spec.backtrack {
            if let Some(rule) = self.rule_named(name) {
                self.grammar.rules[rule].backtracks = true;
            }
        }
        for hint in &spec.hints {
            if let Some(rule) = self.rule_named(&hint.rule) {
                (self.grammar.rules[rule].shown, self.grammar.rules[rule].hint) =
                    (hint.name.clone(), hint.message.clone());
            }
        }
        self.grammar.sync = spec.sync.iter().filter_map(|name| self.token_named(name)).collect();
        for name in &spec.sync_before {
            let Some(token) = self.token_named(name) else { continue };
            let position = &self.grammar.tokens[token].position;
            if position.names_tokens() || position.is_fallback {
                self.diagnostics
                    .error(
                        "bad-value",
                        &name.span,
                        "a marker must not depend on the tokens before it",
                    )
                    .note("it is looked for in noise, where there are none")
                    .fix("remove its `after`, `not_after` or `fallback`");
            }
            self.grammar.markers.insert(token);
        }
        self.grammar.soft_keywords = spec
            .soft_keywords
            .iter()
            .filter_map(|name| Some((self.token_named(name)?, name.span.clone())))
            .collect();
        if spec.settings.recovery == Recovery::Sync
            && spec.sync.is_empty()
            && spec.sync_before.is_empty()
        {
            self.diagnostics
                .error(
                    "bad-value",
                    &spec.settings.recovery_span,
                    "this mode needs tokens to synchronise on",
                )
                .fix("add `sync = [\"';'\"]` to `[grammar]`, or `sync_before` for tokens that begin a message");
        }
    }
}
