//! The shortcuts' tables, as statics.

use super::Emitter;
use super::arrays::Arrays;
use super::print::Printer;
use super::tokens::{integer, number};
use crate::tables::automata::AutomatonTables;
use crate::tables::dense::DenseLexer;
use crate::tables::moves::Moves;
use llgen_runtime::__private::{MOVE_CELLS, Run, STATE_CELLS, WordHash};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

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

impl Emitter<'_> {
    pub fn shortcut_data(&self, printer: &mut Printer) -> syn::Result<()> {
        self.tables.dense_lexer.iter().try_for_each(|own| self.dense_lexer(printer, own))?;
        self.tables.moves.iter().try_for_each(|own| self.moves(printer, own))?;
        self.tables.automata.iter().try_for_each(|own| self.automata(printer, own))
    }

    /// Prints the table of words, and gives the lexer's field for it.
    fn words(&self, printer: &mut Printer, lexer: &DenseLexer) -> syn::Result<TokenStream> {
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

    fn dense_lexer(&self, printer: &mut Printer, lexer: &DenseLexer) -> syn::Result<()> {
        let words = self.words(printer, lexer)?;
        let (width, mut arrays) = (self.tables.fast_width(), Arrays::new(printer, "DENSE_"));
        arrays.add(
            "first",
            "By mode and byte: the first step of a token.",
            [width, 256],
            lexer.first.as_flattened(),
        )?;
        arrays.add("classes", "The class of each byte.", [1, 1], &lexer.classes)?;
        arrays.add(
            "rows",
            "For each state: its token, its run, and its steps.",
            [width, 1],
            &lexer.rows,
        )?;
        arrays.add(
            "members",
            "The runs that each byte is in.",
            [1, 256],
            lexer.members.as_flattened(),
        )?;
        let [first_row, blank] = [lexer.first_row, lexer.blank.into()].map(number);
        let (arrays, cell, runs) =
            (arrays.fields, integer(width), lexer.runs.iter().copied().map(run));
        printer.items(quote! {
            /// One look-up a byte.
            pub const DENSE_LEXER: rt::DenseLexer<'_, #cell> =
                rt::DenseLexer { #arrays runs: &[#(#runs),*], first_row: #first_row, blank: #blank, words: #words };
        })
    }

    fn moves(&self, printer: &mut Printer, moves: &Moves) -> syn::Result<()> {
        if let Some(jumps) = self.jumps() {
            let (items, tokens) = (number(moves.rows.len()), number(self.grammar.terminals));
            let head = quote! {
                /// For each token and item: the move of a parser that no one listens to.
                pub static JUMPS: [[rt::Jump; #items]; #tokens]
            };
            printer.array(head, &jumps, moves.rows.len())?;
        }
        let (width, mut arrays) = (self.tables.fast_width(), Arrays::new(printer, "MOVE_"));
        arrays.add(
            "rows",
            "For each item: where its cases and its moves start.",
            [width, 2],
            moves.rows.as_flattened(),
        )?;
        arrays.add_partitions("cases", width, &moves.cases)?;
        arrays.add(
            "moves",
            "All that happens from one token to the next.",
            [width, MOVE_CELLS],
            moves.moves.as_flattened(),
        )?;
        arrays.add(
            "lists",
            "The frames, marks and actions of the moves.",
            [width, 1],
            &moves.lists,
        )?;
        let (arrays, cell, headroom) = (arrays.fields, integer(width), number(moves.headroom));
        printer.items(quote! {
            /// One look-up a token.
            pub const MOVES: rt::Moves<'_, #cell> = rt::Moves { #arrays headroom: #headroom };
        })
    }

    fn automata(&self, printer: &mut Printer, automata: &AutomatonTables) -> syn::Result<()> {
        let (width, mut arrays) = (self.tables.fast_width(), Arrays::new(printer, "AUTOMATON_"));
        arrays.add(
            "starts",
            "For each rule: the first state of its automaton.",
            [width, 1],
            &automata.starts,
        )?;
        arrays.add(
            "states",
            "For each state: its targets, and how to skip brackets.",
            [width, STATE_CELLS],
            automata.states.as_flattened(),
        )?;
        arrays.add_partitions("partitions", width, &automata.partitions)?;
        arrays.add(
            "targets",
            "The next state, or an alternative.",
            [width, 1],
            &automata.targets,
        )?;
        let (arrays, cell) = (arrays.fields, integer(width));
        printer.items(quote! {
            /// The automata that look ahead.
            pub const AUTOMATA: rt::Automata<'_, #cell> = rt::Automata { #arrays };
        })
    }
}
