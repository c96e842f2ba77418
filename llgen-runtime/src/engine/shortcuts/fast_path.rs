//! The fast path: the loop in which tokens go straight to the moves, for as long as nothing
//! unusual happens.

use super::compiled::Compiled;
use super::runner::{Outcome, Runner};
use crate::engine::machine::Machine;
use crate::engine::sink::Sink;
use crate::lexer::behind::Behind;
use crate::lexer::dense::{Chunk, next_token};
use crate::lexer::source::{Source, Unread};
use crate::tables::code::Item;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::token::Lexed;

/// Why [`run`] has stopped.
#[derive(PartialEq)]
enum Stop {
    /// The dense lexer has given up, perhaps only because the bytes end.
    Lexer,
    Parser,
}

/// Lexes and matches tokens, and moves `position` past them.
#[inline(always)]
fn run<'a, P: Compiled, K: Sink>(
    program: P,
    runner: &mut Runner<'a, P, K>,
    chunk: Chunk<'a>,
    mut behind: Option<&mut Behind>,
    position: &mut usize,
) -> Stop {
    let Some(lexer) = program.dense_lexer() else { return Stop::Parser };
    loop {
        let start_state = match program.lexer_start(Item(runner.item())) {
            Some(start) => start.into(),
            None if program.plan().is_narrowed() => return Stop::Parser,
            None => chunk.start_state,
        };
        let Some(token) = next_token(
            program,
            lexer,
            Chunk { start_state, ..chunk },
            behind.as_deref(),
            position,
            runner.sink,
        ) else {
            return Stop::Lexer;
        };
        if token.kind >= program.terminals() {
            runner.sink.skipped(token.moved_by(chunk.offset));
            *position = token.end;
            continue;
        }
        runner.token = token.moved_by(chunk.offset);
        runner.text = chunk.bytes.get(token.start..token.end).unwrap_or_default();
        let Some(outcome) = P::shift(runner, token.kind) else { return Stop::Parser };
        *position = token.end;
        if let Some(behind) = &mut behind {
            behind.pass(program, token.moved_by(chunk.offset));
        }
        if let Outcome::Filled = outcome {
            return Stop::Parser;
        }
    }
}

/// Parses `chunk` from `position` on, and returns where it got to. Tokens over `longest` are left
/// alone: the lexer sees only so many bytes at a time, so that none has to be measured.
#[inline(always)]
pub fn parse_chunk<P: Compiled, K: Sink>(
    machine: &mut Machine<'_, P>,
    chunk: Chunk<'_>,
    mut behind: Option<&mut Behind>,
    mut position: usize,
    longest: usize,
    sink: &mut K,
) -> usize {
    let program = machine.program;
    Runner::borrow(
        &program,
        machine,
        sink,
        #[inline(always)]
        |runner| {
            loop {
                let start = position;
                let window = chunk.bytes.get(..position.saturating_add(longest));
                let stop = run(
                    program,
                    runner,
                    Chunk { bytes: window.unwrap_or(chunk.bytes), ..chunk },
                    behind.as_deref_mut(),
                    &mut position,
                );
                if stop == Stop::Parser || window.is_none() || position == start {
                    break;
                }
            }
        },
    );
    position
}

#[inline(never)]
fn parse_bytes<P: Compiled>(
    machine: &mut Machine<'_, P>,
    bytes: &[u8],
    position: usize,
    mode: usize,
    behind: Option<&mut Behind>,
    sink: &mut impl Sink,
) -> usize {
    // Where there are no modes, the compiler should know which one it is.
    let mode = if machine.program.features().modes { mode } else { 0 };
    let behind = behind.filter(|_| machine.program.features().looks_behind());
    parse_chunk(
        machine,
        Chunk { bytes, offset: 0, start_state: mode },
        behind,
        position,
        usize::MAX,
        sink,
    )
}

/// Matches the tokens that `source` lexes, until the fast path can lex for itself again. Returns
/// whether it got that far.
#[inline(never)]
fn parse_tokens<P: Compiled, S: Source>(
    machine: &mut Machine<'_, P>,
    source: &mut S,
    sink: &mut impl Sink,
    until: usize,
) -> bool {
    let program = machine.program;
    let mut next = 0;
    let outcome = Runner::borrow(
        &program,
        machine,
        sink,
        #[inline(always)]
        |runner| {
            while source.unread().is_none() {
                (!source.needs_expectation()).then_some(())?;
                let token = source.peek(runner.sink)?;
                next = token.start;
                (!token.is_junk() && token.end <= until && token.start < until).then_some(())?;
                runner.token = token;
                let outcome = P::shift(runner, token.kind)?;
                source.bump();
                matches!(outcome, Outcome::Matched).then_some(())?;
            }
            Some(())
        },
    );
    machine.settle(next, sink);
    outcome.flatten().is_some()
}

/// Parses the tokens of `source` that end before offset `until`.
#[inline(always)]
pub fn parse<P: Compiled, S: Source>(
    machine: &mut Machine<'_, P>,
    source: &mut S,
    sink: &mut impl Sink,
    until: usize,
) {
    let plan = *machine.program.plan();
    if !S::IS_WHOLE || !plan.shortcuts.moves {
        return;
    }
    // After a decision its token has been lexed already, and a layout's lexer lends no bytes.
    let may_hold_tokens = plan.looks_ahead() || plan.features.lexer_follows_parser;
    if may_hold_tokens && source.unread().is_none() && !parse_tokens(machine, source, sink, until) {
        return;
    }
    if let Some(Unread { bytes, position, mode, behind }) = source.unread() {
        *position = parse_bytes(
            machine,
            bytes.get(..until).unwrap_or(bytes),
            *position,
            mode,
            behind,
            sink,
        );
        machine.settle(*position, sink);
    }
}

/// Whether the fast path can go on at `token`, after a decision has been made for it.
#[inline(always)]
pub fn can_resume<S: Source>(program: impl Program, token: Lexed) -> bool {
    S::IS_WHOLE && program.shortcuts().moves && program.other_reading(token.kind).is_none()
}
