//! The tables, as statics.

use super::Emitter;
use super::idents::Scope;
use super::pack::table;
use super::text::joined;

impl Emitter<'_> {
    pub fn tables(&self) -> String {
        [self.compact(), self.names(), self.fast().unwrap_or_default()].concat()
    }

    fn compact(&self) -> String {
        let (grammar, compact) = (self.grammar, &self.tables.compact);
        let (width, lexer_width) = compact.widths(self.tables.guesses);
        let fields = |tables: &[(&str, &[u32])], width| {
            let field = |(name, cells): &(&str, &[u32])| format!("{name}: {}", table(width, cells));
            joined(tables.iter().map(field), ",\n    ")
        };
        let numbers = [
            ("terminals", grammar.terminals),
            ("first_literal", grammar.first_literal),
            ("lookahead", grammar.settings.lookahead),
            ("rule_count", compact.order.len()),
            ("first_loop", compact.first_loop as usize),
            ("first_list", compact.first_list as usize),
            ("sync", compact.sync as usize),
        ];
        format!(
            "{}static TABLES: rt::Tables<'_, u{}, u{}> = rt::Tables {{\n    \
            lexer: rt::Dfa {{ {}, effects: {} }},\n    {},\n    sets: {},\n    {},\n    scanner: {},\n}};\n",
            if width > 2 { "#[allow(clippy::unreadable_literal)]\n" } else { "" },
            width * 8,
            lexer_width * 8,
            fields(&compact.lexer_tables(), lexer_width),
            table(1, &compact.effects),
            joined(numbers.map(|(name, value)| format!("{name}: {value}")), ", "),
            table(1, &compact.sets),
            fields(&compact.parser_tables(), width),
            self.scanner(),
        )
    }

    /// Calls `scan_<token>` in the module that includes the parser.
    fn scanner(&self) -> String {
        let mut scope = Scope::default();
        let scanned = self.grammar.tokens.iter().enumerate().filter(|(_, token)| token.scanner);
        let arm = |(index, token): (usize, &crate::spec::Token)| {
            format!(
                "{index} => super::{}(bytes), ",
                scope.snake(&format!("scan_{}", token.name.value))
            )
        };
        match scanned.map(arm).collect::<String>().as_str() {
            "" => "None".into(),
            arms => format!(
                "Some(|token, bytes| match token {{ {arms}_ => ::llgen_runtime::Scan::Reject }})"
            ),
        }
    }

    fn names(&self) -> String {
        let names = &self.tables.names;
        let rule = |(name, hint, first): &(String, String, Vec<u16>)| {
            format!("rt::RuleInfo({name:?}, {hint:?}, &{first:?})")
        };
        let lists = format!(
            "tokens: &{:?},\n    rules: &[{}]",
            names.tokens,
            joined(names.rules.iter().map(rule), ",\n        ")
        );
        format!(
            "{}static NAMES: rt::Names<'_> = rt::Names {{\n    {lists},\n    origins: {},\n    owners: {},\n}};\n",
            if lists.is_ascii() {
                ""
            } else {
                "#[allow(clippy::unicode_not_nfc, clippy::invisible_characters)]\n"
            },
            table(2, &names.origins),
            table(2, &names.owners),
        )
    }

    /// A constant, so that each of the compiler's units sees its numbers. The arrays are statics.
    fn fast(&self) -> Option<String> {
        let (lexer, folded) = self.tables.fast.as_ref()?;
        Some(format!(
            "const FAST: rt::Fast<'_> = rt::Fast {{
    lexer: rt::FastLexer {{
        first: {}.as_chunks().0,
        starts: {},
        classes: {},
        rows: {},
        members: {},
        runs: &[{}], first_row: {}, blank: {},
    }},
    rows: {},
    cells: {},
    moves: {}.as_chunks().0,
    lists: {},
    terminals: {}, headroom: {},
}};
",
            table(1, lexer.first.as_flattened()),
            table(2, &lexer.starts),
            table(1, &lexer.classes),
            table(2, &lexer.rows),
            table(1, &lexer.members),
            joined(lexer.runs.iter().map(|run| format!("rt::Run::{run:?}")), ", "),
            lexer.first_row,
            lexer.blank,
            table(2, &folded.rows),
            table(2, &folded.cells),
            table(2, folded.moves.as_flattened()),
            table(2, &folded.lists),
            self.grammar.terminals,
            folded.headroom,
        ))
    }
}
