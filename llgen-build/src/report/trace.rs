//! The classroom table of a parse: stack, remaining input and action, for the grammar as written.

use super::parsed::{Parsed, Piece};
use crate::diagnostic::plain;
use crate::grammar::Grammar;
use std::io::{Result, Write};

/// How many symbols of the stack, and tokens of the input, a row shows.
const SHOWN: usize = 12;

pub struct Row {
    pub stack: String,
    pub input: String,
    pub action: String,
    /// How many of the tree's lines are there after this step.
    pub lines: usize,
}

/// The symbols that each node expands to, at the index of its `Enter`; and the root's last.
fn expansions(grammar: &Grammar, parsed: &Parsed) -> Vec<Vec<String>> {
    let root = parsed.pieces.len();
    let (mut children, mut open) = (vec![Vec::new(); root + 1], Vec::new());
    for (index, piece) in parsed.pieces.iter().enumerate() {
        let parent = open.last().copied().unwrap_or(root);
        match piece {
            Piece::Enter { rule, .. } => {
                children[parent].push(grammar.rules[*rule].name.clone());
                open.push(index);
            }
            Piece::Leaf { token: Some(token), is_dropped: false, .. } => {
                children[parent].push(plain(&grammar.spell(*token)))
            }
            Piece::Leaf { .. } => {}
            Piece::Exit => _ = open.pop(),
        }
    }
    children
}

pub fn rows<'a>(grammar: &'a Grammar, parsed: &'a Parsed) -> impl Iterator<Item = Row> + 'a {
    let mut children = expansions(grammar, parsed);
    let spans: Vec<_> = parsed
        .pieces
        .iter()
        .filter_map(|piece| {
            if let Piece::Leaf { span, is_missing: false, .. } = piece { Some(span) } else { None }
        })
        .collect();
    let (mut stack, mut read, mut lines) = (children.pop().unwrap_or_default(), 0, 0);
    let mut faults = parsed.faults.iter().peekable();
    let mut pieces = parsed
        .pieces
        .iter()
        .zip(children)
        .filter(|(piece, _)| !matches!(piece, Piece::Exit))
        .peekable();
    let mut last = Some(if parsed.faults.is_empty() { "accept" } else { "stop, with errors" });
    std::iter::from_fn(move || {
        let (top, ahead) = (
            &stack[stack.len().saturating_sub(SHOWN)..],
            &spans[read..spans.len().min(read + SHOWN)],
        );
        let shown_stack =
            format!("$ {}{}", if top.len() < stack.len() { "... " } else { "" }, top.join(" "));
        let words: String = ahead
            .iter()
            .map(|span| plain(&parsed.text(span).chars().take(24).collect::<String>()) + " ")
            .collect();
        let input = words + if read + ahead.len() < spans.len() { "... $" } else { "$" };
        let recovers = pieces.peek().is_none_or(|(piece, _)| {
            matches!(
                piece,
                Piece::Enter { production: None, .. }
                    | Piece::Leaf { is_missing: true, .. }
                    | Piece::Leaf { is_dropped: true, .. }
            )
        });
        let offset = spans.get(read).map_or(usize::MAX, |span| span.start);
        let action = if let Some(fault) = faults.next_if(|fault| {
            recovers && fault.fix.as_ref().map_or(fault.span.start, |fix| fix.0.start) <= offset
        }) {
            format!("error: {}", fault.message)
        } else if let Some((piece, children)) = pieces.next() {
            let symbol = stack
                .pop_if(|_| !matches!(piece, Piece::Leaf { is_dropped: true, .. }))
                .unwrap_or_default();
            stack.extend(children.into_iter().rev());
            read += usize::from(matches!(piece, Piece::Leaf { is_missing: false, .. }));
            lines += 1;
            match piece {
                Piece::Enter { production: Some(production), .. } => format!(
                    "expand {}: {}",
                    production + 1,
                    plain(&grammar.spell_production(*production))
                ),
                Piece::Leaf { is_dropped: true, span, .. } => format!(
                    "skip {}",
                    plain(&parsed.text(span).chars().take(24).collect::<String>())
                ),
                Piece::Leaf { is_missing: false, .. } => format!("match {symbol}"),
                _ => format!("pop {symbol}"),
            }
        } else {
            last.take()?.into()
        };
        Some(Row { stack: shown_stack.trim_end().into(), input, action, lines })
    })
}

pub fn print(out: &mut dyn Write, grammar: &Grammar, parsed: &Parsed) -> Result<()> {
    let widths = rows(grammar, parsed)
        .take(1_000)
        .map(|row| (row.stack.chars().count(), row.input.chars().count()));
    let (left, middle) = widths.fold((5, 5), |most, row| (most.0.max(row.0), most.1.max(row.1)));
    writeln!(out, "{:left$}  {:>middle$}  Action", "Stack", "Input")?;
    rows(grammar, parsed).try_for_each(|row| {
        writeln!(out, "{:left$}  {:>middle$}  {}", row.stack, row.input, row.action)
    })
}
