//! What ANTLR's literals, sets and comments say.

use super::model::Member;
use std::iter::Peekable;
use std::str::Chars;

/// The next character. It may be half of a surrogate pair, as in Java.
fn unit(letters: &mut Peekable<Chars<'_>>) -> Option<Result<u32, String>> {
    let letter = letters.next()?;
    Some(Ok(match (letter == '\\').then(|| letters.next()).flatten() {
        None => letter.into(),
        Some('u') => {
            let digits: String = match letters.next_if_eq(&'{') {
                Some(_) => letters.take_while(|&letter| letter != '}').collect(),
                None => letters.take(4).collect(),
            };
            let code =
                u32::from_str_radix(&digits, 16).ok().filter(|&code| code <= char::MAX.into());
            return Some(code.ok_or(format!(
                "`\\u{digits}` is no character; write `\\u00E9` or `\\u{{1F600}}`"
            )));
        }
        Some('n') => 0x0A,
        Some('r') => 0x0D,
        Some('t') => 0x09,
        Some('b') => 0x08,
        Some('f') => 0x0C,
        Some(other) if other.is_ascii_alphanumeric() => {
            return Some(Err(format!(
                "ANTLR has no escape `\\{other}`; write `\\\\` for a backslash"
            )));
        }
        Some(other) => other.into(),
    }))
}

/// The characters between the quotes of `literal`.
pub fn codes(literal: &str) -> Result<Vec<u32>, String> {
    let (mut letters, mut codes) = (literal[1..literal.len() - 1].chars().peekable(), Vec::new());
    while let Some(code) = unit(&mut letters).transpose()? {
        match (codes.last_mut(), code) {
            (Some(high @ 0xD800..0xDC00), 0xDC00..0xE000) => {
                *high = 0x10000 + ((*high & 0x3FF) << 10) + (code & 0x3FF)
            }
            _ => codes.push(code),
        }
    }
    Ok(codes)
}

/// UTF-8 has no surrogates, so those are left out.
pub fn range(low: u32, high: u32) -> Option<Member> {
    let (low, high) =
        (char::from_u32(low).unwrap_or('\u{E000}'), char::from_u32(high).unwrap_or('\u{D7FF}'));
    (low <= high).then_some(Member::Range(low, high))
}

pub fn members(set: &str) -> Result<Vec<Member>, String> {
    let (mut letters, mut members) = (set[1..set.len() - 1].chars().peekable(), Vec::new());
    loop {
        let ahead: String = letters.clone().take(3).collect();
        if ahead.eq_ignore_ascii_case("\\p{") {
            let name: String = letters.by_ref().take_while(|&letter| letter != '}').collect();
            members.push(Member::Property(name + "}"));
            continue;
        }
        let Some(low) = unit(&mut letters).transpose()? else { return Ok(members) };
        let is_range = letters.clone().nth(1).is_some() && letters.next_if_eq(&'-').is_some();
        let high = if is_range { unit(&mut letters).transpose()?.unwrap_or(low) } else { low };
        members.extend(range(low, high));
    }
}

/// The lines of a comment, without its markers.
pub fn comment(text: &str) -> Vec<String> {
    let inside =
        text.strip_prefix("//").unwrap_or_else(|| text[2..text.len() - 2].trim_matches('*'));
    let line = |line: &str| {
        let line =
            line.trim_start().strip_prefix('*').filter(|_| !text.starts_with("//")).unwrap_or(line);
        line.strip_prefix(' ').unwrap_or(line).trim_end().to_string()
    };
    let lines: Vec<_> = inside.lines().map(line).skip_while(String::is_empty).collect();
    let count = lines.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1);
    // These steer a formatter of `.g4` files.
    lines.into_iter().take(count).filter(|line| !line.contains("$antlr-format")).collect()
}
