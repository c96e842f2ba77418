//! Answers all further decisions in one pass, where probes would read the same text again and again.
//!
//! In `((((x))))`, a probe at each `(` may have to read to its `)`. The backtracker instead parses
//! the rest of the input depth first, trying the choices in order, so the first parse that it finds
//! is by definition the one that probes would pick. On broken input it keeps the first that gets
//! furthest, as they do. It parses no nonterminal twice at one place, and goes on from no state
//! twice, so it takes linear time unless the input is ambiguous all through.
//!
//! It knows nothing of predicates or bounded decisions, so the plan has it off where there are any.

use super::table::Table;
use crate::engine::context::DeadEnd;
use crate::engine::first::add_first;
use crate::engine::question::{NEAR, Question};
use crate::engine::stack::Frames;
use crate::lexer::source::{Ignore, Source};
use crate::tables::cell::Bits;
use crate::tables::code::{Item, Nonterminal, Symbol};
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::token::{END, Kind};
use alloc::vec::Vec;

/// It gives up beyond this many steps, or states that it has been in.
const MOST_STEPS: u32 = 1 << 29;
const MOST_STATES: usize = 1 << if usize::BITS > 32 { 23 } else { 12 };
/// A state is a call, an item and a position, in one key with this many bits for each.
const BITS: u32 = 21;
const NONE: u32 = (1 << BITS) - 1;

/// The answers to the decisions ahead, in order.
#[derive(Debug, Default)]
pub struct Route(Vec<Turn>);

#[derive(Clone, Copy, Debug)]
struct Turn {
    offset: usize,
    is_reading: bool,
    choice: u32,
}

impl Route {
    #[inline]
    pub fn answer(&self, index: usize, question: Question, offset: usize) -> Option<usize> {
        let turn = self.0.get(index)?;
        // After the stack has grown, a reading may be asked for a second time.
        let is_meant =
            turn.offset == offset && turn.is_reading == matches!(question, Question::Reading(_));
        is_meant.then_some(turn.choice as usize)
    }
}

/// Twice the index of a token, plus one if it is a soft keyword that is read as a name.
type Position = u32;

/// What has been chosen since a call began: the number of the last [`Step`], or 0 for nothing.
type Trail = u32;

#[derive(Clone, Copy)]
enum Step {
    Alternative {
        position: Position,
        choice: u32,
    },
    Reading(Position),
    /// All that a callee chose.
    Callee(Trail),
}

#[derive(Clone, Copy)]
struct Thread {
    item: Item,
    call: u32,
    position: Position,
    trail: Trail,
}

/// A nonterminal that is parsed from some position, or a frame of the real stack.
struct Call {
    /// Where its first caller goes on, but for the position.
    caller: Thread,
    /// The number of the last [`End`] that it has found, or 0.
    last_end: u32,
    /// It has found them all.
    is_finished: bool,
}

#[derive(Clone, Copy)]
struct End {
    position: Position,
    trail: Trail,
    before: u32,
}

enum Task {
    /// Goes on with a thread, after one more step.
    Walk(Thread, Option<Step>),
    Finish(u32),
}

struct Search<'a, P: Program> {
    program: P,
    /// Each token's kind and offset.
    tokens: &'a [(Kind, usize)],
    /// The next is on top.
    tasks: Vec<Task>,
    calls: Vec<Call>,
    ends: Vec<End>,
    /// Each with the trail before it.
    steps: Vec<(Step, Trail)>,
    /// The states that have been gone on from; and each call, by its nonterminal and position.
    known: Table,
    work: u32,
    /// The first thread to have got furthest.
    best: Thread,
    has_ended: bool,
    /// At this token, it notes what is expected in place of going on.
    survey: Option<(usize, P::Bits)>,
}

fn key(call: u32, item: usize, position: Position) -> u64 {
    (u64::from(call) << BITS | item as u64) << BITS | u64::from(position)
}

pub struct Found<P: Program> {
    pub route: Route,
    /// The offset of the last token that it has looked at.
    pub end: usize,
    pub dead_end: Option<DeadEnd<P::Bits>>,
}

/// The route from `question` on, and if it `wants_expected` the error that this ends at. `None` if it gives up.
pub fn search<P: Program>(
    program: P,
    stack: Frames<'_, P>,
    question: Question,
    source: impl Source,
    wants_expected: bool,
) -> Option<Found<P>> {
    let tokens = list(source)?;
    let mut search = Search::new(program, &tokens, stack.clone(), question);
    search.run()?;
    let last = search.best.position as usize / 2;
    let mut found = Found { route: Route(search.turns()), end: tokens[last].1, dead_end: None };
    if search.has_ended {
        return Some(found);
    }
    // What a parse does about a near error depends on which decision finds it, so probes make those.
    let near = tokens[last.saturating_sub(NEAR)].1;
    found.route.0.retain(|turn| turn.offset < near);
    if wants_expected && !found.route.0.is_empty() {
        search = Search::new(program, &tokens, stack, question);
        search.survey = Some((last, P::Bits::NONE));
        search.run()?;
        found.dead_end = search.survey.map(|(_, expected)| DeadEnd { offset: found.end, expected });
    }
    Some(found)
}

