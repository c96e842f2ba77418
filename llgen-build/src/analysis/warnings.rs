//! Warns where a way to settle a clash does something that the grammar does not say.

use super::dangling::{self, Dangling, Misplaced};
use super::example::Shortest;
use super::sentences::{Sentence, Writer};
use super::shadowed::Comparer;
use super::ways::Ways;
use crate::diagnostic::Diagnostics;
use crate::grammar::{Facts, Grammar, PartId, Shape, Symbol};
use crate::graph;
use crate::rewrite::{Alternative, Bnf, Item, Nonterminal, Whole};
use std::collections::BTreeSet;

/// The work for all searches together, and the most alternatives that are compared.
const STEPS: usize = 500_000;
const MOST_COMPARED: usize = 2_000;

pub fn warn(grammar: &Grammar, facts: &Facts, ways: &mut Ways<'_>, diagnostics: &mut Diagnostics) {
    // The sentences that it writes know nothing of assertions.
    if !diagnostics.allows("greedy-loses")
        && !grammar.has_assertions
        && ways.choices.iter().any(|choice| !choice.losses.is_empty())
    {
        lost_sentences(grammar, ways, diagnostics);
    }
    if !diagnostics.allows("never-wins") {
        shadowed(grammar, facts, ways.bnf, diagnostics);
    }
    if !diagnostics.allows("dangling-else") {
        dangling_else(grammar, facts, ways.bnf, diagnostics);
    }
    uncounted_parts(grammar, ways, diagnostics);
}

/// A decision that goes by order may pick an alternative whose `&&` then fails, as `(a && b) ';'` is
/// picked over `a ';'`.
fn uncounted_parts(grammar: &Grammar, ways: &Ways<'_>, diagnostics: &mut Diagnostics) {
    let bnf = ways.bnf;
    if !bnf.nonterminals.iter().any(Nonterminal::has_turns) {
        return;
    }
    let mut entered = Vec::new();
    for (nonterminal, choice) in bnf.nonterminals.iter().zip(ways.choices) {
        let is_rival =
            |own: &&Alternative| choice.is_unbounded && own.first.meets(&choice.contested);
        let rivals = nonterminal.alternatives.iter().filter(is_rival);
        entered.extend(rivals.flat_map(Alternative::calls).map(|call| call.1));
    }
    let is_read = graph::reachable(&bnf.calls(), entered);
    let loops =
        bnf.nonterminals.iter().zip(is_read).filter(|(own, is_read)| *is_read && own.has_turns());
    let parts: BTreeSet<_> = loops
        .flat_map(|(own, _)| &own.alternatives)
        .filter_map(|own| own.traits.part.filter(|&part| grammar.is_any_order(part)))
        .collect();
    for part in parts {
        diagnostics
            .warning("uncounted-parts", &grammar[part].span, "a decision looks ahead through this `&&` without counting its parts")
            .note("where a part is missing or comes twice, no later alternative is tried")
            .fix("begin the alternatives in different ways, or allow this warning if no other could take such input");
    }
}

/// The text of a sentence, with the names of tokens that have no fixed text.
fn spell(grammar: &Grammar, tokens: &[usize]) -> String {
    let words: Vec<_> = tokens
        .iter()
        .map(|&token| grammar.literal(token).map_or_else(|| grammar.spell(token), Into::into))
        .collect();
    if words.is_empty() { "the empty input".into() } else { format!("`{}`", words.join(" ")) }
}

fn lost_sentences(grammar: &Grammar, ways: &mut Ways<'_>, diagnostics: &mut Diagnostics) {
    let (bnf, choices, limit) = (ways.bnf, ways.choices, ways.steps + STEPS);
    let (mut writer, mut told) = (Writer::new(ways), BTreeSet::new());
    let is_refused = |ways: &mut Ways<'_>, Sentence { tokens, start, .. }: &Sentence| {
        let rule = &bnf.nonterminals[*start];
        let next = tokens.first().copied().unwrap_or(0);
        let is_contested = ways.choices[*start].contested.contains(next);
        (0..rule.alternatives.len()).all(|index| {
            let alternative = &rule.alternatives[index];
            let is_open = alternative.first.contains(next)
                || alternative.nullable && (is_contested || !rule.first.contains(next));
            let stack = ways.push(*start, index, 0, 0);
            !is_open || ways.accepts(stack, tokens) == Some(false)
        })
    };
    for (index, nonterminal) in bnf.nonterminals.iter().enumerate() {
        for loss in &choices[index].losses {
            let winners = nonterminal
                .alternatives
                .iter()
                .filter(|alternative| alternative.first.contains(loss.token));
            let mut productions = winners
                .flat_map(|alternative| &alternative.productions)
                .map(|&production| &grammar.productions[production]);
            let span = productions
                .find(|production| production.greedy)
                .map_or(&grammar.rules[nonterminal.rule].span, |production| {
                    &grammar[production.body].span
                });
            if writer.ways.steps > limit || told.contains(&span.start) {
                continue;
            }
            if let Some(tokens) = writer.find(index, loss.alternative, loss.token, is_refused) {
                told.insert(span.start);
                let warning = diagnostics.warning(
                    "greedy-loses",
                    span,
                    format!(
                        "`greedy` makes the parser refuse sentences of the grammar, such as {}",
                        spell(grammar, &tokens)
                    ),
                );
                warning.note(format!(
                    "it always goes on at {}, and there it has to stop",
                    grammar.spell(loss.token)
                ));
                warning
                    .setting("to lose none, ", "conflicts", "\"first\"".into())
                    .fix("if this is meant, add `allow = [\"greedy-loses\"]`");
            }
        }
    }
}

