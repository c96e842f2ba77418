//! What a parser with a heap keeps between decisions: the memo, and the backtracker's route.

use super::backtrack::{self, Found, Route};
use super::memo::{self, Key, Memo, Path};
use crate::engine::context::DeadEnd;
use crate::engine::probe::base::Base;
use crate::engine::question::{Answer, Next, Question};
use crate::engine::stack::{Frames, SlotOf};
use crate::lexer::source::Source;
use crate::tables::program::Program;
use crate::tables::token::Kind;

/// Backtracking takes about as long for a byte as this many steps of a probe. So it takes over once
/// far decisions have cost that much for the whole input, and the total stays linear.
const STEPS_A_BYTE: usize = 64;
const FREE_STEPS: usize = 20_000;

/// The memo and the route.
#[derive(Debug, Default)]
pub struct Caches {
    memo: Memo,
    route: Route,
    /// The steps that decisions have taken beyond their first few tokens.
    far_work: usize,
    /// How many they may take before the backtracker takes over; `None` if it may not.
    patience: Option<usize>,
    /// It has been as far as this offset, and is not to run again before the parse is past it.
    searched: Option<usize>,
}

impl Caches {
    /// Gets ready for an input of so many bytes, on which the backtracker may take over.
    pub(crate) fn begin(&mut self, program: impl Program, length: usize) {
        self.route = Route::default();
        self.far_work = 0;
        self.searched = None;
        let patience = length.saturating_mul(STEPS_A_BYTE).saturating_add(FREE_STEPS);
        self.patience = program.shortcuts().backtracking.then_some(patience);
    }

    /// For tests: the backtracker is to take over at the first chance.
    pub(crate) fn lose_patience(&mut self) {
        self.patience = self.patience.map(|_| 0);
        self.far_work = 1;
    }

    #[inline]
    pub(crate) fn recall<P: Program>(
        &mut self,
        program: P,
        key: Key,
        frames: &[SlotOf<P>],
        source: &impl Source,
    ) -> Option<(Option<Answer>, usize)> {
        program.shortcuts().memo.then_some(())?;
        let (answer, tokens) = self.memo.recall(key, &Base::new(program, frames), source)?;
        self.note_work(tokens, tokens);
        Some((answer, tokens))
    }

    /// A decision has taken `steps`, after it had read so many `tokens`.
    #[inline]
    pub(crate) fn note_work(&mut self, tokens: usize, steps: usize) {
        if tokens > memo::MOST_TOKENS {
            self.far_work = self.far_work.saturating_add(steps);
        }
    }

    #[inline]
    pub(crate) fn is_overdue(&self) -> bool {
        self.patience.is_some_and(|patience| self.far_work > patience) && self.searched.is_none()
    }

    /// The route's answer to `question` at the token at `offset`, if it has one. `used` counts them.
    #[inline]
    pub(crate) fn follow_route(
        &mut self,
        used: &mut usize,
        question: Question,
        offset: usize,
    ) -> Option<usize> {
        if offset > self.searched? {
            self.searched = None;
        }
        let choice = self.route.answer(*used, question, offset)?;
        *used += 1;
        Some(choice)
    }

    /// Finds a route from `question` on. Gives the error that it ends at, if it `wants_expected`.
    pub(crate) fn backtrack<P: Program>(
        &mut self,
        program: P,
        stack: Frames<'_, P>,
        question: Question,
        source: &impl Source,
        wants_expected: bool,
    ) -> Option<DeadEnd<P::Bits>> {
        self.far_work = 0;
        let found = backtrack::search(program, stack, question, source.fork(), wants_expected);
        let Some(Found { route, end, dead_end }) = found else {
            self.patience = None;
            return None;
        };
        self.route = route;
        self.searched = Some(end);
        dead_end
    }
}

/// Tells the caches, if there are any, what one probe does.
pub struct Recorder<'a> {
    caches: Option<&'a mut Caches>,
    /// `None` once the rest is not to be remembered.
    path: Option<Path>,
}

impl<'a> Recorder<'a> {
    #[inline]
    pub fn new(program: impl Program, caches: Option<&'a mut Caches>, key: Key) -> Self {
        let caches = caches.filter(|_| program.plan().is_unbounded());
        Self { caches, path: program.shortcuts().memo.then(|| Path::new(key)) }
    }

    /// The probe has matched `token`, which makes `read` in all, and goes on as `next` says.
    #[inline]
    pub fn record(&mut self, token: Kind, read: usize, base: &Base<'_, impl Program>, next: Next) {
        let path = self.path.take().filter(|_| read <= memo::MOST_TOKENS);
        if let Some((path, caches)) = path.zip(self.caches.as_deref_mut()) {
            let path = if read == 1 { path } else { path.by_token(token) };
            self.path = caches.memo.record(path, base, next);
        }
    }

    /// What the probe finds from here on depends on more than tokens and frames.
    pub fn stop(&mut self) {
        self.path = None;
    }

    #[inline]
    pub fn note_work(&mut self, tokens: usize, steps: usize) {
        if let Some(caches) = &mut self.caches {
            caches.note_work(tokens, steps);
        }
    }

    #[inline]
    pub fn is_overdue(&self) -> bool {
        self.caches.as_ref().is_some_and(|caches| caches.is_overdue())
    }
}
