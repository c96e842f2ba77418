//! The enums, aliases and constants that every generated module has.

/// The enums `Token`, `Rule` and `Production`, from their variants, each with its documentation.
#[doc(hidden)]
#[macro_export]
macro_rules! __kinds {
    (tokens $tokens:tt rules $rules:tt productions $productions:tt) => {
        $crate::__kinds!(Token "A kind of token." $tokens);
        $crate::__kinds!(Rule "A rule." $rules);
        $crate::__kinds!(Production "An alternative of a rule." $productions);

        impl Production {
            /// Its number in the spec, from 1: what a left parse lists.
            #[must_use]
            pub const fn number(self) -> usize {
                self as usize + 1
            }
        }
    };
    ($kind:ident $about:literal { $($variant:ident $doc:literal)* }) => {
        #[doc = $about]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[allow(non_camel_case_types, clippy::all, clippy::pedantic)]
        pub enum $kind {
            $(#[doc = $doc] $variant,)*
        }

        impl $kind {
            #[inline]
            fn at(index: usize) -> Self {
                const ALL: &[$kind] = &[$($kind::$variant),*];
                ALL.get(index).copied().unwrap_or(ALL[0])
            }
        }
    };
}

/// Joins `Grammar` to the engine. `shared` is for the compact tables alone; `own` also takes the
/// fast tables, how far to specialise for them, and the functions of recursive descent.
#[doc(hidden)]
#[macro_export]
macro_rules! __program {
    (shared $cell:ident $lexer_cell:ident, $owed:ident $guesses:ident $modes:ident, $features:literal) => {
        $crate::__program!(@slot $cell $owed);
        type Program = rt::Shared<$cell, $lexer_cell, (rt::$owed, rt::$guesses, rt::$modes), $features>;
        const PROGRAM: Program = rt::Shared(&TABLES, ::core::marker::PhantomData);
    };
    (
        own $cell:ident $lexer_cell:ident, $owed:ident $guesses:ident $modes:ident, $features:literal,
        cases $starts:literal $tokens:literal $moves:literal
        $(, fast $fast:ident)?
        $(, descent $($item:literal $function:ident)*)?
    ) => {
        $crate::__program!(@slot $cell $owed);
        type Program = Grammar;
        const PROGRAM: Program = Grammar;

        impl rt::Program for Grammar {
            type Cell = $cell;
            type LexerCell = $lexer_cell;
            type Owed = rt::$owed;
            type Guesses = rt::$guesses;
            type Modes = rt::$modes;
            type Starts = rt::Below<$starts>;
            type Tokens = rt::Below<$tokens>;
            type Moves = rt::Below<$moves>;
            const FEATURES: u8 = $features;

            #[inline]
            fn tables(&self) -> &rt::Tables<'_, $cell, $lexer_cell> {
                &TABLES
            }

            $(
                const KNOWN: &'static rt::Fast<'static> = &$fast;

                #[inline]
                fn fast(&self) -> Option<&rt::Fast<'_>> {
                    Some(Self::KNOWN)
                }
            )?

            $(
                const DESCENDS: bool = true;

                #[inline]
                fn descend<K: rt::Sink>(item: usize, parser: &mut rt::Descent<'_, '_, Self, K>) -> Option<()> {
                    match item {
                        $($item => parser.call(item, descent::$function),)*
                        _ => None,
                    }
                }
            )?
        }
    };
    (@slot $cell:ident $owed:ident) => {
        /// One place on a stack. Fill your own stack with `Slot::EMPTY`.
        pub type Slot = rt::Slot<$cell, rt::$owed>;
    };
}

/// `Grammar`, its start rules, and the runtime's types filled in for it.
#[doc(hidden)]
#[macro_export]
macro_rules! __grammar {
    (
        text $text:ty, terminals $terminals:literal, recovery $recovery:ident,
        depth $depth:literal, slots $slots:literal, bounded $is_bounded:literal
        $(, starts $($index:literal $start:ident $doc:literal)*)?
    ) => {
        /// The slots that a stack needs if [`IS_BOUNDED`]; otherwise the default size.
        #[allow(clippy::unreadable_literal)]
        pub const STACK_DEPTH: usize = $depth;
        /// Whether no input can overflow a stack of [`STACK_DEPTH`] slots.
        pub const IS_BOUNDED: bool = $is_bounded;
        type Recovery = $crate::recovery::$recovery;
        /// Parses input that is all in memory.
        #[allow(clippy::unreadable_literal)]
        pub type Parser = $crate::Parser<Grammar, $crate::recovery::$recovery, [Slot; $slots]>;
        /// Parses input that comes in chunks. `BUFFER` is the length of the longest token.
        #[allow(clippy::unreadable_literal)]
        pub type Stream<const BUFFER: usize, const DEPTH: usize = $slots, R = $crate::recovery::$recovery, E = Grammar> =
            $crate::Stream<E, R, BUFFER, DEPTH>;
        /// A syntax error.
        pub type Error = $crate::Error<Grammar>;
        /// One step of a parse.
        pub type Event<'a> = $crate::Event<'a, Grammar>;
        /// A token with its text.
        pub type Lexeme<'a> = $crate::Lexeme<'a, Grammar>;

        /// This grammar, and its first start rule.
        #[derive(Clone, Copy, Debug, Default)]
        pub struct Grammar;

        impl $crate::Grammar for Grammar {
            type Token = Token;
            type Rule = Rule;
            type Production = Production;
            type Text = $text;
            type Program = Program;
            type Bits = [u8; usize::div_ceil($terminals, 8)];
            const NO_BITS: Self::Bits = [0; _];

            #[inline]
            fn program(self) -> Program {
                PROGRAM
            }
            fn names(&self) -> &rt::Names<'_> {
                &NAMES
            }
            #[inline]
            fn token(index: u16) -> Token {
                Token::at(index.into())
            }
            #[inline]
            fn token_index(token: Token) -> u16 {
                token as u16
            }
            fn rule(index: usize) -> Rule {
                Rule::at(index)
            }
            #[inline]
            fn production(index: usize) -> Production {
                Production::at(index)
            }
        }

        $crate::__grammar!(@start 0 Grammar);
        $(
            /// The start rules, for `Parser::starting_at`.
            #[allow(non_camel_case_types, clippy::all, clippy::pedantic)]
            pub mod start {
                $(
                    #[doc = $doc]
                    #[derive(Clone, Copy, Debug, Default)]
                    pub struct $start;
                )*
            }
            $($crate::__grammar!(@start $index start::$start);)*
        )?
    };
    (@start $index:literal $start:ty) => {
        impl $crate::Start for $start {
            type Grammar = Grammar;
            #[inline]
            fn grammar(self) -> Grammar {
                Grammar
            }
            #[inline]
            fn index(self) -> usize {
                $index
            }
        }

        impl rt::Fixed for $start {
            const IT: Self = Self;
            const INDEX: usize = $index;
        }
    };
}
