//! Looks ahead without changing the parse: LL(k), ordered choice, soft keywords and repair.
//!
//! A probe follows every way to go on, a token at a time, against the real stack. That is what
//! makes it full LL(k) without a table for each context. Where there is no bound on how far it
//! reads, all callers of a rule at one place share one parse of it, which keeps the work polynomial.

use super::cover::{Base, covers};
use super::graph::{Entry, Graph, Link};
use super::stack::SlotOf;
use crate::tables::code::Symbol;
use crate::tables::fast::Fast;
use crate::tables::program::{Program, feature};
use crate::tables::switch::Switch;

/// The marks of threads: it waits for the token; it was reached on the way; it has matched it.
const WAITING: usize = 0;
const PASSED: usize = 1;
const MATCHED: usize = 2;

/// Says whether the predicate with this number holds at the current token.
pub type Holds<'a> = &'a mut dyn FnMut(usize) -> bool;

/// Methods give `None` when the scratch is full.
pub struct Probe<'a, P: Program> {
    pub base: Base<'a, P>,
    pub graph: Graph<'a, P>,
    /// How many entries it has looked at.
    pub work: usize,
    /// A thread returned from the last frame of a base that is only part of a stack.
    pub hit_bottom: bool,
}

impl<'a, P: Program> Probe<'a, P> {
    pub fn new(program: P, base: &'a [SlotOf<P>], scratch: &'a mut [SlotOf<P>]) -> Self {
        Self {
            base: Base::new(program, base),
            graph: Graph::new(scratch),
            work: 0,
            hit_bottom: false,
        }
    }

    #[inline(always)]
    fn shares(&self) -> bool {
        self.base.program.has(feature::UNBOUNDED)
    }

    pub fn is_alive(&self) -> bool {
        self.graph.threads != self.graph.end()
    }

    pub fn threads(&self) -> impl Iterator<Item = Entry> + Clone {
        (self.graph.threads..self.graph.end()).map(|index| self.graph.get(index))
    }

    /// Starts way number `way` at `item`. It returns to `back`, if that is not the real stack.
    pub fn seed(&mut self, way: usize, item: usize, back: Option<usize>) -> Option<()> {
        let link = back.map_or(Some(Link::base(way)), |back| {
            self.push(self.base.twin(back), Link::base(way))
        })?;
        self.graph.add_thread(Entry { item, link, mark: WAITING })
    }

    /// A node with one entry. There must be no calls.
    fn push(&mut self, item: usize, link: Link) -> Option<Link> {
        self.graph.add_call(Entry { item, link, mark: 0 })?;
        Some(self.graph.close_node(self.graph.calls))
    }

    /// Moves every thread over `token`, in any of its readings, and drops those that cannot match it.
    pub fn advance(&mut self, token: u16, holds: Holds<'_>) -> Option<()> {
        let program = self.base.program;
        self.read(token.into(), holds)?;
        if program.has(feature::SOFT)
            && let Some(other) = program.tables().other_reading(token.into())
        {
            self.graph.keep_threads(|mark| (mark != PASSED).then_some(mark));
            self.read(other, holds)?;
        }
        self.finish();
        Some(())
    }

    /// Drops the threads that have not matched the current token.
    pub fn keep_matched(&mut self) {
        self.graph.keep_threads(|mark| (mark == MATCHED).then_some(mark));
    }

    /// Goes on to the next token.
    pub fn finish(&mut self) {
        self.graph.keep_threads(|mark| (mark == MATCHED).then_some(WAITING));
        self.graph.collect();
    }

    /// Moves the waiting threads over the terminal `token`. [`finish`](Self::finish) must follow.
    pub fn read(&mut self, token: usize, holds: Holds<'_>) -> Option<()> {
        let mut next = self.graph.end();
        loop {
            while next > self.graph.threads {
                next -= 1;
                let thread = self.graph.get(next);
                if thread.mark != MATCHED {
                    self.walk(thread, token, holds)?;
                }
            }
            if !self.shares() || self.graph.nodes == self.graph.calls {
                return Some(());
            }
            let (rule, link) = self.next_call();
            self.enter(rule, link, token, |probe, thread| probe.walk(thread, token, holds))?;
        }
    }

