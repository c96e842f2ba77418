//! The lexer for input that is all in memory.

use super::failed_scans::{FailedScans, SHORT_SCAN};
use super::modes::{self, ModesOf};
use super::source::{Amendment, Skips, Source, Unread};
use crate::tables::cell::{HAS_ROOM, at};
use crate::tables::dfa::Dfa;
use crate::tables::fast::Fast;
use crate::tables::fast_lexer::{Cursor, FastLexer, Progress};
use crate::tables::program::{Program, feature};
use crate::tables::switch::Optional;
use crate::tables::token::{BYTE_ORDER_MARK, END, LINE_END, Lexed, Scan, UNKNOWN};

/// `GUARDED` is false only where the parse stops at the first junk.
#[derive(Clone)]
pub struct Text<'a, P: Program, const GUARDED: bool = true> {
    program: P,
    bytes: &'a [u8],
    position: usize,
    current: Option<Lexed>,
    modes: ModesOf<P>,
    failed: FailedScans<P::LexerCell>,
}

impl<'a, P: Program, const GUARDED: bool> Text<'a, P, GUARDED> {
    /// Whether failed scans have to be remembered.
    #[inline(always)]
    fn remembers(&self) -> bool {
        self.program.has(feature::FALLS_BACK_LATE)
            || GUARDED && self.program.has(feature::FAILS_LATE)
    }

    #[inline(always)]
    pub fn new(program: P, bytes: &'a [u8]) -> Self {
        Self {
            program,
            bytes,
            position: text_start(program, bytes),
            current: None,
            modes: Optional::NEW,
            failed: FailedScans::NONE,
        }
    }

    /// Makes `token`, which `lex` gave last, the current one.
    pub fn hold(&mut self, token: Lexed) {
        self.current = Some(token);
    }

    #[inline(always)]
    fn is_plain(&self) -> bool {
        !self.remembers() || self.failed.is_empty()
    }

    /// The next token that is not skipped.
    #[inline(always)]
    pub fn lex(&mut self, skips: &mut impl Skips) -> Lexed {
        let program = self.program;
        loop {
            let token = self.lex_quickly(skips).unwrap_or_else(|| self.lex_slowly());
            if token.kind < program.tables().terminals || token.is_junk() {
                return token;
            }
            skips.skip(token);
        }
    }

    /// The next token, skipped or not, if the dense tables find it.
    #[inline(always)]
    pub fn lex_quickly(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        let lexer = &self.program.fast().filter(|_| self.is_plain())?.lexer;
        let (start, byte, step) =
            lexer.blanks(self.bytes, self.position, modes::current(&mut self.modes))?;
        if start != self.position {
            skips.skip(Lexed { kind: lexer.blank, start: self.position, end: start });
        }
        self.position = start;
        let (kind, end) = scan::<P>(lexer, self.bytes, start, byte, step)?;
        self.position = end;
        Some(Lexed { kind, start, end })
    }

