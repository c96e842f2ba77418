//! The loop that joins a source of tokens, the machine, recovery and a sink.

use super::anchor::{start_syncing, synchronise};
use super::strategy::{Foresight, Strategy, Verdict};
use crate::engine::compiled::Compiled;
use crate::engine::decide::Halt;
use crate::engine::fast_path;
use crate::engine::machine::{Machine, Phase};
use crate::engine::sink::Sink;
use crate::lexer::source::Source;
use crate::tables::program::feature;
use crate::tables::token::{END, ErrorKind, Lexed};

/// Parses until the parse is done or `source` runs dry.
pub fn drive<P: Compiled, R: Strategy, S: Source, K: Sink>(
    machine: &mut Machine<'_, P>,
    strategy: &mut R,
    source: &mut S,
    sink: &mut K,
) {
    let syncs = R::GOES_ON && machine.program.has(feature::SYNC);
    while machine.now.phase != Phase::Done {
        if machine.now.phase == Phase::Parsing {
            fast_path::parse(machine, source, sink, strategy.clear_until());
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
            synchronise(machine, token, sink)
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
                    start_syncing(machine, token, sink);
                    sink.dropped(token, source.text());
                    source.bump();
                } else {
                    return machine.stop(token.start, sink);
                }
            }
        }
    }
}
