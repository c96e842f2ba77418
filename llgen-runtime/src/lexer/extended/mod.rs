//! The lexer for grammars whose tokens need more than a longest match: context, delimiters, counts
//! or a layout. It works on a window of the input, and can stop at any byte, so it serves whole
//! input and streams alike.

mod attempt;
mod ending;
mod find;
mod layout;
mod matching;

pub use attempt::Window;

use super::failed_scans::FailedScans;
use super::modes;
use super::source::{Amendment, Skips, Source, Unread};
use super::text::{lex_plain, scan, text_start};
use crate::tables::lexicon::{CONTEXTUAL_TERMINALS, Lexicon, NEWLINE};
use crate::tables::program::{Program, feature};
use crate::tables::switch::{Empty, Maybe, Optional, Switch};
use crate::tables::token::{BYTE_ORDER_MARK, END, Lexed, TOO_LONG};
use attempt::{Attempt, Stage};
use core::ops::Range;
use layout::Layout;
use matching::Memory;

/// A bit for each terminal that competes. Bit 0 is for the skips, and is off if all tokens do.
#[derive(Clone, Copy)]
pub struct Expected([u8; CONTEXTUAL_TERMINALS / 8]);

impl Empty for Expected {
    const EMPTY: Self = Self([0; CONTEXTUAL_TERMINALS / 8]);
}

impl Expected {
    fn is_given(&self) -> bool {
        self.0[0] & 1 != 0
    }
}

/// All that a stream keeps of the lexer between chunks.
#[derive(Clone, Copy)]
pub struct State<M: Switch, L: Switch, C: Switch> {
    attempt: Attempt,
    current: Option<Lexed>,
    /// The current token is the layout's, and has no text.
    is_due: bool,
    modes: Maybe<M, modes::Modes>,
    layout: Maybe<L, Layout>,
    expected: Maybe<C, Expected>,
}

pub type StateOf<P> =
    State<<P as Program>::Modes, <P as Program>::Layout, <P as Program>::Contextual>;

impl<M: Switch, L: Switch, C: Switch> Empty for State<M, L, C> {
    const EMPTY: Self = Self {
        attempt: Attempt::NEW,
        current: None,
        is_due: false,
        modes: Optional::NEW,
        layout: Optional::NEW,
        expected: Optional::NEW,
    };
}

impl<M: Switch, L: Switch, C: Switch> State<M, L, C> {
    pub fn set_offset(&mut self, offset: usize) {
        self.attempt.offset = offset;
    }

    /// The offset of the first byte that the parser has not passed.
    pub fn pending(&self) -> usize {
        self.attempt.offset.wrapping_add(self.attempt.start).wrapping_sub(self.attempt.junk)
    }

    /// Takes the bytes that have been passed out of the window, and returns how many they are.
    pub fn release(&mut self) -> usize {
        self.attempt.release()
    }

    /// The window of `length` bytes is full: returns which to take out of it. With none, it is a
    /// decision that waits, and must make do.
    pub fn make_room(&mut self, length: usize) -> Range<usize> {
        if self.current.is_some() {
            return 0..0;
        }
        let range = self.attempt.forget();
        if range.is_empty() {
            self.attempt.settle(TOO_LONG, length);
        }
        range
    }
}

#[derive(Clone)]
pub struct Extended<'a, P: Program, const WHOLE: bool = true> {
    program: P,
    window: Window<'a>,
    pub now: StateOf<P>,
    memory: Memory<P::LexerCell>,
}

impl<'a, P: Program> Extended<'a, P> {
    #[inline]
    pub fn new(program: P, bytes: &'a [u8]) -> Self {
        let mut now: StateOf<P> = Empty::EMPTY;
        now.attempt.start = text_start(program, bytes);
        Self::resume(program, Window::whole(bytes), now)
    }

    /// For the text up to a cursor.
    pub fn with_cursor(mut self, has_cursor: bool) -> Self {
        self.now.layout.get().into_iter().for_each(|layout| layout.has_cursor = has_cursor);
        self
    }
}

impl<'a, P: Program, const WHOLE: bool> Extended<'a, P, WHOLE> {
    #[inline]
    pub fn resume(program: P, window: Window<'a>, now: StateOf<P>) -> Self {
        Self { program, window, now, memory: Memory(FailedScans::NONE, 0) }
    }

    /// The layout, if the grammar has one.
    #[inline(always)]
    fn layout(&mut self) -> Option<&mut Layout> {
        self.now.layout.get().filter(|_| self.program.has(feature::LAYOUT))
    }