    fn lex_slowly(&mut self) -> Lexed {
        let (program, start, mode) = (self.program, self.position, modes::current(&mut self.modes));
        let dfa = &program.tables().lexer;
        while self.position < self.bytes.len() {
            let (kind, length, scanned) = self.longest(mode);
            let is_cut_off = kind == END
                && modes::is_cut_off(&mut self.modes, at(self.bytes, self.position) as u8);
            if GUARDED && (kind != END || is_cut_off) && self.position != start {
                break;
            }
            if is_cut_off {
                modes::leave(&mut self.modes);
                return Lexed { kind: LINE_END, start, end: start };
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
        let (mut state, mut failed) = (1 + mode, FailedScans::NONE);
        if !self.is_plain() {
            failed.add_all(&self.failed);
        }
        let (mut kind, mut length, mut scanned) = (END, 0, 0);
        while let Some(&byte) = rest.get(scanned) {
            let (next, [low, high]) =
                if HAS_ROOM { dfa.edge(state, byte) } else { (dfa.next(state, byte), [1, 0]) };
            scanned += 1;
            // A state that loops has no model, so all the bytes of its edge do the same.
            if core::mem::replace(&mut state, next) == next && self.is_plain() {
                let stays = |&byte: &u8| (low..=high).contains(&byte.into());
                while HAS_ROOM && rest.get(scanned).is_some_and(stays) {
                    scanned += 1;
                }
            }
            if dfa.accepts(state) != END {
                (kind, length) = (dfa.accepts(state), scanned);
            }
            if !self.is_plain() {
                failed.advance(dfa, byte);
            }
            if state == 0 || !self.is_plain() && failed.contains(state) {
                break;
            }
        }
        if self.program.has(feature::SCANNER)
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
        if self.remembers() && (failed_late || !self.failed.is_empty()) {
            let (dfa, mut state) = (&self.program.tables().lexer, 1 + mode);
            for offset in self.position..self.position + length {
                let byte = at(self.bytes, offset) as u8;
                self.failed.advance(dfa, byte);
                state = dfa.next(state, byte);
            }
            self.failed.add(if failed_late { state } else { 0 });
        }
        self.position += length;
    }
}

impl<P: Program, const GUARDED: bool> Source for Text<'_, P, GUARDED> {
    fn peek(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        if self.current.is_none() {
            self.current = Some(self.lex(skips));
        }
        self.current
    }

    #[inline]
    fn text(&self) -> &[u8] {
        self.current.and_then(|token| self.bytes.get(token.start..token.end)).unwrap_or_default()
    }

    #[inline(always)]
    fn bump(&mut self) {
        self.current = None;
    }

    #[inline(always)]
    fn amend(&mut self, amendment: Amendment) {
        match amendment {
            Amendment::Skip | Amendment::Remove => self.bump(),
            Amendment::LeaveModes => _ = modes::leave(&mut self.modes),
            Amendment::Insert(_) => {}
        }
    }

    #[inline(always)]
    fn pass_plain(&mut self, skips: &mut impl Skips, take: impl FnMut(Lexed)) {
        let program = self.program;
        if let Some(unread) = self.unread() {
            lex_plain(program, unread, None, skips, take);
        }
    }

    #[inline(always)]
    fn unread(&mut self) -> Option<Unread<'_>> {
        let (is_free, mode) =
            (self.current.is_none() && self.is_plain(), modes::current(&mut self.modes));
        is_free.then_some(Unread { bytes: self.bytes, position: &mut self.position, mode })
    }
}

/// Passes all the tokens that the dense tables find, up to a skip of the kind `until`.
#[inline(always)]
pub fn lex_plain<P: Program>(
    program: P,
    unread: Unread<'_>,
    until: Option<u16>,
    skips: &mut impl Skips,
    mut take: impl FnMut(Lexed),
) {
    let (Some(Fast { lexer, terminals, .. }), bytes) = (program.fast(), unread.bytes) else {
        return;
    };
    let mut position = *unread.position;
    while let Some((start, byte, step)) = lexer.blanks(bytes, position, unread.mode) {
        if start != position {
            skips.skip(Lexed { kind: lexer.blank, start: position, end: start });
        }
        position = start;
        let Some((kind, end)) = scan::<P>(lexer, bytes, start, byte, step) else { break };
        match (Lexed { kind, start, end }) {
            token if usize::from(kind) < *terminals => take(token),
            _ if Some(kind) == until => break,
            token => skips.skip(token),
        }
        position = end;
    }
    *unread.position = position;
}

/// Where the first token may start: after a byte-order mark that no token matches.
#[inline]
pub fn text_start(program: impl Program, bytes: &[u8]) -> usize {
    const MARK: [u8; 3] = BYTE_ORDER_MARK;
    match bytes {
        [a, b, c, ..]
            if program.has(feature::SKIPS_MARK)
                && *a == MARK[0]
                && *b == MARK[1]
                && *c == MARK[2] =>
        {
            MARK.len()
        }
        _ => 0,
    }
}

/// The kind and the end of the token at `position`, by the dense tables or the code made from them.
/// Its first `byte` takes `step`.
#[inline(always)]
pub fn scan<P: Program>(
    lexer: &FastLexer<'_, P::FastCell>,
    bytes: &[u8],
    position: usize,
    byte: u8,
    step: usize,
) -> Option<(u16, usize)> {
    let progress = if lexer.begins_word(byte, step) {
        lexer.word(bytes, position).unwrap_or(Progress::Step(step, position))
    } else if P::SCANS {
        P::scan(Cursor { lexer, bytes, position: position + 1 }, byte)?
    } else {
        Progress::Step(step, position)
    };
    match progress {
        Progress::Token(kind, end) => Some((kind, end)),
        Progress::Step(step, position) => lexer.walk(step, bytes, position).ok(),
    }
}
