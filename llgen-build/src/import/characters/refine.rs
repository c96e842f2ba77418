//! Cuts stretches until the longest match always ends where a lexeme does.
//!
//! In a URI, `host` is followed by `/`, and `query` can have a `/` inside it. So the lexer would
//! carry the host `a` on to the query `a/`: an **overrun**. Cutting `/` out of `query` ends that.

use super::carve::Stretch;
use super::cut::{self, Cuts, Split};
use super::kinds::Kinds;
use crate::graph::Interner;
use crate::import::regular::{Budget, Dfa, Product, Ranges, Regex};

struct Entry {
    stretch: Stretch,
    /// `None` once it is spelled character by character.
    dfa: Option<Dfa>,
    cuts: Cuts,
    split: Split,
}

impl Entry {
    fn spell(&mut self) {
        self.dfa = None;
        self.split = cut::spelled(&self.stretch.regex, &self.stretch.follow);
    }

    fn cut(&mut self, budget: &Budget) {
        let kinds = Kinds::of(&self.stretch.regex.symbols());
        let has_runs = kinds.is_empty() || !kinds.without(self.cuts.single).is_empty();
        let dfa = self.dfa.as_ref().filter(|_| has_runs);
        match dfa.and_then(|dfa| cut::split(dfa, &self.stretch.follow, self.cuts, budget)) {
            Some(split) => self.split = split,
            None => self.spell(),
        }
    }
}

/// All the stretches, as they are cut so far.
pub struct Lexemes {
    entries: Vec<Entry>,
    /// Words are kept apart by white space, so one may be carried on into the next.
    has_spaced_words: bool,
}

/// The lexemes that differ, and one automaton for them all.
pub struct Survey {
    /// Each with its stretch if that is pinned, so that no pinned one is shared.
    pub lexemes: Vec<(Dfa, Option<usize>)>,
    pub follow: Vec<Ranges>,
    /// By stretch: the numbers of its lexemes.
    pub numbers: Vec<Vec<usize>>,
    pub product: Product,
}

/// A text that is all of the lexeme `short`, and with what can follow it is the start of `long`.
pub struct Overrun {
    pub short: usize,
    pub long: usize,
    /// The state of the product after the text.
    pub state: usize,
    pub next: Ranges,
}

/// From the cut that harms tokens least to the one that harms them most.
#[derive(Clone, Copy)]
enum Remedy {
    /// Cuts out the signs that meet words.
    CutSigns,
    /// Where only signs meet, cuts out those of one side.
    PartSigns,
    /// Gives letters, digits and other characters runs of their own.
    PartWords,
    /// Gives up on runs of a kind that meets itself.
    CutWords,
}

impl Remedy {
    /// The cuts that part a character of the kinds `before` from one of the kinds `after`.
    fn cuts(self, before: Kinds, after: Kinds) -> Cuts {
        let [words_before, words_after] = [before, after].map(|kinds| kinds.and(Kinds::WORDS));
        let mut cuts = Cuts::default();
        match self {
            Self::CutSigns if words_before.or(words_after).is_empty() => {}
            Self::CutSigns if words_before.is_empty() => cuts.single = before,
            Self::CutSigns if words_after.is_empty() => cuts.single = after,
            Self::CutSigns => cuts.single = before.or(after).without(Kinds::WORDS),
            Self::PartSigns if words_before.or(words_after).is_empty() => {
                cuts.single = std::cmp::min_by_key(after, before, |kinds| kinds.iter().count());
            }
            Self::PartWords if words_before.or(words_after).iter().count() > 1 => {
                cuts.apart = words_before.or(words_after).without(Kinds::LETTERS);
            }
            Self::PartSigns | Self::PartWords => {}
            Self::CutWords => cuts.single = words_before.and(words_after),
        }
        cuts
    }
}

impl Survey {
    /// The lexemes that end in a state of the product.
    pub fn accepted(&self, alive: &[(usize, usize)]) -> Vec<usize> {
        let accepts =
            |&&(lexeme, state): &&(usize, usize)| self.lexemes[lexeme].0.states[state].accepts;
        alive.iter().filter(accepts).map(|&(lexeme, _)| lexeme).collect()
    }

    /// The overruns into pinned lexemes, which no cut can mend.
    pub fn pinned_overruns(&self) -> Vec<Overrun> {
        let mut overruns = Vec::new();
        for (state, alive) in self.product.keys.iter().enumerate() {
            for &(long, own) in alive.iter().filter(|(long, _)| self.lexemes[*long].1.is_some()) {
                let onward = self.lexemes[long].0.states[own].symbols();
                for short in self.accepted(alive) {
                    let next = onward.intersection(&self.follow[short]);
                    overruns.extend((!next.is_empty()).then_some(Overrun {
                        short,
                        long,
                        state,
                        next,
                    }));
                }
            }
        }
        overruns
    }

    /// For each lexeme: the kinds of character before and after each place where it overruns another.
    fn seams(&self) -> Vec<Vec<(Kinds, Kinds)>> {
        let mut entering = vec![Vec::new(); self.product.keys.len()];
        for edge in self.product.edges.iter().flatten() {
            entering[edge.target].push((edge.low, edge.high));
        }
        let mut seams = vec![Vec::new(); self.lexemes.len()];
        for (alive, entering) in self.product.keys.iter().zip(entering) {
            let ending = self.accepted(alive).into_iter();
            let follow: Ranges = ending.flat_map(|short| self.follow[short].iter()).collect();
            let before = Kinds::of(&entering.into_iter().collect());
            for &(long, state) in alive {
                let next = self.lexemes[long].0.states[state].symbols().intersection(&follow);
                if !next.is_empty() {
                    seams[long].push((before, Kinds::of(&next)));
                }
            }
        }
        seams
    }
}

