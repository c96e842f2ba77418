//! The classroom table of a parse: stack, remaining input and action, for the grammar as written.

use super::parsed::{Fault, Parsed, Piece};
use crate::diagnostic::{Span, plain};
use crate::grammar::Grammar;
use std::collections::VecDeque;
use std::io::{Result, Write};
use std::iter::{Peekable, Zip};
use std::{slice, vec};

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

/// The textbook's machine, which is told each step by a finished parse.
struct Machine<'a> {
    grammar: &'a Grammar,
    parsed: &'a Parsed,
    /// Each piece of the tree, with the symbols that it expands to.
    pieces: Peekable<Zip<slice::Iter<'a, Piece>, vec::IntoIter<Vec<String>>>>,
    faults: Peekable<slice::Iter<'a, Fault>>,
    stack: Vec<String>,
    /// The tokens of the input that are still to be read.
    unread: VecDeque<&'a Span>,
    /// The tokens that a repair has put before those.
    inserted: VecDeque<usize>,
    /// Where the text ends that the last repair deletes.
    deleted_end: usize,
    lines: usize,
    has_stopped: bool,
}

impl Machine<'_> {
    fn excerpt(&self, span: &Span) -> String {
        plain(&self.parsed.text(span).chars().take(24).collect::<String>())
    }

    fn shown_stack(&self) -> String {
        let top = &self.stack[self.stack.len().saturating_sub(SHOWN)..];
        let rest = if top.len() < self.stack.len() { "... " } else { "" };
        format!("$ {rest}{}", top.join(" ")).trim_end().into()
    }

    fn shown_input(&self) -> String {
        let inserted =
            self.inserted.iter().map(|&it| format!("[{}] ", plain(&self.grammar.spell(it))));
        let read = self.unread.iter().take(SHOWN).map(|span| self.excerpt(span) + " ");
        let end = if self.unread.len() > SHOWN { "... $" } else { "$" };
        inserted.chain(read).collect::<String>() + end
    }

    fn offset(&self) -> usize {
        self.unread.front().map_or(usize::MAX, |span| span.start)
    }

    /// Whether the steps are made for a repaired input, and not for the token that is next.
    fn is_repairing(&self) -> bool {
        !self.inserted.is_empty() || self.offset() < self.deleted_end
    }

    /// The error that is due. A repair is due as soon as its place is next, since the steps from
    /// there on depend on it. Other errors are due where the tree shows them.
    fn error(&mut self) -> Option<String> {
        let offset = self.offset();
        let is_repairing = self.is_repairing();
        let recovers = self.pieces.peek().is_none_or(|(piece, _)| match piece {
            Piece::Enter { production, .. } => production.is_none(),
            Piece::Leaf { is_missing, is_dropped, .. } => *is_missing || *is_dropped,
            Piece::Exit => false,
        });
        let is_last = self.pieces.peek().is_none();
        let fault = self.faults.next_if(|fault| match &fault.fix {
            _ if is_repairing && !is_last => false,
            Some((span, _)) => span.start <= offset,
            None => recovers && fault.span.start <= offset,
        })?;
        if let Some((span, tokens)) = &fault.fix {
            self.inserted = tokens.iter().copied().collect();
            self.deleted_end = span.end;
        }
        Some(format!("error: {}", fault.message))
    }

    fn step(&mut self) -> Option<String> {
        let is_repairing = self.is_repairing();
        let (piece, children) = self.pieces.next()?;
        let is_dropped = matches!(piece, Piece::Leaf { is_dropped: true, .. });
        let symbol = self.stack.pop_if(|_| !is_dropped).unwrap_or_default();
        self.stack.extend(children.into_iter().rev());
        self.lines += 1;
        let action = match piece {
            Piece::Enter { production: Some(production), .. } => {
                let spelled = plain(&self.grammar.spell_production(*production));
                format!("expand {}: {spelled}", production + 1)
            }
            Piece::Leaf { is_dropped: true, span, .. } => {
                self.unread.pop_front();
                format!("skip {}", self.excerpt(span))
            }
            Piece::Leaf { is_missing: false, .. } => {
                self.unread.pop_front();
                self.inserted.clear();
                return Some(format!("match {symbol}"));
            }
            Piece::Leaf { .. } if self.inserted.pop_front().is_some() => format!("insert {symbol}"),
            _ => format!("pop {symbol}"),
        };
        Some(if is_repairing { format!("repair: {action}") } else { action })
    }

    fn stop(&mut self) -> Option<String> {
        let verdict = if self.parsed.faults.is_empty() { "accept" } else { "stop, with errors" };
        (!std::mem::replace(&mut self.has_stopped, true)).then(|| verdict.into())
    }
}

impl Iterator for Machine<'_> {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        while self.pieces.next_if(|(piece, _)| matches!(piece, Piece::Exit)).is_some() {}
        let stack = self.shown_stack();
        let input = self.shown_input();
        let action = self.error().or_else(|| self.step()).or_else(|| self.stop())?;
        Some(Row { stack, input, action, lines: self.lines })
    }
}

pub fn rows<'a>(grammar: &'a Grammar, parsed: &'a Parsed) -> impl Iterator<Item = Row> + 'a {
    let mut children = expansions(grammar, parsed);
    let unread = parsed.pieces.iter().filter_map(|piece| match piece {
        Piece::Leaf { span, is_missing: false, .. } => Some(span),
        _ => None,
    });
    Machine {
        grammar,
        parsed,
        stack: children.pop().unwrap_or_default(),
        pieces: parsed.pieces.iter().zip(children).peekable(),
        faults: parsed.faults.iter().peekable(),
        unread: unread.collect(),
        inserted: VecDeque::new(),
        deleted_end: 0,
        lines: 0,
        has_stopped: false,
    }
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
