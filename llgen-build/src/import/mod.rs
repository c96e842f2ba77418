//! Before stage 1: makes a spec of a grammar in another notation.

mod abnf;
mod antlr;
mod characters;
mod cursor;
mod draft;
mod ebnf;
mod notation;
mod options;
mod regular;
mod review;
mod sources;
mod syntax;
mod textbook;

pub use notation::antlr_declarations;
pub use options::Options;
pub use sources::Sources;

use antlr::Finder;
use notation::Notation;

/// The one notation that all the files are in.
fn notation(sources: &mut Sources) -> Option<Notation> {
    let mut notations = Vec::new();
    for file in 0..sources.files.len() {
        let notation = notation::of(&sources.files[file]);
        notations.push(notation.map_err(|slip| sources.report(file, slip)).ok()?);
    }
    let first = *notations.first()?;
    let goes_with_first =
        |notation| notation == first && matches!(first, Notation::Antlr | Notation::Abnf);
    if let Some(file) = (1..notations.len()).find(|&file| !goes_with_first(notations[file])) {
        sources
            .error(&(file, 0..0), "this file cannot be imported together with the first")
            .fix("import each by itself; only ANTLR's files go together, and those of ABNF");
        return None;
    }
    Some(first)
}

/// The spec, unless `sources` have errors. `find` gives an ANTLR grammar that another one names.
pub fn import(sources: &mut Sources, options: &Options, find: Finder<'_>) -> Option<String> {
    if !sources.are_sound() {
        return None;
    }
    let start = options.start.as_deref();
    let draft = match notation(sources)? {
        Notation::Abnf => characters::draft(abnf::grammar(sources)?, options, sources),
        Notation::Ebnf(dialect) => {
            characters::draft(ebnf::grammar(sources, dialect)?, options, sources)
        }
        _ if !options.tokens.is_empty() => {
            sources
                .error(
                    &(0, 0..0),
                    "`--token` is for ABNF and EBNF, whose rules are over characters",
                )
                .fix("leave it out: this grammar has its tokens already");
            None
        }
        Notation::Antlr => antlr::draft(sources, start, find),
        Notation::Textbook => textbook::draft(sources, start),
    };
    let spec = review::finish(draft.filter(|_| sources.are_sound())?, sources);
    sources.are_sound().then_some(spec)
}