impl Lexemes {
    pub fn new(stretches: Vec<Stretch>, is_spaced: bool, budget: &Budget) -> Self {
        let has_spaced_words = is_spaced && stretches.iter().any(|stretch| stretch.is_keyword);
        let entry = |stretch: Stretch| {
            let dfa = stretch.regex.dfa(budget);
            let split = Split { form: Regex::EMPTY, lexemes: Vec::new() };
            let mut entry = Entry { stretch, dfa, cuts: Cuts::default(), split };
            entry.cut(budget);
            entry
        };
        Self { entries: stretches.into_iter().map(entry).collect(), has_spaced_words }
    }

    pub fn stretch(&self, index: usize) -> &Stretch {
        &self.entries[index].stretch
    }

    /// The stretch over its own lexemes.
    pub fn form(&self, index: usize) -> &Regex {
        &self.entries[index].split.form
    }

    /// Whether the stretch is still all one lexeme.
    pub fn is_whole(&self, index: usize) -> bool {
        let entry = &self.entries[index];
        entry.dfa.is_some() && entry.cuts == Cuts::default()
    }

    /// A pinned stretch whose automaton was too large to make.
    pub fn spelled_token(&self) -> Option<&Stretch> {
        let spelled = self.entries.iter().filter(|entry| entry.dfa.is_none());
        spelled.map(|entry| &entry.stretch).find(|stretch| stretch.is_pinned)
    }

    /// Gives up on runs in the stretches for which `is_meant` holds. Says whether there were any.
    pub fn spell(&mut self, is_meant: impl Fn(usize) -> bool) -> bool {
        let mut has_changed = false;
        for (index, entry) in self.entries.iter_mut().enumerate() {
            if is_meant(index) && entry.dfa.is_some() && !entry.stretch.is_pinned {
                entry.spell();
                has_changed = true;
            }
        }
        has_changed
    }

    fn survey(&self, budget: &Budget) -> Option<Survey> {
        let mut lexemes = Interner::default();
        let mut follow: Vec<Ranges> = Vec::new();
        let mut numbers = Vec::new();
        for (index, entry) in self.entries.iter().enumerate() {
            let mut own = Vec::new();
            for lexeme in &entry.split.lexemes {
                budget.spend(lexeme.dfa.states.len())?;
                let number =
                    lexemes.number((lexeme.dfa.clone(), entry.stretch.is_pinned.then_some(index)));
                follow.resize(lexemes.values.len(), Ranges::default());
                follow[number].add(&lexeme.follow);
                own.push(number);
            }
            numbers.push(own);
        }
        let automata: Vec<_> = lexemes.values.iter().map(|(dfa, _)| dfa).collect();
        let product = Product::of(&automata, budget)?;
        Some(Survey { lexemes: lexemes.values, follow, numbers, product })
    }

    /// Applies `remedy` to each stretch that overruns. Says whether it has changed any.
    fn apply(
        &mut self,
        remedy: Remedy,
        seams: &[Vec<(Kinds, Kinds)>],
        survey: &Survey,
        budget: &Budget,
    ) -> bool {
        let mut has_changed = false;
        for (entry, numbers) in self.entries.iter_mut().zip(&survey.numbers) {
            if entry.stretch.is_pinned {
                continue;
            }
            let mut cuts = entry.cuts;
            for &(before, after) in numbers.iter().flat_map(|&lexeme| &seams[lexeme]) {
                let more = remedy.cuts(before, after);
                cuts =
                    Cuts { single: cuts.single.or(more.single), apart: cuts.apart.or(more.apart) };
            }
            if cuts != entry.cuts {
                entry.cuts = cuts;
                entry.cut(budget);
                has_changed = true;
            }
        }
        has_changed
    }

    /// Cuts until only pinned lexemes overrun. `None` if the automata grow too large.
    pub fn refine(&mut self, budget: &Budget) -> Option<Survey> {
        loop {
            let survey = self.survey(budget)?;
            let mut seams = survey.seams();
            if self.has_spaced_words {
                seams
                    .iter_mut()
                    .for_each(|seams| *seams = seams.iter().flat_map(beside_signs).collect());
            }
            // A milder cut often does away with the need for a harsher one.
            let remedies =
                [Remedy::CutSigns, Remedy::PartSigns, Remedy::PartWords, Remedy::CutWords];
            if !remedies.into_iter().any(|remedy| self.apply(remedy, &seams, &survey, budget)) {
                return Some(survey);
            }
        }
    }
}

/// The parts of a seam at which there is a sign. Between two words there would be white space.
fn beside_signs(&(before, after): &(Kinds, Kinds)) -> impl Iterator<Item = (Kinds, Kinds)> + use<> {
    let word = Kinds::WORDS.or(Kinds::of(&Ranges::one('_')));
    let parts = [(before.without(word), after), (before, after.without(word))];
    parts.into_iter().filter(|(before, after)| !before.is_empty() && !after.is_empty())
}
