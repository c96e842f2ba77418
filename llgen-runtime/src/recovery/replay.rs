//! Tries an edit near an error: runs a probe over the edited tokens. Predicates are taken to hold.

use super::edited::{Candidate, Edited};
use crate::engine::assertion::Judge;
use crate::engine::context::{Context, expected_by, keep_allowed};
use crate::engine::fault::Snippet;
use crate::engine::probe::Probe;
use crate::engine::question::Halt;
use crate::engine::scout::TRAIL;
use crate::engine::stack::REACH;
use crate::lexer::source::{Ignore, Source};
use crate::tables::cell::{Bits, has_bit, set_bit};
use crate::tables::code::Item;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::switch::{Maybe, Optional};
use crate::tables::token::{END, Kind, Lexed, TOO_DEEP};

/// How many tokens before the error an edit may be.
pub const BACK: usize = TRAIL;
/// How many tokens after the error, and after the edit, must parse.
pub const PROOF: usize = 3;
/// The most tokens that an edit removes: as many as a pasted piece of a line may have.
pub const MOST_PASTED: usize = 8;
/// The tokens on which each edit is first tried.
pub const WINDOW: usize = BACK + MOST_PASTED + PROOF + 1;
/// The reach of an edit with which all the input that could be seen parses.
pub const FOREVER: usize = usize::MAX;
/// Only terminals numbered below this are inserted.
const INSERTABLE: usize = 512;

/// A stream must wait for more tokens.
pub struct Starved;

/// Tokens are counted from the first that an edit may change.
pub struct Replay<'a, P: Program, S> {
    pub program: P,
    probe: Probe<'a, P>,
    judge: Maybe<P::LooksBehind, Judge>,
    /// The machine's item, and how many tokens it is behind the first one here.
    item: Item,
    passed: u8,
    /// It stands at the first token.
    source: S,
    kinds: [Kind; WINDOW],
    /// How many of `kinds` there are; `rest` stands at the last of them.
    known: usize,
    rest: S,
    /// The index of the token at which the error shows.
    pub error: usize,
}

impl<'a, P: Program, S: Source<Fork = S> + Clone> Replay<'a, P, S> {
    /// Begins at `item`, above the base of `probe`, and `passed` tokens of `source` further on.
    #[inline]
    pub fn new(item: Item, probe: Probe<'a, P>, source: S, passed: u8) -> Self {
        let program = probe.base.program;
        let rest = source.clone();
        let mut replay = Self {
            program,
            probe,
            judge: Optional::NEW,
            item,
            passed,
            source,
            kinds: [END; WINDOW],
            known: 0,
            rest,
            error: 0,
        };
        if replay.is_ahead() {
            replay.source = replay.catch_up(replay.source.clone());
            replay.rest = replay.source.clone();
        }
        replay
    }

    #[inline(always)]
    fn is_ahead(&self) -> bool {
        self.program.plan().looks_ahead() && self.passed > 0
    }

    /// Moves the probe over the tokens that are passed, once for all edits.
    fn catch_up(&mut self, mut tokens: S) -> S {
        self.probe.graph.clear();
        self.probe.seed(0, self.item, None);
        for _ in 0..self.passed {
            let token = self.peek(&mut tokens);
            token.map(|token| self.feed_from(&tokens, token.kind));
            tokens.bump();
        }
        self.probe.graph.save();
        tokens
    }

    /// Takes the probe back to the first token.
    fn restart(&mut self) {
        if self.is_ahead() {
            self.probe.graph.restore();
        } else {
            self.probe.graph.clear();
            self.probe.seed(0, self.item, None);
        }
    }

    #[inline(always)]
    fn peek(&mut self, tokens: &mut impl Source) -> Option<Lexed> {
        tokens.expect(|bits| expected_by(&mut self.probe, usize::MAX, bits));
        tokens.peek(&mut Ignore)
    }

    fn feed(&mut self, kind: Kind) -> bool {
        self.probe.advance(kind, &mut |_| true) == Some(true)
    }

    /// Moves the probe over the current one of `tokens`, and tries the assertions before it.
    #[inline(always)]
    fn advance(&mut self, tokens: &impl Source, kind: Kind) -> Option<bool> {
        let program = self.program;
        match self.judge.get_mut().filter(|_| program.features().assertions) {
            Some(judge) => {
                self.probe.advance(kind, &mut |test| judge.holds(program, test, tokens, None))
            }
            None => self.probe.advance(kind, &mut |_| true),
        }
    }

