//! `llgen build`, and the functions that do the same. `suite/programs` compiles such a module.

use crate::folder::Folder;
use llgen_build::{Backend, Builder, check_module};

const SPEC: &str =
    "grammar.include = 'lib/words.toml'\nrules.list = \"'(' items:(word | list)* ')'\"\n";
const WORDS: &str = "tokens.word = '[a-z]+'\nskip.space = ' +'\n";

fn project(name: &str) -> Folder {
    Folder::new(name, &[("spec.toml", SPEC), ("lib/words.toml", WORDS)])
}

#[test]
fn a_module_is_stale_until_it_is_written_again() {
    let folder = project("stale");
    let check = || folder.llgen("build spec.toml -o parser.rs --check");
    check().assert(1, &["parser.rs does not exist; run `llgen build spec.toml -o parser.rs`"]);
    folder.llgen("build spec.toml -o parser.rs").assert_clean();
    check().assert_clean();

    let written = folder.read("parser.rs");
    folder
        .write("lib/words.toml", format!("# A comment that is no doc changes nothing.\n\n{WORDS}"));
    check().assert_clean();
    folder.write("lib/words.toml", WORDS.replace("a-z", "a-y"));
    check().assert(1, &["parser.rs is stale"]);
    let error = check_module(folder.0.join("spec.toml"), folder.0.join("parser.rs")).unwrap_err();
    assert!(error.to_string().contains("is stale; run `llgen build "), "{error}");

    folder.write("lib/words.toml", "");
    folder.llgen("build spec.toml -o parser.rs").assert(1, &["`word` is not defined"]);
    assert_eq!(folder.read("parser.rs"), written);
}

#[test]
fn a_module_is_the_same_from_any_place_and_with_any_line_ends() {
    let here = project("here");
    here.llgen("build spec.toml -o parser.rs").assert_clean();
    let written = here.read("parser.rs");

    let there = Folder::new("there", &[]);
    there.write("deep/spec.toml", format!("\u{feff}{}", SPEC.replace('\n', "\r\n")));
    there.write("deep/lib/words.toml", WORDS.replace('\n', "\r\n"));
    let mut command = there.command("build ./deep/../deep/spec.toml -o other.rs");
    assert!(command.env("OPT_LEVEL", "z").status().unwrap().success());
    assert_eq!(there.read("other.rs"), written);

    let with_crlf = written.replace('\n', "\r\n");
    here.write("parser.rs", &with_crlf);
    here.llgen("build spec.toml -o parser.rs --check").assert_clean();
    here.llgen("build spec.toml -o parser.rs").assert_clean();
    assert_eq!(here.read("parser.rs"), with_crlf);
}

#[test]
fn the_flags_are_the_options_of_a_builder() {
    let folder = project("flags");
    let [spec, file] = ["spec.toml", "parser.rs"].map(|name| folder.0.join(name));
    for (flags, builder) in [
        ("--backend small-tables", Builder::new().backend(Backend::SmallTables)),
        ("--backend recursive-descent", Builder::new().backend(Backend::RecursiveDescent)),
        ("--stack-depth 9 --no-specialise", Builder::new().stack_depth(9).specialise(false)),
    ] {
        let command = format!("build spec.toml {flags} -o parser.rs");
        folder.llgen(&format!("{command} --check")).assert(1, &[&command]);
        folder.llgen(&command).assert_clean();
        builder.check_module(&spec, &file).unwrap();
        check_module(&spec, &file).unwrap_err();
    }
    Builder::new().write_module(&spec, &file).unwrap();
    folder.llgen("build spec.toml -o parser.rs --check").assert_clean();
}

#[test]
fn no_spec_is_overwritten() {
    let folder = project("overwrite");
    folder.llgen("build spec.toml -o ./lib/words.toml").assert(2, &["would overwrite"]);
    assert_eq!(folder.read("lib/words.toml"), WORDS);
}
