//! The search for the best edit near an error. Every bound is a count.
//!
//! Each edit is tried on a few tokens. The cheapest of those that leave the parser in different
//! states are the *finalists*. They are followed over longer and longer stretches, since a wrong
//! repair often shows only at a closing bracket far away. Longer edits are tried only if no short
//! one lasts.

use super::edited::Candidate;
use super::replay::{FOREVER, MOST_PASTED, PROOF, Replay, Starved, WINDOW};
use crate::lexer::source::Source;
use crate::tables::dfa::State;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::token::{END, Kind};
use core::cmp::Reverse;

/// The most tokens that are removed where a short edit holds.
const MOST_REMOVED: usize = 3;
const HORIZONS: [usize; 4] = [24, 128, 512, 2048];
/// An edit with no rival is followed this far, to see whether a longer one is called for.
const LONE_HORIZON: usize = 128;
const FINALISTS: usize = 12;
/// How many edits that insert several tokens are tried at each place.
const LONG_TRIES: usize = 160;

/// The cost of each kind of edit. One more is added for each token that it lies before the error.
const INSERT: u8 = 7;
const REMOVE: u8 = 11;
const REPLACE: u8 = 12;
const SWAP: u8 = 13;
const INSERT_EACH: u8 = 10;

/// The best is the least.
fn rank(edit: &Candidate) -> (Reverse<usize>, u8) {
    (Reverse(edit.reach), edit.cost)
}

fn is_alike(edit: &Candidate, other: &Candidate) -> bool {
    edit.reach == other.reach && edit.state == other.state
}

pub struct Search<'a, 'r, P: Program, S> {
    replay: &'a mut Replay<'r, P, S>,
    finalists: [Candidate; FINALISTS],
    count: usize,
}

impl<'a, 'r, P: Program, S: Source<Fork = S> + Clone> Search<'a, 'r, P, S> {
    /// The best edit for the error that `replay` has found, if any holds.
    pub fn best(replay: &'a mut Replay<'r, P, S>) -> Result<Option<Candidate>, Starved> {
        replay.fill_window()?;
        let mut search = Self { replay, finalists: [Candidate::default(); FINALISTS], count: 0 };
        search.try_short_edits()?;
        let mut best = search.best_finalist()?;
        if best.is_none()
            && let Some(edit) = search.plain_misspelling()?
        {
            return Ok(Some(edit));
        }
        if best.is_none_or(|edit| edit.reach != FOREVER) {
            best = search.best_long_edit(best)?.or(best);
        }
        best.map(|edit| search.prefer_spelling(edit)).transpose()
    }

    /// The places at which an edit may be, from the error back.
    fn places(&self) -> impl DoubleEndedIterator<Item = Candidate> + use<P, S> {
        (0..self.replay.error as u8 + 1).rev().map(Candidate::after)
    }

    /// Tries `edit` on the window, and keeps it if it is among the best.
    fn consider(&mut self, mut edit: Candidate) -> Result<(), Starved> {
        let replay = &mut *self.replay;
        let last = edit.end().wrapping_sub(1);
        if edit.removed > 0 && replay.kind(last).is_none_or(|kind| replay.is_last(last, kind)) {
            return Ok(());
        }
        replay.follow(&mut edit, WINDOW)?;
        if edit.reach >= edit.end().max(replay.error) + PROOF {
            edit.cost += replay.error as u8 - edit.kept;
            self.admit(edit);
        }
        Ok(())
    }

    /// `edit` takes the place of a worse one that is alike, a free place, or that of the worst.
    fn admit(&mut self, edit: Candidate) {
        let taken = self.finalists.get(..self.count).unwrap_or_default();
        let alike = taken.iter().position(|other| is_alike(&edit, other));
        let worst = || (0..taken.len()).max_by_key(|&index| taken.get(index).map(rank));
        let rival = alike.or_else(|| worst().filter(|_| taken.len() == FINALISTS));
        let Some(place) = self.finalists.get_mut(rival.unwrap_or(self.count)) else { return };
        if rival.is_none() || rank(&edit) < rank(place) {
            *place = edit;
        }
        self.count += usize::from(rival.is_none());
    }

    fn try_short_edits(&mut self) -> Result<(), Starved> {
        for here in self.places() {
            let own = self.replay.kind(here.kept.into());
            for kind in self.replay.continuations(here) {
                let inserted = [kind, END, END];
                self.consider(Candidate { inserted, cost: INSERT, ..here })?;
                if own != Some(kind) {
                    self.consider(Candidate { inserted, removed: 1, cost: REPLACE, ..here })?;
                }
            }
            self.consider(Candidate { removed: 1, cost: REMOVE, ..here })?;
            if let (Some(own), Some(next @ 1..)) =
                (own, self.replay.kind(usize::from(here.kept) + 1))
            {
                self.consider(Candidate {
                    inserted: [next, own, END],
                    removed: 2,
                    cost: SWAP,
                    ..here
                })?;
            }
        }
        Ok(())
    }

    /// A long edit that does clearly better than the `short` one.
    fn best_long_edit(&mut self, short: Option<Candidate>) -> Result<Option<Candidate>, Starved> {
        // After a small edit that holds, a long removal would take good text with two mistakes.
        let most_removed = if short.is_some() { MOST_REMOVED } else { MOST_PASTED };
        for here in self.places() {
            for removed in 2..most_removed as u8 + 1 {
                self.consider(Candidate { removed, cost: REMOVE * removed, ..here })?;
            }
            let mut tries = LONG_TRIES;
            for length in 2..4 {
                self.try_insertions(here, length, &mut tries)?;
            }
        }
        let bar = short.map_or(0, |edit| edit.reach + PROOF);
        let lasts = |edit: &Candidate| match edit.removed.into() {
            ..=MOST_REMOVED => edit.reach > bar,
            _ => edit.reach == FOREVER,
        };
        Ok(self.best_finalist()?.filter(lasts))
    }

