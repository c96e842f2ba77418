//! Stage 5: one automaton for all tokens.

mod determinize;
mod late;
mod minimize;
mod pattern;

use crate::diagnostic::{Diagnostics, Span};
use crate::grammar::Grammar;
use crate::spec::Pattern;
use crate::{graph, limits};
use llgen_runtime::__private::{BYTE_ORDER_MARK, feature};
use pattern::Regex;
use regex_automata::nfa::thompson;

const NFA_BYTES: usize = 8 << 20;

/// State 0 is dead, and mode `n` starts in state `1 + n`.
pub struct Dfa {
    pub classes: [u8; 256],
    /// By state and class.
    pub rows: Vec<Vec<u32>>,
    /// A token, or 0.
    pub accepts: Vec<usize>,
    pub modes: usize,
}

impl Dfa {
    pub fn next(&self, state: usize, byte: u8) -> usize {
        self.rows[state][usize::from(self.classes[usize::from(byte)])] as usize
    }

    /// Whether a token of the first mode can begin with `bytes`.
    fn begins_token(&self, bytes: &[u8]) -> bool {
        bytes.iter().fold(1, |state, &byte| self.next(state, byte)) != 0
    }

    /// The live states that each state leads to.
    fn edges(&self) -> Vec<Vec<usize>> {
        let targets = |row: &Vec<u32>| {
            let mut targets = row.clone();
            targets.dedup();
            targets
                .into_iter()
                .filter(|&target| target != 0)
                .map(|target| target as usize)
                .collect()
        };
        self.rows.iter().map(targets).collect()
    }
}

pub struct Lexer {
    pub dfa: Dfa,
    /// The live states that each state leads to.
    pub edges: Vec<Vec<usize>>,
    /// Each soft keyword and the token that it may stand for.
    pub soft: Vec<(usize, usize)>,
    pub features: u32,
}

fn place(grammar: &Grammar, token: usize) -> &Span {
    match &grammar.tokens[token].pattern {
        Pattern::Regex(text) => &text.span,
        _ => &grammar.tokens[token].name.span,
    }
}

fn too_large(grammar: &Grammar, token: usize, diagnostics: &mut Diagnostics) -> Option<Lexer> {
    let message = format!(
        "`{}` makes the lexer too large: the limit is {} states",
        grammar.spell(token),
        limits::LEXER_STATES
    );
    diagnostics
        .error("limit", place(grammar, token), message)
        .fix("use `*` or `+` in place of a counted repetition, and check the length in an action");
    None
}

