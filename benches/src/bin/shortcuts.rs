//! `shortcuts SPEC FILE...`: how many times as long the files take without each shortcut. The
//! tables are loaded, since only then can a shortcut be switched off.

use benches::least_seconds;
use llgen_build::cli::{Built, Slot};
use llgen_runtime::__private::Shortcuts;
use llgen_runtime::{Parser, recovery::Stop};
use std::hint::black_box;
use std::time::Duration;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut texts = std::env::args().skip(1).map(std::fs::read_to_string);
    let built = Built::new(texts.next().ok_or("name a spec and some files")??.as_bytes())?;
    let texts = texts.collect::<Result<Vec<_>, _>>()?;
    let build_trees = |shortcuts| {
        built.load_with::<str, _>(0, shortcuts, |grammar| {
            let mut parser = Parser::<_, Stop, _>::from_parts(grammar, ()).growing();
            texts.iter().for_each(|text| drop(black_box(parser.tree(text))));
        });
    };
    let recognise = |shortcuts| {
        built.load_with::<str, _>(0, shortcuts, |grammar| {
            let mut parser = Parser::<_, Stop, _>::from_parts(grammar, [Slot::EMPTY; 10_000]);
            texts.iter().for_each(|text| _ = black_box(parser.matches(text)));
        });
    };
    println!("| Without | Trees, growing | `matches`, fixed stack |\n|---|--:|--:|");
    for index in 0.. {
        let mut others = Shortcuts::ALL;
        let Some((name, is_on)) = others.each().nth(index) else { break };
        *is_on = false;
        let jobs: [&dyn Fn(Shortcuts); 2] = [&build_trees, &recognise];
        let [trees, matches] = jobs.map(|job| {
            let budget = Duration::from_millis(300);
            let seconds = least_seconds(&[&|| job(Shortcuts::ALL), &|| job(others)], budget);
            seconds[1] / seconds[0]
        });
        println!("| `{name}` | {trees:.2} | {matches:.2} |");
    }
    Ok(())
}
