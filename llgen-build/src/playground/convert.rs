//! Makes a spec of a grammar that was pasted into the spec's editor.

use crate::diagnostic::Diagnostic;
use crate::editor::items::Items;
use crate::editor::problem::Problem;
use crate::import::{self, Options, Sources};

/// What has led to the conversion.
#[derive(Clone, Copy, PartialEq)]
pub enum Occasion {
    Asked,
    /// A paste has replaced all the text.
    PastedAll,
    /// A paste has added to what was there, which may be a spec that is half typed.
    PastedPart,
}

pub enum Conversion {
    /// The text is not meant as a grammar in another notation.
    None,
    Done {
        spec: String,
        warnings: String,
    },
    Failed(Vec<Problem>),
}

/// Whether `text` is a spec, or a part of one.
fn is_meant_as_spec(text: &str) -> bool {
    const HEADERS: [&str; 5] = ["[rules", "[tokens]", "[grammar]", "[skip]", "[patterns]"];
    let is_header = |line: &str| HEADERS.iter().any(|header| line.trim_start().starts_with(header));
    text.lines().any(is_header) || toml::de::DeTable::parse(text).is_ok()
}

/// The texts of the files that `text` holds. Each has blanks in place of those before it, so that
/// its offsets and lines are the editor's.
fn files(text: &str, declarations: &[usize]) -> Vec<String> {
    let cuts = declarations.get(1..).unwrap_or_default().iter().copied();
    let starts = std::iter::once(0).chain(cuts.clone());
    let blank = |byte: u8| if byte == b'\n' { '\n' } else { ' ' };
    let file = |(start, end): (usize, usize)| {
        text[..start].bytes().map(blank).chain(text[start..end].chars()).collect()
    };
    starts.zip(cuts.chain([text.len()])).map(file).collect()
}

fn error(message: String, span: std::ops::Range<usize>) -> Problem {
    Problem {
        span,
        is_error: true,
        code: "import",
        message,
        related: Vec::new(),
        fixes: Vec::new(),
    }
}

fn problem(said: &Diagnostic) -> Problem {
    let advice = said.notes.iter().chain(said.fixes.iter().map(|(text, _)| text));
    let lines: Vec<_> = std::iter::once(&said.message).chain(advice).map(String::as_str).collect();
    Problem { is_error: said.is_error, ..error(lines.join("\n"), said.labels[0].0.clone()) }
}

pub fn convert(text: &str, occasion: Occasion) -> Conversion {
    /// A lexer, a parser, and some grammars that they import.
    const MOST_FILES: usize = 20;
    let mut declarations = import::antlr_declarations(text);
    declarations.truncate(MOST_FILES);
    let is_wanted = match occasion {
        Occasion::Asked => !Items::new(text).is_spec(text),
        Occasion::PastedAll => !is_meant_as_spec(text),
        Occasion::PastedPart => !is_meant_as_spec(text) && declarations.len() > 1,
    };
    if !is_wanted {
        return Conversion::None;
    }
    if let [only] = declarations[..]
        && !text[only..].starts_with("grammar")
    {
        let message =
            "this is half of a grammar\npaste its lexer and its parser, one below the other";
        return Conversion::Failed(vec![error(message.into(), only..only + "lexer".len())]);
    }
    let mut sources = Sources::default();
    files(text, &declarations).iter().for_each(|file| sources.add("pasted", file.as_bytes()));
    match import::import(&mut sources, &Options::default(), &|_| None) {
        Some(spec) => Conversion::Done { spec, warnings: sources.render(false) },
        None => {
            let said = sources.files.iter().flat_map(|file| file.diagnostics.shown());
            Conversion::Failed(said.map(problem).collect())
        }
    }
}
