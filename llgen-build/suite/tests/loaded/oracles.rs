//! Random grammars against the textbook algorithms. `LLGEN_SEEDS` multiplies their number.

use llgen_build::cli::{Built, Loaded, Slot, analyze};
use llgen_runtime::__private::{Shortcuts, child_places};
use llgen_runtime::recovery::Stop;
use llgen_runtime::tree::{Element, Node, Tree};
use llgen_runtime::{ErrorKind, Parser};
use llgen_suite::backtracker::{self, Done};
use llgen_suite::model::{Features, LETTERS, Model, Symbol};
use llgen_suite::oracle::{self, Sets, Strings};
use llgen_suite::record::Record;
use llgen_suite::{each_mode, random::Random};
use std::collections::BTreeSet;

pub fn models(count: u64, features: Features) -> impl Iterator<Item = (Model, String, Random)> {
    let factor = std::env::var("LLGEN_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    (0..count * factor).map(move |seed| {
        let mut random = Random(seed);
        let model = match seed % 8 {
            0 => Model::in_two_contexts(&mut random),
            1 | 2 if features >= Features::Exact => Model::ordered(&mut random, features),
            _ => Model::random(&mut random, features),
        };
        (model.clone(), model.toml(), random)
    })
}

/// `vec!` would fill it a slot at a time, which takes longer in a test build than the parse does.
pub fn stack(slots: usize) -> Vec<Slot> {
    [Slot::EMPTY].repeat(slots)
}

