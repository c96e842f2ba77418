//! The lexer's automaton as a dense table, with tight loops for states that loop on themselves.
#![allow(missing_docs)]

/// A *step* is 0 for none; below `first_row`, a token that ends with this byte; otherwise
/// `first_row` plus the index in `rows` of the next state.
pub struct FastLexer<'a> {
    /// The first step, by mode and byte.
    pub first: &'a [[u16; 256]],
    pub classes: &'a [u8; 256],
    /// A row has the token accepted or 0, the number of its run or 0, then a step a class.
    /// Zeros at the end let every row be read as 258 cells, with one check of bounds.
    pub rows: &'a [u16],
    pub first_row: u16,
    /// Bit `n` says that the byte is in run `n + 1`.
    pub members: &'a [u8; 256],
    pub runs: &'a [Run],
    /// A skipped token that is just any number of the bytes in one run, and that run's bit in
    /// `members`; or zeros. It is passed without a step through the rows.
    pub blank: (u16, u8),
}

/// The bytes on which a state stays put, in a form that allows testing many at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Run {
    /// No such form: see [`FastLexer::members`].
    Listed,
    /// ASCII from the first to the second.
    Between(u8, u8),
    /// Any byte that is not below the first, which is ASCII, and is neither of the others.
    Except(u8, u8, u8),
}

const ONES: u64 = u64::MAX / 255;
const HIGH: u64 = ONES * 0x80;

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

impl FastLexer<'_> {
    /// Added to the number of a run after which the state has no way on, and accepts.
    pub const ENDS_TOKEN: u16 = 16;

    #[inline(always)]
    fn pass(&self, run: usize, bytes: &[u8], position: usize) -> usize {
        // An arm for each, so that each run of a known grammar gets code with its own constants.
        // The first run is mostly that of the blanks, which seldom come this way.
        match run {
            2 => self.pass_run::<1>(bytes, position),
            3 => self.pass_run::<2>(bytes, position),
            1 if self.blank.1 == 0 => self.pass_run::<0>(bytes, position),
            _ => self.pass_listed(1 << (run.wrapping_sub(1) % 8), bytes, position),
        }
    }

    #[inline(always)]
    fn pass_run<const INDEX: usize>(&self, bytes: &[u8], position: usize) -> usize {
        match self.runs.get(INDEX).map(|run| run.pass_words(bytes, position)) {
            Some(Err(position)) => self.pass_listed(1 << INDEX, bytes, position),
            Some(Ok(end)) => end,
            None => position,
        }
    }

    #[inline(always)]
    fn pass_listed(&self, bit: u8, bytes: &[u8], mut position: usize) -> usize {
        while bytes.get(position).is_some_and(|&byte| self.members[usize::from(byte)] & bit != 0) {
            position += 1;
        }
        position
    }

    /// The end of the blanks at `position`, unless they might go on past `bytes`.
    #[inline(always)]
    pub(crate) fn blanks(&self, bytes: &[u8], mut position: usize) -> Option<usize> {
        let is_blank = |byte: u8| self.members[usize::from(byte)] & self.blank.1 != 0;
        while let byte = *bytes.get(position)?
            && is_blank(byte)
        {
            position += 1;
            if byte == b'\n' && is_blank(b' ') {
                let (Ok(end) | Err(end)) = Run::Between(b' ', b' ').pass_words(bytes, position);
                position = end;
            }
        }
        Some(position)
    }

    /// The kind and the end of the token at `position`. Gives up if the token might go on past
    /// `bytes`, has an effect, or would have to fall back to a shorter match.
    #[inline(always)]
    pub(crate) fn next(
        &self,
        bytes: &[u8],
        mut position: usize,
        mode: usize,
    ) -> Option<(u16, usize)> {
        let mut step = usize::from(self.first.get(mode)?[usize::from(*bytes.get(position)?)]);
        while let Some(start) = step.checked_sub(self.first_row.into()) {
            let row: &[u16; 258] = self.rows.get(start..start + 258)?.first_chunk()?;
            position += 1;
            if row[1] != 0 {
                position = self.pass(usize::from(row[1] & !Self::ENDS_TOKEN), bytes, position);
                if row[1] & Self::ENDS_TOKEN != 0 {
                    return (position < bytes.len()).then_some((row[0], position));
                }
            }
            step = row[2 + usize::from(self.classes[usize::from(*bytes.get(position)?)])].into();
            if step == 0 {
                return (row[0] != 0).then_some((row[0], position));
            }
        }
        (step != 0).then_some((step as u16, position + 1))
    }
}

impl Run {
    /// Where the run ends; or as an error, from where on its bytes must be tested one by one.
    #[inline(always)]
    fn pass_words(self, bytes: &[u8], position: usize) -> Result<usize, usize> {
        let splat = |byte: u8| ONES * u64::from(byte);
        let below = |word: u64, bound: u8| word.wrapping_sub(splat(bound)) & !word;
        match self {
            Self::Listed => Err(position),
            Self::Between(low, high) => words(bytes, position, |word| {
                word | word.wrapping_sub(splat(low)) | word.wrapping_add(splat(0x7F - high))
            }),
            Self::Except(low, a, b) => words(bytes, position, |word| {
                below(word, low) | below(word ^ splat(a), 1) | below(word ^ splat(b), 1)
            }),
        }
    }
}
