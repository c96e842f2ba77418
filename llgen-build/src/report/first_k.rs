//! First_k and Follow_k in full, for the reader. The generator itself never builds them.

use super::study::Study;
use crate::diagnostic::plain;
use crate::grammar::END;
use crate::rewrite::Item;
use std::collections::BTreeSet;

const STEPS: usize = 5_000_000;

type Strings = BTreeSet<Vec<u16>>;

struct Sets {
    k: usize,
    first: Vec<Strings>,
    steps: usize,
}

impl Sets {
    /// First_k of `items`, and then of `after`.
    fn of(&mut self, items: &[Item], after: &Strings) -> Option<Strings> {
        let mut strings = Strings::from([Vec::new()]);
        for item in items.iter().map(Some).chain([None]) {
            let next = match item {
                Some(&Item::Token(token)) => &Strings::from([vec![token as u16]]),
                Some(&Item::Call(callee)) => &self.first[callee],
                Some(_) => continue,
                None => after,
            };
            let (full, short): (Strings, Strings) =
                strings.into_iter().partition(|string| string.len() == self.k);
            self.steps = self.steps.checked_sub(1 + full.len() + short.len() * next.len())?;
            let longer = short.iter().flat_map(|head| {
                next.iter().map(|tail| head.iter().chain(tail).take(self.k).copied().collect())
            });
            strings = full.into_iter().chain(longer).collect();
        }
        Some(strings)
    }
}

/// A header, and a row for each rule.
pub fn sets(study: &Study, k: usize) -> Result<Vec<Vec<String>>, String> {
    let (bnf, grammar, nothing) = (&study.bnf, study.grammar(), Strings::from([Vec::new()]));
    let mut sets = Sets { k, first: vec![Strings::new(); bnf.nonterminals.len()], steps: STEPS };
    let mut follow = sets.first.clone();
    follow[..bnf.starts].fill(Strings::from([vec![END as u16]]));
    let mut size = 0;
    loop {
        for (index, nonterminal) in bnf.nonterminals.iter().enumerate().rev() {
            let too_large = || {
                format!(
                    "the sets of `{}` are too large to list; lower -k",
                    grammar.rules[nonterminal.rule].name
                )
            };
            for alternative in &nonterminal.alternatives {
                let more = sets.of(&alternative.items, &nothing).ok_or_else(too_large)?;
                sets.first[index].extend(more);
                for (at, callee) in
                    alternative.calls().take(if follow[index].is_empty() { 0 } else { usize::MAX })
                {
                    let more = sets
                        .of(&alternative.items[at + 1..], &follow[index])
                        .ok_or_else(too_large)?;
                    follow[callee].extend(more);
                }
            }
        }
        let total: usize = sets.first.iter().chain(&follow).map(Strings::len).sum();
        if std::mem::replace(&mut size, total) == total {
            break;
        }
    }
    let string = |string: &Vec<u16>| {
        if string.is_empty() {
            "ε".into()
        } else {
            plain(&grammar.spell_all(string.iter().map(|&token| token.into())))
        }
    };
    let spell = |strings: &Strings| strings.iter().map(string).collect::<Vec<_>>().join(", ");
    let rows = grammar.rules.iter().zip(&study.nonterminals).map(|(rule, &index)| {
        vec![rule.name.clone(), spell(&sets.first[index]), spell(&follow[index])]
    });
    Ok(std::iter::once(vec!["Rule".into(), format!("First_{k}"), format!("Follow_{k}")])
        .chain(rows)
        .collect())
}
