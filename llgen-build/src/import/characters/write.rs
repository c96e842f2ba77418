//! Names the tokens, and writes the rules with them.

use super::kinds;
use super::loops;
use super::model::{Expr, Grammar, Rule};
use super::refine::Lexemes;
use super::vocabulary::{Token, Vocabulary};
use crate::import::draft::{self, Draft, Line, Part, free_name, quoted};
use crate::import::regular::{self, Alphabet, Count, Ranges, Regex};
use crate::limits;
use std::collections::HashSet;

/// Names for tokens that would be hard to read as literals.
const KNOWN: [(&str, &str); 4] = [("CR", "\r"), ("LF", "\n"), ("HTAB", "\t"), ("CRLF", "\r\n")];

/// The text that a token is, if it has just one.
fn literal(token: &Token, alphabet: Alphabet) -> Option<String> {
    let letter = |set: &Ranges| char::from_u32(set.only()?);
    let text: String = token.row.as_ref()?.iter().map(letter).collect::<Option<_>>()?;
    (text.is_ascii() || alphabet != Alphabet::Bytes).then_some(text)
}

/// The ASCII text that a token is in any case.
fn any_case(token: &Token) -> Option<String> {
    let letter = |set: &Ranges| {
        let letter = char::from_u32(set.example()).filter(char::is_ascii)?;
        (*set == Ranges::any_ascii_case(letter)).then_some(letter)
    };
    token.row.as_ref()?.iter().map(letter).collect()
}

/// A word for what a token is made of, such as `digits` or `letter-x3`.
fn describe(token: &Token) -> String {
    let digits = || Ranges::between('0', '9');
    let with_digits = |mut letters: Ranges| {
        letters.add(&digits());
        letters
    };
    let words = [
        (digits(), "digit"),
        (kinds::letters(), "letter"),
        (with_digits(Ranges::of(('a'..='f').chain('A'..='F'))), "hex-digit"),
        (with_digits(kinds::letters()), "alphanumeric"),
        (Ranges::of([' ', '\t']), "blank"),
        (Ranges::of(('\0'..='\x7F').filter(char::is_ascii_punctuation)), "sign"),
        (Ranges::of(('\0'..='\x7F').filter(char::is_ascii_control)), "control"),
    ];
    let symbols = token.regex.symbols();
    let fitting = words.iter().find(|(set, _)| symbols.without(set).is_empty());
    let word = fitting.map_or("character", |(_, word)| word);
    match token.row.as_ref().map(Vec::len) {
        Some(1) => word.into(),
        Some(length) => format!("{word}-x{length}"),
        None => format!("{word}s"),
    }
}

/// A part of a rule, and how many symbols it counts for.
struct Piece {
    part: Part,
    symbols: usize,
}

struct Writer<'a> {
    grammar: &'a Grammar,
    vocabulary: &'a Vocabulary,
    taken: HashSet<String>,
    /// By token. One that has no name is written as a literal.
    names: Vec<Option<String>>,
    /// The tokens that the rules mention so far.
    mentioned: Ranges,
    /// Rules that hold what is too large for one alternative.
    overflow: Vec<draft::Rule>,
}

