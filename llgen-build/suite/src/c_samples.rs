//! Seeded programs for `c.toml`, in which `T` is the only type name.

use crate::random::Random;

/// An expression that nests exactly `depth` deep, in a different way at each level.
fn expression(random: &mut Random, depth: usize) -> String {
    let leaves = ["x", "12", "(T) - y", "(x) - y", "f(a, b)", "sizeof(T*)", "*p * q"];
    let mut text = random.pick(&leaves).to_string();
    for _ in 0..depth {
        text = match (random.below(7), random.pick(&leaves)) {
            (0, leaf) => format!("({leaf} + {text})"),
            (1, _) => format!("(T*) ({text})"),
            (2, leaf) => format!("g({leaf}, {text})"),
            (3, leaf) => format!("(v[{text}] = {leaf})"),
            (4, _) => format!("((a, b) -> {text})"),
            (5, _) => format!("(a -> {{ T * t = {text}; x * y; }})"),
            (_, leaf) => format!("(c ? {text} : {leaf})"),
        };
    }
    text
}

pub fn program(random: &mut Random, functions: usize, depth: usize) -> String {
    let function = |index| {
        let (deep, flat) = (expression(random, depth), expression(random, 0));
        format!(
            "int f{index}(T a, int*) {{\n  T (b) = {flat};\n  if (a) if (b) a * b; else return {deep};\n}}\n"
        )
    };
    "typedef int T;\n".to_string() + &(0..functions).map(function).collect::<String>()
}
