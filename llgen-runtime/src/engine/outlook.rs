//! What the machine can tell of the current token and its spacing, in a grammar with assertions.

use super::stack::Frames;
use crate::tables::code::{Item, Nonterminal, Symbol};
use crate::tables::compact::Guard;
use crate::tables::lookup::Lookup;
use crate::tables::outlook::Spacing;
use crate::tables::program::Program;
use crate::tables::token::Kind;

/// What some symbols may do at a token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meeting {
    Begin,
    Pass,
    Fail,
}

/// The alternatives that a token leaves open.
pub enum Open {
    None,
    One(usize),
    /// Only looking ahead can tell.
    Several,
}

/// The current token.
#[derive(Clone, Copy)]
pub struct Next<P> {
    pub program: P,
    pub token: Kind,
    pub spacing: Spacing,
}

impl<P: Program> Next<P> {
    #[inline]
    fn meet_callee(self, callee: Nonterminal) -> Meeting {
        let Self { program, token, spacing } = self;
        let outlook = program.outlook(callee, spacing);
        if program.contains(outlook.begins, token) {
            Meeting::Begin
        } else if program.contains(outlook.passes, token)
            && program.contains(program.follow(callee), token)
        {
            Meeting::Pass
        } else {
            Meeting::Fail
        }
    }

    /// For the symbols from `item` to the end of its alternative.
    fn meet(self, mut item: Item) -> Meeting {
        loop {
            match self.program.symbol(item) {
                Symbol::Terminal(next) if next == self.token => return Meeting::Begin,
                Symbol::Terminal(_) => return Meeting::Fail,
                Symbol::End(_) => return Meeting::Pass,
                Symbol::Call { callee, .. } => match self.meet_callee(callee) {
                    Meeting::Pass => {}
                    meeting => return meeting,
                },
                Symbol::Op(_) => {}
            }
            item = item.next();
        }
    }

    /// Whether it may be matched next on the stack of `frames`; if not, the depth at which that shows.
    pub fn fits(self, frames: Frames<'_, P>) -> Result<(), usize> {
        let depths = (0..=frames.base.len()).rev();
        for (item, depth) in frames.zip(depths) {
            match self.meet(item) {
                Meeting::Begin => return Ok(()),
                Meeting::Fail => return Err(depth),
                Meeting::Pass => {}
            }
        }
        Err(0)
    }

    /// Of the alternatives of `callee`, after which the parse goes on with `frames`.
    pub fn leaves_open(self, callee: Nonterminal, frames: Frames<'_, P>) -> Open {
        let Self { program, token, spacing } = self;
        // If an assertion that reads on is to refuse the token, it must do so before the machine moves.
        let may_read_on = program.plan().is_unbounded()
            && program.contains(program.outlook(callee, spacing).watched, token);
        let is_asked = match program.guard(callee) {
            Some(Guard::Predicate(_)) => true,
            Some(Guard::Ahead { .. }) => program.plan().is_unbounded(),
            _ => false,
        };
        if self.meet_callee(callee) == Meeting::Fail {
            return Open::None;
        } else if may_read_on || is_asked {
            return Open::Several;
        }
        let is_open = |&(_, item): &(usize, Item)| match self.meet(item) {
            Meeting::Begin => true,
            Meeting::Pass => self.fits(frames.clone()).is_ok(),
            Meeting::Fail => false,
        };
        let mut open = program.candidates(callee, token).filter(is_open);
        match (open.next(), open.next()) {
            (None, _) => Open::None,
            (Some((choice, _)), None) => Open::One(choice),
            _ => Open::Several,
        }
    }
}
