//! Checks what the engine takes for granted of a grammar's tables. Tests run it on every grammar.

use super::automata::Target;
use super::cell::Cell;
use super::code::{Item, Nonterminal, Op, Symbol};
use super::compact::{Definition, Set};
use super::dfa::{Dfa, State};
use super::lookup::Lookup;
use super::moves::{Case, List};
use super::program::Program;
use super::switch::Switch;
use super::token::{END, Kind};

/// An error names the invariant that does not hold.
type Checked = Result<(), &'static str>;

fn require(holds: bool, invariant: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(invariant) }
}

/// # Errors
/// The first invariant that does not hold.
pub fn validate(program: impl Program) -> Checked {
    check_plan(program)?;
    check_dfa(&program.tables().lexer)?;
    check_dfa(&program.lexicon().parts)?;
    check_code(program)?;
    (0..program.tables().nonterminals)
        .try_for_each(|own| check_definition(program, Nonterminal(own)))?;
    check_canonical_items(program)?;
    check_moves(program)?;
    check_automata(program)
}

fn check_plan<P: Program>(program: P) -> Checked {
    let (plan, tables) = (program.plan(), program.tables());
    let (features, shortcuts) = (plan.features, plan.shortcuts);
    let switches = [
        (P::PendingExits::ON, features.pending_exits),
        (P::LooksAhead::ON, plan.looks_ahead()),
        (P::Unbounded::ON, plan.is_unbounded()),
        (P::FailsLate::ON, features.fails_late),
        (P::Details::ON, features.details),
        (P::Modes::ON, features.modes),
        (P::Layout::ON, features.layout),
        (P::Filtered::ON, plan.is_filtered()),
        (P::PicksStart::ON, plan.is_narrowed() || features.markers),
        (P::Brackets::ON, features.brackets),
        (P::LooksBehind::ON, features.looks_behind()),
        (P::Nests::ON, features.nests),
        (P::Remarks::ON, features.has_remarks()),
    ];
    require(
        switches.iter().all(|&(is_on, is_needed)| is_on || !is_needed),
        "the plan's state has room",
    )?;
    let tables_in_use = [
        (plan.looks_ahead(), !tables.contested.is_empty()),
        (plan.is_unbounded(), !tables.ranks.is_empty()),
        (plan.is_unbounded(), !tables.canonical.is_empty()),
        (plan.is_filtered(), !program.lexicon().onward.is_empty()),
        (plan.is_narrowed(), program.lexicon().item_starts.len() == tables.code.len()),
        (features.markers, program.lexicon().marker_start != 0),
        (features.values, !tables.checks.is_empty()),
        (features.any_order, !tables.turns.is_empty()),
        (features.has_guards(), !tables.guards.is_empty()),
        (features.assertions, !tables.outlooks.is_empty()),
        (features.fallbacks, !program.lexicon().fallbacks.is_empty()),
        (features.soft_keywords, !tables.soft.is_empty()),
        (features.brackets, !tables.brackets.is_empty()),
        (features.helpers, tables.first_helper < tables.nonterminals),
        (features.details, !program.lexicon().details.is_empty()),
        (features.conditions, !program.lexicon().matches.is_empty()),
        (shortcuts.dense_lexer, program.dense_lexer().is_some()),
        (shortcuts.moves, program.moves().is_some()),
        (shortcuts.automata, program.automata().is_some()),
    ];
    require(
        tables_in_use.iter().all(|(is_planned, is_there)| is_planned == is_there),
        "a table is there just if the plan reads it",
    )
}

fn check_dfa(dfa: &Dfa<'_, impl Cell>) -> Checked {
    let states = dfa.states.as_chunks::<3>().0;
    let is_ordered = dfa.states.iter().step_by(3).map(|first| first.get()).is_sorted();
    require(is_ordered, "the edges of each state follow those of the one before")?;
    for [low, high, target] in dfa.edges.as_chunks().0 {
        require(low.get() <= high.get() && high.get() <= 0xFF, "an edge has a range of bytes")?;
        require(target.get() < dfa.count(), "an edge leads to a state")?;
    }
    for [.., model] in states {
        let models_model = states.get(model.get()).map(|[.., model]| State(model.get()));
        require(models_model == Some(State::DEAD), "a model is a state, and has no model")?;
    }
    Ok(())
}

fn items(program: impl Program) -> impl Iterator<Item = Item> {
    (0..program.tables().code.len()).map(Item)
}

/// The first item from `item` on that is no operation.
fn after_operations(program: impl Program, mut item: Item) -> Item {
    while let Symbol::Op(_) = program.symbol(item) {
        item = item.next();
    }
    item
}

