//! Whole programs, built with cargo as their users would build them.

use llgen_suite::user_crate::UserCrate;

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
