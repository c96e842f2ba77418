//! The numbers of `[values]`: their ranges, and how their text is read.
#![allow(missing_docs)]

/// How the digits of an integer are written.
#[derive(Clone, Copy, Debug)]
pub struct Digits {
    /// Without one, a prefix such as `0x` tells, and else it is ten.
    pub radix: Option<u8>,
    /// So many digits of the fraction count. Without this there may be no fraction.
    pub decimals: Option<u8>,
}

/// An integer or a fixed-point number. `min` and `max` are scaled as the value is.
#[derive(Clone, Copy, Debug)]
pub struct Integer<T> {
    pub min: T,
    pub max: T,
    pub digits: Digits,
}

#[derive(Clone, Copy, Debug)]
pub struct Float<T> {
    pub min: T,
    pub max: T,
}

/// What digits are summed in. A small number needs no wide arithmetic.
trait Magnitude: Copy {
    const ZERO: Self;
    fn then(self, digit: u8, radix: u8) -> Option<Self>;
}

macro_rules! magnitudes {
    ($($integer:ty),*) => {$(
        impl Magnitude for $integer {
            const ZERO: Self = 0;

            fn then(self, digit: u8, radix: u8) -> Option<Self> {
                self.checked_mul(radix.into())?.checked_add(digit.into())
            }
        }
    )*};
}
magnitudes!(u32, u64, u128);

impl Digits {
    /// The radix of `text`, and what follows its prefix. In radix 16, `0b1` has no prefix.
    fn split_prefix(self, text: &[u8]) -> (u8, &[u8]) {
        let (radix, rest) = match text {
            [b'0', b'x' | b'X', rest @ ..] => (16, rest),
            [b'0', b'o' | b'O', rest @ ..] => (8, rest),
            [b'0', b'b' | b'B', rest @ ..] => (2, rest),
            _ => (10, text),
        };
        match self.radix {
            Some(own) if own != radix => (own, text),
            _ => (radix, rest),
        }
    }

    /// Whether `text` is negative, and its magnitude.
    fn read<M: Magnitude>(self, text: &[u8]) -> Option<(bool, M)> {
        let (is_negative, text) = match text {
            [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
            _ => (false, text),
        };
        let (radix, text) = self.split_prefix(text);
        let mut magnitude = M::ZERO;
        let mut has_digit = false;
        let mut is_in_fraction = false;
        let mut decimals_left = self.decimals.unwrap_or(0);
        for &byte in text.iter().filter(|&&byte| byte != b'_') {
            if byte == b'.' && !is_in_fraction && self.decimals.is_some() && radix == 10 {
                is_in_fraction = true;
                continue;
            }
            let digit = char::from(byte).to_digit(36).filter(|&digit| digit < radix.into())?;
            has_digit = true;
            if !is_in_fraction || decimals_left > 0 {
                magnitude = magnitude.then(digit as u8, radix)?;
                decimals_left -= u8::from(is_in_fraction);
            }
        }
        for _ in 0..decimals_left {
            magnitude = magnitude.then(0, 10)?;
        }
        has_digit.then_some((is_negative, magnitude))
    }
}

macro_rules! integers {
    ($($magnitude:ty, $signed:ty: $($integer:ty),*;)*) => {$($(
        impl Integer<$integer> {
            /// `None` if `text` does not fit.
            pub fn read(&self, text: &[u8]) -> Option<$integer> {
                let value: $integer = match self.digits.read::<$magnitude>(text)? {
                    (true, magnitude) => {
                        <$signed>::checked_sub_unsigned(0, magnitude)?.try_into().ok()?
                    }
                    (false, magnitude) => magnitude.try_into().ok()?,
                };
                (self.min <= value && value <= self.max).then_some(value)
            }

            /// A token that recovery has made up has no text, and gives the value nearest to 0.
            pub fn value(&self, text: &[u8]) -> $integer {
                self.read(text).unwrap_or(self.min.max(0).min(self.max))
            }
        }
    )*)*};
}
integers! {
    u32, i32: u8, u16, u32, i8, i16, i32;
    u64, i64: u64, i64, usize, isize;
    u128, i128: u128, i128;
}

/// The longest text of a float that may have `_` in it.
const LONGEST_GROUPED: usize = 64;

fn parse_float<T: core::str::FromStr>(text: &[u8]) -> Option<T> {
    if !text.contains(&b'_') {
        return str::from_utf8(text).ok()?.parse().ok();
    }
    let mut plain = [0; LONGEST_GROUPED];
    let mut length = 0;
    for &byte in text.iter().filter(|&&byte| byte != b'_') {
        *plain.get_mut(length)? = byte;
        length += 1;
    }
    str::from_utf8(plain.get(..length)?).ok()?.parse().ok()
}

macro_rules! floats {
    ($($float:ty),*) => {$(
        impl Float<$float> {
            /// `None` if `text` does not fit. The bounds are finite, so infinity and NaN never do.
            pub fn read(&self, text: &[u8]) -> Option<$float> {
                parse_float(text).filter(|value| (self.min..=self.max).contains(value))
            }

            /// As for an integer.
            pub fn value(&self, text: &[u8]) -> $float {
                self.read(text).unwrap_or(self.min.max(0.0).min(self.max))
            }
        }
    )*};
}
floats!(f32, f64);