fn check_code(program: impl Program) -> Checked {
    let last = items(program).last().map(|item| program.symbol(item));
    require(matches!(last, Some(Symbol::End(_))), "the code ends with the end of an alternative")?;
    require(
        matches!(program.symbol(Item::BOTTOM), Symbol::Terminal(END)),
        "the bottom of the stack matches the end of input",
    )?;
    for item in items(program) {
        match program.symbol(item) {
            Symbol::Call { callee, is_tail } => {
                let next = program.symbol(after_operations(program, item.next()));
                require(
                    !is_tail || matches!(next, Symbol::End(_)),
                    "only operations follow a tail call",
                )?;
                require(is_tail || program.shortest(callee).is_none(), "a helper is called last")?;
            }
            Symbol::Op(Op::Hoist) => {
                require(program.features().hoists, "the plan knows of hoisting")?
            }
            _ => {}
        }
    }
    Ok(())
}

fn check_definition(program: impl Program, nonterminal: Nonterminal) -> Checked {
    let Definition { empty, follow, shortest, .. } = program.definition(nonterminal);
    let is_set = |set: Set| program.bits(set).is_none_or(|bits| !bits.is_empty());
    let is_own = |item: Item| program.owner(item) == Some(nonterminal);
    require(is_set(follow), "a Follow set is a set")?;
    require(
        empty.is_none_or(|item| is_own(item) && program.can_end(item, |_| true)),
        "an empty alternative can be empty",
    )?;
    require(
        shortest.map_or(!program.is_helper(nonterminal) || program.is_list(nonterminal), is_own),
        "recovery can finish each helper",
    )?;
    for (first, item) in program.alternatives(nonterminal) {
        require(is_set(first) && is_own(item), "a prediction has a set and an alternative")?;
        if let Symbol::Call { callee, .. } = program.symbol(after_operations(program, item)) {
            let is_ranked = program.rank(callee) <= program.rank(nonterminal);
            require(
                is_ranked || !program.plan().is_unbounded(),
                "a nonterminal ranks no lower than those that it begins with",
            )?;
        }
    }
    Ok(())
}

fn check_canonical_items(program: impl Program) -> Checked {
    for item in items(program).filter(|_| program.plan().is_unbounded()) {
        let canonical = program.canonical(item);
        require(program.canonical(canonical) == canonical, "a canonical item is its own")?;
        let is_alike =
            match (program.symbol(after_operations(program, item)), program.symbol(canonical)) {
                (Symbol::Terminal(own), Symbol::Terminal(other)) => own == other,
                (Symbol::Call { .. }, Symbol::Call { .. }) | (Symbol::End(_), Symbol::End(_)) => {
                    true
                }
                _ => false,
            };
        require(is_alike, "an item and its canonical one wait for the same")?;
    }
    Ok(())
}

fn check_moves(program: impl Program) -> Checked {
    let Some(moves) = program.moves() else { return Ok(()) };
    require(moves.lists.last().is_some_and(|last| last.get() == 0), "each list ends")?;
    let is_list = |list: List| list.0 < moves.lists.len();
    for item in items(program) {
        let row = moves.row(item);
        for token in 0..program.terminals() {
            let Case::Move(number) = moves.case(row, token) else { continue };
            require(token != END, "no move takes the end of input")?;
            let step = moves.get(row, number, true).ok_or("a case has its move")?;
            let target = moves.row(step.item);
            let is_same =
                (target.partition, target.first_move) == (step.row.partition, step.row.first_move);
            require(is_same, "a move has the row of its item")?;
            let lists = [
                step.frames,
                step.before.marks,
                step.before.actions,
                step.after.marks,
                step.after.actions,
            ];
            require(lists.into_iter().all(is_list), "a move's lists are lists")?;
            let mut frames = 0;
            moves.each(step.frames, |entry| frames += usize::from(entry != 0));
            require(frames <= moves.headroom, "a move stays within the headroom")?;
        }
    }
    Ok(())
}

fn check_automata(program: impl Program) -> Checked {
    let Some(automata) = program.automata() else { return Ok(()) };
    let is_state = |state: usize| (1..automata.states.len()).contains(&state);
    for state in (1..automata.states.len()).filter_map(|state| automata.state(state)) {
        let can_skip = |opener: Kind| program.closer_of(opener).is_some();
        require(
            state.skip.is_none_or(|skip| is_state(skip.state) && can_skip(skip.opener)),
            "a skip has brackets and a state",
        )?;
        for token in 0..program.terminals() {
            if let Target::State(next) = automata.target(state, token) {
                require(
                    is_state(next) && token != END,
                    "an automaton goes on to a state, and not past the end",
                )?;
            }
        }
    }
    Ok(())
}
