//! The tables, as statics. `llgen-runtime`'s `tables` module explains their encoding.

use super::Emitter;
use super::print::Printer;
use super::tokens::{doc, ident, integer, number};
use crate::tables::automata::AutomatonTables;
use crate::tables::dense::DenseLexer;
use crate::tables::lexicon::Detail;
use crate::tables::moves::Moves;
use crate::tables::partitions::Partitions;
use llgen_runtime::__private::{Ending, MOVE_CELLS, Part, Run, STATE_CELLS, WordHash};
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

fn part(Part(state): Part) -> TokenStream {
    let state = Literal::u16_unsuffixed(state);
    quote!(rt::Part(#state))
}

fn detail(Detail { fixed, pieces, pushes }: &Detail) -> TokenStream {
    let (kind, pops) = (number(fixed.kind.into()), number(fixed.pops.into()));
    let (not_before, group, is_more) =
        (part(fixed.not_before), fixed.group.map(part), fixed.is_more);
    let (pieces, pushes) = (
        pieces.iter().map(|piece| Literal::byte_string(piece)),
        pushes.iter().copied().map(Literal::u8_unsuffixed),
    );
    let ending = match fixed.ending {
        Ending::Pattern => quote!(Pattern),
        Ending::Scanner => quote!(Scanner),
        Ending::Until { reopening, .. } => {
            let reopening = part(reopening);
            quote!(Until { pieces: &[#(#pieces),*], reopening: #reopening })
        }
        Ending::Length { radix, is_low_first } => {
            quote!(Length { radix: #radix, is_low_first: #is_low_first })
        }
    };
    quote!(rt::Detail {
         kind: #kind, not_before: #not_before, ending: rt::Ending::#ending,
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

    /// Adds `partitions` as the field `name`.
    fn add_partitions(
        &mut self,
        name: &str,
        width: usize,
        partitions: &Partitions,
    ) -> syn::Result<()> {
        let mut own = Arrays::new(self.printer, self.prefix);
        own.add("pages", "Where each page of numbers starts.", [width, 1], &partitions.pages)?;
        own.add(
            "numbers",
            "For each row and token: what it does there.",
            [2, 1],
            &partitions.numbers,
        )?;
        let (name, fields, is_paged) = (ident(name), own.fields, partitions.is_paged);
        self.fields.extend(quote!(#name: rt::Partitions { is_paged: #is_paged, #fields },));
        Ok(())
    }
}

impl Emitter<'_> {
    pub fn data(&self, printer: &mut Printer) -> syn::Result<()> {
        printer.items(quote!(
            use super::*;
        ))?;
        self.plan(printer)?;
        self.compact(printer)?;
        self.names(printer)?;
        self.places(printer)?;
        if self.has_lexicon() {
            self.lexicon(printer)?;
        }
        self.tables.dense_lexer.iter().try_for_each(|own| self.dense_lexer(printer, own))?;
        self.tables.moves.iter().try_for_each(|own| self.moves(printer, own))?;
        self.tables.automata.iter().try_for_each(|own| self.automata(printer, own))
    }

    pub fn has_lexicon(&self) -> bool {
        let features = self.tables.plan.features;
        features.details || features.conditions || features.layout
    }

    fn plan(&self, printer: &mut Printer) -> syn::Result<()> {
        let mut plan = self.tables.plan;
        let [lexing, deciding] =
            [format!("{:?}", plan.lexing), format!("{:?}", plan.deciding)].map(|name| ident(&name));
        let features = plan.features.each().filter(|flag| *flag.1).map(|flag| ident(flag.0));
        let shortcuts = plan.shortcuts.each().filter(|flag| *flag.1).map(|flag| ident(flag.0));
        printer.items(quote! {
            /// How the grammar is lexed and decided. This and the structs below are constants, so
            /// that the optimiser always sees their numbers.
            pub const PLAN: rt::Plan = rt::Plan {
                lexing: rt::Lexing::#lexing,
                deciding: rt::Deciding::#deciding,
                features: rt::Features { #(#features: true,)* ..rt::Features::NONE },
                shortcuts: rt::Shortcuts { #(#shortcuts: true,)* ..rt::Shortcuts::NONE },
            };
        })
    }

    fn compact(&self, printer: &mut Printer) -> syn::Result<()> {
        let (grammar, compact) = (self.grammar, &self.tables.compact);
        let (width, lexer_width) = compact.widths();
        let mut lexer = Arrays::new(printer, "LEXER_");
        for table in compact.lexer_tables() {
            lexer.add(table.name, table.about, [lexer_width, table.row], table.cells)?;
        }
        let (lexer, mut arrays) = (lexer.fields, Arrays::new(printer, ""));
        for table in compact.parser_tables() {
            arrays.add(table.name, table.about, [width, table.row], table.cells)?;
        }
        arrays.add("sets", "Sets of tokens, a bit for each.", [1, 1], &compact.sets)?;
        let numbers = [
            ("terminals", grammar.terminals),
            ("first_literal", grammar.first_literal),
            ("lookahead", grammar.settings.lookahead),
            ("nonterminals", compact.order.len()),
            ("first_helper", compact.first_helper),
            ("first_list", compact.first_list),
        ];
        let (names, values) =
            (numbers.map(|field| ident(field.0)), numbers.map(|field| number(field.1)));
        let (arrays, sync) = (arrays.fields, number(compact.sync));
        let (cell, lexer_cell) = (integer(width), integer(lexer_width));
        printer.items(quote! {
            /// All that the exact engine needs.
            pub const COMPACT: rt::Tables<'_, #cell, #lexer_cell> = rt::Tables {
                lexer: rt::Dfa { #lexer },
                #(#names: #values,)*
                sync: rt::Set(#sync),
                #arrays
            };
        })
    }

    fn lexicon(&self, printer: &mut Printer) -> syn::Result<()> {
        let lexicon = &self.tables.lexicon;
        let mut parts = Arrays::new(printer, "PART_");
        parts.add(
            "states",
            "The states of the patterns that details name.",
            [2, 1],
            &lexicon.states,
        )?;
        parts.add("edges", "Their edges.", [2, 1], &lexicon.edges)?;
        let (parts, mut arrays) = (parts.fields, Arrays::new(printer, "LEXICON_"));
        arrays.add("matches", "For each state: its list of matches.", [2, 1], &lexicon.matches)?;
        arrays.add("lists", "Lists of matches, best first.", [2, 1], &lexicon.lists)?;
        arrays.add(
            "onward",
            "For each state: the tokens that it can lead to.",
            [2, 1],
            &lexicon.onward,
        )?;
        arrays.add("sets", "Sets of tokens, a bit for each.", [1, 1], &lexicon.sets)?;
        arrays.add(
            "detail_numbers",
            "For each token: its detail.",
            [2, 1],
            &lexicon.detail_numbers,
        )?;
        let (arrays, details) = (arrays.fields, lexicon.details.iter().map(detail));
        let brackets = lexicon.brackets.iter().copied().map(Literal::i8_unsuffixed);
        let (tab, indents, line_break) =
            (lexicon.layout.tab, lexicon.layout.indents, lexicon.layout.line_break);
        let scanner = match self.tables.plan.features.scanner {
            true => quote!(Some(<Grammar as rt::Scanners>::scan)),
            false => quote!(None),
        };
        let unseen_modes = lexicon.unseen_modes;
        printer.items(quote! {
            /// What the lexer knows of tokens beyond their patterns.
            pub const LEXICON: rt::Lexicon<'_> = rt::Lexicon {
                #arrays
                details: &[#(#details),*],
                parts: rt::Dfa { #parts },
                scanner: #scanner,
                unseen_modes: #unseen_modes,
                layout: rt::LayoutRules { brackets: &[#(#brackets),*], tab: #tab, indents: #indents, line_break: #line_break },
            };
        })
    }

    fn places(&self, printer: &mut Printer) -> syn::Result<()> {
        let (places, mut arrays) = (&self.tables.places, Arrays::new(printer, "PLACE_"));
        arrays.add(
            "tags",
            "For each item: the place of the last child.",
            [4, 1],
            &self.tables.tags(),
        )?;
        arrays.add("shared", "For each shared child: its candidates.", [4, 1], &places.shared)?;
        arrays.add(
            "candidates",
            "A production, a level, a place, and its followers.",
            [4, 4],
            places.candidates.as_flattened(),
        )?;
        arrays.add("followers", "Lists of places.", [2, 1], &places.followers)?;
        let arrays = arrays.fields;
        printer.items(quote! {
            /// Which part of its production each child in a tree is.
            pub const PLACES: rt::Places<'_> = rt::Places { #arrays };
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
