//! Expressions over characters or bytes, as a spec's patterns.

use super::ranges::{END, Ranges};
use super::regex::Regex;

/// What the symbols of a pattern are.
#[derive(Clone, Copy, PartialEq)]
pub enum Alphabet {
    /// Characters, in a spec that reads text.
    Text,
    Bytes,
    /// Characters, in a spec that reads their bytes in UTF-8.
    Utf8Bytes,
}

const SPECIAL: &str = "\\.+*?()|[{^$";
const SPECIAL_IN_CLASS: &str = "\\[]-^&~";

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Choice,
    Sequence,
    Atom,
}

fn symbol(code: u32, special: &str) -> String {
    match char::from_u32(code) {
        Some(letter @ ('\n' | '\r' | '\t')) => letter.escape_default().to_string(),
        Some(letter) if special.contains(letter) => format!("\\{letter}"),
        Some(letter @ ' '..='~') => letter.into(),
        _ if code <= 0xFF => format!("\\x{code:02X}"),
        _ => format!("\\u{{{code:X}}}"),
    }
}

fn members(ranges: &Ranges) -> String {
    let member = |(low, high)| {
        let [first, last] = [low, high].map(|code| symbol(code, SPECIAL_IN_CLASS));
        match high - low {
            0 => first,
            1 => first + &last,
            _ => format!("{first}-{last}"),
        }
    };
    ranges.iter().map(member).collect()
}

/// A pattern for any one of `ranges`.
pub fn class(ranges: &Ranges, alphabet: Alphabet) -> String {
    if *ranges == Ranges::one(END) {
        return "(?:\\z)".into();
    }
    if ranges.contains(END) {
        return format!("(?:{}|\\z)", class(&ranges.without(&Ranges::one(END)), alphabet));
    }
    let all = match alphabet {
        Alphabet::Bytes => Ranges::between(u8::MIN, u8::MAX),
        Alphabet::Text | Alphabet::Utf8Bytes => Ranges::characters(),
    };
    let ranges = ranges.intersection(&all);
    let others = all.without(&ranges);
    let text = match ranges.only() {
        Some(code) => symbol(code, SPECIAL),
        None if ranges.is_empty() => "[^\\s\\S]".into(),
        None if others.is_empty() => "(?s:.)".into(),
        None if others.len() < ranges.len() => format!("[^{}]", members(&others)),
        None => format!("[{}]", members(&ranges)),
    };
    let is_ascii = ranges.iter().all(|(_, high)| high <= 0x7F);
    if alphabet == Alphabet::Utf8Bytes && !is_ascii { format!("(?u:{text})") } else { text }
}

fn spell(regex: &Regex, alphabet: Alphabet, place: Level) -> String {
    let each = |level| regex.parts().iter().map(move |part| spell(part, alphabet, level));
    let (text, level) = match regex {
        Regex::Set(ranges) => (class(ranges, alphabet), Level::Atom),
        Regex::Sequence(_) => (each(Level::Sequence).collect(), Level::Sequence),
        Regex::Choice(_) => (each(Level::Choice).collect::<Vec<_>>().join("|"), Level::Choice),
        Regex::Repeat(_, count) => {
            (each(Level::Atom).chain([count.suffix()]).collect(), Level::Sequence)
        }
        Regex::Lazy(_, count) => {
            (each(Level::Atom).chain([count.suffix() + "?"]).collect(), Level::Sequence)
        }
    };
    if level < place { format!("({text})") } else { text }
}

pub fn pattern(regex: &Regex, alphabet: Alphabet) -> String {
    spell(regex, alphabet, Level::Choice)
}
