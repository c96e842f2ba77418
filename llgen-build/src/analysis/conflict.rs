//! Explains a clash that the spec does not settle, in terms of the grammar as written.

use super::example::{LONGEST_EXAMPLE, Shortest};
use super::lookahead::{Explorer, Outcome, Strength, Witness};
use super::{Clash, ClashKind};
use crate::diagnostic::{Diagnostics, Proposal, Remedy, Span};
use crate::grammar::Grammar;
use crate::limits;
use crate::rewrite::{Alternative, Bnf, Item};
use std::collections::{HashMap, HashSet};

pub const MOST_FOR_A_RULE: usize = 8;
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
        if clash.kind == ClashKind::BothEmpty {
            error.fix("let only one of them be empty; no lookahead can tell them apart");
        }
        diagnostics.propose(propose(grammar, explorer, clash, pair, witness));
    }
}

/// The lookahead that settles `clash`, if a little more than the spec has will do.
fn lookahead_needed(
    grammar: &Grammar,
    explorer: &mut Explorer<'_>,
    clash: &Clash,
) -> Option<usize> {
    let limit = (grammar.settings.lookahead + 4).clamp(8, limits::LOOKAHEAD);
    let mut most = None;
    for token in clash.tokens.iter() {
        match explorer.tokens_needed(clash, token, limit, Strength::Full) {
            Outcome::Needs(tokens) => most = most.max(Some(tokens)),
            _ => return None,
        }
    }
    most
}

/// The remedies that may work. Those that lose no sentence come first.
fn propose(
    grammar: &Grammar,
    explorer: &mut Explorer<'_>,
    clash: &Clash,
    pair: Option<(usize, usize)>,
    witness: &Witness,
) -> Proposal {
    let bnf = explorer.bnf;
    let nonterminal = &bnf.nonterminals[clash.nonterminal];
    let own: Vec<_> = pair.into_iter().flat_map(|(a, b)| [a, b]).collect();
    let callers = witness.sites.iter().filter_map(|site| {
        bnf.nonterminals[site.caller].alternatives[site.alternative].productions.first()
    });
    let productions: Vec<_> = own.iter().chain(callers).copied().collect();
    if clash.kind == ClashKind::BothEmpty {
        return Proposal { remedies: vec![Remedy::First], productions };
    }

    let mut remedies =
        Vec::from_iter(lookahead_needed(grammar, explorer, clash).map(Remedy::Lookahead));
    let lacks_precedence = productions.iter().any(|&production| {
        grammar.operands(production) != (false, false)
            && grammar.productions[production].precedence.is_none()
    });
    if let Some(&operator) = own.first()
        && grammar.operands(operator).0
        && lacks_precedence
    {
        remedies.push(Remedy::Precedence(grammar.productions[operator].rule));
    }
    if !grammar.settings.rewrite {
        remedies.push(Remedy::Rewrite);
    }
    remedies.extend([Remedy::First, Remedy::Backtrack(nonterminal.rule)]);
    if clash.kind == ClashKind::FirstFollow {
        let going = &nonterminal.alternatives[clash.going].productions;
        remedies
            .extend(own.first().into_iter().chain(going.first()).map(|&one| Remedy::Greedy(one)));
    }
    Proposal { remedies, productions }
}
