//! The spec's comments as documentation.
//!
//! They are text, and not Markdown: only code in backticks is kept as such. So a comment cannot
//! become a doctest, a link or HTML.

use super::Emitter;
use super::tokens::doc;
use crate::diagnostic::plain;
use proc_macro2::TokenStream;
use quote::quote;

/// The code in single backticks that `text` begins with, if any.
fn leading_code(text: &str) -> Option<&str> {
    let length = text.strip_prefix('`')?.find('`').filter(|&length| length > 0)? + 2;
    (!text[length..].starts_with('`')).then(|| &text[..length])
}

/// The address that `text` begins with, if any. Rustdoc warns of one that is not code or a link.
fn leading_address(text: &str) -> Option<&str> {
    let word = text.split([' ', '`']).next()?;
    let is_address = word.starts_with("http://") || word.starts_with("https://");
    (is_address && !text[word.len()..].starts_with('`')).then_some(word)
}

fn escape(line: &str) -> String {
    let (mut escaped, mut rest) = (String::new(), line);
    while let Some(letter) = rest.chars().next() {
        let can_be_code = !escaped.ends_with('`');
        let length = if let Some(code) = leading_code(rest).filter(|_| can_be_code) {
            escaped += code;
            code.len()
        } else if let Some(address) = leading_address(rest).filter(|_| can_be_code) {
            escaped.extend(["`", address, "`"]);
            address.len()
        } else {
            // These begin a list, a heading's underline or a table only at the start of a line.
            let is_marker =
                "+-=:.)".contains(letter) && escaped.bytes().all(|own| own.is_ascii_digit());
            if is_marker || "\\`*_[]<>#|~&".contains(letter) {
                escaped.push('\\');
            }
            escaped.push(letter);
            letter.len_utf8()
        };
        rest = &rest[length..];
    }
    escaped
}

/// The lines of `comment`, if it has any, and then `about` as a paragraph of its own.
fn documented<'c>(comment: impl IntoIterator<Item = &'c String>, about: &str) -> TokenStream {
    let lines: Vec<_> = comment.into_iter().map(|line| doc(&escape(&plain(line)))).collect();
    let (gap, about) = ((!lines.is_empty()).then(|| quote!(#[doc = ""])), doc(about));
    quote!(#(#lines)* #gap #about)
}

impl Emitter<'_> {
    pub fn token_doc(&self, token: usize, about: &str) -> TokenStream {
        documented(&self.checked.comments.tokens[token], about)
    }

    pub fn rule_doc(&self, rule: usize, about: &str) -> TokenStream {
        documented(&self.checked.comments.rules[rule], about)
    }

    /// The only alternative of a rule has the rule's comment too.
    pub fn production_doc(&self, production: usize, about: &str) -> TokenStream {
        let (comments, rule) = (&self.checked.comments, self.grammar.productions[production].rule);
        let is_only = self.grammar.rules[rule].productions.len() == 1;
        let of_rule = comments.rules[rule].iter().filter(|_| is_only);
        documented(of_rule.chain(&comments.productions[production]), about)
    }
}
