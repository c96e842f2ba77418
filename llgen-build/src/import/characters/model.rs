//! A grammar over characters, whichever notation it came in.

use crate::diagnostic::nearest;
use crate::graph;
use crate::import::regular::{Alphabet, Budget, Count, Ranges, Regex};
use crate::import::sources::{Place, Sources};

/// The most sets in a rule with all that it uses written out.
const LARGEST_PATTERN: usize = 20_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// Text in quotes.
    Text(Regex),
    /// A class of characters, or anything else that has no rules inside it.
    Pattern(Regex),
    Rule(usize),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat(Box<Expr>, Count),
    /// What the first matches and the second does not.
    Except(Box<[Expr; 2]>, Place),
    /// What cannot be imported, with the cause and the fix. It is an error if a start rule needs it.
    Fault {
        place: Place,
        cause: String,
        fix: String,
    },
    /// Takes the place of text and patterns once they have been carved.
    Stretch(usize),
}

impl Expr {
    pub const EMPTY: Self = Self::Sequence(Vec::new());

    pub fn text(sets: impl IntoIterator<Item = Ranges>) -> Self {
        let sets: Vec<_> = sets.into_iter().map(Regex::Set).collect();
        if sets.is_empty() { Self::EMPTY } else { Self::Text(Regex::Sequence(sets)) }
    }

    pub fn class(ranges: Ranges) -> Self {
        Self::Pattern(Regex::Set(ranges))
    }

    pub fn sequence(mut parts: Vec<Self>) -> Self {
        parts.retain(|part| *part != Self::EMPTY);
        if parts.len() == 1 { parts.remove(0) } else { Self::Sequence(parts) }
    }

    pub fn choice(parts: Vec<Self>) -> Self {
        let mut all: Vec<_> = parts.into_iter().flat_map(Self::into_alternatives).collect();
        if all.len() == 1 { all.remove(0) } else { Self::Choice(all) }
    }

    pub fn repeat(self, count: Count) -> Self {
        match count {
            Count::ONCE => self,
            _ if count.max == Some(0) || self == Self::EMPTY => Self::EMPTY,
            _ => Self::Repeat(Box::new(self), count),
        }
    }

    pub fn into_alternatives(self) -> Vec<Self> {
        if let Self::Choice(parts) = self { parts } else { vec![self] }
    }

    pub fn alternatives(&self) -> &[Self] {
        if let Self::Choice(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat(part, _) => std::slice::from_ref(part),
            Self::Except(parts, _) => &parts[..],
            _ => &[],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat(part, _) => std::slice::from_mut(part),
            Self::Except(parts, _) => &mut parts[..],
            _ => &mut [],
        }
    }

    /// Shows `visit` this and all that is inside it.
    pub fn each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.parts().iter().for_each(|part| part.each(visit));
    }

    /// The same, from the inside out.
    pub fn each_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        self.parts_mut().iter_mut().for_each(|part| part.each_mut(visit));
        visit(self);
    }

    pub fn rules(&self) -> Vec<usize> {
        let mut rules = Vec::new();
        self.each(&mut |part| {
            if let Self::Rule(rule) = part {
                rules.push(*rule);
            }
        });
        rules
    }

    /// As a regular expression, if `rule` gives one for each rule that it uses.
    pub fn regex(&self, rule: &impl Fn(usize) -> Option<Regex>) -> Option<Regex> {
        let parts = || self.parts().iter().map(|part| part.regex(rule)).collect::<Option<Vec<_>>>();
        match self {
            Self::Text(regex) | Self::Pattern(regex) => Some(regex.clone()),
            Self::Rule(index) => rule(*index),
            Self::Sequence(_) => Some(Regex::sequence(parts()?)),
            Self::Choice(_) => Some(Regex::choice(parts()?)),
            Self::Repeat(part, count) => Some(part.regex(rule)?.repeat(*count)),
            Self::Except(..) | Self::Fault { .. } | Self::Stretch(_) => None,
        }
    }

    /// Its characters, if each of its matches is just one. `classes` has the same for each rule.
    pub fn as_class(&self, classes: &[Option<Ranges>]) -> Option<Ranges> {
        match self {
            Self::Text(Regex::Sequence(sets)) if sets.len() == 1 => Some(sets[0].symbols()),
            Self::Pattern(Regex::Set(ranges)) => Some(ranges.clone()),
            Self::Rule(rule) => classes[*rule].clone(),
            Self::Choice(parts) => {
                let sets = parts.iter().map(|part| part.as_class(classes));
                Some(sets.collect::<Option<Vec<_>>>()?.iter().flat_map(Ranges::iter).collect())
            }
            _ => None,
        }
    }

    pub fn is_nullable(&self, rules: &[bool]) -> bool {
        match self {
            Self::Text(regex) | Self::Pattern(regex) => regex.is_nullable(),
            Self::Rule(rule) => rules[*rule],
            Self::Sequence(parts) => parts.iter().all(|part| part.is_nullable(rules)),
            Self::Choice(parts) => parts.iter().any(|part| part.is_nullable(rules)),
            Self::Repeat(part, count) => count.min == 0 || part.is_nullable(rules),
            Self::Except(..) | Self::Fault { .. } | Self::Stretch(_) => false,
        }
    }
}

