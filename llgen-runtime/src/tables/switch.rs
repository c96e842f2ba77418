//! State that only some grammars need, and that takes no room in the others.
#![allow(missing_docs)]

use core::convert::Infallible;

/// State with a value to begin from.
pub trait Empty: Copy + 'static {
    const EMPTY: Self;
}

/// `T` itself, or [`Unused`].
pub trait Optional<T>: Copy + 'static {
    const NEW: Self;
    fn get(&mut self) -> Option<&mut T>;
}

#[derive(Clone, Copy, Debug)]
pub struct Unused;

impl<T> Optional<T> for Unused {
    const NEW: Self = Self;
    #[inline(always)]
    fn get(&mut self) -> Option<&mut T> {
        None
    }
}

impl<T: Empty> Optional<T> for T {
    const NEW: Self = T::EMPTY;
    #[inline(always)]
    fn get(&mut self) -> Option<&mut T> {
        Some(self)
    }
}

/// [`On`] or [`Off`], as a type.
pub trait Switch: Copy + 'static {
    const ON: bool;
    type Holder<T: Empty>: Optional<T>;
    /// `T`, or a type with no values.
    type Present<T: Clone>: Clone;

    fn present<T: Clone>(make: impl FnOnce() -> T) -> Option<Self::Present<T>>;
    fn open<T: Clone>(present: &Self::Present<T>) -> &T;
    fn open_mut<T: Clone>(present: &mut Self::Present<T>) -> &mut T;
}

/// `T` if the switch `S` is on.
pub type Maybe<S, T> = <S as Switch>::Holder<T>;

#[derive(Clone, Copy)]
pub struct On;

impl Switch for On {
    const ON: bool = true;
    type Holder<T: Empty> = T;
    type Present<T: Clone> = T;

    fn present<T: Clone>(make: impl FnOnce() -> T) -> Option<T> {
        Some(make())
    }

    fn open<T: Clone>(present: &T) -> &T {
        present
    }

    fn open_mut<T: Clone>(present: &mut T) -> &mut T {
        present
    }
}

#[derive(Clone, Copy)]
pub struct Off;

impl Switch for Off {
    const ON: bool = false;
    type Holder<T: Empty> = Unused;
    type Present<T: Clone> = Infallible;

    fn present<T: Clone>(_: impl FnOnce() -> T) -> Option<Infallible> {
        None
    }

    fn open<T: Clone>(present: &Infallible) -> &T {
        match *present {}
    }

    fn open_mut<T: Clone>(present: &mut Infallible) -> &mut T {
        match *present {}
    }
}
