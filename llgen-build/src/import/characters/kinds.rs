//! The kinds of character between which a run may be cut.
//!
//! Letters are one kind, and so are digits, control characters and all beyond ASCII. Each sign and
//! each white space is a kind of its own.

use crate::import::regular::Ranges;
use std::sync::LazyLock;

/// A set of kinds, with a bit for each.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Kinds(u64);

pub fn letters() -> Ranges {
    Ranges::from_iter([('A'.into(), 'Z'.into()), ('a'.into(), 'z'.into())])
}

/// The characters of each kind, in the order of their bits.
static CHARACTERS: LazyLock<Vec<Ranges>> = LazyLock::new(|| {
    let signs = (' '..='~').filter(|sign| !sign.is_ascii_alphanumeric()).chain(['\t', '\r', '\n']);
    let controls = Ranges::of((0..=0x7F_u8).filter(|byte| byte.is_ascii_control()));
    let mut all = vec![letters(), Ranges::between('0', '9'), Ranges::between('\u{80}', char::MAX)];
    all.push(controls.without(&Ranges::of(['\t', '\r', '\n'])));
    all.extend(signs.map(Ranges::one));
    all
});

impl Kinds {
    pub const LETTERS: Self = Self(0b1);
    pub const LETTERS_AND_DIGITS: Self = Self(0b11);
    /// What words are made of: letters, digits and all beyond ASCII.
    pub const WORDS: Self = Self(0b111);

    pub fn of(ranges: &Ranges) -> Self {
        let present = CHARACTERS.iter().enumerate().filter(|(_, kind)| kind.meets(ranges));
        Self(present.fold(0, |bits, (index, _)| bits | 1 << index))
    }

    pub fn characters(self) -> Ranges {
        let indices = (0..CHARACTERS.len()).filter(|index| self.0 & 1 << index != 0);
        indices.flat_map(|index| CHARACTERS[index].iter()).collect()
    }

    /// Each kind by itself.
    pub fn iter(self) -> impl Iterator<Item = Self> {
        (0..CHARACTERS.len()).map(|index| Self(1 << index)).filter(move |kind| kind.meets(self))
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
