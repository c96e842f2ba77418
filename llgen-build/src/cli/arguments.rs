//! The command line.

use crate::spec::Recovery;
use clap::{Args, Parser, ValueEnum, value_parser};
use std::path::PathBuf;

/// A workbench for llgen grammars.
#[derive(Parser)]
#[command(
    name = "llgen",
    version,
    after_help = "Exit status: 0 all is well; 1 the grammar or the input has errors, an example fails, or a module is stale; 2 wrong usage, or a file that cannot be read."
)]
pub enum Command {
    /// Report all that `compile` would
    Check { spec: PathBuf },
    /// Print the sets, the LL(1) table, the class and the conflicts of the grammar as written
    Analyze {
        spec: PathBuf,
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// Also print First_k and Follow_k
        #[arg(short, value_name = "K", value_parser = value_parser!(u8).range(1..=crate::limits::LOOKAHEAD as i64), conflicts_with = "json")]
        k: Option<u8>,
        /// Also print the rewritten grammar and the moves of its item automaton
        #[arg(long, conflicts_with = "json")]
        items: bool,
    },
    /// Write the parser as a module to check in
    Build(BuildArguments),
    /// Parse files; `-` is stdin
    Parse {
        spec: PathBuf,
        #[command(flatten)]
        arguments: ParseArguments,
        /// In place of the spec's recovery mode
        #[arg(long, value_enum)]
        recovery: Option<Recovery>,
        /// Give the stack this many slots; by default it grows
        #[arg(long, value_name = "SLOTS", value_parser = value_parser!(u32).range(1..=crate::limits::STACK_DEPTH as i64))]
        stack: Option<u32>,
        /// The input may go on after the sentence, or stop short of its end
        #[arg(long)]
        prefix: bool,
    },
    /// Run examples, and compare their trees and errors with those that are kept
    Test {
        spec: PathBuf,
        #[command(flatten)]
        arguments: TestArguments,
    },
    /// Parse files, and print the speed and the decisions that cost the most
    Profile {
        spec: PathBuf,
        #[arg(required = true)]
        files: Vec<PathBuf>,
        /// Start at this rule
        #[arg(long, value_name = "RULE")]
        start: Option<String>,
    },
    /// Print random sentences that together use every production
    Generate {
        spec: PathBuf,
        /// How many
        #[arg(long, default_value_t = 10)]
        count: usize,
        /// The same seed gives the same sentences
        #[arg(long, default_value_t = 0)]
        seed: u64,
        /// After this many tokens a sentence ends by the shortest way
        #[arg(long, default_value_t = 40, value_parser = value_parser!(u32).range(0..=10_000))]
        size: u32,
        /// Start at this rule
        #[arg(long, value_name = "RULE")]
        start: Option<String>,
        /// Print each as a JSON string
        #[arg(long)]
        json: bool,
    },
    /// Write a self-contained HTML page about the grammar
    Report {
        spec: PathBuf,
        /// Where to write it; by default stdout
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// A file whose parse the page steps through
        #[arg(long, value_name = "FILE")]
        input: Option<PathBuf>,
    },
    /// Write a spec for a grammar in ANTLR 4 (.g4), ABNF (.abnf), EBNF or a textbook's notation
    Import {
        /// One grammar; an ANTLR lexer and its parser; or ABNF and the ABNF that it refers to
        #[arg(required = true)]
        files: Vec<PathBuf>,
        /// The start rule; without it, a warning names the choice if there is one
        #[arg(long, value_name = "RULE")]
        start: Option<String>,
        /// Make this rule of ABNF or EBNF one token; may be given several times
        #[arg(long = "token", value_name = "RULE")]
        tokens: Vec<String>,
        /// Where to write it; by default stdout
        #[arg(short, long, value_name = "SPEC")]
        output: Option<PathBuf>,
    },
    /// Run a language server on stdio, for specs
    Lsp {
        /// Serve files in this spec's language instead
        #[arg(long, value_name = "SPEC")]
        grammar: Option<PathBuf>,
        /// Some editors pass this; it changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print the JSON Schema of the spec format
    Schema,
}

/// The tools for this language.
#[derive(Parser)]
pub enum LanguageCommand {
    /// Parse files; `-` is stdin
    Parse(ParseArguments),
    /// Run examples, and compare their trees and errors with those that are kept
    Test(TestArguments),
    /// Run the language server on stdio
    Lsp {
        /// Some editors pass this; it changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
    },
}

#[derive(Args)]
pub struct BuildArguments {
    pub spec: PathBuf,
    /// The module's file
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Write nothing, and exit with 1 if the file is stale
    #[arg(long)]
    pub check: bool,
    /// The parser's form
    #[arg(long, value_enum, default_value = "fast-tables")]
    pub backend: BackendName,
    /// The slots of the default stacks, where rules nest without bound
    #[arg(long, value_name = "SLOTS", value_parser = value_parser!(u32).range(1..=crate::limits::STACK_DEPTH as i64))]
    pub stack_depth: Option<u32>,
    /// Do not write small tables out as code, which is faster and larger
    #[arg(long)]
    pub no_specialise: bool,
}

#[derive(Args)]
pub struct ParseArguments {
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// What to print
    #[arg(long, value_enum, default_value = "tree")]
    pub output: Output,
    /// Start at this rule
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
}

#[derive(Args)]
pub struct TestArguments {
    /// Files of examples, or directories of them
    #[arg(required = true)]
    pub paths: Vec<PathBuf>,
    /// Rewrite what is kept
    #[arg(long)]
    pub update: bool,
    /// List the alternatives that no example reaches
    #[arg(long)]
    pub coverage: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum BackendName {
    #[value(alias = "fast")]
    FastTables,
    #[value(alias = "small")]
    SmallTables,
    #[value(alias = "descent")]
    RecursiveDescent,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Output {
    Tree,
    LeftParse,
    Trace,
    Json,
    None,
}
