//! The tables, as statics. `llgen-runtime`'s `tables` module explains their encoding.

use super::Emitter;
use super::print::Printer;
use super::tokens::{doc, ident, integer, number};
use crate::tables::fast_lexer::FastLexer;
use crate::tables::folded::Folded;
use crate::tables::lexicon::{Detail, Lexicon};
use llgen_runtime::__private::{Ending, Run, WordHash};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// The head of the module that holds them.
pub const MODULE: &str =
    "/// The parse tables.\n#[allow(unreachable_pub, clippy::all, clippy::pedantic)]\nmod tables";

pub fn run(run: Run) -> TokenStream {
    let byte = Literal::byte_character;
    match run {
        Run::Listed => quote!(rt::Run::Listed),
        Run::Between(low, high) => {
            let [low, high] = [low, high].map(byte);
            quote!(rt::Run::Between(#low, #high))
        }
        Run::Among(ranges) => {
            let (lows, highs) =
                (ranges.map(|range| byte(range.0)), ranges.map(|range| byte(range.1)));
            quote!(rt::Run::Among([#((#lows, #highs)),*]))
        }
        Run::Besides(bytes) => {
            let bytes = bytes.map(byte);
            quote!(rt::Run::Besides([#(#bytes),*]))
        }
        Run::Except(low, a, b) => {
            let bytes = [low, a, b].map(byte);
            quote!(rt::Run::Except(#(#bytes),*))
        }
    }
}

fn detail(Detail { fixed, pieces, pushes }: &Detail) -> TokenStream {
    let [token, kind, not_before] =
        [fixed.token, fixed.kind, fixed.not_before].map(Literal::u16_unsuffixed);
    let (group, pops, is_more) = (
        fixed.group.map(Literal::u16_unsuffixed),
        Literal::u8_unsuffixed(fixed.pops),
        fixed.is_more,
    );
    let (pieces, pushes) = (
        pieces.iter().map(|piece| Literal::byte_string(piece)),
        pushes.iter().copied().map(Literal::u8_unsuffixed),
    );
    let ending = match fixed.ending {
        Ending::Pattern => quote!(Pattern),
        Ending::Scanner => quote!(Scanner),
        Ending::Until(_, opening) => quote!(Until(&[#(#pieces),*], #opening)),
        Ending::Length(radix, is_low_first) => quote!(Length(#radix, #is_low_first)),
    };
    quote!(rt::Detail {
        token: #token, kind: #kind, not_before: #not_before, ending: rt::Ending::#ending,
        group: [#(#group),*], pops: #pops, pushes: &[#(#pushes),*], is_more: #is_more
    })
}

/// Prints the arrays that one struct points to.
struct Arrays<'a> {
    printer: &'a mut Printer,
    prefix: &'a str,
    /// The struct's fields.
    fields: TokenStream,
}

impl<'a> Arrays<'a> {
    fn new(printer: &'a mut Printer, prefix: &'a str) -> Self {
        Self { printer, prefix, fields: quote!() }
    }

    /// `shape` is the bytes in a cell, and the cells in a row.
    fn add<T: Copy + Into<u32>>(
        &mut self,
        field: &str,
        about: &str,
        shape: [usize; 2],
        cells: &[T],
    ) -> syn::Result<()> {
        let (name, field) =
            (ident(&format!("{}{}", self.prefix, field.to_uppercase())), ident(field));
        if cells.is_empty() {
            self.fields.extend(quote!(#field: &[],));
            return Ok(());
        }
        self.fields.extend(quote!(#field: &#name,));
        let (about, cell, row, count) =
            (doc(about), integer(shape[0]), number(shape[1]), number(cells.len() / shape[1]));
        let element = if shape[1] > 1 { quote!([#cell; #row]) } else { quote!(#cell) };
        let cells: Vec<_> = cells.iter().map(|&cell| cell.into()).collect();
        self.printer.array(quote!(#about static #name: [#element; #count]), &cells, shape[1])
    }
}

impl Emitter<'_> {
    pub fn data(&self, printer: &mut Printer) -> syn::Result<()> {
        printer.items(quote!(
            use super::*;
        ))?;
        self.compact(printer)?;
        self.names(printer)?;
        self.tables.lexicon.iter().try_for_each(|lexicon| Self::lexicon(printer, lexicon))?;
        self.tables.fast.iter().try_for_each(|(lexer, folded)| self.fast(printer, lexer, folded))
    }

    fn compact(&self, printer: &mut Printer) -> syn::Result<()> {
        let (grammar, compact) = (self.grammar, &self.tables.compact);
        let (width, lexer_width) = compact.widths();
        let mut lexer = Arrays::new(printer, "LEXER_");
        for (name, about, cells) in compact.lexer_tables() {
            lexer.add(name, about, [lexer_width, 1], cells)?;
        }
        lexer.add("effects", "What each token does to the lexer.", [1, 1], &compact.effects)?;
        let (lexer, mut arrays) = (lexer.fields, Arrays::new(printer, ""));
        for (name, about, cells) in compact.parser_tables() {
            arrays.add(name, about, [width, 1], cells)?;
        }
        arrays.add("sets", "Sets of tokens, a bit for each.", [1, 1], &compact.sets)?;
        let (arrays, mut decisions) = (arrays.fields, Arrays::new(printer, ""));
        for (name, about, cells) in compact.decision_tables() {
            decisions.add(name, about, [width, 1], cells)?;
        }
        let decisions = match (
            compact.decision_tables().iter().all(|table| table.2.is_empty()),
            decisions.fields,
        ) {
            (true, _) => quote!(None),
            (false, fields) => quote!(Some(&rt::Decisions { #fields })),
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
        let (names, values) =
            (numbers.map(|field| ident(field.0)), numbers.map(|field| number(field.1)));
        let scanner = match grammar.tokens.iter().any(|token| token.has_scanner()) {
            true => quote!(Some(<Grammar as rt::Scanners>::scan)),
            false => quote!(None),
        };
        let (cell, lexer_cell) = (integer(width), integer(lexer_width));
        printer.items(quote! {
            /// All that the textbook machine needs. Errors, recovery and streams work from these.
            pub static COMPACT: rt::Tables<'_, #cell, #lexer_cell> = rt::Tables {
                lexer: rt::Dfa { #lexer },
                scanner: #scanner,
                #(#names: #values,)*
                #arrays
                decisions: #decisions,
            };
        })
    }

    fn lexicon(printer: &mut Printer, lexicon: &Lexicon) -> syn::Result<()> {
        let mut parts = Arrays::new(printer, "PART_");
        parts.add(
            "states",
            "The states of the patterns that details name.",
            [2, 1],
            &lexicon.states,
        )?;
        parts.add("edges", "Their edges.", [2, 1], &lexicon.edges)?;
        let (parts, mut arrays) = (parts.fields, Arrays::new(printer, "LEXICON_"));
        arrays.add(
            "matches",
            "For each state of the lexer: its list of matches.",
            [2, 1],
            &lexicon.matches,
        )?;
        arrays.add("lists", "Lists of matches, best first.", [2, 1], &lexicon.lists)?;
        arrays.add(
            "onward",
            "For each state: the set of tokens that it can lead to.",
            [2, 1],
            &lexicon.onward,
        )?;
        arrays.add("sets", "Sets of tokens, a bit for each.", [1, 1], &lexicon.sets)?;
        let (arrays, details) = (arrays.fields, lexicon.details.iter().map(detail));
        let brackets = lexicon.brackets.iter().copied().map(Literal::i8_unsuffixed);
        let (tab, indents, line_break) =
            (lexicon.layout.tab, lexicon.layout.indents, lexicon.layout.line_break);
        printer.items(quote! {
            /// What the extended lexer knows of tokens beyond their patterns.
            pub static LEXICON: rt::Lexicon<'_> = rt::Lexicon {
                #arrays
                details: &[#(#details),*],
                parts: rt::Dfa { #parts effects: &[] },
                layout: rt::LayoutRules { brackets: &[#(#brackets),*], tab: #tab, indents: #indents, line_break: #line_break },
            };
        })
    }

    fn names(&self, printer: &mut Printer) -> syn::Result<()> {
        let (names, mut arrays) = (&self.tables.names, Arrays::new(printer, ""));
        arrays.add(
            "origins",
            "The rule as written that each rule of the tables came from.",
            [2, 1],
            &names.origins,
        )?;
        arrays.add("owners", "The rule of each production.", [2, 1], &names.owners)?;
        let rules = names.rules.iter().map(|(name, hint, first)| {
            let first = first.iter().copied().map(Literal::u16_unsuffixed);
            quote!(rt::RuleInfo(#name, #hint, &[#(#first),*]))
        });
        let (tokens, arrays) = (&names.tokens, arrays.fields);
        printer.items(quote! {
            /// What messages and trees call things.
            pub static NAMES: rt::Names<'_> = rt::Names { tokens: &[#(#tokens),*], rules: &[#(#rules),*], #arrays };
        })
    }

    /// Prints the table of words, and gives the lexer's field for it.
    fn words(&self, printer: &mut Printer, lexer: &FastLexer) -> syn::Result<TokenStream> {
        let Some(words) = &lexer.words else { return Ok(quote!(None)) };
        let (width, mut arrays) = (self.tables.fast_width(), Arrays::new(printer, "WORD_"));
        arrays.add("starts", "By byte: the step that begins a word.", [width, 1], &words.starts)?;
        arrays.add("slots", "The hash table of keywords.", [4, 4], words.slots.as_flattened())?;
        let (arrays, name, WordHash { fold, factor, bits }) =
            (arrays.fields, number(words.name), words.hash);
        Ok(
            quote!(Some(rt::Words { #arrays hash: rt::WordHash { fold: #fold, factor: #factor, bits: #bits }, name: #name })),
        )
    }

    fn fast(&self, printer: &mut Printer, lexer: &FastLexer, folded: &Folded) -> syn::Result<()> {
        if let Some(jumps) = self.jumps() {
            let (items, tokens) = (number(folded.rows.len()), number(self.grammar.terminals));
            let head = quote! {
                /// For each token and item: the move of a parser that no one listens to.
                pub static JUMPS: [[rt::Jump; #items]; #tokens]
            };
            printer.array(head, &jumps, folded.rows.len())?;
        }
        let words = self.words(printer, lexer)?;
        let (width, mut arrays) = (self.tables.fast_width(), Arrays::new(printer, "FAST_LEXER_"));
        arrays.add(
            "first",
            "By mode and byte: the first step of a token.",
            [width, 256],
            lexer.first.as_flattened(),
        )?;
        arrays.add("classes", "The class of each byte.", [1, 1], &lexer.classes)?;
        arrays.add(
            "rows",
            "For each state: its token, its run, and a step for each class.",
            [width, 1],
            &lexer.rows,
        )?;
        arrays.add(
            "members",
            "The runs that each byte is in.",
            [1, 256],
            lexer.members.as_flattened(),
        )?;
        let (lexer_arrays, mut arrays) = (arrays.fields, Arrays::new(printer, "FAST_"));
        arrays.add(
            "rows",
            "For each item: where its cases and its moves start.",
            [width, 2],
            folded.rows.as_flattened(),
        )?;
        arrays.add("pages", "Where each page of cases starts.", [width, 1], &folded.pages)?;
        arrays.add(
            "cases",
            "For each row and token: a return, or the number of a move.",
            [2, 1],
            &folded.cases,
        )?;
        arrays.add(
            "moves",
            "All that happens from one token to the next.",
            [width, 9],
            folded.moves.as_flattened(),
        )?;
        arrays.add(
            "lists",
            "The frames, nodes and actions of the moves.",
            [width, 1],
            &folded.lists,
        )?;
        arrays.add(
            "automata",
            "For each rule: the first state of the automaton that looks ahead for it.",
            [width, 1],
            &folded.automata,
        )?;
        arrays.add(
            "states",
            "For each such state: its cases, its targets, and how to skip brackets.",
            [width, 6],
            folded.states.as_flattened(),
        )?;
        arrays.add(
            "targets",
            "For each state and case: the next state, or an alternative.",
            [width, 1],
            &folded.targets,
        )?;
        arrays.add(
            "twins",
            "For each item: the first from which the same tokens lead on.",
            [width, 1],
            &folded.twins,
        )?;
        arrays.add(
            "closings",
            "An opening bracket, an item just after it, and one just after its closing one.",
            [width, 3],
            folded.closings.as_flattened(),
        )?;
        let [first_row, blank, terminals, headroom] =
            [lexer.first_row, lexer.blank.into(), self.grammar.terminals, folded.headroom]
                .map(number);
        let (arrays, cell, runs) =
            (arrays.fields, integer(width), lexer.runs.iter().copied().map(run));
        printer.items(quote! {
            /// One look-up a token. This is a constant, so that the optimiser always sees its numbers.
            pub const FAST: rt::Fast<'_, #cell> = rt::Fast {
                lexer: rt::FastLexer { #lexer_arrays runs: &[#(#runs),*], first_row: #first_row, blank: #blank, words: #words },
                #arrays
                terminals: #terminals,
                headroom: #headroom,
            };
        })
    }
}
