//! The text of a `quoted` value.

use core::fmt::{self, Write};
use core::str::Chars;

/// Text without its quotes. It borrows the input, and reads JSON's escapes as it goes, so it needs
/// no heap. It can be displayed, and compared with a `str`.
#[derive(Clone, Copy, Default)]
pub struct Quoted<'a> {
    inside: &'a str,
    has_escapes: bool,
}

fn hex(letters: &mut Chars<'_>) -> Option<u32> {
    (0..4).try_fold(0, |code, _| Some(code << 4 | letters.next()?.to_digit(16)?))
}

/// Reads what follows a backslash. `None` if that is no escape.
fn escape(letters: &mut Chars<'_>) -> Option<char> {
    Some(match letters.next()? {
        letter @ ('"' | '\'' | '`' | '\\' | '/') => letter,
        'b' => '\u{8}',
        'f' => '\u{c}',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'u' => match hex(letters)? {
            high @ 0xD800..0xDC00 => {
                (letters.next()? == '\\' && letters.next()? == 'u').then_some(())?;
                let low = hex(letters).filter(|low| (0xDC00..0xE000).contains(low))?;
                char::from_u32(0x10000 + ((high - 0xD800) << 10 | (low - 0xDC00)))?
            }
            code => char::from_u32(code)?,
        },
        _ => return None,
    })
}

/// Reads a `quoted` value, as an `Integer` does a number.
pub struct Quoting;

impl Quoting {
    /// `None` if `text` is not UTF-8, or has a bad escape. Text with no quotes is taken as it is.
    pub fn read<'a>(&self, text: &'a [u8]) -> Option<Quoted<'a>> {
        let (inside, has_quotes) = match text {
            [open @ (b'"' | b'\'' | b'`'), inside @ .., close] if open == close => (inside, true),
            _ => (text, false),
        };
        let mut quoted = Quoted { inside: str::from_utf8(inside).ok()?, has_escapes: false };
        let mut letters = quoted.inside.chars();
        while has_quotes && letters.any(|letter| letter == '\\') {
            escape(&mut letters)?;
            quoted.has_escapes = true;
        }
        Some(quoted)
    }

    /// A token that recovery has made up gives empty text.
    pub fn value<'a>(&self, text: &'a [u8]) -> Quoted<'a> {
        self.read(text).unwrap_or_default()
    }
}

impl<'a> Quoted<'a> {
    /// Its characters, with the escapes read.
    pub fn chars(&self) -> impl Iterator<Item = char> + Clone + use<'a> {
        let (mut letters, has_escapes) = (self.inside.chars(), self.has_escapes);
        core::iter::from_fn(move || match letters.next()? {
            '\\' if has_escapes => escape(&mut letters),
            letter => Some(letter),
        })
    }

    /// The text as it stands in the input, if it has no escapes.
    pub fn as_str(&self) -> Option<&'a str> {
        (!self.has_escapes).then_some(self.inside)
    }

    /// Writes the text into `buffer`, and gives it from there. `None` if it does not fit.
    pub fn copy_into<'b>(&self, buffer: &'b mut [u8]) -> Option<&'b str> {
        let mut length = 0;
        for letter in self.chars() {
            for &byte in letter.encode_utf8(&mut [0; 4]).as_bytes() {
                *buffer.get_mut(length)? = byte;
                length += 1;
            }
        }
        str::from_utf8(buffer.get(..length)?).ok()
    }
}

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.chars().try_for_each(|letter| f.write_char(letter))
    }
}

impl fmt::Debug for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        self.chars().flat_map(char::escape_debug).try_for_each(|letter| f.write_char(letter))?;
        f.write_char('"')
    }
}

impl PartialEq for Quoted<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.chars().eq(other.chars())
    }
}

impl Eq for Quoted<'_> {}

impl PartialEq<&str> for Quoted<'_> {
    fn eq(&self, other: &&str) -> bool {
        self.chars().eq(other.chars())
    }
}
