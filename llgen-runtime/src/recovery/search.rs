//! The search for the best edit near an error. Every bound is a count.
//!
//! Predicates are all taken to hold.
//!
//! Each edit is tried on a few tokens. The cheapest of those that leave the parser in different
//! states are then followed over longer and longer stretches, since a wrong repair often shows
//! only at a closing bracket far away. Longer edits are tried only if no short one lasts.

use super::edited::{Candidate, Edited};
use crate::engine::context::{Context, expected_by, path};
use crate::engine::fault::Snippet;
use crate::engine::probe::Probe;
use crate::engine::stack::REACH;
use crate::lexer::source::{Ignore, Source};
use crate::tables::cell::{has_bit, set_bit};
use crate::tables::program::Program;
use crate::tables::switch::Switch;
use crate::tables::token::{END, Lexed};

/// How many tokens before the error an edit may be.
pub const BACK: usize = 3;
/// How many tokens after the error, and after the edit, must parse.
const PROOF: usize = 3;
const MOST_REMOVED: usize = 3;
/// Where no edit of one token holds, as many tokens are removed as a pasted piece of a line may have.
const MOST_PASTED: usize = 8;
/// The tokens on which each edit is first tried.
const WINDOW: usize = BACK + MOST_PASTED + PROOF + 1;
const HORIZONS: [usize; 4] = [24, 128, 512, 2048];
/// An edit with no rival is followed this far, to see whether a longer one is called for.
const LONE_HORIZON: usize = 128;
const FINALISTS: usize = 12;
/// Trials for edits that insert several tokens, at each place.
const LONG_TRIALS: usize = 160;
/// Only terminals numbered below this are inserted.
const INSERTABLE: usize = 512;
/// The reach of an edit with which all the input that could be seen parses.
const FOREVER: usize = usize::MAX;

pub enum Outlook {
    Clear,
    Starved,
    Error(Lexed),
}

/// A stream must wait for more tokens.
pub struct Starved;

pub struct Search<'a, P: Program, S> {
    program: P,
    item: usize,
    probe: Probe<'a, P>,
    /// The parser's tokens; and the first of them that an edit may change, after `passed`.
    origin: &'a S,
    passed: u8,
    source: S,
    kinds: [u16; WINDOW],
    /// How many of `kinds` there are; `rest` stands at the last of them.
    known: usize,
    rest: S,
    /// The index of the token at which the error shows.
    error: usize,
    finalists: [Candidate; FINALISTS],
    finalist_count: usize,
}

impl<'a, P: Program, S: Source> Search<'a, P, S> {
    /// Searches from `item`, above the base of `probe`, and `passed` tokens further on.
    pub fn new(item: usize, probe: Probe<'a, P>, origin: &'a S, passed: u8) -> Self {
        let mut search = Self {
            program: probe.base.program,
            item,
            probe,
            origin,
            passed,
            source: origin.clone(),
            kinds: [END; WINDOW],
            known: 0,
            rest: origin.clone(),
            error: 0,
            finalists: [Candidate::default(); FINALISTS],
            finalist_count: 0,
        };
        if let Some(source) = search.restart() {
            (search.rest, search.source) = (source.clone(), source);
        }
        search
    }

    /// Gives the source after the tokens that are passed, if there are any.
    fn restart(&mut self) -> Option<S> {
        self.probe.graph.clear();
        self.probe.seed(0, self.item, None);
        let mut ahead = (P::Predicts::ON && self.passed > 0).then(|| self.origin.clone())?;
        for _ in 0..self.passed {
            ahead.expect(|bits| expected_by(&mut self.probe, bits));
            self.feed(ahead.peek(&mut Ignore)?.kind);
            ahead.bump();
        }
        Some(ahead)
    }

    fn feed(&mut self, kind: u16) -> bool {
        self.probe.advance(kind, &mut |_| true).is_some() && self.probe.is_alive()
    }

    /// Whether nothing after this token is looked at.
    fn is_last(&self, index: usize, kind: u16) -> bool {
        kind == END || index > self.error && self.program.tables().is_sync(kind.into())
    }

    /// Looks for an error close enough that the current token might have to change.
    pub fn outlook(&mut self) -> Outlook {
        let mut ahead = self.source.clone();
        self.restart();
        for index in 0..=BACK {
            ahead.expect(|bits| expected_by(&mut self.probe, bits));
            let Some(token) = ahead.peek(&mut Ignore) else {
                return if ahead.can_wait() { Outlook::Starved } else { Outlook::Clear };
            };
            if self.probe.advance(token.kind, &mut |_| true).is_none() {
                break;
            }
            if !self.probe.is_alive() {
                self.error = index;
                // Where the probe's share of a deep stack ends, the machine may well go on.
                return if self.probe.hit_bottom { Outlook::Clear } else { Outlook::Error(token) };
            }
            // What a sync token has ended stays as it is, so that it is acted on at once.
            if token.kind == END || self.program.tables().is_sync(token.kind.into()) {
                break;
            }
            ahead.bump();
        }
        Outlook::Clear
    }

