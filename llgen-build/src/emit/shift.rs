//! The table of moves as code: for each token, a function with its moves.

use super::Emitter;
use super::idents::Scope;
use super::tokens::{code_span, doc, number, ranges};
use crate::graph::Interner;
use crate::tables::moves::{Moves, with_wraps};
use crate::tables::trace::Move;
use llgen_runtime::__private::{Jump, Mark, Op};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Each pair of a token and a move costs code and compile time, for every kind of job.
const MOST_PAIRS: usize = 200;
const MOST_TOKENS: usize = 64;

/// What a token can do.
#[derive(Default)]
struct Column<'a> {
    moves: Interner<&'a Move>,
    /// By move: the items that take it.
    items: Vec<Vec<usize>>,
    /// The items that end their frame before it, though it may not fit beneath.
    unsure: Vec<usize>,
}

impl<'a> Column<'a> {
    fn new(moves: &'a Moves, token: usize) -> Self {
        let mut column = Self::default();
        for (row, items) in &moves.traced {
            let leaves = row.returns.contains(token) || row.sure_returns.contains(token);
            let own =
                row.moves.iter().find(|(tokens, _)| tokens.contains(token)).map(|(_, step)| step);
            let Some(step) = own.or(row.leave.as_ref().filter(|_| leaves)) else { continue };
            let index = column.moves.number(step);
            column.items.resize(column.moves.values.len(), Vec::new());
            column.items[index].extend(items);
            column.unsure.extend(items.iter().filter(|_| row.returns.contains(token)));
        }
        column.items.iter_mut().chain([&mut column.unsure]).for_each(|items| items.sort_unstable());
        column
    }
}

