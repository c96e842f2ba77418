//! The questions that the engine asks of the compact tables.
#![allow(missing_docs)]

use super::cell::{Cell, at};
use super::code::{Item, Nonterminal, Symbol};
use super::compact::{Definition, Guard, Set, Turn};
use super::lexicon::BY_STACK;
use super::outlook::{Outlook, Spacing};
use super::program::Program;
use super::token::Kind;

/// The second cell of the pair whose first is `first`.
fn partner<C: Cell>(pairs: &[[C; 2]], first: usize) -> Option<usize> {
    pairs.iter().find(|[own, _]| own.get() == first).map(|[_, second]| second.get())
}

/// The questions are asked of the program, so that a known grammar's numbers become constants.
pub trait Lookup: Program {
    #[inline(always)]
    fn terminals(self) -> Kind {
        self.tables().terminals
    }

    #[inline(always)]
    fn symbol(self, item: Item) -> Symbol {
        let tables = self.tables();
        Symbol::decode(at(tables.code, item.0), tables.terminals.into(), tables.nonterminals)
    }

    /// The bits of `set`, unless it is a single terminal.
    #[inline(always)]
    fn bits(&self, set: Set) -> Option<&[u8]> {
        let terminals = usize::from(self.terminals());
        let width = terminals.div_ceil(8);
        let start = set.0.checked_sub(terminals)? * width;
        Some(self.tables().sets.get(start..start + width).unwrap_or_default())
    }

    #[inline]
    fn contains(self, set: Set, token: Kind) -> bool {
        let terminals = usize::from(self.terminals());
        let token = usize::from(token);
        let Some(row) = set.0.checked_sub(terminals) else { return set.0 == token };
        let byte = at(self.tables().sets, row * terminals.div_ceil(8) + token / 8);
        token < terminals && byte >> (token % 8) & 1 != 0
    }

    #[inline(always)]
    fn definition(self, nonterminal: Nonterminal) -> Definition {
        Definition::decode(self.tables().definitions, nonterminal)
    }

    /// The First set and the item of each alternative. One that can only be empty is there only
    /// if the nonterminal ever has to look ahead.
    #[inline(always)]
    fn alternatives(&self, nonterminal: Nonterminal) -> impl Iterator<Item = (Set, Item)> {
        let first = self.definition(nonterminal).first_prediction;
        let end = self.definition(Nonterminal(nonterminal.0 + 1)).first_prediction;
        let own = (first..end).map_while(|index| self.tables().predictions.get(index));
        own.map(|[set, item]| (Set(set.get()), Item(item.get())))
    }

    /// The item at `index` among the [`alternatives`](Self::alternatives).
    #[inline]
    fn alternative(self, nonterminal: Nonterminal, index: usize) -> Item {
        let index = self.definition(nonterminal).first_prediction + index;
        Item(self.tables().predictions.get(index).map_or(0, |[_, item]| item.get()))
    }

    /// The first alternative that can begin with `token`.
    #[inline]
    fn predict(self, nonterminal: Nonterminal, token: Kind) -> Option<Item> {
        self.alternatives(nonterminal).find(|&(set, _)| self.contains(set, token)).map(|own| own.1)
    }

    /// The alternatives that `token` leaves open, each with its index.
    fn candidates(
        &self,
        nonterminal: Nonterminal,
        token: Kind,
    ) -> impl Iterator<Item = (usize, Item)> {
        let empty = self.empty(nonterminal);
        let is_open = move |&(_, (set, item)): &(usize, (Set, Item))| {
            self.contains(set, token) || empty.is_some() && self.can_end(item, |_| true)
        };
        let open = self.alternatives(nonterminal).enumerate().filter(is_open);
        open.map(|(index, (_, item))| (index, item))
    }

    /// Whether all from `item` to the end of its alternative can be empty, by callees that `count`.
    fn can_end(self, mut item: Item, counts: impl Fn(Nonterminal) -> bool) -> bool {
        loop {
            match self.symbol(item) {
                Symbol::End(_) => return true,
                Symbol::Op(_) => {}
                Symbol::Call { callee, .. } if self.empty(callee).is_some() && counts(callee) => {}
                _ => return false,
            }
            item = item.next();
        }
    }

    #[inline]
    fn empty(self, nonterminal: Nonterminal) -> Option<Item> {
        self.definition(nonterminal).empty
    }

    #[inline]
    fn follow(self, nonterminal: Nonterminal) -> Set {
        self.definition(nonterminal).follow
    }

    /// The empty alternative, if `token` is in the Follow set.
    #[inline]
    fn empty_before(self, nonterminal: Nonterminal, token: Kind) -> Option<Item> {
        self.empty(nonterminal).filter(|_| self.contains(self.follow(nonterminal), token))
    }

    #[inline]
    fn shortest(self, nonterminal: Nonterminal) -> Option<Item> {
        if self.features().helpers { self.definition(nonterminal).shortest } else { None }
    }

