//! The decisions that read far ahead, for `analyze` and `report`.

use crate::analysis::{Reach, Ways, two_parses};
use crate::diagnostic::{Span, plain};
use crate::grammar::Grammar;
use crate::pipeline::{Compiled, Source};
use serde::Serialize;

#[derive(Serialize)]
pub struct FarDecision {
    pub rule: String,
    /// The included spec that it is in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    pub line: usize,
    pub column: usize,
    /// `"tables"` or `"probe"`.
    pub decided_by: &'static str,
    /// `None` for no bound.
    pub tokens: Option<usize>,
    pub two_parses: Option<Vec<String>>,
}

/// The rule that a nonterminal's decision is in, and its place in the spec.
pub fn place<'a>(grammar: &'a Grammar, compiled: &Compiled, index: usize) -> (usize, &'a Span) {
    let nonterminal = &compiled.bnf.nonterminals[index];
    let part = nonterminal
        .alternatives
        .iter()
        .rev()
        .find_map(|alternative| alternative.traits.part)
        .filter(|_| nonterminal.whole.is_none());
    part.map_or((nonterminal.rule, &grammar.rules[nonterminal.rule].span), |part| {
        (grammar.owner(part), &grammar[part].span)
    })
}

/// The decisions that go by order and may read more than `lookahead` tokens, one for each place.
pub fn far_decisions(grammar: &Grammar, compiled: &Compiled, source: &Source) -> Vec<FarDecision> {
    let is_far = |&&(index, _, reach): &&(usize, _, Reach)| {
        compiled.choices[index].is_unbounded
            && !matches!(reach, Reach::Tokens(tokens) if tokens <= grammar.settings.lookahead)
    };
    let all: Vec<_> = compiled
        .automata
        .decisions
        .iter()
        .filter(|decision| compiled.choices[decision.0].is_unbounded)
        .collect();
    let indices: Vec<_> = all.iter().map(|decision| decision.0).collect();
    let examples =
        two_parses(&mut Ways::new(&compiled.bnf, &compiled.contexts, &compiled.choices), &indices);
    let listed = all
        .into_iter()
        .zip(examples)
        .filter(|(decision, example)| is_far(decision) || example.is_some());
    let mut found: Vec<_> = listed
        .map(|(&(index, _, reach), example)| {
            let (rule, span) = place(grammar, compiled, index);
            let location = source.locate(span.start);
            FarDecision {
                rule: grammar.rules[rule].name.clone(),
                file: location.is_included.then_some(location.path),
                line: location.position.line,
                column: location.position.column,
                decided_by: if reach == Reach::Probe { "probe" } else { "tables" },
                tokens: if let Reach::Tokens(tokens) = reach { Some(tokens) } else { None },
                two_parses: example
                    .map(|tokens| tokens.into_iter().map(|token| grammar.spell(token)).collect()),
            }
        })
        .collect();
    found.sort_by_key(|decision| {
        (decision.place(), decision.two_parses.is_none(), decision.decided_by)
    });
    found.dedup_by_key(|decision| decision.place());
    found
}

impl FarDecision {
    fn place(&self) -> (Option<String>, usize, usize) {
        (self.file.clone(), self.line, self.column)
    }

    pub fn line(&self) -> String {
        let reach = match self.tokens {
            Some(tokens) => format!("reads up to {tokens} tokens"),
            None if self.decided_by == "tables" => "reads any number of tokens, by a table".into(),
            None => "may read any number of tokens, following each way at run time".into(),
        };
        let example = self.two_parses.as_ref().map(|tokens| {
            format!(
                "; this input has two parses, and the first is taken: {}",
                if tokens.is_empty() { "ε".into() } else { plain(&tokens.join(" ")) }
            )
        });
        format!(
            "{} ({}line {}, column {}): {reach}{}",
            self.rule,
            self.file.as_ref().map(|file| plain(file) + ", ").unwrap_or_default(),
            self.line,
            self.column,
            example.unwrap_or_default()
        )
    }
}
