//! Runs the stages in order.

use crate::analysis::{self, Automata, Choice, Contexts, Ways};
use crate::comments::Comments;
use crate::diagnostic::Diagnostics;
use crate::grammar::fields::Fields;
use crate::grammar::{self, Facts, Grammar};
use crate::lexer::{self, Lexer};
use crate::rewrite::outlook::settle_assertions;
use crate::rewrite::values::Layouts;
use crate::rewrite::{Bnf, Nonterminal, check_assertions, rewrite};
use crate::spec;
use crate::tables::{Backend, Inputs, Tables};

pub use crate::spec::source::Source;

/// A grammar in which every name is defined and every rule derives something.
pub struct Checked {
    pub grammar: Grammar,
    pub facts: Facts,
    pub fields: Fields,
    pub layouts: Layouts,
    pub comments: Comments,
    /// `None` after an error in a token.
    pub lexer: Option<Lexer>,
}

/// A grammar that has a parser.
pub struct Compiled {
    /// Recursive descent gives way to the fast tables where only the machine can do the job.
    pub backend: Backend,
    pub bnf: Bnf,
    pub contexts: Contexts,
    pub choices: Vec<Choice>,
    /// Empty without the fast tables.
    pub automata: Automata,
    pub tables: Tables,
}

/// Goes as far as it can, so that one run shows all the errors.
pub fn check(source: &Source, diagnostics: &mut Diagnostics) -> Option<Checked> {
    let (mut grammar, broken) =
        grammar::resolve(spec::read_source(source, diagnostics)?, diagnostics)?;
    let (facts, is_complete) = (Facts::new(&grammar, &broken), !broken.contains(&true));
    grammar.find_operands(&facts);
    grammar.check(&facts, is_complete, diagnostics);
    let lexer = lexer::build(&grammar, diagnostics);
    if !is_complete || facts.productive.contains(&false) {
        return None;
    }
    let comments = Comments::new(&source.text, &grammar);
    Some(Checked::new(grammar, facts, comments, lexer))
}

impl Checked {
    fn new(grammar: Grammar, facts: Facts, comments: Comments, lexer: Option<Lexer>) -> Self {
        let fields = Fields::new(&grammar, &facts);
        Self { layouts: Layouts::new(&grammar, &fields), grammar, facts, fields, comments, lexer }
    }

    /// The same grammar, in which `rules` are start rules too.
    pub fn with_starts(mut self, rules: &[usize]) -> Self {
        let listed = self.grammar.starts.len();
        for &rule in rules {
            if !self.grammar.starts.contains(&rule) {
                self.grammar.starts.push(rule);
            }
        }
        if self.grammar.starts.len() == listed {
            return self;
        }
        let facts = Facts::new(&self.grammar, &[]);
        Self::new(self.grammar, facts, self.comments, self.lexer)
    }

    pub fn bnf(&self, rewrites: bool, diagnostics: &mut Diagnostics) -> Option<Bnf> {
        let Self { grammar, facts, fields, layouts, lexer, .. } = self;
        let mut bnf = rewrite(grammar, facts, fields, layouts, rewrites, diagnostics)?;
        settle_assertions(&mut bnf, grammar, lexer.as_ref().map_or(&[], |lexer| &lexer.soft));
        Some(bnf)
    }

    /// `None` if there has been any error.
    pub fn compile(&self, backend: Backend, diagnostics: &mut Diagnostics) -> Option<Compiled> {
        let (grammar, errors) = (&self.grammar, diagnostics.error_count());
        grammar::check_recursion(grammar, &self.facts, diagnostics);
        check_assertions(grammar, &self.facts, diagnostics);
        grammar.check_any_order(&self.facts, diagnostics);
        (diagnostics.error_count() == errors).then_some(())?;
        let mut bnf = self.bnf(grammar.settings.rewrite, diagnostics)?;
        let contexts = Contexts::new(&bnf);
        let choices = analysis::decide(grammar, &mut bnf, &contexts, diagnostics);
        if diagnostics.error_count() > errors {
            analysis::recommend(grammar, &self.facts, &conflicts_of, diagnostics);
        }
        let lexer = self.lexer.as_ref().filter(|_| diagnostics.error_count() == 0)?;
        let needs_machine = lexer.features.lexer_follows_parser
            || !grammar.markers.is_empty()
            || !grammar.checks.is_empty()
            || bnf.nonterminals.iter().any(Nonterminal::has_turns);
        let backend = match backend {
            Backend::RecursiveDescent if needs_machine => Backend::FastTables,
            backend => backend,
        };
        let mut ways = Ways::new(&bnf, &contexts, &choices);
        analysis::warn(grammar, &self.facts, &mut ways, diagnostics);
        let automata = if backend == Backend::SmallTables || grammar.settings.is_contextual {
            Automata::default()
        } else {
            Automata::new(grammar, &lexer.soft, &lexer.starts.rivals(), &mut ways)
        };
        // Another decision may read past a soft keyword, where the next token is not all that counts.
        let reads_one_token = choices.iter().all(|choice| choice.contested.is_empty())
            && bnf.outlooks.is_none()
            && analysis::keeps_apart(&bnf, &contexts, &lexer.soft);
        let inputs = Inputs {
            has_open_readings: !lexer.soft.is_empty() && !reads_one_token,
            grammar,
            bnf: &bnf,
            contexts: &contexts,
            choices: &choices,
            automata: &automata,
            canonical: &ways.canonical,
            lexer,
        };
        let tables = Tables::new(&inputs, &self.facts, &self.fields, backend);
        let Some(tables) = tables else {
            let error = diagnostics.error(
                "limit",
                &grammar.tokens[1].name.span,
                "too many tokens match the same texts for the lexer's tables",
            );
            error.fix("make their patterns overlap less");
            return None;
        };
        Some(Compiled { backend, bnf, contexts, choices, automata, tables })
    }
}

/// What rewriting and deciding say of a grammar that has passed all the stages before them.
fn conflicts_of(grammar: Grammar) -> Diagnostics {
    let mut diagnostics = Diagnostics::default();
    let facts = Facts::new(&grammar, &[]);
    let comments = Comments::new("", &grammar);
    let checked = Checked::new(grammar, facts, comments, None);
    if let Some(mut bnf) = checked.bnf(checked.grammar.settings.rewrite, &mut diagnostics) {
        let contexts = Contexts::new(&bnf);
        analysis::decide(&checked.grammar, &mut bnf, &contexts, &mut diagnostics);
    }
    diagnostics
}

/// Some stages recurse once for each rule in a chain. The limit on rules keeps that within this
/// stack, most of which is never touched.
pub const STACK_BYTES: usize = 256 << 20;

pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// What `stages` give, on a stack that is large enough for them. `None` after any error.
pub fn run_stages<T: Send>(
    diagnostics: &mut Diagnostics,
    stages: impl FnOnce(&mut Diagnostics) -> Option<T> + Send,
) -> Option<T> {
    let outcome = with_large_stack(|| stages(diagnostics)).unwrap_or_else(|error| {
        diagnostics.error("limit", &(0..0), format!("cannot start a thread: {error}"));
        None
    });
    outcome.filter(|_| diagnostics.error_count() == 0)
}