impl Writer<'_> {
    fn name(&mut self, wanted: &str) -> String {
        free_name(&draft::name(wanted), |name| self.taken.insert(name.clone()))
    }

    /// The one token that is all of `rule`.
    fn only_token(&self, rule: usize) -> Option<usize> {
        let Expr::Stretch(stretch) = self.grammar.rules[rule].body else { return None };
        let Regex::Set(tokens) = &self.vocabulary.forms[stretch] else { return None };
        Some(tokens.only()? as usize)
    }

    /// The token that a rule can be replaced by, and give its name to.
    fn own_token(&self, index: usize) -> Option<usize> {
        let rule = &self.grammar.rules[index];
        let token = self.only_token(index).filter(|_| !self.grammar.starts.contains(&index))?;
        let users =
            self.vocabulary.forms.iter().filter(|form| form.symbols().contains(token as u32));
        let is_free = self.names[token].is_none() && (rule.is_token || users.count() == 1);
        is_free.then_some(token)
    }

    /// A name for a token that no rule has given its own, unless it reads well as a literal.
    fn invent_name(&mut self, index: usize) -> Option<String> {
        let token = &self.vocabulary.tokens[index];
        let text = literal(token, self.grammar.alphabet);
        let known = KNOWN.iter().find(|known| text.as_deref() == Some(known.1));
        let is_word =
            |word: &String| word.chars().all(|it| it.is_ascii_alphanumeric() || it == '-');
        let rules = 0..self.grammar.rules.len();
        let same: Vec<_> = rules.filter(|&rule| self.only_token(rule) == Some(index)).collect();
        let wanted = match (known, text, any_case(token).filter(is_word), &same[..]) {
            (Some((name, _)), ..) => name.to_string(),
            (_, Some(text), ..) if !text.contains(char::is_control) => return None,
            (_, None, Some(word), _) => word.to_ascii_uppercase(),
            (.., [rule]) => format!("{}-text", self.grammar.rules[*rule].name),
            _ => describe(token),
        };
        Some(self.name(&wanted))
    }

    fn entry(&self, token: &Token, name: &str) -> Line {
        let keys = match (literal(token, self.grammar.alphabet), any_case(token)) {
            (Some(text), _) => vec![("literal", quoted(&text, false))],
            (None, Some(text)) => {
                vec![("literal", quoted(&text, false)), ("ignore_case", "true".into())]
            }
            (None, None) => {
                vec![(
                    "regex",
                    quoted(&regular::pattern(&token.regex, self.grammar.alphabet), true),
                )]
            }
        };
        Line { name: name.into(), keys, ..Line::default() }
    }

    fn any_of(&mut self, tokens: &Ranges) -> Piece {
        self.mentioned.add(tokens);
        let word = |token: u32| match &self.names[token as usize] {
            Some(name) => Part::Word(name.clone()),
            None => {
                let text = literal(&self.vocabulary.tokens[token as usize], self.grammar.alphabet);
                Part::literal(&text.unwrap_or_default())
            }
        };
        Piece {
            part: Part::Choice(tokens.symbols().map(word).collect()),
            symbols: 1 + tokens.len(),
        }
    }

    /// A choice of `tokens`, or `~` and the others if those are far fewer.
    fn set(&mut self, tokens: &Ranges) -> Piece {
        const FEW: usize = 12;
        let others = Ranges::of(0..self.vocabulary.tokens.len() as u32).without(tokens);
        if tokens.len() <= FEW.max(2 * others.len()) {
            return self.any_of(tokens);
        }
        if others.is_empty() {
            return Piece { part: Part::Word(".".into()), symbols: 1 };
        }
        let others = self.any_of(&others);
        Piece { part: others.part.affixed("~", ""), symbols: 1 + others.symbols }
    }

    /// Moves `piece` into a rule of its own.
    fn move_out(&mut self, piece: Piece, rule: &Rule) -> Piece {
        let name = self.name(&format!("{}-part", rule.name));
        let head = Line { name: name.clone(), place: rule.place.clone(), ..Line::default() };
        let alternatives = vec![Line::alternative(&piece.part, rule.place.clone())];
        self.overflow.push(draft::Rule { head, alternatives });
        Piece { part: Part::Word(name), symbols: 1 }
    }

    fn join(&mut self, parts: Vec<Piece>, join: fn(Vec<Part>) -> Part, rule: &Rule) -> Piece {
        let mut joined = Vec::new();
        let mut symbols = 1;
        for mut piece in parts {
            if symbols + piece.symbols > limits::SYMBOLS_IN_ALTERNATIVE / 2 && piece.symbols > 2 {
                piece = self.move_out(piece, rule);
            }
            symbols += piece.symbols;
            joined.push(piece.part);
        }
        Piece { part: join(joined), symbols }
    }

    fn repeat(&mut self, mut round: Piece, count: Count, rule: &Rule) -> Piece {
        /// Beyond so many copies, a choice of tokens makes the tables too large.
        const MANY: usize = 16;
        let is_plain = matches!(count, Count::OPTIONAL | Count::ANY | Count::SOME);
        let copies = if is_plain { 1 } else { count.copies() };
        let is_large = copies.saturating_mul(round.symbols) > limits::SYMBOLS_IN_ALTERNATIVE / 2;
        if (is_large || copies > MANY) && !round.part.is_word() {
            round = self.move_out(round, rule);
        }
        let symbols =
            if round.part.is_word() { copies } else { copies.saturating_mul(round.symbols) };
        Piece { part: round.part.affixed("", &count.suffix()), symbols }
    }

    fn form(&mut self, form: &Regex, rule: &Rule) -> Piece {
        let mut parts: Vec<_> = form.parts().iter().map(|part| self.form(part, rule)).collect();
        match form {
            Regex::Set(tokens) => self.set(tokens),
            Regex::Sequence(_) => self.join(parts, Part::sequence, rule),
            Regex::Choice(_) => self.join(parts, Part::choice, rule),
            Regex::Repeat(_, count) | Regex::Lazy(_, count) => {
                self.repeat(parts.remove(0), *count, rule)
            }
        }
    }

    /// `is_round`: `expr` can be a whole round of a loop. A `+` on it is then left out, since it
    /// adds no text, only doubt about where the rounds end.
    fn expr(&mut self, expr: &Expr, is_round: bool, rule: &Rule) -> Piece {
        let forms = &self.vocabulary.forms;
        match expr {
            Expr::Stretch(stretch) => match &forms[*stretch] {
                Regex::Repeat(part, Count::SOME) if is_round => self.form(part, rule),
                form => self.form(form, rule),
            },
            Expr::Rule(used) => {
                Piece { part: Part::Word(self.grammar.rules[*used].name.clone()), symbols: 1 }
            }
            Expr::Choice(parts) => {
                let parts = parts.iter().map(|part| self.expr(part, is_round, rule)).collect();
                self.join(parts, Part::choice, rule)
            }
            Expr::Repeat(part, count) => {
                let round = self.expr(part, loops::is_open(*count), rule);
                self.repeat(round, *count, rule)
            }
            _ => {
                let is_needed =
                    |part: &Expr| !matches!(part, Expr::Repeat(_, Count { min: 0, .. }));
                let needed = expr.parts().iter().filter(|part| is_needed(part)).count();
                let piece =
                    |part| self.expr(part, is_round && needed == 1 && is_needed(part), rule);
                let parts = expr.parts().iter().map(piece).collect();
                self.join(parts, Part::sequence, rule)
            }
        }
    }

    fn rule(&mut self, rule: &Rule) -> draft::Rule {
        let line =
            |part: &Expr| Line::alternative(&self.expr(part, false, rule).part, rule.place.clone());
        let alternatives = rule.body.alternatives().iter().map(line).collect();
        let head = Line {
            name: rule.name.clone(),
            comments: rule.comments.clone(),
            place: rule.place.clone(),
            ..Line::default()
        };
        draft::Rule { head, alternatives }
    }
}

