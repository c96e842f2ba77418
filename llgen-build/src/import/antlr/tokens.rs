//! Lexer rules as entries of `[patterns]`, `[tokens]` and `[skip]`.
//!
//! In ANTLR the earlier rule wins a tie; in llgen a literal does. So the tokens are first built
//! as patterns, to learn which can be literals, and which never win.

use super::model::{Alternative, Commands, Expr, Grammar, Rule};
use super::pattern::{Rules, regex};
use crate::diagnostic::Diagnostics;
use crate::import::draft::{self, Draft, Line, Part, free_name, list, quoted};
use crate::import::sources::Place;
use crate::{grammar, lexer, spec};
use std::collections::{BTreeSet, HashMap, HashSet};

/// One way in which a lexer rule matches.
struct Token<'a> {
    rule: &'a Rule,
    /// `None` if it matches only the empty text.
    expr: Option<Expr>,
    commands: &'a Commands,
    /// It is all of the rule, as that was written.
    is_whole: bool,
    wins: bool,
    loses: bool,
}

impl Token<'_> {
    /// The token that the parser gets.
    fn kind(&self) -> Option<&str> {
        let Commands { is_hidden, is_more, kind, .. } = self.commands;
        (!is_hidden && !is_more).then(|| kind.as_deref().unwrap_or(&self.rule.name))
    }

    fn is_skip(&self) -> bool {
        self.commands.is_hidden && !self.commands.is_more
    }
}

pub struct Vocabulary {
    pub entries: Vec<(&'static str, Line)>,
    /// The name to write for each literal of the parser that a spec would take for another token.
    pub names: HashMap<String, String>,
}

struct Builder<'a> {
    grammar: &'a Grammar,
    rules: Rules,
    tokens: Vec<Token<'a>>,
}

fn comments(rule: &Rule) -> Vec<String> {
    rule.comments
        .iter()
        .chain(rule.arms().flatten().flat_map(|alternative| &alternative.comments))
        .cloned()
        .collect()
}

