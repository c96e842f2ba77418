//! Seeded input for the bundled grammars, and real files where there are any.

use crate::random::Random;
use std::path::{Path, PathBuf};

/// The files with `extension` under the directory that `LLGEN_CORPUS` names.
pub fn corpus(extension: &str) -> Vec<(String, String)> {
    let (mut work, mut files) =
        (Vec::from_iter(std::env::var_os("LLGEN_CORPUS").map(PathBuf::from)), Vec::new());
    while let Some(path) = work.pop() {
        if path.is_dir() {
            work.extend(
                path.read_dir()
                    .unwrap()
                    .map(|entry| entry.unwrap().path())
                    .filter(|path| !path.is_symlink()),
            );
        } else if path.extension().is_some_and(|own| own == extension) {
            let name = Path::new(path.file_stem().unwrap()).display().to_string();
            files.extend(std::fs::read_to_string(&path).ok().map(|text| (name, text)));
        }
    }
    files.sort();
    files
}

fn several(
    random: &mut Random,
    count: usize,
    between: &str,
    mut item: impl FnMut(&mut Random) -> String,
) -> String {
    (0..count).map(|_| item(random)).collect::<Vec<_>>().join(between)
}

fn name(random: &mut Random) -> String {
    let stem = *random.pick(&["x", "total", "width", "index", "ending", "reader", "value_of", "n"]);
    if random.one_in(2) { stem.into() } else { format!("{stem}{}", random.below(50)) }
}

fn json_value(random: &mut Random, depth: usize) -> String {
    let (count, gap) = (random.below(7), format!(",\n{}", " ".repeat(2 * depth + 2)));
    match random.below(if depth > 3 { 7 } else { 10 }) {
        0 => random.pick(&["true", "false", "null"]).to_string(),
        1 | 2 => random.below(1_000_000).to_string(),
        3 => format!("-{}.{}e{}", random.below(100), random.below(100_000), random.below(9)),
        4 => "\"caf\\u00e9 \\\"né\\\" 日本 😀\\n\"".into(),
        5 | 6 => format!("\"{}\"", several(random, count, " ", name)),
        7 => format!("[{}]", several(random, count, ", ", |random| json_value(random, depth + 1))),
        _ => format!(
            "{{{}}}",
            several(random, count, &gap, |random| format!(
                "\"{}\": {}",
                name(random),
                json_value(random, depth + 1)
            ))
        ),
    }
}

pub fn json(random: &mut Random, items: usize) -> String {
    format!("[\n  {}\n]\n", several(random, items, ",\n  ", |random| json_value(random, 0)))
}

pub fn spl(random: &mut Random, statements: usize) -> String {
    let item = |random: &mut Random| {
        if random.one_in(2) { name(random) } else { random.below(10_000).to_string() }
    };
    let statement = |random: &mut Random| match random.below(6) {
        0 => format!("  read {};\n", name(random)),
        1 | 2 => format!("  write {};\n", item(random)),
        count => {
            format!("  {} := add({});\n", name(random), several(random, count - 2, ", ", item))
        }
    };
    format!("begin\n{}end\n", several(random, statements, "", statement))
}

pub fn arithmetic(random: &mut Random, operands: usize) -> String {
    let mut text = String::new();
    for index in 0..operands {
        text += if index == 0 { "" } else { random.pick::<&str>(&[" + ", " - ", " * "]) };
        text += if random.one_in(12) { "-" } else { "" };
        text += &match random.below(16) {
            count @ 2..=4 => format!("({})", arithmetic(random, count)),
            _ => random.below(10_000).to_string(),
        };
    }
    text
}

