//! Makes tokens of lexemes that overlap.
//!
//! The lexer cannot know whether `12` is to be a `2DIGIT` or a `1*DIGIT`. So there is one token for
//! each set of lexemes that some text belongs to: here one for both, and one for `1*DIGIT` alone.
//! The first is listed first and so wins the tie, and `1*DIGIT` becomes a choice of the two.

use super::model::{Grammar, Rule};
use super::refine::{Lexemes, Overrun, Survey};
use super::rivals::Rivals;
use crate::diagnostic::plain;
use crate::import::regular::{Budget, Dfa, Ranges, Regex};
use crate::import::sources::Sources;
use std::collections::{BTreeSet, HashSet};

/// With more tokens than this, single characters are the smaller evil.
const MOST_TOKENS: usize = 900;
/// The most sets in a pattern that was not written in the grammar.
const LARGEST_PATTERN: usize = 400;

pub struct Token {
    /// It may match more than the token's texts, but only what an earlier token takes.
    pub regex: Regex,
    /// If its texts are one row of sets, as a literal's are.
    pub row: Option<Vec<Ranges>>,
    /// A stretch to name it after.
    pub stretch: usize,
}

pub struct Vocabulary {
    pub tokens: Vec<Token>,
    /// Each stretch, over the numbers of tokens.
    pub forms: Vec<Regex>,
    pub is_contextual: bool,
}

/// The lexemes that a text belongs to.
type Signature = Vec<usize>;

enum Lexing {
    Longest,
    /// With the overruns that even this does not prevent.
    Contextual(Vec<Overrun>),
}

struct Builder<'a> {
    lexemes: &'a Lexemes,
    survey: &'a Survey,
    budget: &'a Budget,
    /// Pinned lexemes that never compete with one that they overlap. Each is just one token.
    private: Vec<usize>,
}

