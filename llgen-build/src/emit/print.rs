//! Checks items with `syn`, and formats them with `prettyplease`.

use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::Write;

const WIDTH: usize = 96;
/// A table with fewer cells than this is there to be read: it has spaces, and all its cells.
const LARGE_TABLE: usize = 1_000;
/// The compiler warns of a constant that takes two million steps, so a larger table is written out.
const MOST_REPEATED: usize = 500_000;

#[derive(Default)]
pub struct Printer {
    text: String,
    indent: &'static str,
}

/// Whether a blank line belongs between two lines: one that ends an item, and one that begins one.
fn stand_apart(before: &str, line: &str) -> bool {
    let last = before.as_bytes().last();
    if !matches!(last, Some(b'}' | b';')) || before.trim_ascii_start().starts_with("///") {
        return false;
    }
    let line = line.trim_ascii_start();
    let begins = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    begins(&[
        "///",
        "#[",
        "fn ",
        "pub fn ",
        "impl",
        "mod ",
        "pub mod ",
        "pub enum ",
        "pub trait ",
        "macro_rules",
    ]) || last == Some(&b'}') && begins(&["pub ", "use ", "type ", "const "])
}

/// The row and the length of each run of equal rows, if that is much shorter than `cells`.
fn runs(cells: &[u32], width: usize) -> Option<[Vec<u32>; 2]> {
    if !(LARGE_TABLE..=MOST_REPEATED).contains(&cells.len()) {
        return None;
    }
    let rows: Vec<_> = cells.chunks(width).collect();
    let (mut values, mut counts) = (Vec::new(), Vec::new());
    for run in rows.chunk_by(|a, b| a == b) {
        values.extend_from_slice(run[0]);
        counts.push(run.len() as u32);
    }
    (3 * (values.len() + counts.len()) < 2 * cells.len()).then_some([values, counts])
}

/// Fills lines with the elements of an array.
struct Filler {
    text: String,
    margin: &'static str,
    column: usize,
}

impl Filler {
    /// Breaks `element` after a `comma` only if it is longer than a line.
    fn add(&mut self, element: &str, comma: &str) {
        if self.column + element.len() > WIDTH {
            self.text.truncate(self.text.trim_end().len());
            self.text.extend(["\n", self.margin, "    "]);
            self.column = 0;
        }
        if element.len() > WIDTH {
            return element.split_inclusive(comma).for_each(|cell| self.add(cell, comma));
        }
        self.text += element;
        self.column += element.len();
    }
}

impl Printer {
    fn lines(&mut self, text: &str) {
        let mut before = "";
        for line in text.lines() {
            if stand_apart(before, line) {
                self.text.push('\n');
            }
            self.text.extend([self.indent, line, "\n"]);
            before = line;
        }
        self.text.extend((!text.is_empty()).then_some('\n'));
    }

    pub fn items(&mut self, items: TokenStream) -> syn::Result<()> {
        self.lines(&prettyplease::unparse(&syn::parse2(items)?));
        Ok(())
    }

    /// An item that ends in an array of numbers, in rows of `width` if that is over 1. `head` is all
    /// before the `=`. Large tables are slow to parse in a build script, so only the head is.
    pub fn array(&mut self, head: TokenStream, cells: &[u32], width: usize) -> syn::Result<()> {
        let item = prettyplease::unparse(&syn::parse2(quote!(#head = [];))?);
        let head = item.trim_end().trim_end_matches("[];");
        let comma = if cells.len() < LARGE_TABLE { ", " } else { "," };
        let value = match runs(cells, width) {
            Some([values, counts]) => format!(
                "rt::repeat_each(&{}, &{})",
                self.numbers(&values, width, comma),
                self.numbers(&counts, 1, comma)
            ),
            None => self.numbers(cells, width, comma),
        };
        self.lines(head);
        self.text.truncate(self.text.trim_end().len());
        self.text.extend([" ", &value, ";\n\n"]);
        Ok(())
    }

    /// An array of `cells` over several lines. A row begins a line, unless it fits on the last one.
    fn numbers(&self, cells: &[u32], width: usize, comma: &str) -> String {
        let mut lines = Filler { text: "[".into(), margin: self.indent, column: WIDTH };
        let mut row = String::new();
        for cells in cells.chunks(width) {
            row.clear();
            row += if width > 1 { "[" } else { "" };
            for cell in cells {
                let _ = write!(row, "{cell}{comma}");
            }
            if width > 1 {
                row.insert(row.len() - comma.len(), ']');
            }
            lines.add(&row, comma);
        }
        format!("{}\n{}]", lines.text.trim_end(), self.indent)
    }

    /// Puts what `contents` prints in braces after `head`. `prettyplease` could not format it inside
    /// a macro, or with an [`array`](Self::array).
    pub fn inside(
        &mut self,
        head: &str,
        contents: impl FnOnce(&mut Self) -> syn::Result<()>,
    ) -> syn::Result<()> {
        self.text.extend([head, " {\n"]);
        self.indent = "    ";
        contents(self)?;
        self.indent = "";
        self.text.truncate(self.text.trim_end().len());
        self.text += "\n}\n\n";
        Ok(())
    }

    pub fn finish(mut self) -> String {
        self.text.pop();
        self.text
    }
}
