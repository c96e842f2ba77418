//! A finished parse as plain data, in which tokens, rules and productions are their indices.

use crate::diagnostic::Span;
use crate::encoding;
use llgen_runtime::__private::child_places;
use llgen_runtime::tree::{LeafKind, Step, Tree};
use llgen_runtime::{Completion, Error, ErrorKind, Grammar, Position};
use std::borrow::Cow;

#[derive(Clone)]
pub enum Piece {
    /// A missing rule has no production.
    Enter {
        rule: usize,
        production: Option<usize>,
        span: Span,
    },
    Leaf {
        token: Option<usize>,
        span: Span,
        is_missing: bool,
        is_dropped: bool,
    },
    Exit,
}

pub struct Fault {
    pub kind: ErrorKind,
    pub span: Span,
    pub position: Position,
    pub found: Option<usize>,
    pub expected: Vec<usize>,
    pub message: String,
    pub fix: Option<(Span, Vec<usize>)>,
}

#[derive(Default)]
pub struct Parsed {
    pub input: Vec<u8>,
    /// The tree, in pre-order.
    pub pieces: Vec<Piece>,
    /// For each `Exit` in turn: the places of that node's children, but for dropped ones.
    pub places: Vec<usize>,
    /// Each skipped token, and where it is.
    pub skips: Vec<(usize, Span)>,
    pub faults: Vec<Fault>,
    /// Set if only a prefix of the input was to be parsed.
    pub extent: Option<Extent>,
}

/// How far a sentence goes, in input that may go on.
#[derive(Clone, Copy)]
pub enum Extent {
    Length(usize),
    Partial,
    /// There is an error before any sentence ends.
    Broken,
}

/// The unfinished word before a cursor, and the tokens that can stand there.
pub type Candidates = (Span, Vec<usize>);

/// The indices of the rules and productions of `G`.
pub trait Numbering<G: Grammar> {
    fn rule(&self, rule: G::Rule) -> usize;
    fn production(&self, production: G::Production) -> usize;
}

/// What a parser reads: `str` or `[u8]`.
pub trait Decode: AsRef<Self> {
    /// An error is where and why `bytes` are not such text.
    fn decode(bytes: &[u8]) -> Result<&Self, (usize, String)>;
}

impl Decode for str {
    fn decode(bytes: &[u8]) -> Result<&Self, (usize, String)> {
        encoding::decode(bytes)
    }
}

impl Decode for [u8] {
    fn decode(bytes: &[u8]) -> Result<&Self, (usize, String)> {
        Ok(bytes)
    }
}

fn index<G: Grammar>(token: G::Token) -> usize {
    G::token_index(token).into()
}

pub fn candidates<G: Grammar>(completion: &Completion<G>) -> Candidates {
    (completion.span.range(), completion.tokens.iter().map(index::<G>).collect())
}

impl Parsed {
    /// What `parse` adds for the text in `input`; or one error, if that is not text.
    pub fn of<T: Decode + ?Sized>(input: Vec<u8>, parse: impl FnOnce(&T, &mut Self)) -> Self {
        let mut parsed = Self::default();
        match T::decode(&input) {
            Ok(text) => parse(text, &mut parsed),
            Err((offset, message)) => parsed.faults.push(Fault {
                kind: ErrorKind::Unrecognized,
                span: offset..offset + 1,
                position: Position::of(&String::from_utf8_lossy(&input[..offset]), offset),
                found: None,
                expected: Vec::new(),
                message,
                fix: None,
            }),
        }
        Self { input, ..parsed }
    }

    pub fn add_error<G: Grammar>(&mut self, error: &Error<G>) {
        let fix = error.fix().map(|fix| {
            (fix.span().range(), fix.tokens().map(|(token, _)| index::<G>(token)).collect())
        });
        self.faults.push(Fault {
            kind: error.kind(),
            span: error.span().range(),
            position: error.position().unwrap_or(Position { line: 1, column: 1 }),
            found: error.found().map(index::<G>),
            expected: error.expected().iter().map(index::<G>).collect(),
            message: error.message().to_string(),
            fix,
        });
    }

    /// Adds a tree with its errors.
    pub fn add_tree<G: Grammar>(&mut self, tree: &Tree<'_, G>, numbering: &impl Numbering<G>) {
        tree.errors().iter().for_each(|error| self.add_error(error));
        for leaf in tree.leaves().filter(|leaf| leaf.kind() == LeafKind::Skipped) {
            self.skips.extend(leaf.token().map(|token| (index::<G>(token), leaf.span().range())));
        }
        self.pieces.extend(tree.root().walk().map(|step| match step {
            Step::Enter(node) => Piece::Enter {
                rule: numbering.rule(node.rule()),
                production: node.production().map(|production| numbering.production(production)),
                span: node.span().range(),
            },
            Step::Exit(node) => {
                self.places.extend(child_places(node));
                Piece::Exit
            }
            Step::Leaf(leaf) => Piece::Leaf {
                token: leaf.token().map(index::<G>),
                span: leaf.span().range(),
                is_missing: leaf.kind() == LeafKind::Missing,
                is_dropped: leaf.kind() == LeafKind::Dropped,
            },
        }));
    }

    pub fn text(&self, span: &Span) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.input[span.clone()])
    }

    /// The production of each node.
    pub fn productions(&self) -> impl Iterator<Item = usize> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Enter { production, .. } => *production,
            _ => None,
        })
    }
}
