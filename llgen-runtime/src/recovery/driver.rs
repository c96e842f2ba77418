//! The loop that joins a source of tokens, the machine, recovery and a sink.

use super::anchor::{start_syncing, synchronise};
use super::strategy::{Foresight, Strategy, Verdict};
use crate::engine::compiled::Compiled;
use crate::engine::context::Context;
use crate::engine::decide::Halt;
use crate::engine::fast_path;
use crate::engine::machine::{Machine, Manner, Phase};
use crate::engine::sink::Sink;
use crate::lexer::source::{Amendment, Source};
use crate::tables::program::feature;
use crate::tables::switch::Switch;
use crate::tables::token::{Cause, END, Lexed};

/// A stack that can grow does so once fewer slots than this are free, so that recovery has room.
pub const MARGIN: usize = 64;

/// How the steps of a parse with `R` go, over tokens from `S`.
#[inline(always)]
pub fn manner<R: Strategy, S: Source>(is_quiet: bool) -> Manner {
    Manner {
        goes_on: R::GOES_ON,
        is_trial: R::IS_TRIAL,
        resumes: S::WHOLE && !R::LAGS && !is_quiet,
        repairs: false,
    }
}

/// For a machine that cannot grow.
#[inline(always)]
pub fn never() -> bool {
    false
}

/// Parses until the parse is done or `source` runs dry. If the machine `grows`, it also stops where
/// something is full, and says what.
pub fn drive<P: Compiled, R: Strategy, S: Source, K: Sink>(
    machine: &mut Machine<'_, P>,
    strategy: &mut R,
    source: &mut S,
    sink: &mut K,
    grows: impl Fn() -> bool,
) -> Option<Cause> {
    let syncs = R::GOES_ON && machine.program.has(feature::SYNC);
    while machine.now.phase != Phase::Done {
        if machine.now.phase == Phase::Parsing {
            fast_path::parse(machine, source, sink, strategy.clear_until());
        }
        if grows() && machine.now.depth + MARGIN > machine.stack.len() {
            return Some(Cause::Stack);
        }
        source.expect(|bits| {
            Context::here(machine.program, machine.frames()).expected(usize::MAX, bits)
        });
        let token = source.peek(sink)?;
        source.arrive();
        let quiet = R::GOES_ON && machine.now.phase != Phase::Parsing;
        if quiet && source.realign() {
            continue;
        }
        if !quiet {
            match strategy.foresee(machine, token, source, sink) {
                Foresight::Clear => {}
                Foresight::Moved => continue,
                Foresight::Starved => break,
            }
        }
        let verdict = if token.is_junk() {
            if !quiet || R::REPORTS_ALL_JUNK {
                machine.report(token.error(), token, source.text(), sink);
            }
            if !quiet {
                machine.now.phase = R::AFTER_ERROR;
            }
            if R::GOES_ON { Verdict::Skip } else { Verdict::Stop }
        } else if !quiet {
            Verdict::Resume
        } else if syncs && machine.now.phase == Phase::Syncing {
            synchronise(machine, token, sink)
        } else {
            strategy.recover(machine, token, source, sink)
        };
        match verdict {
            Verdict::Resume => {}
            Verdict::Starved => break,
            Verdict::Stop => {
                machine.stop(token.start, sink);
                break;
            }
            Verdict::Skip => {
                sink.dropped(token, source.text());
                source.amend(Amendment::Skip);
                continue;
            }
        }
        let repairs = R::LAGS && !quiet && strategy.may_repair(token);
        match machine.step(token, source, sink, Manner { repairs, ..manner::<R, S>(quiet) }) {
            Ok(END) => {
                machine.now.phase = Phase::Done;
                break;
            }
            Ok(kind) => {
                sink.token(Lexed { kind, ..token }, source.text());
                // The next step would do this too; only a listener can tell that it is done now.
                if K::REPORTS || R::GOES_ON {
                    machine.settle(token.start, sink);
                }
                machine.now.phase = Phase::Parsing;
                source.bump();
                if P::Modes::ON && quiet && machine.has_left_modes(kind) {
                    source.amend(Amendment::LeaveModes);
                }
            }
            Err(Halt::Starved) => break,
            Err(Halt::FailsAhead(distance)) if R::LAGS && P::Predicts::ON => {
                if let Foresight::Starved =
                    strategy.repair_ahead(machine, (token, distance), source, sink)
                {
                    break;
                }
            }
            Err(Halt::Decided) if P::Predicts::ON => _ = machine.settle(token.start, sink),
            Err(Halt::Limit(cause @ (Cause::Stack | Cause::Scratch))) if grows() => {
                return Some(cause);
            }
            Err(halt) => {
                let cause = if let Halt::Limit(cause) = halt { cause } else { Cause::Unexpected };
                let is_mismatch = cause == Cause::Unexpected;
                if !quiet || !is_mismatch {
                    machine.report(cause, token, source.text(), sink);
                }
                if is_mismatch && !quiet && R::GOES_ON {
                    machine.now.phase = R::AFTER_ERROR;
                } else if is_mismatch
                    && R::GOES_ON
                    && token.kind != END
                    && machine.program.has(feature::PREDICATES)
                {
                    // Recovery goes by the sets, and a predicate has refused the token that it chose.
                    sink.dropped(token, source.text());
                    source.bump();
                } else if syncs && token.kind != END {
                    start_syncing(machine, token, sink);
                    sink.dropped(token, source.text());
                    source.bump();
                } else {
                    machine.stop(token.start, sink);
                    break;
                }
            }
        }
    }
    None
}
