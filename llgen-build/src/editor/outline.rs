//! The outline of a file in a spec's language.
//!
//! If the spec gives any alternative an `outline`, those are listed. Otherwise an entry is a name
//! after a keyword, as in `def f` or `task build { … }`. A grammar with no keyword that is known to
//! declare is taken to be for data, and each item of a list that has a name is an entry too.

use crate::diagnostic::{Span, plain};
use crate::grammar::{Grammar, Repeat, Shape, Symbol};
use crate::run::parsed::{Parsed, Piece};
use crate::spec::{Outline, Pattern};
use crate::tables::places::Places;

/// Editors follow an entry's children by recursion. Deeper entries are left out.
const DEEPEST: usize = 32;
const LONGEST_NAME: usize = 80;

const DECLARING: [(Outline, &str); 5] = [
    (Outline::Function, "def defun fn fun func function macro method proc procedure rpc rule sub"),
    (
        Outline::Type,
        "class enum interface message record service struct table trait type typedef union",
    ),
    (Outline::Variable, "let local val var"),
    (Outline::Constant, "const constant define static"),
    (Outline::Module, "mod module namespace package program section"),
];

/// The name after one of these is only used.
const USING: &str = "break call case continue del delete else export for foreach from global goto if \
    import include new nonlocal print read return switch use using while with write";

pub struct Entry {
    pub name: String,
    pub kind: Outline,
    /// The node's rule.
    pub rule: usize,
    pub span: Span,
    pub name_span: Span,
    pub children: Vec<Entry>,
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

fn declared_kind(keyword: &str) -> Option<Outline> {
    DECLARING.iter().find(|(_, words)| is_among(keyword, words)).map(|(kind, _)| *kind)
}

struct Child {
    symbol: Symbol,
    span: Span,
}

#[derive(Default)]
struct OpenNode {
    rule: usize,
    production: Option<usize>,
    span: Span,
    children: Vec<Child>,
    /// Where each child is in the production, once the node has ended.
    places: Vec<usize>,
    /// The entries inside it.
    entries: Vec<Entry>,
}

struct Outliner<'a> {
    grammar: &'a Grammar,
    parsed: &'a Parsed,
    is_explicit: bool,
    /// By production: the places that are labelled `name`.
    labelled: Vec<Vec<usize>>,
    /// By rule: it is an item of a list, in a grammar for data.
    is_item: Vec<bool>,
    /// By rule: it stands for a name, as `identifier` or `funcname` does.
    is_name: Vec<bool>,
}

/// By rule: whether it is repeated, or is all of an alternative of a rule that is.
fn list_items(grammar: &Grammar) -> Vec<bool> {
    let mut is_item = vec![false; grammar.rules.len()];
    let mut work: Vec<_> = grammar
        .parts
        .iter()
        .filter_map(|part| match part.shape {
            Shape::Repeat(Repeat::Any | Repeat::Some, inner) => Some(inner),
            _ => None,
        })
        .collect();
    while let Some(part) = work.pop() {
        work.extend(grammar.children(part));
        if let Some(Symbol::Rule(rule)) = grammar.symbol(part)
            && !std::mem::replace(&mut is_item[rule], true)
        {
            work.extend(grammar.bodies(rule).filter(|&body| grammar.children(body).len() == 1));
        }
    }
    is_item
}

impl<'a> Outliner<'a> {
    fn new(grammar: &'a Grammar, parsed: &'a Parsed) -> Self {
        let mut labelled = vec![Vec::new(); grammar.productions.len()];
        for (part, places) in grammar.parts.iter().zip(Places::ranges_of(grammar)) {
            if let Shape::Symbol(_, Some(label)) = &part.shape
                && label == "name"
            {
                labelled[part.production].extend(places);
            }
        }
        let mut literals = (1..grammar.terminals).filter_map(|token| grammar.literal(token));
        let is_for_data = !literals.any(|literal| declared_kind(literal).is_some());
        let is_name = grammar.rules.iter().map(|rule| {
            let name = rule.name.to_ascii_lowercase();
            ["name", "identifier", "ident"].iter().any(|end| name.ends_with(end))
                || is_among(&name, "id key")
        });
        Self {
            grammar,
            parsed,
            is_explicit: grammar.productions.iter().any(|production| production.outline.is_some()),
            labelled,
            is_item: if is_for_data {
                list_items(grammar)
            } else {
                vec![false; grammar.rules.len()]
            },
            is_name: is_name.collect(),
        }
    }

