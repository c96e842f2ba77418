//! The fast path's loop, in which the dense lexer feeds the fast tables.

use super::compiled::Compiled;
use super::machine::Machine;
use super::runner::{Outcome, Runner};
use super::sink::Sink;
use crate::lexer::source::{Source, Unread};
use crate::lexer::text::scan;
use crate::tables::switch::Switch;
use crate::tables::token::Lexed;

/// The part of the input that the fast path may read.
#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    /// A token that reaches the end of these might go on, so it is left alone.
    pub bytes: &'a [u8],
    /// The offset of `bytes` in the input.
    pub offset: usize,
    /// Longer tokens are left alone.
    pub longest: usize,
    pub mode: usize,
}

/// Lexes and matches tokens from `position` on. Returns where the lexer stopped, or as an error
/// where the parser did.
#[inline(always)]
fn run<'a, P: Compiled, K: Sink>(
    runner: &mut Runner<'a, P, K>,
    chunk: Chunk<'a>,
    mut position: usize,
) -> Result<usize, usize> {
    let (fast, Chunk { bytes, offset, mode, .. }) = (runner.fast, chunk);
    let placed = |kind, start: usize, end: usize| Lexed {
        kind,
        start: start.wrapping_add(offset),
        end: end.wrapping_add(offset),
    };
    while let Some((start, byte, step)) = fast.lexer.blanks(bytes, position, mode) {
        if start != position {
            runner.sink.skipped(placed(fast.lexer.blank, position, start));
        }
        let Some((kind, end)) = scan::<P>(&fast.lexer, bytes, start, byte, step) else {
            return Ok(start);
        };
        position = end;
        if usize::from(kind) >= fast.terminals {
            runner.sink.skipped(placed(kind, start, end));
            continue;
        }
        runner.token = placed(kind, start, end);
        runner.text = bytes.get(start..end).unwrap_or_default();
        match P::shift(runner, kind) {
            Some(Outcome::Matched) => {}
            Some(Outcome::Filled) => return Err(end),
            None => return Err(start),
        }
    }
    Ok(position)
}

/// Shows the lexer only as many bytes at a time as a token may have, so that none is measured.
#[inline(always)]
fn run_in_windows<'a, P: Compiled, K: Sink>(
    runner: &mut Runner<'a, P, K>,
    chunk: Chunk<'a>,
    mut position: usize,
) -> usize {
    loop {
        let window = chunk.bytes.get(..position.saturating_add(chunk.longest.max(1)));
        match run(runner, Chunk { bytes: window.unwrap_or(chunk.bytes), ..chunk }, position) {
            Ok(end) if window.is_some() && end > position => position = end,
            Ok(end) | Err(end) => return end,
        }
    }
}

/// Parses `chunk` from `position` while nothing unusual happens, and returns where it got to.
/// [`Machine::settle`] must follow.
#[inline(always)]
pub fn parse_chunk<P: Compiled, K: Sink>(
    machine: &mut Machine<'_, P>,
    chunk: Chunk<'_>,
    position: usize,
    sink: &mut K,
) -> usize {
    let program = machine.program;
    Runner::borrow(
        &program,
        machine,
        sink,
        #[inline(always)]
        |runner| run_in_windows(runner, chunk, position),
    )
    .unwrap_or(position)
}

#[inline(never)]
fn parse_whole<P: Compiled>(
    machine: &mut Machine<'_, P>,
    bytes: &[u8],
    position: usize,
    mode: usize,
    sink: &mut impl Sink,
) -> usize {
    // Where there are no modes, the compiler should know which one it is.
    let mode = if P::Modes::ON { mode } else { 0 };
    parse_chunk(machine, Chunk { bytes, offset: 0, longest: usize::MAX, mode }, position, sink)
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
    let (program, mut next) = (machine.program, 0);
    let outcome = Runner::borrow(
        &program,
        machine,
        sink,
        #[inline(always)]
        |runner| {
            while source.unread().is_none() {
                (!source.needs_expectation()).then_some(())?;
                runner.token = source.peek(runner.sink)?;
                next = runner.token.start;
                (!runner.token.is_junk() && runner.token.end <= until && next < until)
                    .then_some(())?;
                let kind = runner.token.kind;
                let outcome = if S::RELEXES {
                    P::shift(runner, kind)
                } else {
                    runner.look_up(kind, true, true)
                }?;
                source.bump();
                matches!(outcome, Outcome::Matched).then_some(())?;
            }
            Some(())
        },
    );
    machine.settle(next, sink);
    outcome.flatten().is_some()
}

/// Parses the tokens of `source` that end before offset `until`, while nothing unusual happens.
#[inline(always)]
pub fn parse<P: Compiled, S: Source>(
    machine: &mut Machine<'_, P>,
    source: &mut S,
    sink: &mut impl Sink,
    until: usize,
) {
    if !S::WHOLE || machine.program.fast().is_none() {
        return;
    }
    // After a decision, its token has been lexed already. The extended lexer lexes all its own.
    if (P::Predicts::ON || S::RELEXES)
        && source.unread().is_none()
        && !parse_tokens(machine, source, sink, until)
    {
        return;
    }
    if let Some(Unread { bytes, position, mode }) = source.unread() {
        *position =
            parse_whole(machine, bytes.get(..until).unwrap_or(bytes), *position, mode, sink);
        machine.settle(*position, sink);
    }
}
