//! What must come next, for a message to name first.

use super::first::add_set;
use crate::tables::cell::set_bit;
use crate::tables::code::{Item, Nonterminal, Symbol};
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::switch::Empty;

/// The symbol that must come next, once all that is optional has been passed: the `then` after
/// `if a`. It is a terminal, or the number of terminals plus a nonterminal; 0 stands for none.
#[derive(Clone, Copy)]
pub struct Due(u16);

impl Empty for Due {
    const EMPTY: Self = Self(0);
}

impl Due {
    /// The first symbol from `item` on that cannot be empty, if its frame has one.
    pub(super) fn within(program: impl Program, mut item: Item) -> Option<Self> {
        loop {
            match program.symbol(item) {
                Symbol::Terminal(token) => return Some(Self(token)),
                Symbol::Call { callee, .. } if program.empty(callee).is_none() => {
                    let number = usize::from(program.terminals()) + callee.0;
                    return Some(number.try_into().map_or(Self::EMPTY, Self));
                }
                Symbol::End(_) => return None,
                _ => item = item.next(),
            }
        }
    }

    /// Sets the bit of each token that it can begin with.
    pub fn add_first(self, program: impl Program, bits: &mut [u8]) {
        let Some(callee) = self.0.checked_sub(program.terminals()) else {
            return set_bit(bits, self.0);
        };
        let alternatives = program.alternatives(Nonterminal(callee.into()));
        alternatives.for_each(|(first, _)| add_set(program, first, bits));
    }
}
