//! The integers that tables are made of.
#![allow(missing_docs)]

/// Whether the target is one on which some more code or memory is a small price for speed.
pub(crate) const HAS_ROOM: bool = usize::BITS > 32;

/// The integer that a table is made of.
pub trait Cell: Copy + Eq + 'static {
    const ZERO: Self;
    const MAX: usize;
    fn get(self) -> usize;
    /// Keeps the low bits.
    fn new(value: usize) -> Self;
}

macro_rules! cells {
    ($($integer:ty),*) => {$(
        impl Cell for $integer {
            const ZERO: Self = 0;
            const MAX: usize = <$integer>::MAX as usize;
            #[inline(always)]
            fn get(self) -> usize { self as usize }
            #[inline(always)]
            fn new(value: usize) -> Self { value as Self }
        }
    )*};
}
cells!(u8, u16, u32);

/// A set of terminals, as an array of bytes.
pub trait Bits: Copy + AsRef<[u8]> + AsMut<[u8]> + 'static {
    const NONE: Self;
}

impl<const N: usize> Bits for [u8; N] {
    const NONE: Self = [0; N];
}

/// A cell, or 0 outside the table. Every look-up has such a harmless default, so that no panic
/// path is linked.
#[inline(always)]
pub(crate) fn at<C: Cell>(cells: &[C], index: usize) -> usize {
    cells.get(index).map_or(0, |cell| cell.get())
}

/// Whether bit `index` of a set is on.
#[inline]
pub(crate) fn has_bit(bits: &[u8], index: u16) -> bool {
    bits.get(usize::from(index / 8)).is_some_and(|byte| byte >> (index % 8) & 1 != 0)
}

#[inline]
pub(crate) fn set_bit(bits: &mut [u8], index: u16) {
    if let Some(byte) = bits.get_mut(usize::from(index / 8)) {
        *byte |= 1 << (index % 8);
    }
}

#[inline]
pub(crate) fn clear_bit(bits: &mut [u8], index: u16) {
    if let Some(byte) = bits.get_mut(usize::from(index / 8)) {
        *byte &= !(1 << (index % 8));
    }
}

/// Marks the branch that calls it as unlikely.
#[cold]
#[inline(always)]
pub(crate) fn cold_path() {}
