//! The loop that joins a source of tokens, the machine, recovery and a sink.

use super::machine::{Halt, Machine, Phase};
use super::sink::Sink;
use crate::ErrorKind;
use crate::lexer::{END, Lexed, Source};
use crate::recovery::{self, Foresight, Strategy, Verdict};
use crate::tables::{Program, feature};

/// Parses until the parse is done or `source` runs dry.
pub fn drive<P: Program, R: Strategy, S: Source, K: Sink>(
    machine: &mut Machine<'_, P>,
    strategy: &mut R,
    source: &mut S,
    sink: &mut K,
) {
    let syncs = R::GOES_ON && P::FEATURES & feature::SYNC != 0;
    while machine.now.phase != Phase::Done {
        if machine.now.phase == Phase::Parsing {
            source.sprint(machine, sink, strategy.clear_until());
        }
        let Some(token) = source.peek(sink) else { return };
        let quiet = R::GOES_ON && machine.now.phase != Phase::Parsing;
        if !quiet {
            match strategy.foresee(machine, token, source, sink) {
                Foresight::Clear => {}
                Foresight::Moved => continue,
                Foresight::Starved => return,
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
            recovery::synchronise(machine, token, sink)
        } else {
            strategy.recover(machine, token, source, sink)
        };
        match verdict {
            Verdict::Resume => {}
            Verdict::Starved => return,
            Verdict::Stop => return machine.stop(token.start, sink),
            Verdict::Skip => {
                sink.dropped(token, source.text());
                source.bump();
                continue;
            }
        }
        match machine.step(token, source, sink, R::GOES_ON) {
            Ok(END) => machine.now.phase = Phase::Done,
            Ok(kind) => {
                sink.token(Lexed { kind, ..token }, source.text());
                // The next step would do this too; only a listener can tell that it is done now.
                if K::REPORTS || R::GOES_ON {
                    machine.settle(token.start, sink);
                }
                machine.now.phase = Phase::Parsing;
                source.bump();
            }
            Err(Halt::Starved) => return,
            Err(halt) => {
                let limit = if let Halt::Limit(kind) = halt { Some(kind) } else { None };
                if !quiet || limit.is_some() {
                    machine.report(
                        limit.unwrap_or(ErrorKind::Unexpected),
                        token,
                        source.text(),
                        sink,
                    );
                }
                if limit.is_none() && !quiet && R::GOES_ON {
                    machine.now.phase = R::AFTER_ERROR;
                } else if syncs && token.kind != END {
                    recovery::start_syncing(machine, token, sink);
                    sink.dropped(token, source.text());
                    source.bump();
                } else {
                    return machine.stop(token.start, sink);
                }
            }
        }
    }
}