impl Builder<'_> {
    fn signature(&self, alive: &[(usize, usize)]) -> Signature {
        let mut signature = self.survey.accepted(alive);
        signature.retain(|lexeme| !self.private.contains(lexeme));
        signature
    }

    /// In the order of the tokens: each before those with fewer lexemes.
    fn signatures(&self) -> Vec<Signature> {
        let shared = self.survey.product.keys.iter().map(|alive| self.signature(alive));
        let private = self.private.iter().map(|&lexeme| vec![lexeme]);
        let all: BTreeSet<_> = shared.chain(private).filter(|it| !it.is_empty()).collect();
        let mut all = Vec::from_iter(all);
        all.sort_by_key(|signature| std::cmp::Reverse(signature.len()));
        all
    }

    /// The tokens of each lexeme.
    fn tokens_of(&self, signatures: &[Signature]) -> Vec<Ranges> {
        let mut tokens = vec![Vec::new(); self.survey.lexemes.len()];
        for (token, signature) in signatures.iter().enumerate() {
            signature.iter().for_each(|&lexeme| tokens[lexeme].push(token as u32));
        }
        tokens.into_iter().map(Ranges::of).collect()
    }

    /// Each stretch, with `symbols` for each of its lexemes.
    fn forms(&self, symbols: impl Fn(usize) -> Ranges) -> Vec<Regex> {
        let form = |(stretch, numbers): (usize, &Vec<usize>)| {
            self.lexemes.form(stretch).map(&mut |own| {
                let sets: Vec<_> =
                    own.symbols().map(|own| symbols(numbers[own as usize])).collect();
                sets.iter().flat_map(Ranges::iter).collect()
            })
        };
        self.survey.numbers.iter().enumerate().map(form).collect()
    }

    /// The stretch that has `lexeme`; if it can be, one that is nothing else.
    fn owner(&self, lexeme: usize) -> usize {
        let owners =
            (0..self.survey.numbers.len()).filter(|&i| self.survey.numbers[i].contains(&lexeme));
        owners.min_by_key(|&stretch| !self.lexemes.is_whole(stretch)).unwrap_or(0)
    }

    /// The lexeme as the grammar has it, or else as its automaton gives it.
    fn regex_of(&self, lexeme: usize) -> Option<Regex> {
        let stretch = self.owner(lexeme);
        if self.lexemes.is_whole(stretch) {
            self.lexemes.stretch(stretch).regex.without_empty(self.budget)
        } else {
            self.survey.lexemes[lexeme].0.regex(LARGEST_PATTERN)
        }
    }

    fn language(&self, is_meant: impl Fn(&Signature) -> bool) -> Option<Dfa> {
        self.survey.product.language(self.budget, |alive| is_meant(&self.signature(alive)))
    }

    fn token(&self, signature: &Signature, tokens_of: &[Ranges]) -> Option<Token> {
        let narrowest = signature.iter().copied().min_by_key(|&lexeme| tokens_of[lexeme].len())?;
        let stretch = self.owner(narrowest);
        let exact = match self.private.contains(&narrowest) {
            true => self.survey.lexemes[narrowest].0.clone(),
            false => self.language(|own| own == signature)?,
        };
        let row = exact.as_row();
        let is_inside = |&other: &usize| tokens_of[narrowest].without(&tokens_of[other]).is_empty();
        let regex = match &row {
            Some(row) => Regex::sequence(row.iter().cloned().map(Regex::Set)),
            None if signature.iter().all(is_inside) => self.regex_of(narrowest)?,
            None => {
                let shared =
                    self.language(|own| signature.iter().all(|lexeme| own.contains(lexeme)))?;
                let forms = [shared, exact].map(|dfa| dfa.regex(LARGEST_PATTERN));
                forms.into_iter().flatten().min_by_key(Regex::size)?
            }
        };
        Some(Token { regex, row, stretch })
    }

    /// Settles how pinned lexemes are lexed.
    fn isolate_pinned(&mut self, grammar: &Grammar) -> Lexing {
        let survey = self.survey;
        let is_pinned = |lexeme: &usize| survey.lexemes[*lexeme].1.is_some();
        let pinned: Vec<_> = (0..survey.lexemes.len()).filter(is_pinned).collect();
        if pinned.is_empty() {
            return Lexing::Longest;
        }
        let tokens_of = &self.tokens_of(&self.signatures());
        let forms = self.forms(|lexeme| Ranges::one(lexeme as u32));
        let rivals = Rivals::new(grammar, &forms, tokens_of);
        let overlapping = |lexeme: usize| {
            let overlaps = move |&other: &usize| tokens_of[other].meets(&tokens_of[lexeme]);
            (0..tokens_of.len()).filter(overlaps).filter(move |&other| other != lexeme)
        };
        let can_be_private =
            |&lexeme: &usize| overlapping(lexeme).all(|other| !rivals.compete(lexeme, other));
        let lacks_own_token = |&lexeme: &usize| {
            tokens_of[lexeme].len() > 1 || overlapping(lexeme).any(|other| is_pinned(&other))
        };
        let private: Vec<_> = pinned.into_iter().filter(can_be_private).collect();
        let mut overruns = survey.pinned_overruns();
        if overruns.is_empty() && !private.iter().any(lacks_own_token) {
            return Lexing::Longest;
        }
        self.private = private;
        let mut seen = HashSet::new();
        overruns.retain(|it| rivals.compete(it.short, it.long) && seen.insert(it.long));
        Lexing::Contextual(overruns)
    }

    fn warn(&self, overrun: &Overrun, grammar: &Grammar, sources: &mut Sources) {
        let rule_of = |lexeme| &grammar.rules[self.lexemes.stretch(self.owner(lexeme)).rule];
        let shown = |codes: &[u32]| {
            plain(&codes.iter().filter_map(|&code| char::from_u32(code)).collect::<String>())
        };
        let text = shown(&self.survey.product.text_to(overrun.state));
        let next = shown(&[overrun.next.example()]);
        let short = &rule_of(overrun.short).name;
        let Rule { name, place, .. } = rule_of(overrun.long);
        sources
            .warning(place, format!("as one token, `{name}` may make the spec refuse sentences"))
            .note(format!(
                "where `{next}` follows `{text}` in `{short}`, the token would take both"
            ))
            .fix(format!("leave out `--token {name}`"));
    }

    /// An error has the lexemes that make the tokens too intricate.
    fn build(mut self, grammar: &Grammar, sources: &mut Sources) -> Result<Vocabulary, Vec<usize>> {
        let lexing = self.isolate_pinned(grammar);
        let signatures = self.signatures();
        if signatures.len() > MOST_TOKENS {
            return Err((0..self.survey.lexemes.len()).collect());
        }
        let tokens_of = self.tokens_of(&signatures);
        let token = |signature| self.token(signature, &tokens_of).ok_or_else(|| signature.clone());
        let tokens = signatures.iter().map(token).collect::<Result<_, _>>()?;
        if let Lexing::Contextual(overruns) = &lexing {
            overruns.iter().for_each(|overrun| self.warn(overrun, grammar, sources));
        }
        let forms = self.forms(|lexeme| tokens_of[lexeme].clone());
        Ok(Vocabulary { tokens, forms, is_contextual: !matches!(lexing, Lexing::Longest) })
    }
}

impl Vocabulary {
    /// Cuts `lexemes` as far as it takes to get tokens for them.
    pub fn settle(grammar: &Grammar, lexemes: &mut Lexemes, sources: &mut Sources) -> Option<Self> {
        let budget = Budget::default();
        while let Some(survey) = lexemes.refine(&budget) {
            let builder =
                Builder { lexemes, survey: &survey, budget: &budget, private: Vec::new() };
            let blamed = match builder.build(grammar, sources) {
                Ok(vocabulary) => return Some(vocabulary),
                Err(blamed) => blamed,
            };
            if !lexemes
                .spell(|stretch| survey.numbers[stretch].iter().any(|it| blamed.contains(it)))
            {
                break;
            }
        }
        if lexemes.spell(|_| true) {
            return Self::settle(grammar, lexemes, sources);
        }
        let pinned = grammar.rules.iter().find(|rule| rule.is_token);
        let error =
            sources.error(&pinned.unwrap_or(&grammar.rules[0]).place, "the tokens grow too large");
        error.fix(match pinned {
            Some(_) => "name fewer or smaller rules with `--token`",
            None => "import a part of the grammar, with `--start`",
        });
        None
    }
}
