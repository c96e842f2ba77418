//! State that only some grammars need, and that takes no room in the others.
#![allow(missing_docs)]

/// State with a value to begin from.
pub trait Empty: Copy + 'static {
    const EMPTY: Self;
}

/// `T` itself, or [`Unused`].
pub trait Optional<T>: Copy + 'static {
    const NEW: Self;
    fn get(&self) -> Option<&T>;
    fn get_mut(&mut self) -> Option<&mut T>;
}

#[derive(Clone, Copy, Debug)]
pub struct Unused;

impl<T> Optional<T> for Unused {
    const NEW: Self = Self;

    #[inline(always)]
    fn get(&self) -> Option<&T> {
        None
    }

    #[inline(always)]
    fn get_mut(&mut self) -> Option<&mut T> {
        None
    }
}

impl<T: Empty> Optional<T> for T {
    const NEW: Self = T::EMPTY;

    #[inline(always)]
    fn get(&self) -> Option<&T> {
        Some(self)
    }

    #[inline(always)]
    fn get_mut(&mut self) -> Option<&mut T> {
        Some(self)
    }
}

/// [`On`] or [`Off`], as a type.
pub trait Switch: Copy + 'static {
    const ON: bool;
    type Holder<T: Empty>: Optional<T>;
}

/// `T` if the switch `S` is on.
pub type Maybe<S, T> = <S as Switch>::Holder<T>;

#[derive(Clone, Copy)]
pub struct On;

impl Switch for On {
    const ON: bool = true;
    type Holder<T: Empty> = T;
}

#[derive(Clone, Copy)]
pub struct Off;

impl Switch for Off {
    const ON: bool = false;
    type Holder<T: Empty> = Unused;
}