/// The tokens up to the end of input or the first junk.
fn list(mut source: impl Source) -> Option<Vec<(Kind, usize)>> {
    let mut tokens = Vec::new();
    while !source.needs_expectation() && 2 * (tokens.len() as u32) < NONE {
        let token = source.peek(&mut Ignore)?;
        tokens.push((token.kind, token.start));
        if token.kind == END || token.is_junk() {
            return Some(tokens);
        }
        source.bump();
    }
    None
}

impl<'a, P: Program> Search<'a, P> {
    fn new(
        program: P,
        tokens: &'a [(Kind, usize)],
        stack: Frames<'_, P>,
        question: Question,
    ) -> Self {
        // Call 0 is the bottom, which never ends.
        let backs = [Item::BOTTOM].into_iter().chain(stack.base.iter().map(|slot| slot.item()));
        let call = |(item, index): (Item, u32)| Call {
            caller: Thread { item, call: index.saturating_sub(1), position: 0, trail: 0 },
            last_end: 0,
            is_finished: false,
        };
        let item = stack.item.unwrap_or(Item::BOTTOM);
        let first = Thread { item, call: stack.base.len() as u32, position: 0, trail: 0 };
        let mut search = Self {
            program,
            tokens,
            tasks: Vec::new(),
            calls: backs.zip(0..).map(call).collect(),
            ends: Vec::new(),
            steps: Vec::new(),
            known: Table::default(),
            work: 0,
            best: first,
            has_ended: false,
            survey: None,
        };
        match question {
            Question::Reading(_) => search.try_readings(first),
            Question::Alternative(_, kind) => {
                let position = (kind != tokens[0].0).into();
                search.tasks.push(Task::Walk(Thread { position, ..first }, None));
            }
        }
        search
    }

    fn run(&mut self) -> Option<()> {
        while let Some(task) = self.tasks.pop().filter(|_| !self.has_ended) {
            let sizes = [self.known.len(), self.steps.len(), self.tasks.len()];
            if self.work > MOST_STEPS
                || self.calls.len() as u32 >= NONE
                || sizes.iter().any(|&size| size > MOST_STATES)
            {
                return None;
            }
            match task {
                Task::Finish(call) => self.calls[call as usize].is_finished = true,
                Task::Walk(thread, step) => self.go_on(thread, step),
            }
        }
        Some(())
    }

    fn state(&self, thread: Thread) -> u64 {
        key(thread.call, self.program.canonical(thread.item).0, thread.position)
    }

    fn go_on(&mut self, mut thread: Thread, step: Option<Step>) {
        self.work += 1;
        // Whoever has been here before came by earlier choices, and has failed.
        if !self.known.insert(self.state(thread), 1) {
            return;
        }
        if let Some(step) = step.filter(|step| !matches!(step, Step::Callee(0))) {
            self.steps.push((step, thread.trail));
            thread.trail = self.steps.len() as Trail;
        }
        thread.item = self.program.canonical(thread.item);
        match self.program.symbol(thread.item) {
            Symbol::End(_) => self.end(thread),
            _ => self.walk(thread),
        }
    }

    fn kind(&self, position: Position) -> Kind {
        let kind = self.tokens[position as usize / 2].0;
        self.program.other_reading(kind).filter(|_| position % 2 == 1).unwrap_or(kind)
    }

    /// Takes `thread` to its next call or end, and leaves the tasks that come of that.
    fn walk(&mut self, mut thread: Thread) {
        let program = self.program;
        loop {
            self.work += 1;
            thread.item = program.canonical(thread.item);
            if let Some((token, expected)) = &mut self.survey
                && *token == thread.position as usize / 2
            {
                if add_first(program, thread.item, expected.as_mut()) {
                    self.go_to_end(thread);
                }
                return;
            }
            let kind = self.kind(thread.position);
            match program.symbol(thread.item) {
                Symbol::Terminal(next) if next != kind => return,
                Symbol::Terminal(END) if thread.call == 0 => {
                    self.best = thread;
                    self.has_ended = true;
                    return;
                }
                // A `$` takes nothing.
                Symbol::Terminal(END) | Symbol::Op(_) => thread.item = thread.item.next(),
                Symbol::Terminal(_) => {
                    thread.item = thread.item.next();
                    thread.position = thread.position / 2 * 2 + 2;
                    if thread.position / 2 > self.best.position / 2 {
                        self.best = thread;
                    }
                    if program.other_reading(self.kind(thread.position)).is_some() {
                        return self.try_readings(thread);
                    }
                }
                Symbol::End(_) => return self.tasks.push(Task::Walk(thread, None)),
                Symbol::Call { callee, .. } => {
                    thread.item = thread.item.next();
                    if program.window(callee, kind).is_some()
                        || program.predict(callee, kind).is_some()
                    {
                        return self.call(thread, callee);
                    }
                    if program.empty_before(callee, kind).is_none() {
                        return;
                    }
                }
            }
        }
    }