    pub fn context_of_error(&mut self) -> (Context<'_, P>, Snippet) {
        self.run_to(Candidate { kept: self.error as u8, ..Candidate::default() });
        let text = self.text(self.error);
        (Context::ahead(&mut self.probe), text)
    }

    /// The parser's tokens after `edit`, as far as they have surely been seen.
    pub fn edited(&self, edit: Candidate, offset: usize) -> Edited<S> {
        let left = usize::from(self.passed) + self.known.max(edit.seen);
        Edited {
            source: self.origin.clone(),
            edit: Candidate { kept: edit.kept + self.passed, ..edit },
            offset,
            left,
        }
    }

    fn kind(&self, index: usize) -> Option<u16> {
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

    fn text(&self, index: usize) -> Snippet {
        Snippet::new(self.source_at(index).text())
    }

    fn fill_window(&mut self) -> Result<(), Starved> {
        if S::RELEXES {
            self.restart();
        }
        while let Some(token) = self.rest.peek(&mut Ignore) {
            let Some(kind) = self.kinds.get_mut(self.known) else { return Ok(()) };
            *kind = token.kind;
            self.known += 1;
            if self.known == WINDOW || self.is_last(self.known - 1, token.kind) {
                return Ok(());
            }
            self.rest.bump();
            if S::RELEXES && self.feed(token.kind) {
                self.rest.expect(|bits| expected_by(&mut self.probe, bits));
            }
        }
        if self.rest.can_wait() { Err(Starved) } else { Ok(()) }
    }

    /// Runs the probe to the end of the edit.
    fn run_to(&mut self, edit: Candidate) -> bool {
        self.restart();
        let kept = self.kinds.into_iter().take(edit.kept.into());
        kept.chain(edit.inserted.into_iter().take_while(|&kind| kind != END))
            .all(|kind| self.feed(kind))
    }

    /// Moves `edit` over the token with this `index`, and returns whether to go on.
    fn extend(&mut self, edit: &mut Candidate, index: usize, kind: Option<u16>) -> bool {
        (edit.reach, edit.seen) = (index, index + usize::from(kind.is_some()));
        match kind {
            Some(kind) if !self.feed(kind) => return false,
            Some(kind) if !self.is_last(index, kind) => return true,
            _ => edit.reach = FOREVER,
        }
        false
    }

    /// Whether the tokens after `edit` parse up to `horizon`.
    fn reread(&mut self, edit: &mut Candidate, horizon: usize) -> Result<bool, Starved> {
        let (mut ahead, mut goes_on) = (None, self.run_to(*edit));
        for index in usize::from(edit.kept + edit.removed)..horizon {
            if !goes_on {
                break;
            }
            let kind = self.kind(index).or_else(|| {
                let ahead = ahead.get_or_insert_with(|| self.rest.clone());
                ahead.bump();
                ahead.peek(&mut Ignore).map(|token| token.kind)
            });
            if kind.is_none() && ahead.as_ref().is_some_and(S::can_wait) {
                return Err(Starved);
            }
            goes_on = self.extend(edit, index, kind);
        }
        Ok(goes_on)
    }

    /// As [`reread`](Self::reread), where the edit can change the tokens after it.
    fn relex(&mut self, edit: &mut Candidate, horizon: usize) -> Result<bool, Starved> {
        let mut ahead =
            Edited { source: self.source.clone(), edit: *edit, offset: 0, left: usize::MAX };
        self.restart();
        loop {
            ahead.expect(|bits| expected_by(&mut self.probe, bits));
            let kind = ahead.peek(&mut Ignore).map(|token| token.kind);
            let (index, is_in_edit) =
                (usize::MAX - ahead.left, ahead.edit.kept > 0 || ahead.edit.inserted[0] != END);
            match kind {
                _ if index >= horizon => return Ok(true),
                None if ahead.source.can_wait() => return Err(Starved),
                _ if is_in_edit && !kind.is_some_and(|kind| self.feed(kind)) => return Ok(false),
                _ if !is_in_edit && !self.extend(edit, index, kind) => return Ok(false),
                _ => ahead.bump(),
            }
        }
    }

    /// Sets the reach and the state of `edit`, from the tokens before index `horizon`.
    fn follow(&mut self, edit: &mut Candidate, horizon: usize) -> Result<(), Starved> {
        edit.reach = 0;
        let goes_on =
            if S::RELEXES { self.relex(edit, horizon) } else { self.reread(edit, horizon) };
        if !goes_on? {
            return Ok(());
        }
        edit.reach = horizon;
        let (program, probe) = (self.program, &self.probe);
        edit.state = probe.threads().fold(0, |sum, thread| {
            // Frames that only have to end would tell equal states apart.
            let frames =
                path(probe, thread).skip_while(|&item| program.tables().can_end(item, |_| false));
            let mix =
                |hash: u32, item| (hash ^ item as u32).wrapping_mul(0x0100_0193).rotate_left(7);
            sum.wrapping_add(frames.take(2 * REACH).fold(1, mix))
        });
        Ok(())
    }

    /// Tries `edit` on the window, and keeps it if it is among the best.
    fn consider(&mut self, mut edit: Candidate) -> Result<(), Starved> {
        let after = usize::from(edit.kept + edit.removed);
        let removes_last =
            after > 0 && self.kind(after - 1).is_none_or(|kind| self.is_last(after - 1, kind));
        if edit.removed > 0 && removes_last {
            return Ok(());
        }
        self.follow(&mut edit, WINDOW)?;
        if edit.reach < after.max(self.error) + PROOF {
            return Ok(());
        }
        edit.cost += self.error as u8 - edit.kept;
        let rank = |edit: &Candidate| (core::cmp::Reverse(edit.reach), edit.cost);
        let taken = self.finalists.get_mut(..self.finalist_count).unwrap_or_default();
        let twin =
            taken.iter().position(|other| (other.reach, other.state) == (edit.reach, edit.state));
        let worst = || (0..taken.len()).max_by_key(|&index| taken.get(index).map(rank));
        match twin.or_else(|| worst().filter(|_| taken.len() == FINALISTS)) {
            Some(index) => {
                taken
                    .get_mut(index)
                    .filter(|other| rank(&edit) < rank(other))
                    .into_iter()
                    .for_each(|other| *other = edit);
            }
            None => {
                self.finalists
                    .iter_mut()
                    .skip(self.finalist_count)
                    .take(1)
                    .for_each(|free| *free = edit);
                self.finalist_count += 1;
            }
        }
        Ok(())
    }

    /// The terminals that may follow `edit`.
    fn continuations(&mut self, edit: Candidate) -> impl Iterator<Item = u16> + use<P, S> {
        let mut bits = [0; INSERTABLE / 8];
        if self.run_to(edit) {
            Context::ahead(&mut self.probe).expected(REACH, &mut bits);
        }
        let count = self.program.tables().terminals.min(INSERTABLE as u16);
        (1..count).filter(move |&kind| has_bit(&bits, kind))
    }

    /// Whether `word` nearly spells the literal `keyword`. The tables do not hold
    /// the literal's text, so this asks the lexer whether one slip of the fingers leads to it.
    fn nearly_spells(&self, word: &[u8], keyword: u16) -> bool {
        let dfa = &self.program.tables().lexer;
        let lexes = |parts: [&[u8]; 3]| {
            let state = parts.into_iter().flatten().fold(1, |state, &byte| dfa.next(state, byte));
            dfa.accepts(state) == keyword
        };
        (0..=word.len()).filter_map(|index| word.split_at_checked(index)).any(|(head, tail)| {
            let shorter = tail.get(1..).unwrap_or_default();
            lexes([head, &[], shorter])
                || matches!(tail, [a, b, rest @ ..] if lexes([head, &[*b, *a], rest]))
                || (b'a'..=b'z').chain(b'A'..=b'Z').any(|letter| {
                    lexes([head, &[letter], tail]) || lexes([head, &[letter], shorter])
                })
        })
    }

    fn short_edits(&mut self) -> Result<(), Starved> {
        for kept in (0..=self.error as u8).rev() {
            let here = Candidate { kept, ..Candidate::default() };
            for kind in self.continuations(here) {
                let inserted = [kind, END, END];
                self.consider(Candidate { inserted, cost: 7, ..here })?;
                if self.kind(kept.into()) != Some(kind) {
                    self.consider(Candidate { inserted, removed: 1, cost: 12, ..here })?;
                }
            }
            self.consider(Candidate { removed: 1, cost: 11, ..here })?;
            if let (Some(a), Some(b @ 1..)) =
                (self.kind(kept.into()), self.kind(usize::from(kept) + 1))
            {
                self.consider(Candidate { inserted: [b, a, END], removed: 2, cost: 13, ..here })?;
            }
        }
        Ok(())
    }

    fn long_edits(&mut self, most_removed: usize) -> Result<(), Starved> {
        for kept in (0..=self.error as u8).rev() {
            let here = Candidate { kept, ..Candidate::default() };
            for removed in 2..=most_removed as u8 {
                self.consider(Candidate { removed, cost: 11 * removed, ..here })?;
            }
            let mut trials = 0..LONG_TRIALS;
            for length in [2, 3] {
                'edits: for a in self.continuations(here) {
                    for b in self.continuations(Candidate { inserted: [a, END, END], ..here }) {
                        let pair = Candidate { inserted: [a, b, END], cost: 10 * length, ..here };
                        let thirds = (length == 3).then(|| self.continuations(pair));
                        for c in thirds.into_iter().flatten().chain((length == 2).then_some(END)) {
                            if trials.next().is_none() {
                                break 'edits;
                            }
                            self.consider(Candidate { inserted: [a, b, c], ..pair })?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Follows the finalists further and further. The winner's reach is `FOREVER` if it was never seen to fail.
    fn best_finalist(&mut self) -> Result<Option<Candidate>, Starved> {
        let mut all = self.finalists;
        let finalists =
            all.get_mut(..core::mem::take(&mut self.finalist_count)).unwrap_or_default();
        let mut reached = WINDOW;
        for horizon in HORIZONS {
            let running = finalists.iter().filter(|edit| edit.reach >= reached).count();
            if running == 0 || running == 1 && reached >= LONE_HORIZON {
                break;
            }
            let mut rest = &mut *finalists;
            while let Some(edit) = rest.split_off_first_mut() {
                if edit.reach != reached {
                    continue;
                }
                for twin in rest
                    .iter_mut()
                    .filter(|other| (other.reach, other.state) == (reached, edit.state))
                {
                    if twin.cost < edit.cost {
                        core::mem::swap(edit, twin);
                        break;
                    }
                    twin.reach = 0;
                }
                self.follow(edit, horizon)?;
            }
            reached = horizon;
        }
        finalists
            .iter_mut()
            .filter(|edit| edit.reach == reached)
            .for_each(|edit| edit.reach = FOREVER);
        Ok(finalists.iter().min_by_key(|edit| (core::cmp::Reverse(edit.reach), edit.cost)).copied())
    }

    /// A keyword for a word of at least `shortest` letters that nearly spells it, with which the
    /// tokens before index `reach` parse.
    fn misspelling(&mut self, shortest: usize, reach: usize) -> Result<Option<Candidate>, Starved> {
        for kept in 0..=self.error as u8 {
            let (word, here) = (self.text(kept.into()), Candidate { kept, ..Candidate::default() });
            let (word, own) = (word.bytes(), self.kind(kept.into()));
            // The extended lexer keeps no junk of a stream, which must repair as whole input does.
            let is_lost =
                S::RELEXES && own.is_none_or(|kind| kind >= self.program.tables().terminals);
            if is_lost || word.len() < shortest || !word.iter().all(u8::is_ascii_alphabetic) {
                continue;
            }
            for kind in self.continuations(here).filter(|&kind| Some(kind) != own) {
                let mut edit =
                    Candidate { inserted: [kind, END, END], removed: 1, is_spelling: true, ..here };
                self.follow(&mut edit, WINDOW)?;
                let is_keyword = kind >= self.program.tables().first_literal;
                if is_keyword && edit.reach >= reach && self.nearly_spells(word, kind) {
                    return Ok(Some(edit));
                }
            }
        }
        Ok(None)
    }

    /// Prefers to mend a misspelt keyword, if that does as well as `best`.
    fn respell(&mut self, best: Candidate) -> Result<Candidate, Starved> {
        let Some(edit) = self.misspelling(2, best.reach.min(WINDOW))? else { return Ok(best) };
        let mut rival = Candidate { cost: 1, ..best };
        self.follow(&mut rival, WINDOW)?;
        (self.finalists[0], self.finalists[1], self.finalist_count) = (edit, rival, 2);
        Ok(self.best_finalist()?.unwrap_or(best))
    }

    /// The best edit for the error that `outlook` found, if any holds.
    pub fn best(&mut self) -> Result<Option<Candidate>, Starved> {
        self.fill_window()?;
        self.short_edits()?;
        let mut best = self.best_finalist()?;
        let tables = self.program.tables();
        let literals = tables.first_literal..tables.terminals;
        // A word that is nearly a keyword, and no other, speaks for itself though a second mistake is close behind.
        if best.is_none()
            && let Some(edit) = self.misspelling(3, self.error + 2)?
            && !self.kind(edit.kept.into()).is_some_and(|own| literals.contains(&own))
        {
            return Ok(Some(edit));
        }
        if best.is_none_or(|edit| edit.reach != FOREVER) {
            // After a small edit that holds, a long removal would take good text with two mistakes.
            self.long_edits(if best.is_some() { MOST_REMOVED } else { MOST_PASTED })?;
            let bar = best.map_or(0, |edit| edit.reach + PROOF);
            let lasts = |edit: &Candidate| match edit.removed.into() {
                ..=MOST_REMOVED => edit.reach > bar,
                _ => edit.reach == FOREVER,
            };
            best = self.best_finalist()?.filter(lasts).or(best);
        }
        best.map(|edit| self.respell(edit)).transpose()
    }
}
