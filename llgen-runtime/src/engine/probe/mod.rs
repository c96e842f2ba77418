//! Looks ahead without changing the parse: for LL(k), ordered choice, soft keywords and repair.
//!
//! A probe follows every way to go on, a token at a time, against the real stack. That is what
//! makes it full LL(k) without a table for each context. Where there is no bound on how far it
//! reads, all callers of a nonterminal at one place share one parse of it, which keeps the work
//! polynomial.

pub mod base;
mod filter;
pub mod graph;
mod subsume;

use super::stack::SlotOf;
use crate::tables::code::{Item, Nonterminal, Symbol};
use crate::tables::compact::Guard;
use crate::tables::lookup::Lookup;
use crate::tables::outlook::Spacing;
use crate::tables::program::Program;
use crate::tables::switch::{Empty, Maybe, Optional};
use crate::tables::token::{END, Kind};
use base::Base;
use filter::{Filter, Filters};
use graph::{Entry, Graph, Link, Status};
use subsume::{Reason, subsumes};

/// A call of a nonterminal that is nothing but its guard.
pub struct Test<'a, P: Program> {
    pub guard: Guard,
    pub callee: Nonterminal,
    pub token: Kind,
    pub scratch: &'a mut [SlotOf<P>],
}

/// Says whether a test holds at the current token.
pub type Holds<'a, P> = &'a mut dyn FnMut(Test<'_, P>) -> bool;

/// What a probe is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// It goes on from the parser's stack, and so can rely on Follow sets and on how the generator
    /// has settled each choice.
    Parse,
    /// Anything may follow what it parses, so it tries every alternative.
    Assertion,
}

impl Empty for Purpose {
    const EMPTY: Self = Self::Parse;
}

/// What the current token makes of a call.
enum Prediction {
    Fails,
    /// The callee is empty.
    Passes,
    /// It has one alternative for the token.
    Takes(Item),
    /// It may have several.
    Forks,
}

/// Methods that give an `Option` give `None` when the scratch is full.
pub struct Probe<'a, P: Program> {
    pub base: Base<'a, P>,
    pub graph: Graph<'a, P>,
    filters: Maybe<P::Unbounded, Filters>,
    purpose: Maybe<P::LooksBehind, Purpose>,
    /// How many entries it has looked at.
    pub work: usize,
    /// A thread has returned from the last frame, so the base is only part of a stack.
    pub hit_bottom: bool,
    /// A choice has been given up, not for failing, but because an earlier one subsumes it.
    pub has_preferred: bool,
}

impl<'a, P: Program> Probe<'a, P> {
    pub fn new(program: P, frames: &'a [SlotOf<P>], scratch: &'a mut [SlotOf<P>]) -> Self {
        Self {
            base: Base::new(program, frames),
            graph: Graph::new(scratch),
            filters: Optional::NEW,
            purpose: Optional::NEW,
            work: 0,
            hit_bottom: false,
            has_preferred: false,
        }
    }

    /// A probe with no stack beneath it.
    pub fn for_assertion(program: P, scratch: &'a mut [SlotOf<P>]) -> Self {
        let mut probe = Self::new(program, &[], scratch);
        if let Some(purpose) = probe.purpose.get_mut() {
            *purpose = Purpose::Assertion;
        }
        probe
    }

    #[inline(always)]
    fn tries_all(&self) -> bool {
        self.purpose.get() == Some(&Purpose::Assertion)
    }

    /// Whether some thread can plainly end all its frames, whatever comes next.
    pub fn can_end(&self) -> bool {
        let program = self.base.program;
        let can_end = |item| program.can_end(item, |callee| program.guard(callee).is_none());
        self.threads().any(|thread| self.one_stack_of(thread).all(can_end))
    }

    #[inline(always)]
    fn shares_calls(&self) -> bool {
        self.base.program.plan().is_unbounded()
    }

    pub fn threads(&self) -> impl Iterator<Item = Entry> + Clone {
        self.graph.threads().map(|index| self.graph.get(index))
    }

    /// The first choice that is still alive, and whether it is the only one.
    pub fn leader(&self) -> Option<(usize, bool)> {
        let all = self.threads().map(|thread| thread.link).reduce(Link::join)?;
        Some((all.first_choice(), all.has_one_choice()))
    }

    /// The items of one of the stacks of `thread`, from the top down.
    pub fn one_stack_of(&self, thread: Entry) -> impl Iterator<Item = Item> {
        core::iter::successors(Some(thread), |entry| self.one_caller(entry.link))
            .map(|entry| entry.item)
    }

    fn one_caller(&self, link: Link) -> Option<Entry> {
        if link.is_node() { Some(self.graph.get(link.target)) } else { self.base.frame(link) }
    }

