//! The loop that joins a source of tokens, the machine, recovery and a sink.

use super::anchor::{start_syncing, synchronise};
use super::strategy::{Foresight, Strategy, Verdict};
use crate::engine::context::Context;
use crate::engine::decide::{Decider, Role};
use crate::engine::machine::{Care, Machine, Phase};
use crate::engine::question::Halt;
use crate::engine::shortcuts::compiled::Compiled;
use crate::engine::shortcuts::fast_path;
use crate::engine::sink::Sink;
use crate::lexer::source::{Amendment, Source};
use crate::tables::lookup::Lookup;
use crate::tables::token::{Cause, END, Kind, Lexed, TOO_DEEP};
use core::ops::ControlFlow::{self, Break, Continue};

/// A stack that can grow does so once fewer slots than this are free, so that recovery has room.
const MARGIN: usize = 64;

/// Why the loop has ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Pause {
    /// The parse is done, or a stream has run dry.
    Rest,
    /// Something that can grow is full.
    Grow(Cause),
}

/// Only if it `GROWS` does it ever ask for more room.
struct Driver<'a, 'm, P: Compiled, R, S, K, const GROWS: bool> {
    machine: &'a mut Machine<'m, P>,
    strategy: &'a mut R,
    source: &'a mut S,
    sink: &'a mut K,
}

/// Parses until the parse is done, `source` runs dry, or something has to grow.
pub fn drive<P: Compiled, R: Strategy, S: Source, K: Sink, const GROWS: bool>(
    machine: &mut Machine<'_, P>,
    strategy: &mut R,
    source: &mut S,
    sink: &mut K,
) -> Pause {
    let mut driver = Driver::<_, _, _, _, GROWS> { machine, strategy, source, sink };
    while driver.machine.now.phase != Phase::Done {
        if let Break(pause) = driver.turn() {
            return pause;
        }
    }
    Pause::Rest
}

