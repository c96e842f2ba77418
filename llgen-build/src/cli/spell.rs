//! Random text for a sequence of tokens.

use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::random::Random;
use crate::spec::Pattern;
use std::collections::VecDeque;

pub struct Speller<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    /// By lexer state: the states that lead to it.
    sources: Vec<Vec<usize>>,
}

impl<'a> Speller<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer) -> Self {
        let mut sources = vec![Vec::new(); lexer.edges.len()];
        for (state, targets) in lexer.edges.iter().enumerate() {
            targets.iter().for_each(|&target| sources[target].push(state));
        }
        Self { grammar, lexer, sources }
    }

    /// A random walk through the lexer's automaton, from `mode` to a state that accepts `token`.
    fn spell(&self, token: usize, mode: usize, random: &mut Random) -> Option<Vec<u8>> {
        let Lexer { dfa, matches, details, .. } = self.lexer;
        if let Some(text) =
            details.of[token].example.clone().or(self.grammar.literal(token).map(Into::into))
        {
            return Some(text);
        }
        let accepts = |state: usize| {
            matches[state]
                .iter()
                .any(|found| [token, self.grammar.seen_as[token]].contains(&found.token()))
        };
        let mut distances: Vec<_> =
            (0..matches.len()).map(|state| if accepts(state) { 0 } else { usize::MAX }).collect();
        let mut work: VecDeque<_> =
            (0..distances.len()).filter(|&state| distances[state] == 0).collect();
        while let Some(state) = work.pop_front() {
            for &source in &self.sources[state] {
                work.extend((distances[source] == usize::MAX).then_some(source));
                distances[source] = distances[source].min(distances[state] + 1);
            }
        }
        let has_context = self.grammar.tokens[token].has_context();
        let start = if has_context { self.lexer.starts.of(token) } else { mode };
        let (mut state, mut text, wander) = (1 + start, Vec::new(), random.below(6));
        while distances[state] > 0 || text.len() < wander {
            let bound = if text.len() < wander { usize::MAX } else { distances[state] };
            let ranges = [b' '..=b'~', 0..=0x7F, 0..=u8::MAX].map(|range| {
                range.filter(|&byte| distances[dfa.next(state, byte)] < bound).collect::<Vec<_>>()
            });
            let Some(bytes) = ranges
                .iter()
                .take(if distances[state] == 0 { 1 } else { 3 })
                .find(|bytes| !bytes.is_empty())
            else {
                break;
            };
            let byte = bytes[random.below(bytes.len())];
            text.push(byte);
            state = dfa.next(state, byte);
        }
        (distances[state] == 0).then_some(text)
    }

    /// A token of `mode` that rules see as `terminal`; or else one with `more`, which may lead to one.
    fn pick(&self, terminal: usize, mode: usize, random: &mut Random) -> Option<usize> {
        let grammar = self.grammar;
        let is_here = |token: &usize| grammar.modes_of(*token).contains(&mode);
        let mut tokens: Vec<_> = grammar.spellings(terminal).filter(is_here).collect();
        if tokens.is_empty() {
            tokens.extend(
                (1..grammar.tokens.len())
                    .filter(|&token| grammar.tokens[token].is_more)
                    .filter(is_here),
            );
        }
        tokens.get(random.below(tokens.len().max(1))).copied()
    }

    pub fn text(&self, terminals: Vec<usize>, random: &mut Random) -> Option<Vec<u8>> {
        let (grammar, dfa) = (self.grammar, &self.lexer.dfa);
        let (mut text, mut modes, is_spaced) = (Vec::new(), Vec::new(), random.below(8) > 0);
        let (mut depth, mut begins_line) = (0usize, true);
        for terminal in terminals {
            if let Pattern::Layout = grammar.tokens[terminal].pattern {
                match grammar.tokens[terminal].name.value.as_str() {
                    "indent" => depth += 1,
                    "dedent" => depth = depth.saturating_sub(1),
                    _ => text.push(b'\n'),
                }
                begins_line = true;
                continue;
            }
            let is_skip = |state: usize| {
                grammar.tokens[dfa.accepts[state]].is_skip()
                    && !grammar.tokens[dfa.accepts[state]].is_line_break
            };
            let space = b" \t\n"
                .iter()
                .find(|&&byte| is_skip(dfa.after(modes.last().copied().unwrap_or(0), &[byte])));
            if std::mem::take(&mut begins_line) {
                text.extend(b"    ".repeat(depth));
            } else {
                text.extend(space.filter(|_| is_spaced));
            }
            (0..8).find_map(|_| {
                let mode = modes.last().copied().unwrap_or(0);
                let token = self.pick(terminal, mode, random)?;
                text.extend(self.spell(token, mode, random)?);
                modes.truncate(modes.len().saturating_sub(grammar.tokens[token].pops.into()));
                modes.extend(grammar.pushes(token));
                (!grammar.tokens[token].is_more).then_some(())
            })?;
        }
        Some(text)
    }
}