    /// Whether the brackets that the threads have just matched `open` of can be passed.
    pub fn is_inside_brackets(&self, open: u16) -> bool {
        let passes = |fast: &Fast<'_, _>| {
            self.threads().all(|thread| fast.after_brackets(open, thread.item).next().is_some())
        };
        self.base.program.fast().is_some_and(passes)
    }

    /// Moves the threads past the closing bracket, as if each of them matched all up to there.
    pub fn pass_brackets(&mut self, open: u16) -> Option<()> {
        let program = self.base.program;
        for index in (self.graph.threads..self.graph.end()).rev() {
            let Entry { item, link, .. } = self.graph.get(index);
            program
                .fast()?
                .after_brackets(open, item)
                .try_for_each(|after| self.keep(after, link))?;
        }
        self.finish();
        Some(())
    }

    /// Makes a node of all the calls of the rule with the highest rank. Nothing still to be entered
    /// can begin with that rule, so all its callers are there.
    fn next_call(&mut self) -> (usize, Link) {
        let (graph, tables) = (&mut self.graph, self.base.program.tables());
        let rules = (graph.nodes..graph.calls).map(|index| graph.get(index).mark);
        let (rule, mut end) =
            (rules.max_by_key(|&rule| tables.rank(rule)).unwrap_or(0), graph.nodes);
        for index in graph.nodes..graph.calls {
            let call = graph.get(index);
            if call.mark == rule {
                graph.set(index, graph.get(end));
                graph.set(end, call);
                end += 1;
            }
        }
        self.work += graph.calls - graph.nodes;
        (rule, graph.close_node(end))
    }

    /// Gives `start` a thread for each alternative of `rule` that is open at `token`.
    #[inline]
    fn enter(
        &mut self,
        rule: usize,
        link: Link,
        token: usize,
        mut start: impl FnMut(&mut Self, Entry) -> Option<()>,
    ) -> Option<()> {
        let program = self.base.program;
        let tables = program.tables();
        let mut start =
            |item| start(self, Entry { item: self.base.twin(item), link, mark: PASSED });
        match tables.window(rule, token) {
            Some(_) => tables.candidates(rule, token).try_for_each(|(_, item)| start(item)),
            None => tables.predict(rule, token).map_or(Some(()), &mut start),
        }
    }

    /// Takes `thread` up to `token`, and leaves threads or calls where there are several ways on.
    fn walk(
        &mut self,
        Entry { mut item, mut link, .. }: Entry,
        token: usize,
        holds: Holds<'_>,
    ) -> Option<()> {
        let program = self.base.program;
        let tables = program.tables();
        loop {
            (item, self.work) = (self.base.twin(item), self.work + 1);
            match tables.symbol(item) {
                Symbol::Op(_) => {}
                Symbol::Terminal(next) if next != token => return Some(()),
                // A `$` takes nothing. The real end is matched at the bottom of the stack.
                Symbol::Terminal(0)
                    if program.has(feature::MATCHES_END)
                        && (link.is_node() || self.base.frame(link).is_some()) => {}
                Symbol::Terminal(_) => return self.keep(item + usize::from(token != 0), link),
                Symbol::End(_) if self.shares() => return self.leave(link),
                Symbol::End(_) => {
                    let Some(caller) = self.only_caller(link) else { return Some(()) };
                    (item, link) = (caller.item, caller.link);
                    continue;
                }
                Symbol::Call { rule, tail } => {
                    let guard = program
                        .has(feature::PREDICATES)
                        .then(|| tables.guard(rule))
                        .flatten()
                        .flatten();
                    let is_open = P::Predicts::ON && tables.window(rule, token).is_some();
                    match (guard, tables.predict(rule, token)) {
                        (Some(predicate), _) if is_open && holds(predicate) => {}
                        (None, None) if !is_open && tables.empty_before(rule, token).is_some() => {}
                        (Some(_), _) => return Some(()),
                        (None, None) if !is_open => return Some(()),
                        _ if self.shares() && !tail => {
                            return self.call(Entry {
                                item: self.base.twin(item + 1),
                                link,
                                mark: rule,
                            });
                        }
                        (_, first) => {
                            link = if tail { link } else { self.push(item + 1, link)? };
                            let Some(first) = first.filter(|_| !is_open && !self.shares()) else {
                                return if P::Predicts::ON {
                                    self.enter(rule, link, token, Self::pass)
                                } else {
                                    None
                                };
                            };
                            item = first;
                            continue;
                        }
                    }
                }
            }
            item += 1;
        }
    }

    /// What `link` returns to, where nodes are not shared.
    fn only_caller(&mut self, link: Link) -> Option<Entry> {
        let caller =
            if link.is_node() { Some(self.graph.get(link.target)) } else { self.base.frame(link) };
        self.hit_bottom |= caller.is_none();
        caller
    }

    /// Returns to each caller.
    fn leave(&mut self, mut link: Link) -> Option<()> {
        if link.is_node() {
            return self.graph.node(link).try_for_each(|index| self.pass(self.graph.get(index)));
        }
        while let Some(frame) = self.only_caller(link) {
            // Of many frames like `e = e '+' e •`, the innermost covers the others.
            let is_inner = |other: Entry| {
                other.mark == PASSED
                    && other.item == frame.item
                    && !other.link.is_node()
                    && other.link.target < frame.link.target
                    && other.link.first_way() <= link.first_way()
            };
            self.work += self.graph.end() - self.graph.threads;
            let inner = self.threads().find(|&other| is_inner(other));
            let Some(inner) = inner.filter(|_| self.base.top_can_end(frame.link.target)) else {
                return self.pass(frame);
            };
            self.base.give_up(link, inner.link);
            link = frame.link;
        }
        Some(())
    }

    /// Leaves a thread to be walked, unless one like it has been.
    fn pass(&mut self, thread: Entry) -> Option<()> {
        let is_alike = |other: Entry| {
            other.item == thread.item && other.mark != MATCHED && other.link.includes(thread.link)
        };
        self.work += self.graph.end() - self.graph.threads;
        let other = self.threads().find(|&other| is_alike(other));
        if let Some(other) = other.filter(|_| self.shares()) {
            self.base.give_up(thread.link, other.link);
            return Some(());
        }
        self.graph.add_thread(Entry { mark: PASSED, ..thread })
    }

    /// Notes a call of the rule in its mark, unless another covers it.
    fn call(&mut self, call: Entry) -> Option<()> {
        for index in (self.graph.nodes..self.graph.calls).rev() {
            let other = self.graph.get(index);
            self.work += 1;
            if other.mark == call.mark && covers(&self.graph, &mut self.base, other, call) {
                return self.drop_call(call);
            }
            if other.mark == call.mark && covers(&self.graph, &mut self.base, call, other) {
                self.graph.calls -= 1;
                self.graph.set(index, self.graph.get(self.graph.calls));
                self.drop_call(other)?;
            }
        }
        self.graph.add_call(call)
    }

    /// What covers `call` may count on ending through the very thread that made it, and no thread is
    /// walked twice. So a call that can be empty is still stepped over.
    fn drop_call(&mut self, call: Entry) -> Option<()> {
        let tables = self.base.program.tables();
        let is_empty = tables.empty(call.mark).is_some() && tables.guard(call.mark).is_none();
        if is_empty && self.base.can_end(call.item) { self.pass(call) } else { Some(()) }
    }

    /// Keeps a thread that has matched the token, unless another covers it.
    fn keep(&mut self, item: usize, link: Link) -> Option<()> {
        let item = self.base.twin(item);
        let thread = Entry { item, link, mark: MATCHED };
        for index in (self.graph.threads..self.graph.end()).filter(|_| P::Predicts::ON) {
            let other = self.graph.get(index);
            self.work += 1;
            if other.item != item || other.mark != MATCHED {
                continue;
            }
            if covers(&self.graph, &mut self.base, other, thread) {
                return Some(());
            }
            if covers(&self.graph, &mut self.base, thread, other) {
                self.graph.set(index, thread);
                return Some(());
            }
        }
        self.graph.add_thread(thread)
    }

    /// Adds a thread for each caller that a thread can return to, so that following any one caller
    /// from each thread finds all that can come next.
    pub fn spread(&mut self) {
        let (program, mut next) = (self.base.program, self.graph.end());
        while self.shares() && next > self.graph.threads {
            next -= 1;
            let Entry { item, link, .. } = self.graph.get(next);
            if link.is_node() && program.tables().can_end(item, |_| true) {
                self.leave(link);
            }
        }
    }
}