    #[inline]
    fn is_helper(self, nonterminal: Nonterminal) -> bool {
        self.features().helpers && nonterminal.0 >= self.tables().first_helper
    }

    #[inline]
    fn is_list(self, nonterminal: Nonterminal) -> bool {
        nonterminal.0 >= self.tables().first_list
    }

    #[inline]
    fn guard(self, nonterminal: Nonterminal) -> Option<Guard> {
        if !self.features().has_guards() || self.empty(nonterminal).is_none() {
            return None;
        }
        let guards = self.tables().guards;
        let index = guards.binary_search_by_key(&nonterminal.0, |[own, _]| own.get()).ok()?;
        guards.get(index).map(|[_, guard]| Guard::decode(guard.get()))
    }

    /// Only for a grammar with assertions.
    #[inline]
    fn outlook(self, nonterminal: Nonterminal, spacing: Spacing) -> Outlook {
        Outlook::decode(self.tables().outlooks, nonterminal, spacing)
    }

    /// The most tokens that may decide `nonterminal`, if `token` alone does not.
    #[inline]
    fn window(self, nonterminal: Nonterminal, token: Kind) -> Option<usize> {
        if !self.plan().looks_ahead() {
            return None;
        }
        let cell = at(self.tables().contested, nonterminal.0);
        let window = if cell.is_multiple_of(2) { self.tables().lookahead } else { usize::MAX };
        self.contains(Set(cell / 2), token).then_some(window)
    }

    fn rank(self, nonterminal: Nonterminal) -> usize {
        at(self.tables().ranks, nonterminal.0)
    }

    /// What else a soft keyword may be.
    #[inline]
    fn other_reading(self, token: Kind) -> Option<Kind> {
        if !self.features().soft_keywords {
            return None;
        }
        partner(self.tables().soft, token.into()).map(|other| other as Kind)
    }

    /// The first item from which the same tokens lead on as from `item`, whatever nodes they make.
    /// It is at a symbol or at an end.
    #[inline(always)]
    fn canonical(self, item: Item) -> Item {
        if self.plan().is_unbounded() { Item(at(self.tables().canonical, item.0)) } else { item }
    }

    /// Where the parser can be after the brackets that `opener` has opened just before `inside`.
    fn after_brackets(&self, opener: Kind, inside: Item) -> impl Iterator<Item = Item> {
        let key = |[opener, inside, _]: &[Self::Cell; 3]| (opener.get(), inside.get());
        let wanted = (opener.into(), inside.0);
        let closings = self.tables().closings;
        let first = closings.partition_point(|closing| key(closing) < wanted);
        let own = closings.iter().skip(first).take_while(move |closing| key(closing) == wanted);
        own.map(|[.., after]| Item(after.get()))
    }

    #[inline]
    fn closer_of(self, token: Kind) -> Option<Kind> {
        partner(self.tables().brackets, token.into()).map(|closer| closer as Kind)
    }

    #[inline]
    fn is_closer(self, token: Kind) -> bool {
        self.tables().brackets.iter().any(|[_, closer]| closer.get() == token.into())
    }

    #[inline]
    fn is_sync(self, token: Kind) -> bool {
        self.features().sync && self.contains(self.tables().sync, token)
    }

    #[inline]
    fn is_marker(self, token: Kind) -> bool {
        self.features().markers && self.contains(self.tables().markers, token)
    }

    /// With narrowed lexing: the lexer's start state at `item`, unless that depends on the stack.
    #[inline(always)]
    fn lexer_start(self, item: Item) -> Option<u8> {
        let start = at(self.lexicon().item_starts, item.0) as u8;
        (self.plan().is_narrowed() && start != BY_STACK).then_some(start)
    }

    /// The check that the text of the terminal at `item` has to pass.
    #[inline]
    fn check(self, item: Item) -> Option<usize> {
        if self.features().values { partner(self.tables().checks, item.0) } else { None }
    }

    /// What `alternative` means to a `&&`, and the item at which it ends.
    #[inline]
    fn turn(self, alternative: Item) -> Option<(Turn, Item)> {
        let mut turns = self.tables().turns.iter().filter(|_| self.features().any_order);
        let [_, end, turn] = turns.find(|[start, ..]| start.get() == alternative.0)?;
        Some((Turn::decode(turn.get()), Item(end.get())))
    }

    /// The turn of the alternative that ends at `item`.
    fn turn_ending_at(self, item: Item) -> Option<Turn> {
        let [.., turn] = self.tables().turns.iter().find(|[_, end, _]| end.get() == item.0)?;
        Some(Turn::decode(turn.get()))
    }

    /// The nonterminal that `item` belongs to.
    fn owner(self, item: Item) -> Option<Nonterminal> {
        (item.0..self.tables().code.len()).find_map(|item| match self.symbol(Item(item)) {
            Symbol::End(owner) => Some(owner),
            _ => None,
        })
    }
}

impl<P: Program> Lookup for P {}