fn parser(grammar: Loaded<'_, str>) -> Parser<Loaded<'_, str>, Stop, Vec<Slot>> {
    Parser::from_parts(grammar, stack(10_000))
}

/// The tree from a fixed stack. A very ambiguous grammar needs a large one to look ahead in.
fn tree<'g, 'i>(grammar: Loaded<'g, str>, text: &'i str) -> Tree<'i, Loaded<'g, str>> {
    let tree = parser(grammar).tree(text);
    match tree.errors().iter().any(|error| error.kind() == ErrorKind::TooDeep) {
        true => parser(grammar).with_stack(stack(1_000_000)).tree(text),
        false => tree,
    }
}

fn letter(built: &Built, token: u16) -> char {
    built.spell(token).trim_matches('\'').parse().unwrap()
}

#[test]
fn sets_and_class_agree_with_fixed_points() {
    let mut classes = BTreeSet::new();
    for (model, toml, _) in models(4000, Features::Bnf).chain(models(1000, Features::Ebnf)) {
        let Some(analysis) = analyze(toml.as_bytes()) else { continue };
        let (bnf, nothing) = (model.bnf(), Strings::from([String::new()]));
        let sets = Sets::new(&bnf, 1);
        let read = |set: &serde_json::Value| {
            set.as_array()
                .unwrap()
                .iter()
                .map(|token| token.as_str().unwrap().replace('\'', ""))
                .collect::<Strings>()
        };
        for rule in 0..model.rules {
            let found = &analysis["rules"][format!("r{rule}")];
            assert_eq!(found["nullable"], sets.first[&rule].contains(""), "{toml}");
            assert_eq!(
                (read(&found["first"]), &read(&found["follow"])),
                (&sets.first[&rule] - &nothing, &sets.follow[&rule]),
                "{toml}"
            );
        }
        for (index, (rule, body)) in bnf.iter().take(model.productions.len()).enumerate() {
            let predict =
                &(&sets.of(body, &nothing) - &nothing) | &sets.of(body, &sets.follow[rule]);
            assert_eq!(read(&analysis["productions"][index]["predict"]), predict, "{toml}");
        }
        let limit = toml.split("lookahead = ").nth(1).unwrap()[..1].parse().unwrap();
        let class = (1..=limit).map(|k| (k, Sets::new(&bnf, k))).find(|(_, sets)| sets.is_ll(&bnf));
        let class = class.map(|(k, sets)| {
            format!("{}LL({k})", if k > 1 && sets.is_strong(&bnf) { "strong " } else { "" })
        });
        // Whether EBNF is strong depends on how it is spelled out.
        let plain = |class: Option<&str>| {
            class.map(|class| {
                class
                    .trim_start_matches(if bnf.len() > model.productions.len() {
                        "strong "
                    } else {
                        "-"
                    })
                    .to_string()
            })
        };
        assert_eq!(plain(analysis["class"].as_str()), plain(class.as_deref()), "{toml}");
        assert!(
            class.is_none() || Built::new(toml.as_bytes()).is_ok(),
            "an LL(k) grammar was refused: {toml}"
        );
        classes.insert(class);
    }
    assert!(classes.len() >= 5, "{classes:?}");
}

fn assert_derivation(model: &Model, built: &Built, node: Node<'_, Loaded<'_, str>>) {
    let symbol = |child| match child {
        Element::Leaf(leaf) => Symbol::Token(letter(built, leaf.token().unwrap())),
        Element::Node(inner) => {
            assert_derivation(model, built, inner);
            assert!(node.span().start <= inner.span().start && inner.span().end <= node.span().end);
            assert_eq!(inner.parent().map(Node::span), Some(node.span()));
            Symbol::Rule(inner.rule())
        }
    };
    let (symbols, production): (Vec<_>, _) =
        (node.children().map(symbol).collect(), &model.productions[node.production().unwrap()]);
    assert!(
        production.rule == node.rule()
            && production.body.ends(&symbols, [0].into()).contains(&symbols.len()),
        "{}",
        model.toml()
    );
}

#[test]
fn language_trees_and_first_errors_agree_with_earley() {
    let mut accepted = 0;
    for features in [Features::Bnf, Features::Ebnf, Features::Exact, Features::All] {
        for (model, toml, mut random) in models(300, features) {
            let Ok(built) = Built::new(toml.as_bytes()) else { continue };
            let is_exact = !toml.contains("greedy") && !toml.contains("none");
            accepted += 1;
            built.load(0, true, |grammar| {
                for text in (0..25).map(|_| model.sample(&mut random)) {
                    let (tree, verdict) =
                        (parser(grammar).tree(&text), oracle::earley(&model.bnf(), &text));
                    let Some(error) = tree.errors().first() else {
                        assert_eq!(verdict, None, "{text:?} in {toml}");
                        assert_derivation(&model, &built, tree.root());
                        continue;
                    };
                    let found = (
                        error.span().start,
                        error.expected().iter().map(|token| letter(&built, token)).collect(),
                    );
                    assert!(
                        !is_exact || verdict == Some(found),
                        "{text:?}: {error}, not {verdict:?}, in {toml}"
                    );
                }
            });
        }
    }
    assert!(accepted > 300, "{accepted}");
}

#[test]
fn panic_modes_agree_with_the_textbook_machine() {
    let mut errors = 0;
    for (model, toml, mut random) in models(3000, Features::Bnf) {
        let (bnf, Ok(built)) = (model.bnf(), Built::new(toml.as_bytes())) else { continue };
        let known: String =
            LETTERS.chars().filter(|letter| toml.contains(&format!("'{letter}'"))).collect();
        for _ in 0..if !known.is_empty() && Sets::new(&bnf, 1).is_strong(&bnf) { 20 } else { 0 } {
            let text = model.sample(&mut random).replace(|letter| !known.contains(letter), "");
            let text = random.mutate(&text, &known, 6);
            each_mode!(|Mode, mode| {
                if mode != "repair" && mode != "sync" {
                    let mut places = Vec::new();
                    built.load(0, true, |grammar| {
                        parser(grammar)
                            .with_recovery::<Mode>()
                            .check(&text, |error| places.push(error.span().start))
                    });
                    assert_eq!(
                        places,
                        oracle::panic_mode(&bnf, &text, mode),
                        "{text:?} with {mode} in {toml}"
                    );
                    errors += places.len();
                }
            });
        }
    }
    assert!(errors > 10_000, "{errors}");
}

#[test]
fn a_bounded_stack_is_as_good_as_a_large_one() {
    let mut bounded = 0;
    for (model, toml, mut random) in models(1000, Features::All) {
        let toml = toml.replace("lookahead = 2", "lookahead = 4");
        let Ok(built) = Built::new(toml.as_bytes()) else { continue };
        let Some(slots) = built.stack_bound() else { continue };
        bounded += 1;
        built.load(0, true, |grammar| {
            for text in (0..20).map(|_| model.sample(&mut random)) {
                let [tight, roomy] = [slots, 4000].map(|slots| {
                    let mut record = Record::default();
                    parser(grammar).with_stack(stack(slots)).parse(&text, &mut record);
                    record
                });
                assert_eq!(tight, roomy, "{text:?} in {toml}");
            }
        });
    }
    assert!(bounded > 120, "{bounded}");
}

/// The nodes and the places under `node`, in post-order.
fn add_parse(node: Node<'_, Loaded<'_, str>>, parse: &mut Vec<Done>) {
    for (child, place) in node.children().zip(child_places(node)) {
        if let Element::Node(inner) = child {
            add_parse(inner, parse);
        }
        parse.push(Done::Place(place));
    }
    parse.extend(node.production().map(Done::Production));
}

/// Whether there is left recursion other than a rule's name at the front of its own alternative.
fn has_indirect_left_recursion(model: &Model, bnf: &oracle::Bnf) -> bool {
    let (sets, mut corners) = (Sets::new(bnf, 1), BTreeSet::new());
    for (index, (rule, body)) in bnf.iter().enumerate() {
        let is_direct =
            index < model.productions.len() && backtracker::after_corner(model, index).is_some();
        if is_direct && !sets.first[rule].contains("") {
            continue;
        }
        for symbol in body {
            let Symbol::Rule(corner) = symbol else { break };
            corners.insert((*rule, *corner));
            if !sets.first[corner].contains("") {
                break;
            }
        }
    }
    for middle in sets.first.keys() {
        let known = corners.clone();
        for (from, _) in known.iter().filter(|pair| pair.1 == *middle) {
            corners
                .extend(known.iter().filter(|pair| pair.0 == *middle).map(|pair| (*from, pair.1)));
        }
    }
    corners.iter().any(|(rule, corner)| rule == corner)
}

#[test]
fn ordered_choice_gives_the_backtrackers_tree_and_earleys_errors() {
    let (mut compared, mut left_recursive) = (0, 0);
    for (seed, (.., mut random)) in models(2000, Features::Bnf).enumerate() {
        let model =
            Model::ordered(&mut random, if seed % 2 == 0 { Features::Bnf } else { Features::Ebnf });
        let (toml, bnf) = (model.toml(), model.bnf());
        let built = match Built::new(toml.as_bytes()) {
            Ok(built) => built,
            Err(report)
                if ["[cycle]", "[empty-loop]", "[no-sentence]"]
                    .iter()
                    .any(|code| report.contains(code)) =>
            {
                continue;
            }
            Err(report) => panic!("{report}"),
        };
        let texts: Vec<_> = (0..12).map(|_| model.sample(&mut random)).collect();
        built.load::<str, _>(0, seed % 3 == 0, |grammar| {
            let mut remembering = parser(grammar).growing();
            for text in texts.iter().chain(&texts) {
                assert!(
                    remembering.tree(text).left_parse().eq(tree(grammar, text).left_parse()),
                    "{text:?} in {toml}"
                );
            }
        });
        let is_beyond_oracle = has_indirect_left_recursion(&model, &bnf);
        let climbs = |done: &Done| matches!(*done, Done::Production(index) if backtracker::after_corner(&model, index).is_some());
        for text in texts {
            let verdict = oracle::earley(&bnf, &text);
            let expected = match is_beyond_oracle {
                true => Err(backtracker::GaveUp),
                false => backtracker::first_parse(&model, &text),
            };
            for fast in [true, false] {
                built.load(0, fast, |grammar| {
                    let tree = tree(grammar, &text);
                    let error = tree.errors().first().map(|error| {
                        (
                            error.span().start,
                            error.expected().iter().map(|token| letter(&built, token)).collect(),
                        )
                    });
                    assert_eq!(error, verdict, "{text:?} in {toml}");
                    if verdict.is_none() {
                        assert_derivation(&model, &built, tree.root());
                    }
                    if let Ok(Some(expected)) = &expected {
                        let mut parse = Vec::new();
                        add_parse(tree.root(), &mut parse);
                        assert_eq!(&parse, expected, "{text:?} in {toml}");
                    }
                });
            }
            compared += usize::from(matches!(expected, Ok(Some(_))));
            left_recursive +=
                usize::from(matches!(&expected, Ok(Some(parse)) if parse.iter().any(climbs)));
        }
    }
    assert!(compared > 2_500 && left_recursive > 200, "{compared} {left_recursive}");
}

#[test]
fn passing_over_brackets_changes_no_parse() {
    let mut sentences = 0;
    for (.., mut random) in models(500, Features::Bnf) {
        let model = Model::bracketed(&mut random);
        let (toml, bnf) = (model.toml(), model.bnf());
        let Ok(built) = Built::new(toml.as_bytes()) else { continue };
        let texts: Vec<_> = (0..30).map(|_| model.sample(&mut random)).collect();
        built.load::<str, _>(0, true, |grammar| {
            let mut remembering = parser(grammar).growing();
            for text in &texts {
                let is_sentence = oracle::earley(&bnf, text).is_none();
                assert_eq!(remembering.matches(text), is_sentence, "{text:?} in {toml}");
                let exact =
                    built.load_with(0, Shortcuts::NONE, |grammar| tree(grammar, text).to_string());
                assert_eq!(remembering.tree(text).to_string(), exact, "{text:?} in {toml}");
                sentences += usize::from(is_sentence && text.contains('('));
            }
        });
    }
    assert!(sentences > 2_000, "{sentences}");
}
