//! Parses an imported file with one of llgen's own specs.

use super::sources::Sources;
use crate::diagnostic::Span;
use crate::report::parsed::Piece;
use crate::run::{Built, Options, parse};
use crate::spec::Recovery;

/// How deep the tree may be. A group takes about five levels.
const DEEPEST: usize = 250;

pub struct Node {
    /// A rule's name or a token's; for a literal, its text.
    pub kind: String,
    pub span: Span,
    pub children: Vec<Node>,
}

impl Node {
    pub fn all<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.kind == kind)
    }

    pub fn child(&self, kind: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.kind == kind)
    }
}

/// The tree of `file`, and where its tokens named `comment` are.
pub fn read(parser: &Built, sources: &mut Sources, file: usize) -> Option<(Node, Vec<Span>)> {
    let (grammar, text) = (&parser.checked.grammar, sources.files[file].text.clone());
    let parsed = parse(parser, text.into_bytes(), &Options::tree(Recovery::None));
    if let Some(fault) = parsed.faults.first() {
        sources.error(&(file, fault.span.clone()), &fault.message);
        return None;
    }
    let mut open = vec![Node { kind: String::new(), span: 0..0, children: Vec::new() }];
    for piece in parsed.pieces {
        let node = match piece {
            Piece::Enter { span, .. } if open.len() > DEEPEST => {
                sources
                    .error(&(file, span), "groups are nested too deeply here")
                    .fix("move some of them into rules of their own");
                return None;
            }
            Piece::Enter { rule, span, .. } => {
                open.push(Node {
                    kind: grammar.rules[rule].name.clone(),
                    span,
                    children: Vec::new(),
                });
                continue;
            }
            Piece::Leaf { token, span, .. } => Node {
                kind: grammar.literal(token?).unwrap_or(&grammar.tokens[token?].name.value).into(),
                span,
                children: Vec::new(),
            },
            Piece::Exit => open.pop()?,
        };
        open.last_mut()?.children.push(node);
    }
    let comments = parsed
        .skips
        .into_iter()
        .filter(|(token, _)| grammar.tokens[*token].name.value == "comment");
    Some((open.pop()?.children.pop()?, comments.map(|skip| skip.1).collect()))
}