pub fn draft(grammar: &Grammar, lexemes: &Lexemes, vocabulary: &Vocabulary) -> Draft {
    let tokens = &vocabulary.tokens;
    let mut writer = Writer {
        grammar,
        vocabulary,
        taken: grammar.rules.iter().map(|rule| rule.name.clone()).collect(),
        names: vec![None; tokens.len()],
        mentioned: Ranges::default(),
        overflow: Vec::new(),
    };
    let mut owners: Vec<_> =
        tokens.iter().map(|it| &grammar.rules[lexemes.stretch(it.stretch).rule]).collect();
    let mut kept = Vec::new();
    for (index, rule) in grammar.rules.iter().enumerate() {
        match writer.own_token(index) {
            Some(token) => {
                writer.names[token] = Some(rule.name.clone());
                owners[token] = rule;
            }
            None => kept.push(rule),
        }
    }
    for index in 0..tokens.len() {
        if writer.names[index].is_none() {
            writer.names[index] = writer.invent_name(index);
        }
    }
    let mut draft = Draft { comments: grammar.comments.clone(), ..Draft::default() };
    for rule in kept {
        draft.rules.push(writer.rule(rule));
        draft.rules.append(&mut writer.overflow);
    }
    for (index, (token, owner)) in tokens.iter().zip(owners).enumerate() {
        // A literal that only `~` or `.` stands for has to be declared.
        let name = match writer.names[index].clone() {
            Some(name) => name,
            None if writer.mentioned.contains(index as u32) => continue,
            None => writer.name(&describe(token)),
        };
        let comments = if name == owner.name { owner.comments.clone() } else { Vec::new() };
        let line = Line { comments, place: owner.place.clone(), ..writer.entry(token, &name) };
        draft.entries.push(("tokens", line));
    }
    draft
}
