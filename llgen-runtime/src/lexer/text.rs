//! The lexer for input that is all in memory.

use super::dfa::Dfa;
use super::{END, Lexed, Scan, Source, UNKNOWN, modes};
use crate::engine::machine::Machine;
use crate::engine::sink::Sink;
use crate::engine::sprint::{self, Track};
use crate::tables::{Cell, Optional, Program, feature};

/// How many failed scans the lexer follows at once. `llgen-build` warns if that may be too few.
pub const DOOMED_RUNS: usize = 32;
/// A scan that fails within this many bytes is not worth remembering.
const SHORT_SCAN: usize = 32;

/// `GUARDED` is false only where the parse stops at the first junk.
#[derive(Clone)]
pub struct Text<'a, P: Program, const GUARDED: bool = true> {
    program: P,
    bytes: &'a [u8],
    position: usize,
    current: Option<Lexed>,
    modes: P::Modes,
    /// Scans that ran far and failed, each as its state at `position`. A new scan that meets one
    /// of them will fail too, and stops there. This keeps a repeated unclosed `/*` linear.
    doomed: Doomed<P::LexerCell>,
}

#[derive(Clone, Copy)]
struct Doomed<C> {
    states: [C; DOOMED_RUNS],
    count: usize,
}

impl<C: Cell> Doomed<C> {
    const NONE: Self = Self { states: [Cell::ZERO; DOOMED_RUNS], count: 0 };

    fn contains(&self, state: usize) -> bool {
        self.states.iter().take(self.count).any(|other| other.get() == state)
    }

    fn add(&mut self, state: usize) {
        if state != 0
            && !self.contains(state)
            && let Some(free) = self.states.get_mut(self.count)
        {
            *free = C::new(state);
            self.count += 1;
        }
    }

    fn advance(&mut self, dfa: &Dfa<'_, C>, byte: u8) {
        for index in 0..core::mem::take(&mut self.count) {
            self.add(dfa.next(crate::tables::at(&self.states, index), byte));
        }
    }
}

impl<'a, P: Program, const GUARDED: bool> Text<'a, P, GUARDED> {
    const REMEMBERS: bool = P::FEATURES & feature::FALLS_BACK_LATE != 0
        || GUARDED && P::FEATURES & feature::FAILS_LATE != 0;

    #[inline(always)]
    pub fn new(program: P, bytes: &'a [u8]) -> Self {
        Self {
            program,
            bytes,
            position: 0,
            current: None,
            modes: Optional::NEW,
            doomed: Doomed::NONE,
        }
    }

    /// Makes `token`, which `lex` gave last, the current one.
    pub fn hold(&mut self, token: Lexed) {
        self.current = Some(token);
    }

    #[inline(always)]
    fn is_plain(&self) -> bool {
        !Self::REMEMBERS || self.doomed.count == 0
    }

    /// The next token that is not skipped.
    #[inline(always)]
    pub fn lex(&mut self, sink: &mut impl Sink) -> Lexed {
        let program = self.program;
        loop {
            let token = self.lex_quickly(sink).unwrap_or_else(|| self.lex_slowly());
            if token.kind < program.tables().terminals || token.is_junk() {
                return token;
            }
            sink.skipped(token);
        }
    }

    /// The next token, skipped or not, if the dense tables find it.
    #[inline(always)]
    pub fn lex_quickly(&mut self, sink: &mut impl Sink) -> Option<Lexed> {
        let lexer = &self.program.fast().filter(|_| self.is_plain())?.lexer;
        let (start, first) =
            lexer.blanks(self.bytes, self.position, modes::current(&mut self.modes))?;
        if start != self.position {
            sink.skipped(Lexed { kind: lexer.blank, start: self.position, end: start });
        }
        self.position = start;
        let (kind, end) = lexer.next::<P>(self.bytes, start, first)?;
        self.position = end;
        Some(Lexed { kind, start, end })
    }

