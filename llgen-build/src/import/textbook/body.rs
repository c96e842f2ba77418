//! Reads the right side of a textbook rule.

use super::piece::{ARROWS, Kind, Piece, SURE_ARROWS, is_empty_word};
use crate::diagnostic::Span;
use crate::import::draft::Part;
use crate::limits;
use std::collections::BTreeMap;

/// Where `aSb` is three symbols, these are still one each.
const WORDS: [&str; 8] = ["id", "num", "int", "if", "then", "else", "while", "do"];

/// What holds for the whole file.
pub struct Style {
    /// Each nonterminal, and its name in the spec.
    pub names: BTreeMap<String, String>,
    /// Terminals are in quotes, so that a sign without them is notation.
    pub quotes_terminals: bool,
    /// Symbols need no space between them.
    pub is_compact: bool,
    /// `{ }` and `[ ]` may be notation.
    pub has_ebnf: bool,
}

pub struct Reader<'a> {
    pub style: &'a Style,
    /// For each matter on which the text can be read in two ways: its first place, what was taken, and the remedy.
    pub choices: BTreeMap<&'static str, (Span, String, &'static str)>,
}

/// The index of the piece that closes the bracket which `pieces` begin with.
fn closer(pieces: &[Piece]) -> Option<usize> {
    let (open, close) =
        [("(", ")"), ("[", "]"), ("{", "}")].into_iter().find(|pair| pieces[0].is(&[pair.0]))?;
    let mut depth = 0;
    pieces.iter().take(limits::SYMBOLS_IN_ALTERNATIVE).position(|piece| {
        depth += i32::from(piece.is(&[open])) - i32::from(piece.is(&[close]));
        depth == 0
    })
}

impl Style {
    /// `word` as single letters, with their primes, and nonterminals.
    pub fn split<'w>(&self, mut word: &'w str) -> Vec<&'w str> {
        let mut symbols = Vec::new();
        while let Some(first) = word.chars().next() {
            let known = self
                .names
                .keys()
                .map(String::as_str)
                .chain(WORDS)
                .filter(|name| word.starts_with(name));
            let (symbol, rest) =
                word.split_at(known.map(str::len).max().unwrap_or(first.len_utf8()));
            symbols.push(symbol);
            word = rest;
        }
        symbols
    }

    /// Whether `pieces[index]` is a `*`, `+` or `?` that repeats what is before it.
    fn repeats(&self, pieces: &[Piece], index: usize) -> bool {
        let Some(sign) = pieces.get(index).filter(|sign| index > 0 && sign.is(&["*", "+", "?"]))
        else {
            return false;
        };
        let (before, after) = (&pieces[index - 1], pieces.get(index + 1));
        let is_attached = before.span.end == sign.span.start
            && (before.kind != Kind::Sign || before.is(&[")", "]", "}"]));
        self.quotes_terminals
            || is_attached
                && after.is_none_or(|after| {
                    after.span.start > sign.span.end || after.is(&["|", ")", "]", "}"])
                })
    }
}

