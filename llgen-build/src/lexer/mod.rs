//! Stage 5: one automaton for all tokens.

mod checks;
mod details;
mod determinize;
mod dfa;
mod expand;
mod features;
mod insides;
mod late;
mod minimize;
mod narrow;
mod nesting;
mod pattern;
mod shapes;
mod starts;

pub use details::{Details, is_plain};
pub use dfa::{Dfa, Match};

use crate::diagnostic::{Diagnostics, Span};
use crate::grammar::Grammar;
use crate::graph::{self, Interner};
use crate::limits;
use crate::set::Set;
use checks::{contenders, place};
use llgen_runtime::__private::{Features, MOST_LEVELS};
use pattern::{Patterns, Regex};
use starts::Starts;
use std::collections::BTreeSet;

pub struct Lexer {
    pub dfa: Dfa,
    /// The live states that each state leads to.
    pub edges: Vec<Vec<usize>>,
    /// By state: the matches that can win.
    pub matches: Vec<Vec<Match>>,
    pub starts: Starts,
    /// A state inside a token, the one from which to go on after a fault there, and the token.
    pub insides: Vec<[usize; 3]>,
    /// How many levels of a token the stack is to hold.
    pub nesting: usize,
    pub details: Details,
    /// Each soft keyword and the token that it may stand for.
    pub soft: Vec<(usize, usize)>,
    /// The `word` and its keywords.
    pub words: Set,
    /// By token: it is more than its pattern.
    pub is_detailed: Vec<bool>,
    /// Only those that are about lexing.
    pub features: Features,
    /// Its matches have to be held against what the parser expects.
    pub is_filtered: bool,
    /// The start state from which no token hides a marker, or 0.
    pub marker_start: usize,
}

impl Lexer {
    /// How many of the first starts the dense tables are to have. The others need the exact lexer.
    pub fn dense_starts(&self) -> usize {
        let has_others = self.starts.tokens.len() > self.starts.inside_line || self.features.nests;
        if has_others { self.starts.inside_line } else { self.dfa.starts }
    }
}

fn too_large(grammar: &Grammar, token: usize, diagnostics: &mut Diagnostics) {
    let message = format!(
        "`{}` makes the lexer too large: the limit is {} states",
        grammar.spell(token),
        limits::LEXER_STATES
    );
    diagnostics
        .error("limit", place(grammar, token), message)
        .fix("use `*` or `+` in place of a counted repetition, and check the length in an action");
}

