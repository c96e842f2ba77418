//! `outputs EXTENSION`: each way to use one grammar, on the files of the corpus with that extension.
//! `LLGEN_SPEC` names the spec when this is built; by default it is Lua's.

use benches::{least_seconds, peers};
use llgen_runtime::recovery::Repair;
use llgen_suite::{random::Random, samples};
use std::hint::black_box;
use std::time::Duration;

llgen_runtime::include_parser!(chosen);

/// `text` without one of its tokens, if that makes one error.
fn with_one_error(text: &str, random: &mut Random) -> Option<String> {
    let mut parser = chosen::Parser::new().growing().with_recovery::<Repair>();
    let tree = parser.tree(text);
    let tokens = tree.leaves().filter(|leaf| leaf.kind() == llgen_runtime::tree::LeafKind::Matched);
    let spans: Vec<_> = tokens.map(|leaf| leaf.span()).collect();
    let span = spans.get(random.below(spans.len()))?;
    let broken = format!("{} {}", &text[..span.start], &text[span.end..]);
    (parser.tree(&broken).errors().len() == 1).then_some(broken)
}

fn main() {
    let extension = std::env::args().nth(1).unwrap_or("lua".into());
    let new = || chosen::Parser::new().growing();
    let mut files: Vec<_> = samples::corpus(&extension).into_iter().map(|file| file.1).collect();
    files.retain(|text| new().matches(text));
    assert!(!files.is_empty(), "LLGEN_CORPUS has no valid file with that extension");
    let mut random = Random(1);
    let broken: Vec<_> = files
        .iter()
        .filter_map(|text| (0..20).find_map(|_| with_one_error(text, &mut random)))
        .collect();
    let language = match &*extension {
        "java" => Some(tree_sitter_java::LANGUAGE),
        "lua" => Some(tree_sitter_lua::LANGUAGE),
        _ => None,
    };
    let sitter = |texts: &[String]| {
        let Some(mut parser) = language.map(peers::tree_sitter) else { return };
        texts.iter().for_each(|text| drop(black_box(parser.parse(text, None))));
    };
    type Job<'a> = (&'static str, &'a [String], &'a dyn Fn(&[String]));
    let jobs: [Job<'_>; 5] = [
        ("tree, one growing parser", &files, &|texts| {
            let mut parser = new();
            texts.iter().for_each(|text| drop(black_box(parser.tree(text))));
        }),
        ("tree, a new growing parser for each file", &files, &|texts| {
            texts.iter().for_each(|text| drop(black_box(new().tree(text))));
        }),
        ("tree, fixed stack", &files, &|texts| {
            texts.iter().for_each(|text| drop(black_box(chosen::Parser::new().tree(text))));
        }),
        ("events, one growing parser", &files, &|texts| {
            let mut parser = new();
            texts.iter().for_each(|text| {
                _ = parser.parse(text, &mut |event: chosen::Event| _ = black_box(event))
            });
        }),
        ("tree with `repair`, one error in each file", &broken, &|texts| {
            let mut parser = new().with_recovery::<Repair>();
            texts.iter().for_each(|text| drop(black_box(parser.tree(text))));
        }),
    ];
    println!("| Job | MB/s | Against tree-sitter's tree |\n|---|--:|--:|");
    for (name, texts, job) in jobs {
        let seconds = least_seconds(&[&|| job(texts), &|| sitter(texts)], Duration::from_secs(1));
        let ratio = language.map(|_| format!("{:.2}", seconds[1] / seconds[0])).unwrap_or_default();
        let bytes: usize = texts.iter().map(String::len).sum();
        println!("| {name} | {:.1} | {ratio} |", bytes as f64 / seconds[0] / 1e6);
    }
}
