//! Every key of the spec format. The reader and the JSON Schema both work from these types, so
//! their documentation is what an editor shows.

use super::values::{Integer, Key, Named, Strings, Table};
use crate::limits;
use serde::Deserialize;

pub const FORMAT: i64 = 1;

/// Declares tables of the format. All keys are optional to serde, and no other is allowed.
macro_rules! tables {
    ($($table:item)*) => {$(
        #[derive(Default, Deserialize)]
        #[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
        #[serde(default, deny_unknown_fields)]
        $table
    )*};
}

/// Declares values that are one of some words.
macro_rules! words {
    ($($choice:item)*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
        #[cfg_attr(feature = "cli", derive(schemars::JsonSchema, clap::ValueEnum))]
        #[serde(rename_all = "kebab-case")]
        $choice
    )*};
}

tables! {
    /// A grammar for llgen.
    pub struct Document {
        /// Settings.
        pub grammar: Key<Table<GrammarTable>>,
        /// Named tokens. Order matters: on a tie the earlier pattern wins.
        pub tokens: Key<Named<TokenTable>>,
        /// Patterns that are dropped between tokens.
        pub skip: Key<Named<TokenTable>>,
        /// The rules. The first is the start rule unless `start` says otherwise.
        pub rules: Key<Named<AlternativeTable>>,
        /// How error messages speak of a rule.
        pub hints: Key<Named<HintTable>>,
    }

    pub struct GrammarTable {
        /// The version of the spec format.
        pub format: Key<Integer<1, FORMAT>>,
        /// Names the generated file; by default the spec's own stem.
        pub name: Key<String>,
        /// The start rule, or several.
        pub start: Key<Strings>,
        /// What the parser does after an error.
        pub recovery: Key<Recovery>,
        /// With "first", no conflict is an error: the first way that leads to a parse is taken.
        pub conflicts: Key<Conflicts>,
        /// The codes of warnings that are not to be shown.
        pub allow: Key<Strings>,
        /// The most tokens that one decision may look at.
        pub lookahead: Key<Integer<1, { limits::LOOKAHEAD as i64 }>>,
        /// Whether to remove left recursion and to factor common prefixes.
        pub rewrite: Key<bool>,
        /// Whether literals match in any ASCII letter case.
        pub ignore_case: Key<bool>,
        /// Whether the parser reads `str` or `[u8]`.
        pub input: Key<Input>,
        /// Rules whose clashes are settled by reading as far ahead as it takes.
        pub backtrack: Key<Strings>,
        /// Literals that may also be read as the named token which matches them.
        pub soft_keywords: Key<Strings>,
        /// Tokens that end a command or a statement, to recover at.
        pub sync: Key<Strings>,
    }

    pub struct TokenTable {
        /// The pattern.
        pub regex: Key<String>,
        /// Fixed text, in place of a pattern.
        pub literal: Key<String>,
        /// In place of a pattern: another lexer supplies the token.
        pub external: Key<bool>,
        /// How messages speak of the token.
        pub name: Key<String>,
        /// Whether it matches in any letter case.
        pub ignore_case: Key<bool>,
        /// The lexer modes in which it is found; by default only `default`.
        pub modes: Key<Strings>,
        /// The mode to enter after it.
        pub push: Key<String>,
        /// Whether to leave the current mode after it.
        pub pop: Key<bool>,
        /// The pattern only begins the token; a function finds its end.
        pub scanner: Key<bool>,
        /// The token is there only to make its text an error.
        pub reject: Key<bool>,
    }

    pub struct AlternativeTable {
        /// The symbols.
        pub syntax: Key<String>,
        /// An operator's precedence: higher binds tighter.
        pub prec: Key<Integer<{ i32::MIN as i64 }, { i32::MAX as i64 }>>,
        /// An operator's associativity.
        pub assoc: Key<Assoc>,
        /// Whether to go on, where going on and stopping clash.
        pub greedy: Key<bool>,
        /// Your function that says where the alternative counts.
        #[serde(rename = "if")]
        pub predicate: Key<String>,
    }

    pub struct HintTable {
        /// What the rule is called in messages, such as "an expression".
        pub name: Key<String>,
        /// Advice that is added to errors inside the rule.
        pub message: Key<String>,
    }
}

words! {
    pub enum Recovery {
        None,
        Follow,
        #[default]
        FirstFollow,
        Hartmann,
        Repair,
        Sync,
    }

    pub enum Conflicts {
        #[default]
        Error,
        First,
    }

    pub enum Input {
        #[default]
        Utf8,
        Bytes,
    }

    pub enum Assoc {
        #[default]
        Left,
        Right,
        None,
    }
}
