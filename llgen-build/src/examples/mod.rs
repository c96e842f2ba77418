//! Runs examples, and holds their trees and errors against those that are kept with them.

mod collection;
mod files;
mod form;

use crate::diagnostic::plain;
use crate::pipeline::Source;
use crate::run::parsed::Parsed;
use crate::run::{Options, Runner, fragment};
use collection::LONGER_MARKERS;
use files::{Content, ExampleFile};
use similar::TextDiff;
use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;

/// A longer diff is cut short, and one that takes longer is only roughly the smallest.
const MOST_DIFF_LINES: usize = 200;
const DIFF_TIME: Duration = Duration::from_secs(1);
const MOST_MESSAGES: usize = 5;

/// What to do with an example that gives something else than is kept.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Compare,
    Update,
}

pub struct Examples(Vec<ExampleFile>);

pub struct Report {
    /// What went wrong with each example that failed.
    pub failures: String,
    pub passed: usize,
    pub failed: usize,
    pub updated: usize,
    /// By production: whether it is in the tree of an example that has no errors.
    reached: Vec<bool>,
}

/// An example, of either kind of file.
struct Case<'a> {
    title: String,
    start: Option<&'a str>,
    input: &'a [u8],
    kept: &'a mut String,
    /// What is kept follows the input in one file, and so might be meant as more input.
    is_inline: bool,
}

fn cases(file: &mut ExampleFile) -> Vec<Case<'_>> {
    let path = plain(&file.path.to_string_lossy());
    match &mut file.content {
        Content::Single { input, kept } => {
            vec![Case { title: path, start: None, input, kept, is_inline: false }]
        }
        Content::Collection(collection) => collection
            .examples
            .iter_mut()
            .map(|example| Case {
                title: format!("{path}:{}: {}", example.line, plain(&example.name)),
                start: example.start.as_deref(),
                input: &example.input,
                kept: &mut example.kept,
                is_inline: true,
            })
            .collect(),
    }
}

impl Examples {
    pub fn find(paths: &[PathBuf], spec: &Source) -> Result<Self, String> {
        files::find(paths, spec).map(Self)
    }

    /// The start rules that they name.
    pub fn starts(&self) -> Vec<&str> {
        let mut starts = Vec::new();
        for file in &self.0 {
            if let Content::Collection(collection) = &file.content {
                starts.extend(collection.examples.iter().filter_map(|one| one.start.as_deref()));
            }
        }
        starts.sort_unstable();
        starts.dedup();
        starts
    }

    /// An error is a file that cannot be written.
    pub fn run(mut self, runner: &dyn Runner, mode: Mode) -> Result<Report, String> {
        let mut report = Report {
            failures: String::new(),
            passed: 0,
            failed: 0,
            updated: 0,
            reached: vec![false; runner.checked().grammar.productions.len()],
        };
        for file in &mut self.0 {
            let updated = report.updated;
            for mut case in cases(file) {
                if let Err(reason) = report.run(&mut case, runner, mode) {
                    report.failed += 1;
                    let _ = writeln!(report.failures, "FAILED {}\n{reason}", case.title);
                }
            }
            if report.updated > updated {
                file.write()?;
            }
        }
        Ok(report)
    }
}

impl Report {
    /// An error is the lines that say why the example fails.
    fn run(&mut self, case: &mut Case<'_>, runner: &dyn Runner, mode: Mode) -> Result<(), String> {
        let grammar = &runner.checked().grammar;
        let start = runner.start_named(case.start).map_err(|message| message + "\n")?;
        let options = Options { start, ..Options::tree(grammar.settings.recovery) };
        let parsed = runner.parse(case.input.to_vec(), &options);
        if parsed.faults.is_empty() {
            parsed.productions().for_each(|production| self.reached[production] = true);
        }
        let kept = form::tidy(case.kept);
        let found = form::write(grammar, &parsed);
        if found == kept {
            self.passed += 1;
        } else if mode == Mode::Compare {
            return Err(explain(&kept, &found, &parsed));
        } else if case.is_inline && !form::resembles(&kept) {
            return Err(format!("what follows the dashes is no tree; {LONGER_MARKERS}\n"));
        } else {
            *case.kept = found;
            self.updated += 1;
        }
        Ok(())
    }

    pub fn summary(&self) -> String {
        let counts = format!("{} passed, {} failed", self.passed, self.failed);
        if self.updated == 0 { counts } else { format!("{counts}, {} updated", self.updated) }
    }

    pub fn coverage(&self, runner: &dyn Runner, spec: &Source) -> Coverage {
        let checked = runner.checked();
        let grammar = &checked.grammar;
        let wrappers = fragment::wrappers(grammar);
        let mut coverage = Coverage { unreached: Vec::new(), total: 0 };
        for (index, production) in grammar.productions.iter().enumerate() {
            let rule = &grammar.rules[production.rule];
            // An included spec may offer more than this one needs.
            let is_spare = !checked.facts.reachable[production.rule]
                && grammar.settings.is_included(&rule.span);
            if is_spare || wrappers.contains(&production.rule) {
                continue;
            }
            coverage.total += 1;
            if !self.reached[index] {
                let place = spec.locate(grammar[production.body].span.start);
                let name = production.name.as_ref().map(|name| format!(".{name}"));
                let body = grammar.spell_part(production.body);
                let line = format!(
                    "{place}: not reached: {}{} = {body}",
                    rule.name,
                    name.unwrap_or_default()
                );
                coverage.unreached.push(plain(&line));
            }
        }
        coverage
    }
}

pub struct Coverage {
    /// A line for each alternative that no example reaches.
    pub unreached: Vec<String>,
    total: usize,
}

impl std::fmt::Display for Coverage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.unreached.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        let reached = self.total - self.unreached.len();
        writeln!(f, "the examples reach {reached} of {} alternatives", self.total)
    }
}

/// A diff, and the messages of the errors, which are not part of what is kept.
fn explain(kept: &str, found: &str, parsed: &Parsed) -> String {
    let diff = TextDiff::configure().timeout(DIFF_TIME).diff_lines(kept, found);
    let diff = diff.unified_diff().header("kept", "found").to_string();
    let mut text = String::new();
    if kept.is_empty() {
        text.push_str("nothing is kept for this example yet\n");
    }
    for line in diff.lines().take(MOST_DIFF_LINES) {
        let _ = writeln!(text, "{}", plain(line));
    }
    if let Some(more @ 1..) = diff.lines().count().checked_sub(MOST_DIFF_LINES) {
        let _ = writeln!(text, "... and {more} more lines");
    }
    for fault in parsed.faults.iter().take(MOST_MESSAGES) {
        let _ = writeln!(text, "note: {}: {}", fault.position, fault.message);
    }
    text
}
