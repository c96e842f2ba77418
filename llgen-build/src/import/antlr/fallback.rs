//! Lexer rules that match nothing and change the mode.
//!
//! With `mode LINE; END : '\n' ; OTHER : -> skip, mode(DEFAULT_MODE) ;`, ANTLR goes back to the
//! default mode wherever no `END` comes next. A spec has no empty tokens. So `LINE` gets a copy of
//! each token of the default mode, which also changes the mode. The empty match is the shortest of
//! all, so a copy leaves out the texts that begin with a token of `LINE`.

use super::language::{Languages, exactly};
use super::model::{Alternative, Commands, Grammar, Rule};
use super::pattern::Rules;
use crate::import::draft::free_name;
use crate::import::regular::{Cutoff, Dfa, Regex};
use crate::limits;
use std::collections::{BTreeMap, BTreeSet, HashSet};

type Modes<'a> = BTreeSet<&'a str>;

/// By mode: those that can lie right beneath it on the stack of modes.
#[derive(Clone, Default, PartialEq)]
struct Beneath<'a>(BTreeMap<&'a str, Modes<'a>>);

impl<'a> Beneath<'a> {
    fn new(arms: &[(&'a Rule, &'a Commands)]) -> Self {
        let mut beneath = Self::default();
        loop {
            let before = beneath.clone();
            for (rule, commands) in arms {
                let mut tops = before.after_pops(&rule.mode, commands.pops);
                for pushed in &commands.pushes {
                    beneath.0.entry(pushed).or_default().extend(tops);
                    tops = Modes::from([pushed.as_str()]);
                }
            }
            if beneath == before {
                return beneath;
            }
        }
    }

    fn after_pops(&self, mode: &'a str, pops: usize) -> Modes<'a> {
        (0..pops).fold(Modes::from([mode]), |tops, _| {
            tops.iter().filter_map(|top| self.0.get(top)).flatten().copied().collect()
        })
    }

    /// The modes that the lexer can be in after `commands` in `mode`.
    fn after(&self, mode: &'a str, commands: &'a Commands) -> Modes<'a> {
        match commands.pushes.last() {
            Some(pushed) => Modes::from([pushed.as_str()]),
            None => self.after_pops(mode, commands.pops),
        }
    }
}

/// The commands of a copy of `original`: the change of mode in `first`, and then its `own`.
fn combined(first: &Commands, original: &Rule, own: &Commands) -> Commands {
    let kept = first.pushes.len().saturating_sub(own.pops);
    let is_seen = !own.is_hidden && !own.is_more;
    Commands {
        kind: own.kind.clone().or(is_seen.then(|| original.name.clone())),
        pops: first.pops + own.pops.saturating_sub(first.pushes.len()),
        pushes: [&first.pushes[..kept], &own.pushes].concat(),
        ..own.clone()
    }
}

/// All that the tokens of a mode match.
struct Taken {
    texts: Dfa,
    is_complete: bool,
}

/// A rule that matches nothing, and the copies that do its work.
struct Replacement<'a> {
    empty: &'a Rule,
    copies: Vec<Rule>,
}

struct Survey<'a> {
    grammar: &'a Grammar,
    arms: Vec<(&'a Rule, &'a Commands)>,
    beneath: Beneath<'a>,
    rules: Rules,
    languages: Languages,
}

