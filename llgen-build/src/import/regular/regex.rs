//! Regular expressions, and constructors that keep them short.

use super::ranges::Ranges;

/// How often a part is repeated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub min: usize,
    /// `None` for no bound.
    pub max: Option<usize>,
}

impl Count {
    pub const ONCE: Self = Self { min: 1, max: Some(1) };
    pub const OPTIONAL: Self = Self { min: 0, max: Some(1) };
    pub const ANY: Self = Self { min: 0, max: None };
    pub const SOME: Self = Self { min: 1, max: None };

    pub fn exactly(times: usize) -> Self {
        Self { min: times, max: Some(times) }
    }

    /// The count that `?`, `*` or `+` stands for.
    pub fn of_sign(sign: char) -> Option<Self> {
        match sign {
            '?' => Some(Self::OPTIONAL),
            '*' => Some(Self::ANY),
            '+' => Some(Self::SOME),
            _ => None,
        }
    }

    pub fn repeats(self) -> bool {
        self.max.is_none_or(|max| max > 1)
    }

    /// How many copies of the part it takes to write the repetition out.
    pub fn copies(self) -> usize {
        self.max.unwrap_or(self.min + 1)
    }

    /// As patterns and rules write it.
    pub fn suffix(self) -> String {
        match (self.min, self.max) {
            (0, Some(1)) => "?".into(),
            (0, None) => "*".into(),
            (1, None) => "+".into(),
            (min, None) => format!("{{{min},}}"),
            (min, Some(max)) if min == max => format!("{{{min}}}"),
            (min, Some(max)) => format!("{{{min},{max}}}"),
        }
    }

    fn plus(self, other: Self) -> Self {
        let max = self.max.zip(other.max).map(|(own, other)| own + other);
        Self { min: self.min + other.min, max }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Regex {
    /// Any one of these symbols.
    Set(Ranges),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat(Box<Regex>, Count),
    /// A repetition that stops before it goes on.
    Lazy(Box<Regex>, Count),
}

impl Regex {
    pub const EMPTY: Self = Self::Sequence(Vec::new());

    /// Joins neighbours that repeat the same thing: `a a*` becomes `a+`.
    pub fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut joined: Vec<Self> = Vec::new();
        for part in parts.into_iter().flat_map(Self::into_sequence) {
            let (base, count) = part.repetition();
            match joined.pop_if(|last| last.repetition().0 == base) {
                Some(last) => joined.push(base.clone().repeat(last.repetition().1.plus(count))),
                None => joined.push(part),
            }
        }
        if joined.len() == 1 { joined.remove(0) } else { Self::Sequence(joined) }
    }

    /// Joins sets, and turns an empty alternative into `?`. The order is not kept.
    pub fn choice(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut set = Ranges::default();
        let mut others = Vec::new();
        let mut count = Count::ONCE;
        for part in parts.into_iter().flat_map(Self::into_choice) {
            match part {
                Self::Set(ranges) => set.add(&ranges),
                _ if part == Self::EMPTY => count = Count::OPTIONAL,
                _ => others.push(part),
            }
        }
        if !set.is_empty() {
            others.insert(0, Self::Set(set));
        }
        match others.len() {
            0 if count == Count::OPTIONAL => Self::EMPTY,
            0 => Self::Set(Ranges::default()),
            1 => others.remove(0).repeat(count),
            _ => Self::Choice(others).repeat(count),
        }
    }

    pub fn repeat(self, count: Count) -> Self {
        match self {
            _ if count == Count::ONCE => self,
            _ if count.max == Some(0) || self == Self::EMPTY => Self::EMPTY,
            Self::Repeat(part, inner) if count == Count::OPTIONAL && inner.min <= 1 => {
                Self::Repeat(part, Count { min: 0, ..inner })
            }
            _ => Self::Repeat(Box::new(self), count),
        }
    }

    /// What is repeated, and how often.
    fn repetition(&self) -> (&Self, Count) {
        match self {
            Self::Repeat(part, count) => (part, *count),
            _ => (self, Count::ONCE),
        }
    }

    pub fn into_sequence(self) -> Vec<Self> {
        if let Self::Sequence(parts) = self { parts } else { vec![self] }
    }

    fn into_choice(self) -> Vec<Self> {
        if let Self::Choice(parts) = self { parts } else { vec![self] }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Set(_) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat(part, _) | Self::Lazy(part, _) => std::slice::from_ref(part),
        }
    }

    /// How many sets it has, as it is written.
    pub fn size(&self) -> usize {
        self.parts().iter().map(Self::size).sum::<usize>().max(1)
    }

    pub fn depth(&self) -> usize {
        self.parts().iter().map(|part| part.depth() + 1).max().unwrap_or(0)
    }

    pub fn is_nullable(&self) -> bool {
        match self {
            Self::Set(_) => false,
            Self::Sequence(parts) => parts.iter().all(Self::is_nullable),
            Self::Choice(parts) => parts.iter().any(Self::is_nullable),
            Self::Repeat(part, count) | Self::Lazy(part, count) => {
                count.min == 0 || part.is_nullable()
            }
        }
    }

    /// Whether its matches have a greatest length.
    pub fn is_bounded(&self) -> bool {
        match self {
            Self::Repeat(_, count) | Self::Lazy(_, count) if count.max.is_none() => false,
            _ => self.parts().iter().all(Self::is_bounded),
        }
    }

    /// All the symbols that it has.
    pub fn symbols(&self) -> Ranges {
        match self {
            Self::Set(ranges) => ranges.clone(),
            _ => Self::gather(self.parts(), Self::symbols),
        }
    }

    /// The symbols that a match can begin with.
    pub fn first(&self) -> Ranges {
        match self {
            Self::Set(ranges) => ranges.clone(),
            Self::Sequence(parts) => {
                let solid = parts.iter().position(|part| !part.is_nullable());
                Self::gather(&parts[..solid.map_or(parts.len(), |index| index + 1)], Self::first)
            }
            _ => Self::gather(self.parts(), Self::first),
        }
    }

    /// The symbols that a match can end with.
    pub fn last(&self) -> Ranges {
        match self {
            Self::Set(ranges) => ranges.clone(),
            Self::Sequence(parts) => {
                let solid = parts.iter().rposition(|part| !part.is_nullable());
                Self::gather(&parts[solid.unwrap_or(0)..], Self::last)
            }
            _ => Self::gather(self.parts(), Self::last),
        }
    }

    fn gather(parts: &[Self], symbols: fn(&Self) -> Ranges) -> Ranges {
        let sets: Vec<_> = parts.iter().map(symbols).collect();
        sets.iter().flat_map(Ranges::iter).collect()
    }

    /// The same expression with other sets.
    pub fn map(&self, change: &mut impl FnMut(&Ranges) -> Ranges) -> Self {
        match self {
            Self::Set(ranges) => Self::Set(change(ranges)),
            Self::Sequence(parts) => Self::Sequence(parts.iter().map(|p| p.map(change)).collect()),
            Self::Choice(parts) => Self::Choice(parts.iter().map(|p| p.map(change)).collect()),
            Self::Repeat(part, count) => Self::Repeat(Box::new(part.map(change)), *count),
            Self::Lazy(part, count) => Self::Lazy(Box::new(part.map(change)), *count),
        }
    }
}
