//! What a typed node and a view each say that its parts are, in one form, so that the two can be
//! compared on any grammar. `codegen/parts.rs` implements the traits for generated types.

use llgen_runtime::tree::{Leaf, Node};
use llgen_runtime::{Grammar, Span};

/// The parts of a node or a group, by name. A variant of one symbol has one field with no name.
#[derive(Clone, Debug)]
pub struct Record {
    pub variant: &'static str,
    pub fields: Vec<(&'static str, Vec<Part>)>,
}

#[derive(Clone, Debug)]
pub struct Part {
    kind: Kind,
    /// It is typed, and an error may have left it out of the view.
    may_be_lost: bool,
}

#[derive(Clone, Debug)]
pub enum Kind {
    /// Fixed text, which a typed tree only counts.
    Counted,
    Token(Span),
    Node(usize, Span),
    Group(Record),
}

pub trait Recorded {
    fn record(&self) -> Record;
}

pub trait Parts {
    fn parts(&self) -> Vec<Part>;
}

pub trait Viewed: Grammar {
    fn view(node: Node<'_, Self>) -> Option<Record>;
}

impl From<Kind> for Part {
    fn from(kind: Kind) -> Self {
        Self { kind, may_be_lost: false }
    }
}

impl Part {
    pub fn token(span: Span, is_missing: bool) -> Self {
        Self { kind: Kind::Token(span), may_be_lost: is_missing }
    }

    pub fn node(rule: usize, span: Span, record: &Record) -> Self {
        Self { kind: Kind::Node(rule, span), may_be_lost: record.is_hollow() }
    }

    pub fn group(record: Record) -> Self {
        Self { may_be_lost: record.is_hollow(), kind: Kind::Group(record) }
    }

    /// Itself, or for a group all the tokens and nodes in it.
    fn symbols(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Counted => Vec::new(),
            Kind::Group(record) => record.all().flat_map(Self::symbols).collect(),
            _ => vec![self],
        }
    }
}

impl Record {
    pub fn of_symbol(variant: &'static str, parts: Vec<Part>) -> Self {
        Self { variant, fields: vec![("", parts)] }
    }

    fn all(&self) -> impl Iterator<Item = &Part> {
        self.fields.iter().flat_map(|field| &field.1)
    }

    /// It is missing, or is just one symbol that is.
    pub fn is_hollow(&self) -> bool {
        let is_symbol = matches!(self.fields[..], [("", _)]);
        self.variant == "Missing" || is_symbol && self.all().all(|part| part.may_be_lost)
    }

    /// What the methods for `label` give. One label has a method for each kind of symbol.
    fn labelled(&self, label: char) -> impl Iterator<Item = &Part> {
        let own = self.fields.iter().filter(move |field| field.0.starts_with(label));
        own.flat_map(|field| &field.1)
    }

    /// The offset and the label of each labelled token of a view.
    pub fn labelled_tokens(&self) -> impl Iterator<Item = (usize, char)> {
        LABELS.into_iter().flat_map(|label| {
            self.labelled(label).filter_map(move |part| match part.kind {
                Kind::Token(span) => Some((span.start, label)),
                _ => None,
            })
        })
    }
}

const LABELS: [char; 2] = ['x', 'y'];

/// Compares typed nodes of `text` with their views.
pub struct Judge<'a> {
    pub text: &'a str,
    pub has_errors: bool,
}

impl Judge<'_> {
    fn is_excused(&self, typed: &Part) -> bool {
        self.has_errors && typed.may_be_lost
    }

    fn is_same_part(&self, typed: &Part, view: &Part) -> bool {
        match (&typed.kind, &view.kind) {
            (Kind::Counted, Kind::Token(_)) => true,
            (Kind::Token(typed), Kind::Token(view)) => typed == view,
            (Kind::Node(rule, span), Kind::Node(other, at)) => (rule, span) == (other, at),
            (Kind::Group(typed), Kind::Group(view)) => self.is_same(typed, view, false),
            // A choice among fixed tokens has a variant for each, and its view is the token.
            (Kind::Group(typed), Kind::Token(span)) => {
                typed.variant.starts_with(&self.text[span.range()].to_uppercase())
            }
            _ => false,
        }
    }

    fn is_same_list(&self, typed: &[Part], view: &[Part]) -> bool {
        let [first, rest @ ..] = typed else { return view.is_empty() };
        let is_next = matches!(view, [next, later @ ..]
            if self.is_same_part(first, next) && self.is_same_list(rest, later));
        is_next || self.is_excused(first) && self.is_same_list(rest, view)
    }

    /// A label's method has the parts from all the groups of its node too.
    fn are_labelled(&self, typed: &[Part], view: &Record, label: char) -> bool {
        typed.iter().flat_map(Part::symbols).all(|part| {
            self.is_excused(part) || view.labelled(label).any(|own| self.is_same_part(part, own))
        })
    }

    fn is_same(&self, typed: &Record, view: &Record, is_node: bool) -> bool {
        let has_field = |(name, parts): &(&str, Vec<Part>)| {
            if let Some(label) = LABELS.into_iter().find(|&own| is_node && name.starts_with(own)) {
                return self.are_labelled(parts, view, label);
            }
            let method = view.fields.iter().find(|own| own.0 == *name || name.is_empty());
            method.is_some_and(|method| self.is_same_list(parts, &method.1))
        };
        let is_numbered = view.variant.starts_with("Alt");
        (is_numbered || typed.variant == view.variant) && typed.fields.iter().all(has_field)
    }

    pub fn is_same_node(&self, typed: &Record, view: &Record) -> bool {
        self.is_same(typed, view, true)
    }
}

impl Parts for usize {
    fn parts(&self) -> Vec<Part> {
        vec![Part { kind: Kind::Counted, may_be_lost: true }; *self]
    }
}

impl Parts for bool {
    fn parts(&self) -> Vec<Part> {
        usize::from(*self).parts()
    }
}

impl<T: Parts> Parts for Box<T> {
    fn parts(&self) -> Vec<Part> {
        T::parts(self)
    }
}

impl<T: Parts> Parts for Option<T> {
    fn parts(&self) -> Vec<Part> {
        self.iter().flat_map(T::parts).collect()
    }
}

impl<T: Parts> Parts for Vec<T> {
    fn parts(&self) -> Vec<Part> {
        self.iter().flat_map(T::parts).collect()
    }
}

impl<G: Grammar> Parts for Leaf<'_, G> {
    fn parts(&self) -> Vec<Part> {
        vec![Part::token(self.span(), false)]
    }
}