    /// Starts `choice` at `item`, above the real stack and perhaps a frame that returns to `back`.
    pub fn seed(&mut self, choice: usize, item: Item, back: Option<Item>) -> Option<()> {
        let mut link = Link::base(choice);
        if let Some(back) = back.filter(|&back| !self.only_ends(back)) {
            link = self.graph.push(Entry { item: self.base.canonical(back), link })?;
        }
        self.graph.add_thread(Entry { item, link }, Status::Waiting)
    }

    /// Whether a frame at `item` would only be left again. Leaving those out keeps a chain of
    /// calls such as `a.f(1).f(2)` flat.
    #[inline(always)]
    fn only_ends(&self, item: Item) -> bool {
        self.shares_calls()
            && matches!(self.base.program.symbol(self.base.canonical(item)), Symbol::End(_))
    }

    /// Moves every thread over `token`, in any of its readings, and drops those that cannot match
    /// it. Returns false, and leaves the threads as they were, if none can.
    pub fn advance(&mut self, token: Kind, holds: Holds<'_, P>) -> Option<bool> {
        self.read(token, holds)?;
        if let Some(other) = self.base.program.other_reading(token) {
            self.graph.drop_passed();
            self.read(other, holds)?;
        }
        Some(self.finish())
    }

    /// Whether some thread can match `token`, as far as there is room to tell. None is moved.
    pub fn takes(&mut self, token: Kind, holds: Holds<'_, P>) -> bool {
        let has_room = self.read(token, holds).is_some();
        let is_alive = self.has_matched();
        self.graph.drop_calls();
        self.graph.keep_threads(Status::Waiting, Status::Waiting);
        self.graph.collect();
        is_alive || !has_room
    }

    #[inline(always)]
    fn has_matched(&self) -> bool {
        self.graph.threads().any(|index| self.graph.has_status(index, Status::Matched))
    }

    /// Drops the threads that have not matched the current token, even if that is all of them.
    pub fn keep_matched(&mut self) {
        self.graph.keep_threads(Status::Matched, Status::Matched);
    }

    pub fn drop_passed(&mut self) {
        self.graph.drop_passed();
    }

    /// Goes on to the next token, if some thread has matched this one.
    pub fn finish(&mut self) -> bool {
        let is_alive = self.has_matched();
        self.graph.keep_threads(
            if is_alive { Status::Matched } else { Status::Waiting },
            Status::Waiting,
        );
        self.graph.collect();
        is_alive
    }

    /// Begins the filters anew, with the threads that are there.
    fn reset_filters(&mut self) {
        self.filters = Optional::NEW;
        let Some(filters) = self.filters.get_mut() else { return };
        for index in self.graph.threads() {
            let is_matched = self.graph.has_status(index, Status::Matched);
            let filter =
                if is_matched { &mut filters.matched_items } else { &mut filters.passed_items };
            filter.add(self.graph.get(index).item.0);
        }
    }

    /// Whether `number` may have been come across before.
    #[inline(always)]
    fn may_know(
        &mut self,
        filter: impl FnOnce(&mut Filters) -> &mut Filter,
        number: usize,
    ) -> bool {
        self.filters.get_mut().is_none_or(|filters| filter(filters).add(number))
    }

    /// Moves the waiting threads over the terminal `token`. [`finish`](Self::finish) must follow.
    pub fn read(&mut self, token: Kind, holds: Holds<'_, P>) -> Option<()> {
        self.reset_filters();
        let mut next = self.graph.threads().end;
        loop {
            while next > self.graph.threads().start {
                next -= 1;
                if !self.graph.has_status(next, Status::Matched) {
                    self.walk(self.graph.get(next), token, holds)?;
                }
            }
            let Some(callee) = self.next_callee() else { return Some(()) };
            let link = self.graph.close_node(callee);
            self.enter(callee, link, token, |probe, thread| probe.walk(thread, token, holds))?;
        }
    }

    /// Of those that wait to be entered, the one with the highest rank. None of the others can begin
    /// with it, so all its callers are there.
    #[inline]
    fn next_callee(&mut self) -> Option<Nonterminal> {
        if !self.shares_calls() {
            return None;
        }
        self.work += self.graph.calls().len();
        let callees = self.graph.calls().map(|call| self.graph.callee(call));
        callees.max_by_key(|&callee| self.base.program.rank(callee))
    }

    /// Gives `start` a thread for each alternative of `callee` that is open at `token`.
    #[inline]
    fn enter(
        &mut self,
        callee: Nonterminal,
        link: Link,
        token: Kind,
        mut start: impl FnMut(&mut Self, Entry) -> Option<()>,
    ) -> Option<()> {
        let program = self.base.program;
        let forks = program.window(callee, token).is_some() || self.tries_all();
        let mut start = |item| start(self, Entry { item: self.base.canonical(item), link });
        if forks {
            program.candidates(callee, token).try_for_each(|(_, item)| start(item))
        } else {
            program.predict(callee, token).map_or(Some(()), start)
        }
    }

