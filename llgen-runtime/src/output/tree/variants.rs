//! Copies, compares and prints the values of a typed tree.
//!
//! Without an optimiser, a function's frame has room for the temporaries of all its arms at once.
//! A derived `clone` of an enum with thirty variants takes kilobytes of stack for each level of the
//! tree. So such an enum gets a function for each variant, and a small one to choose among them.
#![allow(missing_docs)]

use alloc::boxed::Box;
use alloc::vec::Vec;

/// A value of the tree that can own its text. It is copied, since each move takes room on the stack.
pub trait Own {
    type Owned;
    fn own(&self) -> Self::Owned;
}

impl<T: Own> Own for Box<T> {
    type Owned = Box<T::Owned>;

    fn own(&self) -> Self::Owned {
        Box::new(T::own(self))
    }
}

impl<T: Own> Own for Option<T> {
    type Owned = Option<T::Owned>;

    fn own(&self) -> Self::Owned {
        Some(T::own(self.as_ref()?))
    }
}

/// A plain loop has fewer frames than `collect` or `Vec::clone`, where there is no optimiser.
pub fn copy_each<T, U>(items: &[T], copy: fn(&T) -> U) -> Vec<U> {
    let mut all = Vec::with_capacity(items.len());
    for item in items {
        all.push(copy(item));
    }
    all
}

#[cold]
pub fn other_variant() -> ! {
    unreachable!("each function is chosen by its variant")
}

/// [`Own`] for a struct or an enum. An enum lists the variants of one symbol, then the others.
/// Before a field, `own` says that it has text, `each` that it is a list with text, and `keep` that
/// it has none.
#[doc(hidden)]
#[macro_export]
macro_rules! __own {
    (@own $value:ident) => { $crate::__private::Own::own($value) };
    (@each $value:ident) => { $crate::__private::copy_each($value, $crate::__private::Own::own) };
    (@keep $value:ident) => { ::core::clone::Clone::clone($value) };
    ($name:ident { $($how:ident $field:ident),* }) => {
        impl $crate::__private::Own for $name<'_> {
            type Owned = $name<'static>;

            fn own(&self) -> $name<'static> {
                let Self { $($field),* } = self;
                $name { $($field: $crate::__own!(@$how $field)),* }
            }
        }
    };
    ($name:ident; $($one_how:ident $one:ident),*; $($variant:ident { $($how:ident $field:ident),* }),*) => {
        impl $crate::__private::Own for $name<'_> {
            type Owned = $name<'static>;

            fn own(&self) -> $name<'static> {
                match self {
                    $(Self::$one(inner) => $name::$one($crate::__own!(@$one_how inner)),)*
                    $(Self::$variant { $($field),* } => {
                        $name::$variant { $($field: $crate::__own!(@$how $field)),* }
                    })*
                }
            }
        }
    };
}

/// `Clone`, `Debug`, `PartialEq` and [`Own`] for an enum, whose variants are listed as for `own!`.
#[doc(hidden)]
#[macro_export]
macro_rules! __by_variant {
    ($name:ident<'i>; $($one_how:ident $one:ident),*; $($variant:ident { $($how:ident $field:ident),* }),*) => {
        $crate::__by_variant!(@traits $name<'_>; $($one),*; $($variant { $($how $field),* }),*);

        impl $crate::__private::Own for $name<'_> {
            type Owned = $name<'static>;

            fn own(&self) -> $name<'static> {
                let own: fn(&Self) -> $name<'static> = match self {
                    $(Self::$one(..) => |node| match node {
                        Self::$one(inner) => $name::$one($crate::__own!(@$one_how inner)),
                        _ => $crate::__private::other_variant(),
                    },)*
                    $(Self::$variant { .. } => |node| match node {
                        Self::$variant { $($field),* } => {
                            $name::$variant { $($field: $crate::__own!(@$how $field)),* }
                        }
                        _ => $crate::__private::other_variant(),
                    },)*
                };
                own(self)
            }
        }
    };
    ($name:ident; $($one_how:ident $one:ident),*; $($variant:ident { $($how:ident $field:ident),* }),*) => {
        $crate::__by_variant!(@traits $name; $($one),*; $($variant { $($how $field),* }),*);
    };
    (@clone each $value:ident) => { $crate::__private::copy_each($value, ::core::clone::Clone::clone) };
    (@clone $how:ident $value:ident) => { ::core::clone::Clone::clone($value) };
    (@traits $kind:ty; $($one:ident),*; $($variant:ident { $($how:ident $field:ident),* }),*) => {
        impl ::core::clone::Clone for $kind {
            fn clone(&self) -> Self {
                let clone: fn(&Self) -> Self = match self {
                    $(Self::$one(..) => |node| match node {
                        Self::$one(inner) => Self::$one(::core::clone::Clone::clone(inner)),
                        _ => $crate::__private::other_variant(),
                    },)*
                    $(Self::$variant { .. } => |node| match node {
                        Self::$variant { $($field),* } => {
                            Self::$variant { $($field: $crate::__by_variant!(@clone $how $field)),* }
                        }
                        _ => $crate::__private::other_variant(),
                    },)*
                };
                clone(self)
            }
        }

        impl ::core::cmp::PartialEq for $kind {
            fn eq(&self, other: &Self) -> bool {
                let eq: fn(&Self, &Self) -> bool = match self {
                    $(Self::$one(..) => |node, other| {
                        ::core::matches!((node, other), (Self::$one(ours), Self::$one(theirs)) if *ours == *theirs)
                    },)*
                    $(Self::$variant { .. } => |node, other| match node {
                        Self::$variant { $($field),* } => {
                            ::core::matches!(other, Self::$variant { .. })
                                $(&& ::core::matches!(other, Self::$variant { $field: theirs, .. } if *$field == *theirs))*
                        }
                        _ => false,
                    },)*
                };
                eq(self, other)
            }
        }

        impl ::core::fmt::Debug for $kind {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                let fmt: fn(&Self, &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result = match self {
                    $(Self::$one(..) => |node, f| match node {
                        Self::$one(inner) => f.debug_tuple(::core::stringify!($one)).field(inner).finish(),
                        _ => $crate::__private::other_variant(),
                    },)*
                    $(Self::$variant { .. } => |node, f| match node {
                        Self::$variant { $($field),* } => f
                            .debug_struct(::core::stringify!($variant))
                            $(.field(::core::stringify!($field), $field))*
                            .finish(),
                        _ => $crate::__private::other_variant(),
                    },)*
                };
                fmt(self, f)
            }
        }
    };
}
