//! Tells when one way to go on makes another needless.
//!
//! In `if a then if b then x else y`, the inner `if` can take the `else`, or end and leave it to the
//! outer one. Both ways then stand at the same item, and the first has the second's stack with more
//! frames on top, all of which can be empty. So whatever the second can parse, the first can too:
//! it *covers* the second, and the decision is made without reading `y`.
//!
//! The answer may be a false "no", which only costs more looking ahead.

use super::graph::{Entry, Graph, Link};
use super::stack::SlotOf;
use crate::tables::cell::{Cell, at};
use crate::tables::program::{Program, feature};

/// The most entries that one question looks at, and the most pairs of links that it has open.
const STEPS: usize = 96;
const PAIRS: usize = 8;

/// The real stack beneath a probe.
pub struct Base<'a, P: Program> {
    pub program: P,
    pub frames: &'a [SlotOf<P>],
    /// So many frames from the top are known to be able to end, and whether the next cannot.
    can_end: (usize, bool),
    /// How many frames from the top have been looked at.
    pub seen: core::cell::Cell<usize>,
    /// Each item gives way to its twin. Only errors could tell the difference.
    pub uses_twins: bool,
    /// One way has been found to cover a later one.
    pub has_crossed: bool,
}

impl<'a, P: Program> Base<'a, P> {
    pub fn new(program: P, frames: &'a [SlotOf<P>]) -> Self {
        Self {
            program,
            frames,
            can_end: (0, false),
            seen: 0.into(),
            uses_twins: false,
            has_crossed: false,
        }
    }

    #[inline(always)]
    fn see(&self, count: usize) {
        if self.program.has(feature::UNBOUNDED) {
            self.seen.set(self.seen.get().max(count));
        }
    }

    #[inline(always)]
    pub fn twin(&self, item: usize) -> usize {
        let fast = self.program.fast().filter(|_| self.uses_twins);
        fast.map_or(item, |fast| at(fast.twins, item))
    }

    /// Takes note that the stacks of `b` are given up for those of `a`.
    #[inline(always)]
    pub fn give_up(&mut self, b: Link, a: Link) {
        if self.program.has(feature::UNBOUNDED) {
            self.has_crossed |= a.first_way() != b.first_way();
        }
    }

    /// The frame that a link to the real stack returns to.
    #[inline]
    pub fn frame(&self, mut link: Link) -> Option<Entry> {
        link.target += 1;
        self.see(link.target);
        let slot = self.frames.get(self.frames.len().checked_sub(link.target)?)?;
        (link.target <= P::Word::MAX).then_some(Entry {
            item: self.twin(slot.item.get()),
            link,
            mark: 0,
        })
    }

    /// Whether a frame at `item` can end, whatever comes next.
    pub fn can_end(&self, item: usize) -> bool {
        let tables = self.program.tables();
        !self.program.has(feature::GREEDY)
            && tables.can_end(item, |rule| tables.guard(rule).is_none())
    }

    /// Whether the top `count` frames all can.
    pub fn top_can_end(&mut self, count: usize) -> bool {
        while let (known, false) = self.can_end
            && known < count
        {
            self.see(known + 1);
            let goes_on = self
                .frames
                .iter()
                .nth_back(known)
                .is_some_and(|slot| self.can_end(slot.item.get()));
            self.can_end = (known + usize::from(goes_on), !goes_on);
        }
        count <= self.can_end.0
    }
}

struct Question<'a, 'b, P: Program> {
    graph: &'a Graph<'a, P>,
    base: &'a mut Base<'b, P>,
    steps: usize,
    /// A yes would rest on one way's being before another.
    crosses: bool,
}

impl<P: Program> Question<'_, '_, P> {
    /// The first entry that `link` returns to and that `fits`.
    fn caller(&mut self, link: Link, fits: impl Fn(&Self, Entry) -> bool) -> Option<Entry> {
        self.steps = self.steps.checked_sub(1)?;
        match link.is_node() {
            true => self
                .graph
                .node(link)
                .map(|index| self.graph.get(index))
                .find(|&entry| fits(self, entry)),
            false => self.base.frame(link).filter(|&entry| fits(self, entry)),
        }
    }

    /// What lies beneath a caller that can end.
    fn beneath(&mut self, link: Link) -> Option<Link> {
        self.caller(link, |question, entry| question.base.can_end(entry.item))
            .map(|entry| entry.link)
    }

    /// What lies beneath `item`, which `link` returns to at once or through frames that can end.
    fn find(&mut self, mut link: Link, item: usize) -> Option<Link> {
        loop {
            if let Some(entry) = self.caller(link, |_, entry| entry.item == item) {
                return Some(entry.link);
            }
            link = self.beneath(link)?;
        }
    }

    /// Whether `a` is `b` with frames on top that can end.
    fn leads_to(&mut self, mut a: Link, b: Link) -> bool {
        if !a.is_node() && !b.is_node() && a.target < b.target && self.base.top_can_end(b.target) {
            self.crosses |= a.first_way() != b.first_way();
            return true;
        }
        // Links lead to older nodes, and then down the real stack.
        let is_above = |a: Link| {
            if b.is_node() {
                a.is_node() && a.target > b.target
            } else {
                a.is_node() || a.target < b.target
            }
        };
        while is_above(a) {
            let Some(beneath) = self.beneath(a) else { return false };
            a = beneath;
        }
        self.crosses |= a.includes(b) && a.first_way() != b.first_way();
        a.includes(b)
    }

    fn covers(&mut self, a: Link, b: Link) -> Option<()> {
        let (mut pairs, mut open) = ([(a, b); PAIRS], 1usize);
        while let Some(&(a, b)) = pairs.get(open.wrapping_sub(1)) {
            open -= 1;
            (a.first_way() <= b.first_way()).then_some(())?;
            if self.leads_to(a, b) {
                continue;
            }
            (a.is_node() || b.is_node()).then_some(())?;
            for index in if b.is_node() { self.graph.node(b) } else { 0..1 } {
                let caller =
                    if b.is_node() { self.graph.get(index) } else { self.base.frame(b)? };
                *pairs.get_mut(open)? = (self.find(a, caller.item)?, caller.link);
                open += 1;
            }
        }
        Some(())
    }
}

/// Whether `a` can parse all that `b` can, each time by a way that is no later.
#[inline]
pub fn covers<P: Program>(
    graph: &Graph<'_, P>,
    base: &mut Base<'_, P>,
    a: Entry,
    b: Entry,
) -> bool {
    if a.item == b.item && a.link.includes(b.link) {
        base.give_up(b.link, a.link);
        return true;
    }
    let may = if a.item == b.item {
        a.link.first_way() <= b.link.first_way()
    } else {
        a.link.first_way() < b.link.first_way() && base.can_end(a.item)
    };
    base.program.has(feature::UNBOUNDED) && may && {
        let mut question = Question { graph, base, steps: STEPS, crosses: false };
        let link = if a.item == b.item { Some(a.link) } else { question.find(a.link, b.item) };
        let covers = link.and_then(|link| question.covers(link, b.link)).is_some();
        question.base.has_crossed |= covers && question.crosses;
        covers
    }
}