impl<P: Compiled, R: Strategy, S: Source, K: Sink, const GROWS: bool>
    Driver<'_, '_, P, R, S, K, GROWS>
{
    #[inline(always)]
    fn can_grow(&self) -> bool {
        GROWS && self.machine.room.can_grow
    }

    /// Whether an error has been reported, and no token has been matched since.
    #[inline(always)]
    fn is_recovering(&self) -> bool {
        R::GOES_ON && self.machine.now.phase != Phase::Parsing
    }

    #[inline(always)]
    fn syncs(&self) -> bool {
        R::GOES_ON && self.machine.program.features().sync
    }

    #[inline(always)]
    fn is_paused(&self) -> bool {
        self.sink.is_paused() && self.source.can_pause()
    }

    /// Lets the fast path do what it can, and then deals with one token.
    #[inline(always)]
    fn turn(&mut self) -> ControlFlow<Pause> {
        if self.is_paused() {
            return Break(Pause::Rest);
        }
        if !self.is_recovering() {
            fast_path::parse(self.machine, self.source, self.sink, self.strategy.clear_until());
        }
        if self.can_grow() && self.machine.now.depth + MARGIN > self.machine.room.stack.len() {
            return Break(Pause::Grow(Cause::Stack));
        }
        let Some(token) = self.machine.peek(self.source, self.sink) else {
            self.sink.waits(&Context::here(self.machine.program, self.machine.frames()));
            return Break(Pause::Rest);
        };
        if self.is_recovering() {
            if self.source.realign() {
                return Continue(());
            }
        } else {
            match self.strategy.foresee(self.machine, token, self.source, self.sink) {
                Foresight::Clear => {}
                Foresight::Moved => return Continue(()),
                Foresight::Starved => return Break(Pause::Rest),
            }
        }
        match self.judge(token) {
            Verdict::Resume => return self.take(token),
            Verdict::Starved => return Break(Pause::Rest),
            Verdict::Stop => self.machine.stop(token.start, self.sink),
            Verdict::Skip => self.drop(token),
        }
        Continue(())
    }

    #[inline(always)]
    fn judge(&mut self, token: Lexed) -> Verdict {
        if token.is_junk() {
            self.meet_junk(token)
        } else if !self.is_recovering() {
            Verdict::Resume
        } else if self.syncs() && self.machine.now.phase == Phase::Syncing {
            synchronise(self.machine, token, self.sink)
        } else {
            self.strategy.recover(self.machine, token, self.source, self.sink)
        }
    }

    #[inline(always)]
    fn meet_junk(&mut self, token: Lexed) -> Verdict {
        let features = self.machine.program.features();
        let is_too_deep =
            token.kind == TOO_DEEP && (features.modes || features.layout || features.conditions);
        let is_syncing = self.syncs() && self.machine.now.phase == Phase::Syncing;
        // The search for a marker cuts other tokens short, and so makes junk of its own.
        let is_told = match is_too_deep || is_syncing && features.markers {
            true => !is_syncing,
            false => !self.is_recovering() || R::REPORTS_ALL_JUNK,
        };
        if is_told {
            self.report(token.error(), token);
        }
        // Past the lexer's limit, all that follows would be misread. A layout never gets over that.
        if !R::GOES_ON || is_too_deep && (!self.syncs() || self.machine.program.features().layout) {
            return Verdict::Stop;
        }
        if is_too_deep {
            self.machine.now.phase = Phase::Syncing;
        } else if !self.is_recovering() {
            self.machine.now.phase = R::AFTER_ERROR;
        }
        Verdict::Skip
    }

    #[inline(always)]
    fn report(&mut self, cause: Cause, token: Lexed) {
        self.machine.report(cause, token, self.source.text(), self.sink);
    }

    #[inline(always)]
    fn drop(&mut self, token: Lexed) {
        self.sink.dropped(token);
        self.source.amend(Amendment::Skip);
    }

    /// Has the machine match `token`.
    #[inline(always)]
    fn take(&mut self, token: Lexed) -> ControlFlow<Pause> {
        let program = self.machine.program;
        let is_recovering = self.is_recovering();
        let role = if is_recovering { Role::Parse } else { self.strategy.role(token) };
        let care =
            if role == Role::Trial { Care::None } else { Care::least::<K>(program, R::GOES_ON) };
        let resumes = !is_recovering && !R::LAGS && fast_path::can_resume::<S>(program, token);
        if program.is_marker(token.kind) {
            self.sink.marker(token);
        }
        let decider = Decider { source: &*self.source, offset: token.start, role, resumes };
        match self.machine.reach(token, care, &decider, self.sink) {
            Ok(END) => self.machine.now.phase = Phase::Done,
            // The token has ended one message, and belongs to the next.
            Ok(_) if self.is_paused() => return Break(Pause::Rest),
            Ok(kind) => self.pass(token, kind),
            Err(halt) => return self.halt(token, halt),
        }
        Continue(())
    }

    /// The machine has reached `token`, and reads it as `kind`.
    #[inline(always)]
    fn pass(&mut self, token: Lexed, kind: Kind) {
        let was_recovering = self.is_recovering();
        let token = Lexed { kind, ..token };
        let fits = self.machine.check_value(token, self.source, self.sink);
        self.sink.token(token, self.source.text());
        self.machine.pass_terminal(self.sink);
        // The next token would see to this too. Only a listener, the fast path or the lexer can tell.
        let plan = self.machine.program.plan();
        if K::REPORTS || R::GOES_ON || plan.shortcuts.moves || plan.is_narrowed() {
            self.machine.settle(token.start, self.sink);
        }
        self.machine.now.phase = Phase::Parsing;
        self.source.bump();
        if was_recovering
            && self.machine.program.features().modes
            && self.machine.has_left_modes(kind)
        {
            self.source.amend(Amendment::LeaveModes);
        }
        if !fits && !R::GOES_ON {
            self.machine.stop(token.end, self.sink);
        }
    }

    #[inline(always)]
    fn halt(&mut self, token: Lexed, halt: Halt) -> ControlFlow<Pause> {
        let looks_ahead = self.machine.program.plan().looks_ahead();
        match halt {
            Halt::Starved if looks_ahead => return Break(Pause::Rest),
            Halt::Decided if looks_ahead => self.machine.settle(token.start, self.sink),
            Halt::FailsAhead(distance) if looks_ahead && R::LAGS => {
                let foresight = self.strategy.repair_ahead(
                    self.machine,
                    token,
                    distance,
                    self.source,
                    self.sink,
                );
                if let Foresight::Starved = foresight {
                    return Break(Pause::Rest);
                }
            }
            Halt::Limit(cause) if halt.is_full() && self.can_grow() => {
                return Break(Pause::Grow(cause));
            }
            Halt::Limit(cause) => self.fail(token, cause),
            _ => self.fail(token, Cause::Unexpected),
        }
        Continue(())
    }

    /// The machine cannot match `token`, or has hit a limit there.
    #[inline(always)]
    fn fail(&mut self, token: Lexed, cause: Cause) {
        let is_mismatch = cause == Cause::Unexpected;
        let is_recovering = self.is_recovering();
        let features = *self.machine.program.features();
        if !is_recovering || !is_mismatch {
            self.report(cause, token);
        }
        if R::GOES_ON && is_mismatch && !is_recovering {
            self.machine.now.phase = R::AFTER_ERROR;
        } else if R::GOES_ON
            && is_mismatch
            && token.kind != END
            && (features.has_guards() || features.any_order)
        {
            // Recovery goes by the sets, and a guard or a `&&` has refused the token that it chose.
            self.drop(token);
        } else if self.syncs() && token.kind != END {
            start_syncing(self.machine, token, self.sink);
            self.drop(token);
        } else {
            self.machine.stop(token.start, self.sink);
        }
    }
}
