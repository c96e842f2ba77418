//! All that the outputs of a parser show of one input, in a form that is the same for a generated
//! parser and a loaded one.

use llgen_runtime::__private::child_places;
use llgen_runtime::tree::{LeafKind, Step, Tree};
use llgen_runtime::{Error, ErrorKind, Event, Grammar, Handler, Span};
use std::hash::{Hash, Hasher};

/// Tokens, rules and productions are their indices.
#[derive(Clone, Debug, PartialEq)]
pub enum Line {
    Enter(u64),
    Adopt(u64),
    Group,
    Hoist,
    Exit,
    Token(u64, Span),
    Dropped(Span),
    MissingToken(u64),
    MissingRule(u64),
    Error { kind: ErrorKind, span: Span, expected: Vec<u64>, fix: Option<(Span, String)> },
    Node { production: Option<u64>, span: Span, places: Vec<usize> },
    Leaf { kind: LeafKind, token: Option<u64>, span: Span },
}

/// A generated enum hashes as its index, and so does an index.
fn index(value: impl Hash) -> u64 {
    struct Index(u64);
    impl Hasher for Index {
        fn finish(&self) -> u64 {
            self.0
        }
        fn write(&mut self, _: &[u8]) {
            unreachable!("only integers are hashed")
        }
        fn write_u16(&mut self, index: u16) {
            self.0 = index.into();
        }
        fn write_usize(&mut self, index: usize) {
            self.0 = index as u64;
        }
    }
    let mut hasher = Index(0);
    value.hash(&mut hasher);
    hasher.finish()
}

fn error_line<G: Grammar>(error: &Error<G>) -> Line {
    Line::Error {
        kind: error.kind(),
        span: error.span(),
        expected: error.expected().iter().map(index).collect(),
        fix: error.fix().map(|fix| (fix.span(), fix.text().to_string())),
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Events(pub Vec<Line>);

impl<G: Grammar> Handler<G> for Events {
    fn event(&mut self, event: Event<'_, G>) {
        self.0.push(match event {
            Event::Enter(production) => Line::Enter(index(production)),
            Event::Adopt(production) => Line::Adopt(index(production)),
            Event::Group => Line::Group,
            Event::Hoist => Line::Hoist,
            Event::Exit => Line::Exit,
            Event::Token(token) => Line::Token(index(token.kind()), token.span()),
            Event::Dropped(span) => Line::Dropped(span),
            Event::MissingToken(token) => Line::MissingToken(index(token)),
            Event::MissingRule(rule) => Line::MissingRule(index(rule)),
            Event::Error(error) => error_line(error),
            event => unreachable!("{event:?} is new"),
        });
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Transcript {
    pub matches: bool,
    pub first_error: Option<String>,
    /// What `check` says.
    pub messages: Vec<String>,
    pub events: Events,
    pub tree: Vec<Line>,
    pub completion: (Span, Vec<u64>),
}

impl Transcript {
    /// Adds `tree`, and checks that all the outputs tell of the same errors.
    pub fn add_tree<G: Grammar<Text = str>>(&mut self, tree: &Tree<'_, G>, text: &str) {
        self.tree.extend(tree.root().walk().map(|step| match step {
            Step::Enter(node) => Line::Node {
                production: node.production().map(index),
                span: node.span(),
                places: child_places(node).collect(),
            },
            Step::Leaf(leaf) => {
                Line::Leaf { kind: leaf.kind(), token: leaf.token().map(index), span: leaf.span() }
            }
            Step::Exit(_) => Line::Exit,
        }));
        assert_eq!(tree.leaves().map(|leaf| leaf.text()).collect::<String>(), text);
        let messages: Vec<_> = tree.errors().iter().map(Error::to_string).collect();
        let told = self.events.0.iter().filter(|line| matches!(line, Line::Error { .. }));
        assert_eq!(self.messages, messages, "{text:?}");
        assert!(told.cloned().eq(tree.errors().iter().map(error_line)), "{text:?}");
        assert_eq!(
            [self.matches, self.first_error.is_none()],
            [messages.is_empty(); 2],
            "{text:?}"
        );
    }

    pub fn add_completion<G: Grammar>(&mut self, completion: &llgen_runtime::Completion<G>) {
        self.completion = (completion.span, completion.tokens.iter().map(index).collect());
    }

    /// Whether some stack was too small, or looking ahead took too long.
    pub fn has_hit_limit(&self) -> bool {
        let is_limit = |kind| matches!(kind, ErrorKind::TooDeep | ErrorKind::TooAmbiguous);
        self.events.0.iter().any(|line| matches!(*line, Line::Error { kind, .. } if is_limit(kind)))
    }

    /// The first place at which `other` differs, if it does.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let brief = |own: &Self| (own.matches, own.first_error.clone(), own.completion.clone());
        first_difference(&self.messages, &other.messages)
            .or_else(|| first_difference(&self.events.0, &other.events.0))
            .or_else(|| first_difference(&self.tree, &other.tree))
            .or_else(|| first_difference(&[brief(self)], &[brief(other)]))
    }
}

pub fn first_difference<T: PartialEq + std::fmt::Debug>(own: &[T], other: &[T]) -> Option<String> {
    let at = (0..own.len().max(other.len())).find(|&at| own.get(at) != other.get(at))?;
    Some(format!("at {at}:\n  {:?}\n  {:?}", own.get(at), other.get(at)))
}

/// The [`Transcript`] of `$text` by `$parser`. The bounds of a parser's methods cannot be named.
#[macro_export]
macro_rules! transcript {
    ($parser:expr, $text:expr) => {{
        let (parser, text): (_, &str) = (&mut $parser, $text);
        let mut own = $crate::transcript::Transcript::default();
        own.matches = parser.matches(text);
        own.first_error = parser.validate(text).err().map(|error| error.to_string());
        parser.check(text, |error| own.messages.push(error.to_string()));
        parser.parse(text, &mut own.events);
        own.add_tree(&parser.tree(text), text);
        own.add_completion(&parser.complete(text));
        own
    }};
}
