//! Finds literals that the lexer's mode at their place does not have.

use super::{Facts, Grammar, PartId, Repeat, Shape, Symbol};
use crate::diagnostic::Diagnostics;
use crate::spec::Pattern;

/// A bit for each mode that the lexer may be in.
type Modes = u64;

struct Flow<'a> {
    grammar: &'a Grammar,
    /// By rule: before it, and after it.
    rules: Vec<[Modes; 2]>,
    /// By part: before it.
    parts: Vec<Modes>,
    has_changed: bool,
}

impl Flow<'_> {
    fn widen(&mut self, rule: usize, side: usize, modes: Modes) {
        self.has_changed |= modes & !self.rules[rule][side] != 0;
        self.rules[rule][side] |= modes;
    }

    fn after_token(&self, terminal: usize, before: Modes) -> Modes {
        let grammar = self.grammar;
        let after = |token: usize| {
            let own = grammar.modes_of(token).iter().fold(0, |all, mode| all | 1 << mode) & before;
            match grammar.pushes(token).last() {
                _ if own == 0 => 0,
                Some(mode) => 1 << mode,
                None if grammar.tokens[token].pops > 0 => Modes::MAX,
                None => own,
            }
        };
        let is_anywhere =
            matches!(grammar.tokens[terminal].pattern, Pattern::External | Pattern::Layout);
        grammar
            .spellings(terminal)
            .fold(if is_anywhere { before } else { 0 }, |all, token| all | after(token))
    }

    fn after(&mut self, id: PartId, before: Modes) -> Modes {
        self.parts[id.0] |= before;
        match &self.grammar[id].shape {
            &Shape::Symbol(Symbol::Token(token), _) => self.after_token(token, before),
            &Shape::Symbol(Symbol::Rule(rule), _) => {
                self.widen(rule, 0, before);
                self.rules[rule][1]
            }
            Shape::Sequence(parts) => {
                parts.iter().fold(before, |modes, &part| self.after(part, modes))
            }
            Shape::Choice(parts) => {
                parts.iter().fold(0, |modes, &part| modes | self.after(part, before))
            }
            Shape::AnyOrder(parts) => {
                let known = self.parts[id.0];
                let after =
                    parts.iter().fold(known, |modes, &part| modes | self.after(part, known));
                self.has_changed |= after != known;
                self.parts[id.0] = after;
                after
            }
            &Shape::Repeat(repeat, inner) => {
                let after = self.after(inner, self.parts[inner.0] | before);
                if repeat != Repeat::Optional {
                    self.has_changed |= after & !self.parts[inner.0] != 0;
                    self.parts[inner.0] |= after;
                }
                if repeat == Repeat::Some { after } else { after | before }
            }
        }
    }
}

impl Grammar {
    pub fn check_modes(&self, facts: &Facts, diagnostics: &mut Diagnostics) {
        // Where skips lead to modes with tokens, the rules do not tell which mode is current.
        let has_tokens = |mode| {
            (1..self.tokens.len())
                .any(|token| !self.tokens[token].is_skip() && self.modes_of(token).contains(&mode))
        };
        let is_unseen = |token: usize| {
            self.seen_as[token] >= self.terminals && self.tokens[token].changes_modes() && {
                self.pushes(token).any(has_tokens)
                    || self.pushes(token).next().is_none()
                        && self.modes_of(token).into_iter().any(has_tokens)
            }
        };
        if self.modes.len() == 1 || (1..self.tokens.len()).any(is_unseen) {
            return;
        }
        let mut flow = Flow {
            grammar: self,
            rules: vec![[0; 2]; self.rules.len()],
            parts: vec![0; self.parts.len()],
            has_changed: true,
        };
        self.starts.iter().for_each(|&rule| flow.widen(rule, 0, 1));
        for _ in 0..100 {
            if !std::mem::take(&mut flow.has_changed) {
                return self.warn_of_missing(&flow, diagnostics);
            }
            for production in
                self.productions.iter().filter(|production| facts.reachable[production.rule])
            {
                let after = flow.after(production.body, flow.rules[production.rule][0]);
                flow.widen(production.rule, 1, after);
            }
        }
    }

    fn warn_of_missing(&self, flow: &Flow<'_>, diagnostics: &mut Diagnostics) {
        let wild: Vec<_> = self
            .parts
            .iter()
            .filter(|part| matches!(part.detail, super::Detail::Wildcard(_)))
            .map(|part| &part.span)
            .collect();
        for (part, &modes) in self.parts.iter().zip(&flow.parts) {
            if let Shape::Symbol(Symbol::Token(token), _) = part.shape
                && let Some(text) = self.literal(token)
                && modes != 0
                && flow.after_token(token, modes) == 0
                && !wild.contains(&&part.span)
            {
                let mode = &self.modes[modes.trailing_zeros() as usize];
                let message = format!(
                    "the lexer is in the mode `{mode}` here, which has no {}",
                    self.spell(token)
                );
                diagnostics.warning("missing-in-mode", &part.span, message).fix(format!(
                    "declare `{{ literal = {text:?}, modes = \"{mode}\" }}` in `[tokens]`, and use its name here"
                ));
            }
        }
    }
}
