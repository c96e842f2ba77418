//! Tokens that lose to others.

use super::dfa::{Dfa, Match};
use super::pattern::Regex;
use super::shapes::shortest;
use super::starts::Starts;
use crate::diagnostic::{Diagnostics, Span};
use crate::grammar::Grammar;
use crate::spec::Pattern;

pub fn place(grammar: &Grammar, token: usize) -> &Span {
    match &grammar.tokens[token].pattern {
        Pattern::Regex(text) => &text.span,
        _ => &grammar.tokens[token].name.span,
    }
}

/// Those of a state's matches that can win: up to the first that always counts.
pub fn contenders<'a>(grammar: &Grammar, matches: &'a [Match]) -> &'a [Match] {
    let may_be_unexpected = |found: &Match| {
        grammar.settings.is_contextual && grammar.seen_as[found.token()] < grammar.terminals
    };
    up_to(matches, |found| always_counts(grammar, found) && !may_be_unexpected(found))
}

/// As [`contenders`], where all of `matches` are expected.
pub fn up_to_winner<'a>(grammar: &Grammar, matches: &'a [Match]) -> &'a [Match] {
    up_to(matches, |found| always_counts(grammar, found))
}

fn always_counts(grammar: &Grammar, found: &Match) -> bool {
    let token = &grammar.tokens[found.token()];
    matches!(found, Match::Here(_))
        && token.not_before.is_none()
        && token.before.is_none()
        && !token.has_scanner()
}

fn up_to(matches: &[Match], is_last: impl Fn(&Match) -> bool) -> &[Match] {
    &matches[..matches.iter().position(is_last).map_or(matches.len(), |place| place + 1)]
}

pub fn check_winners(
    grammar: &Grammar,
    tokens: impl Iterator<Item = usize>,
    matches: &[Vec<Match>],
    diagnostics: &mut Diagnostics,
) {
    // For each token, itself if it ever wins; else a token that beats it.
    let mut winner = vec![0; grammar.tokens.len()];
    for all in matches {
        let contenders = contenders(grammar, all);
        for (place, token) in all.iter().map(|found| found.token()).enumerate() {
            let wins = place < contenders.len() || winner[token] == token;
            winner[token] = if wins { token } else { contenders[contenders.len() - 1].token() };
        }
    }
    for token in
        tokens.filter(|&token| winner[token] != token && !grammar.tokens[token].is_line_break)
    {
        let (name, rival) = (grammar.spell(token), winner[token]);
        let error = diagnostics.error(
            "token-never-wins",
            place(grammar, token),
            format!("`{name}` can never win"),
        );
        if rival == 0 {
            error.fix(match grammar.tokens[token].position.names_tokens() {
                true => "`not_after` rules out all that `after` allows; remove one of them",
                false => "no text matches it; check its character classes",
            });
            continue;
        }
        error.label(
            place(grammar, rival),
            format!("`{}` matches the same text, and comes first", grammar.spell(rival)),
        );
        error.fix(match grammar.literal(rival) {
            Some(_) => format!(
                "a literal beats a pattern: use either `{name}` or {} throughout",
                grammar.spell(rival)
            ),
            None => format!(
                "on a tie the earlier pattern wins: move `{name}` above `{}`",
                grammar.spell(rival)
            ),
        });
    }
}

/// Skips that take a token's text when it stands beside their own, and skips that take a layout's.
pub fn check_skips(
    grammar: &Grammar,
    regexes: &[(usize, Regex)],
    dfa: &Dfa,
    matches: &[Vec<Match>],
    diagnostics: &mut Diagnostics,
) {
    let is_skip =
        |token: &usize| grammar.tokens[*token].is_skip() && !grammar.tokens[*token].is_line_break;
    let skips = |mode, text: &[u8]| {
        matches[dfa.after(mode, text)]
            .iter()
            .map(|found| found.token())
            .filter(is_skip)
            .collect::<Vec<_>>()
    };
    let breaks = [&b"\n"[..], b"\r\n", b"\r"];
    if let Some(skip) = breaks
        .into_iter()
        .flat_map(|text| skips(0, text))
        .next()
        .filter(|_| grammar.layout.is_some())
    {
        let message =
            format!("`{}` skips a line break, which the layout needs", grammar.spell(skip));
        diagnostics
            .error("swallowed-token", place(grammar, skip), message)
            .fix("skip only spaces and tabs: `'[ \\t]+'`");
        return;
    }
    for (token, regex) in
        regexes.iter().filter(|(token, _)| grammar.seen_as[*token] < grammar.terminals)
    {
        let text = shortest(&regex.hir);
        let swallower = grammar.modes_of(*token).into_iter().find_map(|mode| {
            let own = skips(mode, &text);
            let beside = (0..=0x7F)
                .filter(|_| !own.is_empty())
                .flat_map(|byte| [[&[byte], &text[..]].concat(), [&text[..], &[byte]].concat()]);
            beside
                .filter_map(|longer| {
                    Some((matches[dfa.after(mode, &longer)].first()?.token(), longer))
                })
                .find(|(skip, _)| own.contains(skip))
        });
        if let Some((skip, longer)) = swallower.filter(|_| !grammar.tokens[*token].reject) {
            let (name, skipped) = (grammar.spell(*token), grammar.spell(skip));
            let warning = diagnostics.warning(
                "swallowed-token",
                place(grammar, skip),
                format!("`{skipped}` can swallow `{name}`"),
            );
            warning.label(place(grammar, *token), "the rules need this");
            warning.note(format!(
                "all of {:?} is skipped, since the longest match wins",
                String::from_utf8_lossy(&longer)
            ));
            warning
                .fix(format!("leave what `{name}` matches out of `{skipped}`, as in `'[ \\t]+'`"));
        }
    }
}

/// Branches that are never matched, since a lazy repetition in an earlier one ends the token first.
pub fn check_branches(
    grammar: &Grammar,
    regexes: &[(usize, Regex)],
    starts: &Starts,
    dfa: &Dfa,
    matches: &[Vec<Match>],
    diagnostics: &mut Diagnostics,
) {
    for (token, regex) in regexes {
        let is_hidden = |(_, text): &&(Span, Vec<u8>)| {
            matches[dfa.after(starts.of(*token), text)].iter().all(|found| found.token() != *token)
        };
        if let Some((span, text)) = regex.branches.iter().find(is_hidden) {
            let message =
                format!("an earlier branch of `{}` hides this one", grammar.spell(*token));
            let warning = diagnostics.warning("hidden-branch", span, message);
            warning.note(format!("a pattern with a lazy repetition ends at its first match, so it never matches all of {:?}", String::from_utf8_lossy(text)));
            warning.fix("put this branch first");
        }
    }
}

/// Fallbacks that would never be tried.
pub fn check_fallbacks(grammar: &Grammar, starts: &Starts, diagnostics: &mut Diagnostics) {
    for fallback in &starts.fallbacks {
        let name = grammar.spell(fallback.token);
        let message = if grammar.settings.is_contextual {
            format!("with contextual lexing, `{name}` is tried wherever it is expected")
        } else if fallback.rivals.is_empty() {
            format!("no other token begins as `{name}` does, so it has none to stand in for")
        } else {
            continue;
        };
        let span = &grammar.tokens[fallback.token].name.span;
        diagnostics.error("bad-value", span, message).fix("remove `fallback`");
    }
}
