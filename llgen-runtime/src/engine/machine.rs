//! The textbook machine: one symbol at a time, on the compact tables.
//!
//! It takes no empty alternative before it knows that the token can be matched. So an error
//! always finds it just as the last token left it.
#![allow(missing_docs)]

use super::any_order;
use super::context::{Context, DeadEnd};
use super::fault::Fault;
use super::ledger::{Ledger, Scouted};
use super::outlook::{Next, Open};
use super::predicate::Ask;
use super::question::{Halt, Question};
use super::shortcuts::caches::Caches;
use super::sink::Sink;
use super::stack::{Exits, ExitsOf, Frames, REACH, Slot, SlotOf};
use crate::lexer::source::{Skips, Source};
use crate::tables::code::{Item, Nonterminal, Op, Symbol};
use crate::tables::compact::{Guard, Turn};
use crate::tables::lookup::Lookup;
use crate::tables::moves::Mark;
use crate::tables::outlook::Spacing;
use crate::tables::program::Program;
use crate::tables::switch::{Maybe, Optional};
use crate::tables::token::{Cause, END, Kind, Lexed};
use core::mem::replace;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Parsing,
    /// An error was reported, and no token has been matched since.
    Quiet,
    /// As `Quiet`, and recovery is throwing tokens away.
    Skipping,
    /// Throwing tokens away up to one that the spec synchronises on.
    Syncing,
    Done,
}

/// All of the machine but its stack. For the first start rule they begin as zeros, so that a
/// static stream takes no flash.
#[derive(Clone, Copy)]
pub struct Registers<P: Program> {
    pub item: Item,
    pub depth: usize,
    pub exits: ExitsOf<P>,
    pub phase: Phase,
    pub failed: bool,
    pub dead_end: Maybe<P::LooksAhead, DeadEnd<P::Bits>>,
    pub ledger: Maybe<P::Unbounded, Ledger>,
}

impl<P: Program> Registers<P> {
    #[inline(always)]
    pub const fn new(start: usize) -> Self {
        Self {
            item: Item::start(start),
            depth: 0,
            exits: Optional::NEW,
            phase: Phase::Parsing,
            failed: false,
            dead_end: Optional::NEW,
            ledger: Optional::NEW,
        }
    }
}

/// What a parse works in.
pub struct Room<'a, T> {
    pub(crate) stack: &'a mut [T],
    /// Where to look ahead, if not in the free part of the stack.
    pub(crate) scratch: Option<&'a mut [T]>,
    pub(crate) caches: Option<&'a mut Caches>,
    /// It is worth stopping the parse to ask for more.
    pub(crate) can_grow: bool,
}

impl<'a, T> Room<'a, T> {
    #[inline(always)]
    pub(crate) fn only(stack: &'a mut [T]) -> Self {
        Self { stack, scratch: None, caches: None, can_grow: false }
    }

    /// The same without the first `floor` slots of the stack.
    #[inline(always)]
    pub(crate) fn above(&mut self, floor: usize) -> Room<'_, T> {
        Room {
            stack: self.stack.get_mut(floor..).unwrap_or_default(),
            scratch: self.scratch.as_deref_mut(),
            caches: self.caches.as_deref_mut(),
            can_grow: self.can_grow,
        }
    }

    /// The first `depth` slots, and those that are free to look ahead in.
    #[inline(always)]
    pub(crate) fn split(&mut self, depth: usize) -> (&[T], &mut [T], Option<&mut Caches>) {
        let (frames, free) = self.stack.split_at_mut_checked(depth).unwrap_or_default();
        (frames, self.scratch.as_deref_mut().unwrap_or(free), self.caches.as_deref_mut())
    }
}

pub struct Machine<'a, P: Program> {
    pub program: P,
    pub now: Registers<P>,
    pub room: Room<'a, SlotOf<P>>,
    /// The least depth since recovery last reset this.
    pub low: usize,
    /// It is a scout, whose stack is only the top of the real one.
    pub is_partial: bool,
    pub predicates: Option<&'a dyn Ask>,
    /// That of the current token.
    pub spacing: Maybe<P::LooksBehind, Spacing>,
}

/// How the machine makes sure of a token before it takes an empty alternative.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Care {
    /// It does not: the error shows later, and no one can tell.
    None,
    /// By the Follow set, as the textbook machine does. On plain BNF that recovers the same.
    FollowSet,
    /// By the stack.
    Exact,
}