    #[inline(always)]
    fn feed_from(&mut self, tokens: &impl Source, kind: Kind) -> bool {
        if self.program.features().assertions {
            self.advance(tokens, kind) == Some(true)
        } else {
            self.feed(kind)
        }
    }

    /// Fails if some assertion has needed a token that a stream has yet to get.
    #[inline(always)]
    fn check_assertions(&self) -> Result<(), Starved> {
        match self.judge.get() {
            Some(Judge { halt: Some(Halt::Starved), .. }) => Err(Starved),
            _ => Ok(()),
        }
    }

    /// With assertions: the tokens that they allow at the error.
    #[inline(always)]
    pub fn allowed_at_error(&mut self) -> Option<P::Bits> {
        self.program.features().assertions.then(|| {
            let (mut bits, spacing) = (P::Bits::NONE, self.source_at(self.error).spacing());
            self.run_to(Candidate::after(self.error as u8));
            expected_by(&mut self.probe, usize::MAX, bits.as_mut());
            keep_allowed(&mut self.probe, spacing, bits.as_mut());
            bits
        })
    }

    /// Whether nothing after this token is looked at.
    pub fn is_last(&self, index: usize, kind: Kind) -> bool {
        kind == END || index > self.error && self.program.is_sync(kind)
    }

    /// Looks for an error close enough that the first token might have to change.
    pub fn find_error(&mut self) -> Result<Option<Lexed>, Starved> {
        let mut ahead = self.source.clone();
        self.restart();
        for index in 0..=BACK {
            let Some(token) = self.peek(&mut ahead) else {
                return if ahead.can_wait() { Err(Starved) } else { Ok(None) };
            };
            let is_alive = self.advance(&ahead, token.kind);
            self.check_assertions()?;
            match is_alive {
                // Where the probe's share of a deep stack ends, the machine may well go on.
                Some(false) if !self.probe.hit_bottom && token.kind != TOO_DEEP => {
                    self.error = index;
                    return Ok(Some(token));
                }
                // What a sync token has ended stays as it is, so that it is acted on at once.
                Some(true) if token.kind != END && !self.program.is_sync(token.kind) => {
                    ahead.bump()
                }
                _ => break,
            }
        }
        Ok(None)
    }

