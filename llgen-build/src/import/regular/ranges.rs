//! A set of symbols, as ranges.

/// The end of input, as a symbol beyond all characters.
pub const END: u32 = char::MAX as u32 + 1;

/// The ranges include their ends. They are in order, and neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ranges(Vec<(u32, u32)>);

impl FromIterator<(u32, u32)> for Ranges {
    fn from_iter<I: IntoIterator<Item = (u32, u32)>>(ranges: I) -> Self {
        let mut sorted: Vec<_> = ranges.into_iter().filter(|(low, high)| low <= high).collect();
        sorted.sort_unstable();
        let mut merged: Vec<(u32, u32)> = Vec::new();
        for (low, high) in sorted {
            match merged.last_mut() {
                Some(last) if low <= last.1 + 1 => last.1 = last.1.max(high),
                _ => merged.push((low, high)),
            }
        }
        Self(merged)
    }
}

impl Ranges {
    pub fn between(low: impl Into<u32>, high: impl Into<u32>) -> Self {
        Self::from_iter([(low.into(), high.into())])
    }

    pub fn one(symbol: impl Into<u32>) -> Self {
        let symbol = symbol.into();
        Self::between(symbol, symbol)
    }

    pub fn of(symbols: impl IntoIterator<Item = impl Into<u32>>) -> Self {
        symbols.into_iter().map(Into::into).map(|symbol| (symbol, symbol)).collect()
    }

    /// All that UTF-8 can hold.
    pub fn characters() -> Self {
        Self(vec![(0, 0xD7FF), (0xE000, char::MAX.into())])
    }

    /// `letter` in both cases if it is ASCII, and else just itself.
    pub fn any_ascii_case(letter: char) -> Self {
        Self::of([letter.to_ascii_lowercase(), letter.to_ascii_uppercase()])
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.0.iter().copied()
    }

    pub fn symbols(&self) -> impl Iterator<Item = u32> + '_ {
        self.iter().flat_map(|(low, high)| low..=high)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.iter().map(|(low, high)| (high - low + 1) as usize).sum()
    }

    /// Its symbol, if it has just one.
    pub fn only(&self) -> Option<u32> {
        match self.0[..] {
            [(low, high)] if low == high => Some(low),
            _ => None,
        }
    }

    /// One of its characters that is easy to read.
    pub fn example(&self) -> u32 {
        let liked = ('a'..='z').chain('0'..='9').chain(' '..='~').map(u32::from);
        liked.chain(self.symbols()).find(|&symbol| self.contains(symbol)).unwrap_or(0)
    }

    pub fn contains(&self, symbol: u32) -> bool {
        let index = self.0.partition_point(|&(_, high)| high < symbol);
        self.0.get(index).is_some_and(|&(low, _)| low <= symbol)
    }

    pub fn add(&mut self, other: &Self) {
        *self = self.iter().chain(other.iter()).collect();
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut shared = Vec::new();
        for (low, high) in self.iter() {
            let first = other.0.partition_point(|&(_, other_high)| other_high < low);
            let meeting = other.0[first..].iter().take_while(|&&(other_low, _)| other_low <= high);
            shared.extend(meeting.map(|range| (range.0.max(low), range.1.min(high))));
        }
        Self(shared)
    }

    pub fn meets(&self, other: &Self) -> bool {
        !self.intersection(other).is_empty()
    }

    pub fn without(&self, other: &Self) -> Self {
        let mut gaps = Vec::new();
        let mut start = 0;
        for (low, high) in other.iter() {
            if start < low {
                gaps.push((start, low - 1));
            }
            start = high + 1;
        }
        gaps.push((start, u32::MAX));
        self.intersection(&Self(gaps))
    }
}
