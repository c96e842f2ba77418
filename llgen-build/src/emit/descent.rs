//! The recursive-descent back end: a function for each rule, with its helpers written out inside.

use super::Emitter;
use super::idents::{Scope, code_doc, number};
use crate::rewrite::Whole;
use crate::set::Set;
use crate::tables::code::Cell;
use llgen_runtime::__private::Op;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use std::collections::{HashMap, HashSet};

/// A function with more decisions than this, once shared ones are copied, is a flat state machine.
const MOST_NESTED: usize = 60;

/// Writes one function.
struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    functions: &'a HashMap<usize, Ident>,
    /// The decisions that the code being written is inside of.
    open: Vec<usize>,
    /// Those of them that something jumps back to.
    loops: HashSet<usize>,
    written: usize,
    /// For a flat function: its states.
    states: Option<Vec<usize>>,
}

fn label(depth: usize) -> TokenStream {
    format!("'again{depth}").parse().unwrap_or_default()
}

impl Writer<'_> {
    fn tokens(&self, set: &Set) -> TokenStream {
        let names = set.iter().map(|token| &self.emitter.idents.tokens[token]);
        quote!(#(t::#names)|*)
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
        if let Some(depth) = self.open.iter().position(|&open| open == target) {
            self.loops.insert(target);
            let label = label(depth);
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

    /// `is_predicted`: the token is known to be one that the alternative begins with.
    fn alternative(&mut self, start: usize, mut is_predicted: bool) -> TokenStream {
        let (code, mut body) = (&self.emitter.tables.code, quote!());
        for (index, cell) in code.items(start) {
            let item = number(index);
            let named = |production: usize| {
                let name = &self.emitter.idents.productions[production];
                quote!(Production::#name as usize)
            };
            body.extend(match cell {
                Cell::Token(_) if is_predicted => quote!(p.shift();),
                Cell::Token(token) => {
                    let token = self.tokens(&Set::of(token));
                    quote!(p.expect(#item, #token)?;)
                }
                Cell::Call { callee, tail: false } => {
                    let function = &self.functions[&callee];
                    quote!(p.call(#item, #function)?;)
                }
                Cell::Call { callee, tail: true } => {
                    let (exits, has_action) = code.owed_after(index);
                    let owe = (exits > 0 || has_action)
                        .then(|| number(exits))
                        .map(|exits| quote!(p.owe(#item, #exits, #has_action)?;));
                    let jump = self.jump(callee);
                    return quote!(#body #owe #jump);
                }
                Cell::Op(Op::Enter(production)) => {
                    let production = named(production);
                    quote!(p.enter(#production);)
                }
                Cell::Op(Op::Adopt(production)) => {
                    let production = named(production);
                    quote!(p.adopt(#production);)
                }
                Cell::Op(Op::Action(action)) => {
                    let action = number(action);
                    quote!(p.act(#action);)
                }
                Cell::Op(Op::Group) => quote!(p.group();),
                Cell::Op(Op::Exit) | Cell::End(_) => quote!(p.exit();),
            });
            is_predicted &= matches!(cell, Cell::Op(_));
        }
        quote!(#body return Some(());)
    }

    fn decision(&mut self, index: usize) -> TokenStream {
        let compiled = self.emitter.compiled;
        let (alternatives, starts) = (
            &compiled.bnf.nonterminals[index].alternatives,
            &compiled.tables.code.alternatives[index],
        );
        let (contested, stub) =
            (&compiled.choices[index].contested, number(compiled.tables.code.stubs[index]));
        let soft: Set =
            compiled.tables.compact.soft.iter().step_by(2).map(|&token| token as usize).collect();
        let empty = alternatives.iter().position(|alternative| alternative.nullable);
        // An arm for each alternative that some token selects: its tokens, and its number.
        let mut taken = contested.clone();
        taken.add(&soft);
        let mut arms = Vec::new();
        for (alternative, written) in alternatives.iter().enumerate() {
            let own = written.first.without(&taken);
            taken.add(&own);
            arms.extend((!own.is_empty()).then(|| (self.tokens(&own), alternative)));
        }
        let stop_at_soft = (!soft.is_empty())
            .then(|| self.tokens(&soft))
            .map(|soft| quote!(#soft => return p.stop(#stub),));
        let is_direct =
            contested.is_empty() && empty.is_none_or(|empty| alternatives[empty].first.is_empty());
        let mut go = |alternative: usize, is_predicted| {
            if is_direct {
                self.alternative(starts[alternative], is_predicted)
            } else {
                number(starts[alternative]).into_token_stream()
            }
        };
        let arms: Vec<_> = arms
            .into_iter()
            .map(|(tokens, alternative)| (tokens, go(alternative, true)))
            .map(|(tokens, body)| quote!(#tokens => { #body }))
            .collect();
        let otherwise = empty
            .map(|empty| go(empty, false))
            .map_or(quote!(return p.stop(#stub)), |body| quote!(p.may_end(#stub)?; #body));
        let rule = number(compiled.tables.compact.numbers[index]);
        let choose = (!contested.is_empty())
            .then(|| self.tokens(contested))
            .map(|tokens| quote!(#tokens => p.choose(#stub, #rule)?,));
        let select =
            quote!(match p.token() { #stop_at_soft #choose #(#arms)* _ => { #otherwise } });
        if is_direct {
            return select;
        }
        let bodies: Vec<_> = starts
            .iter()
            .map(|&start| (number(start), self.alternative(start, false)))
            .map(|(item, body)| quote!(#item => { #body }))
            .collect();
        quote! {
            let alternative = #select;
            match alternative { #(#bodies)* _ => return p.stop(#stub) }
        }
    }

    fn body(&mut self, index: usize) -> TokenStream {
        let nested = self.jump(index);
        if self.written <= MOST_NESTED {
            return nested;
        }
        self.states = Some(vec![index]);
        let mut arms = Vec::new();
        while let Some(&state) = self.states.as_ref().and_then(|states| states.get(arms.len())) {
            let (number, body) = (number(arms.len()), self.decision(state));
            arms.push(quote!(#number => { #body }));
        }
        quote! {
            let mut state = 0;
            loop { match state { #(#arms)* _ => return None } }
        }
    }
}

impl Emitter<'_> {
    pub fn descent_entry(&self) -> Option<TokenStream> {
        (!self.tables.code.stubs.is_empty()).then(|| {
            quote! {
                const DESCENDS: bool = true;
                #[inline]
                fn descend<K: rt::Sink>(item: usize, parser: &mut rt::Descent<'_, '_, Self, K>) -> Option<()> { descent::start(item, parser) }
            }
        })
    }

    pub fn descent(&self) -> Option<TokenStream> {
        self.descent_entry()?;
        let (bnf, mut scope) = (
            &self.compiled.bnf,
            Scope::without(&["start", "p", "t", "state", "alternative", "item"]),
        );
        let names = bnf.names(self.grammar);
        let wholes = || {
            bnf.nonterminals
                .iter()
                .enumerate()
                .filter_map(|(index, nonterminal)| Some((index, nonterminal.whole?)))
        };
        let functions: HashMap<_, _> =
            wholes().map(|(index, _)| (index, scope.snake(&names[index]))).collect();
        let definitions = wholes().map(|(index, whole)| {
            let mut writer = Writer { emitter: self, functions: &functions, open: Vec::new(), loops: HashSet::new(), written: 0, states: None };
            let (name, body) = (&functions[&index], writer.body(index));
            let productions = self.grammar.rules[whole.rule()].productions.clone().filter(|_| matches!(whole, Whole::Rule(_)));
            let docs = productions.map(|production| code_doc("- ", &self.grammar.spell_production(production)));
            quote!(#(#docs)* #[inline] fn #name<K: rt::Sink>(p: &mut rt::Descent<'_, '_, Grammar, K>) -> Option<()> { #body })
        });
        let (items, starts) = (
            (0..bnf.starts).map(|start| number(1 + 2 * start)),
            (0..bnf.starts).map(|start| &functions[&start]),
        );
        let (tokens, numbers) = (&self.idents.tokens, (0..self.idents.tokens.len()).map(number));
        Some(quote! {
            /// `None` hands the parse to the tables.
            #[allow(unused, non_upper_case_globals, unreachable_pub, clippy::all, clippy::pedantic)]
            mod descent {
                use super::{Grammar, Production, rt};
                mod t { #(pub const #tokens: u16 = #numbers;)* }
                pub fn start<K: rt::Sink>(item: usize, p: &mut rt::Descent<'_, '_, Grammar, K>) -> Option<()> {
                    match item { #(#items => p.call(item, #starts),)* _ => None }
                }
                #(#definitions)*
            }
        })
    }
}