    /// What the parser is in the middle of at the error. `origin` stands at the machine's token.
    pub fn context_of_error(&mut self, origin: &impl Source<Fork = S>) -> Context<'_, P> {
        if self.program.plan().is_unbounded() && self.program.features().hints {
            self.probe.base.is_canonical = false;
            self.catch_up(origin.fork());
        }
        self.run_to(Candidate::after(self.error as u8));
        self.probe.spread();
        Context::ahead(&self.probe)
    }

    /// `edit` as the machine is to make it, and how many tokens have surely been seen from there.
    pub fn for_machine(&self, edit: Candidate) -> (Candidate, usize) {
        (
            Candidate { kept: edit.kept + self.passed, ..edit },
            usize::from(self.passed) + self.known.max(edit.seen),
        )
    }

    pub fn kind(&self, index: usize) -> Option<Kind> {
        self.kinds.get(..self.known)?.get(index).copied()
    }

    /// The source at the token with this `index`.
    pub fn source_at(&self, index: usize) -> S {
        let mut ahead = self.source.clone();
        for (passed, kind) in self.kinds.into_iter().enumerate() {
            ahead.expect(|bits| set_bit(bits, kind));
            ahead.peek(&mut Ignore);
            if passed == index {
                break;
            }
            ahead.bump();
        }
        ahead
    }

    pub fn text(&self, index: usize) -> Snippet {
        Snippet::new(self.source_at(index).text())
    }

    /// Reads the tokens of the window.
    pub fn fill_window(&mut self) -> Result<(), Starved> {
        let follows_parser = self.source.follows_parser();
        if follows_parser {
            self.restart();
        }
        let mut is_alive = follows_parser;
        while let Some(token) = self.rest.peek(&mut Ignore) {
            let Some(kind) = self.kinds.get_mut(self.known) else { return Ok(()) };
            *kind = token.kind;
            self.known += 1;
            if self.known == WINDOW || self.is_last(self.known - 1, token.kind) {
                return Ok(());
            }
            self.rest.bump();
            is_alive = is_alive && self.feed(token.kind);
            if is_alive {
                self.rest.expect(|bits| expected_by(&mut self.probe, usize::MAX, bits));
            }
        }
        if self.rest.can_wait() { Err(Starved) } else { Ok(()) }
    }

    /// Runs the probe to the end of the edit.
    fn run_to(&mut self, edit: Candidate) -> bool {
        self.restart();
        if self.program.features().assertions {
            return self.relex_to(edit);
        }
        let kept = self.kinds.into_iter().take(edit.kept.into());
        let inserted = edit.inserted.into_iter().take_while(|&kind| kind != END);
        kept.chain(inserted).all(|kind| self.feed(kind))
    }

    /// As [`run_to`](Self::run_to), with the edited tokens at hand for assertions.
    fn relex_to(&mut self, edit: Candidate) -> bool {
        let mut ahead = Edited::<S>::new(self.source.clone(), edit, 0, usize::MAX);
        while ahead.is_in_edit() {
            if !self.peek(&mut ahead).is_some_and(|token| self.feed_from(&ahead, token.kind)) {
                return false;
            }
            ahead.bump();
        }
        true
    }

    /// The terminals that may follow `edit`.
    pub fn continuations(&mut self, edit: Candidate) -> impl Iterator<Item = Kind> + use<P, S> {
        let mut bits = [0; INSERTABLE / 8];
        if self.run_to(edit) {
            expected_by(&mut self.probe, REACH, &mut bits);
        }
        let count = self.program.terminals().min(INSERTABLE as Kind);
        (1..count).filter(move |&kind| has_bit(&bits, kind))
    }

    /// Sets the reach and the state of `edit`, from the tokens before index `horizon`.
    pub fn follow(&mut self, edit: &mut Candidate, horizon: usize) -> Result<(), Starved> {
        edit.reach = 0;
        let goes_on = if self.source.follows_parser() || self.program.features().assertions {
            self.relex(edit, horizon)
        } else {
            self.reread(edit, horizon)
        };
        self.check_assertions()?;
        if goes_on? {
            edit.reach = horizon;
            edit.state = self.state();
        }
        Ok(())
    }

    /// A hash of the probe's stacks.
    fn state(&self) -> u32 {
        let mix =
            |hash: u32, item: Item| (hash ^ item.0 as u32).wrapping_mul(0x0100_0193).rotate_left(7);
        self.probe.threads().fold(0, |sum, thread| {
            // Frames that only have to end would tell equal states apart.
            let frames = self
                .probe
                .one_stack_of(thread)
                .skip_while(|&item| self.program.can_end(item, |_| false));
            sum.wrapping_add(frames.take(2 * REACH).fold(1, mix))
        })
    }

    /// Notes whether the token with this `index` `is_fed` after `edit`, and returns whether to go on.
    fn extend(
        &mut self,
        edit: &mut Candidate,
        index: usize,
        kind: Option<Kind>,
        is_fed: bool,
    ) -> bool {
        edit.reach = index;
        edit.seen = index + usize::from(kind.is_some());
        match kind {
            Some(_) if !is_fed => return false,
            Some(kind) if !self.is_last(index, kind) => return true,
            _ => edit.reach = FOREVER,
        }
        false
    }

    /// Whether the tokens after `edit` parse up to `horizon`.
    fn reread(&mut self, edit: &mut Candidate, horizon: usize) -> Result<bool, Starved> {
        if !self.run_to(*edit) {
            return Ok(false);
        }
        let mut ahead: Option<S> = None;
        for index in edit.end()..horizon {
            let kind = self.kind(index).or_else(|| {
                let ahead = ahead.get_or_insert_with(|| self.rest.clone());
                ahead.bump();
                ahead.peek(&mut Ignore).map(|token| token.kind)
            });
            if kind.is_none() && ahead.as_ref().is_some_and(S::can_wait) {
                return Err(Starved);
            }
            let is_fed = kind.is_some_and(|kind| self.feed(kind));
            if !self.extend(edit, index, kind, is_fed) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// As [`reread`](Self::reread), where the edit can change the tokens after it.
    fn relex(&mut self, edit: &mut Candidate, horizon: usize) -> Result<bool, Starved> {
        let mut ahead = Edited::<S>::new(self.source.clone(), *edit, 0, usize::MAX);
        self.restart();
        loop {
            let kind = self.peek(&mut ahead).map(|token| token.kind);
            let index = usize::MAX - ahead.left;
            if index >= horizon {
                return Ok(true);
            }
            if kind.is_none() && ahead.source().can_wait() {
                return Err(Starved);
            }
            let is_fed = kind.is_some_and(|kind| self.feed_from(&ahead, kind));
            let goes_on =
                if ahead.is_in_edit() { is_fed } else { self.extend(edit, index, kind, is_fed) };
            if !goes_on {
                return Ok(false);
            }
            ahead.bump();
        }
    }
}
