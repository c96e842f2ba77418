//! The recursive-descent back end: a function for each rule, with its helpers written out inside.

use super::Emitter;
use super::idents::Scope;
use super::text::{code_span, joined};
use crate::rewrite::Whole;
use crate::set::Set;
use crate::tables::code::Cell;
use llgen_runtime::__private::Op;
use std::collections::{HashMap, HashSet};

/// A function with more decisions than this calls the rules that it is right-recursive with.
/// Copying them all into each other would take quadratic room.
const MOST_COPIED: usize = 16;
/// A function with more decisions than this, once shared ones are copied, is a flat state machine.
const MOST_NESTED: usize = 60;

/// Writes one function.
struct Writer<'a> {
    emitter: &'a Emitter<'a>,
    functions: &'a HashMap<usize, String>,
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

fn arm(pattern: impl std::fmt::Display, body: &str) -> String {
    format!("{pattern} => {{\n{body}}}\n")
}

impl Writer<'_> {
    fn tokens(&self, set: &Set) -> String {
        joined(set.iter().map(|token| format!("t::{}", self.emitter.idents.tokens[token])), " | ")
    }

    /// Goes on at a decision.
    fn jump(&mut self, target: usize) -> String {
        if let Some(states) = &mut self.states {
            let state = states.iter().position(|&state| state == target).unwrap_or_else(|| {
                states.push(target);
                states.len() - 1
            });
            return format!("state = {state};\n");
        }
        if let Some(depth) = self.open.iter().position(|&open| open == target) {
            self.loops.insert(target);
            return format!("continue 'again{depth};\n");
        }
        self.written += 1;
        if self.written > MOST_NESTED {
            return String::new();
        }
        self.open.push(target);
        let body = self.decision(target);
        self.open.pop();
        let depth = self.open.len();
        if self.loops.remove(&target) {
            format!("'again{depth}: loop {{\n{body}}}\n")
        } else {
            body
        }
    }

    /// A right-recursive call is a jump, unless an action waits for it or its rule stays apart.
    fn tail_call(&mut self, item: usize, callee: usize) -> String {
        let (exits, has_action) = self.emitter.tables.code.owed_after(item);
        let mut text = String::new();
        if has_action {
            let (function, rest) = (&self.functions[&callee], self.alternative(item + 1));
            text += &format!("if K::ACTIONS {{\np.call({item}, {function})?;\n{rest}}}\n");
        }
        let whole = self.emitter.compiled.bnf.nonterminals[callee].whole;
        if whole.zip(self.alone).is_some_and(|(whole, own)| whole.rule() != own) {
            let function = &self.functions[&callee];
            return text + &format!("return p.tail({item}, {exits}, {function});\n");
        }
        if exits > 0 {
            text += &format!("p.owe({exits});\n");
        }
        text + &self.jump(callee)
    }

    fn alternative(&mut self, start: usize) -> String {
        let (productions, mut body) = (&self.emitter.idents.productions, String::new());
        // As in the tables, what a token completes is done before the next is read.
        let mut advance = "";
        let mut items = self.emitter.tables.code.items(start).peekable();
        while let Some((item, cell)) = items.next() {
            if matches!(cell, Cell::Token(_) | Cell::Call { .. }) {
                body += std::mem::take(&mut advance);
            }
            let call = match cell {
                Cell::Token(token) => {
                    advance = "p.advance();\n";
                    let token = self.tokens(&Set::of(token));
                    match items.next_if(|next| matches!(next.1, Cell::Op(Op::Action(_)))) {
                        Some((_, Cell::Op(Op::Action(action)))) => {
                            format!("expect_and_act({item}, {token}, {action})?")
                        }
                        _ => format!("expect({item}, {token})?"),
                    }
                }
                Cell::Call { callee, tail: false } => {
                    format!("call({item}, {})?", self.functions[&callee])
                }
                Cell::Call { callee, tail: true } => return body + &self.tail_call(item, callee),
                Cell::Op(Op::Enter(index)) => {
                    format!("enter(Production::{} as usize)", productions[index])
                }
                Cell::Op(Op::Adopt(index)) => {
                    format!("adopt(Production::{} as usize)", productions[index])
                }
                Cell::Op(Op::Action(action)) => format!("act({action})"),
                Cell::Op(Op::Group) => "group()".into(),
                Cell::Op(Op::Exit) | Cell::End(_) => "exit()".into(),
            };
            body += &format!("p.{call};\n");
        }
        body + advance + "return Some(());\n"
    }

    fn decision(&mut self, index: usize) -> String {
        let compiled = self.emitter.compiled;
        let (alternatives, starts) = (
            &compiled.bnf.nonterminals[index].alternatives,
            &compiled.tables.code.alternatives[index],
        );
        let (contested, stub) =
            (&compiled.choices[index].contested, compiled.tables.code.stubs[index]);
        let soft: Set =
            compiled.tables.compact.soft.iter().step_by(2).map(|&token| token as usize).collect();
        let empty = alternatives.iter().position(|alternative| alternative.nullable);
        let is_direct =
            contested.is_empty() && empty.is_none_or(|empty| alternatives[empty].first.is_empty());
        // If several arms may lead to one alternative, they give its item to a second `match`.
        let go = |writer: &mut Self, alternative: usize| match is_direct {
            true => writer.alternative(starts[alternative]),
            false => format!("{}\n", starts[alternative]),
        };
        let (mut select, mut taken) = (String::from("match p.token() {\n"), contested.clone());
        taken.add(&soft);
        if !soft.is_empty() {
            select += &format!("{} => return p.stop({stub}),\n", self.tokens(&soft));
        }
        if !contested.is_empty() {
            let rule = compiled.tables.compact.numbers[index];
            select += &format!("{} => p.choose({stub}, {rule})?,\n", self.tokens(contested));
        }
        for (alternative, written) in alternatives.iter().enumerate() {
            let own = written.first.without(&taken);
            taken.add(&own);
            if !own.is_empty() {
                select += &arm(self.tokens(&own), &go(self, alternative));
            }
        }
        let stop = format!("_ => return p.stop({stub}),\n");
        select += &match empty {
            Some(empty) => arm('_', &format!("p.may_end({stub})?;\n{}", go(self, empty))),
            None => stop.clone(),
        };
        if is_direct {
            return select + "}\n";
        }
        let bodies: String =
            starts.iter().map(|&start| arm(start, &self.alternative(start))).collect();
        format!("let alternative = {select}}};\nmatch alternative {{\n{bodies}{stop}}}\n")
    }

    fn body(&mut self, index: usize, rule: usize) -> String {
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
        let mut arms = Vec::new();
        while let Some(&state) = self.states.as_ref().and_then(|states| states.get(arms.len())) {
            arms.push(arm(arms.len(), &self.decision(state)));
        }
        format!(
            "let mut state = 0;\nloop {{\nmatch state {{\n{}_ => return None,\n}}\n}}\n",
            arms.concat()
        )
    }
}