    fn lex_slowly(&mut self) -> Lexed {
        let (program, start, mode) = (self.program, self.position, modes::current(&mut self.modes));
        let dfa = &program.tables().lexer;
        while self.position < self.bytes.len() {
            let (kind, length, scanned) = self.longest(mode);
            if GUARDED && kind != END && self.position != start {
                break;
            }
            self.pass(length.max(1), mode, scanned);
            if kind != END || !GUARDED {
                let kind =
                    if kind == END { UNKNOWN } else { modes::apply(&mut self.modes, dfa, kind) };
                return Lexed { kind, start, end: self.position };
            }
        }
        let junk = GUARDED && self.position != start || modes::unclosed(&mut self.modes, dfa);
        Lexed { kind: if junk { UNKNOWN } else { END }, start, end: self.position }
    }

    /// The longest token at `position`, or `END`; its length; and how many bytes were scanned.
    fn longest(&self, mode: usize) -> (u16, usize, usize) {
        let tables = self.program.tables();
        let (dfa, rest) = (&tables.lexer, self.bytes.get(self.position..).unwrap_or_default());
        let (mut state, mut doomed) = (1 + mode, Doomed::NONE);
        // One by one, since a plain copy would link a large `memcpy`.
        let known =
            self.doomed.states.iter().take(if self.is_plain() { 0 } else { self.doomed.count });
        known.for_each(|state| doomed.add(state.get()));
        let (mut kind, mut length, mut scanned) = (END, 0, 0);
        for &byte in rest {
            state = dfa.next(state, byte);
            scanned += 1;
            if dfa.accepts(state) != END {
                (kind, length) = (dfa.accepts(state), scanned);
            }
            if !self.is_plain() {
                doomed.advance(dfa, byte);
            }
            if state == 0 || !self.is_plain() && doomed.contains(state) {
                break;
            }
        }
        if P::FEATURES & feature::SCANNER != 0
            && dfa.effect(kind) == Dfa::SCAN
            && let Some(scanner) = tables.scanner
        {
            return match scanner(kind, rest) {
                Scan::Length(total) if total <= rest.len() => (kind, total.max(length), 0),
                Scan::Reject => (UNKNOWN, length, 0),
                _ => (UNKNOWN, rest.len(), 0),
            };
        }
        (kind, length, scanned)
    }

    /// Moves on by `length` bytes, of which a scan read `scanned`.
    fn pass(&mut self, length: usize, mode: usize, scanned: usize) {
        let failed_late = scanned > length + SHORT_SCAN;
        if Self::REMEMBERS && (failed_late || self.doomed.count != 0) {
            let (dfa, mut state) = (&self.program.tables().lexer, 1 + mode);
            for &byte in self.bytes.iter().skip(self.position).take(length) {
                self.doomed.advance(dfa, byte);
                state = dfa.next(state, byte);
            }
            self.doomed.add(if failed_late { state } else { 0 });
        }
        self.position += length;
    }
}

impl<P: Program, const GUARDED: bool> Source for Text<'_, P, GUARDED> {
    fn peek(&mut self, sink: &mut impl Sink) -> Option<Lexed> {
        if self.current.is_none() {
            self.current = Some(self.lex(sink));
        }
        self.current
    }

    #[inline(always)]
    fn text(&self) -> &[u8] {
        self.current.and_then(|token| self.bytes.get(token.start..token.end)).unwrap_or_default()
    }

    #[inline(always)]
    fn bump(&mut self) {
        self.current = None;
    }

    #[inline(always)]
    fn sprint<Q: Program>(
        &mut self,
        machine: &mut Machine<'_, Q>,
        sink: &mut impl Sink,
        until: usize,
    ) {
        if machine.program.fast().is_some() && self.current.is_none() && self.is_plain() {
            let bytes = self.bytes.get(..until).unwrap_or(self.bytes);
            self.position = sprint(machine, bytes, self.position, &mut self.modes, sink);
            machine.settle(self.position, sink);
        }
    }
}

#[inline(never)]
fn sprint<P: Program>(
    machine: &mut Machine<'_, P>,
    bytes: &[u8],
    position: usize,
    modes: &mut impl Optional<modes::Modes>,
    sink: &mut impl Sink,
) -> usize {
    let track = Track { bytes, offset: 0, longest: usize::MAX, mode: modes::current(modes) };
    sprint::sprint(machine, track, position, sink)
}
