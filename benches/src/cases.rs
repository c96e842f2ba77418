//! Each job on each workload, with everyone who can do it.

use crate::ours::*;
use crate::peers::{self, combinators, handwritten};
use llgen_runtime::recovery::Repair;
use llgen_suite::{js_samples, random::Random, samples};
use serde_json::Value;
use std::hint::black_box;

#[derive(Debug, PartialEq)]
pub enum Answer {
    Verdict(bool),
    Count(Option<usize>),
    Number(Option<i64>),
    Json(Option<Value>),
}
use Answer::{Count, Json, Number, Verdict};

/// A name, and a job. The flag asks for an answer that is worth comparing, however slow.
pub type Contender = (&'static str, fn(&str, bool) -> Answer);

pub struct Case {
    pub job: &'static str,
    pub inputs: Vec<(String, String)>,
    /// Ratios are the speed of the first over that of each other one.
    pub contenders: Vec<Contender>,
}

macro_rules! json_tree {
    ($grammar:ident, $parser:expr) => {
        |text, count| {
            let tree = black_box($parser.tree(text));
            let members = || {
                tree.left_parse()
                    .filter(|&production| production == $grammar::Production::Member)
                    .count()
            };
            Count(tree.errors().is_empty().then(|| if count { members() } else { 0 }))
        }
    };
}

const LOGOS: &str = "logos + recursive descent";
pub const DESCENT: &str = "llgen, recursive descent";

/// Every eighth file of the corpus, if all three parsers take it; or generated files.
pub fn python_files() -> Vec<String> {
    let (mut sitter, mut random) = (peers::tree_sitter(tree_sitter_python::LANGUAGE), Random(1));
    let mut files: Vec<_> =
        samples::corpus("py").into_iter().step_by(8).map(|file| file.1).collect();
    files.retain(|text| {
        let is_taken = python::Parser::new().growing().matches(text)
            && ruff_python_parser::parse_module(text).is_ok();
        is_taken && sitter.parse(text, None).is_some_and(|tree| !tree.root_node().has_error())
    });
    files.extend(
        (0..if files.is_empty() { 500 } else { 0 }).map(|_| samples::python(&mut random, 4)),
    );
    files
}

/// Each job parses all the files, with one new parser.
fn python_cases() -> Vec<Case> {
    fn each(text: &str, parse: impl FnMut(&str) -> bool) -> Answer {
        Verdict(text.split('\0').all(parse))
    }
    let inputs = vec![("corpus".into(), python_files().join("\0"))];
    let ruff: fn(&str, bool) -> Answer =
        |text, _| each(text, |file| black_box(ruff_python_parser::parse_module(file)).is_ok());
    let lossless: [Contender; 3] = [
        ("llgen", |text, _| {
            let mut parser = python::Parser::new().growing();
            each(text, |file| black_box(parser.tree(file)).errors().is_empty())
        }),
        ("ruff, typed tree", ruff),
        ("tree-sitter", |text, _| {
            let mut parser = peers::tree_sitter(tree_sitter_python::LANGUAGE);
            each(text, |file| black_box(parser.parse(file, None)).is_some())
        }),
    ];
    let typed: [Contender; 2] = [
        ("llgen", |text, _| {
            let mut parser = python::Parser::new().growing();
            each(text, |file| black_box(parser.ast(file)).errors.is_empty())
        }),
        ("ruff", ruff),
    ];
    vec![
        Case { job: "Python tree", inputs: inputs.clone(), contenders: lossless.into() },
        Case { job: "Python, typed tree", inputs, contenders: typed.into() },
    ]
}

/// The files of the corpus that oxc takes, or generated ones.
pub fn javascript_files() -> Vec<(String, String)> {
    let mut files = samples::corpus("js");
    files.retain(|file| peers::oxc_tree(&file.1));
    if files.is_empty() {
        files.push(("generated".into(), js_samples::javascript(&mut Random(1), 2_000)));
    }
    files
}

fn javascript_case() -> Case {
    let contenders: [Contender; 3] = [
        ("llgen", |text, _| {
            Verdict(black_box(javascript::Parser::new().growing().tree(text)).errors().is_empty())
        }),
        ("oxc, typed tree", |text, _| Verdict(peers::oxc_tree(text))),
        ("tree-sitter", |text, _| {
            let mut parser = peers::tree_sitter(tree_sitter_javascript::LANGUAGE);
            Verdict(black_box(parser.parse(text, None)).is_some())
        }),
    ];
    Case { job: "JavaScript tree", inputs: javascript_files(), contenders: contenders.into() }
}

fn json_cases(inputs: &[(String, String)]) -> Vec<Case> {
    let case = |job, contenders: &[Contender]| Case {
        job,
        inputs: inputs.to_vec(),
        contenders: contenders.to_vec(),
    };
    vec![
        case(
            "recognise JSON",
            &[
                ("llgen", |text, _| Verdict(json::Parser::new().matches(text))),
                (DESCENT, |text, _| Verdict(json_descent::Parser::new().matches(text))),
                ("llgen, small tables", |text, _| Verdict(json_small::Parser::new().matches(text))),
                (LOGOS, |text, _| Verdict(handwritten::is_json(text))),
                ("serde_json", |text, _| {
                    Verdict(serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok())
                }),
                ("LALRPOP + logos", |text, _| Verdict(peers::lalrpop_is_json(text))),
                ("winnow", |text, _| Verdict(combinators::is_json(text))),
            ],
        ),
        case(
            "JSON value",
            &[
                ("llgen", |text, _| Json(json::evaluate(text, &mut Values).ok())),
                (DESCENT, |text, _| Json(json_descent::evaluate(text, &mut Values).ok())),
                ("serde_json", |text, _| Json(serde_json::from_str(text).ok())),
                ("LALRPOP + logos", |text, _| Json(peers::lalrpop_value(text))),
                ("winnow", |text, _| Json(peers::winnow_value(text))),
            ],
        ),
        case(
            "JSON tree",
            &[
                ("llgen", json_tree!(json, json::Parser::new())),
                (DESCENT, json_tree!(json_descent, json_descent::Parser::new())),
                (
                    "llgen, repair on",
                    json_tree!(json, json::Parser::new().with_recovery::<Repair>()),
                ),
                ("lelwel", |text, count| Count(peers::lelwel_tree(text, count))),
                ("pest", |text, count| Count(peers::pest_tree(text, count))),
                ("parol, typed tree", |text, count| Count(peers::parol_tree(text, count))),
            ],
        ),
        // A stream checks that its bytes are UTF-8, so the whole-input parse starts from bytes too.
        case(
            "check JSON bytes in 4 KiB chunks",
            &[
                ("llgen", |text, _| {
                    let mut stream = json::Stream::<4096>::new();
                    text.as_bytes()
                        .chunks(4096)
                        .for_each(|chunk| _ = stream.feed(chunk, &mut ErrorsOnly));
                    Verdict(stream.finish(&mut ErrorsOnly))
                }),
                ("llgen, whole input", |text, _| {
                    Verdict(
                        str::from_utf8(black_box(text.as_bytes()))
                            .is_ok_and(|text| json::Parser::new().parse(text, &mut ErrorsOnly)),
                    )
                }),
                ("llgen, whole input known to be UTF-8", |text, _| {
                    Verdict(json::Parser::new().parse(text, &mut ErrorsOnly))
                }),
            ],
        ),
        case(
            "check valid JSON with repair on",
            &[
                ("llgen", |text, _| {
                    Verdict(
                        json::Parser::new().with_recovery::<Repair>().parse(text, &mut ErrorsOnly),
                    )
                }),
                ("llgen, repair off", |text, _| {
                    Verdict(json::Parser::new().parse(text, &mut ErrorsOnly))
                }),
            ],
        ),
        case(
            "events of valid JSON with repair on",
            &[
                ("llgen", |text, _| {
                    Verdict(
                        json::Parser::new()
                            .with_recovery::<Repair>()
                            .parse(text, black_box(&mut Reader(0))),
                    )
                }),
                ("llgen, repair off", |text, _| {
                    Verdict(json::Parser::new().parse(text, black_box(&mut Reader(0))))
                }),
            ],
        ),
    ]
}

/// Python, JavaScript, JSON and Lua come from `LLGEN_CORPUS` if it has any, and are generated otherwise.
pub fn all() -> Vec<Case> {
    let (random, generated) =
        (&mut Random(1), |text: String| vec![("generated".to_string(), text)]);
    let json_files = Some(samples::corpus("json"))
        .filter(|files| !files.is_empty())
        .unwrap_or_else(|| generated(samples::json(random, 10_000)));
    let lua_files = samples::corpus("lua")
        .into_iter()
        .filter(|file| !file.1.starts_with('#') && full_moon::parse(&file.1).is_ok());
    let lua_text = Some(lua_files.map(|file| format!("do {}\nend\n", file.1)).collect::<String>())
        .filter(|text| !text.is_empty());
    let case = |job, inputs, contenders: &[Contender]| Case {
        job,
        inputs,
        contenders: contenders.to_vec(),
    };
    let lua_input = lua_text.map_or_else(
        || generated(samples::lua(random, 3_000)),
        |text| vec![("corpus".into(), text)],
    );
    let mut cases = python_cases();
    cases.push(javascript_case());
    cases.extend(json_cases(&json_files));
    cases.extend([
        case(
            "evaluate expressions",
            generated(samples::arithmetic(random, 50_000)),
            &[
                ("llgen", |text, _| Number(arithmetic::evaluate(text, &mut Values).ok())),
                (DESCENT, |text, _| Number(arithmetic_descent::evaluate(text, &mut Values).ok())),
                (LOGOS, |text, _| Number(handwritten::evaluate(text))),
                ("LALRPOP + logos", |text, _| Number(peers::lalrpop_evaluate(text))),
                ("winnow", |text, _| Number(combinators::evaluate(text))),
            ],
        ),
        case(
            "recognise SPL",
            generated(samples::spl(random, 40_000)),
            &[
                ("llgen", |text, _| Verdict(spl::Parser::new().matches(text))),
                (DESCENT, |text, _| Verdict(spl_descent::Parser::new().matches(text))),
                (LOGOS, |text, _| Verdict(handwritten::is_spl(text))),
                ("winnow", |text, _| Verdict(combinators::is_spl(text))),
            ],
        ),
        case(
            "Lua tree",
            lua_input.clone(),
            &[
                ("llgen", |text, _| {
                    Verdict(black_box(lua::Parser::new().tree(text)).errors().is_empty())
                }),
                ("full_moon, typed tree", |text, _| {
                    Verdict(black_box(full_moon::parse(text)).is_ok())
                }),
            ],
        ),
        case(
            "Lua, typed tree",
            lua_input,
            &[
                ("llgen", |text, _| {
                    Verdict(black_box(lua::Parser::new().ast(text)).errors.is_empty())
                }),
                ("full_moon", |text, _| Verdict(black_box(full_moon::parse(text)).is_ok())),
            ],
        ),
        case(
            "recognise one short JSON line",
            generated(r#"{"id": 7, "on": true, "tags": ["a", "b"]}"#.into()),
            &[
                ("llgen", |text, _| Verdict(json::Parser::new().matches(text))),
                (LOGOS, |text, _| Verdict(handwritten::is_json(text))),
                ("winnow", |text, _| Verdict(combinators::is_json(text))),
            ],
        ),
        case(
            "recognise one SCPI line",
            generated("SOUR:VOLT 1.5 V;:OUTP ON\n".into()),
            &[
                ("llgen", |text, _| Verdict(scpi::Parser::new().matches(text))),
                ("llgen, byte by byte", |text, _| {
                    let mut stream = scpi::Stream::<96>::new();
                    text.bytes().for_each(|byte| _ = stream.feed(&[byte], &mut ErrorsOnly));
                    Verdict(stream.finish(&mut ErrorsOnly))
                }),
            ],
        ),
        case(
            "check JSON full of errors",
            generated(format!("[{}]", "{\"a\" 1, \"b\": [2 3]},\n".repeat(5_000))),
            &[
                ("llgen", |text, _| Verdict(json::Parser::new().parse(text, &mut ErrorsOnly))),
                ("llgen, repair on", |text, _| {
                    Verdict(
                        json::Parser::new().with_recovery::<Repair>().parse(text, &mut ErrorsOnly),
                    )
                }),
            ],
        ),
    ]);
    cases
}

impl Case {
    /// Panics unless all contenders give the same answer, and a real one.
    pub fn verify(&self) {
        for (input, text) in &self.inputs {
            let expected = self.contenders[0].1(text, true);
            let is_refusal =
                matches!(expected, Verdict(false) | Count(None) | Number(None) | Json(None));
            assert_eq!(is_refusal, self.job.contains("errors"), "{}, {input}", self.job);
            self.contenders.iter().for_each(|(name, job)| {
                assert!(job(text, true) == expected, "{name} differs: {}, {input}", self.job)
            });
        }
    }
}
