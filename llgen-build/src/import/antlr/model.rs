//! An ANTLR grammar, as it was written.

use crate::import::draft::free_name;
use crate::import::regular::Regex;
use crate::import::sources::Place;
use std::collections::HashSet;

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
    /// ASCII text in any case.
    AnyCase(String),
    /// What the import has worked out in place of a part of a lexer rule.
    Exact(Regex),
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

    pub fn parts_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Not(part) | Self::Repeat(part, _) | Self::Label(_, part) => {
                std::slice::from_mut(part)
            }
            _ => &mut [],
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

#[derive(Clone, Default)]
pub struct Alternative {
    pub name: Option<String>,
    pub elements: Vec<Expr>,
    pub is_right: bool,
    /// In a lexer rule: its lazy branches are not to become tokens of their own.
    pub is_one_pattern: bool,
    pub commands: Commands,
    pub comments: Vec<String>,
    pub place: Place,
}

impl Alternative {
    /// Any of `alternatives`.
    pub fn choice(alternatives: &[Self]) -> Expr {
        Expr::Choice(alternatives.iter().map(|it| Expr::Sequence(it.elements.clone())).collect())
    }
}

#[derive(Clone, Default)]
pub struct Rule {
    pub name: String,
    pub alternatives: Vec<Alternative>,
    /// What it matches as a token, if that is not what it matches inside another rule.
    pub as_token: Option<Vec<Alternative>>,
    /// The literal by which the parser can name it.
    pub alias: Option<String>,
    pub is_fragment: bool,
    pub mode: String,
    pub ignores_case: Option<bool>,
    pub comments: Vec<String>,
    pub place: Place,
}

impl Rule {
    /// A lexer rule of the default mode.
    pub fn token(name: String, expr: Expr, place: Place) -> Self {
        let only =
            Alternative { elements: vec![expr], place: place.clone(), ..Alternative::default() };
        Self { name, alternatives: vec![only], mode: "default".into(), place, ..Self::default() }
    }

    pub fn body(&self) -> Expr {
        Alternative::choice(&self.alternatives)
    }

    /// Its alternatives as a token, in runs that have the same commands.
    pub fn arms(&self) -> impl Iterator<Item = &[Alternative]> {
        self.as_token
            .as_ref()
            .unwrap_or(&self.alternatives)
            .chunk_by(|a, b| a.commands == b.commands)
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

impl Grammar {
    /// The literals of the parser that no lexer rule stands for, each with a rule that uses it.
    pub fn undeclared_literals(&self) -> Vec<(String, Place)> {
        let mut known: HashSet<_> =
            self.lexer_rules.iter().filter_map(|it| it.alias.as_ref()).collect();
        let mut literals = Vec::new();
        for rule in &self.parser_rules {
            rule.each(&mut |expr| match expr {
                Expr::Literal(text) if known.insert(text) => {
                    literals.push((text.clone(), rule.place.clone()))
                }
                _ => {}
            });
        }
        literals
    }

    /// Gives some of those a lexer rule before all others, as ANTLR does. Returns the new rules.
    pub fn declare_literals(&mut self, is_meant: impl Fn(&str) -> bool) -> &mut [Rule] {
        let mut taken: HashSet<_> = self.lexer_rules.iter().map(|rule| rule.name.clone()).collect();
        let mut rules = Vec::new();
        for (text, place) in self.undeclared_literals().into_iter().filter(|it| is_meant(&it.0)) {
            let wanted = format!("LITERAL-{}", taken.len() + 1);
            let name = free_name(&wanted, |name| taken.insert(name.clone()));
            rules.push(Rule {
                alias: Some(text.clone()),
                ..Rule::token(name, Expr::Literal(text), place)
            });
        }
        let count = rules.len();
        self.lexer_rules.splice(0..0, rules);
        &mut self.lexer_rules[..count]
    }
}