impl Care {
    /// The least that will do for the sink `K`, in a parse that `recovers` or does not.
    #[inline(always)]
    pub fn least<K: Sink>(program: impl Program, recovers: bool) -> Self {
        if K::EXACT || recovers && (program.features().helpers || program.plan().looks_ahead()) {
            Self::Exact
        } else if recovers {
            Self::FollowSet
        } else {
            Self::None
        }
    }
}

/// Makes the decisions that one token does not settle.
pub trait Decide<P: Program, K> {
    /// Whether the machine is to stop after a decision, so that the fast path can go on.
    fn resumes(&self) -> bool;
    fn decide(
        &self,
        machine: &mut Machine<'_, P>,
        question: Question,
        sink: &mut K,
    ) -> Result<usize, Halt>;
}

impl<'a, P: Program> Machine<'a, P> {
    #[inline(always)]
    pub fn new(program: P, now: Registers<P>, room: Room<'a, SlotOf<P>>) -> Self {
        Self {
            program,
            now,
            room,
            low: now.depth,
            is_partial: false,
            predicates: None,
            spacing: Optional::NEW,
        }
    }

    #[inline(always)]
    pub fn symbol(&self) -> Symbol {
        self.program.symbol(self.now.item)
    }

    #[inline]
    pub fn is_at_end(&self) -> bool {
        matches!(self.symbol(), Symbol::Terminal(END))
            && (!self.program.features().matches_end || self.now.depth == 0)
    }

