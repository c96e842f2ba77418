//! How large a spec may be. `docs/spec.md` lists these.

/// A spec with all that it includes.
pub const SPEC_BYTES: usize = 2 << 20;
pub const INCLUDED_FILES: usize = 200;
pub const GROUP_NESTING: usize = 64;
pub const SYMBOLS_IN_ALTERNATIVE: usize = 2_000;
pub const PARTS_IN_ANY_ORDER: usize = 32;
pub const RULES: usize = 20_000;
pub const PRODUCTIONS: usize = 60_000;
pub const TOKENS: usize = 8_000;
pub const MODES: usize = 64;
pub const LOOKAHEAD: usize = 16;
pub const LEXER_STATES: usize = 30_000;
/// Symbols in the grammar after rewriting.
pub const REWRITTEN_SYMBOLS: usize = 600_000;
pub const STACK_DEPTH: usize = 1 << 24;
pub const LEXER_STARTS: usize = 1_000;
