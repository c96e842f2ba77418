//! The Lua grammar against Lua's own compiler.

use llgen_suite::{random::Random, samples};
use std::process::Command;

llgen_runtime::include_parser!(lua);

/// What luac refuses although the grammar in Lua's manual allows it.
const NOT_SYNTAX: [&str; 8] = [
    "no visible label",
    "outside a",
    "unknown attribute",
    "const variable",
    "already defined",
    "jumps into",
    "too large",
    "to-be-closed",
];

#[test]
#[ignore = "needs luac5.4"]
fn mutations_get_the_same_verdict() {
    let (mut random, path) = (Random(4), format!("{}/mutant.lua", env!("CARGO_TARGET_TMPDIR")));
    let mut files: Vec<_> = samples::corpus("lua").into_iter().map(|file| file.1).collect();
    files.extend((0..100).map(|_| samples::lua(&mut random, 2)));
    let mut refused = 0;
    for text in files.iter().cycle().take(files.len() * 25) {
        let text = random.mutate(text, "()[]{}=,.:;'\"\\-<>~#xe019 \n", 2);
        std::fs::write(&path, &text).unwrap();
        let complaint = String::from_utf8_lossy(
            &Command::new("luac5.4").args(["-p", &path]).output().unwrap().stderr,
        )
        .into_owned();
        if !NOT_SYNTAX.iter().any(|cause| complaint.contains(cause)) {
            let verdict = lua::Parser::new().validate(&text);
            assert_eq!(
                verdict.is_ok(),
                complaint.is_empty(),
                "{verdict:?}, but luac says {complaint:?}"
            );
            refused += usize::from(verdict.is_err());
        }
    }
    assert!(refused > files.len());
}
