//! Whole programs, built with cargo as their users would build them.

use llgen_build::{Backend, Builder};
use llgen_suite::user_crate::{UserCrate, root};

const DEPENDENCIES: &str = r#"
[build-dependencies]
llgen-build = { path = "../llgen/llgen-build" }
[dependencies]
llgen-runtime = { path = "../llgen/llgen-runtime", features = ["alloc"] }
"#;

fn program(name: &str, tables: &str) -> UserCrate {
    let user = UserCrate::new(env!("CARGO_TARGET_TMPDIR"), name);
    user.copy_program(name);
    user.manifest("2021", tables);
    user
}

#[test]
fn a_program_for_the_first_release_still_works() {
    program("release-1", DEPENDENCIES)
        .assert_prints(include_str!("../programs/release-1/expected.txt"));
}

#[test]
fn a_program_for_the_second_release_still_works() {
    program("release-2", DEPENDENCIES)
        .assert_prints(include_str!("../programs/release-2/expected.txt"));
}

#[test]
fn generated_code_does_not_depend_on_its_surroundings() {
    let renamed =
        DEPENDENCIES.replace("llgen-runtime = {", "pushdown = { package = \"llgen-runtime\",");
    program("surroundings", &renamed)
        .assert_prints("true false false\nfalse true false\nfalse false true\n");
}

#[test]
fn a_checked_in_parser_needs_only_a_runtime_of_its_format() {
    let user = program("checked-in", &DEPENDENCIES[DEPENDENCIES.find("[dependencies]").unwrap()..]);
    for (file, backend) in [
        ("src/fast.rs", Backend::FastTables),
        ("src/small.rs", Backend::SmallTables),
        ("src/descent.rs", Backend::RecursiveDescent),
    ] {
        let [spec, file] = ["words.toml", file].map(|name| user.directory.join(name));
        Builder::new().backend(backend).write_module(spec, file).unwrap();
    }
    user.assert_prints(&"[1, 2, 5, 1, 3, 4]\n".repeat(3));

    // Such a runtime would have other items too.
    user.edit("src/small.rs", "\nformat ", "\nformat 100");
    user.edit("src/small.rs", "rt::", "rt::gone::");
    let (_, log) = user.cargo(&["check", "--message-format=short"]);
    let errors: Vec<_> = log.lines().filter(|line| line.starts_with("src")).collect();
    let advice = "run `llgen build words.toml --backend small-tables -o src/small.rs`";
    assert!(matches!(errors[..], [error] if error.replace('\\', "/").ends_with(advice)), "{log}");
}

/// Generic code is compiled at the level of the crate that calls it, whatever the runtime's is.
#[test]
fn evaluate_fits_a_small_thread_at_every_mix_of_opt_levels() {
    for (own, runtime) in [(0, 0), (0, 3), (1, 0), (3, 0), (3, 3)] {
        let profiles = format!(
            "[profile.dev.package.small-stack]\nopt-level = {own}\n\
             [profile.dev.package.llgen-runtime]\nopt-level = {runtime}\ndebug-assertions = {}",
            runtime == 0
        );
        let user = program("small-stack", &format!("{DEPENDENCIES}{profiles}"));
        user.write(
            "calc.toml",
            &std::fs::read_to_string(root().join("benches/grammars/arithmetic.toml")).unwrap(),
        );
        user.assert_prints("[Some(-10), Some(-10)] 0\n");
    }
}
