//! Makes a spec of a grammar that is written over single characters, as ABNF and EBNF are.
//!
//! Such a grammar has no lexer, and llgen's always takes the longest match. So a run of characters
//! may be a token only if the longest match always ends where the grammar has that run end:
//!
//! 1. `loops` prepares repetitions, so that `*(letter / escape)` has runs of letters.
//! 2. `carve` marks the **stretches**: parts of rules that would each make a good token.
//! 3. `follow` finds the characters that can come after each stretch.
//! 4. `refine` looks for a text that the lexer would carry on into what follows it, and has `cut`
//!    split the stretch that is to blame into shorter **lexemes**, until there is no such text.
//! 5. `vocabulary` makes tokens that do not overlap, so that each lexeme is a choice of tokens.
//! 6. `write` puts those choices into the rules.

mod carve;
mod cut;
mod follow;
mod kinds;
mod loops;
mod model;
mod refine;
mod rivals;
mod start;
mod vocabulary;
mod write;

pub use model::{Expr, Grammar, Rule, Spacing};

use super::draft::{Draft, Line, free_name, list, quoted};
use super::options::Options;
use super::regular::{Alphabet, Budget, Ranges};
use super::review;
use super::sources::Sources;
use carve::Stretch;
use refine::Lexemes;
use vocabulary::Vocabulary;

const WHITE_SPACE: [char; 4] = [' ', '\t', '\r', '\n'];

fn mentions_white_space(grammar: &Grammar) -> bool {
    let white_space = Ranges::of(WHITE_SPACE);
    let mut is_found = false;
    for rule in &grammar.rules {
        rule.body.each(&mut |part| {
            if let Expr::Text(regex) | Expr::Pattern(regex) = part {
                is_found |= regex.symbols().meets(&white_space);
            }
        });
    }
    is_found
}

/// The stretches of `grammar`, whose rules then refer to them.
fn stretches(grammar: &mut Grammar, is_spaced: bool, budget: &Budget) -> Vec<Stretch> {
    let mut stretches = carve::carve(grammar, is_spaced);
    follow::add_follow(grammar, &mut stretches, budget);
    stretches
}

/// Whether white space is to be skipped between tokens. Says so, since no standard does.
fn is_spaced(grammar: &Grammar, sources: &mut Sources) -> bool {
    if grammar.spacing == Spacing::Exact {
        return false;
    }
    let touching = stretches(&mut grammar.clone(), true, &Budget::default())
        .into_iter()
        .find(|stretch| stretch.is_keyword && stretch.follow.meets(&kinds::letters()));
    let touching = touching.map(|stretch| &grammar.rules[stretch.rule]);
    if mentions_white_space(grammar) {
        if let Some(rule) = touching {
            let message = format!("in `{}`, no white space may stand after a keyword", rule.name);
            sources
                .warning(&rule.place, message)
                .note("the grammar has white space of its own, so none is skipped")
                .fix("if some is meant, put the grammar's rule for it there");
        }
        return false;
    }
    let first = (grammar.spacing == Spacing::Free).then(|| &grammar.rules[0]);
    let Some(rule) = touching.or(first) else { return false };
    sources
        .warning(&rule.place, "no rule has white space, so the spec skips it between tokens")
        .note("words that touch may be read as one")
        .fix("to allow none, remove `[skip]` from the spec");
    true
}

pub fn draft(mut grammar: Grammar, options: &Options, sources: &mut Sources) -> Option<Draft> {
    grammar.pin_tokens(&options.tokens, sources);
    start::choose(&mut grammar, options.start.as_deref(), sources)?;
    grammar.keep_reachable();
    grammar.resolve_patterns(sources);
    if !sources.are_sound() {
        return None;
    }
    loops::prepare(&mut grammar);
    let is_spaced = is_spaced(&grammar, sources);
    let budget = Budget::default();
    let stretches = stretches(&mut grammar, is_spaced, &budget);
    let mut lexemes = Lexemes::new(stretches, is_spaced, &budget);
    if let Some(rule) = lexemes.spelled_token().map(|stretch| &grammar.rules[stretch.rule]) {
        sources
            .error(&rule.place, format!("`{}` is too large to be one token", rule.name))
            .fix("name smaller rules with `--token`");
        return None;
    }
    let vocabulary = Vocabulary::settle(&grammar, &mut lexemes, sources)?;

    let mut draft = write::draft(&grammar, &lexemes, &vocabulary);
    if grammar.alphabet != Alphabet::Text {
        draft.settings.push(("input", quoted("bytes", false)));
    }
    if vocabulary.is_contextual {
        let note = "Note: `--token` has made tokens that overlap, so lexing is contextual, which is slower.";
        draft.comments.push(note.into());
        draft.settings.push(("lexing", quoted("contextual", false)));
    }
    if is_spaced {
        let name = free_name("space", |name| grammar.rules.iter().all(|rule| rule.name != *name));
        draft.entries.push(("skip", Line::pattern(&name, "[ \\t\\r\\n]+")));
    }
    let starts: Vec<_> =
        grammar.starts.iter().map(|&rule| grammar.rules[rule].name.clone()).collect();
    draft.settings.insert(0, ("start", list(&starts)));
    // Without the setting, every decision has a bound on how far it reads.
    if review::check(&mut draft).iter().any(|said| said.is_error) {
        draft.settings.push(("conflicts", quoted("first", false)));
    }
    Some(draft)
}
