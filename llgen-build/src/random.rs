//! Seeded random numbers.

/// SplitMix64, so that a seed means the same everywhere.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = [(30, 0xBF58_476D_1CE4_E5B9), (27, 0x94D0_49BB_1331_11EB), (31, 1)]
            .iter()
            .fold(self.0, |bits, &(shift, factor)| (bits ^ bits >> shift).wrapping_mul(factor));
        (mixed % bound.max(1) as u64) as usize
    }
}
