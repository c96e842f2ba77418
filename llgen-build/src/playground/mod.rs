//! Answers the playground's page. Not part of the public API.
//!
//! `playground/web/protocol.ts` has the types of the questions and the answers.

mod convert;
mod starter;

use crate::diagnostic::{Diagnostics, Span};
use crate::editor::items::Items;
use crate::editor::problem::Problem;
use crate::editor::{language, spec};
use crate::grammar::Grammar;
use crate::pipeline::Source;
use crate::report::html;
use crate::report::parsed::Parsed;
use crate::report::study::Study;
use crate::run::{self, Built, Options};
use crate::spec::Recovery;
use convert::{Conversion, Occasion};
use serde_json::{Value, json};

/// What is known of the last spec, which stays while only the input changes.
#[derive(Default)]
pub struct Playground {
    spec: Option<String>,
    problems: Vec<Problem>,
    study: Option<Study>,
    /// The spec has a scanner or a predicate.
    lacks_code: bool,
}

/// Turns spans of `text` into JavaScript's offsets.
fn places(text: &str) -> impl Fn(&Span) -> [usize; 2] + use<> {
    let units =
        text.bytes().map(|byte| usize::from(byte & 0xC0 != 0x80) + usize::from(byte >= 0xF0));
    let ends = units.scan(0, |sum, units| Some(std::mem::replace(sum, *sum + units) + units));
    let offsets: Vec<_> = std::iter::once(0).chain(ends).collect();
    move |span| [span.start, span.end].map(|offset| offsets[offset.min(offsets.len() - 1)])
}

fn problems(text: &str, problems: &[Problem]) -> Value {
    let place = places(text);
    let problem = |problem: &Problem| {
        let fixes = problem
            .fixes
            .iter()
            .map(|fix| json!({ "title": fix.title, "span": place(&fix.span), "text": fix.text }));
        json!({ "span": place(&problem.span), "isError": problem.is_error, "message": problem.message, "fixes": fixes.collect::<Value>() })
    };
    problems.iter().map(problem).collect()
}

fn conversion(text: &str, occasion: &Value) -> Value {
    let occasion = match occasion.as_str() {
        Some("pasted-all") => Occasion::PastedAll,
        Some("pasted-part") => Occasion::PastedPart,
        _ => Occasion::Asked,
    };
    match convert::convert(text, occasion) {
        Conversion::None => json!({ "outcome": "none" }),
        Conversion::Done { spec, warnings } => {
            json!({ "outcome": "done", "spec": spec, "warnings": warnings })
        }
        Conversion::Failed(said) => {
            json!({ "outcome": "failed", "problems": problems(text, &said) })
        }
    }
}

/// A warning for each place where the spec needs a function in Rust.
fn missing_code(grammar: &Grammar) -> Vec<Problem> {
    let warning = |span: &Span, code, message: String| Problem {
        span: span.clone(),
        is_error: false,
        code,
        message,
        related: Vec::new(),
        fixes: Vec::new(),
    };
    let scanners = grammar.tokens.iter().filter(|token| token.has_scanner()).map(|token| {
        let name = &token.name.value;
        let message = format!("the playground cannot run the scanner of `{name}`, so the token is just what its pattern matches");
        warning(&token.name.span, "no-scanner", message)
    });
    let predicates = grammar.predicates.iter().map(|name| {
        let message = format!(
            "the playground cannot run the predicate `{}`, and takes it to be true",
            name.value
        );
        warning(&name.span, "no-predicate", message)
    });
    scanners.chain(predicates).collect()
}

impl Playground {
    fn read(&mut self, text: &str) {
        let (source, mut diagnostics) =
            (Source::new("spec", text.as_bytes()), Diagnostics::default());
        (self.spec, self.problems) = (Some(text.into()), spec::check(text).problems);
        self.study = Study::new(&source, &mut diagnostics);
        let missing = self.study.as_ref().map(|it| missing_code(it.grammar())).unwrap_or_default();
        self.lacks_code = !missing.is_empty();
        self.problems.extend(missing);
    }

    /// Parses `input`, and adds its problems and colours to `answer`.
    fn parse(&mut self, input: &str, answer: &mut Value) -> Option<Parsed> {
        let mut study = self.study.take_if(|study| study.compiled.is_some())?;
        let built = Built { compiled: study.compiled.take()?, checked: study.checked };
        let settings = &built.checked.grammar.settings;
        let recovery =
            if settings.recovery_span.is_empty() { Recovery::Repair } else { settings.recovery };
        let (parsed, place) =
            (run::parse(&built, input.into(), &Options::tree(recovery)), places(input));
        let highlights = language::highlights(&built.checked.grammar, &parsed).into_iter();
        answer["input"] = problems(input, &language::problems(&built, input, &parsed));
        answer["highlights"] = highlights
            .map(|(span, kind)| json!([place(&span), language::HIGHLIGHTS[kind]]))
            .collect();
        (study.checked, study.compiled) = (built.checked, Some(built.compiled));
        self.study = Some(study);
        Some(parsed)
    }

    /// Both are JSON.
    pub fn answer(&mut self, question: &[u8]) -> Vec<u8> {
        let question: Value = serde_json::from_slice(question).unwrap_or_default();
        let [text, input, view] =
            ["spec", "input", "view"].map(|key| question[key].as_str().unwrap_or_default());
        if view == "import" {
            return conversion(text, &question["occasion"]).to_string().into();
        }
        if self.spec.as_deref() != Some(text) {
            self.read(text);
        }
        let mut answer =
            json!({ "spec": problems(text, &self.problems), "input": [], "highlights": [] });
        let parsed = self.parse(input, &mut answer);
        answer["isSpec"] = Items::new(text).is_spec(text).into();
        answer["hasParser"] = parsed.is_some().into();
        answer["lacksCode"] = self.lacks_code.into();
        answer["files"] = match &self.study {
            Some(study) if view == "rust" && parsed.is_some() => {
                json!(starter::files(study.grammar(), input))
            }
            _ => json!([]),
        };
        answer["class"] = self.study.as_ref().map(Study::class_line).into();
        answer["html"] = match (&self.study, &parsed, view) {
            (Some(study), _, "rules") => html::rules(study),
            (Some(study), _, "sets") => html::sets(study),
            (Some(study), _, "table") => html::prediction_table(study),
            (Some(study), _, "conflicts") => html::conflicts(study),
            (Some(study), Some(parsed), "stepper") => html::stepper(study, parsed),
            (Some(_), Some(_), "rust") => String::new(),
            (Some(study), Some(parsed), _) => html::tree(study, parsed, &places(input)),
            _ => "<p>This will show once the spec has no errors.</p>".into(),
        }
        .into();
        answer.to_string().into()
    }
}
