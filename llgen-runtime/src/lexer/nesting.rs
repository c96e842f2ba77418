//! The open levels of a token that contains itself.
//!
//! The automaton tells the first few levels apart by its states. Deeper ones all share the same
//! states, and a stack remembers where each goes on after its close.

use crate::tables::dfa::State;
use crate::tables::lexicon::{Lexicon, Nest};
use crate::tables::switch::Empty;

/// How deep a token may stand in itself.
pub const MOST_LEVELS: usize = 32;

#[derive(Clone, Copy)]
pub struct Nesting {
    returns: [u16; MOST_LEVELS],
    pub depth: u8,
}

impl Empty for Nesting {
    const EMPTY: Self = Self { returns: [0; MOST_LEVELS], depth: 0 };
}

impl Nesting {
    /// Where the automaton really is on reaching `state`, and at what depth; `None` if that is too
    /// deep. The caller stores the depth, since a stream may have to take the same step again.
    pub fn follow(&mut self, lexicon: &Lexicon<'_>, mut state: State) -> Option<(State, u8)> {
        let mut depth = self.depth;
        loop {
            match lexicon.nest(state) {
                None => return Some((state, depth)),
                Some(Nest::Close) => {
                    depth = depth.checked_sub(1)?;
                    state = State((*self.returns.get(usize::from(depth))?).into());
                }
                Some(Nest::Open(inside)) => {
                    (depth < lexicon.nesting).then_some(())?;
                    *self.returns.get_mut(usize::from(depth))? = inside + 1;
                    return Some((State(inside.into()), depth + 1));
                }
            }
        }
    }
}
