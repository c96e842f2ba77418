//! Sets of terminals.

/// A bit set. Equal sets have equal words: there are no trailing zeros.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Set(Vec<u64>);

impl Set {
    pub fn of(member: usize) -> Self {
        let mut set = Self::default();
        set.insert(member);
        set
    }

    pub fn insert(&mut self, member: usize) {
        while self.0.len() <= member / 64 {
            self.0.push(0);
        }
        self.0[member / 64] |= 1 << (member % 64);
    }

    pub fn contains(&self, member: usize) -> bool {
        member / 64 < self.0.len() && self.0[member / 64] >> (member % 64) & 1 != 0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn add(&mut self, other: &Self) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        // An index loop: build scripts run unoptimised, where iterators are several times slower.
        let (mine, theirs, mut index) = (self.0.as_mut_slice(), other.0.as_slice(), 0);
        while index < theirs.len() {
            mine[index] |= theirs[index];
            index += 1;
        }
    }

    fn masked(&self, other: &Self, flip: u64) -> Self {
        let (mine, theirs) = (self.0.as_slice(), other.0.as_slice());
        let word = |index: usize| {
            mine[index] & (flip ^ if index < theirs.len() { theirs[index] } else { 0 })
        };
        // Most results are empty, and those then take no memory.
        let mut length = mine.len();
        while length > 0 && word(length - 1) == 0 {
            length -= 1;
        }
        let mut words = Vec::with_capacity(length);
        while words.len() < length {
            words.push(word(words.len()));
        }
        Self(words)
    }

    pub fn and(&self, other: &Self) -> Self {
        self.masked(other, 0)
    }

    pub fn without(&self, other: &Self) -> Self {
        self.masked(other, !0)
    }

    pub fn meets(&self, other: &Self) -> bool {
        let (mine, theirs, mut index) = (self.0.as_slice(), other.0.as_slice(), 0);
        while index < mine.len() && index < theirs.len() {
            if mine[index] & theirs[index] != 0 {
                return true;
            }
            index += 1;
        }
        false
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        let (mut index, mut word) = (0, 0u64);
        std::iter::from_fn(move || {
            while word == 0 {
                word = *self.0.get(index)?;
                index += 1;
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some((index - 1) * 64 + bit)
        })
    }

    /// Each run of 64 terminals that holds a member: its number, and a bit for each.
    pub fn words(&self) -> impl Iterator<Item = (usize, u64)> {
        self.0.iter().copied().enumerate().filter(|&(_, word)| word != 0)
    }

    /// The members of more than one of `sets`.
    pub fn repeated<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        let (mut seen, mut again) = (Self::default(), Self::default());
        for set in sets {
            again.add(&seen.and(set));
            seen.add(set);
        }
        again
    }
}

impl FromIterator<usize> for Set {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut set = Self::default();
        members.into_iter().for_each(|member| set.insert(member));
        set
    }
}
