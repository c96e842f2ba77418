//! The tokens of a stream that wait for a decision or a repair, as a source.

use super::source::{Amendment, Skips, Source};
use crate::tables::token::Lexed;

/// Bytes that a waiting token takes beside its text: its kind, the text's length, and its span.
/// They follow the text of the token before.
pub const RECORD: usize = 4 + 2 * size_of::<usize>();

#[derive(Clone)]
pub struct Queue<'a> {
    /// Each token's record, then its text.
    pub bytes: &'a [u8],
    pub has_room: bool,
    /// Recovery has asked to leave the lexer's modes.
    pub leaves_modes: bool,
}

/// Fills in the record at the front of `bytes`.
pub fn write_record(bytes: &mut [u8], token: Lexed, length: usize) {
    let (kind, length) = (token.kind.to_le_bytes(), (length as u16).to_le_bytes());
    let (start, end) = (token.start.to_le_bytes(), token.end.to_le_bytes());
    let record = kind.iter().chain(&length).chain(&start).chain(&end);
    bytes.iter_mut().zip(record).for_each(|(place, byte)| *place = *byte);
}

impl<'a> Queue<'a> {
    /// The first token, its text, and the rest of the queue.
    fn split(&self) -> Option<(Lexed, &'a [u8], &'a [u8])> {
        let (kind, rest) = self.bytes.split_first_chunk()?;
        let (length, rest) = rest.split_first_chunk()?;
        let (start, rest) = rest.split_first_chunk()?;
        let (end, rest) = rest.split_first_chunk()?;
        let (text, rest) = rest.split_at_checked(u16::from_le_bytes(*length).into())?;
        let (start, end) = (usize::from_le_bytes(*start), usize::from_le_bytes(*end));
        Some((Lexed { kind: u16::from_le_bytes(*kind), start, end }, text, rest))
    }
}

impl Source for Queue<'_> {
    type Fork = Self;

    const IS_WHOLE: bool = false;

    fn fork(&self) -> Self {
        self.clone()
    }

    fn peek(&mut self, _: &mut impl Skips) -> Option<Lexed> {
        self.split().map(|(token, ..)| token)
    }

    fn text(&self) -> &[u8] {
        self.split().map_or(&[], |(_, text, _)| text)
    }

    fn bump(&mut self) {
        self.bytes = self.split().map_or(&[], |(.., rest)| rest);
    }

    fn can_wait(&self) -> bool {
        self.has_room
    }

    fn can_pause(&self) -> bool {
        self.has_room
    }

    #[inline(always)]
    fn amend(&mut self, amendment: Amendment) {
        match amendment {
            Amendment::Skip | Amendment::Remove => self.bump(),
            Amendment::LeaveModes => self.leaves_modes = true,
            Amendment::Insert(_) => {}
        }
    }
}
