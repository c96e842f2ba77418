//! Parser rules as entries of `[rules]`.

use super::model::{Alternative, Expr, Rule};
use crate::import::draft::{self, Line, Part, free_name, quoted};
use crate::import::sources::{Place, Sources};
use std::collections::{HashMap, HashSet};

/// A token that nothing matches, which gives a rule that never ends something to derive.
pub const NEVER: &str = "never-matched";

pub struct Writer<'a> {
    pub sources: &'a mut Sources,
    /// The names to write for literals.
    pub names: HashMap<String, String>,
    /// The code of each predicate, and its name.
    predicates: Vec<(String, String)>,
    /// Rules that hold a predicate from the middle of an alternative.
    pub guards: Vec<draft::Rule>,
    notes: Vec<String>,
}

fn snake_case(code: &str) -> String {
    let words = code
        .split(|letter: char| !letter.is_ascii_alphanumeric())
        .filter(|word| !["", "this", "self", "p"].contains(word));
    let mut name = String::from(if code.starts_with('!') { "not" } else { "" });
    for word in words.take(4) {
        for (before, letter) in "_".chars().chain(word.chars()).zip(word.chars()) {
            name.extend(
                (before == '_' || before.is_ascii_lowercase() && letter.is_ascii_uppercase())
                    .then_some('_'),
            );
            name.push(letter.to_ascii_lowercase());
        }
    }
    let name = name.trim_start_matches('_');
    if name.starts_with(char::is_alphabetic) { name.into() } else { format!("holds{name}") }
}

/// Whether `expr` is a use of `rule`, with or without a label.
fn is_use(expr: &Expr, rule: &str) -> bool {
    match expr {
        Expr::Label(_, inner) => is_use(inner, rule),
        _ => matches!(expr, Expr::Name(name, _) if name == rule),
    }
}

/// Whether all of `expr` can be made of the rules that `pass`; with `needs_none`, and of no token.
fn derives(expr: &Expr, pass: &HashSet<&str>, needs_none: bool) -> bool {
    match expr {
        Expr::Name(name, _) if !name.starts_with(char::is_uppercase) => {
            pass.contains(name.as_str())
        }
        Expr::Sequence(parts) => parts.iter().all(|part| derives(part, pass, needs_none)),
        Expr::Repeat(_, suffix) if !suffix.starts_with('+') => true,
        Expr::Choice(_) | Expr::Repeat(..) | Expr::Label(..) => {
            expr.parts().iter().any(|part| derives(part, pass, needs_none))
        }
        Expr::Predicate(..) => true,
        _ => !needs_none,
    }
}

/// The rules that derive a sentence; or with `needs_none`, the empty one.
pub fn deriving(rules: &[Rule], needs_none: bool) -> HashSet<&str> {
    let (mut found, mut rest) = (
        HashSet::new(),
        rules.iter().rev().map(|rule| (rule.name.as_str(), rule.body())).collect::<Vec<_>>(),
    );
    loop {
        let count = rest.len();
        rest.retain(|(name, body)| !(derives(body, &found, needs_none) && found.insert(name)));
        if rest.len() == count {
            return found;
        }
    }
}

/// Adds the tokens that `expr` can begin with, and the rules on the way to them.
fn add_first<'a>(
    expr: &'a Expr,
    rules: &'a [Rule],
    nullable: &HashSet<&str>,
    seen: &mut HashSet<&'a str>,
) {
    let mut work = vec![expr];
    while let Some(expr) = work.pop() {
        let leading = |parts: &'a [Expr]| {
            parts
                .iter()
                .take(1 + parts.iter().take_while(|part| derives(part, nullable, true)).count())
        };
        match expr {
            Expr::Name(name, _) if seen.insert(name) => {
                let own = rules
                    .iter()
                    .filter(|rule| rule.name == *name)
                    .flat_map(|rule| &rule.alternatives);
                work.extend(own.flat_map(|alternative| leading(&alternative.elements)));
            }
            Expr::Literal(text) => _ = seen.insert(text),
            Expr::Sequence(parts) => work.extend(leading(parts)),
            _ => work.extend(expr.parts()),
        }
    }
}

