//! Lays out an SPL program. It changes only the white space between tokens and comments.

use example_spl::spl::view::Statement;
use example_spl::spl::{Leaf, Token, Tree};
use llgen_runtime::Span;
use llgen_runtime::tree::{EditError, LeafKind};

const INDENT: &str = "  ";

fn begins_statement(token: Leaf<'_>) -> bool {
    let mut statements = token.ancestors().filter_map(Statement::cast);
    statements.any(|statement| statement.node().first_leaf() == Some(token))
}

/// How many levels a line is indented by if it begins with `leaf`.
fn level(leaf: Leaf<'_>) -> usize {
    if leaf.ancestors().any(|node| Statement::cast(node).is_some()) {
        return if begins_statement(leaf) { 1 } else { 2 };
    }
    let (program, start) = (leaf.parent().span(), leaf.span().start);
    usize::from(leaf.is_comment() && program.range().contains(&start))
}

/// What belongs between `before` and `leaf`, each a token or a comment, in place of `blank`.
fn spacing(before: Leaf<'_>, leaf: Leaf<'_>, blank: &str, line_break: &str) -> String {
    let begins_line = if leaf.is_comment() {
        before.comments_after().next() != Some(leaf)
    } else {
        before.is_comment() || begins_statement(leaf) || leaf.token() == Some(Token::End)
    };
    if begins_line {
        let count = blank.matches('\n').count().clamp(1, 2);
        return line_break.repeat(count) + &INDENT.repeat(level(leaf));
    }
    match (before.token(), leaf.token()) {
        _ if leaf.is_comment() => " ",
        (Some(Token::OpenParen), _) => "",
        (_, Some(Token::OpenParen | Token::CloseParen | Token::Comma | Token::Semicolon)) => "",
        _ => " ",
    }
    .into()
}

/// The text of a program without syntax errors, with one statement a line.
pub fn format(tree: &Tree<'_>) -> Result<String, EditError> {
    let text = tree.text();
    let line_break = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let (mut edits, mut before) = (tree.edits(), None);
    // A byte-order mark stays.
    let mut start = text.len() - text.trim_start_matches('\u{feff}').len();
    for leaf in tree.leaves().filter(|leaf| leaf.kind() == LeafKind::Matched || leaf.is_comment()) {
        let blank = Span { start, end: leaf.span().start };
        let new = before.map(|before| spacing(before, leaf, &text[blank.range()], line_break));
        edits.replace(blank, new.unwrap_or_default());
        before = Some(leaf);
        start = leaf.span().end;
    }
    edits.replace(Span { start, end: text.len() }, line_break).apply()
}
