//! Plants seeded mistakes, and reports how each recovery mode and each peer copes.
//! The arguments are a seed and a number of mutants.

use benches::ours::{javascript, json, lua, spl};
use benches::peers;
use llgen_runtime::tree::LeafKind;
use llgen_suite::{each_mode, js_samples, random::Random, samples};
use std::ops::Range;
use std::time::Instant;

/// Five mistakes need a file of at least this many tokens.
const LONG_FILE: usize = 500;

/// The offset of each error, and the number of tokens thrown away.
type Judge<'a> = Box<dyn Fn(&str) -> (Vec<usize>, usize) + 'a>;
type Check = fn(&str) -> bool;
type Edit = (Range<usize>, String);

struct Language<'a> {
    name: &'a str,
    /// Each with the spans of its tokens.
    files: Vec<(String, Vec<Range<usize>>)>,
    is_valid: Check,
    /// A name, the judge, and the part of its work that is timed.
    judges: Vec<(&'a str, Judge<'a>, Option<Check>)>,
}

macro_rules! language {
    ($name:literal, $grammar:ident, $files:expr, $peer:literal, $judge:expr) => {{
        let mut judges: Vec<(_, Judge, Option<Check>)> = Vec::new();
        each_mode!(|Mode, mode| {
            let judge = |text: &str| {
                let tree = $grammar::Parser::new().with_recovery::<Mode>().tree(text);
                (
                    tree.errors().iter().map(|error| error.span().start).collect(),
                    tree.leaves().filter(|leaf| leaf.kind() == LeafKind::Dropped).count(),
                )
            };
            let check: Check = |text| {
                $grammar::Parser::new()
                    .with_recovery::<Mode>()
                    .parse(text, &mut benches::ours::ErrorsOnly)
            };
            // tree-sitter builds a tree and lrpar nothing, so llgen is timed doing the same.
            if mode != "none" && mode != "sync" {
                judges.push((mode, Box::new(judge), ($peer == "lrpar").then_some(check)));
            }
        });
        judges.push(($peer, Box::new($judge), None));
        let with_tokens = |text: String| {
            let tree = $grammar::Parser::new().tree(&text);
            let tokens: Vec<_> = tree
                .leaves()
                .filter(|leaf| leaf.kind() == LeafKind::Matched)
                .map(|leaf| leaf.span().range())
                .collect();
            (tree.errors().is_empty() && tokens.len() > 10).then(|| (text.clone(), tokens))
        };
        Language {
            name: $name,
            files: $files.into_iter().filter_map(with_tokens).collect(),
            is_valid: |text| $grammar::Parser::new().matches(text),
            judges,
        }
    }};
}

/// One mistake among `tokens`, if the chosen kind fits there.
fn mistake(random: &mut Random, text: &str, tokens: &[Range<usize>]) -> Option<Edit> {
    const KEYWORDS: &str = "begin end read write add true false null nil local function return if then else elseif for while do in repeat until and or not";
    let (index, other) = (random.below(tokens.len() - 1), &text[random.pick(tokens).clone()]);
    let (here, next) = (tokens[index].clone(), tokens[index + 1].clone());
    let mut later = tokens[index..].iter().cloned();
    Some(match random.below(6) {
        0 => (here, " ".into()),
        1 => (here.start..here.start, format!(" {other} ")),
        2 => (here, format!(" {other} ")),
        3 => (here.start..next.end, format!(" {} {} ", &text[next], &text[here])),
        4 => {
            let span = later
                .find(|span| KEYWORDS.split(' ').any(|keyword| keyword == &text[span.clone()]))?;
            let (mut word, at) = (text[span.clone()].to_string(), random.below(span.len()));
            word.replace_range(at..=at, ["", "x", "ee"][random.below(3)]);
            (span, word)
        }
        _ => (later.find(|span| matches!(&text[span.clone()], ")" | "]" | "}"))?, " ".into()),
    })
}

const HARD: [&str; 4] = ["Two on a line", "Line cut short", "Pasted fragment", "Misspelt constant"];

/// A file with a mistake of the kind `HARD[kind]`, which no single edit of a token has made.
fn hard_mutant(random: &mut Random, language: &Language<'_>, kind: usize) -> Option<String> {
    let (text, tokens) = random.pick(&language.files);
    let index = random.below(tokens.len() - 1);
    let line: Vec<_> = tokens[index..]
        .iter()
        .take_while(|token| !text[tokens[index].start..token.end].contains('\n'))
        .take(12)
        .cloned()
        .collect();
    let edits = match kind {
        _ if line.len() < 4 && kind < 2 => return None,
        0 => line
            .chunks_exact(line.len() / 2)
            .take(2)
            .map(|half| mistake(random, text, half))
            .collect::<Option<_>>()?,
        1 => vec![(line[0].start..line[line.len() - 1].end, String::new())],
        2 => {
            let from = random.below(tokens.len() - 8);
            let fragment = &text[tokens[from].start..tokens[from + 3 + random.below(5)].end];
            vec![(tokens[index].start..tokens[index].start, format!(" {fragment} "))]
        }
        _ => {
            let word = tokens[index..]
                .iter()
                .find(|&token| ["true", "false", "null"].contains(&&text[token.clone()]))?;
            vec![(word.start + 1..word.start + 2, String::new())]
        }
    };
    let mut mutant = text.clone();
    edits.into_iter().rev().for_each(|(span, new): Edit| mutant.replace_range(span, &new));
    (!(language.is_valid)(&mutant)).then_some(mutant)
}

