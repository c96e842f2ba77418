//! `shortcuts SPEC FILE...`: how many times as long the trees of the files take without each
//! shortcut. The tables are loaded, since only then can a shortcut be switched off.

use benches::least_seconds;
use llgen_build::cli::Built;
use llgen_runtime::__private::Shortcuts;
use llgen_runtime::{Parser, recovery::Stop};
use std::hint::black_box;
use std::time::Duration;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut texts = std::env::args().skip(1).map(std::fs::read_to_string);
    let built = Built::new(texts.next().ok_or("name a spec and some files")??.as_bytes())?;
    let texts = texts.collect::<Result<Vec<_>, _>>()?;
    let parse = |shortcuts| {
        built.load_with::<str, _>(0, shortcuts, |grammar| {
            let mut parser = Parser::<_, Stop, _>::from_parts(grammar, ()).growing();
            texts.iter().for_each(|text| drop(black_box(parser.tree(text))));
        });
    };
    println!("| Without | Times as long |\n|---|--:|");
    for index in 0.. {
        let mut others = Shortcuts::ALL;
        let Some((name, is_on)) = others.each().nth(index) else { break };
        *is_on = false;
        let seconds = least_seconds(
            &[&|| parse(Shortcuts::ALL), &|| parse(others)],
            Duration::from_millis(300),
        );
        println!("| `{name}` | {:.2} |", seconds[1] / seconds[0]);
    }
    Ok(())
}
