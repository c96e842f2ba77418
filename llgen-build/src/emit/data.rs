//! The tables, as statics.

use super::Emitter;
use super::idents::{Scope, number};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// Arrays of numbers. They are laid out here, a row a line, since formatting them as syntax would
/// take most of the generator's time.
#[derive(Default)]
pub struct Arrays {
    pub text: String,
}

impl Arrays {
    /// Returns a reference to the array. With `nested`, each row is an array of its own.
    fn add<T: Copy + Into<u32>>(
        &mut self,
        name: &str,
        width: usize,
        cells: &[T],
        row: usize,
        nested: bool,
    ) -> TokenStream {
        if cells.is_empty() {
            return quote!(&[]);
        }
        let (name, cell) = (name.to_ascii_uppercase(), format!("u{}", width * 8));
        let kind = if nested {
            format!("[[{cell}; {row}]; {}]", cells.len() / row)
        } else {
            format!("[{cell}; {}]", cells.len())
        };
        self.text += &format!("#[allow(clippy::unreadable_literal)]\nstatic {name}: {kind} = [\n");
        for row in cells.chunks(row) {
            self.text += if nested { "    [" } else { "    " };
            for &cell in row {
                push_number(&mut self.text, cell.into());
                self.text.push(',');
            }
            self.text += if nested { "],\n" } else { "\n" };
        }
        self.text += "];\n";
        let name = format_ident!("{name}");
        quote!(&#name)
    }
}

fn push_number(text: &mut String, value: u32) {
    if value >= 10 {
        push_number(text, value / 10);
    }
    text.push(char::from(b'0' + (value % 10) as u8));
}

impl Emitter<'_> {
    pub fn tables(&self, arrays: &mut Arrays) -> TokenStream {
        let (grammar, compact) = (self.grammar, &self.tables.compact);
        let (width, lexer_width) = compact.widths(self.tables.guesses);
        let mut fields = |tables: &[(&str, &[u32])], width| {
            let field = |&(name, cells): &(&str, &[u32])| {
                let (field, array) =
                    (format_ident!("{name}"), arrays.add(name, width, cells, 24, false));
                quote!(#field: #array)
            };
            tables.iter().map(field).collect::<Vec<_>>()
        };
        let (parser, lexer) =
            (fields(&compact.parser_tables(), width), fields(&compact.lexer_tables(), lexer_width));
        let (sets, effects) = (
            arrays.add("sets", 1, &compact.sets, 24, false),
            arrays.add("effects", 1, &compact.effects, 24, false),
        );
        let (cell, lexer_cell) = self.cells();
        let [terminals, first_literal, lookahead, rule_count, first_loop, first_list, sync] = [
            grammar.terminals,
            grammar.first_literal,
            grammar.settings.lookahead,
            compact.order.len(),
            compact.first_loop as usize,
            compact.first_list as usize,
            compact.sync as usize,
        ]
        .map(number);
        let scanner = self.scanner();
        let (names, fast) = (self.names(arrays), self.fast(arrays));
        quote! {
            #[allow(clippy::unreadable_literal)]
            static TABLES: rt::Tables<'static, #cell, #lexer_cell> = rt::Tables {
                lexer: rt::Dfa { #(#lexer,)* effects: #effects },
                scanner: #scanner,
                terminals: #terminals,
                first_literal: #first_literal,
                lookahead: #lookahead,
                rule_count: #rule_count,
                first_loop: #first_loop,
                first_list: #first_list,
                sync: #sync,
                sets: #sets,
                #(#parser,)*
            };
            #names
            #fast
        }
    }

    /// Calls `scan_<token>` in the module that includes the parser.
    fn scanner(&self) -> TokenStream {
        let mut scope = Scope::default();
        let scanned = self.grammar.tokens.iter().enumerate().filter(|(_, token)| token.scanner);
        let (tokens, functions): (Vec<_>, Vec<_>) = scanned
            .map(|(index, token)| {
                (number(index), scope.snake(&format!("scan_{}", token.name.value)))
            })
            .unzip();
        if tokens.is_empty() {
            return quote!(None);
        }
        quote!(Some(|token, bytes| match token { #(#tokens => super::#functions(bytes),)* _ => ::llgen_runtime::Scan::Reject }))
    }

    fn names(&self, arrays: &mut Arrays) -> TokenStream {
        let names = &self.tables.names;
        let (origins, owners) = (
            arrays.add("origins", 2, &names.origins, 24, false),
            arrays.add("owners", 2, &names.owners, 24, false),
        );
        let rules = names.rules.iter().map(|(name, hint, first)| {
            let first = first.iter().map(|&token| number(token.into()));
            quote!(rt::RuleInfo(#name, #hint, &[#(#first),*]))
        });
        let tokens = &names.tokens;
        quote! {
            #[allow(clippy::unicode_not_nfc, clippy::invisible_characters)]
            static NAMES: rt::Names<'static> = rt::Names { tokens: &[#(#tokens),*], rules: &[#(#rules),*], origins: #origins, owners: #owners };
        }
    }

    fn fast(&self, arrays: &mut Arrays) -> Option<TokenStream> {
        let (lexer, folded) = self.tables.fast.as_ref()?;
        let first = arrays.add("first_steps", 2, lexer.first.as_flattened(), 256, true);
        let classes = arrays.add("classes", 1, &lexer.classes, 32, false);
        let steps = arrays.add(
            "steps",
            2,
            &lexer.rows,
            usize::from(*lexer.classes.iter().max()?) + 3,
            false,
        );
        let members = arrays.add("members", 1, &lexer.members, 32, false);
        let rows = arrays.add("rows", 2, &folded.rows, 24, false);
        let cells = arrays.add("cells", 2, &folded.cells, self.grammar.terminals + 1, false);
        let moves = arrays.add("moves", 2, folded.moves.as_flattened(), 8, true);
        let lists = arrays.add("lists", 2, &folded.lists, 24, false);
        let runs = lexer
            .runs
            .iter()
            .filter_map(|run| format!("rt::Run::{run:?}").parse::<TokenStream>().ok());
        let (first_row, headroom) = (number(lexer.first_row.into()), number(folded.headroom));
        let (blank, blank_bit) = (number(lexer.blank.0.into()), number(lexer.blank.1.into()));
        Some(quote! {
            static FAST: rt::Fast<'static> = rt::Fast {
                lexer: rt::FastLexer { first: #first, classes: #classes, rows: #steps, first_row: #first_row, members: #members, runs: &[#(#runs),*], blank: (#blank, #blank_bit) },
                rows: #rows,
                cells: #cells,
                moves: #moves,
                lists: #lists,
                headroom: #headroom,
            };
        })
    }
}