/// The errors for each mistake that repair does not look for.
fn hard_table(random: &mut Random, languages: &[Language<'_>], count: usize) {
    println!("\n| Language | Mode | {} |\n|---|---|--:|--:|--:|--:|", HARD.join(" | "));
    for language in languages {
        let mutants: [Vec<_>; 4] = std::array::from_fn(|kind| {
            (0..20 * count)
                .filter_map(|_| hard_mutant(random, language, kind))
                .take(count)
                .collect()
        });
        for (name, judge, _) in language.judges.iter().skip(3) {
            let mean = |files: &Vec<String>| match files
                .iter()
                .map(|text| judge(text).0.len())
                .sum::<usize>()
            {
                0 => String::new(),
                errors => format!("{:.2}", errors as f64 / files.len() as f64),
            };
            println!(
                "| {} | {name} | {} |",
                language.name,
                mutants.each_ref().map(mean).join(" | ")
            );
        }
    }
}

/// A file with `count` mistakes, each invalid by itself and early in its own share of the file;
/// and the offsets from which each one's errors count.
fn mutant(random: &mut Random, language: &Language<'_>, count: usize) -> (String, Vec<usize>) {
    let long: Vec<_> =
        language.files.iter().filter(|file| count == 1 || file.1.len() >= LONG_FILE).collect();
    let (text, tokens) = *random.pick(&long);
    let (mut mutant, mut copied, mut places) = (String::new(), 0, Vec::new());
    for share in tokens.chunks_exact(tokens.len() / count).take(count) {
        let share = if count == 1 { share } else { &share[..share.len() / 2] };
        let is_invalid = |(span, new): &Edit| {
            !(language.is_valid)(&[&text[..span.start], new, &text[span.end..]].concat())
        };
        let (span, new) = std::iter::repeat_with(|| mistake(random, text, share))
            .flatten()
            .find(is_invalid)
            .unwrap();
        // Some peers put an error at the start of the construct that holds the mistake.
        places.push(mutant.len() + share[0].start - copied);
        mutant.extend([&text[copied..span.start], &new]);
        copied = span.end;
    }
    (mutant + &text[copied..], places)
}

fn main() {
    let argument = |index, default| {
        std::env::args().nth(index).map_or(default, |number| number.parse().expect("a number"))
    };
    let (random, count) = (&mut Random(argument(1, 1) as u64), argument(2, 500));
    let mut lua_files: Vec<_> = samples::corpus("lua").into_iter().map(|file| file.1).collect();
    lua_files
        .extend((0..if lua_files.is_empty() { 40 } else { 0 }).map(|_| samples::lua(random, 40)));
    let (json_files, spl_files): (Vec<_>, Vec<_>) =
        (0..40).map(|_| (samples::json(random, 60), samples::spl(random, 120))).unzip();
    // Each mutant is parsed many times over, so large files are left out.
    let mut js_files: Vec<_> = samples::corpus("js").into_iter().map(|file| file.1).collect();
    js_files.retain(|text| text.len() < 50_000);
    if js_files.is_empty() {
        js_files.extend((0..40).map(|seed| js_samples::javascript(&mut Random(seed), 20)));
    }
    let languages = [
        language!("Lua", lua, lua_files, "tree-sitter", |text: &str| peers::tree_sitter_errors(
            tree_sitter_lua::LANGUAGE,
            text
        )),
        language!("JSON", json, json_files, "lrpar", peers::lrpar_json()),
        language!("SPL", spl, spl_files, "lrpar", peers::lrpar_spl()),
        language!("JavaScript", javascript, js_files, "tree-sitter", |text: &str| {
            peers::tree_sitter_errors(tree_sitter_javascript::LANGUAGE, text)
        }),
    ];
    println!(
        "| Language | Mode | One error | Errors a mistake | Tokens skipped | Found, of five | µs a file: mean | median |\n|---|---|--:|--:|--:|--:|--:|--:|"
    );
    for language in &languages {
        let [single, five] = [(count, 1), (count / 5, 5)].map(|(files, mistakes)| {
            (0..files).map(|_| mutant(random, language, mistakes)).collect::<Vec<_>>()
        });
        for (name, judge, timed) in &language.judges {
            let (mut alone, mut errors, mut skipped, mut times) = (0, 0, 0, Vec::new());
            for (text, _) in &single {
                let start = Instant::now();
                let (places, dropped) = judge(text);
                let start = timed.map_or(start, |timed| (Instant::now(), timed(text)).0);
                times.push(start.elapsed().as_secs_f64() * 1e6);
                (alone, errors, skipped) = (
                    alone + usize::from(places.len() == 1),
                    errors + places.len(),
                    skipped + dropped,
                );
            }
            let found = |(text, planted): &(String, Vec<usize>)| {
                let places = judge(text).0;
                (0..5)
                    .filter(|&index| {
                        places.iter().any(|place| {
                            (planted[index]..*planted.get(index + 1).unwrap_or(&usize::MAX))
                                .contains(place)
                        })
                    })
                    .count()
            };
            let (found, share) = (
                five.iter().map(found).sum::<usize>() as f64 / (5 * five.len()) as f64,
                |part: usize| part as f64 / count as f64,
            );
            times.sort_by(f64::total_cmp);
            let (mean, median) = (times.iter().sum::<f64>() / count as f64, times[count / 2]);
            println!(
                "| {} | {name} | {:.1}% | {:.2} | {:.2} | {:.1}% | {mean:.0} | {median:.0} |",
                language.name,
                100.0 * share(alone),
                share(errors),
                share(skipped),
                100.0 * found
            );
        }
    }
    hard_table(random, &languages, count / 2);
}
