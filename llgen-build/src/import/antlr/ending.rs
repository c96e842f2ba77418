//! Lexer rules that read `EOF`.
//!
//! To ANTLR the end of input is one more character, so `'#' [a-z]* EOF` beats an earlier `'#a'` on
//! the text `#a`. In a spec that is a tie. Where it can happen, the matches that read the end become
//! tokens of their own, before all others.

use super::case;
use super::language::{Languages, exactly};
use super::model::{Alternative, Commands, Expr, Grammar, Rule};
use crate::import::draft::free_name;
use crate::import::regular::{Count, Cutoff, Dfa, END, Ranges, Regex};
use crate::import::sources::Sources;

/// The matches of one part of a rule that read the end.
struct Ending {
    rule: Rule,
    commands: Commands,
    texts: Dfa,
    is_complete: bool,
}

struct Survey<'a> {
    grammar: &'a Grammar,
    languages: Languages,
}

impl Survey<'_> {
    fn endings(&self, rule: &Rule) -> Option<Vec<Ending>> {
        let budget = &self.languages.budget;
        let bodies: Vec<_> = rule.arms().map(Alternative::choice).collect();
        let matches = self.languages.matches(&bodies, Cutoff::AfterLazy)?;
        let endless = Regex::Set(Ranges::characters()).repeat(Count::ANY).dfa(budget)?;
        let mut endings = Vec::new();
        for (arm, texts) in rule.arms().zip(&matches.texts) {
            let texts = texts.without(&endless, budget)?;
            if !texts.is_empty() {
                let commands = arm[0].commands.clone();
                endings.push(Ending {
                    rule: rule.clone(),
                    commands,
                    texts,
                    is_complete: matches.is_complete,
                });
            }
        }
        Some(endings)
    }

    /// Whether `rival` matches a text of `ending`, without the end. In doubt it does.
    fn ties(&self, ending: &Ending, rival: Expr) -> bool {
        let with_end = || {
            let texts = &self.languages.matches(&[rival], Cutoff::AfterLazy)?.texts[0];
            ending.texts.without(&texts.followed_by(END), &self.languages.budget)
        };
        with_end().is_none_or(|rest| rest != ending.texts)
    }

    /// Whether an earlier token would take a text of `ending`.
    fn loses(&self, ending: &Ending) -> bool {
        let rules = self.grammar.lexer_rules.iter();
        let rivals = rules.filter(|rule| !rule.is_fragment && rule.mode == ending.rule.mode);
        let earlier = rivals.take_while(|rule| rule.name != ending.rule.name).map(Rule::body);
        let own = ending.rule.arms().filter(|arm| arm[0].commands != ending.commands);
        earlier.chain(own.map(Alternative::choice)).any(|rival| self.ties(ending, rival))
    }

    fn beats_literal(&self, ending: &Ending, text: &str) -> bool {
        let literal = if self.grammar.ignores_case { Expr::AnyCase } else { Expr::Literal };
        ending.rule.mode == "default" && self.ties(ending, literal(text.into()))
    }
}

fn warn(rule: &Rule, sources: &mut Sources) {
    sources
        .warning(
            &rule.place,
            format!("at the end of input, an earlier token may beat `{}`", rule.name),
        )
        .note("ANTLR counts `EOF` as a character, and a spec does not")
        .fix("move this rule above those that match the same text");
}

fn as_rule(ending: Ending, sources: &mut Sources) -> Option<Rule> {
    let Ending { rule, mut commands, texts, is_complete } = ending;
    let Some(expr) = exactly(&texts).filter(|_| is_complete) else {
        warn(&rule, sources);
        return None;
    };
    commands.kind.get_or_insert(rule.name.clone());
    let mut early = Rule::token(format!("{}-at-end", rule.name), expr, rule.place);
    early.alternatives[0].commands = commands;
    early.comments.push("Note: in ANTLR, a match that reads the end of input wins a tie.".into());
    Some(Rule { mode: rule.mode, ..early })
}

pub fn settle_ties(grammar: &mut Grammar, sources: &mut Sources) {
    let survey = Survey { grammar, languages: Languages::new(&grammar.lexer_rules) };
    let mut endings = Vec::new();
    for rule in grammar.lexer_rules.iter().filter(|rule| !rule.is_fragment) {
        if survey.languages.reads_end(&rule.body()) {
            match survey.endings(rule) {
                Some(own) => endings.extend(own),
                None => warn(rule, sources),
            }
        }
    }
    let mut beaten = grammar.undeclared_literals();
    beaten.retain(|(text, _)| endings.iter().any(|ending| survey.beats_literal(ending, text)));
    if beaten.is_empty() && !endings.iter().any(|ending| survey.loses(ending)) {
        return;
    }
    let ignores_case = grammar.ignores_case;
    let declared = grammar.declare_literals(|text| beaten.iter().any(|(own, _)| own == text));
    if ignores_case {
        declared.iter_mut().for_each(case::fold_rule);
    }
    let mut early: Vec<Rule> = Vec::new();
    for mut rule in endings.into_iter().filter_map(|ending| as_rule(ending, sources)) {
        rule.name = free_name(&rule.name, |name| early.iter().all(|it| it.name != *name));
        early.push(rule);
    }
    grammar.lexer_rules.splice(0..0, early);
}
