//! What the lexer needs of tokens that are more than their pattern.

use super::checks::place;
use super::determinize::automaton;
use super::dfa::{Dfa, Match};
use super::pattern::{Patterns, Regex};
use super::shapes::{is_made_of, least_length, shortest, without_markers};
use crate::diagnostic::Diagnostics;
use crate::grammar::Grammar;
use crate::spec::{Ending, Length, Text, Token};
use llgen_runtime::__private::Part;
use regex_syntax::hir::Hir;

/// Patterns are named by their start state in [`Details::parts`], and 0 is none.
#[derive(Clone, Default)]
pub struct Detail {
    pub not_before: usize,
    pub before: usize,
    pub group: [usize; 3],
    /// Opens a token that nests again.
    pub opening: usize,
    /// A whole token, if the pattern only opens it.
    pub example: Option<Vec<u8>>,
}

#[derive(Clone)]
pub struct Details {
    /// By token.
    pub of: Vec<Detail>,
    pub parts: Dfa,
}

/// Whether `token` does more than change the mode once, or ask a scanner.
pub fn is_involved(token: &Token) -> bool {
    let effects = usize::from(token.pops) + token.pushes.len() + usize::from(token.has_scanner());
    effects > 1
        || token.is_more
        || token.not_before.is_some()
        || token.before.is_some()
        || matches!(token.ending, Ending::Until(..) | Ending::Line(..) | Ending::Length(_))
}

/// Whether `token` is just its match.
pub fn is_plain(token: &Token) -> bool {
    !is_involved(token) && !token.changes_modes() && !token.has_scanner()
}

/// The parts of `regex` around its group, if `token` needs them and they are fit for it.
fn group<'a>(
    grammar: &Grammar,
    token: usize,
    regex: &'a Regex,
    diagnostics: &mut Diagnostics,
) -> Option<&'a [Hir; 3]> {
    let (digits, name): (fn(&u8) -> bool, _) = match &grammar.tokens[token].ending {
        Ending::Until(pieces, _) | Ending::Line(pieces, _) if pieces.len() > 1 => (|_| true, ""),
        Ending::Length(Length::Decimal) => (u8::is_ascii_digit, "decimal"),
        Ending::Length(Length::Hex) => (u8::is_ascii_hexdigit, "hexadecimal"),
        Ending::Length(_) => (|_| true, ""),
        _ => return None,
    };
    let (message, fix) = match &regex.group {
        Some(parts) if name.is_empty() || is_made_of(&parts[1], digits) => return Some(parts),
        Some(_) => (
            format!("the first group can match what is not a {name} digit"),
            "put only the digits in the group",
        ),
        None => (
            "this pattern needs a group, outside any choice or repetition".into(),
            "put the part that `$1` or `length` means in `(…)`, and write other groups as `(?:…)`",
        ),
    };
    diagnostics.error("regex", place(grammar, token), message).fix(fix);
    None
}

fn example(token: &Token, regex: &Regex, group: Option<&[Hir; 3]>) -> Option<Vec<u8>> {
    let parts = group.map_or_else(
        || [shortest(&regex.hir), Vec::new(), Vec::new()],
        |parts| parts.each_ref().map(shortest),
    );
    let rest = match &token.ending {
        Ending::Until(pieces, _) => [
            b" ".to_vec(),
            pieces.iter().map(String::as_bytes).collect::<Vec<_>>().join(&parts[1][..]),
        ]
        .concat(),
        Ending::Line(pieces, _) => {
            let line = pieces.iter().map(String::as_bytes).collect::<Vec<_>>().join(&parts[1][..]);
            [b"x\n", &line[..], b"\n"].concat()
        }
        Ending::Length(length) => {
            let (text, digits) = (String::from_utf8_lossy(&parts[1]), parts[1].iter());
            let add = |sum: usize, &byte: &u8| sum.saturating_mul(256).saturating_add(byte.into());
            let count = match length {
                Length::Decimal => text.parse().unwrap_or(0),
                Length::Hex => usize::from_str_radix(&text, 16).unwrap_or(0),
                Length::Be => digits.fold(0, add),
                Length::Le => digits.rev().fold(0, add),
            };
            vec![b'x'; count.min(1 << 16)]
        }
        _ => return None,
    };
    Some([parts.concat(), rest].concat())
}

/// An error is the token that makes the automaton too large.
pub fn details(
    grammar: &Grammar,
    regexes: &[(usize, Regex)],
    patterns: &mut Patterns<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<Details, usize> {
    let (mut of, mut parts) = (vec![Detail::default(); grammar.tokens.len()], Vec::new());
    for (index, regex) in regexes {
        let (token, detail) = (&grammar.tokens[*index], &mut of[*index]);
        let mut add = |hir: Hir| {
            parts.push((*index, without_markers(hir)));
            parts.len()
        };
        let mut following = |key: &str, text: &Option<Text>| {
            let text = text.as_ref()?;
            let hir = patterns.of_text(text, token.ignore_case == Some(true), diagnostics)?.hir;
            let may_be_end = key == "before" && !hir.properties().look_set().is_empty();
            if least_length(&hir) == Some(0) && !may_be_end {
                diagnostics
                    .error("empty-token", &text.span, format!("`{key}` can match nothing at all"))
                    .fix("make it need a character");
            }
            Some(hir)
        };
        detail.not_before = following("not_before", &token.not_before).map_or(0, &mut add);
        detail.before = following("before", &token.before).map_or(0, &mut add);
        let group = group(grammar, *index, regex, diagnostics);
        detail.group = group.cloned().map_or([0; 3], |parts| parts.map(&mut add));
        detail.example = example(token, regex, group);
        if matches!(token.ending, Ending::Until(_, true)) {
            detail.opening = add(regex.hir.clone());
        }
    }
    let hirs: Vec<_> = parts.iter().map(|(_, hir)| (hir, false)).collect();
    let (mut dfa, matches) =
        automaton(&hirs, (0..parts.len()).map(|part| vec![part]).collect(), parts.len())
            .map_err(|part| parts[part].0)?;
    let code = |found: &Match| match *found {
        Match::Here(_) => 1,
        Match::AtEnd(part) if of[parts[part].0].before == part + 1 => Part::AT_END.into(),
        _ => 0,
    };
    // Each state belongs to one part, and so has at most one match.
    dfa.accepts = matches.iter().map(|all| all.first().map_or(0, code)).collect();
    dfa.minimize();
    Ok(Details { of, parts: dfa })
}
