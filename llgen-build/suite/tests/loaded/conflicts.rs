//! The dangling else, and the remedies that conflicts recommend.

use crate::shape::{assert_parses, assert_says};
use llgen_build::cli::{Built, check};
use llgen_suite::random::Random;

const OUTER: &str = "(i (i x) e x)";

fn spec(setting: &str, rules: &str) -> String {
    format!("[grammar]\n{setting}\n[rules]\n{rules}\n")
}

fn first(rules: &str) -> String {
    spec("conflicts = 'first'", rules)
}

/// The warning is held against what the parser does.
#[test]
fn there_is_a_warning_just_where_else_goes_to_the_outer_if() {
    let warned = [
        (first("s = \"'i' s 'e' s | 'i' s | 'x'\""), OUTER),
        (spec("backtrack = 's'", "s = \"'i' s 'e' s | 'i' s | 'x'\""), OUTER),
        (first("s = \"'i' (s 'e' s | s) | 'x'\""), OUTER),
        (first("s = \"'i' s (ε | 'e' s) | 'x'\""), OUTER),
        (first("s = \"'i' s r | 'x'\"\nr = \"ε | 'e' s\""), "(i (i x) (e x))"),
        (first("s = \"a | b | 'x'\"\na = \"'i' s 'e' s\"\nb = \"'i' s\""), OUTER),
        (first("s = \"c | 'x'\"\nc = \"'i' a:t 'e' b:t | 'i' b:t\"\nt = \"s\""), OUTER),
    ];
    for (spec, tree) in warned {
        assert_says(&spec, &["`e` goes to the outer `i`", "in `i i x e x`, the `e` belongs"]);
        assert_parses(&spec, &[("iixex", tree)]);
    }
    let quiet = [
        first("s = \"'i' s ('e' s)? | 'x'\""),
        first("s = \"'i' s | 'i' s 'e' s | 'x'\""),
        first("s = \"'i' s ('e' s | ε) | 'x'\""),
        spec("backtrack = 's'", "s = \"'i' s | 'i' s 'e' s | 'x'\""),
        spec("backtrack = 's'", "s = \"'i' s (ε | 'e' s) | 'x'\""),
        spec("", "s = [{ syntax = \"'i' s 'e' s\", greedy = true }, \"'i' s\", \"'x'\"]"),
    ];
    for spec in quiet {
        assert_eq!(check(spec.as_bytes()), "", "{spec}");
        assert_parses(&spec, &[("iixex", "(i (i x e x))")]);
    }
    let closed = first("s = \"'i' b 'e' b | 'i' b\"\nb = \"'{' s* '}'\"");
    assert_eq!(check(closed.as_bytes()), "");
}

#[test]
fn the_conflict_of_the_dangling_else_recommends_what_people_mean() {
    let rules = "s = [\"'i' s 'e' s\", \"'i' s\", \"'x'\"]";
    let advice = "put the shorter alternative first, so that the innermost construct goes on, and set `conflicts";
    assert_says(&spec("", rules), &[advice, "make alternative 1 of `s` always go on"]);
    assert_says(&first(rules), &["write `'i' s ('e' s)?`"]);
}

/// A grammar as the lines that a user would edit.
#[derive(Clone)]
struct Draft {
    settings: Vec<String>,
    /// By rule and alternative: its symbols, and its options.
    rules: Vec<Vec<(Vec<String>, String)>>,
}

impl Draft {
    fn random(random: &mut Random) -> Self {
        let count = 1 + random.below(3);
        let symbol = |random: &mut Random| match random.below(10) {
            0..3 => format!("r{}", random.below(count)),
            3 => format!("'{}'{}", random.pick(&["a", "b"]), random.pick(&["?", "*"])),
            _ => format!("'{}'", random.pick(&["a", "b", "c"])),
        };
        let mut rules = vec![Vec::new(); count];
        for alternatives in &mut rules {
            for _ in 0..2 + random.below(2) {
                let symbols = (0..random.below(4)).map(|_| symbol(random)).collect();
                alternatives.push((symbols, String::new()));
            }
        }
        let setting = *random.pick(&["", "", "lookahead = 1", "rewrite = false"]);
        Self { settings: vec![setting.into()], rules }
    }

    /// Each alternative has its own line, which no remedy moves.
    fn write(&self) -> String {
        let mut text = String::from("[rules]\n");
        for (index, alternatives) in self.rules.iter().enumerate() {
            text += &format!("r{index} = [\n");
            for (symbols, options) in alternatives {
                text += &format!("{{ syntax = \"{}\"{options} }},\n", symbols.join(" "));
            }
            text += "]\n";
        }
        text + "[grammar]\n" + &self.settings.join("\n")
    }

    /// Does as `help` says, and gives the key that this sets.
    fn follow(&mut self, help: &str) -> Option<&'static str> {
        let quoted = help.split('`').nth(1)?;
        let rule = || quoted[1..].parse::<usize>().unwrap();
        let key = ["lookahead", "conflicts", "backtrack", "rewrite", "prec", "greedy"]
            .into_iter()
            .find(|key| help.contains(&format!("{key} = ")))?;
        self.settings.retain(|setting| !setting.starts_with(key));
        match key {
            "rewrite" => {}
            "prec" => {
                let own = quoted.to_string();
                for (symbols, options) in &mut self.rules[rule()] {
                    let may_be_at_an_end = symbols.contains(&own);
                    *options = if may_be_at_an_end { ", prec = 1" } else { "" }.into();
                }
            }
            "greedy" => {
                let number: usize =
                    help.split("alternative ").nth(1)?.split(' ').next()?.parse().ok()?;
                self.rules[rule()][number - 1].1 = ", greedy = true".into();
            }
            _ => self.settings.push(quoted.into()),
        }
        Some(key)
    }
}

#[test]
fn each_remedy_settles_the_conflict_that_recommends_it() {
    let mut random = Random(1);
    let mut followed = std::collections::BTreeMap::<_, usize>::new();
    for _ in 0..3_000 {
        let draft = Draft::random(&mut random);
        let Err(report) = Built::new(draft.write().as_bytes()) else { continue };
        if report.matches("error[").count() != 1 || !report.starts_with("error[conflict]") {
            continue;
        }
        let error = report.split("\n\n").next().unwrap();
        let helps: Vec<_> = error.lines().filter(|line| line.contains("= help:")).collect();
        assert!(helps.iter().any(|help| help.contains("set `")), "{report}");
        for help in helps {
            let mut mended = draft.clone();
            let Some(key) = mended.follow(help) else { continue };
            let outcome = Built::new(mended.write().as_bytes()).err();
            assert_eq!(outcome, None, "{}\n{error}\nafter{help}", draft.write());
            *followed.entry(key).or_default() += 1;
        }
    }
    assert_eq!(followed.len(), 6, "each kind of remedy is tried: {followed:?}");
}