impl<'a> Builder<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let (rules, mut tokens) = (Rules::new(&grammar.lexer_rules), Vec::new());
        for rule in grammar.lexer_rules.iter().filter(|rule| !rule.is_fragment) {
            for alike in rule.arms() {
                let body = Alternative::choice(alike);
                let branches = match alike[0].is_one_pattern {
                    true => vec![body],
                    false => rules.branches(&body, 0),
                };
                for branch in branches {
                    let expr = rules.solid(&branch, 0);
                    let is_whole = expr.as_ref() == Some(&rule.body());
                    tokens.push(Token {
                        rule,
                        wins: expr.is_some(),
                        loses: false,
                        expr,
                        commands: &alike[0].commands,
                        is_whole,
                    });
                }
            }
        }
        Self { grammar, rules, tokens }
    }

    fn pattern(&self, rule: &Rule) -> (&'static str, Line) {
        let keys = vec![("regex", quoted(&regex(&rule.body(), 0), true))];
        let comments = if rule.is_fragment { comments(rule) } else { Vec::new() };
        (
            "patterns",
            Line {
                comments,
                name: draft::name(&rule.name),
                keys,
                place: rule.place.clone(),
                span: 0..0,
            },
        )
    }

    /// The text of a token that can be a literal, and whether it is that in any case.
    fn literal(&self, token: &Token<'_>) -> Option<(String, bool)> {
        match token.expr.as_ref().filter(|_| !token.loses)?.bare() {
            Expr::Literal(text) => Some((text.clone(), false)),
            expr => Some((self.rules.any_case(expr)?, true)),
        }
    }

    fn pattern_keys(&self, token: &Token<'_>, may_be_literal: bool) -> Vec<(&'static str, String)> {
        let mut keys = Vec::new();
        match (self.literal(token).filter(|_| may_be_literal), &token.expr) {
            (Some((text, any_case)), _) => {
                let is_usual = any_case == self.grammar.ignores_case && text.is_ascii()
                    || !text.contains(char::is_alphabetic);
                keys.push(("literal", quoted(&text, false)));
                keys.extend(
                    (!is_usual && (any_case || self.grammar.ignores_case))
                        .then(|| ("ignore_case", any_case.to_string())),
                );
            }
            (_, Some(expr)) => keys.push(("regex", quoted(&regex(expr, 0), true))),
            _ => keys.push(("external", "true".into())),
        }
        keys.extend(
            (token.rule.mode != "default").then(|| ("modes", quoted(&token.rule.mode, false))),
        );
        keys
    }

    /// Learns which tokens win and lose. Gives the pairs of a winner and its loser.
    fn compete(&mut self, literals: &[&str]) -> Option<BTreeSet<(usize, usize)>> {
        let mut probe = Draft::default();
        probe.settings.push(("ignore_case", self.grammar.ignores_case.to_string()));
        probe.entries.extend(self.grammar.lexer_rules.iter().map(|rule| self.pattern(rule)));
        for (index, token) in self.tokens.iter().enumerate() {
            probe.entries.push((
                "tokens",
                Line {
                    name: format!("token-{index}"),
                    keys: self.pattern_keys(token, false),
                    ..Line::default()
                },
            ));
        }
        let uses = literals.iter().map(|text| Part::literal(text)).chain([Part::Word("$".into())]);
        let alternatives = uses.map(|part| Line::alternative(&part, Place::default())).collect();
        probe.rules.push(draft::Rule {
            head: Line { name: "all-literals".into(), ..Line::default() },
            alternatives,
        });
        let mut diagnostics = Diagnostics::default();
        let (grammar, _) =
            grammar::resolve(spec::read(&probe.write(), &mut diagnostics)?, &mut diagnostics)?;
        let rivals = Some(lexer::rivals(&grammar))
            .filter(|rivals| !rivals.is_empty() && diagnostics.error_count() == 0)?;
        // A token whose pattern has errors is kept, so that they are told.
        let has_match = |token| rivals.iter().any(|pair| pair.1 == token);
        for (token, number) in self.tokens.iter_mut().zip(1..) {
            token.wins &= rivals.contains(&(number, number))
                || !has_match(number) && !token.expr.as_ref().is_some_and(matches_nothing);
        }
        let count = self.tokens.len();
        let pairs: BTreeSet<_> = rivals
            .into_iter()
            .filter(|&(winner, loser)| winner != loser && loser <= count)
            .map(|(winner, loser)| (winner - 1, loser - 1))
            .collect();
        pairs.iter().for_each(|&(_, loser)| self.tokens[loser].loses = true);
        Some(pairs.into_iter().filter(|pair| pair.0 < count).collect())
    }

    fn entry(&self, token: &Token<'_>, name: String) -> Line {
        let (Commands { is_more, pops, pushes, .. }, mut keys) =
            (token.commands, self.pattern_keys(token, true));
        keys.extend(
            token
                .kind()
                .map(draft::name)
                .filter(|kind| *kind != name)
                .map(|kind| ("as", quoted(&kind, false))),
        );
        if let (Some(alias), "regex") = (&token.rule.alias, keys[0].0) {
            keys.push(("name", quoted(&format!("`{alias}`"), false)));
        }
        keys.extend(is_more.then(|| ("more", "true".into())));
        match (pops, &pushes[..]) {
            (1, [mode]) => keys.push(("switch", quoted(mode, false))),
            _ => {
                keys.extend(
                    (*pops > 0).then(|| {
                        ("pop", if *pops == 1 { "true".into() } else { pops.to_string() })
                    }),
                );
                keys.extend((!pushes.is_empty()).then(|| ("push", list(pushes))));
            }
        }
        Line { comments: Vec::new(), name, keys, place: token.rule.place.clone(), span: 0..0 }
    }

    /// The entries of one rule's `tokens`. `is_named`: the parser or a `type` command names it.
    fn entries(
        &self,
        tokens: &[Token<'_>],
        is_named: bool,
        is_target: bool,
        taken: &mut HashSet<String>,
    ) -> Vec<(&'static str, Line)> {
        let (rule, name) = (tokens[0].rule, draft::name(&tokens[0].rule.name));
        let own = tokens.iter().position(|token| token.wins && token.kind() == Some(&rule.name));
        let (mut entries, mut comments) = (Vec::new(), comments(rule));
        let never_wins = tokens.iter().all(|token| !token.wins);
        if never_wins {
            comments.push(format!(
                "Note: this never matches, since earlier tokens take all of {}",
                regex(&rule.body(), 0)
            ));
        } else if own.is_none() && is_named && !is_target {
            comments.push("Note: the parser never gets this token.".into());
        }
        if own.is_none() && (is_named || never_wins) {
            let mut keys = vec![("external", "true".into())];
            keys.extend((rule.mode != "default").then(|| ("modes", quoted(&rule.mode, false))));
            entries.push((
                "tokens",
                Line { name: name.clone(), keys, place: rule.place.clone(), ..Line::default() },
            ));
        }
        for (index, token) in tokens.iter().enumerate().filter(|(_, token)| token.wins) {
            let has_name = own.map_or(entries.is_empty(), |own| own == index);
            let name = if has_name {
                name.clone()
            } else {
                free_name(&name, |name| taken.insert(name.clone()))
            };
            entries
                .push((if token.is_skip() { "skip" } else { "tokens" }, self.entry(token, name)));
        }
        entries[0].1.comments = comments;
        entries
    }

    /// The fragments, and the tokens that other patterns cannot use by their entries.
    fn patterns(&self) -> Vec<(&'static str, Line)> {
        let bodies: Vec<_> = self
            .grammar
            .lexer_rules
            .iter()
            .filter(|rule| rule.is_fragment)
            .map(Rule::body)
            .collect();
        let kept = self
            .tokens
            .iter()
            .filter(|token| token.wins && self.literal(token).is_none())
            .filter_map(|token| token.expr.as_ref());
        let mut used: HashSet<_> = bodies
            .iter()
            .chain(kept)
            .flat_map(Expr::names)
            .map(|name| name.0.to_string())
            .collect();
        let is_usable = |rule: &Rule| {
            self.tokens.iter().any(|token| {
                token.rule.name == rule.name
                    && token.is_whole
                    && token.wins
                    && token.commands.kind.is_none()
                    // Inside a pattern, a literal's `ignore_case` would reach beyond ASCII.
                    && self.literal(token).is_none_or(|(_, is_any_case)| !is_any_case)
                    && !token.commands.is_hidden
            })
        };
        let mut wanted = Vec::new();
        while let Some(rule) = self.grammar.lexer_rules.iter().find(|rule| {
            !rule.is_fragment
                && used.contains(&rule.name)
                && !wanted.contains(&&rule.name)
                && !is_usable(rule)
        }) {
            wanted.push(&rule.name);
            used.extend(rule.body().names().into_iter().map(|name| name.0.to_string()));
        }
        let is_kept = |rule: &&Rule| match rule.is_fragment {
            true => used.contains(&rule.name) || self.rules.any_case(&rule.body()).is_none(),
            false => wanted.contains(&&rule.name),
        };
        self.grammar.lexer_rules.iter().filter(is_kept).map(|rule| self.pattern(rule)).collect()
    }
}

