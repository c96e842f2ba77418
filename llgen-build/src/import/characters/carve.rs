//! Finds the parts of rules that would each make a good token.
//!
//! A rule for one character may vanish into a token. Every other rule keeps its node in the tree.
//! Nothing here bears on the language, only on how well the tokens suit a reader.

use super::kinds::{self, Kinds};
use super::loops::{self, Visit};
use super::model::{Expr, Grammar};
use crate::import::regular::{Count, Ranges, Regex};

/// A class with so many of ASCII's 95 printable characters is free text.
const FREE_TEXT: usize = 80;

/// A part of a rule that has only characters in it.
pub struct Stretch {
    pub regex: Regex,
    pub rule: usize,
    /// It is a rule that `--token` names, and is never cut.
    pub is_pinned: bool,
    /// It is a word in quotes.
    pub is_keyword: bool,
    /// The characters that can come right after it.
    pub follow: Ranges,
}

struct Carver<'a> {
    grammar: &'a Grammar,
    classes: Vec<Option<Ranges>>,
    nullable: Vec<bool>,
    /// White space may stand between quoted texts, so they are not joined.
    is_spaced: bool,
    rule: usize,
    stretches: Vec<Stretch>,
}

/// Whether the end of `left` and the start of `right` can be the same kind of character.
fn touches(left: &Regex, right: &Regex) -> bool {
    Kinds::of(&left.last()).meets(Kinds::of(&right.first()))
}

/// Whether it is one sign, such as opens an escape or a string.
fn is_opener(regex: &Regex) -> bool {
    let is_sign = |code| u8::try_from(code).is_ok_and(|byte| byte.is_ascii_punctuation());
    regex.size() == 1 && !regex.is_nullable() && regex.symbols().only().is_some_and(is_sign)
}

fn is_free_text(regex: &Regex) -> bool {
    !regex.is_bounded()
        && regex.symbols().intersection(&Ranges::between(' ', '~')).len() >= FREE_TEXT
}

fn is_keyword(expr: &Expr) -> bool {
    matches!(expr, Expr::Text(text) if text.size() > 1 && text.symbols().without(&kinds::letters()).is_empty())
}

