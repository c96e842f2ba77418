//! Each line is the notation of one of the rules `a` to `d`. The last is also parsed, if there is
//! a parser.
#![no_main]

#[allow(dead_code)]
#[path = "../../suite/src/record.rs"]
mod record;

use llgen_build::cli::{Built, Slot, analyze, check};
use llgen_runtime::{Parser, recovery::Repair};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let rules = ('a'..='d').zip(text.lines()).map(|(name, line)| format!("{name} = {line:?}\n"));
    let spec = format!("[tokens]\nx = 'x'\ny = 'y'\n[rules]\n{}", rules.collect::<String>());
    assert!(!check(spec.as_bytes()).starts_with("error[internal]"));
    analyze(spec.as_bytes());
    if let (Ok(built), Some(input)) = (Built::new(spec.as_bytes()), text.lines().last()) {
        built.load::<str, _>(0, true, |grammar| {
            let tree = Parser::<_, Repair, _>::from_parts(grammar, [Slot::EMPTY; 64]).tree(input);
            assert_eq!(record::leaves(&tree), input.as_bytes());
        });
    }
});
