//! Static arrays of numbers, and the fields that point to them.

use super::print::Printer;
use super::tokens::{doc, ident, integer, number};
use crate::tables::partitions::Partitions;
use proc_macro2::TokenStream;
use quote::quote;

/// Prints the arrays that one struct points to.
pub struct Arrays<'a> {
    printer: &'a mut Printer,
    prefix: &'a str,
    /// The struct's fields.
    pub fields: TokenStream,
}

impl<'a> Arrays<'a> {
    pub fn new(printer: &'a mut Printer, prefix: &'a str) -> Self {
        Self { printer, prefix, fields: quote!() }
    }

    /// `shape` is the bytes in a cell, and the cells in a row.
    pub fn add<T: Copy + Into<u32>>(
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
    pub fn add_partitions(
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