    #[inline]
    pub fn frames(&self) -> Frames<'_, P> {
        let base = self.room.stack.get(..self.now.depth).unwrap_or_default();
        Frames { item: Some(self.now.item), base }
    }

    /// Tells `source` what may come next, if it needs to know.
    #[inline(always)]
    pub fn tell_expectation(&self, source: &mut impl Source) {
        let program = self.program;
        if program.features().markers && self.now.phase == Phase::Syncing {
            source.start_in(program.lexicon().marker_start);
        } else if let Some(start) = program.lexer_start(self.now.item) {
            source.start_in(start);
        } else if !program.plan().is_narrowed() || program.features().starts_by_stack {
            source.expect(|bits| Context::here(program, self.frames()).expected(usize::MAX, bits));
        } else {
            debug_assert!(false, "the machine has settled, so it is at a symbol");
        }
    }

    #[inline(always)]
    pub fn peek(&mut self, source: &mut impl Source, skips: &mut impl Skips) -> Option<Lexed> {
        self.tell_expectation(source);
        let token = source.peek(skips);
        self.note_spacing(source);
        token
    }

    /// Must follow each new token of `source`, before the machine is asked about that.
    #[inline(always)]
    pub fn note_spacing(&mut self, source: &impl Source) {
        if let Some(own) = self.spacing.get_mut().filter(|_| self.program.features().assertions) {
            *own = source.spacing();
        }
    }

    /// The current token, if the grammar has assertions.
    #[inline(always)]
    fn next(&self, token: Kind) -> Option<Next<P>> {
        let &spacing = self.spacing.get().filter(|_| self.program.features().assertions)?;
        Some(Next { program: self.program, token, spacing })
    }

    /// Expands nonterminals up to `token`, and returns the terminal that it is read as. The caller
    /// tells the sink of it, and then calls [`pass_terminal`](Self::pass_terminal).
    #[inline(always)]
    pub fn reach<K: Sink>(
        &mut self,
        token: Lexed,
        care: Care,
        decider: &impl Decide<P, K>,
        sink: &mut K,
    ) -> Result<Kind, Halt> {
        let mut kind = token.kind;
        if let Some(other) = self.program.other_reading(kind) {
            // Where the plan never looks ahead, no place takes both readings.
            let is_name = match self.program.plan().looks_ahead() {
                true => decider.decide(self, Question::Reading([kind, other]), sink)? != 0,
                false => self.can_take(other).is_ok(),
            };
            kind = if is_name { other } else { kind };
        }
        self.reach_as(Lexed { kind, ..token }, care, decider, sink)?;
        Ok(kind)
    }

    /// As [`reach`](Self::reach), for a token whose reading is known.
    pub fn reach_as<K: Sink>(
        &mut self,
        token: Lexed,
        care: Care,
        decider: &impl Decide<P, K>,
        sink: &mut K,
    ) -> Result<(), Halt> {
        let program = self.program;
        let mut is_token_checked = care != Care::Exact;
        // An assertion may refuse a token even inside the alternative that it predicts.
        if program.features().assertions && !replace(&mut is_token_checked, true) {
            self.can_take(token.kind).map_err(|_| Halt::Mismatch)?;
        }
        loop {
            let callee = match self.symbol() {
                Symbol::Call { callee, .. } => callee,
                Symbol::End(_) => {
                    self.pop(sink);
                    continue;
                }
                Symbol::Op(op) => {
                    self.perform(op, token.start, sink);
                    continue;
                }
                Symbol::Terminal(next) if next != token.kind => return Err(Halt::Mismatch),
                // A `$` takes nothing.
                _ if program.features().matches_end && token.kind == END && !self.is_at_end() => {
                    self.go_to(self.now.item.next(), sink);
                    continue;
                }
                _ => return Ok(()),
            };
            let is_contested = program.window(callee, token.kind).is_some();
            let predicted = if is_contested && is_token_checked {
                None
            } else {
                program.predict(callee, token.kind)
            };
            if predicted.is_none() && !is_token_checked && self.can_take(token.kind).is_err() {
                return Err(Halt::Mismatch);
            }
            is_token_checked = true;
            if is_contested {
                self.take_decision(callee, token.kind, decider, sink)?;
                continue;
            }
            let alternative = predicted.or_else(|| match care {
                Care::FollowSet => program.empty_before(callee, token.kind),
                _ => program.empty(callee),
            });
            self.enter(alternative.ok_or(Halt::Mismatch)?, sink)?;
        }
    }

    #[inline(always)]
    fn take_decision<K: Sink>(
        &mut self,
        callee: Nonterminal,
        token: Kind,
        decider: &impl Decide<P, K>,
        sink: &mut K,
    ) -> Result<(), Halt> {
        if let Some(next) = self.next(token) {
            let after = Frames { item: Some(self.now.item.next()), ..self.frames() };
            match next.leaves_open(callee, after) {
                Open::None => return Err(Halt::Mismatch),
                Open::One(choice) => {
                    return self.enter(self.program.alternative(callee, choice), sink);
                }
                Open::Several => {}
            }
        }
        let route_used = self.now.ledger.get().map(|ledger| ledger.route_used);
        let choice = decider.decide(self, Question::Alternative(callee, token), sink)?;
        let entered = self.enter(self.program.alternative(callee, choice), sink);
        // Once the stack has grown, the same question is asked again.
        if let (Err(_), Some(ledger), Some(used)) = (entered, self.now.ledger.get_mut(), route_used)
        {
            ledger.route_used = ledger.route_used.min(used);
        }
        entered?;
        // That is no error: it returns to the fast path.
        if decider.resumes() { Err(Halt::Decided) } else { Ok(()) }
    }

    /// Reports `token`, which has been reached, unless its text fits its value. Returns whether it does.
    #[inline(always)]
    pub fn check_value(
        &mut self,
        token: Lexed,
        source: &impl Source,
        sink: &mut impl Sink,
    ) -> bool {
        let check = self.program.check(self.now.item);
        let fits = check.is_none_or(|check| self.program.fits(check, source.text()));
        if !fits {
            self.report(Cause::Value, token, source.text(), sink);
        }
        fits
    }

    /// Steps over the terminal that has been reached.
    #[inline(always)]
    pub fn pass_terminal(&mut self, sink: &mut impl Sink) {
        debug_assert!(matches!(self.symbol(), Symbol::Terminal(_)));
        self.go_to(self.now.item.next(), sink);
    }

    #[inline(always)]
    fn go_to<K: Sink>(&mut self, item: Item, sink: &mut K) {
        self.now.item = item;
        if K::PLACES {
            sink.arrive(item);
        }
    }

    /// Takes `alternative` of the nonterminal that the current item calls.
    #[inline(always)]
    pub fn enter<K: Sink>(&mut self, alternative: Item, sink: &mut K) -> Result<(), Halt> {
        debug_assert!(matches!(self.symbol(), Symbol::Call { .. }));
        if let Some((turn, end)) = self.program.turn(alternative) {
            self.take_turn::<K>(turn, end)?;
        }
        let is_tail = matches!(self.symbol(), Symbol::Call { is_tail: true, .. });
        if !is_tail || !self.leave_frame_out(sink) {
            self.push::<K>(self.now.item.next()).ok_or(Halt::Limit(Cause::Stack))?;
        }
        self.go_to(alternative, sink);
        Ok(())
    }

    /// Goes to a part of a `&&`, whose alternative has this `end`, or leaves the parts.
    fn take_turn<K: Sink>(&mut self, turn: Turn, end: Item) -> Result<(), Halt> {
        let (program, stack) = (self.program, self.frames().base);
        if !any_order::allows(program, stack, turn) {
            return Err(Halt::Mismatch);
        }
        match turn {
            Turn::Again(part) if any_order::taken(program, stack).any(|own| own == part) => {}
            Turn::Closes(_) => self.drop_stubs(),
            _ => self.push::<K>(end).ok_or(Halt::Limit(Cause::Stack))?,
        }
        Ok(())
    }

    /// Takes the stubs of a `&&` off the stack. The lowest holds the exits that were pending.
    fn drop_stubs(&mut self) {
        let stack = self.frames().base;
        let depth = stack.len() - any_order::taken(self.program, stack).count();
        if let Some(lowest) = stack.get(depth) {
            self.now.exits = lowest.exits;
        }
        self.now.depth = depth;
        self.low = self.low.min(depth);
    }

    /// At a tail call: notes the nodes that end after it. Returns false if an action waits for
    /// the call, which then takes a frame after all.
    #[inline(always)]
    fn leave_frame_out<K: Sink>(&mut self, sink: &mut K) -> bool {
        if !self.program.features().pending_exits || !K::MARKS && !K::ACTIONS {
            return true;
        }
        let mut exits = 0;
        let mut item = self.now.item.next();
        while let Symbol::Op(op) = self.program.symbol(item) {
            if K::ACTIONS && matches!(op, Op::Action(_)) {
                return false;
            }
            exits += usize::from(op == Op::Exit);
            item = item.next();
        }
        if let Some(pending) = self.now.exits.get_mut().filter(|_| K::MARKS && exits > 0) {
            pending.add(exits);
            sink.mark(Mark::TailCall(self.now.item.0));
        }
        true
    }

    #[inline(always)]
    pub fn push<K: Sink>(&mut self, item: Item) -> Option<()> {
        let slot = self.room.stack.get_mut(self.now.depth)?;
        let exits =
            if K::MARKS { replace(&mut self.now.exits, Optional::NEW) } else { Optional::NEW };
        *slot = Slot::frame(item, exits);
        self.now.depth += 1;
        Some(())
    }

    #[inline(always)]
    fn pop<K: Sink>(&mut self, sink: &mut K) {
        leave_pending::<P, K>(self.now.exits, sink);
        debug_assert!(self.now.depth > 0 || self.is_partial, "the bottom item never ends");
        let frame = self.room.stack.get(self.now.depth.wrapping_sub(1)).copied();
        if let Some(frame) = frame {
            self.now.depth -= 1;
            if K::MARKS {
                self.now.exits = frame.exits;
            }
        }
        self.low = self.low.min(self.now.depth);
        self.go_to(frame.map_or(Item::BOTTOM, |frame| frame.item()), sink);
    }

    /// Does all that needs no token, so that a finished command is acted on at once.
    pub fn settle<K: Sink>(&mut self, next: usize, sink: &mut K) {
        loop {
            match self.symbol() {
                Symbol::End(_) => self.pop(sink),
                Symbol::Op(op) => self.perform(op, next, sink),
                _ => return,
            }
        }
    }

    #[inline(always)]
    fn perform<K: Sink>(&mut self, op: Op, next: usize, sink: &mut K) {
        if let Op::Action(action) = op {
            sink.action(action, next);
        } else if let Some(mark) = Mark::of(op) {
            sink.mark(mark);
        }
        self.go_to(self.now.item.next(), sink);
    }

    /// Whether `token` can be matched next; if not, the depth at which that shows.
    pub fn can_take(&self, token: Kind) -> Result<(), usize> {
        let program = self.program;
        let mut item = self.now.item;
        let mut depth = self.now.depth;
        if program.features().any_order && any_order::refuses(program, self.frames(), token) {
            return Err(depth);
        }
        if let Some(next) = self.next(token) {
            return next.fits(self.frames());
        }
        loop {
            match program.symbol(item) {
                Symbol::Terminal(next) => return if next == token { Ok(()) } else { Err(depth) },
                Symbol::Call { callee, .. } if program.predict(callee, token).is_some() => {
                    return Ok(());
                }
                Symbol::Call { callee, .. } if program.empty_before(callee, token).is_none() => {
                    return Err(depth);
                }
                Symbol::End(_) => {
                    depth = depth.checked_sub(1).ok_or(depth)?;
                    item = self.room.stack.get(depth).map_or(Item::BOTTOM, Slot::item);
                }
                _ => item = item.next(),
            }
        }
    }

    pub fn report<K: Sink>(&mut self, cause: Cause, token: Lexed, text: &[u8], sink: &mut K) {
        let mut context = Context::here(self.program, self.frames());
        context.foreseen = self.now.dead_end.get().and_then(|dead_end| dead_end.at(token.start));
        context.spacing = self.spacing;
        sink.fault(Fault { cause, token, text, edit: None }, &context);
        self.fail();
    }

    /// Takes note of an error. Recovery leaves the path that was looked ahead on.
    #[inline]
    pub fn fail(&mut self) {
        self.now.failed = true;
        if let Some(dead_end) = self.now.dead_end.get_mut() {
            dead_end.offset = usize::MAX;
        }
        if let Some(ledger) = self.now.ledger.get_mut() {
            ledger.route_used = usize::MAX;
        }
        self.forget_scout();
    }

    /// A scout from here has matched all tokens before `until`, and then stopped for `halt`.
    #[inline]
    pub fn trust(&mut self, until: usize, halt: Option<Halt>) {
        if let Some(ledger) = self.now.ledger.get_mut() {
            // With more room, another scout may get further.
            ledger.scouted = Scouted {
                until,
                has_failed: halt.is_some_and(|halt| !(self.room.can_grow && halt.is_full())),
            };
        }
    }

    /// The machine has not made the choices that the last scout did.
    #[inline]
    pub fn forget_scout(&mut self) {
        if let Some(ledger) = self.now.ledger.get_mut() {
            ledger.scouted = Scouted::NOTHING;
        }
    }

    /// Whether a decision may skip brackets, or go by what could follow on any stack.
    #[inline]
    pub fn can_afford_guesses(&self) -> bool {
        !self.program.plan().is_filtered()
            && self.now.ledger.get().is_none_or(|ledger| ledger.budget.allows_guesses())
    }

    /// Gives up on the next symbol. A helper is finished the shortest way instead, since its
    /// operations close what the rule that it serves has opened.
    pub fn abandon<K: Sink>(&mut self, next: usize, sink: &mut K) {
        let program = self.program;
        let mut item = self.now.item.next();
        match self.symbol() {
            Symbol::Terminal(END) if program.features().matches_end => {}
            Symbol::Terminal(token) => sink.missing_token(token),
            Symbol::Call { callee, .. }
                if program.guard(callee).is_some_and(|guard| guard != Guard::Inside) => {}
            Symbol::Call { callee, .. } => match program.shortest(callee) {
                Some(shortest) => {
                    item = shortest;
                    if let Some((Turn::Closes(_), _)) = program.turn(shortest) {
                        self.drop_stubs();
                    }
                }
                None => sink.missing_rule(callee),
            },
            _ => item = self.now.item,
        }
        self.go_to(item, sink);
        self.settle(next, sink);
    }

    /// Gives up on all frames above `depth`.
    pub fn unwind<K: Sink>(&mut self, depth: usize, next: usize, sink: &mut K) {
        while self.now.depth > depth {
            self.abandon(next, sink);
        }
    }

    /// Unwinds the frames that `token` was tried against in vain, if they are many. Otherwise
    /// every further error would pay for them again.
    pub fn drop_rejecting_frames<K: Sink>(&mut self, token: Lexed, sink: &mut K) {
        if let Err(depth) = self.can_take(token.kind)
            && self.now.depth - depth > REACH
        {
            self.unwind(depth, token.start, sink);
        }
    }

    /// Ends the parse with every node left.
    pub fn stop<K: Sink>(&mut self, next: usize, sink: &mut K) {
        while K::MARKS && !self.is_at_end() {
            self.abandon(next, sink);
        }
        self.now.phase = Phase::Done;
    }
}

/// Leaves the nodes that tail calls have left open in a frame.
#[inline(always)]
pub fn leave_pending<P: Program, K: Sink>(exits: ExitsOf<P>, sink: &mut K) {
    if let Some(pending) = exits.get().filter(|_| K::MARKS) {
        (0..Exits::count(*pending)).for_each(|_| sink.mark(Mark::Exit));
    }
}
