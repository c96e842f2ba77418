//! The words and signs of a textbook grammar.

use crate::diagnostic::Span;
use crate::import::syntax::Node;

/// From those that are always arrows to those that are often terminals.
pub const ARROWS: [&str; 11] = ["->", "-->", "→", "⟶", "⇒", "=>", "::=", ":=", "≔", "=", ":"];
/// How many of [`ARROWS`] begin a rule in any file.
pub const SURE_ARROWS: usize = 7;

/// Slides and PDFs bring the Greek letters in their mathematical styles.
const EMPTY: [&str; 21] = [
    "ε", "ϵ", "ɛ", "𝜀", "𝜖", "𝛆", "𝛜", "𝜺", "𝝐", "∊", "λ", "Λ", "𝜆", "𝛌", "𝝀", "epsilon",
    "Epsilon", "EPSILON", "eps", "EPS", "%empty",
];

pub fn is_empty_word(word: &str) -> bool {
    EMPTY.contains(&word)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Word,
    Angled,
    Quoted,
    Sign,
}

#[derive(Clone)]
pub struct Piece {
    pub kind: Kind,
    /// Without its quotes or angle brackets.
    pub text: String,
    pub span: Span,
}

impl Piece {
    pub fn new(node: &Node, source: &str) -> Self {
        let (text, span) = (&source[node.span.clone()], node.span.clone());
        let mut inside = text.chars();
        let (_, _, inside) = (inside.next(), inside.next_back(), inside.as_str());
        let (kind, text) = match node.kind.as_str() {
            "word" => (Kind::Word, text.into()),
            "angled" => (Kind::Angled, inside.trim().into()),
            "quoted" => (Kind::Quoted, inside.replace("\\'", "'").replace("\\\"", "\"")),
            _ => (Kind::Sign, text.into()),
        };
        let text = if kind == Kind::Quoted {
            text
        } else {
            text.replace(['′', '’'], "'").replace('∣', "|")
        };
        Self { kind, text, span }
    }

    pub fn is(&self, signs: &[&str]) -> bool {
        self.kind == Kind::Sign && signs.contains(&self.text.as_str())
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Angled)
    }

    pub fn bar(&self) -> Self {
        Self { kind: Kind::Sign, text: "|".into(), span: self.span.start..self.span.start }
    }
}
