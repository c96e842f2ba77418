//! Patterns that contain themselves, beyond the depth to which they are written out.
//!
//! There a *call* stands for the pattern, which is also there by itself as a *callee*. Each call has a
//! copy of the callees' states, numbered after all the real ones. A thread in such a copy that meets
//! another call has opened a level too many: the lexer then notes on its stack where to go on, and
//! moves the thread to the real callee, from which it can go one level deeper again.
//!
//! A lazy pattern that contains itself is *atomic* inside another: it ends where it would by itself.
//! Otherwise `(?&comment)@` would run from one comment through all others in search of an `@`.

use regex_automata::nfa::thompson::{NFA, State, Transition};
use regex_automata::util::primitives::StateID;
use std::collections::HashMap;

/// The names of groups that mark a call and an atomic part begin with these.
pub const CALL: &str = "__llgen_call_";
pub const ATOMIC: &str = "__llgen_atomic_";

pub fn is_marker(name: Option<&str>) -> bool {
    name.is_some_and(|name| name.starts_with(CALL) || name.starts_with(ATOMIC))
}

pub fn transitions(state: &State) -> &[Transition] {
    match state {
        State::ByteRange { trans } => std::slice::from_ref(trans),
        State::Sparse(sparse) => &sparse.transitions,
        _ => &[],
    }
}

/// Those that take no byte, with the preferred one last.
pub fn push_successors(state: &State, work: &mut Vec<StateID>) {
    match state {
        State::Union { alternates } => work.extend(alternates.iter().rev()),
        State::BinaryUnion { alt1, alt2 } => work.extend([alt2, alt1]),
        State::Capture { next, .. } | State::Look { next, .. } => work.push(*next),
        _ => {}
    }
}

#[derive(Clone, Copy)]
pub enum Marker {
    /// An index into [`Nesting::calls`].
    Call(usize),
    /// The end of the atomic part with this number.
    Cut(usize),
}

#[derive(Clone, Copy)]
pub struct Call {
    pub state: StateID,
    /// The callee's first state, and the one after the call.
    pub entry: StateID,
    pub back: StateID,
}

#[derive(Default)]
pub struct Nesting {
    pub markers: HashMap<StateID, Marker>,
    pub calls: Vec<Call>,
    /// The states of atomic parts, each with its part.
    atomic: HashMap<StateID, usize>,
    /// The states from `first_callee` up to `real` have copies.
    first_callee: usize,
    real: usize,
}

impl Nesting {
    /// `owner` has the pattern of each state. Those from `tokens` on are callees.
    pub fn new(nfa: &NFA, owner: &[usize], tokens: usize) -> Self {
        let real = owner.len();
        let first_callee = owner.iter().position(|&own| own >= tokens && own != usize::MAX);
        let mut nesting =
            Self { first_callee: first_callee.unwrap_or(real), real, ..Self::default() };
        for (index, state) in nfa.states().iter().enumerate() {
            let &State::Capture { next, pattern_id, group_index, slot } = state else { continue };
            let name = nfa.group_info().to_name(pattern_id, group_index.as_usize());
            let Some(name) = name.filter(|_| slot.as_usize() % 2 == 0) else { continue };
            if let Some(number) = name.strip_prefix(CALL).and_then(|rest| rest.split('_').next()) {
                let callee = nfa.patterns().nth(tokens + number.parse().unwrap_or(0));
                let entry = callee.and_then(|own| nfa.start_pattern(own)).unwrap_or(next);
                // The group holds one byte, so that it cannot be taken for empty.
                let back = transitions(nfa.state(next)).first().map_or(next, |byte| byte.next);
                let state = StateID::must(index);
                nesting.markers.insert(state, Marker::Call(nesting.calls.len()));
                nesting.calls.push(Call { state, entry, back });
            } else if name.starts_with(ATOMIC) {
                nesting.add_atomic(nfa, index, next, slot.as_usize() + 1);
            }
        }
        nesting
    }

    /// Notes the states from `first` to the one that has `last_slot`.
    fn add_atomic(&mut self, nfa: &NFA, part: usize, first: StateID, last_slot: usize) {
        let mut work = vec![first];
        while let Some(id) = work.pop() {
            let state = nfa.state(id);
            if matches!(state, State::Capture { slot, .. } if slot.as_usize() == last_slot) {
                self.markers.insert(id, Marker::Cut(part));
            } else if self.atomic.insert(id, part) != Some(part) {
                push_successors(state, &mut work);
                work.extend(transitions(state).iter().map(|transition| transition.next));
            }
        }
    }

    /// The states in each copy.
    pub fn span(&self) -> usize {
        self.real - self.first_callee
    }

    /// The real state that `id` is or copies, and the call whose copy it is in.
    pub fn locate(&self, id: StateID) -> (StateID, Option<usize>) {
        match id.as_usize().checked_sub(self.real) {
            None => (id, None),
            Some(index) => {
                (StateID::must(self.first_callee + index % self.span()), Some(index / self.span()))
            }
        }
    }

    /// The inverse of [`locate`](Self::locate).
    pub fn copy(&self, id: StateID, call: Option<usize>) -> StateID {
        call.map_or(id, |call| StateID::must(id.as_usize() + (call + 1) * self.span()))
    }

    pub fn is_in_atomic(&self, id: StateID, part: usize) -> bool {
        let real = self.locate(id).1.map_or(id, |call| self.calls[call].state);
        self.atomic.get(&real) == Some(&part)
    }

    /// If some of `threads` have opened a level too many: those, in the real callee; and where they
    /// go on after it.
    pub fn opened(&self, threads: &[u32]) -> Option<[Vec<StateID>; 2]> {
        (!self.calls.is_empty()).then_some(())?;
        let copied = threads.iter().filter_map(|&id| {
            let (real, call) = self.locate(StateID::must(id as usize));
            Some((real, call?))
        });
        let deep = copied.clone().filter(|(real, _)| self.markers.contains_key(real));
        let calls: Vec<_> = deep.map(|(_, call)| call).collect();
        let inside = copied.filter(|(_, call)| calls.contains(call)).map(|(real, _)| real);
        let back = calls.iter().map(|&call| self.calls[call].back);
        (!calls.is_empty()).then(|| [inside.collect(), back.collect()])
    }
}
