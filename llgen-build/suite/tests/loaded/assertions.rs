//! Random grammars with assertions, and with tokens that have a context, against their oracle.

use crate::differential::agree_every_way;
use crate::oracles::stack;
use llgen_build::cli::{Built, Loaded};
use llgen_runtime::recovery::{Repair, Stop};
use llgen_runtime::tree::Step;
use llgen_runtime::{Parser, TokenSet};
use llgen_suite::context::Model;
use llgen_suite::random::Random;
use std::collections::BTreeMap;

const SLOTS: usize = 20_000;

struct Trial<'a> {
    model: &'a Model,
    built: &'a Built,
    grammar: Loaded<'a, str>,
    text: &'a str,
}

impl Trial<'_> {
    fn names(&self, tokens: &TokenSet<Loaded<'_, str>>) -> Vec<char> {
        let mut names: Vec<char> =
            tokens.iter().map(|token| self.built.spell(token).parse().unwrap()).collect();
        names.sort_unstable();
        names
    }

    /// Returns what it has been able to compare.
    fn check(&self, place: &str) -> Option<&'static str> {
        let Self { model, grammar, text, .. } = *self;
        let tokens = model.lex(text);
        let outcome = model.parse(&tokens)?;
        let mut parser = Parser::<_, Stop, _>::from_parts(grammar, stack(SLOTS));
        let tree = parser.tree(text);
        let ended = tree.root().walk().filter_map(|step| match step {
            Step::Exit(node) => node.production(),
            _ => None,
        });
        let parse = tree.errors().is_empty().then(|| ended.collect());
        assert_eq!(parse, outcome.parse, "{place}");
        // An assertion that reads on is taken to hold in the expected set.
        if model.reads_on {
            return Some(if parse.is_some() { "far, valid" } else { "far, broken" });
        }
        if text.ends_with(' ') && !model.has_twins() && outcome.reach >= tokens.len() - 1 {
            let expected = model.expected(&tokens, tokens.len() - 1)?;
            assert_eq!(self.names(&parser.complete(text).tokens), expected, "{place}");
        }
        let Some(error) = tree.errors().first() else { return Some("valid") };
        let expected = model.expected(&tokens, outcome.reach)?;
        let wanted = (tokens[outcome.reach].offset, expected);
        assert_eq!((error.span().start, self.names(error.expected())), wanted, "{place}");

        let tree = Parser::<_, Repair, _>::from_parts(grammar, stack(SLOTS)).tree(text);
        let error = &tree.errors()[0];
        assert_eq!((error.span().start, self.names(error.expected())), wanted, "repair: {place}");
        let Some(fix) = error.fix().filter(|_| tree.errors().len() == 1 && !model.has_twins())
        else {
            return Some("broken");
        };
        let mut mended = text.to_string();
        mended.replace_range(fix.span().range(), &fix.text().to_string());
        assert!(model.parse(&model.lex(&mended))?.parse.is_some(), "{mended:?} for {place}");
        Some("mended")
    }
}

fn check_all() -> BTreeMap<&'static str, usize> {
    let factor = std::env::var("LLGEN_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    let mut counts = BTreeMap::new();
    for seed in 0..1_500 * factor {
        let mut random = Random(seed);
        let model = Model::random(&mut random);
        let spec = model.toml(["", "", "sync = ['d']"][random.below(3)]);
        let Ok(built) = Built::new(spec.as_bytes()) else { continue };
        *counts
            .entry(if model.takes_first { "in order" } else { "without conflict" })
            .or_default() += 1;
        let texts: Vec<_> = (0..12).map(|_| model.sample(&mut random)).collect();
        built.load(0, seed % 2 == 0, |grammar| {
            for text in &texts {
                let trial = Trial { model: &model, built: &built, grammar, text };
                let compared = trial.check(&format!("{text:?} in\n{spec}"));
                compared.into_iter().for_each(|kind| *counts.entry(kind).or_default() += 1);
            }
        });
        agree_every_way(&spec, &built, texts, random.below(1_000));
    }
    counts
}

#[test]
fn trees_errors_completions_and_repairs_are_the_oracles_on_every_engine() {
    // The oracle recurses for each step, and streams hold their stacks.
    let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(check_all).unwrap();
    let counts = thread.join().unwrap();
    assert!(counts.len() == 7 && counts.values().all(|&count| count >= 100), "{counts:#?}");
}
