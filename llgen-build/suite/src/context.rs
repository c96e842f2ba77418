//! Random grammars with assertions and with tokens that have a context, and their oracle: a lexer
//! that reads the keys as the manual words them, and a parser that tries every way in order.

use crate::random::Random;
use std::cell::Cell;

/// The tokens that are just their letter.
const PLAIN: &str = "abcd";

#[derive(Clone, Debug)]
enum Expr {
    /// A letter of [`PLAIN`], or the name of a [`Twin`].
    Token(char),
    Rule(usize),
    End,
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Optional(Box<Expr>),
    Any(Box<Expr>),
    /// With whether it must hold, or must not.
    Ahead(bool, Box<Expr>),
    Break(bool),
    Gap(bool),
}

/// A token that takes a plain one's letter where its key allows.
#[derive(Clone, Debug)]
struct Twin {
    name: char,
    letter: char,
    key: Key,
}

#[derive(Clone, Debug)]
enum Key {
    After(char),
    NotAfter(char),
    LineStart,
    /// After any spaces.
    Before(char),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token {
    pub name: char,
    pub offset: usize,
    has_gap: bool,
    has_break: bool,
}

#[derive(Clone, Debug)]
pub struct Model {
    /// A rule, whether the alternative begins with that rule, and the rest of it.
    productions: Vec<(usize, bool, Expr)>,
    rules: usize,
    twins: Vec<Twin>,
    pub takes_first: bool,
    /// An assertion may look at several tokens.
    pub reads_on: bool,
}

/// What trying all ways has found.
pub struct Outcome {
    /// The productions of the first parse, in post-order.
    pub parse: Option<Vec<usize>>,
    /// How many tokens some way has matched, with the end of input as one.
    pub reach: usize,
}

fn letter(random: &mut Random) -> char {
    *random.pick(PLAIN.as_bytes()) as char
}

impl Model {
    pub fn random(random: &mut Random) -> Self {
        let twin = |name| {
            let key = match random.below(4) {
                0 => Key::After(letter(random)),
                1 => Key::NotAfter(letter(random)),
                2 => Key::LineStart,
                _ => Key::Before(letter(random)),
            };
            Twin { name, letter: if name == 'X' { 'a' } else { 'b' }, key }
        };
        let mut twins: Vec<_> = "XY".chars().map(twin).collect();
        twins.truncate(random.below(6).saturating_sub(3));
        let mut model = Self {
            productions: Vec::new(),
            rules: 1 + random.below(4),
            twins,
            takes_first: random.one_in(2),
            reads_on: random.one_in(3),
        };
        for rule in 0..model.rules {
            for index in 0..1 + random.below(3) {
                let climbs = index > 0 && random.one_in(5);
                let body = model.sequence(random, 2);
                model.productions.push((rule, climbs, body));
            }
        }
        // The oracle knows the order of the ways only for the left recursion that it climbs.
        model.takes_first &= model.productions.iter().all(|(rule, _, body)| {
            let mut leading = Vec::new();
            body.find_leading(&mut leading);
            leading.iter().all(|other| other > rule)
        });
        model
    }

    pub fn has_twins(&self) -> bool {
        !self.twins.is_empty()
    }

    fn token(&self, random: &mut Random) -> Expr {
        let twin = self.twins.get(random.below(6));
        Expr::Token(twin.map_or_else(|| letter(random), |twin| twin.name))
    }

    fn sequence(&self, random: &mut Random, depth: usize) -> Expr {
        Expr::Sequence((0..1 + random.below(3)).map(|_| self.part(random, depth)).collect())
    }

    fn part(&self, random: &mut Random, depth: usize) -> Expr {
        let holds = random.one_in(2);
        match random.below(if depth == 0 { 13 } else { 18 }) {
            0..=6 => self.token(random),
            7..=9 => Expr::Rule(random.below(self.rules)),
            10 => Expr::Break(holds),
            11 => Expr::Gap(holds),
            12 => {
                let other = if random.one_in(4) { Expr::End } else { self.token(random) };
                Expr::Ahead(holds, Expr::Choice(vec![self.token(random), other]).into())
            }
            13 => Expr::Optional(self.sequence(random, depth - 1).into()),
            14 => Expr::Any(self.sequence(random, depth - 1).into()),
            15 => Expr::Choice([(); 2].map(|()| self.sequence(random, depth - 1)).into()),
            _ if self.reads_on => Expr::Ahead(holds, self.sequence(random, depth - 1).into()),
            _ => Expr::Ahead(holds, self.token(random).into()),
        }
    }

