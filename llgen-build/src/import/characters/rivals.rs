//! Finds the lexemes that the parser can expect at the same place. With contextual lexing, only
//! those compete.

use super::model::{Expr, Grammar};
use crate::graph::{self, Components};
use crate::import::regular::{Budget, Count, Ranges, Regex};
use std::collections::HashSet;

pub struct Rivals {
    /// `None` if it is not known, so that any two may be.
    together: Option<HashSet<Ranges>>,
}

/// `expr` over tokens, given the same for each stretch and each rule.
fn inlined(expr: &Expr, stretches: &[Regex], rules: &[Regex], budget: &Budget) -> Option<Regex> {
    let parts = || {
        let each = expr.parts().iter().map(|part| inlined(part, stretches, rules, budget));
        each.collect::<Option<Vec<_>>>()
    };
    let copy = |regex: &Regex| budget.spend(100 * regex.size()).map(|()| regex.clone());
    match expr {
        Expr::Stretch(stretch) => copy(&stretches[*stretch]),
        Expr::Rule(rule) => copy(&rules[*rule]),
        Expr::Choice(_) => parts().map(Regex::Choice),
        Expr::Repeat(_, count) => Some(Regex::Sequence(parts()?).repeat(*count)),
        _ => parts().map(Regex::Sequence),
    }
}

/// An expression that matches at least all the rows of tokens that the grammar does. Inside itself,
/// a rule stands for any row of the tokens that it can have.
fn outline(grammar: &Grammar, stretches: &[Regex], budget: &Budget) -> Option<Regex> {
    let uses = grammar.uses();
    let components = Components::new(&uses);
    let mut rules = vec![Regex::EMPTY; uses.len()];
    for members in &components.members {
        if components.is_cyclic(&uses, members[0]) {
            let mut inside = Ranges::default();
            let is_reached = graph::reachable(&uses, [members[0]]);
            for (rule, _) in
                grammar.rules.iter().zip(is_reached).filter(|(_, is_reached)| *is_reached)
            {
                rule.body.each(&mut |part| {
                    if let Expr::Stretch(stretch) = part {
                        inside.add(&stretches[*stretch].symbols());
                    }
                });
            }
            members
                .iter()
                .for_each(|&rule| rules[rule] = Regex::Set(inside.clone()).repeat(Count::ANY));
        }
        for &rule in members {
            rules[rule] = inlined(&grammar.rules[rule].body, stretches, &rules, budget)?;
        }
    }
    Some(Regex::Choice(grammar.starts.iter().map(|&rule| rules[rule].clone()).collect()))
}

impl Rivals {
    /// `forms` has each stretch over the numbers of lexemes, and `tokens` the tokens of each lexeme.
    pub fn new(grammar: &Grammar, forms: &[Regex], tokens: &[Ranges]) -> Self {
        // Each lexeme keeps its own number as a symbol, and its tokens are numbered after all of
        // those. The automaton then moves on tokens, and its edges also tell which lexemes are due.
        let count = tokens.len() as u32;
        let mut with_tokens = |lexemes: &Ranges| {
            let own = lexemes.symbols().flat_map(|lexeme| tokens[lexeme as usize].iter());
            own.map(|(low, high)| (count + low, count + high)).chain(lexemes.iter()).collect()
        };
        let stretches: Vec<_> = forms.iter().map(|form| form.map(&mut with_tokens)).collect();
        let budget = Budget::default();
        let dfa = outline(grammar, &stretches, &budget).and_then(|outline| outline.dfa(&budget));
        Self { together: dfa.map(|dfa| dfa.states.iter().map(|state| state.symbols()).collect()) }
    }

    pub fn compete(&self, one: usize, other: usize) -> bool {
        let has_both = |due: &Ranges| due.contains(one as u32) && due.contains(other as u32);
        self.together.as_ref().is_none_or(|together| together.iter().any(has_both))
    }
}
