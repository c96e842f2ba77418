//! The recursive-descent back end: a function for each rule, with its helpers written out inside.

use super::Emitter;
use super::idents::Scope;
use super::tokens::{code_span, doc, number};
use crate::grammar::END;
use crate::rewrite::Whole;
use crate::set::Set;
use crate::tables::Backend;
use crate::tables::code::Cell;
use llgen_runtime::__private::{Item, Mark};
use proc_macro2::{Ident, Punct, Spacing, TokenStream};
use quote::{format_ident, quote};
use std::collections::{HashMap, HashSet};

/// A function with more decisions than this calls the rules that it is right-recursive with.
/// Copying them all into each other would take quadratic room.
const MOST_COPIED: usize = 16;
/// A function with more decisions than this, once shared ones are copied, is a flat state machine.
const MOST_NESTED: usize = 60;

/// Writes one function.
struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    functions: &'a HashMap<usize, Ident>,
    /// The rule being written, if right-recursive calls of others are not copied into it.
    alone: Option<usize>,
    /// The decisions that the code being written is inside of.
    open: Vec<usize>,
    /// Those of them that something jumps back to.
    loops: HashSet<usize>,
    written: usize,
    /// For a flat function: its states.
    states: Option<Vec<usize>>,
}

fn label(depth: usize) -> TokenStream {
    let (tick, name) = (Punct::new('\'', Spacing::Joint), format_ident!("again{depth}"));
    quote!(#tick #name)
}

impl Writer<'_> {
    fn tokens(&self, set: &Set) -> TokenStream {
        let names = set.iter().map(|token| &self.emitter.idents.token_numbers[token]);
        quote!(#(token::#names)|*)
    }

    /// Goes on at a decision.
    fn jump(&mut self, target: usize) -> TokenStream {
        if let Some(states) = &mut self.states {
            let state =
                number(states.iter().position(|&state| state == target).unwrap_or_else(|| {
                    states.push(target);
                    states.len() - 1
                }));
            return quote!(state = #state;);
        }
        if let Some(label) = self.open.iter().position(|&open| open == target).map(label) {
            self.loops.insert(target);
            return quote!(continue #label;);
        }
        self.written += 1;
        if self.written > MOST_NESTED {
            return quote!();
        }
        self.open.push(target);
        let body = self.decision(target);
        self.open.pop();
        let label = label(self.open.len());
        if self.loops.remove(&target) { quote!(#label: loop { #body }) } else { body }
    }

    /// A right-recursive call is a jump, unless an action waits for it or its rule stays apart.
    fn tail_call(&mut self, item: usize, callee: usize) -> TokenStream {
        let (exits, has_action) = self.emitter.tables.code.after_tail_call(item);
        let (function, place, count) = (self.functions.get(&callee), number(item), number(exits));
        let framed = has_action.then(|| {
            let rest = self.alternative(item + 1);
            quote!(if K::ACTIONS { p.call(#place, #function)?; #rest })
        });
        let whole = self.emitter.compiled.bnf.nonterminals[callee].whole;
        if whole.zip(self.alone).is_some_and(|(whole, own)| whole.rule() != own) {
            return quote!(#framed return p.tail(#place, #count, #function););
        }
        let (later, jump) =
            ((exits > 0).then(|| quote!(p.leave_later(#place, #count);)), self.jump(callee));
        quote!(#framed #later #jump)
    }

    fn alternative(&mut self, start: usize) -> TokenStream {
        // As in the tables, what a token completes is done before the next is read.
        let (mut body, mut advance) = (quote!(), None);
        for (item, cell) in self.emitter.tables.code.items(start) {
            let place = number(item);
            body.extend(
                self.emitter
                    .tables
                    .code
                    .tags
                    .get(&item)
                    .map(|&tag| self.emitter.mark(Mark::Place(tag))),
            );
            body.extend(advance.take_if(|_| !matches!(cell, Cell::Op(_))));
            body.extend(match cell {
                Cell::Token(END) => return quote!(#body return p.stop(#place);),
                Cell::Token(token) => {
                    advance = Some(quote!(p.advance();));
                    let token = self.tokens(&Set::of(token));
                    quote!(p.expect(#place, #token)?;)
                }
                Cell::Call { callee, tail: false } => {
                    let function = &self.functions[&callee];
                    quote!(p.call(#place, #function)?;)
                }
                Cell::Call { callee, tail: true } => {
                    body.extend(self.tail_call(item, callee));
                    return body;
                }
                Cell::Op(op) => self.emitter.operation(op),
                Cell::End(_) => break,
            });
        }
        quote!(#body #advance return Some(());)
    }

    fn decision(&mut self, index: usize) -> TokenStream {
        let compiled = self.emitter.compiled;
        let (rule, starts) =
            (&compiled.bnf.nonterminals[index], &compiled.tables.code.alternatives[index]);
        let (contested, stub) =
            (&compiled.choices[index].contested, number(compiled.tables.code.stubs[index]));
        let soft: Set =
            compiled.tables.compact.soft.iter().step_by(2).map(|&token| token as usize).collect();
        let is_direct = contested.is_empty()
            && rule.empty().is_none_or(|empty| rule.alternatives[empty].first.is_empty());
        // If several arms may lead to one alternative, they give its item to a second `match`.
        let go = |writer: &mut Self, alternative: usize| match (
            is_direct,
            number(starts[alternative]),
        ) {
            (true, _) => writer.alternative(starts[alternative]),
            (false, item) => quote!(#item),
        };
        let (mut arms, mut taken, stop) =
            (quote!(), contested.clone(), quote!(return p.stop(#stub)));
        taken.add(&soft);
        if !soft.is_empty() {
            let tokens = self.tokens(&soft);
            arms.extend(quote!(#tokens => #stop,));
        }
        if !contested.is_empty() {
            let (tokens, rule) =
                (self.tokens(contested), number(compiled.tables.compact.numbers[index]));
            arms.extend(quote!(#tokens => p.choose(#stub, #rule)?,));
        }
        for (alternative, written) in rule.alternatives.iter().enumerate() {
            let own = written.first.without(&taken);
            taken.add(&own);
            if !own.is_empty() {
                let (tokens, body) = (self.tokens(&own), go(self, alternative));
                arms.extend(quote!(#tokens => { #body }));
            }
        }
        arms.extend(match rule.empty().map(|empty| go(self, empty)) {
            Some(body) => quote!(_ => { p.may_end(#stub)?; #body }),
            None => quote!(_ => #stop,),
        });
        if is_direct {
            return quote!(match p.token() { #arms });
        }
        let (items, bodies) = (
            starts.iter().copied().map(number),
            starts.iter().map(|&start| self.alternative(start)),
        );
        quote! {
            let alternative = match p.token() { #arms };
            match alternative {
                #(#items => { #bodies })*
                _ => #stop,
            }
        }
    }

    fn body(&mut self, index: usize, rule: usize) -> TokenStream {
        let with_copies = self.jump(index);
        if self.written <= MOST_COPIED {
            return with_copies;
        }
        (self.alone, self.written) = (Some(rule), 0);
        let nested = self.jump(index);
        if self.written <= MOST_NESTED {
            return nested;
        }
        self.states = Some(vec![index]);
        let mut bodies = Vec::new();
        while let Some(&state) = self.states.as_ref().and_then(|states| states.get(bodies.len())) {
            bodies.push(self.decision(state));
        }
        let states = (0..).map(number);
        quote! {
            let mut state = 0;
            loop {
                match state {
                    #(#states => { #bodies })*
                    _ => return None,
                }
            }
        }
    }
}

impl Emitter<'_> {
    fn function(
        &self,
        index: usize,
        whole: Whole,
        functions: &HashMap<usize, Ident>,
    ) -> TokenStream {
        let (open, loops) = Default::default();
        let mut writer =
            Writer { emitter: self, functions, alone: None, open, loops, written: 0, states: None };
        let productions = self.grammar.rules[whole.rule()].productions.clone();
        let docs = productions.filter(|_| matches!(whole, Whole::Rule(_))).map(|production| {
            doc(&format!("- {}", code_span(&self.grammar.spell_production(production))))
        });
        let (name, body) = (&functions[&index], writer.body(index, whole.rule()));
        // Every operand passes through the seeds of its rule, so a call there costs the most.
        let is_small_seed = matches!(whole, Whole::Seeds(..)) && writer.written <= 2;
        let inline = if is_small_seed { quote!(#[inline(always)]) } else { quote!(#[inline]) };
        quote! {
            #(#docs)*
            #inline
            pub fn #name<K: Sink>(p: &mut Descent<'_, '_, Grammar, K>) -> Option<()> {
                #body
            }
        }
    }

    /// The name of each nonterminal that has a function, if this is the back end.
    fn functions(&self) -> Option<HashMap<usize, Ident>> {
        (self.compiled.backend == Backend::RecursiveDescent).then_some(())?;
        let (bnf, mut scope) = (&self.compiled.bnf, Scope::without(&["p", "state", "alternative"]));
        let wholes = bnf
            .names(self.grammar)
            .into_iter()
            .enumerate()
            .filter(|(index, _)| bnf.nonterminals[*index].whole.is_some());
        Some(wholes.map(|(index, name)| (index, scope.snake(&name))).collect())
    }

    /// `Descends::descend`.
    pub fn descend(&self) -> TokenStream {
        let Some(functions) = self.functions() else { return quote!() };
        let starts = 0..self.compiled.bnf.starts;
        let (items, names) = (
            starts.clone().map(|start| number(Item::start(start).0)),
            starts.map(|start| &functions[&start]),
        );
        quote! {
            const DESCENDS: bool = true;

            #[inline]
            fn descend<K: rt::Sink>(p: &mut rt::Descent<'_, '_, Self, K>, item: usize) -> Option<()> {
                match item {
                    #(#items => p.call(item, descent::#names),)*
                    _ => None,
                }
            }
        }
    }

    pub fn descent(&self) -> TokenStream {
        let Some(names) = self.functions() else { return quote!() };
        let wholes = self.compiled.bnf.nonterminals.iter().enumerate();
        let functions =
            wholes.filter_map(|(index, rule)| Some(self.function(index, rule.whole?, &names)));
        quote! {
            /// A function for each rule. `None` hands the parse to the tables.
            #[allow(unused, unreachable_pub, clippy::all, clippy::pedantic)]
            mod descent {
                use super::rt::{self, Descent, Sink, prelude::*};
                use super::{Grammar, Production, engine::token};

                #(#functions)*
            }
        }
    }
}
