//! Random grammars, in a form that owes nothing to llgen's own.

use crate::random::Random;
use std::collections::{BTreeMap, BTreeSet};

pub const LETTERS: &str = "abcde";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(char),
    Rule(usize),
}

#[derive(Clone, Debug)]
pub enum Expr {
    /// With its label, if it has one.
    Symbol(Symbol, Option<char>),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat(char, Box<Expr>),
    /// A repetition that stops before it goes on.
    Lazy(Box<Expr>),
}

#[derive(Clone, Debug)]
pub struct Production {
    pub rule: usize,
    pub body: Expr,
    /// As TOML: `, prec = 1`.
    pub options: String,
}

#[derive(Clone, Debug)]
pub struct Model {
    pub settings: String,
    pub rules: usize,
    pub productions: Vec<Production>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Features {
    Bnf,
    Ebnf,
    /// With precedence and backtracking.
    Exact,
    /// With `greedy` and `assoc = "none"` too, which make the language smaller.
    All,
}

fn expr(random: &mut Random, rules: usize, features: Features, depth: usize) -> Expr {
    let sequence = |random: &mut Random, least| {
        Expr::Sequence(
            (0..least + random.below(2))
                .map(|_| expr(random, rules, features, depth + 1))
                .collect(),
        )
    };
    match if features == Features::Bnf || depth > 1 { 9 } else { random.below(14) } {
        0 => Expr::Choice(vec![sequence(random, 1), sequence(random, 0)]),
        mark @ 1..=3 => Expr::Repeat(['?', '*', '+'][mark - 1], Box::new(sequence(random, 1))),
        _ => {
            let symbol = if random.one_in(3) {
                Symbol::Rule(random.below(rules))
            } else {
                Symbol::Token(char::from(*random.pick(LETTERS.as_bytes())))
            };
            Expr::Symbol(
                symbol,
                (features > Features::Bnf && random.one_in(3)).then(|| *random.pick(&['x', 'y'])),
            )
        }
    }
}

impl Model {
    pub fn random(random: &mut Random, features: Features) -> Self {
        let (rules, mut productions) = (1 + random.below(4), Vec::new());
        for rule in 0..rules {
            for _ in 0..1 + random.below(3) {
                let body = Expr::Sequence(
                    (0..random.below(4)).map(|_| expr(random, rules, features, 0)).collect(),
                );
                let options = if features == Features::All && random.one_in(4) {
                    ", greedy = true"
                } else {
                    ""
                };
                productions.push(Production { rule, body, options: options.into() });
            }
            let own = || Expr::Symbol(Symbol::Rule(rule), Some('x'));
            for level in 0..if features >= Features::Exact && random.one_in(4) {
                1 + random.below(3)
            } else {
                0
            } {
                let operator =
                    Expr::Symbol(Symbol::Token(char::from(*random.pick(LETTERS.as_bytes()))), None);
                let body = Expr::Sequence(
                    [own(), operator, own()][random.pick(&[0..3, 0..3, 0..2, 1..3]).clone()]
                        .to_vec(),
                );
                let assoc = ["left", "right", "none"]
                    [random.below(if features == Features::All { 3 } else { 2 })];
                productions.push(Production {
                    rule,
                    body,
                    options: format!(", prec = {level}, assoc = \"{assoc}\""),
                });
            }
        }
        let mut settings =
            format!("lookahead = {}\nrewrite = {}\n", 1 + random.below(3), !random.one_in(5));
        if features >= Features::Exact && random.one_in(4) {
            settings += &format!("backtrack = [\"r{}\"]\n", random.below(rules));
        }
        Self { settings, rules, productions }
    }

    /// A grammar with `conflicts = "first"`, which is likely to need it.
    pub fn ordered(random: &mut Random, features: Features) -> Self {
        let (mut model, letters) = (Self::random(random, features), 2 + random.below(3));
        model.productions.iter_mut().for_each(|production| production.body.blur(random, letters));
        Self { settings: "conflicts = \"first\"\n".into(), ..model }
    }

    /// As [`ordered`](Self::ordered), with brackets around some parts.
    pub fn bracketed(random: &mut Random) -> Self {
        let mut model = Self::ordered(random, Features::Ebnf);
        for production in &mut model.productions {
            let Expr::Sequence(parts) = &mut production.body else { continue };
            if !random.one_in(4) {
                let start = random.below(parts.len().min(1) + 1);
                let end = start + random.below(parts.len() - start + 1);
                parts.insert(end, Expr::Symbol(Symbol::Token(')'), None));
                parts.insert(start, Expr::Symbol(Symbol::Token('('), None));
            }
        }
        model
    }

