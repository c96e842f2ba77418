//! What a parse keeps from one unbounded decision to the next.

use crate::tables::switch::Empty;

/// Looking ahead may take this many steps for each byte of input; and beyond that `GRACE`, and
/// as many again for each 64 slots of scratch, up to `MOST_GRACE`.
const STEPS_A_BYTE: u32 = 1 << 14;
const GRACE: u32 = 1 << 24;
const MOST_GRACE: u32 = 1 << 31;

/// Guessing pauses once it has read the input this many times over for brackets that never close.
const MOST_WASTED_READINGS: usize = 16;

/// Bounds the work of looking ahead by the length of the input.
#[derive(Clone, Copy)]
pub struct Budget {
    /// The steps that have been taken, less those earned since.
    debt: u32,
    /// The furthest offset that has been seen.
    furthest: usize,
    /// The bytes that have been searched in vain for a closing bracket.
    wasted: usize,
}

fn narrow(count: usize) -> u32 {
    u32::try_from(count).unwrap_or(u32::MAX)
}

impl Budget {
    pub const FULL: Self = Self { debt: 0, furthest: 0, wasted: 0 };

    fn reach(&mut self, offset: usize) {
        let gained = offset.wrapping_sub(self.furthest);
        if gained as isize > 0 {
            self.furthest = offset;
            self.debt = self.debt.saturating_sub(narrow(gained).saturating_mul(STEPS_A_BYTE));
        }
    }

    /// Pays for `steps` up to `offset`, with so many `slots` of scratch. Returns whether it could.
    pub fn spend(&mut self, steps: usize, offset: usize, slots: usize) -> bool {
        self.reach(offset);
        self.debt = self.debt.saturating_add(narrow(steps));
        let is_within = self.debt <= GRACE.saturating_mul(1 + narrow(slots >> 6)).min(MOST_GRACE);
        if !is_within {
            // Recovery needs something to go on with.
            self.debt /= 2;
        }
        is_within
    }

    /// A search for a closing bracket has read from `start` to `end` in vain.
    pub fn waste(&mut self, start: usize, end: usize) {
        self.reach(end);
        self.wasted = self.wasted.saturating_add(end.wrapping_sub(start));
    }

    pub fn allows_guesses(&self) -> bool {
        self.wasted / MOST_WASTED_READINGS <= self.furthest
    }
}

/// How far a scout has got on the guesses that the machine is about to make.
#[derive(Clone, Copy)]
pub struct Scouted {
    /// It has matched all tokens before this offset.
    pub until: usize,
    /// It could go no further.
    pub has_failed: bool,
}

impl Scouted {
    pub const NOTHING: Self = Self { until: 0, has_failed: false };
}

#[derive(Clone, Copy)]
pub struct Ledger {
    pub budget: Budget,
    pub scouted: Scouted,
    /// How many answers of the backtracker's route have been used.
    pub route_used: usize,
}

impl Empty for Ledger {
    const EMPTY: Self = Self { budget: Budget::FULL, scouted: Scouted::NOTHING, route_used: 0 };
}
