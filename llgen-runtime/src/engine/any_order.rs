//! Keeps count of the parts of a `&&`.
//!
//! The tables have `a && b? && c*` as the loop `(a | b | c)+`, and decide as for that. Each part
//! that is taken leaves a *stub* on the stack: a frame at the end of its alternative, which does
//! nothing if it is returned to. After `b a`, the stubs show that `b` may not come again, and
//! that the loop may end. Leaving the loop takes them off. So a `&&` can nest, and needs no state
//! but the stack.

use super::stack::{Frames, SlotOf};
use crate::tables::code::{Item, Symbol};
use crate::tables::compact::Turn;
use crate::tables::lookup::Lookup;
use crate::tables::program::Program;
use crate::tables::token::Kind;

/// The parts whose stubs lie on top of `stack`, down to the one that has opened the loop.
pub fn taken<P: Program>(program: P, stack: &[SlotOf<P>]) -> impl Iterator<Item = usize> {
    let mut has_opened = false;
    stack.iter().rev().map_while(move |frame| {
        match program.turn_ending_at(frame.item()).filter(|_| !has_opened)? {
            Turn::Opens(part) => {
                has_opened = true;
                Some(part)
            }
            Turn::Once(part) | Turn::Again(part) => Some(part),
            Turn::Closes(_) => None,
        }
    })
}

pub fn allows<P: Program>(program: P, stack: &[SlotOf<P>], turn: Turn) -> bool {
    match turn {
        Turn::Opens(_) | Turn::Again(_) => true,
        Turn::Once(part) => taken(program, stack).all(|own| own != part),
        Turn::Closes(required) => {
            taken(program, stack).filter(|&part| part < required).count() == required
        }
    }
}

/// Whether `token`, which the tables would take, repeats a part or leaves a required one out.
pub fn refuses<P: Program>(program: P, frames: Frames<'_, P>, token: Kind) -> bool {
    let Frames { item, base: mut stack } = frames;
    let mut item = item.unwrap_or(Item::BOTTOM);
    loop {
        item = match program.symbol(item) {
            Symbol::Terminal(_) => return false,
            Symbol::Op(_) => item.next(),
            Symbol::End(_) => stack.split_off_last().map_or(Item::BOTTOM, |frame| frame.item()),
            // Only the decision can tell which part it is.
            Symbol::Call { callee, .. } if program.window(callee, token).is_some() => return false,
            Symbol::Call { callee, .. } => {
                let predicted = program.predict(callee, token);
                let Some(alternative) = predicted.or(program.empty(callee)) else { return false };
                // What is called last may be a helper that leads on to the loop. What is called
                // earlier, and takes the token, can only open a loop of its own.
                let is_jump = matches!(program.symbol(item.next()), Symbol::End(_));
                match program.turn(alternative) {
                    Some((turn, _)) if !allows(program, stack, turn) => return true,
                    Some((Turn::Closes(_), _)) => {
                        let depth = stack.len() - taken(program, stack).count();
                        stack = stack.get(..depth).unwrap_or_default();
                        alternative
                    }
                    Some(_) => return false,
                    None if predicted.is_some() && !is_jump => return false,
                    None if is_jump => alternative,
                    None => item.next(),
                }
            }
        };
    }
}
