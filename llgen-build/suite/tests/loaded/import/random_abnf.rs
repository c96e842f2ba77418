//! Random ABNF, against a matcher that follows the rules character by character.

use super::accepts;
use llgen_build::cli::{Built, import_with};
use llgen_suite::random::Random;
use std::collections::HashMap;

/// Two letters, a digit and two signs: the import cuts runs by these kinds.
const ALPHABET: &str = "ab1.-";
const RULES: usize = 4;
const LONGEST: usize = 14;

enum Element {
    Text(String),
    Class(Vec<char>),
    Rule(usize),
    Sequence(Vec<Element>),
    Choice(Vec<Element>),
    Repeat(Box<Element>, usize, Option<usize>),
}

/// A set of places in the input, with a bit for each.
type Places = u32;

impl Element {
    fn random(random: &mut Random, rule: usize, depth: usize) -> Self {
        let letter = |random: &mut Random| char::from(*random.pick(ALPHABET.as_bytes()));
        let parts = |random: &mut Random| {
            (0..2 + random.below(2)).map(|_| Self::random(random, rule, depth - 1)).collect()
        };
        match random.below(if depth == 0 { 4 } else { 11 }) {
            0 => Self::Text((0..=random.below(2)).map(|_| letter(random)).collect()),
            2 if rule + 1 < RULES => Self::Rule(rule + 1 + random.below(RULES - rule - 1)),
            3 if random.one_in(3) => Self::Sequence(vec![
                Self::Text(letter(random).into()),
                Self::Rule(random.below(RULES)),
            ]),
            1..=3 => Self::Class((0..=random.below(3)).map(|_| letter(random)).collect()),
            4 | 5 => Self::Sequence(parts(random)),
            6 => Self::Choice(parts(random)),
            _ => {
                let counts =
                    [(0, None), (1, None), (0, Some(1)), (2, None), (2, Some(2)), (1, Some(3))];
                let (min, max) = *random.pick(&counts);
                Self::Repeat(Box::new(Self::random(random, rule, depth - 1)), min, max)
            }
        }
    }

    fn abnf(&self) -> String {
        let each = |parts: &[Self]| parts.iter().map(Self::abnf).collect::<Vec<_>>();
        match self {
            Self::Text(text) => format!("%s\"{text}\""),
            Self::Class(letters) => {
                let values = letters.iter().map(|&letter| format!("%x{0:X}-{0:X}", letter as u8));
                format!("({})", values.collect::<Vec<_>>().join(" / "))
            }
            Self::Rule(rule) => format!("r{rule}"),
            Self::Sequence(parts) => format!("({})", each(parts).join(" ")),
            Self::Choice(parts) => format!("({})", each(parts).join(" / ")),
            Self::Repeat(part, min, max) => {
                let max = max.map(|max| max.to_string()).unwrap_or_default();
                format!("{min}*{max}({})", part.abnf())
            }
        }
    }

    /// Adds a random match, or its beginning if that grows too long.
    fn write(&self, rules: &[Self], random: &mut Random, out: &mut String) {
        match self {
            _ if out.len() > LONGEST => {}
            Self::Text(text) => out.push_str(text),
            Self::Class(letters) => out.push(*random.pick(letters)),
            Self::Rule(rule) => rules[*rule].write(rules, random, out),
            Self::Sequence(parts) => parts.iter().for_each(|part| part.write(rules, random, out)),
            Self::Choice(parts) => random.pick(parts).write(rules, random, out),
            Self::Repeat(part, min, max) => {
                let rounds = max.unwrap_or(usize::MAX).min(min + random.below(3));
                (0..rounds).for_each(|_| part.write(rules, random, out));
            }
        }
    }
}

struct Matcher<'a> {
    rules: &'a [Element],
    input: &'a str,
    /// The ends of a rule from some starts. Without these, recursion takes exponential time.
    known: HashMap<(usize, Places), Places>,
}

impl Matcher<'_> {
    fn step(&self, starts: Places, length: usize, fits: impl Fn(&str) -> bool) -> Places {
        let places = (0..self.input.len()).filter(|&at| starts & 1 << at != 0);
        places.filter(|&at| fits(&self.input[at..])).fold(0, |ends, at| ends | 1 << (at + length))
    }

    /// Where matches end that begin at `starts`. A rule recurs only after a character, so this ends.
    fn ends(&mut self, element: &Element, starts: Places) -> Places {
        match element {
            _ if starts == 0 => 0,
            Element::Text(text) => self.step(starts, text.len(), |rest| rest.starts_with(text)),
            Element::Class(letters) => self.step(starts, 1, |rest| rest.starts_with(&letters[..])),
            Element::Rule(rule) => {
                let known = self.known.get(&(*rule, starts)).copied();
                let ends = known.unwrap_or_else(|| self.ends(&self.rules[*rule], starts));
                self.known.insert((*rule, starts), ends);
                ends
            }
            Element::Sequence(parts) => parts.iter().fold(starts, |at, part| self.ends(part, at)),
            Element::Choice(parts) => parts.iter().fold(0, |all, it| all | self.ends(it, starts)),
            Element::Repeat(part, min, max) => {
                let mut fresh = (0..*min).fold(starts, |at, _| self.ends(part, at));
                let mut all = fresh;
                for _ in *min..max.unwrap_or(LONGEST + min) {
                    fresh = self.ends(part, fresh) & !all;
                    all |= fresh;
                }
                all
            }
        }
    }
}

#[test]
fn the_spec_accepts_just_what_the_abnf_does() {
    let count = 150 * std::env::var("LLGEN_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    let mut compared = 0;
    let mut sentences = 0;
    for seed in 0..count {
        let mut random = Random(seed);
        let rules: Vec<_> =
            (0..RULES).map(|rule| Element::random(&mut random, rule, 3 - rule.min(1))).collect();
        let abnf: String = rules
            .iter()
            .enumerate()
            .map(|(rule, body)| format!("r{rule} = {}\n", body.abnf()))
            .collect();
        let tokens: &[&str] = if random.one_in(4) { &["r3"] } else { &[] };
        let (spec, report) = import_with(&[("g.abnf", abnf.as_bytes())], Some("r0"), tokens);
        if !report.is_empty() {
            let is_expected = !tokens.is_empty() || report.contains("derives no sentence");
            assert!(is_expected, "{abnf}\n{report}");
            continue;
        }
        let spec = spec.unwrap();
        let built = Built::new(spec.as_bytes()).unwrap();
        compared += 1;
        for _ in 0..150 {
            let mut text = String::new();
            rules[0].write(&rules, &mut random, &mut text);
            let mut text = random.mutate(&text, ALPHABET, 2);
            text.truncate(LONGEST);
            let mut matcher = Matcher { rules: &rules, input: &text, known: HashMap::new() };
            let is_sentence = matcher.ends(&rules[0], 1) & 1 << text.len() != 0;
            assert_eq!(accepts(&built, text.as_bytes()), is_sentence, "{text:?}\n{abnf}\n{spec}");
            sentences += u64::from(is_sentence);
        }
    }
    println!("{compared} grammars, {sentences} sentences");
    assert!(compared > count / 2 && sentences > 20 * count);
}
