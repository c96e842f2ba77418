//! Settles each clash: by looking ahead, by precedence, by `greedy`, or by order.

use super::conflict::Reporter;
use super::guards::{Guards, asserted, is_empty_by_assertion, is_in_doubt};
use super::lookahead::{Explorer, Outcome, Strength, Witness};
use super::{Clash, ClashKind, Contexts, clashes};
use crate::diagnostic::Diagnostics;
use crate::grammar::Grammar;
use crate::rewrite::{Alternative, Bnf, Item};
use crate::set::Set;

/// What a nonterminal does where one token does not decide.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    pub contested: Set,
    /// How many tokens decide, unless there is no bound.
    pub window: usize,
    pub is_unbounded: bool,
    /// Whether it can be empty depends on a predicate or an assertion.
    pub is_guarded: bool,
    pub losses: Vec<Loss>,
}

/// An alternative that `greedy` keeps from a token.
#[derive(Clone, Copy, Debug)]
pub struct Loss {
    pub alternative: usize,
    pub token: usize,
    /// It could have begun with the token; otherwise it could have been empty before it.
    pub was_first: bool,
}

/// Whether `alternative` takes `token` by a greedy production, perhaps inside a helper.
fn is_greedy(bnf: &Bnf, alternative: &Alternative, token: usize) -> bool {
    let helper = match alternative
        .items
        .iter()
        .find(|item| matches!(item, Item::Token(_) | Item::Call(_)))
    {
        Some(&Item::Call(callee)) => {
            Some(&bnf.nonterminals[callee]).filter(|callee| callee.whole.is_none())
        }
        _ => None,
    };
    let mut inner = helper
        .into_iter()
        .flat_map(|helper| &helper.alternatives)
        .filter(|inner| inner.first.contains(token));
    alternative.traits.is_greedy || inner.any(|inner| is_greedy(bnf, inner, token))
}

/// The tokens that can follow a climb other than as one of its own operators. An operand need not
/// leave those to the expression around it: it can parse all that that could.
fn follow_but_own_operators(bnf: &Bnf, contexts: &Contexts, climb: usize) -> Set {
    let own: Vec<_> = bnf.nonterminals[climb]
        .alternatives
        .iter()
        .filter_map(|alternative| alternative.traits.operator)
        .collect();
    let (mut follow, mut seen, mut work) =
        (Set::default(), vec![[false; 2]; bnf.nonterminals.len()], vec![(climb, true)]);
    // Work is a nonterminal, and whether what comes after it is wanted or what it begins with.
    while let Some((index, is_after)) = work.pop() {
        if std::mem::replace(&mut seen[index][usize::from(is_after)], true) {
            continue;
        }
        let rests: Vec<_> = match is_after {
            true => contexts.sites[index]
                .iter()
                .map(|site| (site.after(bnf), Some(site.caller)))
                .collect(),
            false => {
                let others = bnf.nonterminals[index].alternatives.iter().filter(|alternative| {
                    alternative.traits.operator.is_none_or(|operator| !own.contains(&operator))
                });
                others.map(|alternative| (&alternative.items[..], None)).collect()
            }
        };
        for (items, caller) in rests {
            let mut ends = true;
            for item in bnf.leading(items) {
                ends = matches!(item, Item::Call(callee) if bnf.nonterminals[callee].nullable);
                match item {
                    Item::Token(token) => follow.insert(token),
                    Item::Call(callee) => work.push((callee, false)),
                    _ => {}
                }
            }
            work.extend(caller.filter(|_| ends).map(|caller| (caller, true)));
        }
    }
    follow
}

/// The tokens on which a nonterminal has to look ahead, if it takes the first way to a parse.
fn contested_in_order(bnf: &Bnf, contexts: &Contexts, index: usize) -> Set {
    let alternatives = &bnf.nonterminals[index].alternatives;
    let mut contested = Set::repeated(alternatives.iter().map(|alternative| &alternative.first));
    let mut narrower = None;
    for (rival, empty) in
        alternatives.iter().enumerate().filter(|(_, alternative)| alternative.nullable)
    {
        let follow = bnf.passing(empty, &contexts.follow[index]);
        for going in alternatives
            .iter()
            .enumerate()
            .filter(|&(going, _)| going != rival)
            .map(|(_, going)| going)
        {
            let tokens = going.first.and(&follow);
            let is_operator =
                empty.traits.ends_operand && going.traits.operator.is_some() && !tokens.is_empty();
            contested.add(&if is_operator {
                tokens.and(
                    narrower.get_or_insert_with(|| follow_but_own_operators(bnf, contexts, index)),
                )
            } else {
                tokens
            });
        }
    }
    contested
}

struct Judge<'a> {
    grammar: &'a Grammar,
    explorer: Explorer<'a>,
    reporter: Reporter,
    begins_with_guard: &'a [bool],
    diagnostics: &'a mut Diagnostics,
}