    /// The next token in the middle of a line, if the dense tables find it.
    #[inline(always)]
    fn lex_quickly(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        let is_plain = WHOLE && self.now.attempt.stage == Stage::Plain;
        let (lexer, attempt) =
            (&self.program.fast().filter(|_| is_plain)?.lexer, &mut self.now.attempt);
        let (start, byte, step) =
            lexer.blanks(self.window.bytes, attempt.start, modes::current(&mut self.now.modes))?;
        if start != attempt.start {
            skips.skip(Lexed { kind: lexer.blank, start: attempt.start, end: start });
            attempt.start = start;
        }
        let (kind, end) = scan::<P>(lexer, self.window.bytes, start, byte, step)?;
        if kind >= self.program.tables().terminals {
            attempt.settle(kind, end);
            return None;
        }
        Some(Lexed { kind, start, end })
    }

    /// Passes a stream's byte-order mark, and a line's indentation.
    #[inline]
    fn pass_margin(&mut self, lexicon: &Lexicon<'_>, skips: &mut impl Skips) -> Option<()> {
        let (window, attempt) = (self.window, &mut self.now.attempt);
        if attempt.stage != Stage::Fresh || attempt.junk + attempt.kept > 0 {
            return Some(());
        }
        if !WHOLE
            && self.program.has(feature::SKIPS_MARK)
            && (attempt.offset, attempt.start) == (0, 0)
        {
            let is_begun = window.bytes.len() < BYTE_ORDER_MARK.len()
                && window.bytes.iter().zip(BYTE_ORDER_MARK).all(|(a, b)| *a == b);
            (!is_begun || window.is_last || window.following.is_some()).then_some(())?;
            attempt.start = text_start(self.program, window.bytes);
        }
        if let Some(layout) =
            self.now.layout.get().filter(|layout| layout.is_measuring && lexicon.layout.indents)
        {
            let start = attempt.start;
            attempt.start += layout.measure(&lexicon.layout, window.rest(start));
            if attempt.start != start {
                skips.skip(attempt.place(lexicon.layout.line_break, start, attempt.start));
            }
        }
        Some(())
    }

    #[inline(never)]
    fn lex(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        let program = self.program;
        let (lexicon, terminals) = (program.lexicon()?, program.tables().terminals);
        loop {
            self.pass_margin(lexicon, skips)?;
            let found = self.find(lexicon)?;
            let detail = self.detail(lexicon, found.kind);
            let kind = detail.map_or(found.kind, |detail| detail.kind);
            let is_too_long = !WHOLE && kind < terminals && self.now.attempt.lost > 0;
            let token = Lexed { kind: if is_too_long { TOO_LONG } else { kind }, ..found };
            if token.kind < terminals || token.is_junk() {
                let due =
                    self.layout().and_then(|layout| layout.due(&lexicon.layout, token.kind == END));
                self.now.is_due = due.is_some();
                return Some(due.map_or(token, |kind| Lexed { kind, end: token.start, ..token }));
            }
            if let Some(layout) = self.layout().filter(|_| token.kind == lexicon.layout.line_break)
            {
                if layout.ends_line() {
                    return Some(Lexed { kind: NEWLINE, ..token });
                }
                layout.pass_line_break();
            }
            if !detail.is_some_and(|detail| detail.is_more) {
                skips.skip(token);
            }
            self.pass_found(lexicon, true);
        }
    }

    /// Has the token that was found lexed again, since what may come there has changed.
    fn reconsider(&mut self) {
        let attempt = &mut self.now.attempt;
        (self.now.current, self.now.is_due) = (None, false);
        if attempt.stage == Stage::Plain
            || attempt.junk + attempt.kept + attempt.lost == 0 && attempt.token != TOO_LONG
        {
            attempt.stage = Stage::Fresh;
        }
    }

    /// Passes the current token. `how` is `None` if the parser took it.
    #[inline(never)]
    fn pass(&mut self, how: Option<Amendment>) {
        let program = self.program;
        let (Some(lexicon), Some(token)) = (program.lexicon(), self.now.current.take()) else {
            return;
        };
        let counts = !matches!(how, Some(Amendment::Remove));
        if let Some(expected) = self.now.expected.get().filter(|_| counts) {
            expected.0[0] = 0;
        }
        if core::mem::take(&mut self.now.is_due) {
            self.layout().into_iter().for_each(|layout| layout.pass_due(token.kind, how));
            if program.has(feature::CONTEXTUAL) {
                self.reconsider();
            }
            return;
        }
        if self.now.attempt.stage == Stage::Plain {
            self.now.attempt.settle(token.kind, token.end);
        }
        let is_line_break = token.kind == NEWLINE;
        match self.layout().filter(|_| counts && token.kind != END) {
            Some(layout) if is_line_break => layout.pass_line_break(),
            Some(layout) => layout.pass(&lexicon.layout, token.kind),
            None => {}
        }
        self.pass_found(lexicon, counts);
        let is_plain = WHOLE && !program.has(feature::CONTEXTUAL) && self.memory.0.is_empty();
        if is_plain
            && self.now.attempt.stage == Stage::Fresh
            && self.layout().is_none_or(|layout| layout.is_inside_line())
        {
            self.now.attempt.stage = Stage::Plain;
        }
    }
}