    pub fn toml(&self, settings: &str) -> String {
        let conflicts = if self.takes_first { "first" } else { "error" };
        let mut toml = format!("[grammar]\nconflicts = \"{conflicts}\"\n{settings}\n[tokens]\n");
        for Twin { name, letter, key } in &self.twins {
            let key = match key {
                Key::After(last) => format!("after = '{last}'"),
                Key::NotAfter(last) => format!("not_after = '{last}'"),
                Key::LineStart => "line_start = true".into(),
                Key::Before(next) => format!("before = ' *{next}'"),
            };
            toml += &format!("{name} = {{ literal = '{letter}', {key} }}\n");
        }
        PLAIN.chars().for_each(|name| toml += &format!("{name}.literal = '{name}'\n"));
        toml += "[skip]\nspace = '\\s+'\nnote = '<[^>]*>'\n[rules]\n";
        for rule in 0..self.rules {
            let own = self.productions.iter().filter(|own| own.0 == rule);
            let spell = |(_, climbs, body): &(usize, bool, Expr)| {
                format!(
                    "{}{}",
                    if *climbs { format!("r{rule} ") } else { String::new() },
                    body.spell()
                )
            };
            toml += &format!("r{rule} = {:?}\n", own.map(spell).collect::<Vec<_>>());
        }
        toml
    }

    /// A text that is likely to be a sentence, or nearly one.
    pub fn sample(&self, random: &mut Random) -> String {
        let (mut text, mut work) = (String::new(), vec![Expr::Rule(0)]);
        let mut skipped = "";
        let any_gap = [" ", "  ", "<>", "\n", " \r\n", "\r", "<\n>"];
        for _ in 0..60 {
            let Some(expr) = work.pop().filter(|_| text.len() < 24) else { break };
            match expr {
                Expr::Token(name) => {
                    let twin = self.twins.iter().find(|twin| twin.name == name);
                    text += std::mem::take(&mut skipped);
                    text.push(twin.map_or(name, |twin| twin.letter));
                    skipped = if random.one_in(2) { random.pick::<&str>(&any_gap) } else { "" };
                }
                Expr::Rule(rule) => {
                    let own: Vec<_> = self.productions.iter().filter(|own| own.0 == rule).collect();
                    let (_, climbs, body) = random.pick(&own);
                    work.push(body.clone());
                    work.extend(climbs.then_some(Expr::Rule(rule)));
                }
                Expr::Sequence(parts) => work.extend(parts.into_iter().rev()),
                Expr::Choice(parts) => work.push(random.pick(&parts).clone()),
                Expr::Optional(inner) | Expr::Any(inner) => {
                    work.extend(std::iter::repeat_n(*inner, random.below(5) / 2));
                }
                Expr::Break(true) => skipped = random.pick::<&str>(&any_gap[3..]),
                Expr::Gap(true) => skipped = random.pick::<&str>(&any_gap),
                Expr::Break(false) => skipped = random.pick::<&str>(&["", " "]),
                Expr::Gap(false) => skipped = "",
                Expr::Ahead(..) | Expr::End => {}
            }
        }
        text += skipped;
        let letters: Vec<_> =
            text.match_indices(|own| PLAIN.contains(own)).map(|own| own.0).collect();
        if !letters.is_empty() && random.one_in(3) {
            let (at, new) = (*random.pick(&letters), letter(random));
            let new = [String::new(), new.into(), format!("{new} {}", &text[at..=at])];
            text.replace_range(at..=at, random.pick::<String>(&new));
        }
        text
    }

    /// The last token is `$`.
    pub fn lex(&self, text: &str) -> Vec<Token> {
        let (mut tokens, mut end) = (Vec::<Token>::new(), 0);
        let letters = text.char_indices().filter(|&(_, letter)| PLAIN.contains(letter));
        for (offset, letter) in letters.chain([(text.len(), '$')]) {
            let last = tokens.last().map(|token| token.name);
            let is_allowed = |key: &Key| match *key {
                Key::After(name) => last == Some(name),
                Key::NotAfter(name) => last != Some(name),
                Key::LineStart => offset == 0 || text[..offset].ends_with(['\n', '\r']),
                Key::Before(next) => text[offset + 1..].trim_start_matches(' ').starts_with(next),
            };
            let twin =
                self.twins.iter().find(|twin| twin.letter == letter && is_allowed(&twin.key));
            tokens.push(Token {
                name: twin.map_or(letter, |twin| twin.name),
                offset,
                has_gap: offset > end,
                has_break: text[end..offset].contains(['\n', '\r']),
            });
            end = offset + 1;
        }
        tokens
    }

    /// `None` if there are too many ways to try.
    pub fn parse(&self, tokens: &[Token]) -> Option<Outcome> {
        let search = Search { model: self, tokens, steps: Cell::new(0), reach: Cell::new(0) };
        let mut parse = None;
        search.rule(0, At { index: 0, is_ahead: false }, &[], &mut |at, done| {
            parse = (tokens[at.index].name == '$').then(|| done.to_vec());
            parse.is_some()
        });
        let reach = if parse.is_some() { tokens.len() } else { search.reach.get() };
        (search.steps.get() < MOST_STEPS).then_some(Outcome { parse, reach })
    }

