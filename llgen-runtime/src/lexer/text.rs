//! The lexer. It hands on what [`find`](super::find) has found, with the tokens of a layout
//! between, and takes in what the parser does with them.

use super::attempt::{Attempt, Stage};
use super::behind::Behind;
use super::dense::{self, Chunk};
use super::failed_scans::FailedScans;
use super::layout::Layout;
use super::modes::Modes;
use super::nesting::Nesting;
use super::source::{Amendment, Skips, Source, Unread};
use super::window::Window;
use crate::tables::cell::{Bits, HAS_ROOM};
use crate::tables::lexicon::{FILTERED_TERMINALS, NEWLINE, REJECTS, WORDS};
use crate::tables::lookup::Lookup;
use crate::tables::outlook::Spacing;
use crate::tables::program::Program;
use crate::tables::switch::{Empty, Maybe, Optional, Switch};
use crate::tables::token::{BYTE_ORDER_MARK, END, Kind, Lexed, TOO_LONG};
use core::borrow::BorrowMut;

/// A bit for each terminal that competes. Bit 0 is for the tokens that always do, and is off until
/// the parser has said what it expects.
#[derive(Clone, Copy)]
pub struct Expected(pub [u8; FILTERED_TERMINALS / 8]);

impl Empty for Expected {
    const EMPTY: Self = Self([0; FILTERED_TERMINALS / 8]);
}

/// The start state that the parser has picked for the next token, or 0.
#[derive(Clone, Copy)]
pub struct Picked(u8);

impl Empty for Picked {
    const EMPTY: Self = Self(0);
}

/// All that a stream keeps of the lexer between chunks.
#[derive(Clone, Copy)]
pub struct LexerState<P: Program> {
    pub attempt: Attempt<P>,
    pub(super) modes: Maybe<P::Modes, Modes>,
    pub(super) layout: Maybe<P::Layout, Layout>,
    pub(super) expected: Maybe<P::Filtered, Expected>,
    picked: Maybe<P::PicksStart, Picked>,
    behind: Maybe<P::LooksBehind, Behind>,
    pub(super) nesting: Maybe<P::Nests, Nesting>,
}

impl<P: Program> LexerState<P> {
    #[inline(always)]
    pub const fn new() -> Self {
        Self {
            attempt: Attempt::new(),
            modes: Optional::NEW,
            layout: Optional::NEW,
            expected: Optional::NEW,
            picked: Optional::NEW,
            behind: Optional::NEW,
            nesting: Optional::NEW,
        }
    }

    #[inline(always)]
    pub fn mode(&self) -> usize {
        self.modes.get().map_or(0, Modes::current)
    }

    /// The number of the start state for the next token.
    #[inline(always)]
    pub fn start(&self) -> usize {
        match self.picked.get() {
            Some(&Picked(start @ 1..)) => start.into(),
            _ => self.mode(),
        }
    }

    #[inline(always)]
    fn pick(&mut self, start: u8) {
        if let Some(picked) = self.picked.get_mut() {
            picked.0 = start;
        }
    }

    pub fn leave_modes(&mut self) {
        self.modes = Optional::NEW;
    }

    #[inline(always)]
    pub fn behind_mut(&mut self, program: P) -> Option<&mut Behind> {
        self.behind.get_mut().filter(|_| program.features().looks_behind())
    }

    /// A stream is about to take `bytes`, with which its window begins, out of that.
    #[inline(always)]
    pub fn let_go(&mut self, bytes: &[u8], offset: usize) {
        if let Some(behind) = self.behind.get_mut() {
            behind.let_go(bytes, offset);
        }
    }
}

/// `S` is its state, or a stream's that it has borrowed.
#[derive(Clone)]
pub struct Lexer<P: Program, W, S = LexerState<P>> {
    pub(super) program: P,
    pub(super) window: W,
    state: S,
    current: Option<Lexed>,
    /// The current token is the layout's, and stands before the one that was found.
    is_due: bool,
    pub(super) failed: Maybe<P::FailsLate, FailedScans<P::LexerCell>>,
}

