//! Time a byte at growing sizes, for valid and for hostile input. Linear time shows as flat rows.

use benches::least_seconds;
use benches::ours::{ErrorsOnly, TypeNames, c, json, lua};
use llgen_suite::{c_samples, each_mode, random::Random, samples};
use std::time::Duration;

fn row(
    name: &str,
    sizes: [usize; 3],
    input: impl Fn(usize) -> String,
    parse: impl Fn(&str) -> bool,
) {
    let cell = |size| {
        let text = input(size);
        let seconds = least_seconds(
            &[&|| _ = std::hint::black_box(parse(&text))],
            Duration::from_millis(500),
        )[0];
        format!("{:.1}", seconds * 1e9 / text.len() as f64)
    };
    println!("| {name} | {} kB | {} |", input(sizes[0]).len() / 1000, sizes.map(cell).join(" | "));
}

fn noise(size: usize, pieces: &[&str]) -> String {
    let mut random = Random(1);
    (0..size).map(|_| *random.pick(pieces)).collect()
}

fn main() {
    let (large, small) = ([1_000_000, 10_000_000, 100_000_000], [4_000, 40_000, 400_000]);
    println!("| Input | Size | ns a byte | at 10× | at 100× |\n|---|--:|--:|--:|--:|");
    let block = samples::json(&mut Random(1), 5_000) + ",";
    row(
        "valid JSON",
        large,
        |size| format!("[{}0]", block.repeat(size.div_ceil(block.len()))),
        |text| json::Parser::new().matches(text),
    );
    row(
        "JSON, all errors",
        large,
        |size| format!("[{}", "1 : ,".repeat(size / 5)),
        |text| json::Parser::new().parse(text, &mut ErrorsOnly),
    );
    row(
        "unclosed `\"` repeated",
        small,
        |size| "\"\\".repeat(size / 2),
        |text| json::Parser::new().parse(text, &mut ErrorsOnly),
    );
    row(
        "unclosed `--[[` repeated",
        small,
        |size| "--[[ ".repeat(size / 5),
        |text| lua::Parser::new().parse(text, &mut ErrorsOnly),
    );
    let is_c = |text: &str| {
        let is_valid = c::Parser::new().growing().with_state(&TypeNames).matches(text);
        assert!(is_valid);
        is_valid
    };
    let program = |functions, depth| c_samples::program(&mut Random(1), functions, depth);
    row("C with predicates, nested 20 deep", [20, 200, 2000], |count| program(count, 20), is_c);
    row(
        "C with predicates, by depth from 2",
        [2, 20, 200],
        |depth| program(400 / depth, depth),
        is_c,
    );
    let ascii: Vec<_> = (0..128u8).map(|byte| char::from(byte).to_string()).collect();
    let (bytes, tokens): (Vec<_>, _) =
        (ascii.iter().map(String::as_str).collect(), ["[", "]", "{", "}", ":", ",", "1 ", "\"\""]);
    each_mode!(|Mode, mode| {
        let parse = |text: &str| {
            json::Parser::new()
                .with_stack(vec![json::Slot::EMPTY; 2 * text.len()])
                .with_recovery::<Mode>()
                .parse(text, &mut ErrorsOnly)
        };
        if mode != "none" && mode != "sync" {
            row(
                &format!("random bytes deep in `[`, {mode}"),
                small,
                |size| "[".repeat(size / 2) + &noise(size / 2, &bytes),
                parse,
            );
            row(
                &format!("random tokens deep in `[`, {mode}"),
                small,
                |size| "[".repeat(size / 2) + &noise(size / 2, &tokens),
                parse,
            );
        }
    });
}