    /// Tries to insert two or three tokens, while there are `tries` left.
    fn try_insertions(
        &mut self,
        here: Candidate,
        length: u8,
        tries: &mut usize,
    ) -> Result<(), Starved> {
        for first in self.replay.continuations(here) {
            for second in
                self.replay.continuations(Candidate { inserted: [first, END, END], ..here })
            {
                let pair = Candidate {
                    inserted: [first, second, END],
                    cost: INSERT_EACH * length,
                    ..here
                };
                let thirds = (length == 3).then(|| self.replay.continuations(pair));
                for third in thirds.into_iter().flatten().chain((length == 2).then_some(END)) {
                    let Some(left) = tries.checked_sub(1) else { return Ok(()) };
                    *tries = left;
                    self.consider(Candidate { inserted: [first, second, third], ..pair })?;
                }
            }
        }
        Ok(())
    }

    /// Follows the finalists further and further, and leaves none. The winner's reach is `FOREVER`
    /// if it was never seen to fail.
    fn best_finalist(&mut self) -> Result<Option<Candidate>, Starved> {
        let finalists =
            self.finalists.get_mut(..core::mem::take(&mut self.count)).unwrap_or_default();
        let mut reached = WINDOW;
        for horizon in HORIZONS {
            let running = finalists.iter().filter(|edit| edit.reach >= reached).count();
            if running == 0 || running == 1 && reached >= LONE_HORIZON {
                break;
            }
            let mut rest = &mut *finalists;
            while let Some(edit) = rest.split_off_first_mut() {
                if edit.reach == reached {
                    drop_alike(edit, rest);
                    self.replay.follow(edit, horizon)?;
                }
            }
            reached = horizon;
        }
        for edit in finalists.iter_mut().filter(|edit| edit.reach == reached) {
            edit.reach = FOREVER;
        }
        Ok(finalists.iter().min_by_key(|edit| rank(edit)).copied())
    }

    /// A word that is nearly a keyword, and no other, speaks for itself though a second mistake is
    /// close behind.
    fn plain_misspelling(&mut self) -> Result<Option<Candidate>, Starved> {
        let edit = self.misspelling(3, self.replay.error + 2)?;
        let is_keyword = |kind| is_literal(self.replay.program, kind);
        Ok(edit.filter(|edit| !self.replay.kind(edit.kept.into()).is_some_and(is_keyword)))
    }

    /// Prefers to mend a misspelt keyword, if that does as well as `best`.
    fn prefer_spelling(&mut self, best: Candidate) -> Result<Candidate, Starved> {
        let Some(edit) = self.misspelling(2, best.reach.min(WINDOW))? else { return Ok(best) };
        let mut rival = Candidate { cost: 1, ..best };
        self.replay.follow(&mut rival, WINDOW)?;
        self.finalists[0] = edit;
        self.finalists[1] = rival;
        self.count = 2;
        Ok(self.best_finalist()?.unwrap_or(best))
    }

    /// A keyword for a word of at least `shortest` letters that nearly spells it, with which the
    /// tokens before index `reach` parse.
    fn misspelling(&mut self, shortest: usize, reach: usize) -> Result<Option<Candidate>, Starved> {
        let program = self.replay.program;
        for here in self.places().rev() {
            let word = self.replay.text(here.kept.into());
            let word = word.bytes();
            if word.len() < shortest || !word.iter().all(u8::is_ascii_alphabetic) {
                continue;
            }
            let own = self.replay.kind(here.kept.into());
            for kind in self.replay.continuations(here) {
                if Some(kind) == own || !is_literal(program, kind) {
                    continue;
                }
                let mut edit =
                    Candidate { inserted: [kind, END, END], removed: 1, is_spelling: true, ..here };
                self.replay.follow(&mut edit, WINDOW)?;
                if edit.reach >= reach && nearly_spells(program, word, kind) {
                    return Ok(Some(edit));
                }
            }
        }
        Ok(None)
    }
}

/// Of `edit` and the `others` that are alike, only the cheapest has to be followed.
fn drop_alike(edit: &mut Candidate, others: &mut [Candidate]) {
    for other in others {
        if is_alike(edit, other) {
            if other.cost < edit.cost {
                core::mem::swap(edit, other);
            }
            other.reach = 0;
        }
    }
}

fn is_literal(program: impl Program, kind: Kind) -> bool {
    (program.tables().first_literal..program.terminals()).contains(&kind)
}

/// Whether `word` nearly spells the literal `keyword`. The tables do not hold the literal's text,
/// so this asks the lexer whether one slip of the fingers leads to it.
fn nearly_spells(program: impl Program, word: &[u8], keyword: Kind) -> bool {
    let dfa = &program.tables().lexer;
    let lexes = |parts: [&[u8]; 3]| {
        dfa.accepts(dfa.after(State::start(0), parts.into_iter().flatten())) == keyword
    };
    (0..=word.len()).filter_map(|index| word.split_at_checked(index)).any(|(head, tail)| {
        let shorter = tail.get(1..).unwrap_or_default();
        let mut letters = (b'a'..=b'z').chain(b'A'..=b'Z');
        lexes([head, &[], shorter])
            || matches!(tail, [a, b, rest @ ..] if lexes([head, &[*b, *a], rest]))
            || letters
                .any(|letter| lexes([head, &[letter], tail]) || lexes([head, &[letter], shorter]))
    })
}
