//! Lexer rules as regular expressions.

use super::model::{Expr, Member, Rule};
use super::read::characters;
use crate::import::draft;
use crate::import::regular::{self, Alphabet};
use std::collections::{HashMap, HashSet};

/// A lazy rule is split into no more tokens than this.
const MOST_BRANCHES: usize = 16;
/// How many rules deep a question follows names.
const DEEPEST: usize = 12;

fn escape(letter: char, special: &str) -> String {
    match letter {
        '\n' | '\r' | '\t' => letter.escape_default().to_string(),
        _ if special.contains(letter) => format!("\\{letter}"),
        ' '..='~' => letter.into(),
        _ if letter.is_lowercase() || letter.is_uppercase() => letter.into(),
        _ => format!("\\u{{{:X}}}", u32::from(letter)),
    }
}

/// The regex crate spells a few of ANTLR's properties otherwise.
fn property(written: &str) -> String {
    let members = match written[3..written.len() - 1].to_ascii_lowercase().as_str() {
        "emojipresentation=emojidefault" => r"\p{Emoji_Presentation}",
        "emojipresentation=textdefault" => r"\p{Emoji}--\p{Emoji_Presentation}",
        "emojipresentation=text" => r"\P{Emoji}",
        "alnum" => r"\p{Alphabetic}\p{Nd}",
        "blank" => r"\p{Zs}\t",
        "xdigit" => r"\p{Nd}\p{Hex_Digit}",
        "inbasiclatin" | "inbasic_latin" | "block=basic_latin" => r"\x00-\x7F",
        _ => return written.into(),
    };
    format!("[{}{members}]", if written.starts_with(r"\P") { "^" } else { "" })
}

fn class(members: &[Member], is_negated: bool) -> String {
    let mut text = String::new();
    for member in members {
        // Two of these in a row would be an operator.
        let special = |text: &str| {
            format!(
                "\\[]-{}",
                ["&", "~"]
                    .into_iter()
                    .find(|sign| text.ends_with(sign))
                    .unwrap_or(if text.is_empty() { "^" } else { "" })
            )
        };
        match *member {
            Member::Property(ref name) => text += &property(name),
            Member::Range(low, high) if low == high => text += &escape(low, &special(&text)),
            Member::Range(low, high) => {
                text += &format!("{}-{}", escape(low, &special(&text)), escape(high, "\\[]-"))
            }
        }
    }
    match (text.is_empty(), is_negated) {
        (true, true) => "(?s:.)".into(),
        (true, false) => "[^\\s\\S]".into(),
        (_, true) => format!("[^{text}]"),
        _ => format!("[{text}]"),
    }
}

/// `level` is 0 at the top of a group, 1 in a sequence and 2 under a repetition.
pub fn regex(expr: &Expr, level: usize) -> String {
    let (text, own) = match expr.bare() {
        Expr::Name(name, _) => (format!("(?&{})", draft::name(name)), 2),
        Expr::Literal(text) => (
            text.chars().map(|letter| escape(letter, "\\.+*?()|[{^$")).collect(),
            1 + usize::from(text.chars().count() == 1),
        ),
        Expr::AnyCase(text) if text.len() == 1 => {
            (format!("[{}{}]", text.to_ascii_lowercase(), text.to_ascii_uppercase()), 2)
        }
        // Without `-u`, `k` would match the Kelvin sign too.
        Expr::AnyCase(text) => (format!("(?i-u:{})", regex(&Expr::Literal(text.clone()), 0)), 2),
        Expr::Exact(exact) => (regular::pattern(exact, Alphabet::Text), 0),
        Expr::Set(members, is_negated) => (class(members, *is_negated), 2),
        Expr::Any => (class(&[], true), 2),
        Expr::End => ("\\z".into(), 1),
        Expr::Sequence(parts) => (parts.iter().map(|part| regex(part, 1)).collect(), 1),
        choice @ Expr::Choice(parts) => match characters(choice) {
            Some(members) => (class(&members, false), 2),
            None => (parts.iter().map(|part| regex(part, 0)).collect::<Vec<_>>().join("|"), 0),
        },
        Expr::Repeat(part, suffix) => (regex(part, 2) + suffix, 1),
        _ => (String::new(), 1),
    };
    if level > own { format!("({text})") } else { text }
}

/// The lexer rules, and what is known of each.
pub struct Rules {
    bodies: HashMap<String, Expr>,
    nullable: HashSet<String>,
    lazy: HashSet<String>,
}