impl Emitter<'_> {
    /// The call that tells the sink of `mark`, on a runner or a recursive-descent parser `p`.
    pub fn mark(&self, mark: Mark) -> TokenStream {
        let production = |index: usize| {
            let name = &self.idents.productions[index];
            quote!((Production::#name as usize))
        };
        let (name, argument) = match mark {
            Mark::Exit => (quote!(Exit), quote!()),
            Mark::Group => (quote!(Group), quote!()),
            Mark::Hoist => (quote!(Hoist), quote!()),
            Mark::Enter(index) => (quote!(Enter), production(index)),
            Mark::Adopt(index) => (quote!(Adopt), production(index)),
            Mark::Wrap(index) => (quote!(Wrap), production(index)),
            Mark::Place(tag) => {
                let tag = number(tag.0);
                (quote!(Place), quote!((rt::Tag(#tag))))
            }
            Mark::TailCall(item) => {
                let item = number(item);
                (quote!(TailCall), quote!((#item)))
            }
        };
        quote!(p.mark(rt::Mark::#name #argument);)
    }

    pub fn operation(&self, op: Op) -> TokenStream {
        let Op::Action(action) = op else {
            return Mark::of(op).map(|mark| self.mark(mark)).unwrap_or_default();
        };
        let action = number(action);
        quote!(p.act::<#action>();)
    }

    fn spell_move(&self, step: &Move, token: &Ident) -> TokenStream {
        if let Some(framed) = &step.with_actions {
            let plain = self.spell_move(&step.without_actions(), token);
            let framed = self.spell_move(framed, token);
            return quote!(if K::ACTIONS { #framed } else { #plain });
        }
        let mut marks = [0, 1].map(|side| with_wraps(&step.marks[side]));
        let mut shift = quote!(p.shift(token::#token););
        if let ([.., Mark::Enter(production)], [Mark::Exit, ..]) = (&marks[0][..], &marks[1][..]) {
            let name = &self.idents.productions[*production];
            shift = quote!(p.shift_alone(Production::#name as usize, token::#token););
            marks[0].pop();
            marks[1].remove(0);
        }
        let [before, after] = [0, 1].map(|side| {
            let marks = marks[side].iter().map(|&mark| self.mark(mark));
            let actions =
                step.actions[side].iter().map(|&action| self.operation(Op::Action(action)));
            marks.chain(actions).collect::<TokenStream>()
        });
        if !step.has_matched {
            return quote!(#before p.leave()?;);
        }
        let later = |exits: usize| {
            Some(number(exits)).filter(|_| exits > 0).map(|exits| quote!(p.leave_later(#exits);))
        };
        let frames = step.frames.iter().map(|&(item, exits)| {
            let (later, item) = (later(exits), number(item));
            quote!(#later p.push(#item);)
        });
        let (later, item) = (later(step.exits), number(step.item));
        let go = if step.frames.is_empty() { quote!(go_to) } else { quote!(go_into) };
        quote! {
            p.may_shift(token::#token)?;
            #before
            #shift
            #after
            #(#frames)*
            #later
            return p.#go(#item);
        }
    }

    fn token_function(
        &self,
        token: usize,
        name: &Ident,
        column: &Column<'_>,
        jumps: bool,
    ) -> TokenStream {
        let (about, token) = (
            doc(&format!("Matches {}.", code_span(&self.grammar.spell(token)))),
            &self.idents.token_numbers[token],
        );
        let steps = &column.moves.values;
        let (returns, pushes) = (
            steps.iter().any(|step| !step.has_matched),
            steps.iter().any(|step| !step.frames.is_empty()),
        );
        let check = (!column.unsure.is_empty()).then(|| {
            let items = ranges(column.unsure.iter().copied(), number);
            quote!(if let #items = p.item() { p.may_return(token::#token)?; })
        });
        let recognise = match jumps {
            true => quote!(p.jump(token::#token, &tables::JUMPS, #returns, #pushes)),
            false => quote!(p.look_up(token::#token)),
        };
        let patterns = column.items.iter().map(|items| ranges(items.iter().copied(), number));
        let bodies = steps.iter().map(|step| self.spell_move(step, token));
        quote! {
            #about
            #[inline]
            fn #name<K: rt::Sink>(p: &mut rt::Runner<'_, Grammar, K>) -> Option<rt::Outcome> {
                if !K::MARKS && !K::ACTIONS {
                    return #recognise;
                }
                #check
                loop {
                    match p.item() {
                        #(#patterns => { #bodies })*
                        _ => return None,
                    }
                }
            }
        }
    }

    /// What each token can do, if the tables are small enough to be written as code.
    fn columns(&self) -> Option<Vec<(usize, Column<'_>)>> {
        let moves = self.tables.moves.as_ref().filter(|_| self.options.specialises)?;
        let all_match = moves.traced.iter().all(|(row, _)| {
            row.decides.is_empty() && row.moves.iter().all(|(_, step)| step.has_matched)
        });
        (self.grammar.terminals <= MOST_TOKENS && all_match).then_some(())?;
        let columns = (1..self.grammar.terminals).map(|token| (token, Column::new(moves, token)));
        let columns: Vec<_> = columns.filter(|(_, column)| !column.items.is_empty()).collect();
        let pairs: usize = columns.iter().map(|(_, column)| column.items.len()).sum();
        (pairs <= MOST_PAIRS).then_some(columns)
    }

    /// By token and item, if the code is to use them.
    pub fn jumps(&self) -> Option<Vec<Jump>> {
        self.columns().filter(|columns| !columns.is_empty())?;
        self.tables.moves.as_ref()?.jumps(self.grammar.terminals)
    }

    /// `Compiled::shift` and the functions that it calls, if the tables are small enough.
    pub fn shift(&self) -> Option<(TokenStream, TokenStream)> {
        let (lexer, columns) = (self.tables.dense_lexer.as_ref()?, self.columns()?);
        let mut scope = Scope::default();
        let names: Vec<_> = columns
            .iter()
            .map(|(token, _)| scope.snake(&format!("on_{}", self.idents.tokens[*token])))
            .collect();
        let tokens = columns.iter().map(|(token, _)| &self.idents.token_numbers[*token]);
        let jumps = self.jumps().is_some();
        // A word's token comes out of a table, and a branch on it could not be foreseen.
        let unbranched = (jumps && lexer.words.is_some()).then(|| {
            quote!(if !K::MARKS && !K::ACTIONS {
                return p.jump(token, &tables::JUMPS, true, true);
            })
        });
        let method = quote! {
            #[inline(always)]
            fn shift<K: rt::Sink>(p: &mut rt::Runner<'_, Self, K>, token: u16) -> Option<rt::Outcome> {
                #unbranched
                match token {
                    #(token::#tokens => #names(p),)*
                    _ => None,
                }
            }
        };
        let functions = columns
            .iter()
            .zip(&names)
            .map(|((token, column), name)| self.token_function(*token, name, column, jumps));
        Some((method, functions.collect()))
    }
}