impl Carver<'_> {
    /// `expr` as a regular expression, if it uses no rule that must keep its node.
    fn flat(&self, expr: &Expr) -> Option<Regex> {
        expr.regex(&|index| {
            let rule = &self.grammar.rules[index];
            match &self.classes[index] {
                Some(class) => Some(Regex::Set(class.clone())),
                None if rule.is_built_in => rule.body.regex(&|_| None).filter(Regex::is_bounded),
                None => None,
            }
        })
    }

    /// The same, if it may also be joined with what is next to it.
    fn joinable(&self, expr: &Expr) -> Option<Regex> {
        let mut has_class = false;
        expr.each(&mut |part| has_class |= matches!(part, Expr::Rule(_) | Expr::Pattern(_)));
        self.flat(expr).filter(|_| has_class || !self.is_spaced)
    }

    /// `parts` in groups that belong together.
    fn groups<'e>(&self, parts: &'e [Expr]) -> Vec<&'e [Expr]> {
        let mut groups: Vec<&[Expr]> = Vec::new();
        let mut last_kinds = Kinds::default();
        let mut start = 0;
        for (index, part) in parts.iter().enumerate() {
            let regex = self.joinable(part).unwrap_or(Regex::choice([]));
            if last_kinds.meets(Kinds::of(&regex.first())) {
                groups.pop();
            } else {
                start = index;
                last_kinds = Kinds::default();
            }
            groups.push(&parts[start..=index]);
            let before = if regex.is_nullable() { last_kinds } else { Kinds::default() };
            last_kinds = before.or(Kinds::of(&regex.last()));
        }
        groups
    }

    /// Whether `parts` are an escape such as `"%" HEX HEX`, or a string such as `"<" *TEXT ">"`.
    /// Their first sign keeps the rest apart from all other tokens.
    fn is_opened(&self, parts: &[Expr]) -> bool {
        let Some(regexes) = parts.iter().map(|part| self.flat(part)).collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        let [opener, second, ..] = &regexes[..] else { return false };
        let is_escape = regexes.iter().all(Regex::is_bounded)
            && self.groups(&parts[1..]).len() == 1
            && Kinds::of(&regexes[regexes.len() - 1].last()).meets(Kinds::LETTERS_AND_DIGITS);
        !self.is_spaced && is_opener(opener) && (is_escape || is_free_text(second))
    }

    /// Whether all of `expr` makes one stretch.
    fn is_whole(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Text(_) | Expr::Pattern(_) => true,
            Expr::Rule(_) => self.flat(expr).is_some(),
            Expr::Sequence(parts) => parts.len() > 1 && self.groups(parts).len() == 1,
            Expr::Repeat(part, count) => self.joinable(part).is_some_and(|round| {
                let is_run = count.repeats() && part.as_class(&self.classes).is_some();
                let has_words = part.alternatives().iter().any(is_keyword);
                is_run || count.repeats() && touches(&round, &round) && !has_words
            }),
            Expr::Choice(parts) => self.is_whole_choice(expr, parts),
            _ => false,
        }
    }

    /// Quoted alternatives stay apart, so that the tree tells which it was.
    fn is_whole_choice(&self, choice: &Expr, parts: &[Expr]) -> bool {
        if parts.iter().all(|part| matches!(part, Expr::Text(_))) || parts.iter().any(is_keyword) {
            return false;
        }
        let begin_alike = |pair: &[Expr]| {
            let [one, other] =
                [&pair[0], &pair[1]].map(|part| self.flat(part).map(|it| it.first()));
            one.zip(other).is_some_and(|(one, other)| Kinds::of(&one).meets(Kinds::of(&other)))
        };
        choice.as_class(&self.classes).is_some()
            || parts.iter().all(|part| self.is_whole(part)) && parts.windows(2).all(begin_alike)
    }

    fn stretch(&mut self, expr: &Expr) -> Expr {
        let regex = self.flat(expr).unwrap_or(Regex::EMPTY);
        self.stretches.push(Stretch {
            regex,
            rule: self.rule,
            is_pinned: self.grammar.rules[self.rule].is_token,
            is_keyword: is_keyword(expr),
            follow: Ranges::default(),
        });
        Expr::Stretch(self.stretches.len() - 1)
    }

    /// Makes `*(letter / digit / escape)` into `*(1*(letter / digit) / escape)`.
    fn make_runs(&self, round: &mut Expr) {
        let is_class = |part: &Expr| part.as_class(&self.classes).is_some();
        let run = |class: Expr| class.repeat(Count::SOME);
        loops::each_alone(round, &self.nullable, &mut |part| {
            let classes = part.alternatives().iter().filter(|part| is_class(part));
            let class = Expr::choice(classes.cloned().collect());
            let is_quoted = class.alternatives().iter().all(|part| matches!(part, Expr::Text(_)));
            if is_quoted {
                return Visit::Inside;
            }
            let others = part.alternatives().iter().filter(|part| !is_class(part)).cloned();
            *part = Expr::choice([run(class)].into_iter().chain(others).collect());
            Visit::Inside
        });
    }

    fn alternative(&mut self, expr: &Expr) -> Expr {
        match expr {
            Expr::Sequence(parts) if self.is_opened(parts) => self.stretch(expr),
            _ => self.carve(expr),
        }
    }

    fn carve(&mut self, expr: &Expr) -> Expr {
        match expr {
            Expr::Rule(rule) if !self.grammar.rules[*rule].is_built_in => expr.clone(),
            _ if self.is_whole(expr) => self.stretch(expr),
            Expr::Sequence(parts) => {
                let groups = self.groups(parts);
                let carve = |group: &[Expr]| match group {
                    [only] => self.carve(only),
                    _ => self.stretch(&Expr::Sequence(group.to_vec())),
                };
                Expr::Sequence(groups.into_iter().map(carve).collect())
            }
            Expr::Choice(parts) => {
                Expr::Choice(parts.iter().map(|part| self.alternative(part)).collect())
            }
            Expr::Repeat(part, count) => {
                let mut round = (**part).clone();
                if loops::is_open(*count) {
                    self.make_runs(&mut round);
                }
                self.carve(&round).repeat(*count)
            }
            _ => expr.clone(),
        }
    }
}

/// Puts stretches in place of all text in the rules, and removes the rules that they swallow.
pub fn carve(grammar: &mut Grammar, is_spaced: bool) -> Vec<Stretch> {
    let mut carver = Carver {
        grammar,
        classes: grammar.classes(),
        nullable: grammar.nullable(),
        is_spaced,
        rule: 0,
        stretches: Vec::new(),
    };
    let mut bodies = vec![None; grammar.rules.len()];
    let mut work = grammar.starts.clone();
    while let Some(rule) = work.pop() {
        if bodies[rule].is_none() {
            carver.rule = rule;
            let body = carver.alternative(&grammar.rules[rule].body);
            work.extend(body.rules().into_iter().rev());
            bodies[rule] = Some(body);
        }
    }
    let mut stretches = carver.stretches;
    for (rule, body) in grammar.rules.iter_mut().zip(bodies) {
        rule.body = body.unwrap_or(Expr::EMPTY);
    }
    grammar.keep_reachable();
    for (index, rule) in grammar.rules.iter().enumerate() {
        rule.body.each(&mut |part| {
            if let Expr::Stretch(stretch) = part {
                stretches[*stretch].rule = index;
            }
        });
    }
    stretches
}