fn matches_nothing(expr: &Expr) -> bool {
    match expr {
        Expr::Set(members, false) => members.is_empty(),
        Expr::Choice(parts) => parts.iter().all(matches_nothing),
        Expr::Repeat(_, suffix) if !suffix.starts_with('+') => false,
        _ => expr.parts().iter().any(matches_nothing),
    }
}

/// A spec's input may not end in a mode that has only skips, but ANTLR's may. So each such mode
/// gets a token, which never matches.
fn mode_fillers(grammar: &Grammar, entries: &[(&str, Line)]) -> Vec<(&'static str, Line)> {
    let mut fillers = Vec::new();
    let mut seen = HashSet::from(["default"]);
    for rule in grammar.lexer_rules.iter().filter(|it| !it.is_fragment && seen.insert(&it.mode)) {
        let key = ("modes", quoted(&rule.mode, false));
        if entries.iter().all(|(table, line)| *table == "skip" || !line.keys.contains(&key)) {
            let line = Line {
                comments: vec![
                    "Note: this never matches. It lets the input end in its mode.".into(),
                ],
                name: draft::name(&format!("end-in-{}", rule.mode)),
                keys: vec![("external", "true".into()), key],
                place: rule.place.clone(),
                span: 0..0,
            };
            fillers.push(("tokens", line));
        }
    }
    fillers
}