    /// If `callee` is nothing but a guard: whether that holds before `token`.
    #[inline(always)]
    pub fn passes_guard(
        &mut self,
        callee: Nonterminal,
        token: Kind,
        holds: Holds<'_, P>,
    ) -> Option<bool> {
        let program = self.base.program;
        let guard = program.guard(callee).filter(|&guard| guard != Guard::Inside)?;
        let may_hold = if let Guard::Predicate(_) = guard {
            program.window(callee, token).is_some() || self.tries_all()
        } else {
            let outlook = program.outlook(callee, Spacing::Unknown);
            if program.contains(outlook.surely_passes, token) {
                return Some(true);
            }
            program.contains(outlook.passes, token)
        };
        Some(may_hold && holds(Test { guard, callee, token, scratch: self.graph.free() }))
    }

    #[inline(always)]
    fn predict(&mut self, callee: Nonterminal, token: Kind, holds: Holds<'_, P>) -> Prediction {
        let program = self.base.program;
        if let Some(passes) = self.passes_guard(callee, token, holds) {
            return if passes { Prediction::Passes } else { Prediction::Fails };
        }
        if program.window(callee, token).is_some() || self.tries_all() {
            return Prediction::Forks;
        }
        match program.predict(callee, token) {
            Some(alternative) => Prediction::Takes(alternative),
            None if program.empty_before(callee, token).is_some() => Prediction::Passes,
            None => Prediction::Fails,
        }
    }

    /// Takes `thread` up to `token`, and leaves threads or calls where there are several ways on.
    fn walk(&mut self, mut thread: Entry, token: Kind, holds: Holds<'_, P>) -> Option<()> {
        let program = self.base.program;
        loop {
            self.work += 1;
            let Entry { item, link } = Entry { item: self.base.canonical(thread.item), ..thread };
            thread.item = item.next();
            match program.symbol(item) {
                Symbol::Op(_) => {}
                Symbol::Terminal(next) if next != token => return Some(()),
                Symbol::Terminal(END) if self.is_above_bottom(link) => {}
                // Nothing comes after the end of input.
                Symbol::Terminal(END) => return self.keep(Entry { item, link }),
                Symbol::Terminal(_) => return self.keep(thread),
                Symbol::End(_) if self.shares_calls() => return self.leave(link),
                Symbol::End(_) => match self.only_caller(link) {
                    Some(caller) => thread = caller,
                    None => return Some(()),
                },
                Symbol::Call { callee, is_tail } => {
                    let prediction = self.predict(callee, token, holds);
                    match prediction {
                        Prediction::Fails => return Some(()),
                        Prediction::Passes => continue,
                        _ if is_tail || self.only_ends(thread.item) => {}
                        _ if self.shares_calls() => return self.call(thread, callee),
                        _ => thread.link = self.graph.push(thread)?,
                    }
                    match prediction {
                        Prediction::Takes(alternative) if !self.shares_calls() => {
                            thread.item = alternative
                        }
                        Prediction::Takes(item) => {
                            return self.pass(Entry { item: self.base.canonical(item), link });
                        }
                        _ => return self.enter(callee, thread.link, token, Self::pass),
                    }
                }
            }
        }
    }

    /// Whether the end of input there is a `$`, which takes nothing.
    #[inline(always)]
    fn is_above_bottom(&self, link: Link) -> bool {
        self.base.program.features().matches_end
            && (self.one_caller(link).is_some() || self.tries_all())
    }

    fn only_caller(&mut self, link: Link) -> Option<Entry> {
        let caller = self.one_caller(link);
        self.hit_bottom |= caller.is_none();
        caller
    }

    #[inline(always)]
    fn give_up(&mut self, reason: Reason) {
        self.has_preferred |= self.shares_calls() && reason == Reason::EarlierChoice;
    }

    /// Returns to each caller.
    fn leave(&mut self, mut link: Link) -> Option<()> {
        if link.is_node() {
            return self.graph.node(link).try_for_each(|index| self.pass(self.graph.get(index)));
        }
        while let Some(frame) = self.only_caller(link) {
            let Some(inner) = self.inner_frame_like(frame) else { return self.pass(frame) };
            self.give_up(Reason::of(inner.link, link));
            link = frame.link;
        }
        Some(())
    }