    /// A grammar for the tests that compile theirs.
    pub fn compiled(random: &mut Random) -> Self {
        if random.one_in(3) {
            Self::ordered(random, Features::Exact)
        } else {
            Self::random(random, Features::All)
        }
    }

    /// A short rule in two contexts: the shape in which full and strong LL(k) differ.
    pub fn in_two_contexts(random: &mut Random) -> Self {
        let mut production = |rule, start: &[Symbol]| {
            let letters: Vec<_> =
                (0..random.below(3)).map(|_| Symbol::Token(*random.pick(&['a', 'b']))).collect();
            let body = Expr::Sequence(
                start.iter().chain(&letters).map(|&symbol| Expr::Symbol(symbol, None)).collect(),
            );
            Production { rule, body, options: String::new() }
        };
        let context = |letter| [Symbol::Token(letter), Symbol::Rule(1)];
        let productions = vec![
            production(0, &context('c')),
            production(0, &context('d')),
            production(1, &[]),
            production(1, &[]),
        ];
        Self { settings: "lookahead = 3\nrewrite = false\n".into(), rules: 2, productions }
    }

    pub fn toml(&self) -> String {
        let mut text = format!("[grammar]\n{}[skip]\nspace = ' '\n[rules]\n", self.settings);
        for rule in 0..self.rules {
            let own = self.productions.iter().filter(|production| production.rule == rule);
            let alternatives: Vec<_> = own
                .map(|production| {
                    format!("{{ syntax = \"{}\"{} }}", production.body.spell(), production.options)
                })
                .collect();
            text += &format!("r{rule} = [{}]\n", alternatives.join(", "));
        }
        text
    }

    /// Plain BNF, with new rules for groups and repetitions after the productions as written.
    pub fn bnf(&self) -> Vec<(usize, Vec<Symbol>)> {
        let (mut next, mut helpers) = (self.rules, Vec::new());
        let written: Vec<_> = self
            .productions
            .iter()
            .map(|production| (production.rule, production.body.flatten(&mut next, &mut helpers)))
            .collect();
        [written, helpers].concat()
    }

    /// The rules that have actions: those that the start rule reaches, with a label in or on them.
    pub fn rules_with_actions(&self) -> BTreeSet<usize> {
        let (mut reached, mut work, mut found) = (BTreeSet::from([0]), vec![0], BTreeSet::new());
        while let Some(rule) = work.pop() {
            let own = self.productions.iter().filter(|production| production.rule == rule);
            for (symbol, label) in own.flat_map(|production| production.body.symbols()) {
                found.extend(label.map(|_| rule));
                if let Symbol::Rule(callee) = symbol {
                    found.extend(label.map(|_| callee));
                    work.extend(reached.insert(callee).then_some(callee));
                }
            }
        }
        found
    }

    /// A sentence, or the beginning of one that grew too long; perhaps with mistakes.
    pub fn sample(&self, random: &mut Random) -> String {
        let (bnf, mut work, mut text) = (self.bnf(), vec![Symbol::Rule(0)], String::new());
        for _ in 0..60 {
            match work.pop().filter(|_| text.len() < 14) {
                Some(Symbol::Token(letter)) => text.push(letter),
                Some(Symbol::Rule(rule)) => work.extend(
                    random
                        .pick(
                            &bnf.iter()
                                .filter(|production| production.0 == rule)
                                .collect::<Vec<_>>(),
                        )
                        .1
                        .iter()
                        .rev(),
                ),
                None => break,
            }
        }
        let most = 3 * random.below(2);
        random.mutate(&text, LETTERS, most)
    }

