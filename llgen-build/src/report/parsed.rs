//! The forms in which a finished parse is printed.

use crate::diagnostic::plain;
use crate::grammar::Grammar;
use std::io::{Result, Write};

pub use crate::run::parsed::{Extent, Fault, Parsed, Piece};

/// Deeper lines give their depth as a number, so that the outline of a long list stays linear.
const MOST_INDENTED: usize = 60;

impl Parsed {
    /// A piece as a line of the outline.
    pub fn caption(&self, grammar: &Grammar, piece: &Piece) -> Option<String> {
        Some(match piece {
            Piece::Enter { rule, production: Some(production), .. } => {
                let name = grammar.productions[*production]
                    .name
                    .as_ref()
                    .map_or(String::new(), |name| format!(".{name}"));
                format!("{}{name} ({})", grammar.rules[*rule].name, production + 1)
            }
            Piece::Enter { rule, .. } => format!("missing {}", grammar.rules[*rule].name),
            Piece::Leaf { token: Some(token), is_missing: true, .. } => {
                format!("missing {}", plain(&grammar.spell(*token)))
            }
            Piece::Leaf { token: Some(token), is_dropped: false, .. }
                if grammar.literal(*token).is_some() =>
            {
                plain(&grammar.spell(*token))
            }
            Piece::Leaf { token: Some(token), is_dropped: false, span, .. } => {
                format!("{} {:?}", grammar.spell(*token), self.text(span))
            }
            Piece::Leaf { span, .. } => format!("dropped {:?}", self.text(span)),
            Piece::Exit => return None,
        })
    }
}

pub fn errors(out: &mut dyn Write, file: &str, parsed: &Parsed) -> Result<()> {
    let file = plain(file);
    match parsed.extent {
        Some(Extent::Length(length)) => writeln!(out, "{file}: the sentence takes {length} bytes")?,
        Some(Extent::Partial) => writeln!(out, "{file}: more input is needed")?,
        _ => {}
    }
    parsed.faults.iter().try_for_each(|Fault { position, message, .. }| {
        writeln!(out, "{file}:{}:{}: error: {message}", position.line, position.column)
    })
}

pub fn outline(out: &mut dyn Write, grammar: &Grammar, parsed: &Parsed) -> Result<()> {
    let mut depth = 0;
    for piece in &parsed.pieces {
        match parsed.caption(grammar, piece) {
            None => depth -= 1,
            Some(caption) if depth > MOST_INDENTED => writeln!(out, "[{depth}] {caption}")?,
            Some(caption) => writeln!(out, "{:1$}{caption}", "", depth * 2)?,
        }
        depth += usize::from(matches!(piece, Piece::Enter { .. }));
    }
    Ok(())
}

pub fn left_parse(out: &mut dyn Write, parsed: &Parsed) -> Result<()> {
    let mut gap = "";
    for production in parsed.productions() {
        write!(out, "{gap}{}", production + 1)?;
        gap = " ";
    }
    writeln!(out)
}