/// The usable patterns in order of priority: literals first, then by their place in the file.
fn regexes(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Vec<(usize, Regex)> {
    let mut order: Vec<_> = (1..grammar.tokens.len()).collect();
    order.sort_by_key(|&token| {
        (grammar.literal(token).is_none(), grammar.tokens[token].name.span.start)
    });
    let (mut regexes, mut size) = (Vec::new(), 0);
    for token in order {
        let Some(regex) = pattern::regex(grammar, token, diagnostics) else { continue };
        let (name, span) = (grammar.spell(token), place(grammar, token));
        size += regex.hir.properties().minimum_len().unwrap_or(0).min(NFA_BYTES);
        match regex.hir.properties().minimum_len() {
            _ if size > 8 * limits::LEXER_STATES => {
                too_large(grammar, token, diagnostics);
                return Vec::new();
            }
            Some(0) => _ = diagnostics.error("empty-token", span, format!("`{name}` can match nothing at all")).fix("make it need a character: `+` in place of `*`, and `?` in the rule if the token is optional"),
            None if !matches!(regex.hir.kind(), regex_syntax::hir::HirKind::Alternation(_)) => _ = diagnostics.error("empty-token", span, format!("no text matches `{name}`")).fix("check its character classes"),
            _ => regexes.push((token, regex)),
        }
    }
    regexes
}

pub fn build(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Lexer> {
    let regexes = regexes(grammar, diagnostics);
    let config = thompson::Config::new()
        .utf8(false)
        .which_captures(thompson::WhichCaptures::None)
        .nfa_size_limit(Some(NFA_BYTES));
    let mut compiler = thompson::Compiler::new();
    let Ok(nfa) = compiler
        .configure(config)
        .build_many_from_hir(&regexes.iter().map(|(_, regex)| &regex.hir).collect::<Vec<_>>())
    else {
        let size =
            |regex: &Regex| compiler.build_from_hir(&regex.hir).map(|nfa| nfa.states().len()).ok();
        let culprit = regexes
            .iter()
            .take(100)
            .find(|(_, regex)| size(regex).is_none_or(|size| size > limits::LEXER_STATES));
        return too_large(grammar, culprit.or(regexes.last())?.0, diagnostics);
    };
    let mut modes = vec![Vec::new(); grammar.modes.len()];
    for (pattern, (token, _)) in regexes.iter().enumerate() {
        grammar.modes_of(*token).into_iter().for_each(|mode| modes[mode].push(pattern));
    }
    let patterns = determinize::Patterns {
        nfa: &nfa,
        is_lazy: regexes.iter().map(|(_, regex)| regex.is_lazy).collect(),
        modes,
    };
    let (mut dfa, mut matches) = match determinize::determinize(&patterns) {
        Ok(built) => built,
        Err(pattern) => return too_large(grammar, regexes[pattern].0, diagnostics),
    };
    matches.iter_mut().flatten().for_each(|pattern| *pattern = regexes[*pattern].0);
    dfa.accepts = matches.iter().map(|tokens| tokens.first().copied().unwrap_or(0)).collect();
    check_winners(grammar, regexes.iter().map(|(token, _)| *token), &matches, diagnostics);
    let soft = soft_keywords(grammar, &dfa, &matches, diagnostics);
    let mut features = 0;
    if !grammar.settings.is_bytes {
        dfa.ignore_stray_continuations();
        let wide = dfa
            .rows
            .iter()
            .flat_map(|row| &row[usize::from(dfa.classes[0x80])..])
            .map(|&target| target as usize);
        let after_wide = graph::reachable(&dfa.edges(), wide.filter(|&target| target != 0));
        let is_terminal = |state: usize| (1..grammar.terminals).contains(&dfa.accepts[state]);
        features |= if (0..after_wide.len()).any(|state| after_wide[state] && is_terminal(state)) {
            feature::UTF8
        } else {
            0
        };
    }
    dfa.minimize();
    if !grammar.settings.is_bytes && !dfa.begins_token(&BYTE_ORDER_MARK) {
        features |= feature::SKIPS_MARK;
    }
    let edges = dfa.edges();
    let (late, crowded) = late::survey(&dfa, &edges);
    if let Some(state) = crowded {
        let onward = graph::reachable(&edges, [state]);
        let token = (0..onward.len())
            .filter(|&state| onward[state])
            .map(|state| dfa.accepts[state])
            .find(|&token| token != 0)?;
        let warning = diagnostics.warning(
            "slow-lexer",
            place(grammar, token),
            format!("lexing may take quadratic time because of `{}`", grammar.spell(token)),
        );
        warning.note("attempts to match it can run far and fail in more ways at once than the lexer keeps track of");
        warning
            .fix("match its beginning with a simpler pattern and the rest with a scanner function");
    }
    Some(Lexer { dfa, edges, soft, features: features | late })
}

fn check_winners(
    grammar: &Grammar,
    tokens: impl Iterator<Item = usize>,
    matches: &[Vec<usize>],
    diagnostics: &mut Diagnostics,
) {
    // For each token, itself if it ever wins; else a token that beats it.
    let mut winner = vec![0; grammar.tokens.len()];
    for tokens in matches {
        tokens.iter().for_each(|&token| {
            winner[token] = if winner[token] == token { token } else { tokens[0] }
        });
    }
    for token in tokens.filter(|&token| winner[token] != token) {
        let (name, rival) = (grammar.spell(token), winner[token]);
        let error = diagnostics.error(
            "token-never-wins",
            place(grammar, token),
            format!("`{name}` can never win"),
        );
        if rival == 0 {
            error.fix("no text matches it; check its character classes");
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

fn soft_keywords(
    grammar: &Grammar,
    dfa: &Dfa,
    matches: &[Vec<usize>],
    diagnostics: &mut Diagnostics,
) -> Vec<(usize, usize)> {
    let pair = |(token, span): &(usize, Span)| {
        let start = 1 + grammar.modes_of(*token).first().unwrap_or(&0);
        let state = grammar
            .literal(*token)
            .unwrap_or_default()
            .bytes()
            .fold(start, |state, byte| dfa.next(state, byte));
        let other = matches[state].iter().copied().find(|&other| other < grammar.first_literal);
        if other.is_none() {
            let error = diagnostics.error(
                "bad-value",
                span,
                format!("no named token matches the same text as {}", grammar.spell(*token)),
            );
            error.fix("a soft keyword is a literal that a pattern such as `id` also matches");
        }
        Some((*token, other?))
    };
    grammar.soft_keywords.iter().filter_map(pair).collect()
}
