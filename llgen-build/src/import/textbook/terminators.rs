//! Tells a `;` or a `.` that ends a rule from one that is a terminal.

use super::piece::{ARROWS, Kind, Piece, SURE_ARROWS, is_empty_word};
use crate::import::sources::Sources;

pub type Lines = Vec<Vec<Piece>>;

const TERMINATORS: [&str; 2] = [";", "."];

/// Gives each rule of `S -> a A ; A -> b` a line of its own. Also returns the sign between them.
pub fn split(lines: Lines) -> (Lines, Option<String>) {
    let mut separator = None;
    let mut split = Vec::new();
    for line in lines {
        let first = line.iter().position(|piece| piece.is(&ARROWS));
        let Some(first) = first.filter(|_| !line[0].is(&["#"])) else {
            split.push(line);
            continue;
        };
        let arrow = line[first].text.as_str();
        // In `S = id = E ; id = E` the later signs are terminals. So `=` and `:` begin rules only
        // where each of them can.
        let is_sure = ARROWS[..SURE_ARROWS].contains(&arrow);
        let begins_rule = |at: usize| match &line[at - 1..] {
            [sign, name, next, ..] if name.is_name() && next.is(&[arrow]) => {
                sign.is(&TERMINATORS) || is_sure && sign.is(&[","])
            }
            _ => false,
        };
        let starts: Vec<_> = (first + 2..line.len()).filter(|&at| begins_rule(at)).collect();
        let arrows = line.iter().filter(|piece| piece.is(&[arrow])).count();
        let mut done = 0;
        if is_sure || arrows == starts.len() + 1 {
            for start in starts {
                separator = Some(line[start - 1].text.clone());
                split.push(line[done..start].to_vec());
                done = start;
            }
        }
        split.push(line[done..].to_vec());
    }
    (split, separator)
}

fn last(body: &Lines) -> Option<&Piece> {
    body.iter().flatten().last()
}

enum Reading {
    Terminator,
    /// With a warning, like the next.
    LikelyTerminator,
    LikelyTerminal,
    Terminal,
}

/// How to read `sign` where it is the last piece of a rule.
fn reading(bodies: &[&mut Lines], sign: &str) -> Reading {
    let pieces: Vec<_> = bodies.iter().flat_map(|body| body.iter().flatten()).collect();
    let ends = |body: &&mut Lines| last(body).is_some_and(|last| last.is(&[sign]));
    let ended = bodies.iter().filter(|body| ends(body)).count();
    let stands_inside = pieces.iter().filter(|piece| piece.is(&[sign])).count() > ended;
    let has_quotes = pieces.iter().any(|piece| piece.kind == Kind::Quoted);
    let follows_nothing =
        pieces.windows(2).any(|pair| is_empty_word(&pair[0].text) && pair[1].is(&[sign]));
    let ends_all = ended == bodies.len();
    let ends_all_but_last = ended + 1 == bodies.len() && !bodies.last().is_some_and(ends);
    if ended == 0 {
        Reading::Terminal
    } else if follows_nothing || !stands_inside && (has_quotes || ends_all && ended > 1) {
        Reading::Terminator
    } else if ended > 1 && (ends_all || ends_all_but_last && !stands_inside) {
        Reading::LikelyTerminator
    } else if ends_all || ends_all_but_last {
        Reading::LikelyTerminal
    } else {
        Reading::Terminal
    }
}

/// Takes off the signs that end rules, and returns whether rules end in one. `separator` is what
/// [`split`] has found.
pub fn strip(bodies: &mut [&mut Lines], separator: Option<&str>, sources: &mut Sources) -> bool {
    let mut signs = Vec::from_iter(separator);
    // After `S -> a A, A -> b` there may be a full stop too.
    for sign in TERMINATORS.into_iter().filter(|_| separator.is_none_or(|sign| sign == ",")) {
        let first = bodies.iter().filter_map(|body| last(body)).find(|last| last.is(&[sign]));
        let place = (0, first.map(|piece| piece.span.clone()).unwrap_or_default());
        match reading(bodies, sign) {
            Reading::Terminator => signs.push(sign),
            Reading::LikelyTerminator => {
                sources
                    .warning(&place, format!("a last `{sign}` is read as the end of its rule"))
                    .fix("if it is a terminal, put it in quotes");
                signs.push(sign);
            }
            Reading::LikelyTerminal => {
                sources
                    .warning(&place, format!("a last `{sign}` is read as a terminal"))
                    .fix("if it only ends the rule, remove it");
            }
            Reading::Terminal => {}
        }
    }
    for body in bodies {
        if last(body).is_some_and(|last| last.is(&signs)) {
            body.iter_mut().rev().find_map(Vec::pop);
        }
    }
    !signs.is_empty()
}
