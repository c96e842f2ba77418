//! The manual's specs are valid, and its programs print what it says.

use llgen_suite::user_crate::{UserCrate, blocks, root};
use std::fs;
use std::path::Path;

/// Each spec is saved under the name in its first line, so that a later one can include it.
#[test]
fn specs_have_neither_errors_nor_warnings() {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("manual");
    fs::create_dir_all(&directory).unwrap();
    let pages = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let specs: Vec<_> = pages
        .filter(|page| page.ends_with(".md"))
        .flat_map(|page| blocks(&page))
        .filter(|(language, code)| language == "toml" && !code.starts_with("# Cargo.toml"))
        .collect();
    assert!(specs.len() >= 5);
    for (_, spec) in specs {
        let name = spec.lines().next().and_then(|line| line.strip_prefix("# "));
        let path = directory.join(name.filter(|name| name.ends_with(".toml")).unwrap_or("spec"));
        fs::write(&path, &spec).unwrap();
        assert_eq!(llgen_build::cli::check_file(&path).unwrap(), "", "{spec}");
    }
}

#[test]
fn the_reference_has_every_key() {
    let (reference, mut work) = (
        fs::read_to_string(root().join("docs/spec.md")).unwrap(),
        vec![llgen_build::cli::schema()],
    );
    while let Some(value) = work.pop() {
        for key in
            value["properties"].as_object().into_iter().flat_map(|properties| properties.keys())
        {
            assert!(
                reference.contains(&format!("`{key}`"))
                    || reference.contains(&format!("`[{key}]`")),
                "{key}"
            );
        }
        work.extend(
            value
                .as_object()
                .into_iter()
                .flat_map(|object| object.values())
                .chain(value.as_array().into_iter().flatten())
                .cloned(),
        );
    }
}

/// Builds and runs the blocks of `page` whose first line names a file, at each output shown.
fn run_page(page: &str, edition: &str, features: &str) -> UserCrate {
    let name = page.trim_start_matches("docs/").trim_end_matches(".md").to_lowercase();
    let user = UserCrate::new(env!("CARGO_TARGET_TMPDIR"), &name);
    let manifest =
        blocks("README.md").into_iter().find(|block| block.1.starts_with("# Cargo.toml"));
    user.manifest(edition, &manifest.unwrap().1.replace("\"alloc\"", features));
    let mut programs = 0;
    for (language, code) in blocks(page) {
        match code.lines().next().unwrap().trim_start_matches(['#', '/', ' ']) {
            _ if language == "text" => {
                user.assert_prints(&code);
                programs += 1;
            }
            name if name.ends_with(".rs") || name.ends_with(".toml") => user.write(name, &code),
            _ => {}
        }
    }
    assert!(programs > 0, "{page} shows no output");
    user
}

#[test]
fn programs_build_without_warnings_and_print_what_is_shown() {
    run_page("docs/tutorial.md", "2018", "\"alloc\"");
    let user = run_page("docs/trees.md", "2021", "\"alloc\"");
    user.edit("calls.toml", "ast = true", "");
    assert!(user.cargo(&["run"]).1.contains("set `ast = true` in the spec's `[grammar]`"));
    run_page("docs/firmware.md", "2021", "");
    run_page("docs/commands.md", "2021", "");
    run_page("README.md", "2024", "\"alloc\"");
    let user = run_page("docs/api.md", "2024", "");
    let run = || user.cargo(&["run"]);
    assert!(!run().1.contains("Compiling"), "a second build must do nothing");
    user.edit("calc.toml", "prec = 1", "prec = 9");
    assert!(run().0.starts_with("Ok(15.0)"));
    user.write("spaces.toml", "skip.space = ' '");
    user.edit("calc.toml", "[skip]\nspace = '\\s+'", "[grammar]\ninclude = 'spaces.toml'");
    assert!(run().0.starts_with("Ok(15.0)"));
    user.edit("spaces.toml", "' '", "'_'");
    assert!(run().0.starts_with("Err("), "an included spec must be watched");
    user.edit("calc.toml", "digits:int", "digits:itn");
    assert!(run().1.contains("did you mean `int`?"));
    user.edit("calc.toml", "number = \"digits:itn", "integer = \"digits:int");
    assert!(run().1.contains("`expr_number` is not a member of trait"));
}
