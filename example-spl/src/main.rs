//! Runs, lints or formats an SPL program, or shows all its syntax errors.

mod format;
mod lint;

use annotate_snippets::{AnnotationKind, Level, Patch, Renderer, Snippet};
use example_spl::{Host, Interpreter, spl};
use llgen_runtime::{Failure, Span};
use std::collections::{HashMap, VecDeque};
use std::io::{self, Read, Write};
use std::process::ExitCode;

const USAGE: &str = "usage: example-spl [FILE [NUMBER...]]
       example-spl --lint | --fix | --format FILE
FILE may be `-` for stdin. `read` takes the NUMBERs, then numbers from stdin.
`--fix` and `--format` print the new program.
With no argument, two bundled programs are run.";

/// Each snippet costs a pass over the source, so further errors get a line each.
const MOST_SNIPPETS: usize = 50;

#[derive(Default)]
struct Terminal {
    numbers: VecDeque<String>,
    variables: HashMap<String, i64>,
}

impl Host for Terminal {
    fn read(&mut self) -> Option<i64> {
        while self.numbers.is_empty() {
            self.numbers
                .extend(io::stdin().lines().next()?.ok()?.split_whitespace().map(Into::into));
        }
        self.numbers.pop_front()?.parse().ok()
    }

    fn write(&mut self, value: i64) {
        // A closed pipe is no reason to stop.
        let _ = writeln!(io::stdout(), "{value}");
    }

    fn load(&self, name: &str) -> Option<i64> {
        self.variables.get(name).copied()
    }

    fn store(&mut self, name: &str, value: i64) -> Option<()> {
        self.variables.insert(name.into(), value);
        Some(())
    }
}

/// A syntax error, with the bracket that it leaves open and the edit that would mend it.
fn render(path: &str, source: &str, error: &spl::Error) -> String {
    let kinds = [AnnotationKind::Primary, AnnotationKind::Context];
    let labels = error
        .labels()
        .zip(kinds)
        .map(|((span, label), kind)| kind.span(span.range()).label(label.to_string()));
    let report = Level::ERROR
        .primary_title(error.message().to_string())
        .element(Snippet::source(source).path(path).annotations(labels));
    let patch = error.fix().map(|fix| Patch::new(fix.span().range(), fix.text().to_string()));
    let help = patch.map(|patch| {
        Level::HELP
            .secondary_title("try this")
            .element(Snippet::source(source).path(path).patch(patch))
    });
    Renderer::plain().render(&Vec::from_iter([report].into_iter().chain(help)))
}

fn render_failure(path: &str, source: &str, message: &str, span: Span) -> String {
    let lines =
        Snippet::source(source).path(path).annotation(AnnotationKind::Primary.span(span.range()));
    Renderer::plain().render(&[Level::ERROR.primary_title(message).element(lines)])
}

fn syntax_errors(path: &str, source: &str) -> Vec<String> {
    let mut errors = Vec::new();
    spl::Parser::new().check(source, |error| {
        errors.push(match errors.len() {
            0..MOST_SNIPPETS => render(path, source, error),
            _ => format!("error: {path}, {error}"),
        });
    });
    errors
}

/// Runs the tool that `option` names, unless there is a syntax error. Returns the errors.
fn run_tool(option: &str, path: &str, source: &str) -> Vec<String> {
    let tree = spl::Parser::new().tree(source);
    if !tree.errors().is_empty() {
        return syntax_errors(path, source);
    }
    let show = |(index, finding): (usize, lint::Finding)| match index {
        0..MOST_SNIPPETS => render_failure(path, source, finding.message, finding.span),
        _ => format!("error: {path}, byte {}: {}", finding.span.start, finding.message),
    };
    let outcome = match option {
        "--lint" => return lint::lint(&tree).into_iter().enumerate().map(show).collect(),
        "--fix" => lint::fix(&tree),
        _ => format::format(&tree),
    };
    match outcome.map(|program| io::stdout().write_all(program.as_bytes())) {
        Err(error) => vec![format!("error: {path}: {error}")],
        Ok(Err(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
            vec![format!("error: cannot print the program: {error}")]
        }
        Ok(_) => Vec::new(),
    }
}

/// Runs nothing if there is a syntax error. Returns the errors.
fn run(path: &str, source: &str, numbers: VecDeque<String>) -> Vec<String> {
    let mut errors = syntax_errors(path, source);
    if errors.is_empty() {
        errors.extend(
            match spl::evaluate(
                source,
                &mut Interpreter(Terminal { numbers, ..Terminal::default() }),
            ) {
                Ok(()) => None,
                Err(Failure::Action { error, span, .. }) => {
                    Some(render_failure(path, source, error.message(), span))
                }
                Err(other) => Some(format!("error: {path}, {other:?}")),
            },
        );
    }
    errors
}

fn demonstrate() -> io::Result<()> {
    let mut out = io::stdout();
    for (path, source) in [
        ("good.spl", include_str!("../programs/good.spl")),
        ("broken.spl", include_str!("../programs/broken.spl")),
    ] {
        writeln!(out, "--- {path}\n{source}")?;
        let tree = spl::Parser::new().tree(source);
        if tree.errors().is_empty() {
            let numbers: Vec<_> =
                tree.left_parse().map(|production| production.number().to_string()).collect();
            writeln!(out, "left parse: {}\noutput for the input 3 4:", numbers.join(" "))?;
        }
        writeln!(out, "{}", run(path, source, ["3".into(), "4".into()].into()).join("\n\n"))?;
    }
    Ok(())
}

fn read(path: &str) -> Result<String, (u8, String)> {
    let mut bytes = Vec::new();
    let outcome = if path == "-" {
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    let bytes = outcome.map_err(|error| (2, format!("cannot read {path}: {error}")))?;
    if matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, _, 0, ..] | [_, 0, _, 0, ..]) {
        return Err((1, format!("{path} is UTF-16; save it as UTF-8")));
    }
    let text = str::from_utf8(&bytes).map_err(|error| {
        let line = bytes[..error.valid_up_to()].split(|&byte| byte == b'\n').count();
        (
            1,
            format!(
                "{path}, line {line}: this is not UTF-8, but perhaps Latin-1; save it as UTF-8"
            ),
        )
    })?;
    Ok(text.into())
}

/// The exit status and the errors of doing `job` to the file at `path`.
fn with_file(path: &str, job: impl FnOnce(&str) -> Vec<String>) -> (u8, Vec<String>) {
    match read(path).map(|source| job(&source)) {
        Ok(errors) => (u8::from(!errors.is_empty()), errors),
        Err((status, message)) => (status, vec![format!("error: {message}")]),
    }
}

fn main() -> ExitCode {
    let mut arguments: VecDeque<String> =
        std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into()).collect();
    let (status, errors) = match arguments.pop_front().as_deref() {
        None => (
            0,
            demonstrate()
                .err()
                .filter(|error| error.kind() != io::ErrorKind::BrokenPipe)
                .iter()
                .map(ToString::to_string)
                .collect(),
        ),
        Some("-h" | "--help") => (0, vec![USAGE.into()]),
        Some(option @ ("--lint" | "--fix" | "--format")) => match arguments.make_contiguous() {
            [path] => with_file(path, |source| run_tool(option, path, source)),
            _ => (2, vec![format!("error: `{option}` takes one FILE\n{USAGE}")]),
        },
        Some(path) => with_file(path, |source| run(path, source, arguments)),
    };
    errors.iter().for_each(|error| _ = writeln!(io::stderr(), "{error}\n"));
    ExitCode::from(status)
}