fn lua_expression(random: &mut Random, depth: usize) -> String {
    let (count, mut inner) =
        (random.below(4), |random: &mut Random| lua_expression(random, depth + 1));
    match random.below(if depth > 2 { 6 } else { 13 }) {
        0..=2 => name(random),
        3 => random.pick(&["nil", "true", "0x1p4", "3.5e-2", "42"]).to_string(),
        4 => random.pick(&["'it\\'s'", "\"a\\tb é\"", "[==[long ]] text]==]"]).to_string(),
        5 => format!("{}.{}", name(random), name(random)),
        6..=8 => format!(
            "{} {} {}",
            inner(random),
            random.pick(&["+", "..", "==", "and", "or", "*", "^", "<"]),
            inner(random)
        ),
        9 => format!("not ({})", inner(random)),
        10 => format!(
            "{{ {} }}",
            several(random, count, ", ", |random| format!("{} = {}", name(random), inner(random)))
        ),
        _ => format!("{}({})", name(random), several(random, count, ", ", &mut inner)),
    }
}

fn lua_block(random: &mut Random, statements: usize, depth: usize) -> String {
    several(random, statements, "\n", |random| {
        let (name, value, count) = (name(random), lua_expression(random, 0), 1 + random.below(3));
        match random.below(if depth > 2 { 5 } else { 8 }) {
            0 | 1 => format!("local {name} = {value}"),
            2 => format!("{name}[1].field = {value} -- a comment"),
            3 | 4 => format!("{name}:call({value})"),
            5 => format!(
                "if {value} then\n{}\nelse --[[ none ]] end",
                lua_block(random, count, depth + 1)
            ),
            6 => format!(
                "for _, {name} in pairs({value}) do\n{}\nend",
                lua_block(random, count, depth + 1)
            ),
            _ => format!(
                "function {name}(a, ...)\n{}\nreturn {value}\nend",
                lua_block(random, count, depth + 1)
            ),
        }
    })
}

pub fn lua(random: &mut Random, statements: usize) -> String {
    lua_block(random, statements, 0) + "\n"
}

fn python_expression(random: &mut Random, depth: usize) -> String {
    let name = *random.pick(&["self", "value", "items", "key", "result", "match", "index"]);
    if depth == 0 {
        return (*random.pick(&[name, name, name, "0", "42", "1.5e3", "'text'", "\"\"", "None"]))
            .into();
    }
    let [a, b] = [(); 2].map(|()| {
        let depth = random.below(depth);
        python_expression(random, depth)
    });
    match random.below(8) {
        0 => format!("{name}.get({a}, default={b})"),
        1 => format!("({a} {} {b})", random.pick(&["+", "*", "==", "and", "not in", "<<"])),
        2 => format!("{name}[{a}:{b}]"),
        3 => format!("[{a} for {name} in {b}]"),
        4 => format!("{{{a}: {b},\n    **{name}}}"),
        5 => format!("({a} if {name} else {b})"),
        _ => format!("self.{name}"),
    }
}

/// A few statements of Python, with blocks up to `depth` deep.
pub fn python(random: &mut Random, depth: usize) -> String {
    let statement = |random: &mut Random| {
        let [a, b] = [(); 2].map(|()| python_expression(random, 2));
        let kind = random.below(if depth == 0 { 4 } else { 8 });
        let mut block = || {
            python(random, depth - 1)
                .lines()
                .map(|line| format!("    {line}\n"))
                .collect::<String>()
        };
        match kind {
            0 => format!("result = {a}\n"),
            1 => format!("self.items[{a}] += {b}  # keeps the count\n"),
            2 => format!("log.debug('%s is {{}}', {a})\n"),
            3 => format!("return {a}\n"),
            4 => format!("if {a}:\n{}else:\n{}", block(), block()),
            5 => format!("for key, value in {a}:\n{}", block()),
            6 => format!("try:\n{}except KeyError as error:\n{}", block(), block()),
            _ => format!(
                "def update(self, key, value={a}):\n    \"\"\"Stores the value under its key.\"\"\"\n{}\n",
                block()
            ),
        }
    };
    (0..1 + random.below(4)).map(|_| statement(random)).collect()
}
