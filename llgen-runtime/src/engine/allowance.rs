//! Bounds the work of looking ahead by the length of the input.

use crate::tables::switch::Empty;

/// Looking ahead may take this many steps for each byte of input; and beyond that `GRACE`, and
/// as many again for each 64 slots of scratch. That ends a hopeless parse within seconds.
const ALLOWANCE: u32 = 1 << 14;
const GRACE: u32 = 1 << 24;
const MOST_GRACE: u32 = 1 << 31;

/// Keeps looking ahead within its allowance.
#[derive(Clone, Copy)]
pub struct Account {
    /// The steps that have been taken, less the allowance earned since.
    debt: u32,
    /// The furthest offset that has been seen.
    furthest: usize,
}

impl Empty for Account {
    const EMPTY: Self = Self { debt: 0, furthest: 0 };
}

impl Account {
    /// Pays for `steps` up to `offset`, with so many `slots` of scratch; `None` if that is too much.
    pub fn spend(&mut self, steps: usize, offset: usize, slots: usize) -> Option<()> {
        let narrow = |count: usize| u32::try_from(count).unwrap_or(u32::MAX);
        let gained = offset.wrapping_sub(self.furthest);
        if gained as isize > 0 {
            let earned = narrow(gained).saturating_mul(ALLOWANCE);
            (self.furthest, self.debt) = (offset, self.debt.saturating_sub(earned));
        }
        self.debt = self.debt.saturating_add(narrow(steps));
        (self.debt <= GRACE.saturating_mul(1 + narrow(slots >> 6)).min(MOST_GRACE)).then_some(())
    }

    /// After the allowance has run out: leaves recovery something to go on with.
    pub fn halved(self) -> Self {
        Self { debt: self.debt / 2, ..self }
    }
}
