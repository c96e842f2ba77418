//! Each production as steps that sort a node's children into fields, by their places.
//! `llgen-runtime` runs them in `tree/fields.rs` for typed trees, and in `tree/parts.rs` for views.

use super::model::Model;
use crate::emit::tokens::number;
use crate::grammar::{Detail, END, Grammar, PartId, Repeat, Shape, Symbol};
use crate::tables::places::Places;
use llgen_runtime::__private::{MARKER, NONE, Step};
use proc_macro2::TokenStream;
use quote::quote;

pub fn spell(step: Step) -> TokenStream {
    let (name, arguments) = match step {
        Step::Read(NONE) => return quote!(Read(NONE)),
        Step::Read(MARKER) => return quote!(Read(MARKER)),
        Step::Close => return quote!(Close),
        Step::Done => return quote!(Done),
        Step::Read(field) => (quote!(Read), vec![field]),
        Step::Unless(first, end, target) => {
            (quote!(Unless), vec![first.into(), end.into(), target])
        }
        Step::Jump(target) => (quote!(Jump), vec![target]),
        Step::Open(field, variant) => (quote!(Open), vec![field, variant]),
    };
    let arguments = arguments.into_iter().map(|own| number(own as usize));
    quote!(#name(#(#arguments),*))
}

pub struct Program<'a> {
    pub grammar: &'a Grammar,
    pub model: &'a Model,
    pub places: &'a Places,
    pub steps: Vec<Step>,
}

impl Program<'_> {
    /// Whether `id` can have no child at all.
    fn can_be_childless(&self, id: PartId) -> bool {
        let mut children =
            self.grammar.children(id).iter().map(|&part| self.can_be_childless(part));
        match self.grammar[id].shape {
            Shape::Symbol(symbol, _) => symbol == Symbol::Token(END),
            Shape::Choice(_) => children.any(|own| own),
            Shape::Sequence(_) | Shape::AnyOrder(_) | Shape::Repeat(Repeat::Some, _) => {
                children.all(|own| own)
            }
            Shape::Repeat(..) => true,
        }
    }

    /// Adds a step whose target [`land`](Self::land) fills in.
    fn depart(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    /// Departs unless the next child is inside `id`.
    fn depart_unless(&mut self, id: PartId) -> usize {
        let range = &self.places.ranges[id.0];
        self.depart(Step::Unless(range.start as u16, range.end as u16, 0))
    }

    fn land(&mut self, from: usize) {
        let here = self.steps.len() as u32;
        if let Step::Unless(.., target) | Step::Jump(target) = &mut self.steps[from] {
            *target = here;
        }
    }

    /// A round or a branch of `outer`.
    fn inside(&mut self, outer: PartId, inner: PartId, variant: usize) {
        let role = self.model.roles[outer.0];
        let Some(field) = role.field.filter(|_| role.is_group) else { return self.add(inner) };
        let open = self.depart(Step::Open(field as u32, variant as u32));
        self.add(inner);
        if let ([Step::Read(field @ NONE)], Shape::Choice(_)) =
            (&mut self.steps[open + 1..], &self.grammar[outer].shape)
        {
            *field = MARKER;
        }
        self.steps.push(Step::Close);
    }

    fn repeat(&mut self, id: PartId, repeat: Repeat, inner: PartId) {
        let first_round = (repeat == Repeat::Some).then(|| self.depart(Step::Jump(0)));
        let top = self.depart_unless(inner);
        first_round.into_iter().for_each(|jump| self.land(jump));
        self.inside(id, inner, 0);
        if repeat != Repeat::Optional {
            self.steps.push(Step::Jump(top as u32));
        }
        self.land(top);
    }

    /// With no child to tell, the branch is the first that needs none.
    fn choice(&mut self, id: PartId, branches: &[PartId]) {
        let childless = branches.iter().position(|&branch| self.can_be_childless(branch));
        let fallback = childless.unwrap_or(branches.len() - 1);
        let mut exits = Vec::new();
        for (variant, &branch) in branches.iter().enumerate().filter(|own| own.0 != fallback) {
            let test = self.depart_unless(branch);
            self.inside(id, branch, variant);
            exits.push(self.depart(Step::Jump(0)));
            self.land(test);
        }
        self.inside(id, branches[fallback], fallback);
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    /// Goes round for as long as the next child is in one of the `parts`.
    fn any_order(&mut self, parts: &[PartId]) {
        let top = self.steps.len() as u32;
        for &part in parts {
            let test = self.depart_unless(part);
            self.add(part);
            self.steps.push(Step::Jump(top));
            self.land(test);
        }
    }

    pub fn add(&mut self, id: PartId) {
        let grammar = self.grammar;
        let read = Step::Read(self.model.roles[id.0].field.map_or(NONE, |field| field as u32));
        match &grammar[id].shape {
            Shape::Symbol(Symbol::Token(END), _) => {}
            Shape::Symbol(..) => self.steps.push(read),
            _ if matches!(grammar[id].detail, Detail::Wildcard(_)) => self.steps.push(read),
            Shape::Sequence(parts) => parts.iter().for_each(|&part| self.add(part)),
            Shape::AnyOrder(parts) => self.any_order(parts),
            Shape::Choice(parts) => self.choice(id, parts),
            &Shape::Repeat(repeat, inner) => self.repeat(id, repeat, inner),
        }
    }
}
