//! Lexer rules with a lazy repetition.
//!
//! A match in ANTLR ends only those later ways that have come to a lazy repetition. A match of a
//! spec's pattern ends all later ways. So `('r' | 'rb') ('"' .*? '"')?` matches `rb` only in ANTLR.
//! Both are worked out here. Where they differ, the rule gets a pattern made from ANTLR's automaton.

use super::language::{Languages, exactly};
use super::model::{Alternative, Expr, Grammar, Rule};
use super::pattern::Rules;
use crate::import::regular::{Cutoff, Dfa, Regex};
use crate::import::sources::Sources;

/// What the spec would match with an entry for each of `branches`.
fn as_patterns(branches: &[Expr], rules: &Rules, languages: &Languages) -> Option<Dfa> {
    let mut all = Regex::choice([]).dfa(&languages.budget)?;
    for branch in branches.iter().filter_map(|branch| rules.solid(branch, 0)) {
        let cutoff = if rules.is_lazy(&branch) { Cutoff::All } else { Cutoff::AfterLazy };
        all = all.union(&languages.matches(&[branch], cutoff)?.texts[0], &languages.budget)?;
    }
    Some(all)
}

/// The alternatives that give ANTLR's matches as a token. `None` if they cannot be worked out.
fn mended(rule: &Rule, rules: &Rules, languages: &Languages) -> Option<Vec<Alternative>> {
    let bodies: Vec<_> = rule.arms().map(Alternative::choice).collect();
    let wanted = languages.matches(&bodies, Cutoff::AfterLazy)?;
    let mut taken = Regex::choice([]).dfa(&languages.budget)?;
    let mut alternatives = Vec::new();
    for ((arm, body), texts) in rule.arms().zip(&bodies).zip(&wanted.texts) {
        let is_right = |branches: &[Expr]| {
            let matched = as_patterns(branches, rules, languages);
            matched.and_then(|it| it.without(&taken, &languages.budget)).as_ref() == Some(texts)
        };
        if is_right(&rules.branches(body, 0)) {
            alternatives.extend_from_slice(arm);
        } else if is_right(std::slice::from_ref(body)) {
            alternatives
                .extend(arm.iter().map(|it| Alternative { is_one_pattern: true, ..it.clone() }));
        } else {
            let mut comments: Vec<_> = arm.iter().flat_map(|it| it.comments.clone()).collect();
            comments.push("Note: this is written out, to end where ANTLR's lazy loop does.".into());
            let elements = vec![exactly(texts).filter(|_| wanted.is_complete)?];
            alternatives.push(Alternative { elements, comments, ..arm[0].clone() });
        }
        taken = taken.union(texts, &languages.budget)?;
    }
    Some(alternatives)
}

pub fn mend(grammar: &mut Grammar, sources: &mut Sources) {
    let rules = Rules::new(&grammar.lexer_rules);
    let languages = Languages::new(&grammar.lexer_rules);
    for rule in &mut grammar.lexer_rules {
        if rule.is_fragment || !rules.is_lazy(&rule.body()) {
            continue;
        }
        match mended(rule, &rules, &languages) {
            Some(alternatives) => rule.as_token = Some(alternatives),
            None => {
                sources
                    .warning(&rule.place, format!("`{}` may end sooner than in ANTLR", rule.name))
                    .note("with a lazy repetition, a spec's pattern ends at its first match")
                    .fix(
                        "put the longer of two choices first, or write the loop with a negated set",
                    );
            }
        }
    }
}
