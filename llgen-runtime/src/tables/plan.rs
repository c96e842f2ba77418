//! How a grammar is lexed and decided. The generator works this out once, and `llgen analyze`
//! prints it. Generated code states it as a constant, so code for what is off is never linked.
#![allow(missing_docs)]

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    pub lexing: Lexing,
    pub deciding: Deciding,
    pub features: Features,
    pub shortcuts: Shortcuts,
}

/// Which tokens compete for the longest match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexing {
    /// All those of the lexer's mode.
    Longest,
    /// Those that the parser expects. The automaton has a start state for each such set.
    Narrowed,
    /// The same, where the sets are too many or depend on looking ahead. Matches are then held
    /// against the set as they are found.
    Filtered,
}

/// How far the parser may read to choose an alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deciding {
    OneToken,
    /// Up to the spec's `lookahead`.
    Bounded,
    /// As far as it takes.
    Unbounded,
}

/// Declares a struct of flags that can be listed by name.
macro_rules! flags {
    ($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $flag:ident,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name { $($(#[$doc])* pub $flag: bool,)* }

        impl $name {
            pub const NONE: Self = Self { $($flag: false,)* };
            pub const ALL: Self = Self { $($flag: true,)* };

            /// Each flag, with its name.
            pub fn each(&mut self) -> impl Iterator<Item = (&'static str, &mut bool)> {
                [$((stringify!($flag), &mut self.$flag),)*].into_iter()
            }
        }
    };
}

flags! {
    /// What a grammar has, of the things that take code.
    Features {
        /// Tokens must be UTF-8, and some hold more than ASCII.
        utf8,
        /// A token can end in a character that the automaton takes to go on.
        wide_end,
        /// A byte-order mark at the start of the input is passed over.
        skips_mark,
        /// A scan can run far and then find no token at all.
        fails_late,
        /// A scan can run far and then fall back to a short token.
        falls_back_late,
        /// Some token is more than its pattern.
        details,
        /// Whether a match counts depends on more than its text.
        conditions,
        modes,
        layout,
        scanner,
        until,
        until_line,
        before,
        not_before,
        /// Some token has an inside, such as a string's, in which it can break off.
        breaks_off,
        /// Some token nests in itself more deeply than the automaton alone can follow.
        nests,
        /// Which tokens compete depends on the last one.
        after,
        line_start,
        /// Some tokens are tried only where the parser cannot take the one that was found.
        fallbacks,
        length,
        more,
        /// What the parser expects or repairs can change the tokens after it.
        lexer_follows_parser,
        /// With narrowed lexing: at some item, the start state depends on the stack.
        starts_by_stack,
        /// The spec names tokens to synchronise on.
        sync,
        /// Some of them begin a message, and are looked for at every byte.
        markers,
        /// The text of some token has to fit a value.
        values,
        /// Some rule has a `&&`.
        any_order,
        /// There are loops or other helpers.
        helpers,
        /// A right-recursive call leaves nodes open.
        pending_exits,
        /// `greedy` has taken a token away from an alternative.
        greedy,
        predicates,
        /// Some rule has `&`, `!`, `@break` or `@gap`.
        assertions,
        /// Some rule has a `$`.
        matches_end,
        soft_keywords,
        /// There is left recursion behind a rule that can be empty.
        hoists,
        /// Factoring has left open which part of its rule some child is.
        shared_places,
        hints,
        /// So many tokens can be optional at one place that they could hide the one that is due.
        long_lists,
        brackets,
    }
}

flags! {
    /// Quicker ways to what the exact engine would find. Each agrees with it, or gives up.
    Shortcuts {
        /// A table with a cell for each state and byte class finds plain tokens.
        dense_lexer,
        /// The dense lexer tells keywords from names by a hash.
        keyword_hash,
        /// One look-up does all the steps from one token to the next.
        moves,
        /// Automata from the generator make decisions.
        automata,
        /// Decisions may be guessed, if a scout or a trial then confirms them.
        guesses,
        /// With a heap, decisions are remembered.
        memo,
        /// With a heap, a trial lexes all its tokens first.
        token_list,
        /// A growing parser that has looked far ahead too often backtracks instead.
        backtracking,
    }
}

impl Features {
    /// Whether the automaton alone finds each token, whatever stands around it.
    #[inline(always)]
    pub fn has_only_patterns(&self) -> bool {
        !(self.conditions || self.details || self.layout || self.looks_behind())
    }

    /// Whether the sets of tokens may allow what a nonterminal then refuses.
    #[inline(always)]
    pub fn has_guards(&self) -> bool {
        self.predicates || self.assertions
    }

    /// Whether an error may have more to say of text that looks like a token.
    #[inline(always)]
    pub fn has_remarks(&self) -> bool {
        self.breaks_off || self.before || self.not_before
    }

    /// Whether the lexer has to know what it has passed.
    #[inline(always)]
    pub fn looks_behind(&self) -> bool {
        self.assertions || self.after || self.line_start || self.fallbacks
    }
}

impl Plan {
    #[inline(always)]
    pub fn looks_ahead(&self) -> bool {
        !matches!(self.deciding, Deciding::OneToken)
    }

    #[inline(always)]
    pub fn is_unbounded(&self) -> bool {
        matches!(self.deciding, Deciding::Unbounded)
    }

    #[inline(always)]
    pub fn is_narrowed(&self) -> bool {
        matches!(self.lexing, Lexing::Narrowed)
    }

    #[inline(always)]
    pub fn is_filtered(&self) -> bool {
        matches!(self.lexing, Lexing::Filtered)
    }
}
