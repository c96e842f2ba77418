//! Checks items with `syn`, and formats them with `prettyplease`.

use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::Write;

const WIDTH: usize = 96;

#[derive(Default)]
pub struct Printer {
    text: String,
    indent: &'static str,
}

/// Whether a blank line belongs between two lines: one that ends an item, and one that begins one.
fn stand_apart(before: &str, line: &str) -> bool {
    let (before, line) = (before.trim(), line.trim());
    if before.starts_with("///") {
        return false;
    }
    let begins = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    (before.ends_with('}') || before.ends_with(';'))
        && begins(&[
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
        ])
        || before.ends_with('}') && begins(&["pub ", "use ", "type ", "const "])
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
        let mut text = format!("{}\n   ", item.trim_end().trim_end_matches("];"));
        let mut line_start = text.len();
        for (index, cell) in cells.iter().enumerate() {
            let (opens, closes) =
                (width > 1 && index % width == 0, width > 1 && (index + 1) % width == 0);
            let room = if opens { 5 * width.min(WIDTH) } else { 8 };
            if index > 0
                && text.len() - line_start + room > WIDTH
                && (opens || width == 1 || width > WIDTH / 5)
            {
                text += "\n   ";
                line_start = text.len();
            }
            let _ = write!(
                text,
                " {}{cell}{},",
                if opens { "[" } else { "" },
                if closes { "]" } else { "" }
            );
        }
        self.lines(&(text + "\n];"));
        Ok(())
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
