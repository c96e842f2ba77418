//! Random inputs for the tests of trees. Every other one is damaged.

use llgen_runtime::Grammar;
use llgen_runtime::tree::{Node, Step, Tree};
use llgen_suite::{random::Random, samples};

fn damaged(mut text: String, random: &mut Random) -> String {
    for _ in 0..=random.below(3) {
        let offset = [0, text.len(), random.below(text.len() + 1)][random.below(6).min(2)];
        let end = text.len().min(offset + random.below(4));
        if text.get(offset..end).is_some() {
            text.replace_range(
                offset..end,
                ["", ")", "] ", " ,", "$", " = ", "{"][random.below(7)],
            );
        }
    }
    text
}

fn texts(count: usize, make: fn(&mut Random) -> String) -> impl Iterator<Item = String> {
    let mut random = Random(7);
    (0..count).map(move |index| match make(&mut random) {
        text if index % 2 == 0 => text,
        text => damaged(text, &mut random),
    })
}

pub fn python(count: usize) -> impl Iterator<Item = String> {
    texts(count, |random| (0..=random.below(4)).map(|_| samples::python(random, 3)).collect())
}

fn value(random: &mut Random, depth: usize) -> String {
    let count = if depth == 2 && random.below(8) == 0 { 150 } else { random.below(4) };
    let kind = random.below(if depth == 0 { 2 } else { 4 });
    let inner = (0..count).map(|_| value(random, depth - 1));
    match kind {
        0 => format!("(1){}", " + 2".repeat(count)),
        1 => format!("?{}{}", ["", "<a>", " <+>"][count % 3], "!".repeat(count)),
        2 => format!("[{}]", Vec::from_iter(inner).join(", ")),
        _ => format!("{{{}}}", String::from_iter(inner.map(|own| format!(" k: {own}")))),
    }
}

/// Texts for `typed.toml`.
pub fn entries(count: usize) -> impl Iterator<Item = String> {
    texts(count, |random| {
        let count = random.below(6);
        let entry = |_| {
            let head = [" a =", "pub b +=", "c="][random.below(3)];
            format!("{head} {};\n", value(random, 2))
        };
        (0..count).map(entry).collect()
    })
}

/// All nodes in pre-order.
pub fn nodes<'t, G: Grammar>(tree: &'t Tree<'_, G>) -> impl Iterator<Item = Node<'t, G>> {
    tree.root().walk().filter_map(|step| match step {
        Step::Enter(node) => Some(node),
        _ => None,
    })
}
