//! Runs the stages in order.

use crate::analysis::{self, Automata, Choice, Contexts, Ways};
use crate::diagnostic::Diagnostics;
use crate::grammar::fields::Fields;
use crate::grammar::{self, Facts, Grammar};
use crate::lexer::{self, Lexer};
use crate::rewrite::values::Layouts;
use crate::rewrite::{Bnf, rewrite};
use crate::tables::{Backend, Inputs, Tables};
use crate::{encoding, limits, spec};
use std::io::Read;
use std::path::Path;

/// A spec file, as far as it is text.
pub struct Source {
    pub path: String,
    pub text: String,
    /// Why it cannot be a spec, and where.
    fault: Option<(usize, String)>,
}

impl Source {
    pub fn read(path: &Path) -> std::io::Result<Self> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(limits::SPEC_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(Self::new(&path.to_string_lossy(), &bytes))
    }

    pub fn new(path: &str, bytes: &[u8]) -> Self {
        let bytes = bytes.strip_prefix(encoding::BYTE_ORDER_MARK.as_bytes()).unwrap_or(bytes);
        let (text, fault) = match encoding::decode(bytes) {
            _ if bytes.len() + 3 > limits::SPEC_BYTES => (
                String::new(),
                Some((
                    0,
                    format!("the spec is too large: the limit is {} MiB", limits::SPEC_BYTES >> 20),
                )),
            ),
            // A line break inside a string must mean the same however the file was saved.
            Ok(text) => (text.replace("\r\n", "\n"), None),
            Err(fault) => (String::from_utf8_lossy(bytes).into(), Some(fault)),
        };
        Self { path: path.into(), text, fault }
    }

    pub fn render(&self, diagnostics: &Diagnostics, colour: bool) -> String {
        diagnostics.render(&self.path, &self.text, colour)
    }
}

/// A grammar in which every name is defined and every rule derives something.
pub struct Checked {
    pub grammar: Grammar,
    pub facts: Facts,
    pub fields: Fields,
    pub layouts: Layouts,
    /// `None` after an error in a token.
    pub lexer: Option<Lexer>,
}

/// A grammar that has a parser.
pub struct Compiled {
    /// Recursive descent cannot drive a lexer that follows the parser, and gives way to the fast tables there.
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
    if let Some((offset, message)) = &source.fault {
        diagnostics.error("file", &(*offset..offset + 1), message);
        return None;
    }
    let (mut grammar, broken) =
        grammar::resolve(spec::read(&source.text, diagnostics)?, diagnostics)?;
    let (facts, is_complete) = (Facts::new(&grammar, &broken), !broken.contains(&true));
    grammar.find_operands(&facts);
    grammar.check(&facts, is_complete, diagnostics);
    let lexer = lexer::build(&grammar, diagnostics);
    if !is_complete || facts.productive.contains(&false) {
        return None;
    }
    let fields = Fields::new(&grammar, &facts);
    Some(Checked { layouts: Layouts::new(&grammar, &fields), grammar, facts, fields, lexer })
}

impl Checked {
    pub fn bnf(&self, rewrites: bool, diagnostics: &mut Diagnostics) -> Option<Bnf> {
        rewrite(&self.grammar, &self.facts, &self.fields, &self.layouts, rewrites, diagnostics)
    }

    /// `None` if there has been any error.
    pub fn compile(&self, backend: Backend, diagnostics: &mut Diagnostics) -> Option<Compiled> {
        let (grammar, errors) = (&self.grammar, diagnostics.error_count());
        grammar::check_recursion(grammar, &self.facts, diagnostics);
        (diagnostics.error_count() == errors).then_some(())?;
        let mut bnf = self.bnf(grammar.settings.rewrite, diagnostics)?;
        let contexts = Contexts::new(&bnf);
        let choices = analysis::decide(grammar, &mut bnf, &contexts, diagnostics);
        let lexer = self.lexer.as_ref().filter(|_| diagnostics.error_count() == 0)?;
        let backend = match backend {
            Backend::RecursiveDescent if lexer.features.lexer_follows_parser => Backend::FastTables,
            backend => backend,
        };
        let mut ways = Ways::new(&bnf, &contexts, &choices);
        analysis::warn(grammar, &self.facts, &mut ways, diagnostics);
        let automata = if backend == Backend::SmallTables || grammar.settings.is_contextual {
            Automata::default()
        } else {
            Automata::new(grammar, &lexer.soft, &mut ways)
        };
        let inputs = Inputs {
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