impl Rules {
    pub fn new(rules: &[Rule]) -> Self {
        let bodies = rules.iter().map(|rule| (rule.name.clone(), rule.body())).collect();
        let (mut known, mut count) =
            (Self { bodies, nullable: HashSet::new(), lazy: HashSet::new() }, usize::MAX);
        for _ in 0..100 {
            for rule in rules.iter().rev() {
                let body = &known.bodies[&rule.name];
                let [is_nullable, is_lazy] = [known.is_nullable(body), known.is_lazy(body)];
                known.nullable.extend(is_nullable.then(|| rule.name.clone()));
                known.lazy.extend(is_lazy.then(|| rule.name.clone()));
            }
            if std::mem::replace(&mut count, known.nullable.len() + known.lazy.len()) == count {
                break;
            }
        }
        known
    }

    pub fn is_nullable(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Name(name, _) => self.nullable.contains(name),
            Expr::End => true,
            Expr::Sequence(parts) => parts.iter().all(|part| self.is_nullable(part)),
            Expr::Repeat(_, suffix) if !suffix.starts_with('+') => true,
            _ => expr.parts().iter().any(|part| self.is_nullable(part)),
        }
    }

    pub fn is_lazy(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Name(name, _) => self.lazy.contains(name),
            Expr::Repeat(_, suffix) if suffix.len() > 1 => true,
            _ => expr.parts().iter().any(|part| self.is_lazy(part)),
        }
    }

    /// `expr` without its empty match, which ANTLR's lexer has no use for either.
    pub fn solid(&self, expr: &Expr, depth: usize) -> Option<Expr> {
        let choice = |parts: Vec<Expr>| (!parts.is_empty()).then_some(Expr::Choice(parts));
        match expr {
            _ if !self.is_nullable(expr) => Some(expr.clone()),
            Expr::Name(name, _) => {
                self.solid(&self.bodies[name], (depth < DEEPEST).then_some(depth + 1)?)
            }
            Expr::Choice(parts) => {
                choice(parts.iter().filter_map(|part| self.solid(part, depth)).collect())
            }
            Expr::Sequence(parts) => {
                let from = |first: usize| {
                    Some(Expr::Sequence(
                        [&[self.solid(&parts[first], depth)?], &parts[first + 1..]].concat(),
                    ))
                };
                choice((0..parts.len().min(100)).filter_map(from).collect())
            }
            Expr::Repeat(part, suffix) if suffix.starts_with('?') => self.solid(part, depth),
            Expr::Repeat(part, suffix) => {
                Some(Expr::Repeat(Box::new(self.solid(part, depth)?), suffix.replace('*', "+")))
            }
            _ => None,
        }
    }

    /// `expr` as branches that can each be a token, so that a lazy loop in one does not cut the
    /// others short. That is most often what ANTLR does, and `lazy` checks it.
    pub fn branches(&self, expr: &Expr, depth: usize) -> Vec<Expr> {
        let all: Vec<_> = match expr.bare() {
            _ if depth > DEEPEST || !self.is_lazy(expr) => Vec::new(),
            Expr::Name(name, _) => self.branches(&self.bodies[name], depth + 1),
            Expr::Choice(parts) => parts
                .iter()
                .take(MOST_BRANCHES + 1)
                .flat_map(|part| self.branches(part, depth + 3))
                .collect(),
            Expr::Sequence(parts) => {
                let place = parts.iter().position(|part| self.is_lazy(part)).unwrap_or(0);
                let with = |branch| {
                    Expr::Sequence([&parts[..place], &[branch], &parts[place + 1..]].concat())
                };
                self.branches(&parts[place], depth).into_iter().map(with).collect()
            }
            _ => Vec::new(),
        };
        if (2..=MOST_BRANCHES).contains(&all.len()) { all } else { vec![expr.clone()] }
    }

    /// The text that `expr` matches in any case, if it spells that out as `[Ii] [Ff]` or by fragments.
    pub fn any_case(&self, expr: &Expr) -> Option<String> {
        let letter = |part: &Expr| {
            let part = if let Expr::Name(name, _) = part { self.bodies.get(name)? } else { part };
            match (part.bare(), characters(part).as_deref()) {
                (Expr::AnyCase(text), _) => Some(text.clone()),
                (Expr::Literal(text), _)
                    if text.is_ascii() && !text.contains(char::is_alphabetic) =>
                {
                    Some(text.clone())
                }
                (_, Some(&[Member::Range(a, b), Member::Range(c, d)]))
                    if a == b && c == d && a != c && a.eq_ignore_ascii_case(&c) =>
                {
                    Some(a.to_ascii_lowercase().into())
                }
                _ => None,
            }
        };
        let parts = if let Expr::Sequence(parts) = expr.bare() {
            parts
        } else {
            std::slice::from_ref(expr.bare())
        };
        parts
            .iter()
            .map(letter)
            .collect::<Option<String>>()
            .filter(|text| text.contains(char::is_alphabetic))
    }
}
