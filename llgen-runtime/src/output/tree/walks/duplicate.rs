//! Copies a typed tree from the top down, for `clone` and `into_owned`.
//!
//! To copy `Sum::Plus { left, right }`, it first makes a `Plus` of two boxes that hold *blanks*,
//! which are `Sum::Missing`. Then it *fills* each blank in place. A blank can be filled at any later
//! time, so those far below are put off until the calls above them have returned.
#![allow(missing_docs)]

use super::MOST_LEVELS;
use alloc::borrow::{Cow, ToOwned};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

/// Copies a token's text from the lifetime `'i` to `'o`.
pub type CopyText<'i, 'o, T> = fn(&Cow<'i, T>) -> Cow<'o, T>;

/// A part of a typed tree, whose text is copied by the [`CopyText`] `F`.
pub trait Duplicate<F> {
    type Copy;
    /// As little as can stand in its place: no more than the fields of structs.
    fn blank(&self, text: F) -> Self::Copy;
    /// Makes a whole copy of its `blank`, or leaves some of that to `copier`.
    #[inline]
    fn fill<'a>(&'a self, _blank: &'a mut Self::Copy, _copier: &mut Copier<'a, F>) {}
}

type Job<'a, F> = Box<dyn FnOnce(&mut Copier<'a, F>) + 'a>;

pub struct Copier<'a, F> {
    pub text: F,
    levels: usize,
    later: Vec<Job<'a, F>>,
}

impl<'a, F> Copier<'a, F> {
    /// Fills the `blank` of a `value` that is on the heap.
    fn descend<T: Duplicate<F>>(&mut self, value: &'a T, blank: &'a mut T::Copy) {
        if self.levels == MOST_LEVELS {
            self.later.push(Box::new(move |copier| value.fill(blank, copier)));
            return;
        }
        self.levels += 1;
        value.fill(blank, self);
        self.levels -= 1;
    }

    fn finish(mut self) {
        while let Some(job) = self.later.pop() {
            job(&mut self);
        }
    }
}

fn duplicate<F: Copy, T: Duplicate<F>>(value: &T, text: F) -> T::Copy {
    let mut copy = value.blank(text);
    let mut copier = Copier { text, levels: 0, later: Vec::new() };
    value.fill(&mut copy, &mut copier);
    copier.finish();
    copy
}

/// A copy that borrows the text that `value` borrows.
pub fn cloned<'i, X, T>(value: &T) -> T
where
    X: ToOwned + ?Sized + 'i,
    T: Duplicate<CopyText<'i, 'i, X>, Copy = T>,
{
    duplicate::<CopyText<'i, 'i, X>, T>(value, Cow::clone)
}

/// A copy that owns its text.
pub fn owned<'i, X, T>(value: &T) -> T::Copy
where
    X: ToOwned + ?Sized + 'static,
    T: Duplicate<CopyText<'i, 'static, X>>,
{
    duplicate::<CopyText<'i, 'static, X>, T>(value, |text| Cow::Owned(X::to_owned(text)))
}

impl<'i, 'o, X: ToOwned + ?Sized> Duplicate<CopyText<'i, 'o, X>> for Cow<'i, X> {
    type Copy = Cow<'o, X>;

    fn blank(&self, text: CopyText<'i, 'o, X>) -> Cow<'o, X> {
        text(self)
    }
}

macro_rules! whole_at_once {
    ($($kind:ty),*) => {$(
        impl<F> Duplicate<F> for $kind {
            type Copy = Self;

            fn blank(&self, _: F) -> Self {
                Self::clone(self)
            }
        }
    )*};
}
whole_at_once!(
    bool, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64, String
);

impl<F, T: Duplicate<F>> Duplicate<F> for Box<T> {
    type Copy = Box<T::Copy>;

    fn blank(&self, text: F) -> Self::Copy {
        Box::new(T::blank(self, text))
    }

    fn fill<'a>(&'a self, blank: &'a mut Self::Copy, copier: &mut Copier<'a, F>) {
        copier.descend::<T>(self, blank);
    }
}

impl<F: Copy, T: Duplicate<F>> Duplicate<F> for Option<T> {
    type Copy = Option<T::Copy>;

    fn blank(&self, _: F) -> Self::Copy {
        None
    }

    fn fill<'a>(&'a self, blank: &'a mut Self::Copy, copier: &mut Copier<'a, F>) {
        if let Some(value) = self {
            value.fill(blank.insert(value.blank(copier.text)), copier);
        }
    }
}

impl<F: Copy, T: Duplicate<F>> Duplicate<F> for Vec<T> {
    type Copy = Vec<T::Copy>;

    fn blank(&self, _: F) -> Self::Copy {
        Vec::new()
    }

    fn fill<'a>(&'a self, blanks: &'a mut Self::Copy, copier: &mut Copier<'a, F>) {
        blanks.reserve_exact(self.len());
        for item in self {
            blanks.push(item.blank(copier.text));
        }
        for (item, blank) in self.iter().zip(blanks) {
            copier.descend(item, blank);
        }
    }
}

/// [`Duplicate`] from the type `$from` to `$to`, whose shape is listed as for `walks!`.
#[doc(hidden)]
#[macro_export]
macro_rules! __duplicate {
    (@blank $value:expr, $text:expr) => { $crate::__private::Duplicate::blank($value, $text) };
    (@fill $value:expr, $blank:expr, $copier:expr) => {
        $crate::__private::Duplicate::fill($value, $blank, $copier)
    };
    (@impl $from:ty, $to:ty, |$this:ident, $text:ident| $make:expr, |$blank:ident, $copier:ident| $fill:block) => {
        impl<'i, 'o> $crate::__private::Duplicate<$crate::__private::CopyText<'i, 'o, Text_>> for $from {
            type Copy = $to;

            fn blank(&self, $text: $crate::__private::CopyText<'i, 'o, Text_>) -> $to {
                let $this = self;
                $make
            }

            fn fill<'a>(
                &'a self,
                $blank: &'a mut $to,
                $copier: &mut $crate::__private::Copier<'a, $crate::__private::CopyText<'i, 'o, Text_>>,
            ) {
                let $this = self;
                $fill
            }
        }
    };
    ($name:ident, $from:ty, $to:ty, { $($field:ident),* }) => {
        $crate::__duplicate!(@impl $from, $to,
            |this, text| $name { $($field: $crate::__duplicate!(@blank &this.$field, text)),* },
            |blank, copier| { $($crate::__duplicate!(@fill &this.$field, &mut blank.$field, copier);)* }
        );
    };
    ($name:ident, $from:ty, $to:ty, ; $($one:ident),*; $($variant:ident { $($field:ident),* }),*; $($span:ident)?) => {
        $crate::__duplicate!(@impl $from, $to,
            |this, text| $name::Missing { $($span: Span { start: 0, end: 0 })? },
            |blank, copier| {
                *blank = match this {
                    $($name::$one(inner) => $name::$one($crate::__duplicate!(@blank inner, copier.text)),)*
                    $($name::$variant { $($field),* } => {
                        $name::$variant { $($field: $crate::__duplicate!(@blank $field, copier.text)),* }
                    })*
                };
                match blank {
                    $($name::$one(blank) => if let $name::$one(inner) = this {
                        $crate::__duplicate!(@fill inner, blank, copier);
                    })*
                    $($name::$variant { $($field),* } => {
                        $(if let $name::$variant { $field: inner, .. } = this {
                            $crate::__duplicate!(@fill inner, $field, copier);
                        })*
                    })*
                }
            }
        );
    };
}
