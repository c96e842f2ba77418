//! Tells when one thread makes another needless.
//!
//! In `if a then if b then x else y`, the inner `if` can take the `else`, or end and leave it to the
//! outer one. Both threads then stand at the same item, and the first has the second's stack with
//! more frames on top, all of which can be empty. So whatever the second can parse, the first can
//! too: it *subsumes* the second, and the decision is made without reading `y`.
//!
//! The answer may be a false "no", which only costs more looking ahead.

use super::base::Base;
use super::graph::{Entry, Graph, Link};
use crate::tables::code::Item;
use crate::tables::program::Program;

/// The most entries that one comparison looks at, and the most pairs of links that it has open.
const STEPS: usize = 96;
const PAIRS: usize = 8;

/// Why one thread subsumes another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// It does so by the same choices.
    SameChoice,
    /// Some choice is given up for an earlier one.
    EarlierChoice,
}

impl Reason {
    pub fn of(winner: Link, loser: Link) -> Self {
        if winner.first_choice() == loser.first_choice() {
            Self::SameChoice
        } else {
            Self::EarlierChoice
        }
    }
}

struct Comparison<'a, 'b, P: Program> {
    graph: &'a Graph<'a, P>,
    base: &'a mut Base<'b, P>,
    steps: usize,
    reason: Reason,
}

impl<P: Program> Comparison<'_, '_, P> {
    /// The first entry that `link` returns to and that `fits`.
    fn caller(&mut self, link: Link, fits: impl Fn(&Base<'_, P>, Item) -> bool) -> Option<Entry> {
        self.steps = self.steps.checked_sub(1)?;
        let fits = |entry: &Entry| fits(self.base, entry.item);
        if link.is_node() {
            self.graph.node(link).map(|index| self.graph.get(index)).find(fits)
        } else {
            self.base.frame(link).filter(fits)
        }
    }

    /// What lies beneath a caller that can end.
    fn beneath(&mut self, link: Link) -> Option<Link> {
        self.caller(link, |base, item| base.can_end(item)).map(|entry| entry.link)
    }

    /// What lies beneath `item`, which `link` returns to at once or through frames that can end.
    fn find(&mut self, mut link: Link, item: Item) -> Option<Link> {
        loop {
            if let Some(entry) = self.caller(link, |_, own| own == item) {
                return Some(entry.link);
            }
            link = self.beneath(link)?;
        }
    }

    /// Whether `winner` is `loser` with frames on top that can end.
    fn leads_to(&mut self, mut winner: Link, loser: Link) -> bool {
        // Links lead to older nodes, and then down the real stack.
        let is_above = |link: Link| match (link.is_node(), loser.is_node()) {
            (true, true) => link.target > loser.target,
            (false, false) => link.target < loser.target,
            (is_node, _) => is_node,
        };
        let is_inner_frame =
            !winner.is_node() && is_above(winner) && self.base.top_can_end(loser.target);
        while !is_inner_frame && is_above(winner) {
            let Some(beneath) = self.beneath(winner) else { return false };
            winner = beneath;
        }
        let leads_to = is_inner_frame || winner.includes(loser);
        if leads_to && Reason::of(winner, loser) == Reason::EarlierChoice {
            self.reason = Reason::EarlierChoice;
        }
        leads_to
    }

    /// Finds, for each stack of `loser`, one of `winner` with the same frames and perhaps more
    /// that can end.
    fn compare(&mut self, winner: Link, loser: Link) -> Option<()> {
        let mut pairs = [(winner, loser); PAIRS];
        let mut open = 1usize;
        while let Some(&(winner, loser)) = pairs.get(open.wrapping_sub(1)) {
            open -= 1;
            if winner.first_choice() > loser.first_choice() {
                return None;
            }
            if self.leads_to(winner, loser) {
                continue;
            }
            if !winner.is_node() && !loser.is_node() {
                return None;
            }
            let callers = if loser.is_node() { self.graph.node(loser) } else { 0..1 };
            for index in callers {
                let caller =
                    if loser.is_node() { self.graph.get(index) } else { self.base.frame(loser)? };
                *pairs.get_mut(open)? = (self.find(winner, caller.item)?, caller.link);
                open += 1;
            }
        }
        Some(())
    }
}

/// `Some` if `winner` can parse all that `loser` can, each time by a choice that is no later.
#[inline]
pub fn subsumes<P: Program>(
    graph: &Graph<'_, P>,
    base: &mut Base<'_, P>,
    winner: Entry,
    loser: Entry,
) -> Option<Reason> {
    let is_same_item = winner.item == loser.item;
    if is_same_item && winner.link.includes(loser.link) {
        return Some(Reason::of(winner.link, loser.link));
    }
    let (own, other) = (winner.link.first_choice(), loser.link.first_choice());
    let is_possible =
        if is_same_item { own <= other } else { own < other && base.can_end(winner.item) };
    if !base.program.plan().is_unbounded() || !is_possible {
        return None;
    }
    let mut comparison = Comparison { graph, base, steps: STEPS, reason: Reason::SameChoice };
    let link = if is_same_item { winner.link } else { comparison.find(winner.link, loser.item)? };
    comparison.compare(link, loser.link)?;
    Some(comparison.reason)
}
