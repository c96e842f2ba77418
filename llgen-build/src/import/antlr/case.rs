//! ANTLR's `caseInsensitive`, written out in each lexer rule.
//!
//! It is not `(?i)`: ANTLR adds just the lower and the upper case of each literal character and of
//! each range's ends. So `[a-z]` does not take the Kelvin sign, and `\p{Lu}` stays as it is.

use super::model::{Expr, Grammar, Member, Rule};

/// As Java has it, which maps one character to one.
fn lower(letter: char) -> char {
    letter.to_lowercase().next().unwrap_or(letter)
}

fn upper(letter: char) -> char {
    let mut all = letter.to_uppercase();
    let code = u32::from(letter);
    let single = match code {
        _ if all.len() == 1 => all.next(),
        // Greek with an iota beneath has a capital of its own, besides one of two letters.
        0x1F80..=0x1FAF => char::from_u32(code | 8),
        0x1FB3 | 0x1FC3 | 0x1FF3 => char::from_u32(code + 9),
        _ => None,
    };
    single.unwrap_or(letter)
}

/// A range stays as it is unless both its ends move by the same distance.
fn both_cases(low: char, high: char) -> Vec<Member> {
    let length = |(low, high): (char, char)| i64::from(u32::from(high)) - i64::from(u32::from(low));
    let small = (lower(low), lower(high));
    let capital = (upper(low), upper(high));
    let is_mixed = (small.0 == low) != (small.1 == high);
    if small == capital || is_mixed || length(small) != length(capital) {
        return vec![Member::Range(low, high)];
    }
    vec![Member::Range(small.0, small.1), Member::Range(capital.0, capital.1)]
}

/// Whether a spec's `ignore_case`, which is for ASCII, falls short for `text`.
fn has_case_beyond_ascii(text: &str) -> bool {
    text.chars().any(|letter| !letter.is_ascii() && lower(letter) != upper(letter))
}

fn fold(expr: &mut Expr) {
    match expr {
        Expr::Literal(text) if text.is_ascii() => {
            if text.contains(char::is_alphabetic) {
                *expr = Expr::AnyCase(std::mem::take(text));
            }
        }
        Expr::Literal(text) if text.chars().any(|letter| lower(letter) != upper(letter)) => {
            let set = |letter| Expr::Set(both_cases(letter, letter), false);
            *expr = Expr::Sequence(text.chars().map(set).collect());
        }
        Expr::Set(members, _) => {
            let mut all = Vec::new();
            for member in members.iter() {
                let cases = match *member {
                    Member::Range(low, high) => both_cases(low, high),
                    Member::Property(_) => vec![member.clone()],
                };
                let new: Vec<_> = cases.into_iter().filter(|case| !all.contains(case)).collect();
                all.extend(new);
            }
            *members = all;
        }
        _ => expr.parts_mut().iter_mut().for_each(fold),
    }
}

pub fn fold_rule(rule: &mut Rule) {
    rule.alternatives.iter_mut().flat_map(|it| &mut it.elements).for_each(fold);
}

pub fn write_out(grammar: &mut Grammar) {
    if grammar.ignores_case {
        grammar.declare_literals(has_case_beyond_ascii);
    }
    for rule in &mut grammar.lexer_rules {
        if rule.ignores_case.unwrap_or(grammar.ignores_case) {
            fold_rule(rule);
        }
    }
}
