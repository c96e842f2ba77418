//! An ANTLR grammar, as it was written.

use crate::import::sources::Place;

#[derive(Clone, Debug, PartialEq)]
pub enum Member {
    Range(char, char),
    /// `\p{…}` or `\P{…}`.
    Property(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Name(String, Place),
    Literal(String),
    /// Characters; with `true`, all but these.
    Set(Vec<Member>, bool),
    Any,
    End,
    /// Any token but these.
    Not(Box<Expr>),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    /// With `?`, `*` or `+`, and a further `?` if it is lazy.
    Repeat(Box<Expr>, String),
    Label(String, Box<Expr>),
    Predicate(String, Place),
}

impl Expr {
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Not(part) | Self::Repeat(part, _) | Self::Label(_, part) => {
                std::slice::from_ref(part)
            }
            _ => &[],
        }
    }

    /// Shows `visit` this and all that is inside it.
    pub fn each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.parts().iter().for_each(|part| part.each(visit));
    }

    /// Without the groups that hold nothing but it.
    pub fn bare(&self) -> &Self {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) if parts.len() == 1 => parts[0].bare(),
            _ => self,
        }
    }

    pub fn names(&self) -> Vec<(&str, &Place)> {
        let mut names = Vec::new();
        self.each(&mut |part| {
            if let Self::Name(name, place) = part {
                names.push((name.as_str(), place));
            }
        });
        names
    }
}

/// What a lexer rule does after its match.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Commands {
    pub is_hidden: bool,
    pub is_more: bool,
    pub kind: Option<String>,
    pub pops: usize,
    pub pushes: Vec<String>,
}

#[derive(Clone)]
pub struct Alternative {
    pub name: Option<String>,
    pub elements: Vec<Expr>,
    pub is_right: bool,
    pub commands: Commands,
    pub comments: Vec<String>,
    pub place: Place,
}

#[derive(Clone)]
pub struct Rule {
    pub name: String,
    pub alternatives: Vec<Alternative>,
    pub is_fragment: bool,
    pub mode: String,
    pub ignores_case: Option<bool>,
    pub comments: Vec<String>,
    pub place: Place,
}

impl Rule {
    pub fn body(&self) -> Expr {
        Expr::Choice(
            self.alternatives
                .iter()
                .map(|alternative| Expr::Sequence(alternative.elements.clone()))
                .collect(),
        )
    }

    pub fn each<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        self.alternatives
            .iter()
            .flat_map(|alternative| &alternative.elements)
            .for_each(|element| element.each(visit));
    }
}

#[derive(Default)]
pub struct Grammar {
    pub name: String,
    pub place: Place,
    pub is_lexer: bool,
    pub imports: Vec<(String, Place)>,
    /// The lexer that a parser grammar names.
    pub vocabulary: Option<(String, Place)>,
    pub ignores_case: bool,
    /// The names in `tokens { }`.
    pub declared: Vec<(String, Place)>,
    pub lexer_rules: Vec<Rule>,
    pub parser_rules: Vec<Rule>,
    pub comments: Vec<String>,
}