impl Emitter<'_> {
    fn function(&self, index: usize, whole: Whole, functions: &HashMap<usize, String>) -> String {
        let (open, loops) = Default::default();
        let mut writer =
            Writer { emitter: self, functions, alone: None, open, loops, written: 0, states: None };
        let productions = self.grammar.rules[whole.rule()].productions.clone();
        let docs = productions.filter(|_| matches!(whole, Whole::Rule(_))).map(|production| {
            format!("/// - {}\n", code_span(&self.grammar.spell_production(production)))
        });
        let body = writer.body(index, whole.rule());
        // Every operand passes through the seeds of its rule, so a call there costs the most.
        let is_small_seed = matches!(whole, Whole::Seeds(_)) && writer.written <= 2;
        format!(
            "{}#[inline{}]\npub fn {}<K: Sink>(p: &mut Descent<Grammar, K>) -> Option<()> {{\n{body}}}\n",
            docs.collect::<String>(),
            if is_small_seed { "(always)" } else { "" },
            functions[&index],
        )
    }

    /// The module of functions; and for each start rule, the item that calls it and its function.
    pub fn descent(&self) -> Option<(String, String)> {
        self.tables.code.stubs.first()?;
        let (bnf, mut scope) = (&self.compiled.bnf, Scope::without(&["p", "state", "alternative"]));
        let names = bnf.names(self.grammar);
        let wholes =
            || (0..names.len()).filter_map(|index| Some((index, bnf.nonterminals[index].whole?)));
        let functions: HashMap<_, _> =
            wholes().map(|(index, _)| (index, scope.snake(&names[index]))).collect();
        let token = |(index, name)| format!("pub const {name}: u16 = {index};\n");
        let module = format!(
            "/// `None` hands the parse to the tables.\n\
            #[allow(unused, non_upper_case_globals, unreachable_pub, elided_lifetimes_in_paths, clippy::all, clippy::pedantic)]\n\
            mod descent {{\n\
            use super::rt::{{Descent, Sink}};\n\
            use super::{{Grammar, Production}};\n\
            mod t {{\n{}}}\n{}}}\n",
            self.idents.tokens.iter().enumerate().map(token).collect::<String>(),
            wholes()
                .map(|(index, whole)| self.function(index, whole, &functions))
                .collect::<String>(),
        );
        let entries =
            (0..bnf.starts).map(|start| format!("{} {}", 1 + 2 * start, functions[&start]));
        Some((module, joined(entries, " ")))
    }
}
