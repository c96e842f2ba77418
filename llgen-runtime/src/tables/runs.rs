//! Passes runs of bytes on which the lexer stays in one state, a word at a time.
#![allow(missing_docs)]

/// The bytes on which a state stays put, in a form that allows testing many at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Run {
    /// No such form: see [`DenseLexer::members`](super::dense::DenseLexer::members).
    Listed,
    /// ASCII from the first to the second.
    Between(u8, u8),
    /// ASCII in any of these ranges, of which some may be repeated.
    Among([(u8, u8); 4]),
    /// Any byte that is not below the first, which is ASCII, and is neither of the others.
    Except(u8, u8, u8),
    /// Any byte but these, of which some may be repeated.
    Besides([u8; 4]),
}

const ONES: u64 = u64::MAX / 255;
pub(crate) const HIGH: u64 = ONES * 0x80;

/// Moves on by whole words until `stops` sets a byte's high bit. Only the lowest need be right.
#[inline(always)]
fn words(bytes: &[u8], mut position: usize, stops: impl Fn(u64) -> u64) -> Result<usize, usize> {
    while let Some(word) =
        bytes.get(position..position.wrapping_add(8)).and_then(<[u8]>::first_chunk)
    {
        let found = stops(u64::from_le_bytes(*word)) & HIGH;
        if found != 0 {
            return Ok(position + found.trailing_zeros() as usize / 8);
        }
        position += 8;
    }
    Err(position)
}

#[inline(always)]
fn splat(byte: u8) -> u64 {
    ONES * u64::from(byte)
}

impl Run {
    /// Sets the high bit of the first byte of `word` that is in none of the ASCII `ranges`.
    #[inline(always)]
    pub(crate) fn outside([a, b, c, d]: [(u8, u8); 4], word: u64) -> u64 {
        let inside = |(low, high): (u8, u8)| {
            word.wrapping_add(splat(0x80 - low)) ^ word.wrapping_add(splat(0x7F - high))
        };
        word | !(inside(a) | inside(b) | inside(c) | inside(d))
    }

    /// Where the run ends; or as an error, from where on its bytes must be tested one by one.
    #[inline(always)]
    pub(crate) fn pass_words(self, bytes: &[u8], position: usize) -> Result<usize, usize> {
        let below = |word: u64, bound: u8| word.wrapping_sub(splat(bound)) & !word;
        match self {
            Self::Listed => Err(position),
            Self::Between(low, high) => words(bytes, position, |word| {
                word | word.wrapping_sub(splat(low)) | word.wrapping_add(splat(0x7F - high))
            }),
            Self::Among(ranges) => words(
                bytes,
                position,
                #[inline(always)]
                |word| Self::outside(ranges, word),
            ),
            Self::Besides([a, b, c, d]) => words(bytes, position, |word| {
                let is = |byte| below(word ^ splat(byte), 1);
                is(a) | is(b) | is(c) | is(d)
            }),
            Self::Except(low, a, b) => words(bytes, position, |word| {
                below(word, low) | below(word ^ splat(a), 1) | below(word ^ splat(b), 1)
            }),
        }
    }
}
