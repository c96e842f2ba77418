//! `analyze` as text.

use super::decisions::FarDecision;
use super::plan::Plan;
use super::study::Study;
use crate::pipeline::Compiled;
use std::io::{Result, Write};

/// A longer cell pushes the rest of its row along, instead of widening the column.
const WIDEST_COLUMN: usize = 48;

pub fn table(out: &mut dyn Write, title: &str, rows: &[Vec<String>]) -> Result<()> {
    let width = |column: usize| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(WIDEST_COLUMN)
    };
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  ")).collect::<String>()
    };
    lines(out, title, rows.iter().map(line))
}

fn lines(out: &mut dyn Write, title: &str, lines: impl IntoIterator<Item = String>) -> Result<()> {
    writeln!(out, "\n{title}")?;
    lines.into_iter().try_for_each(|line| writeln!(out, "  {}", line.trim_end()))
}

/// For each dotted rule: the tokens on which it moves, and how.
fn moves(study: &Study, compiled: &Compiled) -> Vec<Vec<String>> {
    let (rules, mut rows) =
        (study.rules_of(&compiled.bnf), vec![vec!["Item".into(), "On".into(), "Move".into()]]);
    let dotted = |name: &str, words: &[String], dot: usize| {
        [&[name.into(), "=".into()], &words[..dot], &["•".into()], &words[dot..]].concat().join(" ")
    };
    for (name, alternatives) in &rules {
        for (words, dot) in
            alternatives.iter().flat_map(|words| (0..=words.len()).map(move |dot| (words, dot)))
        {
            let mut add =
                |on: String, action: String| rows.push(vec![dotted(name, words, dot), on, action]);
            match words.get(dot).map(|word| (word, rules.iter().position(|rule| rule.0 == *word))) {
                None => add("any".into(), "return".into()),
                Some((word, None)) => {
                    add(word.clone(), format!("match, go to {}", dotted(name, words, dot + 1)))
                }
                Some((word, Some(callee))) => {
                    for (alternative, inner) in
                        compiled.bnf.nonterminals[callee].alternatives.iter().zip(&rules[callee].1)
                    {
                        let on = format!(
                            "{}{}",
                            study.spell(&alternative.first),
                            if alternative.nullable { " (otherwise)" } else { "" }
                        );
                        let looks = if alternative.first.meets(&compiled.choices[callee].contested)
                        {
                            ", looking ahead"
                        } else {
                            ""
                        };
                        add(
                            on.trim().into(),
                            format!(
                                "{} {}{looks}",
                                if dot + 1 == words.len() { "go to" } else { "call" },
                                dotted(word, inner, 0)
                            ),
                        );
                    }
                }
            }
        }
    }
    rows
}

pub fn print(
    out: &mut dyn Write,
    study: &Study,
    k_sets: Option<Vec<Vec<String>>>,
    items: bool,
) -> Result<()> {
    writeln!(out, "Class as written: {}", study.class_line())?;
    table(out, "Sets", &study.set_rows())?;
    k_sets.iter().try_for_each(|rows| table(out, "Sets for more lookahead", rows))?;
    table(out, "Productions", &study.production_rows())?;
    table(
        out,
        "LL(1) table",
        &study.table_rows().unwrap_or(vec![vec!["too large to show; see Predict".into()]]),
    )?;
    if !study.conflicts.is_empty() {
        lines(out, "LL(1) conflicts as written", study.conflict_lines())?;
    }
    if !study.far_decisions.is_empty() {
        lines(
            out,
            "Decisions that read far ahead",
            study.far_decisions.iter().map(FarDecision::line),
        )?;
    }
    let Some(compiled) = &study.compiled else {
        return writeln!(out, "\nThis grammar has no parser; `llgen check` says why.");
    };
    lines(out, "Plan", Plan::new(compiled.tables.plan).lines())?;
    table(
        out,
        "Table bytes",
        &study
            .sizes()
            .into_iter()
            .flatten()
            .map(|(name, bytes)| vec![name.into(), bytes.to_string()])
            .collect::<Vec<_>>(),
    )?;
    lines(out, "Stack", study.stack_lines(compiled))?;
    if items {
        lines(out, "After rewriting", study.rewritten_lines(compiled))?;
        table(out, "Item automaton", &moves(study, compiled))?;
    }
    Ok(())
}
