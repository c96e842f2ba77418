//! Tables as short text, which the compiler unpacks. A program holds only the unpacked cells.
//!
//! The text is a sequence of numbers, each a cell. [`REPEAT`] and a count repeat the last cell;
//! [`COPY`], a distance and a count repeat earlier ones. Line breaks mean nothing.
#![allow(missing_docs)]

pub const REPEAT: u8 = b' ';
pub const COPY: u8 = b'!';

/// The digits. A number ends in one of the first [`LAST_DIGITS`], and any before it are of the rest.
pub const DIGITS: &[u8; 91] =
    b"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[]^_`abcdefghijklmnopqrstuvwxyz{|}~";
pub const LAST_DIGITS: usize = 64;

/// The number at `position`, and its end.
const fn number(text: &[u8], mut position: usize) -> (usize, usize) {
    let mut value = 0;
    loop {
        let digit = (text[position] - b'#' - (text[position] > b'\\') as u8) as usize;
        position += 1;
        if digit < LAST_DIGITS {
            return (value * LAST_DIGITS + digit, position);
        }
        value = value * const { DIGITS.len() - LAST_DIGITS } + digit - const { LAST_DIGITS - 1 };
    }
}

/// One type for each kind of cell, since a `const fn` cannot convert to a generic one.
pub struct Packed<C>(core::marker::PhantomData<C>);

macro_rules! unpackers {
    ($($cell:ty),*) => {$(
        impl Packed<$cell> {
            pub const fn unpack<const N: usize>(text: &str) -> [$cell; N] {
                let (text, mut cells, mut position, mut filled) = (text.as_bytes(), [0; N], 0, 0);
                while filled < N {
                    let (distance, after) = match text[position] {
                        REPEAT => (1, position + 1),
                        COPY => number(text, position + 1),
                        b'\n' => {
                            position += 1;
                            continue;
                        }
                        _ => (0, position),
                    };
                    let value;
                    (value, position) = number(text, after);
                    let end = filled + if distance == 0 { 1 } else { value };
                    if distance == 0 {
                        cells[filled] = value as $cell;
                    } else if distance > 1 || cells[filled - 1] != 0 {
                        while filled < end {
                            cells[filled] = cells[filled - distance];
                            filled += 1;
                        }
                    }
                    filled = end;
                }
                cells
            }
        }
    )*};
}
unpackers!(u8, u16, u32);

/// A reference to a static array of cells: the type, the length, and the cells packed or listed.
#[doc(hidden)]
#[macro_export]
macro_rules! __table {
    ($cell:ident $length:literal $text:literal) => {
        $crate::__table!($cell $length = $crate::__private::Packed::<$cell>::unpack($text))
    };
    ($cell:ident $length:literal = $cells:expr) => {{
        #[allow(clippy::unreadable_literal)]
        static CELLS: [$cell; $length] = $cells;
        &CELLS
    }};
}