    /// A sentence that grows for as long as it can, up to about `length` tokens. Rules that nest
    /// make it deep. The grammar must derive some sentence.
    pub fn long_sentence(&self, random: &mut Random, length: usize) -> String {
        let bnf = self.bnf();
        // By rule: a body that leads to a sentence soonest.
        let mut exits = BTreeMap::new();
        while let Some((rule, body)) = bnf.iter().find(|(rule, body)| {
            !exits.contains_key(rule)
                && body.iter().all(
                    |symbol| !matches!(symbol, Symbol::Rule(inner) if !exits.contains_key(inner)),
                )
        }) {
            exits.insert(*rule, body);
        }
        let (mut work, mut text, mut steps) = (vec![Symbol::Rule(0)], String::new(), 0..8 * length);
        while let Some(symbol) = work.pop() {
            let rule = match symbol {
                Symbol::Token(letter) => {
                    text.push(letter);
                    continue;
                }
                Symbol::Rule(rule) => rule,
            };
            let calls =
                |body: &[Symbol]| body.iter().any(|symbol| matches!(symbol, Symbol::Rule(_)));
            let is_last = !calls(&work);
            let bodies: Vec<_> =
                bnf.iter().filter(|own| own.0 == rule && (!is_last || calls(&own.1))).collect();
            let grows =
                text.len() + work.len() < length && steps.next().is_some() && !bodies.is_empty();
            work.extend(if grows { &random.pick(&bodies).1 } else { exits[&rule] }.iter().rev());
        }
        text
    }
}

impl Expr {
    /// Makes some repetitions lazy, and leaves few letters, so that much is ambiguous.
    fn blur(&mut self, random: &mut Random, letters: usize) {
        match self {
            Self::Symbol(Symbol::Token(letter), _) => {
                *letter = char::from(b'a' + (*letter as u8 - b'a') % letters as u8)
            }
            Self::Sequence(parts) | Self::Choice(parts) => {
                parts.iter_mut().for_each(|part| part.blur(random, letters))
            }
            Self::Repeat(_, inner) => {
                inner.blur(random, letters);
                if random.one_in(4) {
                    *self = Self::Lazy(self.clone().into());
                }
            }
            _ => {}
        }
    }

    /// Its symbols with their labels, in the order of their places.
    pub fn symbols(&self) -> Vec<(Symbol, Option<char>)> {
        match self {
            Self::Symbol(symbol, label) => vec![(*symbol, *label)],
            Self::Sequence(parts) | Self::Choice(parts) => {
                parts.iter().flat_map(Self::symbols).collect()
            }
            Self::Repeat(_, inner) | Self::Lazy(inner) => inner.symbols(),
        }
    }

    fn spell(&self) -> String {
        let nested = |expr: &Expr| {
            if let Expr::Choice(_) = expr { format!("({})", expr.spell()) } else { expr.spell() }
        };
        match self {
            Self::Symbol(symbol, Some(label)) => {
                format!("{label}:{}", Self::Symbol(*symbol, None).spell())
            }
            Self::Symbol(Symbol::Token(letter), None) => format!("'{letter}'"),
            Self::Symbol(Symbol::Rule(rule), None) => format!("r{rule}"),
            Self::Sequence(parts) => parts.iter().map(nested).collect::<Vec<_>>().join(" "),
            Self::Choice(parts) => parts.iter().map(Self::spell).collect::<Vec<_>>().join(" | "),
            Self::Repeat(mark, inner) => format!("({}){mark}", inner.spell()),
            Self::Lazy(repeat) => repeat.spell() + "?",
        }
    }

    fn flatten(&self, next: &mut usize, helpers: &mut Vec<(usize, Vec<Symbol>)>) -> Vec<Symbol> {
        let mut flatten = |parts: &[Expr]| {
            parts.iter().map(|part| part.flatten(next, helpers)).collect::<Vec<_>>()
        };
        let (mut bodies, mark) = match self {
            Self::Symbol(symbol, _) => return vec![*symbol],
            Self::Lazy(repeat) => return repeat.flatten(next, helpers),
            Self::Sequence(parts) => return flatten(parts).concat(),
            Self::Choice(parts) => (flatten(parts), '|'),
            Self::Repeat(mark, inner) => (flatten(std::slice::from_ref(inner)), *mark),
        };
        let (helper, once) =
            (Symbol::Rule(*next), if mark == '+' { bodies[0].clone() } else { Vec::new() });
        bodies[0].extend("*+".contains(mark).then_some(helper));
        bodies.extend((mark != '|').then(Vec::new));
        helpers.extend(bodies.into_iter().map(|body| (*next, body)));
        *next += 1;
        [once, vec![helper]].concat()
    }

    /// Where in `symbols` a match can end, if it can begin at `from`.
    pub fn ends(&self, symbols: &[Symbol], from: BTreeSet<usize>) -> BTreeSet<usize> {
        match self {
            Self::Symbol(symbol, _) => from
                .into_iter()
                .filter(|&at| symbols.get(at) == Some(symbol))
                .map(|at| at + 1)
                .collect(),
            Self::Sequence(parts) => parts.iter().fold(from, |from, part| part.ends(symbols, from)),
            Self::Choice(parts) => {
                parts.iter().flat_map(|part| part.ends(symbols, from.clone())).collect()
            }
            Self::Lazy(repeat) => repeat.ends(symbols, from),
            Self::Repeat('?', inner) => &inner.ends(symbols, from.clone()) | &from,
            Self::Repeat(mark, inner) => {
                let first = if *mark == '+' { inner.ends(symbols, from) } else { from };
                symbols.iter().fold(first, |all, _| &inner.ends(symbols, all.clone()) | &all)
            }
        }
    }
}
