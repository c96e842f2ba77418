//! Seeded random numbers, the same on every machine.

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let bits = (self.0 ^ self.0 >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        (bits >> 32) as usize % bound.max(1)
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// `text` with up to `most` characters removed, inserted or replaced.
    pub fn mutate(&mut self, text: &str, alphabet: &str, most: usize) -> String {
        let (mut letters, alphabet): (Vec<_>, Vec<_>) =
            (text.chars().collect(), alphabet.chars().collect());
        for _ in 0..self.below(most + 1) {
            let (at, edit) = (self.below(letters.len() + 1), self.below(3));
            letters.splice(
                at..letters.len().min(at + usize::from(edit > 0)),
                (edit < 2).then(|| *self.pick(&alphabet)),
            );
        }
        letters.into_iter().collect()
    }
}
