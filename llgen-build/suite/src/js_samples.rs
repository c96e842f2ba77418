//! Seeded JavaScript.

use crate::random::Random;

fn expression(random: &mut Random, depth: usize) -> String {
    let name = *random.pick(&["value", "items", "key", "result", "options", "index", "target"]);
    if depth == 0 {
        return (*random.pick(&[name, name, name, "0", "42", "1.5e3", "'text'", "null"])).into();
    }
    let [a, b] = [(); 2].map(|()| {
        let depth = random.below(depth);
        expression(random, depth)
    });
    match random.below(11) {
        0 | 1 => format!("{name}.get({a}, {b})"),
        2 => format!("({a} {} {b})", random.pick(&["+", "/", "===", "&&", "instanceof", "<<"])),
        3 => format!("{name}[{a}]"),
        4 => format!("{name}.map((item, at) => [{a}, ...{b}])"),
        5 => format!("({{ key: {a}, {name} }})"),
        6 => format!("({name} ? {a} : {b})"),
        7 => format!("`${{{a}}} of {{${{{b}}}}}`"),
        8 => format!("/^[(/]+$/u.test({a})"),
        _ => format!("this.{name}"),
    }
}

fn statement(random: &mut Random, depth: usize, is_in_function: bool) -> String {
    let [a, b] = [(); 2].map(|()| expression(random, 2));
    let end = *random.pick(&[";", ";", ";", ""]);
    let kind = random.below(if depth == 0 { 4 } else { 9 });
    let mut block = |is_in_function: bool| {
        let count = 1 + random.below(3);
        let body: String =
            (0..count).map(|_| statement(random, depth - 1, is_in_function)).collect();
        format!("{{\n{}}}", body.lines().map(|line| format!("  {line}\n")).collect::<String>())
    };
    match kind {
        0 => format!("var result = {a}{end}\n"),
        1 => format!("this.items[{a}] += {b}{end} // keeps the count\n"),
        2 if is_in_function => format!("return {a}{end}\n"),
        2 | 3 => format!("log.debug('%s', {a}){end}\n"),
        4 => format!("if ({a}) {} else {}\n", block(is_in_function), block(is_in_function)),
        5 => format!("for (let at = 0; at < {a}; at++) {}\n", block(is_in_function)),
        6 => format!("try {} catch (error) {}\n", block(is_in_function), block(is_in_function)),
        _ => format!(
            "/** Stores the value under its key. */\nfunction update(key, {{ value = {a} }}) {}\n",
            block(true)
        ),
    }
}

/// A script with so many statements at its top.
pub fn javascript(random: &mut Random, statements: usize) -> String {
    (0..statements).map(|_| statement(random, 3, false)).collect()
}
