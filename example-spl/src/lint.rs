//! Finds what an SPL program does for nothing, and takes it out.

use example_spl::spl::view::{Item, Prog, Statement, StatementAssign};
use example_spl::spl::{Leaf, Node, Tree};
use llgen_runtime::Span;
use llgen_runtime::tree::{EditError, Step};
use std::collections::HashSet;

pub struct Finding {
    pub span: Span,
    pub message: &'static str,
    /// What the fix takes out.
    removals: Vec<Span>,
}

fn variable(item: Item<'_>) -> Option<&str> {
    match item {
        Item::Variable(variable) => variable.name().map(Leaf::text),
        Item::Number(_) => None,
    }
}

fn is_zero(item: Item<'_>) -> bool {
    let Item::Number(number) = item else { return false };
    number.digits().is_some_and(|digits| digits.text().bytes().all(|digit| digit == b'0'))
}

/// The tokens of `node` and the white space before each. Comments and their line breaks stay.
fn without_comments(node: Node<'_>) -> Vec<Span> {
    let mut spans = Vec::new();
    for step in node.walk() {
        if let Step::Leaf(token) = step {
            spans.extend(blank_before(token));
            spans.push(token.span());
        }
    }
    spans
}

/// The white space before `token`, unless there is a comment too.
fn blank_before(token: Leaf<'_>) -> Option<Span> {
    let is_bare = !token.skipped_before().any(Leaf::is_comment);
    let first = token.skipped_before().next().filter(|_| is_bare)?;
    Some(Span { start: first.span().start, end: token.span().start })
}

fn unused(assignment: StatementAssign<'_>) -> Finding {
    let node = assignment.node();
    let mut removals = without_comments(node);
    // In `begin x := add(1);end`, the space keeps `begin` and `end` apart.
    let is_joined = node.last_leaf().is_some_and(|last| last.skipped_after().next().is_none());
    removals.retain(|span| !is_joined || span.start >= node.span().start);
    Finding { span: node.span(), message: "this value is never used", removals }
}

/// A finding for each zero but the last term that is left.
fn zeros(assignment: StatementAssign<'_>) -> Vec<Finding> {
    let terms: Vec<_> = assignment.terms().collect();
    let kept = terms.iter().position(|&term| !is_zero(term)).unwrap_or(0);
    let finding = |(index, term): (usize, &Item<'_>)| {
        let node = term.node();
        let comma = if index < kept { node.next_sibling() } else { node.previous_sibling() };
        let mut removals = without_comments(node);
        removals.extend(comma.map(Span::from));
        Finding { span: node.span(), message: "adding 0 changes nothing", removals }
    };
    let is_idle = |&(index, &term): &(usize, &Item<'_>)| index != kept && is_zero(term);
    terms.iter().enumerate().filter(is_idle).map(finding).collect()
}

/// The findings in a program without syntax errors, in order.
pub fn lint(tree: &Tree<'_>) -> Vec<Finding> {
    let statements: Vec<_> =
        Prog::cast(tree.root()).into_iter().flat_map(Prog::statement).collect();
    // Going backwards: the variables whose values a later statement needs.
    let (mut needed, mut findings) = (HashSet::new(), Vec::new());
    for statement in statements.into_iter().rev() {
        match statement {
            Statement::Write(write) => needed.extend(write.value().and_then(variable)),
            Statement::Read(read) => _ = needed.remove(read.name().map_or("", Leaf::text)),
            Statement::Assign(assignment) => {
                if needed.remove(assignment.name().map_or("", Leaf::text)) {
                    needed.extend(assignment.terms().filter_map(variable));
                    findings.extend(zeros(assignment));
                } else {
                    findings.push(unused(assignment));
                }
            }
        }
    }
    findings.sort_by_key(|finding| finding.span.start);
    findings
}

/// The program with all findings fixed.
pub fn fix(tree: &Tree<'_>) -> Result<String, EditError> {
    let mut edits = tree.edits();
    for span in lint(tree).into_iter().flat_map(|finding| finding.removals) {
        edits.remove(span);
    }
    edits.apply()
}