/// Where the first token may start: after a byte-order mark that no token matches.
#[inline(always)]
pub fn text_start(program: impl Program, bytes: &[u8]) -> usize {
    const MARK: [u8; 3] = BYTE_ORDER_MARK;
    // `starts_with` would link `memcmp`.
    let has_mark =
        matches!(bytes, [a, b, c, ..] if *a == MARK[0] && *b == MARK[1] && *c == MARK[2]);
    if program.features().skips_mark && has_mark { MARK.len() } else { 0 }
}

impl<P: Program, W: Window> Lexer<P, W> {
    /// A lexer at the start of input that is all in memory.
    #[inline(always)]
    pub fn new(program: P, window: W) -> Self {
        let mut lexer = Self::resume(program, window, LexerState::new());
        lexer.begin_at(text_start(program, window.bytes()));
        lexer.note_if_plain();
        lexer
    }

    /// The input ends at a cursor, where a token is about to be written.
    pub fn up_to_cursor(mut self) -> Self {
        if let Some(layout) = self.layout_mut() {
            layout.has_cursor = true;
        }
        self
    }
}

impl<P: Program, W: Window, S: BorrowMut<LexerState<P>>> Lexer<P, W, S> {
    #[inline(always)]
    pub fn resume(program: P, window: W, state: S) -> Self {
        Self { program, window, state, current: None, is_due: false, failed: Optional::NEW }
    }

    #[inline(always)]
    pub(super) fn state(&self) -> &LexerState<P> {
        self.state.borrow()
    }

    #[inline(always)]
    pub(super) fn state_mut(&mut self) -> &mut LexerState<P> {
        self.state.borrow_mut()
    }

    #[inline(always)]
    pub(super) fn attempt(&self) -> &Attempt<P> {
        &self.state().attempt
    }

    #[inline(always)]
    pub(super) fn attempt_mut(&mut self) -> &mut Attempt<P> {
        &mut self.state_mut().attempt
    }

    #[inline(always)]
    fn layout(&self) -> Option<&Layout> {
        self.state().layout.get().filter(|_| self.program.features().layout)
    }

    #[inline(always)]
    fn layout_mut(&mut self) -> Option<&mut Layout> {
        let has_layout = self.program.features().layout;
        self.state_mut().layout.get_mut().filter(|_| has_layout)
    }

    #[inline(always)]
    pub(super) fn behind(&self) -> Option<&Behind> {
        self.state().behind.get().filter(|_| self.program.features().looks_behind())
    }

    #[inline(always)]
    pub(super) fn behind_mut(&mut self) -> Option<&mut Behind> {
        self.state.borrow_mut().behind_mut(self.program)
    }

    /// The text begins at `start`, after any byte-order mark.
    #[inline(always)]
    fn begin_at(&mut self, start: usize) {
        self.attempt_mut().start = start;
        if let Some(behind) = self.behind_mut() {
            behind.begin_at(start);
        }
    }

    /// The offset of the window in the input.
    #[inline(always)]
    pub(super) fn offset(&self) -> usize {
        if W::IS_STREAM { self.attempt().offset } else { 0 }
    }

    /// The bytes of the token that a stream has had to let go of.
    #[inline(always)]
    pub(super) fn lost(&self) -> usize {
        if W::IS_STREAM { self.attempt().lost } else { 0 }
    }

    /// Whether the dense lexer may find the next token, if the lexer is between two.
    #[inline(always)]
    pub(super) fn may_lex_densely(&self) -> bool {
        !W::IS_STREAM
            && self.program.shortcuts().dense_lexer
            && self.attempt().is_clean()
            && !self.awaits_fallback()
            && self.failed.get().is_none_or(FailedScans::is_empty)
    }

    #[inline(always)]
    fn note_if_plain(&mut self) {
        if self.may_lex_densely()
            && self.attempt().stage == Stage::Fresh
            && self.layout().is_none_or(Layout::is_inside_line)
        {
            self.attempt_mut().stage = Stage::Plain;
        }
    }

    #[inline(always)]
    fn is_plain(&self) -> bool {
        !W::IS_STREAM
            && self.program.shortcuts().dense_lexer
            && self.attempt().stage == Stage::Plain
    }

