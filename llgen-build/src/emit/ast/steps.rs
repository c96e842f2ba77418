//! Each production as steps that read a node's children. `llgen-runtime`'s `tree/shape.rs` runs them.

use super::model::Model;
use crate::grammar::{Detail, END, Grammar, PartId, Repeat, Shape, Symbol};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

#[derive(Clone, Copy)]
pub enum Field {
    None,
    /// The first token of a branch, which tells whether the choice is missing.
    Marker,
    Number(usize),
}

/// `None` is any symbol.
#[derive(Clone, Copy)]
pub enum Step {
    Read(Option<usize>, Field),
    Try(Option<usize>, usize),
    Refuse(usize),
    Jump(usize),
    Again(usize),
    Open(usize, usize),
    Close,
    Done,
}

impl Step {
    pub fn tokens(self) -> TokenStream {
        let number = Literal::usize_unsuffixed;
        let symbol = |symbol: Option<usize>| {
            symbol.map(number).map_or(quote!(NONE), |symbol| quote!(#symbol))
        };
        let plain = |value| symbol(Some(value));
        let (name, arguments) = match self {
            Self::Read(own, Field::None) => (quote!(Read), vec![symbol(own), quote!(NONE)]),
            Self::Read(own, Field::Marker) => (quote!(Read), vec![symbol(own), quote!(MARKER)]),
            Self::Read(own, Field::Number(field)) => {
                (quote!(Read), vec![symbol(own), plain(field)])
            }
            Self::Try(own, other) => (quote!(Try), vec![symbol(own), plain(other)]),
            Self::Refuse(own) => (quote!(Refuse), vec![plain(own)]),
            Self::Jump(target) => (quote!(Jump), vec![plain(target)]),
            Self::Again(target) => (quote!(Again), vec![plain(target)]),
            Self::Open(field, variant) => (quote!(Open), vec![plain(field), plain(variant)]),
            Self::Close => return quote!(Close),
            Self::Done => return quote!(Done),
        };
        quote!(#name(#(#arguments),*))
    }
}

pub struct Program<'a> {
    pub grammar: &'a Grammar,
    pub model: &'a Model,
    pub steps: Vec<Step>,
}

impl Program<'_> {
    /// The symbol that `id` must begin with, if there is just one.
    fn first(&self, id: PartId) -> Option<usize> {
        match &self.grammar[id].shape {
            Shape::Symbol(Symbol::Token(token), _) => (*token != END).then_some(2 * token),
            Shape::Symbol(Symbol::Rule(rule), _) => Some(2 * rule + 1),
            Shape::Sequence(parts) => self.first(*parts.first()?),
            Shape::Repeat(Repeat::Some, inner) => self.first(*inner),
            _ => None,
        }
    }

    fn has_end(&self, id: PartId) -> bool {
        self.grammar.symbol(id) == Some(Symbol::Token(END))
            || self.grammar.children(id).iter().any(|&part| self.has_end(part))
    }

    /// Adds a step whose target [`land`](Self::land) fills in.
    fn depart(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    fn land(&mut self, from: usize) {
        let here = self.steps.len();
        if let Step::Try(_, target) | Step::Jump(target) = &mut self.steps[from] {
            *target = here;
        }
    }

    /// A round or a branch of `outer`.
    fn inside(&mut self, outer: PartId, inner: PartId, variant: usize) {
        let role = self.model.roles[outer.0];
        let Some(field) = role.field.filter(|_| role.is_group) else { return self.add(inner) };
        let open = self.depart(Step::Open(field, variant));
        self.add(inner);
        if let ([Step::Read(_, field @ Field::None)], Shape::Choice(_)) =
            (&mut self.steps[open + 1..], &self.grammar[outer].shape)
        {
            *field = Field::Marker;
        }
        self.steps.push(Step::Close);
    }

    fn repeat(&mut self, id: PartId, repeat: Repeat, inner: PartId) {
        let skip = (repeat == Repeat::Some).then(|| self.depart(Step::Jump(0)));
        let (top, is_lazy) = (self.steps.len(), self.grammar[id].detail == Detail::Lazy);
        self.steps.push(if is_lazy {
            Step::Try(None, top + 2)
        } else {
            Step::Try(self.first(inner), 0)
        });
        let exit = if is_lazy { self.depart(Step::Jump(0)) } else { top };
        skip.into_iter().for_each(|skip| self.land(skip));
        self.inside(id, inner, 0);
        if repeat != Repeat::Optional {
            self.steps.push(if self.has_end(inner) { Step::Again(top) } else { Step::Jump(top) });
        }
        self.land(exit);
    }

    pub fn add(&mut self, id: PartId) {
        let (grammar, field) =
            (self.grammar, self.model.roles[id.0].field.map_or(Field::None, Field::Number));
        match &grammar[id].shape {
            Shape::Symbol(Symbol::Token(END), _) => {}
            Shape::Symbol(..) => self.steps.push(Step::Read(self.first(id), field)),
            _ if matches!(grammar[id].detail, Detail::Wildcard(_)) => self.wildcard(id, field),
            Shape::Sequence(parts) => parts.iter().for_each(|&part| self.add(part)),
            Shape::Choice(parts) => {
                let mut exits = Vec::new();
                for (variant, &part) in parts.iter().enumerate() {
                    let attempt = (variant + 1 < parts.len())
                        .then(|| self.depart(Step::Try(self.first(part), 0)));
                    self.inside(id, part, variant);
                    exits.extend(attempt.map(|_| self.depart(Step::Jump(0))));
                    attempt.into_iter().for_each(|attempt| self.land(attempt));
                }
                exits.into_iter().for_each(|exit| self.land(exit));
            }
            &Shape::Repeat(repeat, inner) => self.repeat(id, repeat, inner),
        }
    }

    /// Any token but those that `id` leaves out, at which it fails.
    fn wildcard(&mut self, id: PartId, field: Field) {
        let own: Vec<_> =
            self.grammar.children(id).iter().filter_map(|&part| self.first(part)).collect();
        for symbol in (1..self.grammar.terminals)
            .map(|token| 2 * token)
            .filter(|symbol| own.binary_search(symbol).is_err())
        {
            self.steps.push(Step::Refuse(symbol));
        }
        self.steps.push(Step::Read(None, field));
    }
}
