//! Moves a chunk through the extended lexer, for which the buffer is a window on the input.

use crate::engine::compiled::Compiled;
use crate::engine::machine::{Machine, Phase};
use crate::engine::sink::Sink;
use crate::lexer::extended::{Extended, StateOf, Window};
use crate::lexer::incremental::shift_down;
use crate::recovery::driver::{drive, never};
use crate::recovery::strategy::Strategy;

/// `kept` bytes of the buffer are in use. `None` for `chunk` is the end of input.
pub fn feed<P: Compiled>(
    machine: &mut Machine<'_, P>,
    strategy: &mut impl Strategy,
    lexer: &mut StateOf<P>,
    (buffer, kept): (&mut [u8], &mut u16),
    chunk: Option<&[u8]>,
    sink: &mut impl Sink,
) {
    let (mut input, mut filled, mut has_room) =
        (chunk.unwrap_or_default(), usize::from(*kept), true);
    while machine.now.phase != Phase::Done {
        for place in buffer.iter_mut().skip(filled) {
            let Some(&byte) = input.split_off_first() else { break };
            (*place, filled) = (byte, filled + 1);
        }
        let bytes = buffer.get(..filled).unwrap_or_default();
        let window =
            Window { bytes, is_last: chunk.is_none(), following: input.first().copied(), has_room };
        let mut source = Extended::<P, false>::resume(machine.program, window, *lexer);
        drive(machine, strategy, &mut source, sink, never);
        *lexer = source.now;
        let unneeded = match lexer.release() {
            0 if !input.is_empty() => lexer.make_room(filled),
            passed => 0..passed,
        };
        let rest = buffer.get_mut(unneeded.start..).unwrap_or_default();
        if !unneeded.is_empty() {
            shift_down(rest, unneeded.len(), filled - unneeded.start);
        }
        (filled, has_room) = (filled - unneeded.len(), !unneeded.is_empty());
        if input.is_empty() {
            break;
        }
    }
    *kept = filled as u16;
}
