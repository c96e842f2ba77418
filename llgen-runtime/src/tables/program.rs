//! A grammar's tables, together with the types that fit them.
#![allow(missing_docs)]

use super::cell::Cell;
use super::compact::Tables;
use super::fast::Fast;
use super::fast_lexer::{Cursor, Progress};
use super::lexicon::Lexicon;
use super::switch::{Off, On, Switch};
use core::marker::PhantomData;

/// Bits for [`Program::has`]. Code for a bit that is off is not linked.
pub mod feature {
    /// The spec names tokens to synchronise on.
    pub const SYNC: u32 = 1;
    /// A token has a scanner function.
    pub const SCANNER: u32 = 2;
    /// Tokens must be UTF-8, and some hold more than ASCII.
    pub const UTF8: u32 = 4;
    /// The lexer can run far and then find no token at all.
    pub const FAILS_LATE: u32 = 8;
    /// The lexer can run far and then fall back to a short token.
    pub const FALLS_BACK_LATE: u32 = 16;
    /// The grammar has loops or other helper rules.
    pub const HELPERS: u32 = 32;
    /// A byte-order mark at the start of the input is passed over.
    pub const SKIPS_MARK: u32 = 64;
    /// Some decision reads as far ahead as it takes.
    pub const UNBOUNDED: u32 = 1 << 7;
    /// `greedy` has taken a way away somewhere.
    pub const GREEDY: u32 = 1 << 8;
    /// Some alternative has an `if`.
    pub const PREDICATES: u32 = 1 << 9;
    /// Some rule has a `$`.
    pub const MATCHES_END: u32 = 1 << 10;
    /// The grammar has soft keywords.
    pub const SOFT: u32 = 1 << 11;
    /// The code has `Op::Hoist`.
    pub const HOISTS: u32 = 1 << 12;
    /// A token can end in a character that the automaton takes to go on.
    pub const WIDE_END: u32 = 1 << 13;
    /// The grammar needs the extended lexer, and these parts of it.
    pub const EXTENDED: u32 = 1 << 14;
    pub const CONTEXTUAL: u32 = 1 << 15;
    pub const LAYOUT: u32 = 1 << 16;
    pub const NOT_BEFORE: u32 = 1 << 17;
    pub const UNTIL: u32 = 1 << 18;
    pub const LENGTH: u32 = 1 << 19;
    /// Some rule has a hint.
    pub const HINTS: u32 = 1 << 20;
}

pub trait Program: Copy {
    type Cell: Cell;
    /// What a slot of the stack holds. Looking far ahead needs wider ones than items do.
    type Word: Cell;
    type LexerCell: Cell;
    type FastCell: Cell;
    /// Some tail call leaves nodes open.
    type TailCalls: Switch;
    /// Some decision needs more than one token.
    type Predicts: Switch;
    /// Some decision may read as far as it takes.
    type Unbounded: Switch;
    /// The lexer has modes.
    type Modes: Switch;
    /// There may be a [`lexicon`](Self::lexicon), with a layout, or for contextual lexing.
    type Extended: Switch;
    type Layout: Switch;
    type Contextual: Switch;
    /// The generator wrote [`scan`](Self::scan).
    const SCANS: bool = false;
    /// The generator wrote the moves as code. It does so only if each of them matches its token.
    const SPELLS_MOVES: bool = false;

    fn tables(&self) -> &Tables<'_, Self::Cell, Self::LexerCell>;

    /// Whether a bit of [`feature`] is on. A generated grammar answers with a constant.
    fn has(&self, feature: u32) -> bool;

    #[inline(always)]
    fn fast(&self) -> Option<&Fast<'_, Self::FastCell>> {
        None
    }

    #[inline(always)]
    fn lexicon(&self) -> Option<&Lexicon<'_>> {
        None
    }

    /// Does as code what the fast lexer's tables would for a token that begins with `byte`.
    fn scan(_cursor: Cursor<'_, Self::FastCell>, _byte: u8) -> Option<Progress> {
        None
    }
}

/// The program of a grammar built for size. Its type does not name the grammar, so grammars of
/// the same shape share one engine.
#[derive(Clone, Copy)]
pub struct Shared<C: Cell, L: Cell, Shape, const FEATURES: u32, X = ()>(
    &'static Tables<'static, C, L>,
    X,
    PhantomData<Shape>,
);

impl<C: Cell, L: Cell, Shape, const FEATURES: u32, X> Shared<C, L, Shape, FEATURES, X> {
    #[inline(always)]
    pub const fn new(tables: &'static Tables<'static, C, L>, lexicon: X) -> Self {
        Self(tables, lexicon, PhantomData)
    }
}

/// A lexicon, or `()` for none.
pub trait Extension: Copy {
    type Switch: Switch;
    fn get(self) -> Option<&'static Lexicon<'static>>;
}

impl Extension for () {
    type Switch = Off;

    #[inline(always)]
    fn get(self) -> Option<&'static Lexicon<'static>> {
        None
    }
}

impl Extension for &'static Lexicon<'static> {
    type Switch = On;

    #[inline(always)]
    fn get(self) -> Option<&'static Lexicon<'static>> {
        Some(self)
    }
}

impl<C, L, W, T, P, U, M, Y, E, const FEATURES: u32, X> Program
    for Shared<C, L, (W, T, P, U, M, Y, E), FEATURES, X>
where
    C: Cell,
    L: Cell,
    W: Cell,
    T: Switch,
    P: Switch,
    U: Switch,
    M: Switch,
    Y: Switch,
    E: Switch,
    X: Extension,
{
    type Cell = C;
    type Word = W;
    type LexerCell = L;
    type FastCell = u16;
    type TailCalls = T;
    type Predicts = P;
    type Unbounded = U;
    type Modes = M;
    type Extended = X::Switch;
    type Layout = Y;
    type Contextual = E;

    #[inline(always)]
    fn has(&self, feature: u32) -> bool {
        FEATURES & feature != 0
    }

    #[inline(always)]
    fn tables(&self) -> &Tables<'_, C, L> {
        self.0
    }

    #[inline(always)]
    fn lexicon(&self) -> Option<&Lexicon<'_>> {
        self.1.get()
    }
}
