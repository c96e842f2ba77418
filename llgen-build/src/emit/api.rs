//! The generated module's enums, type aliases and constants.

use super::Emitter;
use super::text::{code_span, joined};
use crate::spec::Pattern;
use crate::tables::cases::Cases;

impl Emitter<'_> {
    /// The type that stands for each start rule, with that rule.
    pub fn start_types(&self) -> Vec<(String, usize)> {
        let starts = &self.grammar.starts;
        let named = starts.iter().filter(|_| starts.len() > 1);
        let named = named.map(|&rule| (format!("start::{}", self.idents.rules[rule]), rule));
        std::iter::once(("Grammar".into(), starts[0])).chain(named).collect()
    }

    pub fn kinds(&self) -> String {
        let (grammar, idents) = (self.grammar, &self.idents);
        let list = |names: &[String], doc: &dyn Fn(usize) -> String| {
            let line = |(index, name)| format!("{name} {:?}\n", doc(index));
            names.iter().enumerate().map(line).collect::<String>()
        };
        let tokens = list(&idents.tokens, &|token| match &grammar.tokens[token].pattern {
            _ if token == 0 => "The end of input.".into(),
            Pattern::Regex(regex) => code_span(&regex.value),
            _ => code_span(&grammar.spell(token)),
        });
        let rules = list(&idents.rules, &|rule| code_span(&grammar.rules[rule].name));
        let productions =
            list(&idents.productions, &|index| code_span(&grammar.spell_production(index)));
        format!(
            "rt::kinds! {{ tokens {{\n{tokens}}} rules {{\n{rules}}} productions {{\n{productions}}}}}\n"
        )
    }

    pub fn grammar(&self) -> String {
        let (grammar, bounds) = (self.grammar, &self.tables.bounds);
        let text = if grammar.settings.is_bytes { "[u8]" } else { "str" };
        let recovery = match grammar.settings.recovery.as_ref().map(|mode| mode.value.as_str()) {
            Some("none") => "Stop",
            Some("follow") => "Follow",
            Some("hartmann") => "Hartmann",
            Some("repair") => "Repair",
            Some("sync") => "Resync",
            _ => "FirstFollow",
        };
        let depth = bounds.depth.unwrap_or(self.options.stack_depth) + bounds.scratch.0;
        let is_bounded = bounds.enough().is_some();
        // The fast path gives way to the textbook machine near the top of the stack.
        let fast = self.tables.fast.as_ref().filter(|_| bounds.depth.is_some());
        let slots = depth + fast.map_or(0, |fast| fast.1.headroom);
        let start = |(index, &rule): (usize, &usize)| {
            let doc = code_span(&grammar.rules[rule].name);
            format!("{index} {} {doc:?}", self.idents.rules[rule])
        };
        let starts = match grammar.starts.len() {
            1 => String::new(),
            _ => format!(", starts {}", joined(grammar.starts.iter().enumerate().map(start), " ")),
        };
        format!(
            "rt::grammar!(text {text}, terminals {}, recovery {recovery}, depth {depth}, slots {slots}, bounded {is_bounded}{starts});\n",
            grammar.terminals
        )
    }

    /// `entries` are the item and the function of each start rule, for recursive descent.
    pub fn program(&self, entries: Option<String>) -> String {
        let (tables, features) = (self.tables, self.tables.features);
        let (width, lexer_width) = tables.compact.widths(tables.guesses);
        let state =
            [(tables.owes, "Owed"), (tables.guesses, "Guesses"), (tables.has_modes, "Modes")];
        let state =
            joined(state.map(|(is_needed, kind)| if is_needed { kind } else { "Unused" }), " ");
        let shape = format!("u{} u{}, {state}, {features}", width * 8, lexer_width * 8);
        if tables.fast.is_none() && entries.is_none() {
            return format!("rt::program!(shared {shape});\n");
        }
        let known = tables.fast.as_ref().filter(|_| self.options.specialises);
        let Cases { starts, tokens, moves } = known
            .map(|(lexer, folded)| Cases::new(lexer, folded, self.grammar.terminals))
            .unwrap_or_default();
        let fast = if tables.fast.is_some() { ", fast FAST" } else { "" };
        let descent = entries.map(|entries| format!(", descent {entries}")).unwrap_or_default();
        format!("rt::program!(own {shape}, cases {starts} {tokens} {moves}{fast}{descent});\n")
    }
}