/// The usable patterns in order of priority: literals first, and of those the ones with a context;
/// then by their place in the file.
fn regexes(
    grammar: &Grammar,
    patterns: &mut Patterns<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<(usize, Regex)>, usize> {
    let mut order: Vec<_> = (1..grammar.tokens.len()).collect();
    order.sort_by_key(|&token| {
        (
            grammar.literal(token).is_none(),
            grammar.literal(token).is_some() && !grammar.tokens[token].has_context(),
            grammar.tokens[token].is_line_break,
            grammar.tokens[token].name.span.start,
        )
    });
    let (mut regexes, mut size) = (Vec::new(), 0);
    for token in order {
        let Some(regex) = patterns.of_token(token, diagnostics) else { continue };
        let (name, span, least) =
            (grammar.spell(token), place(grammar, token), shapes::least_length(&regex.hir));
        size += least.unwrap_or(0).min(determinize::NFA_BYTES);
        let (message, fix) = match least {
            _ if size > 8 * limits::LEXER_STATES => return Err(token),
            Some(0) => (
                format!("`{name}` can match nothing at all"),
                "make it need a character: `+` in place of `*`, and `?` or `$` in the rule",
            ),
            None => (format!("no text matches `{name}`"), "check its character classes"),
            _ => {
                regexes.push((token, regex));
                continue;
            }
        };
        diagnostics.error("empty-token", span, message).fix(fix);
    }
    Ok(regexes)
}

pub fn build(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Lexer> {
    if let Some((token, _)) = grammar.predecessors.last() {
        let (count, span) = (Starts::new(grammar).tokens.len(), &grammar.tokens[*token].name.span);
        let what = "combinations of a mode and the tokens that `after` allows";
        diagnostics.within(count, limits::LEXER_STARTS, what, span).then_some(())?;
    }
    let (mut depths, earlier) = (expand::UNROLLINGS.into_iter().peekable(), diagnostics.clone());
    loop {
        let mut patterns = Patterns::new(grammar, diagnostics);
        patterns.expander.unrolling = depths.next()?;
        let lexer = build_with(grammar, &mut patterns, diagnostics)
            .map_err(|token| too_large(grammar, token, diagnostics));
        let is_too_large = diagnostics.shown().any(|diagnostic| diagnostic.code == "limit");
        if !is_too_large || !patterns.expander.has_recursed || depths.peek().is_none() {
            return lexer.ok();
        }
        *diagnostics = earlier.clone();
    }
}

/// Each pair of tokens of which the first wins some text that the second matches. A token that
/// wins any is also paired with itself.
pub fn rivals(grammar: &Grammar) -> BTreeSet<(usize, usize)> {
    let pairs = |(depth, ends_in_call)| {
        let (mut diagnostics, mut pairs) = (Diagnostics::default(), BTreeSet::new());
        let mut patterns = Patterns::new(grammar, &mut diagnostics);
        patterns.expander.unrolling = expand::Unrolling { depth, ends_in_call };
        let regexes = regexes(grammar, &mut patterns, &mut diagnostics).ok()?;
        let callees = patterns.callees(&mut diagnostics);
        for all in raw_automaton(&Starts::new(grammar), &regexes, &callees).ok()?.1 {
            for winner in contenders(grammar, &all) {
                let later = all.iter().skip_while(|found| *found != winner);
                pairs.extend(later.map(|found| (winner.token(), found.token())));
            }
        }
        Some(pairs)
    };
    [(3, false), (1, true)].into_iter().find_map(pairs).unwrap_or_default()
}

/// The automaton before it is made small, and all the matches of each state.
fn raw_automaton(
    starts: &Starts,
    regexes: &[(usize, Regex)],
    callees: &[Regex],
) -> Result<(Dfa, Vec<Vec<Match>>), usize> {
    let patterns =
        |tokens: &Set| (0..regexes.len()).filter(|&own| tokens.contains(regexes[own].0)).collect();
    let modes = starts.tokens.iter().map(patterns).collect();
    let all = regexes.iter().map(|(_, regex)| regex).chain(callees);
    let hirs: Vec<_> = all.map(|regex| (&regex.hir, regex.is_lazy)).collect();
    // A callee is no token, so the first that has a call answers for it.
    let caller = regexes.iter().position(|own| own.1.hir.properties().explicit_captures_len() > 0);
    let token = |pattern: usize| regexes.get(pattern).unwrap_or(&regexes[caller.unwrap_or(0)]).0;
    let (dfa, mut matches) = determinize::automaton(&hirs, modes, regexes.len()).map_err(token)?;
    matches.iter_mut().flatten().for_each(|found| found.renumber(token));
    Ok((dfa, matches))
}

/// An error is the token that makes the lexer too large.
fn build_with(
    grammar: &Grammar,
    patterns: &mut Patterns<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<Lexer, usize> {
    let regexes = regexes(grammar, patterns, diagnostics)?;
    let mut starts = Starts::new(grammar);
    let (mut dfa, matches) = raw_automaton(&starts, &regexes, &patterns.callees(diagnostics))?;
    let details = details::details(grammar, &regexes, patterns, diagnostics)?;
    for found in matches[1..=starts.tokens.len()].iter().flatten() {
        let message = format!("`{}` can begin with itself", grammar.spell(found.token()));
        diagnostics
            .error("regex", place(grammar, found.token()), message)
            .fix("write the repetition with `+` or `*`");
    }
    checks::check_winners(grammar, regexes.iter().map(|(token, _)| *token), &matches, diagnostics);
    checks::check_skips(grammar, &regexes, &dfa, &matches, diagnostics);
    checks::check_branches(grammar, &regexes, &starts, &dfa, &matches, diagnostics);
    let soft = soft_keywords(grammar, &starts, &dfa, &matches, diagnostics);
    let is_keyword = |&token: &usize| {
        readings(grammar, &starts, &dfa, &matches, token).any(|other| Some(other) == grammar.word)
    };
    let words =
        (grammar.first_literal..grammar.terminals).filter(is_keyword).chain(grammar.word).collect();
    let matches = shrink(grammar, &mut dfa, &matches);
    let edges = dfa.edges();
    starts.find_rivals(grammar, &dfa, &edges, &matches);
    checks::check_fallbacks(grammar, &starts, diagnostics);
    let (late, crowded) = late::survey(&dfa, &edges);
    // A pattern inside itself fails once for each level, and has only so many.
    let onward = graph::reachable(&edges, crowded.filter(|_| !patterns.expander.has_recursed));
    if let Some(token) = (0..onward.len())
        .filter(|&state| onward[state])
        .map(|state| dfa.accepts[state])
        .find(|&token| token != 0)
    {
        let message =
            format!("lexing may take quadratic time because of `{}`", grammar.spell(token));
        let warning = diagnostics.warning("slow-lexer", place(grammar, token), message);
        warning.note("attempts to match it can run far and fail in more ways at once than the lexer keeps track of");
        warning.fix("match its beginning with a simpler pattern, and the rest with `until` or a scanner function");
    }
    let insides = insides::insides(grammar, &dfa, starts.ordinary(), &edges, &matches);
    let nests = dfa.starts > starts.tokens.len();
    let known = Features { breaks_off: !insides.is_empty(), nests, ..late };
    let is_filtered = grammar.settings.is_contextual;
    let mut features = features::of(grammar, &dfa, &edges, &matches, known);
    features.conditions |= is_filtered;
    let nesting = MOST_LEVELS.saturating_sub(patterns.expander.unrolling.depth);
    let is_detailed = features::detailed(grammar, &matches);
    Ok(Lexer {
        dfa,
        edges,
        matches,
        starts,
        insides,
        nesting,
        details,
        soft,
        words,
        is_detailed,
        features,
        is_filtered,
        marker_start: 0,
    })
}

/// Minimises `dfa`, and gives the matches that can win in each of its states.
fn shrink(grammar: &Grammar, dfa: &mut Dfa, matches: &[Vec<Match>]) -> Vec<Vec<Match>> {
    // A plain spelling of a plain token is that token.
    let resolve = |token: usize| {
        let target = grammar.seen_as[token];
        if is_plain(&grammar.tokens[token]) && is_plain(&grammar.tokens[target]) {
            target
        } else {
            token
        }
    };
    let mut lists = Interner::default();
    for (row, all) in dfa.rows.iter_mut().zip(matches) {
        let mut list = contenders(grammar, all).to_vec();
        list.iter_mut().for_each(|found| found.renumber(resolve));
        if let [Match::TooDeep(_), ..] = list[..] {
            row.fill(0);
        }
        dfa.accepts.push(lists.number(list));
    }
    if !grammar.settings.is_bytes {
        dfa.ignore_stray_continuations();
    }
    dfa.minimize_matches(&lists.values)
}

/// The terminals that match the text of the literal `token`.
fn readings(
    grammar: &Grammar,
    starts: &Starts,
    dfa: &Dfa,
    matches: &[Vec<Match>],
    token: usize,
) -> impl Iterator<Item = usize> {
    let text = grammar.literal(token).unwrap_or_default();
    matches[dfa.after(starts.of(token), text.as_bytes())]
        .iter()
        .map(|found| grammar.seen_as[found.token()])
}

fn soft_keywords(
    grammar: &Grammar,
    starts: &Starts,
    dfa: &Dfa,
    matches: &[Vec<Match>],
    diagnostics: &mut Diagnostics,
) -> Vec<(usize, usize)> {
    let pair = |(token, span): &(usize, Span)| {
        let other = readings(grammar, starts, dfa, matches, *token)
            .find(|&other| other < grammar.first_literal);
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
