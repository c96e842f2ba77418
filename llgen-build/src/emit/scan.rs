//! The dense lexer as code: for each first byte, the likeliest way through the automaton.

use super::Emitter;
use super::shortcut_data;
use super::tokens::{integer, number, ranges};
use crate::graph::Interner;
use crate::tables::dense::DenseLexer;
use llgen_runtime::__private::{ENDS_TOKEN, ROW_HEAD};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// A lexer whose tokens begin in more ways than this stays a table.
const MOST_STARTS: usize = 64;
/// The code follows a token through this many states. The tables do the rest.
const MOST_STATES: usize = 6;
/// Among keywords and names no way is likely, and the table's loop has fewer branches.
const WIDEST_RANGE: usize = 10;

/// The widest range of printable ASCII that leads on from `step`, which is taken for the likeliest.
fn likeliest(lexer: &DenseLexer, step: usize) -> Option<(u8, u8, usize)> {
    let target = |byte: u8| {
        lexer.rows
            [step - lexer.first_row + ROW_HEAD + usize::from(lexer.classes[usize::from(byte)])]
            as usize
    };
    let bytes: Vec<_> = (b' '..0x7F).collect();
    let onward = bytes
        .chunk_by(|&a, &b| target(a) == target(b))
        .filter(|range| ![0, step].contains(&target(range[0])));
    let widest =
        onward.rev().max_by_key(|range| range.len()).filter(|range| range.len() <= WIDEST_RANGE)?;
    Some((widest[0], *widest.last()?, target(widest[0])))
}

impl Emitter<'_> {
    fn accepted(&self, token: usize) -> TokenStream {
        let name = &self.idents.token_numbers[token];
        if token == 0 { quote!(0) } else { quote!(token::#name) }
    }

    /// The code that goes on from `step`, through at most `states` states.
    fn scan_from(&self, lexer: &DenseLexer, step: usize, states: usize) -> TokenStream {
        let Some(row) = step.checked_sub(lexer.first_row) else {
            let token = self.accepted(step);
            return quote!(cursor.token(#token));
        };
        let (token, run) = (self.accepted(lexer.rows[row] as usize), lexer.rows[row + 1] as usize);
        let pass = (run & !ENDS_TOKEN).checked_sub(1).map(|index| {
            let (run, index) = (shortcut_data::run(lexer.runs[index]), number(index));
            quote!(cursor.pass(#run, #index);)
        });
        if run & ENDS_TOKEN != 0 {
            return quote!(#pass cursor.end_of_run(#token));
        }
        let row = number(row);
        let Some((low, high, next)) = likeliest(lexer, step).filter(|_| states > 1) else {
            return quote!(#pass cursor.look_up(#row, #token));
        };
        let ([low, high], rest) =
            ([low, high].map(Literal::byte_character), self.scan_from(lexer, next, states - 1));
        quote! {
            #pass
            if !cursor.eat(#low, #high)? {
                return cursor.look_up(#row, #token);
            }
            #rest
        }
    }

    /// `Program::scan`, if the lexer is small enough to have it.
    pub fn scan(&self) -> TokenStream {
        let Some(lexer) = self.tables.dense_lexer.as_ref().filter(|_| self.options.specialises)
        else {
            return quote!();
        };
        let (mut steps, mut bytes) = (Interner::default(), Vec::new());
        for (byte, &step) in lexer.first[0]
            .iter()
            .enumerate()
            .filter(|(_, step)| ![0, lexer.blank.into()].contains(*step))
            .filter(|&(byte, &step)| {
                lexer.words.as_ref().is_none_or(|words| words.starts[byte] != step)
            })
        {
            let index = steps.number(step as usize);
            bytes.resize(steps.values.len(), Vec::new());
            bytes[index].push(byte);
        }
        if lexer.first.len() > 1 || bytes.len() > MOST_STARTS {
            return quote!();
        }
        let patterns = bytes
            .into_iter()
            .map(|bytes| ranges(bytes, |byte| Literal::byte_character(byte as u8)));
        let bodies = steps.values.iter().map(|&step| self.scan_from(lexer, step, MOST_STATES));
        let cell = integer(self.tables.fast_width());
        quote! {
            const SCANS: bool = true;

            #[inline(always)]
            fn scan(mut cursor: rt::Cursor<'_, #cell>, byte: u8) -> Option<rt::Progress> {
                match byte {
                    #(#patterns => { #bodies })*
                    _ => None,
                }
            }
        }
    }
}
