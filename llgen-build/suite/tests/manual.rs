//! The manual's specs are valid, and its programs print what it says.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The language and the text of each code block.
fn blocks(page: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(root().join(page)).unwrap();
    text.split("```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
        .map(|(language, code)| (language.into(), code.into()))
        .collect()
}

#[test]
fn specs_have_neither_errors_nor_warnings() {
    let pages = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let specs: Vec<_> = pages
        .filter(|page| page.ends_with(".md"))
        .flat_map(|page| blocks(&page))
        .filter(|block| block.0 == "toml")
        .collect();
    assert!(specs.len() >= 5);
    specs
        .iter()
        .for_each(|(_, spec)| assert_eq!(llgen_build::cli::check(spec.as_bytes()), "", "{spec}"));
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

/// A new crate with the blocks of `page` whose first line names a file. Returns it and its output.
fn lay_out(page: &str, edition: &str, features: &str) -> (PathBuf, String) {
    let (directory, mut expected) =
        (Path::new(env!("CARGO_TARGET_TMPDIR")).join("manual/user"), String::new());
    let _ = fs::remove_dir_all(&directory);
    fs::create_dir_all(directory.join("src")).unwrap();
    for (language, code) in blocks(page) {
        match code.lines().next().unwrap().trim_start_matches(['#', '/', ' ']) {
            _ if language == "text" => expected = code,
            name if name.ends_with(".rs") || name.ends_with(".toml") => {
                fs::write(directory.join(name), &code).unwrap()
            }
            _ => {}
        }
    }
    let dependencies = blocks("README.md")
        .into_iter()
        .find(|block| block.1.starts_with("# Cargo.toml"))
        .unwrap()
        .1;
    let dependencies = dependencies
        .replace("runtime\" }", &format!("runtime\", features = [{features}] }}"))
        .replace("../llgen", &root().display().to_string().replace('\\', "/"));
    fs::write(
        directory.join("Cargo.toml"),
        format!("[package]\nname = \"user\"\nedition = \"{edition}\"\n[workspace]\n{dependencies}"),
    )
    .unwrap();
    fs::copy(root().join("Cargo.lock"), directory.join("Cargo.lock")).unwrap();
    (directory, expected)
}

/// Stdout and stderr of `cargo run`.
fn run(directory: &Path) -> (String, String) {
    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo
        .args(["run", "--offline", "--color=never"])
        .current_dir(directory)
        .env("CARGO_TARGET_DIR", directory.with_file_name("target"))
        .output()
        .unwrap();
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

fn edit(path: PathBuf, old: &str, new: &str) {
    let text = fs::read_to_string(&path).unwrap();
    assert!(text.contains(old));
    fs::write(path, text.replace(old, new)).unwrap();
}

#[test]
fn programs_build_without_warnings_and_print_what_is_shown() {
    let pages = [
        ("docs/tutorial.md", "2018", "\"alloc\""),
        ("docs/firmware.md", "2021", ""),
        ("README.md", "2024", ""),
    ];
    let mut directory = PathBuf::new();
    for (page, edition, features) in pages {
        let expected;
        (directory, expected) = lay_out(page, edition, features);
        let (out, log) = run(&directory);
        assert!(out == expected && !log.contains("warning"), "{page}:\n{out}\n{log}");
    }
    assert!(!run(&directory).1.contains("Compiling"), "a second build must do nothing");
    edit(directory.join("calc.toml"), "prec = 1", "prec = 9");
    assert!(run(&directory).0.starts_with("Ok(15.0)"));
    edit(directory.join("calc.toml"), "digits:int", "digits:itn");
    assert!(run(&directory).1.contains("did you mean `int`?"));
    edit(directory.join("calc.toml"), "number = \"digits:itn", "integer = \"digits:int");
    assert!(run(&directory).1.contains("`expr_number` is not a member of trait"));
}