/// ANTLR tries a rule's infix alternatives before its postfix ones. This is the order of `rule`'s
/// alternatives, with each postfix one put after the infix ones that may begin alike.
fn order(rule: &Rule, rules: &[Rule], nullable: &HashSet<&str>) -> Vec<usize> {
    let operator = |alternative: &Alternative| match &alternative.elements[..] {
        [first, rest @ ..] if is_use(first, &rule.name) => {
            let (after, mut first) = (Expr::Sequence(rest.into()), HashSet::new());
            add_first(&after, rules, nullable, &mut first);
            Some((
                rest.last().is_some_and(|last| is_use(last, &rule.name)),
                first.into_iter().map(String::from).collect::<HashSet<_>>(),
            ))
        }
        _ => None,
    };
    let (operators, mut order): (Vec<_>, Vec<_>) =
        (rule.alternatives.iter().map(operator).collect(), (0..rule.alternatives.len()).collect());
    let mut places = order.clone();
    for (index, (is_infix, first)) in operators
        .iter()
        .enumerate()
        .filter_map(|(index, operator)| Some((index, operator.as_ref()?)))
    {
        let goes_before = |&other: &usize| {
            operators[other].as_ref().is_some_and(|(infix, own)| {
                !is_infix && (*infix || other < index) && !own.is_disjoint(first)
            })
        };
        places[index] = (0..places.len())
            .filter(goes_before)
            .map(|other| places[other])
            .fold(index, usize::max);
    }
    order.sort_by_key(|&index| (places[index], places[index] != index));
    order
}

impl<'a> Writer<'a> {
    pub fn new(sources: &'a mut Sources, names: HashMap<String, String>) -> Self {
        Self { sources, names, predicates: Vec::new(), guards: Vec::new(), notes: Vec::new() }
    }

    /// The name of the function that is to stand for `code`.
    fn predicate(&mut self, code: &str, place: &Place) -> String {
        let known =
            self.predicates.iter().find(|known| known.0 == code).map(|known| known.1.clone());
        let name = known.unwrap_or_else(|| {
            free_name(&snake_case(code), |name| {
                self.predicates.iter().all(|known| known.1 != *name)
            })
        });
        self.predicates.push((code.into(), name.clone()));
        let warning = self.sources.warning(
            place,
            format!("this predicate is host code, and has become `if = \"{name}\"`"),
        );
        warning.fix("write that function in Rust, in your `Predicates`");
        self.notes.push(format!(
            "Write `{name}` in Rust. It was host code: {{{}}}?",
            code.split_whitespace().collect::<Vec<_>>().join(" ")
        ));
        name
    }

    /// `loose` is a rule whose use at the end of `expr` is not to be bound by `prec`.
    fn part(&mut self, expr: &Expr, loose: Option<&str>, nullable: &HashSet<&str>) -> Part {
        let mut inner = |part: &Expr| self.part(part, loose, nullable);
        match expr {
            Expr::Name(name, _) if loose == Some(name) => {
                Part::Word(format!("{}^0", draft::name(name)))
            }
            Expr::Name(name, _) => Part::Word(draft::name(name)),
            Expr::Literal(text) => {
                self.names.get(text).cloned().map_or_else(|| Part::literal(text), Part::Word)
            }
            Expr::End => Part::Word("$".into()),
            Expr::Any | Expr::Set(..) | Expr::AnyCase(_) | Expr::Exact(_) => Part::Word(".".into()),
            Expr::Not(part) => inner(part).affixed("~", ""),
            Expr::Label(_, part) if **part == Expr::End => inner(part),
            Expr::Label(label, part) => {
                inner(part).affixed(&format!("{}:", draft::name(label)), "")
            }
            Expr::Repeat(part, suffix) => inner(part).affixed("", suffix),
            Expr::Choice(parts) => Part::Choice(parts.iter().map(inner).collect()),
            Expr::Sequence(parts) => {
                let last =
                    parts.iter().rposition(|part| !derives(part, nullable, true)).unwrap_or(0);
                Part::Sequence(
                    parts
                        .iter()
                        .enumerate()
                        .map(|(index, part)| {
                            self.part(part, loose.filter(|_| index >= last), nullable)
                        })
                        .collect(),
                )
            }
            Expr::Predicate(code, place) => {
                let name = self.predicate(code, place);
                // Only an alternative can have a predicate, and only an assertion makes no node.
                let head =
                    Line { name: format!("if-{name}"), place: place.clone(), ..Line::default() };
                let mut line = Line::alternative(&Part::Sequence(Vec::new()), place.clone());
                line.keys.push(("if", quoted(&name, false)));
                let (word, is_new) = (
                    Part::Word(format!("&{}", head.name)),
                    self.guards.iter().all(|guard| guard.head.name != head.name),
                );
                self.guards.extend(is_new.then(|| draft::Rule { head, alternatives: vec![line] }));
                word
            }
        }
    }