#[derive(Clone)]
pub struct Rule {
    /// As the spec has it.
    pub name: String,
    pub body: Expr,
    pub comments: Vec<String>,
    pub place: Place,
    /// The notation defines it, not the file. It makes no node.
    pub is_built_in: bool,
    /// `--token` names it.
    pub is_token: bool,
}

impl Rule {
    pub fn new(name: String, body: Expr, place: Place) -> Self {
        Self { name, body, comments: Vec::new(), place, is_built_in: false, is_token: false }
    }
}

/// Whether a grammar that has no white space of its own allows it between tokens.
#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    Exact,
    /// Only if keywords would otherwise run into the words after them.
    IfWordsTouch,
    Free,
}

#[derive(Clone)]
pub struct Grammar {
    pub rules: Vec<Rule>,
    pub starts: Vec<usize>,
    pub alphabet: Alphabet,
    pub spacing: Spacing,
    pub comments: Vec<String>,
}

impl Grammar {
    pub fn new(rules: Vec<Rule>, alphabet: Alphabet, spacing: Spacing) -> Self {
        Self { rules, starts: Vec::new(), alphabet, spacing, comments: Vec::new() }
    }

    /// The rules that each rule uses.
    pub fn uses(&self) -> Vec<Vec<usize>> {
        self.rules.iter().map(|rule| rule.body.rules()).collect()
    }

    /// Each rule after those that it uses, as far as recursion allows.
    pub fn inner_first(&self) -> Vec<usize> {
        graph::Components::new(&self.uses()).members.concat()
    }

    /// The rule that the command line calls `wanted` after `flag`.
    pub fn find(&self, wanted: &str, flag: &str, sources: &mut Sources) -> Option<usize> {
        let name = crate::import::draft::name(wanted.trim_matches(['<', '>']));
        let names = || self.rules.iter().map(|rule| rule.name.as_str());
        let exact = names().position(|known| known == name);
        let found = exact.or_else(|| names().position(|known| known.eq_ignore_ascii_case(&name)));
        if found.is_none() {
            let near = nearest(&name, names()).unwrap_or(&self.rules[0].name);
            sources
                .error(&self.rules[0].place, format!("there is no rule `{wanted}` for `{flag}`"))
                .fix(format!("try `{flag} {near}`"));
        }
        found
    }

    pub fn pin_tokens(&mut self, names: &[String], sources: &mut Sources) {
        for name in names {
            if let Some(rule) = self.find(name, "--token", sources) {
                self.rules[rule].is_token = true;
                self.rules[rule].is_built_in = false;
            }
        }
    }