/// The productions that can never win, each with the symbols of a sentence that an earlier one takes.
pub fn never_winning(grammar: &Grammar, facts: &Facts) -> Vec<(usize, Vec<Symbol>)> {
    let (mut comparer, mut found, mut room) = (None, Vec::new(), 0..MOST_COMPARED);
    let is_ordered = |&rule: &usize| {
        facts.reachable[rule] && (grammar.settings.takes_first || grammar.rules[rule].backtracks)
    };
    // With `rule^N`, an earlier alternative may not count where a later one does.
    for rule in (0..grammar.rules.len())
        .filter(is_ordered)
        .filter(|&rule| grammar.bounds.iter().all(|bound| bound.0 != rule))
    {
        let productions = grammar.rules[rule].productions.clone();
        let firsts: Vec<_> = grammar
            .bodies(rule)
            .map(|body| (facts.first(grammar, body), facts.nullable(body)))
            .collect();
        for (later, (first, is_empty)) in productions.clone().zip(&firsts) {
            let written = &grammar.productions[later];
            let is_rival = |&(index, (other, nullable)): &(usize, &(crate::set::Set, bool))| {
                let earlier = &grammar.productions[index];
                let is_alike = earlier.operands.0 == written.operands.0
                    && earlier.precedence == written.precedence;
                (other.meets(first) || *nullable && *is_empty)
                    && is_alike
                    && earlier.predicate.is_none()
                    && (grammar.settings.takes_first || !nullable)
            };
            let earlier: Vec<_> = (productions.start..later)
                .zip(&firsts)
                .filter(is_rival)
                .map(|rival| rival.0)
                .collect();
            if !earlier.is_empty() && room.next().is_some() {
                let comparer = comparer.get_or_insert_with(|| Comparer::new(grammar, facts));
                found.extend(comparer.covers(&earlier, later).map(|symbols| (later, symbols)));
            }
        }
    }
    found
}

/// The tokens of a shortest sentence of `symbols`.
fn tokens_of(bnf: &Bnf, shortest: &Shortest, symbols: &[Symbol]) -> Vec<usize> {
    let stands_for = |whole: Option<Whole>, rule| {
        whole.is_some_and(|whole| {
            whole.rule() == rule && !matches!(whole, Whole::Guard(..) | Whole::Ahead(..))
        })
    };
    let item = |symbol: &Symbol| match *symbol {
        Symbol::Token(token) => Some(Item::Token(token)),
        Symbol::Rule(rule) => {
            bnf.nonterminals.iter().position(|one| stands_for(one.whole, rule)).map(Item::Call)
        }
    };
    let items: Vec<_> = symbols.iter().filter_map(item).collect();
    let mut tokens = Vec::new();
    shortest.spell(bnf, &items, &mut tokens);
    tokens
}

fn shadowed(grammar: &Grammar, facts: &Facts, bnf: &Bnf, diagnostics: &mut Diagnostics) {
    let mut shortest = None;
    for (production, symbols) in never_winning(grammar, facts) {
        let shortest = shortest.get_or_insert_with(|| Shortest::new(bnf));
        let example = spell(grammar, &tokens_of(bnf, shortest, &symbols));
        let span = &grammar[grammar.productions[production].body].span;
        let message = format!("{} can never win", grammar.name_production(production));
        diagnostics
            .warning("never-wins", span, message)
            .note(format!("earlier alternatives match all that it does, such as {example}"))
            .fix("move it above them, or remove it");
    }
}

/// `parts` in the spec's notation.
fn spell_parts(grammar: &Grammar, parts: &[PartId]) -> String {
    let spell = |&part: &PartId| match grammar[part].shape {
        Shape::Choice(_) => format!("({})", grammar.spell_part(part)),
        _ => grammar.spell_part(part),
    };
    parts.iter().map(spell).collect::<Vec<_>>().join(" ")
}

fn dangling_else(grammar: &Grammar, facts: &Facts, bnf: &Bnf, diagnostics: &mut Diagnostics) {
    let mut shortest = None;
    for Dangling { misplaced, longer, shorter, head, tail, lead_in } in
        dangling::find(grammar, facts)
    {
        let shortest = shortest.get_or_insert_with(|| Shortest::new(bnf));
        let [outer, inner, rest] = [&lead_in, &head, &tail]
            .map(|parts| tokens_of(bnf, shortest, &dangling::symbols(grammar, facts, parts)));
        let Some((&opening, &word)) = inner.first().zip(rest.first()) else { continue };
        let [opening, word] = [opening, word].map(|token| spell(grammar, &[token]));
        let example = spell(grammar, &[outer, inner, rest].concat());
        let (first, second, step) = match misplaced {
            Misplaced::Longer => (longer, shorter, "put the shorter alternative first"),
            Misplaced::Empty => (shorter, longer, "put the empty alternative last"),
        };
        let merged = format!("{} ({})?", spell_parts(grammar, &head), spell_parts(grammar, &tail));
        let message = format!("{word} goes to the outer {opening}, and not to the nearest one");
        diagnostics
            .warning("dangling-else", &grammar[first].span, message)
            .label(&grammar[first].span, "this is tried first")
            .label(&grammar[second].span, "and then this")
            .note(format!("in {example}, the {word} belongs to the first {opening}"))
            .fix(format!("to give it to the nearest one, write `{merged}`, or {step}"))
            .fix("if this is meant, add `allow = [\"dangling-else\"]`");
    }
}