    /// `precedence` is what it has if it is an operator.
    fn alternative(
        &mut self,
        rule: &str,
        written: &Alternative,
        precedence: Option<usize>,
        nullable: &HashSet<&str>,
    ) -> Line {
        let (guard, elements) = match &written.elements[..] {
            [Expr::Predicate(code, place), rest @ ..] => (Some(self.predicate(code, place)), rest),
            all => (None, all),
        };
        // To ANTLR, only a use at the very start or end is an operand.
        let [begins, ends] = [elements.first(), elements.last()]
            .map(|end| elements.len() > 1 && end.is_some_and(|end| is_use(end, rule)));
        let precedence = precedence.filter(|_| begins || ends);
        let (left, rest) = elements.split_at(begins.into());
        let rest = self.part(
            &Expr::Sequence(rest.into()),
            precedence.filter(|_| !ends).map(|_| rule),
            nullable,
        );
        let left = left.iter().map(|operand| self.part(operand, None, nullable));
        let part = Part::Sequence(
            left.chain(if let Part::Sequence(parts) = rest { parts } else { vec![rest] }).collect(),
        );
        let mut line = Line::alternative(&part, written.place.clone());
        line.keys.extend(precedence.map(|level| ("prec", level.to_string())));
        line.keys.extend(
            (written.is_right && begins && ends).then(|| ("assoc", quoted("right", false))),
        );
        line.keys.extend(guard.map(|name| ("if", quoted(&name, false))));
        line.comments = written.comments.iter().cloned().chain(self.notes.drain(..)).collect();
        line
    }

    pub fn rule(
        &mut self,
        rule: &Rule,
        rules: &[Rule],
        is_endless: bool,
        nullable: &HashSet<&str>,
    ) -> draft::Rule {
        let begins = |alternative: &Alternative| {
            alternative.elements.first().is_some_and(|first| is_use(first, &rule.name))
        };
        let (has_operators, count) =
            (rule.alternatives.iter().any(begins), rule.alternatives.len());
        let (mut alternatives, mut taken) = (Vec::new(), HashSet::from(["syntax".to_string()]));
        let is_named = rule.alternatives.iter().any(|alternative| alternative.name.is_some());
        let mut name = |name: Option<&str>| {
            if is_named {
                free_name(&draft::name(name.unwrap_or("other")), |name| taken.insert(name.clone()))
            } else {
                String::new()
            }
        };
        for index in order(rule, rules, nullable) {
            let written = &rule.alternatives[index];
            let line = self.alternative(
                &rule.name,
                written,
                has_operators.then_some(count - index),
                nullable,
            );
            alternatives.push(Line { name: name(written.name.as_deref()), ..line });
        }
        if is_endless {
            let comments = vec![
                "Note: no other alternative ever ends, so this rule can never be used.".into(),
            ];
            alternatives.push(Line {
                name: name(None),
                comments,
                ..Line::alternative(&Part::Word(NEVER.into()), rule.place.clone())
            });
        }
        let head = Line {
            name: draft::name(&rule.name),
            comments: rule.comments.clone(),
            place: rule.place.clone(),
            ..Line::default()
        };
        draft::Rule { head, alternatives }
    }
}
