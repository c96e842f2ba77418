//! Works out the plan: how the grammar is lexed and decided, and which shortcuts it has.

use super::code::{Cell, Code};
use super::places::Places;
use super::starts::Starts;
use super::{Backend, Inputs};
use crate::analysis::Choice;
use crate::grammar::END;
use crate::rewrite::{Guard, Nonterminal, Whole};
use llgen_runtime::__private::{Deciding, Features, Lexing, MOST_NAMED, Op, Plan, Shortcuts};

/// Whether the tokens of some optional part, with those after it, are more than a message names.
fn has_long_lists(&Inputs { bnf, contexts, .. }: &Inputs<'_>) -> bool {
    bnf.nonterminals.iter().zip(&contexts.follow).any(|(own, follow)| {
        let follow = follow.without(&own.first);
        own.nullable
            && follow.iter().any(|token| token != END)
            && own.first.len() + follow.len() > MOST_NAMED
    })
}

fn features(inputs: &Inputs<'_>, code: &Code, places: &Places, starts: &Starts) -> Features {
    let Inputs { grammar, bnf, choices, lexer, .. } = *inputs;
    let leaves_nodes_open =
        |pair: &[Cell]| matches!(pair, [Cell::Call { tail: true, .. }, Cell::Op(_)]);
    let is_predicate =
        |own: &Nonterminal| matches!(own.whole, Some(Whole::Guard(_, Guard::Predicate(_))));
    Features {
        starts_by_stack: starts.depend_on_stack,
        sync: !grammar.sync.is_empty() || !grammar.markers.is_empty(),
        markers: !grammar.markers.is_empty(),
        values: !code.checks.is_empty(),
        any_order: inputs.has_any_order(),
        helpers: bnf.nonterminals.iter().any(|own| own.whole.is_none() || own.is_list),
        pending_exits: code.cells.windows(2).any(leaves_nodes_open),
        greedy: inputs.is_unbounded() && choices.iter().any(|choice| !choice.losses.is_empty()),
        predicates: bnf.nonterminals.iter().any(is_predicate),
        assertions: bnf.outlooks.is_some(),
        matches_end: code.cells[2 * bnf.starts..].contains(&Cell::Token(END)),
        soft_keywords: !lexer.soft.is_empty(),
        hoists: code.cells.contains(&Cell::Op(Op::Hoist)),
        shared_places: places.has_shared(grammar),
        hints: grammar.rules.iter().any(|rule| rule.hint.is_some()),
        long_lists: has_long_lists(inputs),
        brackets: grammar.brackets().next().is_some(),
        ..lexer.features
    }
}

fn shortcuts(inputs: &Inputs<'_>, backend: Backend) -> Shortcuts {
    // With filtered lexing, no one can know a token before the parser has got to it.
    if inputs.lexer.is_filtered {
        return Shortcuts::NONE;
    }
    let is_fast = backend != Backend::SmallTables;
    let is_unbounded = inputs.is_unbounded();
    let automata = !inputs.automata.states.is_empty();
    // A list has no spacing, and a fallback needs the parser.
    let can_list = inputs.bnf.outlooks.is_none() && !inputs.lexer.features.fallbacks;
    // The backtracker knows nothing of windows or predicates.
    let goes_by_order =
        |choice: &Choice| choice.contested.is_empty() || choice.is_unbounded && !choice.is_guarded;
    Shortcuts {
        dense_lexer: is_fast,
        keyword_hash: is_fast,
        moves: is_fast,
        automata,
        guesses: is_unbounded || automata,
        memo: is_unbounded,
        token_list: is_unbounded && can_list,
        backtracking: is_unbounded && can_list && inputs.choices.iter().all(goes_by_order),
    }
}

pub fn plan(
    inputs: &Inputs<'_>,
    code: &Code,
    places: &Places,
    starts: &Starts,
    backend: Backend,
) -> Plan {
    Plan {
        lexing: match inputs.lexer.is_filtered {
            true => Lexing::Filtered,
            false if starts.sets.is_empty() => Lexing::Longest,
            false => Lexing::Narrowed,
        },
        deciding: match inputs.looks_ahead() {
            true if inputs.is_unbounded() => Deciding::Unbounded,
            true => Deciding::Bounded,
            false => Deciding::OneToken,
        },
        features: features(inputs, code, places, starts),
        shortcuts: shortcuts(inputs, backend),
    }
}
