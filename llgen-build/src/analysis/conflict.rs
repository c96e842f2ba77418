//! Explains a clash that the spec does not settle, in terms of the grammar as written.

use super::example::{LONGEST_EXAMPLE, Shortest};
use super::lookahead::{Explorer, Outcome, Strength, Witness};
use super::{Clash, ClashKind};
use crate::diagnostic::{Diagnostic, Diagnostics, Span};
use crate::grammar::Grammar;
use crate::limits;
use crate::rewrite::{Alternative, Bnf, Item};
use std::collections::{HashMap, HashSet};

const MOST_FOR_A_RULE: usize = 8;
const MOST_IN_ALL: usize = 50;

#[derive(Default)]
pub struct Reporter {
    shortest: Option<Shortest>,
    told: HashSet<(Span, Span)>,
    counts: HashMap<usize, usize>,
}

/// The productions in which two alternatives differ; the same one, if they are in one.
fn productions(a: &Alternative, b: &Alternative) -> Option<(usize, usize)> {
    let common = a
        .productions
        .iter()
        .rev()
        .zip(b.productions.iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let outermost_own = |own: &[usize]| own.iter().rev().nth(common).or(own.first()).copied();
    let (a, b) = (outermost_own(&a.productions), outermost_own(&b.productions));
    Some((a.or(b)?, b.or(a)?))
}

/// The symbols that `items` still ask for, by the shortest way through helpers.
fn onward(
    grammar: &Grammar,
    bnf: &Bnf,
    shortest: &Shortest,
    items: &[Item],
    token: usize,
) -> String {
    let (mut work, mut words): (Vec<_>, Vec<String>) = (items.iter().rev().collect(), Vec::new());
    while let Some(item) = work.pop().filter(|_| words.len() < 8) {
        match *item {
            Item::Token(token) => words.push(grammar.spell(token)),
            Item::Call(callee) if bnf.nonterminals[callee].whole.is_some() => {
                words.push(grammar.rules[bnf.nonterminals[callee].rule].name.clone())
            }
            Item::Call(callee) => {
                let leading = bnf.nonterminals[callee]
                    .alternatives
                    .iter()
                    .find(|inner| words.is_empty() && inner.first.contains(token));
                work.extend(
                    leading
                        .map_or_else(|| shortest.items(bnf, callee), |inner| &inner.items)
                        .iter()
                        .rev(),
                );
            }
            _ => {}
        }
    }
    words.join(" ")
}

impl Reporter {
    pub fn has_enough(&self, rule: usize) -> bool {
        self.told.len() >= MOST_IN_ALL || self.counts.get(&rule) >= Some(&MOST_FOR_A_RULE)
    }

    pub fn conflict(
        &mut self,
        grammar: &Grammar,
        explorer: &mut Explorer<'_>,
        clash: &Clash,
        witness: &Witness,
        diagnostics: &mut Diagnostics,
    ) {
        let (bnf, token) = (explorer.bnf, witness.tokens[0]);
        let nonterminal = &bnf.nonterminals[clash.nonterminal];
        let (going, rival, rule) = (
            &nonterminal.alternatives[clash.going],
            &nonterminal.alternatives[clash.rival],
            &grammar.rules[nonterminal.rule],
        );
        let pair = productions(going, rival);
        let body = |production: usize| grammar[grammar.productions[production].body].span.clone();
        let place = |alternative: &Alternative| {
            alternative.traits.part.map(|part| grammar[part].span.clone())
        };
        let (here, there) = match pair {
            Some((a, b)) if a != b => (body(a), body(b)),
            _ => {
                let here =
                    place(going).or(pair.map(|pair| body(pair.0))).unwrap_or(rule.span.clone());
                // An operand ends in the alternative that called it.
                let caller = witness.sites.iter().find_map(|site| {
                    bnf.nonterminals[site.caller].alternatives[site.alternative].productions.first()
                });
                let here = pair
                    .filter(|pair| grammar.operands(pair.0).0)
                    .map_or(here, |pair| body(pair.0));
                (
                    here.clone(),
                    place(rival).or(caller.map(|&production| body(production))).unwrap_or(here),
                )
            }
        };
        *self.counts.entry(nonterminal.rule).or_default() += 1;
        if !self.told.insert((here.clone(), there.clone())) {
            return;
        }
        let shortest = self.shortest.get_or_insert_with(|| Shortest::new(bnf));
        let goes_on = |alternative: &Alternative| {
            format!("go on with {}", onward(grammar, bnf, shortest, &alternative.items, token))
        };
        let ways = match clash.kind {
            ClashKind::FirstFirst => [goes_on(going), goes_on(rival)],
            ClashKind::FirstFollow => [
                goes_on(going),
                format!("end `{}` and leave {} to what follows", rule.name, grammar.spell(token)),
            ],
            ClashKind::BothEmpty => {
                ["match nothing in one way".into(), "match nothing in another way".into()]
            }
        };
        let shown = grammar.spell_all(clash.tokens.iter().take(8));
        let error = diagnostics.error(
            "conflict",
            &here,
            format!("conflict in `{}`: cannot choose a way on {shown}", rule.name),
        );
        if here == there {
            error.label(&here, format!("it could {}, or {}", ways[0], ways[1]));
        } else {
            error
                .label(&here, format!("it could {}", ways[0]))
                .label(&there, format!("or it could {}", ways[1]));
        }
        let lead_in = shortest.lead_in(bnf, explorer.contexts, clash.nonterminal, &witness.sites);
        let place = match lead_in.len() {
            0 => "at the start of the input".into(),
            length => format!(
                "after {}{}",
                grammar.spell_all(lead_in),
                if length == LONGEST_EXAMPLE { " ..." } else { "" }
            ),
        };
        error.note(format!(
            "for example {place}, both ways allow {}",
            grammar.spell_all(witness.tokens.iter().copied())
        ));
        if bnf.given_up.contains(&nonterminal.rule) {
            error.note(format!(
                "left factoring of `{}` was cut short, because it kept growing",
                rule.name
            ));
        }
        add_remedies(grammar, explorer, clash, pair, witness, error);
    }
}

/// Those that lose no sentence come first.
fn add_remedies(
    grammar: &Grammar,
    explorer: &mut Explorer<'_>,
    clash: &Clash,
    pair: Option<(usize, usize)>,
    witness: &Witness,
    error: &mut Diagnostic,
) {
    let bnf = explorer.bnf;
    let name = &grammar.rules[bnf.nonterminals[clash.nonterminal].rule].name;
    if clash.kind == ClashKind::BothEmpty {
        error.fix("let only one of them be empty; no lookahead can tell them apart");
        error.setting("or, to take the first, ", "conflicts", "\"first\"".into());
        return;
    }
    let limit = (grammar.settings.lookahead + 4).clamp(8, limits::LOOKAHEAD);
    let needs = clash.tokens.iter().map(|token| {
        match explorer.tokens_needed(clash, token, limit, Strength::Full) {
            Outcome::Needs(tokens) => Some(tokens),
            _ => None,
        }
    });
    if let Some(tokens) =
        needs.collect::<Option<Vec<_>>>().and_then(|needs| needs.into_iter().max())
    {
        error.setting("", "lookahead", tokens.to_string());
        return;
    }
    let callers = witness.sites.iter().filter_map(|site| {
        bnf.nonterminals[site.caller].alternatives[site.alternative].productions.first().copied()
    });
    let involved: Vec<_> = pair.into_iter().flat_map(|(a, b)| [a, b]).chain(callers).collect();
    let is_operator = |&production: &usize| grammar.operands(production) != (false, false);
    let lacks_precedence = involved.iter().any(|&production| {
        is_operator(&production) && grammar.productions[production].precedence.is_none()
    });
    if clash.kind == ClashKind::FirstFollow
        && lacks_precedence
        && pair.is_some_and(|pair| grammar.operands(pair.0).0)
    {
        error.fix(format!("if these are operators, give each of `{name}`'s a precedence: `{{ syntax = \"…\", prec = 1 }}`"));
    }
    error.setting(
        "to take the first way that leads to a parse, which loses no sentence, ",
        "conflicts",
        "\"first\"".into(),
    );
    error.fix(format!("or do so in this rule alone, with `backtrack = [\"{name}\"]`"));
    if clash.kind == ClashKind::FirstFollow {
        error.fix("or always go on, which needs no lookahead but can lose sentences: `{ syntax = \"…\", greedy = true }`");
    } else if !grammar.settings.rewrite {
        error.fix("or remove `rewrite = false`, so that a common beginning can be factored out");
    }
}