    /// The next token by the dense lexer, skipped or not, without passing it.
    #[inline(always)]
    pub(super) fn next_dense_token(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        // On a small target, only the fast path has a copy of it.
        HAS_ROOM.then_some(())?;
        let (program, state) = (self.program, self.state.borrow_mut());
        let chunk = Chunk { bytes: self.window.bytes(), offset: 0, start_state: state.start() };
        let behind = state.behind.get().filter(|_| program.features().looks_behind());
        let position = &mut state.attempt.start;
        dense::next_token(program, self.program.dense_lexer()?, chunk, behind, position, skips)
    }

    /// The next terminal, if the dense lexer finds it in the middle of a line.
    #[inline(always)]
    fn lex_plain(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        if !self.is_plain() {
            return None;
        }
        let token = self.next_dense_token(skips)?;
        if token.kind >= self.program.terminals() {
            self.attempt_mut().settle(token.kind, token.end);
            return None;
        }
        Some(token)
    }

    /// Passes what [`lex_plain`](Self::lex_plain) gave.
    #[inline(always)]
    fn pass_plain(&mut self, token: Lexed) {
        let program = self.program;
        self.attempt_mut().start = token.end;
        self.state_mut().pick(0);
        if let Some(behind) = self.behind_mut() {
            behind.pass(program, token);
        }
        if let Some(layout) = self.layout_mut() {
            layout.count_brackets(&program.lexicon().layout, token.kind);
        }
    }

    /// Passes `token`, which is the current one, and gives the next if it is plain. That is `bump`
    /// and `peek` for a caller that keeps the token itself, and so need not read it back.
    #[inline(always)]
    pub fn next_plain(&mut self, token: Lexed, skips: &mut impl Skips) -> Option<Lexed> {
        if !self.is_plain() {
            self.pass(None);
            return None;
        }
        self.pass_plain(token);
        let next = self.lex_plain(skips);
        self.current = next;
        next
    }