impl Judge<'_> {
    /// Whether the spec has said that order settles the clashes of `alternative`.
    fn goes_by_order(&self, alternative: &Alternative) -> bool {
        let mut leading = self.explorer.bnf.leading(&alternative.items);
        alternative.traits.is_lazy
            || leading
                .any(|item| matches!(item, Item::Call(callee) if self.begins_with_guard[callee]))
    }

    /// `None` if no further clash can be judged.
    fn settle(&mut self, clash: &Clash, choice: &mut Choice) -> Option<()> {
        let (grammar, bnf) = (self.grammar, self.explorer.bnf);
        let nonterminal = &bnf.nonterminals[clash.nonterminal];
        let (rule, going, rival) = (
            &grammar.rules[nonterminal.rule],
            &nonterminal.alternatives[clash.going],
            &nonterminal.alternatives[clash.rival],
        );
        let is_ordered = rule.backtracks || self.goes_by_order(going) || self.goes_by_order(rival);
        // Nothing but their nodes tells two empty ways apart, so the first that holds will do.
        if clash.kind == ClashKind::BothEmpty && is_empty_by_assertion(bnf, going) {
            return Some(());
        }
        for token in clash.tokens.iter() {
            let doubts = [going, rival].map(|own| is_in_doubt(bnf, own, token));
            let loser = match clash.kind {
                _ if going.traits.is_lazy => None,
                ClashKind::FirstFollow if is_greedy(bnf, going, token) => Some(clash.rival),
                ClashKind::FirstFirst if going.traits.outranks(&rival.traits) => Some(clash.rival),
                ClashKind::FirstFirst if rival.traits.outranks(&going.traits) => Some(clash.going),
                _ => None,
            };
            let limit = if is_ordered { 1 } else { grammar.settings.lookahead };
            // A greedy way that may not hold cannot take the token from the other for good.
            let is_winner_in_doubt =
                loser.is_some_and(|own| doubts[usize::from(own == clash.going)]);
            let loser = loser.filter(|_| !is_winner_in_doubt);
            // A search could then show only that an operand has no clash after all.
            let is_settled = is_ordered && (doubts != [false; 2] || !rival.traits.ends_operand)
                || loser.is_some() && grammar.settings.lookahead == 1;
            let outcome = match is_settled {
                true => Outcome::Undecided(Witness::default()),
                false => self.explorer.tokens_needed(clash, token, limit, Strength::Full),
            };
            let is_ordered =
                is_ordered || is_winner_in_doubt || self.explorer.has_met_far_assertion;
            match (outcome, loser) {
                (Outcome::Needs(1), _) if doubts == [false; 2] => {}
                (Outcome::Needs(tokens), _) => {
                    choice.contested.insert(token);
                    choice.window = choice.window.max(tokens);
                }
                (_, Some(loser)) => choice.losses.push(Loss {
                    alternative: loser,
                    token,
                    was_first: clash.kind == ClashKind::FirstFirst,
                }),
                _ if is_ordered => {
                    choice.contested.insert(token);
                    choice.is_unbounded = true;
                }
                (Outcome::Undecided(witness), _) => {
                    self.reporter.conflict(
                        grammar,
                        &mut self.explorer,
                        clash,
                        &witness,
                        self.diagnostics,
                    );
                    break;
                }
                (Outcome::TooCostly, _) => {
                    let message = format!(
                        "working out {limit} tokens of lookahead for `{}` takes too long",
                        rule.name
                    );
                    let error = self.diagnostics.error("limit", &rule.span, message);
                    error
                        .setting("", "conflicts", "\"first\"".into())
                        .fix("or lower `lookahead`, or give the alternatives a common start");
                    return None;
                }
            }
        }
        Some(())
    }
}

/// Settles every clash, or reports it. Takes from alternatives the tokens that `greedy` gives to others.
pub fn decide(
    grammar: &Grammar,
    bnf: &mut Bnf,
    contexts: &Contexts,
    diagnostics: &mut Diagnostics,
) -> Vec<Choice> {
    let guards = Guards::new(bnf);
    let choice = |index: usize| {
        let follow = &contexts.follow[index];
        let (mut contested, mut is_unbounded) = asserted(bnf, index, follow);
        if guards.is_predicate[index] {
            contested.add(follow);
            is_unbounded = true;
        }
        Choice { contested, is_unbounded, is_guarded: guards.is_guard[index], ..Choice::default() }
    };
    let mut choices: Vec<_> = (0..bnf.nonterminals.len()).map(choice).collect();
    let mut judge = Judge {
        grammar,
        explorer: Explorer::new(bnf, contexts),
        reporter: Reporter::default(),
        begins_with_guard: &guards.begins_with_predicate,
        diagnostics,
    };
    'rules: for (index, choice) in
        choices.iter_mut().enumerate().filter(|(index, _)| contexts.reachable[*index])
    {
        if grammar.settings.takes_first {
            choice.contested.add(&contested_in_order(bnf, contexts, index));
            choice.is_unbounded |= !choice.contested.is_empty();
            continue;
        }
        for clash in clashes(bnf, contexts, index) {
            if judge.reporter.has_enough(bnf.nonterminals[index].rule) {
                break;
            }
            if judge.settle(&clash, choice).is_none() {
                break 'rules;
            }
        }
    }
    for (nonterminal, choice) in bnf.nonterminals.iter_mut().zip(&choices) {
        for loss in choice.losses.iter().filter(|loss| loss.was_first) {
            let first = &mut nonterminal.alternatives[loss.alternative].first;
            *first = first.without(&Set::of(loss.token));
        }
    }
    choices
}
