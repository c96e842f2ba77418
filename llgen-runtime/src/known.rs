//! Lets the compiler specialise the fast path for tables that it can see.
//!
//! Branches on a small number from a table lead to a copy of the code in which that number, and all
//! that the tables say about it, is constant. The meaning is the same with or without.
#![allow(missing_docs)]

/// Work that depends on a number.
pub trait Case {
    type Output;
    fn known<const INDEX: usize>(self) -> Option<Self::Output>;
}

pub trait Cases {
    /// 0 if nothing is specialised.
    const COUNT: usize;

    /// Does `case` for `index`, which must be below `count`; and that must be at most `COUNT`.
    fn select<C: Case>(index: usize, count: usize, case: C) -> Option<C::Output>;
}

/// The numbers below `COUNT`, which is 0 or a power of two from 2 to [`MOST_CASES`].
pub struct Below<const COUNT: usize>;

pub const MOST_CASES: usize = 64;

impl Cases for Below<0> {
    const COUNT: usize = 0;

    fn select<C: Case>(_: usize, _: usize, _: C) -> Option<C::Output> {
        None
    }
}

/// A binary search, since its branches are predicted better than the jump of a `match`.
macro_rules! search {
    ($index:ident, $count:ident, $case:ident, $base:expr;) => {
        $case.known::<{ $base }>()
    };
    ($index:ident, $count:ident, $case:ident, $base:expr; $half:literal $($rest:literal)*) => {
        if $count <= $base + $half || $index < $base + $half {
            search!($index, $count, $case, $base; $($rest)*)
        } else {
            search!($index, $count, $case, $base + $half; $($rest)*)
        }
    };
}

macro_rules! cases {
    (1) => {};
    ($count:tt $($half:tt)*) => {
        impl Cases for Below<$count> {
            const COUNT: usize = $count;

            #[inline(always)]
            fn select<C: Case>(index: usize, count: usize, case: C) -> Option<C::Output> {
                search!(index, count, case, 0; $($half)*)
            }
        }
        cases!($($half)*);
    };
}
cases!(64 32 16 8 4 2 1);
