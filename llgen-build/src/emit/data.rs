//! The exact engine's tables, as statics. `llgen-runtime`'s `tables` module explains their encoding.

use super::Emitter;
use super::arrays::Arrays;
use super::print::Printer;
use super::tokens::{ident, integer, number};
use crate::tables::lexicon::{Detail, Lexicon};
use llgen_runtime::__private::{Ending, Part};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// The head of the module that holds them.
pub const MODULE: &str =
    "/// The parse tables.\n#[allow(unreachable_pub, clippy::all, clippy::pedantic)]\nmod tables";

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
        Ending::Line { is_indented, .. } => {
            quote!(Line { pieces: &[#(#pieces),*], is_indented: #is_indented })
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

impl Emitter<'_> {
    pub fn data(&self, printer: &mut Printer) -> syn::Result<()> {
        printer.items(quote!(
            use super::*;
        ))?;
        self.plan(printer)?;
        self.compact(printer)?;
        self.names(printer)?;
        self.places(printer)?;
        printer.items(self.readers())?;
        if self.has_lexicon() {
            self.lexicon(printer)?;
        }
        self.shortcut_data(printer)
    }

    pub fn has_lexicon(&self) -> bool {
        let plan = self.tables.plan;
        let features = plan.features;
        features.details
            || features.conditions
            || features.layout
            || features.markers
            || plan.is_narrowed()
            || features.looks_behind()
            || features.breaks_off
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
            ("rules", grammar.rules.len()),
            ("nonterminals", compact.order.len()),
            ("first_helper", compact.first_helper),
            ("first_list", compact.first_list),
        ];
        let (names, values) =
            (numbers.map(|field| ident(field.0)), numbers.map(|field| number(field.1)));
        let (arrays, sync, markers) =
            (arrays.fields, number(compact.sync), number(compact.markers));
        let (cell, lexer_cell) = (integer(width), integer(lexer_width));
        printer.items(quote! {
            /// All that the exact engine needs.
            pub const COMPACT: rt::Tables<'_, #cell, #lexer_cell> = rt::Tables {
                lexer: rt::Dfa { #lexer },
                #(#names: #values,)*
                sync: rt::Set(#sync),
                markers: rt::Set(#markers),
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
        arrays.add("set_starts", "For each set: a start state.", [1, 1], &lexicon.set_starts)?;
        arrays.add("item_starts", "For each item: a start state.", [1, 1], &lexicon.item_starts)?;
        arrays.add(
            "detail_numbers",
            "For each token: its detail.",
            [2, 1],
            &lexicon.detail_numbers,
        )?;
        arrays.add("before", "For each token: what must follow it.", [2, 1], &lexicon.before)?;
        arrays.add(
            "after",
            "For each token: the start states after it.",
            [2, 1],
            &lexicon.after,
        )?;
        arrays.add(
            "fallbacks",
            "A mode, a token, and two start states.",
            [2, 4],
            &lexicon.fallbacks,
        )?;
        arrays.add(
            "insides",
            "A state in a token, one to go on from, the token.",
            [2, 3],
            &lexicon.insides,
        )?;
        let (arrays, details) = (arrays.fields, lexicon.details.iter().map(detail));
        let brackets = lexicon.brackets.iter().copied().map(Literal::i8_unsuffixed);
        let (tab, indents, line_break) =
            (lexicon.layout.tab, lexicon.layout.indents, lexicon.layout.line_break);
        let scanner = match self.tables.plan.features.scanner {
            true => quote!(Some(<Grammar as rt::Scanners>::scan)),
            false => quote!(None),
        };
        let Lexicon { unseen_modes, marker_start, line_start, nesting, .. } = lexicon;
        printer.items(quote! {
            /// What the lexer knows of tokens beyond their patterns.
            pub const LEXICON: rt::Lexicon<'_> = rt::Lexicon {
                #arrays
                details: &[#(#details),*],
                parts: rt::Dfa { #parts },
                line_start: #line_start,
                nesting: #nesting,
                marker_start: #marker_start,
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
        arrays.add(
            "operators",
            "What a message may call an operator.",
            [2, 1],
            &names.operators,
        )?;
        arrays.add("owners", "The rule of each production.", [2, 1], &names.owners)?;
        let rules = names.rules.iter().map(|(name, hint, first)| {
            let first = first.iter().copied().map(Literal::u16_unsuffixed);
            quote!(rt::RuleInfo(#name, #hint, &[#(#first),*]))
        });
        let checks = names.checks.iter().map(|own| {
            let (demand, hint, allows_fraction) = (&own.demand, &own.hint, own.allows_fraction);
            quote!(rt::CheckInfo { demand: #demand, hint: #hint, allows_fraction: #allows_fraction })
        });
        let (tokens, arrays) = (&names.tokens, arrays.fields);
        printer.items(quote! {
            /// What messages and trees call things.
            pub static NAMES: rt::Names<'_> = rt::Names { tokens: &[#(#tokens),*], rules: &[#(#rules),*], checks: &[#(#checks),*], #arrays };
        })
    }
}