    /// Removes the rules that no start rule needs.
    pub fn keep_reachable(&mut self) {
        let is_needed = graph::reachable(&self.uses(), self.starts.iter().copied());
        let mut numbers = Vec::new();
        let mut kept = Vec::new();
        for (rule, is_needed) in std::mem::take(&mut self.rules).into_iter().zip(is_needed) {
            numbers.push(kept.len());
            kept.extend(is_needed.then_some(rule));
        }
        for rule in &mut kept {
            rule.body.each_mut(&mut |part| {
                if let Expr::Rule(used) = part {
                    *used = numbers[*used];
                }
            });
        }
        self.starts.iter_mut().for_each(|start| *start = numbers[*start]);
        self.rules = kept;
    }

    /// For each rule that is not a token: its characters, if each of its matches is just one.
    pub fn classes(&self) -> Vec<Option<Ranges>> {
        let mut classes = vec![None; self.rules.len()];
        for index in self.inner_first() {
            if !self.rules[index].is_token {
                classes[index] = self.rules[index].body.as_class(&classes);
            }
        }
        classes
    }

    /// Which rules can match the empty text.
    pub fn nullable(&self) -> Vec<bool> {
        let order = self.inner_first();
        let mut nullable = vec![false; self.rules.len()];
        loop {
            let before = nullable.clone();
            for &index in &order {
                nullable[index] = self.rules[index].body.is_nullable(&nullable);
            }
            if nullable == before {
                return nullable;
            }
        }
    }

    /// Reports the faults, and turns each exception and each token into one pattern.
    pub fn resolve_patterns(&mut self, sources: &mut Sources) {
        for rule in &self.rules {
            rule.body.each(&mut |part| {
                if let Expr::Fault { place, cause, fix } = part {
                    sources.error(place, cause).fix(fix);
                }
            });
        }
        if !sources.are_sound() {
            return;
        }
        let budget = Budget::default();
        let nullable = self.nullable();
        let mut regexes: Vec<Option<Regex>> = vec![None; self.rules.len()];
        for index in self.inner_first() {
            let rule = &mut self.rules[index];
            let known = |used: usize| {
                let regex = regexes[used].as_ref()?;
                budget.spend(regex.size()).map(|()| regex.clone())
            };
            rule.body.each_mut(&mut |part| {
                resolve_one_or_more(part, &nullable);
                resolve_exception(part, &known, &budget, sources);
            });
            let regex = rule.body.regex(&known).filter(|regex| regex.size() <= LARGEST_PATTERN);
            match &regex {
                Some(regex) if rule.is_token => rule.body = Expr::Pattern(regex.clone()),
                None if rule.is_token => {
                    sources
                        .error(&rule.place, format!("`{}` cannot be one token", rule.name))
                        .note("it is too large, or it has a rule that stands inside itself")
                        .fix("name smaller rules with `--token`");
                }
                _ => {}
            }
            regexes[index] = regex;
        }
    }
}

/// ISO's `{a}-` is one or more of any `a`, even one that has recursion.
fn resolve_one_or_more(expr: &mut Expr, nullable: &[bool]) {
    if let Expr::Except(sides, _) = expr
        && let [Expr::Repeat(round, Count::ANY), unwanted] = &**sides
        && *unwanted == Expr::EMPTY
        && !round.is_nullable(nullable)
    {
        *expr = round.clone().repeat(Count::SOME);
    }
}

fn resolve_exception(
    expr: &mut Expr,
    known: &impl Fn(usize) -> Option<Regex>,
    budget: &Budget,
    sources: &mut Sources,
) {
    let Expr::Except(sides, place) = expr else { return };
    let difference = || {
        let [wanted, unwanted] = sides.each_ref().map(|side| side.regex(known)?.dfa(budget));
        wanted?.without(&unwanted?, budget)
    };
    let difference = difference();
    if difference.as_ref().is_some_and(|difference| difference.is_empty()) {
        sources.error(place, "nothing is left after this `-`").fix("take less away");
    }
    let regex = difference.and_then(|difference| difference.regex(LARGEST_PATTERN / 10));
    if regex.is_none() {
        sources
            .error(place, "this `-` cannot be worked out")
            .note("a side is too large, or has a rule that stands inside itself")
            .fix("leave the exception out, and check for it in an action");
    }
    *expr = Expr::Pattern(regex.unwrap_or(Regex::EMPTY));
}
