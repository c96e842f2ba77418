//! Runs tables on the runtime without compiling them.

use crate::diagnostic::Diagnostics;
use crate::pipeline::{self, Checked, Compiled, Source};
use crate::spec::conversion::Reader;
use crate::tables::Backend;
use llgen_runtime::__private as rt;
use llgen_runtime::{Grammar, Start, Text};
use std::marker::PhantomData;

/// A slot of a [`Loaded`] grammar's stack.
pub type Slot = rt::Slot<u32, rt::Exits>;

pub struct Parts<'a> {
    plan: rt::Plan,
    tables: rt::Tables<'a, u32, u32>,
    lexicon: rt::Lexicon<'a>,
    dense_lexer: Option<rt::DenseLexer<'a, u32>>,
    moves: Option<rt::Moves<'a, u32>>,
    automata: Option<rt::Automata<'a, u32>>,
    names: rt::Names<'a>,
    places: rt::Places<'a>,
    /// By check.
    readers: Vec<Reader>,
}

/// A grammar whose tokens, rules and productions are just their indices. `T` is its text.
pub struct Loaded<'a, T: ?Sized> {
    parts: &'a Parts<'a>,
    start: usize,
    text: PhantomData<fn(&T)>,
}

impl<T: ?Sized> Clone for Loaded<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Loaded<'_, T> {}

impl<T: ?Sized> std::fmt::Debug for Loaded<'_, T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Loaded")
    }
}

impl<T: Text + ?Sized> rt::Program for Loaded<'_, T> {
    type Cell = u32;
    type Word = u32;
    type LexerCell = u32;
    type FastCell = u32;
    type Bits = [u8; crate::limits::TOKENS / 8 + 1];
    type PendingExits = rt::On;
    type LooksAhead = rt::On;
    type Unbounded = rt::On;
    type FailsLate = rt::On;
    type Details = rt::On;
    type Modes = rt::On;
    type Layout = rt::On;
    type Filtered = rt::On;
    type PicksStart = rt::On;
    type Brackets = rt::On;
    type LongLists = rt::On;
    type LooksBehind = rt::On;
    type Nests = rt::On;
    type Remarks = rt::On;

    fn plan(&self) -> &rt::Plan {
        &self.parts.plan
    }

    fn tables(&self) -> &rt::Tables<'_, u32, u32> {
        &self.parts.tables
    }

    fn lexicon(&self) -> &rt::Lexicon<'_> {
        &self.parts.lexicon
    }

    fn fits(&self, check: usize, text: &[u8]) -> bool {
        self.parts.readers[check].fits(text)
    }

    fn dense_lexer(&self) -> Option<&rt::DenseLexer<'_, u32>> {
        self.parts.dense_lexer.as_ref()
    }

    fn moves(&self) -> Option<&rt::Moves<'_, u32>> {
        self.parts.moves.as_ref()
    }

    fn automata(&self) -> Option<&rt::Automata<'_, u32>> {
        self.parts.automata.as_ref()
    }
}

impl<T: Text + ?Sized> rt::Compiled for Loaded<'_, T> {}

impl<T: Text + ?Sized> rt::Descends for Loaded<'_, T> {}

impl<T: Text + ?Sized> Grammar for Loaded<'_, T> {
    type Token = u16;
    type Rule = usize;
    type Production = usize;
    type Text = T;
    type Program = Self;

    fn program(self) -> Self {
        self
    }

    fn names(&self) -> &rt::Names<'_> {
        &self.parts.names
    }

    fn places(&self) -> &rt::Places<'_> {
        &self.parts.places
    }

    fn token(index: u16) -> u16 {
        index
    }

    fn token_index(token: u16) -> u16 {
        token
    }

    fn rule(index: usize) -> usize {
        index
    }

    fn production(index: usize) -> usize {
        index
    }
}

impl<T: Text + ?Sized> Start for Loaded<'_, T> {
    type Grammar = Self;

    fn grammar(self) -> Self {
        self
    }

    fn index(self) -> usize {
        self.start
    }
}

