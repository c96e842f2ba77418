//! Copies, prints and compares the values of a typed tree with little of the call stack.
//!
//! Derived code recurses, and without an optimiser its frames have room for every value that any of
//! their arms moves. That can be kilobytes for each level of the tree. So the generated types list
//! their fields to the macros here instead.

pub(crate) mod compare;
pub(crate) mod duplicate;
pub(crate) mod inspect;

/// A walk recurses through this many boxes and lists before it puts off the rest.
const MOST_LEVELS: usize = 8;

/// `Clone` and `Debug` for a type of the tree. `@parts` leaves those two to be derived.
///
/// A struct lists its fields. An enum lists the variants of one symbol, then the others, and then
/// the field of `Missing`. The caller has `Span`, and `Text_` for the grammar's text, in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! __walks {
    (@parts $name:ident, $from:ty, $to:ty, $($shape:tt)*) => {
        $crate::__duplicate!($name, $from, $to, $($shape)*);
        $crate::__inspect!($name, $from, $($shape)*);
    };
    (@all $name:ident, $from:ty, $to:ty, $($shape:tt)*) => {
        $crate::__walks!(@parts $name, $from, $to, $($shape)*);

        impl<'i> ::core::clone::Clone for $from {
            fn clone(&self) -> Self {
                $crate::__private::cloned::<Text_, _>(self)
            }
        }

        impl<'i> ::core::fmt::Debug for $from {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__private::print(self, f)
            }
        }
    };
    ($name:ident<'i> $($shape:tt)*) => {
        $crate::__walks!(@all $name, $name<'i>, $name<'o>, $($shape)*);
    };
    ($name:ident $($shape:tt)*) => {
        $crate::__walks!(@all $name, $name, $name, $($shape)*);
    };
}