    /// Of many real frames like `e = e '+' e •`, the innermost subsumes the others.
    fn inner_frame_like(&mut self, frame: Entry) -> Option<Entry> {
        self.work += self.graph.threads().len();
        let is_inner = |other: &Entry| {
            other.item == frame.item
                && !other.link.is_node()
                && other.link.target < frame.link.target
                && other.link.first_choice() <= frame.link.first_choice()
        };
        let passed =
            self.graph.threads().filter(|&index| self.graph.has_status(index, Status::Passed));
        let inner = passed.map(|index| self.graph.get(index)).find(is_inner)?;
        self.base.top_can_end(frame.link.target).then_some(inner)
    }

    /// Leaves a thread to be walked, unless one like it has been.
    fn pass(&mut self, thread: Entry) -> Option<()> {
        if self.shares_calls() && self.may_know(|filters| &mut filters.passed_items, thread.item.0)
        {
            self.work += self.graph.threads().len();
            for index in self.graph.threads() {
                let other = self.graph.get(index);
                if other.item == thread.item
                    && other.link.includes(thread.link)
                    && !self.graph.has_status(index, Status::Matched)
                {
                    self.give_up(Reason::of(other.link, thread.link));
                    return Some(());
                }
            }
        }
        self.graph.add_thread(thread, Status::Passed)
    }

    /// Whether `winner` makes `loser` needless.
    fn subsumes(&mut self, winner: Entry, loser: Entry) -> bool {
        let reason = subsumes(&self.graph, &mut self.base, winner, loser);
        reason.inspect(|&reason| self.give_up(reason)).is_some()
    }

    /// Notes a call that returns to `caller`, unless another subsumes it.
    fn call(&mut self, caller: Entry, callee: Nonterminal) -> Option<()> {
        let caller = Entry { item: self.base.canonical(caller.item), ..caller };
        let is_known = self.may_know(|filters| &mut filters.callees, callee.0);
        for index in if is_known { self.graph.calls() } else { 0..0 }.rev() {
            self.work += 1;
            if self.graph.callee(index) != callee {
                continue;
            }
            let other = self.graph.get(index);
            if self.subsumes(other, caller) {
                return self.drop_call(caller, callee);
            }
            if self.subsumes(caller, other) {
                self.graph.remove_call(index);
                self.drop_call(other, callee)?;
            }
        }
        self.graph.add_call(caller, callee)
    }

    /// What subsumes a call may count on ending through the very thread that made it, and no thread
    /// is walked twice. So a call that can be empty is still stepped over.
    fn drop_call(&mut self, caller: Entry, callee: Nonterminal) -> Option<()> {
        let program = self.base.program;
        let can_be_empty = program.empty(callee).is_some() && program.guard(callee).is_none();
        if can_be_empty && self.base.can_end(caller.item) { self.pass(caller) } else { Some(()) }
    }

    /// Keeps a thread that has matched the token, unless another subsumes it.
    fn keep(&mut self, thread: Entry) -> Option<()> {
        let thread = Entry { item: self.base.canonical(thread.item), ..thread };
        let is_known = self.base.program.plan().looks_ahead()
            && self.may_know(|filters| &mut filters.matched_items, thread.item.0);
        for index in if is_known { self.graph.threads() } else { 0..0 } {
            self.work += 1;
            let other = self.graph.get(index);
            if other.item != thread.item || !self.graph.has_status(index, Status::Matched) {
                continue;
            }
            if self.subsumes(other, thread) {
                return Some(());
            }
            if self.subsumes(thread, other) {
                self.graph.replace_thread(index, thread, Status::Matched);
                return Some(());
            }
        }
        self.graph.add_thread(thread, Status::Matched)
    }

    /// Whether the generator knows, for each thread, what comes after the brackets that it has
    /// just matched the `opener` of.
    pub fn can_skip_brackets(&self, opener: Kind) -> bool {
        self.threads()
            .all(|thread| self.base.program.after_brackets(opener, thread.item).next().is_some())
    }

    /// Moves the threads past the closing bracket, as if each of them matched all up to there.
    pub fn skip_brackets(&mut self, opener: Kind) -> Option<()> {
        let program = self.base.program;
        self.reset_filters();
        for index in self.graph.threads().rev() {
            let Entry { item, link } = self.graph.get(index);
            program
                .after_brackets(opener, item)
                .try_for_each(|item| self.keep(Entry { item, link }))?;
        }
        self.finish();
        Some(())
    }

    /// Adds a thread for each caller that a thread can return to, so that following any one caller
    /// from each thread finds all that can come next. [`drop_passed`](Self::drop_passed) undoes it.
    pub fn spread(&mut self) {
        if !self.shares_calls() {
            return;
        }
        self.reset_filters();
        let mut next = self.graph.threads().end;
        while next > self.graph.threads().start {
            next -= 1;
            let Entry { item, link } = self.graph.get(next);
            if link.is_node() && self.base.program.can_end(item, |_| true) {
                self.leave(link);
            }
        }
    }
}