impl Reader<'_> {
    fn choose(&mut self, matter: &'static str, piece: &Piece, taken: String, remedy: &'static str) {
        self.choices.entry(matter).or_insert((piece.span.clone(), taken, remedy));
    }

    fn symbol(&mut self, text: &str) -> Option<Part> {
        match self.style.names.get(text) {
            Some(name) => Some(Part::Word(name.clone())),
            None => (!is_empty_word(text)).then(|| Part::literal(text)),
        }
    }

    fn symbols(&mut self, piece: &Piece, is_last: bool) -> Vec<Part> {
        let (style, text) = (self.style, piece.text.as_str());
        match piece.kind {
            Kind::Quoted => (!text.is_empty()).then(|| Part::literal(text)).into_iter().collect(),
            Kind::Sign if text == "$" && is_last => {
                self.choose(
                    "$",
                    piece,
                    "`$` is read as the end of input".into(),
                    "put it in quotes",
                );
                vec![Part::Word("$".into())]
            }
            Kind::Sign if text == "," && style.quotes_terminals => Vec::new(),
            Kind::Sign if piece.is(&ARROWS[..SURE_ARROWS]) => {
                let taken = format!("`{text}` inside a rule is read as a terminal");
                self.choose("->", piece, taken, "begin each rule on a line of its own");
                vec![Part::literal(text)]
            }
            Kind::Sign if ["∈", "€", "∅"].contains(&text) => {
                let taken = format!("`{text}` is read as a terminal");
                self.choose("∈", piece, taken, "write `ε` for the empty text");
                vec![Part::literal(text)]
            }
            Kind::Word
                if style.is_compact && !is_empty_word(text) && style.split(text).len() > 1 =>
            {
                let symbols = style.split(text);
                self.choose(
                    "words",
                    piece,
                    format!(
                        "`{text}` is read as the symbols `{}`, and other words likewise",
                        symbols.join(" ")
                    ),
                    "put spaces between all symbols",
                );
                symbols.into_iter().filter_map(|symbol| self.symbol(symbol)).collect()
            }
            _ => {
                let looks_defined = piece.kind == Kind::Angled
                    || piece.kind == Kind::Word
                        && (style.quotes_terminals
                            || text.ends_with('\'')
                            || text.len() == 1 && text.starts_with(char::is_uppercase));
                if looks_defined && !style.names.contains_key(text) && !is_empty_word(text) {
                    self.choose("undefined", piece, format!("`{text}` has no rule, so it is read as a terminal, like any other such name"), "add its rule, or give it a pattern in the spec");
                }
                self.symbol(text).into_iter().collect()
            }
        }
    }

    /// The group that `pieces` begin with and its length, if its brackets are notation.
    fn group(&mut self, pieces: &[Piece], depth: usize) -> Option<(Part, usize)> {
        let (style, open) = (self.style, &pieces[0]);
        let close =
            closer(pieces).filter(|&close| close > 1 && depth < limits::GROUP_NESTING / 2)?;
        let (inside, is_round) = (&pieces[1..close], open.is(&["("]));
        let is_bar =
            |index: usize| inside[index].is(&["|"]) && index > 0 && index + 1 < inside.len();
        let is_notation = style.quotes_terminals
            || if is_round {
                style.repeats(pieces, close + 1) || (0..inside.len()).any(is_bar)
            } else {
                style.has_ebnf
            };
        let (matter, meaning) = match open.text.as_str() {
            _ if !is_notation => (if is_round { "(" } else { "[{" }, "terminals"),
            "(" => ("()", "a group"),
            "[" => ("[]", "an optional part"),
            _ => ("{}", "a repetition"),
        };
        if !style.quotes_terminals && matter != "(" {
            let remedy = if is_notation {
                "put them in quotes, as all terminals"
            } else {
                "put all terminals in quotes"
            };
            self.choose(
                matter,
                open,
                format!("`{} {}` is read as {meaning}", open.text, pieces[close].text),
                remedy,
            );
        }
        let group = Part::Choice(
            is_notation
                .then(|| self.alternatives(inside, depth + 1))?
                .into_iter()
                .map(|alternative| alternative.0)
                .collect(),
        );
        Some((
            if is_round {
                group
            } else {
                group.affixed("", if open.is(&["["]) { "?" } else { "*" })
            },
            close + 1,
        ))
    }

    /// `'a' .. 'z'`, and its length.
    fn range(pieces: &[Piece]) -> Option<(Part, usize)> {
        let (low, high, length) = match pieces {
            [low, dots, high, ..] if dots.is(&["..", "...", "…"]) => (low, high, 3),
            [low, a, dots, b, high, ..]
                if a.is(&["|"]) && dots.is(&["..", "...", "…"]) && b.is(&["|"]) =>
            {
                (low, high, 5)
            }
            _ => return None,
        };
        let letters = low.text.parse::<char>().ok()?..=high.text.parse().ok()?;
        let is_sound =
            !letters.is_empty() && letters.clone().all(|letter| letter.is_ascii_alphanumeric());
        is_sound.then(|| {
            (
                Part::Choice(letters.map(|letter| Part::literal(&letter.to_string())).collect()),
                length,
            )
        })
    }

    /// Each alternative, and where it begins.
    pub fn alternatives(&mut self, pieces: &[Piece], depth: usize) -> Vec<(Part, Option<Span>)> {
        let (mut all, mut parts, mut index, mut start) = (Vec::new(), Vec::<Part>::new(), 0, 0);
        loop {
            let Some(piece) = pieces.get(index).filter(|piece| !piece.is(&["|"])) else {
                all.push((
                    Part::Sequence(std::mem::take(&mut parts)),
                    pieces.get(start).map(|first| first.span.clone()),
                ));
                (start, index) = (index + 1, index + 1);
                if index > pieces.len() {
                    return all;
                }
                continue;
            };
            if let Some((part, length)) =
                Self::range(&pieces[index..]).or_else(|| self.group(&pieces[index..], depth))
            {
                parts.push(part);
                index += length;
                continue;
            }
            match parts.pop_if(|last| {
                self.style.repeats(pieces, index) && !matches!(last, Part::Affixed(..))
            }) {
                Some(last) => {
                    if !self.style.quotes_terminals {
                        self.choose(
                            "*",
                            piece,
                            format!(
                                "`{}` right after a symbol is read as a repetition",
                                piece.text
                            ),
                            "put a space before it",
                        );
                    }
                    parts.push(last.affixed("", &piece.text));
                }
                None => parts.extend(
                    self.symbols(piece, depth == 0 && index > start && index + 1 == pieces.len()),
                ),
            }
            index += 1;
        }
    }
}