    /// The tokens that some way could match in place of the one at `index`.
    pub fn expected(&self, tokens: &[Token], index: usize) -> Option<Vec<char>> {
        let mut names = Vec::new();
        for name in self.twins.iter().map(|twin| twin.name).chain(PLAIN.chars()).chain(['$']) {
            let mut changed = tokens[..index].to_vec();
            changed.extend([name, '?'].map(|name| Token { name, ..tokens[index] }));
            names.extend((self.parse(&changed)?.reach > index).then_some(name));
        }
        names.sort_unstable();
        Some(names)
    }
}

impl Expr {
    /// Notes the rules that it may begin with. Returns whether it may be empty, as any rule may.
    fn find_leading(&self, rules: &mut Vec<usize>) -> bool {
        match self {
            Self::Token(_) => return false,
            Self::Sequence(parts) => return parts.iter().all(|part| part.find_leading(rules)),
            Self::Choice(parts) => {
                return parts.iter().filter(|part| part.find_leading(rules)).count() > 0;
            }
            Self::Rule(rule) => rules.push(*rule),
            Self::Optional(inner) | Self::Any(inner) | Self::Ahead(_, inner) => {
                inner.find_leading(rules);
            }
            Self::End | Self::Break(_) | Self::Gap(_) => {}
        }
        true
    }

    fn spell(&self) -> String {
        let all = |parts: &[Self], between| {
            parts.iter().map(Self::spell).collect::<Vec<_>>().join(between)
        };
        let not = |holds: bool| if holds { "" } else { "!" };
        match self {
            Self::Token(name) => name.to_string(),
            Self::Rule(rule) => format!("r{rule}"),
            Self::End => "$".into(),
            Self::Sequence(parts) => all(parts, " "),
            Self::Choice(parts) => format!("({})", all(parts, " | ")),
            Self::Optional(inner) => format!("({})?", inner.spell()),
            Self::Any(inner) => format!("({})*", inner.spell()),
            Self::Ahead(holds, inner) => {
                format!("{}({})", if *holds { "&" } else { "!" }, inner.spell())
            }
            Self::Break(holds) => format!("{}@break", not(*holds)),
            Self::Gap(holds) => format!("{}@gap", not(*holds)),
        }
    }
}

const MOST_STEPS: usize = 20_000;

#[derive(Clone, Copy)]
struct At {
    index: usize,
    /// It is only looking ahead.
    is_ahead: bool,
}

/// Goes on from a place, with the productions that are done; returns whether that leads to a parse.
type Next<'a> = &'a mut dyn FnMut(At, &[usize]) -> bool;

struct Search<'a> {
    model: &'a Model,
    tokens: &'a [Token],
    steps: Cell<usize>,
    reach: Cell<usize>,
}

impl Search<'_> {
    /// Tries the alternatives of `rule` that do, or do not, begin with itself. Each is followed by as
    /// many as there can be of those that do.
    fn alternatives(
        &self,
        rule: usize,
        climbs: bool,
        at: At,
        done: &[usize],
        next: Next<'_>,
    ) -> bool {
        let all = self.model.productions.iter().enumerate();
        all.filter(|(_, own)| (own.0, own.1) == (rule, climbs)).any(|(index, own)| {
            self.expr(&own.2, at, done, &mut |at, done| {
                let done = [done, &[index]].concat();
                self.alternatives(rule, true, at, &done, next) || next(at, &done)
            })
        })
    }

    fn rule(&self, rule: usize, at: At, done: &[usize], next: Next<'_>) -> bool {
        self.alternatives(rule, false, at, done, next)
    }

    fn sequence(&self, parts: &[Expr], at: At, done: &[usize], next: Next<'_>) -> bool {
        let Some((first, rest)) = parts.split_first() else { return next(at, done) };
        self.expr(first, at, done, &mut |at, done| self.sequence(rest, at, done, next))
    }

    fn expr(&self, expr: &Expr, at: At, done: &[usize], next: Next<'_>) -> bool {
        if self.steps.replace(self.steps.get() + 1) > MOST_STEPS {
            return false;
        }
        let token = self.tokens[at.index];
        match expr {
            Expr::Token(name) if *name == token.name => {
                let index = at.index + 1;
                self.reach.set(self.reach.get().max(if at.is_ahead { 0 } else { index }));
                next(At { index, ..at }, done)
            }
            Expr::Token(_) => false,
            Expr::End => token.name == '$' && next(at, done),
            Expr::Rule(rule) => self.rule(*rule, at, done, next),
            Expr::Sequence(parts) => self.sequence(parts, at, done, next),
            Expr::Choice(parts) => parts.iter().any(|part| self.expr(part, at, done, next)),
            Expr::Optional(inner) => self.expr(inner, at, done, next) || next(at, done),
            Expr::Any(inner) => {
                self.expr(inner, at, done, &mut |at, done| self.expr(expr, at, done, next))
                    || next(at, done)
            }
            Expr::Ahead(holds, inner) => {
                let ahead = At { is_ahead: true, ..at };
                self.expr(inner, ahead, &[], &mut |_, _| true) == *holds && next(at, done)
            }
            Expr::Break(holds) => token.has_break == *holds && next(at, done),
            Expr::Gap(holds) => token.has_gap == *holds && next(at, done),
        }
    }
}
