//! Compares two typed trees. As in a copy, what is far below is put off until the calls above it
//! have returned.
#![allow(missing_docs)]

use super::MOST_LEVELS;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

/// A part of a typed tree.
pub trait Compare {
    /// Whether the two are equal, but for what is left to `comparer`.
    fn matches<'a>(&'a self, other: &'a Self, comparer: &mut Comparer<'a>) -> bool;
}

type Job<'a> = Box<dyn FnOnce(&mut Comparer<'a>) -> bool + 'a>;

pub struct Comparer<'a> {
    levels: usize,
    later: Vec<Job<'a>>,
}

impl<'a> Comparer<'a> {
    /// Compares two values that are on the heap.
    fn descend<T: Compare>(&mut self, ours: &'a T, theirs: &'a T) -> bool {
        if self.levels == MOST_LEVELS {
            self.later.push(Box::new(move |comparer| ours.matches(theirs, comparer)));
            return true;
        }
        self.levels += 1;
        let is_equal = ours.matches(theirs, self);
        self.levels -= 1;
        is_equal
    }
}

pub fn equal<T: Compare>(ours: &T, theirs: &T) -> bool {
    let mut comparer = Comparer { levels: 0, later: Vec::new() };
    let mut is_equal = ours.matches(theirs, &mut comparer);
    while is_equal && let Some(job) = comparer.later.pop() {
        is_equal = job(&mut comparer);
    }
    is_equal
}

macro_rules! by_equality {
    ($($kind:ty),*) => {$(
        impl Compare for $kind {
            fn matches(&self, other: &Self, _: &mut Comparer<'_>) -> bool {
                self == other
            }
        }
    )*};
}
by_equality!(
    bool, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64, String
);

impl<T: Compare> Compare for Box<T> {
    fn matches<'a>(&'a self, other: &'a Self, comparer: &mut Comparer<'a>) -> bool {
        comparer.descend::<T>(self, other)
    }
}

impl<T: Compare> Compare for Option<T> {
    fn matches<'a>(&'a self, other: &'a Self, comparer: &mut Comparer<'a>) -> bool {
        match (self, other) {
            (Some(ours), Some(theirs)) => ours.matches(theirs, comparer),
            _ => self.is_none() && other.is_none(),
        }
    }
}

impl<T: Compare> Compare for Vec<T> {
    fn matches<'a>(&'a self, other: &'a Self, comparer: &mut Comparer<'a>) -> bool {
        for (ours, theirs) in self.iter().zip(other) {
            if !comparer.descend(ours, theirs) {
                return false;
            }
        }
        self.len() == other.len()
    }
}

/// [`Compare`] and `PartialEq` for a recursive type, whose shape is listed as for `walks!`. Without
/// a shape, it is only [`Compare`], for a type that derives `PartialEq`.
#[doc(hidden)]
#[macro_export]
macro_rules! __compare {
    (@part $ours:expr, $theirs:expr, $comparer:expr) => {
        $crate::__private::Compare::matches($ours, $theirs, $comparer)
    };
    (@impl $kind:ty, |$this:ident, $other:ident, $comparer:ident| $body:expr) => {
        impl<'i> $crate::__private::Compare for $kind {
            fn matches<'a>(&'a self, $other: &'a Self, $comparer: &mut $crate::__private::Comparer<'a>) -> bool {
                let $this = self;
                $body
            }
        }
    };
    (@eq $kind:ty) => {
        impl<'i> ::core::cmp::PartialEq for $kind {
            fn eq(&self, other: &Self) -> bool {
                $crate::__private::equal(self, other)
            }
        }
    };
    ($kind:ty) => {
        $crate::__compare!(@impl $kind, |this, other, _comparer| *this == *other);
    };
    ($kind:ty { $($field:ident),* }) => {
        $crate::__compare!(@eq $kind);
        $crate::__compare!(@impl $kind, |this, other, comparer| {
            $($crate::__compare!(@part &this.$field, &other.$field, comparer))&&*
        });
    };
    ($kind:ty; $($one:ident),*; $($variant:ident { $($field:ident),* }),*; $($span:ident)?) => {
        $crate::__compare!(@eq $kind);
        $crate::__compare!(@impl $kind, |this, other, comparer| match (this, other) {
            $((Self::$one(ours), Self::$one(theirs)) => $crate::__compare!(@part ours, theirs, comparer),)*
            $((Self::$variant { $($field),* }, Self::$variant { .. }) => {
                true $(&& ::core::matches!(other, Self::$variant { $field: theirs, .. }
                    if $crate::__compare!(@part $field, theirs, comparer)))*
            })*
            _ => false,
        });
    };
}
