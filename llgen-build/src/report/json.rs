//! The command's JSON. `docs/command.md` lists the keys.

use super::decisions::FarDecision;
use super::parsed::{self, Parsed, Piece};
use super::plan::Plan;
use super::study::Study;
use crate::grammar::Grammar;
use serde::{Serialize, Serializer};
use std::borrow::Cow;
use std::io::{Result, Write};

/// An object whose keys keep their order.
struct Object<'a, T>(Vec<(&'a str, T)>);

impl<T: Serialize> Serialize for Object<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

fn spell(grammar: &Grammar, tokens: impl IntoIterator<Item = usize>) -> Vec<String> {
    tokens.into_iter().map(|token| grammar.spell(token)).collect()
}

#[derive(Serialize)]
pub struct Analysis<'a> {
    class: Option<&'a str>,
    rules: Object<'a, Sets>,
    productions: Vec<Production<'a>>,
    conflicts: Vec<Conflict<'a>>,
    decisions: &'a [FarDecision],
    plan: Option<Plan>,
    table_bytes: Option<Object<'a, usize>>,
    stack: Option<Stack<'a>>,
}

#[derive(Serialize)]
struct Sets {
    nullable: bool,
    first: Vec<String>,
    follow: Vec<String>,
}

#[derive(Serialize)]
struct Production<'a> {
    number: usize,
    rule: &'a str,
    predict: Vec<String>,
}

#[derive(Serialize)]
struct Conflict<'a> {
    rule: &'a str,
    productions: Vec<usize>,
    lookahead: Vec<String>,
}

#[derive(Serialize)]
struct Stack<'a> {
    depth: Option<usize>,
    lookahead: usize,
    nesting: Object<'a, usize>,
}

impl<'a> Analysis<'a> {
    pub fn new(study: &'a Study) -> Self {
        let (grammar, facts) = (study.grammar(), &study.checked.facts);
        let name = |rule: usize| grammar.rules[rule].name.as_str();
        let owner = |production: usize| name(grammar.productions[production].rule);
        let sets = |rule: usize| Sets {
            nullable: facts.rule_nullable[rule],
            first: spell(grammar, facts.rule_first[rule].iter()),
            follow: spell(grammar, study.follow[rule].iter()),
        };
        let productions = study.predict.iter().enumerate().map(|(index, predict)| Production {
            number: index + 1,
            rule: owner(index),
            predict: spell(grammar, predict.iter()),
        });
        let conflicts = study.conflicts.iter().map(|(&(a, b), tokens)| Conflict {
            rule: owner(a),
            productions: if a == b { vec![a + 1] } else { vec![a + 1, b + 1] },
            lookahead: spell(grammar, tokens.iter()),
        });
        let stack =
            study.compiled.as_ref().map(|compiled| &compiled.tables.bounds).map(|bounds| Stack {
                depth: bounds.depth,
                lookahead: bounds.scratch.0,
                nesting: Object(
                    bounds.nesting.iter().map(|&(rule, slots)| (name(rule), slots)).collect(),
                ),
            });
        Self {
            class: study.class.as_deref(),
            rules: Object((0..grammar.rules.len()).map(|rule| (name(rule), sets(rule))).collect()),
            productions: productions.collect(),
            conflicts: conflicts.collect(),
            decisions: &study.far_decisions,
            plan: study.compiled.as_ref().map(|compiled| Plan::new(compiled.tables.plan)),
            table_bytes: study.sizes().map(Object),
            stack,
        }
    }
}

#[derive(Serialize)]
struct File<'a> {
    file: &'a str,
    ok: bool,
    #[serde(flatten)]
    prefix: Option<Prefix>,
    errors: Vec<Fault<'a>>,
}

#[derive(Serialize)]
struct Prefix {
    consumed: Option<usize>,
    partial: bool,
}

#[derive(Serialize)]
struct Fault<'a> {
    start: usize,
    end: usize,
    line: usize,
    column: usize,
    found: Option<String>,
    expected: Vec<String>,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    fix: Option<Fix>,
}

#[derive(Serialize)]
struct Fix {
    start: usize,
    end: usize,
    insert: Vec<String>,
}

#[derive(Serialize)]
struct Node<'a> {
    rule: &'a str,
    production: Option<usize>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    missing: bool,
    start: usize,
    end: usize,
}

#[derive(Serialize)]
struct Leaf<'a> {
    token: Option<String>,
    start: usize,
    end: usize,
    text: Cow<'a, str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    missing: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    skipped: bool,
}

/// Writes `object` up to the value of one more `key`, which the caller writes.
fn open(out: &mut dyn Write, object: &impl Serialize, key: &str) -> Result<()> {
    let text = serde_json::to_vec(object)?;
    out.write_all(&text[..text.len() - 1])?;
    write!(out, ",\"{key}\":")
}

/// A line for one file. The tree is written piece by piece, since it may be deeper than any call stack.
pub fn parse(out: &mut dyn Write, grammar: &Grammar, file: &str, parsed: &Parsed) -> Result<()> {
    let errors = parsed.faults.iter().map(
        |parsed::Fault { span, position, found, expected, message, fix, .. }| Fault {
            start: span.start,
            end: span.end,
            line: position.line,
            column: position.column,
            found: found.map(|token| grammar.spell(token)),
            expected: spell(grammar, expected.iter().copied()),
            message,
            fix: fix.as_ref().map(|(span, tokens)| Fix {
                start: span.start,
                end: span.end,
                insert: spell(grammar, tokens.iter().copied()),
            }),
        },
    );
    let prefix = parsed.extent.map(|extent| Prefix {
        consumed: if let parsed::Extent::Length(length) = extent { Some(length) } else { None },
        partial: matches!(extent, parsed::Extent::Partial),
    });
    open(
        out,
        &File { file, ok: parsed.faults.is_empty(), prefix, errors: errors.collect() },
        "tree",
    )?;
    let mut is_first = true;
    for piece in &parsed.pieces {
        out.write_all(if is_first || matches!(piece, Piece::Exit) { b"" } else { b"," })?;
        match *piece {
            Piece::Enter { rule, production, ref span } => {
                let (rule, production) =
                    (&grammar.rules[rule].name, production.map(|index| index + 1));
                open(
                    out,
                    &Node {
                        rule,
                        production,
                        missing: production.is_none(),
                        start: span.start,
                        end: span.end,
                    },
                    "children",
                )?;
                out.write_all(b"[")?;
            }
            Piece::Leaf { token, ref span, is_missing: missing, is_dropped: skipped } => {
                let (token, text) = (token.map(|token| grammar.spell(token)), parsed.text(span));
                serde_json::to_writer(
                    &mut *out,
                    &Leaf { token, start: span.start, end: span.end, text, missing, skipped },
                )?;
            }
            Piece::Exit => out.write_all(b"]}")?,
        }
        is_first = matches!(piece, Piece::Enter { .. });
    }
    writeln!(out, "{}}}", if parsed.pieces.is_empty() { "null" } else { "" })
}
