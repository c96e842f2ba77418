//! The part of the input that the lexer can see.

/// Its methods are constants for whole input, so that the code for streams is left out there.
pub trait Window: Copy {
    const IS_STREAM: bool = false;
    /// Junk that stands together is one token. Only a parse that reports nothing can do without.
    const JOINS_JUNK: bool = true;
    /// It is the start of input that may go on, and is parsed only once.
    const IS_PREFIX: bool = false;

    fn bytes(&self) -> &[u8];

    /// The input ends with it.
    #[inline(always)]
    fn is_last(&self) -> bool {
        true
    }

    /// The next byte, which a full buffer has no room for.
    #[inline(always)]
    fn following(&self) -> Option<u8> {
        None
    }

    /// Whether a decision may wait for more.
    #[inline(always)]
    fn can_wait(&self) -> bool {
        false
    }

    /// The same, for a lexer that reads ahead of a parser which needs the bytes from `needed` on.
    #[inline(always)]
    fn ahead_of(self, _needed: usize) -> Self {
        self
    }

    #[inline(always)]
    fn rest(&self, from: usize) -> &[u8] {
        self.bytes().get(from..).unwrap_or_default()
    }
}

/// All of the input.
#[derive(Clone, Copy)]
pub struct Whole<'a, const JOINS_JUNK: bool = true>(pub &'a [u8]);

impl<const JOINS_JUNK: bool> Window for Whole<'_, JOINS_JUNK> {
    const JOINS_JUNK: bool = JOINS_JUNK;

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.0
    }
}

/// The start of some input.
#[derive(Clone, Copy)]
pub struct Unfinished<'a>(pub &'a [u8]);

impl Window for Unfinished<'_> {
    // To find the end of a run of junk it would have to wait.
    const JOINS_JUNK: bool = false;
    const IS_PREFIX: bool = true;

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.0
    }

    #[inline(always)]
    fn is_last(&self) -> bool {
        false
    }

    #[inline(always)]
    fn can_wait(&self) -> bool {
        true
    }
}

/// What a stream has in its buffer.
#[derive(Clone, Copy)]
pub struct Buffered<'a> {
    pub bytes: &'a [u8],
    pub is_last: bool,
    pub following: Option<u8>,
    /// Where the parser was when it began to read ahead. The bytes before that can make room.
    pub needed: Option<usize>,
}

impl Window for Buffered<'_> {
    const IS_STREAM: bool = true;

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.bytes
    }

    #[inline(always)]
    fn is_last(&self) -> bool {
        self.is_last
    }

    #[inline(always)]
    fn following(&self) -> Option<u8> {
        self.following
    }

    #[inline(always)]
    fn can_wait(&self) -> bool {
        self.following.is_none() || self.needed.is_some_and(|needed| needed > 0)
    }

    #[inline(always)]
    fn ahead_of(self, needed: usize) -> Self {
        Self { needed: self.needed.or(Some(needed)), ..self }
    }
}