impl<P: Program, const WHOLE: bool> Source for Extended<'_, P, WHOLE> {
    const WHOLE: bool = WHOLE;
    const RELEXES: bool = true;

    #[inline(always)]
    fn peek(&mut self, skips: &mut impl Skips) -> Option<Lexed> {
        if self.now.current.is_none() {
            self.now.current = self.lex_quickly(skips).or_else(|| self.lex(skips));
        }
        self.now.current
    }

    #[inline]
    fn text(&self) -> &[u8] {
        let index = |offset: usize| offset.wrapping_sub(self.now.attempt.offset);
        let token = self.now.current.filter(|token| WHOLE || !token.is_junk());
        token
            .and_then(|token| self.window.bytes.get(index(token.start)..index(token.end)))
            .unwrap_or_default()
    }

    #[inline(always)]
    fn bump(&mut self) {
        match self.now.current {
            Some(token) if WHOLE && self.now.attempt.stage == Stage::Plain => {
                (self.now.attempt.start, self.now.current) = (token.end, None);
                if let Some((layout, lexicon)) = self.now.layout.get().zip(self.program.lexicon()) {
                    layout.count_brackets(&lexicon.layout, token.kind);
                }
            }
            _ => self.pass(None),
        }
    }

    #[inline(always)]
    fn pass_plain(&mut self, skips: &mut impl Skips, mut take: impl FnMut(Lexed)) {
        let (program, State { attempt, current, modes, layout, .. }) =
            (self.program, &mut self.now);
        let is_plain = WHOLE && current.is_none() && attempt.stage == Stage::Plain;
        let Some(Lexicon { layout: rules, .. }) = program.lexicon().filter(|_| is_plain) else {
            return;
        };
        let (bytes, mode) = (self.window.bytes, modes::current(modes));
        let unread = Unread { bytes, position: &mut attempt.start, mode };
        lex_plain(program, unread, Some(rules.line_break), skips, |token| {
            layout.get().into_iter().for_each(|layout| layout.count_brackets(rules, token.kind));
            take(token);
        });
    }

    #[inline(always)]
    fn needs_expectation(&mut self) -> bool {
        self.now.current.is_none()
            && (self.program.has(feature::CONTEXTUAL)
                || self
                    .layout()
                    .is_some_and(|layout| layout.is_in_doubt() && !layout.is_inside_line()))
    }

    #[inline]
    fn expect(&mut self, fill: impl FnOnce(&mut [u8])) {
        let program = self.program;
        let Some(lexicon) = program.lexicon().filter(|_| self.needs_expectation()) else { return };
        let mut bits = Expected::EMPTY.0;
        fill(&mut bits);
        self.layout().into_iter().for_each(|layout| layout.expect(&bits));
        let words = lexicon.set(0, program.tables().terminals);
        if bits.iter().zip(words).any(|(a, b)| a & b != 0) {
            bits.iter_mut().zip(words).for_each(|(a, b)| *a |= b);
        }
        bits[0] |= u8::from(program.has(feature::CONTEXTUAL));
        self.now.expected.get().into_iter().for_each(|expected| expected.0 = bits);
    }

    fn amend(&mut self, amendment: Amendment) {
        let program = self.program;
        match (amendment, program.lexicon()) {
            (Amendment::Insert(kind), Some(lexicon)) => {
                self.layout().into_iter().for_each(|layout| layout.insert(&lexicon.layout, kind));
                self.detail(lexicon, kind)
                    .and_then(|detail| find::change_modes::<P>(&mut self.now.modes, detail));
                self.reconsider();
            }
            (Amendment::LeaveModes, _) => _ = modes::leave(&mut self.now.modes),
            _ => self.pass(Some(amendment)),
        }
    }

    fn realign(&mut self) -> bool {
        let has_changed = self.layout().is_some_and(Layout::realign);
        if has_changed {
            self.reconsider();
        }
        has_changed
    }

    #[inline(always)]
    fn arrive(&mut self) {
        self.window.has_room |= !WHOLE && self.now.attempt.start > 0;
    }

    #[inline(always)]
    fn unread(&mut self) -> Option<Unread<'_>> {
        let is_free = self.now.current.is_none()
            && self.now.attempt.stage == Stage::Plain
            && !self.program.has(feature::LAYOUT);
        let (bytes, mode) = (self.window.bytes, modes::current(&mut self.now.modes));
        is_free.then_some(Unread { bytes, position: &mut self.now.attempt.start, mode })
    }

    fn can_wait(&self) -> bool {
        self.window.has_room
    }
}
