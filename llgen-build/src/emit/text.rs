//! Small pieces of source text.

use std::fmt::Display;

/// Indents each line by the blocks that are open. A block opens at the end of a line, and closes at
/// the start of one.
pub fn indent(code: &str) -> String {
    let (mut indented, mut depth) = (String::new(), 0);
    for line in code.lines().filter(|line| !line.is_empty()) {
        depth -= usize::from(line.starts_with('}'));
        indented.extend(std::iter::repeat_n("    ", depth).chain([line, "\n"]));
        depth += usize::from(line.ends_with('{'));
    }
    indented
}

pub fn joined(items: impl IntoIterator<Item = impl Display>, between: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(between)
}

/// Documentation that shows the user's `text` as code, on one line of ASCII.
pub fn code_span(text: &str) -> String {
    let safe = |letter: char| match letter {
        '`' => "\\u{60}".into(),
        ' '..='~' | 'ε' => letter.to_string(),
        _ => letter.escape_default().to_string(),
    };
    format!("`{}`", text.chars().take(200).map(safe).collect::<String>())
}

/// Rising `numbers` as patterns, with a range for each run of them.
pub fn ranges(numbers: impl Iterator<Item = usize>) -> String {
    let numbers: Vec<_> = numbers.collect();
    let pattern = |run: &[usize]| match run {
        [first, .., last] => format!("{first}..={last}"),
        _ => run[0].to_string(),
    };
    joined(numbers.chunk_by(|a, b| a + 1 == *b).map(pattern), ", ")
}
