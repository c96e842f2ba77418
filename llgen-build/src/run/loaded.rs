//! Runs tables on the runtime without compiling them.

use crate::diagnostic::Diagnostics;
use crate::pipeline::{self, Checked, Compiled, Source};
use crate::tables::Backend;
use llgen_runtime::__private as rt;
use llgen_runtime::{Grammar, Start, Text};
use std::marker::PhantomData;

/// A slot of a [`Loaded`] grammar's stack.
pub type Slot = rt::Slot<u32, rt::Exits>;

pub struct Parts<'a> {
    tables: rt::Tables<'a, u32, u32>,
    fast: Option<rt::Fast<'a, u32>>,
    lexicon: Option<rt::Lexicon<'a>>,
    names: rt::Names<'a>,
    features: u32,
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
    type TailCalls = rt::On;
    type Predicts = rt::On;
    type Unbounded = rt::On;
    type Modes = rt::On;
    type Extended = rt::On;
    type Layout = rt::On;
    type Contextual = rt::On;

    fn lexicon(&self) -> Option<&rt::Lexicon<'_>> {
        self.parts.lexicon.as_ref()
    }

    fn tables(&self) -> &rt::Tables<'_, u32, u32> {
        &self.parts.tables
    }

    fn has(&self, feature: u32) -> bool {
        self.parts.features & feature != 0
    }

    fn fast(&self) -> Option<&rt::Fast<'_, u32>> {
        self.parts.fast.as_ref()
    }
}

impl<T: Text + ?Sized> rt::Compiled for Loaded<'_, T> {}

impl<T: Text + ?Sized> Grammar for Loaded<'_, T> {
    type Token = u16;
    type Rule = usize;
    type Production = usize;
    type Text = T;
    type Program = Self;
    type Bits = [u8; crate::limits::TOKENS / 8 + 1];
    const NO_BITS: Self::Bits = [0; crate::limits::TOKENS / 8 + 1];

    fn program(self) -> Self {
        self
    }

    fn names(&self) -> &rt::Names<'_> {
        &self.parts.names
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
    /// For tests: the spec's tables, or its diagnostics.
    pub fn new(spec: &[u8]) -> Result<Self, String> {
        let (source, mut diagnostics) = (Source::new("spec.toml", spec), Diagnostics::default());
        let checked = pipeline::check(&source, &mut diagnostics);
        let built = checked.and_then(|checked| {
            Some(Self {
                compiled: checked.compile(Backend::FastTables, &mut diagnostics)?,
                checked,
            })
        });
        built.ok_or_else(|| source.render(&diagnostics, false))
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
        let (grammar, tables) = (&self.checked.grammar, &self.compiled.tables);
        let (compact, names) = (&tables.compact, &tables.names);
        let tokens: Vec<_> = names.tokens.iter().map(String::as_str).collect();
        let rules: Vec<_> =
            names.rules.iter().map(|(name, hint, first)| rt::RuleInfo(name, hint, first)).collect();
        let decisions = rt::Decisions {
            choices: &compact.choices,
            ranks: &compact.ranks,
            guards: &compact.guards,
            soft: &compact.soft,
        };
        let parts = Parts {
            features: tables.features,
            lexicon: None,
            tables: rt::Tables {
                lexer: rt::Dfa {
                    states: &compact.states,
                    edges: &compact.edges,
                    effects: &compact.effects,
                },
                scanner: None,
                terminals: grammar.terminals as u16,
                first_literal: grammar.first_literal as u16,
                lookahead: grammar.settings.lookahead as u16,
                rule_count: compact.order.len() as u32,
                first_loop: compact.first_loop,
                first_list: compact.first_list,
                sync: compact.sync,
                code: &compact.code,
                rules: &compact.rules,
                predictions: &compact.predictions,
                sets: &compact.sets,
                decisions: Some(&decisions),
                brackets: &compact.brackets,
            },
            fast: tables.fast.as_ref().filter(|_| fast).map(|(lexer, folded)| rt::Fast {
                lexer: rt::FastLexer {
                    first: &lexer.first,
                    classes: &lexer.classes,
                    rows: &lexer.rows,
                    first_row: lexer.first_row,
                    members: &lexer.members,
                    runs: &lexer.runs,
                    blank: lexer.blank,
                    words: lexer.words.as_ref().map(|words| words.lend()),
                },
                rows: &folded.rows,
                pages: &folded.pages,
                cases: &folded.cases,
                terminals: grammar.terminals,
                moves: &folded.moves,
                lists: &folded.lists,
                automata: &folded.automata,
                states: &folded.states,
                targets: &folded.targets,
                twins: &folded.twins,
                closings: &folded.closings,
                headroom: folded.headroom,
            }),
            names: rt::Names {
                tokens: &tokens,
                rules: &rules,
                origins: &names.origins,
                owners: &names.owners,
            },
        };
        match &tables.lexicon {
            Some(lexicon) => lexicon.lend(|lexicon| {
                work(Loaded {
                    parts: &Parts { lexicon: Some(lexicon), ..parts },
                    start,
                    text: PhantomData,
                })
            }),
            None => work(Loaded { parts: &parts, start, text: PhantomData }),
        }
    }
}