    /// Passes tokens for as long as they are plain, and gives each to `take`.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub fn take_plain(&mut self, skips: &mut impl Skips, mut take: impl FnMut(Lexed)) {
        while let Some(token) = self.lex_plain(skips) {
            self.pass_plain(token);
            take(token);
        }
    }

    /// The next token that is not skipped; `None` if a stream must wait for it.
    #[inline(always)]
    fn lex(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        let program = self.program;
        loop {
            self.pass_margin(skips)?;
            let token = self.find(skips)?;
            if token.kind < program.terminals() || token.is_junk() {
                return Some(self.due_before(token).unwrap_or(token));
            }
            if let Some(layout) = self.layout_mut()
                && token.kind == program.lexicon().layout.line_break
            {
                if layout.ends_line() {
                    return Some(Lexed { kind: NEWLINE, ..token });
                }
                layout.pass_line_break();
            }
            if !self.is_more() {
                skips.skip(token);
            }
            self.pass_found(true);
        }
    }

    /// Keeps [`lex`](Self::lex) out of the loops around the dense lexer.
    #[inline(never)]
    fn lex_rarely(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        self.lex(skips)
    }

    /// [`lex`](Self::lex), which the compiler may inline or not.
    fn lex_next(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        self.lex(skips)
    }

    /// Passes a stream's byte-order mark, and a line's indentation.
    #[inline(always)]
    fn pass_margin(&mut self, skips: &mut impl Skips) -> Option<()> {
        if self.attempt().stage != Stage::Fresh || !self.attempt().is_clean() {
            return Some(());
        }
        let (program, window) = (self.program, self.window);
        if W::IS_STREAM && program.features().skips_mark && self.attempt().pending() == 0 {
            let pairs = window.bytes().iter().zip(&BYTE_ORDER_MARK);
            let length = pairs.take_while(|(own, mark)| own == mark).count();
            if length == BYTE_ORDER_MARK.len() {
                self.begin_at(length);
            } else if length == window.bytes().len()
                && !window.is_last()
                && window.following().is_none()
            {
                return None;
            }
        }
        let rules = &program.lexicon().layout;
        let start = self.attempt().start;
        if let Some(layout) =
            self.layout_mut().filter(|layout| layout.is_measuring && rules.indents)
        {
            let end = start + layout.measure(rules, window.rest(start));
            self.attempt_mut().start = end;
            if end != start {
                skips.skip(Lexed { kind: rules.line_break, start, end }.moved_by(self.offset()));
            }
        }
        Some(())
    }

    /// The layout's token before `token`, if one is due.
    #[inline(always)]
    fn due_before(&mut self, token: Lexed) -> Option<Lexed> {
        let due = self.layout()?.due(&self.program.lexicon().layout, token.kind == END);
        self.is_due = due.is_some();
        Some(Lexed { kind: due?, end: token.start, ..token })
    }

    /// Has the token that was found lexed again, since what may come there has changed.
    pub(super) fn reconsider(&mut self) {
        self.current = None;
        self.is_due = false;
        let attempt = self.attempt_mut();
        let has_its_text = attempt.is_clean() && attempt.lost == 0 && attempt.token != TOO_LONG;
        if attempt.stage == Stage::Plain || has_its_text {
            attempt.stage = Stage::Fresh;
        }
    }

    /// Passes the current token. `how` is `None` if the parser took it.
    #[inline]
    fn pass(&mut self, how: Option<Amendment>) {
        let Some(token) = self.current.take() else { return };
        let program = self.program;
        let counts = !(self.follows_parser() && how == Some(Amendment::Remove));
        if let Some(Expected(bits)) = self.state_mut().expected.get_mut().filter(|_| counts) {
            bits[0] = 0;
        }
        if counts {
            self.state_mut().pick(0);
        }
        if program.features().layout && core::mem::take(&mut self.is_due) {
            self.layout_mut().into_iter().for_each(|layout| layout.pass_due(token.kind, how));
            if let Some(behind) = self.behind_mut().filter(|_| counts) {
                behind.come_after(program, token.kind);
            }
            if program.plan().is_filtered() || program.features().after {
                self.reconsider();
            }
            return;
        }
        self.leave_behind(token, counts);
        if self.is_plain() {
            self.attempt_mut().settle(token.kind, token.end);
        }
        match self.layout_mut().filter(|_| counts && token.kind != END) {
            Some(layout) if token.kind == NEWLINE => layout.pass_line_break(),
            Some(layout) => layout.pass(&program.lexicon().layout, token.kind),
            None => {}
        }
        self.pass_found(counts);
        self.note_if_plain();
    }

    /// Remembers the token that is being passed. Unless it `counts`, a repair has removed it.
    #[inline(always)]
    fn leave_behind(&mut self, token: Lexed, counts: bool) {
        let program = self.program;
        let spacing = if counts { Spacing::Unknown } else { self.spacing_of(token) };
        match self.behind_mut() {
            Some(behind) if counts => behind.pass(program, token),
            Some(behind) => behind.remove(token, spacing),
            None => {}
        }
    }

    #[inline(always)]
    fn spacing_of(&self, token: Lexed) -> Spacing {
        let Some(behind) = self.behind() else { return Spacing::Unknown };
        let before = self.window.bytes().get(..token.start.wrapping_sub(self.offset()));
        behind.spacing(before.unwrap_or_default(), self.offset())
    }

    /// Lets only the expected terminals compete, with those that go with them.
    fn set_filter(&mut self, mut bits: [u8; FILTERED_TERMINALS / 8]) {
        let program = self.program;
        let words = program.lexicon().set(WORDS, program.terminals());
        if bits.iter().zip(words).any(|(a, b)| a & b != 0) {
            bits.iter_mut().zip(words).for_each(|(a, b)| *a |= b);
        }
        let rejects = program.lexicon().set(REJECTS, program.terminals());
        bits.iter_mut().zip(rejects).for_each(|(a, b)| *a |= b);
        bits[0] |= 1;
        self.state_mut().expected.get_mut().into_iter().for_each(|own| own.0 = bits);
    }

    fn insert(&mut self, kind: Kind) {
        let program = self.program;
        let offset = self.current.map_or(self.attempt().pending(), |token| token.start);
        if let Some(behind) = self.behind_mut() {
            behind.insert(program, kind, offset);
        }
        if let Some(layout) = self.layout_mut() {
            layout.insert(&program.lexicon().layout, kind);
        }
        self.change_modes(kind);
        self.reconsider();
    }
}

impl<P: Program, W: Window, S: BorrowMut<LexerState<P>>> Source for Lexer<P, W, S> {
    type Fork = Lexer<P, W>;

    // The shortcuts for decisions count on finding the end of input.
    const IS_WHOLE: bool = !(W::IS_STREAM || W::IS_PREFIX && P::LooksAhead::ON);