    fn go_to_end(&mut self, mut thread: Thread) {
        while !matches!(self.program.symbol(thread.item), Symbol::End(_)) {
            thread.item = thread.item.next();
        }
        self.tasks.push(Task::Walk(thread, None));
    }

    fn try_readings(&mut self, thread: Thread) {
        for position in [thread.position + 1, thread.position] {
            self.tasks
                .push(Task::Walk(Thread { position, ..thread }, Some(Step::Reading(position))));
        }
    }

    /// Calls `callee` for `caller`, which goes on after it.
    fn call(&mut self, caller: Thread, callee: Nonterminal) {
        if matches!(self.program.symbol(self.program.canonical(caller.item)), Symbol::End(_)) {
            return self.enter(caller, callee);
        }
        let key = key(NONE, callee.0, caller.position);
        let earlier = self.known.get(key).map(|call| &self.calls[call as usize]);
        // One that has not finished has been empty, and has led here.
        if let Some(earlier) = earlier.filter(|call| call.is_finished) {
            return self.return_again(caller, earlier.last_end);
        }
        let call = self.calls.len() as u32;
        self.known.insert(key, call);
        self.calls.push(Call { caller, last_end: 0, is_finished: false });
        self.tasks.push(Task::Finish(call));
        self.enter(Thread { call, trail: 0, ..caller }, callee);
    }

    /// Tries the alternatives of `callee` in the call of `thread`.
    fn enter(&mut self, thread: Thread, callee: Nonterminal) {
        let (program, position) = (self.program, thread.position);
        let kind = self.kind(position);
        if program.window(callee, kind).is_none() {
            let only = program.predict(callee, kind);
            return self.tasks.extend(only.map(|item| Task::Walk(Thread { item, ..thread }, None)));
        }
        let first = self.tasks.len();
        for (choice, item) in program.candidates(callee, kind) {
            let step = Step::Alternative { position, choice: choice as u32 };
            self.tasks.push(Task::Walk(Thread { item, ..thread }, Some(step)));
        }
        self.tasks[first..].reverse();
    }

    /// `thread` has ended its call.
    fn end(&mut self, Thread { call, position, trail, .. }: Thread) {
        let call = &mut self.calls[call as usize];
        self.ends.push(End { position, trail, before: call.last_end });
        call.last_end = self.ends.len() as u32;
        self.tasks.push(Task::Walk(Thread { position, ..call.caller }, Some(Step::Callee(trail))));
    }

    /// Lets `caller` go on from each end of a call that has finished, in the order they were found.
    fn return_again(&mut self, caller: Thread, mut end: u32) {
        while let Some(&End { position, trail, before }) =
            self.ends.get((end as usize).wrapping_sub(1))
        {
            let thread = Thread { position, ..caller };
            self.work += 1;
            if self.known.get(self.state(thread)).is_none() {
                self.tasks.push(Task::Walk(thread, Some(Step::Callee(trail))));
            }
            end = before;
        }
    }

    /// All that the best thread has chosen, in order.
    fn turns(&self) -> Vec<Turn> {
        // The trails of the open calls, with the innermost on top. Each is read backwards.
        let callers =
            |thread: &Thread| (thread.call != 0).then(|| self.calls[thread.call as usize].caller);
        let mut trails: Vec<_> =
            core::iter::successors(Some(self.best), callers).map(|thread| thread.trail).collect();
        trails.reverse();
        let mut turns = Vec::new();
        while let Some(trail) = trails.pop() {
            let Some(&(step, before)) = self.steps.get((trail as usize).wrapping_sub(1)) else {
                continue;
            };
            trails.push(before);
            let (position, is_reading, choice) = match step {
                Step::Callee(inner) => {
                    trails.push(inner);
                    continue;
                }
                Step::Alternative { position, choice } => (position, false, choice),
                Step::Reading(position) => (position, true, position % 2),
            };
            turns.push(Turn { offset: self.tokens[position as usize / 2].1, is_reading, choice });
        }
        turns.reverse();
        turns
    }
}
