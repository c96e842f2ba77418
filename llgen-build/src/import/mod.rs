//! Before stage 1: makes a spec of a grammar in another notation.

mod antlr;
mod draft;
mod review;
mod sources;
mod syntax;
mod textbook;

pub use sources::Sources;

use antlr::Finder;
use std::path::Path;

/// The spec, unless `sources` have errors. `find` gives an ANTLR grammar that another one names.
pub fn import(sources: &mut Sources, start: Option<&str>, find: Finder<'_>) -> Option<String> {
    let is_antlr = |file: &sources::File| {
        let extension = Path::new(&file.path).extension().unwrap_or_default().to_ascii_lowercase();
        let declares = || {
            file.text.lines().any(|line| {
                line.trim_start_matches("lexer ")
                    .trim_start_matches("parser ")
                    .starts_with("grammar ")
                    && line.contains(';')
            })
        };
        extension == "g4" || !["bnf", "ebnf"].iter().any(|known| extension == *known) && declares()
    };
    sources.are_sound().then_some(())?;
    let draft = match sources.files.iter().position(|file| !is_antlr(file)) {
        None => antlr::draft(sources, start, find),
        Some(_) if sources.files.len() == 1 => textbook::draft(sources, start),
        Some(file) => {
            sources
                .error(&(file, 0..0), "a textbook grammar is one file")
                .fix("import each by itself; only ANTLR's `.g4` files go together");
            None
        }
    };
    let spec = review::finish(draft.filter(|_| sources.are_sound())?, sources);
    sources.are_sound().then_some(spec)
}