    #[inline(always)]
    fn fork(&self) -> Self::Fork {
        Lexer {
            program: self.program,
            window: self.window.ahead_of(self.attempt().start),
            state: *self.state(),
            current: self.current,
            is_due: self.is_due,
            failed: self.failed,
        }
    }

    #[inline(always)]
    fn peek(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        if self.current.is_none() {
            self.current = if HAS_ROOM && self.program.shortcuts().dense_lexer {
                self.lex_plain(skips).or_else(|| self.lex_rarely(skips))
            } else {
                self.lex_next(skips)
            };
        }
        self.current
    }

    #[inline]
    fn text(&self) -> &[u8] {
        let Some(token) = self.current else { return &[] };
        let span = token.moved_by(self.offset().wrapping_neg()).span();
        self.window.bytes().get(span.range()).unwrap_or_default()
    }

    #[inline(always)]
    fn bump(&mut self) {
        match self.current {
            Some(token) if self.is_plain() => {
                self.current = None;
                self.pass_plain(token);
            }
            _ => self.pass(None),
        }
    }

    #[inline]
    fn spacing(&self) -> Spacing {
        self.current.map_or(Spacing::Unknown, |token| self.spacing_of(token))
    }

    fn spacing_of_insertion(&self) -> Spacing {
        self.behind().and_then(Behind::spacing_of_insertion).unwrap_or_else(|| self.spacing())
    }

    #[inline(always)]
    fn can_wait(&self) -> bool {
        self.window.can_wait()
    }

    #[inline(always)]
    fn follows_parser(&self) -> bool {
        self.program.features().lexer_follows_parser
    }

    #[inline(always)]
    fn needs_expectation(&self) -> bool {
        let is_in_doubt = |layout: &Layout| layout.is_in_doubt() && !layout.is_inside_line();
        let plan = self.program.plan();
        self.current.is_none()
            && (plan.is_filtered() || plan.is_narrowed() || self.layout().is_some_and(is_in_doubt))
    }

    #[inline]
    fn expect(&mut self, fill: impl FnOnce(&mut [u8])) {
        if !self.needs_expectation() {
            // The usual token has been found, and the parser may have refused it.
            if self.program.features().fallbacks {
                self.consider_fallback(fill);
            }
            return;
        }
        let program = self.program;
        if program.plan().is_narrowed() {
            let mut bits = P::Bits::NONE;
            fill(bits.as_mut());
            return self.start_in(program.lexicon().start_for(bits.as_ref(), program.terminals()));
        }
        let Expected(mut bits) = Expected::EMPTY;
        fill(&mut bits);
        self.layout_mut().into_iter().for_each(|layout| layout.expect(&bits));
        if program.plan().is_filtered() {
            self.set_filter(bits);
        }
    }

    #[inline(always)]
    fn start_in(&mut self, start: u8) {
        let program = self.program;
        let seeks_marker = program.features().markers && start == program.lexicon().marker_start;
        if seeks_marker && self.state().start() != start.into() {
            // A marker may lie inside the token that has been found.
            self.state_mut().leave_modes();
            self.reconsider();
        }
        if self.current.is_none() {
            self.state_mut().pick(start);
        }
    }

    #[inline]
    fn amend(&mut self, amendment: Amendment) {
        match amendment {
            Amendment::Insert(kind) if self.follows_parser() => self.insert(kind),
            Amendment::Insert(_) => {}
            Amendment::LeaveModes => self.state_mut().leave_modes(),
            Amendment::Skip | Amendment::Remove => self.pass(Some(amendment)),
        }
    }

    #[inline]
    fn realign(&mut self) -> bool {
        let has_changed = self.layout_mut().is_some_and(Layout::realign);
        if has_changed {
            self.reconsider();
        }
        has_changed
    }

    #[inline(always)]
    fn unread(&mut self) -> Option<Unread<'_>> {
        if self.current.is_some() || !self.is_plain() || self.program.features().layout {
            return None;
        }
        let state = self.state.borrow_mut();
        let mode = state.mode();
        let behind = state.behind.get_mut().filter(|_| self.program.features().looks_behind());
        let position = &mut state.attempt.start;
        Some(Unread { bytes: self.window.bytes(), position, mode, behind })
    }
}