pub fn vocabulary(grammar: &Grammar) -> Vocabulary {
    let (mut builder, mut literals, mut named) = (Builder::new(grammar), Vec::new(), Vec::new());
    named.extend(grammar.declared.iter().map(|(name, place)| (name.as_str(), place)));
    let mut owners = HashMap::new();
    for rule in &grammar.lexer_rules {
        if let Some(text) = &rule.alias {
            owners.entry(text.as_str()).or_insert(rule);
        }
    }
    for rule in &grammar.parser_rules {
        rule.each(&mut |expr| match expr {
            Expr::Name(name, place) if name.starts_with(char::is_uppercase) => {
                named.push((name, place))
            }
            Expr::Literal(text) => match owners.get(text.as_str()) {
                Some(owner) => named.push((&owner.name, &owner.place)),
                None => literals.push(text.as_str()),
            },
            _ => {}
        });
    }
    let pairs = builder.compete(&literals).unwrap_or_default();
    let targets: Vec<_> = builder
        .tokens
        .iter()
        .filter_map(|token| {
            Some((token.kind().filter(|kind| *kind != token.rule.name)?, &token.rule.place))
        })
        .collect();
    let names: HashSet<_> = named.iter().chain(&targets).map(|name| name.0).collect();
    let mut taken: HashSet<_> = grammar
        .lexer_rules
        .iter()
        .chain(&grammar.parser_rules)
        .map(|rule| draft::name(&rule.name))
        .collect();
    let mut entries = Vec::new();
    for tokens in builder.tokens.chunk_by(|a, b| a.rule.name == b.rule.name) {
        let name = tokens[0].rule.name.as_str();
        entries.extend(builder.entries(
            tokens,
            names.contains(name),
            targets.iter().any(|target| target.0 == name),
            &mut taken,
        ));
    }
    let mut defined: HashSet<_> =
        builder.tokens.iter().map(|token| token.rule.name.as_str()).collect();
    for &(name, place) in named.iter().chain(&targets).filter(|(name, _)| defined.insert(name)) {
        let comments = targets
            .iter()
            .all(|target| target.0 != name)
            .then(|| "Note: no lexer rule makes this token.".into());
        let line = Line {
            comments: comments.into_iter().collect(),
            name: draft::name(name),
            keys: vec![("external", "true".into())],
            place: place.clone(),
            span: 0..0,
        };
        entries.push(("tokens", line));
    }
    entries.extend(mode_fillers(grammar, &entries));
    // On a tie the earlier pattern wins, so the two tables are sorted apart only if no tie minds.
    let tokens = &builder.tokens;
    let beats = |is_skip: bool| {
        pairs.iter().any(|&(winner, loser)| {
            tokens[winner].is_skip() == is_skip
                && tokens[loser].is_skip() != is_skip
                && tokens[loser].wins
                && builder.literal(&tokens[winner]).is_none()
        })
    };
    match (beats(true), beats(false)) {
        (true, true) => {}
        (skips_win, _) => entries.sort_by_key(|entry| (entry.0 == "skip") != skips_win),
    }
    let is_plain = |text: &str, rule: &Rule| {
        tokens.iter().any(|token| {
            token.rule.name == rule.name
                && token.wins
                && rule.mode == "default"
                && token.kind() == Some(&rule.name)
                && builder.literal(token).is_some_and(|literal| literal.0 == text)
        })
    };
    let names = owners
        .into_iter()
        .filter(|(text, rule)| !is_plain(text, rule))
        .map(|(text, rule)| (text.into(), draft::name(&rule.name)));
    Vocabulary { names: names.collect(), entries: [builder.patterns(), entries].concat() }
}
