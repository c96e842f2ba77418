//! Which parts of the runtime's lexer a grammar needs.

use super::details::{is_involved, is_plain};
use super::dfa::{Dfa, Match};
use crate::grammar::Grammar;
use crate::graph;
use crate::spec::{Ending, Token};
use llgen_runtime::__private::{BYTE_ORDER_MARK, Features};

/// Whether another token could stand in for one that its scanner rejects.
fn scanner_has_rival(grammar: &Grammar, edges: &[Vec<usize>], matches: &[Vec<Match>]) -> bool {
    let is_scanned = |found: &Match| grammar.tokens[found.token()].has_scanner();
    let ends = (0..edges.len()).filter(|&state| !matches[state].is_empty());
    let after_match = graph::reachable(edges, ends.flat_map(|state| edges[state].iter().copied()));
    matches
        .iter()
        .zip(after_match)
        .any(|(all, is_longer)| all.iter().any(is_scanned) && (is_longer || all.len() > 1))
}

/// By token: whether the lexer has to know more of it than its pattern.
pub fn detailed(grammar: &Grammar, matches: &[Vec<Match>]) -> Vec<bool> {
    let mut detailed: Vec<_> = grammar.tokens.iter().map(|token| !is_plain(token)).collect();
    for token in matches.iter().flatten().map(|found| found.token()) {
        detailed[token] |= grammar.seen_as[token] != token;
    }
    detailed
}

/// `late` has what is known already, such as of scans that fail late.
pub fn of(
    grammar: &Grammar,
    dfa: &Dfa,
    edges: &[Vec<usize>],
    matches: &[Vec<Match>],
    late: Features,
) -> Features {
    let (is_text, any) =
        (!grammar.settings.is_bytes, |test: fn(&Token) -> bool| grammar.tokens.iter().any(test));
    let ends_terminal = |state: usize| {
        matches[state].iter().any(|found| grammar.seen_as[found.token()] < grammar.terminals)
    };
    // A continuation byte alone may be one that the automaton only ignores.
    let leads = (0xC0..=0xFF)
        .map(|byte| usize::from(dfa.classes[byte]))
        .collect::<std::collections::BTreeSet<_>>();
    let wide = dfa.rows.iter().flat_map(|row| leads.iter().map(|&class| row[class] as usize));
    let after_wide = graph::reachable(edges, wide.filter(|&target| target != 0));
    let wide_ends = || (0..edges.len()).filter(|&state| after_wide[state] && ends_terminal(state));
    let only_continues =
        |state| (0..=0xFF).all(|byte| (dfa.next(state, byte) != 0) == (byte & 0xC0 == 0x80));
    let (until, length) = (
        any(|token| matches!(token.ending, Ending::Until(..))),
        any(|token| matches!(token.ending, Ending::Length(_))),
    );
    let is_special = |found: &Match| match *found {
        Match::Here(token) => grammar.seen_as[token] != token,
        _ => true,
    };
    let until_line = any(|token| matches!(token.ending, Ending::Line(..)));
    let before = any(|token| token.before.is_some());
    let lexer_follows_parser = grammar.settings.is_contextual
        || grammar.has_assertions
        || any(Token::has_context)
        || grammar.layout.is_some()
        || any(is_involved)
        || matches.iter().flatten().any(is_special)
        || any(Token::has_scanner) && scanner_has_rival(grammar, edges, matches);
    let not_before = any(|token| token.not_before.is_some());
    let scanner = any(Token::has_scanner);
    let more = any(|token| token.is_more);
    Features {
        utf8: is_text && (wide_ends().next().is_some() || until || until_line || length || more),
        wide_end: is_text && wide_ends().any(only_continues),
        skips_mark: is_text && dfa.after(0, &BYTE_ORDER_MARK) == 0,
        fails_late: late.fails_late || not_before || before,
        details: detailed(grammar, matches).contains(&true),
        conditions: not_before
            || before
            || scanner && lexer_follows_parser
            || matches.iter().flatten().any(|found| !matches!(found, Match::Here(_))),
        modes: any(|token| !token.pushes.is_empty()),
        layout: grammar.layout.is_some(),
        scanner,
        until,
        until_line,
        before,
        not_before,
        after: !grammar.predecessors.is_empty(),
        line_start: any(|token| token.position.is_line_start),
        fallbacks: any(|token| token.position.is_fallback),
        length,
        more,
        lexer_follows_parser,
        ..late
    }
}
