//! Every key of the spec format. The reader and the JSON Schema both work from these lists.

use crate::limits;

#[derive(Clone, Copy)]
pub enum Kind {
    Flag,
    Text,
    /// A string, or an array of strings.
    Texts,
    Integer(i64, i64),
    OneOf(&'static [&'static str]),
    Table,
}

/// A name, what it holds, and what it is for.
pub struct Key(pub &'static str, pub Kind, pub &'static str);

pub const FORMAT: i64 = 1;
pub const RECOVERY_MODES: [&str; 6] =
    ["none", "follow", "first-follow", "hartmann", "repair", "sync"];

pub const TOP: &[Key] = &[
    Key("grammar", Kind::Table, "Settings."),
    Key("tokens", Kind::Table, "Named tokens. Order matters: on a tie the earlier pattern wins."),
    Key("skip", Kind::Table, "Patterns that are dropped between tokens."),
    Key(
        "rules",
        Kind::Table,
        "The rules. The first is the start rule unless `start` says otherwise.",
    ),
    Key("hints", Kind::Table, "How error messages speak of a rule."),
];

pub const GRAMMAR: &[Key] = &[
    Key("format", Kind::Integer(1, FORMAT), "The version of the spec format."),
    Key("name", Kind::Text, "Names the generated file; by default the spec's own stem."),
    Key("start", Kind::Texts, "The start rule, or several."),
    Key("recovery", Kind::OneOf(&RECOVERY_MODES), "What the parser does after an error."),
    Key(
        "lookahead",
        Kind::Integer(1, limits::LOOKAHEAD as i64),
        "The most tokens that one decision may look at.",
    ),
    Key("rewrite", Kind::Flag, "Whether to remove left recursion and to factor common prefixes."),
    Key("ignore_case", Kind::Flag, "Whether literals match in any ASCII letter case."),
    Key("input", Kind::OneOf(&["utf8", "bytes"]), "Whether the parser reads `str` or `[u8]`."),
    Key(
        "backtrack",
        Kind::Texts,
        "Rules whose clashes are settled by reading as far ahead as it takes.",
    ),
    Key(
        "soft_keywords",
        Kind::Texts,
        "Literals that may also be read as the named token which matches them.",
    ),
    Key("sync", Kind::Texts, "Tokens that end a command or a statement, to recover at."),
];

pub const TOKEN: &[Key] = &[
    Key("regex", Kind::Text, "The pattern."),
    Key("literal", Kind::Text, "Fixed text, in place of a pattern."),
    Key("external", Kind::Flag, "In place of a pattern: another lexer supplies the token."),
    Key("name", Kind::Text, "How messages speak of the token."),
    Key("ignore_case", Kind::Flag, "Whether it matches in any letter case."),
    Key("modes", Kind::Texts, "The lexer modes in which it is found; by default only `default`."),
    Key("push", Kind::Text, "The mode to enter after it."),
    Key("pop", Kind::Flag, "Whether to leave the current mode after it."),
    Key("scanner", Kind::Flag, "The pattern only begins the token; a function finds its end."),
    Key("reject", Kind::Flag, "The token is there only to make its text an error."),
];

pub const ALTERNATIVE: &[Key] = &[
    Key("syntax", Kind::Text, "The symbols."),
    Key(
        "prec",
        Kind::Integer(i32::MIN as i64, i32::MAX as i64),
        "An operator's precedence: higher binds tighter.",
    ),
    Key("assoc", Kind::OneOf(&["left", "right", "none"]), "An operator's associativity."),
    Key("greedy", Kind::Flag, "Whether to go on, where going on and stopping clash."),
];

pub const HINT: &[Key] = &[
    Key("name", Kind::Text, "What the rule is called in messages, such as \"an expression\"."),
    Key("message", Kind::Text, "Advice that is added to errors inside the rule."),
];
