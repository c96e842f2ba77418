//! Adds up the tokens that can come next from some items, a bit for each.

use crate::tables::cell::{Bits, has_bit, set_bit};
use crate::tables::code::{Item, Symbol};
use crate::tables::compact::Set;
use crate::tables::lookup::Lookup;
use crate::tables::outlook::Spacing;
use crate::tables::program::Program;
use crate::tables::token::Kind;

/// Sets the bit of each token that can come next from `item`. Returns whether its frame can end.
pub fn add_first(program: impl Program, mut item: Item, bits: &mut [u8]) -> bool {
    loop {
        match program.symbol(item) {
            Symbol::Terminal(token) => {
                set_bit(bits, token);
                return false;
            }
            Symbol::Call { callee, .. } => {
                program.alternatives(callee).for_each(|(first, _)| add_set(program, first, bits));
                if program.empty(callee).is_none() {
                    return false;
                }
            }
            Symbol::End(_) => return true,
            Symbol::Op(_) => {}
        }
        item = item.next();
    }
}

/// As [`add_first`] for each of `frames` that is reached, but only the tokens that get past the
/// assertions on the way.
pub fn add_allowed<P: Program>(
    program: P,
    frames: impl Iterator<Item = Item>,
    spacing: Spacing,
    bits: &mut [u8],
) {
    let members = |set: Set| {
        let mut members = P::Bits::NONE;
        add_set(program, set, members.as_mut());
        members
    };
    let mut allowed = P::Bits::NONE;
    allowed.as_mut().fill(u8::MAX);
    let items = frames.flat_map(|item| {
        let symbols = (item.0..).map(move |item| program.symbol(Item(item)));
        symbols.take_while(|symbol| !matches!(symbol, Symbol::End(_)))
    });
    for symbol in items {
        let callee = match symbol {
            Symbol::Terminal(token) if has_bit(allowed.as_ref(), token) => {
                return set_bit(bits, token);
            }
            Symbol::Terminal(_) => return,
            Symbol::Call { callee, .. } => callee,
            _ => continue,
        };
        let outlook = program.outlook(callee, spacing);
        add_all(bits, common(members(outlook.begins), allowed).as_ref());
        // A filtered lexer has to find the tokens that an assertion looks for, too.
        if spacing == Spacing::Unknown && program.plan().is_filtered() {
            add_set(program, outlook.watched, bits);
        }
        if program.empty(callee).is_none() {
            return;
        }
        allowed = common(members(outlook.passes), allowed);
    }
}

fn common<B: Bits>(mut bits: B, other: B) -> B {
    bits.as_mut().iter_mut().zip(other.as_ref()).for_each(|(byte, other)| *byte &= other);
    bits
}

pub fn add_all(bits: &mut [u8], more: &[u8]) {
    bits.iter_mut().zip(more).for_each(|(byte, more)| *byte |= more);
}

pub fn add_set(program: impl Program, set: Set, bits: &mut [u8]) {
    match program.bits(set) {
        Some(more) => add_all(bits, more),
        None => set_bit(bits, set.0 as Kind),
    }
}