/// A spec with its tables.
pub struct Built {
    pub(crate) checked: Checked,
    pub(crate) compiled: Compiled,
}

impl Built {
    /// For tests and the importers' own specs: the spec's tables, or its diagnostics.
    ///
    /// # Panics
    /// If the tables break an invariant.
    pub fn new(spec: &[u8]) -> Result<Self, String> {
        let (source, mut diagnostics) = (Source::new("spec.toml", spec), Diagnostics::default());
        let checked = pipeline::check(&source, &mut diagnostics);
        let built = checked.and_then(|checked| {
            Some(Self {
                compiled: checked.compile(Backend::FastTables, &mut diagnostics)?,
                checked,
            })
        });
        let built = built.ok_or_else(|| source.render(&diagnostics, false))?;
        let invariants = built.load::<[u8], _>(0, true, |grammar| rt::validate(grammar));
        assert_eq!(invariants, Ok(()), "an invariant of the tables does not hold");
        Ok(built)
    }

    /// `STACK_DEPTH`, if `IS_BOUNDED`.
    pub fn stack_bound(&self) -> Option<usize> {
        self.compiled.tables.bounds.enough()
    }

    /// A token as a rule would have it.
    pub fn spell(&self, token: u16) -> String {
        self.checked.grammar.spell(token.into())
    }

    /// Lends the grammar with its start rule number `start`, with or without the `fast` tables.
    pub fn load<T: ?Sized, U>(
        &self,
        start: usize,
        fast: bool,
        work: impl FnOnce(Loaded<'_, T>) -> U,
    ) -> U {
        let small = rt::Shortcuts {
            dense_lexer: false,
            moves: false,
            automata: false,
            ..rt::Shortcuts::ALL
        };
        self.load_with(start, if fast { rt::Shortcuts::ALL } else { small }, work)
    }

    /// As [`load`](Self::load), with only those shortcuts of the plan that are `allowed`.
    pub fn load_with<T: ?Sized, U>(
        &self,
        start: usize,
        mut allowed: rt::Shortcuts,
        work: impl FnOnce(Loaded<'_, T>) -> U,
    ) -> U {
        let tables = &self.compiled.tables;
        let mut plan = tables.plan;
        plan.shortcuts
            .each()
            .zip(allowed.each())
            .for_each(|((_, is_on), (_, is_allowed))| *is_on &= *is_allowed);
        let (on, names, places) = (plan.shortcuts, &tables.names, &tables.places);
        let tokens: Vec<_> = names.tokens.iter().map(String::as_str).collect();
        let rules: Vec<_> =
            names.rules.iter().map(|(name, hint, first)| rt::RuleInfo(name, hint, first)).collect();
        let checks = names.checks.iter().map(|own| rt::CheckInfo {
            demand: &own.demand,
            hint: &own.hint,
            allows_fraction: own.allows_fraction,
        });
        let checks: Vec<_> = checks.collect();
        let (tags, grammar) = (tables.tags(), &self.checked.grammar);
        tables.lexicon.lend(|lexicon| {
            let parts = Parts {
                plan,
                tables: tables.compact.lend(grammar),
                readers: grammar
                    .checks
                    .iter()
                    .map(|own| grammar.values[own.value].reader)
                    .collect(),
                lexicon,
                dense_lexer: tables
                    .dense_lexer
                    .as_ref()
                    .filter(|_| on.dense_lexer)
                    .map(|own| own.lend(on.keyword_hash)),
                moves: tables.moves.as_ref().filter(|_| on.moves).map(|own| own.lend()),
                automata: tables.automata.as_ref().filter(|_| on.automata).map(|own| own.lend()),
                names: rt::Names {
                    tokens: &tokens,
                    rules: &rules,
                    operators: &names.operators,
                    origins: &names.origins,
                    owners: &names.owners,
                    checks: &checks,
                },
                places: rt::Places {
                    tags: &tags,
                    shared: &places.shared,
                    candidates: &places.candidates,
                    followers: &places.followers,
                },
            };
            work(Loaded { parts: &parts, start, text: PhantomData })
        })
    }
}
