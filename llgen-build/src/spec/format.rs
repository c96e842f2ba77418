//! Every key of the spec format. The reader and the JSON Schema both work from these types, so
//! their documentation is what an editor shows.

use super::declare::{tables, words};
use super::values::{Count, Integer, Key, Named, Number, Strings, Table};
use crate::limits;

pub const FORMAT: i64 = 1;

tables! {
    /// A grammar for llgen.
    pub struct Document {
        /// Settings.
        pub grammar: Key<Table<GrammarTable>>,
        /// Parts of patterns, which any pattern can use as `(?&name)`.
        pub patterns: Key<Named<String>>,
        /// Declares the tokens `newline`, `indent` and `dedent`.
        pub layout: Key<Table<LayoutTable>>,
        /// Named tokens. Order matters: on a tie the earlier pattern wins.
        pub tokens: Key<Named<TokenTable>>,
        /// Patterns that are dropped between tokens.
        pub skip: Key<Named<TokenTable>>,
        /// Tokens that the parser converts to numbers or text, and checks.
        pub values: Key<Named<ValueTable>>,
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
        /// Specs beside this one, whose patterns, tokens, skips, values, rules and hints are added to it.
        pub include: Key<Strings>,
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
        /// Tokens that begin a message, to recover at.
        pub sync_before: Key<Strings>,
        /// With "contextual", only the tokens that the parser could take next compete.
        pub lexing: Key<Lexing>,
        /// For contextual lexing: the token whose matches among the literals are keywords.
        pub word: Key<String>,
        /// Whether to generate a typed syntax tree.
        pub ast: Key<bool>,
    }

    pub struct LayoutTable {
        /// Each opening bracket and its closing one. There is no layout between them.
        pub brackets: Key<Named<String>>,
        /// A tab moves to the next multiple of this column.
        pub tab: Key<Integer<1, 64>>,
        /// With false there is only `newline`.
        pub indent: Key<bool>,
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
        /// The mode to enter after it, or several.
        pub push: Key<Strings>,
        /// Whether to leave the current mode after it, or how many modes to leave.
        pub pop: Key<Count>,
        /// The mode that replaces the current one after it.
        pub switch: Key<String>,
        /// The token that rules see it as.
        #[serde(rename = "as")]
        pub seen_as: Key<String>,
        /// Its text is the start of the next token.
        pub more: Key<bool>,
        /// A match that is followed by this pattern does not count.
        pub not_before: Key<String>,
        /// A match counts only if this pattern follows it.
        pub before: Key<String>,
        /// It matches only where the last token that was not skipped is one of these.
        pub after: Key<Strings>,
        /// It matches only where the last token that was not skipped is none of these.
        pub not_after: Key<Strings>,
        /// It matches only at the first byte of a line.
        pub line_start: Key<bool>,
        /// It is tried only where the parser cannot take the token that is found without it.
        pub fallback: Key<bool>,
        /// The token runs through this text, in which `$1` is the pattern's first group.
        pub until: Key<String>,
        /// With `until`: each further opening needs a close of its own.
        pub nests: Key<bool>,
        /// As `until`, but the text must be a line of its own.
        pub until_line: Key<String>,
        /// With `until_line`: spaces and tabs may come before the text.
        pub indented: Key<bool>,
        /// How the pattern's first group counts the bytes that follow.
        pub length: Key<Length>,
        /// How an editor colours it.
        pub highlight: Key<Highlight>,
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
        /// Lists the alternative in an editor's outline, as this kind of thing.
        pub outline: Key<Outline>,
        /// What the command does, for the generated `HELP`.
        pub help: Key<String>,
    }

    pub struct ValueTable {
        /// The token whose text is converted.
        pub token: Key<String>,
        /// The Rust type that actions get.
        #[serde(rename = "type")]
        pub kind: Key<ValueType>,
        /// The least value, as it would be typed.
        pub min: Key<Number>,
        /// The greatest value, as it would be typed.
        pub max: Key<Number>,
        /// The base of the digits. Without it, a prefix such as `0x` tells, and else it is 10.
        pub radix: Key<Integer<2, 36>>,
        /// For fixed point: so many digits after the point count.
        pub decimals: Key<Integer<0, 38>>,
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

    pub enum Lexing {
        #[default]
        Longest,
        Contextual,
    }

    pub enum Length {
        #[default]
        Decimal,
        Hex,
        Be,
        Le,
    }

    pub enum Highlight {
        #[default]
        None,
        Keyword,
        Operator,
        String,
        Number,
        Comment,
        Variable,
        Type,
        Function,
        Property,
        Macro,
        Regexp,
    }

    pub enum Outline {
        #[default]
        Function,
        Type,
        Variable,
        Constant,
        Module,
        Property,
    }

    pub enum ValueType {
        U8,
        U16,
        U32,
        U64,
        U128,
        Usize,
        I8,
        I16,
        #[default]
        I32,
        I64,
        I128,
        Isize,
        F32,
        F64,
        Quoted,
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