impl<'a> Survey<'a> {
    fn tokens_of(&self, mode: &str) -> impl Iterator<Item = &'a Rule> {
        self.grammar.lexer_rules.iter().filter(move |rule| !rule.is_fragment && rule.mode == mode)
    }

    /// The rule and the commands that ANTLR takes in `mode` where no text matches.
    fn empty_match(&self, mode: &str) -> Option<(&'a Rule, &'a Commands)> {
        let is_empty = |arm: &&[Alternative]| {
            let body = Alternative::choice(arm);
            self.rules.is_nullable(&body) && self.languages.matches_empty(&body)
        };
        self.tokens_of(mode).find_map(|rule| Some((rule, &rule.arms().find(is_empty)?[0].commands)))
    }

    /// Whether the lexer can come to `mode` with the text of a `more` waiting.
    fn may_hold_text(&self, mode: &str) -> bool {
        self.arms.iter().any(|(rule, commands)| {
            commands.is_more && self.beneath.after(&rule.mode, commands).contains(mode)
        })
    }

    fn taken(&self, mode: &str) -> Option<Taken> {
        let budget = &self.languages.budget;
        let mut taken = Taken { texts: Regex::choice([]).dfa(budget)?, is_complete: true };
        for rule in self.tokens_of(mode) {
            let matches = self.languages.matches(&[rule.body()], Cutoff::AfterLazy)?;
            taken.texts = taken.texts.union(&matches.texts[0], budget)?;
            taken.is_complete &= matches.is_complete;
        }
        Some(taken)
    }

    /// The alternatives of `original` for the texts that do not begin with one that is `taken`.
    fn left_over(&self, original: &Rule, taken: &Taken) -> Option<Vec<Alternative>> {
        let budget = &self.languages.budget;
        let bodies: Vec<_> = original.arms().map(Alternative::choice).collect();
        let matches = self.languages.matches(&bodies, Cutoff::AfterLazy)?;
        let first = taken.texts.states[0].symbols();
        let begins_alike = |texts: &Dfa| !texts.states[0].symbols().intersection(&first).is_empty();
        let mut left = matches.texts.clone();
        if matches.texts.iter().any(begins_alike) {
            (matches.is_complete && taken.is_complete).then_some(())?;
            let longer = taken.texts.extended();
            for texts in &mut left {
                *texts = texts.without(&longer, budget)?;
            }
        }
        // On a tie the mode's own token wins.
        let wins: Option<Vec<_>> = left.iter().map(|it| it.without(&taken.texts, budget)).collect();
        if wins?.iter().all(Dfa::is_empty) {
            return Some(Vec::new());
        }
        if left == matches.texts {
            return Some(original.alternatives.clone());
        }
        let written_out = |(arm, texts): (&[Alternative], &Dfa)| {
            Some(Alternative { elements: vec![exactly(texts)?], ..arm[0].clone() })
        };
        original.arms().zip(&left).filter(|(_, texts)| !texts.is_empty()).map(written_out).collect()
    }

    /// `None` if `mode` has no such rule, or if copies cannot do just what it does. `path` has the
    /// modes whose empty matches have led here.
    fn replacement(&self, mode: &'a str, path: &[&str]) -> Option<Replacement<'a>> {
        let (empty, commands) = self.empty_match(mode)?;
        let leaves_no_trace = commands.is_more || commands.is_hidden && !self.may_hold_text(mode);
        let path = [path, &[mode]].concat();
        let [target] = Vec::from_iter(self.beneath.after(mode, commands))[..] else { return None };
        if !leaves_no_trace || path.contains(&target) {
            return None;
        }
        let onward = self.replacement(target, &path).map(|own| own.copies).unwrap_or_default();
        let originals: Vec<_> = self.tokens_of(target).cloned().chain(onward).collect();
        let taken = self.taken(mode)?;
        let mut copies = Vec::new();
        for original in originals {
            let mut alternatives = self.left_over(&original, &taken)?;
            for alternative in &mut alternatives {
                alternative.commands = combined(commands, &original, &alternative.commands);
                alternative.comments.clear();
            }
            if !alternatives.is_empty() {
                let name = format!("{}-in-{mode}", original.name);
                let place = original.place;
                copies.push(Rule {
                    name,
                    alternatives,
                    mode: mode.into(),
                    place,
                    ..Rule::default()
                });
            }
        }
        Some(Replacement { empty, copies })
    }
}

/// The rules whose empty matches are replaced, and the copies that replace them.
#[derive(Default)]
pub struct Fallbacks {
    pub replaced: HashSet<String>,
    /// Those of them that match nothing else.
    idle: HashSet<String>,
    copies: Vec<Rule>,
}

impl Fallbacks {
    pub fn new(grammar: &Grammar) -> Self {
        let all = &grammar.lexer_rules;
        let tokens = || all.iter().filter(|rule| !rule.is_fragment);
        let arms: Vec<_> = tokens()
            .flat_map(|rule| rule.arms().map(move |arm| (rule, &arm[0].commands)))
            .collect();
        let modes: Modes = tokens().map(|rule| rule.mode.as_str()).collect();
        let mut fallbacks = Self::default();
        if modes.len() == 1 || modes.len() > limits::MODES {
            return fallbacks;
        }
        let beneath = Beneath::new(&arms);
        let survey = Survey {
            grammar,
            arms,
            beneath,
            rules: Rules::new(all),
            languages: Languages::new(all),
        };
        let mut names: HashSet<_> = all.iter().map(|rule| rule.name.clone()).collect();
        for mode in modes {
            let Some(Replacement { empty, mut copies }) = survey.replacement(mode, &[]) else {
                continue;
            };
            if names.len() + copies.len() > limits::TOKENS {
                break;
            }
            for copy in &mut copies {
                copy.name = free_name(&copy.name, |name| names.insert(name.clone()));
            }
            if let Some(first) = copies.first_mut() {
                first.comments = empty.comments.clone();
                first.comments.push(format!(
                    "Note: `{}` changed the mode where nothing else matched. These copies do that.",
                    empty.name
                ));
            }
            fallbacks.copies.extend(copies);
            fallbacks.replaced.insert(empty.name.clone());
            if survey.rules.solid(&empty.body(), 0).is_none() {
                fallbacks.idle.insert(empty.name.clone());
            }
        }
        fallbacks
    }

    pub fn apply(mut self, grammar: &mut Grammar) {
        for rule in grammar.lexer_rules.iter().chain(&grammar.parser_rules) {
            for (name, _) in rule.body().names() {
                self.idle.remove(name);
            }
        }
        grammar.lexer_rules.retain(|rule| !self.idle.contains(&rule.name));
        grammar.lexer_rules.extend(self.copies);
    }
}