    fn keyword(&self, child: &Child) -> Option<&'a str> {
        let Symbol::Token(token) = child.symbol else { return None };
        self.grammar.literal(token).filter(|text| text.contains(char::is_alphabetic))
    }

    fn is_name(&self, child: &Child) -> bool {
        match child.symbol {
            Symbol::Rule(rule) => self.is_name[rule],
            Symbol::Token(token) => {
                matches!(self.grammar.tokens[token].pattern, Pattern::Regex(_) | Pattern::External)
                    && self.parsed.text(&child.span).contains(char::is_alphabetic)
            }
        }
    }

    /// The part that is labelled `name`, or else the first that looks like one.
    fn name_among<'n>(&self, production: usize, node: &'n OpenNode) -> Option<&'n Child> {
        let labelled = node.places.iter().position(|own| self.labelled[production].contains(own));
        let first_name = || node.children.iter().find(|child| self.is_name(child));
        labelled.map(|index| &node.children[index]).or_else(first_name)
    }

    /// The kind of thing that `node` declares, and its name.
    fn declaration<'n>(&self, node: &'n OpenNode) -> Option<(Outline, &'n Child)> {
        let production = node.production?;
        let children = &node.children[..];
        if self.is_explicit {
            let kind = self.grammar.productions[production].outline?;
            return Some((kind, self.name_among(production, node).or(children.first())?));
        }
        for pair in children.windows(2) {
            let kind = self.keyword(&pair[0]).and_then(declared_kind);
            if let Some(kind) = kind.filter(|_| self.is_name(&pair[1])) {
                return Some((kind, &pair[1]));
            }
        }
        match (self.keyword(children.first()?), children) {
            (Some(keyword), _) if is_among(keyword, USING) => None,
            (Some(_), [_, name, _, _, ..]) if self.is_name(name) => Some((Outline::Property, name)),
            (_, [_, _, ..]) if self.is_item[node.rule] => {
                Some((Outline::Property, self.name_among(production, node)?))
            }
            _ => None,
        }
    }

    /// The entry of `node`, with those inside it; or just those.
    fn entries(&self, mut node: OpenNode) -> Vec<Entry> {
        let children = std::mem::take(&mut node.entries);
        let Some((kind, name)) = self.declaration(&node) else { return children };
        let text: String = self.parsed.text(&name.span).trim().chars().take(LONGEST_NAME).collect();
        if text.is_empty() {
            return children;
        }
        vec![Entry {
            name: plain(&text),
            kind,
            rule: node.rule,
            span: node.span.clone(),
            name_span: name.span.clone(),
            children,
        }]
    }
}

/// Cuts off the entries that are more than `levels` deep.
fn prune(entries: &mut [Entry], levels: usize) {
    for entry in entries {
        if levels > 1 {
            prune(&mut entry.children, levels - 1);
            continue;
        }
        // Dropping them all at once would recurse.
        let mut work = std::mem::take(&mut entry.children);
        while let Some(mut deeper) = work.pop() {
            work.append(&mut deeper.children);
        }
    }
}

pub fn outline(grammar: &Grammar, parsed: &Parsed) -> Vec<Entry> {
    let outliner = Outliner::new(grammar, parsed);
    let mut open = Vec::<OpenNode>::new();
    let mut top = Vec::new();
    let mut places = parsed.places.iter().copied();
    for piece in &parsed.pieces {
        match piece {
            &Piece::Enter { rule, production, ref span } => {
                if let Some(parent) = open.last_mut() {
                    parent.children.push(Child { symbol: Symbol::Rule(rule), span: span.clone() });
                }
                let span = span.clone();
                open.push(OpenNode { rule, production, span, ..OpenNode::default() });
            }
            &Piece::Leaf { token: Some(token), ref span, is_dropped: false, .. } => {
                let Some(parent) = open.last_mut() else { continue };
                parent.children.push(Child { symbol: Symbol::Token(token), span: span.clone() });
            }
            Piece::Leaf { .. } => {}
            Piece::Exit => {
                let Some(mut node) = open.pop() else { continue };
                node.places.extend(places.by_ref().take(node.children.len()));
                let mut entries = outliner.entries(node);
                open.last_mut().map_or(&mut top, |parent| &mut parent.entries).append(&mut entries);
            }
        }
    }
    prune(&mut top, DEEPEST);
    top
}
