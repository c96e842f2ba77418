//! The stack of lexer modes.

use crate::tables::lexicon::Detail;
use crate::tables::switch::Empty;

/// How often nested modes may change. Nesting of one mode in itself is only counted.
const RUNS: usize = 32;

/// Runs of equal modes, as a mode and a count.
#[derive(Clone, Copy, Debug)]
pub struct Modes {
    modes: [u8; RUNS],
    counts: [u16; RUNS],
    runs: u8,
}

impl Empty for Modes {
    const EMPTY: Self = Self { modes: [0; RUNS], counts: [0; RUNS], runs: 0 };
}

impl Modes {
    #[inline(always)]
    fn top(&self) -> usize {
        usize::from(self.runs).wrapping_sub(1)
    }

    #[inline(always)]
    pub fn current(&self) -> usize {
        self.modes.get(self.top()).map_or(0, |&mode| mode.into())
    }

    fn push(&mut self, mode: u8) -> Option<()> {
        let top = self.top();
        match self.counts.get_mut(top) {
            Some(count) if *count < u16::MAX && self.modes.get(top) == Some(&mode) => *count += 1,
            _ => {
                *self.modes.get_mut(usize::from(self.runs))? = mode;
                *self.counts.get_mut(usize::from(self.runs))? = 1;
                self.runs += 1;
            }
        }
        Some(())
    }

    fn pop(&mut self) {
        let top = self.top();
        if let Some(count) = self.counts.get_mut(top) {
            *count -= 1;
            self.runs -= u8::from(*count == 0);
        }
    }

    /// Leaves and enters modes as `detail` asks; `None` if there is no room.
    pub fn change(&mut self, detail: &Detail<'_>) -> Option<()> {
        (0..detail.pops).for_each(|_| self.pop());
        detail.pushes.iter().try_for_each(|&mode| self.push(mode))
    }
}
